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
# computer, we found no case in which it is the right choice.** With many rows it is faster than an
# exact kernel density estimate (KDE), but its error is about twice as large or more. A KDE on a
# grid or a Gaussian mixture reaches the method's accuracy in a similar time or less, and can reach
# a better one. What the method offers is a model that a quantum circuit can evaluate. It is also
# fitted in a single pass with constant memory, even with too many columns for a grid.
#
# :::{glue:figure} speed_summary
# :name: fig-speed-summary
# :alt: Four log-log panels of error against time, for two and six columns and for few and many training rows. In each, the line of the Gaussian mixture reaches a smaller error than that of Q-DEMDE. With two columns the binned KDE lies furthest to the lower left.
#
# The error of each method against the time that it takes to fit $N$ rows with $D$ columns and to score
# 10,000 points. The lower left is best. A line joins the settings of one method. For Q-DEMDE they are
# $d$ = 16, 64 and 256 features, and for the mixture 1, 4 and 16 normal densities, from left to right.
# :::
#
# The rest of this chapter asks a second question: how fast is this book's package? It simulates a
# noiseless circuit tens of times faster than the quickest direct use of PennyLane that we know, and its
# emulator of a noisy device is many times faster than Aer. When it hands a noisy circuit to Aer, it is
# no faster than a direct call, and can be slower. It
# trains features faster than the authors' optimiser does, and its working memory does not grow with
# the number of rows. The chapter ends with the limits on size. All times are those of ordinary
# programs; {ref}`ch-cost` gives the cost on a quantum computer.
#
# :::{admonition} In this chapter
# :class: tip
# **Objectives.** Choose an estimator for a given size and accuracy; use linearity to simulate a circuit
# once for all inputs; build a fair baseline; fit data that do not fit in memory.
#
# **Prerequisites.** {ref}`The circuit <ch-circuit>` and {ref}`QAFF <ch-quantum-features>`. Single
# sections also use {ref}`ch-feature-circuits`, {ref}`ch-hardware` and {ref}`ch-likelihood`.
#
# **Paper.** None. **Reading time.** 35 minutes.
# :::
#
# There are three parameters: `seed` fixes the data, `n_seeds` is the number of draws of the random
# features over which we take a median, and `row_counts` lists the sizes for the test of memory.

# %% tags=["parameters"]
seed = 0
n_seeds = 5
row_counts = [10**5, 10**6, 10**7]

# %% [markdown]
# All times are by the wall clock, and change from one machine and one run to the next. The function
# `timed` runs a job a few times and keeps the shortest time, which leaves out the loading of libraries
# and most interruptions.

# %% tags=["timed"]
import tracemalloc
from time import perf_counter

import numpy as np
import pennylane as qml
from KDEpy import FFTKDE
from qiskit import ClassicalRegister, transpile
from qiskit.circuit import ParameterVector
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime.fake_provider import FakeOslo
from scipy.interpolate import interpn
from scipy.stats import norm
from sklearn.mixture import GaussianMixture
from sklearn.neighbors import KernelDensity

from qdemde_lib import KDE, QAFF, QDEMDE, QRFF, LikelihoodQDEMDE, circuits
from qdemde_lib._support.adam import Adam
from qdemde_lib._support.threads import single_threaded
from qdemde_lib.backends.emulator import Emulator
from qdemde_lib.circuits.expectation import spectral_measurement
from qdemde_lib.datasets import MIXTURE_1D
from qdemde_lib.features.pairs import gaussian_differences
from qdemde_lib.features.quantum import kernel_loss
from qdemde_lib.notebook import table
from qdemde_lib.paper.two_dimensions import TASKS


def timed(work, repeats=3):
    times = []
    for _ in range(repeats):
        start = perf_counter()
        result = work()
        times.append(perf_counter() - start)
    return min(times), result


# %% tags=["remove-cell"]
# isort: split
from qdemde_lib.notebook import check, claim

# isort: split

