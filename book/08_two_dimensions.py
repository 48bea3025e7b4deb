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
# The paper's second experiment estimates five shapes in the plane, with 32 features on ten qubits.
# We can reproduce most of its numbers, although they vary so much from run to run that most of the
# matches are weak. The errors are large, in the paper and in our runs alike, and a table of scores
# does not say why. In this chapter we find that one cause, the floor, explains nearly all of them.
# We can even predict the mean absolute error without looking at the data.
#
# :::{admonition} In this chapter
# :class: tip
# **Objectives.** Describe the five data sets; run the ten-qubit circuit on a grid; explain the size
# of each metric from the floor; test a claim that one method beats another.
#
# **Prerequisites.** {ref}`ch-one-dimension`, and the exact floor {eq}`eq-exact-floor`.
#
# **Paper.** Section V B and Appendix F; Figure 7 and Table VI. **Reading time.** 30 minutes.
# :::
#
# As in the last chapter, the parameter `seed` fixes the run that we follow in detail, and `n_seeds`
# is the number of runs that we compare with the paper.

# %% tags=["parameters"]
seed = 0
n_seeds = 100

# %% [markdown]
# The package's module `two_dimensions` holds the settings of this experiment.

# %%
import numpy as np

from qdemde_lib import KDE, QAFF, QDEMDE, QRFF
from qdemde_lib.metrics import density_metrics
from qdemde_lib.notebook import table
from qdemde_lib.notebook.verdicts import verdict_table
from qdemde_lib.paper import two_dimensions
from qdemde_lib.paper.scorecard import PROTOCOLS, entries_of

# %% tags=["remove-cell"]
# isort: split
from qdemde_lib.notebook import claim, quote

# isort: split

# %% [markdown]
# ## Five data sets
#
# A point now has $D = 2$ columns, which we call $x_1$ and $x_2$. (In this chapter the subscript
# numbers the columns, and not the training points.) The five sets have the paper's names, and each
# has a different difficulty.
#
# - **Binomial** is one Gaussian blob, in spite of its name. The columns are independent: $x_1$ has mean 1 and standard deviation 1, and $x_2$ has mean $-1$ and standard deviation 2.
# - **Potential 1** is two crescents that face each other. Its density is the product of two factors. One is a ring, a Gaussian in $\|x\|$ with mean 2 and standard deviation 0.4. The other is the sum of two Gaussians in $x_1$, with means $\pm 2$ and standard deviation 0.6, which keeps only the left and right parts of the ring.
# - **Potential 2** is a wave. The column $x_1$ is uniform between $-4$ and $4$, and $x_2$ is $\sin(\pi x_1/2)$ plus Gaussian noise with standard deviation 0.4.
# - **Arc** is a parabola that opens to the right. The column $x_2$ is Gaussian with mean 0 and standard deviation 4, and $x_1$ is $x_2^2/4$ plus Gaussian noise with standard deviation 1. Its arms are long and hold few points.
# - **Star Eight** is eight thin Gaussians that point away from the origin, like spokes. Each is centred at the distance 3, with standard deviation 1 along its spoke and 0.16 across it.
#
# Each set has $N = 10{,}000$ training points, its own kernel parameter $\gamma$, and a rectangle
# that we cover with a grid of $120 \times 120$ test points. The paper prints neither $\gamma$ nor
# the rectangles. We take them from the authors' code, as the {ref}`errata <sec-unstated>` record.
# In the package, a *task* is one set with these settings. Its method `sample` draws the training
# points, `grid` gives the test points, and `kde` gives the exact KDE on that grid.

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
# The wave and the star have fine detail, so they get a large $\gamma$, which is a narrow kernel.
# Arc has by far the largest rectangle. The figure shows the exact KDE of each set, and what the
# method makes of it with $d = 32$ random or trained features.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that computes and draws the fifteen panels", "figure": {"caption": "Our version of the paper's Figure 7, for one seed, from PennyLane's simulator. Each row has one colour scale. Compare the backgrounds: the KDE is zero away from the data, and the estimates are not.", "name": "fig-two-estimates"}, "image": {"alt": "Five rows of three heat maps. The KDE shows a blob, two crescents, a wave, an arc and a star. The estimates beside it show the same shapes over a mottled background, which hides the arms of the arc and is almost as bright as the star."}}
import matplotlib.pyplot as plt

