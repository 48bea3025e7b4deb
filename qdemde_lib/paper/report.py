"""The scorecard as text."""

from collections import Counter
from collections.abc import Sequence

from .claims import UNDECIDED, Finding
from .replay import Replayed
from .scorecard import PROTOCOLS, Entry
from .verdicts import FEWEST_SEEDS, NOT_REPRODUCED, NOT_RUN, REPRODUCED, miss_rate

HEADERS = ("Table", "Row", "Metric", "Published", "Our median", "95% interval", "Seeds", "Verdict")
CLAIM_HEADERS = ("Claim", "Where", "Effect", "95% interval", "Seeds in favour", "Verdict")
REPLAY_HEADERS = ("Run", "Metric", "Theirs", "Ours")


def cells(entry: Entry) -> list[str]:
    """Format an entry under ``HEADERS``, with the paper's three decimals."""
    median = "-" if entry.median is None else f"{entry.median:.3f}"
    span = f"{entry.low:.3f} to {entry.high:.3f}" if entry.seeds >= FEWEST_SEEDS else "-"
    return [*entry[:3], f"{entry.published:.3f}", median, span, str(entry.seeds), entry.verdict]


def centre_name(entries: Sequence[Entry]) -> str:
    """Say what ``median`` holds in these entries. It is a mean where the paper prints a mean."""
    names = {"mean" if _is_mean(entry) else "median" for entry in entries}
    return " or ".join(sorted(names, reverse=True)) or "median"


def scorecard_table(entries: Sequence[Entry]) -> tuple[list[str], list[list[str]]]:
    """Give the headers and the lines. Among medians, each mean says that it is one."""
    headers, lines = list(HEADERS), [cells(entry) for entry in entries]
    column = headers.index("Our median")
    headers[column] = f"Our {centre_name(entries)}"
    if not all(map(_is_mean, entries)):
        for entry, line in zip(entries, lines, strict=True):
            if _is_mean(entry) and entry.median is not None:
                line[column] += " (mean)"
    return headers, lines


def claim_cells(finding: Finding) -> list[str]:
    """Format a tested claim under ``CLAIM_HEADERS``."""
    spec = "+.4f" if abs(finding.difference or 1) < 0.01 else "+.3f"
    mean = "-" if finding.difference is None else f"{finding.difference:{spec}}"
    span = "-" if finding.low is None else f"{finding.low:{spec}} to {finding.high:{spec}}"
    verdict = f"{finding.verdict} {finding.remark}".strip()
    if finding.verdict == UNDECIDED:
        verdict += f": at most {finding.high:{spec}}"
    seeds = "-" if finding.in_favour is None else f"{finding.in_favour:.0%} of {finding.seeds}"
    return [finding.claim, finding.where, mean, span, seeds, verdict]


def replay_cells(line: Replayed) -> list[str]:
    """Format a replayed figure under ``REPLAY_HEADERS``, to as many decimals as the authors'."""
    theirs = str(line.theirs)
    ours = NOT_RUN if line.ours is None else f"{line.ours:.{len(theirs.partition('.')[2])}f}"
    return [line.run, line.metric, theirs, ours]


def remarks(entries: Sequence[Entry]) -> list[str]:
    """Say what a reader must know to weigh the tally, if it has any verdicts."""
    if not (expected := misses_by_chance(entries)):
        return []
    return [
        "A match means that the number could be one more run of ours. It seldom tells QRFF from "
        "QAFF: --claims tests that.",
        f"Chance alone would give about {expected:.1f} misses. A row's metrics come from the same "
        "runs, so misses come in clusters.",
    ]


def tally(entries: Sequence[Entry]) -> str:
    """Count the verdicts, in a sentence."""
    counts = Counter(entry.verdict for entry in entries)
    parts = [f"{n} {verdict}" for verdict, n in counts.most_common()]
    return f"Of {len(entries)} numbers: {', '.join(parts)}."


def misses_by_chance(entries: Sequence[Entry]) -> float:
    """Give the misses to expect if each judged number came from our own protocol.

    Rounding widens the intervals, so this is an upper bound.
    """
    return sum(
        miss_rate(entry.seeds, PROTOCOLS[entry.table].trials)
        for entry in entries
        if entry.verdict in (REPRODUCED, NOT_REPRODUCED)
    )


def _is_mean(entry: Entry) -> bool:
    return entry.table in PROTOCOLS and PROTOCOLS[entry.table].trials > 1
