# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (ch-one-dimension)=
# # Density estimation in one dimension
#
# We now have the whole method, and can repeat the paper's first experiment: estimate the two-peaked
# mixture with only four features, on four qubits. Two questions come up in every such repetition.
# How do we score an estimate? And how do we compare a published score with ours, when every run
# gives a different one? We find that the paper's scores for random features agree with our runs. We
# could not reproduce its scores for trained features: when we train on the paper's loss and pairs, the
# estimate usually gets worse.
#
# :::{admonition} In this chapter
# :class: tip
# **Objectives.** Run the paper's experiment on a simulator with shots; compute its three metrics,
# and say what each one rewards; judge a published number against the spread over seeds.
#
# **Prerequisites.** {ref}`ch-circuit`.
#
# **Paper.** Section V A; Figure 6 and Table V. **Reading time.** 35 minutes.
# :::
#
# The chapter has two parameters. `seed` fixes the random numbers of the one run that we follow in
# detail, and `n_seeds` is the number of runs that we compare with the paper.

# %% tags=["parameters"]
seed = 0
n_seeds = 100

# %% [markdown]
# The package's module `one_dimension` holds the same experiment that we are about to write. We
# import it to check our work, and to repeat the experiment on many seeds.

# %%
from itertools import combinations

import numpy as np
from scipy.stats import norm, rankdata

from qdemde_lib import QAFF, QDEMDE, QRFF
from qdemde_lib.datasets import MIXTURE_1D
from qdemde_lib.notebook import table
from qdemde_lib.notebook.verdicts import verdict_table
from qdemde_lib.paper import one_dimension
from qdemde_lib.paper.scorecard import protocol_entries

# %% tags=["remove-cell"]
# isort: split
from qdemde_lib.notebook import claim, quote

# isort: split

# %% [markdown]
# ## The experiment
#
# The paper draws $N = 1000$ training points from the mixture, and uses $d = 4$ features with the
# kernel parameter $\gamma = 1$. It tries two feature maps: QRFF, with random weights, and QAFF,
# whose weights are trained on the Gaussian set of {ref}`ch-quantum-features`. We use the package's
# defaults, which are 10,000 pairs and at most 40 steps of L-BFGS. (The authors used Adam, and
# {ref}`ch-discrepancies` shows that it does no better here.) We give both maps the same
# seed, so QAFF starts its training from the weights of QRFF. The circuit has two data qubits and
# two eigenvalue qubits. It is run with $S = 12{,}000$ shots at each of 250 evenly spaced points
# from $-7$ to $7$. The backend `"aer"` simulates its gates, and draws the counts.

# %%
X = MIXTURE_1D.sample(1000, seed)
grid = np.linspace(-7, 7, 250)[:, None]
true_density = MIXTURE_1D.pdf(grid)
d, gamma, shots = 4, 1.0, 12_000

feature_maps = {"QRFF": QRFF(d, gamma, seed), "QAFF": QAFF(d, gamma, seed)}
models, measured = {}, {}
for name, feature_map in feature_maps.items():
    models[name] = QDEMDE(feature_map, backend="aer", shots=shots, random_state=seed)
    measured[name] = models[name].fit(X).density(grid)

for name, curve in {**measured, "True density": true_density}.items():
    print(f"{name}: from {curve.min():.2f} to {curve.max():.2f}")

# %% [markdown]
# The true density falls to zero, but the estimates do not. Away from the data they stay
# near the {ref}`floor <sec-floor>`, above or below it as the weights happen to fall. Its height is
# $1/(d M_\gamma)$, where the normaliser is
# $M_\gamma = \sqrt{\pi/\gamma}$ for one column. Here that is $1/(4\sqrt\pi) = 0.14$, more than half
# the height of the true density.
#
# The paper removes what it can by subtracting the lowest value of the curve from the whole curve.
# That leaves an exact zero at one point, and one of the metrics below divides by the estimate. The
# paper does not say how it avoids this. We let no value fall below the smallest density that the
# circuit can report apart from zero. That is one count in $S$ shots, or $1/(S M_\gamma)$.

