# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (ch-fourier)=
# # Fourier features
#
# A kernel density estimate must visit every training point to make one prediction. In this chapter we
# replace each point by a short vector, chosen so that the dot product of two vectors is close to the
# kernel of their points. A million training points can then be summed into one vector and thrown
# away. The construction rests on one fact: a Gaussian is an average of cosines.
#
# :::{admonition} In this chapter
# :class: tip
# **Objectives.** Derive random Fourier features; say how large their error is; turn them into unit
# vectors whose squared dot product approximates the kernel.
#
# **Prerequisites.** {ref}`Chapter 1 <ch-kde>`, and integration by parts.
#
# **Paper.** Section III B. **Reading time.** 30 minutes.
# :::
#
# The code has three parameters. `seed` fixes the random numbers, `gamma` is the kernel parameter
# $\gamma$, and `n_components` is the length $d$ of the vectors.

# %% tags=["parameters"]
seed = 0
gamma = 1.0
n_components = 32

# %% [markdown]
# ## Why we want a dot product
#
# Recall the kernel density estimate (KDE). It averages the kernel $k(x, y) = e^{-\gamma\|x - y\|^2}$
# over the $N$ training points $x_n$, and divides by the normaliser $M_\gamma$.
#
# Suppose that we had a rule $z$ that turns a point into a vector of $d$ numbers, such that
# $k(x, y) \approx z(x) \cdot z(y)$. Such a rule is called a *feature map*, and the $d$ numbers are
# the *features* of the point. We choose $d$ ourselves, unlike the number of columns $D$. Put the dot
# product into the KDE. The vector $z(x)$ is the same in every term, so it comes out of the sum:
#
# $$
# \begin{aligned}
# p_\gamma(x) &\approx \frac{1}{M_\gamma} \cdot \frac1N \sum_{n=1}^N z(x) \cdot z(x_n) \\
# &= \frac{1}{M_\gamma}\, z(x) \cdot \Big(\frac1N \sum_{n=1}^N z(x_n)\Big).
# \end{aligned}
# $$ (eq-linear-estimate)
#
# The bracket does not depend on $x$, so we can compute it once, in advance. It is a single vector of
# $d$ numbers, however large $N$ is. After that, a prediction is one dot product.
#
# We build such a map from cosines, and {numref}`fig-fourier-sum` shows the idea. Every cosine of
# $x - y$ equals 1 where $x = y$, so their average does too. Further out, cosines of different
# frequencies disagree, and they cancel. What remains is a bump.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the cosines that cancel", "figure": {"caption": "Cosines of four frequencies agree only near $x = y$. Their average (orange) is close to the kernel (grey) there. With more cosines, the cancellation reaches further. For this picture the frequencies are spread evenly over the density of the next figure.", "name": "fig-fourier-sum"}, "image": {"alt": "Left: four cosines, from slow to fast, one above the other, all with a crest at zero. Middle: their average has a peak at zero, and ripples further out. Right: the average of 32 cosines lies almost on the Gaussian."}}
import matplotlib.pyplot as plt
import numpy as np
from scipy.stats import halfnorm, norm

from qdemde_lib.notebook import plots

plots.use_book_style()
gaps = np.linspace(-5, 5, 400)


def spread_cosines(d):
    # A cosine is the same for w and -w, so positive frequencies are enough.
    frequencies = halfnorm.ppf((np.arange(d) + 0.5) / d)
    return np.cos(np.sqrt(2 * gamma) * np.outer(frequencies, gaps))


left, middle, right = plots.panels(3, height=2.6)
for row, cosine in enumerate(spread_cosines(4)):
    left.axhline(row, color="0.8", lw=0.6)
    left.plot(gaps, row + 0.42 * cosine, color="black", lw=1.2)
left.axvline(0, color=plots.GREY, ls=":")
left.set_yticks([0, 3], ["slow", "fast"])
left.set(title="four cosines", xlabel="$x - y$")
for ax, d, title in [(middle, 4, "their average"), (right, 32, "the average of 32")]:
    ax.fill_between(gaps, np.exp(-gamma * gaps**2), color="0.85")
    ax.plot(gaps, spread_cosines(d).mean(axis=0), color=plots.COLOURS["RFF"], lw=2)
    ax.set(title=title, xlabel="$x - y$", ylim=(-0.6, 1.05), yticks=[0, 1])
plt.show()

