"""Finds the values in a text, among what tools write around them.

That is comments, a column's title, and the brackets and type names of a printed array. Each is
blanked out and the line ends stay, so that an error can name its line.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from stgen import checks
from stgen.errors import ArgumentError

_LINE_ENDS = r"\n\r\v\f\x1c-\x1e\x85\u2028\u2029"
_BLANKS = r" \t\x1f\xa0\u1680\u2000-\u200b\u202f\u205f\u3000\ufeff"
_SEPARATORS_IN_A_LINE = _BLANKS + ",;\"'"
_SEPARATORS = _SEPARATORS_IN_A_LINE + _LINE_ENDS
_REST_OF_LINE = f"[^{_LINE_ENDS}]*+"

_ITEM = re.compile(f"[^{_SEPARATORS}]+")
# This repeats a class, since early releases of Python 3.11 mismatch a possessive group.
_TWO_ITEMS_ON_A_LINE = re.compile(f"[^{_SEPARATORS}][{_SEPARATORS_IN_A_LINE}]++[^{_SEPARATORS}]")
_FIRST_LINE = re.compile(f"[{_SEPARATORS}]*+({_REST_OF_LINE})")
_SPREADSHEET_ERROR = r"#(?:N/A\b|DIV/0!|NAME\?|NULL!|NUM!|REF!|VALUE!)"
_COMMENT = re.compile(f"(?!{_SPREADSHEET_ERROR})#{_REST_OF_LINE}")
_SEPARATOR_HINT = re.compile(r'\A\ufeff?"?sep=[,;\t]"?')
"""Excel's first line, which names the separator."""
_TYPE_NAME = re.compile(
    r"""
    \b (?: np\. | numpy\. )? (?: array | matrix | tensor | u?int\d+ | float\d+ ) (?= \( )
    | \b (?: frozen )? bitarray (?= \( )
    | \b dtype= [\w.'<>|]+ (?= \) )
    | \b np\. (?= True_ | False_ | inf )
    """,
    re.VERBOSE,
)
_ELLIPSIS = re.compile(r"\.\.\.|…")
_NO_TITLES = ("nan", "na", "n/a", "none", "null", "inf", "infinity")
"""Words that tools write in place of a value."""
_MOST_TITLE_LINES = 3


class Title(NamedTuple):
    """A line above the values."""

    line: int
    text: str


@dataclass(frozen=True)
class Listing:
    """The values of a file, still as text."""

    name: str
    """The file, as a message names it."""
    text: str
    """Items and separators alone."""
    titles: list[Title]
    bracketed: bool

    def items(self) -> list[str]:
        """The values, row by row."""
        return words_of(self.text)

    def bad_item(self, item: str, cause: str) -> ArgumentError:
        """The error for the first place where `item` stands."""
        found = next(match for match in _ITEM.finditer(self.text) if match[0] == item)
        return _error(self.name, found, f"{checks.brief(item)} {cause}")

    def check_count(self, count: int, expected: int, unit: str) -> None:
        """Refuse too few or too many values, and say if a title may be the cause."""
        if count == expected:
            return
        cause = f"{self.name}: expected {expected} {unit}, got {count}"
        if self.titles:
            cause += f" under the title {checks.brief(self.titles[-1].text)}"
        elif count == expected + 1 == len(self.text.strip().splitlines()):
            cause += "; if the first line is a title, put # before it"
        raise ArgumentError(cause, "length")


def words_of(text: str) -> list[str]:
    """What stands between the separators."""
    return _ITEM.findall(text)


def listing_of(text: str, name: str, is_value: Callable[[str], bool]) -> Listing:
    """Strip `text` down to its values. `is_value` tells a first value from a title."""
    text = _SEPARATOR_HINT.sub(" ", text)
    text = _TYPE_NAME.sub(" ", _COMMENT.sub(" ", text))
    if found := re.search(_SPREADSHEET_ERROR, text):
        raise _error(name, found, f"{found[0]} is a spreadsheet's error, not a value")
    titles, text = _split_titles(text, is_value)
    if found := _ELLIPSIS.search(text):
        raise _error(
            name, found, "the array is incomplete, as ... stands for values; use numpy.savetxt"
        )
    bracketed = _is_bracketed(text, name)
    if bracketed:
        text = re.sub(r"[][()]", " ", text)
    elif titles and (found := _TWO_ITEMS_ON_A_LINE.search(text)):
        raise _error(
            name,
            found,
            f"more than one column under the title {checks.brief(titles[-1].text)}; keep only the "
            "column of values, with a point in decimals, or put # before the title of a grid",
        )
    return Listing(name, text, titles, bracketed)


def _split_titles(text: str, is_value: Callable[[str], bool]) -> tuple[list[Title], str]:
    """The title lines, and the text with those blanked out."""
    titles = []
    for _ in range(_MOST_TITLE_LINES):
        line = _FIRST_LINE.match(text)
        first = _ITEM.search(text)
        if not line or not first or not _ITEM.search(text, line.end()):
            break
        word = first[0]
        if not word[0].isalpha() or is_value(word) or word.lower() in _NO_TITLES:
            break
        titles.append(Title(_line_of(first), line[1].rstrip("\"',; \t")))
        text = text[: line.start(1)] + " " + text[line.end() :]
    return titles, text


def _is_bracketed(text: str, name: str) -> bool:
    """Is the text a printed list? One that was cut short is refused."""
    first = _ITEM.search(text)
    if first and first[0].startswith("{"):
        raise _error(name, first, "this is an object or a set; give the list of values alone")
    if not first or not first[0].startswith(("[", "(")):
        return False
    if text.count("[") != text.count("]") or text.count("(") != text.count(")"):
        raise ArgumentError(
            f"{name}: the list is incomplete, as its brackets do not match", "encoding"
        )
    end = max(text.rfind("]"), text.rfind(")"))
    if found := _ITEM.search(text, end + 1):
        raise _error(name, found, f"{checks.brief(found[0])} stands outside the brackets")
    return True


def error_in_line(name: str, line: int, cause: str) -> ArgumentError:
    """The refusal of a file for what stands in this line."""
    return ArgumentError(f"{name}, line {line}: {cause}", "encoding")


def _error(name: str, found: re.Match[str], cause: str) -> ArgumentError:
    return error_in_line(name, _line_of(found), cause)


def _line_of(found: re.Match[str]) -> int:
    return len(found.string[: found.start() + 1].splitlines())
