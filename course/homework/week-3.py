# %% [markdown]
# # Homework 3: The evidence
#
# This set follows chapters 7, 8, 9 and 14, and the rule of chapter 15, the scorecard. You will
# audit a number that the paper prints, put an error bar on an AUC, and find what noisy gates cost a
# detector.
#
# The code below needs the book's package, `qdemde_lib`. It prints the number that you will audit.

# %%
import numpy as np

from qdemde_lib import QRFF
from qdemde_lib.metrics import density_metrics
from qdemde_lib.paper import two_dimensions
from qdemde_lib.paper.published import published
from qdemde_lib.paper.verdicts import interval

# %% tags=["parameters"]
VARIANT = 0

# %%
NAME = ["Binomial", "Potential 2", "Star Eight", "Arc", "Potential 1"][VARIANT % 5]
METRIC = ["Spearman", "KL", "MAE"][VARIANT % 3]
TASK = two_dimensions.TASKS[NAME]
PAPER = published("VI", f"{NAME} QRFF", METRIC)
draw = np.random.default_rng([3, VARIANT])
N_ANOMALIES = int(draw.integers(25, 60))
GATE_ERROR = round(draw.uniform(0.004, 0.012), 4)
print(f"Table VI, {NAME}, QRFF: {METRIC} = {PAPER.value:.3f}")
print(f"N_ANOMALIES = {N_ANOMALIES}, GATE_ERROR = {GATE_ERROR}")

# %% [markdown]
# ## Problem 1. Audit a published number (40 marks)
#
# The book's scorecard has a verdict on this number. You will reach your own, and then ask what a
# match shows: would the audit notice a wrong number of features?
#
# One run of the experiment has these steps:
#
# 1. Draw the training rows, `X = TASK.sample(seed)`.
# 2. Fit `QRFF(d, TASK.gamma, seed)` to `X`. Its weights are then in its attribute `weights_`.
# 3. `TASK.estimate(X, weights)` gives the estimate on the paper's grid, and `TASK.kde(X)` gives the
#    KDE there.
# 4. The reference is *half* the KDE, as in the authors' code (see chapter 8).
#    `density_metrics(reference, estimate)` gives a dictionary of the three metrics.
#
# **1a (8 marks).** Write `one_run(seed, d)`, which returns that dictionary.


# %% answer="1a"
def one_run(seed: int, d: int) -> dict[str, float]:
    # BEGIN SOLUTION
    X = TASK.sample(seed)
    weights = QRFF(d, TASK.gamma, seed).fit(X).weights_
    return density_metrics(TASK.kde(X) / 2, TASK.estimate(X, weights))
    # END SOLUTION


# %% test="1a" points=8
assert set(one_run(0, 4)) == {"KL", "MAE", "Spearman"}, "return the dictionary of three metrics"
assert one_run(0, 4) == one_run(0, 4) != one_run(1, 4), "the seed must decide the result"
# BEGIN HIDDEN TESTS
rows = TASK.sample(7)
curve = TASK.estimate(rows, QRFF(8, TASK.gamma, 7).fit(rows).weights_)
found = one_run(7, 8)
for key, value in two_dimensions.score(TASK.kde(rows), curve).items():
    assert np.isclose(found[key], value), (
        f"with the seed 7 and d = 8, {key} is not that of the steps"
    )
# END HIDDEN TESTS

# %% [markdown]
# **1b (12 marks).** Write `audit(value, rounding, runs)`, which applies the scorecard's rule to the
# published `value`. The array `runs` holds our result for each of $n$ seeds, in any order. Do not
# change it. `rounding` is half a unit in the last printed place, such as 0.0005 for 0.218.
#
# The 95% prediction interval goes from the $k$-th smallest run to the $k$-th largest, where
# $k = \lfloor (n + 1)/40 \rfloor$. Widen it by `rounding` at each end, and count the ends as
# inside. Return one of three strings:
#
# | String | When |
# | --- | --- |
# | `"too few seeds"` | $k = 0$, whatever the values of the runs are. |
# | `"reproduced"` | `value` is inside the widened interval. |
# | `"not reproduced"` | `value` is outside it. |


# %% answer="1b"
def audit(value: float, rounding: float, runs: np.ndarray) -> str:
    # BEGIN SOLUTION
    k = (len(runs) + 1) // 40
    if k == 0:
        return "too few seeds"
    ordered = np.sort(runs)
    low, high = ordered[k - 1], ordered[-k]
    return "reproduced" if low - rounding <= value <= high + rounding else "not reproduced"
    # END SOLUTION


