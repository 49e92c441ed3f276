"""Queries in plain words, such as obliquity 21 ka or insolation 65N june -800k..0."""

import contextlib
import math
import re
from dataclasses import dataclass, field

import numpy as np

from lagrange_tui.elements import sun
from lagrange_tui.elements.channels import element_channel, insolation_channel, sun_channel
from lagrange_tui.elements.datasets import Dataset
from lagrange_tui.elements.lookup import SOLAR_CONSTANT_W_M2
from lagrange_tui.elements.query import vocabulary
from lagrange_tui.elements.query.answers import SEASON_NAMES, Answer, Crossings, format_origin
from lagrange_tui.elements.query.idioms import in_query_words
from lagrange_tui.elements.query.sampling import overview_channels, sample
from lagrange_tui.elements.query.times import DAYS_OF_THE_YEAR, Instant, Interval, parse_when
from lagrange_tui.elements.query.vocabulary import EVENT_LONGITUDES_DEG, SUN_SUBJECTS
from lagrange_tui.elements.solutions import QUANTITIES
from lagrange_tui.elements.spans import mjd_of_kyr
from lagrange_tui.errors import InputError, NoResultError
from lagrange_tui.physics.calendars import mjd_of_date
from lagrange_tui.units import parse_number
from lagrange_tui.written_dates import NUMBER, month_number

_MILANKOVITCH = ("eccentricity", "obliquity", "climatic_precession", "insolation")
_JUNE_DEG = 90.0
_MOST_EVENT_YEARS = 500
_TROPICAL_YEAR_DAYS = 365.2422
_DEGREES = r" ?(?:°|deg(?:rees)?\b)?"


@dataclass
class _Phrase:
    """The words of a query, sorted by what they do. Whatever is not recognised is in `rest`."""

    subjects: list[str] = field(default_factory=list)
    solutions: list[str] = field(default_factory=list)
    degrees: bool | None = None
    rate: bool = False
    rest: str = ""
    notes: list[str] = field(default_factory=list)

    def take(self, pattern: str) -> re.Match[str] | None:
        if match := re.search(rf"(?<!\S)(?:{pattern}),?(?!\S)", self.rest):
            self.rest = f"{self.rest[: match.start()]} {self.rest[match.end() :]}".strip()
        return match

    def take_month(self, is_southern: bool = False) -> int | None:
        """By its name, or by that of the season which it starts."""
        if match := self.take("(" + "|".join(vocabulary.NORTHERN_SEASONS) + ")"):
            self.notes.append(
                f"{match[1]} was read as the {'south' if is_southern else 'north'}'s."
            )
            return (vocabulary.NORTHERN_SEASONS[match[1]] + 6 * is_southern - 1) % 12 + 1
        for word in self.rest.replace(",", " ").split():
            if (month := month_number(word)) and self.take(word):
                return month
        return None


def _sort_words(text: str) -> _Phrase:
    phrase, rest = _Phrase(), list[str]()
    words = in_query_words(text.replace("(", " ").replace(")", " ")).split()
    while words:
        written = words.pop(0)
        word = written.rstrip(",?")
        if words and f"{word} {words[0].rstrip(',')}" in vocabulary.SUBJECTS:
            word += f" {words.pop(0).rstrip(',')}"
        follows_number = bool(rest) and rest[-1][-1].isdigit()  # so k is kyr, and h is hours
        if word in vocabulary.SUBJECTS and not (follows_number and len(word) == 1):
            phrase.subjects.append(vocabulary.SUBJECTS[word])
        elif word in vocabulary.SOLUTIONS:
            phrase.solutions.append(vocabulary.SOLUTIONS[word])
        elif word in vocabulary.IN_DEGREES:
            phrase.degrees = vocabulary.IN_DEGREES[word]
        elif word in vocabulary.RATE_WORDS:
            phrase.rate = True
        elif word not in vocabulary.FILLERS:
            rest.append(written.rstrip("?") or written)
    phrase.subjects = list(dict.fromkeys(phrase.subjects))
    phrase.solutions = list(dict.fromkeys(phrase.solutions))
    phrase.rest = " ".join(rest)
    return phrase


