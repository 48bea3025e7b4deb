# %% [markdown]
# # Homework 4: Beyond the paper
#
# This set follows chapters 18 and 19. You will fit the eigenvalues of a density matrix by
# likelihood, see how anomalies hide in training data, and set a threshold that comes with a
# guarantee.
#
# As in the book, an array of states has one state a row, and an array of eigenvectors has one
# eigenvector a column.

# %%
import matplotlib.pyplot as plt
import numpy as np

# %% tags=["parameters"]
VARIANT = 0

# %%
draw = np.random.default_rng([4, VARIANT])
CENTRES = draw.uniform([0.2, 0.6], [0.3, 0.8]).round(2)
EPSILON = round(draw.uniform(0.001, 0.003), 5)
PREVALENCE = round(draw.uniform(0.002, 0.02), 4)
print(f"CENTRES = {CENTRES}, EPSILON = {EPSILON}, PREVALENCE = {PREVALENCE}")


def phase_states(phases: np.ndarray) -> np.ndarray:
    """Turn each row of d phases into a state, whose entries are exp(i phase) / sqrt(d)."""
    return np.exp(1j * phases) / np.sqrt(phases.shape[1])


def density_matrix(states: np.ndarray) -> np.ndarray:
    """Give the mean of the projectors of the rows."""
    return states.T @ states.conj() / len(states)


# %% [markdown]
# ## Problem 1. Fit only the eigenvalues (38 marks)
#
# Chapter 18 fits the whole of $\rho$ by likelihood. Here we try something cheaper. We keep the
# eigenvectors $|v_k\rangle$ of the paper's $\rho$, and fit only the eigenvalues $\lambda_k$. In the
# circuit, only the state of the eigenvalue register would change.
#
# The data lie between 0 and 1. The states have the entries
# $\psi_j(x) = e^{2\pi i j x}/\sqrt d$ for $j = 0, \dots, d - 1$. The model is
#
# $$
# p(x) = d\,\langle\psi(x)|\rho|\psi(x)\rangle = \sum_k \lambda_k f_k(x), \qquad
# f_k(x) = d\,|\langle v_k|\psi(x)\rangle|^2 .
# $$
#
# **1a (12 marks).**
#
# 1. Show that $\int_0^1 |\psi(x)\rangle\langle\psi(x)|\,dx = I/d$. Deduce that each $f_k$ is a
#    probability density on the interval $0 \le x \le 1$.
# 2. The mean log-likelihood of the training points is $L = \frac1N \sum_n \log p(x_n)$. Find
#    $g_k = \partial L/\partial\lambda_k$, treating the $\lambda_k$ as independent variables. Show
#    that $\sum_k \lambda_k g_k = 1$.
# 3. Consider the step that replaces every $\lambda_k$ by $\lambda_k g_k$. Show that the new values
#    are again the eigenvalues of a density matrix. Assume that every $p(x_n)$ is positive.

# %% [markdown] written="1a" points=12
# 1. The entry in row $j$ and column $l$ is $\frac1d \int_0^1 e^{2\pi i (j - l)x}\,dx$. It is
#    $1/d$ for $j = l$, and otherwise 0, since the wave makes a whole number of turns. So
#    $\int f_k = d\,\langle v_k|(I/d)|v_k\rangle = 1$, and $f_k \ge 0$ as a squared modulus.
# 2. $g_k = \frac1N \sum_n f_k(x_n)/p(x_n)$. So
#    $\sum_k \lambda_k g_k = \frac1N \sum_n p(x_n)/p(x_n) = 1$.
# 3. The new values sum to 1 by part 2, and none is negative, since $g_k \ge 0$.
#
# **Rubric.**
# - 5 marks: the integral, on and off the diagonal (3), and both properties of a density (2).
# - 4 marks: the derivative (2), and the sum (2).
# - 3 marks: the sum and the sign of the new values.

# %% [markdown]
# **1b (7 marks).** Write `components(states, vectors)`. It takes $N$ states and $r$ eigenvectors,
# which may be complex, and returns the real $N \times r$ array of the values $f_k(x_n)$. The number
# $r$ may be less than $d$.


