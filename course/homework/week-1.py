# %% [markdown]
# # Homework 1: The estimator
#
# This set follows chapters 1 to 4. You will update a density matrix as data arrive, find the
# matrix that infinitely many points would give, and use two matrices to compare two data sets.
#
# All the data here have one column, so a data set is a flat array `x`, and each weight $w_j$ is a
# number. The states are those of QRFF, with the entries
# $\psi_j(x) = e^{i\sqrt\gamma\, w_j x}/\sqrt d$ for $j = 0, \dots, d - 1$. The density matrix of
# $N$ states is $\rho = \frac1N \sum_n |\psi_n\rangle\langle\psi_n|$. The code below has both.

# %%
from collections.abc import Callable

import numpy as np

# %% tags=["parameters"]
VARIANT = 0

# %%
draw = np.random.default_rng([1, VARIANT])
RATE = round(draw.uniform(0.03, 0.06), 3)
MEAN, SD = round(draw.uniform(1, 3), 2), round(draw.uniform(0.6, 1.2), 2)
WEIGHTS = draw.normal(size=16)
print(f"RATE = {RATE}, MEAN = {MEAN}, SD = {SD}, and there are {len(WEIGHTS)} WEIGHTS.")


def qrff(x: np.ndarray, weights: np.ndarray, gamma: float) -> np.ndarray:
    """Give the state of each point, one state a row."""
    return np.exp(1j * np.sqrt(gamma) * np.outer(x, weights)) / np.sqrt(len(weights))


def density_matrix(states: np.ndarray) -> np.ndarray:
    """Give the mean of the projectors of the rows."""
    return states.T @ states.conj() / len(states)


# %% [markdown]
# ## Problem 1. A matrix that forgets (34 marks)
#
# A sensor sends one reading after another, and its behaviour changes over time. We want $\rho$ to
# describe the recent readings. So we start from a density matrix $\rho_0$, choose a *rate* $\eta$
# with $0 < \eta < 1$, and mix in the state $|\psi_t\rangle$ of reading $t = 1, 2, \dots$:
#
# $$
# \rho_t = (1 - \eta)\,\rho_{t-1} + \eta\, |\psi_t\rangle\langle\psi_t| .
# $$
#
# **1a (12 marks).**
#
# 1. Write $\rho_t = c_0\, \rho_0 + \sum_{s=1}^t c_s |\psi_s\rangle\langle\psi_s|$, and find
#    $c_0$ and $c_s$.
# 2. Take independent values with the variance $\sigma^2$. Their sum with the coefficients $c_s$
#    has the variance $\sigma^2 \sum_s c_s^2$, and a plain mean of $N$ of them has $\sigma^2/N$. So
#    $N_\text{eff} = 1/\sum_{s=1}^t c_s^2$ is called the *effective sample size*. Find its limit
#    for large $t$.

# %% [markdown] written="1a" points=12
# 1. Each later step multiplies a term by $1 - \eta$, so $c_0 = (1 - \eta)^t$ and
#    $c_s = \eta\,(1 - \eta)^{t-s}$.
# 2. The geometric series gives $\sum_s c_s^2 \to \eta^2/(1 - (1 - \eta)^2) = \eta/(2 - \eta)$, so
#    $N_\text{eff} \to (2 - \eta)/\eta$.
#
# **Rubric.**
# - 6 marks: $c_0$ (2), and $c_s$ with the right exponent (4).
# - 6 marks: the series is summed (4) and inverted (2). Give 3 for $2/\eta$ with no derivation.

# %% [markdown]
# **1b (8 marks).** Write `update(rho, psi, rate)`, which returns $\rho_t$ from $\rho_{t-1}$ and
# the state `psi`, a flat array that may be complex. It must not change the array `rho`.


# %% answer="1b"
def update(rho: np.ndarray, psi: np.ndarray, rate: float) -> np.ndarray:
    # BEGIN SOLUTION
    return (1 - rate) * rho + rate * np.outer(psi, psi.conj())
    # END SOLUTION


# %% test="1b" points=8
found = update(np.eye(2) / 2, np.array([1.0, 0.0]), 0.2)
assert np.allclose(found, [[0.6, 0], [0, 0.4]]), "the new projector must get the share `rate`"
# BEGIN HIDDEN TESTS
sample = qrff(np.linspace(-1, 2, 5), WEIGHTS, 0.7)
for n in (4, 2):
    before = density_matrix(sample[:n])
    after = update(before, sample[n], 1 / (n + 1))
    assert np.allclose(before, density_matrix(sample[:n])), "the array `rho` was changed"
    wanted = density_matrix(sample[: n + 1])
    assert np.allclose(after, wanted), "wrong for a complex state, or for another rate"