from qdemde_lib.notebook import plots

plots.use_book_style()
frequencies = two_dimensions.frequencies(seed)
axes, shown = plots.panels(3, 5, height=9.5), {}
for row, (name, task) in zip(axes, tasks.items(), strict=True):
    X = task.sample(seed)
    shown[name] = {kind: task.estimate(X, w, "pennylane") for kind, w in frequencies.items()}
    plots.density_panels(row, {f"{name}: KDE": task.kde(X), **shown[name]}, task.bounds)
plt.show()

# %% [markdown]
# The broad shapes at the top are easy to recognise. The thin ones at the bottom fade into a mottled
# background. That background is the {ref}`floor <sec-floor>`. Its mean over all draws of the
# weights is flat, but any one draw has ripples around that mean.
#
# ## One panel from start to finish
#
# We compute the QAFF panel of Potential 1. With $d = 32$ and full rank, the circuit has five data
# qubits and five eigenvalue qubits. Like the paper, we use PennyLane's simulator with exact
# probabilities, so there is no shot noise. Nothing is subtracted from the estimate this time.
#
# The reference is now the exact KDE with the same $\gamma$, and not the true density, so the
# metrics measure only what the features lose. One detail needs care. The authors' code divides the
# KDE by $N D$ where {eq}`eq-kde` has $N$, so with $D = 2$ their reference is half the KDE. To
# compare our numbers with theirs, we halve ours too. The package's `density_metrics` is the
# function `metrics` of the last chapter.

# %%
d, task = 32, tasks["Potential 1"]
X, grid = task.sample(seed), task.grid()
model = QDEMDE(QAFF(d, task.gamma, seed), backend="pennylane").fit(X)
estimate = model.density(grid)
kde_estimate = task.kde(X)  # KDE(task.gamma).fit(X).density(grid), computed faster.

scores = density_metrics(kde_estimate / 2, estimate)
print(f"Mean of the KDE:      {kde_estimate.mean():.3f}")
print(f"Mean of the estimate: {estimate.mean():.3f}")
table([scores.values()], list(scores))

# %% tags=["remove-cell"]
assert np.allclose(estimate, shown["Potential 1"]["QAFF"])
assert np.allclose(kde_estimate[::97], KDE(task.gamma).fit(X).density(grid[::97]))
for name, each in tasks.items():
    X_each = each.sample(seed)
    for kind, weights in frequencies.items():
        assert np.abs(each.estimate(X_each, weights) - shown[name][kind]).max() < 1e-9
swept = two_dimensions.run(seed)
assert all(np.isclose(swept["Potential 1 QAFF", metric], x) for metric, x in scores.items())
claim(3 < scores["MAE"] / kde_estimate.mean() < 4, "The MAE is over three times the mean")

# %% [markdown]
# The MAE is over three times the mean of the KDE, the density that we are trying to estimate.
# Before we ask why, let us see whether the paper has errors of this size too.
#
# ## Table VI
#
# We repeat this for all five sets, both feature maps and `n_seeds` seeds, and apply the rule of the
# last chapter. These runs use the formula in place of the circuit. On all ten panels above, the two
# agree to nine decimals. `PROTOCOLS` holds the experiment behind each of the paper's tables. It
# gives us `runs`, which has an array for each line of Table VI, with one value for each seed, and
# `entries_of` turns those into verdicts. The misses are in bold.

# %%
runs = PROTOCOLS["VI"].runs(n_seeds)
entries = entries_of({"VI": runs})
verdict_table(entries)

