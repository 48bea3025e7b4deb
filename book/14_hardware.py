# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (ch-hardware)=
# # On a noisy device
#
# So far, every gate in our circuits has done exactly what its matrix says. On a real quantum
# computer, gates and measurements sometimes go wrong. How much does that change a density estimate,
# and how much of the change can we undo?
#
# The paper ran its four-qubit circuit on IBM-Oslo, a device that has since been retired. Qiskit keeps
# a *noise model* of it, called `FakeOslo`: a simulator with Oslo's wiring, which makes random errors
# at Oslo's measured rates. We repeat the paper's experiments on that model. Then we reduce their
# error in two ways, at the same total number of shots. Correcting the results for the device's errors
# leaves {glue:text}`hw_ratio_mitigated` of the error of the paper's circuit. A circuit with half the
# qubits leaves {glue:text}`hw_ratio_weighted` of it, and the two together leave {glue:text}`hw_ratio`.
# When both circuits are corrected, the paper's has {glue:text}`hw_fair_gain` times the error of ours.
#
# **We used no real device. All our results in this chapter come from noise models.**
#
# :::{admonition} In this chapter
# :class: tip
# **Objectives.** Compile one circuit for a device and run it on many points; predict what noise does
# to a density and to a ranking; derive a circuit with no eigenvalue register; correct the errors of
# measurements and of gates; say what a noise model cannot tell us.
#
# **Prerequisites.** The {ref}`circuit <ch-circuit>`, the {ref}`ladder <ch-feature-circuits>`, and the
# {ref}`one-dimensional <ch-one-dimension>` and {ref}`anomaly <ch-anomaly>` experiments.
#
# **Paper.** Appendix E; Figures 6 and 13; Tables V, IX and XI. **Reading time.** 60 minutes. A good
# place to pause is before "Half the qubits".
# :::
#
# The chapter has four parameters. `seed` fixes the random numbers of the single runs, `shots` is the
# number of runs of each circuit, and `n_seeds` is the number of repetitions behind each median.
# `device_run` can name a file of results from a real device, for the last section.

# %% tags=["parameters"]
seed = 0
shots = 12_000
n_seeds = 39
device_run = ""  # The path of a record that `make hardware` wrote, for the last section.

# %% [markdown]
# We import IBM's client `qiskit_ibm_runtime`, and some parts of the package. Each name is explained
# where we first use it.

# %%
import numpy as np
from qiskit_ibm_runtime import SamplerV2
from qiskit_ibm_runtime.fake_provider import FakeOslo

from qdemde_lib import QAFF, QDEMDE, circuits
from qdemde_lib.backends import make_evaluator
from qdemde_lib.backends.counts import N_CALIBRATION_CIRCUITS
from qdemde_lib.backends.emulator import Emulator
from qdemde_lib.datasets import MIXTURE_1D
from qdemde_lib.density_matrices import expectation
from qdemde_lib.notebook import table
from qdemde_lib.paper import oslo
from qdemde_lib.paper.one_dimension import GRID, N_TRAIN

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that sets up the figures and the comparisons with the paper"}
# isort: split
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib.pyplot as plt
from qiskit_ibm_runtime.fake_provider import FakeFez, FakeSantiagoV2

from qdemde_lib import AFF, QRFF
from qdemde_lib.backends.chain import Chain
from qdemde_lib.density_matrices import Spectrum
from qdemde_lib.hardware import Record
from qdemde_lib.hardware.runner import Settings, run_on_device
from qdemde_lib.notebook import claim, plots, quote
from qdemde_lib.notebook.verdicts import verdict_table
from qdemde_lib.paper import cardio
from qdemde_lib.paper.one_dimension import subtract_minimum
from qdemde_lib.paper.published import notebook_figures, published
from qdemde_lib.paper.scorecard import protocol_entries
from qdemde_lib.paper.verdicts import interval

plots.use_book_style()


def as_in_figure_6(values):
    return subtract_minimum(oslo.density(np.asarray(values)))


def draw_density(ax, measured, exact, title):
    ax.fill_between(GRID[:, 0], MIXTURE_1D.pdf(GRID), color="0.85", label="true density")
    ax.plot(GRID, as_in_figure_6(exact), "k--", lw=1, label="no noise")
    ax.plot(GRID, as_in_figure_6(measured), label="measured")
    ax.set(xlabel="$x$", ylabel="density", title=title, ylim=(0, 0.33))
    ax.legend(ncols=3, loc="upper center")


# %% [markdown]
# ## A first run
#
# We repeat the experiment of {ref}`ch-one-dimension`, with $d = 4$ trained features and $\gamma = 1$.
# `N_TRAIN` is its number of training points, and `GRID` holds its test points. The only change is that
# the `backend` is now the noise model.
#
# A device is asked for the expectation value $p = \langle\psi|\rho|\psi\rangle$ at each test point. We
# also compute $p$ exactly, by multiplying the matrices. Throughout the chapter, the error of a device is
# the *root-mean-square error* (RMSE) between the two: square the differences, average them over the
# test points, and take the square root.


# %%
def rmse(values, wanted):
    return float(np.sqrt(np.mean((values - wanted) ** 2)))


device, X = FakeOslo(), MIXTURE_1D.sample(N_TRAIN, seed)
model = QDEMDE(QAFF(4, 1.0, seed), backend=device, shots=shots, random_state=seed).fit(X)
measured = model.expectation(GRID)

states = model.features_.transform(GRID)
exact = expectation(states, model.rho_)
shot_error = np.sqrt(np.mean(exact * (1 - exact)) / shots)
print(f"RMSE: {rmse(measured, exact):.3f}. Shot noise alone would give {shot_error:.3f}.")

# %% tags=["remove-cell"]
claim(rmse(measured, exact) > 2 * shot_error, "more than twice what the shots explain")