# END HIDDEN TESTS

# %% [markdown]
# **1c (4 marks).** Take $\eta$ = `RATE`. Set `readings_to_forget` to the smallest whole number $t$
# for which $c_0$, the share of the starting matrix, is below 5%.

# %% answer="1c"
# BEGIN SOLUTION
readings_to_forget = int(np.log(0.05) / np.log(1 - RATE)) + 1
print(readings_to_forget)
# END SOLUTION

# %% test="1c" points=4
assert readings_to_forget == int(readings_to_forget) > 0, "give a positive whole number"
# BEGIN HIDDEN TESTS
assert (1 - RATE) ** readings_to_forget < 0.05, "after that many readings, c_0 is not below 5%"
assert (1 - RATE) ** (readings_to_forget - 1) >= 0.05, "fewer readings are enough"
# END HIDDEN TESTS

# %% [markdown]
# In the next cell, the readings used to have the mean $-$`MEAN`, and $\rho_0$ describes them. From
# $t = 1$ on they have the mean $+$`MEAN`. The table shows the error $\|\rho_t - \rho_\text{new}\|$
# for three rates, averaged over 30 streams of readings. Here $\rho_\text{new}$ comes from a large
# sample of the new readings, and $\|A\| = \big(\sum_{j,l} |A_{jl}|^2\big)^{1/2}$ is the
# *Frobenius norm*.

# %%
rng = np.random.default_rng(0)
old = density_matrix(qrff(rng.normal(-MEAN, SD, 20_000), WEIGHTS, 1))
new = density_matrix(qrff(rng.normal(MEAN, SD, 20_000), WEIGHTS, 1))
times = [10, 100, 1000]
print("  rate" + "".join(f"{f't = {t}':>10}" for t in times))
for rate in (RATE / 5, RATE, RATE * 5):
    errors = np.zeros(len(times))
    for _ in range(30):
        rho = old
        for t, psi in enumerate(qrff(rng.normal(MEAN, SD, times[-1]), WEIGHTS, 1), start=1):
            rho = update(rho, psi, rate)
            if t in times:
                errors[times.index(t)] += np.linalg.norm(rho - new) / 30
    print(f"{rate:6.4f}" + "".join(f"{error:10.3f}" for error in errors))

# %% [markdown]
# **1d (10 marks).** The error has two sources: what is left of $\rho_0$, and the randomness of the
# readings. The second is proportional to $1/\sqrt{N_\text{eff}}$.
#
# 1. Which rate is best in each column? Explain why.
# 2. In the last column, what ratio between neighbouring rows do you predict, and what do you see?

# %% [markdown] written="1d" points=10
# The largest rate is best at $t = 10$, the middle one at $t = 100$, and the smallest at
# $t = 1000$. One error is the remains of the old matrix, which decay as $(1 - \eta)^t$, faster
# with a large rate. The other is sampling noise, proportional to $1/\sqrt{N_\text{eff}}$. It does
# not decay, and it is smaller with a small rate. In the last column only the noise is left, so five
# times the rate should give about $\sqrt5 \approx 2.2$ times the error, and a little more in the
# last row, where $2 - \eta$ is well below 2.
#
# **Rubric.**
# - 6 marks: the best rates are read from the table (2), and explained by both errors (2 each).
# - 4 marks: a ratio near $\sqrt5$ is predicted (2) and compared with the table (2).

# %% [markdown]
# ## Problem 2. Infinitely many points (30 marks)
#
# Let the training points come from the normal density with the mean $\mu$ and the standard
# deviation $\sigma$. Keep the weights fixed. As $N$ grows, $\rho$ approaches
# $\rho_\infty = \mathbb E\big[|\psi(x)\rangle\langle\psi(x)|\big]$, where the mean is over $x$.
#
# **2a (10 marks).** Find the entry of $\rho_\infty$ in row $j$ and column $l$. You may use that
# $\mathbb E[e^{itz}] = e^{-t^2/2}$ for a standard normal $z$. Then find the limits of $\rho_\infty$
# for $\sigma \to 0$ and for $\sigma \to \infty$, and the rank of each. Assume that no two weights
# are equal.

