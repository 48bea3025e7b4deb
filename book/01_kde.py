# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (ch-kde)=
# # Kernel density estimation
#
# You have a thousand readings from a sensor, and a new reading arrives. Is it an ordinary value or a
# rare one? To answer, you need to know how crowded the old readings are near the new one. *Kernel
# density estimation* measures this: it puts a small bump on every old reading and averages the bumps.
# Every method in this book tries to compute this one function more cheaply, so we start by computing
# it exactly.
#
# :::{admonition} In this chapter
# :class: tip
# **Objectives.** Compute a kernel density estimate by hand and in NumPy; turn $\gamma$ into a
# bandwidth; choose $\gamma$ from the data; say why the estimate is expensive.
#
# **Prerequisites.** NumPy, and integrals.
#
# **Paper.** Section III A. **Reading time.** 20 minutes.
# :::
#
# ## The problem
#
# A *probability density* $p(x)$ describes where random values tend to fall. The area under $p$ between
# two values is the probability of falling between them. So a density is never negative, and its total
# area is 1. The best known is the *normal*, or *Gaussian*, density:
#
# $$
# \frac{1}{\sqrt{2\pi\sigma^2}}\, e^{-(x - \mu)^2 / (2\sigma^2)}.
# $$ (eq-normal)
#
# It is a bell-shaped curve, written $\mathcal N(\mu, \sigma^2)$ for short. Its centre $\mu$ is called
# the *mean*, its width $\sigma$ the *standard deviation*, and $\sigma^2$ the *variance*.
#
# In *density estimation* we are given $N$ *training points* $x_1, \dots, x_N$, drawn from a density
# that we do not know. We want to estimate that density at any *test point* $x$.
#
# The code has three parameters, which you can change if you rerun it. `seed` fixes the random numbers,
# `n_train` is $N$, and `gamma` sets the width of the bumps.

# %% tags=["parameters"]
seed = 0
n_train = 1000
gamma = 1.0

# %% [markdown]
# Our running example is the paper's one-dimensional data, which the book's package `qdemde_lib` calls
# `MIXTURE_1D`. A point comes from $\mathcal N(-1, 1)$ with probability 0.65, and otherwise from
# $\mathcal N(3, 1)$. Because the data is artificial, we can compare an estimate with the true density,
# which the method `pdf` gives. We draw the training points `X`, and make a `grid` of test points.

# %%
import numpy as np

from qdemde_lib import KDE
from qdemde_lib.datasets import MIXTURE_1D

X = MIXTURE_1D.sample(n_train, seed)
grid = np.linspace(-7, 7, 250)[:, None]
true_density = MIXTURE_1D.pdf(grid)
print("X:", X.shape, " grid:", grid.shape)

# %% [markdown]
# An array of points always has one point in each row. We write $D$ for its number of *columns*, the
# numbers that describe one point. Here $D = 1$.
#
# {numref}`fig-kde-bumps` shows the idea of the method on just eight points. Each point carries a bump
# of area $1/8$. Where the points crowd together, their bumps pile up.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the bumps", "figure": {"caption": "Eight points (ticks, of which two overlap), the bump on each (thin), and the sum of the bumps (thick). The sum is the estimate.", "name": "fig-kde-bumps"}, "image": {"alt": "Eight small Gaussian bumps add up to one curve that is highest where the points crowd together."}}
import matplotlib.pyplot as plt

from qdemde_lib.notebook import plots

plots.use_book_style()
few = MIXTURE_1D.sample(8, seed)
plots.draw_bumps(plots.panels(height=2.4), few, gamma, grid)
plt.show()

