"""Each published result beside ours."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from .._support.arrays import FloatArray
from .._support.checks import check_choice
from ..datasets import DataUnavailableError
from ..datasets.labelled import locate
from . import cardio, one_dimension, oslo, two_dimensions, variational
from .published import Published, published, published_results
from .sweep import Experiment, shared_sweep
from .verdicts import EMULATED, FEWEST_SEEDS, NOT_RUN, REPRODUCED, TOO_FEW_SEEDS, interval, verdict

# For each protocol by name, the value of each (row, metric) on each seed. None if it was not run.
Runs: TypeAlias = Mapping[str, dict[Any, FloatArray] | None]

RIVALS = {"QRFF": "QAFF", "QAFF": "QRFF"}
CARDIO_SEEDS = 500  # The gain of training is too small for 100 seeds to decide its sign.


@dataclass(frozen=True)
class Protocol:
    """How to rerun some rows of a table."""

    table: str
    experiment: Experiment
    settings: dict[str, Any] = field(default_factory=dict)
    n_seeds: int = 100
    trials: int = 1  # How many runs the paper averaged.
    data: str | None = None
    emulated: bool = False  # The paper ran these rows on a device, and we use a noise model.
    rows: tuple[str, ...] | None = None  # Only where two protocols share a table.
    flat: Callable[[str], Mapping[str, float]] | None = None  # A flat density's scores in a row.
    n_trained_seeds: int | None = None  # Only where the QAFF rows get fewer than n_seeds.

    def published(self) -> list[Published]:
        """Give the printed results that this protocol reruns."""
        return [
            result
            for result in published_results()
            if result.table == self.table and (self.rows is None or result.row in self.rows)
        ]

    def runs(self, n_seeds: int | None = None, n_jobs: int = -1) -> dict[Any, FloatArray]:
        """Give the value of each (row, metric) on each seed."""
        if self.data:
            locate(self.data)  # Download once, and not in every worker.
        parts: list[tuple[int, dict[str, Any]]] = [(self.n_seeds, {})]
        if self.n_trained_seeds:
            parts = [(self.n_seeds, {"only": "QRFF"}), (self.n_trained_seeds, {"only": "QAFF"})]
        runs: dict[Any, FloatArray] = {}
        for usual, settings in parts:
            count = usual if n_seeds is None else n_seeds
            runs |= shared_sweep(self.experiment, count, n_jobs=n_jobs, **self.settings, **settings)
        return runs


def _on_cardio(table: str, **settings: Any) -> Protocol:
    return Protocol(
        table, cardio.run, settings, CARDIO_SEEDS, trials=10, data="cardio", flat=cardio.flat
    )


PROTOCOLS = {
    "V": Protocol("V", one_dimension.run, rows=("QRFF", "QAFF"), flat=one_dimension.flat),
    "V-oslo": Protocol(
        "V", oslo.run, {"kind": "density"}, FEWEST_SEEDS, emulated=True, rows=(oslo.DENSITY_ROW,)
    ),
    "VI": Protocol("VI", two_dimensions.run, flat=two_dimensions.flat),
    "VII": _on_cardio("VII", n_components=4),
    "VIII": _on_cardio("VIII", n_components=8),
    "IX": Protocol("IX", oslo.run, {"kind": "anomaly"}, FEWEST_SEEDS, data="cardio", emulated=True),
    "X": Protocol("X", variational.run, flat=variational.flat, n_trained_seeds=FEWEST_SEEDS),
}
TABLES = tuple(dict.fromkeys(protocol.table for protocol in PROTOCOLS.values()))


class _Line(NamedTuple):
    table: str
    row: str
    metric: str
    published: float
    median: float | None
    low: float | None
    high: float | None
    seeds: int
    verdict: str


class Entry(_Line):
    """One line of the scorecard, as a named tuple. See :ref:`ch-scorecard`.

    Parameters
    ----------
    table, row, metric, published
        The printed result.
    median, low, high
        Our :func:`~qdemde_lib.paper.verdicts.interval`, or None if it was not run.
    seeds, verdict
        The number of runs, and what the rule makes of them.

    Attributes
    ----------
    weak : str or None
        Why a match shows little. It is an attribute only: the tuple has the nine items above.
    """

    weak: str | None = None


class NotRunWarning(UserWarning):
    """Some results have the verdict "not run", because their data is missing."""


def scorecard(
    tables: str | Iterable[str] = TABLES, n_seeds: int | None = None, n_jobs: int = -1
) -> list[Entry]:
    """Rerun the paper's tables, and judge each number by the rule of :ref:`ch-scorecard`.

    Parameters
    ----------
    tables : str or list of str
        Any of ``"V"`` to ``"X"``. The default is all six.
    n_seeds : int, optional
        The default is the number that the rule asks for.
    n_jobs : int
        The number of processes; -1 uses every core.

    Returns
    -------
    list of Entry
        One for each published number.
    """
    return entries_of(rerun(tables, n_seeds, n_jobs))


def protocol_entries(name: str, n_seeds: int | None = None, n_jobs: int = -1) -> list[Entry]:
    """Rerun the rows of one of the ``PROTOCOLS``."""
    return entries_of({name: _runs_or_none(PROTOCOLS[name], n_seeds, n_jobs)})


def rerun(
    tables: str | Iterable[str] = TABLES, n_seeds: int | None = None, n_jobs: int = -1
) -> Runs:
    """Give every run behind the scorecard, with no verdicts. See :ref:`ch-scorecard`.

    Parameters
    ----------
    tables, n_seeds, n_jobs
        As for :func:`scorecard`.

    Returns
    -------
    dict
        For each protocol by name, a dict from (row, metric) to the values on each seed, or None if
        its data is missing. A protocol is named after its table; Table V also has ``"V-oslo"``.
    """
    chosen = [tables] if isinstance(tables, str) else list(tables)
    for table in chosen:
        check_choice("table", table, TABLES)
    return {
        name: _runs_or_none(protocol, n_seeds, n_jobs)
        for name, protocol in PROTOCOLS.items()
        if protocol.table in chosen
    }


def entries_of(runs: Runs) -> list[Entry]:
    """Judge each published result by the runs that :func:`rerun` gave."""
    entries = []
    for name, protocol in PROTOCOLS.items():
        for result in protocol.published() if name in runs else []:
            if (values := runs[name]) is None:
                entries.append(Entry(*result[:4], None, None, None, 0, NOT_RUN))
                continue
            entry = judge(result, values[result[1:3]], protocol.trials, protocol.emulated)
            if entry.verdict == REPRODUCED and protocol.flat:
                entry.weak = weakness(entry, protocol.flat(result.row)[result.metric])
            entries.append(entry)
    return entries


def judge(result: Published, runs: FloatArray, trials: int = 1, emulated: bool = False) -> Entry:
    """Apply the rule to one published result."""
    low, median, high = interval(runs, trials)
    if emulated:
        outcome = EMULATED
    elif len(runs) < FEWEST_SEEDS:
        outcome = TOO_FEW_SEEDS
    else:
        outcome = verdict(result.value, result.rounding, low, high)
    return Entry(*result[:4], median, low, high, len(runs), outcome)


def weakness(entry: Entry, flat_score: float) -> str | None:
    """Say what else the rule would have called reproduced in this place, if anything.

    We try the paper's number for the other feature map, and the score of a flat density.
    """
    assert entry.low is not None and entry.high is not None
    kind = entry.row.split()[-1]
    rival = published(entry.table, entry.row.replace(kind, RIVALS[kind]), entry.metric)
    others = {f"the paper's {RIVALS[kind]} number": rival.value, "a flat density": flat_score}
    inside = [
        name
        for name, value in others.items()
        if verdict(value, rival.rounding, entry.low, entry.high) == REPRODUCED
    ]
    return f"also fits {' and '.join(inside)}" if inside else None


def _runs_or_none(
    protocol: Protocol, n_seeds: int | None, n_jobs: int
) -> dict[Any, FloatArray] | None:
    try:
        return protocol.runs(n_seeds, n_jobs)
    except DataUnavailableError as error:
        warnings.warn(f"Table {protocol.table} was not run. {error}", NotRunWarning, stacklevel=3)
        return None
