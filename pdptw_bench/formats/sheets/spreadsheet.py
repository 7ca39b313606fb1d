"""Read an instance from a spreadsheet with settings above its header and jobs below it.

Each row below the header is a request, a drop, a collection or a plain visit.
"""

from dataclasses import replace

from pdptw_bench.formats.instances import tsptw
from pdptw_bench.formats.sheets.depot_row import with_depot
from pdptw_bench.formats.sheets.header import find_header
from pdptw_bench.formats.sheets.jobs import SheetJobs, before_of, jobs_of, prefixes
from pdptw_bench.formats.sheets.matrices import finding
from pdptw_bench.formats.sheets.matrices.times import Matrix
from pdptw_bench.formats.sheets.matrices.units import MatrixUnit
from pdptw_bench.formats.sheets.places import DEGREES, PLANE, Places
from pdptw_bench.formats.sheets.points import with_points
from pdptw_bench.formats.sheets.sheet_layout import IDLE_SPEED, Sheet, check_ignored, lay_out
from pdptw_bench.formats.sheets.titles import PLACE_PARTS, part_of, prefixes_of
from pdptw_bench.formats.sheets.typed_rows import with_requests
from pdptw_bench.formats.sheets.values import Values
from pdptw_bench.formats.sheets.workbook import Workbook
from pdptw_bench.formats.text.cells import folded
from pdptw_bench.formats.text.source import Source
from pdptw_bench.problem.doubts.doubt import Provenance
from pdptw_bench.problem.doubts.raising import raise_doubts
from pdptw_bench.problem.errors import InputError, quoted, warn
from pdptw_bench.problem.instance import UNSTATED, Instance, origin_of, with_origin
from pdptw_bench.problem.parts import Depot, Window

_ANSWERS = dict.fromkeys(("yes", "y", "true", "1"), True) | dict.fromkeys(
    ("no", "n", "false", "0"), False
)


def recognise(source: Source) -> bool:
    """Whether a text file is a sheet of requests or stops.

    A header is not enough: a matrix may seem to have one, and the column titles in a published file
    share "id", "x", "pickup" and more with ours.
    """
    if not (found := find_header(source)) or {"x", "y", "demand"} <= {*map(folded, found.titles)}:
        return False
    if "" not in prefixes_of(columns := found.known):
        return True
    sure = source.path.suffix.lower() in (".csv", ".tsv") and not columns.isdisjoint(PLACE_PARTS)
    published = not sure and (found.titles[0].startswith("#") or tsptw.recognise(source))
    return not (published or finding.is_matrix(source))


def choose(book: Workbook, settings: dict[str, str]) -> Source:
    """Return a workbook's sheet of requests: of several, the one that was open on saving."""
    every = [replace(sheet, settings=settings) for sheet in book.sheets]
    if not (sheets := [sheet for sheet in every if not finding.is_matrix(sheet)]):
        raise book.sheets[0].error("this is a matrix; give the requests, and this with --matrix")
    chosen, *others = [sheet for sheet in sheets if find_header(sheet)] or sheets[:1]
    if others:
        titles = ", ".join(quoted(sheet.sheet) for sheet in others)
        chosen.warn(f"this sheet is read, and not {titles}; to choose one, save with it open")
    return book.use(chosen)


def _axes(source: Source, sheet: Sheet) -> tuple[str, str]:
    """Return the names of the sheet's two coordinates: x and y, or lat and lon."""
    parts = set(map(part_of, sheet.columns))
    if parts.intersection(PLANE) and parts.intersection(DEGREES):
        raise source.error("there are columns for x and y, and for lat and lon; keep one pair")
    return DEGREES if parts.intersection(DEGREES) else PLANE


def _places_named(sheet: Sheet) -> list[str]:
    """List the names of places that a sheet uses: the depot's, the stops' and the end's."""
    start, end = (sheet.settings.get(key, [])[:1] for key in ("depot", "end_place"))
    keys = [f"{prefix}place" for prefix in prefixes_of(sheet.columns)]
    stops = [row[key] for row in sheet.rows.values() for key in keys if key in row]
    return [cell.text for cell in (*start, *stops, *end)]


