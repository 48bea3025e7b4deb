# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (ch-less-noise)=
# # Less noise from the same shots
#
# In {ref}`chapter 14 <ch-hardware>`, a noisy device pulled every expectation value towards $1/d$. Here we
# reduce that error in two ways of our own, at the same total number of shots. We use a circuit with half
# the qubits, and we correct the results for the device's errors.
#
# On Oslo's noise model, the two together leave {glue:text}`hw_ratio` of the error of the paper's circuit.
# A real device may gain less. When we add a gate error that is partly steady, the same in every shot,
# they leave {glue:text}`hw_ratio_steady`. All the results of this chapter come from noise models.
#
# :::{admonition} In this chapter
# :class: tip
# **Objectives.** Derive a circuit with no eigenvalue register; correct the errors of measurements and of
# gates; say which errors these corrections cannot remove.
#
# **Prerequisites.** Chapters {ref}`6 <ch-circuit>` and {ref}`14 <ch-hardware>`.
#
# **Paper.** None of this is in the paper. **Reading time.** 25 minutes.
# :::
#
# The parameter `seed` fixes the single runs, `shots` is the number of runs of each circuit, and `n_seeds`
# is the number of repetitions behind each median.

# %% tags=["parameters"]
seed = 0
shots = 12_000
n_seeds = 15

# %% [markdown]
# We start from the paper's circuit, on the one-dimensional data with $d = 4$. As before, the error is the
# RMSE against the exact expectation values.

# %%
import numpy as np
from qiskit_ibm_runtime.fake_provider import FakeOslo

from qdemde_lib import QAFF, QDEMDE
from qdemde_lib.backends import make_evaluator
from qdemde_lib.backends.emulator import Emulator
from qdemde_lib.datasets import MIXTURE_1D
from qdemde_lib.density_matrices import expectation
from qdemde_lib.paper.one_dimension import GRID, N_TRAIN


def rmse(values, wanted):
    return float(np.sqrt(np.mean((values - wanted) ** 2)))


emulator, X = Emulator(FakeOslo()), MIXTURE_1D.sample(N_TRAIN, seed)
model = QDEMDE(QAFF(4, 1.0, seed), backend=emulator, shots=shots, random_state=seed).fit(X)
states = model.features_.transform(GRID)
measured, exact = model.expectation(GRID), expectation(states, model.rho_)
print(f"{model.evaluator_.circuit().count_ops()['cx']} CNOTs. RMSE: {rmse(measured, exact):.3f}")

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that sets up the figures"}
import matplotlib.pyplot as plt

from qdemde_lib.notebook import claim, plots, quote, table

plots.use_book_style()