# %% [markdown]
# The second number comes from the standard error {eq}`eq-shot-noise`. The RMSE is more than twice what
# the shots explain, so the device adds an error of its own. Here is the resulting density estimate.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the noisy estimate", "figure": {"caption": "The third panel of the paper's Figure 6, emulated: four QAFF on Oslo's noise model. As in the paper, each estimate is lowered until it touches zero.", "name": "fig-hw-density"}, "image": {"alt": "The noisy estimate follows the noiseless one, with slightly lower peaks. Both repeat along the axis, where the true density has only two peaks."}}
draw_density(plots.panels(height=2.8), measured, exact, "FakeOslo (emulated)")
plt.show()

# %% [markdown]
# The noisy curve stays close to the noiseless one. Neither is close to the true density, because four
# trained features give a curve that repeats, as we saw in {ref}`ch-one-dimension`. That fault belongs
# to the features, which is why we compare the device with $p$ and not with the true density.
#
# ## The device
#
# A real device differs from a perfect simulator in three ways. It has only a few kinds of gate. It can
# apply a CNOT only between qubits that are wired together. And every gate and measurement has some
# chance of going wrong. A measurement that reports the wrong bit is called a *readout error*.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the device", "figure": {"caption": "Oslo's seven qubits (the paper's Figure 13), with the model's CNOT error on each link and readout error beside each qubit. The filled qubits are those that the four-qubit circuit uses.", "name": "fig-hw-layout"}, "image": {"alt": "Seven qubits wired in the shape of the letter H on its side. CNOT errors are just under one per cent, and readout errors are larger."}}
place = np.array([(0, 2), (1, 2), (2, 2), (1, 1), (0, 0), (1, 0), (2, 0)])
used = model.evaluator_.circuit().layout.final_index_layout()
ax = plots.panels(height=2.6)
for pair, gate in device.target["cx"].items():
    if pair[0] < pair[1]:
        ax.plot(*place[list(pair)].T, color=plots.GREY, zorder=0)
        middle, box = place[list(pair)].mean(axis=0), {"color": "white", "pad": 1}
        ax.text(*middle, f"{gate.error:.2%}", ha="center", va="center", size=9, bbox=box)
for qubit, (x, y) in enumerate(place):
    ax.scatter(x, y, 520, plots.SKY if qubit in used else "white", edgecolors="k")
    ax.text(x, y, qubit, ha="center", va="center")
    spot = (x + 0.3, y) if y == 1 else (x, y + 0.42 * (y - 1))
    error = device.target["measure"][(qubit,)].error
    ax.text(*spot, f"read {error:.1%}", ha="center", va="center", size=9, color=plots.RED)
ax.set(xlim=(-0.8, 2.8), ylim=(-0.6, 2.6))
ax.axis("off")
plt.show()

# %% [markdown]
# These error rates change with time, so IBM measures them regularly. One set of such measurements is a
# *calibration*, and `FakeOslo` holds that of {glue:text}`hw_day`. We compare it with the paper's
# Table XI, which the paper takes from another study of Oslo.
#
# Only the error rates, in the last five rows, are needed below. Of the others, CLOPS is the speed, in
# layers of gates per second. The frequency and the anharmonicity describe the energy levels of a qubit,
# and serve here to identify the chip. $T_1$ is the typical time in which $|1\rangle$ decays to
# $|0\rangle$, and $T_2$ is the typical time in which the phase between them becomes random.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that compares the two calibrations"}
calibration = device.properties()
qubits = {
    name: np.array([calibration.qubit_property(q, name)[0] for q in range(device.num_qubits)])
    for name in ("frequency", "anharmonicity", "T1", "T2", "readout_error")
}
errors = {name: [gate.error for gate in device.target[name].values()] for name in ("sx", "cx")}
fake = {
    "CLOPS": device.configuration().clops,
    "Median frequency (GHz)": np.median(qubits["frequency"]) / 1e9,
    "Median anharmonicity (GHz)": np.median(qubits["anharmonicity"]) / 1e9,
    "Median T1 (µs)": np.median(qubits["T1"]) * 1e6,
    "Median T2 (µs)": np.median(qubits["T2"]) * 1e6,
    "Least one-qubit error": min(errors["sx"]),
    "Greatest one-qubit error": max(errors["sx"]),
    "Least CNOT error": min(errors["cx"]),
    "Greatest CNOT error": max(errors["cx"]),
    "Mean readout error": qubits["readout_error"].mean(),
}
printed = {name: published("XI", "Oslo", name).value for name in fake}
table([[name, printed[name], fake[name]] for name in fake], ["", "Table XI", "FakeOslo"], ".4g")

# %% tags=["remove-cell"]
claim(printed["Greatest CNOT error"] > 2 * fake["Greatest CNOT error"], "less than half the error")
claim(printed["Mean readout error"] > fake["Mean readout error"], "its readout is better too")
quote(hw_day=calibration.last_update_date.date())

# %% [markdown]
# The frequencies agree, so this is the same chip. But the model's calibration is mostly the better
# one. Its worst CNOT has less than half the error, and its readout is better too, though its $T_2$ is
# shorter.
#
# ## One circuit for all the points
#
# *Compiling* rewrites a circuit in the device's gates, and chooses the qubits on which it runs. Where
# a CNOT joins two qubits that are not wired together, the compiler first exchanges the states of
# neighbouring qubits. Each exchange costs up to three more CNOTs.
#
# Compiling is slow, but we need to do it only once. From one test point to the next, only the three
# angles of the ladder that prepares $|\psi(x)\rangle$ change. So we compile a circuit in which those
# angles are left open, as *parameters*. The model keeps it in `evaluator_`, the object that turns states
# into estimates of $p$.
#
# IBM's `SamplerV2` takes such a circuit and a table with one row of angles for each point. One request
# of this kind is a *job*, and it returns the outcome of every shot. We send the first 100 points again.
# `angles_from_phases` is the formula {eq}`eq-fc-inverse`. (It needs no $\varphi_0 = 0$, because
# $G^\top \mathbf 1 = 0$ removes any global phase.) We give the simulator the same seed
# that `QDEMDE` gave it.
#
# The result has one entry for each circuit, so we take entry 0. The package named the circuit's
# measured bits `outcome`, and `result.data` holds them under that name. Its `array` has three axes:
# the point, the shot, and the bytes into which the bits are packed. Our two bits fit in byte 0.