def _matrix(source: Source, sheet: Sheet, book: Workbook | None, unit: MatrixUnit) -> Matrix | None:
    """Find and read the sheet's matrix, if it has one."""
    wanted = finding.Wanted(unit, _places_named(sheet))
    parts = set(map(part_of, sheet.columns))
    matrix = None
    if setting := sheet.single("matrix"):
        matrix = finding.named(source, book, setting, wanted)
    elif book and "place" in parts:
        matrix = finding.unnamed(source, book, parts.isdisjoint(PLANE + DEGREES), wanted)
    if matrix is None and (idle := sheet.single("matrix_unit")):
        raise InputError("there is no matrix that this could be the unit of", idle.where)
    return matrix


def _hours(sheet: Sheet, values: Values) -> Window | None:
    """Return the depot's window: that of the settings, within that of the depot's row.

    The service time in the depot's row puts off the start.
    """
    hours = values.window(sheet.single("start"), sheet.single("end"))
    if not (row := sheet.depot_hours):
        return hours
    both = [hours or (0, None), values.window(row.get("earliest"), row.get("latest")) or (0, None)]
    start = round(max(opens for opens, _ in both) + values.duration(row.get("service")), 6)
    return start, min((closes for _, closes in both if closes is not None), default=None)


def _depot(source: Source, sheet: Sheet, values: Values, places: Places) -> Depot:
    """Build the depot from the settings, which must give its place."""
    hours = _hours(sheet, values)
    if "depot" not in sheet.settings:
        example = "NAME" if places.by_name else ",".join(places.axes).upper()
        raise source.error(
            f"no depot: put a row 'depot,{example}' above the header, or give --depot {example}"
        )
    return Depot(places.of_setting(sheet.settings["depot"]), hours)


def _ending(sheet: Sheet, places: Places) -> tuple[bool, int | None]:
    """Return whether the vehicle returns to the depot, and the place where it ends instead."""
    cell = sheet.single("return_to_depot")
    deadline = sheet.single("end")
    if cell and folded(cell.text) not in _ANSWERS:
        raise InputError(f"expected yes or no, not {quoted(cell.text)}", cell.where)
    returns = _ANSWERS[folded(cell.text)] if cell else deadline is not None
    if end := sheet.settings.get("end_place"):
        given, depot = ([folded(c.text) for c in cells] for cells in (end, sheet.settings["depot"]))
        if returns and given in (depot, depot[:-2], depot[-2:]):  # its name, its point, or both
            return True, None
        # Between an end place and a stated return, an option overrides the sheet.
        if not (cell and returns) or (end[0].is_option and not cell.is_option):
            return False, places.of_setting(end)
        if end[0].is_option == cell.is_option:
            cause = "the route ends at the end place or returns to the depot, not both"
            raise InputError(cause, cell.where)
    if deadline and not returns:
        warn("the vehicle does not return, so this time limits nothing", deadline.where)
    return returns, None


def _speed(source: Source, sheet: Sheet, values: Values, places: Places) -> float | None:
    """Return the speed along straight lines, where the places are in degrees."""
    cell = sheet.joined("speed")
    matrix = sheet.single("matrix")
    if places.axes == DEGREES and not places.by_name:
        if cell is None:
            raise source.error(
                "lat and lon need a speed along straight lines, in km/h: put a row such as "
                "'speed,30' above the header, or give --speed; or name places, with --matrix"
            )
        return values.speed(cell)
    if cell and sheet.is_paired and not cell.is_option:
        warn(f"{IDLE_SPEED}, so it is ignored", cell.where.removesuffix(", speed"))
    elif cell and not (matrix and matrix.is_option and not cell.is_option):
        raise InputError(IDLE_SPEED, cell.where)
    return None


