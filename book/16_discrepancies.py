# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (ch-discrepancies)=
# (sec-causes)=
# # Numbers that did not reproduce
#
# A *miss* is a published number that lies outside our interval in
# {ref}`the scorecard <ch-scorecard>`. The table gives the best cause that we found for each miss.
# Most could come from a setting that the paper does not state. None points to a fault in the method's
# mathematics.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that lists the causes"}
from qdemde_lib.notebook import table

METRICS = ["KL", "MAE", "Spearman"]
# The table, its missed metrics by row, their name, the section, cause, evidence and standing.
CAUSES = [
    (
        "V",
        {"QAFF": METRICS},
        "QAFF",
        "sec-why-table-v",
        "Training on pairs that lie far apart, and a rescaled curve",
        "The authors' earlier recipe then gives nearly their scores and their curve",
        "likely",
    ),
    (
        "VI",
        {"Arc QRFF": ["KL", "MAE"]},
        "Arc QRFF",
        "sec-why-arc",
        "A larger γ in the estimate than in its reference",
        "The MAE gives this γ. With the authors' seed, Spearman then fits, and KL nearly does",
        "likely",
    ),
    (
        "VI",
        {"Arc QAFF": ["KL"]},
        "Arc QAFF",
        "sec-why-arc",
        "None found",
        "The miss is narrow, and may be chance",
        "unknown",
    ),
    (
        "X",
        {"Arc QRFF": ["KL", "MAE"]},
        "Arc QRFF",
        "sec-why-table-x",
        "The minimum was subtracted",
        "The authors' seed then gives the row",
        "established",
    ),
    (
        "X",
        {"Binomial QRFF": ["MAE"]},
        "Binomial QRFF",
        "sec-why-one-gamma",
        "Another γ, and the minimum subtracted",
        "The row then fits, but we chose the subtraction to make it fit",
        "possible",
    ),
    (
        "X",
        {"Star Eight QRFF": ["KL", "MAE"]},
        "Star Eight QRFF",
        "sec-why-one-gamma",
        "Another γ",
        "The QAFF row gives this γ, and the whole row then fits",
        "likely",
    ),
    (
        "X",
        {
            "Binomial QAFF": METRICS,
            "Potential 1 QAFF": METRICS,
            "Potential 2 QAFF": ["KL", "MAE"],
            "Arc QAFF": ["KL"],
            "Star Eight QAFF": ["KL", "MAE"],
        },
        "QAFF",
        "sec-why-brief",
        "Briefer training than ours, and those two values of γ",
        "Two brief trainings fit all fifteen QAFF numbers, but we chose them by that fit",
        "possible",
    ),
]
table(
    [
        (f"{{ref}}`Table {number}, {name} <{label}>` ({sum(map(len, rows.values()))})", *words)
        for number, rows, name, label, *words in CAUSES
    ],
    ["Misses (how many)", "Cause", "Evidence", "Standing"],
)

# %% [markdown]
# A cause is *established* if the authors' own seed gives the published numbers with it. It is
# *likely* if it also fits numbers that we did not use to choose it, and only *possible* if it fits
# just those that we did use. We found these settings by working backwards from the results, so
# **none of them changes a verdict**.
#
# The experiments run on `n_seeds` seeds. As in the scorecard, Table X's random features get more,
# `n_random_seeds`, and so does Cardio, `n_cardio_seeds`.

# %% tags=["parameters"]
n_seeds = 39
n_random_seeds = 100
n_cardio_seeds = None  # None: as many as the scorecard uses.

# %%
from dataclasses import replace

import numpy as np

from qdemde_lib import QDEMDE, QRFF
from qdemde_lib.notebook import table
from qdemde_lib.paper import one_dimension
from qdemde_lib.paper.causes import wide_pairs
from qdemde_lib.paper.published import published
from qdemde_lib.paper.two_dimensions import TASKS

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that sets up the comparisons"}
# isort: split
from functools import partial

