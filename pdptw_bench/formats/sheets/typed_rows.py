"""Sheets with a row for each stop, typed as a pickup or a delivery and paired by an order.

The two columns are known by their values more than by their titles.
"""

import re
from collections import defaultdict
from collections.abc import Iterator

from pdptw_bench.formats.sheets.sheet_layout import Sheet
from pdptw_bench.formats.sheets.titles import ENDS, KINDS, is_about_types, prefixes_of
from pdptw_bench.formats.text.cells import folded, key_of, words_of
from pdptw_bench.formats.text.lacking import rule_named, unsupported
from pdptw_bench.formats.text.source import Source
from pdptw_bench.problem.errors import listed, quoted

_ORDER = re.compile(
    r"id|(?:order|job|request|shipment|booking|consignment|pair|parcel|task|trip|ride|link|ref"
    r"|reference|tracking)(?:id|no|nr|num|number|ref|code)?"
)

_PLAIN_CODES = {
    **dict.fromkeys(("p", "pu", "lp", "col", "load", "loading"), "pickup"),
    **dict.fromkeys(("d", "do", "ld", "del", "dlv", "unload", "unloading"), "delivery"),
}

_Column = dict[int, str]  # by line


def _kind(words: list[str]) -> str:
    ends = [end for end in ENDS if any(map(KINDS[end].fullmatch, words))]
    return ends[0] if len(ends) == 1 else ""


def _coded(text: str) -> str:
    """A short code has a P or a C for a pickup, or a D for a delivery: PU and DO, LP and LD."""
    code = key_of(text)
    if re.fullmatch("(?:un)?load(?:ing)?", code):
        return ENDS[code.startswith("un")]
    if len(code) > 3 or not code.isalpha() or {"p", "d"} <= {*code}:
        return ""
    return "delivery" if "d" in code else "pickup" if {"p", "c"} & {*code} else ""


def _are_usual(codes: set[str]) -> bool:
    twins = {code.replace("p", "d") for code in codes if "p" in code}
    return bool(codes & {*twins, "c", "pu", "unload", "unloading"})


def _readings(sheet: Sheet) -> Iterator[tuple[str, _Column, bool]]:
    """A column, each row's type by it, and whether it is sure to mean that; the sure ones first.

    "Pickup point" may be a kind of customer, and EXP and STD a kind of service.
    """
    coded, unsure = [], []
    for title in sheet.ignored:
        cells = sheet.column(title)
        in_words = {line: _kind([key_of(text)]) for line, text in cells.items()}
        if any(in_words.values()):  # then the plainest codes beside them are sure to be types too
            for line, text in cells.items():
                in_words[line] = in_words[line] or _PLAIN_CODES.get(key_of(text), "")
        yield title, in_words, True
        unsure.append((title, {line: _kind(words_of(text)) for line, text in cells.items()}, False))
        kinds = {line: _kind([key_of(text)]) or _coded(text) for line, text in cells.items()}
        usual = _are_usual({*map(key_of, cells.values())})
        coded.append((title, kinds, usual and is_about_types(title)))
    yield from sorted(coded + unsure, key=lambda reading: not reading[2])
    loads = sheet.column("load").items()
    yield "load", {line: ENDS[text[:1] in ("-", "\u2212")] for line, text in loads}, False


def _groups(cells: _Column) -> list[list[int]]:
    """The lines that share a text."""
    lines = defaultdict(list)
    for line, text in cells.items():
        lines[folded(text)].append(line)
    return [group for text, group in lines.items() if text and len(group) > 1]


def _is_request(kinds: _Column, group: list[int]) -> bool:
    return sorted(kinds[line] for line in group) == ["delivery", "pickup"]