# %% [markdown]
# (sec-weighted)=
# ## Half the qubits
#
# Recall the two dice of
# {eq}`eq-matching`, and write $q_i$ for the probabilities of the test point's die:
#
# $$
# p = \sum_i \lambda_i\, q_i, \qquad q_i = |\langle v_i|\psi\rangle|^2 .
# $$ (eq-hw-weighted)
#
# The paper's circuit rolls both dice, and gives a shot the score 1 if they match and 0 if not. But we
# already know the probabilities of the matrix's die, because we computed the $\lambda_i$ ourselves.
# If the test point's die shows $i$, the chance of a match is $\lambda_i$. So we can give the shot the score
# $\lambda_i$, and not roll the matrix's die at all. We call this the *weighted readout*.
#
# 1. Prepare $|\psi\rangle$ on the data register, and apply $V^\dagger$.
# 2. Measure. By {eq}`eq-basis-change`, the outcome is $i$ with probability $q_i$.
# 3. Give the shot the score $\lambda_i$ (which is 0 if $i$ is beyond the rank), and average over the shots.
#
# At full rank this needs half the qubits. It has no gates to load the eigenvalues, and no CNOTs to
# compare the registers.
#
# ### The mean and the variance
#
# Let $Y$ be the score of one shot. It takes the value $\lambda_i$ with probability $q_i$, so
#
# $$
# \begin{aligned}
# \mathbb E[Y] &= \sum_i q_i\, \lambda_i = p, \\
# \mathbb E[Y^2] &= \sum_i q_i\, \lambda_i^2 .
# \end{aligned}
# $$
#
# The first equation says that the average score estimates the right number. For the variance we use
# the {ref}`square rule <sec-mean-rules>`, $\operatorname{Var} Y = \mathbb E[Y^2] - \mathbb E[Y]^2$. No
# eigenvalue exceeds 1, so $\lambda_i^2 \le \lambda_i$, and
#
# $$
# \begin{aligned}
# \operatorname{Var} Y &= \sum_i q_i\, \lambda_i^2 - p^2 \\
# &\le \sum_i q_i\, \lambda_i - p^2 \\
# &= p - p^2 .
# \end{aligned}
# $$ (eq-hw-variance)
#
# The right side is the variance of the paper's score of 0 or 1, as in {eq}`eq-shot-noise`. An average of
# $S$ shots divides either variance by $S$. So the weighted readout never has more shot noise than the
# paper's circuit.
#
# Take the example of {ref}`chapter 6 <ch-circuit>`, with $\lambda = (0.7, 0.3)$ and $q = (0.8, 0.2)$. Four shots in
# five score $0.7$, and the others score $0.3$. The mean is $0.56 + 0.06 = 0.62$, as before. The mean
# square is $0.8 \cdot 0.49 + 0.2 \cdot 0.09 = 0.41$, so the variance is $0.41 - 0.62^2 = 0.0256$. The
# paper's score has the variance $0.62 - 0.62^2 = 0.2356$.

# %%
lambdas, q = np.array([0.7, 0.3]), np.array([0.8, 0.2])
p = q @ lambdas
print(f"Mean: {p:.2f}")
print(f"Variance: {q @ lambdas**2 - p**2:.4f} weighted, {p - p**2:.4f} for the paper's circuit")

# %% [markdown]
# In this example the weighted readout reaches the same precision with about a ninth of the shots.
#
# :::{fold-start} One CNOT fewer, by choosing the phases of the eigenvectors
# :name: fold-hw-two-cnots
# :::
#
# With $d = 4$, the circuit that is left has one CNOT in the ladder, and the gate $V^\dagger$ on two
# qubits. A general gate on two qubits needs three CNOTs. But we have some freedom in $V$. If we multiply
# an eigenvector by a phase factor $e^{it}$, its overlap with $|\psi\rangle$ keeps its modulus, so $q_i$
# does not change. We shall choose these phases so that two CNOTs are enough.
#
# We use a theorem of {cite:t}`shende2004`, without proof. Let $U$ be a $4 \times 4$ unitary matrix with
# determinant 1. Then $U$ can be built from one-qubit gates and two CNOTs if the trace of the following
# matrix $G(U)$ is a real number:
#
# $$
# \begin{aligned}
# G(U) &= U^\top J\, U J, \\
# J &= \begin{pmatrix} 0 & 0 & 0 & -1 \\ 0 & 0 & 1 & 0 \\ 0 & 1 & 0 & 0 \\ -1 & 0 & 0 & 0 \end{pmatrix}.
# \end{aligned}
# $$
#
# Here $U^\top$ is the transpose, with no conjugation. Our task is to make that trace real.
#
# **Step 1: make the determinant 1.** Dividing a $4 \times 4$ matrix by a number $c$ divides its
# determinant by $c^4$. So we divide $V$ by a fourth root of its determinant. That root has modulus 1, so
# it is only a global phase.
#
# **Step 2: give the columns phases.** Replace $V$ by $VE$, where $E$ is the diagonal matrix with the
# entries $(e^{it}, e^{-it}, e^{-it}, e^{it})$. This multiplies each column by one of those factors. Their
# product is 1, so the determinant is still 1.
#
# **Step 3: find the new trace.** Apart from signs, $J$ reverses the order of a vector's entries. The
# diagonal of $E$ reads the same in both directions, so $EJ = JE$. Also $E^\top = E$. Therefore
#
# $$
# \begin{aligned}
# G(VE) &= E\, V^\top J\, V E J \\
# &= E\, (V^\top J\, V J)\, E \\
# &= E\, G(V)\, E .
# \end{aligned}
# $$
#
# So each diagonal entry $G_{ii}$ of $G(V)$ is multiplied by the square of entry $i$ of $E$. Write
# $g = G_{00} + G_{33}$ and $h = G_{11} + G_{22}$. The new trace is $e^{2it} g + e^{-2it} h$.
#
# **Step 4: make it real.** By Euler's formula {eq}`eq-euler`, the new trace equals
# $(g + h)\cos 2t + i\,(g - h)\sin 2t$. Its imaginary part is
# $\operatorname{Im}(g + h)\cos 2t + \operatorname{Re}(g - h)\sin 2t$, which is zero when
#
# $$
# \tan 2t = -\frac{\operatorname{Im}(g + h)}{\operatorname{Re}(g - h)} .
# $$ (eq-hw-two-cnots)
#
# There is always such a $t$; if the denominator is 0, take $2t = \pi/2$. The circuit for $VE$ then has
# two CNOTs, and so does its inverse, which is the gate that we need. We try it on our model's
# eigenvectors, and let `isometry` build both circuits.