def answer_phrase(text: str, data: Dataset, snapshot_mjd: float | None) -> Answer:
    phrase = _sort_words(text)
    is_of_sunlight = "insolation" in phrase.subjects  # so a solstice is its season
    apart = ("elements", "equinox", "solstice") if is_of_sunlight else ("elements",)
    subjects = [name for name in phrase.subjects if name not in apart]
    if phrase.rate and not (subjects and all(name in QUANTITIES for name in subjects)):
        raise InputError("Only the elements have rates.", fix="Write it like rate obliquity 21 ka.")
    about_sun = {*subjects} & {"sun", "reaches", *SUN_SUBJECTS, *EVENT_LONGITUDES_DEG}
    if about_sun and phrase.solutions and about_sun == {*subjects}:
        raise InputError("The Sun has one series only.", fix="Leave the solution out.")
    if {*subjects} & {"reaches", *EVENT_LONGITUDES_DEG}:
        if about_sun != {*subjects}:
            raise InputError("Ask for the Sun's crossings apart from the elements.")
        return _crossings(phrase, snapshot_mjd)
    if "sun" in subjects:
        subjects.remove("sun")
        subjects += SUN_SUBJECTS if about_sun == {"sun"} else ()

    sunlight = _take_sunlight(phrase, snapshot_mjd) if is_of_sunlight else _Sunlight()
    when = parse_when(phrase.rest, "sun" if about_sun else "elements", snapshot_mjd)
    if not subjects and isinstance(when, Instant):
        channels = overview_channels(data, when.t_kyr)
        return sample(channels, when, degrees=phrase.degrees, is_overview=True)

    channels, notes = [], phrase.notes
    for subject in subjects or _MILANKOVITCH:
        if subject in SUN_SUBJECTS:
            channels.append(sun_channel(subject))
            continue
        for solution in phrase.solutions or [_default_solution(subject, when, data)]:
            if subject == "insolation":
                season_deg = sunlight.season_at(when)
                place = (sunlight.latitude_deg, season_deg, sunlight.solar_constant_w_m2)
                channels.append(insolation_channel(data, solution, *place))
                notes.append(sunlight.describe(season_deg))
            else:
                channels.append(element_channel(data.solution(solution), subject, rate=phrase.rate))
            if solution == "la2004" and not phrase.solutions:
                notes.append("La93 does not reach that far, so this is La2004.")
    return sample(channels, when, degrees=phrase.degrees, notes=list(dict.fromkeys(notes)))


def _default_solution(subject: str, when: Instant | Interval, data: Dataset) -> str:
    if subject in ("a", "b"):
        return "series"
    ends = [when] if isinstance(when, Instant) else [when.first, when.last]
    if data.solution("la93").span.covers(np.array([end.t_kyr for end in ends])):
        return "la93"
    return "la2004" if subject in ("insolation", *data.solution("la2004").curves) else "la93"


@dataclass
class _Sunlight:
    latitude_deg: float = 65.0
    season_deg: float | None = None
    solar_constant_w_m2: float = SOLAR_CONSTANT_W_M2

    def season_at(self, when: Instant | Interval) -> float | None:
        """As it was given; or else a date has its own season, and any other time has June's."""
        return _JUNE_DEG if self.season_deg is None and not when.is_day else self.season_deg

    def describe(self, season_deg: float | None) -> str:
        season = "on that date" if season_deg is None else f"at solar longitude {season_deg:g}°"
        if season_deg in SEASON_NAMES:
            season += f" ({SEASON_NAMES[season_deg]})"
        return f"Insolation: daily mean {season}, S = {self.solar_constant_w_m2:g} W/m2."


def _take_sunlight(phrase: _Phrase, snapshot_mjd: float | None) -> _Sunlight:
    sunlight = _Sunlight()
    if match := phrase.take(rf"s0? ?= ?({NUMBER})"):
        sunlight.solar_constant_w_m2 = parse_number(match[1], "The solar constant")
        if not 0 < sunlight.solar_constant_w_m2 < 1e6:
            raise InputError(f"The solar constant cannot be {match[1]}.", fix="Write S=1361.")
    if match := phrase.take(rf"({NUMBER}){_DEGREES} ?(n|s|north|south)"):
        sign = -1 if match[2].startswith("s") else 1
        sunlight.latitude_deg = sign * parse_number(match[1], "The latitude")
    elif match := phrase.take(rf"lat(?:itude)? ?=? ?({NUMBER}){_DEGREES}|equator"):
        sunlight.latitude_deg = parse_number(match[1] or "0", "The latitude")
    if abs(sunlight.latitude_deg) > 90:
        raise InputError("The latitude is beyond a pole.", fix="Write it like 65N or 30S.")
    if match := phrase.take(rf"(?:season|lon) ?=? ?({NUMBER}){_DEGREES}"):
        sunlight.season_deg = parse_number(match[1], "The season") % 360
    elif events := [name for name in phrase.subjects if name in ("equinox", "solstice")]:
        named = _take_events_deg(phrase, events, sunlight.latitude_deg < 0)
        sunlight.season_deg = named[-1 if sunlight.latitude_deg < 0 else 0]
    elif not phrase.rest:
        sunlight.season_deg = _JUNE_DEG
    elif not _is_day(phrase.rest, snapshot_mjd):
        sunlight.season_deg = _take_season_deg(phrase, sunlight.latitude_deg < 0, snapshot_mjd)
    return sunlight


