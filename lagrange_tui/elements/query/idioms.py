"""Ordinary turns of phrase, put into the words that a query is parsed by."""

import re

_AMOUNT = r"(\d+(?:[.,]\d+)?)"
_LONG_UNIT = r"(kyrs?|ky|ka|k|myrs?|my|ma)\b"
_SHORT_UNIT = r"(years?|yrs?|y|days?|d|hours?)\b"

# In order: each sees what those before it have made.
_REWRITES = [
    (re.compile(rf"(?<!\S){pattern}"), replacement)
    for pattern, replacement in (
        (r"(?:what|when)(?:'s| is| was| were| are| will be)\b|show(?: me)?\b|earth'?s?\b", ""),
        (r"between (.+) and (?=\S*\d|now)", r"\1 to "),
        (r"(?:last glacial maximum|lgm)\b", "21 ka"),  # the times of PMIP4's experiments
        (r"mid[- ]?holocene\b", "6 ka"),
        (r"(?:last interglacial|eemian)\b", "127 ka"),
        (r"(?:present(?:[- ]day)?|current(?:ly)?)\b", "now"),
        (r"tomorrow\b", "1 day hence"),
        (r"yesterday\b", "1 day ago"),
        (r"(north|south) pole\b", r"90 \1"),
        (r"(\d{1,3}),(\d{3}),(\d{3})\b", r"\1\2\3"),
        (r"([1-9]\d{0,2}),(\d{3})(?= ?(?:years?|yrs?|bp|bce?)\b)", r"\1\2"),
        (r"(?:an?|one) (?=thousand|million)", "1 "),
        (r"(last|past|next) (?=(?:thousand|million) years)", r"\1 1 "),
        (rf"{_AMOUNT} thousand years?\b", r"\1 kyr"),
        (rf"{_AMOUNT} million years?\b", r"\1 myr"),
        (r"before (?:the )?now\b", "bp"),
        (rf"(?:over |during )?(?:the )?(?:last|past) {_AMOUNT} ?{_LONG_UNIT}", r"-\1 \2..0"),
        (
            rf"(?:over |during )?(?:the )?(?:last|past) {_AMOUNT} ?{_SHORT_UNIT}",
            r"-\1 \2 hence..now",
        ),
        (rf"(?:over |during )?(?:the )?next {_AMOUNT} ?{_LONG_UNIT}", r"0 k..+\1 \2"),
        (rf"(?:over |during )?(?:the )?next {_AMOUNT} ?{_SHORT_UNIT}", r"now..\1 \2 hence"),
        (r"next (?=(?:\w+ )?(?:equinox|solstice))", ""),
        (rf"in {_AMOUNT} ?(kyrs?|myrs?|years?|days?|hours?)$", r"\1 \2 hence"),
        (r"(?:from now|in the future)$", "hence"),
    )
]


def in_query_words(text: str) -> str:
    text = " ".join(text.lower().split()).rstrip("?")
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text).strip()
    return text
