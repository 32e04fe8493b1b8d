"""Sharing calls among local workers or a cluster, with a progress bar."""

from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing
from dataclasses import dataclass

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

from windnb.batch.crew import Crew
from windnb.batch.jobs import Call, Outcome


@dataclass(frozen=True)
class Runner:
    """Where calls run: in `processes` local workers, or on the Dask scheduler at `scheduler`."""

    processes: int = 1
    scheduler: str | None = None
    timeout: float = 600.0

    def run(self, calls: Sequence[Call], title: str, done: Callable[[int, Outcome], None]) -> None:
        """Make every call, and pass each one's position and outcome to `done` as it ends."""
        if not calls:
            return
        if self.scheduler:
            from windnb.batch import cluster

            outcomes = cluster.run(calls, self.scheduler, self.timeout)
        else:
            outcomes = self._locally(calls)
        console = Console(stderr=True, soft_wrap=True)
        columns = TextColumn(title), BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()
        bar = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
        with bar, closing(outcomes):
            task = bar.add_task(title, total=len(calls))
            for position, outcome in outcomes:
                done(position, outcome)
                bar.advance(task)

    def _locally(self, calls: Sequence[Call]) -> Generator[tuple[int, Outcome], None, None]:
        crew, threads = Crew(), ThreadPoolExecutor(self.processes)
        try:
            positions = {threads.submit(crew.run, call, self.timeout): i for i, call in enumerate(calls)}
            for future in as_completed(positions):
                yield positions[future], future.result()
        finally:
            crew.close()
            threads.shutdown(cancel_futures=True)