# %%
normaliser = np.sqrt(np.pi / gamma)
one_count = 1 / (shots * normaliser)
estimates = {}
for name, curve in measured.items():
    estimates[name] = np.maximum(curve - curve.min(), one_count)
print(f"One count is a density of {one_count:.6f}.")

# %% [markdown]
# This is far too small to see in a plot. Here are the curves before and after the subtraction.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the two estimates", "figure": {"caption": "Our version of the two simulator panels of the paper's Figure 6, for one seed. Compare the solid curves with the grey area, above all on the far left, where there are no data.", "name": "fig-one-estimates"}, "image": {"alt": "Two panels compare estimates with the true two-peaked density. Both estimates have a false third peak on the left, and it is taller with QAFF."}}
import matplotlib.pyplot as plt

from qdemde_lib.notebook import plots

plots.use_book_style()
axes = plots.panels(2, height=3, sharey=True)
for ax, name in zip(axes, models, strict=True):
    ax.fill_between(grid[:, 0], true_density, color="0.85", label="true density")
    ax.plot(grid, measured[name], ":", color=plots.ORANGE, label="as measured")
    ax.plot(grid, estimates[name], label="minimum subtracted")
    ax.set(title=f"4 {name}, 12,000 shots", xlabel="$x$")
axes[0].set_ylabel("density")
axes[0].figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
plt.show()

# %% tags=["remove-cell"]
false_peaks = {
    name: curve[grid[:, 0] < -4].max() / curve.max() for name, curve in estimates.items()
}
quote(".0%", one_false_random=false_peaks["QRFF"], one_false_trained=false_peaks["QAFF"])
claim(0.2 < false_peaks["QRFF"] < false_peaks["QAFF"], "Both also have a false peak")

# %% [markdown]
# The fine roughness of the curves is shot noise, and it hardly matters. The large errors come from
# the features. Both estimates find the two real peaks. Both also have a false peak on the left,
# where there are no data. With the random weights it has {glue:text}`one_false_random` of the
# height of the tallest peak, and training raises that to {glue:text}`one_false_trained`.
#
# (sec-metrics)=
# ## Three metrics
#
# A *metric* turns the comparison of two curves into one number. The paper uses three. Each compares
# the values $p_t$ of a reference, here the true density, with the values $q_t$ of an estimate, at
# the grid points $t = 1, \dots, G$. We work each one out for a grid of three points, with
#
# $$
# p = (0.1,\ 0.6,\ 0.3), \qquad q = (0.4,\ 0.6,\ 1.0).
# $$
#
# **The mean absolute error** (MAE) is the average vertical distance between the curves:
#
# $$
# \mathrm{MAE} = \frac1G \sum_t |p_t - q_t| .
# $$
#
# In the example it is $(0.3 + 0 + 0.7)/3 = 0.333$. It rewards the right *height* at every point,
# and 0 is perfect.
#
# **The Kullback–Leibler divergence** (KL) compares shapes. We first divide each curve by its own
# sum, which gives two lists of probabilities, $\tilde p$ and $\tilde q$. Then, with the natural
# logarithm,
#
# $$
# \mathrm{KL} = \sum_t \tilde p_t \log\frac{\tilde p_t}{\tilde q_t}.
# $$ (eq-kl)
#
# In the example $p$ already sums to 1, and $q$ sums to 2, so $\tilde q = (0.2, 0.3, 0.5)$. That
# gives $0.1 \log 0.5 + 0.6 \log 2 + 0.3 \log 0.6 = -0.069 + 0.416 - 0.153$, or about $0.193$.
# Single terms can be negative, but the sum cannot. To see this, use $\log z \le z - 1$, which holds
# because the logarithm lies under its tangent at $z = 1$. With $z = \tilde q_t/\tilde p_t$,
#
# $$
# -\mathrm{KL} = \sum_t \tilde p_t \log\frac{\tilde q_t}{\tilde p_t} \le \sum_t (\tilde q_t - \tilde p_t) = 1 - 1 = 0 .
# $$
#
# So 0 is perfect here too. A point with $\tilde p_t = 0$ adds nothing, since $z \log z$ goes to 0
# when $z$ does. A term is large where the reference is high and the estimate is low, so KL rewards
# an estimate that *misses none of the data*.
#
# **The Spearman correlation** looks only at the order of the values. Replace each value by its
# *rank*: 1 for the smallest, 2 for the next, and so on. (This has nothing to do with the rank of a
# matrix.) Subtract the mean rank, and call the two resulting vectors $a$ and $b$. The correlation
# is the cosine of the angle between them:
#
# $$
# \mathrm{Spearman} = \frac{a \cdot b}{\|a\|\,\|b\|} .
# $$
#
# In the example the ranks are $(1, 3, 2)$ and $(1, 2, 3)$. So $a = (-1, 1, 0)$ and
# $b = (-1, 0, 1)$, and the correlation is $1/2$. It is 1 for the same order, near 0 for unrelated
# orders, and $-1$ for opposite orders. It rewards knowing *which of two points is the more likely*.
# Unlike the other two metrics, higher is better.
#
# The code follows the three formulas. SciPy's `rankdata` finds the ranks, and gives equal values
# the mean of their ranks.


