"""Columns that carry a rule: types, orders, `comes after`, and those under foreign titles."""

import pytest

import pdptw_bench as pb
from tests.formats.sheets.written import book_of, read_book, read_sheet

pytestmark = pytest.mark.filterwarnings("error::pdptw_bench.InputWarning")

TYPED = "depot,0,0\n{},x,y,load\nsofa,{p},1,0,3\ndesk,{d},4,0,{}\nsofa,{d},2,0,{}\ndesk,{p},3,0,2\n"
REQUESTS = [("sofa", 1, 2, 3), ("desk", 3, 4, 2)]


def typed(titles="order,type", words=("pickup", "delivery"), loads=(2, 3)):
    return TYPED.format(titles, *loads, p=words[0], d=words[1])


def requests_of(instance):
    x = instance.locations[:, 0]
    return [(r.id, x[r.pickup.location], x[r.delivery.location], r.load) for r in instance.requests]


def pairs_of(instance):
    return [" ".join(instance.names[node] for node in pair) for pair in instance.before]


@pytest.mark.parametrize(
    "text",
    [
        *map(typed, ["id,type", "Order No.,Stop Type", "shipment_id,Art", "job,task"]),
        *(typed(words=words) for words in ("PD", ("PU", "DEL"), ("Collect", "Drop-off"))),
        typed(words=("Load", "Unload")),
        typed(words=("parcel pickup", "parcel delivery")),
        *(typed(loads=loads) for loads in ((-2, -3), ("", ""), (0, 3))),
        "column,Auftrag,order\n" + typed("Auftrag,Art"),
    ],
)
def test_typed_rows_with_one_order_are_a_request(tmp_path, text):
    assert requests_of(read_sheet(tmp_path, text)) == REQUESTS


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (typed("Auftrag,type"), "the same 'Auftrag' are read as one request"),
        (typed(words=("Abholung", "Zustellung"), loads=(-2, -3)), "'type' is ignored"),
        (typed() + "lamp,delivery,5,0,1\n", "line 7: no second row has the order 'lamp'"),
    ],
)
def test_a_guess_in_pairing_is_said(tmp_path, text, said):
    with pytest.warns(pb.InputWarning, match=said):
        assert requests_of(read_sheet(tmp_path, text)) == REQUESTS


def test_linked_rows_may_stand_among_drops_and_collections(tmp_path):
    instance = read_sheet(tmp_path, typed(words=("LP", "LD")) + ",D,5,0,1\n,P,6,0,4\n")
    assert requests_of(instance) == REQUESTS
    assert [(visit.drop, visit.collect) for visit in instance.visits] == [(1, 0), (0, 4)]


def test_types_in_words_that_we_do_not_know_stay_drops_with_a_warning(tmp_path):
    with pytest.warns(pb.InputWarning) as caught:
        instance = read_sheet(tmp_path, typed(words=("Abholung", "Zustellung")))
    assert len(instance.visits) == 4 and "write pickup and delivery" in str(caught[0].message)


@pytest.mark.parametrize("words", [("EXP", "STD"), ("Pickup point", "Home delivery")])
def test_kinds_of_service_are_no_types(tmp_path, words):
    text = "depot,0,0\norder,type,x,y\n1,{},1,0\n2,{},2,0\n2,{},3,0\n".format(*words, words[1])
    with pytest.warns(pb.InputWarning, match="are ignored"):
        assert len(read_sheet(tmp_path, text).visits) == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (typed(loads=(2, 4)), "line 5, load: 'sofa' unloads 4, but its pickup loads 3"),
        (typed() + "desk,delivery,5,0,1\n", "line 7: order 'desk' is on 3 rows"),
        (typed().replace("sofa", "sofa.", 1), "line 5: .* nearly the same"),
        (typed() + ",break,5,0,0\n", "line 7: the type 'break' is not supported"),
        ("depot,0,0\njob,trip,type,x,y\n1,1,P,1,0\n1,2,D,2,0\n2,2,P,3,0\n2,1,D,4,0", "different"),
        ("type,x,y\ndepot,0,0\ndepot,1,1\nstop,2,2\n", "line 3: several depots"),
    ],
)
def test_typed_rows_that_do_not_fit_are_refused(tmp_path, text, message):
    with pytest.raises(pb.InputError, match=message):
        read_sheet(tmp_path, text)


@pytest.mark.parametrize(
    "text",
    [
        "id,type,{}\nyard,Depot,1,2,10,90\na,customer,5,5,,",
        "id,Stop type,{}\na,,5,5,,\nyard,warehouse,1,2,10,90",
        "id,{}\nDépôt,1,2,10,90\na,5,5,,",
        "id,is_depot,{}\nyard,1,1,2,10,90\na,0,5,5,,",
        "depot,1.0,2\nstart,0\nend,99\nid,kind,{}\nyard,depot,1,2,10,90\na,stop,5,5,,",
        "id,type,{}\ns,start,1,2,10,\na,stop,5,5,,\ne,end,1,2,,90",
        "id,type,{}\ns,depot,1,2,10,90\na,stop,5,5,,\ne,depot,1,2,10,90",
    ],
)
def test_a_row_typed_as_the_depot_is_the_depot(tmp_path, text):
    instance = read_sheet(tmp_path, text.format("x,y,earliest,latest"))
    assert (instance.names, instance.depot.window) == (("depot", "a"), (10, 90))
    assert instance.return_to_depot and instance.locations[0].tolist() == [1, 2]


