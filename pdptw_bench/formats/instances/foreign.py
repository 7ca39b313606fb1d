"""Recognises the files of related problems, only so that they can be refused by name."""

from collections.abc import Mapping
from itertools import islice

from pdptw_bench.formats.text.lines import Lines
from pdptw_bench.formats.text.source import Source


def refuse_dial_a_ride(source: Source) -> None:
    """Raise an error if the file is a dial-a-ride instance in Cordeau's layout.

    That layout has five numbers, of which the last is the longest ride, and then rows of seven.
    """
    lines = Lines(source)
    lines.skip_titles()
    if [len(line.words) for line in islice(lines, 3) if line.is_numbers] == [5, 7, 7]:
        raise source.error(
            "this is a dial-a-ride instance in Cordeau's layout, which is not supported: "
            "it asks for a longest ride time"
        )


def refuse_vroom(source: Source, document: Mapping[str, object]) -> None:
    """Raise an error if the JSON document is an input file of the solver VROOM."""
    if "vehicles" in document and ("jobs" in document or "shipments" in document):
        vehicles = document["vehicles"]
        if isinstance(vehicles, list) and len(vehicles) > 1:
            what = "for a fleet of vehicles, which is not supported; give one vehicle's stops"
        else:
            what = "for one vehicle, but VROOM's format is not supported; give the same stops"
        raise source.error(f"this is a request to VROOM {what} as a spreadsheet, or in our JSON")