# %%
def metrics(p, q):
    p_tilde, q_tilde = p / p.sum(), q / q.sum()
    is_used = p > 0  # The other points add nothing to KL.
    p_tilde, q_tilde = p_tilde[is_used], q_tilde[is_used]
    a, b = rankdata(p) - rankdata(p).mean(), rankdata(q) - rankdata(q).mean()
    return {
        "KL": np.sum(p_tilde * np.log(p_tilde / q_tilde)),
        "MAE": np.mean(np.abs(p - q)),
        "Spearman": a @ b / (np.linalg.norm(a) * np.linalg.norm(b)),
    }


example = metrics(np.array([0.1, 0.6, 0.3]), np.array([0.4, 0.6, 1.0]))
table([example.values()], list(example))

# %% [markdown]
# These are the three numbers that we found by hand. To see how the metrics differ, we distort the
# true density in three ways and score each result. The first loses the smaller peak, and puts its
# 35% of the probability into the larger one. (SciPy's `norm.pdf` is the normal density, with the
# mean `loc` and the standard deviation `scale`.) The second moves 35% of the probability into a
# false peak at $-5.5$. The third is the square of the density.

# %%
x = grid[:, 0]
distorted = {
    "A peak is missing": norm.pdf(x, loc=-1),
    "A false peak": 0.65 * true_density + 0.35 * norm.pdf(x, loc=-5.5, scale=0.5),
    "Squared": true_density**2,
}
rows = [(name, *metrics(true_density, q).values()) for name, q in distorted.items()]
table(rows, ["Estimate", "KL", "MAE", "Spearman"])

# %% tags=["remove-cell"]
missing, false_peak, squared = (metrics(true_density, q) for q in distorted.values())
claim(
    missing["KL"] > 4 * false_peak["KL"]
    and 0.8 < missing["MAE"] / false_peak["MAE"] < 1.2
    and false_peak["Spearman"] < missing["Spearman"]
    and squared["KL"] < false_peak["KL"]
    and squared["MAE"] > max(missing["MAE"], false_peak["MAE"]),
    "The first two put the same amount of probability in the wrong place",
)

# %% [markdown]
# The first two put the same amount of probability in the wrong place, and their MAEs are about
# equal. But KL punishes the missing peak far more, and Spearman punishes the false peak more,
# because it lifts some of the least likely points to the top of the order. Squaring keeps the
# order, so its Spearman correlation is perfect. It also makes the whole curve much too low, so its
# MAE is the worst. KL does not see that, because it rescales the curve, and finds both peaks in
# their places. No single metric tells the whole story.
#
# Now we score our two estimates, and check that the package's `score`, which also does the
# subtraction, agrees.

