"""The links of the README and the manual."""

import re

from tests.manual.pages import PAGES


def anchors(page):
    """As GitHub makes them from the headings: a repeated one is numbered."""
    text = re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.S)
    found = set()
    for heading in re.findall(r"^#+ (.*)", text, re.M):
        anchor = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
        found.add(f"{anchor}-1" if anchor in found else anchor)
    return found


def test_every_link_leads_to_a_file_and_its_heading():
    for page in PAGES:
        for link in re.findall(r"\]\((?!http)([^)]+)", page.read_text(encoding="utf-8")):
            file, _, anchor = link.partition("#")
            target = page.parent / (file or page.name)
            assert target.exists(), (page.name, link)
            assert not anchor or anchor in anchors(target), (page.name, link)
