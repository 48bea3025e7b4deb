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
# computer, gates and measurements sometimes go wrong. How much does that change our estimates?
#
# The paper ran its four-qubit circuit on IBM-Oslo, a device that has since been retired. Qiskit keeps
# a *noise model* of it, called `FakeOslo`: a simulator with Oslo's wiring, which makes random errors
# at Oslo's measured rates. We repeat the paper's experiments on that model. Then we test such a model
# against counts that the authors measured on another device. We estimate that this device kept
# about {glue:text}`hw_santiago_share` of the signal that its model keeps.
#
# **We used no real device ourselves.** With a token from IBM, you can run the
# {ref}`last section <sec-real-device>` on one.
#
# :::{admonition} In this chapter
# :class: tip
# **Objectives.** Compile one circuit for a device and run it on many points; predict what noise does
# to a density and to a ranking; test a noise model against real counts.
#
# **Prerequisites.** Chapters {ref}`6 <ch-circuit>`, {ref}`7 <ch-one-dimension>`,
# {ref}`9 <ch-anomaly>` and {ref}`10 <ch-feature-circuits>`.
#
# **Paper.** Appendix E; Figure 13; Tables V, IX and XI. **Reading time.** 25 minutes.
# :::
#
# Among the parameters, `seed` fixes the single runs, `shots` is the number of runs of each circuit, and
# `n_seeds` is the number of repetitions behind each median. The last section explains `use_device`,
# `budget` and `device_run`.

# %% tags=["parameters"]
seed = 0
shots = 12_000
n_seeds = 39
use_device = False  # True spends your time on an IBM device, if a token is found.
budget = 300  # The most seconds that the device may take.
device_run = ""  # The path of an earlier run's record, to draw in place of a new run.

# %%
import numpy as np
from qiskit_ibm_runtime.fake_provider import FakeOslo
from sklearn.metrics import roc_auc_score

from qdemde_lib import QAFF, QDEMDE
from qdemde_lib.datasets import MIXTURE_1D
from qdemde_lib.density_matrices import expectation
from qdemde_lib.paper import cardio, santiago
from qdemde_lib.paper.one_dimension import GRID, N_TRAIN

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that sets up the figures and the comparisons with the paper"}
# isort: split
import matplotlib.pyplot as plt

from qdemde_lib.notebook import claim, plots, quote, table
from qdemde_lib.paper import one_dimension, oslo
from qdemde_lib.paper.published import notebook_figures, published

plots.use_book_style()

# %% [markdown]
# ## A first run
#
# We repeat the experiment of {ref}`chapter 7 <ch-one-dimension>`, with $d = 4$ trained features. The
# `backend` is now the noise model. For this single run we train with the package's default optimiser,
# which is quicker than Adam.
#
# A device is asked for the expectation value $p = \langle\psi|\rho|\psi\rangle$ at each test point of
# `GRID`. So we judge it against the exact $p$, and not against the true density, which also depends on
# the features. We use the *root-mean-square error* (RMSE): square the differences, average them over the
# points, and take the square root.

# %%
device, X = FakeOslo(), MIXTURE_1D.sample(N_TRAIN, seed)
model = QDEMDE(QAFF(4, 1.0, seed), backend=device, shots=shots, random_state=seed).fit(X)
measured = model.expectation(GRID)

states = model.features_.transform(GRID)
exact = expectation(states, model.rho_)
rmse = np.sqrt(np.mean((measured - exact) ** 2))
shot_error = np.sqrt(np.mean(exact * (1 - exact)) / shots)
print(f"RMSE: {rmse:.3f}. Shot noise alone would give {shot_error:.3f}.")

# %% tags=["remove-cell"]
claim(rmse > 2 * shot_error, "more than the shots explain")
quote(".0f", hw_times_shot_noise=rmse / shot_error)

# %% [markdown]
# The second number comes from the standard error {eq}`eq-shot-noise`. The RMSE is about
# {glue:text}`hw_times_shot_noise` times as large, which is more than the shots explain. So the device adds
# an error of its own.
#
# ## The device
#
# A real device differs from a perfect simulator in three ways. It has only a few kinds of gate. It can
# apply a CNOT only between qubits that are wired together. And every gate and measurement has some
# chance of going wrong. A measurement that reports the wrong bit is called a *readout error*.

# %% tags=["hide-input", "paper-figure-13"] mystnb={"code_prompt_show": "Show the code that draws the device", "figure": {"caption": "Oslo's seven qubits (the paper's Figure 13), with the model's CNOT error on each link and readout error beside each qubit. The filled qubits are those that the four-qubit circuit uses.", "name": "fig-hw-layout"}, "image": {"alt": "Seven qubits wired in the shape of the letter H on its side. CNOT errors are just under one per cent, and readout errors are larger."}}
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
    ax.text(*spot, f"read {error:.1%}", ha="center", va="center", size=9, color="k")
