import yaml

import pdptw_bench as pb
from tests.manual.pages import ROOT


def test_the_citation_names_this_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert citation["version"] == pb.__version__