def _take_season_deg(
    phrase: _Phrase, is_southern: bool, snapshot_mjd: float | None
) -> float | None:
    """From a day of the year that another time follows, or else from a month."""
    for pattern in DAYS_OF_THE_YEAR:
        match = re.fullmatch(rf"{pattern},? (?P<time>[-+\d].*)", phrase.rest)
        month = month_number(match["month"]) if match else None
        if match and month and _time_of(match["time"], snapshot_mjd):
            phrase.rest = match["time"]
            phrase.notes.append("The day stands for the Sun's longitude at noon on it in 2000.")
            noon_mjd = mjd_of_date(2000, month, int(match["day"])) + 0.5
            return round(math.degrees(float(sun.sun_longitude_rad(noon_mjd))), 1)
    month = phrase.take_month(is_southern)
    return None if month is None else _longitude_of_month_deg(month)


def _longitude_of_month_deg(month: int) -> float:
    """By the custom of palaeoclimate, which puts it near the 21st."""
    return 30.0 * (month - 3) % 360


def _time_of(text: str, snapshot_mjd: float | None) -> Instant | Interval | None:
    with contextlib.suppress(InputError):
        return parse_when(text, "elements", snapshot_mjd)
    return None


def _is_day(text: str, snapshot_mjd: float | None) -> bool:
    """If so, a month in it is part of a date."""
    when = _time_of(text, snapshot_mjd)
    return when is not None and when.is_day


def _take_longitudes_deg(phrase: _Phrase) -> list[float]:
    if "reaches" in phrase.subjects:
        if not re.match(NUMBER, phrase.rest) or not (match := phrase.take(rf"^({NUMBER})°?")):
            raise InputError("The longitude is missing.", fix="Write it like sun reaches 90 2027.")
        longitude = parse_number(match[1], "The longitude")
        return [
            (math.degrees(longitude % math.tau) if phrase.degrees is False else longitude) % 360
        ]
    return _take_events_deg(phrase, phrase.subjects)


def _take_events_deg(phrase: _Phrase, events: list[str], is_southern: bool = False) -> list[float]:
    named = {deg for name in events for deg in EVENT_LONGITUDES_DEG.get(name, ())}
    if not _is_day(phrase.rest, None) and (month := phrase.take_month(is_southern)):
        named &= {int(_longitude_of_month_deg(month))}
    if not named:
        raise InputError("Equinoxes are in March and September; solstices in June and December.")
    return [float(deg) for deg in sorted(named)]


def _crossings(phrase: _Phrase, snapshot_mjd: float | None) -> Crossings:
    longitudes_deg = _take_longitudes_deg(phrase)
    when = parse_when(phrase.rest, "sun", snapshot_mjd)
    ends = [when] if isinstance(when, Instant) else [when.first, when.last]
    ends_kyr = np.sort([end.t_kyr for end in ends])
    sun.SUN_SPAN_KYR.evaluate(lambda t_kyr: t_kyr, ends_kyr)
    first_mjd, last_mjd = mjd_of_kyr(ends_kyr[0]), mjd_of_kyr(ends_kyr[-1])
    years = math.floor((last_mjd - first_mjd) / _TROPICAL_YEAR_DAYS) + 1
    if years > _MOST_EVENT_YEARS + 1:
        raise InputError(f"Ask for at most {_MOST_EVENT_YEARS} years of crossings at once.")

    apparent = "geometric_longitude" not in phrase.subjects
    events = []
    for longitude_deg in longitudes_deg:
        goal_rad = math.radians(longitude_deg)
        mjds = np.ravel(sun.sun_reaches_mjd(goal_rad, first_mjd, apparent=apparent, outside="nan"))
        if isinstance(when, Interval):
            starts_mjd = mjds + _TROPICAL_YEAR_DAYS * (np.arange(years) + 0.5)
            later = sun.sun_reaches_mjd(goal_rad, starts_mjd, apparent=apparent, outside="nan")
            mjds = np.append(mjds, later)
            mjds = mjds[mjds <= last_mjd]
        events += [(mjd, longitude_deg) for mjd in mjds.tolist() if math.isfinite(mjd)]
    if not events:
        raise NoResultError("The Sun does not reach that longitude within that time.")
    return Crossings(
        understood=f"after {when}" if isinstance(when, Instant) else str(when),
        notes=tuple(
            filter(None, [when.note, *phrase.notes, format_origin(sun.SUN_ORIGIN.derived())])
        ),
        events=tuple(sorted(events)),
        apparent=apparent,
    )