# %%
scores = {name: metrics(true_density, curve) for name, curve in estimates.items()}
for name in scores:
    packaged = one_dimension.score(measured[name])
    assert all(np.isclose(packaged[key], scores[name][key]) for key in packaged)

rows = [(name, *each.values()) for name, each in scores.items()]
table(rows, ["Features", "KL", "MAE", "Spearman"], ".2f")

# %% tags=["remove-cell"]
claim(
    all(scores["QRFF"][metric] < scores["QAFF"][metric] for metric in ("KL", "MAE"))
    and scores["QRFF"]["Spearman"] > scores["QAFF"]["Spearman"],
    "For this seed the random features are better on all three",
)

# %% [markdown]
# For this seed the random features are better on all three metrics.
#
# ## From one seed to a hundred
#
# One run proves little, because the training points, the weights and the shots are all random. The
# paper reports one run, and not its seed, so we cannot expect to get the same digits. The fair
# question is whether its numbers *could* have come from this experiment.
#
# To answer that, we run the experiment on the seeds 0, 1, 2, and so on, and sort the $n$ values of
# each metric. They cut the number line into $n + 1$ gaps. If the paper ran the same experiment, its
# value is just one more run. It is then equally likely to be the smallest of all $n + 1$ values,
# the second smallest, and so on, so it falls into each gap with probability $1/(n + 1)$. The
# interval from our $k$-th smallest value to our $k$-th largest leaves out $k$ gaps at each end. It
# therefore holds the paper's value with probability
#
# $$
# 1 - \frac{2k}{n + 1} .
# $$ (eq-coverage)
#
# We take the largest $k$ for which this is at least 95%. For $n = 100$ that is $k = 2$, which gives
# $1 - 4/101 = 96\%$. So the interval runs from our second smallest value to our second largest.
#
# We call a published number **reproduced** if it lies in this interval, after allowing for its
# rounding: a printed $0.218$ stands for anything from $0.2175$ to $0.2185$. A wide interval is easy
# to match, so we call a match **weak** if it cannot tell the method from a rival. That is the case
# if the same interval also holds the paper's number for the other feature map, or the score of a
# *flat estimate*. This is what the method gives with $\rho = I/d$, which knows nothing of the data:
# the floor $1/(d M_\gamma)$ at every point. We score it like any other estimate, so in this
# experiment the subtraction lowers it to one count. It puts the points in no order, so we count its
# Spearman correlation as 0. The {ref}`scorecard <sec-rule>` applies these rules to the whole paper.
#
# `protocol_entries` does all this for one of the paper's tables, here Table V. To save time, its
# runs use the formula in place of the gates, with the same number of shots. `verdict_table` shows
# the result.

# %%
entries = protocol_entries("V", n_seeds)
verdict_table(entries)

# %% tags=["remove-cell"]
swept = one_dimension.run(seed)
assert all(np.isclose(swept[name, key], x) for name in scores for key, x in scores[name].items())
first = entries[0]
assert (first.row, first.metric) == ("QRFF", "KL")
quote(".3f", one_published=first.published, one_low=first.low, one_high=first.high)
claim(
    all((entry.verdict == "reproduced") == (entry.row == "QRFF") for entry in entries),
    "The other two QRFF numbers are inside their intervals too",
)
claim(
    [entry.weak for entry in entries[:3]] == [None, "also fits a flat density", None],
    "The match of the MAE is weak",
)

