"""However a file was saved, it gives the clean file's instances."""

import re

import pytest

import pdptw_bench as pb
from tests.formats.files import FILES, as_json, read_as, text_of


def semicolons(text):
    cells = text.replace(",", ";") if "," in text else re.sub(r"(?<=\d)[ \t](?=[-\d])", ";", text)
    return re.sub(r"(?<=\d)\.(?=\d)", ",", cells)


ANY_FORMAT = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "empty rows": lambda text: "\n" + text.replace("\n", "\n\n \t\n"),
    "trailing spaces": lambda text: text.replace("\n", "  \n"),
    "indented": lambda text: re.sub(r"(?m)^", "  ", text),
    "no last line feed": str.rstrip,
}
TABLES = {
    "title": lambda text: f"Week 12, as planned\n2026-03-16\n\n{text}".replace(", as", " as"),
    "semicolons and decimal commas": semicolons,
    "tabs": lambda text: text.replace(",", "\t") if "," in text else text.replace(" ", "\t"),
    "commas": lambda text: (
        text.replace(",", " , ") if "," in text else re.sub(r"(?<=\d)[ \t](?=[-\d])", ",", text)
    ),
    "rows of separators": lambda text: text + ",,,\n,,,\n",
    "letter case": lambda text: re.sub(
        r"(?m)^([A-Z_-]{3,}|Route|id,.*|depot|capacity)\b", lambda m: m[0].swapcase(), text
    ),
}
FORMS = [(name, form) for name in FILES for form in ANY_FORMAT]
FORMS += [(name, form) for name in FILES for form in TABLES if name != "tiny.json"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name, form", FORMS)
def test_a_file_saved_another_way_reads_the_same(tmp_path, name, form):
    clean = as_json(read_as(tmp_path, name, text_of(name)))
    assert as_json(read_as(tmp_path, name, (ANY_FORMAT | TABLES)[form](text_of(name)))) == clean


@pytest.mark.parametrize(
    "name", ["tiny.json", "deliveries.csv", "deliveries-minutes.csv", "roads.txt"]
)
def test_a_legacy_code_page_is_guessed_with_a_warning(tmp_path, name):
    clean = as_json(read_as(tmp_path, name, text_of(name)))
    with pytest.warns(pb.InputWarning, match="guessed cp1252.*--encoding"):
        assert as_json(read_as(tmp_path, name, text_of(name).encode("cp1252"))) == clean


@pytest.mark.filterwarnings("error")
def test_a_given_encoding_wins_without_a_warning(tmp_path):
    content = text_of("tiny.json").replace("café", "Łódź").encode("cp1250")
    assert read_as(tmp_path, "a", content, encoding="cp1250")[0].requests[0].id == "Łódź"


def test_one_pasted_byte_does_not_garble_the_rest_of_a_utf8_file(tmp_path):
    content = text_of("tiny.json").encode().replace(b"fuel", b"f\xfcl")
    with pytest.warns(pb.InputWarning):
        assert read_as(tmp_path, "a", content)[0].names[1:] == ("café+", "café-", "fül")


def test_place_names_match_however_their_accents_are_composed(tmp_path):
    text = text_of("deliveries.csv").replace("Café Central", "CAFE\u0301  central")
    assert as_json(read_as(tmp_path, "deliveries.csv", text)) == as_json(
        [pb.read(FILES["deliveries.csv"])]
    )


def test_column_titles_do_not_make_a_li_lim_file_a_spreadsheet(tmp_path):
    titles = "\nid;x;y;demand;earliest;latest;service;pickup;delivery\n"
    clean = as_json(read_as(tmp_path, "fleet.txt", text_of("fleet.txt")))
    titled = semicolons(text_of("fleet.txt")).replace("\n", titles, 1)
    assert as_json(read_as(tmp_path, "fleet.txt", titled)) == clean


def test_a_sheet_may_be_parted_by_spaces(tmp_path):
    text = "depot 0 0\nid  pickup_x pickup_y delivery_x delivery_y\nA   3        4        3  0\n"
    assert pb.judge(read_as(tmp_path, "a", text)[0], ["A+", "A-"]).cost == 9
