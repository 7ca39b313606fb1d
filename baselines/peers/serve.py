"""The code that serves requests in the libraries' child process."""

import traceback
from importlib import import_module
from typing import Any

from baselines.peers.job import PeerJob
from pdptw_bench.processes.serving import Reply


class PeerServer:
    """Runs the peers' models in the child process, and sends their news to the parent."""

    def __init__(self, tell: Reply) -> None:
        self._tell = tell

    def search(self, peer: str, job: PeerJob | None, options: dict[str, Any]) -> None:
        """Run a peer's model on a job. Without a job, only import the model."""
        model = import_module(f"baselines.peers.{peer}.model")
        if job:
            model.search(job, self._tell, **options)

    def failure(self, error: BaseException) -> str:
        """Return the message that tells the parent of an error: its traceback."""
        return "".join(traceback.format_exception(error))
