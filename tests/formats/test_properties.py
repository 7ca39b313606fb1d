import random
import re
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pdptw_bench as pb
from pdptw_bench.formats.writing import to_json
from tests.formats.files import FILES, read_as, text_of
from tests.naive import random_day

TOKENS = [
    *("", "0", "-1", "7", "1e400", "9" * 30, "0.0000001", "nan", "inf", "null", "true", "[]", "{}"),
    *('"', ",", ";", ":", "\n", "\t", " ", "#", "é", "\0", "\\ud800", "8:30", "1,234", "EOF"),
]


def written_and_read(instance, folder):
    pb.write(instance, folder / "written.json")
    again = pb.read(folder / "written.json")
    assert to_json(again) == to_json(instance)
    assert all(map(np.array_equal, again.arrays, instance.arrays))
    for key in ("name", "names", "objective", "return_to_depot", "clock_times", "location_names"):
        assert getattr(again, key) == getattr(instance, key)
    for key in ("end_location", "coordinates", "speed", "load_at_start"):
        assert getattr(again, key) == getattr(instance, key)


@pytest.mark.filterwarnings("ignore::pdptw_bench.InputWarning")  # drawn instances are odd
@given(pb.strategies.instances(before=True), st.text(), st.text(min_size=1).filter(str.strip))
def test_what_is_written_reads_back_equal(tmp_path_factory, instance, name, visit_id):
    visits = [*instance.visits, pb.Visit(0, (0.1, float("inf")), id=f"x{visit_id}")]
    written_and_read(replace(instance, name=name, visits=visits), tmp_path_factory.mktemp("json"))


@pytest.mark.filterwarnings("ignore::pdptw_bench.InputWarning")
@given(st.integers(0, 10**6))
def test_a_working_day_reads_back_equal(tmp_path_factory, seed):
    written_and_read(random_day(seed), tmp_path_factory.mktemp("json"))


@pytest.mark.parametrize("name", FILES)
def test_every_format_converts_to_json_without_loss(tmp_path, name):
    for instance in read_as(tmp_path, name, text_of(name)):
        written_and_read(instance, tmp_path)


def mutated(text, rng):
    pieces = re.findall(r"[\w.]+|\W", text)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(pieces))
        span = slice(at, at + rng.choice([0, 1, 1, 1, 5, 10**6]))
        pieces[span] = [rng.choice(rng.choice([TOKENS, pieces]))]
    return "".join(pieces)


@pytest.mark.filterwarnings("ignore::pdptw_bench.InputWarning")
@pytest.mark.parametrize("name", FILES)
def test_a_mutated_file_gives_an_instance_or_our_own_error(tmp_path, name):
    rng, read = random.Random(name), 0
    for _ in range(100):
        with suppress(pb.InputError):
            for instance in read_as(tmp_path, name, mutated(text_of(name), rng)):
                written_and_read(instance, tmp_path)
            read += 1
    assert 0 < read < 100