# %% [markdown]
# Three steps turn this picture into a feature map.
#
# 1. Write the kernel as the mean of a cosine of $x - y$, whose frequency is random.
# 2. Split that cosine into a factor for $x$ and a factor for $y$.
# 3. Replace the mean by an average over $d$ random draws.
#
# ## Step 1: a Gaussian is a mean of cosines
#
# Draw a frequency $w$ from the normal density $\mathcal N(0, 1)$, which is
# $q(w) = e^{-w^2/2}/\sqrt{2\pi}$. As {numref}`fig-fourier-frequencies` shows, slow cosines are then
# common, and fast ones are rare.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the density of the frequencies", "figure": {"caption": "Left: the density of the frequencies (solid), and 32 draws from it (ticks). Right: the mean of their cosines. Doubling the frequencies (dashed) makes the bump half as wide.", "name": "fig-fourier-frequencies"}, "image": {"alt": "Left: a narrow and a wide bell curve of frequencies. Right: the narrow density gives a wide bump, and the wide density gives a narrow bump."}}
left, right = plots.panels(2, height=2.4)
frequencies = np.linspace(-12, 12, 601)
for spread, style in [(1, "-"), (2, "--")]:
    frequency_density = norm.pdf(frequencies, scale=spread)
    mean_cosine = np.trapezoid(np.cos(np.outer(gaps, frequencies)) * frequency_density, frequencies)
    left.plot(frequencies, frequency_density, style, color="black")
    right.plot(gaps, mean_cosine, style, color="black")
ticks = np.random.RandomState(seed).normal(size=32)
left.plot(ticks, 0 * ticks, "|", color=plots.COLOURS["RFF"], ms=14)
left.set(xlabel="frequency $w$", ylabel="density $q(w)$", xlim=(-6, 6))
right.set(xlabel="$t$", ylabel=r"mean of $\cos(wt)$")
plt.show()

# %% [markdown]
# The *mean* of a random number is its average over infinitely many draws, and is written $\mathbb E$.
# To find it, we weight each possible value by the density. For a fixed number $t$, we want the mean
# of $\cos(wt)$. Call it $g(t)$:
#
# $$
# g(t) = \mathbb E[\cos(wt)] = \int \cos(wt)\, q(w)\, dw.
# $$
#
# The easiest way to this integral is through its derivative. Differentiate with respect to $t$ under
# the integral sign, and notice that the normal density has the derivative $q'(w) = -w\, q(w)$:
#
# $$
# \begin{aligned}
# g'(t) &= -\int w \sin(wt)\, q(w)\, dw \\
# &= \int \sin(wt)\, q'(w)\, dw.
# \end{aligned}
# $$
#
# Now integrate by parts, which moves the derivative from $q$ to the sine and changes the sign. The
# boundary term $\sin(wt)\, q(w)$ is zero, because $q$ vanishes at both ends. What remains is $g$ again:
#
# $$
# \begin{aligned}
# g'(t) &= -\int t \cos(wt)\, q(w)\, dw \\
# &= -t\, g(t).
# \end{aligned}
# $$
#
# So the derivative of $\log g(t)$ is $-t$. Also $g(0) = \mathbb E[\cos 0] = 1$. Together these give
# $\log g(t) = -t^2/2$, that is,
#
# $$
# \mathbb E[\cos(wt)] = e^{-t^2/2}.
# $$ (eq-mean-cosine)
#
# We can test this by drawing a million frequencies.

# %%
import numpy as np

draws = np.random.RandomState(seed).normal(size=1_000_000)
for t in (0.5, 1.0, 2.0):
    average = np.cos(draws * t).mean()
    print(f"t = {t}: average {average:.3f}, formula {np.exp(-(t**2) / 2):.3f}")

# %% tags=["remove-cell"]
from qdemde_lib.notebook import claim, quote

claim(
    all(abs(np.cos(draws * t).mean() - np.exp(-(t**2) / 2)) < 0.003 for t in (0.5, 1, 2)),
    "The averages match the formula",
)