# %% test="1b" points=12
example = np.arange(1.0, 101.0)  # Its interval runs from 2 to 99.
assert audit(50, 0.5, example) == "reproduced", "50 is inside the interval"
assert audit(200, 0.5, example) == "not reproduced", "200 is outside the interval"
# BEGIN HIDDEN TESTS
assert audit(20, 0.5, np.arange(38.0)) == "too few seeds", "38 runs are too few"
for size in (39, 78, 79, 100, 500):
    shuffled = np.random.default_rng(size).permutation(size) + 1.0
    low, _, high = interval(shuffled)
    for beyond, wanted in [(0, "reproduced"), (0.25, "reproduced"), (0.375, "not reproduced")]:
        for value in (low - beyond, high + beyond):
            given = shuffled.copy()
            assert audit(value, 0.25, given) == wanted, (
                f"for the runs 1 to {size}, shuffled, and the rounding 0.25, {value} is {wanted}"
            )
            assert np.array_equal(given, shuffled), "the array `runs` was changed"
# END HIDDEN TESTS

# %% [markdown]
# The next cell makes the audit, with the paper's $d = 32$ and the seeds 0 to 99.
#
# It then tests the audit itself, as chapter 15 does, by giving it numbers that did not come from
# this method. Two are *rivals*: the paper's number for QAFF, and the metric of a flat density. The
# others are 40 more runs with a wrong setting, $d = 8$. A perfect audit would pass none of those,
# and one that is blind to $d$ would pass about 96%. The cell may take up to a minute.

# %%
runs = np.array([one_run(seed, 32)[METRIC] for seed in range(100)])
low, median, high = interval(runs)
print(f"Our {METRIC}: median {median:.4f}, interval {low:.4f} to {high:.4f}")
print(f"Published: {PAPER.value:.3f}. {np.sum(runs < PAPER.value)} of our 100 runs are below it.")
print("Verdict:", audit(PAPER.value, PAPER.rounding, runs))

rivals = {
    "The paper's QAFF": published("VI", f"{NAME} QAFF", METRIC).value,
    "A flat density": two_dimensions.flat(PAPER.row)[METRIC],
}
for rival, value in rivals.items():
    print(f"{rival} has {value:.4f}, which would be called {audit(value, PAPER.rounding, runs)}.")
wrong_runs = [one_run(seed, 8)[METRIC] for seed in range(100, 140)]
passed = sum(audit(value, PAPER.rounding, runs) == "reproduced" for value in wrong_runs)
print(f"With d = 8: median {np.median(wrong_runs):.4f}, and {passed} of 40 runs pass the audit.")

# %% [markdown]
# **1c (20 marks).** Write a report of about 200 words, for someone who has not seen this notebook.
# It must say:
#
# 1. which number you audited, and enough of your method for the reader to repeat it;
# 2. the verdict, with the interval, and where the published number lies among your runs;
# 3. what the two rivals and the runs with $d = 8$ say about what this test can detect;
# 4. one conclusion that a hasty reader might draw from the verdict, and why it does not follow.

# %% [markdown] written="1c" points=20
# The facts depend on the variant: run this notebook to see them. A good report runs as follows.
#
# It names the table, the data set, the feature map and the metric. It gives $d = 32$, the seeds 0
# to 99, the halved reference, and the rule: from the second smallest run to the second largest,
# widened by 0.0005. It states the verdict and the figures. A rival inside the interval means that
# the test cannot tell QRFF from that rival. The share of the runs with $d = 8$ that pass is the
# chance of missing that mistake. If it is large, a match says little about $d$. If it is near zero,
# the test is sensitive to $d$, though perhaps not to other settings. A match does not show that the
# estimate is good, or that the authors' code is the same as ours. A miss does not show that the
# authors erred, since about one true result in 25 falls outside, and a setting may be unstated.
#
# **Rubric.**
# - 4 marks: the number (1), $d$ and the reference (1), the seeds (1) and the rule (1).
# - 4 marks: the verdict agrees with the output (2), with the interval and the position (2).
# - 6 marks: the rivals (3) and the runs with $d = 8$ (3) are interpreted, and not only quoted.
# - 6 marks: a tempting conclusion (2), and why it does not follow, in words fair to the authors
#   (4).