ax.set(xlim=(-0.8, 2.8), ylim=(-0.6, 2.6))
ax.axis("off")
plt.show()

# %% [markdown]
# These error rates change with time, so IBM measures them regularly. One set of such measurements is a
# *calibration*, and `FakeOslo` holds that of {glue:text}`hw_day`.
#
# :::{fold-start} The model's calibration beside the paper's Table XI
# :name: fold-hw-calibration
# :::
#
# The paper takes its Table XI from another study of Oslo. CLOPS is the speed, in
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
# :::{fold-end}
# :::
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
# IBM's `SamplerV2` takes such a circuit, and a table with one row of angles for each point. One request
# of this kind is a *job*.
#
# :::{fold-start} Sending a job by hand
# :::
#
# We send the first 30 points again, with the angles of {eq}`eq-fc-inverse`.

# %%
from qiskit_ibm_runtime import SamplerV2

from qdemde_lib.circuits import angles_from_phases

circuit = model.evaluator_.circuit()
angles = angles_from_phases(np.angle(states[:30]))
sampler = SamplerV2(device)
sampler.options.simulator.seed_simulator = np.random.RandomState(seed).randint(1, 2**31 - 1)
(result,) = sampler.run([(circuit, angles)], shots=shots).result()
counts = [result.data.outcome.get_int_counts(point) for point in range(len(angles))]
shares = [each.get(0, 0) / shots for each in counts]

print(f"{circuit.count_ops()['cx']} CNOTs, and the outcomes {sorted(counts[0])}")
print("The same as QDEMDE's:", np.allclose(shares, measured[:30]))

# %% tags=["remove-cell"]
assert np.allclose(shares, measured[:30])

# %% [markdown]
# Each outcome is the value of the data register, from 0 to 3. The share of shots that read 0 is what
# `QDEMDE` gave above, since we gave the simulator the same seed. A real device is called in the same way,
# without that seed.
#
# :::{fold-end}
# :::
#
# Simulating every shot is slow. For many seeds we use the package's `Emulator`, which computes the
# probability of each outcome under the same noise model, and draws the counts from those probabilities.
#
# :::{fold-start} Checking the emulator against the sampler: a chi-squared test
# :name: fold-hw-chi-squared
# :::
#
# For each outcome of each point, take (count − expected count)² / expected count, and add all these
# terms. If shot noise is the only difference, the mean of that sum is the number of counts that are
# free to vary, called the *degrees of freedom*. Each point has three, since its four counts must add up
# to the number of shots. We take this result of statistics without proof, and also that the variance of
# the sum is twice its mean.

# %%
from qdemde_lib.backends.emulator import Emulator

expected = shots * Emulator(device).probabilities(circuit, angles)
counted = np.array([[each.get(outcome, 0) for outcome in range(4)] for each in counts])
freedom = 3 * len(angles)
chi_squared = np.sum((counted - expected) ** 2 / expected) / freedom
print(f"Chi-squared for each degree of freedom: {chi_squared:.1f}")

# %% tags=["remove-cell"]
claim(abs(chi_squared - 1) < 3 * np.sqrt(2 / freedom), "the test finds no difference")

# %% [markdown]
# With 90 degrees of freedom, shot noise gives this ratio the mean 1 and the standard deviation
# $\sqrt{2/90} = 0.15$. Ours is within three standard deviations of 1, so the test finds no difference
# beyond shot noise.
#
# :::{fold-end}
# :::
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
claim(abs(offset / ((1 - alpha) / 4) - 1) < 0.25, "close to the predicted")
quote(".2f", hw_alpha=alpha)

# %% [markdown]
# The slope is $\alpha$ = {glue:text}`hw_alpha`, and the offset is close to the predicted $(1 - \alpha)/d$.
#
# A detector needs only the *order* of the rows, and a line with a positive slope keeps the order. But the
# line multiplies every difference between rows by $\alpha$, while the shot noise stays about as large as
# before. So the order is lost only when those differences shrink to the size of the shot noise.
#
# ## The paper's nine numbers from Oslo
#
# The paper reports three scores of a density from Oslo (the last row of Table V), and six of the anomaly
# detector of {ref}`chapter 9 <ch-anomaly>` (Table IX). We repeat both experiments on the model, with the
# authors' training. Our numbers get the verdict *emulated*, whether they agree or not. A noise model can
# neither confirm nor refute a measurement.
#
# For Table IX the paper changes two settings: it takes $\gamma = 2^{-5}$, and trains on pairs of Cardio's own
# rows. We do the same. These settings, and not the noise, make our QAFF score higher here than in
# {ref}`chapter 9 <ch-anomaly>`.