# %% [markdown]
# Read the first line like this. The paper prints a KL of {glue:text}`one_published` for QRFF. Our
# interval runs from {glue:text}`one_low` to {glue:text}`one_high`, and holds that value. The other
# two QRFF numbers are inside their intervals too. The match of the MAE is weak, because the flat
# estimate would also pass. The three QAFF numbers are far outside their intervals, and the paper's
# are better than ours on each. The histograms show all our values of KL.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the histograms", "figure": {"caption": "KL over the seeds, with the published value (dashed line) and the run that we followed above (triangle).", "name": "fig-one-spread"}, "image": {"alt": "Random features give a wide histogram that contains the published value. Trained features give a narrow one, far to the right of the published value."}}
from qdemde_lib.paper.scorecard import PROTOCOLS

runs = PROTOCOLS["V"].runs(n_seeds)
axes = plots.panels(2, height=2.4, sharex=True, sharey=True)
for ax, entry in zip(axes, [each for each in entries if each.metric == "KL"], strict=True):
    ax.hist(runs[entry.row, "KL"], bins=np.linspace(0, 0.8, 33))
    ax.axvline(entry.published, ls="--", color="black")
    ax.plot(scores[entry.row]["KL"], 0, "^", color=plots.ORANGE, ms=10, clip_on=False, zorder=3)
    ax.set(title=entry.row, xlabel="KL from the true density")
axes[0].set_ylabel("number of seeds")
plt.show()

# %% tags=["remove-cell"]
quote(".0%", one_worse=np.mean(runs["QAFF", "KL"] > runs["QRFF", "KL"]))
claim(runs["QAFF", "KL"].std() < runs["QRFF", "KL"].std() / 3, "Training removes the luck")

# %% [markdown]
# With four random weights the result depends heavily on luck, and the paper's run is an ordinary
# one. Training removes the luck: almost every seed ends at much the same result. That result is far
# from the published one, and its KL is worse than that of the random start for
# {glue:text}`one_worse` of the seeds.
#
# ## Why training hurts here
#
# The estimate is an average of squared overlaps, one for each training point. So we look at the
# squared overlap as a function of the difference $\Delta$ between two points. With $\gamma = 1$,
# the overlap {eq}`eq-overlap` is $s(\Delta) = \frac1d \sum_j e^{i w_j \Delta}$. Multiplying it by
# its conjugate gives a term $e^{i(w_j - w_l)\Delta}$ for each $j$ and $l$. The $d$ terms with
# $j = l$ are 1. The others come in conjugate pairs, and
# $e^{i\varphi} + e^{-i\varphi} = 2\cos\varphi$. With the factor $1/d^2$ in front,
#
# $$
# |s(\Delta)|^2 = \frac1d + \frac{2}{d^2} \sum_{j < l} \cos\big((w_j - w_l)\,\Delta\big).
# $$ (eq-cosines)
#
# Four weights give only six cosines, whose frequencies are the gaps between the weights. At
# $\Delta = 0$ all six equal 1. To imitate the kernel, they would have to cancel the constant at
# every large $\Delta$. Here are the gaps that training found.

# %%
weights = np.sort(models["QAFF"].features_.weights_.ravel())
gaps = np.sort([high - low for low, high in combinations(weights, 2)])
print("Gaps between the trained weights:", gaps.round(2))

# %% [markdown]
# One gap is zero, because two weights have become equal. Those two are the same distance from the
# third weight, and also from the fourth, which gives two pairs of nearly equal gaps. The zero gap
# adds only a constant, so just three different cosines are left. We plot the result, beside that of
# the random weights.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the squared overlaps", "figure": {"caption": "The squared overlap of four features, before and after training. 99% of the training pairs lie left of the dotted line. There the trained curve matches the kernel. Further out, both curves rise again.", "name": "fig-one-echo"}, "image": {"alt": "The trained curve falls like the Gaussian kernel, then rises to three more peaks, the first near the distance 4.5. The curve of the random weights falls more slowly, and stays low until a tall peak near the distance 10."}}
distances = np.linspace(0, 12, 1201)
ax = plots.panels(height=2.6)
ax.fill_between(distances, np.exp(-gamma * distances**2), color="0.85", label="kernel")
overlap_curves = {}
for name, style, colour in [("QRFF", "--", plots.ORANGE), ("QAFF", "-", plots.BLUE)]:
    states = models[name].features_.transform(distances[:, None])
    overlap_curves[name] = np.abs(states @ states[0].conj()) ** 2
    ax.plot(distances, overlap_curves[name], style, color=colour, label=f"4 {name}")