def _order_column(source: Source, sheet: Sheet, types: str, kinds: _Column, sure: bool) -> str:
    """By its title, or failing that because it pairs every pickup with a delivery; "" if none does.

    Types that are not `sure` count only if both signs agree.
    """
    groups = {title: _groups(sheet.column(title)) for title in (*sheet.ignored, "id")}
    shared = [title for title in groups if groups[title] and title != types]
    named = [title for title in shared if key_of(title) == "order"]
    named = named or [title for title in shared if _ORDER.fullmatch(key_of(title))]
    pairing = [title for title in shared if all(_is_request(kinds, g) for g in groups[title])]
    typed = sum(map(bool, kinds.values())) if sure else len(kinds)
    whole = [title for title in pairing if 2 * len(groups[title]) == typed]
    if not sure:
        return next((title for title in named if title in whole), "")
    found = [title for title in named if title in pairing] if named else whole
    if named and not found:
        group = next(group for group in groups[named[0]] if not _is_request(kinds, group))
        cause = f"{named[0]} {quoted(sheet.column(named[0])[group[0]])} is on {len(group)} rows"
        raise source.error(f"{cause}, which are not one pickup and one delivery", group[-1])
    if any(groups[title] != groups[found[0]] for title in found):
        cause = f"the columns {listed([*map(quoted, found)])} pair the rows in different ways"
        remedy = "say which counts, with a row 'column,THEIRS,order' above the header"
        raise source.error(f"{cause}; {remedy}", sheet.header_line)
    if found and not named:
        cause = f"two rows with the same {quoted(found[0])} are read as one request"
        remedy = f"a row 'column,{found[0]},order' above the header confirms that"
        source.warn(f"{cause}; {remedy}", sheet.header_line)
    return found[0] if found else ""


def _refuse_rules(source: Source, sheet: Sheet, types: str, kinds: _Column) -> None:
    """Refuse a row whose type, such as "break", asks for a rule that we lack."""
    for line, text in sheet.column(types).items():
        if not kinds[line] and (rule := rule_named(text)):
            raise source.error(f"the type {unsupported(text, rule)}", line)


def _unlinked(source: Source, sheet: Sheet, types: str, kinds: _Column) -> Sheet:
    """Read the rows as drops and collections, since nothing pairs them."""
    _refuse_rules(source, sheet, types, kinds)
    source.warn(
        f"nothing pairs the rows of the column {quoted(types)}, so each delivery is read as a "
        "drop, on board from the start, and each pickup as a collection, on board to the end; "
        "for requests, give both rows the same text in a column 'order'",
        sheet.header_line,
    )
    return sheet.having_read(types)._replace(kinds=kinds)


def _linked(source: Source, sheet: Sheet, types: str, kinds: _Column, order: str) -> Sheet:
    orders = sheet.column(order)
    links = {max(g, key=kinds.__getitem__): min(g, key=kinds.__getitem__) for g in _groups(orders)}
    _refuse_rules(source, sheet, types, kinds)
    paired = {*links, *links.values()}
    if alone := [line for line in kinds if kinds[line] and orders[line] and line not in paired]:
        for one, other, *_ in _groups({line: key_of(orders[line]) for line in alone}):
            both = f"{quoted(orders[one])} and {quoted(orders[other])}"
            raise source.error(f"the orders {both} are nearly the same; spell them alike", other)
        named = listed([quoted(orders[line]) for line in alone], 5)
        cause = "a delivery alone is read as a drop, and a pickup alone as a collection"
        source.warn(f"no second row has the {order} {named}; {cause}", alone[0])
    return sheet.having_read(types, order)._replace(kinds=kinds, links=links, orders=orders)


def _warn_of_unknown_types(source: Source, sheet: Sheet) -> None:
    """One column pairs all the rows, and another has two words that part every pair."""
    columns = {title: sheet.column(title) for title in sheet.ignored}
    for order, pairs in ((title, _groups(cells)) for title, cells in columns.items()):
        if {*map(len, pairs)} == {2} and 4 <= 2 * len(pairs) == len(sheet.rows):
            for title, cells in columns.items():
                words = [*map(quoted, dict.fromkeys(cells.values()))]
                if len(words) == 2 and all(cells[one] != cells[other] for one, other in pairs):
                    source.warn(
                        f"each {quoted(order)} has two rows, with {listed(words)} under "
                        f"{quoted(title)}, but all are read as drops; for requests, write pickup "
                        "and delivery there",
                        sheet.header_line,
                    )
                    return


def with_requests(source: Source, sheet: Sheet) -> Sheet:
    """A plain list of stops with the type of each row, and the pairs that its orders make."""
    if prefixes_of(sheet.columns) != [""]:
        return sheet
    unpaired = None
    for title, kinds, sure in _readings(sheet):
        if set(ENDS) <= set(kinds.values()):
            if order := _order_column(source, sheet, title, kinds, sure):
                return _linked(source, sheet, title, kinds, order)
            if sure and not unpaired:
                unpaired = title, kinds
    if unpaired:
        return _unlinked(source, sheet, *unpaired)
    _warn_of_unknown_types(source, sheet)
    return sheet