# %%
circuit = model.evaluator_.circuit()
angles = circuits.angles_from_phases(np.angle(states[:100]))
sampler = SamplerV2(device)
sampler.options.simulator.seed_simulator = np.random.RandomState(seed).randint(1, 2**31 - 1)
result = sampler.run([(circuit, angles)], shots=shots).result()[0]
outcomes = result.data.outcome.array[..., 0]  # A row for each point, a column for each shot.

print(f"{outcomes.shape[0]} points, {outcomes.shape[1]} shots, {circuit.count_ops()['cx']} CNOTs")
print("The same as QDEMDE's:", np.allclose((outcomes == 0).mean(axis=1), measured[:100]))

# %% tags=["remove-cell"]
assert np.allclose((outcomes == 0).mean(axis=1), measured[:100])

# %% [markdown]
# Each outcome is the value of the data register, from 0 to 3. The share of shots that read 0 is what
# `QDEMDE` gave above. A real device is called in the same way, without the simulator's seed.
#
# ### A faster way to the same counts
#
# Simulating millions of shots is slow, and we want many seeds. The package's `Emulator` computes the
# probability of each outcome under the same noise model, and draws the counts from those
# probabilities. Before relying on it, we compare it with the sampler by a *chi-squared test*.
#
# For each outcome of each point, take (count − expected count)² / expected count, and add all these
# terms. If shot noise is the only difference, the mean of that sum is the number of counts that are
# free to vary, called the *degrees of freedom*. Each point has three, since its four counts must add up
# to the number of shots. We take this result of statistics without proof, and also that the variance of
# the sum is twice its mean.

# %%
emulator = Emulator(device)
expected = shots * emulator.probabilities(circuit, angles)
counted = np.array([np.bincount(row, minlength=4) for row in outcomes])
freedom = 3 * len(angles)
chi_squared = np.sum((counted - expected) ** 2 / expected) / freedom
print(f"Chi-squared for each degree of freedom: {chi_squared:.1f}")

# %% tags=["remove-cell"]
assert abs(chi_squared - 1) < 3 * np.sqrt(2 / freedom)

# %% [markdown]
# With 300 degrees of freedom, shot noise gives this ratio the mean 1 and the standard deviation
# $\sqrt{2/300} = 0.08$. Ours is within three standard deviations of 1, so the test finds no
# difference beyond shot noise. Below, the worked examples
# go through `SamplerV2`, and the repetitions over seeds use the emulator.
#
# ## What noise does to the estimate
#
# The simplest description of a faulty circuit is *depolarising noise*. With some probability $\alpha$,
# a shot runs with no error, and reads 0 with the right probability $p$. Otherwise an error makes the
# outcome completely random. All $d$ outcomes are then equally likely, so the shot reads 0 with
# probability $1/d$. Adding the two cases,
#
# $$
# p_\text{measured} \approx \alpha\, p + (1 - \alpha)/d .
# $$ (eq-hw-line)
#
# This is a straight line with the slope $\alpha$, the share of the signal that survives. It pulls every
# value towards $1/d$. With $\alpha = 0.9$ and $d = 4$, a peak of $0.65$ falls to
# $0.585 + 0.025 = 0.61$, and a valley of $0.05$ rises to $0.07$. More shots do not reduce this error.
# An error that remains in the mean, as this one does, is called a *bias*.
#
# The noise model is more detailed than this, so we test the line. `np.polyfit` fits one to our first
# run, by least squares.

# %%
alpha, offset = np.polyfit(exact, measured, 1)
print(f"Slope: {alpha:.2f}. Offset: {offset:.3f}. Predicted offset: {(1 - alpha) / 4:.3f}.")

# %% tags=["remove-cell"]
our_shift = np.abs(as_in_figure_6(measured) - as_in_figure_6(exact)).mean()
paper_shift = published("V", "QAFF on Oslo", "MAE").value - published("V", "QAFF", "MAE").value

# %% tags=["remove-cell"]
claim(abs(offset - (1 - alpha) / 4) < 0.01, "close to the predicted")
claim(paper_shift > 2 * our_shift, "The paper's figure is the larger")
quote(".2f", hw_alpha=alpha, hw_offset=offset)
quote(".3f", hw_our_shift=our_shift, hw_paper_shift=paper_shift)

# %% [markdown]
# The slope is $\alpha$ = {glue:text}`hw_alpha`, and the offset of {glue:text}`hw_offset` is close to the
# predicted $(1 - \alpha)/d$.
#
# ## The hardware row of Table V
#
# The last row of the paper's Table V scores the density that Oslo gave. We repeat our run for each
# seed, and score it as in {ref}`ch-one-dimension`. These numbers get the verdict *emulated*, whether
# they agree with the paper or not. A noise model can neither confirm nor refute a measurement.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that repeats the run for each seed"}
verdict_table(protocol_entries("V-oslo", n_seeds))