# %% [markdown]
# The averages match the formula, apart from a little noise in the last digit.
#
# **From $t$ to the kernel.** Write $\Delta = x - y$. With one column, choose
# $t = \sqrt{2\gamma}\, \Delta$, and the right side of {eq}`eq-mean-cosine` becomes
# $e^{-\gamma\Delta^2}$, which is the kernel.
#
# With $D$ columns, $\Delta$ is a vector. We then make $w$ a vector too, of $D$ independent draws,
# which is written $w \sim \mathcal N(0, I)$. The dot product $w \cdot \Delta$ is a sum of independent
# normal numbers. Such a sum is normal, and the variances add. For example, $\Delta = (3, 4)$ gives the
# variance $3^2 + 4^2 = 5^2$, so $w \cdot \Delta$ behaves like a single draw times the length
# $\|\Delta\| = 5$. We can therefore use {eq}`eq-mean-cosine` with $t = \sqrt{2\gamma}\, \|\Delta\|$:
#
# $$
# \begin{aligned}
# \mathbb E\big[\cos\big(\sqrt{2\gamma}\, w \cdot \Delta\big)\big] &= e^{-\gamma\|\Delta\|^2} \\
# &= k(x, y).
# \end{aligned}
# $$ (eq-bochner)
#
# A larger $\gamma$ scales all the frequencies up: a narrower bump needs faster cosines.
#
# :::{fold-start} Why "Fourier", and other kernels: Bochner's theorem
# :name: fold-bochner
# :::
#
# The *Fourier transform* of a density $q$ is the mean of
# $e^{iwt} = \cos(wt) + i\sin(wt)$, and this is the form that you will meet in papers. For a symmetric $q$,
# the frequencies $w$ and $-w$ are equally likely, so the sines cancel and only our $g(t)$ is left. We
# have therefore shown that the Fourier transform of a Gaussian is another Gaussian.
#
# Another density of frequencies gives another kernel. Which kernels can we reach? Take any list of
# points, and form the matrix of the kernels between them. If that matrix is always symmetric with no
# negative eigenvalue, the kernel is called *positive semi-definite*. A matrix of dot products always
# has this property, so we certainly need it. *Bochner's theorem*, which we do not prove, says that it
# is also enough. If a continuous kernel depends only on $x - y$, equals 1 at $x = y$ and is positive
# semi-definite, then it is a mean of cosines. Steps 2 and 3 work for all such kernels, and
# {ref}`ex-fourier-open` tries two of them. The sections after step 3 are about the Gaussian only.
#
# :::{fold-end}
# :::
#
# ## Step 2: separating the two points
#
# Give the two points the angles $\alpha = \sqrt{2\gamma}\, w \cdot x$ and
# $\beta = \sqrt{2\gamma}\, w \cdot y$. Then {eq}`eq-bochner` says that $\cos(\alpha - \beta)$ has
# mean $k(x, y)$. We want a product of something in $\alpha$ and something in $\beta$, so we try the
# identity
#
# $$
# \begin{aligned}
# &2\cos\alpha \cos\beta \\
# &\quad = \cos(\alpha - \beta) + \cos(\alpha + \beta).
# \end{aligned}
# $$
#
# The first term on the right is the one that we want. To remove the second, add the same random
# *shift* $b$ to both angles. We draw $b$ uniformly from $[0, 2\pi]$, independently of $w$. The shift
# cancels in the difference of the angles, and doubles in their sum:
#
# $$
# \begin{aligned}
# &2\cos(\alpha + b)\cos(\beta + b) \\
# &\quad = \cos(\alpha - \beta) \\
# &\qquad + \cos(\alpha + \beta + 2b).
# \end{aligned}
# $$ (eq-shift)
#
# Hold $w$ fixed, and let $b$ run from 0 to $2\pi$. The last cosine goes through two whole periods, so
# its mean is zero. That is true for every $w$. So the product on the left has mean $k(x, y) + 0$.
#
# ## Step 3: averaging many draws
#
# One draw of that product has the right mean, but it can lie anywhere from $-2$ to 2. So we make $d$
# independent draws $(w_j, b_j)$, numbered from $j = 0$, and average. The vectors $w_j$ are called the
# *weights*. We draw the weights and shifts once, and use the same ones for every point. Feature $j$
# of the point $x$ is
#
# $$
# \begin{aligned}
# &z_{\gamma, j}(x) \\
# &= \sqrt{\frac2d}\, \cos\big(\sqrt{2\gamma}\, w_j \cdot x + b_j\big).
# \end{aligned}
# $$ (eq-rff)
#
# These are the *random Fourier features* (RFF) of {cite:t}`rahimi2007`. The factor $\sqrt{2/d}$ appears
# twice in a dot product, where it supplies both the 2 of {eq}`eq-shift` and the $1/d$ of an average.
# With $\alpha_j$ and $\beta_j$ for the angles of draw $j$,
#
# $$
# \begin{aligned}
# &z_\gamma(x) \cdot z_\gamma(y) \\
# &= \frac1d \sum_{j=0}^{d-1} 2\cos(\alpha_j + b_j) \\
# &\qquad\qquad \times \cos(\beta_j + b_j).
# \end{aligned}
# $$ (eq-rff-product)
#
# Each term has mean $k(x, y)$, and so has the dot product. This is the feature map that we wanted.
#
# ## Two features by hand
#
# Take $d = 2$ and $\gamma = 1/2$, so that both square roots in {eq}`eq-rff` equal 1. For easy
# arithmetic, suppose that we drew the weights $(1, 1/2)$ and the shifts $(0, \pi/3)$. The map is then
# $z(x) = \big(\cos x,\ \cos(x/2 + \pi/3)\big)$. For the points $0$ and $\pi/3$,
#
# $$
# \begin{aligned}
# z(0) &= \big(\cos 0,\ \cos\tfrac\pi3\big) = \big(1,\ \tfrac12\big), \\
# z(\tfrac\pi3) &= \big(\cos\tfrac\pi3,\ \cos\tfrac\pi2\big) = \big(\tfrac12,\ 0\big).
# \end{aligned}
# $$
#
# Their dot product is $1/2$, and the exact kernel is $e^{-(\pi/3)^2/2} = 0.578$. Here is
# {eq}`eq-rff` as a function, tried on this example. `weights` has one $w_j$ in each row, so
# `points @ weights.T` holds $w_j \cdot x$ for every point and every $j$.