# %% tags=["needs-cardio", "hide-input"] mystnb={"code_prompt_show": "Show the code that repeats both experiments for each seed"}
from qdemde_lib.paper.sweep import shared_sweep


def nine_numbers(**settings):
    density = shared_sweep(oslo.run, n_seeds, kind="density", **settings)
    anomaly = shared_sweep(oslo.run, n_seeds, kind="anomaly", **settings)
    runs = {("V", *key): values for key, values in density.items()}
    return runs | {("IX", *key): values for key, values in anomaly.items()}


def name_of(number, row, metric):
    return f"{number}, {row.split()[0]}, {metric}"


nine = nine_numbers()
table(
    [
        [name_of(*key), published(*key).value, np.median(x), f"{x.min():.2f} to {x.max():.2f}"]
        for key, x in nine.items()
    ],
    ["Table, features, metric", "Paper, on Oslo", "Our median", "Our range"],
)

# %% tags=["needs-cardio", "remove-cell"]
gap = {key: np.median(values) - published(*key).value for key, values in nine.items()}
claim(
    gap["V", oslo.DENSITY_ROW, "KL"] > 0.1 and gap["V", oslo.DENSITY_ROW, "Spearman"] < -0.1,
    "Our density is worse than the paper's",
)
claim(all(abs(gap[key]) < 0.03 for key in gap if key[1] == "QAFF"), "is close to the paper's")
claim(gap["IX", "QRFF", "AUC"] > 0.2, "and ours is far higher")

# %% [markdown]
# Our density is worse than the paper's, but noise is not the cause: it is
# {ref}`as far off without noise <sec-why-table-v>`. Our QAFF detector is close to the paper's. For QRFF the
# paper's AUC is little above the 0.5 of random guessing, and ours is far higher.
#
# :::{fold-start} Why did QRFF score so low on Oslo?
# :name: fold-hw-qrff
# :::
#
# The paper suggests a cause: QRFF's densities may vary so little from row to row that the noise hides
# the differences. We make two tests. First we measure that spread for both feature maps, lower $\alpha$
# step by step, and see whether QRFF fails before QAFF. Second, the paper drew its four random weights
# only once, and that draw may have been a poor one. So we try 200 draws with no noise at all. We also try
# 200 draws of features with real entries (RFF), which the authors used in a first version of their work.

# %% tags=["needs-cardio", "hide-input"] mystnb={"code_prompt_show": "Show the code that runs the two tests"}
from qdemde_lib import QRFF, RFF

parts = cardio.authors_split()
cardio_runs = [oslo.tasks("anomaly", s, "adam") for s in range(n_seeds)]
noiseless = {
    name: np.array([expectation(run[name][1], run[name][0].matrix()) for run in cardio_runs])
    for name in ("QRFF", "QAFF")
}
spread = {name: np.median(values.std(axis=1)) for name, values in noiseless.items()}


def median_auc(name, alpha, rng):
    at_test_rows = noiseless[name][:, len(parts.validation) :]
    zeros = rng.binomial(shots, alpha * at_test_rows + (1 - alpha) / 4)
    return np.median([roc_auc_score(parts.test_labels, -row) for row in zeros])


def draws(features, **options):
    maps = (features(4, oslo.CARDIO_GAMMA, s, **options) for s in range(200))
    runs = [cardio.evaluate(QDEMDE(each), parts) for each in maps]
    return np.array([[run["F1"], run["AUC"]] for run in runs]).T


alphas, rng = np.geomspace(1, 0.001, 7), np.random.default_rng(seed)
fading = {name: np.array([median_auc(name, a, rng) for a in alphas]) for name in noiseless}
(f1, auc), (real_f1, real_auc) = draws(QRFF), draws(RFF, as_state=True)

# %% tags=["needs-cardio", "hide-input"] mystnb={"code_prompt_show": "Show the code that draws the two tests", "figure": {"caption": "Left: median AUC on Cardio as the signal fades, at the same shots. Right: 200 draws of random weights with no noise at all. Dotted lines and the cross are the paper's results on Oslo.", "name": "fig-hw-guess"}, "image": {"alt": "Both feature maps keep their AUC until a tenth of the signal is left, and then fall together. The noiseless draws scatter widely. The paper's result lies just beyond the worst QRFF, and among the worst RFF."}}
left, right = plots.panels(2, height=2.9, sharey=True)
for name, curve in fading.items():
    left.semilogx(alphas, curve, "o-", color=plots.COLOURS[name], label=name)
    left.axhline(published("IX", name, "AUC").value, color=plots.COLOURS[name], ls=":")