# %% tags=["remove-cell"]
quote(two_weak=sum(e.weak is not None for e in entries))
quote(two_reproduced=sum(e.verdict == "reproduced" for e in entries), two_total=len(entries))
quote(".0%", two_seed_rank=np.mean(runs["Potential 1 QAFF", "KL"] < scores["KL"]))
claim(
    all(e.verdict == "reproduced" or e.row.startswith("Arc") for e in entries),
    "the others all belong to Arc",
)
claim(entries[0].low < entries[3].published < entries[0].high, "In the first line, for example")
arc_mae = next(entry for entry in entries if (entry.row, entry.metric) == ("Arc QAFF", "MAE"))
claim(arc_mae.weak == "also fits a flat density", "is weak for the other reason")
claim(scores["KL"] > np.quantile(runs["Potential 1 QAFF", "KL"], 0.75), "was an unlucky one")

# %% [markdown]
# Of the {glue:text}`two_total` numbers, {glue:text}`two_reproduced` are reproduced, and the others
# all belong to Arc. We return to Arc below. But {glue:text}`two_weak` of the matches are weak. In
# the first line, for example, our interval for QRFF also holds the paper's KL for QAFF, so these
# numbers cannot tell the two maps apart. The MAE of QAFF on Arc is weak for the other reason: the
# flat estimate, which is the floor alone, scores the same.
#
# The run that we followed above was an unlucky one. For Potential 1 with QAFF,
# {glue:text}`two_seed_rank` of the seeds have a lower KL.
#
# ## Why the errors are large
#
# ### A perfect shape on a floor
#
# Take a grid of ten points. Let the reference be $0.5$ at two of them, and 0 at the other eight.
# Let the estimate be a perfect copy, raised by a floor of $0.4$, so that it is $0.9$ at two points
# and $0.4$ at eight.
#
# Every point is wrong by $0.4$, so the MAE is simply the height of the floor. The estimate sums to
# $2 \cdot 0.9 + 8 \cdot 0.4 = 5$, of which 4 is floor. KL divides it by that sum, which leaves only
# $0.9/5 = 0.18$ at each of the two points that hold the data. Points where the reference is 0 add
# nothing to {eq}`eq-kl`, so $\mathrm{KL} = 2 \cdot 0.5 \log(0.5/0.18) = 1.02$. The cell repeats
# this, and then makes the grid larger, with 98 empty points in place of 8.

# %%
rows = []
for n_empty in (8, 98):
    reference = np.array([0.5, 0.5] + [0.0] * n_empty)
    rows.append((n_empty, *density_metrics(reference, reference + 0.4).values()))
table(rows, ["Empty points", *scores], ".2f")

# %% [markdown]
# The shape is perfect in both cases, and yet KL is large. It grows with the empty space, because
# every empty point adds more floor to the sum. The MAE stays at the height of the floor, and the
# Spearman correlation does not notice a flat floor at all. We now look for each of these effects in
# Table VI.
#
# ### The MAE is the height of the floor
#
# The estimate $\hat p(x)$ is the average of the squared overlaps with the training points, divided
# by the normaliser $M_\gamma$. By {eq}`eq-exact-floor`, each squared overlap has the mean
# $1/d + (1 - 1/d)\,k$ over the random weights. The average of the kernels $k$, divided by
# $M_\gamma$, is the KDE $p_\gamma$. In two dimensions $M_\gamma = \pi/\gamma$, so
#
# $$
# \mathbb E\,\hat p(x) = \frac{\gamma}{\pi d} + \Big(1 - \frac1d\Big)\, p_\gamma(x) .
# $$ (eq-mean-estimate)
#
# Its first term is the floor. The estimate lies above the reference $p_\gamma/2$ almost everywhere,
# so we may drop the absolute value from the MAE. It becomes the mean over the grid of
# $\hat p - p_\gamma/2$, and on average this is the floor plus $(1 - \frac1d - \frac12)\, p_\gamma$.
# The integral of $p_\gamma$ over the rectangle is its mean over the grid times the area $A$. That
# integral is almost 1, so the mean of $p_\gamma$ is $1/A$. Therefore
#
# $$
# \mathrm{MAE} \approx \frac{\gamma}{\pi d} + \Big(\frac12 - \frac1d\Big) \frac1A \approx \frac{\gamma}{\pi d} .
# $$ (eq-mae-floor)
#
# The last step holds when the rectangle is so large that $1/(2A)$ is small beside the floor.
# Neither form depends on the shape of the data. We compare both with the medians of our runs.