import matplotlib.pyplot as plt
from scipy.optimize import differential_evolution

from qdemde_lib import KDE, QAFF
from qdemde_lib.datasets import MIXTURE_1D
from qdemde_lib.density_matrices import density_matrix, expectation
from qdemde_lib.features.phasors import phase_states
from qdemde_lib.metrics import density_metrics
from qdemde_lib.notebook import claim, plots, quote
from qdemde_lib.paper.causes import table_x
from qdemde_lib.paper.causes.curve import authors_curve
from qdemde_lib.paper.causes.joint import joint_p
from qdemde_lib.paper.causes.nesterov import nesterov_weights
from qdemde_lib.paper.causes.table_x import against_kde, less_minimum
from qdemde_lib.paper.replay import ARC_SEED, authors_weights
from qdemde_lib.paper.scorecard import PROTOCOLS, entries_of
from qdemde_lib.paper.sweep import shared_sweep, sweep
from qdemde_lib.paper.verdicts import NOT_REPRODUCED, interval, student_interval, verdict

plots.use_book_style()


def printed(number, row):
    return np.array([published(number, row, metric).value for metric in METRICS])


def inside(number, row, runs):
    """Say, for each metric, whether the published number lies in the interval of the runs."""
    answers = []
    for metric, values in zip(METRICS, runs.T, strict=True):
        result, (low, _, high) = published(number, row, metric), interval(values)
        answers.append(verdict(result.value, result.rounding, low, high) != NOT_REPRODUCED)
    return answers


def spans(runs):
    return [f"{low:.3f} to {high:.3f}" for low, _, high in map(interval, runs.T)]


# %% tags=["remove-cell"]
def misses(runs):
    return sorted(entry[:3] for entry in entries_of(runs) if entry.verdict == NOT_REPRODUCED)


def listed(numbers):
    return sorted(
        (number, row, metric)
        for number, rows, *_ in CAUSES
        for row, metrics in rows.items()
        for metric in metrics
        if number in numbers
    )


judged = {number: PROTOCOLS[number].runs() for number in ("V", "VI", "X")}
claim(listed(judged) == misses(judged), "the best cause that we found for each miss")

# %% [markdown]
# (sec-why-table-v)=
# (sec-wide-pairs)=
# ## Table V: four trained features
#
# The paper says that it trained on the Gaussian set, whose pairs are nearly all less than 2 apart.
# {ref}`Chapter 7 <ch-one-dimension>` showed that the trained kernel then rises again further out, which
# adds false peaks. An earlier version of the authors' work, with real features, drew its pairs from
# between −5 and 10, and fitted a kernel with $\gamma = 2$ (`diegour1/QuantumAnomalyDetection`, commit
# `28edec3`). We apply that recipe to four complex features. Only the kernel to be fitted has
# $\gamma = 2$: the features keep Table V's $\gamma = 1$. The loss has several minima, so we train
# from each seed and keep the weights with the lowest loss. This choice does not look at the density.

# %%
trained = wide_pairs.train(n_seeds)
weights = min(trained, key=wide_pairs.loss)

rng = np.random.RandomState(0)  # The sample of the authors' notebook.
X = np.concatenate([rng.normal(-1, 1, 650), rng.normal(3, 1, 350)])[:, None]
model = QDEMDE(QRFF(4, 1.0, weights=weights)).fit(X)
lowered = one_dimension.subtract_minimum(model.density(one_dimension.GRID))
area = np.trapezoid(lowered, one_dimension.GRID[:, 0])
print(f"Area after the minimum is subtracted: {area:.2f}")

