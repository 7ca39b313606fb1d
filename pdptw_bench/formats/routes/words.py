"""Splits the text of a route into words, and recognises the numbers among them."""

import math
import re
from functools import lru_cache

from pdptw_bench.formats.routes.route import PADDING

NUMBER = re.compile(r"-?(?:\d{1,18}\.?\d*|\.\d+)(?:e[-+]?\d{1,2})?|nan|inf", re.I)
NO_ROUTE = re.compile(r"none|null|n/?a|-|infeasible|failed|timeout|no (?:route|solution)", re.I)
COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?])")  # A spreadsheet's #N/A or #REF! is no comment.

_SPACED = str.maketrans(dict.fromkeys(",;|[](){}\"'\u200b\ufeff", " ") | {"\u2212": "-"})
_DECORATION = re.compile(
    r"np\.\w+(?=\()|(?:tensor|array)(?=\()|(?:dtype|device)=[^\s,)]+|[-=]*>|\u2192"
)


def split(text: str) -> list[str]:
    """Split text at every mark that may separate numbers.

    Arrows, and wrappers such as `tensor(...)` and `np.int64(...)`, are dropped.
    """
    if "=" in text or "(" in text or ">" in text or not text.isascii():
        text = _DECORATION.sub(" ", text)
    return [word for word in text.translate(_SPACED).split() if word != "-"]


@lru_cache(maxsize=10_000)
def as_number(word: int | str) -> int | str:
    """Return the whole number that a word stands for, `PADDING` for NaN, or else the word."""
    if isinstance(word, int) or not NUMBER.fullmatch(word):
        return word
    value = float(word)
    if math.isnan(value):
        return PADDING
    return int(value) if value.is_integer() else word


def is_number(word: int | str) -> bool:
    """Whether the word is a number, whole or not."""
    return isinstance(word, int) or bool(NUMBER.fullmatch(word))
