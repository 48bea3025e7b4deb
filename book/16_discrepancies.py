# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (ch-discrepancies)=
# # Numbers that did not reproduce
#
# We found a possible cause for most of the misses in Tables V to VII. Table V estimates a density
# in one dimension, and we missed its row for trained features. Training on pairs of points that lie
# far apart, as the authors did in earlier work, closes much of that gap, though not all. In Table
# VI, Arc with random features fits a run that used two different values of the kernel parameter
# $\gamma$; the narrow miss with trained features stays unexplained. The one miss on Cardio looks
# like chance. Table X is examined beside its experiment, in {ref}`sec-why-table-x`.
#
# For each miss, we change one thing at a time and look for the published value. A setting found in this
# way is a possible explanation. It is not a reproduction, and it is not evidence of what the authors
# did: we cannot see the runs behind their tables. Each variant runs on `n_seeds` seeds, and Cardio on
# `n_cardio_seeds`.

# %% tags=["parameters"]
n_seeds = 39
n_cardio_seeds = 1000

# %% tags=["hide-input"]
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import differential_evolution

from qdemde_lib import KDE, QAFF, QDEMDE, QRFF
from qdemde_lib.datasets import MIXTURE_1D
from qdemde_lib.density_matrices import density_matrix, expectation
from qdemde_lib.features.phasors import phase_states
from qdemde_lib.features.quantum import kernel_loss
from qdemde_lib.metrics import density_metrics
from qdemde_lib.notebook import claim, plots, quote, table
from qdemde_lib.paper import cardio, one_dimension, two_dimensions
from qdemde_lib.paper.adam import adam_weights, train_together
from qdemde_lib.paper.published import published
from qdemde_lib.paper.scorecard import PROTOCOLS
from qdemde_lib.paper.sweep import sweep
from qdemde_lib.paper.verdicts import interval

plots.use_book_style()
METRICS = ["KL", "MAE", "Spearman"]


def printed(table_name, row):
    return [published(table_name, row, metric).value for metric in METRICS]


def span(runs):
    low, _, high = interval(runs)
    return f"{low:.3f} to {high:.3f}"


# %% [markdown]
# (sec-why-table-v)=
# ## Table V: the QAFF row
#
# This row estimates a 1-D density with four trained features. {ref}`ch-one-dimension` showed why
# ours is poor: the trained kernel falls with distance and then rises again, which adds false peaks.
# Perhaps the authors trained differently, or treated the curve differently afterwards. We try each
# reading that the text or their code suggests, and report medians over the seeds.
#
# The paper trains with $\gamma = 0.5$ and predicts with $\gamma = 1$. On the Gaussian set, $\gamma$
# cancels out of the training ({ref}`ch-quantum-features`), so this gives the same weights as
# $\gamma = 1$ for both, which is our row "As described". The three rows after it are not in the dictionary `variants` of the next cell. The first replaces our optimiser, L-BFGS, by the authors' Adam: two passes over 60,000
# pairs in batches of five, or 24,000 steps. The other two change the curve after its minimum is
# subtracted. That leaves a zero, which we normally replace by the density of one count; we try 100
# counts, and we try scaling the curve to area 1.
#
# The next rows are those of `variants`. They change the length of the training, its starting weights, its
# pairs, $\gamma$ or $d$. The last row is the exact KDE.

# %%
truth = MIXTURE_1D.pdf(one_dimension.GRID)
variants = {
    "As described": {},
    "Stopped after 3 steps": {"max_iter": 3},
    "Uniform start": {"init": "uniform"},
    "Data as the kernel set": {"kernel_set": "data"},
    "γ = 0.5 in the predictions too": {"gamma": 0.5},
    "γ = 0.5, data as the kernel set": {"gamma": 0.5, "kernel_set": "data"},
    "32 features": {"n_components": 32},
}


# %% tags=["hide-input"]
def rescaled(curve):
    return curve * truth.sum() / curve.sum()


