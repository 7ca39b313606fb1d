"""Never edit this file: `benchmark.json` was saved from it."""

import os


def test_gate(pdptw):
    evaluations = int(os.environ.get("EVALUATIONS", 20_000))
    pdptw("set:paper", "fcga", first=3, trials=3, objective="travel", evaluations=evaluations)