# %% [markdown]
# (sec-speed-choice)=
# ## Error against time
#
# To measure an error we need data whose true density $p$ we know. It should not be a Gaussian mixture,
# since that would favour one of the methods. We use a curved band: the first column $u$ is standard
# normal, and the second is normal around the parabola $(u^2 - 1)/2$, with standard deviation $1/2$. For
# $D = 6$ we put three independent such pairs side by side, so their densities multiply.
#
# The *relative error* of an estimate $\hat p$ is the mean of $|\hat p - p|$ over 500 fresh points,
# divided by the mean of $p$ over them. An estimate that is zero everywhere has a relative error of 1.


# %%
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
# Six methods take part. Most have a setting that trades time for accuracy.
#
# | Method | What it does | Settings |
# | --- | --- | --- |
# | Q-DEMDE | The paper's estimator with random features, computed from its formula | $d$ = 16, 64, 256 |
# | Likelihood fit | Our version of it, whose $\rho$ and phases are trained ({ref}`ch-likelihood`) | $d$ = 32 |
# | Exact KDE | Adds the kernels of all $N$ rows at every point | |
# | Tree KDE | scikit-learn's `KernelDensity`, which sorts the rows into nested boxes, and treats a box as one lump if the error stays under a tolerance | A tolerance equal to the mean of $p$, or a tenth of it |
# | Binned KDE | KDEpy's `FFTKDE`, which rounds the rows onto a grid, and smooths the grid with a fast Fourier transform | 32 or 128 grid points a side |
# | Mixture | scikit-learn's `GaussianMixture`, a sum of a few fitted normal densities | 1, 4, 16 normal densities |
#
# A grid of 32 points a side has a billion cells in six dimensions, so the binned KDE runs only for
# $D = 2$. It gives values at the grid points only, and SciPy's `interpn` interpolates linearly
# between them. Each function below fits one method and returns its densities.


# %%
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


def gaussian_mixture(n_gaussians, rows, points):
    model = GaussianMixture(n_gaussians, random_state=seed).fit(rows)
    return np.exp(model.score_samples(points))


# %% [markdown]
# Every kernel method gets the $\gamma$ that suits it best, out of $0.4, 0.8, 1.6, \dots, 25.6$,
# judged against the
# true density on 500 other points. That search is not timed. Q-DEMDE gets its own $\gamma$ for each
# $d$, chosen on the first 1,000 rows. The mixture needs no such help. For the exact KDE and for the
# tree KDE, the time to score is proportional to the number of points, so we time them on 500 points
# and scale the scoring up to 10,000.


# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that runs every method"}
def compare(D, N):
    """Give each method's (time, error) at each of its settings."""
    rng = np.random.default_rng(seed)
    rows, points, tuning = (draw_bands(n, D, rng) for n in (N, 10_000, 500))

    def best_gamma(estimate):
        return min(0.4 * 2.0 ** np.arange(7), key=lambda g: relative_error(estimate(g), tuning))

    def run(method, *settings, **options):
        seconds, values = timed(lambda: method(*settings, rows, points, **options), 1)
        if seconds < 0.05:
            seconds, _ = timed(lambda: method(*settings, rows, points, **options))
        return seconds, relative_error(values, points)

    def run_on_few(method, *settings):
        fitting, _ = timed(lambda: method(*settings, rows, points[:1]), 2)
        seconds, values = timed(lambda: method(*settings, rows, points[:500]), 1)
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
        "Mixture": [run(gaussian_mixture, k) for k in (1, 4, 16)],
    }
    if D == 2:
        results["Binned KDE"] = [run(binned_kde, side, gamma) for side in (32, 128)]
    return {name: np.array(runs) for name, runs in results.items()}


with single_threaded():
    cases = {(D, N): compare(D, N) for D in (2, 6) for N in (1000, 30_000)}

# %% tags=["remove-cell", "nbval-ignore-output"]
import matplotlib.pyplot as plt
from myst_nb import glue

from qdemde_lib.notebook import plots

plots.use_book_style()
axes = plots.panels(2, 2, height=5.6, sharex=True, sharey=True)
for ax, ((D, N), results) in zip(axes.flat, cases.items(), strict=True):
    for (name, runs), marker in zip(results.items(), "o*sD^v", strict=False):
        ax.loglog(*runs.T, marker=marker, ms=9 if marker == "*" else 5, label=name)
    ax.set_title(f"$D$ = {D}, $N$ = {N:,}")