def table_v_variants(seed):
    curves = {}
    for name, change in variants.items():
        features = QAFF(4, 1.0, seed).set_params(**change)
        raw = one_dimension.estimate(features, seed)
        curves[name] = one_dimension.subtract_minimum(raw, features.gamma)
        if not change:
            with_adam = one_dimension.estimate(QRFF(4, 1.0, weights=by_adam[seed]), seed)
            curves["Adam, 24,000 steps"] = one_dimension.subtract_minimum(with_adam)
            curves["Zero raised to 100 counts"] = one_dimension.subtract_minimum(raw, counts=100)
            curves["Rescaled to unit area"] = rescaled(curves[name])
    curves["Exact KDE, no features"] = (
        KDE(1.0).fit(MIXTURE_1D.sample(1000, seed)).density(one_dimension.GRID)
    )
    return {name: list(density_metrics(truth, curve).values()) for name, curve in curves.items()}


by_adam = adam_weights(n_seeds, 4, 1)
tried = sweep(table_v_variants, n_seeds)
target = printed("V", "QAFF")
table(
    [("**Published**", *target), *((name, *np.median(x, axis=0)) for name, x in tried.items())],
    ["Variant", *METRICS],
)

# %% tags=["remove-cell"]
four_features = [
    x for name, x in tried.items() if name not in ("32 features", "Exact KDE, no features")
]
quote(".2f", why_best_kl=min(x[:, 0].min() for x in four_features))
quote(".3f", why_best_mae=min(x[:, 1].min() for x in tried.values()))
claim(min(x[:, 1].min() for x in tried.values()) > 1.5 * target[1], "MAE is harder still")
claim(
    min(x[:, 0].min() for x in four_features) > 2 * target[0], "None of these variants comes close"
)
claim(
    np.median(tried["Exact KDE, no features"][:, 1]) > target[1], "lower than that of the exact KDE"
)

# %% [markdown]
# None of these variants comes close with four features: the best KL in any single run is
# {glue:text}`why_best_kl`. The best medians come from $\gamma = 0.5$ with data as the kernel set.
# In KL and MAE that is about as good as the recipe of the next section, but it departs from the
# paper's text in two ways, and its Spearman correlation is much lower. The authors' optimiser ends
# where ours does, and our treatment of the zero matters little. The published MAE is harder still.
# It is lower than that of the exact KDE, which the method is meant to approximate. The best that we
# saw in any run behind this table is {glue:text}`why_best_mae`.
#
# (sec-wide-pairs)=
# ### Pairs that lie further apart
#
# The paper says that it trained on the Gaussian set, whose pairs are nearly all less than 2 apart.
# Nothing then stops the kernel from rising again at greater distances. An earlier version of the
# authors' work, with real features, trained in another way (`diegour1/QuantumAnomalyDetection`,
# commit `28edec3`). It drew 2,000 pairs from 100 even steps between −5 and 10, took a target kernel
# with $\gamma = 2$, and ran Adam for 100 passes in batches of 32. We apply this recipe to our four
# complex features, at Adam's usual rate of 0.001. (`train_together` runs Adam for all the seeds at
# once.) Our features have $\gamma = 1$ throughout, as in the paper's predictions. To see which part
# of the recipe matters, we then give the target kernel $\gamma = 1$ as well, and after that we also
# go back to the Gaussian pairs.


# %%
def wide_pairs(rng):
    x, y = rng.choice(np.linspace(-5, 10, 100), size=(2, 2000, 1))
    return x - y


def gaussian_pairs(rng):
    return rng.normal(size=(2000, 1)) / np.sqrt(2)


def by_recipe(draw_pairs, target_gamma):
    rngs = [np.random.RandomState(seed) for seed in range(n_seeds)]
    starts = np.array([rng.normal(size=(4, 1)) for rng in rngs])
    differences = np.array([draw_pairs(rng) for rng in rngs])
    targets = np.exp(-target_gamma * differences[..., 0] ** 2)
    trained = train_together(starts, differences, targets, rngs, n_epochs=100, batch=32)
    raw = [one_dimension.estimate(QRFF(4, 1.0, weights=w), seed) for seed, w in enumerate(trained)]
    return [one_dimension.subtract_minimum(curve) for curve in raw]