# %% [markdown]
# Subtracting the minimum removes much of the area, so we also scale the curve back to area 1. The
# authors' repository has a picture of their own estimate with four QAFF, from which a program read the
# dots in {numref}`fig-why-curve`. We infer that it shows the run of Table V.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the authors' curve and ours", "figure": {"caption": "The authors' curve (read from `Images/QDEMDE_Method3.jpg` in `diegour1/QDEMDE`; its legend hides one stretch), and ours from their wide pairs, without shot noise.", "name": "fig-why-curve"}, "image": {"alt": "The dots of the authors' curve lie on our rescaled curve, and both follow the two peaks of the true density. Before rescaling, our curve is little more than half as high."}}
x, truth = one_dimension.GRID[:, 0], MIXTURE_1D.pdf(one_dimension.GRID)
read_x, read_density = authors_curve()
ax = plots.panels(height=3)
ax.fill_between(x, truth, color="0.85", label="true density")
ax.plot(x, lowered, "--", color=plots.COLOURS["QAFF"], label="ours, minimum subtracted")
ax.plot(x, lowered / area, color=plots.COLOURS["QAFF"], label="ours, also rescaled")
ax.plot(read_x, read_density, "k.", ms=3, label="the authors' curve")
ax.set(xlabel="$x$", ylabel="density")
ax.legend()
plt.show()


# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that scores the curves"}
def against_truth(curve):
    return np.array(list(density_metrics(truth, curve).values()))


def with_shots(weights, seed):
    return one_dimension.estimate(QRFF(4, 1.0, weights=weights), seed)


noisy = [wide_pairs.unit_area(with_shots(weights, seed)) for seed in range(n_seeds)]
curve_scores = {
    "**Published**": printed("V", "QAFF"),
    "The authors' curve": against_truth(np.interp(x, read_x, read_density)),
    "Ours, minimum subtracted": against_truth(lowered),
    "Ours, also rescaled": against_truth(lowered / area),
    "The same with shots (median)": np.median([against_truth(curve) for curve in noisy], axis=0),
}
table([(name, *values) for name, values in curve_scores.items()], ["Curve", *METRICS])

# %% tags=["remove-cell"]
target, _, unscaled, rescaled, shot = curve_scores.values()
curve_gap = np.abs(np.interp(read_x, x, lowered / area) - read_density).mean()
models = [QDEMDE(QRFF(4, 1.0, weights=each)).fit(X) for each in trained]
curves = [wide_pairs.unit_area(each.density(one_dimension.GRID)) for each in models]
near = [against_truth(curve)[0] < 1.5 * target[0] for curve in curves]
quote(".3f", why_curve_gap=curve_gap)
quote(".0%", why_good_starts=np.mean(near))
claim(area < 0.7, "removes much of the area")
claim(
    np.all(np.abs(rescaled - target) < [0.01, 0.002, 0.02]), "its scores are close to the published"
)
claim(
    shot[0] > 1.5 * target[0] and shot[1] > 1.5 * target[1], "With shots our KL and MAE stay above"
)
wide_kl = [one_dimension.score(with_shots(each, seed))["KL"] for seed, each in enumerate(trained)]
random_kl = PROTOCOLS["V"].runs(n_seeds)["QRFF", "KL"]
quote(".2f", why_recipe_kl=np.median(wide_kl), why_random_kl=np.median(random_kl))
claim(student_interval(random_kl - wide_kl)[0] > 0, "So on wide pairs training helps")

# %% [markdown]
# Our rescaled curve differs from theirs by {glue:text}`why_curve_gap` on average, and its scores are
# close to the published ones. Of our starts, {glue:text}`why_good_starts` end about as well. This is not a
# proof: any two good estimates look alike, and the paper mentions no rescaling. With shots our KL and MAE
# stay above the published ones.
#
# Over all the starts, with shots and with no choosing, the median KL is {glue:text}`why_recipe_kl`, against
# {glue:text}`why_random_kl` for random features. So on wide pairs training helps, as the paper concludes.
#
# :::{fold-start} Why the published MAE needs a rescaled curve
# :name: fold-why-rescaled
# :::
#
# Could *any* four weights give that MAE with the subtraction alone? We set the QAFF loss aside, and
# search for the weights with the lowest MAE against the true density, with no shot noise. The smallest
# weight can be fixed at zero, since a common phase changes nothing. SciPy's `differential_evolution`, a
# global search, looks for the other three between 0 and 4. A search may miss the best weights, so a
# failure is not a proof.


