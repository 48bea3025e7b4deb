# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (ch-two-dimensions)=
# # Density estimation in two dimensions
#
# The paper's second experiment estimates five shapes in the plane, with 32 features on ten qubits. We
# reproduce {glue:text}`two_reproduced` of its {glue:text}`two_total` numbers. The errors are large, in
# the paper and in our runs alike, and one cause explains nearly all of them: the floor. Knowing the
# cause leads to a remedy. In {ref}`chapter 18 <ch-likelihood>`, the same circuit draws these shapes sharply.
#
# :::{admonition} In this chapter
# :class: tip
# **Objectives.** Run the ten-qubit circuit on a grid; predict each metric from the floor; test whether
# one method beats another.
#
# **Prerequisites.** {ref}`Chapter 7 <ch-one-dimension>`, and the exact floor {eq}`eq-exact-floor`.
#
# **Paper.** Section V B and Appendix F; Figure 7 and Table VI. **Reading time.** 20 minutes.
# :::
#
# The parameter `seed` fixes the run that we follow in code, and `n_seeds` is the number of runs that we
# compare with the paper.

# %% tags=["parameters"]
seed = 0
n_seeds = 100

# %% [markdown]
# We start those runs now. `runs` gets an array for each number in the paper's Table VI, with one value
# for each seed.

# %%
import numpy as np

from qdemde_lib import QDEMDE, QRFF
from qdemde_lib.metrics import density_metrics
from qdemde_lib.notebook import table
from qdemde_lib.paper import two_dimensions
from qdemde_lib.paper.scorecard import PROTOCOLS

runs = PROTOCOLS["VI"].runs(n_seeds)

# %% tags=["remove-cell"]
# isort: split
from qdemde_lib import KDE
from qdemde_lib.notebook import claim, quote
from qdemde_lib.paper.claims import findings

# isort: split

# %% [markdown]
# ## Five data sets
#
# A point now has $D = 2$ columns, which we call $x_1$ and $x_2$. Each set has 10,000 training points,
# its own $\gamma$, and a rectangle that we cover with $120 \times 120$ test points. We take
# $\gamma$ and the rectangle {ref}`from later code by the same group <sec-unstated>`.

# %%
tasks = two_dimensions.TASKS
areas, rows = {}, []
for name, task in tasks.items():
    (left, right), (bottom, top) = task.bounds
    areas[name] = (right - left) * (top - bottom)
    ranges = f"{left} to {right}", f"{bottom} to {top}"
    rows.append((name, task.gamma, *ranges, areas[name]))
table(rows, ["Set", r"$\gamma$", "$x_1$", "$x_2$", "Area $A$"])

# %% [markdown]
# :::{fold-start} How each set is generated
# :name: fold-five-sets
# :::
#
# - **Binomial** is one Gaussian blob, in spite of its name. The columns are independent: $x_1$ has mean 1 and standard deviation 1, and $x_2$ has mean $-1$ and standard deviation 2.
# - **Potential 1** is two crescents that face each other. Its density is the product of two factors. One is a ring, a Gaussian in $\|x\|$ with mean 2 and standard deviation 0.4. The other is the sum of two Gaussians in $x_1$, with means $\pm 2$ and standard deviation 0.6, which keeps only the left and right parts of the ring.
# - **Potential 2** is a wave. The column $x_1$ is uniform between $-4$ and $4$, and $x_2$ is $\sin(\pi x_1/2)$ plus Gaussian noise with standard deviation 0.4.
# - **Arc** is a parabola that opens to the right. The column $x_2$ is Gaussian with mean 0 and standard deviation 4, and $x_1$ is $x_2^2/4$ plus Gaussian noise with standard deviation 1. Its arms are long and hold few points.
# - **Star Eight** is eight thin Gaussians that point away from the origin, like spokes. Each is centred at the distance 3, with standard deviation 1 along its spoke and 0.16 across it.
#
# The wave and the star have fine detail, so they get a large $\gamma$, which is a narrow kernel.
#
# :::{fold-end}
# :::
#
# {numref}`fig-two-estimates` shows the exact KDE of each set, beside the estimates from $d = 32$
# features. QAFF is trained on the Gaussian set, with the authors' optimiser, Adam.