# %% tags=["hide-input"]
recipes = {
    "The earlier recipe": by_recipe(wide_pairs, 2),
    "With the target γ = 1": by_recipe(wide_pairs, 1),
    "With γ = 1 and Gaussian pairs": by_recipe(gaussian_pairs, 1),
}
recipes["The recipe, rescaled to unit area"] = [rescaled(x) for x in recipes["The earlier recipe"]]
scored = {
    name: np.array([list(density_metrics(truth, curve).values()) for curve in curves])
    for name, curves in recipes.items()
}
lines = [(name, *np.median(x, axis=0), *x[:, :2].min(axis=0)) for name, x in scored.items()]
table([("**Published**", *target, "", ""), *lines], ["Variant", *METRICS, "Best KL", "Best MAE"])

# %% tags=["remove-cell"]
recipe_kl, same_kl, narrow_kl, _ = (np.median(x[:, 0]) for x in scored.values())
random_kl = np.median(PROTOCOLS["V"].runs(n_seeds)["QRFF", "KL"])
quote(".2f", why_described_kl=np.median(tried["As described"][:, 0]), why_recipe_kl=recipe_kl)
quote(".2f", why_random_kl=random_kl)
best = np.min(list(scored.values()), axis=(0, 1))
claim(max(recipe_kl, same_kl) < narrow_kl / 3, "the wide pairs are what matters")
claim(max(recipe_kl, same_kl) < random_kl, "now beats random features")
low, _, high = interval(scored["The earlier recipe"][:, 2])
quote(".3f", why_spearman_low=low, why_spearman_high=high)
claim(low < target[2] < high, "The published Spearman correlation is within")
claim(target[0] < best[0] < 2 * target[0] and target[1] < best[1] < 2 * target[1], "No run reaches")

# %% [markdown]
# The first three columns are medians. The recipe lowers the KL divergence from
# {glue:text}`why_described_kl` to {glue:text}`why_recipe_kl`. The target kernel makes little
# difference, and with the Gaussian pairs most of the gain is lost, so the wide pairs are what
# matters. (The row "With γ = 1 and Gaussian pairs" does not equal "As described" in the first
# table, because its optimiser and its number of pairs differ.) Pairs of data points helped less in
# that table, perhaps because they are seldom more than 7 apart, while the wide pairs reach 15. With
# the wide pairs, training now beats random features, whose median on these seeds is
# {glue:text}`why_random_kl`, as the paper concludes.
#
# The published Spearman correlation is within the range of the recipe's runs
# ({glue:text}`why_spearman_low` to {glue:text}`why_spearman_high`), a little above their median. No
# run reaches the published KL or MAE. The best runs come within a factor of two of both, but for
# the MAE only if the curve is also rescaled to unit area.
#
# ### The best that four weights can do
#
# Could *any* four weights give the published row? We set the QAFF loss aside, and search for the
# weights that minimise each metric against the true density, with no shot noise. The smallest weight can be
# fixed at zero, since a common phase changes nothing. SciPy's `differential_evolution`, a global
# search, looks for the other three between 0 and 4, which includes waves shorter than the
# density's peaks are wide. A search may miss the best weights, so a failure is not a proof. In the
# code, `np.r_[0, free_weights]` puts the zero in front of the three, and `phase_states` turns each
# row of four phases into a feature state.

# %%
X = MIXTURE_1D.sample(1000, 0)


def curve_for(free_weights):
    train, test = (phase_states(x * np.r_[0, free_weights]) for x in (X, one_dimension.GRID))
    return one_dimension.subtract_minimum(expectation(test, density_matrix(train)) / np.sqrt(np.pi))


def search(loss):
    return differential_evolution(lambda w: loss(curve_for(w)), [(0, 4)] * 3, seed=0, tol=1e-4).x


# %% tags=["hide-input"]
goals = {
    "Lowest KL": (lambda q: np.sum(truth * np.log(truth / rescaled(q))), lambda q: q),
    "Lowest MAE": (lambda q: np.abs(truth - q).mean(), lambda q: q),
    "Lowest MAE, rescaled to unit area": (lambda q: np.abs(truth - rescaled(q)).mean(), rescaled),
}
pairs = np.random.default_rng(0).normal(size=(10_000, 1)) / np.sqrt(2)
trained_loss = kernel_loss(QAFF(4, 1.0, 0).fit(X).weights_, pairs, 1.0)[0]
found, excess = {}, []
for name, (loss, finish) in goals.items():
    weights = search(loss)
    found[name] = list(density_metrics(truth, finish(curve_for(weights))).values())
    excess.append(kernel_loss(np.r_[0, weights][:, None], pairs, 1.0)[0] / trained_loss)