# %%
def lowest_mae(finish):
    def mae(free_weights):
        train, test = (phase_states(points * [0, *free_weights]) for points in (X, x[:, None]))
        density = expectation(test, density_matrix(train)) / np.sqrt(np.pi)
        return np.abs(truth - finish(density)).mean()

    return differential_evolution(mae, [(0, 4)] * 3, seed=0, tol=1e-3).fun


lowest = [lowest_mae(one_dimension.subtract_minimum), lowest_mae(wide_pairs.unit_area)]
print("Lowest MAE: {:.3f} with the minimum subtracted, {:.3f} if also rescaled".format(*lowest))

# %% tags=["remove-cell"]
claim(lowest[0] > 2 * target[1] > 2 * lowest[1] / 1.3, "no weights within a factor of two")

# %% [markdown]
# Without rescaling, the search finds no weights within a factor of two of the published MAE.
#
# :::{fold-end}
# :::
#
# (sec-why-arc)=
# ## Table VI: Arc
#
# On these sets the MAE is mostly the floor, $\gamma/(\pi d)$, by {eq}`eq-mae-floor`. So a published MAE
# tells us the kernel parameter that produced it: $\gamma \approx \pi d \cdot \mathrm{MAE}$.

# %%
for row in ("Arc QRFF", "Arc QAFF"):
    print(f"{row}: γ = {np.pi * 32 * published('VI', row, 'MAE').value:.1f}")

# %% [markdown]
# The two rows imply different values, although the paper says that they share one. So we score an
# estimate with $\gamma = 16$ against a KDE with $\gamma = 2$. The authors' Arc notebook draws its weights
# from the seed 15. We take those weights, so that only the training sample varies.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that reruns Arc with two values of γ"}
arc = TASKS["Arc"]


def two_gammas(seed):
    X, narrow = arc.sample(seed), replace(arc, gamma=16)
    estimate = narrow.estimate(X, authors_weights(ARC_SEED, 32, 2))
    return {task.gamma: against_kde(task.kde(X), estimate) for task in (arc, narrow)}


arcs = sweep(two_gammas, n_seeds)
lines = [(f"Against a KDE with γ = {gamma}", *spans(runs)) for gamma, runs in arcs.items()]
table([("**Published**", *printed("VI", "Arc QRFF")), *lines], ["Arc QRFF, γ = 16", *METRICS])

# %% tags=["remove-cell"]
kl_gaps = {g: np.abs(runs[:, 0] - printed("VI", "Arc QRFF")[0]).min() for g, runs in arcs.items()}
quote(".3f", why_arc_kl_gap=kl_gaps[2])
claim(inside("VI", "Arc QRFF", arcs[2]) == [False, True, True], "our range holds the published MAE")
claim(kl_gaps[16] > 20 * kl_gaps[2], "the KL is far off")
low, _, high = interval(judged["VI"]["Arc QAFF", "KL"])
quote(".1%", why_arc_gap=1 - printed("VI", "Arc QAFF")[0] / low)

# %% [markdown]
# Against $\gamma = 2$, our range holds the published MAE and Spearman correlation, and misses the KL by only
# {glue:text}`why_arc_kl_gap`. With $\gamma = 16$ on both sides, the KL is far off. If this is what happened,
# QAFF's large lead on Arc comes mostly from $\gamma$, and not from training.
#
# For QAFF, the published KL is {glue:text}`why_arc_gap` below our interval, and we found no cause. A 95%
# interval will give a few such misses by chance. On Cardio there is no miss, but on our first 100 seeds
# there was one, and it went away with more seeds.
#
# :::{fold-start} A miss that was chance: the AUC of four QRFF in Table VII
# :name: fold-why-cardio
# :::