reach = norm.ppf(0.995) / np.sqrt(2 * gamma)
ax.axvline(reach, ls=":", color="black")
ax.set(xlabel=r"distance $|\Delta|$", ylabel="squared overlap")
ax.figure.legend(loc="outside upper center", ncols=3)
plt.show()

# %% tags=["remove-cell"]
trained, random = overlap_curves["QAFF"], overlap_curves["QRFF"]
beyond, far = (distances > 2) & (distances < 6), distances > 2
assert np.allclose(trained, 1 / d + 2 / d**2 * np.cos(np.outer(distances, gaps)).sum(axis=1))
echo, echo_height = distances[beyond][trained[beyond].argmax()], trained[beyond].max()
random_echo = distances[far][random[far].argmax()]
quote(".1f", one_echo=echo, one_reach=reach, one_ghost=1 + echo)
quote(".1f", one_random_distance=random_echo, one_random_ghost=random_echo - 3)
quote(".0%", one_echo_height=echo_height, one_echo_random=random[far].max())
claim(gaps[0] < 0.01 and gaps[2] - gaps[1] < 0.01 and gaps[4] - gaps[3] < 0.01, "One gap is zero")
claim(
    np.all(np.cos(gaps * echo) > 0) and set(np.round(gaps[1:] * echo / (2 * np.pi))) == {1, 2},
    "all three are positive at once",
)
at_copy = np.interp(-1 - echo, x, estimates["QAFF"]) / estimates["QAFF"].max()
claim(at_copy > 0.8 * false_peaks["QAFF"] and abs(echo - 4) < 1, "has a copy near")
claim(
    random[distances < 8][far[distances < 8]].max() < 0.3 and 9 < random_echo < 10.5,
    "The random weights have a tall echo too",
)

# %% [markdown]
# The training pairs are almost all closer than {glue:text}`one_reach`, and up to that distance the
# fit is excellent. The loss does not see what happens further out. At the distance
# {glue:text}`one_echo` each of the three cosines has gone through about one or two whole periods.
# So all three are positive at once, and the squared overlap is back at {glue:text}`one_echo_height`
# of its peak. We call this an *echo*, and more echoes follow it.
#
# Every training point therefore raises the estimate at its own position, and also at the distance
# of each echo on either side. The large peak at $-1$ has a copy near −{glue:text}`one_ghost`, which
# is part of the false peak of {numref}`fig-one-estimates`. Its copy on the right happens to fall on
# the smaller real peak, and makes that one almost as tall as the large one.
#
# The random weights have a tall echo too, which reaches {glue:text}`one_echo_random`. But for this
# seed it comes only at the distance {glue:text}`one_random_distance`, so most copies fall outside
# the grid. The copy of the smaller peak at 3 is the false peak at the left edge, near
# −{glue:text}`one_random_ghost`. So training did not create the false peaks. It brought the first
# tall echo closer.
#
# This explains our result, but not the paper's. {ref}`A later chapter <sec-why-table-v>` searches
# for settings that would give the published row, and finds that training on more distant pairs
# closes part of the gap. The paper also ran this experiment on a real device, which is the subject
# of {ref}`the chapter on noisy devices <ch-hardware>`.
#
# ## Summary
#
# - MAE rewards the right heights, KL a shape that misses none of the data, and the Spearman correlation the right order.
# - A published number is reproduced if it lies in an interval that would hold a new run of ours at least 95% of the time.
# - The published QRFF numbers lie inside a very wide spread over seeds. We could not reproduce the QAFF numbers.
# - With four features the error comes from the features, and hardly at all from the shots. Training fits the kernel at short distances, and leaves a tall echo further out.
#
# ## Exercises
#
# :::{exercise} What each metric ignores
# :label: ex-one-invariance
# Replace the estimate $q$ by $2q$, and then by $q + c$ for a constant $c > 0$. Which of the three
# metrics change in each case? Which of them can the paper's subtraction of the minimum improve?
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-one-invariance
# :class: dropdown
# Doubling changes only the MAE, since it changes neither $\tilde q$ nor the ranks. Adding a
# constant changes the MAE and $\tilde q$, and so KL, but not the ranks. So subtracting the minimum
# can improve KL and the MAE, but not the Spearman correlation.
# :::

