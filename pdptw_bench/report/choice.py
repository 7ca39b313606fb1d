"""This module selects the part of a run that a report shows, from the options of `report`."""

import re
from collections import Counter
from collections.abc import Sequence

from pdptw_bench.harness.store.records import storable
from pdptw_bench.harness.store.stored_run import StoredRun
from pdptw_bench.problem.errors import InputError, quoted, unknown
from pdptw_bench.sets.catalogue import PREFIX


def _renaming(text: str, labels: list[str]) -> tuple[str, str]:
    """Split a text of the form LABEL=NAME into the label and the name.

    A label may itself hold "=", as in fcga:rate=0.6, so the longest label that fits is taken.
    """
    if fitting := [label for label in labels if text.startswith(f"{label}=")]:
        label = max(fitting, key=len)
        if name := text[len(label) + 1 :].strip():
            return label, storable(name)
    elif "=" in text and text not in labels:
        raise InputError(unknown("solver", text.rpartition("=")[0], labels), "rename")
    raise InputError(f"expected LABEL=NAME, not {quoted(text)}", "rename")


def baseline_of(whole: StoredRun, shown: StoredRun, baseline: str, renamings: Sequence[str]) -> str:
    """Return the name under which the baseline is shown.

    `baseline` may be that name, the label from before a renaming, or the terminal's short label.
    """
    labels = [solver.label for solver in whole.solvers]
    names = [solver.label for solver in shown.solvers]
    renamed = dict(_renaming(text, labels) for text in renamings)
    name = baseline if baseline in names else renamed.get(baseline, baseline)
    name = {short: label for label, short in short_labels(names).items()}.get(name, name)
    if name not in names:
        raise InputError(unknown("solver", baseline, names), "baseline")
    return name


def shared_options(labels: Sequence[str]) -> list[str]:
    """List the settings, such as rate=0.6, that every label has. A lone label shares none."""
    settings = [re.findall(r"(?<=[:,])\w+=[^,\s]*", label) for label in labels]
    if len(settings) < 2:
        return []
    return [setting for setting in settings[0] if all(setting in other for other in settings)]


def short_labels(labels: Sequence[str]) -> dict[str, str]:
    """Map each label that has settings which all share to the same label without those.

    The result is empty if the short labels would not tell the solvers apart.
    """
    shorts = list(labels)
    for setting in map(re.escape, shared_options(labels)):
        pattern = rf"(?<=[:,]){setting},|[:,]{setting}(?=\s|$)"
        shorts = [re.sub(pattern, "", short) for short in shorts]
    if len(set(shorts)) < len(shorts):
        return {}
    return {label: short for label, short in zip(labels, shorts, strict=True) if short != label}


def chosen(
    run: StoredRun, solvers: Sequence[str], renamings: Sequence[str], sets: Sequence[str]
) -> StoredRun:
    """Narrow a run to these solvers and sets, in the order given, and apply the renamings.

    If no solver is given, all are kept, and likewise for the sets.
    """
    labels = [solver.label for solver in run.solvers]
    names = dict(_renaming(text, labels) for text in renamings)
    old_labels = {name: label for label, name in names.items()} | {one: one for one in labels}
    for label in solvers:
        if label not in old_labels:
            raise InputError(unknown("solver", label, labels), "solver")
    shown = {old: names.get(old, old) for old in map(old_labels.__getitem__, solvers or labels)}
    for name, count in Counter(shown.values()).items():
        if count > 1:
            raise InputError(f"{count} solvers would be called {quoted(name)}", "rename")
    instances = [] if sets else run.instances
    for name in dict.fromkeys(name.removeprefix(PREFIX) for name in sets):
        if not (members := [instance for instance in run.instances if instance.set == name]):
            known = dict.fromkeys(instance.set for instance in run.instances if instance.set)
            raise InputError(f"in this run, {unknown('set', name, known)}", "set")
        instances += members
    return run.narrowed(shown, instances)