# %% [markdown]
# ## An average of bumps
#
# A *kernel* is a function that says how alike two points $x$ and $y$ are. We use the *Gaussian kernel*,
#
# $$
# k(x, y) = e^{-\gamma \|x - y\|^2},
# $$ (eq-kernel)
#
# where $\|x - y\|$ is the distance between the points, and $\gamma > 0$ is the *kernel parameter*. The
# kernel is 1 when the points coincide, and falls towards 0 as they move apart. If we hold $y$ fixed
# and vary $x$, we get a bump centred on $y$.
#
# **How wide is the bump?** Take $D = 1$, and compare the kernel with the normal density
# {eq}`eq-normal` of mean $\mu = y$. Their exponents are equal when $\gamma = 1/(2\sigma^2)$. So the bump
# has the shape of a normal density. Its standard deviation is called the *bandwidth*, and solving for
# $\sigma$ gives it:
#
# $$
# \text{bandwidth} = \frac{1}{\sqrt{2\gamma}}.
# $$ (eq-bandwidth)
#
# For example, $\gamma = 1/2$ gives a bandwidth of 1, and $\gamma = 2$ gives $1/2$. Note the direction:
# a *larger* $\gamma$ makes a *narrower* bump.
#
# **What is its area?** The normal density has area 1, so without its factor in front it has area
# $\sqrt{2\pi\sigma^2}$. Putting in $\sigma^2 = 1/(2\gamma)$, the bump has area $\sqrt{\pi/\gamma}$.
# With $D$ columns, the squared distance is a sum of $D$ squares, so the kernel is a product of $D$
# one-dimensional bumps. Integrating over each column in turn gives the factor $\sqrt{\pi/\gamma}$ each
# time. We call the result the *normaliser*:
#
# $$
# M_\gamma = \int k(x, y)\, dx = \Big(\frac{\pi}{\gamma}\Big)^{D/2}.
# $$ (eq-normaliser)
#
# A bump divided by $M_\gamma$ has area 1, and so has an average of such bumps. The average over the
# training points is the *kernel density estimate* (KDE):
#
# $$
# p_\gamma(x) = \frac{1}{M_\gamma} \cdot \frac1N \sum_{n=1}^{N} k(x, x_n).
# $$ (eq-kde)
#
# ## Three points by hand
#
# Take the training points 0, 1 and 3, with $\gamma = 1$. What is the estimate at $x = 1$? First find
# the kernel between $x$ and each training point.
#
# | Training point $x_n$ | Squared distance to $x = 1$ | Kernel $k(x, x_n)$ |
# | --- | --- | --- |
# | 0 | 1 | $e^{-1} = 0.368$ |
# | 1 | 0 | $e^{0} = 1$ |
# | 3 | 4 | $e^{-4} = 0.018$ |
#
# Then average the three kernels, and divide by the normaliser $M_\gamma = \sqrt\pi = 1.772$:
#
# $$
# \begin{aligned}
# p_\gamma(1) &= \frac{1}{1.772} \cdot \frac{0.368 + 1 + 0.018}{3} \\
# &= 0.261.
# \end{aligned}
# $$
#
# The next cell takes the same steps at $x = 1$, and again at $x = 5$.

# %%
three_points = np.array([0.0, 1.0, 3.0])
for x in (1, 5):
    kernels = np.exp(-((x - three_points) ** 2))
    estimate = kernels.mean() / np.sqrt(np.pi)
    print(f"x = {x}: kernels {kernels.round(3)}, estimate {estimate:.3f}")

# %% [markdown]
# The first line repeats our numbers. The estimate is almost zero at $x = 5$, where
# even the nearest training point is about three bandwidths away. A reading of 5 would be rare.
#
# ## The whole sample in NumPy
#
# Now we evaluate {eq}`eq-kde` at every point of the grid. `grid` is a column and `X.T` is a row, so
# NumPy makes `grid - X.T` a matrix of all their differences. Averaging along a row of that matrix
# averages over the training points. As a check, `np.trapezoid` finds the area under the result.

# %%
kernels = np.exp(-gamma * (grid - X.T) ** 2)
normaliser = np.sqrt(np.pi / gamma)
kde_estimate = kernels.mean(axis=1) / normaliser

print("kernels:", kernels.shape)
print(f"area under the estimate: {np.trapezoid(kde_estimate, grid[:, 0]):.3f}")

# %% tags=["remove-cell"]
from qdemde_lib.notebook import claim, quote

claim(abs(np.trapezoid(kde_estimate, grid[:, 0]) - 1) < 5e-4, "The area is 1, as a density")

# %% [markdown]
# The area is 1, as a density requires. The package has the same formula as the class `KDE`. Its method
# `fit` takes the training points, and `density` evaluates the estimate at test points.

# %%
model = KDE(gamma).fit(X)
assert np.allclose(model.density(grid), kde_estimate)

# %% [markdown]
# The assertion passes, so the package agrees with our three lines. Each chapter goes this way: we
# write a method ourselves, check the package against it, and use the package from then on.
#
# ## Choosing the kernel parameter
#
# The estimate has one setting, $\gamma$, and {numref}`fig-kde-bandwidths` shows how much it matters.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the three estimates", "figure": {"caption": "Estimates (green) from the same training points, under three values of $\\gamma$. The grey area is the true density.", "name": "fig-kde-bandwidths"}, "image": {"alt": "Three estimates of a two-peaked density: one blurs the peaks together, one follows them, and one is jagged."}}
axes = plots.panels(3, height=2.4, sharey=True)
for ax, value in zip(axes, [0.125, 4, 256], strict=True):
    ax.fill_between(grid[:, 0], true_density, color="0.85")
    ax.plot(grid, KDE(value).fit(X).density(grid), color=plots.COLOURS["KDE"])
    ax.set(title=rf"$\gamma = {value}$, bandwidth {(2 * value) ** -0.5:.2f}", xlabel="$x$")
