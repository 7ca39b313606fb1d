"""The public surface as plain data, so that a release can be recorded and later held to it."""

import dataclasses
import hashlib
import inspect
import json
import re
import subprocess
import sys
from functools import cache

from typer.main import get_command

import pdptw_bench as pb
from tests.release.helpers import app

SEEDED_SETS = "paper frontier pip-50-easy pip-50-medium pip-100-easy pip-100-medium".split()  # noqa: SIM905


def _parameters(function):
    """Each as [name, kind, default]. A default that is made afresh for each call is "fresh"."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else _default(p.default)]
        for p in inspect.signature(function).parameters.values()
        if not p.name.startswith("_")
    ]


def _default(value):
    return "fresh" if repr(value) == "<factory>" else repr(value)


def signatures():
    found = {}
    for name in pb.__all__:
        value = getattr(pb, name)
        if not (inspect.isclass(value) and issubclass(value, BaseException | str)):
            found[name] = _parameters(value)
        for key in vars(value) if inspect.isclass(value) else ():
            if not key.startswith("_") and callable(getattr(value, key)):
                found[f"{name}.{key}"] = _parameters(getattr(value, key))
    return found


def attributes():
    """Of what the public functions return."""
    instance = pb.generate(10)
    result = pb.solve(instance)
    examples = instance, result, pb.judge(instance, result.route), pb.reference(instance)
    return {
        kind: sorted(key for key in dir(example) if not key.startswith("_"))
        for kind, example in zip(
            ("Instance", "Result", "judge", "reference"), examples, strict=True
        )
    } | {"reference fields": [field.name for field in dataclasses.fields(examples[-1])]}


def flags():
    """By command: each flag, with whether it takes a value, may repeat and is required."""
    return {
        name: {
            flag: [not p.is_flag, p.multiple, p.required, repr(p.default)]
            for p in command.params
            if p.param_type_name == "option"
            for flag in [*p.opts, *p.secondary_opts]
        }
        for name, command in get_command(app).commands.items()
    }


@cache
def _listing(name):
    """What a command prints, with each folded line made whole again."""
    text = subprocess.check_output([sys.executable, "-m", "pdptw_bench", name], text=True)
    return re.sub(r" *\n {5,}", " ", text)


def _value(text):
    try:
        return json.loads(text.lower()) if text else None
    except ValueError:
        return text


def options():
    """By solver and option, as `pdptw-bench solvers` lists them: the default and the choices."""
    found = {}
    for line in _listing("solvers").splitlines():
        if solver := re.match(r"(\S+)  ", line):
            own = found[solver[1]] = {}
        elif option := re.fullmatch(r"    (\w+)(?:=(\S+))? .*?(?:\(([^()]*)\))? *", line):
            name, default, listed = option.groups(default="")
            choices = [word for word in listed.split(", ") if re.fullmatch(r"[\w-]+", word)]
            own[name] = [_value(default), choices]
    return found


def set_names():
    """The standard sets, as `pdptw-bench sets` lists them."""
    return re.findall(r"^(\S+)  .*(?: +[0-9,]+){3}$", _listing("sets"), re.MULTILINE)


def set_digest(instances):
    """Of the names and numbers of a set's first and last instances."""
    digest = hashlib.sha256()
    for instance in (instances[0], instances[len(instances) - 1]):
        digest.update(repr((instance.name, instance.objective, instance.names)).encode())
        digest.update(
            repr([getattr(part, "tolist", part.__str__)() for part in instance.arrays]).encode()
        )
    return digest.hexdigest()[:16]