# %%
floors = {name: task.gamma / (np.pi * d) for name, task in tasks.items()}
mae_rows = []
for name in tasks:
    predicted = floors[name] + (1 / 2 - 1 / d) / areas[name]
    medians = [np.median(runs[f"{name} {kind}", "MAE"]) for kind in ("QRFF", "QAFF")]
    mae_rows.append((name, floors[name], predicted, *medians))
table(mae_rows, ["Set", "Floor alone", "Both terms", "Our QRFF", "Our QAFF"])

# %% tags=["remove-cell"]
quote(
    ".0%",
    two_floor_gap=max(abs(x / row[1] - 1) for row in mae_rows for x in row[3:]),
    two_full_gap=max(abs(x / row[2] - 1) for row in mae_rows for x in row[3:]),
)

# %% [markdown]
# Our medians differ from the floor alone by at most {glue:text}`two_floor_gap`, and from the full
# prediction by at most {glue:text}`two_full_gap`. We derived it for random weights, and it fits the
# trained ones too. So the MAE tells us which $\gamma$ was used, and almost nothing about how well a
# shape was learnt.
#
# ### KL and Spearman depend on the empty space
#
# To predict KL, we score the mean estimate {eq}`eq-mean-estimate` against the KDE. As in our small
# example, this is a perfect shape on a flat floor. (Halving the reference makes no difference to
# KL, which divides it by its sum.) We also count the share of each grid that is *empty*, by which
# we mean that the KDE is under 1% of its peak.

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
# The flat floor explains KL as well, to within {glue:text}`two_kl_gap`. KL is large when the floor
# is high, or when there is much empty space for it to cover.
#
# A flat floor would leave the Spearman correlation at 1, so here the ripples are to blame. In the
# empty part of a grid the KDE still puts the points in order, by how far they are from the data.
# The estimate orders them by its ripples, which are much larger than those tiny densities. Every
# grid point counts equally, so the correlation falls when most points are of this kind. Arc has the
# emptiest grid, and it has both the highest KL and the lowest correlation, although its floor is
# low.
#
# ## What happened with Arc?
#
# We missed three numbers for Arc: the KL and the MAE of QRFF, and the KL of QAFF. The clue is in
# the published MAEs, which differ eightfold between QRFF and QAFF. That is surprising, now that we
# know that the MAE depends almost only on the floor. We can solve {eq}`eq-mae-floor` for the kernel
# parameter, $\gamma \approx \pi d \cdot \mathrm{MAE}$, and ask which value each published number
# implies.

# %%
implied = {}
for entry in entries:
    if entry.row.startswith("Arc") and entry.metric == "MAE":
        implied[entry.row] = np.pi * d * entry.published
        print(f"{entry.row}: MAE {entry.published:.3f}, so γ = {implied[entry.row]:.1f}")

# %% tags=["remove-cell"]
claim(
    abs(implied["Arc QAFF"] - 2) < 0.2 and abs(implied["Arc QRFF"] - 16) < 0.5,
    "The QAFF number implies the value that we use",
)

# %% [markdown]
# The QAFF number implies the value that we use, $\gamma = 2$. The QRFF number implies
# $\gamma = 16$, the value of the wave and the star. Could the QRFF estimate have been made with
# that value? KL gives a separate test. We make our estimate with each $\gamma$, and score both
# against the same reference, the KDE with $\gamma = 2$.