left.set(xlabel=r"surviving signal $\alpha$", ylabel="AUC", xlim=(1.3, 0.0008))
left.legend(loc="center left")
paper_f1, paper_auc = (published("IX", "QRFF", metric).value for metric in ("F1", "AUC"))
right.plot(f1, auc, ".", color=plots.COLOURS["QRFF"], alpha=0.6, label="QRFF")
right.plot(real_f1, real_auc, "^", color=plots.COLOURS["RFF"], mfc="none", ms=4, label="RFF")
right.plot(paper_f1, paper_auc, "kx", ms=9, mew=2)
right.set(xlabel="F1")
right.legend(loc="lower right")
plt.show()

# %% tags=["needs-cardio", "remove-cell"]
shot_noise = np.sqrt(0.25 * 0.75 / shots)
claim(spread["QRFF"] > spread["QAFF"] > 10 * shot_noise, "which is more than QAFF's")
claim(all(curve[0] - curve[2] < 0.05 for curve in fading.values()), "Both maps survive")
claim(fading["QRFF"][4] > paper_auc and fading["QAFF"][4] < 0.7, "has failed too")
claim(auc.min() > paper_auc, "None has so low an AUC")
claim(real_auc.min() <= paper_auc, "Real features could give")
quote(".2f", hw_spread_qrff=spread["QRFF"], hw_spread_qaff=spread["QAFF"], hw_worst_auc=auc.min())
quote(".3f", hw_shot_noise=shot_noise)
quote("d", hw_unlucky=int(np.sum(f1 <= paper_f1)))
quote("d", hw_unlucky_real=int(np.sum(real_auc <= paper_auc)))

# %% [markdown]
# **Our runs do not show the effect that the paper suggests.** QRFF's expectation values have a standard
# deviation of {glue:text}`hw_spread_qrff` across the rows, which is more than QAFF's
# {glue:text}`hw_spread_qaff`, and the shot noise is only about {glue:text}`hw_shot_noise`. Both maps survive
# the loss of nine tenths of the signal, as the left panel shows. To bring QRFF down to the paper's AUC
# takes the loss of over 99%. By then QAFF, which did well on the same device, has failed too.
#
# The right panel shows that the draw of the weights matters a great deal. With no noise at all,
# {glue:text}`hw_unlucky` of our 200 QRFF draws have an F1 as low as the paper's. None has so low an AUC (the
# worst is {glue:text}`hw_worst_auc`). Real features could give the paper's AUC by chance, as
# {glue:text}`hw_unlucky_real` of their 200 draws do. So could a poor draw together with errors that the
# model lacks. Without the paper's weights and counts we cannot tell.
#
# :::{fold-end}
# :::
#
# (sec-santiago)=
# ## Counts from a real device
#
# How far can we trust a noise model? The authors' earlier work allows a check. In 2022 they ran the
# detector on the device `ibmq_santiago`, and their public notebook prints the share of 5,000 shots that
# read 0 for each test row of Cardio (`diegour1/QuantumAnomalyDetection`, commit `5fded4a`).
#
# They used four trained features with real entries (AFF), and two circuits. The *mixed* circuit is the
# paper's, on four qubits. The *pure* circuit replaces $\rho$ by a single state, the mean of the training
# states scaled to length 1. It needs no eigenvalue register, and so only two qubits. We load both sets
# of results, and score them. A low value marks an anomaly, which is the reason for the minus sign.

# %% tags=["needs-cardio"]
is_anomaly = cardio.authors_split().test_labels
mixed, pure = santiago.measured("mixed"), santiago.measured("pure")
mixed_auc, pure_auc = roc_auc_score(is_anomaly, -mixed), roc_auc_score(is_anomaly, -pure)
print(f"{len(mixed)} rows. AUC: {mixed_auc:.4f} mixed, {pure_auc:.4f} pure")

# %% tags=["needs-cardio", "remove-cell"]
theirs = notebook_figures()
assert round(mixed_auc, 4) == theirs["Mixed state on Santiago", "AUC"]
assert round(pure_auc, 4) == theirs["Pure state on Santiago", "AUC"]

# %% [markdown]
# These are the AUCs that their notebook prints, to every digit.
#
# We do not have their weights, so we cannot compute the exact $p$ and fit $\alpha$. But both circuits give
# typical rows high values, and the mixed values lie close to a line when we plot them against the pure ones.
# By {eq}`eq-hw-line`, noise multiplies that line's slope by the mixed circuit's $\alpha$, and divides it by the
# pure circuit's. The pure circuit is short and loses little, so the slope mostly shows what the mixed one
# keeps.
#
# We also measure this slope on Qiskit's noise model of Santiago, with features that we train to give similar
# pure values.