# %% tags=["needs-cardio", "hide-input"] mystnb={"code_prompt_show": "Show the code that draws the means of ten trials", "figure": {"caption": "Means of ten trials, drawn from our seeds. The published mean (dashed) is in the lower tail.", "name": "fig-why-cardio"}, "image": {"alt": "A bell-shaped histogram of mean AUC, with the published value in its left tail."}}
table_vii = PROTOCOLS["VII"].runs(n_cardio_seeds)
aucs = table_vii["QRFF", "AUC"]
means_of_ten = np.random.default_rng(0).choice(aucs, (20_000, 10)).mean(axis=1)
printed_auc = published("VII", "QRFF", "AUC").value
ax = plots.panels(height=2.3)
ax.hist(means_of_ten, bins=60, density=True, color=plots.COLOURS["QRFF"])
ax.axvline(printed_auc, ls="--", color="black")
ax.set(xlabel="mean AUC of ten trials", ylabel="density")
plt.show()

# %% tags=["needs-cardio", "remove-cell"]
on_cardio = {"VII": table_vii, "VIII": PROTOCOLS["VIII"].runs(n_cardio_seeds)}
claim(listed(on_cardio) == misses(on_cardio) == [], "On Cardio there is no miss")
first_low, low = (interval(each, trials=10)[0] for each in (aucs[:100], aucs))
quote(".3f", why_auc_published=printed_auc, why_auc_first_low=first_low, why_auc_low=low)
quote(".0%", why_auc_tail=np.mean(means_of_ten <= printed_auc))
claim(low < printed_auc < first_low, "on our first 100 seeds there was one")
claim(aucs[:100].mean() > aucs.mean(), "Those seeds were a little lucky")

# %% [markdown]
# The published mean of ten trials is {glue:text}`why_auc_published`, and a mean that low comes up
# {glue:text}`why_auc_tail` of the time. The interval from our first 100 seeds starts at
# {glue:text}`why_auc_first_low`. Those seeds were a little lucky: with all of them it starts at
# {glue:text}`why_auc_low`. {ref}`Chapter 15 <ch-scorecard>` says why we raised the number of seeds.
#
# :::{fold-end}
# :::
#
# (sec-why-table-x)=
# ## Table X: features trained on a circuit
#
# ### Arc, from the authors' seed
#
# The published MAE of Arc QRFF is under half of the floor, so something removed the floor. In one dimension
# the authors subtract the minimum. We do that here too, with the 16 weights of their seed.


# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that reruns Arc from the authors' seed"}
def from_their_seed(seed, weight_seed=ARC_SEED):
    X = arc.sample(seed)
    kde, estimate = arc.kde(X), arc.estimate(X, authors_weights(weight_seed, 16, 2))
    return {
        "As it is": against_kde(kde, estimate),
        "Minimum subtracted": against_kde(kde, less_minimum(estimate)),
    }


replayed = sweep(from_their_seed, n_seeds)
lines = [(name, *spans(runs)) for name, runs in replayed.items()]
table([("**Published**", *printed("X", "Arc QRFF")), *lines], ["Arc QRFF, γ = 2", *METRICS])

# %% tags=["remove-cell"]
by_weights = sweep(lambda seed: from_their_seed(0, seed), 100)["Minimum subtracted"]
errors = (by_weights - printed("X", "Arc QRFF")) / replayed["Minimum subtracted"].std(axis=0)
claim(printed("X", "Arc QRFF")[1] < arc.gamma / (np.pi * 16) / 2, "under half of the floor")
claim(
    all(inside("X", "Arc QRFF", replayed["Minimum subtracted"])), "All three published numbers lie"
)
claim(np.linalg.norm(errors, axis=1).argmin() == ARC_SEED, "theirs comes closest")

# %% [markdown]
# All three published numbers lie in the narrow ranges of the last line. Of the seeds 0 to 99, theirs comes
# closest.
#
# (sec-why-one-gamma)=
# ### One γ for each set
#
# The paper prints no $\gamma$ for Table X, and we took those of Table VI. Instead, we now take the
# power of two that each set's QAFF row implies.