# %%
def fourier_features(points, weights, shifts, gamma):
    angles = np.sqrt(2 * gamma) * points @ weights.T
    return np.sqrt(2 / len(weights)) * np.cos(angles + shifts)


two_points = np.array([[0], [np.pi / 3]])
two_weights, two_shifts = np.array([[1], [0.5]]), np.array([0, np.pi / 3])
z = fourier_features(two_points, two_weights, two_shifts, gamma=0.5)
print(z.round(3))
print(f"dot product {z[0] @ z[1]:.3f}, kernel {np.exp(-0.5 * (np.pi / 3) ** 2):.3f}")

# %% [markdown]
# Each row is the vector of one point, as we found by hand.
#
# ## The density from one vector
#
# We can now carry out the plan of {eq}`eq-linear-estimate` on the data of the last chapter. We draw
# the weights and shifts, and average the features of the training points.

# %%
from qdemde_lib import KDE, RFF
from qdemde_lib.datasets import MIXTURE_1D

X = MIXTURE_1D.sample(1000, seed)
grid = np.linspace(-7, 7, 250)[:, None]
normaliser = np.sqrt(np.pi / gamma)

rng = np.random.RandomState(seed)
weights = rng.normal(size=(n_components, 1))
shifts = rng.uniform(0, 2 * np.pi, n_components)
mean_features = fourier_features(X, weights, shifts, gamma).mean(axis=0)
estimate = fourier_features(grid, weights, shifts, gamma) @ mean_features / normaliser
print("training points:", X.shape, " all that we keep:", mean_features.shape)

# %% [markdown]
# The package's class `RFF`, with `as_state=False`, is the same map. Its method `fit` draws the weights
# and shifts, and `transform` applies {eq}`eq-rff`. We check that, and then compare its estimate with
# the KDE for 25 seeds.


# %%
def rff_estimate(d, each_seed):
    feature_map = RFF(d, gamma, each_seed, as_state=False).fit(X)
    return feature_map.transform(grid) @ feature_map.transform(X).mean(axis=0) / normaliser


assert np.allclose(rff_estimate(n_components, seed), estimate)

