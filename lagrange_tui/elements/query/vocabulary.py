"""The words of a query, with the help, completions and suggestions that come from them."""

import difflib
import re
from dataclasses import dataclass

from lagrange_tui.elements.addin import ELEMENT_FUNCTIONS, proper_name
from lagrange_tui.elements.solutions import QUANTITIES
from lagrange_tui.written_dates import MONTHS


@dataclass(frozen=True)
class Topic:
    name: str
    usage: str
    summary: str


SUN_SUBJECTS = ("apparent_longitude", "geometric_longitude", "distance")
EVENT_LONGITUDES_DEG = {"seasons": (0, 90, 180, 270), "equinox": (0, 180), "solstice": (90, 270)}

_SYNONYMS = {
    "eccentricity": "e, ecc",
    "obliquity": "eps, epsilon, ε, obl, tilt",
    "moving_perihelion": "moving perihelion, wmv, ϖ+ψ",
    "climatic_precession": "climatic precession, climatic, precession index",
    "perihelion": "wfx, varpi, ϖ",
    "precession": "general precession, psi, phi, ψ",
    "inclination": "i, inc",
    "node": "nod, ω",
    "elements": "all",
    "insolation": "inso",
    "apparent_longitude": "apparent, apparent longitude, longitude, solar longitude",
    "geometric_longitude": "geometric, geometric longitude",
    "equinox": "equinoxes",
    "solstice": "solstices",
}
SUBJECTS = {
    **{name: name for name in (*QUANTITIES, *SUN_SUBJECTS, *EVENT_LONGITUDES_DEG)},
    **{name: name for name in ("elements", "insolation", "sun", "reaches")},
    **{word: name for name, words in _SYNONYMS.items() for word in words.split(", ")},
}
SOLUTIONS = {"la93": "la93", "la1993": "la93", "la2004": "la2004", "series": "series"}
IN_DEGREES = {"deg": True, "degrees": True, "rad": False, "radians": False}
RATE_WORDS = ("rate", "derivative")
FILLERS = ("of", "at", "in", "on", "for", "from", "the", "and", "vs", "when", "after", "daily")
NORTHERN_SEASONS = {"spring": 3, "vernal": 3, "summer": 6, "winter": 12}
NORTHERN_SEASONS |= dict.fromkeys(("autumn", "autumnal", "fall"), 9)
"""Each with the month that it starts in."""
_TIME_WORDS = (
    "now",
    "today",
    "snapshot",
    "step",
    "ago",
    "years",
    "year",
    *MONTHS,
    "summer",
    "winter",
)

_OTHER_FUNCTIONS = (
    Topic("ppt", "ppt(U)", "the Sun's geometric longitude; U counts 10,000 years from J2000"),
    Topic("pptM", "pptM(U, sun_matrix)", "the Sun's geometric longitude, from your own terms"),
    Topic("CreateIncrs", "CreateIncrs(t1, tj, count)", "even steps of time, both ends included"),
    Topic("ChkBInMats", "ChkBInMats(z, chi, zeta, sun)", "whether four matrices are the built-in"),
)
_PLAIN_TOPICS = (
    *(
        Topic(name.replace("_", " "), f"{name.replace('_', ' ')} TIME", quantity.meaning)
        for name, quantity in QUANTITIES.items()
    ),
    Topic("elements", "elements TIME", "every element; a time alone does the same"),
    Topic("insolation", "insolation 65N june TIME S=1361", "sunlight, as a mean over the day"),
    Topic("sun", "sun TIME", "the Sun's apparent and geometric longitude, and its distance"),
    Topic("apparent", "apparent TIME", "the Sun's longitude, with aberration and nutation"),
    Topic("geometric", "geometric TIME", "the Sun's longitude from the mean equinox of date"),
    Topic("distance", "distance TIME", "the distance from Earth to the Sun"),
    Topic("sun reaches", "sun reaches DEGREES TIME", "when the Sun next has that longitude"),
    Topic("seasons", "seasons YEAR", "the equinoxes and solstices"),
    Topic("equinox", "equinox YEAR", "when the Sun's apparent longitude is 0° and 180°"),
    Topic("solstice", "solstice YEAR", "when the Sun's apparent longitude is 90° and 270°"),
    Topic("rate", "rate ELEMENT TIME", "an element's change in 1000 years"),
    Topic("help", "help NAME", "what a function does; alone, it lists them all"),
)
TOPICS = {
    topic.name: topic
    for topic in (
        *_PLAIN_TOPICS,
        *(Topic(each.name, each.usage, each.summary) for each in ELEMENT_FUNCTIONS.values()),
        *_OTHER_FUNCTIONS,
    )
}

EXAMPLES = (
    ("obliquity 21 ka", "one element, 21,000 years ago"),
    ("ecc -800k..0", "a range of time"),
    ("ecc 15..14.5 Ma la93 la2004", "two solutions compared"),
    ("500 BC", "every element at one time"),
    ("insolation 65N june 400..0 ka", "the sunlight that paces the ice ages"),
    ("sun 2026-12-20 12:00", "the Sun's longitude and distance"),
    ("seasons 2027", "equinoxes and solstices"),
    ("eccD(-21)", "any function of the Excel add-in"),
    ("help", "every function"),
)

_LATER_WORDS = (*_TIME_WORDS, "series", "la93", "la2004", "degrees", "radians", "rate")
_KNOWN_WORDS = {
    word.lower(): word
    for phrase in (*SUBJECTS, *TOPICS, *SOLUTIONS, *_LATER_WORDS)
    for word in phrase.split()
}


def topic_of(text: str) -> Topic | None:
    """The topic that a query begins with."""
    words = re.findall(r"[\w+]+", text.lower())[:2]
    for phrase in (" ".join(words), *words[:1]):
        plain = SUBJECTS.get(phrase, phrase).removesuffix("_longitude").replace("_", " ")
        if topic := TOPICS.get(proper_name(phrase) or plain):
            return topic
    return None


def topics_starting_with(text: str) -> list[Topic]:
    start = text.lstrip("= ").lower()
    return [topic for name, topic in TOPICS.items() if start and name.lower().startswith(start)]


def completion_of(text: str) -> str | None:
    """The text with its last word finished."""
    if matches := topics_starting_with(text):
        name, typed = matches[0].name, text.lstrip("= ")
        return text.removesuffix(typed) + name + ("(" if proper_name(name) else " ")
    head, _, last = text.rpartition(" ")
    if not head or len(last) < 2 or last.lower() in (*FILLERS, *IN_DEGREES, "ma", "to"):
        return None
    names = [name for name in TOPICS if not proper_name(name)]
    words = (word for word in (*_LATER_WORDS, *names) if word.startswith(last.lower()))
    return next((f"{head} {word}" for word in words), None)


def suggestion_for(text: str) -> str:
    """A question that offers the nearest words to the first unknown one, or nothing."""
    for word in re.findall(r"\b[a-z][a-z_\d]{2,}", text.lower()):
        if word in _KNOWN_WORDS or word in FILLERS:
            continue
        if nearest := difflib.get_close_matches(word, _KNOWN_WORDS, n=3, cutoff=0.72):
            return f"Did you mean {' or '.join(_KNOWN_WORDS[near] for near in nearest)}?"
    return ""
