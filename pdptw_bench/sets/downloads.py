"""The published files: where they are, and how they get into the user's cache."""

import csv
import hashlib
import logging
import os
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from email.utils import mktime_tz, parsedate_tz
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from platformdirs import user_cache_path

from pdptw_bench.problem.errors import InputError

HOST = "https://raw.githubusercontent.com"

# The seconds for which a server may stay silent. Less fails on a slow line, and more hangs longer.
_TIMEOUT = 30

_BUSY = (408, 429, 500, 502, 503, 504)  # the HTTP statuses after which it is worth trying again

# The seconds to wait before each new try. After the last of them, the download fails.
_WAITS_IF_BUSY = (1, 2, 4, 8, 16, 32)
_WAITS_IF_CUT_OFF = (0.5, 1)  # these are short, since there may be no network at all

# If a server asks for a wait of more seconds than this, the download fails at once.
_LONGEST_WAIT = 120


class File(NamedTuple):
    """A published file, as a row of sources.tsv describes it."""

    name: str  # its path in the cache, and under PDPTW_BENCH_DATA
    sha256: str
    size: int
    instances: int  # 0 for a solution, whose routes count with its fleet's file
    address: str  # repository, commit and path

    @property
    def url(self) -> str:
        return f"{HOST}/{self.address}"


@cache
def _files() -> dict[str, list[File]]:
    """Read sources.tsv, and return the files of each set by the set's name."""
    files: dict[str, list[File]] = {}
    _, _, *lines = Path(__file__).with_name("sources.tsv").read_text("utf-8").splitlines()
    for owner, name, sha256, size, instances, address in csv.reader(lines, delimiter="\t"):
        files.setdefault(owner, []).append(File(name, sha256, int(size), int(instances), address))
    return files


def files_of(set_name: str) -> list[File]:
    """Return the published files of a set. A set that is made from a seed has none."""
    return _files().get(set_name, [])


def cache_folder() -> Path:
    """Return the folder in which the downloads are kept."""
    return user_cache_path("pdptw-bench", appauthor=False) / "sets"


def _is_intact(file: File, path: Path) -> bool:
    """Whether `path` holds the published file, even if Git gave it the line ends of Windows."""
    try:
        content = path.read_bytes()
    except OSError:
        return False
    forms = content, content.replace(b"\r\n", b"\n")
    return any(hashlib.sha256(form).hexdigest() == file.sha256 for form in forms)


def _local_copy(file: File) -> Path | None:
    """Return the path of an intact copy under PDPTW_BENCH_DATA or in the cache, or None.

    A wrong file under PDPTW_BENCH_DATA raises InputError.
    """
    own = os.environ.get("PDPTW_BENCH_DATA")
    if own and os.path.exists(path := Path(own, file.name)):
        if not _is_intact(file, path):
            cause = f"this is not the published file, whose SHA-256 is {file.sha256}"
            raise InputError(f"{cause}; remove it, or replace it by {file.url}", str(path))
        return path
    path = cache_folder() / file.name
    return path if _is_intact(file, path) else None


class _Bar:
    """One progress bar for all the files, with the methods that pooch calls for each file."""

    total = 0  # pooch sets this to each file's size, which is not needed here

    def __init__(self, progress: Any, task: Any) -> None:
        self._progress = progress
        self._task = task
        self._earlier = 0  # the bytes of the files that are finished

    def update(self, size: int) -> None:
        """Advance the bar by `size` bytes."""
        self._progress.advance(self._task, size)

    def reset(self) -> None:
        """Take the bar back to the start of the current file."""
        self._progress.update(self._task, completed=self._earlier)

    def close(self) -> None:
        """Do nothing, since the bar goes on to the next file."""
        pass

    def finish(self, file: File) -> None:
        """Count a file as downloaded in full."""
        self._earlier += file.size
        self.reset()