# %% [markdown] written="2a" points=10
# Write $t = \sqrt\gamma\,(w_j - w_l)$. The entry of the projector is
# $\psi_j \psi_l^* = e^{itx}/d$. With $x = \mu + \sigma z$,
#
# $$
# (\rho_\infty)_{jl} = \frac1d\, e^{it\mu}\, \mathbb E[e^{it\sigma z}]
# = \frac1d\, e^{it\mu - t^2\sigma^2/2} .
# $$
#
# For $\sigma \to 0$ this is $|\psi(\mu)\rangle\langle\psi(\mu)|$, of rank 1. For
# $\sigma \to \infty$ every entry with $t \ne 0$ vanishes, which leaves $I/d$, of rank $d$.
#
# **Rubric.**
# - 3 marks: the entry of the projector, with the conjugate on $\psi_l$ and the factor $1/d$.
# - 3 marks: the substitution, and the result.
# - 4 marks: the two limits, with their ranks (2 each).

# %% [markdown]
# **2b (10 marks).** Write `limit_matrix(weights, gamma, mean, sd)`, which returns $\rho_\infty$
# from your formula, with no sampling.


# %% answer="2b"
def limit_matrix(weights: np.ndarray, gamma: float, mean: float, sd: float) -> np.ndarray:
    # BEGIN SOLUTION
    t = np.sqrt(gamma) * (weights[:, None] - weights[None, :])
    return np.exp(1j * t * mean - (t * sd) ** 2 / 2) / len(weights)
    # END SOLUTION


# %% test="2b" points=10
sampled = density_matrix(qrff(np.random.default_rng(0).normal(1, 0.5, 20_000), WEIGHTS, 1))
found = limit_matrix(WEIGHTS, 1, 1, 0.5)
assert np.allclose(found, sampled, atol=0.003), "it differs from the matrix of a large sample"
# BEGIN HIDDEN TESTS
nodes, masses = np.polynomial.hermite_e.hermegauss(80)
sample = qrff(0.3 - MEAN + 1.1 * SD * nodes, WEIGHTS[:5], 0.3)
integral = (sample.T * masses / masses.sum()) @ sample.conj()
found = limit_matrix(WEIGHTS[:5], 0.3, 0.3 - MEAN, 1.1 * SD)
assert np.shape(found) == (5, 5), "the size must follow the argument `weights`"
assert np.allclose(found, integral), "not exact for another gamma, mean, sd and d"
# END HIDDEN TESTS

# %% [markdown]
# The next cell takes $\gamma = 1$, and makes the estimate
# $\hat p(x) = \langle\psi(x)|\rho|\psi(x)\rangle / M_\gamma$ from $N$ points. It compares this with
# two curves. The first is the estimate that $\rho_\infty$ gives. The second is the KDE of
# infinitely many points, which is the normal density with the variance $\sigma^2 + 1/(2\gamma)$.
# Each number in the table is the root mean square of the difference, over a grid and over ten
# samples.

# %%
rng = np.random.default_rng(0)
grid = np.linspace(MEAN - 8, MEAN + 8, 200)
grid_states = qrff(grid, WEIGHTS, 1)


def estimate(rho: np.ndarray) -> np.ndarray:
    return np.sum((grid_states.conj() @ rho) * grid_states, axis=1).real / np.sqrt(np.pi)


limit = estimate(limit_matrix(WEIGHTS, 1, MEAN, SD))
variance = SD**2 + 1 / 2
kde = np.exp(-((grid - MEAN) ** 2) / (2 * variance)) / np.sqrt(2 * np.pi * variance)
print("     N   from rho_infinity's estimate   from the KDE")
for size in (10, 100, 1000, 10_000):
    samples = rng.normal(MEAN, SD, (10, size))
    curves = np.array([estimate(density_matrix(qrff(x, WEIGHTS, 1))) for x in samples])
    from_limit, from_kde = (np.sqrt(np.mean((curves - curve) ** 2)) for curve in (limit, kde))
    print(f"{size:6d}{from_limit:31.4f}{from_kde:15.4f}")

# %% [markdown]
# **2c (10 marks).**
#
# 1. How does each column change with $N$, and why?
# 2. The floor has the height $1/(d M_\gamma) = 0.035$, since here $M_\gamma = \sqrt\pi$. Why can
#    the last number of the table differ from this? Recall what the floor is a mean over.
# 3. A colleague has 1,000 points, wants to come closer to the KDE, and plans to collect ten times
#    as many. What do you advise?