# %% [markdown]
# They do not agree, but noise is not the cause: our scores are
# {ref}`as far from the paper's without it <sec-why-table-v>`. To compare only the noise, we ask how far
# the device moves the curve. The paper subtracts the minimum from each estimate, which removes the
# offset. After that, our noisy density is {glue:text}`hw_our_shift` from the noiseless one, on average.
# In the paper, going from the simulator to Oslo added {glue:text}`hw_paper_shift` to the MAE.
#
# The paper's figure is the larger, which suggests that the real Oslo was noisier than its model. It
# does not tell us by how much. The paper's curve is not ours, we do not know that its two runs had the
# same weights, and we do not know all that was done to the curve afterwards. The authors' runs on
# {ref}`another device <sec-santiago>` allow a closer comparison.
#
# ## Table IX, and QRFF's low score
#
# The paper also ran the anomaly detector of {ref}`ch-anomaly` on Oslo, once for each feature map. It
# used $d = 4$ and $\gamma = 2^{-5}$, and trained QAFF on pairs of Cardio rows. Each validation row and
# each test row takes 12,000 shots.

# %% tags=["needs-cardio", "hide-input"] mystnb={"code_prompt_show": "Show the code that runs the detector on the noise model"}
table_ix = protocol_entries("IX", n_seeds)
verdict_table(table_ix)

# %% [markdown]
# For QAFF the emulation is close to the paper. For QRFF the paper's AUC is little above the 0.5 of
# random guessing, and ours is far higher. The paper suggests a cause: QRFF's densities may vary so
# little from row to row that the noise hides the differences.
#
# Equation {eq}`eq-hw-line` tells us when that can happen. A detector needs only the *order* of the
# rows, and a line with a positive slope keeps the order. But the line multiplies every difference
# between rows by $\alpha$, while the shot noise stays about as large as before. So the order is lost
# when $\alpha$ times the spread of $p$ over the rows falls to the size of the shot noise.
#
# We make two tests. First we measure that spread for both feature maps, lower $\alpha$ step by step,
# and see whether QRFF fails before QAFF. Second, the paper drew its four random weights only once, and
# that draw may have been a poor one. So we try 200 draws with no noise at all.

# %% tags=["needs-cardio", "hide-input"] mystnb={"code_prompt_show": "Show the code that measures the spread of each feature map"}
cardio_runs = [oslo.tasks("anomaly", s) for s in range(n_seeds)]
noiseless = {
    name: np.array([expectation(run[name][1], run[name][0].matrix()) for run in cardio_runs])
    for name in ("QRFF", "QAFF")
}
spread = {name: np.median(values.std(axis=1)) for name, values in noiseless.items()}


# %% tags=["needs-cardio", "hide-input"] mystnb={"code_prompt_show": "Show the code that runs the two tests"}
def median_auc(name, alpha, rng):
    counts = rng.binomial(shots, alpha * noiseless[name] + (1 - alpha) / 4)
    return np.median([oslo.scores("anomaly", {name: row})[name, "AUC"] for row in counts])


alphas, rng = np.geomspace(1, 0.001, 7), np.random.default_rng(seed)
fading = {name: np.array([median_auc(name, a, rng) for a in alphas]) for name in noiseless}
parts = cardio.authors_split()
luck = [cardio.evaluate(QDEMDE(QRFF(4, oslo.CARDIO_GAMMA, s)), parts) for s in range(200)]

# %% tags=["needs-cardio", "hide-input"] mystnb={"code_prompt_show": "Show the code that draws the two tests", "figure": {"caption": "Left: median AUC on Cardio as the signal fades, at the same shots. Right: 200 draws of QRFF's weights with no noise at all. Dotted lines and the cross are the paper's results on Oslo.", "name": "fig-hw-guess"}, "image": {"alt": "Both feature maps keep their AUC until a tenth of the signal is left, and then fall together. The noiseless QRFF draws scatter widely, and the paper's result lies just beyond the worst of them."}}
left, right = plots.panels(2, height=2.9, sharey=True)
for name, curve in fading.items():
    (line,) = left.semilogx(alphas, curve, "o-", label=name)
    left.axhline(published("IX", name, "AUC").value, color=line.get_color(), ls=":")
left.set(xlabel=r"surviving signal $\alpha$", ylabel="AUC", xlim=(1.3, 0.0008))
left.legend(loc="center left")
f1, auc = (np.array([run[metric] for run in luck]) for metric in ("F1", "AUC"))
paper_f1, paper_auc = (published("IX", "QRFF", metric).value for metric in ("F1", "AUC"))
right.plot(f1, auc, ".", alpha=0.5)
right.plot(paper_f1, paper_auc, "kx", ms=9, mew=2)
right.set(xlabel="F1")
plt.show()

# %% tags=["needs-cardio", "remove-cell"]
shot_noise = np.sqrt(0.25 * 0.75 / shots)
claim(spread["QRFF"] > spread["QAFF"] > 10 * shot_noise, "which is more than QAFF's")
claim(all(curve[0] - curve[2] < 0.03 for curve in fading.values()), "Both maps survive")
claim(fading["QRFF"][4] > paper_auc and fading["QAFF"][4] < 0.7, "has failed too")
claim(auc.min() > paper_auc, "None has so low an AUC")
quote(".2f", hw_spread_qrff=spread["QRFF"], hw_spread_qaff=spread["QAFF"], hw_worst_auc=auc.min())
quote(".3f", hw_shot_noise=shot_noise)
quote("d", hw_unlucky=int(np.sum(f1 <= paper_f1)))