def test_the_depots_row_gives_way_to_options_and_may_have_an_end_and_a_service(tmp_path):
    text = "type,x,y,earliest,service\ndepot,1,2,10,5\nstop,5,5,,\nend,7,7,,\n"
    instance = read_sheet(tmp_path, text)
    assert instance.depot.window == (15, None)
    assert instance.locations[instance.end_location].tolist() == [7, 7]
    moved = read_sheet(tmp_path, text, depot=(0, 0), start=2)
    assert (moved.locations[0].tolist(), moved.depot.window) == ([0, 0], (7, None))


def test_a_depot_at_another_place_than_the_settings_stays_a_stop(tmp_path):
    with pytest.warns(pb.InputWarning) as caught:
        instance = read_sheet(tmp_path, "depot,0,0\ntype,x,y\ndepot,1,2\nstop,5,5\n")
    assert len(instance.visits) == 2 and "line 3: this row is typed" in str(caught[0].message)


@pytest.mark.parametrize(
    ("cell", "pairs"),
    [
        ("sofa", ["sofa- desk+"]),
        ('"Sofa+, KEY"', ["sofa+ desk+", "key desk+"]),
        ("key; sofa-", ["key desk+", "sofa- desk+"]),
        ("-", []),
    ],
)
def test_comes_after_means_a_delivery_and_constrains_a_pickup(tmp_path, cell, pairs):
    header = "id,pickup x,pickup y,delivery x,delivery y,Comes_After"
    text = f"depot,0,0\n{header}\nsofa,1,1,2,2,\ndesk,3,3,4,4,{cell}\nkey,,,5,5,\n"
    assert pairs_of(read_sheet(tmp_path, text)) == pairs


def test_comes_after_among_typed_rows_names_single_stops(tmp_path):
    rows = "s1,sofa,P,1,0,\ns2,sofa,D,2,0,s3\ns3,,,3,0,s1\n"
    instance = read_sheet(tmp_path, f"depot,0,0\nid,order,type,x,y,comes after\n{rows}")
    assert pairs_of(instance) == ["s3 sofa-", "sofa+ s3"]


@pytest.mark.parametrize(
    ("title", "cell", "message"),
    [
        ("comes after", "kye", "line 4, comes after: unknown id 'kye'; did you mean 'key'"),
        ("comes after", "flat", "'flat' cannot come after itself"),
        ("after", "key", "go in the column 'comes after'"),
        ("predecessor", "key", "go in the column 'comes after'"),
        ("bis", "8.30 Uhr", "holds clock times.*--column THEIRS=OURS"),
        ("créneau", "8h-12h", "holds clock times"),
    ],
)
def test_a_rule_that_cannot_be_read_is_refused(tmp_path, title, cell, message):
    with pytest.raises(pb.InputError, match=message):
        read_sheet(tmp_path, f"depot,0,0\nid,x,y,{title}\nkey,1,1,\nflat,2,2,{cell}\n")


@pytest.mark.parametrize(
    ("title", "cell", "said"),
    [
        ("needs", "key", "ids of earlier stops"),
        ("profit", "7", "optional stops"),
        *(("bis", cell, "clock times") for cell in ("8.30", "0830", "vers 9h", "1h30", "24h")),
    ],
)
def test_a_column_that_may_be_a_rule_is_ignored_with_a_hint(tmp_path, title, cell, said):
    with pytest.warns(pb.InputWarning, match=f"is ignored.* If '{title}' .*{said}"):
        read_sheet(tmp_path, f"depot,0,0\nid,x,y,{title}\nkey,1,1,\nflat,2,2,{cell}\n")


FOREIGN = [["Nom", "Abscisse", "Ordonnée", "Poids"], ["a", 1, 2, 3]]
TITLES = dict(zip(FOREIGN[0], ["id", "x", "y", "load"], strict=True))


@pytest.mark.parametrize(
    "column", [None, TITLES, [*TITLES.items()], [*map("=".join, TITLES.items())]]
)
def test_column_can_rename_the_whole_header(tmp_path, column):
    rows = [["depot", 0, 0], *(["column", *pair] for pair in TITLES.items() if not column)]
    text = "\n".join(";".join(map(str, row)) for row in rows + FOREIGN)
    book = book_of(about=[["Tournée"]], stops=rows + FOREIGN)
    for instance in (
        read_sheet(tmp_path, text, column=column),
        read_book(tmp_path, book, column=column),
    ):
        assert instance.visits == (pb.Visit(1, None, 0, "a", 3),)


@pytest.mark.parametrize(
    ("above", "message"),
    [
        ("column,poid,load", "line 1, column: not in the header: .* did you mean 'Poids'"),
        ("column,Poids,laod", "unknown column 'laod'; did you mean 'load'"),
        ("column,Poids", "expected the sheet's title and then ours"),
        ("column,Poids,x", "the column x is given twice"),
        ("column,Poids,load\ncolumn,Poids,service", "renamed twice"),
    ],
)
def test_a_renaming_that_does_not_fit_is_refused(tmp_path, above, message):
    with pytest.raises(pb.InputError, match=message):
        read_sheet(tmp_path, f"{above}\ndepot,0,0\nx,y,Poids\n1,2,3\n")