# %%
from qdemde_lib.circuits import isometry

V = model.spectrum_.eigenvectors
V = V / np.linalg.det(V) ** 0.25
J = np.fliplr(np.diag([-1, 1, 1, -1]))
G = V.T @ J @ V @ J
g, h = G[0, 0] + G[3, 3], G[1, 1] + G[2, 2]
t = np.arctan2(-(g + h).imag, (g - h).real) / 2
VE = V @ np.diag(np.exp(1j * t * np.array([1, -1, -1, 1])))

n_cnots = [isometry(matrix).count_ops()["cx"] for matrix in (V, VE)]
print(f"CNOTs: {n_cnots[0]} for V, {n_cnots[1]} for VE")
print("The same probabilities:", np.allclose(abs(states @ V.conj()), abs(states @ VE.conj())))

# %% tags=["remove-cell"]
claim(n_cnots == [3, 2], "The phases save one CNOT")
assert np.allclose(abs(states @ V.conj()), abs(states @ VE.conj()))

# %% [markdown]
# The phases save one CNOT, and change no probability. With the ladder, the whole circuit has three
# CNOTs. They all act on one pair of qubits, so the compiler needs no exchanges. (The same phases could
# save one CNOT in the paper's circuit. We leave that circuit as the paper gives it.)
#
# :::{fold-end}
# :::
#
# ## Two corrections
#
# The second way to reduce the error is *mitigation*. We run some extra *calibration circuits*, whose
# right answers we know. From their results we learn what the device does wrong, and we correct the other
# results for it, on an ordinary computer.
#
# In the package, `readout="weighted"` chooses the smaller circuit, and `mitigate=True` adds
# {glue:text}`hw_n_calibration` calibration circuits to the job. To keep the total number of shots as it
# was, we give each circuit {glue:text}`hw_fewer_shots`. The method `measure` returns the raw counts, so that
# we can make the corrections ourselves. Dividing the counts by the shots gives the *frequency* of each outcome.

# %%
from qdemde_lib.backends.counts import N_CALIBRATION_CIRCUITS

fewer_shots = shots * len(GRID) // (len(GRID) + N_CALIBRATION_CIRCUITS)
options = {"shots": fewer_shots, "readout": "weighted", "mitigate": True}
better = QDEMDE(QAFF(4, 1.0, seed), backend=emulator, random_state=seed, **options).fit(X)
counts = better.evaluator_.measure(states, np.random.RandomState(seed))

eigenvalues = better.spectrum_.eigenvalues
frequencies = counts.points / fewer_shots  # A row for each point, a column for each outcome.
weighted = frequencies @ eigenvalues
print(f"{better.evaluator_.circuit().count_ops()['cx']} CNOTs. RMSE: {rmse(weighted, exact):.3f}")

# %% tags=["remove-cell"]
assert np.allclose(weighted, counts.expectation(False, False))
claim(
    rmse(weighted, exact) < rmse(measured, exact), "already lower than that of the paper's circuit"
)