# %% [markdown] written="2c" points=10
# The first column is sampling error. It falls as $1/\sqrt N$, by about 3 from row to row,
# with some scatter, since each number comes from only ten samples. The
# second levels off, because $\rho_\infty$ still has the error of the 16 fixed weights, which no
# data can remove. The floor is $1/(16\sqrt\pi) = 0.035$, and the last number is of that order. It
# is not equal to it, since the floor is a mean over the weights, and one draw has ripples around
# it. At $N = 1000$ the sampling error is already a small part of the whole, so more data would
# change almost nothing. The colleague should raise $d$.
#
# **Rubric.**
# - 5 marks: sampling error, with the law $1/\sqrt N$ (3), and the error of the fixed features (2).
# - 3 marks: the floor is a mean over the weights, and this is one draw of them. That is enough.
# - 2 marks: more features, and not more data.

# %% [markdown]
# ## Problem 3. Do two data sets differ? (36 marks)
#
# The points $x_1, \dots, x_N$ have the density matrix $\rho_X$, and the points $y_1, \dots, y_M$
# have $\rho_Y$, with the same weights. We measure their difference by
# $T = \|\rho_X - \rho_Y\|^2$. For a Hermitian matrix, $\|A\|^2 = \operatorname{tr}(A^2)$.
#
# **3a (12 marks).**
#
# 1. Show that $\operatorname{tr}(\rho_X \rho_Y)$ is the mean of
#    $|\langle\psi(x_n)|\psi(y_m)\rangle|^2$ over all $NM$ pairs. You may use that
#    $\operatorname{tr}(|a\rangle\langle b|) = \langle b|a\rangle$.
# 2. By chapter 4, the mean of such a squared overlap over the random weights is
#    $1/d + (1 - 1/d)\,k(x_n, y_m)$. Let $K_{XY}$ be the mean of $k(x_n, y_m)$ over all pairs.
#    Define $K_{XX}$ and $K_{YY}$ in the same way, including the pairs of a point with itself. Find
#    the mean of $T$ over the weights, in terms of these three. What happens to the floor?

# %% [markdown] written="3a" points=12
# 1. Write $a_n$ and $b_m$ for the states. The trace is linear, and
#    $\operatorname{tr}(|a_n\rangle\langle a_n|b_m\rangle\langle b_m|)
#    = \langle a_n|b_m\rangle\langle b_m|a_n\rangle = |\langle a_n|b_m\rangle|^2$. The two matrices
#    bring the factors $1/N$ and $1/M$.
# 2. $T = \operatorname{tr}\rho_X^2 + \operatorname{tr}\rho_Y^2 -
#    2\operatorname{tr}(\rho_X\rho_Y)$. Each trace has the mean $1/d + (1 - 1/d)K$, with its own
#    $K$. The constants add up to $(1 + 1 - 2)/d = 0$, so the floor cancels, and
#    $\mathbb E\,T = (1 - 1/d)(K_{XX} + K_{YY} - 2K_{XY})$. The last bracket is known as the squared
#    maximum mean discrepancy.
#
# **Rubric.**
# - 4 marks: the trace of one product of projectors (3), and linearity (1).
# - 3 marks: $T$ is expanded into three traces.
# - 5 marks: the mean, with the factor $1 - 1/d$ (3), and the floor is seen to cancel (2).

# %% [markdown]
# **3b (5 marks).** Write `difference(states_x, states_y)`, which returns $T$ as a real number. Each
# argument holds one state a row, and the numbers of rows may differ.


# %% answer="3b"
def difference(states_x: np.ndarray, states_y: np.ndarray) -> float:
    # BEGIN SOLUTION
    return np.sum(np.abs(density_matrix(states_x) - density_matrix(states_y)) ** 2)
    # END SOLUTION


# %% test="3b" points=5
found = difference(np.array([[1.0, 0.0]]), np.array([[0.0, 1.0]]))
assert np.isclose(found, 2), "two orthogonal states must give T = 2"
# BEGIN HIDDEN TESTS
first, second = qrff(np.arange(3), WEIGHTS, 1), qrff(np.linspace(-2, 1, 5), WEIGHTS, 1)
terms = [(1, first, first), (1, second, second), (-2, first, second)]
by_pairs = sum(factor * np.mean(np.abs(a.conj() @ b.T) ** 2) for factor, a, b in terms)
assert np.isclose(difference(first, second), by_pairs), "wrong for several complex states"
# END HIDDEN TESTS

# %% [markdown]
# Two samples of the same density also give $T > 0$, so we need to know how large $T$ can be by
# chance. A *permutation test* finds out. Pool the $N + M$ rows, shuffle them, call the first $N$
# of them $X$ and the rest $Y$, and compute $T$ again. Do this $B$ times. If $b$ of the shuffles
# give a $T$ at least as large as the original one, the *p-value* is $(1 + b)/(1 + B)$. A small
# p-value is evidence that the two densities differ, so we raise an alarm if it is at most 0.05. If
# the densities are the same, the chance of such a false alarm is no more than 5%.
#
# **3c (9 marks).** Write `p_value(statistic, states_x, states_y, n_shuffles, rng)`. Its first
# argument is a function such as `difference`, which you call to get $T$, and `n_shuffles` is $B$.
# The call `rng.permutation(array)` returns a copy of an array with its rows shuffled.


