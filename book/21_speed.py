# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (ch-speed)=
# # Speed and scale
#
# When is a density matrix the right way to estimate a density? We measured the error and the time of
# the paper's method beside the best ordinary ones, in two and in six dimensions. **On an ordinary
# computer, we found no case in which it is the right choice.** The method loses to a mixture of four
# Gaussians (the second point of each line "Mixture"), which is more accurate than its best setting, and took less
# time. What the method offers is a model that a quantum circuit can evaluate, fitted in one pass with
# constant memory.
#
# :::{glue:figure} speed_summary
# :name: fig-speed-summary
# :alt: Four log-log panels of error against time, for two and six columns and for few and many training rows. In each, the line of the Gaussian mixture reaches a smaller error than that of Q-DEMDE. With two columns the binned KDE lies furthest to the lower left.
#
# The error of each method against the time to fit $N$ rows with $D$ columns and to score 10,000
# points. The lower left is best. A line joins the settings of one method.
# :::
#
# :::{admonition} In this chapter
# :class: tip
# **Objectives.** Choose an estimator for a given size and accuracy; use linearity to simulate a circuit
# once for all inputs.
#
# **Prerequisites.** {ref}`The circuit <ch-circuit>`.
#
# **Paper.** None. **Reading time.** 15 minutes.
# :::
#
# `seed` fixes the data, and Q-DEMDE's figures are medians over `n_seeds` draws of its features.
# `row_counts` lists the sizes for {ref}`a test of that memory <fold-speed-memory>`.

# %% tags=["parameters"]
seed = 0
n_seeds = 3
row_counts = [10**4, 10**5]

# %% [markdown]
# (sec-speed-choice)=
# ## Error against time
#
# To measure an error we need data whose true density $p$ we know. It should not be a Gaussian mixture,
# since that would favour one of the methods. We use a curved band: the first column $u$ is standard
# normal, and the second is normal around the parabola $(u^2 - 1)/2$, with standard deviation $1/2$. For
# $D = 6$ we put three independent such pairs side by side, so their densities multiply.
#
# The *relative error* of an estimate $\hat p$ is the mean of $|\hat p - p|$ over 500 fresh draws from $p$,
# divided by the mean of $p$ over them. An estimate that is zero everywhere has a relative error of 1.
# Few draws land in empty space, so this measure is kind to an estimate with a floor.


# %%
from time import process_time

import numpy as np
from scipy.stats import norm

from qdemde_lib import QDEMDE, QRFF


