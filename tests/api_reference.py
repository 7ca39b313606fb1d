"""Write docs/api.md from the public signatures and docstrings: `python -m tests.api_reference`.

The page has each name of `pdptw_bench.__all__`, its public methods and properties, and each class
of ours that any of these returns or holds. Docstrings are in Google's style. A page that one names,
as in "docs/runs.md#clusters", becomes a link.
"""

import inspect
import re
import textwrap
from enum import Enum
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, get_args, get_type_hints

import pdptw_bench as pb

PAGE = Path(__file__).parents[1] / "docs" / "api.md"
COMMAND = "python -m tests.api_reference"

_INTRODUCTION = f"""# API reference

<!-- Made from the docstrings by `{COMMAND}`. Edit those, not this page. -->

This is the public API, which [later releases keep](formats.md#what-stays-stable). After
`import pdptw_bench as pb`, the names are `pb.solve`, `pb.Instance` and so on. For a first look, see
the [tutorial](tutorial.md); for the terms, the [glossary](glossary.md).
"""
_TABLES = {"Args": "Argument", "Attributes": "Attribute", "Raises": "Raises", "Warns": "Warns"}


class Entry(NamedTuple):
    name: str  # such as "Instance.from_arrays"
    value: object


def sections(value):
    """A docstring's own text under "", and that of each section under its title."""
    text = value.__doc__ or ""
    if inspect.isclass(value) and text.startswith(f"{value.__name__}("):
        text = ""  # made up by dataclass or NamedTuple
    prose, *rest = re.split(r"^(\w+):\n(?= )", inspect.cleandoc(text), flags=re.M)
    titled = zip(rest[::2], map(textwrap.dedent, rest[1::2]), strict=True)
    return {"": prose.strip(), **{title: body.strip() for title, body in titled}}


def items(section):
    """The `name: meaning` items of a section."""
    parts = (item.partition(":") for item in re.split(r"\n(?=\S)", section) if item)
    return {name: " ".join(meaning.split()) for name, _, meaning in parts}


def is_property(value):
    return isinstance(value, property | cached_property)


def function_of(value):
    """What a user calls, if anything: for a protocol, that is an object of its form."""
    if getattr(value, "_is_protocol", False):
        return value.__call__
    if inspect.isclass(value) and (issubclass(value, Enum) or _is_bare_exception(value)):
        return None
    return None if is_property(value) else value


def _is_bare_exception(value):
    return issubclass(value, BaseException) and not inspect.isfunction(value.__init__)


def parameters(value):
    """By name, as in `**settings`, each with its default."""
    function = function_of(value)
    return {
        {p.VAR_POSITIONAL: "*", p.VAR_KEYWORD: "**"}.get(p.kind, "") + p.name: p
        for p in (inspect.signature(function).parameters.values() if function else ())
        if p.name != "self" and not p.name.startswith("_")
    }


def members(entry):
    """The public methods and properties of a class."""
    for key, value in vars(entry.value).items() if inspect.isclass(entry.value) else ():
        is_method = inspect.isfunction(value) or isinstance(value, classmethod | staticmethod)
        if not key.startswith("_") and (is_method or is_property(value)):
            yield Entry(f"{entry.name}.{key}", getattr(entry.value, key))


def _classes_in(hint):
    if inspect.isclass(hint) and hint.__module__.startswith("pdptw_bench."):
        yield hint
    for argument in get_args(hint):
        yield from _classes_in(argument)


def _handed_out(entry):
    """Our classes among the results and the attributes of a name and of its members."""
    for _, value in (entry, *members(entry)):
        hints = get_type_hints(getattr(value, "fget", getattr(value, "func", value)))
        for key, hint in hints.items():
            if key == "return" or (inspect.isclass(value) and not key.startswith("_")):
                yield from _classes_in(hint)


def groups():
    """The entries under each heading of the page."""
    found = [Entry(name, getattr(pb, name)) for name in sorted(pb.__all__)]
    found.append(Entry("strategies.instances", pb.strategies.instances))
    public = len(found)
    for entry in found:  # which grows meanwhile
        for value in _handed_out(entry):
            if Entry(value.__name__, value) not in found:
                found.append(Entry(value.__name__, value))
    named, others = found[:public], sorted(found[public:])
    classes = [entry for entry in named if inspect.isclass(entry.value)]
    errors = [entry for entry in classes if issubclass(entry.value, BaseException)]
    return {
        "Functions": [entry for entry in named if entry not in classes],
        "Classes": [entry for entry in classes if entry not in errors],
        "Returned types": others,
        "Errors and warnings": errors,
    }


def _signature(entry):
    words = []
    for name, parameter in parameters(entry.value).items():
        if parameter.kind is parameter.KEYWORD_ONLY and not any(w[0] == "*" for w in words):
            words.append("*")
        default = repr(parameter.default).replace("'", '"').replace("<factory>", "...")
        words.append(name if parameter.default is parameter.empty else f"{name}={default}")
    call = f"{entry.name}({', '.join(words)})"
    return "```text\n" + textwrap.fill(call, 88, subsequent_indent="    ") + "\n```"


def _table(title, rows):
    header = f"| {title} | {'When' if title in ('Raises', 'Warns') else 'Meaning'} |"
    return "\n".join([header, "|---|---|", *(f"| `{k}` | {v} |" for k, v in rows)])


def _blocks(entry, level, shows_call):
    yield f"{'#' * level} {entry.name}"
    if shows_call and function_of(entry.value):
        yield _signature(entry)
    for title, text in sections(entry.value).items():
        if title in _TABLES:
            yield _table(_TABLES[title], items(text.replace("|", r"\|")).items())
        else:
            yield f"**{title}:** {text}" if title else text
    if inspect.isclass(entry.value) and issubclass(entry.value, BaseException):
        yield f"It is a subclass of `{entry.value.__base__.__name__}`."
    properties = {name: value for name, value in members(entry) if is_property(value)}
    if properties:
        rows = ((k.partition(".")[2], " ".join(v.__doc__.split())) for k, v in properties.items())
        yield _table("Property", rows)
    for member in members(entry):
        if member.name not in properties:
            yield from _blocks(member, level + 1, shows_call=True)


def _anchor(name):
    """A function and a class may differ only in case. The later one's anchor is then numbered."""
    anchor = name.lower().replace(".", "")
    return f"{anchor}-1" if name.istitle() and anchor in pb.__all__ else anchor


def page():
    index, body = ["| Kind | Names |", "|---|---|"], []
    for title, entries in groups().items():
        links = (f"[`{name}`](#{_anchor(name)})" for name, _ in entries)
        index.append(f"| {title} | {', '.join(links)} |")
        body.append(f"## {title}")
        if title == "Returned types":
            body.append("The API hands you these. They cannot be imported from `pb`.")
        for entry in entries:
            shows_call = entry.name in pb.__all__ or "Args" in sections(entry.value)
            body += _blocks(entry, 3, shows_call)
    text = "\n\n".join(["\n".join(index), *body])
    return f"{_INTRODUCTION}\n" + re.sub(r"docs/([\w-]+\.md)(#[\w-]+)?", r"[\1](\1\2)", text) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