# %% answer="1b"
def components(states: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    # BEGIN SOLUTION
    return states.shape[1] * np.abs(states @ vectors.conj()) ** 2
    # END SOLUTION


# %% test="1b" points=7
found = components(np.array([[0.6, 0.8]]), np.eye(2))
assert np.allclose(found, [[0.72, 1.28]]), "each value is d times a squared overlap"
# BEGIN HIDDEN TESTS
sample = phase_states(np.random.default_rng(0).uniform(0, 6, (7, 5)))
basis = np.linalg.eigh(density_matrix(sample))[1][:, 2:]
wanted = [[5 * abs(np.vdot(v, psi)) ** 2 for v in basis.T] for psi in sample]
found = components(sample, basis)
assert np.shape(found) == (7, 3), "give a row for each state, and a column for each eigenvector"
assert np.allclose(found, wanted), "wrong for complex vectors, or for r < d"
# END HIDDEN TESTS

# %% [markdown]
# The step of 1a is the *expectation–maximisation* (EM) algorithm for the weights of a mixture. It
# is known never to lower $L$.
#
# **1c (9 marks).** Write `fit_eigenvalues(f, start, n_steps)`. It takes the array `f` of 1b and the
# flat array `start` of the first eigenvalues, and returns the eigenvalues after `n_steps` steps. It
# must not change its arguments.


# %% answer="1c"
def fit_eigenvalues(f: np.ndarray, start: np.ndarray, n_steps: int) -> np.ndarray:
    # BEGIN SOLUTION
    values = start
    for _ in range(n_steps):
        values = values * np.mean(f / (f @ values)[:, None], axis=0)
    return values
    # END SOLUTION


# %% test="1c" points=9
found = fit_eigenvalues(np.array([[3.0, 1.0], [1.0, 1.0]]), np.array([0.5, 0.5]), 1)
assert np.allclose(found, [0.625, 0.375]), "one step multiplies each eigenvalue by its g_k"
# BEGIN HIDDEN TESTS
example, first = np.array([[3.0, 1.0], [3.0, 1.0], [1.0, 3.0]]), np.array([0.5, 0.5])
found = fit_eigenvalues(example, first, 2)
assert np.array_equal(first, [0.5, 0.5]), "the array `start` was changed"
assert np.array_equal(example, [[3, 1], [3, 1], [1, 3]]), "the array `f` was changed"
assert np.allclose(found, [553 / 858, 305 / 858]), "wrong after two steps on three points"
found = fit_eigenvalues(example, np.array([7 / 12, 5 / 12]), 1)
assert np.allclose(found, [553 / 858, 305 / 858]), "the steps must begin at `start`"
# 2 log(1 + 2t) + log(3 - 2t) is greatest at t = 5/6.
found = fit_eigenvalues(example, first, 500)
assert np.allclose(found, [5 / 6, 1 / 6]), "500 steps do not reach the greatest likelihood"
# END HIDDEN TESTS

# %% [markdown]
# The next cell draws 500 training points from two narrow peaks at `CENTRES`, and takes $d = 8$. It
# scores each density by its mean log-likelihood on 5,000 fresh points.

# %%
rng = np.random.default_rng(0)
train, fresh = (rng.normal(rng.choice(CENTRES, size), 0.04) % 1 for size in (500, 5000))
grid = np.linspace(0, 1, 400)
train_states, fresh_states, grid_states = (
    phase_states(2 * np.pi * np.outer(x, np.arange(8))) for x in (train, fresh, grid)
)
averaged, vectors = np.linalg.eigh(density_matrix(train_states))
fitted = fit_eigenvalues(components(train_states, vectors), averaged, 200)


def true_density(x: np.ndarray) -> np.ndarray:
    bumps = np.exp(-((x[:, None] - CENTRES) ** 2) / (2 * 0.04**2)) / np.sqrt(2 * np.pi * 0.04**2)
    return bumps.mean(axis=1)


print(f"    true: log-likelihood {np.log(true_density(fresh)).mean():.3f}")
plt.fill_between(grid, true_density(grid), color="0.85", label="true")
for name, values, style in [("averaged", averaged, "--"), ("fitted", fitted, "-")]:
    score = np.log(components(fresh_states, vectors) @ values).mean()
    print(f"{name:>8}: log-likelihood {score:.3f}, eigenvalues {values[::-1].round(3)}")
    plt.plot(grid, components(grid_states, vectors) @ values, style, label=name)
plt.xlabel("$x$")
plt.ylabel("density")
plt.legend()
plt.show()

# %% [markdown]
# **1d (10 marks).**
#
# 1. What did the fit do to the eigenvalues, and to the curve?
# 2. The fitted log-likelihood is still below the true one. Give two different reasons why a gap
#    would remain with any number of points and steps. Hint: which two things did we fix?

# %% [markdown] written="1d" points=10
# The fit moves all the weight to the two largest eigenvalues. The eigenvectors that it drops have
# their mass on the flanks of the peaks, so the peaks become taller and narrower, and less mass lies
# between them. A gap remains because the eigenvectors are fixed, and were not chosen for
# likelihood. It also remains because eight waves give frequencies of at most seven turns, which
# limits how narrow a peak any $\rho$ can draw.
#
# **Rubric.**
# - 4 marks: the change in the eigenvalues (2) is linked to the change in the curve (2).
# - 6 marks: the fixed eigenvectors (3), and the few frequencies (3).

# %% [markdown]
# ## Problem 2. How anomalies hide (32 marks)
#
# Chapter 19 measures how unusual a state is by
#
# $$
# q = \epsilon\,\langle\psi|(\rho + \epsilon I)^{-1}|\psi\rangle ,
# $$
#
# with a small $\epsilon > 0$. It lies between 0 and 1, and a *higher* $q$ means *more unusual*. But
# an anomaly that is among the training rows helps to explain itself. Suppose that $m$ of the $N$
# training states are equal to $|\psi\rangle$. Then
#
# $$
# \rho = \rho_0 + t\,|\psi\rangle\langle\psi|, \qquad t = m/N ,
# $$
#
# where $\rho_0$ is the sum of the other projectors, still divided by $N$. Let $q_0$ be the value of
# $q$ with $\rho_0$ in place of $\rho$.
#
# **2a (12 marks).** Write $A = \rho_0 + \epsilon I$.
#
# 1. Apply the matrix $A + t\,|\psi\rangle\langle\psi|$ to the vector $A^{-1}|\psi\rangle$. Use the
#    result to show that $q = q_0/(1 + t\,q_0/\epsilon)$.
# 2. Show that $q < \epsilon/t$, however unusual the state is.
# 3. Solve for $q_0$ in terms of $q$.

# %% [markdown] written="2a" points=12
# 1. Since $\langle\psi|A^{-1}|\psi\rangle = q_0/\epsilon$, the product is
#    $(1 + t q_0/\epsilon)\,|\psi\rangle$. Multiply both sides by the inverse of
#    $A + t|\psi\rangle\langle\psi| = \rho + \epsilon I$, and then by $\epsilon\langle\psi|$. That
#    gives $q_0 = (1 + t q_0/\epsilon)\,q$.
# 2. Taking reciprocals, $1/q = 1/q_0 + t/\epsilon > t/\epsilon$.
# 3. By the same equation, $q_0 = q/(1 - t q/\epsilon)$.
#
# **Rubric.**
# - 7 marks: the product is a multiple of $|\psi\rangle$ (3), and the formula follows (4).
# - 3 marks: the bound.
# - 2 marks: the inverse formula.

# %% [markdown]
# **2b (10 marks).** Write `left_out(states, epsilon)`. It takes the $N$ training states, which may
# be complex. It returns a real array with the *left-out score* of each row: its $q$ when that one
# row is removed from $\rho$. This is the $q_0$ of 2a with $t = 1/N$, even if other rows are equal
# to it. Use 2a, so that you need just one matrix inverse for all the rows. You may call the
# function `unusual`, which gives $q$.


# %%
def unusual(states: np.ndarray, rho: np.ndarray, epsilon: float) -> np.ndarray:
    """Give q for each row of ``states``."""
    inverse = np.linalg.inv(rho + epsilon * np.eye(len(rho)))
    return epsilon * np.sum((states.conj() @ inverse) * states, axis=1).real


# %% answer="2b"
def left_out(states: np.ndarray, epsilon: float) -> np.ndarray:
    # BEGIN SOLUTION
    q = unusual(states, density_matrix(states), epsilon)
    return q / (1 - q / (len(states) * epsilon))
    # END SOLUTION


# %% test="2b" points=10
assert np.allclose(left_out(np.eye(3), 0.01), [1, 1, 1]), "a row orthogonal to the rest scores 1"
# BEGIN HIDDEN TESTS
sample = phase_states(np.random.default_rng(0).uniform(0, 6, (9, 4)))
scores = left_out(sample, 0.05)
assert np.shape(scores) == (9,), "give one score for each row"
for row, psi in enumerate(sample):
    others = density_matrix(np.delete(sample, row, axis=0)) * 8 / 9
    wanted = 0.05 * np.vdot(psi, np.linalg.solve(others + 0.05 * np.eye(4), psi)).real
    assert np.isclose(scores[row], wanted), "it is not the q of the other rows' sum, divided by N"
# END HIDDEN TESTS

# %% [markdown]
# The next cell trains on $N = 400$ rows with one column, with 64 QRFF features and $\epsilon$ =
# `EPSILON`. The normal rows are standard normal, and $m$ rows are anomalies at $x = 6$. The table
# shows the bound $\epsilon N/m$ of 2a, and the $q$ and the left-out score of one such anomaly. The
# *rank* beside each score is the anomaly's place by that score, where 1 means that no normal row
# looks more unusual.

# %%
rng = np.random.default_rng(0)
weights, normal = rng.normal(size=64), rng.normal(size=400)
print("  m   bound       q  rank   left-out score  rank")
for m in (1, 2, 5, 20):
    states = phase_states(np.outer(np.concatenate([np.full(m, 6.0), normal[m:]]), weights))
    q, q0 = unusual(states, density_matrix(states), EPSILON), left_out(states, EPSILON)
    print(
        f"{m:3d}{EPSILON * 400 / m:8.3f}{q[0]:8.3f}{1 + np.sum(q[m:] > q[0]):6d}"
        f"{q0[0]:17.3f}{1 + np.sum(q0[m:] > q0[0]):6d}"
    )

# %% [markdown]
# **2c (10 marks).**
#
# 1. For which $m$ does leaving one row out raise the score most? Why does it do so little for a
#    large $m$?
# 2. The two columns of ranks are equal. Explain why they must be.
# 3. Propose a change that would expose the group of 20, and say what it would risk.

# %% [markdown] written="2c" points=10
# Leaving one out helps most at $m = 1$, where it removes all that explained the anomaly. Otherwise
# $m - 1$ copies remain, and the score stays below $\epsilon N/(m - 1)$. This is called masking. The
# ranks are equal because $q_0$ is the same increasing function of $q$ for every row, so it cannot
# change the order of the training rows. It only puts their scores on the scale of new rows. To
# expose the group, we could train on rows known to be normal. Or we could remove the rows of lowest
# density, or each row together with its neighbours, before we form $\rho$. The risk is that a small
# group of legitimate rows is flagged too: without labels, the two look the same.
#
# **Rubric.**
# - 4 marks: $m = 1$ gains most (1), and the remaining copies explain the trend (3).
# - 3 marks: one increasing function serves all the rows.
# - 3 marks: a change that deals with the whole group (2), and its risk or its cost (1).

# %% [markdown]
# ## Problem 3. A threshold with a guarantee (30 marks)
#
# A user does not want a score, but a promise: "a normal row has at most a 5% chance of an alarm".
# We set aside $n$ normal rows, the *calibration* rows, with the scores $q_1, \dots, q_n$. As
# in Problem 2, higher is more unusual. For a new row with the score $q$, let $b$ be the number of
# calibration scores that are at least $q$. The *conformal p-value* of the row is
#
# $$
# \frac{1 + b}{1 + n} .
# $$
#
# We raise an alarm if it is at most a chosen level $a$, such as 0.05.
#
# **3a (10 marks).** Suppose that the new row is normal too, so that all $n + 1$ scores are
# independent draws from one distribution. Assume that there are no ties.
#
# 1. Find the probability of each value of $b$. Show that the chance of an alarm is at most $a$.
# 2. Now let a share `PREVALENCE` of the new rows be anomalies. The detector raises an alarm for 90%
#    of the anomalies, and for 5% of the normal rows. What share of its alarms are real anomalies?

# %% [markdown] written="3a" points=10
# 1. By symmetry, the new score is equally likely to stand in each of the $n + 1$ places of the
#    sorted list. So each $b = 0, \dots, n$ has the probability $1/(n + 1)$. An alarm needs
#    $1 + b \le a(n + 1)$, which holds for $\lfloor a(n + 1)\rfloor$ values of $b$. Its chance is
#    $\lfloor a(n + 1)\rfloor/(n + 1) \le a$.
# 2. With the prevalence $s$, the share is $0.9s/(0.9s + 0.05(1 - s))$. That is 3.5% at
#    $s = 0.002$, 15% at $s = 0.01$, and 27% at $s = 0.02$. Most alarms are false.
#
# **Rubric.**
# - 6 marks: $b$ is uniform, by symmetry (3), and the values that raise an alarm are counted (3).
# - 4 marks: the formula (3), and its value for the class (1).

# %% [markdown]
# **3b (10 marks).** Write `p_values(calibration, scores)`. It takes two flat arrays of scores, in
# any order and perhaps with ties, and returns the p-value of each entry of `scores`.


# %% answer="3b"
def p_values(calibration: np.ndarray, scores: np.ndarray) -> np.ndarray:
    # BEGIN SOLUTION
    counts = np.sum(calibration >= scores[:, None], axis=1)
    return (1 + counts) / (1 + len(calibration))
    # END SOLUTION


# %% test="3b" points=10
found = p_values(np.array([0.1, 0.2, 0.3]), np.array([0.9, 0.15]))
assert np.allclose(found, [0.25, 0.75]), "each p-value is (1 + b)/(1 + n)"
# BEGIN HIDDEN TESTS
found = p_values(np.array([0.5, 0.1, 0.5, 0.7]), np.array([0.5, 0.0, 0.7, 0.8, 0.6]))
assert np.allclose(found, [0.8, 1, 0.4, 0.2, 0.4]), "a tie counts, and the order may be any"
# END HIDDEN TESTS

# %% [markdown]
# The next cell trains on 99 normal rows with five columns, and measures the share of 500 new normal
# rows that raise an alarm at $a = 0.05$. It calibrates in two ways: on 99 held-out rows, and on the
# training rows themselves. In a third case it calibrates on the held-out rows, but the new rows
# have drifted: their standard deviation is 30% larger. It repeats all this 50 times.

# %%
rng = np.random.default_rng(0)
rates = {"held-out rows": [], "training rows": [], "held-out rows, then drift": []}
for _ in range(50):
    weights = 0.5 * rng.normal(size=(5, 64))
    train, held_out, new, drifted = (
        phase_states(rng.normal(0, sd, (size, 5)) @ weights)
        for size, sd in [(99, 1), (99, 1), (500, 1), (500, 1.3)]
    )
    rho = density_matrix(train)
    for name, pair in zip(rates, [(held_out, new), (train, new), (held_out, drifted)], strict=True):
        found = p_values(*(unusual(states, rho, EPSILON) for states in pair))
        rates[name].append(np.mean(found <= 0.05))
for name, shares in rates.items():
    print(f"{name:>25}: mean {np.mean(shares):.1%}, from {min(shares):.1%} to {max(shares):.1%}")

# %% [markdown]
# **3c (10 marks).**
#
# 1. In which case is the promise kept? Some of its repeats are above 5%: does that contradict 3a?
# 2. For each of the other two cases, which assumption of 3a fails, and why does the rate rise?

# %% [markdown] written="3c" points=10
# The promise is kept with held-out rows, where the mean is 5% up to the noise of 50 repeats. The
# guarantee is a mean over calibration sets, so one set can give more or less. A larger $n$ would
# narrow that spread. In both other cases, the calibration scores and the new ones do not have the
# same distribution. A training row helps to explain itself, so its $q$ is too low, and new rows
# look unusual beside it. After the drift, more rows lie where the training data were thin, so their
# scores are higher.
#
# **Rubric.**
# - 4 marks: the first case (1), and the guarantee is a mean over calibration sets (3).
# - 6 marks: the training rows score too low (3), and the drifted rows too high (3).