kde_estimate = KDE(gamma).fit(X).density(grid)
estimates, errors = {}, {}
for d in (n_components, 512):
    estimates[d] = np.array([rff_estimate(d, seed + run) for run in range(25)])
    errors[d] = np.abs(estimates[d] - kde_estimate).mean(axis=1)
    print(f"d = {d:3}: mean absolute error {np.median(errors[d]):.3f} (median of the seeds)")

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the estimates", "figure": {"caption": "The estimate from one vector of $d$ features (orange), against the KDE (green). Each panel shows the seed with the median error. On the left, look for where the estimate goes below zero.", "name": "fig-fourier-negative"}, "image": {"alt": "With 32 features the estimate roughly follows the KDE, and dips under the horizontal axis away from the peaks. With 512 it follows closely."}}
typical = {d: estimates[d][np.argsort(errors[d])[len(errors[d]) // 2]] for d in estimates}
axes = np.ravel(plots.panels(len(typical), height=2.4, sharey=True))
for ax, (d, curve) in zip(axes, typical.items(), strict=True):
    ax.plot(grid, kde_estimate, "--", color=plots.COLOURS["KDE"], label="KDE")
    ax.plot(grid, curve, color=plots.COLOURS["RFF"], lw=2, label="features")
    ax.axhline(0, color="black", lw=0.6)
    ax.set(title=f"$d = {d}$", xlabel="$x$")
axes[0].set_ylabel("density")
axes[-1].legend()
plt.show()

# %% tags=["remove-cell"]
claim(
    3.5 < np.median(errors[n_components]) / np.median(errors[512]) < 4.5 and n_components == 32,
    "Sixteen times the features give about a quarter",
)
quote(".0%", fourier_negative=np.mean(typical[n_components] < 0))
quote(".0%", fourier_negative_median=np.median(np.mean(estimates[n_components] < 0, axis=1)))
claim(typical[n_components].min() < 0, "A density cannot be negative")

# %% [markdown]
# The plan works: one short vector stands in for all the training points. Sixteen times the features
# give about a quarter of the error.
#
# :::{fold-start} How much time the features save
# :name: fold-fourier-timing
# :::
#
# For each test point, the KDE computes $N$ kernels and the new estimate computes $d$ cosines. We time
# both on 2,000 test points, with $d = 512$ and two sizes of training set. `timeit` runs a function,
# and returns the seconds that it took.

# %% tags=["nbval-ignore-output"]
from timeit import timeit

test_points = np.linspace(-7, 7, 2000)[:, None]
feature_map = RFF(512, gamma, seed, as_state=False).fit(X)


def compare_times(n_train):
    sample = MIXTURE_1D.sample(n_train, seed)
    kde, mean_features = KDE(gamma).fit(sample), feature_map.transform(sample).mean(axis=0)
    kde_time = timeit(lambda: kde.density(test_points), number=1)
    rff_time = timeit(lambda: feature_map.transform(test_points) @ mean_features, number=1)
    print(f"N = {n_train:5}: KDE {kde_time:.3f} s, features {rff_time:.3f} s")


compare_times(2000)
compare_times(20_000)

# %% [markdown]
# The times depend on the computer, but the KDE's work grows with $N$, and that of the features does not.
# We did not time the averaging, which takes $Nd$ cosines and is done only once. So the features save
# work when both the training points and the test points are many more than $d$.
#
# The saving is not limited to densities. Kernel regression, support vector machines and Gaussian
# processes also predict with a sum of kernels over the training points, and the same features shorten
# that sum.
#
# :::{fold-end}
# :::
#
# (sec-mean-rules)=
# ## How large is the error?
#
# The dot product is right on average, but we use only one draw of the map. How far off is a typical
# draw? The *variance* of a random number $A$ is its mean squared distance from its mean,
# $\operatorname{Var}(A) = \mathbb E[(A - \mathbb E[A])^2]$, and its square root is the typical error.
# Here and in the next chapters we use four standard rules.
#
# | Rule | What it says |
# | --- | --- |
# | Sum rule | $\mathbb E[A + B] = \mathbb E[A] + \mathbb E[B]$, and a constant factor comes out of a mean. |
# | Product rule | If $A$ and $B$ are *independent* (drawn separately), then $\mathbb E[AB] = \mathbb E[A]\, \mathbb E[B]$. |
# | Square rule | $\mathbb E[A^2] = \operatorname{Var}(A) + \mathbb E[A]^2$ |
# | Average rule | The average of $d$ independent draws of $A$ has the same mean as $A$, and variance $\operatorname{Var}(A)/d$. |
#
# Take two distant points, whose kernel is almost 0. One term of {eq}`eq-rff-product` is
# $2\cos(\alpha + b)\cos(\beta + b)$. The gap $\alpha - \beta$ is then large and random, so the two
# cosines behave as if they were independent. A squared cosine has mean $1/2$. By the product rule, the
# square of the term has mean $4 \cdot \frac12 \cdot \frac12 = 1$.
#
# The term itself has mean 0, so by the square rule its variance is 1. By the average rule, the dot
# product has variance $1/d$. For nearer points, with $k = k(x, y)$, it is smaller:
#
# $$
# \begin{aligned}
# &\operatorname{Var}\big(z_\gamma(x) \cdot z_\gamma(y)\big) \\
# &\quad = \frac{1 - k^2 + \frac12 k^4}{d}.
# \end{aligned}
# $$ (eq-rff-variance)
#
# So the typical error is at most $1/\sqrt d$, whatever the number of columns. It falls slowly: to
# make it ten times smaller takes a hundred times the features.
#
# :::{fold-start} The variance at any distance, derived and simulated
# :name: fold-rff-variance
# :::
#
# By {eq}`eq-shift`, one term of the average {eq}`eq-rff-product` is $A + B$, where
#
# $$
# \begin{aligned}
# A &= \cos(\alpha - \beta), \\
# B &= \cos(\alpha + \beta + 2b).
# \end{aligned}
# $$
#
# We know that $A + B$ has mean $k$. To find its variance by the square rule, we need the mean of
# $(A + B)^2 = A^2 + 2AB + B^2$. We take the three parts in turn, with the identity
# $\cos^2\theta = \frac12 + \frac12\cos 2\theta$.
#
# - $A^2 = \frac12 + \frac12\cos(2\sqrt{2\gamma}\, w \cdot \Delta)$. This cosine is that of {eq}`eq-bochner` with $2\Delta$ in place of $\Delta$, so its mean is $e^{-4\gamma\|\Delta\|^2} = k^4$. Hence $\mathbb E[A^2] = \frac12 + \frac12 k^4$.
# - For a fixed $w$, $A$ is a constant and $B$ averages to zero over the shift. Hence $\mathbb E[AB] = 0$.
# - $B^2 = \frac12 + \frac12\cos(2\alpha + 2\beta + 4b)$, and this cosine also averages to zero over the shift. Hence $\mathbb E[B^2] = \frac12$.
#
# Adding them gives $\mathbb E[(A + B)^2] = 1 + \frac12 k^4$. Subtracting the squared mean $k^2$ leaves
# the variance of one term. The dot product is an average of $d$ such terms, so the average rule gives
# {eq}`eq-rff-variance`.
#
# The variance is $1/(2d)$ for two equal points, where $k = 1$. It rises to $1/d$ for two distant
# points, where $k = 0$. To check both the mean and the variance, we draw 5,000 maps, and take the dot
# product of the point 0 with the points 0, 1 and 3 under each.

# %%
points = np.array([[0.0], [1.0], [3.0]])
products = []
for _ in range(5000):
    new_weights = rng.normal(size=(n_components, 1))
    new_shifts = rng.uniform(0, 2 * np.pi, n_components)
    z = fourier_features(points, new_weights, new_shifts, gamma)
    products.append(z @ z[0])

k = np.exp(-gamma * points[:, 0] ** 2)
variance = (1 - k**2 + k**4 / 2) / n_components
print("mean:    ", np.mean(products, axis=0).round(3), " formula:", k.round(3))
print("variance:", np.var(products, axis=0).round(3), " formula:", variance.round(3))

# %% tags=["remove-cell"]
claim(
    np.allclose(np.mean(products, axis=0), k, atol=0.01)
    and np.allclose(np.var(products, axis=0), variance, rtol=0.1),
    "Both formulas agree with the simulation",
)

# %% [markdown]
# Both formulas agree with the simulation.
#
# :::{fold-end}
# :::
#
# :::{fold-start} Fewer features by training them: adaptive Fourier features
# :name: fold-aff
# :::
#
# Random weights do not depend on the data, and we can do better by adjusting them. *Adaptive Fourier
# features* (AFF) start from the random weights and shifts. They take many pairs $(x, y)$ of training
# points, and use a numerical optimiser to lower the average of
# $\big(z_\gamma(x) \cdot z_\gamma(y) - k(x, y)\big)^2$ over those pairs. An optimiser repeatedly
# moves each weight and shift a little, in the direction that lowers this average. We shall write one
# in {ref}`chapter 4 <ch-quantum-features>`. Here we use the package's class `AFF`, with 2,000 pairs.
#
# To be fair, we test both maps on 200 fresh points from the same density. The error is the root of the
# mean squared difference between dot product and kernel, over all pairs of them. We repeat each
# measurement with five seeds, and keep the median.

# %%
from qdemde_lib import AFF

fresh = MIXTURE_1D.sample(200, seed + 1)
exact_kernels = np.exp(-gamma * (fresh - fresh.T) ** 2)


def kernel_error(feature_map):
    z = feature_map.fit(X).transform(fresh)
    return np.sqrt(np.mean((z @ z.T - exact_kernels) ** 2))


def median_error(kind, d, **options):
    maps = [kind(d, gamma, each_seed, as_state=False, **options) for each_seed in range(5)]
    return np.median([kernel_error(feature_map) for feature_map in maps])


random_error = {d: median_error(RFF, d) for d in (4, 8, 16, 32, 64, 128, 256, 512, 1024)}
trained_error = {d: median_error(AFF, d, n_pairs=2000) for d in (4, 8, 16, 32, 64)}

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the errors", "figure": {"caption": "The error of the kernel against the number of features. Both axes are logarithmic, so $1/\\sqrt d$ is a straight line of slope −½.", "name": "fig-fourier-error"}, "image": {"alt": "On log axes, the error of random features falls along a straight line, and that of adaptive features falls much faster."}}
sizes = np.array(list(random_error))
ax = plots.panels(height=2.8)
ax.loglog(
    sizes, list(random_error.values()), "o-", color=plots.COLOURS["RFF"], label="random (RFF)"
)
ax.loglog(
    list(trained_error),
    list(trained_error.values()),
    "s-",
    color=plots.COLOURS["AFF"],
    label="adaptive (AFF)",
)
ax.loglog(sizes, sizes**-0.5, "--", color=plots.GREY, label=r"$1/\sqrt{d}$")
ax.set(xlabel="number of features $d$", ylabel="error of the kernel")
ax.set_xticks(sizes, sizes)
ax.xaxis.minorticks_off()
ax.legend()
plt.show()

# %% tags=["remove-cell"]
slope = np.polyfit(np.log(sizes), np.log(list(random_error.values())), 1)[0]
quote(".2f", fourier_slope=slope)
claim(
    abs(slope + 0.5) < 0.1
    and all(0.7 < error * d**0.5 < 1.05 for d, error in random_error.items()),
    "The error of the random features falls",
)
claim(trained_error[32] < random_error[512], "32 adaptive features beat 512 random ones")

# %% [markdown]
# The error of the random features falls as we predicted, close to the dashed line
# $1/\sqrt d$. The straight line that best fits their points has the slope {glue:text}`fourier_slope`.
# Training helps a great deal on this data, where 32 adaptive features beat 512 random ones. The gain
# holds only near the training points, as {ref}`ex-fourier-fail` shows.
#
# :::{fold-end}
# :::
#
# (sec-states)=
# ## Squaring the dot product
#
# A density cannot be negative. Yet the left estimate in {numref}`fig-fourier-negative` is negative on
# {glue:text}`fourier_negative` of the grid. Far from the data the kernels are almost zero, but their
# errors are not, and an error can have either sign.
#
# A square is never negative, so let us approximate the kernel by a *squared* dot product. Squaring a
# Gaussian doubles its kernel parameter, so we must start from half of it:
#
# $$
# \begin{aligned}
# \big(z_{\gamma/2}(x) \cdot z_{\gamma/2}(y)\big)^2 &\approx \big(e^{-(\gamma/2)\|\Delta\|^2}\big)^2 \\
# &= k(x, y).
# \end{aligned}
# $$
#
# We also want vectors of length exactly 1, because those are what a quantum computer can store. This is
# a small change. The squared length of a feature vector is its dot product with itself, which is already
# close to $k(x, x) = 1$. We divide each vector by its length:
#
# $$
# \begin{gathered}
# \bar\psi(x) = \frac{z_{\gamma/2}(x)}{\|z_{\gamma/2}(x)\|}, \\
# \big(\bar\psi(x) \cdot \bar\psi(y)\big)^2 \approx k(x, y).
# \end{gathered}
# $$ (eq-rff-state)
#
# A vector of length 1 is called a *state*, and the dot product of two states is their *overlap*. The
# letter $\psi$ is "psi", and the bar is the paper's mark for a state with real entries. By default,
# `RFF` returns these states, and it halves $\gamma$ itself. Here are the squared overlaps of the point 0
# with the points 0, 1 and 3.

# %%
points = np.array([[0.0], [1.0], [3.0]])
z = fourier_features(points, weights, shifts, gamma / 2)
states = z / np.linalg.norm(z, axis=1, keepdims=True)
assert np.allclose(states, RFF(n_components, gamma, seed).fit(X).transform(points))

print("squared overlaps:", ((states @ states[0]) ** 2).round(3))
print("kernels:         ", np.exp(-gamma * points[:, 0] ** 2).round(3))

# %% [markdown]
# The first value is exactly 1, and no value can be negative. The other two are rough, because $d$ is small.
#
# A quantum computer measures squared overlaps, and this is its link with density estimation. But with
# the square we can no longer use {eq}`eq-linear-estimate`, because a sum of squares is not the square
# of a sum. The {ref}`next chapter <ch-density-matrices>` finds another way to sum the training points
# in advance.
#
# ## Summary
#
# - The Gaussian kernel is the mean of a cosine whose frequency is drawn from a normal density.
# - A random shift splits that cosine into one factor for each point. Making $d$ draws gives $d$ features.
# - Their dot product has mean $k(x, y)$, and variance at most $1/d$.
# - A plain dot product can give a negative density. The squared overlap of two states cannot.
#
# ## Exercises
#
# :::{exercise} No shifts
# :label: ex-fourier-code
# The identity $\cos(\alpha - \beta) = \cos\alpha\cos\beta + \sin\alpha\sin\beta$ also separates $x$
# from $y$. Write `cos_and_sin(X, weights, gamma)`, which gives each point two features for every
# weight. The dot product of two points must be the average of $\cos(\alpha_j - \beta_j)$ over the weights.
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-fourier-code
# :class: dropdown
# :::


# %% tags=["answer"]
def cos_and_sin(X, weights, gamma):
    # BEGIN SOLUTION
    angles = np.sqrt(2 * gamma) * X @ weights.T
    return np.hstack([np.cos(angles), np.sin(angles)]) / np.sqrt(len(weights))
    # END SOLUTION


# %% [markdown] tags=["solution"]
# :::{solution-end}
# :::

# %% tags=["check"]
from qdemde_lib.notebook import check

wanted = np.cos(np.sqrt(2 * 0.3) * (X[0] - X[1]) @ weights.T).mean()
check(
    lambda: np.isclose(np.dot(*cos_and_sin(X[:2], weights, 0.3)), wanted),
    hint="put the cosines beside the sines, and scale so that each row has unit length.",
)

# %% [markdown]
# :::{exercise} Which map is better?
# :label: ex-fourier-variance
# The map of {ref}`ex-fourier-code` makes $d$ features from $d/2$ weights. Find the variance of its dot
# product, and compare it with {eq}`eq-rff-variance` for near points and for distant ones. Hint: write
# $\cos^2\theta = \frac12 + \frac12\cos 2\theta$, and use {eq}`eq-bochner` with $2\Delta$ in place of $\Delta$.
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-fourier-variance
# :class: dropdown
# Each term is now $A = \cos(\alpha - \beta)$ alone. By {ref}`the derivation <fold-rff-variance>`,
# it has variance $\frac12 + \frac12 k^4 - k^2 = \frac12 (1 - k^2)^2$. There
# are $d/2$ terms, so the dot product has variance $(1 - k^2)^2/d$. This is less than
# {eq}`eq-rff-variance` by $k^2 (1 - \frac12 k^2)/d$. For equal points the new map has no error at all.
# For distant points both maps have variance $1/d$.
# :::

# %% [markdown]
# :::{exercise} Make it fail
# :label: ex-fourier-fail
# This exercise continues the folded section on {ref}`adaptive features <fold-aff>`, so open and run
# that first. Train `AFF` with 16 features on `X`, then measure
# its kernel error on `fresh + 30`. The exact kernel does not change when both points move by 30. Does
# the error? Why?
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-fourier-fail
# :class: dropdown
# :::

# %% tags=["solution"]
trained_map = AFF(16, gamma, seed, as_state=False, n_pairs=2000).fit(X)
error_at = {}
for offset in (0, 30):
    z = trained_map.transform(fresh + offset)
    error_at[offset] = np.sqrt(np.mean((z @ z.T - exact_kernels) ** 2))
print(f"The error is about {error_at[30] / error_at[0]:.0f} times larger after the move.")

# %% tags=["solution", "remove-cell"]
claim(error_at[30] > 3 * error_at[0], "It grows several times over")

# %% [markdown] tags=["solution"]
# It grows several times over. The term $\cos(\alpha + \beta + 2b)$ of {eq}`eq-shift` depends on where
# the pair is, and training makes these terms cancel only where there are training points. That is a
# real danger if we want to recognise rare points, which lie somewhere else.
#
# :::{solution-end}
# :::

# %% [markdown]
# :::{exercise} Open question
# :label: ex-fourier-open
# In one dimension, draw the frequencies from another density, and plot the average of their cosines.
# Try the uniform density on $[-1, 1]$, and NumPy's `standard_cauchy`. Which kernels do you get? Would
# they suit a density estimate?
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-fourier-open
# :class: dropdown
# Uniform frequencies give $\frac12 \int_{-1}^{1} \cos(w\Delta)\, dw = \sin(\Delta)/\Delta$. It takes
# negative values, so even its exact KDE can be negative. Cauchy frequencies give $e^{-|\Delta|}$, which
# is positive and suits well. Its sharp peak needs the occasional very high frequency. A good answer
# also notes that each kernel has its own normaliser.
# :::

# %% [markdown]
# ## Quiz
#
# :::{quiz} What do random Fourier features learn from the training data when you call `fit`?
# - [ ] Which frequencies suit the data
#
#   The frequencies are drawn from $\mathcal N(0, I)$, whatever the data are. Only adaptive
#   features adjust them.
# - [x] Only the number of columns
#
#   Each weight needs $D$ entries. The weights and shifts are drawn without looking at the values.
# - [ ] The average of the training features
#
#   That average is the density estimate's, and we compute it afterwards. The map does not hold it.
# :::
#
# :::{quiz} Why is a state made from the features for $\gamma/2$?
# - [ ] To give it length 1
#
#   Dividing by the length does that, for any $\gamma$.
# - [ ] To keep the estimate from going negative
#
#   The square does that, for any $\gamma$. It would only give the wrong bandwidth.
# - [x] Because its dot product will be squared
#
#   Squaring a Gaussian doubles its kernel parameter, which brings us back to $\gamma$.
# :::
#
# :::{quiz} You go from 100 random features to 400. What happens to the typical error of the kernel?
# - [x] It halves.
#
#   The variance falls to a quarter, and the typical error is its square root.
# - [ ] It falls to a quarter.
#
#   That is what happens to the variance. The typical error is its square root.
# - [ ] It depends on the number of columns.
#
#   The number of columns does not appear in {eq}`eq-rff-variance`.
# :::
