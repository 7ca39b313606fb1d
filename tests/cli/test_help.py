import re

import pytest

from tests.release.helpers import command


@pytest.mark.parametrize("name", ["run", "solve", "check", "verify", "score"])
def test_the_options_for_reading_files_stand_in_a_group_of_their_own(name):
    others, reading = command(name, "--help").stdout.split("\nOptions for reading files:\n")
    flags = set(re.findall(r"^  (--[\w-]+)", reading, re.M))
    assert {"--format", "--encoding"} <= flags
    assert not flags & {"--objective", "--time-limit", "--json", "--out"}
    assert "Spreadsheets:" not in others and "--help" in others


def test_a_command_that_reads_no_instance_has_no_such_group():
    assert "reading files" not in command("generate", "--help").stdout


def test_the_usage_line_names_the_arguments_plainly():
    assert command("check", "--help").stdout.splitlines()[0].endswith("[OPTIONS] FILE ROUTE...")
