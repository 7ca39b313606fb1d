import shutil
import subprocess

import pytest

import pdptw_bench as pb
from pdptw_bench.report.document import DocumentTable, Heading, Paragraph, Section
from pdptw_bench.report.text import latex
from pdptw_bench.report.writers.latex import to_latex
from tests.harness.helpers import command

NAMES = ["[1] a_b&c%d#$^~{\\end}", '*<|>"`--', "路 Ж \U0001f69a", "\x1b\n\u202e\udc80", "Łódź ñ"]


def test_latex_keeps_accents_and_spells_out_what_its_fonts_lack():
    assert latex("é_ß--") == r"\'{e}\_\ss{}-{}-"
    assert latex("Ж\x1b") == r"\textbackslash{}u0416\textbackslash{}x1b"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs TeX")
def test_every_kind_of_table_compiles_whatever_the_names(tmp_path):
    rows = [row for name in NAMES for row in ([name, "1.5*"], Heading(name, name))]
    header = ["solver", "mean gap %"]
    tables = (
        DocumentTable(header, rows),
        DocumentTable(header, rows * 9),
        DocumentTable(header, rows, 2, prose=True),
    )
    section = Section("All", [Paragraph(name) for name in NAMES])
    body = "\n".join(to_latex(table, section) for table in tables)
    head = r"\documentclass{article}\usepackage{array,booktabs,graphicx,longtable}\begin{document}"
    (tmp_path / "paper.tex").write_text(f"{head}\n{body}\\end{{document}}", "ascii")
    flags = ["-interaction=nonstopmode", "-halt-on-error"]
    done = subprocess.run(["pdflatex", *flags, "paper"], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stdout[-1000:]


def test_a_timetable_spells_out_control_characters_and_is_still_read_back(tmp_path):
    visits = [pb.Visit(1, id="a\x1b[2J"), pb.Visit(2, id="=b\nc")]
    instance = pb.Instance(name="x\x07", locations=[[0, 0], [1, 0], [2, 0]], visits=visits)
    file, sheet = tmp_path / "instance.json", tmp_path / "timetable.csv"
    pb.write(instance, file)
    assert command("solve", file, "--out", sheet).exit_code == 0
    assert all(line.isprintable() for line in sheet.read_text().splitlines())
    assert r"x\x07,'=b\nc," in sheet.read_text()
    assert command("check", file, sheet).exit_code == 0
