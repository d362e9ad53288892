"""Slips that would silently change a word whose length is not known.

If the length is known, a lost bit shows in the count. If it is not, a first line with a typo would
pass for a title, and an empty cell for one more separator.
"""

import re
from collections.abc import Callable

from stgen import checks
from stgen.cli.files.listing import Listing, error_in_line, words_of
from stgen.errors import ArgumentError

_LOOK_ALIKES = "OolI"
"""Letters that are typed or scanned in place of 0 and 1."""
_LONG_VALUE = 4
"""From this many digits on, a value is no number in a title such as "Run 10"."""
_DIGITS_PER_TYPO = 4
_LABEL = re.compile(r"[^:=]*[:=](.*)")
_HAS_CELLS = re.compile('[,;\t"]')
_BLANK = " \t\"'\xa0\ufeff\u200b"


def check_titles(listing: Listing, digits: str, is_value: Callable[[str], bool]) -> None:
    """Refuse a title that looks like values. `digits` are the characters of a value."""
    for number, title in listing.titles:
        first_word = words_of(title)[0]
        if _is_mistyped(first_word, digits):
            stray = first_word.lstrip(digits)[0]
            position = first_word.index(stray) + 1
            cause = f"character {position} of {checks.brief(first_word)} is {stray!r}"
        elif _has_values_after_a_label(title, is_value):
            cause = f"{checks.brief(title)} has both a label and values"
        else:
            continue
        raise error_in_line(
            listing.name, number, f"{cause}; mend the line, or put # before it if it is a title"
        )


def _is_mistyped(word: str, digits: str) -> bool:
    strays = [character for character in word if character not in digits]
    if all(character in "01" + _LOOK_ALIKES for character in word):
        return True
    if not any(character.isdecimal() for character in word):
        return False
    is_one_look_alike = len(strays) == 1 and strays[0] in _LOOK_ALIKES
    return is_one_look_alike or len(strays) <= len(word) // _DIGITS_PER_TYPO


def _has_values_after_a_label(title: str, is_value: Callable[[str], bool]) -> bool:
    """That is "bits: 1" or "bits 0110", but not "Run 1"."""
    labelled = _LABEL.fullmatch(title)
    words = words_of(labelled[1]) if labelled else words_of(title)[1:]
    values = "".join(words)
    if not all(map(is_value, words)) or not any(character.isdecimal() for character in values):
        return False
    return labelled is not None or len(words) > 1 or len(values) >= _LONG_VALUE


def check_cells(listing: Listing) -> None:
    """Refuse an empty cell that has a value after it in its row.

    A separator at the end of a line, an empty row and a wholly empty column lose nothing.
    """
    if not _HAS_CELLS.search(listing.text):
        return
    has_punctuation = "," in listing.text or ";" in listing.text
    separator = "[,;]" if has_punctuation else "\t"
    last_title = listing.titles[-1].line if listing.titles else 0
    rows = {}
    for number, line in enumerate(listing.text.splitlines(), 1):
        is_missing_value = line.strip() == '""'  # That is how CSV writes one in a single column.
        if is_missing_value and number > last_title:
            raise _empty_cell(listing, number, 1)
        filled = [bool(cell.strip(_BLANK)) for cell in re.split(separator, line)]
        if any(filled):
            rows[number] = filled

    used_columns = {
        i for filled in rows.values() for i, is_filled in enumerate(filled) if is_filled
    }
    may_be_indented = listing.bracketed or not has_punctuation
    for number, filled in rows.items():
        first = filled.index(True) if may_be_indented else 0
        last = len(filled) - 1 - filled[::-1].index(True)
        for i in range(first, last):
            if not filled[i] and (len(rows) == 1 or i in used_columns):
                raise _empty_cell(listing, number, i + 1)


def _empty_cell(listing: Listing, line: int, cell: int) -> ArgumentError:
    return error_in_line(listing.name, line, f"cell {cell} is empty; fill it, or remove it")
