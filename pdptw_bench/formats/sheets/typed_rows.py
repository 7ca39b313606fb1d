"""Read sheets with a row for each stop, typed as a pickup or a delivery and paired by an order.

The columns of the types and of the orders are recognised by their values more than by their titles.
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

_Column = dict[int, str]  # a text for each line


def _kind(words: list[str]) -> str:
    """Return "pickup" or "delivery" if the words name exactly one of them, and otherwise ""."""
    ends = [end for end in ENDS if any(map(KINDS[end].fullmatch, words))]
    return ends[0] if len(ends) == 1 else ""


def _kind_of_code(text: str) -> str:
    """Return "pickup" or "delivery" for a short code, or "" if it stands for neither.

    A pickup's code has a P or a C, and a delivery's has a D: PU and DO, or LP and LD. "load" and
    "unload" count too.
    """
    code = key_of(text)
    if re.fullmatch("(?:un)?load(?:ing)?", code):
        return "delivery" if code.startswith("un") else "pickup"
    if len(code) > 3 or not code.isalpha() or {"p", "d"} <= {*code}:
        return ""
    if "d" in code:
        return "delivery"
    return "pickup" if "p" in code or "c" in code else ""


def _are_usual_codes(codes: set[str]) -> bool:
    """Whether the codes include a well-known one, or a pair such as LP and LD."""
    twins = {code.replace("p", "d") for code in codes if "p" in code}
    return bool(codes & {*twins, "c", "pu", "unload", "unloading"})


def _readings(sheet: Sheet) -> Iterator[tuple[str, _Column, bool]]:
    """Yield each way to read a column as the rows' types, the sure ways first.

    Each is the column's title, the type of each row, and whether the column is sure to mean that.
    It may not: "Pickup point" may be a kind of customer, and EXP and STD a kind of service.
    """
    coded = []
    unsure = []
    for title in sheet.ignored:
        cells = sheet.column(title)
        in_words = {line: _kind([key_of(text)]) for line, text in cells.items()}
        if any(in_words.values()):  # then the plainest codes beside them are sure to be types too
            for line, text in cells.items():
                in_words[line] = in_words[line] or _PLAIN_CODES.get(key_of(text), "")
        yield title, in_words, True
        unsure.append((title, {line: _kind(words_of(text)) for line, text in cells.items()}, False))
        kinds = {line: _kind([key_of(text)]) or _kind_of_code(text) for line, text in cells.items()}
        usual = _are_usual_codes({*map(key_of, cells.values())})
        coded.append((title, kinds, usual and is_about_types(title)))
    yield from sorted(coded + unsure, key=lambda reading: not reading[2])
    by_sign = {
        line: "delivery" if text.startswith(("-", "\u2212")) else "pickup"
        for line, text in sheet.column("load").items()
    }
    yield "load", by_sign, False


def _groups(cells: _Column) -> list[list[int]]:
    """List the groups of two or more lines that have the same text, which is not empty."""
    lines = defaultdict(list)
    for line, text in cells.items():
        lines[folded(text)].append(line)
    return [group for text, group in lines.items() if text and len(group) > 1]


def _is_request(kinds: _Column, group: list[int]) -> bool:
    """Whether a group of lines is exactly one pickup and one delivery."""
    return sorted(kinds[line] for line in group) == ["delivery", "pickup"]


def _order_column(source: Source, sheet: Sheet, types: str, kinds: _Column, sure: bool) -> str:
    """Return the title of the column that pairs the rows into requests, or "" if none does.

    The column is recognised by its title, or failing that because it pairs every pickup with a
    delivery. If the types are not `sure`, it must have such a title and pair all rows as well.
    `types` is the title of the column of types.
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
    """Return the sheet with each pickup linked to the delivery that has the same order."""
    orders = sheet.column(order)
    # Each group is one pickup and one delivery, and "pickup" sorts after "delivery".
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
    """Warn if the rows look like requests whose types are words that we do not know.

    The sign is that one column pairs all the rows, and that another has two words, one on each row
    of every pair.
    """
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
    """Return a plain list of stops with each row's type, and the pairs that its orders make.

    Any other sheet, and a list without types, is returned as it is.
    """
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