# %% [markdown]
# **Our runs do not show the effect that the paper suggests.** QRFF's expectation values have a standard
# deviation of {glue:text}`hw_spread_qrff` across the rows, which is more than QAFF's
# {glue:text}`hw_spread_qaff`, and the shot noise is only about {glue:text}`hw_shot_noise`. Both maps survive
# the loss of nine tenths of the signal, as the left panel shows. To bring QRFF down to the paper's AUC
# takes the loss of over 99%. By then QAFF, which did well on the same device, has failed too.
#
# The right panel shows that the draw of the weights matters a great deal. With no noise at all,
# {glue:text}`hw_unlucky` of our 200 draws have an F1 as low as the paper's. None has so low an AUC (the
# worst is {glue:text}`hw_worst_auc`). So neither cause alone gives the paper's row. A poor draw, with an
# unusually small spread or with errors that the model lacks, still could. Without the paper's weights
# and counts we cannot tell.
#
# (sec-santiago)=
# ## The noise model beside a real device
#
# How far can we trust a noise model? The authors' earlier work allows one check. In 2022 they ran this
# detector on the device `ibmq_santiago`, and their notebook prints its scores both with and without
# the device (`diegour1/QuantumAnomalyDetection`, commit `5fded4a`). It uses four trained features with
# real entries (AFF), our split of Cardio, and 5,000 shots.
#
# They made two runs. One has the four-qubit circuit for $\rho$, which is called a *mixed state* because
# its rank is above 1. The other replaces $\rho$ by a matrix of rank 1, or *pure state*, made from the
# mean of the training states scaled to length 1. That needs no eigenvalue register, and so only two qubits.
#
# Qiskit has a noise model of that device too. We do not have the authors' weights, so we train our own
# for each seed, and compare the *change* that the device makes to each score. The last column is the
# interval that holds 95% of our emulated changes.


# %% tags=["needs-cardio", "hide-input"] mystnb={"code_prompt_show": "Show the code that emulates the runs on Santiago"}
def on_santiago(seed):
    fitted = QDEMDE(AFF(4, cardio.GAMMA, seed, n_pairs=2000)).fit(parts.train)
    psi = fitted.features_.transform(np.vstack([parts.validation, parts.test]))
    mean = fitted.features_.transform(parts.train).mean(axis=0)
    pure = Spectrum(np.ones(1), mean[:, None] / np.linalg.norm(mean))
    values, rng = {}, np.random.RandomState(seed)
    for name, spectrum in {"Mixed state": fitted.spectrum_, "Pure state": pure}.items():
        values[f"{name} without noise"] = expectation(psi, spectrum.matrix())
        values[f"{name} on Santiago"] = make_evaluator(spectrum, santiago, 5000)(psi, rng)
    return oslo.scores("anomaly", values)


def change(scores, name, metric):
    return scores[f"{name} on Santiago", metric] - scores[f"{name} without noise", metric]


santiago, theirs = Emulator(FakeSantiagoV2()), notebook_figures()
emulated = [on_santiago(s) for s in range(n_seeds)]
rows, agrees = [], {}
for name in ("Mixed state", "Pure state"):
    for metric in ("AUC", "F1"):
        start = np.median([run[f"{name} without noise", metric] for run in emulated])
        low, _, high = interval(np.array([change(run, name, metric) for run in emulated]))
        real = change(theirs, name, metric)
        agrees[name, metric] = "below" if real < low else "above" if real > high else "inside"
        row = [name, metric, theirs[f"{name} without noise", metric], start, f"{real:+.3f}"]
        rows.append([*row, f"{low:+.3f} to {high:+.3f}"])
headers = ["Theirs, no noise", "Our median, no noise", "Change, real", "Change, emulated (95%)"]
table(rows, ["Circuit", "Metric", *headers])

# %% tags=["needs-cardio", "remove-cell"]
claim(list(agrees.values())[2:] == ["inside"] * 2, "the model agrees with the device")
claim(list(agrees.values())[:2] == ["below"] * 2, "lost more than in any of our emulated runs")
quote(hw_santiago_day=santiago.device.properties().last_update_date.date())

# %% [markdown]
# For the two-qubit circuit, the model agrees with the device: neither changes the scores much. With the
# four-qubit circuit, the real device lost more than in any of our emulated runs, in both scores.
#
# This is one run of each circuit, and the comparison is not exact. The weights differ. The model holds
# the calibration of {glue:text}`hw_santiago_day`, a year before the run. The authors' compiled circuit
# may have been longer than ours, and their notebook reads its counts back from files that we cannot
# see. But the result agrees with what we found for Oslo, and there is a reason to expect it. The model
# leaves out several real faults: gates that disturb other qubits, error rates that drift during a job,
# the decay of qubits while they wait, and rotations that always turn a little too far. **Expect a
# real device to do worse than the figures in this chapter.**
#
# (sec-weighted)=
# ## Half the qubits
#
# We now try to reduce the error, first with a smaller circuit. Recall the two dice of
# {eq}`eq-matching`, and write $q_i$ for the probabilities of the data die:
#
# $$
# p = \langle\psi|\rho|\psi\rangle = \sum_i \lambda_i\, q_i, \qquad q_i = |\langle v_i|\psi\rangle|^2 .
# $$ (eq-hw-weighted)
#
# The paper's circuit rolls both dice, and gives a shot the score 1 if they match and 0 if not. But we
# already know the probabilities of the eigenvalue die, because we computed the $\lambda_i$ ourselves.
# If the data die shows $i$, the chance of a match is $\lambda_i$. So we can give the shot the score
# $\lambda_i$, and not roll the eigenvalue die at all. We call this the *weighted readout*. (In this
# name, a readout is a way to turn outcomes into an estimate. A readout *error* is still a misread
# bit.)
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
# \mathbb E[Y] = \sum_i q_i\, \lambda_i = p, \qquad \mathbb E[Y^2] = \sum_i q_i\, \lambda_i^2 .
# $$
#
# The first equation says that the average score estimates the right number. For the variance we use
# the {ref}`square rule <sec-mean-rules>`, $\operatorname{Var} Y = \mathbb E[Y^2] - \mathbb E[Y]^2$. No
# eigenvalue exceeds 1, so $\lambda_i^2 \le \lambda_i$, and
#
# $$
# \operatorname{Var} Y = \sum_i q_i\, \lambda_i^2 - p^2 \;\le\; \sum_i q_i\, \lambda_i - p^2 = p - p^2 .
# $$ (eq-hw-variance)
#
# The right side is the variance of the paper's score of 0 or 1, as in {eq}`eq-shot-noise`. An average of
# $S$ shots divides either variance by $S$. So the weighted readout never has more shot noise than the
# paper's circuit.
#
# Take the example of {ref}`ch-circuit`, with $\lambda = (0.7, 0.3)$ and $q = (0.8, 0.2)$. Four shots in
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
# ### One CNOT fewer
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
# G(U) = U^\top J\, U J, \qquad
# J = \begin{pmatrix} 0 & 0 & 0 & -1 \\ 0 & 0 & 1 & 0 \\ 0 & 1 & 0 & 0 \\ -1 & 0 & 0 & 0 \end{pmatrix}.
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
# G(VE) = E\, V^\top J\, V E J = E\, (V^\top J\, V J)\, E = E\, G(V)\, E .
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
V = model.spectrum_.eigenvectors
V = V / np.linalg.det(V) ** 0.25
J = np.fliplr(np.diag([-1, 1, 1, -1]))
G = V.T @ J @ V @ J
g, h = G[0, 0] + G[3, 3], G[1, 1] + G[2, 2]
t = np.arctan2(-(g + h).imag, (g - h).real) / 2
VE = V @ np.diag(np.exp(1j * t * np.array([1, -1, -1, 1])))