# %% [markdown]
# With no correction yet, the error is already lower than that of the paper's circuit.
#
# ### Correcting the readout errors
#
# Start with one qubit. Suppose that a true 0 is read as 1 with probability $0.05$, and a true 1 is read
# as 0 with probability $0.1$. We put these chances into a *confusion matrix* $C$, with a column for each
# true value and a row for each reading. If the true probabilities are $q = (0.8, 0.2)$, the frequencies
# that we see are
#
# $$
# \begin{aligned}
# f = C q &= \begin{pmatrix} 0.95 & 0.1 \\ 0.05 & 0.9 \end{pmatrix} \begin{pmatrix} 0.8 \\ 0.2 \end{pmatrix} \\
# &= \begin{pmatrix} 0.78 \\ 0.22 \end{pmatrix}.
# \end{aligned}
# $$
#
# The average score would be $0.78 \cdot 0.7 + 0.22 \cdot 0.3 = 0.612$, and not $0.62$. But if we know
# $C$, we can solve $Cq = f$ for $q$. The first row says $0.95\, q_0 + 0.1\,(1 - q_0) = 0.78$, so
# $q_0 = 0.68/0.85 = 0.8$.
#
# On the device, two of the calibration circuits
# measure $C$. They prepare $|00\rangle$ and $|11\rangle$ and measure at once, and `counts.readout` has
# a row of counts for each. From those we find how often each qubit reads 1 when it is 0, and when it is 1.
#
# We assume that the two qubits are misread independently. Their chances then multiply, so the confusion
# matrix of the pair is the tensor product $C_1 \otimes C_0$, with qubit 0 on the right as usual.

# %%
bits = np.array([[0, 0], [1, 0], [0, 1], [1, 1]])  # Qubits 0 and 1 of each outcome.
reads_one = counts.readout @ bits / fewer_shots  # Rows: true values. Columns: qubits.
C0, C1 = (np.array([1 - chances, chances]) for chances in reads_one.T)
confusion = np.kron(C1, C0)
at_points = np.linalg.solve(confusion, frequencies.T).T @ eigenvalues
print(confusion.round(2))
print(f"RMSE: {rmse(at_points, exact):.3f}")

# %% [markdown]
# The diagonal holds the chance that both bits are read correctly. Undoing the other entries lowers the
# error again. For many qubits, {cite:t}`nation2021` show how to avoid forming this matrix.
#
# ### Correcting the gate errors
#
# The errors of the gates remain. Under depolarising noise a faulty shot gives each outcome with
# probability $1/d$, so its mean score is $\sum_i \lambda_i / d = 1/d$. The weighted readout therefore
# follows the same line {eq}`eq-hw-line`, with its own $\alpha$. If we know the slope and the offset of
# that line, we can solve it for $p$:
#
# $$
# p \approx \frac{p_\text{measured} - \text{offset}}{\text{slope}} .
# $$
#
# We may not fit the line to the exact values at the test points, since those are what we want to find. So
# the other calibration circuits run the *same compiled circuit* on 16 *probe states*, whose expectation
# values we compute on an ordinary computer. We correct their readout, fit the line, and invert it.

# %%
at_probes = np.linalg.solve(confusion, counts.probes.T / fewer_shots).T @ eigenvalues
slope, intercept = np.polyfit(counts.probe_values, at_probes, 1)
mitigated = (at_points - intercept) / slope
print(f"Slope: {slope:.2f}. RMSE: {rmse(mitigated, exact):.3f}")
print("The same as the package's:", np.allclose(mitigated, counts.expectation(), atol=1e-6))

# %% tags=["remove-cell"]
assert np.allclose(mitigated, counts.expectation(), atol=1e-6)
claim(rmse(at_points, exact) < rmse(weighted, exact), "Undoing the other entries lowers")

