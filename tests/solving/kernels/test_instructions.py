"""The vector instructions do what their Python twins do."""

import numpy as np

from pdptw_bench.solving.kernels.jit import kernel
from pdptw_bench.solving.kernels.primitives import members_up_to, prefetch, sum_of_members


@kernel
def _both(matrix, row, word, members, most, out):
    prefetch(out, 10**9)
    out[0] = sum_of_members(matrix, row, word, members)
    out[1] = members_up_to(matrix, row, word, most)


def test_they_equal_their_twins_and_a_plain_loop():
    rng, out = np.random.default_rng(0), np.zeros(2, dtype=np.int64)
    matrix = rng.integers(-(2**22), 2**22, (5, 100), dtype=np.int32)
    for _ in range(50):
        row, word = int(rng.integers(4)), int(rng.integers(2))
        members, most = int(rng.integers(-(2**63), 2**63)), int(rng.integers(-(2**22), 2**22))
        lanes = matrix.ravel()[100 * row + 64 * word :][:64].tolist()
        total = sum(lane for k, lane in enumerate(lanes) if members >> k & 1)
        bits = sum(1 << k for k, lane in enumerate(lanes) if lane <= most)
        _both(matrix, row, word, members, most, out)
        twins = sum_of_members(matrix, row, word, members), members_up_to(matrix, row, word, most)
        assert tuple(out) == twins
        assert (twins[0], twins[1] % 2**64) == (total, bits)