# %% answer="3c"
def p_value(
    statistic: Callable,
    states_x: np.ndarray,
    states_y: np.ndarray,
    n_shuffles: int,
    rng: np.random.Generator,
) -> float:
    # BEGIN SOLUTION
    observed, pooled = statistic(states_x, states_y), np.vstack([states_x, states_y])
    count = 0
    for _ in range(n_shuffles):
        shuffled = rng.permutation(pooled)
        count += statistic(shuffled[: len(states_x)], shuffled[len(states_x) :]) >= observed
    return (1 + count) / (1 + n_shuffles)
    # END SOLUTION


# %% test="3c" points=9
def gap(a: np.ndarray, b: np.ndarray) -> float:
    return a.mean() - b.mean()


rng = np.random.default_rng(0)
found = p_value(gap, np.ones((20, 2)), np.zeros((20, 2)), 19, rng)
assert np.isclose(found, 1 / 20), "if none of 19 shuffles reaches T, the p-value is 1/20"
# BEGIN HIDDEN TESTS
found = p_value(gap, np.ones((3, 2)), np.ones((5, 2)), 9, rng)
assert np.isclose(found, 1), "a shuffle that ties with the original T must count"
# Of the five rows that could stand alone as X, two give a gap at least as large.
found = p_value(gap, np.array([[4.0]]), np.array([[1.0], [2.0], [3.0], [9.0]]), 1999, rng)
assert abs(found - 0.4) < 0.05, "each shuffle must be a new one, of all the rows together"
sizes = set()
p_value(lambda a, b: sizes.add((a.shape, b.shape)) or 0, np.ones((2, 3)), np.ones((5, 3)), 9, rng)
assert sizes == {((2, 3), (5, 3))}, "each shuffle must keep the two sizes N and M"
# END HIDDEN TESTS

# %% [markdown]
# In the next cell, $X$ has two narrow peaks, at $\pm$`MEAN`. $Y$ is normal, with the same mean and
# variance as $X$. Each has 60 points. For three values of $\gamma$, the cell repeats the test on 20
# fresh pairs of samples, and counts the alarms. As a control, it does
# the same with two samples that both come from the density of $Y$.

# %%
rng = np.random.default_rng(0)
print("   gamma   X against Y   Y against Y")
for gamma in (1e-6, 1, 1e6):
    alarms = np.zeros(2, dtype=int)
    for _ in range(20):
        peaks = MEAN * (rng.choice([-1, 1], 60) + rng.normal(0, 0.2, 60))
        normal, control = rng.normal(0, MEAN * np.hypot(1, 0.2), (2, 60))
        for column, x in enumerate([peaks, control]):
            pair = qrff(x, WEIGHTS, gamma), qrff(normal, WEIGHTS, gamma)
            alarms[column] += p_value(difference, *pair, 39, rng) <= 0.05
    print(f"{gamma:8g}{alarms[0]:8d} of 20{alarms[1]:8d} of 20")

# %% [markdown]
# **3d (10 marks).**
#
# 1. What should the control column show, and does it?
# 2. Why does the test miss the difference at the smallest $\gamma$? Hint: expand an entry of $\rho$
#    to first order in $\sqrt\gamma$.
# 3. Why does it miss the difference at the largest $\gamma$? Hint: see the limits in 2a.

# %% [markdown] written="3d" points=10
# In the control every alarm is false, so we expect about 1 of 20 at each $\gamma$. Counts from 0
# to 3 are ordinary. At $\gamma = 1$ the test finds the difference nearly always. For a tiny
# $\gamma$, an entry is about $(1 + i\sqrt\gamma\,(w_j - w_l)\,\bar x)/d$, so $T$ compares only the
# means of the samples, and the two densities have the same mean. For a huge $\gamma$, the bandwidth
# is about as small as the gaps between the points, or smaller. The phases are then as good as
# random, and both matrices are $I/d$ plus noise.
#
# **Rubric.**
# - 3 marks: about 5% is expected, and the counts are judged with their noise in mind.
# - 4 marks: a small $\gamma$ sees only the mean, which the two densities share.
# - 3 marks: a large $\gamma$ makes both matrices nearly $I/d$, whatever the density is.
