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
# away. The construction rests on one fact, which we shall prove: a Gaussian is an average of cosines.
#
# :::{admonition} In this chapter
# :class: tip
# **Objectives.** Derive random Fourier features from the Fourier transform of the Gaussian; derive
# their variance; see what training them gains; turn them into unit vectors whose squared dot product
# approximates the kernel.
#
# **Prerequisites.** {ref}`ch-kde`, and integration by parts.
#
# **Paper.** Section III B. **Reading time.** 50 minutes.
# :::
#
# The code has three parameters. `seed` fixes the random numbers, `gamma` is the kernel parameter
# $\gamma$, and `n_components` is the length $d$ of the vectors.

# %% tags=["parameters"]
seed = 0
gamma = 1.0
n_components = 32

# %% [markdown]
# We use the training points and the grid of the last chapter. `RFF` and `AFF` are the package's
# versions of what we are about to build.

# %%
import numpy as np

from qdemde_lib import AFF, KDE, RFF
from qdemde_lib.datasets import MIXTURE_1D

X = MIXTURE_1D.sample(1000, seed)
grid = np.linspace(-7, 7, 250)[:, None]

# %% [markdown]
# ## Why we want a dot product
#
# Recall the kernel density estimate (KDE) of $N$ training points $x_n$. It averages the Gaussian kernel
# $k$ over them, and divides by the normaliser $M_\gamma$, a constant that makes the area 1:
#
# $$
# p_\gamma(x) = \frac{1}{M_\gamma} \cdot \frac1N \sum_{n=1}^N k(x, x_n),
# \qquad k(x, y) = e^{-\gamma\|x - y\|^2}.
# $$
#
# Suppose that we had a rule $z$ that turns a point into a vector of $d$ numbers, such that
# $k(x, y) \approx z(x) \cdot z(y)$. Such a rule is called a *feature map*, and the $d$ numbers are
# the *features* of the point. We choose $d$ ourselves. Do not confuse it with the capital $D$, the
# number of columns of a point, which the data fixes. Put the dot product into the KDE. The vector
# $z(x)$ is the same in every term, so it comes out of the sum:
#
# $$
# p_\gamma(x) \approx \frac{1}{M_\gamma} \cdot \frac1N \sum_{n=1}^N z(x) \cdot z(x_n)
# = \frac{1}{M_\gamma}\, z(x) \cdot \Big(\frac1N \sum_{n=1}^N z(x_n)\Big).
# $$ (eq-linear-estimate)
#
# The bracket does not depend on $x$, so we can compute it once, in advance. It is a single vector of
# $d$ numbers, however large $N$ is. After that, a prediction is one dot product.
#
# Some functions split exactly like this. For example, $(1 + xy)^2 = 1 + 2xy + x^2y^2$ is the dot
# product of $(1, \sqrt2\,x, x^2)$ with $(1, \sqrt2\,y, y^2)$. The Gaussian kernel would need
# infinitely many features, so we build an approximation, in three steps.
#
# 1. Write the kernel as the mean of a cosine of $x - y$, whose frequency is random.
# 2. Split that cosine into a factor for $x$ and a factor for $y$.
# 3. Replace the mean by an average over $d$ random draws.
#
# {numref}`fig-fourier-sum` shows why step 1 can work. Every cosine equals 1 at $x - y = 0$, so their
# average does too. Further out, cosines of different frequencies disagree, and they cancel.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the averages of cosines", "figure": {"caption": "The average of $d$ cosines of random frequency (blue) approaches the Gaussian kernel (grey) as $d$ grows. The left panel also shows its four cosines (thin).", "name": "fig-fourier-sum"}, "image": {"alt": "With 4 cosines the average swings widely, with 32 it has a clear central peak, and with 1024 it lies on the Gaussian."}}
import matplotlib.pyplot as plt

from qdemde_lib.notebook import plots

plots.use_book_style()
cosines = np.cos(np.sqrt(2 * gamma) * grid * np.random.default_rng(seed).normal(size=1024))
axes = plots.panels(3, height=2.3, sharey=True)
axes[0].plot(grid, cosines[:, :4], color=plots.GREY, lw=0.5)
for ax, d in zip(axes, [4, 32, 1024], strict=True):
    ax.fill_between(grid[:, 0], np.exp(-gamma * grid[:, 0] ** 2), color="0.85")
    ax.plot(grid, cosines[:, :d].mean(axis=1), lw=2)
    ax.set(title=f"$d = {d}$", xlabel="$x - y$")