def _provenance(
    source: Source, sheet: Sheet, values: Values, matrix: Matrix | None, parts: dict[str, str]
) -> Provenance:
    """Gather what the plausibility checks need and only the reader knows.

    `parts` gives the line of each part of the instance, such as "requests[2]".
    """
    places = {part: source.place(column=line) for part, line in parts.items()}
    windows = [
        cell
        for row in sheet.rows.values()
        for key, cell in row.items()
        if part_of(key) in ("earliest", "latest")
    ]
    return Provenance(
        where=source.place(),
        parts=places | ({"travel_times": matrix.where} if matrix else {}),
        is_sheet=True,
        unit_is_stated=bool(values.unit),
        may_be_seconds=bool(matrix and matrix.may_be_seconds),
        some_dated=any(cell in values.dated for cell in windows),
        all_dated=all(cell in values.dated for cell in [sheet.single("start"), *windows]),
    )


def _with_origin(instance: Instance, sheet: Sheet, jobs: SheetJobs, values: Values) -> Instance:
    """Record the sheet's notes, and the unit of its times, in the instance's origin.

    A request of two rows is named by its order, so each row's own id becomes a note.
    """
    ids = sheet.column("id") if sheet.links and "id" in sheet.columns else {}
    by_line = {k: ({"id": ids[k]} if ids else {}) | sheet.notes[k] for k in sheet.rows}
    notes = {stop: by_line[k] for k, stops in jobs.stops.items() for stop in stops if by_line[k]}
    times = "seconds since 1970" if values.since_1970 else values.unit
    return with_origin(instance, origin_of(instance)._replace(notes=notes or None, times=times))


def read(source: Source, book: Workbook | None = None) -> Instance:
    """Read a sheet as an instance. `book` is the workbook that `source` is a sheet of, if any."""
    sheet = lay_out(source)
    sheet = with_points(source, sheet)
    sheet = with_depot(source, sheet)
    sheet = with_requests(source, sheet)
    check_ignored(source, sheet)
    if not sheet.rows:
        raise source.error("there are no requests below the header")
    values = Values(sheet)
    unit = MatrixUnit(sheet, values)
    matrix = _matrix(source, sheet, book, unit)
    places = Places(matrix, values, _axes(source, sheet))
    ends = prefixes(source, sheet, places)
    speed = None if unit.used_the_speed else _speed(source, sheet, values, places)
    depot = _depot(source, sheet, values, places)
    jobs = jobs_of(source, sheet, ends, values, places)
    returns, end = _ending(sheet, places)
    requests, visits = jobs.requests, jobs.visits
    before = before_of(sheet, jobs)
    stops = [stop.location for job in requests.values() for stop in (job.pickup, job.delivery)]
    stops += [visit.location for visit in visits.values()]
    if values.clock and not sheet.single("start"):
        source.warn("no start is given, so the vehicle leaves at 00:00")
    capacity = sheet.single("capacity")
    objective = sheet.single("objective")
    limit = values.amount(capacity) if capacity else None
    if capacity and "load" not in sheet.columns and any(sheet.notes.values()):
        warn("no column is called load, so this capacity limits nothing", capacity.where)
    roads = places.arguments(stops, 0 if returns else end)
    # Messages name a part such as "requests[2]" by its line in the sheet.
    here = f"{source.place()}, "
    names = {f"locations[{k}]": at.removeprefix(here) for k, at in enumerate(places.first_seen)}
    for key, lines in (("requests", requests), ("visits", visits)):
        names |= {f"{key}[{k}]": source.line_name(line) for k, line in enumerate(lines)}
    with source.naming(names):
        instance = Instance(
            name=source.name,
            depot=depot,
            requests=[*requests.values()],
            visits=[*visits.values()],
            before=before,
            capacity=limit,
            return_to_depot=returns if returns or sheet.single("return_to_depot") else UNSTATED,
            end_location=end,
            speed=speed,
            objective=folded(objective.text) if objective else "makespan",
            clock_times=values.clock or bool(matrix and matrix.has_seconds),
            **roads,
        )
    raise_doubts(instance, _provenance(source, sheet, values, matrix, names))
    return _with_origin(instance, sheet, jobs, values)