n_cnots = [circuits.isometry(matrix).count_ops()["cx"] for matrix in (V, VE)]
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
# ## Two corrections
#
# The second way to reduce the error is *mitigation*. We run some extra *calibration circuits*, whose
# right answers we know. They are ours, and separate from IBM's calibration of the device. From their
# results we learn what the device does wrong, and we correct the other
# results for it, on an ordinary computer.
#
# In the package, `readout="weighted"` chooses the smaller circuit, and `mitigate=True` adds
# {glue:text}`hw_n_calibration` calibration circuits to the job. To keep the total number of shots as it
# was, we give each circuit {glue:text}`hw_fewer_shots`. The method `measure` runs the job and returns the
# raw counts, so that we can make the corrections ourselves. Dividing the counts by the shots gives the
# *frequency* of each outcome, and the average score is the sum of the frequencies times the eigenvalues.

# %%
fewer_shots = shots * len(GRID) // (len(GRID) + N_CALIBRATION_CIRCUITS)
options = {"shots": fewer_shots, "readout": "weighted", "mitigate": True}
better = QDEMDE(QAFF(4, 1.0, seed), backend=device, random_state=seed, **options).fit(X)
counts = better.evaluator_.measure(states, np.random.RandomState(seed))

eigenvalues = better.spectrum_.eigenvalues
frequencies = counts.points / fewer_shots  # A row for each point, a column for each outcome.
weighted = frequencies @ eigenvalues
print(f"{better.evaluator_.circuit().count_ops()['cx']} CNOTs. RMSE: {rmse(weighted, exact):.3f}")

# %% tags=["remove-cell"]
assert np.allclose(weighted, counts.expectation(False, False))
claim(rmse(weighted, exact) < rmse(measured, exact), "already lower than in our first run")

# %% [markdown]
# With no correction yet, the error is already lower than in our first run.
#
# ### Correcting the readout errors
#
# Start with one qubit. Suppose that a true 0 is read as 1 with probability $0.05$, and a true 1 is read
# as 0 with probability $0.1$. We put these chances into a *confusion matrix* $C$, with a column for each
# true value and a row for each reading. (That of {ref}`ch-anomaly` counted a detector's mistakes in a
# similar way.) If the true probabilities are $q = (0.8, 0.2)$, the frequencies
# that we see are
#
# $$
# f = C q = \begin{pmatrix} 0.95 & 0.1 \\ 0.05 & 0.9 \end{pmatrix} \begin{pmatrix} 0.8 \\ 0.2 \end{pmatrix}
# = \begin{pmatrix} 0.78 \\ 0.22 \end{pmatrix}.
# $$
#
# The average score would be $0.78 \cdot 0.7 + 0.22 \cdot 0.3 = 0.612$, and not $0.62$. But if we know
# $C$, we can solve $Cq = f$ for $q$. The first row says $0.95\, q_0 + 0.1\,(1 - q_0) = 0.78$, so
# $q_0 = 0.68/0.85 = 0.8$.

# %%
C = np.array([[0.95, 0.1], [0.05, 0.9]])
seen = C @ q
solved = np.linalg.solve(C, seen)
print(f"Seen: {seen}, with the score {seen @ lambdas:.3f}")
print(f"Corrected: {solved}, with the score {solved @ lambdas:.3f}")

# %% [markdown]
# The correction gives the true probabilities back. On the device, two of the calibration circuits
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
# error again. For $n$ qubits this matrix has $4^n$ entries; {cite:t}`nation2021` show how to avoid
# forming it when $n$ is large.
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
# Earlier we fitted the line to the exact values at the test points. We may not do that here, since
# those are the values that we want to find. So the other calibration circuits run the *same compiled
# circuit* on 16 *probe states*, whose expectation values we compute on an ordinary computer. Their
# values should run from high to low, so the package starts from the first eigenvector, which has the
# highest, and adds more and more noise. To each entry it adds a complex number whose two parts are
# normal, with the standard deviation $\sigma/\sqrt d$. From probe to probe, $\sigma$ grows by a
# constant factor, from 0.1 to 10. The ladder can prepare only entries of equal modulus, so each probe
# keeps only its phases, with the modulus $1/\sqrt d$. The probes depend only on $\rho$. A method
# called Clifford data regression
# {cite:p}`czarnik2021` learns its correction in a similar way.
#
# `counts.probes` holds the counts of the probes, and `counts.probe_values` their exact values. We correct
# their readout, fit the line, and invert it.