# %% [markdown]
# :::{fold-start} How the probe states are chosen
# :name: fold-hw-probes
# :::
#
# To fix a line, the probes' values should run from high to low. So the package starts from the first
# eigenvector, which has the highest, and adds more and more noise. To each entry it adds a complex number
# whose two parts are normal, with the standard deviation $\sigma/\sqrt d$. From probe to probe, $\sigma$
# grows by a constant factor, from 0.1 to 10. The ladder can prepare only entries of equal modulus, so each
# probe keeps only its phases, with the modulus $1/\sqrt d$.
#
# The probes depend only on $\rho$. We can compute their exact values only while $\rho$ fits in an ordinary
# computer's memory, which is a limit that the paper's method has already. A method called Clifford data
# regression {cite:p}`czarnik2021` learns its correction in a similar way.
#
# :::{fold-end}
# :::
#
# `better.expectation` makes both corrections in one call.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the error after each step", "figure": {"caption": "The error at each point after each step, on one scale. The last two panels correct the weighted circuit, first for its readout errors and then for its gate errors too. The paper's circuit is too low at the density's peaks. That pattern fades at each step, until mostly shot noise is left.", "name": "fig-hw-steps"}, "image": {"alt": "Four error curves. The first swings widely and mirrors the signal. Each later one is flatter, and the last is a thin band round zero."}}
STEPS = ["Paper's circuit", "Weighted", "+ readout", "+ gates"]
shown = [measured, weighted, at_points, mitigated]
axes = plots.panels(4, height=2.4, sharey=True)
for ax, name, values in zip(axes, STEPS, shown, strict=True):
    ax.axhline(0, color=plots.GREY, lw=0.8)
    ax.plot(GRID, values - exact, lw=0.8, color=plots.COLOURS["QAFF"])
    ax.set(title=name, xlabel="$x$")
axes[0].set_ylabel("measured − exact")
plt.show()

# %% tags=["remove-cell"]
step_errors = [rmse(values, exact) for values in shown]
weighted_shot_error = np.sqrt(
    np.mean(abs(states @ better.spectrum_.eigenvectors.conj()) ** 2 @ eigenvalues**2 - exact**2)
    / fewer_shots
)
claim(
    np.all(np.diff(step_errors) < 0) and weighted_shot_error > step_errors[-1] / 2,
    "The error falls at each step",
)

# %% [markdown]
# ## What each change is worth
#
# The error falls at each step, but that is not a fair comparison of the two circuits, because only ours got the
# corrections. They apply to the paper's circuit too, whose outcomes have the scores $(1, 0, 0, 0)$. So we run both circuits
# with and without them, and take the median RMSE of {glue:text}`hw_n_seeds` seeds.
#
# We also know that {ref}`a real device was much noisier than its model <sec-santiago>`. So we repeat the
# comparison with the {ref}`two added errors <sec-matched-noise>` that match that device's slope.
# They are only two of many errors that would, and that device was not Oslo. The one that we call
# steady has a random part too.

# %% tags=["hide-input", "nbval-ignore-output"] mystnb={"code_prompt_show": "Show the code that compares the four ways under each noise"}
from qdemde_lib.paper import oslo, santiago

noise_models = {
    "Oslo's model": emulator,
    "+ random error": santiago.noisier_oslo("random"),
    "+ steady error": santiago.noisier_oslo("steady"),
}


def errors_of(seed, backend, **settings):
    spectrum, states = oslo.tasks("density", seed)[oslo.DENSITY_ROW]
    wanted, rng = expectation(states, spectrum.matrix()), np.random.RandomState(seed)
    evaluate = make_evaluator(spectrum, backend, **settings)
    if backend == "numpy":
        return rmse(evaluate(states, rng), wanted)
    errors = []
    for noise_model in noise_models.values():
        evaluate.emulator = noise_model  # The compiled circuit stays the same.
        errors.append(rmse(evaluate(states, rng), wanted))
    return errors


def median_error(backend, **settings):
    return np.median([errors_of(s, backend, **settings) for s in range(n_seeds)], axis=0)


shots_only, columns = [], []
for readout in ("register", "weighted"):
    shots_only += [median_error("numpy", shots=shots, readout=readout), ""]
    columns.append(median_error(emulator, shots=shots, readout=readout))
    columns.append(median_error(emulator, shots=fewer_shots, readout=readout, mitigate=True))
errors = dict(zip(noise_models, np.transpose(columns), strict=True))
rows = [["Shot noise only", *shots_only], *([name, *x] for name, x in errors.items())]
table(rows, ["RMSE", "Paper's", "Paper's, mitigated", "Weighted", "Weighted, mitigated"], ".4f")