axes[0].set_ylabel("density")
plt.show()

# %% [markdown]
# On the left the bumps are so wide that they blur the two peaks into one. An error like this, which
# more data would not remove, is called *bias*. On the right the bumps are so narrow that
# the curve follows the chance clusters of this sample. An error like this, which changes from one
# sample to the next, is called *variance*. (The word now describes how the estimate varies between
# samples, and not the width of a bump.) A good $\gamma$ lies in between.
#
# With real data we cannot look at the true density, but we can still choose. Fit the estimate on part
# of the data, and keep the other points aside. These are the *held-out* points. A good estimate gives
# them a high density. The usual score is the sum of $\log p_\gamma(x)$ over the held-out points, which
# is called their *log-likelihood*. The logarithm punishes an estimate severely if it is near zero at
# any one of them. We hold out a fifth of the points, and score the three estimates above.

# %%
held_out, kept = X[: n_train // 5], X[n_train // 5 :]
scores = {}
for candidate in (0.125, 4, 256):
    scores[candidate] = np.log(KDE(candidate).fit(kept).density(held_out)).sum()
    print(f"gamma = {candidate:<5}  log-likelihood {scores[candidate]:.0f}")

# %% tags=["remove-cell"]
claim(max(scores, key=scores.get) == 4, "The middle value has the highest score")

# %% [markdown]
# The middle value has the highest score (the least negative), just as it looked best in the picture.
#
# The paper uses $\gamma = 1$ for this data, and we follow it from here on. That lowers and widens the
# peaks, and a method that copied this KDE perfectly would still have that error.
#
# :::{fold-start} A finer search by cross-validation, and what the paper's choice costs
# :name: fold-cross-validation
# :::
#
# *Cross-validation* repeats this five times, holding out a different fifth each time, and averages the
# scores. scikit-learn's `GridSearchCV` does that for each value in a list. It calls `KDE.score`, which
# is the log-likelihood. We offer it the powers of 2 from $1/8$ to 256. Then we measure each of two
# estimates by its mean absolute difference from the true density on the grid.

# %%
from sklearn.model_selection import GridSearchCV

search = GridSearchCV(KDE(), {"gamma": 2.0 ** np.arange(-3, 9)}).fit(X)
best_gamma = search.best_params_["gamma"]

errors = {}
for name, value in [("chosen", best_gamma), ("paper's", 1)]:
    errors[name] = np.abs(KDE(value).fit(X).density(grid) - true_density).mean()
    print(f"{name} gamma = {value:g}: mean absolute error {errors[name]:.4f}")

# %% tags=["remove-cell"]
quote("g", kde_best_gamma=best_gamma)
quote(".4f", kde_best_error=errors["chosen"], kde_paper_error=errors["paper's"])
claim(errors["chosen"] < errors["paper's"] and best_gamma > 1, "blurs more, and has the larger")

# %% [markdown]
# The search picks $\gamma$ = {glue:text}`kde_best_gamma`, with an error of {glue:text}`kde_best_error`.
# The paper uses $\gamma = 1$ for this data, which blurs more, and has the larger error of
# {glue:text}`kde_paper_error`.
#
# :::{fold-end}
# :::
#
# ## What it costs
#
# The array `kernels` has an entry for every pair of a test point and a
# training point, and each entry needs a distance over $D$ columns. So one prediction takes a number of
# operations proportional to $ND$, which we write as $O(ND)$. We must also keep the whole training set
# in memory. With a million training points and a million test points, there are $10^{12}$ kernels to
# compute.
#
# We would like to sum over the training points once, and keep only the sum. The obstacle is that
# $k(x, x_n)$ holds $x$ and $x_n$ together inside one exponential, so the sum cannot start until $x$ is
# known. The {ref}`next chapter <ch-fourier>` separates them.
#
# ## Summary
#
# - A KDE is the average of one Gaussian bump for each training point, divided by the normaliser $M_\gamma$.
# - The bandwidth is $1/\sqrt{2\gamma}$. Too small a $\gamma$ gives bias, and too large a one gives variance.
# - The log-likelihood of held-out points can choose $\gamma$.
# - Each prediction visits all $N$ training points.
#
# ## Exercises
#
# :::{exercise} The blur in closed form
# :label: ex-kde-bias
# The training points come from $\mathcal N(0, 1)$, and there are very many of them. Which curve does
# $p_\gamma$ approach? At $\gamma = 1$, by what factor is its peak too low? Hint: to draw a value from
# $p_\gamma$, pick a training point and add normal noise to it. The sum of two independent normal
# values is normal, and their variances add.
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-kde-bias
# :class: dropdown
# The training point has variance 1. The noise is drawn from one bump, so by {eq}`eq-bandwidth` it has
# variance $1/(2\gamma)$. The estimate therefore approaches $\mathcal N(0, 1 + 1/(2\gamma))$. By
# {eq}`eq-normal`, the height of a normal peak is proportional to $1/\sigma$. At $\gamma = 1$ we have
# $\sigma^2 = 3/2$, so the peak is $\sqrt{2/3}$ of the true one, however large $N$ is.
# :::

# %% [markdown]
# :::{exercise} Any number of columns
# :label: ex-kde-code
# Our code works only for $D = 1$. Write `kde(points, X, gamma)`, which evaluates {eq}`eq-kde` at each
# row of `points` for any $D$. The cell under "Check your answer" tests it with the book's helper
# `check`, which prints "Correct." or gives a hint.
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-kde-code
# :class: dropdown
# :::


# %% tags=["answer"]
def kde(points, X, gamma):
    # BEGIN SOLUTION
    squared_distances = ((points[:, None, :] - X[None, :, :]) ** 2).sum(axis=2)
    normaliser = (np.pi / gamma) ** (X.shape[1] / 2)
    return np.exp(-gamma * squared_distances).mean(axis=1) / normaliser
    # END SOLUTION


# %% [markdown] tags=["solution"]
# :::{solution-end}
# :::

# %% tags=["check"]
from qdemde_lib.notebook import check

two_rows = np.array([[0.0, 0, 0], [1, 2, 0]])
three_rows = np.array([[0.0, 0, 0], [1, 0, 0], [1, 2, 2]])
check(
    lambda: np.allclose(kde(three_rows, two_rows, 0.7), [0.05418, 0.02931, 0.00329], atol=1e-5),
    hint="sum the squares over the columns, average over the rows of X, and put D in the normaliser.",
)

# %% [markdown]
# :::{exercise} Make it fail
# :label: ex-kde-fail
# Choose $\gamma$ by the log-likelihood of the *training* points, with nothing held out. Which value
# wins among $2^0, 2^5, \dots, 2^{30}$, and why?
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-kde-fail
# :class: dropdown
# :::

# %% tags=["solution"]
best_power = max(range(0, 31, 5), key=lambda power: KDE(2.0**power).fit(X).score(X))
print(f"The winner is 2^{best_power}.")

# %% tags=["solution", "remove-cell"]
claim(best_power == 30, "The largest value in the list wins")

# %% [markdown] tags=["solution"]
# The largest value in the list wins. Each training point sits under its own bump, which adds
# $1/(N M_\gamma)$ to the estimate there. As $\gamma$ grows, $M_\gamma$ shrinks, so this term grows
# without limit.
#
# :::{solution-end}
# :::

# %% [markdown]
# :::{exercise} Open question
# :label: ex-kde-open
# One column is in millimetres and another in kilometres. What does a single $\gamma$ do, and what
# would you do about it?
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-kde-open
# :class: dropdown
# The column with the larger numbers dominates the distance, and the other has almost no effect on it.
# The usual remedy is to divide each column by its standard deviation. The density must then be divided by
# those standard deviations too, to return to the original units. A good answer also considers two columns
# that rise and fall together. Their points lie along a diagonal, so a bump that is stretched along that
# diagonal fits them better than a round one.
# :::

# %% [markdown]
# ## Quiz
#
# :::{quiz} You want a bandwidth of 0.1. Which $\gamma$ do you set?
# - [ ] $\gamma = 0.1$
#
#   The kernel parameter is not the bandwidth. A narrow bump needs a large $\gamma$.
# - [ ] $\gamma = 5$
#
#   This forgets to square the bandwidth.
# - [x] $\gamma = 50$
#
#   The bandwidth is $1/\sqrt{2\gamma}$, so $\gamma = 1/(2 \cdot 0.1^2)$.
# :::
#
# :::{quiz} Can $p_\gamma(x)$ be greater than 1?
# - [x] Yes, if the bumps are narrow.
#
#   Only its area is 1. Its largest possible value is $1/M_\gamma$, which grows with $\gamma$.
# - [ ] No, because it is a probability.
#
#   It is a density. The probabilities are the areas under it.
# - [ ] No, because the kernel is at most 1.
#
#   The average of the kernels is at most 1, but we divide it by $M_\gamma$, which can be small.
# :::
#
# :::{quiz} You collect ten times the data. What happens to the cost of one prediction?
# - [ ] It stays the same.
#
#   Nothing is summed in advance, so each prediction visits every training point.
# - [x] It grows ten times.
#
#   There is one kernel for each training point. The memory grows ten times too.
# - [ ] It grows a hundred times.
#
#   That would need every pair of training points. A prediction pairs each with one test point.
# :::
