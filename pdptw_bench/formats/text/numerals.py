"""Parses numbers as people write them, and refuses those that could mean two things."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.problem.errors import InputError, quoted

_PLAIN = re.compile(r"[+-]?(?:(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?|inf|infinity)", re.I)
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,'\u2019\s])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_LOOKALIKES = {0x2212: "-"} | {0xFF10 + digit: str(digit) for digit in range(10)}
_LONGEST = 400  # characters; a longer word is refused as not a number


def _shows_decimal(mark: str, sample: str) -> bool:
    """Whether some number uses the mark in a way that cannot be a thousands separator."""
    fraction = rf"[{mark}](?:\d{{1,2}}|\d{{4,}})(?!\d)"
    return mark in sample and bool(
        re.search(rf"\d{fraction}|(?:(?<!\d)0|\d{{4}})[{mark}]\d", sample)
    )


@dataclass(frozen=True)
class Numerals:
    """A parser for the numbers of one file.

    `decimal` is the mark that the file uses for decimals, or "" if it uses both the point and the
    comma.
    """

    decimal: str = "."

    @classmethod
    def of(cls, sample: str, semicolons: bool) -> "Numerals":
        """Infer the decimal mark from `sample`, which holds numbers separated by spaces.

        If the sample shows none, assume a comma in a file with `semicolons`, and otherwise a point.
        """
        shown = [mark for mark in ".," if _shows_decimal(mark, sample)]
        if len(shown) == 2:
            return cls("")
        if shown:
            return cls(shown[0])
        return cls("," if semicolons else ".")

    def parse(self, text: str) -> float:
        """Parse one number. Return an int if the text is one, so that large times stay exact."""
        if len(text) < 19 and text.isascii() and text.isdigit():
            return int(text)
        word = text[: _LONGEST + 1].translate(_LOOKALIKES)
        if _THOUSANDS.fullmatch(word):
            if word[-4] != self.decimal:
                raise InputError(
                    f"{word} is ambiguous in this file, as {word[-4]!r} may mark thousands or "
                    f"decimals; write {word[:-4]}{word[-3:]} or {word}0"
                )
        elif grouped := _GROUPED.fullmatch(word):
            word = word.replace(grouped[1], "")
        word = word.replace(",", ".")
        if word.lower().lstrip("+-") == "nan":
            raise InputError("NaN is not a usable number")
        if len(text) > _LONGEST or not _PLAIN.fullmatch(word):
            raise InputError(f"expected a number, not {quoted(text)}")
        return int(word) if word.lstrip("+-").isdigit() and len(word) < 20 else float(word)

    def parse_plain(self, words: list[str]) -> NDArray[np.float64] | None:
        """Parse many words at once, or return None if any needs the closer look of `parse`."""
        joined = "\n".join(words)
        if not joined.isascii():
            return None
        other_characters = joined.encode().translate(None, b"0123456789\n" + self.decimal.encode())
        if other_characters:
            return None
        try:
            return np.array(joined.replace(",", ".").split("\n"), dtype=np.float64)
        except ValueError:
            return None
