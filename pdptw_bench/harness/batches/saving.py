"""Let only one command write a labels file, and save it regularly while that command works."""

import os
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from pdptw_bench.harness.batches.labels import LabelsFile
from pdptw_bench.problem.errors import InputError

# The shortest pause between saves. A longer one loses more work to a kill, and a shorter one
# rewrites the file more often.
_SECONDS_BETWEEN_SAVES = 2.0
# The largest share of the time that saving may take, so that a large file is saved less often. A
# larger share slows the solving, and a smaller one loses more work to a kill.
_SHARE_FOR_SAVING = 0.1


@contextmanager
def sole_writer(path: Path) -> Iterator[None]:
    """Lock a file for the block, and refuse it if another command is writing it.

    The system drops the lock of a command that dies.
    """
    real = Path(os.path.realpath(path))
    marker = real.with_name(f".{real.name}.lock")
    with ExitStack() as stack:
        try:
            real.parent.mkdir(parents=True, exist_ok=True)
            stack.enter_context(FileLock(marker, timeout=0))
        except Timeout:
            cause = "another command is writing this file; wait for it, or choose another name"
            raise InputError(cause, str(path)) from None
        except (OSError, NotImplementedError):
            pass  # the file system has no locks; if it cannot be written, the first save says so
        try:
            yield
        finally:
            with suppress(OSError):
                marker.unlink()


@contextmanager
def saved_on_time(labels: LabelsFile) -> Iterator[None]:
    """Save now, then every few seconds from a thread, and once more however the block ends.

    The thread is needed because one slow instance can keep the block busy for as long as it likes.
    """
    stop = threading.Event()

    def keep_saving() -> None:
        """Save new labels until told to stop, with longer pauses if saving is slow."""
        pause = _SECONDS_BETWEEN_SAVES
        while not stop.wait(pause):
            if labels.has_news:
                started = time.monotonic()
                try:
                    labels.save()
                except InputError as error:  # a full disk may have room by the next save
                    warnings.warn(f"{error}; trying again", RuntimeWarning, stacklevel=1)
                spent = time.monotonic() - started
                pause = max(_SECONDS_BETWEEN_SAVES, spent / _SHARE_FOR_SAVING)

    labels.save()
    saver = threading.Thread(target=keep_saving, daemon=True)
    saver.start()
    try:
        yield
    finally:
        stop.set()
        labels.save()
        saver.join()
