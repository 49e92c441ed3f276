"""Writes the samples in snapshots/: `python tools/make_samples.py`."""

import math
from dataclasses import replace

from lagrange_tui.formats.reader import read_file
from lagrange_tui.formats.snapshot_writer import write_snapshot
from lagrange_tui.formats.vessel_classes import DELTA_GLIDER
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.landing import Landing
from lagrange_tui.physics.placement import at_target, in_parking_orbit
from lagrange_tui.physics.points import POINTS
from lagrange_tui.physics.snapshot import Snapshot, State, Vessel
from lagrange_tui.shipped_files import SAMPLES_FOLDER

MJD = 61_400.0
CAPE_RAD = math.radians(28.5844), math.radians(-80.6517)
FROM_EML1 = State((30e3, -40e3, 10e3), (-0.1, 0.2, 0.0))


def in_a_glider(snapshot: Snapshot, state: State) -> Snapshot:
    glider = Vessel(state, "GL-01", DELTA_GLIDER.name, DELTA_GLIDER.propulsion())
    return replace(snapshot, vessel=glider)


def main() -> None:
    point, parked = at_target(MJD, POINTS["EML1"]), in_parking_orbit(MJD, 300e3)
    write_snapshot(SAMPLES_FOLDER / "eml1.txt", in_a_glider(point, point.vessel.state + FROM_EML1))
    write_snapshot(SAMPLES_FOLDER / "low-orbit.txt", in_a_glider(parked, parked.vessel.state))
    pad = Landing(Body.EARTH, *CAPE_RAD, "Cape Canaveral")
    on_pad = in_a_glider(parked, parked.earth + State.from_array(pad.from_body(MJD)))
    write_snapshot(
        SAMPLES_FOLDER / "pad.txt", replace(on_pad, vessel=replace(on_pad.vessel, landing=pad))
    )
    # Its numbers are the Lagrange MFD manual's. Written last, it is the one that the console shows.
    manual = SAMPLES_FOLDER / "manual.txt"
    write_snapshot(manual, read_file(manual).snapshot)


if __name__ == "__main__":
    main()
