"""Times whole processes side by side."""

import os
import resource
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, field

MOST_RUNS = 21


@dataclass
class Job:
    """A command, and what has been measured of it."""

    title: str
    command: list[str]
    # Takes the exit code and the output, and says whether all the work was done.
    did_the_work: Callable[[int, bytes], bool]
    # Added on the first run, for output that shows that.
    telling: list[str] = field(default_factory=list)
    peak_mib: float = 0
    walls: list[float] = field(default_factory=list)
    cpus: list[float] = field(default_factory=list)

    @property
    def wall(self) -> float:
        return statistics.median(self.walls)

    @property
    def cpu(self) -> float:
        return statistics.median(self.cpus)

    def run(self, command: list[str]) -> tuple[int, bytes]:
        # A file in memory takes the output, so that no reader competes for a core.
        with open(os.memfd_create("output"), "w+b") as output:
            before = resource.getrusage(resource.RUSAGE_CHILDREN)
            started = time.perf_counter()
            code = subprocess.call(command, stdout=output, stderr=subprocess.DEVNULL)
            self.walls.append(time.perf_counter() - started)
            after = resource.getrusage(resource.RUSAGE_CHILDREN)
            self.cpus.append(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)
            output.seek(0)
            return code, output.read()

    def verify(self) -> None:
        """The first run. GNU time takes its peak memory, since a child of Python starts with Python's."""
        with tempfile.NamedTemporaryFile("r") as peak:
            code, output = self.run(["/usr/bin/time", "-qf%M", "-o", peak.name, *self.command, *self.telling])
            if not self.did_the_work(code, output):
                raise SystemExit(f"{' '.join(self.command)}: exit code {code}, or not the output expected")
            self.peak_mib = int(peak.read()) / 1024


def measure(jobs: list[Job], seconds_each: float) -> None:
    """Takes turns, so that a change in the machine's speed falls on all. A slow job runs only once."""
    # sigrok's parallel decoder aborts as it exits.
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    for job in jobs:
        job.verify()
        if job.wall < seconds_each or job.telling:
            job.walls, job.cpus = [], []
    for _ in range(MOST_RUNS):
        for job in jobs:
            if sum(job.walls) < seconds_each:
                job.run(job.command)