# %% [markdown]
# ## Problem 2. An error bar for the AUC (32 marks)
#
# A detector gives each test row a score, and a *higher* score means *more normal*. The AUC is the
# share of all pairs of one anomaly and one normal row in which the normal row has the higher score.
# A tie counts as half.
#
# For anomaly $i = 1, \dots, m$, let $u_i$ be the share of the normal rows that score higher than
# it, again with a tie as half. This is called its *placement*. Normal rows are plentiful, so we
# ignore their randomness, and treat the $u_i$ as independent draws with the mean $A$. The
# *standard error* of an estimate is its standard deviation over new draws of the anomalies.
#
# **2a (10 marks).**
#
# 1. The AUC is the mean of the $u_i$. Use $0 \le u_i \le 1$ to show that the standard error of the
#    AUC is at most $\sqrt{A(1 - A)/m}$. Evaluate this for $A = 0.92$ and $m$ = `N_ANOMALIES`.
# 2. A second detector has the placements $v_i$ on the *same* anomalies. Find the variance of the
#    difference of the two AUCs, in terms of $\operatorname{Var}(u)$, $\operatorname{Var}(v)$ and
#    the *covariance* $\operatorname{Cov}(u, v) = \mathbb E[uv] - \mathbb E[u]\,\mathbb E[v]$.

# %% [markdown] written="2a" points=10
# 1. Since $u^2 \le u$, we have $\operatorname{Var}(u) = \mathbb E[u^2] - A^2 \le A - A^2$. A mean
#    of $m$ independent values has $1/m$ of that variance. For $A = 0.92$ the bound is
#    $0.271/\sqrt m$, which is 0.054 at $m = 25$ and 0.035 at $m = 59$.
# 2. The difference is the mean of the independent values $u_i - v_i$. Expanding the square gives
#    the variance $(\operatorname{Var}(u) + \operatorname{Var}(v) - 2\operatorname{Cov}(u, v))/m$.
#
# **Rubric.**
# - 6 marks: $u^2 \le u$ (3), the factor $1/m$ (2), and the value (1).
# - 4 marks: the variance, with the covariance term and its sign.

# %% [markdown]
# **2b (7 marks).** Write `placements(normal, anomalous)`. It takes the scores of the normal rows
# and those of the anomalies, as two flat arrays, and returns the array of the $u_i$.


# %% answer="2b"
def placements(normal: np.ndarray, anomalous: np.ndarray) -> np.ndarray:
    # BEGIN SOLUTION
    higher, tied = normal > anomalous[:, None], normal == anomalous[:, None]
    return np.mean(higher + tied / 2, axis=1)
    # END SOLUTION


# %% test="2b" points=7
found = placements(np.array([2.0, 4.0, 6.0, 8.0]), np.array([5.0, 1.0]))
assert np.allclose(found, [0.5, 1]), "give each anomaly the share of normal rows that score higher"
# BEGIN HIDDEN TESTS
found = placements(np.array([3.0, 1.0, 3.0, 2.0, 5.0]), np.array([3.0, 6.0, 1.0]))
assert np.allclose(found, [0.4, 0, 0.9]), "a tie counts as half, and the scores may be in any order"
# END HIDDEN TESTS

# %% [markdown]
# **2c (5 marks).** Write `paired_error(u, v)`, which estimates the standard error of the difference
# of the two AUCs from the two arrays of placements. Estimate a variance or a covariance with the
# divisor $m - 1$, which is `ddof=1` in NumPy.


# %% answer="2c"
def paired_error(u: np.ndarray, v: np.ndarray) -> float:
    # BEGIN SOLUTION
    return np.std(u - v, ddof=1) / np.sqrt(len(u))
    # END SOLUTION


# %% test="2c" points=5
found = paired_error(np.array([1.0, 0.6]), np.array([0.5, 0.5]))
assert np.isclose(found, 0.2), "take the root of the variance in 2a, with ddof=1"
# BEGIN HIDDEN TESTS
u, v = np.random.default_rng(0).uniform(size=(2, 9))
wanted = np.sqrt(np.cov(u, v).ravel() @ [1, -1, -1, 1] / 9)
assert np.isclose(paired_error(u, v), wanted), "wrong when both vary: check the covariance term"
# END HIDDEN TESTS

