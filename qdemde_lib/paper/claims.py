"""The paper's conclusions, in our words, each tested on the scorecard's runs.

A claim becomes one difference for each seed, which is positive if that seed bears the claim out.
The two sides of a difference share their seed, and so their training points.
"""

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from .._support.arrays import FloatArray
from . import two_dimensions
from .comparison import Table, advantage
from .scorecard import PROTOCOLS, Runs
from .verdicts import EMULATED, FEWEST_SEEDS, NOT_RUN, TOO_FEW_SEEDS, student_interval

SUPPORTED = "supported"
CONTRADICTED = "contradicted"
UNDECIDED = "undecided"

SETS, KINDS = tuple(two_dimensions.TASKS), ("QRFF", "QAFF")
HARDEST = ("Arc", "Star Eight")
RANDOM_WINS = ("Binomial", "Potential 1", "Arc", "Star Eight")


class Claim(NamedTuple):
    """A conclusion and its place in the paper. ``differences`` takes its protocols' runs."""

    text: str
    where: str
    measure: str
    protocols: tuple[str, ...]
    differences: Callable[..., FloatArray]
    remark: str = ""  # What a verdict on this claim depends on.


class _Line(NamedTuple):
    claim: str
    where: str
    difference: float | None
    low: float | None
    high: float | None
    seeds: int
    verdict: str


class Finding(_Line):
    """A claim's mean difference, with its 95% confidence interval if there are enough seeds.

    Two attributes are not items of the tuple. ``in_favour`` is the share of the seeds that bear
    the claim out, where a tie counts as half. ``remark`` completes the verdict.
    """

    in_favour: float | None = None
    remark: str = ""


def training_gain(runs: Table, metric: str, name: str = "") -> FloatArray:
    """Give how much better QAFF is than QRFF on each seed that both have, on the set ``name``."""
    random, trained = (runs[f"{name} {kind}".strip(), metric] for kind in KINDS)
    return advantage(trained, random, metric)


def _on_most_sets(runs: Table, metric: str) -> FloatArray:
    """The median of five gains is positive exactly when at least three of them are."""
    return np.median([training_gain(runs, metric, name) for name in SETS], axis=0)


def _kl(runs: Table, names: Iterable[str] = SETS, kinds: Iterable[str] = KINDS) -> FloatArray:
    return np.mean([runs[f"{name} {kind}", "KL"] for name in names for kind in kinds], axis=0)


def _over_flat(runs: Table) -> FloatArray:
    return np.mean([two_dimensions.flat(f"{name} QRFF")["KL"] for name in SETS]) - _kl(runs)


def _hardest(runs: Table) -> FloatArray:
    hard = np.min([_kl(runs, [name]) for name in HARDEST], axis=0)
    return hard - np.max([_kl(runs, [name]) for name in SETS if name not in HARDEST], axis=0)


def _on_cardio(*sizes: Table, metric: str) -> FloatArray:
    return np.mean([training_gain(runs, metric) for runs in sizes], axis=0)


def _steadier(*sizes: Table) -> FloatArray:
    random, trained = (np.array([runs[kind, "F1"] for runs in sizes]) for kind in KINDS)
    spreads = [abs(f1 - np.median(f1, axis=1, keepdims=True)) for f1 in (random, trained)]
    return np.mean(spreads[0] - spreads[1], axis=0)


def _random_wins(runs: Table, name: str) -> FloatArray:
    return -training_gain(runs, "KL", name)