plt.setp(axes[1], xlabel="time (s)")
plt.setp(axes[:, 0], ylabel="relative error")
axes[0, 0].set_yticks(ticks := [0.03, 0.1, 0.3, 1], map(str, ticks))
axes[0, 0].figure.legend(
    *axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=3
)
glue("speed_summary", axes[0, 0].figure, display=False)
plt.close()

# %% [markdown]
# {numref}`fig-speed-summary` shows all the runs. The table gives the smallest error that each method
# reached, with the time of that run in brackets.

# %% tags=["hide-input", "nbval-ignore-output"] mystnb={"code_prompt_show": "Show the code that lists the best runs"}
best = {
    case: {name: runs[runs[:, 1].argmin()] for name, runs in results.items()}
    for case, results in cases.items()
}
table(
    [
        [
            name,
            *("{1:.2f} ({0:.2g} s)".format(*b[name]) if name in b else "" for b in best.values()),
        ]
        for name in best[2, 1000]
    ],
    ["Method", *(f"D = {D}, N = {N:,}" for D, N in best)],
)

# %% tags=["remove-cell"]
least = {case: {name: run[1] for name, run in runs.items()} for case, runs in best.items()}
claim(
    all(x["Mixture"] < x["Q-DEMDE"] for x in least.values())
    and all(least[2, N]["Binned KDE"] < least[2, N]["Q-DEMDE"] for N in (1000, 30_000)),
    "reaches a smaller error than its best run",
)
claim(
    all(least[D, 30_000]["Q-DEMDE"] > 0.8 * least[D, 1000]["Q-DEMDE"] for D in (2, 6))
    and all(least[D, 30_000]["Exact KDE"] < 0.6 * least[D, 1000]["Exact KDE"] for D in (2, 6)),
    "hardly lower its error",
)
claim(least[2, 30_000]["Binned KDE"] < 1.2 * least[2, 30_000]["Exact KDE"], "almost as accurate")
claim(min(least[6, 30_000], key=least[6, 30_000].get) == "Mixture", "has the smallest error of all")
claim(
    min(least[2, 30_000], key=least[2, 30_000].get) == "Likelihood fit"
    and max(least[6, 30_000], key=least[6, 30_000].get) == "Likelihood fit",
    "is the most accurate method",
)

# %% [markdown]
# The results suggest these rules.
#
# **With two columns, use a binned KDE.** It is almost as accurate as the exact KDE, and its time hardly
# depends on $N$.
#
# **With more columns, try a mixture first.** With 30,000 rows in six dimensions it has the smallest
# error of all. A tree helps the KDE much less in six dimensions than in two.
#
# **Q-DEMDE is limited by its features, and not by its data.** Thirty times the rows hardly lower its
# error, although they nearly halve that of the KDE. The error comes from approximating the kernel with
# $d$ random waves, which includes the {ref}`floor <sec-floor>`. With more rows a KDE can use a
# larger $\gamma$. That would not help Q-DEMDE, whose floor rises with $\gamma$ however many rows
# there are. A larger $d$ lowers the error slowly, while the time grows faster than $d$. In all four
# cases the mixture reaches a smaller error than its best run, and for
# $D = 2$ the binned KDE matches or beats that run in a small part of its time.
#
# **The likelihood fit suits many rows with few columns, if time does not matter.** For $D = 2$ and 30,000
# rows it is the most accurate method here, at hundreds of times the cost of the binned KDE. For $D = 6$ it
# is the least accurate.
#
# These rules rest on one family of densities and one sample of each size, so small differences in the
# table mean little. (The tree KDE can even beat the exact one, because we measure against the true
# density, and its errors may happen to point towards it.) For Q-DEMDE, each figure is the median over `n_seeds` draws of the features.
#
# (sec-speed-simulation)=
# ## One simulation for a whole grid
#
# The book simulates the circuit at many thousands of points, so that has to be quick. Our test case is
# Potential 1 of {ref}`ch-two-dimensions` with $d = 32$: a circuit of ten qubits, wanted at every point
# of a 120 × 120 grid. The quickest direct way that we know in PennyLane is *broadcasting*, which passes
# many states to `default.qubit` in one call. We give it $V^\dagger$ as a single matrix, which a simulator
# applies faster than a list of gates. `StatePrep` loads a vector into some wires,
# `QubitUnitary` applies a matrix, and `diff_method=None` says that we need no derivatives. We time
# every twentieth point, and multiply by 20.