def draw_bands(n_rows, D, rng):
    u = rng.normal(size=(n_rows, D // 2))
    return np.hstack([u, rng.normal((u**2 - 1) / 2, 0.5)])


def true_density(points):
    u, v = np.hsplit(points, 2)
    return np.prod(norm.pdf(u) * norm.pdf(v, (u**2 - 1) / 2, 0.5), axis=1)


def relative_error(estimate, points):
    truth = true_density(points[:500])
    return np.mean(np.abs(estimate[:500] - truth)) / np.mean(truth)


# %% [markdown]
# Six methods take part.
#
# | Method | What it does | Settings |
# | --- | --- | --- |
# | Q-DEMDE | The paper's estimator with random features, computed from its formula | $d$ = 16, 64, 256 |
# | Likelihood fit | Our version of it, whose $\rho$ and phases are trained ({ref}`chapter 18 <ch-likelihood>`) | $d$ = 32 |
# | Exact KDE | The kernel density estimate, which adds the kernels of all $N$ rows at every point | |
# | Tree KDE | scikit-learn's `KernelDensity`, which sorts the rows into nested boxes, and treats a box as one lump if the error stays under a tolerance | A loose and a tight tolerance |
# | Binned KDE | KDEpy's `FFTKDE`, which rounds the rows onto a grid, and smooths the grid with a fast Fourier transform | 32 or 128 grid points a side |
# | Mixture | scikit-learn's `GaussianMixture`, a sum of a few fitted normal densities | 1, 4 or 16 normal densities, with the default rule for stopping; for $D = 2$ also 8, trained until the fit settles |
#
# A grid of 32 points a side has a billion cells in six dimensions, so the binned KDE runs only for
# $D = 2$. Every kernel method gets the $\gamma$ that suits it best, judged on other points, and that
# search is not timed. The exact and the tree KDE score only 500 points, and we scale their time up.
# All times are processor times on one thread. The table gives each method's smallest error.

# %% tags=["hide-input", "nbval-ignore-output"] mystnb={"code_prompt_show": "Show the code that runs every method"}
from KDEpy import FFTKDE
from scipy.interpolate import interpn
from sklearn.mixture import GaussianMixture
from sklearn.neighbors import KernelDensity
from threadpoolctl import threadpool_limits

from qdemde_lib import KDE, LikelihoodQDEMDE
from qdemde_lib.notebook import table


def timed(work):
    """Give the time and the result. A short job is repeated, and its least time counts."""
    times = []
    while sum(times) < 0.05 and len(times) < 5:
        start = process_time()
        result = work()
        times.append(process_time() - start)
    return max(min(times), 1e-3), result  # Some clocks do not see a shorter time.


def q_demde(d, gamma, rows, points, features_seed=seed):
    return QDEMDE(QRFF(d, gamma, features_seed)).fit(rows).density(points)


def likelihood_fit(d, rows, points):
    return LikelihoodQDEMDE(d, random_state=seed).fit(rows).density(points)


def exact_kde(gamma, rows, points):
    return KDE(gamma).fit(rows).density(points)


def tree_kde(tolerance, gamma, rows, points):
    tree = KernelDensity(bandwidth=(2 * gamma) ** -0.5, atol=tolerance, rtol=0)
    return np.exp(tree.fit(rows).score_samples(points))


def binned_kde(side, gamma, rows, points):
    cells, values = FFTKDE(bw=(2 * gamma) ** -0.5).fit(rows).evaluate(side)
    axes = cells[::side, 0], cells[:side, 1]  # The second column of the grid varies fastest.
    return interpn(axes, values.reshape(side, side), points, bounds_error=False, fill_value=0)


def gaussian_mixture(n_normals, tolerance, rows, points):
    model = GaussianMixture(n_normals, tol=tolerance, max_iter=500, random_state=seed)
    return np.exp(model.fit(rows).score_samples(points))


def compare(D, N):
    """Give each method's (time, error) at each of its settings."""
    rng = np.random.default_rng(seed)
    rows, points, tuning = (draw_bands(n, D, rng) for n in (N, 10_000, 500))

    def best_gamma(estimate):
        return min(0.4 * 2.0 ** np.arange(7), key=lambda g: relative_error(estimate(g), tuning))

    def run(method, *settings, **options):
        seconds, values = timed(lambda: method(*settings, rows, points, **options))
        return seconds, relative_error(values, points)

    def run_on_few(method, *settings):
        fitting, _ = timed(lambda: method(*settings, rows, points[:1]))
        seconds, values = timed(lambda: method(*settings, rows, points[:500]))
        return fitting + 20 * (seconds - fitting), relative_error(values, points)

    def run_q_demde(d):
        own = best_gamma(lambda g: q_demde(d, g, rows[:1000], tuning))
        return np.median([run(q_demde, d, own, features_seed=s) for s in range(n_seeds)], axis=0)

    gamma, typical = best_gamma(lambda g: exact_kde(g, rows, tuning)), true_density(tuning).mean()
    results = {
        "Q-DEMDE": [run_q_demde(d) for d in (16, 64, 256)],
        "Likelihood fit": [run(likelihood_fit, 32)],
        "Exact KDE": [run_on_few(exact_kde, gamma)],
        "Tree KDE": [run_on_few(tree_kde, share * typical, gamma) for share in (1, 0.1)],
        "Mixture": [run(gaussian_mixture, n_normals, 1e-3) for n_normals in (1, 4, 16)],
    }
    if D == 2:
        results["Mixture"].append(run(gaussian_mixture, 8, 1e-5))
        results["Binned KDE"] = [run(binned_kde, side, gamma) for side in (32, 128)]
    return {name: np.array(runs) for name, runs in results.items()}


with threadpool_limits(1):
    cases = {(D, N): compare(D, N) for D in (2, 6) for N in (1000, 30_000)}

best = {
    case: {name: runs[runs[:, 1].argmin()] for name, runs in results.items()}
    for case, results in cases.items()
}
cells = {name: [] for name in best[2, 1000]}
for runs in best.values():
    for name, row in cells.items():
        row.append(f"{runs[name][1]:#.2g} ({runs[name][0]:.2g} s)" if name in runs else "")
table(
    [[name, *row] for name, row in cells.items()],
    ["Method", *(f"D = {D}, N = {N:,}" for D, N in best)],
)

# %% tags=["remove-cell", "nbval-ignore-output"]
import matplotlib.pyplot as plt
from myst_nb import glue

from qdemde_lib.notebook import claim, plots

plots.use_book_style()
looks = {
    "Q-DEMDE": {"color": plots.COLOURS["QRFF"], "marker": "o"},
    "Likelihood fit": {"color": plots.COLOURS["likelihood"], "marker": "*", "ms": 10, "ls": ""},
    "Mixture": {"color": plots.COLOURS["mixture"], "marker": "^"},
    "Exact KDE": {"color": plots.COLOURS["KDE"], "marker": "s", "ls": ""},
    "Tree KDE": {"color": plots.COLOURS["KDE"], "marker": "D", "ls": ":", "mfc": "none"},
    "Binned KDE": {"color": plots.COLOURS["KDE"], "marker": "v", "ls": "--"},
}
axes = plots.panels(2, 2, height=5.6, sharex=True, sharey=True)
for ax, ((D, N), results) in zip(axes.flat, cases.items(), strict=True):
    for name, runs in results.items():
        ax.loglog(*runs.T, label=name, **looks[name])
    ax.set_title(f"$D$ = {D}, $N$ = {N:,}")
plt.setp(axes[1], xlabel="time (s)")
plt.setp(axes[:, 0], ylabel="relative error")
axes[0, 0].set_yticks(ticks := [0.03, 0.1, 0.3, 1], map(str, ticks))
axes[0, 0].figure.legend(
    *axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=3
)
glue("speed_summary", axes[0, 0].figure, display=False)
plt.close()

# %% tags=["remove-cell"]
least = {case: {name: run[1] for name, run in runs.items()} for case, runs in best.items()}
# The claims compare errors only, because times depend on the machine and its load.
four_normals = {case: results["Mixture"][1, 1] for case, results in cases.items()}
claim(
    all(four_normals[case] < least[case]["Q-DEMDE"] for case in cases),
    "is more accurate than its best setting",
)
falls = {
    name: np.array([1 - least[D, 30_000][name] / least[D, 1000][name] for D in (2, 6)])
    for name in ("Q-DEMDE", "Exact KDE")
}
claim((falls["Exact KDE"] > 0.4).all(), "about halve the error of the KDE")
claim((falls["Q-DEMDE"] < falls["Exact KDE"] / 2).all(), "and help Q-DEMDE much less")
claim(
    all(least[2, N]["Binned KDE"] < 1.2 * least[2, N]["Exact KDE"] for N in (1000, 30_000)),
    "almost as accurate",
)
claim(
    all(min(least[D, 30_000], key=least[D, 30_000].get) == "Mixture" for D in (2, 6)),
    "has the smallest error of all",
)
ours, mixtures = least[2, 30_000]["Likelihood fit"], cases[2, 30_000]["Mixture"][:, 1]
claim(
    mixtures[-1] < ours < min(mixtures[:-1].min(), least[2, 30_000]["Exact KDE"]),
    "it beats the KDE and the quickly fitted mixtures",
)
claim(max(least[6, 30_000], key=least[6, 30_000].get) == "Likelihood fit", "is the least accurate")
claim(least[6, 30_000]["Likelihood fit"] > 0.75, "little better than zero everywhere")

# %% [markdown]
# **With two columns, a binned KDE is the quickest.** It is almost as accurate as the exact KDE.
#
# **For accuracy, try a mixture first.** With 30,000 rows it has the smallest error of all.
#
# **Q-DEMDE is limited by its features, and not by its data.** Thirty times the rows
# about halve the error of the KDE, and help Q-DEMDE much less. Its error comes from approximating the
# kernel with $d$ random waves, which includes the {ref}`floor <sec-floor>`.
#
# **Our likelihood fit suits many rows with few columns.** There it beats the KDE and the quickly fitted
# mixtures, and loses only to the mixture that is trained until it settles. That mixture's lead is far
# smaller than in {ref}`chapter 18 <ch-likelihood>`, where the target was a KDE, which a mixture can copy
# almost exactly. Here the target is the true density, and both methods know it only from the same
# sample. In six dimensions our fit is the least accurate, and little better than zero everywhere.
#
# These rules rest on one family of densities and one sample of each size, so small differences in the
# table mean little.
#
# (sec-speed-simulation)=
# ## One simulation for a whole grid
#
# Those times were for Q-DEMDE's formula. Simulating its circuit at each point is far slower. Yet after the test state is loaded, the
# gates are the same for every point, and gates are matrices. Write the test state as
# $\sum_j \psi_j |j\rangle$. If the gates turn the
# input $|j\rangle$ into the final state $|\Phi_j\rangle$, they turn the test state into
# $\sum_j \psi_j |\Phi_j\rangle$. So it is enough to simulate the $d$ basis states.
#
# We need only the amplitudes in which the data register reads 0. Let $T_{jk}$ be the amplitude in
# $|\Phi_j\rangle$ of the data register at 0 and the eigenvalue register at $k$. We call $T$ the *transfer
# matrix*. For the test state that amplitude is $\sum_j \psi_j T_{jk}$, and adding the squared moduli
# over $k$ gives
#
# $$
# \begin{aligned}
# P(0) &= \sum_k \Big|\sum_j \psi_j T_{jk}\Big|^2 \\
# &= \|\psi^\top T\|^2 .
# \end{aligned}
# $$ (eq-speed-transfer)
#
# We try it on Potential 1 with $d = 32$, a circuit of ten qubits. PennyLane takes the 32 basis states
# in one call. In its order of bits, the data register is 0 in the first 32 amplitudes.

# %%
import pennylane as qml

from qdemde_lib.paper.two_dimensions import TASKS

task = TASKS["Potential 1"]
X, grid, features = task.sample(seed), task.grid(), QRFF(32, task.gamma, seed)
model = QDEMDE(features, rank=32).fit(X)
eigenvalues, V = model.spectrum_


@qml.qnode(qml.device("default.qubit", wires=10), diff_method=None)
def final_states(psi):
    qml.StatePrep(psi, wires=range(5))
    qml.StatePrep(np.sqrt(eigenvalues), wires=range(5, 10))
    qml.QubitUnitary(V.conj().T, wires=range(5))
    for wire in range(5):
        qml.CNOT([wire + 5, wire])
    return qml.state()


T = final_states(np.eye(32))[:, :32]
probabilities = np.linalg.norm(model.features_.transform(grid) @ T, axis=1) ** 2
assert np.allclose(probabilities, model.expectation(grid), rtol=0, atol=1e-9)
print(f"{len(T)} simulations give all {len(grid):,} points of the grid.")

# %% [markdown]
# The whole grid is now one matrix product. The package's backends `"pennylane"` and `"aer"` take the
# same short cut. A device cannot, since it does not reveal its amplitudes.
# {ref}`The benchmarks <page-benchmarks>` give the gain, the package's other timings and its limits on
# size.
#
# :::{fold-start} Data that do not fit in memory
# :name: fold-speed-memory
# :::
#
# The matrix $\rho$ is a sum over rows, so the package adds it up one small block at a time, and
# scores in blocks too. Its working memory should therefore not depend on the number of rows. We let
# `tracemalloc` find the most memory in use beyond the input and the scores.

# %% tags=["nbval-ignore-output"]
import tracemalloc

from qdemde_lib.notebook import table

costs = []
for n_rows in row_counts:
    rows = np.random.default_rng(seed).normal(size=(n_rows, 2))
    tracemalloc.start()
    start = process_time()
    scores = QDEMDE(QRFF(16, 1.0, seed)).fit(rows).score_samples(rows)
    seconds = process_time() - start
    megabytes = (tracemalloc.get_traced_memory()[1] - scores.nbytes) / 1e6
    tracemalloc.stop()
    costs.append([f"{n_rows:,}", 1e6 * seconds / n_rows, megabytes])
table(costs, ["Rows", "Time a row (µs)", "Working memory (MB)"], ".1f")

# %% tags=["remove-cell"]
memory = [cost[-1] for cost in costs]
claim(max(memory) < memory[0] + 0.5, "fitted in one pass with constant memory")

# %% [markdown]
# If even the input is too large for memory, `partial_fit` takes it in chunks. It keeps the running sum and the
# count, so the result is that of a single fit. The features are fitted to the first chunk only. That
# makes no difference to QRFF, or to QAFF on the Gaussian set, whose weights ignore the data.

# %%
streamed = QDEMDE(features)
for chunk in np.array_split(X, 7):
    streamed.partial_fit(chunk)

assert np.allclose(streamed.rho_, model.rho_, rtol=0, atol=1e-12)
print(f"{streamed.n_samples_seen_:,} rows in 7 chunks give the same density matrix.")

# %% [markdown]
# :::{fold-end}
# :::
#
# ## Summary
#
# - On an ordinary computer, a small Gaussian mixture beats the paper's estimator in all four of our
#   cases. With two columns, a binned KDE is quicker still.
# - A noiseless circuit is linear, so $d$ simulated inputs give the result for all others.
#
# ## Exercises
#
# :::{exercise} The transfer matrix in closed form
# :label: ex-speed-transfer
# Follow basis state $j$ through the circuit to find $T$ in terms of $V$ and the eigenvalues. Show
# that {eq}`eq-speed-transfer` is $\langle\psi|\rho|\psi\rangle$.
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-speed-transfer
# :class: dropdown
# After $V^\dagger$, data state $k$ has the amplitude $V_{jk}^*$. The CNOTs clear it only where the
# other register also holds $k$, which has the amplitude $\sqrt{\lambda_k}$. So
# $T_{jk} = V_{jk}^*\sqrt{\lambda_k}$, and
# $\|\psi^\top T\|^2 = \sum_k \lambda_k |\langle v_k|\psi\rangle|^2$. The `"numpy"` backend
# writes down this $T$ without running any gates.
# :::

# %% [markdown]
# :::{exercise} Two machines
# :label: ex-speed-merge
# As in {ref}`ex-dm-code`, two machines each fit part of the data, with the same features. Write
# `merged(first, second)`, which gives the $\rho$ of all the rows from the two fitted models.
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-speed-merge
# :class: dropdown
# :::


# %% tags=["answer"]
def merged(first, second):
    # BEGIN SOLUTION
    counts = [first.n_samples_seen_, second.n_samples_seen_]
    return np.average([first.rho_, second.rho_], axis=0, weights=counts)
    # END SOLUTION


# %% [markdown] tags=["solution"]
# :::{solution-end}
# :::

# %% tags=["check"]
from qdemde_lib.notebook import check

parts = [QDEMDE(features).fit(rows) for rows in (X[:100], X[100:])]
check(
    lambda: np.allclose(merged(*parts), model.rho_),
    hint="each rho_ is a mean over n_samples_seen_ rows, and the two counts differ.",
)

# %% [markdown]
# :::{exercise} Make it fail
# :label: ex-speed-fail
# Fit the first 100 rows and the rest with `rank=4`, and merge the two. Cut the result to rank 4 again. Does it equal the
# $\rho$ of a single fit with `rank=4`? What if you pass the two parts in turn to one model's method
# {ref}`partial_fit <fold-speed-memory>`?
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-speed-fail
# :class: dropdown
# :::

# %% tags=["solution"]
from qdemde_lib.density_matrices import truncate

whole = QDEMDE(features, 4).fit(X).rho_
cut = truncate(merged(*(QDEMDE(features, 4).fit(rows) for rows in (X[:100], X[100:]))), 4)
in_chunks = QDEMDE(features, 4).partial_fit(X[:100]).partial_fit(X[100:]).rho_
print("Merging equals a single fit:", np.allclose(cut, whole))
print("partial_fit equals a single fit:", np.allclose(in_chunks, whole))
assert np.allclose(in_chunks, whole)

# %% tags=["solution", "remove-cell"]
claim(not np.allclose(cut, whole), "The merged matrix is wrong")

# %% [markdown] tags=["solution"]
# The merged matrix is wrong. Truncation is not linear, and each part has thrown away directions that
# the whole needs. `partial_fit` is right because it keeps the full sum, and truncates a copy.
#
# :::{solution-end}
# :::

# %% [markdown]
# :::{exercise} Open question
# :label: ex-speed-open
# A noisy circuit has no transfer matrix of amplitudes. Can its work still be shared among points?
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-speed-open
# :class: dropdown
# Noise is still linear in the input's density matrix. So the measurement can be carried backwards
# through the fixed gates once, which gives one matrix for each outcome. The noisy preparation
# must still run for every point. The package's `Emulator` works this way. A good answer notes that such a
# matrix on $k$ qubits has $4^k$ entries, and that the noise of a real device changes over time.
# :::

# %% [markdown]
# ## Quiz
#
# :::{quiz} You double the number of grid points. How many more circuits does the backend `"aer"` simulate?
# - [ ] Twice as many
#
#   That would be so without the transfer matrix, or on a device.
# - [x] None
#
#   It simulates the $d$ basis states once. Only the final matrix product grows.
# - [ ] $d$ more
#
#   The new points are combinations of the same $d$ basis states.
# :::
#
# :::{quiz} Would a real device gain from the transfer matrix?
# - [ ] Yes, because its gates are linear too.
#
#   They are, but to combine the $d$ results we need their amplitudes, with their phases.
# - [ ] Yes, if it had no noise.
#
#   Noise is not the obstacle. Even a perfect device gives only counts.
# - [x] No, because it gives counts and not amplitudes.
#
#   So in this circuit every point needs its own shots.
# :::
#
# :::{quiz} You fit Q-DEMDE to ten times as many rows. What happens to the time to score one point?
# - [x] It stays the same.
#
#   $\rho$ is still $d \times d$.
# - [ ] It grows tenfold.
#
#   That is true of the exact KDE, which visits every row.
# - [ ] It grows with the logarithm of the number of rows.
#
#   That would suit a search through a tree of rows. Q-DEMDE keeps no rows.
# :::