CLAIMS = (
    Claim(
        "In 1-D, trained features give a better density than random ones",
        "Section V A 2",
        "KL of QRFF minus KL of QAFF",
        ("V",),
        partial(training_gain, metric="KL"),
        "for the training as the paper describes it",
    ),
    Claim(
        "In 2-D, 32 features give a useful estimate",
        "Section V B 2",
        "KL of a flat density minus ours, averaged over the five sets and both maps",
        ("VI",),
        _over_flat,
    ),
    Claim(
        "In 2-D, more features give a better estimate",
        "Section V B 2",
        "KL with 16 QRFF minus KL with 32, averaged over the five sets",
        ("X", "VI"),
        lambda few, many: _kl(few, kinds=["QRFF"]) - _kl(many, kinds=["QRFF"]),
    ),
    *(
        Claim(
            f"In 2-D, training helps on most sets: {metric}",
            "Section V B 2",
            f"QAFF's gain in {metric} over QRFF: the median over the five sets",
            ("VI",),
            partial(_on_most_sets, metric=metric),
        )
        for metric in ("KL", "MAE", "Spearman")
    ),
    Claim(
        "Arc and Star Eight are the hardest sets",
        "Section V B 2",
        "The lower KL of those two minus the highest of the other three, with both maps averaged",
        ("VI",),
        _hardest,
    ),
    *(
        Claim(
            f"On Cardio, trained features detect better: {metric}",
            "Section VI B",
            f"{metric} of QAFF minus that of QRFF, averaged over 4 and 8 features",
            ("VII", "VIII"),
            partial(_on_cardio, metric=metric),
        )
        for metric in ("F1", "Accuracy", "AUC")
    ),
    Claim(
        "On Cardio, trained features vary less from trial to trial",
        "Section VI B",
        "Distance of F1 from its median: QRFF's minus QAFF's, averaged over 4 and 8 features",
        ("VII", "VIII"),
        _steadier,
    ),
    Claim(
        "On the device, trained features detect better",
        "Section VI B",
        "AUC of QAFF minus AUC of QRFF, under Oslo's noise model",
        ("IX",),
        partial(training_gain, metric="AUC"),
    ),
    *(
        Claim(
            f"After variational training, random features still win: {name}",
            "Appendix D 2",
            f"KL of QAFF minus KL of QRFF on {name}",
            ("X",),
            partial(_random_wins, name=name),
            "with our settings",
        )
        for name in RANDOM_WINS
    ),
)


def findings(runs: Runs) -> list[Finding]:
    """Test the paper's conclusions, each as a paired difference. See :ref:`ch-scorecard`.

    Parameters
    ----------
    runs : dict
        What :func:`~qdemde_lib.paper.scorecard.rerun` gave. A claim that needs others is left out.

    Returns
    -------
    list of named tuples
        Each has the ``claim``, ``where`` the paper makes it, the mean ``difference`` (positive
        supports the claim), its 95% confidence interval ``low`` to ``high``, the number of
        ``seeds``, and the ``verdict``. If that is "undecided", ``high`` is the largest effect that
        the runs allow. The attribute ``in_favour`` is the share of seeds that bear the claim out,
        and ``remark`` says what the verdict depends on.
    """
    return [_test(claim, runs) for claim in CLAIMS if set(claim.protocols) <= set(runs)]


def _test(claim: Claim, runs: Runs) -> Finding:
    tables = [runs[name] for name in claim.protocols]
    if None in tables:
        return Finding(claim.text, claim.where, None, None, None, 0, NOT_RUN)
    differences = claim.differences(*tables)
    finding = _judge(claim, differences)
    finding.in_favour = float(np.mean(np.sign(differences.round(12)) + 1) / 2)
    if finding.verdict != TOO_FEW_SEEDS:
        finding.remark = claim.remark
    return finding


def _judge(claim: Claim, differences: FloatArray) -> Finding:
    if (n := len(differences)) < FEWEST_SEEDS:
        mean = float(differences.mean())
        return Finding(claim.text, claim.where, mean, None, None, n, TOO_FEW_SEEDS)
    low, mean, high = student_interval(differences)
    verdict = SUPPORTED if low > 0 else CONTRADICTED if high < 0 else UNDECIDED
    if any(PROTOCOLS[name].emulated for name in claim.protocols):
        verdict = EMULATED
    return Finding(claim.text, claim.where, mean, low, high, n, verdict)
