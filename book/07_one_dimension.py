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
# mixture with four features, on four qubits. The paper's scores for random features agree with our
# runs. When we train the features as the paper describes, the estimate gets worse. But four features
# *can* fit this density well, and we shall see what their training needs. For harder densities,
# {ref}`chapter 18 <ch-likelihood>` gets much more from the same circuit.
#
# :::{admonition} In this chapter
# :class: tip
# **Objectives.** Run the paper's experiment with shots; compute its three metrics; compare a published
# number with many runs; explain a false peak.
#
# **Prerequisites.** {ref}`Chapter 6 <ch-circuit>`.
#
# **Paper.** Section V A; Figure 6 and Table V. **Reading time.** 25 minutes.
# :::
#
# `seed` fixes the run that we follow in code, and `n_seeds` is the number of runs that we compare
# with the paper.

# %% tags=["parameters"]
seed = 0
n_seeds = 100

# %%
from itertools import combinations

import numpy as np
from scipy.stats import norm, rankdata

from qdemde_lib import QAFF, QDEMDE, QRFF
from qdemde_lib.datasets import MIXTURE_1D
from qdemde_lib.notebook import table
from qdemde_lib.paper import one_dimension
from qdemde_lib.paper.causes import wide_pairs

# %% tags=["remove-cell"]
# isort: split
from qdemde_lib.notebook import claim, quote

# isort: split

# %% [markdown]
# ## The experiment
#
# The paper draws $N = 1000$ training points, and uses $d = 4$ features with $\gamma = 1$. QRFF has
# random weights. QAFF starts from the same weights, and trains them on the Gaussian set of
# {ref}`chapter 4 <ch-quantum-features>`. We use the authors' optimiser, Adam, and their number of pairs.
# The circuit has two data qubits and two eigenvalue qubits. The backend `"aer"` simulates its gates, with
# $S = 12{,}000$ shots at each of 250 points.

# %%
X = MIXTURE_1D.sample(1000, seed)
grid = np.linspace(-7, 7, 250)[:, None]
true_density = MIXTURE_1D.pdf(grid)
d, gamma, shots = 4, 1.0, 12_000

feature_maps = {
    "QRFF": QRFF(d, gamma, seed),
    "QAFF": QAFF(d, gamma, seed, solver="adam", n_pairs=60_000),
}
models, measured = {}, {}
for name, feature_map in feature_maps.items():
    models[name] = QDEMDE(feature_map, backend="aer", shots=shots, random_state=seed)
    measured[name] = models[name].fit(X).density(grid)

for name, curve in {**measured, "True density": true_density}.items():
    print(f"{name}: from {curve.min():.2f} to {curve.max():.2f}")

# %% [markdown]
# The true density falls to zero, but the estimates do not. Away from the data they wander around a
# {ref}`floor <sec-floor>`. For random weights its height is $1/(d M_\gamma) = 0.14$. The trained weights
# have a higher one, and we shall see why.
#
# The paper therefore subtracts the curve's lowest value from the whole curve. We keep the result from reaching zero
# by allowing no value under the density of one count in $S$ shots. That is our choice: the paper names none.

# %%
normaliser = np.sqrt(np.pi / gamma)
one_count = 1 / (shots * normaliser)
estimates = {}
for name, curve in measured.items():
    estimates[name] = np.maximum(curve - curve.min(), one_count)
print(f"One count is a density of {one_count:.6f}.")

# %% tags=["hide-input", "paper-figure-6"] mystnb={"code_prompt_show": "Show the code that draws the three estimates", "figure": {"caption": "Our version of the paper's Figure 6. Each feature map is shown in its run with the median error (KL divergence). The right panel repeats the middle one with the simulated errors of IBM-Oslo, the quantum computer that the paper used.", "name": "fig-one-estimates"}, "image": {"alt": "Three panels compare estimates with the true two-peaked density. All have a false third peak on the left. The trained features give lower real peaks than the random ones, and under noise these are a little lower still."}}
import matplotlib.pyplot as plt

from qdemde_lib.notebook import plots
from qdemde_lib.paper import oslo
from qdemde_lib.paper.scorecard import PROTOCOLS, entries_of