# %%
task = TASKS["Potential 1"]
X, grid, features = task.sample(seed), task.grid(), QRFF(32, task.gamma, seed)
model = QDEMDE(features, rank=32).fit(X)
(eigenvalues, V), states = model.spectrum_, model.features_.transform(grid)


@qml.qnode(qml.device("default.qubit", wires=10), diff_method=None)
def circuit(psi, amplitudes=False):
    qml.StatePrep(psi, wires=range(5))
    qml.StatePrep(np.sqrt(eigenvalues), wires=range(5, 10))
    qml.QubitUnitary(V.conj().T, wires=range(5))
    for wire in range(5):
        qml.CNOT([wire + 5, wire])
    return qml.state() if amplitudes else qml.probs(wires=range(5))


seconds, broadcast = timed(lambda: circuit(states[::20])[:, 0])
broadcast_seconds = 20 * seconds
print(f"Timed on {len(broadcast)} of {len(grid):,} points.")

# %% [markdown]
# Nearly all of that work is repeated. After the test state is loaded, the gates are the same for every
# point, and gates are matrices. Write the test state as $\sum_j \psi_j |j\rangle$. If the gates turn the
# input $|j\rangle$ into the final state $|\Phi_j\rangle$, they turn the test state into
# $\sum_j \psi_j |\Phi_j\rangle$. So it is enough to simulate the $d$ basis states.
#
# We need only the amplitudes in which the data register reads 0. Let $T_{jk}$ be the amplitude in
# $|\Phi_j\rangle$ of the data register at 0 and the eigenvalue register at $k$. We call $T$ the *transfer
# matrix*. For the test state that amplitude is $\sum_j \psi_j T_{jk}$, and adding the squared moduli
# over $k$ gives
#
# $$
# P(0) = \sum_k \Big|\sum_j \psi_j T_{jk}\Big|^2 = \|\psi^\top T\|^2 .
# $$ (eq-speed-transfer)
#
# In PennyLane's order of bits, the data register is 0 in the first 32 amplitudes.


# %%
def by_transfer_matrix():
    T = circuit(np.eye(32), amplitudes=True)[:, :32]
    return np.linalg.norm(states @ T, axis=1) ** 2


by_hand_seconds, by_hand = timed(by_transfer_matrix)
print("It agrees with broadcasting:", np.allclose(by_hand[::20], broadcast, rtol=0, atol=1e-9))

# %% [markdown]
# The whole grid is now one matrix product. The package's backends `"pennylane"` and `"aer"` take the
# same short cut, but they first synthesise $V^\dagger$, and then apply its thousand or so gates one by
# one, as a device would. Their times below include fitting, synthesis and simulation. Only a simulator
# can use a transfer matrix, since a device does not reveal its amplitudes.

# %% tags=["nbval-ignore-output"]
times = {"PennyLane's broadcasting": broadcast_seconds, "Transfer matrix, by hand": by_hand_seconds}
for name in ("pennylane", "aer"):
    seconds, values = timed(lambda b=name: QDEMDE(features, 32, b).fit(X).expectation(grid))
    assert np.allclose(values, by_hand, rtol=0, atol=1e-9)
    times[f'The package, with `"{name}"`'] = seconds


def speed_table(times):
    baseline = next(iter(times.values()))
    rows = [(name, seconds, f"{baseline / seconds:.1f}") for name, seconds in times.items()]
    return table(rows, ["Way", "Time (s)", "Times as fast as the first"], ".2g")


speed_table(times)

# %% tags=["remove-cell"]
assert np.allclose(by_hand[::20], broadcast, rtol=0, atol=1e-9)

