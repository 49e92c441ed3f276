"""What a query gives, and its three forms: a table to read, JSON, and rows for a CSV file."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from lagrange_tui.csv_output import write_csv
from lagrange_tui.elements.channels import Channel
from lagrange_tui.elements.query.times import Instant, Interval
from lagrange_tui.elements.query.vocabulary import Topic
from lagrange_tui.elements.solutions import Origin
from lagrange_tui.elements.spans import mjd_of_kyr
from lagrange_tui.elements.sun import SUN_ORIGIN
from lagrange_tui.errors import InputError
from lagrange_tui.physics import calendars
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.timescales import JD_OF_MJD_ZERO

Row = Sequence[str]
Records = Iterable[Sequence[str | float]]

CSV_VERSION = 1
SEASON_NAMES = {
    0.0: "March equinox",
    90.0: "June solstice",
    180.0: "September equinox",
    270.0: "December solstice",
}


def format_value(value: float, unit: str = "") -> str:
    return f"{value:z.10g} {unit}".rstrip() if math.isfinite(value) else "undefined"


def format_origin(origin: Origin) -> str:
    return f"{origin.provenance}: {origin.source}"


@dataclass(frozen=True, eq=False, kw_only=True)
class Answer:
    understood: str = ""
    """How the time was read."""
    notes: tuple[str, ...] = ()
    degrees: bool | None = None
    """The unit of angle that the query asked for, if it did."""

    def table(self, degrees: bool) -> Iterable[Row]:
        raise NotImplementedError

    def contents(self, degrees: bool) -> dict[str, object]:
        raise NotImplementedError

    def records(self, degrees: bool) -> Records:
        """A heading, then the rows."""
        raise InputError("This answer has no table to export.", fix="Ask for a time or a range.")

    def to_json(self, degrees: bool) -> dict[str, object]:
        time = {"time": self.understood} if self.understood else {}
        return {**self.contents(degrees), **time, "notes": list(self.notes)}

    def export(self, path: Path, degrees: bool) -> None:
        records = iter(self.records(degrees))
        heading = [*next(records), "format_version"]
        write_csv(path, itertools.chain([heading], ([*row, CSV_VERSION] for row in records)))


@dataclass(frozen=True, eq=False, kw_only=True)
class Sampled(Answer):
    """Channels, each with its values in radians at `times_kyr`."""

    channels: tuple[Channel, ...]
    times_kyr: Floats
    values: tuple[Floats, ...]
    paired: bool = False

    def columns(self, degrees: bool) -> Iterator[tuple[Channel, Floats]]:
        for channel, values in zip(self.channels, self.values, strict=True):
            shown = channel.in_unit(degrees=degrees)
            yield shown, values if shown is channel else np.degrees(values)

    def contents(self, degrees: bool) -> dict[str, object]:
        results = [
            {
                "name": channel.name,
                "value": self._json_numbers(values),
                "unit": channel.unit,
                "provenance": channel.origin.provenance,
                "source": channel.origin.source,
            }
            for channel, values in self.columns(degrees)
        ]
        first = {"value": [result["value"] for result in results]} if self.paired else results[0]
        return {**first, "t_kyr": self._json_numbers(self.times_kyr), "results": results}

    def _json_numbers(self, values: Floats) -> object:
        numbers = [value if math.isfinite(value) else None for value in values.tolist()]
        return numbers[0] if isinstance(self, AtInstant) else numbers

    def records(self, degrees: bool) -> Records:
        channels, columns = zip(*self.columns(degrees), strict=True)
        yield ["t_kyr", "jd_tdb", *map(_column_name, channels)]
        days = mjd_of_kyr(self.times_kyr) + JD_OF_MJD_ZERO
        for row in np.column_stack([self.times_kyr, days, *columns]):
            yield [value if math.isfinite(value) else "" for value in row.tolist()]


def _column_name(channel: Channel) -> str:
    """Such as obliquity_deg_la93_published."""
    name = "_".join(filter(None, (channel.name, *_facts(channel))))
    return name.replace("1/", "per_").replace("/", "_per_").replace(" ", "_").lower()


def _facts(channel: Channel) -> tuple[str, ...]:
    return channel.unit, channel.solution, channel.origin.provenance


@dataclass(frozen=True, eq=False, kw_only=True)
class AtInstant(Sampled):
    instant: Instant
    is_overview: bool = False

    def table(self, degrees: bool) -> Iterable[Row]:
        for channel, (value,) in self.columns(degrees):
            yield channel.label, format_value(value, channel.unit), format_origin(channel.origin)


@dataclass(frozen=True, eq=False, kw_only=True)
class OverInterval(Sampled):
    interval: Interval

    def table(self, degrees: bool) -> Iterable[Row]:
        channels, columns = zip(*self.columns(degrees), strict=True)
        by_date = self.interval.on_calendar
        yield ["date (TDB)" if by_date else "t (kyr)", *(channel.label for channel in channels)]
        yield ["", *(", ".join(filter(None, _facts(channel))) for channel in channels)]
        for t_kyr, *values in zip(self.times_kyr, *columns, strict=True):
            time = calendars.format_moment(mjd_of_kyr(t_kyr)) if by_date else format_value(t_kyr)
            yield [time, *map(format_value, values)]


@dataclass(frozen=True, eq=False, kw_only=True)
class Crossings(Answer):
    """When the Sun has given longitudes."""

    events: tuple[tuple[float, float], ...]
    """Each MJD in TDB, with the longitude in degrees."""
    apparent: bool = True

    def _name(self, longitude_deg: float) -> str:
        if self.apparent and longitude_deg in SEASON_NAMES:
            return SEASON_NAMES[longitude_deg]
        return f"{'apparent' if self.apparent else 'geometric'} longitude {longitude_deg:.10g}°"

    def table(self, degrees: bool) -> Iterable[Row]:
        for mjd, longitude_deg in self.events:
            jd = f"JD {mjd + JD_OF_MJD_ZERO:.5f} TDB"
            yield self._name(longitude_deg), calendars.format_civil(mjd), jd

    def records(self, degrees: bool) -> Records:
        yield ["name", "longitude_deg", "mjd", "date"]
        for mjd, longitude_deg in self.events:
            yield [self._name(longitude_deg), longitude_deg, mjd, calendars.format_civil(mjd)]

    def contents(self, degrees: bool) -> dict[str, object]:
        keys, *rows = self.records(degrees)
        return {
            "value": self.events[0][0],
            "unit": "MJD (TDB)",
            "provenance": SUN_ORIGIN.derived().provenance,
            "source": SUN_ORIGIN.source,
            "events": [dict(zip(keys, row, strict=True)) for row in rows],
        }


@dataclass(frozen=True, eq=False, kw_only=True)
class Steps(Answer):
    times_kyr: Floats

    def table(self, degrees: bool) -> Iterable[Row]:
        return ([format_value(t_kyr)] for t_kyr in self.times_kyr)

    def records(self, degrees: bool) -> Records:
        return [["t_kyr"], *self.times_kyr[:, None].tolist()]

    def contents(self, degrees: bool) -> dict[str, object]:
        return {"value": self.times_kyr.tolist()}


@dataclass(frozen=True, eq=False, kw_only=True)
class MatrixCheck(Answer):
    matches: dict[str, bool] = field(default_factory=dict)

    def table(self, degrees: bool) -> Iterable[Row]:
        yield "ChkBInMats", str(all(self.matches.values())).upper()
        for name, same in self.matches.items():
            yield f"{name} matrix", "is the built-in one" if same else "differs"

    def contents(self, degrees: bool) -> dict[str, object]:
        return {"value": all(self.matches.values()), "matches": self.matches}


@dataclass(frozen=True, eq=False, kw_only=True)
class Help(Answer):
    topics: tuple[Topic, ...]

    def table(self, degrees: bool) -> Iterable[Row]:
        return [(topic.usage, topic.summary) for topic in self.topics]

    def contents(self, degrees: bool) -> dict[str, object]:
        return {"help": {topic.usage: topic.summary for topic in self.topics}}
