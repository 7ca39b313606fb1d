"""What the libraries' process does."""

import traceback
from importlib import import_module
from typing import Any

from baselines.peers.job import PeerJob
from pdptw_bench.processes.serving import Reply


class PeerServer:
    def __init__(self, tell: Reply) -> None:
        self._tell = tell

    def search(self, peer: str, job: PeerJob | None, options: dict[str, Any]) -> None:
        """Without a job, it only imports the model."""
        model = import_module(f"baselines.peers.{peer}.model")
        if job:
            model.search(job, self._tell, **options)

    def failure(self, error: BaseException) -> str:
        return "".join(traceback.format_exception(error))