axes[0].set_ylabel("average of the cosines")
plt.show()

# %% [markdown]
# (sec-mean-rules)=
# ## The probability that we need
#
# Let $w$ be a random number with density $q$. The *mean* of a function $f(w)$ is its average over
# infinitely many draws, $\mathbb E[f(w)] = \int f(w)\, q(w)\, dw$. The *variance* of a random number
# $A$ is its mean squared distance from its mean, $\operatorname{Var}(A) = \mathbb E[(A - \mathbb E[A])^2]$.
# The square root of the variance is the *standard deviation*, the typical size of that distance. Two
# random numbers are *independent* if they are drawn separately, so that one says nothing about the
# other. This chapter and the next two use five standard rules.
#
# - **Sum rule.** $\mathbb E[A + B] = \mathbb E[A] + \mathbb E[B]$, and a constant factor comes out of a mean.
# - **Product rule.** If $A$ and $B$ are independent, $\mathbb E[AB] = \mathbb E[A]\, \mathbb E[B]$.
# - **Square rule.** $\mathbb E[A^2] = \operatorname{Var}(A) + \mathbb E[A]^2$.
# - **Average rule.** The average of $d$ independent draws of $A$ has the same mean as $A$, and variance $\operatorname{Var}(A)/d$.
# - **Normal rule.** A sum of independent normal numbers is normal, and their variances add. Multiplying one by a constant $c$ multiplies its variance by $c^2$.
#
# ## Step 1: a Gaussian is a mean of cosines
#
# Draw a frequency $w$ from the normal density $\mathcal N(0, 1)$, which is
# $q(w) = e^{-w^2/2}/\sqrt{2\pi}$. For a fixed number $t$, we want the mean of $\cos(wt)$. Call it $g(t)$:
#
# $$
# g(t) = \mathbb E[\cos(wt)] = \int_{-\infty}^{\infty} \cos(wt)\, q(w)\, dw.
# $$
#
# The easiest way to this integral is through its derivative. Differentiate with respect to $t$ under
# the integral sign, and notice that the normal density has the derivative $q'(w) = -w\, q(w)$:
#
# $$
# g'(t) = -\int w \sin(wt)\, q(w)\, dw = \int \sin(wt)\, q'(w)\, dw.
# $$
#
# Now integrate by parts, which moves the derivative from $q$ to the sine and changes the sign. The
# boundary term $\sin(wt)\, q(w)$ is zero, because $q$ vanishes at both ends. What remains is $g$ again:
#
# $$
# g'(t) = -\int t \cos(wt)\, q(w)\, dw = -t\, g(t).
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
# **From $t$ to the kernel.** Write $\Delta = x - y$ for the difference of two points. With one column,
# $\Delta$ is a number. Choose $t = \sqrt{2\gamma}\, \Delta$, and the right side of {eq}`eq-mean-cosine`
# becomes $e^{-\gamma\Delta^2}$, which is the kernel.
#
# With $D$ columns, $\Delta$ is a vector. We then make $w$ a vector too, of $D$ independent draws from
# $\mathcal N(0, 1)$. This is written $w \sim \mathcal N(0, I)$. In place of the product $w\Delta$ we take
# the dot product $w \cdot \Delta$. How is it distributed? Try $\Delta = (3, 4)$, which has length 5. The
# dot product is 3 times one draw plus 4 times another. By the normal rule it is normal, with mean 0 and
# variance $3^2 + 4^2 = 5^2$. So it is distributed like 5 times a single draw from $\mathcal N(0, 1)$.
#
# In the same way, any $w \cdot \Delta$ is distributed like $\|\Delta\|$ times a single draw. So we can
# use {eq}`eq-mean-cosine` with $t = \sqrt{2\gamma}\, \|\Delta\|$, and for any $D$,
#
# $$
# \mathbb E\big[\cos\big(\sqrt{2\gamma}\, w \cdot \Delta\big)\big] = e^{-\gamma\|\Delta\|^2} = k(x, y).
# $$ (eq-bochner)
#
# A larger $\gamma$ scales all the frequencies up: a narrower bump needs faster cosines.
#
# **Why "Fourier"?** The *Fourier transform* of a density $q$ is the mean of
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
# ## Step 2: separating the two points
#
# Give the two points the angles $\alpha = \sqrt{2\gamma}\, w \cdot x$ and
# $\beta = \sqrt{2\gamma}\, w \cdot y$. Then {eq}`eq-bochner` says that $\cos(\alpha - \beta)$ has the
# mean $k(x, y)$. We want a product of something in $\alpha$ and something in $\beta$, so we try the
# identity
#
# $$
# 2\cos\alpha \cos\beta = \cos(\alpha - \beta) + \cos(\alpha + \beta).
# $$
#
# The first term on the right is the one that we want, and the second is not. To remove the second, add
# the same random *shift* $b$ to both angles. We draw $b$ uniformly from $[0, 2\pi]$, independently of
# $w$. The shift cancels in the difference of the angles, and doubles in their sum:
#
# $$
# 2\cos(\alpha + b)\cos(\beta + b) = \cos(\alpha - \beta) + \cos(\alpha + \beta + 2b).
# $$ (eq-shift)
#
# Hold $w$ fixed, and let $b$ run from 0 to $2\pi$. The last cosine goes through two whole periods, so
# its mean is zero. That is true for every $w$. By the sum rule, then, the product on the left has the
# mean $k(x, y) + 0$.
#
# ## Step 3: averaging many draws
#
# One draw of that product has the right mean, but it can lie anywhere from $-2$ to 2. So we make $d$
# independent draws $(w_j, b_j)$, numbered from $j = 0$ to $d - 1$, and average. The vectors $w_j$ are
# called the *weights*. We draw the weights and shifts once, and use the same ones for every point.
# Feature $j$ of the point $x$ is
#
# $$
# z_{\gamma, j}(x) = \sqrt{\frac2d}\, \cos\big(\sqrt{2\gamma}\, w_j \cdot x + b_j\big).
# $$ (eq-rff)
#
# These are the *random Fourier features* (RFF) of {cite:t}`rahimi2007`. The factor $\sqrt{2/d}$ appears
# twice in a dot product, where it supplies both the 2 of {eq}`eq-shift` and the $1/d$ of an average.
# With $\alpha_j$ and $\beta_j$ for the angles of draw $j$,
#
# $$
# z_\gamma(x) \cdot z_\gamma(y) = \frac1d \sum_{j=0}^{d-1} 2\cos(\alpha_j + b_j)\cos(\beta_j + b_j).
# $$ (eq-rff-product)
#
# Each term has the mean $k(x, y)$, and so has the dot product. This is the feature map that we wanted.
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
# Each row is the vector of one point, as we found by hand. Now we draw random weights and shifts, and
# map all the training points. The package's class `RFF` does the same: `fit` draws the weights and
# shifts, and `transform` applies {eq}`eq-rff`. (Without `as_state=False`, it would give a variant of
# these features that we meet at the end of the chapter.)