# %%
at_probes = np.linalg.solve(confusion, counts.probes.T / fewer_shots).T @ eigenvalues
slope, intercept = np.polyfit(counts.probe_values, at_probes, 1)
mitigated = (at_points - intercept) / slope
print(f"Slope: {slope:.2f}. RMSE: {rmse(mitigated, exact):.3f}")
print("The same as the package's:", np.allclose(mitigated, counts.expectation(), atol=1e-6))

# %% tags=["remove-cell"]
assert np.allclose(mitigated, counts.expectation(), atol=1e-6)
claim(rmse(at_points, exact) < rmse(weighted, exact), "Undoing the other entries lowers")
claim(alpha < slope < 1, "The slope is closer to 1")

# %% [markdown]
# The slope is closer to 1 than in our first run, because this circuit is shorter and its readout has
# been corrected. `better.expectation` makes both corrections in one call. The next figure shows the
# error at every test point, after each step.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the error after each step", "figure": {"caption": "The error at each point after each step, on one scale. The first panel is the run that opened the chapter, and the other three come from one job of the same total size.", "name": "fig-hw-steps"}, "image": {"alt": "Four error curves. The first swings widely and mirrors the signal. Each later one is flatter, and the last is a thin band round zero."}}
STEPS = ["Paper's circuit", "Weighted", "+ readout", "+ gates"]
shown = [measured, weighted, at_points, mitigated]
axes = plots.panels(4, height=2.4, sharey=True)
for ax, name, values in zip(axes, STEPS, shown, strict=True):
    ax.axhline(0, color=plots.GREY, lw=0.8)
    ax.plot(GRID, values - exact, lw=0.8)
    ax.set(title=name, xlabel="$x$")
axes[0].set_ylabel("measured − exact")
plt.show()

# %% [markdown]
# The paper's circuit is too low at the peaks, where $p$ is furthest above $1/d$, as {eq}`eq-hw-line` predicts.
# That pattern becomes weaker at each step, until mostly shot noise is left.
#
# ## What each change is worth
#
# That figure is not a fair comparison of the two circuits, because only ours got the corrections. They
# apply to the paper's circuit too, whose outcomes simply have the scores $(1, 0, 0, 0)$. So we run
# both circuits with and without them, at the same total number of shots. We also run both with shot
# noise alone, which the backend `"numpy"` gives.
#
# The table has the median RMSE of {glue:text}`hw_n_seeds` seeds. `oslo.tasks` fits the model of our first
# run for a given seed, and returns a dictionary with one entry, which holds the spectrum and the test
# states. `spectrum.matrix()` rebuilds $\rho$ from the eigenvalues and eigenvectors. `make_evaluator`
# builds an `evaluator_`
# like the one above, and `"register"` is its name for the paper's readout.


# %%
def errors_of_each_way(seed):
    spectrum, states = oslo.tasks("density", seed)[oslo.DENSITY_ROW]
    rng = np.random.RandomState(seed)
    wanted, errors = expectation(states, spectrum.matrix()), []
    for readout in ("register", "weighted"):
        ways = [
            make_evaluator(spectrum, emulator, shots, readout=readout),
            make_evaluator(spectrum, emulator, fewer_shots, readout=readout, mitigate=True),
            make_evaluator(spectrum, "numpy", shots, readout=readout),
        ]
        errors.append([rmse(evaluate(states, rng), wanted) for evaluate in ways])
    return errors


paper_circuit, our_circuit = np.median([errors_of_each_way(s) for s in range(n_seeds)], axis=0)
table(
    [("The paper's circuit", *paper_circuit), ("Weighted readout", *our_circuit)],
    ["RMSE", "Plain", "Mitigated", "No device noise"],
    ".4f",
)

# %% tags=["remove-cell"]
claim(our_circuit[1] < paper_circuit[1] < our_circuit[0] < paper_circuit[0], "helps more than")
claim(our_circuit[2] < paper_circuit[2] / 2, "more than halves the shot noise")
quote(
    ".0%",
    hw_ratio=our_circuit[1] / paper_circuit[0],
    hw_ratio_mitigated=paper_circuit[1] / paper_circuit[0],
    hw_ratio_weighted=our_circuit[0] / paper_circuit[0],
)
quote(".1f", hw_fair_gain=paper_circuit[1] / our_circuit[1])
quote(",d", hw_fewer_shots=fewer_shots, hw_n_calibration=N_CALIBRATION_CIRCUITS, hw_n_seeds=n_seeds)

# %% [markdown]
# The first two columns hold the four combinations. Mitigation alone helps more than the weighted readout
# alone, and the two together are best. The fair measure of our circuit is the middle column, where both
# circuits are corrected: there the paper's circuit has {glue:text}`hw_fair_gain` times the error of ours.
#
# The last column gives the main reason. After mitigation, most of the error of either circuit is shot
# noise, which these corrections cannot remove. For these data, weighting more than halves the shot noise.
#
# There are two cautions. The model's noise is nearly depolarising, which is exactly the kind that a line
# corrects. A real device has other errors too, so expect mitigation to remove less there. And the exact
# values of the probes come from an ordinary computer, which is possible only while $\rho$ fits in its
# memory. The paper's method has that limit already.
#
# ## Larger circuits
#
# Do these gains last when the circuit grows? The gate $V^\dagger$ needs $O(dr)$ CNOTs at rank $r$, and
# limited wiring adds more. We measure the RMSE for several $d$ and $r$, each time against the exact
# expectation value of the $\rho$ that keeps $r$ eigenvalues. Besides Oslo we use `FakeFez`, the noise
# model of a newer IBM device, from which we take a line of eight qubits with low error rates.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that measures the error of one size"}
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
        for curve, style in zip(curves, ["C0o--", "C0o-", "C1s--", "C1s-"], strict=True):
            ax.loglog(ranks, curve, style, ms=4)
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
# (sec-real-device)=
# ## On a real device
#
# With a free IBM Quantum key, the command `make hardware` sends the density or the anomaly experiment to a current device.
# It prints the cost first, and keeps to a budget of the device's time. If it is interrupted, it
# continues where it stopped. {doc}`running_on_a_device` is its manual. Building or testing this book
# never contacts IBM.
#
# **We have not run that command on a real device.** It is tested with IBM's own client, against a
# local program that imitates the service.
#
# A run leaves a *record*: one file with the raw counts, the device, the date and the versions of the
# software. Set this chapter's parameter `device_run` to its path, and the cells below draw and score it,
# with no key. By default they make a record on `FakeOslo`, with the weighted readout, mitigation, and
# 2,000 shots, which is few enough for IBM's free plan.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that makes or loads the record"}
with TemporaryDirectory() as folder:
    settings = Settings("density", seed, shots=2000, readout="weighted", mitigate=True)
    path = device_run or run_on_device(
        oslo.tasks("density", seed), settings, Path(folder), budget=300, device="fake_oslo"
    )
    record = Record.load(path)