# %%
gammas = {}
for name, task in TASKS.items():
    implied = np.pi * 16 * published("X", f"{name} QAFF", "MAE").value
    gammas[name] = 2 ** round(np.log2(implied))
    print(f"{name}: implied γ = {implied:.1f}, so {gammas[name]}. We used {task.gamma}.")

# %% [markdown]
# That uses five of the thirty numbers, and the other 25 can test it. We rerun all ten rows with these
# values, and count how many of a row's three numbers lie inside our intervals. The last column is
# explained below.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that reruns all ten rows"}
OURS, BRIEF = "Adam, rate 0.003, 400 steps (ours)", "Nesterov, rate 0.01, 60 steps"
UNSTABLE = "Nesterov, rate 0.5, 100 steps"
trainings = {
    "None": partial(nesterov_weights, rate=0, n_steps=0),
    "Adam, rate 0.003, 40 steps": partial(table_x.adam_weights, n_pairs=200),
    BRIEF: partial(nesterov_weights, rate=0.01, n_steps=60),
    "Nesterov, rate 0.01, 200 steps": partial(nesterov_weights, rate=0.01, n_steps=200),
    UNSTABLE: partial(nesterov_weights, rate=0.5, n_steps=100),
    OURS: table_x.scorecard_weights,
}
reruns = shared_sweep(table_x.random_rows, n_random_seeds, gammas=gammas)
reruns |= shared_sweep(table_x.trained_rows, n_seeds, gammas=gammas, trainings=trainings)


def n_inside(name, label):
    kind = "QAFF" if label in trainings else "QRFF"
    return int(sum(inside("X", f"{name} {kind}", reruns[name, label])))


columns = {
    "QRFF": "QRFF",
    "QRFF, minimum subtracted": "lowered",
    "QAFF, our training": OURS,
    "QAFF, brief training": BRIEF,
}
counts = {name: [n_inside(name, label) for label in columns.values()] for name in TASKS}
table([(name, *row) for name, row in counts.items()], ["Inside, of 3", *columns])

# %% tags=["remove-cell"]
whole = {name: [count == 3 for count in row[:2]] for name, row in counts.items()}
claim(
    all(
        fits == [name not in ("Binomial", "Arc"), name in ("Binomial", "Arc")]
        for name, fits in whole.items()
    ),
    "Each QRFF row now fits in exactly one",
)
claim(sum(row[2] for row in counts.values()) < 8, "most of the QAFF numbers still miss")

# %% [markdown]
# Each QRFF row now fits in exactly one of its two columns: Binomial and Arc with the minimum subtracted, and
# the other three without. We chose that after the fact, and only for Arc does a seed confirm it. With our
# training, most of the QAFF numbers still miss.
#
# (sec-why-brief)=
# ### How long the features were trained
#
# The paper gives no optimiser or number of steps, and we found no code for this experiment. There are two
# hints. The paper remarks that more iterations might have helped. And the authors' Arc notebook imports
# PennyLane's optimiser with *Nesterov momentum*, a gradient descent that carries on part of its last step.
# PennyLane's tutorial "Variational classifier" runs that optimiser on batches of five, with two settings: 100
# steps at the rate 0.5, and 60 steps at the rate 0.01. The second is the "brief training" above.
#
# The next table compares six trainings. Its last column tests all fifteen QAFF numbers together. We pool
# the published result with our runs, and give each a distance from their mean (the *Mahalanobis distance*,
# which allows for each metric's spread). *Joint p* is the share that lie at least as far out as the published
# one. With 39 runs it cannot be less than $1/40 = 0.025$. A share under 0.05 counts against that training.

# %% tags=["hide-input", "nbval-ignore-output"] mystnb={"code_prompt_show": "Show the code that compares the trainings"}
theirs = [printed("X", f"{name} QAFF") for name in TASKS]
fits = {
    label: (
        sum(n_inside(name, label) for name in TASKS),
        joint_p(np.stack([reruns[name, label] for name in TASKS], axis=1), theirs),
    )
    for label in trainings
}
table([(label, *fit) for label, fit in fits.items()], ["Training", "Inside, of 15", "Joint p"])

