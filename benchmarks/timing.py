"""What the benchmarks share."""

from collections.abc import Callable
from time import process_time
from typing import TypeVar

Result = TypeVar("Result")
Rows = list[dict[str, str]]


def timed(work: Callable[[], Result], repeats: int = 3) -> tuple[float, Result]:
    """Give the least processor time of a few runs, which leaves out loading, and the result."""
    times = []
    for _ in range(repeats):
        start = process_time()
        result = work()
        times.append(process_time() - start)
    return min(times), result


def against_first(times: dict[str, float]) -> Rows:
    """Tabulate the times of several ways to do one job."""
    baseline = next(iter(times.values()))
    return [
        {"Way": way, "Time (s)": f"{seconds:.2f}", "Times as fast": f"{baseline / seconds:.1f}"}
        for way, seconds in times.items()
    ]
