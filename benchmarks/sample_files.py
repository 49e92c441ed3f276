"""Files of each format and of any size, for the benchmark of reading them."""

import io
import json
import struct
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
from jplephem.daf import DAF, FTPSTR
from sgp4.io import fix_checksum

from lagrange_tui.formats.reader import read_file
from lagrange_tui.formats.snapshot_writer import snapshot_text
from lagrange_tui.physics.snapshot import Vessel
from lagrange_tui.shipped_files import SAMPLES_FOLDER

SAMPLE = SAMPLES_FOLDER / "low-orbit.txt"
_START = datetime(2023, 2, 25)
_METADATA = {"CENTER_NAME": "EARTH", "REF_FRAME": "EME2000", "TIME_SYSTEM": "UTC"}
_STATE_KEYS = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")


def circling_km(rows: int) -> np.ndarray:
    """A geostationary orbit, a row a minute."""
    angles = 0.3 + 7.2921e-5 * 60 * np.arange(rows)
    turn = np.column_stack([np.cos(angles), np.sin(angles), np.zeros(rows)])
    return np.hstack([42_164 * turn, 3.0746 * turn[:, [1, 0, 2]] * [-1, 1, 1]])


def _states(rows: int) -> Iterator[dict[str, str]]:
    for row, state in enumerate(circling_km(rows).tolist()):
        epoch = (_START + timedelta(minutes=row)).isoformat()
        yield {"EPOCH": epoch} | {k: f"{v:.12f}" for k, v in zip(_STATE_KEYS, state, strict=True)}


def _kvn(values: dict[str, str]) -> str:
    return "".join(f"{key} = {value}\n" for key, value in values.items())


def _xml(name: str, values: dict[str, str]) -> str:
    return f"<{name}>{''.join(f'<{k}>{v}</{k}>' for k, v in values.items())}</{name}>\n"


def oem(rows: int, frame: str = "EME2000") -> str:
    head = f"CCSDS_OEM_VERS = 2.0\nMETA_START\n{_kvn(_METADATA | {'REF_FRAME': frame})}META_STOP\n"
    return head + "".join(" ".join(state.values()) + "\n" for state in _states(rows))


def oem_xml(rows: int) -> str:
    data = "".join(_xml("stateVector", state) for state in _states(rows))
    return f"<oem><segment>{_xml('metadata', _METADATA)}<data>{data}</data></segment></oem>\n"


def opm(manoeuvres: int) -> str:
    burn = {"MAN_REF_FRAME": "RTN", "MAN_DV_1": "0", "MAN_DV_2": "1e-5", "MAN_DV_3": "0"}
    times = ((_START + timedelta(hours=hour + 1)).isoformat() for hour in range(manoeuvres))
    burns = "".join(_kvn({"MAN_EPOCH_IGNITION": time} | burn) for time in times)
    return f"CCSDS_OPM_VERS = 2.0\n{_kvn(_METADATA | next(_states(1)))}{burns}"


def tle(sets: int) -> str:
    first = "1 {:05}U 26001A   26060.50000000  .00010000  00000-0  18000-3 0  999"
    second = "2 {:05}  51.6400 120.0000 0005000  90.0000 270.0000 15.50000000  100"
    return "".join(
        f"S{n}\n{fix_checksum(first.format(n))}\n{fix_checksum(second.format(n))}\n"
        for n in range(sets)
    )


def _mean_elements(sets: int) -> Iterator[dict[str, str]]:
    angles = dict.fromkeys(
        ("INCLINATION", "RA_OF_ASC_NODE", "ARG_OF_PERICENTER", "MEAN_ANOMALY"), "51.64"
    )
    rest = {"MEAN_MOTION": "15.5", "ECCENTRICITY": "0.0005", "BSTAR": "0.00018"}
    for n in range(sets):
        yield {"OBJECT_NAME": f"S{n}", "EPOCH": _START.isoformat(), **angles, **rest}


def omm_xml(sets: int) -> str:
    return f"<ndm>{''.join(_xml('omm', each) for each in _mean_elements(sets))}</ndm>\n"


def omm_json(sets: int) -> str:
    return json.dumps(list(_mean_elements(sets)))


def _spk(kind: int, span_s: float, words: np.ndarray) -> bytes:
    """One segment, from J2000."""
    head = (b"DAF/SPK ", 2, 6, b"", 2, 2, 385, b"LTL-IEEE", b"", FTPSTR, b"")
    stream = io.BytesIO(struct.pack("<8sII60sIII8s603s28s297s", *head) + bytes(2048))
    DAF(stream).add_array(b"", (0.0, span_s, -99, 399, 1, kind), words)
    return stream.getvalue()


def spk_of_states(rows: int) -> bytes:
    times_s = 60.0 * np.arange(rows)
    return _spk(13, times_s[-1], np.hstack([circling_km(rows).ravel(), times_s, 3, rows]))


def spk_of_polynomials(records: int) -> bytes:
    """Each has ten terms, and lasts ten minutes."""
    km = circling_km(10 * records)[:, :3].reshape(records, 10, 3).transpose(1, 0, 2)
    terms = np.polynomial.chebyshev.chebfit(np.arange(10) / 5 - 1, km.reshape(10, -1), 9)
    timing = [600.0 * np.arange(records) + 300, np.full(records, 300)]
    words = np.column_stack([*timing, terms.T.reshape(records, 30)])
    return _spk(2, 600.0 * records, np.append(words, [0, 600, 32, records]))


def horizons(rows: int) -> str:
    head = "Center body name: Earth (399)\nOutput units: KM-S\nReference frame: ICRF\n"
    records = "".join(
        f"{2_460_000.5 + row / 1440:.9f} = A.D. {_START + timedelta(minutes=row):%Y-%b-%d %X} TDB\n"
        " X ={: .15E} Y ={: .15E} Z ={: .15E}\n VX={: .15E} VY={: .15E} VZ={: .15E}\n".format(
            *state
        )
        for row, state in enumerate(circling_km(rows).tolist())
    )
    return f"{head}JDTDB\nX Y Z\nVX VY VZ\n$$SOE\n{records}$$EOE\n"


def scenario(vessels: int) -> str:
    ships = "".join(
        f"S{n}:DeltaGlider\n STATUS Orbiting Earth\n ELEMENTS 7e6 0.01 50 {n} 0 0 51544.5\nEND\n"
        for n in range(vessels)
    )
    return f"BEGIN_ENVIRONMENT\nDate MJD 60000\nEND_ENVIRONMENT\nBEGIN_SHIPS\n{ships}END_SHIPS\n"


def snapshot(vessels: int) -> str:
    sample = read_file(SAMPLE).snapshot
    others = tuple(Vessel(sample.vessel.state, f"S{n}") for n in range(vessels - 1))
    return snapshot_text(replace(sample, others=others))