# %% [markdown]
# The gain comes from linearity, and not from the package: the few lines above do less than the package,
# and take less time.
#
# ## A noisy device
#
# The next job has the size of the paper's run on a device: $d = 4$, 250 points, and 12,000 shots for each.
# We run it on `FakeOslo`, a simulator with the measured noise of that device ({ref}`ch-hardware`). The
# quickest direct way is to compile one circuit whose angles are left open, and to send all the points'
# angles to Aer in a single job. In the code, a `ParameterVector` stands for the three open angles of
# the ladder, and `front=True` puts the ladder before the other gates. `transpile` compiles the result for
# the device, with its greatest effort. `angles_from_phases` applies {eq}`eq-fc-inverse` to each point,
# and `parameter_binds` hands Aer those 250 values for each angle.

# %%
line, points = MIXTURE_1D.sample(1000, seed), np.linspace(-7, 7, 250)[:, None]
small, oslo, shots = QRFF(4, 1.0, seed), FakeOslo(), 12_000


def one_aer_job():
    exact, open_angles = QDEMDE(small).fit(line), ParameterVector("a", 3)
    whole = spectral_measurement(exact.spectrum_)  # All gates after the test state.
    whole.compose(circuits.phase_ansatz(2, open_angles), [0, 1], front=True, inplace=True)
    whole.add_register(ClassicalRegister(2))
    whole.measure([0, 1], [0, 1])
    compiled = transpile(whole, oslo, optimization_level=3, seed_transpiler=0)
    angles = circuits.angles_from_phases(np.angle(exact.features_.transform(points)))
    simulator = AerSimulator.from_backend(oslo, max_parallel_experiments=0)  # On all cores.
    values = dict(zip(open_angles, angles.T.tolist(), strict=True))
    job = simulator.run(compiled, parameter_binds=[values], shots=shots, seed_simulator=seed)
    return np.array([counts.get("00", 0) for counts in job.result().get_counts()]) / shots


# %% [markdown]
# We compare it with two of the package's ways. Given the fake device, the package also has Aer simulate
# each point and draw its shots. Given an `Emulator` of the device, it applies the same noisy gates
# itself, and draws each point's counts at once from their exact probabilities. All three must agree to
# within shot noise.


# %% tags=["nbval-ignore-output"]
def with_package(backend):
    return (
        QDEMDE(small, backend=backend, shots=shots, random_state=seed).fit(line).expectation(points)
    )


seconds, reference = timed(one_aer_job, 1)
times = {"One Aer job": seconds}
for name, job, repeats in [
    ("The package, on `FakeOslo`", lambda: with_package(oslo), 1),
    ("The package, on its `Emulator`", lambda: with_package(Emulator(oslo)), 3),
]:
    times[name], values = timed(job, repeats)
    shot_noise = np.sqrt(2 * np.mean(reference * (1 - reference)) / shots)  # Of a difference.
    assert np.std(values - reference) < 1.3 * shot_noise
speed_table(times)

# %% [markdown]
# On the fake device the package gains nothing over a well-written job, and can be slower. Both
# spend their time in Aer, and the package goes through IBM's `SamplerV2`, which returns every shot
# where the direct job returns only counts. The emulator is the faster way, and it is the one that the book's sweeps over many seeds use. A
# real device spends its time on shots and in a queue, and none of this applies to it.
#
# ## Training to the same loss
#
# The authors train QAFF with Adam, on batches of five out of 60,000 pairs. The package's default is
# L-BFGS on 10,000 pairs, all of which it uses in each step. We take $D = 2$ and $d = 16$, and judge both
# on 20,000 pairs that neither has seen. Adam starts from the same weights, and uses the same code for
# its gradient. We stop its clock as soon as it reaches the loss of L-BFGS, and leave out the time of our
# checks. The times are medians over the seeds.

# %% tags=["hide-input", "nbval-ignore-output"] mystnb={"code_prompt_show": "Show the code that times both optimisers"}
held_out = gaussian_differences(20_000, 2, 1.0, np.random.RandomState(10**6))