plots.use_book_style()
runs = PROTOCOLS["V"].runs(n_seeds)
panels = {
    "4 QRFF, simulator": ("QRFF", "numpy"),
    "4 QAFF, simulator": ("QAFF", "numpy"),
    "4 QAFF, emulated IBM-Oslo": ("QAFF", oslo.emulator()),
}
axes, typical = plots.panels(3, height=2.8, sharey=True), []
for ax, (title, (name, backend)) in zip(axes, panels.items(), strict=True):
    median_seed = int(np.argsort(runs[name, "KL"])[n_seeds // 2])
    features = one_dimension.trained_maps(median_seed)[name]
    curve = one_dimension.estimate(features, median_seed, backend)
    typical.append(one_dimension.subtract_minimum(curve))
    ax.fill_between(grid[:, 0], true_density, color="0.85", label="true density")
    ax.plot(grid, curve, ":", color=plots.COLOURS[name], lw=1, label="as measured")
    ax.plot(grid, typical[-1], color=plots.COLOURS[name], label="minimum subtracted")
    ax.set(title=title, xlabel="$x$")
axes[0].set_ylabel("density")
legend = ax.figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=3)
for line in legend.get_lines():
    line.set_color("black")
plt.show()

# %% tags=["remove-cell"]
false_random, false_trained, _ = (curve[grid[:, 0] < -4].max() / curve.max() for curve in typical)
quote(".0%", one_false_random=false_random, one_false_trained=false_trained)
claim(false_trained > false_random > 0.2, "Both maps have a false peak")
claim(typical[2].max() < typical[1].max(), "The emulated noise also flattens")

# %% [markdown]
# The fine roughness is shot noise, and the large errors come from the features. Both maps have a false
# peak on the left, where there are no data. It has {glue:text}`one_false_random` of the height of the tallest
# peak with the random weights, and {glue:text}`one_false_trained` with the trained ones. The emulated noise
# also flattens the curve a little; {ref}`chapter 14 <ch-hardware>` compares it with a real device's.
#
# (sec-metrics)=
# ## Three metrics
#
# A *metric* turns the comparison of two curves into one number. It compares the values $p_t$ of a
# reference, here the true density, with the values $q_t$ of an estimate, at the grid points
# $t = 1, \dots, G$. Our example has three points:
#
# $$
# \begin{aligned}
# p &= (0.1,\ 0.6,\ 0.3), \\
# q &= (0.4,\ 0.6,\ 1.0).
# \end{aligned}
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
# A term is large where the reference is high and the estimate is low, so KL rewards an estimate that
# *misses none of the data*. A zero in the estimate would make it infinite. Again 0 is perfect.
#
# :::{fold-start} Why KL is never negative
# :name: fold-kl-positive
# :::
#
# Single terms can be negative, but the sum cannot. To see this, use $\log z \le z - 1$, which holds
# because the logarithm lies under its tangent at $z = 1$. With $z = \tilde q_t/\tilde p_t$,
#
# $$
# \begin{aligned}
# -\mathrm{KL} &= \sum_t \tilde p_t \log\frac{\tilde q_t}{\tilde p_t} \\
# &\le \sum_t (\tilde q_t - \tilde p_t) = 1 - 1 = 0 .
# \end{aligned}
# $$
#
# A point with $\tilde p_t = 0$ adds nothing, since $z \log z$ goes to 0 when $z$ does.
#
# :::{fold-end}
# :::
#
# **The Spearman correlation** looks only at the order of the values. Replace each value by its
# *rank*: 1 for the smallest, 2 for the next, and so on. Subtract the mean rank, and call the two
# resulting vectors $a$ and $b$. The correlation is the cosine of the angle between them:
#
# $$
# \mathrm{Spearman} = \frac{a \cdot b}{\|a\|\,\|b\|} .
# $$
#
# In the example the ranks are $(1, 3, 2)$ and $(1, 2, 3)$. So $a = (-1, 1, 0)$ and
# $b = (-1, 0, 1)$, and the correlation is $1/2$. It rewards knowing *which of two points is the more
# likely*. Here higher is better, and 1 is perfect.
#
# The code follows the three formulas; SciPy's `rankdata` finds the ranks. We score the example and our two
# estimates, and check that the package agrees.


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


scores = {name: metrics(true_density, curve) for name, curve in estimates.items()}
for name in scores:
    packaged = one_dimension.score(measured[name])  # It also subtracts the minimum.
    assert all(np.isclose(packaged[key], scores[name][key]) for key in packaged)

example = metrics(np.array([0.1, 0.6, 0.3]), np.array([0.4, 0.6, 1.0]))
rows = [(name, *each.values()) for name, each in {"Our example": example, **scores}.items()]
table(rows, ["Estimate", "KL", "MAE", "Spearman"])

# %% tags=["remove-cell"]
assert np.allclose(list(example.values()), [0.193, 0.333, 0.5], atol=5e-4)
claim(
    all(scores["QRFF"][metric] < scores["QAFF"][metric] for metric in ("KL", "MAE"))
    and scores["QRFF"]["Spearman"] > scores["QAFF"]["Spearman"],
    "For this seed the random features are better on all three",
)

# %% [markdown]
# For this seed the random features are better on all three metrics.
#
# :::{fold-start} How the metrics differ: three distorted densities
# :name: fold-distortions
# :::
#
# We distort the true density in three ways, and score each result. The first loses the smaller peak,
# and puts its 35% of the probability into the larger one. (SciPy's `norm.pdf` is the normal density,
# with the mean `loc` and the standard deviation `scale`.) The second moves 35% of the probability into
# a false peak at $-5.5$. The third is the square of the density.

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
# their places.
#
# :::{fold-end}
# :::
#
# ## From one seed to a hundred
#
# The training points, the weights and the shots are all random. The paper reports one run, and not
# its seed, so we cannot expect the same digits. We ask instead whether its numbers *could* have come
# from this experiment.
#
# We run the seeds 0, 1, 2, and so on, and sort the $n$ values of each metric. They cut the number line
# into $n + 1$ pieces. If the paper's value is just one more run, it is equally likely to fall into each
# piece. The interval from our $k$-th smallest value to our $k$-th largest leaves out $k$ pieces at each
# end, so it holds that value with probability
#
# $$
# 1 - \frac{2k}{n + 1} .
# $$ (eq-coverage)
#
# We take the largest $k$ for which this is at least 95%. For $n = 100$ that is $k = 2$. A published
# number is **reproduced** if it lies in this interval, allowing for its rounding.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the intervals", "figure": {"caption": "The paper's Table V against our intervals.", "name": "fig-one-intervals"}, "image": {"alt": "For each of three metrics, the published QRFF number lies inside a wide interval. The published QAFF number lies far outside a narrow one, on the better side."}}
entries = entries_of({"V": runs})
plots.forest_plot(entries)
plt.show()

# %% tags=["remove-cell"]
swept = one_dimension.run(seed)
assert all(np.isclose(swept[name, key], x) for name in scores for key, x in scores[name].items())
quote(".0%", one_worse=np.mean(runs["QAFF", "KL"] > runs["QRFF", "KL"]))
claim(
    all((entry.verdict == "reproduced") == (entry.row == "QRFF") for entry in entries),
    "the paper's QRFF numbers are ordinary",
)
claim(runs["QAFF", "KL"].std() < runs["QRFF", "KL"].std() / 3, "Training removes the luck")

# %% [markdown]
# Four random weights depend heavily on luck, and the paper's QRFF numbers are ordinary results.
# Training removes the luck, but ends far from the paper's QAFF numbers. It makes KL worse on
# {glue:text}`one_worse` of the seeds.
#
# :::{fold-start} The KL of every seed
# :name: fold-one-spread
# :::

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the histograms", "figure": {"caption": "KL over the seeds, with the published value (dashed line) and the run that we followed in code (triangle).", "name": "fig-one-spread"}, "image": {"alt": "Random features give a wide histogram that contains the published value. Trained features give a narrow one, far to the right of the published value."}}
axes = plots.panels(2, height=2.4, sharex=True, sharey=True)
for ax, entry in zip(axes, [each for each in entries if each.metric == "KL"], strict=True):
    ax.hist(runs[entry.row, "KL"], bins=np.linspace(0, 0.8, 33), color=plots.COLOURS[entry.row])
    ax.axvline(entry.published, ls="--", color="black")
    ax.plot(scores[entry.row]["KL"], 0, "k^", ms=10, clip_on=False, zorder=3)
    ax.set(title=entry.row, xlabel="KL from the true density")
axes[0].set_ylabel("number of seeds")
plt.show()

# %% [markdown]
# :::{fold-end}
# :::
#
# ## Where the false peak comes from
#
# The estimate is an average of squared overlaps, one for each training point. For two points with the
# difference $\Delta$, the overlap {eq}`eq-overlap` at $\gamma = 1$ is $s = \frac1d \sum_j e^{i w_j \Delta}$. Multiplying it by
# its conjugate gives a term $e^{i(w_j - w_l)\Delta}$ for each $j$ and $l$. The $d$ terms with
# $j = l$ are 1. The others come in conjugate pairs, and
# $e^{i\varphi} + e^{-i\varphi} = 2\cos\varphi$. So
#
# $$
# |s|^2 = \frac1d + \frac{2}{d^2} \sum_{j < l} \cos\big((w_j - w_l)\Delta\big).
# $$ (eq-cosines)
#
# Four weights give only six cosines, whose frequencies are the gaps between the weights. To imitate the
# kernel, they would have to cancel the constant $1/d$ at every large $\Delta$.


# %%
def gaps_between(weights):
    pairs = combinations(weights.ravel(), 2)
    return np.sort([abs(first - second) for first, second in pairs])


gaps = gaps_between(models["QAFF"].features_.weights_)
print("Gaps between the trained weights:", gaps.round(1))

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the squared overlap", "figure": {"caption": "The squared overlap of four trained features. 99% of the training pairs lie left of the dotted line.", "name": "fig-one-echo"}, "image": {"alt": "The curve falls like the Gaussian kernel, then rises to three more peaks, the first near the distance 4.5."}}
distances = np.linspace(0, 12, 1201)


def draw_overlap(ax, model):
    states = model.features_.transform(distances[:, None])
    overlaps = np.abs(states @ states[0].conj()) ** 2
    ax.fill_between(distances, np.exp(-gamma * distances**2), color="0.85", label="kernel")
    ax.plot(distances, overlaps, color=plots.COLOURS["QAFF"], label="4 QAFF")
    ax.set(xlabel=r"distance $|\Delta|$", ylabel="squared overlap", ylim=(0, 1.25))
    ax.legend(loc="upper right", ncols=2)
    return overlaps


ax = plots.panels(height=2.4)
trained = draw_overlap(ax, models["QAFF"])
reach = norm.ppf(0.995) / np.sqrt(2 * gamma)
ax.axvline(reach, ls=":", color="black")
plt.show()

# %% tags=["remove-cell"]
assert np.allclose(trained, 1 / d + 2 / d**2 * np.cos(np.outer(distances, gaps)).sum(axis=1))
beyond, within = (distances > 2) & (distances < 6), distances < reach
echo, echo_height = distances[beyond][trained[beyond].argmax()], trained[beyond].max()
quote(".1f", one_echo=echo, one_reach=reach, one_ghost=1 + echo)
quote(".0%", one_echo_height=echo_height)
claim(np.abs(trained - np.exp(-gamma * distances**2))[within].max() < 0.05, "the curve matches the")
claim(gaps[0] < 0.05, "training has merged two weights")
claim(measured["QAFF"].mean() > measured["QRFF"].mean(), "That is the higher floor")
claim(np.all(np.cos(gaps * echo) > 0), "all six cosines are positive")
at_copy = np.interp(-1 - echo, grid[:, 0], estimates["QAFF"]) / estimates["QAFF"].max()
claim(at_copy > 0.5, "has a copy near")

# %% [markdown]
# The smallest gap is about zero, so training has merged two weights. Their cosine stays near 1, which
# lifts the constant in {eq}`eq-cosines` from $1/4$ to $3/8$. That is the higher floor.
#
# Almost all the training pairs are closer than {glue:text}`one_reach`, and there the curve matches the
# kernel. The loss does not see what happens further out. At the distance {glue:text}`one_echo` all six
# cosines are positive, and the squared overlap is back at {glue:text}`one_echo_height` of its peak. This
# is an *echo*. Each training point raises the estimate at its echoes too. So the large peak at $-1$
# has a copy near −{glue:text}`one_ghost`, which is the false peak.
#
# (sec-one-wide)=
# ## Four features can fit this density
#
# The remedy is to show the loss some distant pairs, as the data pairs of
# {ref}`chapter 4 <ch-quantum-features>` did. An earlier version of the authors' work used pairs up to 15
# apart, and `wide_pairs` follows its recipe. This loss has several minima, so we keep the best of twenty
# starts. The class `QRFF` accepts these trained weights. After subtracting the minimum, we also scale the curve to area 1.

# %%
wide_weights = min(wide_pairs.train(20), key=wide_pairs.loss)
wide_features = QRFF(d, gamma, weights=wide_weights)
wide_model = QDEMDE(wide_features, shots=shots, random_state=seed).fit(X)
wide_estimate = wide_pairs.unit_area(wide_model.density(grid))

wide_scores = metrics(true_density, wide_estimate)
print("Gaps:", gaps_between(wide_weights).round(1))
print(", ".join(f"{name} = {value:.3f}" for name, value in wide_scores.items()))

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the result of the wide pairs", "figure": {"caption": "Four features trained on wide pairs, with 12,000 shots. The echoes are gone, and so is the false peak.", "name": "fig-one-wide"}, "image": {"alt": "Left, the squared overlap falls and then only ripples at a low level. Right, the estimate follows both peaks of the true density closely."}}
left, right = plots.panels(2, height=2.6)
wide_overlaps = draw_overlap(left, wide_model)
right.fill_between(grid[:, 0], true_density, color="0.85", label="true density")
right.plot(grid, wide_estimate, color=plots.COLOURS["QAFF"], label="4 QAFF")
right.set(xlabel="$x$", ylabel="density")
right.legend(loc="upper right")
plt.show()

# %% tags=["remove-cell"]
wide_gaps = gaps_between(wide_weights)
quote(".0f", one_wide_gain=scores["QAFF"]["KL"] / wide_scores["KL"])
claim(
    np.allclose(wide_gaps, 0.4 * np.arange(1, 7), atol=0.05), "The six gaps are now evenly spaced"
)
claim(wide_overlaps[distances > 2].max() < 0.3, "The echoes are gone")

# %% [markdown]
# The six gaps are now evenly spaced, at multiples of about 0.4. Their cosines next peak together at
# $\Delta = 2\pi/0.4$, which is longer than the grid. Until then they only ripple.
# Averaging over the training points smooths that into a level floor, which the subtraction removes.
# KL is {glue:text}`one_wide_gain` times smaller than before.
# {ref}`Chapter 16 <sec-why-table-v>` shows that the authors' own curve is much like this one.
#
# ## Summary
#
# - MAE rewards the right heights, KL a shape that misses none of the data, and Spearman the right order.
# - A published number is reproduced if it lies in an interval that holds 95% of new runs.
# - Training on close pairs leaves echoes, which make false peaks. With wide pairs, four features fit well.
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
# :::{quiz} What would remove the false peak of the trained features?
# - [ ] A million shots
#
#   Shots remove only the fine roughness. The false peak is in the exact expectation value too.
# - [ ] More training points
#
#   Each new point brings its own echoes.
# - [x] Training pairs that lie further apart
#
#   The loss then sees the echo, and training lowers it.
# :::
#
# :::{quiz} Why is the interval for QAFF so much narrower than that for QRFF?
# - [x] Almost every start trains to much the same gaps.
#
#   Mainly the training points and the shots still vary from seed to seed.
# - [ ] QAFF is closer to the true density.
#
#   A narrow interval means that the runs agree with each other. Here they agree on a poor estimate.
# - [ ] QAFF uses more shots.
#
#   Both use 12,000, and shots cause little of the spread.
# :::
#
# :::{quiz} What does "reproduced" say about a published number?
# - [ ] It equals our median.
#
#   One run seldom equals the median, even if the experiment is the same.
# - [x] It is a plausible result of one more run.
#
#   It lies in an interval that holds a new run at least 95% of the time.
# - [ ] No other method could have given it.
#
#   A wide interval can hold the results of other methods too.
# :::
