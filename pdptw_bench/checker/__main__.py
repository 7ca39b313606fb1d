"""Run the checker by itself, wherever its folder has been copied: `python checker/ FILE`."""

import argparse
import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType

_EXIT_CODES = {"verified": 0, "refuted": 3, "undecided": 4}


def _module(name: str) -> ModuleType:
    """Import a file of this folder, whatever the folder is called."""
    if "checker" not in sys.modules:
        package = ModuleType("checker")
        package.__path__ = [str(Path(__file__).parent)]
        sys.modules["checker"] = package
    return import_module(f"checker.{name}")


def main() -> None:
    """Check the certificate that the command line names, and print the verdict."""
    inputs = _module("inputs")
    verdicts = _module("verdict")
    parser = argparse.ArgumentParser(epilog="Exit: 0 verified, 2 bad input, 3 refuted, 4 undecided")
    parser.add_argument("certificate")
    parser.add_argument("--time-limit", type=float, default=verdicts.SECONDS, metavar="SECONDS")
    parser.add_argument("--no-bounds", action="store_true", help="run only part 1 of README.md")
    asked = parser.parse_args()
    search = _module("questions" if asked.no_bounds else "hinted").search
    try:
        certificate = inputs.load(asked.certificate)
        verdict = verdicts.check(certificate, inputs.Timer(asked.time_limit), search)
    except inputs.Malformed as error:
        parser.exit(2, f"error: {asked.certificate}: {error}\n")
    print(f"{verdict.status}: {verdict.reason}")
    print(f"problem: {verdict.problem}")
    print(f"checker: version {_module('version').VERSION}")
    sys.exit(_EXIT_CODES[verdict.status])


if __name__ == "__main__":
    main()