def adam_seconds(start_seed, goal):
    rng, optimiser = np.random.RandomState(start_seed), Adam()
    w, pairs = rng.normal(size=(16, 2)), gaussian_differences(60_000, 2, 1.0, rng)
    spent, start = 0, perf_counter()
    for step, batch in enumerate(np.tile(pairs, (4, 1)).reshape(-1, 5, 2), 1):
        w = w - optimiser.step(kernel_loss(w, batch, 1.0)[1], 0.001)
        if step % 200 == 0:
            spent += perf_counter() - start
            if kernel_loss(w, held_out, 1.0)[0] <= goal:
                return spent
            start = perf_counter()
    raise AssertionError("Adam did not reach the loss of L-BFGS in four passes.")


def both_times(start_seed):
    seconds, fitted = timed(lambda: QAFF(16, 1.0, start_seed).fit(X), 2)
    return adam_seconds(start_seed, kernel_loss(fitted.weights_, held_out, 1.0)[0]), seconds


medians = np.median([both_times(s) for s in range(n_seeds)], axis=0)
speed_table(dict(zip(["Adam, on batches of five", "L-BFGS, the default"], medians, strict=True)))

# %% [markdown]
# Adam loses mainly because it takes thousands of very small steps, and each step has a fixed cost in
# Python. With larger batches the gap would be smaller.
#
# ## Ten million rows
#
# The matrix $\rho$ is a sum over rows, so the package adds it up one small block at a time, and
# scores in blocks too. The time should then be proportional to the number of rows, and the working memory
# should not depend on it. We fit and score with $d = 16$, and let `tracemalloc` find the most memory
# in use beyond the input and the scores. The tracing slows the run somewhat.


# %%
def fit_and_score(n_rows):
    rows = np.random.default_rng(seed).normal(size=(n_rows, 2))
    tracemalloc.start()
    seconds, scores = timed(lambda: QDEMDE(QRFF(16, 1.0, seed)).fit(rows).score_samples(rows), 1)
    megabytes = (tracemalloc.get_traced_memory()[1] - scores.nbytes) / 1e6
    tracemalloc.stop()
    return [f"{n_rows:,}", seconds, 1e6 * seconds / n_rows, megabytes]


# %% tags=["nbval-ignore-output"]
runs = [fit_and_score(n_rows) for n_rows in row_counts]
memory = [run[-1] for run in runs]
assert max(memory) < min(300, memory[0] + 3)
table(runs, ["Rows", "Time (s)", "Time a row (µs)", "Working memory (MB)"], ".2f")

# %% [markdown]
# If the time is proportional to the rows, the third column stays about constant. The last column is
# the same on any machine, and does not grow. Two other estimators do grow with the rows: `KDE` keeps a copy of them
# all, and `LikelihoodQDEMDE` holds one number for each while it trains.
#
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
# ## Starting up
#
# The package should add little to the time that scikit-learn takes to load. It imports a quantum
# framework only when a backend needs it, and the command line loads
# no numerical library just to print its help. A bare `import qdemde_lib` loads almost nothing, so we
# time the import of all its public classes, beside that of the scikit-learn modules that they need.
# Each time includes starting Python. The second command does all the work of the first, so the gap
# between them is what the package adds. Each is timed only once, and noise can hide a small gap or
# even reverse it.


# %% tags=["hide-input", "nbval-ignore-output"] mystnb={"code_prompt_show": "Show the code that times the imports"}
import subprocess
import sys


def python(*arguments):
    return timed(lambda: subprocess.check_output([sys.executable, *arguments], text=True), 1)


listing = "import sys; print(*(name for name in sys.modules if name.startswith('sklearn.')))"
_, loaded = python("-c", f"from qdemde_lib import *; {listing}")
public = sorted({name for name in loaded.split() if name.count(".") == 1 and "._" not in name})
commands = [("-c", f"import {', '.join(public)}"), ("-c", "from qdemde_lib import *")]
commands.append(("-m", "qdemde_lib", "--help"))
names = ["The scikit-learn modules alone", "`from qdemde_lib import *`", "`qdemde --help`"]
table(
    [(name, python(*command)[0]) for name, command in zip(names, commands, strict=True)],
    ["Command", "Time (s)"],
    ".2f",
)