table([(name, *x[:2], f"{x[2]:.2f}") for name, x in found.items()], ["Searched for", *METRICS])

# %% tags=["remove-cell"]
claim(found["Lowest KL"][0] < target[0], "*can* beat the published KL")
claim(found["Lowest MAE"][1] > 2 * target[1], "the search found no weights")
claim(found["Lowest MAE, rescaled to unit area"][1] < 1.3 * target[1], "They come near it only if")
claim(min(excess) > 3, "would move away from them")
quote("d", why_excess=int(min(excess)))

# %% [markdown]
# So four features *can* beat the published KL. But under the described treatment, the search found
# no weights that come within a factor of two of the published MAE. They come near it only if the
# curve is also rescaled to unit area. And all three sets of weights have a QAFF loss, on the
# Gaussian set, at least {glue:text}`why_excess` times the trained one, so the described training
# would move away from them.
#
# **Likeliest cause.** Three things together would come near the published row: training on wide pairs, a
# good draw of the starting weights, and a curve that was rescaled after the subtraction. The first is in the
# authors' earlier code. We have no such evidence for the other two, and even all three leave a gap.
#
# (sec-why-arc)=
# ## Table VI: the Arc row
#
# On Arc we missed the KL and the MAE of QRFF, and the KL of QAFF. By {eq}`eq-mae-floor`, an MAE
# tells us the kernel parameter that produced it: $\gamma \approx \pi d \cdot \mathrm{MAE}$. The
# function `printed` gives the published KL, MAE and Spearman correlation of a row, so its item 1 is
# the MAE.

# %%
table(
    [(kind, np.pi * 32 * printed("VI", f"Arc {kind}")[1]) for kind in ("QRFF", "QAFF")],
    ["Published Arc row", "Implied γ"],
    ".1f",
)

# %% [markdown]
# The two feature maps imply different values of $\gamma$, although the paper says that they share
# one. To test that, we let the estimate and its reference KDE each have their own. The table gives
# 95% intervals. They come from this page's `n_seeds` seeds, so they differ a little from the
# scorecard's, which come from 100.

# %% tags=["hide-input"]
arc = two_dimensions.TASKS["Arc"]
cases = [
    ("QRFF", 2, 2),
    ("QRFF", 16, 16),
    ("QRFF", 16, 2),
    ("QAFF", 2, 2),
    ("QAFF by Adam", 2, 2),
    ("QAFF", 2, 1),
]


def arc_variants(seed):
    X, weights = arc.sample(seed), two_dimensions.frequencies(seed)
    weights["QAFF by Adam"] = arc_by_adam[seed]
    kdes = {g: replace(arc, gamma=g).kde(X) for g in (1, 2, 16)}
    return {
        (kind, g, g_ref): list(
            two_dimensions.score(
                kdes[g_ref], replace(arc, gamma=g).estimate(X, weights[kind])
            ).values()
        )
        for kind, g, g_ref in cases
    }


arc_by_adam = adam_weights(n_seeds, 32, 2)
arcs = sweep(arc_variants, n_seeds)
lines = [(*case, *map(span, runs.T)) for case, runs in arcs.items()]
lines.insert(0, ("**Published QRFF**", "", "", *printed("VI", "Arc QRFF")))
lines.insert(4, ("**Published QAFF**", "", "", *printed("VI", "Arc QAFF")))
table(lines, ["Features", "γ", "γ of the KDE", *METRICS])


# %% tags=["remove-cell"]
def covers(runs, values):
    return [
        low - 5e-4 <= x <= high + 5e-4
        for (low, _, high), x in zip(map(interval, runs.T), values, strict=True)
    ]