# %%
arc = tasks["Arc"]
X_arc = arc.sample(seed)
arc_reference = arc.kde(X_arc) / 2
published = [entry.published for entry in entries if entry.row == "Arc QRFF"]
arc_rows = [("Published", *published)]
for value in (2, 16):
    arc_estimate = QDEMDE(QRFF(d, value, seed)).fit(X_arc).density(arc.grid())
    arc_scores = density_metrics(arc_reference, arc_estimate)
    arc_rows.append((f"Ours, γ = {value}", *arc_scores.values()))
table(arc_rows, ["Arc, QRFF", *scores], ".2f")

# %% tags=["remove-cell"]
printed, with_2, with_16 = (np.array(row[1:3]) for row in arc_rows)
claim(np.all(abs(with_16 - printed) < abs(with_2 - printed) / 3), "come much closer to the")
missed = [entry for entry in entries if entry.verdict != "reproduced"]
claim(
    [(entry.row, entry.metric) for entry in missed]
    == [("Arc QRFF", "KL"), ("Arc QRFF", "MAE"), ("Arc QAFF", "KL")],
    "We missed three numbers for Arc",
)
trained_kl = next(entry for entry in entries if (entry.row, entry.metric) == ("Arc QAFF", "KL"))
claim(0.97 * trained_kl.low < trained_kl.published < trained_kl.low, "lies just under our interval")

# %% [markdown]
# With $\gamma = 16$, both the KL and the MAE come much closer to the published ones. So the
# likeliest explanation is that the published QRFF estimate used another kernel parameter, and that
# QAFF's large lead on Arc is not due to training. We worked this value backwards from the table, so
# it explains the two numbers but does not reproduce them. The third miss, the KL of QAFF, lies just
# under our interval, and could be chance. {ref}`A later chapter <sec-why-arc>` looks into all three
# over many seeds.
#
# ## Does training help?
#
# The paper concludes that trained features have the advantage on most sets. It has one run of each
# method, and the intervals of Table VI show how much one run can vary. We can make a sharper
# comparison. On each of our seeds, both maps get the same data, and QAFF starts from the weights of
# QRFF. So we compare them seed by seed, and count how often training improves each metric.


# %%
def share_won_by_training(name, metric):
    random, trained = runs[f"{name} QRFF", metric], runs[f"{name} QAFF", metric]
    return np.mean(trained > random if metric == "Spearman" else trained < random)


shares = []
for name in tasks:
    shares.append((name, *(share_won_by_training(name, metric) for metric in scores)))
table(shares, ["Share of seeds won by QAFF", *scores], ".0%")

# %% tags=["remove-cell"]
claim(
    all(kl < 0.4 and spearman < 0.5 < mae for _, kl, mae, spearman in shares),
    "If training made no difference",
)

# %% [markdown]
# If training made no difference, each share would be near 50%; by {eq}`eq-shot-noise`, a share of
# 100 seeds has a standard error of about 5 percentage points. For KL, every share is more than two
# standard errors under 50%, so training usually makes it worse. Training also tends to lower the
# Spearman correlation, and tends to improve the MAE, but several of those shares could be chance.
# So it has no overall lead. That fits what we have seen: the Gaussian set trains the kernel at
# short distances, while these errors come from the floor, at long distances.
#
# ## Summary
#
# - Table VI is reproduced, mostly by weak matches, except for three numbers for Arc. Two of those point to a different kernel parameter.
# - The MAE is close to the height of the floor, $\gamma/(\pi d)$, whatever the shape of the data.
# - KL is large because the floor takes most of the estimate's sum. The Spearman correlation is low where ripples decide the order of the empty points.
# - Over many seeds, QAFF trained on the Gaussian set has no overall lead over QRFF here, and its KL is usually a little worse.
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
# :::{dropdown} Why does this experiment use ten qubits?
# Five hold the 32 amplitudes of the test state, and five more hold the 32 eigenvalues.
# :::
#
# :::{dropdown} You double $d$. What happens to the MAE?
# It roughly halves, with the floor.
# :::
#
# :::{dropdown} Which metric does the halved reference affect?
# Only the MAE. KL divides each curve by its sum, and the Spearman correlation uses only ranks.
# :::