# %% tags=["remove-cell"]
modelled, with_random, with_steady = errors.values()
claim(modelled[3] < modelled[1] < modelled[2] < modelled[0], "helps more than")
claim(shots_only[2] < shots_only[0] / 2, "more than halves the shot noise")
claim(np.all(with_random[1::2] < with_random[::2] / 4), "removes most of it")
claim(np.all(with_steady[1::2] > with_steady[::2] * 0.6), "most of it stays")
claim(all(x[2] < x[0] for x in errors.values()), "lowers the error in every row")
quote(
    ".0%",
    hw_ratio=modelled[3] / modelled[0],
    hw_ratio_mitigated=modelled[1] / modelled[0],
    hw_ratio_weighted=modelled[2] / modelled[0],
)
quote(".1f", hw_fair_gain=modelled[1] / modelled[3])
quote(",d", hw_fewer_shots=fewer_shots, hw_n_calibration=N_CALIBRATION_CIRCUITS, hw_n_seeds=n_seeds)

# %% tags=["remove-cell", "nbval-ignore-output"]
# The last digits of a seed's matrix can make Qiskit pick another of several equivalent circuits.
steady_ratio = with_steady[3] / with_steady[0]
quote(".0%", hw_ratio_steady=steady_ratio)
claim(0.4 < steady_ratio < 0.5, "they leave")

# %% [markdown]
# On Oslo's model, mitigation alone leaves {glue:text}`hw_ratio_mitigated` of the error. It helps more than
# the weighted readout alone, which leaves {glue:text}`hw_ratio_weighted`. When both circuits are corrected, the
# paper's has {glue:text}`hw_fair_gain` times the error of ours. The first row gives the main reason:
# weighting more than halves the shot noise, which no correction can remove.
#
# The added random error is large, but it follows the line, so mitigation removes most of it. A steady error
# moves each point differently, and most of it stays after mitigation. The line removes the random part, but
# dividing by its slope enlarges the steady part. (How much stays also depends on which of several
# equivalent circuits the compiler picks.) **What mitigation
# is worth depends on the kind of noise, and we do not know which kind a real device has.** The weighted
# readout is the safer gain, since it lowers the error in every row.
#
# :::{fold-start} Do the gains last for larger circuits?
# :name: fold-hw-growth
# :::
#
# The gate $V^\dagger$ needs $O(dr)$ CNOTs at rank $r$, and
# limited wiring adds more. We measure the RMSE for several $d$ and $r$, each time against the exact
# expectation value of the $\rho$ that keeps $r$ eigenvalues. Besides Oslo we use `FakeFez`, the noise
# model of a newer IBM device, from which we take a line of eight qubits with low error rates.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that measures the error of one size"}
from qiskit_ibm_runtime.fake_provider import FakeFez

from qdemde_lib import QRFF
from qdemde_lib.backends.chain import Chain

devices = {"Oslo": emulator, "Fez": Emulator(Chain(FakeFez(), 8))}
SIZES = [(d, r) for d in (4, 8, 16) for r in (1, 2, 4, 8, 16) if r <= d]


def growth_errors(backend, d, rank, seed):
    fitted, rng = QDEMDE(QRFF(d, 1.0, seed), rank).fit(X), np.random.RandomState(seed)
    psi, wanted = fitted.features_.transform(GRID), fitted.expectation(GRID)
    errors = np.full((2, 2), np.nan)
    for row, (readout, size) in enumerate({"register": d * rank, "weighted": d}.items()):
        if np.log2(size) <= backend.device.num_qubits:
            way = make_evaluator(fitted.spectrum_, backend, **(options | {"readout": readout}))
            job = way.measure(psi, rng)
            errors[row] = [rmse(job.expectation(on, on), wanted) for on in (False, True)]
    return errors.ravel()


# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that runs and draws all the sizes", "figure": {"caption": "RMSE against the exact expectation, for QRFF on the one-dimensional data: the median of three seeds, at equal total shots. The paper's circuit for d = 16 at full rank needs eight qubits, and does not fit on Oslo.", "name": "fig-hw-growth"}, "image": {"alt": "Six panels. The uncorrected error rises steeply with d, changes much less with the rank, and is lower on Fez than on Oslo. Mitigation lowers the error of both circuits."}}
growth = {
    (name, d, r): np.median([growth_errors(backend, d, r, s) for s in range(3)], axis=0)
    for name, backend in devices.items()
    for d, r in SIZES
}
axes = plots.panels(3, 2, height=4.6, sharey=True)
for row, name in zip(axes, devices, strict=True):
    for ax, d in zip(row, (4, 8, 16), strict=True):
        ranks = [r for size, r in SIZES if size == d]
        curves = np.array([growth[name, d, r] for r in ranks]).T
        for curve, style in zip(curves, ["o--", "o-", "s--", "s-"], strict=True):
            colour = plots.COLOURS["QRFF"] if style[0] == "o" else "k"
            ax.loglog(ranks, curve, style, ms=4, color=colour)
        ax.set_xticks(ranks, ranks)
        ax.set_xticks([], minor=True)
        ax.set(title=f"{name}, $d = {d}$", xlabel="rank $r$")
    row[0].set_ylabel("RMSE")
labels = ["paper's circuit", "paper's, mitigated", "weighted", "weighted, mitigated"]
ax.figure.legend(axes[0, 0].lines, labels, loc="outside upper center", ncols=4)
plt.show()

# %% tags=["remove-cell"]
claim(
    all(x[3] < x[2] and not x[1] > x[0] for x in growth.values()), "Mitigation helps both circuits"
)
claim(all(growth["Fez", d, r][2] < growth["Oslo", d, r][2] for d, r in SIZES), "Fez is better")
claim(all(growth[x, 16, 16][2] > 10 * growth[x, 4, 4][2] for x in devices), "more than tenfold")
claim(all(growth[x, 16, 16][3] > 2 * growth[x, 4, 4][3] for x in devices), "its error grows too")
claim(growth["Oslo", 16, 4][2] > 0.8 * growth["Oslo", 16, 4][0], "helps little at large")
claim(all(growth[x, 16, 1][2] > 0.6 * growth[x, 16, 16][2] for x in devices), "does not solve this")

# %% [markdown]
# At full rank, going from $d = 4$ to 16 multiplies the weighted circuit's uncorrected error more than tenfold
# on both devices. Fez is better than Oslo at every size, but not by enough to change that. Weighting
# alone helps little at large $d$, where nearly all the CNOTs are in $V^\dagger$, which both
# circuits share. Mitigation helps both circuits at every size, but its error grows too. Dividing by a small
# slope magnifies the shot noise, and also any part of the error that does not follow a line.
#
# A lower rank does not solve this. It shortens the circuit, yet the uncorrected error falls only a little at
# $d = 16$, and mostly rises at the smaller sizes. One reason is that a lower rank puts $p$ further
# from $1/d$, and by {eq}`eq-hw-line` the bias is $(1 - \alpha)(1/d - p)$. A lower rank also measures
# a different $\rho$, and the figure
# does not count that error.
#
# :::{fold-end}
# :::
#
# ## Summary
#
# - The weighted readout gives the outcome $i$ the score $\lambda_i$. It has the same mean as the paper's circuit, with no eigenvalue register, fewer CNOTs and no more shot noise.
# - Mitigation inverts a confusion matrix and then a line. It removes most of a random error, but much less of a steady one.
#
# ## Exercises
#
# :::{exercise} How much does weighting save?
# :label: ex-hw-variance
# Show that the variance of one weighted shot is at most $\lambda_\text{max}\, p - p^2$. When does
# weighting save nothing, and when does it remove all the shot noise?
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-hw-variance
# :class: dropdown
# In {eq}`eq-hw-variance`, $\sum_i \lambda_i^2 q_i \le \lambda_\text{max} \sum_i \lambda_i q_i =
# \lambda_\text{max}\, p$. For a pure $\rho$, $\lambda_\text{max} = 1$ and the two variances are equal:
# the matrix's die has only one possible face. For $\rho = I/d$ every outcome scores $1/d$, and the variance is 0.
# :::

