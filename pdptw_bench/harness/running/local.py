"""The back end that uses this machine's cores."""

from concurrent.futures import Future, ThreadPoolExecutor

from pdptw_bench.harness.running.crew import Crew, Job
from pdptw_bench.harness.store.records import Outcome


class Local:
    shares_cache = True

    def __init__(self, jobs: int, memory: int) -> None:
        self._jobs = jobs
        self._crew = Crew(memory)
        self._threads = ThreadPoolExecutor(jobs)

    def width(self) -> int:
        return self._jobs

    def submit(self, job: Job) -> Future[Outcome | None]:
        return self._threads.submit(self._crew.do, job)

    def result(self, future: Future[Outcome | None]) -> Outcome | None:
        return future.result()

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        self._crew.close()
        self._threads.shutdown()