# %%
rng = np.random.RandomState(seed)
weights = rng.normal(size=(n_components, 1))
shifts = rng.uniform(0, 2 * np.pi, n_components)
train_features = fourier_features(X, weights, shifts, gamma)

feature_map = RFF(n_components, gamma, seed, as_state=False).fit(X)
assert np.allclose(feature_map.transform(X), train_features)
print(X.shape, "->", train_features.shape)

# %% [markdown]
# Each training point, which had $D = 1$ column, now has $d$ features.
#
# ## How large is the error?
#
# The dot product is right on average, but we use only one draw of the map. Its variance tells us how
# far off a typical draw is. Write $k$ for $k(x, y)$. By {eq}`eq-shift`, one term of the average
# {eq}`eq-rff-product` is $A + B$, where
#
# $$
# A = \cos(\alpha - \beta), \qquad B = \cos(\alpha + \beta + 2b).
# $$
#
# We know that $A + B$ has the mean $k$. To find its variance by the square rule, we need the mean of
# $(A + B)^2 = A^2 + 2AB + B^2$. We take the three parts in turn, with the identity
# $\cos^2\theta = \frac12 + \frac12\cos 2\theta$.
#
# - $A^2 = \frac12 + \frac12\cos(2\sqrt{2\gamma}\, w \cdot \Delta)$. This cosine is that of {eq}`eq-bochner` with $2\Delta$ in place of $\Delta$, so its mean is $e^{-4\gamma\|\Delta\|^2} = k^4$. Hence $\mathbb E[A^2] = \frac12 + \frac12 k^4$.
# - For a fixed $w$, $A$ is a constant and $B$ averages to zero over the shift. Hence $\mathbb E[AB] = 0$.
# - $B^2 = \frac12 + \frac12\cos(2\alpha + 2\beta + 4b)$, and this cosine also averages to zero over the shift. Hence $\mathbb E[B^2] = \frac12$.
#
# Adding them gives $\mathbb E[(A + B)^2] = 1 + \frac12 k^4$. Subtracting the squared mean $k^2$ leaves
# the variance of one term. The dot product is an average of $d$ such terms, so by the average rule,
#
# $$
# \operatorname{Var}\big(z_\gamma(x) \cdot z_\gamma(y)\big) = \frac{1 - k^2 + \frac12 k^4}{d}.
# $$ (eq-rff-variance)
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
# Both formulas agree with the simulation. The typical error is the square root of the variance, so it
# is at most $1/\sqrt d$. This error does not depend on the number of columns
# $D$ at all. But it falls slowly: to make it ten times smaller takes a hundred times the features.
#
# ## The density from one vector
#
# We can now carry out the plan of {eq}`eq-linear-estimate`. We average the features of the training
# points once. After that, the estimate on the grid needs only this one vector. We try our 32 features,
# and then 512.