# %% tags=["remove-cell"]
untrained, *trained_fits = fits.values()
claim(all(n == 15 and p > 0.05 for n, p in trained_fits[:2]), "Both brief trainings fit")
claim(all(n < 15 and p < 0.05 for n, p in trained_fits[2:]), "the three heavier ones fail")
claim(untrained[0] < 15 and untrained[1] > 0.05, "Untrained weights miss several")
print({label: fit for label, fit in fits.items() if label != UNSTABLE})  # For the tests to compare.

# %% [markdown]
# Both brief trainings fit all fifteen numbers, and the three heavier ones fail. Untrained weights miss several
# numbers, although the joint test does not rule them out. We picked these six from 23 trainings that we tried,
# and kept no numbers aside to test the choice. So brief training is only a possible cause, and the numbers
# cannot name the optimiser. (At the rate 0.5, training amplifies rounding errors, so that row's count
# differs from one processor to another.)
#
# ## What led nowhere
#
# We also tried other readings of the paper's text for Table V, such as an early stop, another start, another
# $\gamma$, and pairs of data points. None comes near its row.
#
# :::{fold-start} Other readings of Table V, and their scores
# :name: fold-why-nowhere
# :::
#
# Each line changes one thing in the paper's description, and gives medians over nine seeds. For speed,
# the first eight train by L-BFGS. The paper trains with $\gamma = 0.5$ and predicts with $\gamma = 1$, but on
# the Gaussian set $\gamma$ cancels out of the training, so that is the line "As described".

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that tries the other readings"}
changes = {
    "Stopped after 3 steps": {"max_iter": 3},
    "Uniform start": {"init": "uniform"},
    "Pairs of data points": {"kernel_set": "data"},
    "γ = 0.5 in the predictions too": {"gamma": 0.5},
    "γ = 0.5 and pairs of data points": {"gamma": 0.5, "kernel_set": "data"},
}
n_few = min(n_seeds, 9)
narrow_weights = wide_pairs.train(n_few, 1.0, wide_pairs.narrow_differences)


def other_readings(seed):
    raw = one_dimension.estimate(QAFF(4, 1.0, seed), seed)
    curves = {
        "As described": one_dimension.subtract_minimum(raw),
        "The zero raised to 100 counts": one_dimension.subtract_minimum(raw, counts=100),
        "Rescaled to area 1": wide_pairs.unit_area(raw),
    }
    for name, change in changes.items():
        features = QAFF(4, 1.0, seed).set_params(**change)
        raw = one_dimension.estimate(features, seed)
        curves[name] = one_dimension.subtract_minimum(raw, features.gamma)
    raw = with_shots(narrow_weights[seed], seed)
    curves["The earlier recipe, on Gaussian pairs with γ = 1"] = wide_pairs.unit_area(raw)
    sample = MIXTURE_1D.sample(1000, seed)
    curves["The exact KDE, with no features"] = KDE(1.0).fit(sample).density(one_dimension.GRID)
    return {name: against_truth(curve) for name, curve in curves.items()}


medians = {name: np.median(runs, axis=0) for name, runs in sweep(other_readings, n_few).items()}
lines = [("**Published**", *printed("V", "QAFF")), *((name, *row) for name, row in medians.items())]
table(lines, ["Reading", *METRICS])

# %% tags=["remove-cell"]
*four_features, exact = medians.values()
claim(min(row[0] for row in four_features) > 3 * target[0], "No reading with four features")
claim(exact[1] > 2 * target[1], "under half that of the exact KDE")

# %% [markdown]
# No reading with four features comes within a factor of three of the published KL. The published MAE is
# even under half that of the exact KDE, which the method is meant to approximate. The line with the earlier
# recipe shows that its wide pairs are what matters, and not its optimiser.
#
# :::{fold-end}
# :::