# %% [markdown]
# Those lines are the plan that the command prints before it starts. An execution is one shot of one
# circuit. The figure and the table below use only the record.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the record", "figure": {"caption": "Drawn from the record alone. The titles name the device, and say so if it was emulated.", "name": "fig-hw-record"}, "image": {"alt": "The measured values of the recorded run, plotted against the exact ones, with the density estimate if the run has one."}}
experiment, final = record.settings["experiment"], record.expectations()
raw = record.expectations(correct_readout=False, correct_gates=False)
source = record.device + (" (emulated)" if record.emulated else f" on {record.created[:10]}")
axes = plots.panels(2, height=3, width_ratios=[1, 1.6 if experiment == "density" else 1])
for ax, (row, wanted) in zip(axes, record.exact.items(), strict=False):
    ax.axline((min(wanted),) * 2, slope=1, color=plots.GREY, lw=0.8)
    ax.plot(wanted, raw[row], ".", ms=3, color=plots.ORANGE, label="raw")
    if record.settings["mitigate"]:
        ax.plot(wanted, final[row], ".", ms=3, color=plots.BLUE, label="mitigated")
    ax.set(xlabel="exact expectation", ylabel="measured", title=f"{row.split()[0]}, {source}")
    ax.legend()
if experiment == "density":
    draw_density(axes[1], final[oslo.DENSITY_ROW], record.exact[oslo.DENSITY_ROW], source)
plt.show()

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that scores the record"}
ours, ideal = oslo.scores(experiment, final), oslo.scores(experiment, record.exact)
number = {"density": "V", "anomaly": "IX"}[experiment]
rows = [
    [row.split()[0], metric, published(number, row, metric).value, ideal[row, metric], value]
    for (row, metric), value in ours.items()
]
rows += [[row.split()[0], "RMSE", "", "", rmse(final[row], record.exact[row])] for row in final]
table(rows, ["Features", "Metric", "Paper, on Oslo", "No noise", source])

# %% [markdown]
# The slope of the raw points is the device's $\alpha$, and their scatter is what no line can
# correct. On a record from a real device, those are the two things to compare with this chapter.
#
# ## Summary
#
# - Compile one circuit with the test state's angles as parameters, and send all the points together.
# - The model's noise pulls each expectation value towards $1/d$, along a line. That biases a density, but keeps the order of the points.
# - The authors' two real devices seem to have been noisier than their models, at least with four qubits. We ran none ourselves.
# - In our runs, neither a small spread nor a poor draw of weights explains QRFF's low score on Oslo.
# - The weighted readout gives the outcome $i$ the score $\lambda_i$. It has the same mean as the paper's circuit, with no eigenvalue register, fewer CNOTs and no more shot noise.
# - Mitigation inverts a confusion matrix and then a line. On the noise model at $d = 4$, it removes most of the bias of either circuit. It does less well on larger circuits.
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
# the eigenvalue die has only one possible face. For $\rho = I/d$ every outcome scores $1/d$, and the variance is 0.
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
    hint="take the tensor product (np.kron) with the highest qubit first, then solve the linear system.",
)

# %% [markdown]
# :::{exercise} Make it fail
# :label: ex-hw-fail
# Mitigation is not always an improvement. Run the weighted circuit on `emulator` with 20, 200 and
# 20,000 shots, and compare the RMSE with and without the corrections. Explain what you see.
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-hw-fail
# :class: dropdown
# :::

# %% tags=["solution"]
from qdemde_lib.notebook import claim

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
# :::{exercise} Open question
# :label: ex-hw-open
# Suppose $\alpha$ drifts during a run. What happens to a detector whose validation rows are all
# measured before its test rows? How would you arrange the job to notice the drift, and limit its effect?
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-hw-open
# :class: dropdown
# The threshold is set on one line and applied on another, so the wrong share of rows is flagged and
# F1 suffers. AUC suffers only from drift within the test rows. Shuffle the two sets together, split
# each row's shots over several passes, and repeat the probes in each pass. A good answer also
# weighs the cost, since the probes take shots from the data.
# :::

# %% [markdown]
# ## Quiz
#
# :::{dropdown} A device keeps half the signal and adds a constant. With unlimited shots, what happens to the AUC?
# Nothing. The order of the rows is the same.
# :::
#
# :::{dropdown} How many qubits does each readout need for $d = 16$ at full rank?
# Eight for the paper's circuit, and four for the weighted one.
# :::
#
# :::{dropdown} Our emulated QAFF row is close to Table IX. Why is it not called reproduced?
# The paper's numbers are measurements of a device, and ours come from a model of it. They agree
# mainly because the detector is hardly affected by such noise.
# :::