# %%
normaliser = np.sqrt(np.pi / gamma)
kde_estimate = KDE(gamma).fit(X).density(grid)

estimates = {}
for d in (n_components, 512):
    feature_map = RFF(d, gamma, seed, as_state=False).fit(X)
    mean_features = feature_map.transform(X).mean(axis=0)
    estimates[d] = feature_map.transform(grid) @ mean_features / normaliser
    error = np.abs(estimates[d] - kde_estimate).mean()
    print(f"d = {d:3}: mean absolute error {error:.3f}, lowest value {estimates[d].min():.3f}")

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the estimates", "figure": {"caption": "The estimate from one vector of $d$ averaged features (blue), against the KDE (grey). Look at the two ends of the left panel, where it goes below zero.", "name": "fig-fourier-negative"}, "image": {"alt": "With 32 features the estimate roughly follows the KDE and dips under the horizontal axis at the ends. With 512 it follows closely."}}
axes = plots.panels(len(estimates), height=2.4, sharey=True)
for ax, (d, estimate) in zip(np.ravel(axes), estimates.items(), strict=True):
    ax.fill_between(grid[:, 0], kde_estimate, color="0.85")
    ax.plot(grid, estimate)
    ax.axhline(0, color="black", lw=0.6)
    ax.set(title=f"$d = {d}$", xlabel="$x$")
np.ravel(axes)[0].set_ylabel("density")
plt.show()

# %% tags=["remove-cell"]
few, many = (np.abs(estimates[d] - kde_estimate).mean() for d in (n_components, 512))
claim(many < few / 2, "More features bring the estimate closer")
claim(max(each.min() for each in estimates.values()) < 0, "Both estimates go below zero")

# %% [markdown]
# More features bring the estimate closer to the KDE. Both estimates go below zero, the second only just. We
# return to that fault in the last section.
#
# **What have we saved?** For each test point, the KDE computes $N$ kernels and the new estimate computes
# $d$ cosines. We time both on 2,000 test points, with $d = 512$ and two sizes of training set. `timeit`
# runs a function, and returns the seconds that it took.

# %% tags=["nbval-ignore-output"]
from timeit import timeit

test_points = np.linspace(-7, 7, 2000)[:, None]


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
# This completes the standard method. Its use is not limited to densities: kernel regression, support
# vector machines and Gaussian processes also predict with a sum of kernels over the training points, and
# the same features shorten that sum. The rest of the chapter makes two changes on which the paper builds.
# The first lowers $d$, and the second keeps the estimate from going negative.
#
# ## Training the features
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
ax.loglog(sizes, list(random_error.values()), "o-", label="random (RFF)")
ax.loglog(list(trained_error), list(trained_error.values()), "s-", label="adaptive (AFF)")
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
    abs(slope + 0.5) < 0.1 and all(error < 1.05 * d**-0.5 for d, error in random_error.items()),
    "The error of the random features falls",
)
claim(trained_error[32] < random_error[512], "32 adaptive features beat 512 random ones")

# %% [markdown]
# The error of the random features falls as we predicted, on or just under the dashed line
# $1/\sqrt d$. The straight line that best fits their points has the slope {glue:text}`fourier_slope`.
# Training helps a great deal on this data, where 32 adaptive features beat 512 random ones. The gain
# holds only near the training points, as {ref}`ex-fourier-fail` shows.

# %% tags=["remove-cell"]
maps = [RFF(n_components, gamma, each_seed, as_state=False).fit(X) for each_seed in range(100)]
shares = [np.mean(each.transform(grid) @ each.transform(X).mean(axis=0) < 0) for each in maps]
quote(".0%", fourier_negative=np.mean(estimates[n_components] < 0))
quote(".0%", fourier_negative_median=np.median(shares))