# %% [markdown]
# The next cell invents two detectors. Each sees the same hidden score of a row, plus noise of its
# own. The second has more noise, so it really is worse. The cell draws 500 test sets, each with 330
# normal rows and `N_ANOMALIES` anomalies. It compares two error bars for the difference of the
# AUCs: yours, and an *unpaired* one that leaves out the covariance.

# %%
rng = np.random.default_rng(0)
results = []
for _ in range(500):
    hidden = rng.normal(0, 1, 330), rng.normal(-2, 1, N_ANOMALIES)
    u, v = (placements(*(rng.normal(rows, noise) for rows in hidden)) for noise in (0.1, 0.4))
    unpaired = np.sqrt((u.var(ddof=1) + v.var(ddof=1)) / N_ANOMALIES)
    results.append([u.mean(), u.mean() - v.mean(), paired_error(u, v), unpaired])
auc, gain, paired, unpaired = np.transpose(results)
print(f"AUC of the better detector: mean {auc.mean():.3f}, standard deviation {auc.std():.4f}")
print(f"Difference of the AUCs:     mean {gain.mean():.3f}, standard deviation {gain.std():.4f}")
print(
    f"Mean error bar of the difference: paired {paired.mean():.4f}, unpaired {unpaired.mean():.4f}"
)
print(f"The worse detector has the higher AUC on {np.mean(gain < 0):.0%} of the test sets.")

# %% [markdown]
# **2d (10 marks).** For Cardio with eight features, the paper prints AUCs of $0.920 \pm 0.039$ for
# QRFF and $0.915 \pm 0.028$ for QAFF: the mean and the standard deviation of ten trials. Suppose
# that the trials have different random weights, but share one test set with 35 anomalies.
#
# 1. In the output above, which error bar is closer to the true spread of the difference? Why?
# 2. Which source of uncertainty does the paper's $\pm$ show, and which does it leave out?
# 3. Can you tell from these two AUCs which feature map is better? With 500 seeds, chapter 15 finds
#    QAFF's AUC higher, by about 0.02. Do the paper's figures rule out such a gain? Treat all twenty
#    trials as independent, and compute the standard error of the difference.

# %% [markdown] written="2d" points=10
# The paired bar is close to the standard deviation of the difference, and the unpaired one is
# about three times too large. An anomaly that is hard for one detector is hard for the other, so
# the covariance is large and positive, and most of the luck of the test set cancels. The paper's
# $\pm$ shows the luck of the weights. It leaves out the luck of the 35 anomalies, which is the same
# in every trial, and may be as large as 0.046 for one AUC. The difference of 0.005 is small even
# beside the error from the weights, $\sqrt{(0.039^2 + 0.028^2)/10} = 0.015$ for independent trials.
# So these figures do not rank the two. Nor do they rule out a gain of 0.02: it is 0.025 from the
# printed difference, which is less than two such errors. Ten independent trials are too few to see
# it. Pairing the trials by seed could lower the error, but the table has no such figure.
#
# **Rubric.**
# - 4 marks: the paired bar is chosen from the output (2), and explained by the covariance (2).
# - 3 marks: the weights are varied, and the test rows are not.
# - 3 marks: no ranking follows, with a number to show it (2), and the gain is not ruled out (1).

# %% [markdown]
# ## Problem 3. What noisy gates cost a detector (28 marks)
#
# Chapter 14 models a noisy device by a straight line. Where a perfect device reads zero with the
# probability $p$, the noisy one does so with the probability
#
# $$
# q = \alpha\, p + (1 - \alpha)/d, \qquad 0 < \alpha \le 1 .
# $$
#
# We take $\alpha = (1 - \eta)^G$, the chance that none of $G$ CNOTs fails, if each fails with the
# probability $\eta$. The detector's score of a row is the frequency $f$ of zeros in $S$ shots. It
# has the mean $q$ and the variance $q(1 - q)/S$.
#
# **3a (10 marks).**
#
# 1. Show that with infinitely many shots, the noise does not change the AUC.
# 2. An anomaly has the probability $p_1$, and a normal row has $p_2 > p_1$. Each gets $S$ shots of
#    its own. Find the mean and the variance of $f_2 - f_1$.
# 3. We call the pair *safely ordered* if that mean is at least twice the standard deviation. Find
#    the smallest $S$ for this. For a fixed $d$ and a small $\alpha$, how does it grow with $G$?

