"""The way in: a query is matched against patterns, and never evaluated as code."""

import re
from dataclasses import replace

from lagrange_tui.elements.addin import proper_name
from lagrange_tui.elements.datasets import SHIPPED, Dataset
from lagrange_tui.elements.query import vocabulary
from lagrange_tui.elements.query.answers import Answer, Crossings, Help, Sampled
from lagrange_tui.elements.query.calls import answer_call
from lagrange_tui.elements.query.data_notes import data_notes
from lagrange_tui.elements.query.phrases import answer_phrase
from lagrange_tui.elements.query.times import UnreadableTimeError
from lagrange_tui.errors import InputError
from lagrange_tui.text import plain_signs, printable

MOST_CHARACTERS = 1000


def ask(text: str, *, data: Dataset = SHIPPED, snapshot_mjd: float | None = None) -> Answer:
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"A query can have at most {MOST_CHARACTERS} characters.")
    text = plain_signs(printable(text)).replace("…", "..").strip().removeprefix("=").strip()
    name, rest = re.split(r"(?=\W|$)", text, maxsplit=1)
    if name.lower() == "help" or text == "?":
        return _help(rest.strip(" ?"))
    try:
        if function := proper_name(name):
            answer = answer_call(function, rest, data, snapshot_mjd)
        else:
            answer = answer_phrase(text, data, snapshot_mjd)
    except UnreadableTimeError as error:
        suggestion = vocabulary.suggestion_for(error.text)
        if name[:1].isalpha() and error.text.startswith(name.lower()):
            fix = suggestion or "Enter help for the list of functions."
            if suggestion or not re.fullmatch(r"(?i)m?jd.*|year|bce?|ad|ce|t|u", name):
                raise InputError(f"There is no function or word {name!r}.", fix=fix) from None
        raise InputError(error.cause, fix=suggestion or error.fix) from None
    if not isinstance(answer, Sampled | Crossings):
        return answer
    channels = answer.channels if isinstance(answer, Sampled) else ()
    return replace(answer, notes=(*answer.notes, *data_notes(data, channels)))


def _help(subject: str) -> Help:
    if not subject:
        notes = ("t is in kyr from J2000, and the add-in's functions give radians.",)
        return Help(topics=tuple(vocabulary.TOPICS.values()), notes=notes)
    exact = vocabulary.topic_of(subject)
    topics = [exact] if exact else vocabulary.topics_starting_with(subject)
    if not topics:
        fix = vocabulary.suggestion_for(subject) or "Enter help for the list of functions."
        raise InputError(f"There is no function or word {subject!r}.", fix=fix)
    return Help(topics=tuple(topics))