# %% [markdown]
# (sec-states)=
# ## Squaring the dot product
#
# A density cannot be negative. Yet the left estimate in {numref}`fig-fourier-negative` is negative on
# {glue:text}`fourier_negative` of the grid, and over 100 seeds the median share is
# {glue:text}`fourier_negative_median`. Equation {eq}`eq-rff-variance` explains why. Far from the data the
# kernels are almost zero, but their errors are not, and an error can have either sign.
#
# A square is never negative, so let us approximate the kernel by a *squared* dot product. Squaring a
# Gaussian doubles its kernel parameter, so we must start from half of it:
#
# $$
# \big(z_{\gamma/2}(x) \cdot z_{\gamma/2}(y)\big)^2 \approx \big(e^{-(\gamma/2)\|\Delta\|^2}\big)^2
# = e^{-\gamma\|\Delta\|^2} = k(x, y).
# $$
#
# We also want vectors of length exactly 1, because those are what a quantum computer can store. This is
# a small change. The squared length of a feature vector is its dot product with itself, which is already
# close to $k(x, x) = 1$. We divide each vector by its length:
#
# $$
# \bar\psi(x) = \frac{z_{\gamma/2}(x)}{\|z_{\gamma/2}(x)\|}, \qquad
# \big(\bar\psi(x) \cdot \bar\psi(y)\big)^2 \approx k(x, y).
# $$ (eq-rff-state)
#
# A vector of length 1 is called a *state*, and the dot product of two states is their *overlap*. The
# letter $\psi$ is "psi". The bar is the paper's mark for a state with real entries, since complex
# ones come later. We compute the states of the points 0, 1 and 3, and their squared overlaps with the
# first. By default, `RFF` returns these states. We give it the $\gamma$ of the kernel that we want,
# and it does the halving itself.

# %%
z = fourier_features(points, weights, shifts, gamma / 2)
states = z / np.linalg.norm(z, axis=1, keepdims=True)
assert np.allclose(states, RFF(n_components, gamma, seed).fit(X).transform(points))
print("squared overlaps:", ((states @ states[0]) ** 2).round(3), " kernels:", k.round(3))

# %% [markdown]
# The first value is exactly 1, and no value can leave the range from 0 to 1. The other two are rough,
# because $d$ is small. With 32 features, an overlap has a typical error of up to $1/\sqrt{32} = 0.18$
# before we square it. The next chapter measures what this error does to the density.
#
# The words *state* and *overlap* come from quantum mechanics. The probabilities that a quantum
# computer lets us measure are squared overlaps. This is the link between density estimation and
# quantum computing. But with the square we can no longer use {eq}`eq-linear-estimate`, because a sum
# of squares is not the square of a sum. The {ref}`next chapter <ch-density-matrices>` finds another
# way to sum the training points in advance.
#
# ## Summary
#
# - The Gaussian kernel is the mean of a cosine whose frequency is drawn from a normal density.
# - A random shift splits that cosine into one factor for each point. Making $d$ draws gives $d$ features.
# - Their dot product has the mean $k(x, y)$, and a variance of at most $1/d$.
# - Trained features reach the same accuracy on the data with a far smaller $d$.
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
# product, and compare it with {eq}`eq-rff-variance` for near points and for distant ones.
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-fourier-variance
# :class: dropdown
# Each term is now $A$ alone, with variance $\frac12 + \frac12 k^4 - k^2 = \frac12 (1 - k^2)^2$. There
# are $d/2$ terms, so the dot product has variance $(1 - k^2)^2/d$. This is less than
# {eq}`eq-rff-variance` by $k^2 (1 - \frac12 k^2)/d$. For equal points the new map has no error at all.
# For distant points both maps have variance $1/d$.
# :::

# %% [markdown]
# :::{exercise} Make it fail
# :label: ex-fourier-fail
# Train `AFF` with 16 features on `X`, then measure its kernel error on `fresh + 30`. The exact kernel
# does not change when both points move by 30. Does the error? Why?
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
# :::{dropdown} Do random Fourier features look at the training data?
# Only to learn $D$, the number of columns. The weights and shifts are drawn without it.
# :::
#
# :::{dropdown} Why does the state use $\gamma/2$?
# Its dot product will be squared, and squaring a Gaussian doubles its $\gamma$.
# :::
#
# :::{dropdown} You go from 100 random features to 400. What happens to the typical error?
# It halves, because the variance falls to a quarter.
# :::