# %% [markdown] written="3a" points=10
# 1. With infinitely many shots $f = q$. As $\alpha > 0$, $q$ is a strictly increasing function of
#    $p$. Every pair keeps its order, and the AUC depends on nothing else.
# 2. The mean is $q_2 - q_1 = \alpha\,(p_2 - p_1)$. The shots are independent, so the variance is
#    $[q_1(1 - q_1) + q_2(1 - q_2)]/S$.
# 3. $S \ge 4\,[q_1(1 - q_1) + q_2(1 - q_2)] / [\alpha^2 (p_2 - p_1)^2]$. For a small $\alpha$ both
#    $q$ are near $1/d$, so $S$ is proportional to $\alpha^{-2} = (1 - \eta)^{-2G}$. It grows
#    exponentially with $G$.
#
# **Rubric.**
# - 2 marks: an increasing function keeps the order.
# - 4 marks: the mean (2), and the variance in terms of $q$ and not $p$ (2).
# - 4 marks: the condition (2), and exponential growth with the exponent $2G$ (2).

# %% [markdown]
# **3b (8 marks).** Write `shots_to_order(p1, p2, alpha, d)`, which returns the smallest whole
# number of shots for which the pair is safely ordered.


# %% answer="3b"
def shots_to_order(p1: float, p2: float, alpha: float, d: int) -> int:
    # BEGIN SOLUTION
    q1, q2 = (alpha * p + (1 - alpha) / d for p in (p1, p2))
    return int(np.ceil(4 * (q1 * (1 - q1) + q2 * (1 - q2)) / (q2 - q1) ** 2))
    # END SOLUTION


# %% test="3b" points=8
assert shots_to_order(0.1, 0.4, 1.0, 4) == 15, "on a perfect device, this pair needs 15 shots"
# BEGIN HIDDEN TESTS
for alpha, d in [(0.7, 4), (0.13, 16), (0.4, 8)]:
    chances = alpha * np.array([0.03, 0.2]) + (1 - alpha) / d
    shots = shots_to_order(0.03, 0.2, alpha, d)
    assert shots == int(shots) > 1, "give a whole number of shots, which depends on the arguments"
    enough, too_few = np.sqrt(np.sum(chances * (1 - chances)) / np.array([shots, shots - 1]))
    assert 2 * enough <= chances[1] - chances[0], "with noise, that many shots are too few"
    assert 2 * too_few > chances[1] - chances[0], "with noise, fewer shots are enough"
# END HIDDEN TESTS

# %% [markdown]
# The next cell takes $\eta$ = `GATE_ERROR`, and a rough model of the circuit with $G = d^2/2$. It
# orders an anomaly on the floor, $p_1 = 1/d$, and a normal row with $p_2 = 0.4$.

# %%
print("  d   CNOTs      alpha   shots, perfect device   shots, noisy device")
for d in (4, 8, 16, 32, 64):
    alpha = (1 - GATE_ERROR) ** (d**2 // 2)
    perfect, noisy = (shots_to_order(1 / d, 0.4, each, d) for each in (1.0, alpha))
    print(f"{d:3d}{d**2 // 2:8d}{alpha:11.2g}{perfect:24,.0f}{noisy:22.5g}")

# %% [markdown]
# **3c (10 marks).**
#
# 1. Explain how each of the last two columns changes with $d$. With 5,000 shots a row, what is the
#    largest $d$ of the table that you could use?
# 2. A colleague knows $\alpha$ exactly, and corrects each score to $(f - (1 - \alpha)/d)/\alpha$.
#    Does that improve the AUC? Why, or why not?

# %% [markdown] written="3c" points=10
# On the perfect device a larger $d$ lowers the floor, which widens the gap $p_2 - p_1$, so fewer
# shots are needed. On the noisy device that gain is soon outweighed by $\alpha^{-2}$, which grows
# exponentially in $d^2$. The largest usable $d$ is the last row with at most 5,000 shots: 32 for a
# gate error below about 0.0076, and otherwise 16. The correction is the same increasing function
# for every row, so it changes no order and leaves the AUC exactly as it was. It stretches the shot
# noise as much as the gap. What it restores is the scale of the scores.
#
# **Rubric.**
# - 6 marks: the two trends are explained (2 each), and $d$ is read correctly from the table (2).
# - 4 marks: the AUC is unchanged (2), with the reason (2).