# %% [markdown]
# :::{exercise} Undo the readout of any number of qubits
# :label: ex-hw-code
# Write `unconfuse(frequencies, errors)`. It takes the $2^n$ frequencies of one circuit, and each
# qubit's chance of being misread, which is the same for 0 and 1. Qubit 0 is the lowest bit.
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-hw-code
# :class: dropdown
# :::


# %% tags=["answer"]
def unconfuse(frequencies, errors):
    # BEGIN SOLUTION
    confusion = np.ones((1, 1))
    for error in errors:
        confusion = np.kron([[1 - error, error], [error, 1 - error]], confusion)
    return np.linalg.solve(confusion, frequencies)
    # END SOLUTION


# %% [markdown] tags=["solution"]
# :::{solution-end}
# :::

# %% tags=["check"]
from qdemde_lib.notebook import check

misread, bits = np.array([0.1, 0.2, 0.3]), np.arange(8)[:, None] >> np.arange(3) & 1
seen = np.where(bits == bits[3], 1 - misread, misread).prod(axis=1)  # The true outcome is always 3.
check(
    lambda: np.allclose(unconfuse(seen, misread), np.eye(8)[3]),
    hint="qubit 0 is the last factor of the tensor product (np.kron).",
)

# %% [markdown]
# :::{exercise} Make it fail
# :label: ex-hw-few-shots
# Mitigation is not always an improvement. Run the weighted circuit on `emulator` with 20, 200 and
# 20,000 shots, and compare the RMSE with and without the corrections. Repeat each run a few times, and
# explain what you see.
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-hw-few-shots
# :class: dropdown
# :::

# %% tags=["solution"]
from qdemde_lib.notebook import claim, table

rows, rng = [], np.random.RandomState(seed)
for few in (20, 200, 20_000):
    evaluator = make_evaluator(model.spectrum_, emulator, few, readout="weighted", mitigate=True)
    jobs = [evaluator.measure(states, rng) for _ in range(20)]
    raw = [job.expectation(correct_readout=False, correct_gates=False) for job in jobs]
    corrected = [job.expectation() for job in jobs]
    both = [[rmse(values, exact) for values in way] for way in (raw, corrected)]
    rows.append([few, *np.median(both, axis=1)])
# `claim` prints a notice if the numbers do not support these words of the text.
claim(rows[0][2] > rows[0][1] and rows[2][2] < rows[2][1], "mitigation makes things worse")
table(rows, ["Shots", "Raw", "Mitigated"])

# %% [markdown] tags=["solution"]
# With few shots, mitigation makes things worse. It removes bias, but it multiplies the shot
# noise by $1/\alpha$, and adds the noise of the calibration. It helps only when the bias that it
# removes is larger than the noise that it adds.
#
# :::{solution-end}
# :::

# %% [markdown]
# ## Quiz
#
# :::{quiz} How many qubits does the weighted readout need for $d = 16$ at full rank?
# - [ ] Eight
#
#   That is the paper's circuit, which also has four qubits for the eigenvalues.
# - [ ] Sixteen
#
#   That is the number of amplitudes. Each qubit doubles it.
# - [x] Four
#
#   Only the data register is left, and $2^4 = 16$.
# :::
#
# :::{quiz} The probes give the slope 0.5 and the offset 0.125. A test point measures 0.4. What is the corrected value?
# - [x] 0.55
#
#   We invert the line: $(0.4 - 0.125)/0.5$.
# - [ ] 0.325
#
#   This applies the line once more, where we need its inverse.
# - [ ] 0.8
#
#   This forgets the offset, which comes from the faulty shots that read 0.
# :::
#
# :::{quiz} Which error is left after mitigation, however many shots we take?
# - [ ] Each bit is misread with a fixed chance.
#
#   The confusion matrix describes this, and solving with it removes the error.
# - [x] Each CNOT turns its target too far.
#
#   This moves each test state differently, so no single line can undo it.
# - [ ] A share of the shots give a completely random outcome.
#
#   This is exactly the line that the probes measure.
# :::