# %% [markdown]
# :::{exercise} A verdict of your own
# :label: ex-one-code
# Write `inside(value, runs)`, which says whether `value` lies in the interval of {eq}`eq-coverage`
# for the array `runs`, ends included. Work out $k$ from the number of runs, and ignore rounding.
# What is the smallest number of runs for which there is such an interval?
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-one-code
# :class: dropdown
# :::
#
# The condition $2k/(n + 1) \le 0.05$ means $k \le (n + 1)/40$. For $k$ to be at least 1, we need 39
# runs.


# %% tags=["answer"]
def inside(value, runs):
    # BEGIN SOLUTION
    k = (len(runs) + 1) // 40
    ordered = np.sort(runs)
    return ordered[k - 1] <= value <= ordered[-k]
    # END SOLUTION


# %% [markdown] tags=["solution"]
# :::{solution-end}
# :::

# %% tags=["check"]
from qdemde_lib.notebook import check

check(
    lambda: (
        [inside(value, np.arange(100, 0, -1)) for value in (1.5, 2, 99, 99.5)]
        == [False, True, True, False]
        and inside(1, np.arange(1, 40))
    ),
    hint="sort the runs. The k-th smallest has the index k - 1, and the k-th largest the index -k.",
)

# %% [markdown]
# :::{exercise} Make it fail
# :label: ex-one-fail
# Our smallest allowed value, one count, was a choice. Score the QRFF estimate with smaller and
# smaller values in its place, down to zero. What happens to KL, and why?
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-one-fail
# :class: dropdown
# :::

# %% tags=["solution"]
lowered = measured["QRFF"] - measured["QRFF"].min()
for least in (one_count, 1e-10, 1e-100, 0):
    with np.errstate(divide="ignore"):
        kl = metrics(true_density, np.maximum(lowered, least))["KL"]
    print(f"Smallest value {least:.0e}: KL = {kl:.2f}")

# %% [markdown] tags=["solution"]
# One term of {eq}`eq-kl` grows like $\tilde p_t \log(1/\tilde q_t)$. The growth is slow, so the
# exact choice matters little. But at zero the estimate calls a point impossible that the reference
# does not, and KL is infinite, however small that $\tilde p_t$ is.
#
# :::{solution-end}
# :::

# %% [markdown]
# :::{exercise} Open question
# :label: ex-one-open
# Suppose that someone runs 20 seeds and publishes the best. Could our rule detect that? What should
# a paper report instead?
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-one-open
# :class: dropdown
# Not reliably from one number. The best of their 20 runs is no better than the second best of our
# 100 if the two best of all 120 runs are ours. That has probability
# $\frac{100}{120} \cdot \frac{99}{119}$, about seven in ten. It would show only as a pattern, with
# many numbers all at the favourable end. A median and an interval over stated seeds leave no such
# doubt.
# :::

# %% [markdown]
# ## Quiz
#
# :::{dropdown} Would a million shots remove the false peak?
# No. It comes from the features, so it is in the exact expectation value too.
# :::
#
# :::{dropdown} Why is the interval for QAFF so much narrower than that for QRFF?
# Almost every start leads to much the same trained gaps, so mainly the training points and the
# shots vary.
# :::
#
# :::{dropdown} Does "reproduced" mean that our median equals the published number?
# No. It means that the number is a plausible result of one more run.
# :::