@contextmanager
def _bar(files: Sequence[File]) -> Iterator[_Bar]:
    """Show a progress bar in a terminal or a notebook, and afterwards say where the files went."""
    from rich import progress
    from rich.console import Console

    errors = Console(stderr=True)
    size = sum(file.size for file in files)
    noun = "files" if len(files) > 1 else "file"
    title = f"Downloading {len(files)} {noun}"
    shown = errors.is_terminal or errors.is_jupyter
    columns = progress.TextColumn(title), progress.BarColumn(), progress.DownloadColumn()
    with progress.Progress(
        *columns, console=errors, transient=True, redirect_stdout=False, disable=not shown
    ) as bar:
        yield _Bar(bar, bar.add_task(title, total=size))
    print(f"Downloaded {size / 1e6:.2f} MB to {cache_folder()}", file=sys.stderr)


def _why(error: Exception) -> str:
    """Say in a phrase why a download failed."""
    import requests

    if isinstance(error, requests.HTTPError) and error.response is not None:
        return f"the server answered {error.response.status_code}"
    if isinstance(error, requests.ConnectionError | requests.Timeout):
        return "the server cannot be reached"
    if isinstance(error, requests.RequestException):
        return "the download was cut short"
    if isinstance(error, OSError):
        return f"the cache cannot be written ({error.strerror or error})"
    return "what came has the wrong hash"


def _retry_after(error: Exception) -> float | None:
    """Return the seconds that the server asks us to wait, or None if it does not ask.

    Its header `Retry-After` may give a number or a date.
    """
    response = getattr(error, "response", None)
    text = "" if response is None else response.headers.get("Retry-After", "")
    with suppress(ValueError, OverflowError):
        date = parsedate_tz(text)
        return max(0, mktime_tz(date) - time.time() if date else float(int(text)))
    return None


def _wait_after(error: Exception, retries: int) -> float | None:
    """Return the seconds to wait before another try, or None if there is to be none."""
    import requests

    asked = _retry_after(error)
    waits: list[float] = []
    if isinstance(error, requests.HTTPError) and error.response is not None:
        if error.response.status_code in _BUSY or asked is not None:  # GitHub also uses 403
            waits += _WAITS_IF_BUSY
    elif isinstance(error, requests.RequestException):
        waits += _WAITS_IF_CUT_OFF
    if retries >= len(waits) or (asked or 0) > _LONGEST_WAIT:
        return None
    return max(waits[retries], asked or 0)


def _retrieve(file: File, path: Path, bar: _Bar) -> None:
    """Try once to download a file. pooch moves it into place only if its hash is right."""
    import pooch

    log = pooch.get_logger()
    level = log.level
    log.setLevel(logging.ERROR)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        downloader = pooch.HTTPDownloader(progressbar=bar, timeout=_TIMEOUT, chunk_size=2**14)
        pooch.retrieve(file.url, file.sha256, path.name, path.parent, downloader=downloader)
    finally:
        log.setLevel(level)


def _failure(file: File, path: Path, error: Exception) -> InputError:
    """Return the error for a download that has failed for good, with what the user can do."""
    asked = _retry_after(error)
    why = _why(error) + (f", and asks for a wait of {asked:,.0f} s" if asked else "")
    return InputError(
        f"cannot be downloaded: {why}. Finished files are kept, and the same command resumes. "
        f"By hand, save {file.url} as {path}, or as {file.name} under PDPTW_BENCH_DATA",
        file.name,
    )


def _download(file: File, bar: _Bar) -> Path:
    """Download a file into the cache, trying again where that may help, and return its path."""
    path = cache_folder() / file.name
    for retries in count():
        try:
            _retrieve(file, path, bar)
            break
        except (OSError, ValueError) as error:
            if (wait := _wait_after(error, retries)) is None:
                raise _failure(file, path, error) from None
            if wait > 1:
                print(f"{file.name}: {_why(error)}; trying again in {wait:.0f} s", file=sys.stderr)
            bar.reset()
            time.sleep(wait)
    bar.finish(file)
    return path


def fetch(files: Sequence[File]) -> list[Path]:
    """Download those of the files that are missing, and return the paths of all of them."""
    paths = {file: path for file in files if (path := _local_copy(file))}
    if missing := [file for file in files if file not in paths]:
        with _bar(missing) as bar:
            paths |= {file: _download(file, bar) for file in missing}
    return [paths[file] for file in files]