qrff, qaff = (printed("VI", f"Arc {kind}") for kind in ("QRFF", "QAFF"))
claim(all(covers(arcs["QRFF", 16, 2], qrff)), "matches all three published numbers")
claim(not any(all(covers(arcs["QRFF", g, g], qrff)) for g in (2, 16)), "Neither value does so")
claim(not covers(arcs["QAFF by Adam", 2, 2], qaff)[0], "Adam does not close the gap")
claim(all(covers(arcs["QAFF", 2, 1], qaff)), "but nothing else points to one")
main = PROTOCOLS["VI"].runs()
arc_kl = printed("VI", "Arc QAFF")[0]
low, _, high = interval(main["Arc QAFF", "KL"])
quote(".3f", why_arc_low=low, why_arc_high=high)
quote(
    ".0%",
    why_arc_gap=1 - arc_kl / low,
    why_arc_random=np.mean(main["Arc QRFF", "KL"] <= arc_kl),
)

# %% [markdown]
# **Likeliest cause, QRFF.** An estimate made with $\gamma = 16$ and scored against a KDE with
# $\gamma = 2$ matches all three published numbers. Neither value does so when it serves for
# both. If that is what happened, QAFF's large lead in this row is a difference of $\gamma$ and not
# of method.
#
# **Likeliest cause, QAFF.** Only the KL is outside the scorecard's interval. The published value is
# {glue:text}`why_arc_gap` below that interval, which runs from {glue:text}`why_arc_low` to
# {glue:text}`why_arc_high`. Adam does not close the gap. A reference with $\gamma = 1$ would, but
# nothing else points to one. Untrained weights reach this KL in {glue:text}`why_arc_random` of our
# seeds, so a lucky run with lightly trained weights would also give it. We cannot tell these apart.
#
# (sec-why-cardio)=
# ## Table VII: the AUC of four QRFF
#
# With four random features on Cardio, the published mean AUC is {glue:text}`why_auc_published`.
# That is just under {ref}`the scorecard's interval <sec-scorecard-tables>`,
# {glue:text}`why_auc_first_low` to {glue:text}`why_auc_first_high`. The F1 and the accuracy of the
# same row reproduce, which suggests chance rather than a wrong setting. Our interval is itself
# estimated from only 100 seeds, so we run more. `sweep` calls a function on the seeds 0, 1, 2, …,
# and collects each of its results in an array.

# %% tags=["needs-cardio"]
parts = cardio.authors_split()
aucs = sweep(lambda s: cardio.evaluate(QDEMDE(QRFF(4, cardio.GAMMA, s)), parts), n_cardio_seeds)[
    "AUC"
]
means_of_ten = np.random.default_rng(0).choice(aucs, (20_000, 10)).mean(axis=1)
printed_auc = published("VII", "QRFF", "AUC").value

# %% tags=["needs-cardio", "hide-input"] mystnb={"figure": {"caption": "Means of ten trials, from 1,000 seeds. The published mean (dashed) is in the lower tail.", "name": "fig-why-cardio"}, "image": {"alt": "A bell-shaped histogram of mean AUC, with the published value in its left tail."}}
ax = plots.panels(height=2.3)
ax.hist(means_of_ten, bins=60, density=True)
ax.axvline(printed_auc, ls="--", color="black")
ax.set(xlabel="mean AUC of ten trials", ylabel="density")
plt.show()

# %% tags=["needs-cardio", "remove-cell"]
low, _, high = interval(aucs, trials=10)
first_low, _, first_high = interval(aucs[:100], trials=10)
quote(
    ".3f",
    why_auc_published=printed_auc,
    why_auc_first_low=first_low,
    why_auc_first_high=first_high,
    why_auc_low=low,
    why_auc_high=high,
    why_auc_first=aucs[:100].mean(),
    why_auc_all=aucs.mean(),
)
quote(".0%", why_auc_tail=np.mean(means_of_ten <= printed_auc))
claim(low < printed_auc < high, "it contains the published mean")

# %% [markdown]
# **Likeliest cause: chance, in their trials and in ours.** Our first 100 seeds average
# {glue:text}`why_auc_first`, a little above the {glue:text}`why_auc_all` of all the seeds here.
# With all of them the interval is {glue:text}`why_auc_low` to {glue:text}`why_auc_high`, and it
# contains the published mean; a mean that low comes up {glue:text}`why_auc_tail` of the time. The
# verdict stands all the same. Adding seeds until a number passes would be one more way of choosing
# them.