# %% tags=["needs-cardio", "hide-input"] mystnb={"code_prompt_show": "Show the code that emulates the runs on Santiago and draws them", "figure": {"caption": "Each dot is a test row of Cardio. The real device gives a much flatter line than its noise model does. The model's run is the seed with the median slope.", "name": "fig-hw-santiago"}, "image": {"alt": "Two straight bands of dots that cross at a low value. The band of the noise model rises to about three quarters, and that of the real device to only a little over one half."}}
def lines_of(runs, noise):
    pairs = zip(runs[noise, "pure"], runs[noise, "mixed"], strict=True)
    return np.array([santiago.fit_line(*pair) for pair in pairs])


real = santiago.fit_line(pure, mixed)
emulated = shared_sweep(santiago.run, n_seeds)
slopes = lines_of(emulated, "none")[:, 0]
typical = np.argsort(slopes)[n_seeds // 2]
ax = plots.panels(height=3.3)
modelled = emulated["none", "pure"][typical], emulated["none", "mixed"][typical]
ax.plot(*modelled, "o", ms=4, mfc="none", color=plots.COLOURS["AFF"], label="noise model")
ax.plot(pure, mixed, ".", ms=4, color="k", label="real device (the authors' counts)")
ax.set(xlabel="pure circuit: share of zeros", ylabel="mixed circuit: share of zeros")
ax.set(xlim=(0, 1), ylim=(0, 0.85))
ax.legend()
plt.show()

# %% tags=["needs-cardio", "remove-cell"]
claim(real.slope < 0.75 * slopes.min(), "The model keeps far more signal")
quote(".2f", hw_real_slope=real.slope, hw_model_slope=np.median(slopes))
quote(".0%", hw_santiago_share=real.slope / np.median(slopes))
quote(hw_santiago_day=santiago.emulator().device.properties().last_update_date.date())

# %% [markdown]
# The device gave the slope {glue:text}`hw_real_slope`, and the model gives {glue:text}`hw_model_slope`.
# Their ratio, {glue:text}`hw_santiago_share`, is our estimate of the device's signal as a share of the model's.
# **The model keeps far more signal than the device did.** Yet the device's AUC is only a little below the one
# that the authors' notebook gives without noise, because a flatter line still keeps the order.
#
# One slope does not tell us what is missing. The model's calibration is a year older than the run, and
# the authors' compiled circuit may have been longer than ours. The model also leaves out real faults,
# such as gates that disturb other qubits, and the decay of qubits while they wait.
#
# :::{fold-start} Could our features, and not the noise, explain the flat line?
# :name: fold-hw-features
# :::
#
# A larger $\gamma$ spreads the training states out, which flattens the line even without noise. But it
# also lowers the pure values, so those tell us which $\gamma$ is like the authors'. The table has the
# medians of five seeds. Its percentiles are those of the pure circuit's values.


# %% tags=["needs-cardio", "hide-input", "nbval-ignore-output"] mystnb={"code_prompt_show": "Show the code that tries other kernel widths"}
def summary(pure, mixed):
    return [*np.percentile(pure, [10, 50, 90]), santiago.fit_line(pure, mixed).slope]


widths = {}
for power in (-6, -5, -4):
    runs = shared_sweep(santiago.run, 5, gamma=2.0**power)
    pairs = zip(runs["none", "pure"], runs["none", "mixed"], strict=True)
    widths[power] = np.median([summary(*pair) for pair in pairs], axis=0)
rows = [[f"Model, log₂ γ = {power}", *figures] for power, figures in widths.items()]
headers = ["", "10th percentile", "Median", "90th percentile", "Slope"]
table([["The device", *summary(pure, mixed)], *rows], headers, ".2f")

# %% tags=["needs-cardio", "remove-cell"]
distance = {power: np.abs(x - summary(pure, mixed))[:3].sum() for power, x in widths.items()}
claim(2.0 ** min(distance, key=distance.get) == santiago.GAMMA, "comes closest to the device's")
claim(widths[-4][3] > real.slope + 0.1, "still gives a much steeper line")
quote(
    ".2f", hw_share_at_least=real.slope / widths[-6][3], hw_share_at_most=real.slope / widths[-4][3]
)

# %% [markdown]
# We use $\gamma = 2^{-5}$, which comes closest to the device's pure values. Twice that $\gamma$ puts the
# lower values too low, and still gives a much steeper line than the device. Over these three choices,
# the device's slope is between {glue:text}`hw_share_at_least` and {glue:text}`hw_share_at_most` of the
# model's. The model's calibration is that of {glue:text}`hw_santiago_day`.
#
# :::{fold-end}
# :::
#
# (sec-matched-noise)=
# ## A model as noisy as the device
#
# What would so much noise do to our nine numbers? We add an error to every CNOT of the model, and
# choose its size to give the device's slope. We try two kinds.
#
# - A **random** error scrambles the CNOT's two qubits in {glue:text}`hw_random_chance` of the shots.
# - A partly **steady** error does that a little less often. It also turns the target qubit
#   {glue:text}`hw_steady_angle` radians too far, in every shot. We choose that angle to give the device's
#   *scatter*, which is the standard deviation of the dots about their line.
#
# In the table, *AUC lost* is the mixed circuit's AUC without noise minus its AUC with noise.


# %% tags=["needs-cardio", "hide-input", "nbval-ignore-output"] mystnb={"code_prompt_show": "Show the code that compares the three models with the device"}
def auc_lost(noise):
    pairs = zip(emulated["exact", "mixed"], emulated[noise, "mixed"], strict=True)
    return np.median(
        [roc_auc_score(is_anomaly, -a) - roc_auc_score(is_anomaly, -b) for a, b in pairs]
    )


NOISES = {"none": "Model", "random": "+ random", "steady": "+ steady"}
lost = notebook_figures()["Mixed state without noise", "AUC"] - mixed_auc
fits = {"device": [real.slope, real.scatter, pure.max(), lost]}
for noise in NOISES:
    slope, _, scatter = np.median(lines_of(emulated, noise), axis=0)
    fits[noise] = [slope, scatter, np.median(emulated[noise, "pure"].max(axis=1)), auc_lost(noise)]
rows = [
    [NOISES.get(name, "The device"), *map(format, figures, [".2f", ".3f", ".2f", ".3f"])]
    for name, figures in fits.items()
]
table(rows, ["Santiago", "Slope", "Scatter", "Highest pure value", "AUC lost, mixed"])

# %% tags=["needs-cardio", "remove-cell"]
added = np.array([fits["random"], fits["steady"]])
claim(np.allclose(added[:, 0], real.slope, atol=0.02), "Both kinds give the slope")
claim(abs(fits["steady"][1] / real.scatter - 1) < 0.2, "We choose that angle")
claim(np.all(added[:, 2] < pure.max()) and np.all(added[:, 3] < lost), "Neither is the whole truth")
quote(".0%", hw_random_chance=santiago.ADDED_NOISE["random"][0])
quote(".2f", hw_steady_angle=santiago.ADDED_NOISE["steady"][1])

# %% [markdown]
# Both kinds give the slope. Neither is the whole truth: they harm the pure circuit more than the device
# did, and they cost the mixed circuit less AUC. Santiago is also not Oslo, so the next table shows only
# what might happen. It has our medians when the same errors are added to Oslo's model.

# %% tags=["needs-cardio", "hide-input", "nbval-ignore-output"] mystnb={"code_prompt_show": "Show the code that repeats the nine numbers with more noise"}
from functools import partial

noisier = {"none": nine}
for noise in ("random", "steady"):
    noisier[noise] = nine_numbers(device=partial(santiago.noisier_oslo, noise))
medians = {key: [np.median(runs[key]) for runs in noisier.values()] for key in nine}
rows = [[name_of(*key), published(*key).value, *values] for key, values in medians.items()]
table(rows, ["Table, features, metric", "Paper, on Oslo", *NOISES.values()])

# %% tags=["needs-cardio", "remove-cell"]
moved = {key: np.subtract(values[1:], values[0]) for key, values in medians.items()}
claim(all(abs(change[0]) < 0.025 for change in moved.values()), "hardly moves any of the nine")
claim(all(moved["IX", x, "AUC"][1] < -0.02 for x in ("QRFF", "QAFF")), "harms both detectors")
claim(
    all(
        medians["IX", "QAFF", x][i] > medians["IX", "QRFF", x][i]
        for x in ("F1", "AUC")
        for i in range(3)
    ),
    "QAFF stays ahead",
)
quote(".2f", hw_steady_auc_loss=-moved["IX", "QAFF", "AUC"][1])
quote(".2f", hw_steady_worst_auc=noisier["steady"]["IX", "QRFF", "AUC"].min())

# %% [markdown]
# The random error hardly moves any of the nine numbers. It keeps the order of the rows, and our
# density's error comes mostly from its features. The steady error harms both detectors, because it moves each row differently and so
# changes their order. QAFF's AUC falls by {glue:text}`hw_steady_auc_loss`, and QRFF's worst seed falls to
# {glue:text}`hw_steady_worst_auc`. QAFF stays ahead under all three models, as it is in the paper.
#
# So a real detector may do worse than our emulated one, by an amount that depends on the kind of noise.
# {ref}`Chapter 22 <ch-less-noise>` corrects a device's results for its errors. That works well for the
# random error, and poorly for the steady one.
#
# (sec-real-device)=
# ## On a real device
#
# The next cell sends our first experiment to a real device only if it finds an IBM
# Quantum *token*, or API key, and the parameter `use_device` is `True`. Otherwise it contacts nobody, and
# rehearses on the noise model. Keep the token in the environment, and never type it into a notebook.
#
# A real run takes 2,000 shots a point, and keeps within `budget` seconds of the device's time. It stores its
# jobs in a file called a *record*, so an interrupted cell or a second run pays nothing twice. To draw an
# earlier record, set `device_run` to its path. {doc}`The manual <running_on_a_device>` has the details.
# We have tested this only against a local imitation of IBM's service.

# %%
import textwrap

from qdemde_lib.hardware import Record, gate

if device_run:
    record = Record.load(device_run)
elif not gate.has_token():
    print("No token was found, so this runs on the noise model.")
    print(textwrap.fill(gate.HOW_TO_GET_A_TOKEN))
    record = gate.rehearse(seed)
elif use_device is not True:
    print("A token was found, but this runs on the noise model.")
    print("To run on a real device, set the parameter use_device = True.")
    record = gate.rehearse(seed)
else:
    record = gate.measure(seed, budget)

# %% [markdown]
# In that plan, an *execution* is one shot of one circuit. The figure and the table below use only the record.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the record", "figure": {"caption": "Drawn from the record alone. The titles name the device, and say so if it was emulated. As in the paper, a density is lowered until it touches zero.", "name": "fig-hw-record"}, "image": {"alt": "The measured values of the recorded run, plotted against the exact ones, with the density estimate if the run has one."}}
experiment, final = record.settings["experiment"], record.expectations()
raw = record.expectations(correct_readout=False, correct_gates=False)
source = record.device + (" (emulated)" if record.emulated else f" on {record.created[:10]}")
axes = plots.panels(2, height=3, width_ratios=[1, 1.6 if experiment == "density" else 1])
for ax, (row, wanted) in zip(axes, record.exact.items(), strict=False):
    features = row.split()[0]
    ax.axline((min(wanted),) * 2, slope=1, color="k", ls="--", lw=1)
    ax.plot(wanted, raw[row], ".", ms=3, color=plots.COLOURS[features], label="raw")
    if record.settings["mitigate"]:
        ax.plot(wanted, final[row], "k+", ms=3, label="mitigated")
        ax.legend()
    ax.set(xlabel="exact expectation", ylabel="measured", title=f"{features}, {source}")
if experiment == "density":
    ax = axes[1]
    noisy_curve, exact_curve = (
        one_dimension.subtract_minimum(oslo.density(np.asarray(values[oslo.DENSITY_ROW])))
        for values in (final, record.exact)
    )
    ax.fill_between(GRID[:, 0], MIXTURE_1D.pdf(GRID), color="0.85", label="true density")
    ax.plot(GRID, noisy_curve, color=plots.COLOURS["QAFF"], label="measured")
    ax.plot(GRID, exact_curve, "k--", lw=1, label="no noise")
    ax.set(xlabel="$x$", ylabel="density", title=source, ylim=(0, 0.33))
    ax.legend(ncols=3, loc="upper center", columnspacing=1)
plt.show()

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that scores the record"}
ours, ideal = oslo.scores(experiment, final), oslo.scores(experiment, record.exact)
number = {"density": "V", "anomaly": "IX"}[experiment]
rows = [
    [row.split()[0], metric, published(number, row, metric).value, ideal[row, metric], value]
    for (row, metric), value in ours.items()
]
for row, wanted in record.exact.items():
    error = np.sqrt(np.mean((final[row] - wanted) ** 2))
    rows.append([row.split()[0], "RMSE", "", 0.0, error])
    rows.append([row.split()[0], "Raw slope", "", 1.0, np.polyfit(wanted, raw[row], 1)[0]])
table(rows, ["Features", "Metric", "Paper, on Oslo", "No noise", source])

# %% [markdown]
# The raw slope is the device's $\alpha$. If you ran on a real device, compare it with the one that we found
# for Oslo's model.
#
# ## Summary
#
# - Compile one circuit with the test state's angles as parameters, and send all the points together.
# - Random noise pulls each expectation value towards $1/d$, along a line. That biases a density, but keeps the order of the points.
# - By our estimate, the authors' real device kept far less signal than its noise model does.
# - Different errors give the same slope. A random one hardly changes our nine emulated numbers, and a steady one harms the detector.
#
# ## Exercises
#
# :::{exercise} How many CNOTs can we afford?
# :label: ex-hw-cnots
# Suppose that each CNOT goes wrong with probability $e$, independently of the others, and that any error
# makes the outcome completely random. Find $\alpha$ for a circuit with $n$ CNOTs. With $e = 0.01$, how many
# CNOTs leave half of the signal? How many more shots does that circuit need than a perfect one, to tell two
# rows apart equally well?
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-hw-cnots
# :class: dropdown
# A shot is free of errors only if every CNOT is, so $\alpha = (1 - e)^n$. Setting this to $1/2$ gives
# $n = \ln 0.5 / \ln 0.99 \approx 69$. The difference between two rows is then halved. Shot noise falls as
# one over the square root of the shots, so halving it too takes about four times as many.
# :::

# %% [markdown]
# :::{exercise} Measure the surviving signal
# :label: ex-hw-alpha
# Write `surviving_signal(exact, measured, d)`. It gives the $\alpha$ that fits {eq}`eq-hw-line` best, by
# least squares. Unlike `np.polyfit`, it has only one unknown, since the line must pass through the point
# $(1/d, 1/d)$.
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-hw-alpha
# :class: dropdown
# :::


# %% tags=["answer"]
def surviving_signal(exact, measured, d):
    # BEGIN SOLUTION
    signal, seen = exact - 1 / d, measured - 1 / d
    return signal @ seen / (signal @ signal)
    # END SOLUTION


# %% [markdown] tags=["solution"]
# :::{solution-end}
# :::

# %% tags=["check"]
from qdemde_lib.notebook import check

check(
    lambda: np.allclose(
        [
            surviving_signal(np.array([0.05, 0.65]), np.array([0.07, 0.61]), 4),
            surviving_signal(np.array([0.6, 0.7, 0.8]), np.array([0.6, 0.6, 0.6]), 2),
        ],
        [0.9, 3 / 7],
    ),
    hint="subtract 1/d from both arrays, and fit a line through the origin.",
)

# %% [markdown]
# :::{exercise} Make it fail
# :label: ex-hw-fail
# The line {eq}`eq-hw-line` does not describe every error. `NoisierEmulator(Emulator(device), 0, angle)`
# turns the target of each CNOT too far by `angle`, and adds no random error. Run the first experiment on it
# with the angles 0, 0.3 and 0.6. Fit a line each time, and compare the scatter about it with the shot
# noise. Both classes are in `qdemde_lib.backends`, in the modules `noisier` and `emulator`.
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-hw-fail
# :class: dropdown
# :::

# %% tags=["solution"]
from qdemde_lib.backends import make_evaluator
from qdemde_lib.backends.emulator import Emulator
from qdemde_lib.backends.noisier import NoisierEmulator
from qdemde_lib.notebook import claim, table

rows, plain = [], Emulator(device)
for angle in (0.0, 0.3, 0.6):
    evaluate = make_evaluator(model.spectrum_, NoisierEmulator(plain, 0, angle), shots)
    values = evaluate(states, np.random.RandomState(seed))
    line = np.polyfit(exact, values, 1)
    rows.append([angle, np.std(values - np.polyval(line, exact)) / shot_error])
# `claim` prints a notice if the numbers do not support these words of the text.
claim(rows[0][1] < rows[1][1] < rows[2][1] and rows[2][1] > 4, "grows to many times")
table(rows, ["Angle", "Scatter / shot noise"], ".1f")

# %% [markdown] tags=["solution"]
# The scatter grows to many times the shot noise. A steady error makes the circuit compute
# a different function of the state, so two points with the same $p$ can give different results. No line
# can describe that, and more shots do not remove it.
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
# each row's shots over several passes, and measure a few states with known values in each pass. A good
# answer also weighs the cost, since those states take shots from the data.
# :::

# %% [markdown]
# ## Quiz
#
# :::{quiz} A device keeps half the signal and adds a constant. With unlimited shots, what happens to the AUC?
# - [ ] It is halved.
#
#   The AUC depends on the order of the rows, and not on the size of their values.
# - [x] Nothing.
#
#   A line with a positive slope keeps the rows in the same order.
# - [ ] It falls to 0.5.
#
#   That happens only when the differences sink into the shot noise, and here there is none.
# :::
#
# :::{quiz} With $d = 4$ and $\alpha = 0.6$, what does a device give for $p = 0.75$?
# - [ ] 0.45
#
#   This forgets that a faulty shot still reads 0 with probability $1/d$.
# - [ ] 0.75, if we take enough shots
#
#   More shots reduce the shot noise, but not the bias.
# - [x] 0.55
#
#   It is $0.6 \cdot 0.75 + 0.4/4$.
# :::
#
# :::{quiz} We added an error to the model until it gave the device's slope. What does that show?
# - [x] That this error is one possible cause.
#
#   Two different errors gave the same slope, so the slope cannot choose between them.
# - [ ] That the device had this error.
#
#   We chose its size to fit, so the fit is no evidence for it.
# - [ ] That our emulated numbers are now reproduced.
#
#   They still come from a model, and the paper's come from a different device.
# :::