# %% [markdown]
# ## Limits on size
#
# The estimators set no limit on the number of rows. Beyond any limit below, the package stops with a
# message that names the setting. A limit that the settings alone decide is checked before any
# training. The figures are read from the constants that the checks use, each in the module beside it.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that lists the limits"}
from qdemde_lib._support import checks
from qdemde_lib.backends import emulator, sampler
from qdemde_lib.circuits import registers
from qdemde_lib.estimators import qdemde
from qdemde_lib.features import base as feature_base
from qdemde_lib.likelihood import estimator as likelihood

limits = [
    ("$d$ for `QDEMDE`", qdemde, qdemde.MAX_COMPONENTS),
    ("$d$ for `LikelihoodQDEMDE`", likelihood, likelihood.MAX_COMPONENTS),
    ("$D$ for `LikelihoodQDEMDE`", likelihood, likelihood.MAX_FEATURES),
    ("`n_harmonics` for `LikelihoodQDEMDE`", likelihood, likelihood.MAX_HARMONICS),
    ("Entries in the weights or the training pairs", checks, checks.MAX_ENTRIES),
    ("$d$ for any circuit backend", registers, 2**registers.MAX_ISOMETRY_QUBITS),
    (
        "$d$ (rounded up to a power of 2) times the rank, for `pennylane` and `aer`",
        registers,
        registers.MAX_SIMULATED_ENTRIES,
    ),
    ("Qubits in use on the `Emulator`", emulator, emulator.MAX_QUBITS),
    ("Shots in one job on a device, over all its points", sampler, sampler.MAX_EXECUTIONS),
    ("Size of an integer in the data", checks, checks.MAX_INTEGER),
    ("A Fourier phase, in radians", feature_base, int(feature_base.MAX_PHASE)),
]
table(
    [[what, f"{most:,}", f"`{home.__name__.split('.', 1)[1]}`"] for what, home, most in limits],
    ["Quantity", "At most", "Module"],
)

# %% [markdown]
# `n_harmonics` is the number of cosines $K$ in {ref}`ch-likelihood`.
#
# The last two limits protect the accuracy of the result. The limit on integers is $2^{53}$, beyond
# which a float cannot hold every whole number. Nor can a float hold a huge phase accurately. So if
# a column has very large numbers, such as timestamps, the package subtracts that column's first
# training value from the whole column, in training and in scoring. This is harmless, because the
# estimate depends only on differences between points. A point whose phase is still too large is
# refused. Any other distant point is scored correctly. Remember, however, that waves do not decay,
# so its score is about the floor, and sometimes far more.
#
# With hundreds of columns, $M_\gamma$ can overflow. `density` then raises an error, and
# `score_samples`, which works in logarithms, still answers.
#
# ## Summary
#
# - On an ordinary computer, the paper's estimator is not the best choice in any of our four cases. A binned KDE or a Gaussian mixture reaches its accuracy in about the same time or less, and can do better.
# - A noiseless circuit is linear, so $d$ simulated inputs are enough to give the result for all others.
# - On a fake device, the package is no faster than one well-written Aer job. Its emulator is faster, because it does not simulate shot by shot.
# - $\rho$ is a running sum: time is linear in the rows, memory is constant, and data can stream.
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
parts = [QDEMDE(features).fit(rows) for rows in (X[:100], X[100:])]
check(
    lambda: np.allclose(merged(*parts), model.rho_),
    hint="each rho_ is a mean over n_samples_seen_ rows, and the two counts differ.",
)

# %% [markdown]
# :::{exercise} Make it fail
# :label: ex-speed-fail
# Fit both parts with `rank=4`, and merge them. Cut the result to rank 4 again. Does it equal the
# $\rho$ of a single fit with `rank=4`? What if the two parts go through `partial_fit`?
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
claim(not np.allclose(cut, whole), "The merged matrix is wrong")  # Checks the text below.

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
# :::{dropdown} You double the number of grid points. How many more circuits does `"aer"` simulate?
# None. Only the final matrix product grows.
# :::
#
# :::{dropdown} Would a real device gain from the transfer matrix?
# No. It gives samples, not amplitudes, so every point needs its own shots.
# :::
#
# :::{dropdown} You fit ten times as many rows. What happens to the time to score one point?
# Nothing. $\rho$ is still $d \times d$.
# :::