# %% tags=["hide-input", "paper-figure-7"] mystnb={"code_prompt_show": "Show the code that computes and draws the fifteen panels", "figure": {"caption": "The five sets, after the paper's Figure 7, for the seed with the median KL. Each row has one colour scale. Compare the backgrounds.", "name": "fig-two-estimates"}, "image": {"alt": "Five rows of three heat maps. The KDE shows a blob, two crescents, a wave, an arc and a star. The estimates beside it show the same shapes over a mottled background, which hides the arms of the arc and is almost as bright as the star."}}
import matplotlib.pyplot as plt

from qdemde_lib.notebook import plots

plots.use_book_style()
mean_kl = np.mean([values for (_, metric), values in runs.items() if metric == "KL"], axis=0)
typical_seed = int(np.argsort(mean_kl)[n_seeds // 2])
frequencies = two_dimensions.frequencies(typical_seed)
axes, shown = plots.panels(3, 5, height=9.5), {}
for row, (name, task) in zip(axes, tasks.items(), strict=True):
    X = task.sample(typical_seed)
    shown[name] = {kind: task.estimate(X, w, "pennylane") for kind, w in frequencies.items()}
    plots.density_panels(row, {f"{name}: KDE": task.kde(X), **shown[name]}, task.bounds)
plt.show()

# %% [markdown]
# The broad shapes are easy to recognise. The thin ones fade into a mottled background, which is the
# {ref}`floor <sec-floor>`. Its mean over all draws of the weights is flat, but any one draw has ripples.
#
# ## One estimate from start to finish
#
# We estimate Potential 1 with QRFF. The circuit has five data qubits and five eigenvalue qubits. Like
# the paper, we use exact probabilities from a simulator of the library PennyLane, and subtract nothing.
#
# The reference is now the exact KDE, which the features imitate. The authors' code divides it by $N D$
# where {eq}`eq-kde` has $N$. This looks like a slip, and it halves the reference. To compare our numbers
# with theirs, we halve ours too. Only the MAE changes, and we shall see by how much.

# %%
d, task = 32, tasks["Potential 1"]
X, grid = task.sample(seed), task.grid()
model = QDEMDE(QRFF(d, task.gamma, seed), backend="pennylane").fit(X)
estimate = model.density(grid)
kde_estimate = task.kde(X)  # KDE(task.gamma).fit(X).density(grid), computed faster.

scores = density_metrics(kde_estimate / 2, estimate)
print(f"Mean of the KDE:      {kde_estimate.mean():.3f}")
print(f"Mean of the estimate: {estimate.mean():.3f}")
table([scores.values()], list(scores))

# %% tags=["remove-cell"]
assert np.allclose(kde_estimate[::97], KDE(task.gamma).fit(X).density(grid[::97]))
for name, each in tasks.items():
    X_each = each.sample(typical_seed)
    for kind, weights in frequencies.items():
        assert np.abs(each.estimate(X_each, weights) - shown[name][kind]).max() < 1e-9
if seed < n_seeds:
    assert all(
        np.isclose(runs["Potential 1 QRFF", metric][seed], x) for metric, x in scores.items()
    )
quote(".1f", two_mae_over_mean=scores["MAE"] / kde_estimate.mean())

# %% [markdown]
# The MAE is {glue:text}`two_mae_over_mean` times the mean of the KDE itself. Are the paper's errors this
# large too?
#
# ## Table VI
#
# {numref}`fig-two-intervals` sets each published number against the interval of our runs, as in the
# last chapter.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the intervals", "figure": {"caption": "The paper's Table VI against our intervals.", "name": "fig-two-intervals"}, "image": {"alt": "Three panels of ten bars. The published number lies on its bar everywhere but for Arc: the KL and MAE of QRFF are far above, and the KL of QAFF is just below."}}
from qdemde_lib.paper.scorecard import entries_of

entries = entries_of({"VI": runs})
plots.forest_plot(entries)
plt.show()

# %% tags=["remove-cell"]
missed = [(entry.row, entry.metric) for entry in entries if entry.verdict != "reproduced"]
quote(two_reproduced=len(entries) - len(missed), two_total=len(entries))
claim(missed and all(row.startswith("Arc") for row, _ in missed), "The misses all belong to Arc")
pairs = [
    (random, trained)
    for random in entries
    for trained in entries
    if random.row != trained.row == random.row.replace("QRFF", "QAFF")
    and random.metric == trained.metric
]
claim(
    all(random.low < trained.median < random.high for random, trained in pairs),
    "The bars of the two maps overlap",
)

# %% [markdown]
# The paper's errors are like ours. The misses all belong to Arc, and
# {ref}`chapter 16 <sec-why-arc>` looks for their causes. The bars of the two maps overlap, so a single
# run cannot say which map is better.
#
# ## Why the errors are large
#
# ### A perfect shape on a floor
#
# Take a grid of ten points. Let the reference be $0.5$ at two of them, and 0 at the other eight. Let the
# estimate be a perfect copy, raised by a floor of $0.4$.
#
# Every point is wrong by $0.4$, so the MAE is the height of the floor. The estimate sums to
# $2 \cdot 0.9 + 8 \cdot 0.4 = 5$. KL divides it by that sum, which leaves only $0.18$ at each of the two
# points that hold the data. By {eq}`eq-kl`, $\mathrm{KL} = 2 \cdot 0.5 \log(0.5/0.18) = 1.02$. The cell
# repeats this, and then adds more empty points.

# %%
rows = []
for n_empty in (8, 98):
    reference = np.array([0.5, 0.5] + [0.0] * n_empty)
    rows.append((n_empty, *density_metrics(reference, reference + 0.4).values()))
table(rows, ["Empty points", *scores], ".2f")

# %% [markdown]
# KL grows with the empty space, because every empty point adds floor to the sum. The Spearman
# correlation does not notice a flat floor at all.
#
# ### The MAE is the height of the floor
#
# The estimate $\hat p(x)$ is the average squared overlap with the training points, divided by
# $M_\gamma = \pi/\gamma$. By {eq}`eq-exact-floor`, each squared overlap has the mean
# $1/d + (1 - 1/d)\,k$. The average of the kernels $k$, divided by $M_\gamma$, is the KDE $p_\gamma$. So
#
# $$
# \mathbb E\,\hat p(x) = \frac{\gamma}{\pi d} + \Big(1 - \frac1d\Big)\, p_\gamma(x) .
# $$ (eq-mean-estimate)
#
# The first term is the floor. The estimate lies above the reference $p_\gamma/2$ almost everywhere, so
# we may drop the absolute value from the MAE. On average, $\hat p - p_\gamma/2$ is the floor plus
# $(1 - \frac1d - \frac12)\, p_\gamma$. Over a rectangle of area $A$, the integral of $p_\gamma$ is almost
# 1, so its mean is $1/A$. Therefore
#
# $$
# \begin{aligned}
# \mathrm{MAE} &\approx \frac{\gamma}{\pi d} + \Big(\frac12 - \frac1d\Big) \frac1A \\
# &\approx \frac{\gamma}{\pi d} .
# \end{aligned}
# $$ (eq-mae-floor)
#
# The second term comes mostly from the halving, and is small for a large rectangle. We compare both forms with the medians of our runs.

# %%
floors = {name: task.gamma / (np.pi * d) for name, task in tasks.items()}
mae_rows = []
for name in tasks:
    predicted = floors[name] + (1 / 2 - 1 / d) / areas[name]
    medians = [np.median(runs[f"{name} {kind}", "MAE"]) for kind in ("QRFF", "QAFF")]
    mae_rows.append((name, floors[name], predicted, *medians))
table(mae_rows, ["Set", "Floor alone", "Both terms", "Our QRFF", "Our QAFF"])

# %% tags=["remove-cell"]
quote(".0%", two_full_gap=max(abs(x / row[2] - 1) for row in mae_rows for x in row[3:]))
(arc_mae,) = [entry.published for entry in entries if entry[1:3] == ("Arc QRFF", "MAE")]
quote(".0f", two_arc_gamma=np.pi * d * arc_mae)

# %% [markdown]
# The full prediction is right to within {glue:text}`two_full_gap`, and it never looked at the data. So
# the MAE tells us which $\gamma$ was used, and almost nothing about how well a shape was learnt.
#
# This gives a clue about Arc. Solving for $\gamma$, the published MAE of QRFF implies
# $\gamma$ = {glue:text}`two_arc_gamma`, where we use 2. So that run probably had another kernel parameter.
#
# ### KL and Spearman depend on the empty space
#
# To predict KL, we score the mean estimate {eq}`eq-mean-estimate` against the KDE. We also find the
# share of each grid that is *empty*, where the KDE is under 1% of its peak.

# %%
kl_rows = []
for name, task in tasks.items():
    kde = task.kde(task.sample(seed))
    empty = np.mean(kde < 0.01 * kde.max())
    predicted = density_metrics(kde, floors[name] + (1 - 1 / d) * kde)["KL"]
    medians = [np.median(runs[f"{name} QRFF", metric]) for metric in ("KL", "Spearman")]
    kl_rows.append((name, f"{empty:.0%}", predicted, *medians))
table(kl_rows, ["Set", "Empty", "Predicted KL", "Our KL, QRFF", "Our Spearman, QRFF"], ".2f")

# %% tags=["remove-cell"]
quote(".0%", two_kl_gap=max(abs(row[3] / row[2] - 1) for row in kl_rows))
emptiest = [row[0] for row in sorted(kl_rows, key=lambda row: -float(row[1][:-1]))]
claim(
    emptiest[0] == "Arc" == max(kl_rows, key=lambda row: row[3])[0]
    and min(kl_rows, key=lambda row: row[4])[0] == "Arc",
    "Arc has the emptiest grid",
)

# %% [markdown]
# The flat floor explains KL as well, to within {glue:text}`two_kl_gap`.
#
# For the Spearman correlation, the ripples are to blame. In the empty part of a grid, the KDE orders the
# points by their distance from the data, but the estimate orders them by its ripples. Arc has the
# emptiest grid, and it has both the highest KL and the lowest correlation.
#
# ## Does training help?
#
# From one run of each map, the paper concludes that training helps on most sets. With many runs we can
# make a sharper test. On each seed, both maps get the same data, and QAFF starts from the weights of
# QRFF. So we can find the *gain* seed by seed: how far training lowers KL or the MAE, or raises the
# Spearman correlation. Its mean over $n$ seeds has a 95% interval of about two *standard errors*
# on each side. A standard error is the standard deviation of the gains, divided by $\sqrt n$.

# %%
kl_gains = runs["Potential 1 QRFF", "KL"] - runs["Potential 1 QAFF", "KL"]
standard_error = kl_gains.std(ddof=1) / np.sqrt(n_seeds)
print(f"Gain in KL on Potential 1: {kl_gains.mean():.3f} ± {2 * standard_error:.3f}")

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the gains", "figure": {"caption": "The mean gain from training, with its 95% interval.", "name": "fig-two-gains"}, "image": {"alt": "For KL, all five intervals lie left of zero. For MAE, all five cross zero. For Spearman, Potential 1 lies left of zero, Star Eight lies right of it, and the other three cross it."}}
from qdemde_lib.paper.comparison import training_gains

gains = training_gains(runs)
plots.gain_plot(gains)
plt.show()

# %% tags=["remove-cell"]
by_metric = {metric: [gain for gain in gains if gain.metric == metric] for metric in scores}
assert np.isclose(by_metric["KL"][1].gain, kl_gains.mean())
quote(".0%", two_kl_loss=max(-gain.gain / (gain.value + gain.gain) for gain in by_metric["KL"]))
claim(
    all(gain.high < 0 for gain in by_metric["KL"]), "Training makes KL a little worse on every set"
)
claim(all(gain.low < 0 < gain.high for gain in by_metric["MAE"]), "has no clear effect on the MAE")
claim(
    sum(gain.low > 0 for gain in by_metric["Spearman"]) == 1
    and sum(gain.high < 0 for gain in by_metric["Spearman"]) == 1,
    "it helps on one set and hurts on another",
)
verdicts = [each.verdict for each in findings({"VI": runs}) if "training helps" in each.claim]
claim(
    verdicts == ["contradicted", "undecided", "undecided"], "leave it undecided for the other two"
)

# %% [markdown]
# Training makes KL a little worse on every set, by at most {glue:text}`two_kl_loss`. It has no clear
# effect on the MAE. For the Spearman correlation, it helps on one set and hurts on another. So our runs
# contradict the paper's conclusion for KL, and {ref}`leave it undecided for the other two <sec-claims>`
# metrics. The Gaussian set trains short distances, while these errors come from long ones. In the next
# chapter the kernel is wide, so most distances are short, and there training does help.
#
# ## Summary
#
# - The MAE is close to the height of the floor, $\gamma/(\pi d)$, whatever the shape of the data.
# - KL is large because the floor takes most of the estimate's sum.
# - Training on the Gaussian set does not lower the floor. The fit of {ref}`chapter 18 <ch-likelihood>` does.
#
# ## Exercises
#
# :::{exercise} How much is floor?
# :label: ex-two-mass
# Integrate {eq}`eq-mean-estimate` over a rectangle of area $A$ that covers all the data. What share
# of the integral comes from the floor? Evaluate it for Binomial and for Star Eight.
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-two-mass
# :class: dropdown
# The floor contributes $A\gamma/(\pi d)$, and the KDE contributes $1 - 1/d = 0.97$. For Binomial,
# $A = 144$ and $\gamma = 2$, so the floor contributes $2.9$, which is 75% of the total. For Star
# Eight, $A = 196$ and $\gamma = 16$, so it contributes 31, which is 97%.
# :::

# %% [markdown]
# :::{exercise} Remove the floor
# :label: ex-two-code
# Write `unbiased(density, d, gamma)`, which turns a two-dimensional QRFF estimate into one whose
# mean over the weights is the KDE. Is the result still never negative?
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-two-code
# :class: dropdown
# :::
#
# Solve {eq}`eq-mean-estimate` for $p_\gamma$. The result is negative wherever a ripple dips below
# the mean floor, so we cannot compute its KL.


# %% tags=["answer"]
def unbiased(density, d, gamma):
    # BEGIN SOLUTION
    return (density - gamma / (np.pi * d)) / (1 - 1 / d)
    # END SOLUTION


# %% [markdown] tags=["solution"]
# :::{solution-end}
# :::

# %% tags=["check"]
from qdemde_lib.notebook import check

mean_estimate = floors["Potential 1"] + (1 - 1 / d) * kde_estimate
check(
    lambda: np.allclose(unbiased(mean_estimate, d, tasks["Potential 1"].gamma), kde_estimate),
    hint="subtract the floor in units of density, then undo the factor 1 - 1/d.",
)

# %% [markdown]
# :::{exercise} Make it fail
# :label: ex-two-fail
# Score a "model" that is the same constant everywhere against the KDE of Star Eight. How does its
# KL compare with Q-DEMDE's? What does that say about the table?
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-two-fail
# :class: dropdown
# :::

# %% tags=["solution"]
from qdemde_lib.metrics import kl_divergence

star = tasks["Star Eight"]
star_kde = star.kde(star.sample(seed))
flat_kl = kl_divergence(star_kde, np.ones_like(star_kde))
our_kl = np.median(runs["Star Eight QRFF", "KL"])
print(f"A constant: {flat_kl:.2f}. Q-DEMDE with QRFF, median over the seeds: {our_kl:.2f}.")

# %% tags=["solution", "remove-cell"]
claim(0.75 * flat_kl < our_kl < flat_kl, "closes only a small part of the gap")

# %% [markdown] tags=["solution"]
# On this set Q-DEMDE closes only a small part of the gap between knowing nothing and the KDE, whose
# KL is 0. A table of scores is hard to read without such a baseline.
#
# :::{solution-end}
# :::

# %% [markdown]
# :::{exercise} Open question
# :label: ex-two-open
# How large must $d$ be before the floor makes up less than a tenth of the integral on the Star
# Eight grid? What does that suggest about data with five or ten columns?
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-two-open
# :class: dropdown
# By the first exercise, we need $A/(d M_\gamma) < 1/9$, so $d$ must be about $9A/M_\gamma$, some
# nine thousand. The ratio $A/M_\gamma$ counts how many kernels fit in the region, and it grows
# exponentially with $D$. Either the kernel must be wide, or the features must tell points apart
# only where the data are.
# :::

# %% [markdown]
# ## Quiz
#
# :::{quiz} Why does this experiment use ten qubits?
# - [ ] Each of the two columns takes five
#
#   The columns only set the phases. The number of qubits does not depend on $D$.
# - [x] Five hold the test state, and five the eigenvalues
#
#   There are $2^5 = 32$ features, and at full rank there are 32 eigenvalues too.
# - [ ] Each of the five sets takes two
#
#   Each set has a density matrix and a circuit of its own.
# :::
#
# :::{quiz} You want to halve the MAE. What do you do?
# - [ ] Double the number of training points
#
#   The floor comes from the features, and $N$ does not appear in {eq}`eq-mae-floor`.
# - [ ] Multiply $d$ by four
#
#   An error that falls as $1/\sqrt d$ would need that. The floor falls as $1/d$.
# - [x] Double $d$
#
#   The MAE is close to the floor, $\gamma/(\pi d)$.
# :::
#
# :::{quiz} Which metrics does the halved reference affect?
# - [x] Only the MAE
#
#   KL divides each curve by its sum, and the Spearman correlation uses only ranks.
# - [ ] The MAE and KL
#
#   KL first divides each curve by its sum, which removes any constant factor.
# - [ ] All three
#
#   Halving changes neither the shares of the sum, which KL uses, nor the order of the points.
# :::
