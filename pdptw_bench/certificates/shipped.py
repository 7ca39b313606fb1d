"""Certificates from the shipped references: their route, their bound and any hints that ship."""

import math
from decimal import Decimal
from pathlib import Path

from pdptw_bench.certificates.making import Certificate, blank_certificate, write_certificate
from pdptw_bench.formats.files import file_name
from pdptw_bench.problem.instance import Instance, exact_of
from pdptw_bench.sets import hints
from pdptw_bench.sets.catalogue import InstanceSet
from pdptw_bench.sets.fingerprint import sorted_nodes
from pdptw_bench.sets.shipped import look_up
from pdptw_bench.sets.tables import Entry


def claimed_in(entry: Entry, instance: Instance) -> Certificate:
    """Make a certificate of what a row of a table claims, without hints."""
    certificate = blank_certificate(instance)
    if entry.route:
        nodes = sorted_nodes(instance)
        certificate["route"] = [int(nodes[int(number)]) for number in entry.route.split()]
    if entry.bound == math.inf:
        return certificate | {"bound": None}
    ticks = Decimal(str(entry.bound)) * exact_of(instance).time_scale
    return certificate | {"bound": round(ticks)}


def certificate_of(set_name: str, entry: Entry, instance: Instance) -> Certificate:
    """Make the certificate of a row of a set's table, with its hints if they ship."""
    certificate = claimed_in(entry, instance)
    if entry.has_hints:
        certificate["hints"] = hints.decode(hints.read_member(set_name, entry.hints))
    return certificate


def export_certificates(found: InstanceSet, folder: Path, first: int | None) -> tuple[int, int]:
    """Write a certificate of each reference. Returns their count, and how many lack hints."""
    written = without_hints = 0
    for own in found.instances()[:first]:
        for instance in map(own.with_objective, found.objectives):
            if reference := look_up(instance):
                name = f"{file_name(instance.name)}.{instance.objective}.cert.json.gz"
                write_certificate(certificate_of(*reference, instance), folder / name)
                written += 1
                if not reference[1].has_hints:
                    without_hints += 1
    return written, without_hints
