# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (ch-variational)=
# # Training the features on a circuit
#
# In {ref}`chapter 4 <ch-quantum-features>` we trained the weights of QAFF on an ordinary computer, with a
# formula for the gradient of the loss. Could a quantum computer do the training? It returns only counts, so we
# would have to *measure* both the loss and its gradient. This chapter shows how. The measured gradient
# equals the formula, apart from shot noise, so the training takes the same steps, at a higher cost.
#
# :::{admonition} In this chapter
# :class: tip
# **Objectives.** Measure a squared overlap with a circuit; derive the parameter-shift rule, and use it by
# hand on one qubit; train with exact probabilities and with shots.
#
# **Prerequisites.** Chapters {ref}`4 <ch-quantum-features>`, {ref}`8 <ch-two-dimensions>` and
# {ref}`10 <ch-feature-circuits>`.
#
# **Paper.** Section IV B 2, and Appendices B and D; Figures 3 and 12; Table X.
# **Reading time.** 30 minutes.
# :::
#
# `seed` fixes the worked examples. `n_seeds` is the number of runs that we compare with the paper, and
# `n_random_seeds` the number behind the dotted lines of the last figure.

# %% tags=["parameters"]
seed = 0
n_seeds = None  # None: as many as the rule for a verdict asks for.
n_random_seeds = 100

# %% [markdown]
# We run the circuits in PennyLane, as the paper does. `TASKS` holds the five two-dimensional data sets.

# %%
import numpy as np
import pennylane as qml

from qdemde_lib import VariationalQAFF
from qdemde_lib.circuits import pennylane_gates
from qdemde_lib.circuits.parameter_shift import shifted_loss
from qdemde_lib.estimators.variational import analytic_loss
from qdemde_lib.kernel import gaussian_kernel
from qdemde_lib.notebook import table
from qdemde_lib.paper.two_dimensions import TASKS

# %% tags=["remove-cell"]
# isort: split
from qdemde_lib import circuits
from qdemde_lib.notebook import claim, quote

# isort: split

# %% [markdown]
# ## Measuring the kernel
#
# Recall the loss {eq}`eq-qaff-loss`. For a pair of points $x$ and $y$, it compares the squared overlap of
# their states with the kernel $k = e^{-\gamma\|x - y\|^2}$. The kernel is easy to compute. We need a
# circuit for the squared overlap.
#
# The ladder of {ref}`chapter 10 <ch-feature-circuits>` prepares a state from $d - 1$ angles. Each angle has
# its own vector $\theta_l$, with one entry for each of the $D$ columns of the data. For the two points, the
# angles are
#
# $$
# a_l = \sqrt\gamma\, \theta_l \cdot x, \qquad b_l = \sqrt\gamma\, \theta_l \cdot y .
# $$
#
# The {ref}`ladder's phases <sec-fc-angles>` are $A\,a$, for a fixed matrix $A$ of zeros and ones. So the
# weights are $w_j = \sum_l A_{jl}\, \theta_l$, and we can train the $\theta_l$ in their place. A circuit
# whose angles are tuned by an optimiser on an ordinary computer is called *variational*.
#
# Write $U(a)$ for the matrix of the ladder with the angles $a$. Then $|\psi(x)\rangle = U(a)|0\rangle$
# and $|\psi(y)\rangle = U(b)|0\rangle$. The conjugate transpose of the second equation is
# $\langle\psi(y)| = \langle 0|U(b)^\dagger$. So the overlap is $\langle 0|U(b)^\dagger U(a)|0\rangle$,
# which is the amplitude of the outcome 0 in the state $U(b)^\dagger U(a)|0\rangle$.
#
# We can make that state. Run the ladder for $x$, and then undo the ladder for $y$: apply its gates from
# last to first, with each angle negated. By the Born rule, all the qubits then read 0 with probability
#
# $$
# \begin{aligned}
# P &= \big|\langle 0|U(b)^\dagger U(a)|0\rangle\big|^2 \\
# &= |\langle\psi(y)|\psi(x)\rangle|^2 .
# \end{aligned}
# $$ (eq-var-kernel)
#
# If $x = y$, the second half undoes the first, and every shot reads 0. {numref}`fig-var-circuit` shows the
# circuit inside the loop that trains it.

# %% tags=["hide-input", "paper-figure-3"] mystnb={"code_prompt_show": "Show the code that draws the circuits", "figure": {"caption": "Our version of the paper's Figure 3. (a) A circuit measures the squared overlap of four features, and an ordinary computer changes its angles. (b) The controlled phase gates of the previous chapter can replace the ladder. In this panel only, $R_z$ stands for the phase gate. A filled dot acts on 1, and an open dot on 0.", "name": "fig-var-circuit"}, "image": {"alt": "Above, two wires carry the ladder with angles a, then its reverse with angles minus b, and are measured. Arrows lead from the measurement through the loss and the update of theta back to the gates. Below, three wires carry Hadamards and seven doubly controlled phase gates, with an X after the third."}}
import matplotlib.pyplot as plt

from qdemde_lib.notebook import plots
from qdemde_lib.notebook.plots.training_loop import draw_training_loop

plots.use_book_style()
draw_training_loop()
plt.show()

# %% [markdown]
# The package's `kernel_estimation` applies these gates. As in {ref}`chapter 5 <fold-pennylane>`, we make it
# a PennyLane circuit that returns the probability of each outcome.


# %%
@qml.qnode(qml.device("default.qubit"), diff_method="parameter-shift")
def outcomes(a, b):
    pennylane_gates.kernel_estimation(a, b)
    return qml.probs()


# %% [markdown]
# ### One qubit, by hand
#
# With $d = 2$ there is one qubit and one angle, and the gates are $H$, $R_z(a)$, $R_z(-b)$ and $H$. The
# two rotations combine into $R_z(a - b)$. We multiplied out this circuit in {ref}`chapter 5 <ch-primer>`:
#
# $$
# P = \cos^2\frac{a - b}{2} = \frac12 + \frac12\cos(a - b) .
# $$ (eq-var-one-qubit)
#
# Take data with one column, $\gamma = 1$, $\theta = \pi/3$, and the pair $x = 1$, $y = 0$. Then $a = \pi/3$
# and $b = 0$, so $P = 1/2 + 1/4 = 0.75$. The kernel is $e^{-1} = 0.368$. The *residual* is their
# difference, $R = P - k = 0.382$, and the loss of this pair is $R^2$.


# %%
def one_qubit(a):
    return outcomes(np.array([a]), np.array([0.0]))[0]


small_residual = one_qubit(np.pi / 3) - np.exp(-1)
print(f"P = {one_qubit(np.pi / 3):.3f}, residual = {small_residual:.3f}")

# %% [markdown]
# To know how $\theta$ should change, we need the derivative of $P$.
#
# (sec-var-shift)=
# ## The parameter-shift rule
#
# The obvious way to measure a derivative is a *finite difference*,
# $\big(P(a + \delta) - P(a - \delta)\big)/(2\delta)$, with a small $\delta$. On a device this fails. With
# 1,000 shots, each probability has a standard error of up to $0.016$. Dividing by $2\delta = 0.02$ makes
# that an error of about 1, which is larger than the derivative itself.
#
# But {eq}`eq-var-one-qubit` is a cosine, and the derivative of a cosine can be found from two values that
# are far apart. We first show that $P$ has such a form for every angle of every ladder.
#
# **Step 1: the amplitude.** Choose one angle, call it $a$, and hold all the others fixed. It appears in a
# single gate $R_z(a)$. Split the state just before that gate into two parts: $|\phi_0\rangle$ keeps the
# amplitudes in which the gate's qubit is 0, and $|\phi_1\rangle$ keeps those in which it is 1. Apart from a
# global phase, the gate multiplies the second part by $e^{ia}$, which gives
# $|\phi_0\rangle + e^{ia}|\phi_1\rangle$. All the later gates together are some matrix $W$. So the final
# amplitude of the outcome 0 is
#
# $$
# \underbrace{\langle 0|W|\phi_0\rangle}_{u} + e^{ia}\, \underbrace{\langle 0|W|\phi_1\rangle}_{v},
# $$
#
# where the two complex numbers $u$ and $v$ do not depend on $a$.
#
# **Step 2: the probability.** Multiply the amplitude by its conjugate. The two mixed terms are conjugates
# of each other, so they add up to twice a real part:
#
# $$
# \begin{aligned}
# P(a) &= (u^* + v^* e^{-ia})(u + v\, e^{ia}) \\
# &= |u|^2 + |v|^2 + 2\operatorname{Re}\big(u^* v\, e^{ia}\big).
# \end{aligned}
# $$
#
# Now put in $e^{ia} = \cos a + i\sin a$. With the real constants $c_0 = |u|^2 + |v|^2$,
# $c_1 = 2\operatorname{Re}(u^* v)$ and $c_2 = -2\operatorname{Im}(u^* v)$, we get
#
# $$
# P(a) = c_0 + c_1\cos a + c_2\sin a .
# $$ (eq-var-sinusoid)
#
# Such a function is called a *sinusoid*. Its derivative is $P'(a) = -c_1\sin a + c_2\cos a$. We shall not
# need the three constants.
#
# **Step 3: shift the angle.** Move $a$ by a quarter turn, $\pi/2$, to each side. Since
# $\cos(a \pm \pi/2) = \mp\sin a$ and $\sin(a \pm \pi/2) = \pm\cos a$,
#
# $$
# \begin{aligned}
# &P(a \pm \pi/2) \\
# &\quad = c_0 \pm (-c_1\sin a + c_2\cos a) \\
# &\quad = c_0 \pm P'(a) .
# \end{aligned}
# $$
#
# Subtracting one of these equations from the other removes $c_0$, and leaves twice the derivative. This holds
# for each angle $a_l$ of the ladder, and is called the *parameter-shift rule*:
#
# $$
# \frac{\partial P}{\partial a_l} = \frac{P(a_l + \frac\pi2) - P(a_l - \frac\pi2)}{2}.
# $$ (eq-var-shift)
#
# The rule looks like a finite difference, but it is exact. And it divides by 2, so it does not magnify the
# shot noise.
#
# In our example, {eq}`eq-var-one-qubit` gives $P(5\pi/6) = 0.067$ and $P(-\pi/6) = 0.933$. The rule gives the
# derivative $(0.067 - 0.933)/2 = -0.433$. Differentiating the cosine gives $-\frac12\sin\frac\pi3 = -0.433$ too.

# %%
above, below = one_qubit(np.pi / 3 + np.pi / 2), one_qubit(np.pi / 3 - np.pi / 2)
small_slope = (above - below) / 2
print(f"Shifted up: {above:.3f}. Shifted down: {below:.3f}. Derivative: {small_slope:.3f}")

# %% [markdown]
# ### From the angles to the gradient
#
# We train $\theta_l$, and it appears in two angles, $a_l$ and $b_l$. Do we have to shift both? The
# two ladders have the phases $A\,a$ and $A\,b$, so the overlap is
#
# $$
# \begin{aligned}
# \langle\psi(y)|\psi(x)\rangle &= \frac1d \sum_j e^{-i(Ab)_j}\, e^{i(Aa)_j} \\
# &= \frac1d \sum_j e^{i(A(a - b))_j} .
# \end{aligned}
# $$
#
# It depends only on $a - b$. Raising $b_l$ therefore has the same effect as lowering $a_l$, and
# $\partial P/\partial b_l = -\partial P/\partial a_l$. The angles $b_l$ need no circuits of their own.
#
# The gradients of $a_l$ and $b_l$ with respect to $\theta_l$ are $\sqrt\gamma\, x$ and $\sqrt\gamma\, y$. By
# the chain rule,
#
# $$
# \begin{aligned}
# \nabla_{\theta_l} P &= \frac{\partial P}{\partial a_l}\sqrt\gamma\, x + \frac{\partial P}{\partial b_l}\sqrt\gamma\, y \\
# &= \frac{\partial P}{\partial a_l}\, \sqrt\gamma\, (x - y).
# \end{aligned}
# $$
#
# The kernel does not depend on $\theta_l$. So the loss $R^2 = (P - k)^2$ of one pair has the gradient
#
# $$
# \nabla_{\theta_l} R^2 = 2 (P - k)\, \frac{\partial P}{\partial a_l}\, \sqrt\gamma\, (x - y).
# $$ (eq-var-gradient)
#
# In the example this is $2 \cdot 0.382 \cdot (-0.433) \cdot 1 = -0.331$. A step of gradient descent subtracts
# the gradient times a *learning rate*. With the rate $0.5$, it takes $\theta$ from $1.047$ to $1.213$.

# %%
small_gradient = 2 * small_residual * small_slope
new_theta = np.pi / 3 - 0.5 * small_gradient
print(f"Gradient: {small_gradient:.3f}. New θ: {new_theta:.3f}. New P: {one_qubit(new_theta):.3f}")

# %% [markdown]
# The squared overlap has moved from $0.75$ towards the kernel.
#
# ### Any number of features
#
# The general case takes two short functions. The first applies {eq}`eq-var-shift` to each angle in turn. The
# second is {eq}`eq-var-gradient`, for an array `theta` with one row for each $\theta_l$. One pair needs two
# circuits for each of the $d - 1$ angles and one for the residual, which makes $2d - 1$.
#
# We try them at the paper's size, $d = 16$, on the first two points of the set Binomial. As in the paper, the
# entries of `theta` start uniform on $[0, 1]$.


# %%
def shift_rule(a, b):
    shifts = np.pi / 2 * np.eye(len(a))  # Row l shifts only angle l.
    return np.array([outcomes(a + s, b)[0] - outcomes(a - s, b)[0] for s in shifts]) / 2


def pair_gradient(theta, x, y, gamma):
    a, b = np.sqrt(gamma) * theta @ x, np.sqrt(gamma) * theta @ y
    residual = outcomes(a, b)[0] - gaussian_kernel(x - y, gamma)
    return 2 * residual * np.sqrt(gamma) * np.outer(shift_rule(a, b), x - y)


X, gamma = TASKS["Binomial"].sample(seed), TASKS["Binomial"].gamma
theta = np.random.RandomState(seed).uniform(size=(15, 2))
x, y = X[:2]
gradient = pair_gradient(theta, x, y, gamma)
print(f"The gradient has the shape {gradient.shape}. Its first three rows:")
print(gradient[:3].round(4))

# %% [markdown]
# That took 31 circuits. The formula {eq}`eq-qaff-gradient`, carried from the weights to $\theta$ by the
# chain rule, gives the same gradient.
#
# :::{fold-start} Three checks of this gradient
# :name: fold-var-checks
# :::
#
# The package's `shifted_loss` runs the same circuits. Its `analytic_loss` uses the formula, and no circuit.
# Both take arrays of pairs, and return the loss and its gradient. Finally, `qml.grad` is PennyLane's own
# parameter-shift rule, which we asked for with `diff_method`. It does not know our shortcut for $b_l$, and
# shifts all 30 rotations. It needs `theta` as a `qml.numpy.array`, which marks it as the variable to
# differentiate by.


# %%
def pair_loss(theta):
    probabilities = outcomes(np.sqrt(gamma) * theta @ x, np.sqrt(gamma) * theta @ y)
    return (probabilities[0] - gaussian_kernel(x - y, gamma)) ** 2


others = {
    "the package's circuits": shifted_loss(theta, x[None], y[None], gamma)[1],
    "the formula": analytic_loss(theta, x[None], y[None], gamma)[1],
    "PennyLane": qml.grad(pair_loss)(qml.numpy.array(theta)),
}
for source, other in others.items():
    print(f"Within 1e-12 of {source}:", np.abs(gradient - other).max() < 1e-12)

# %% tags=["remove-cell"]
assert all(np.abs(gradient - other).max() < 1e-12 for other in others.values())
a, b = np.sqrt(gamma) * theta @ x, np.sqrt(gamma) * theta @ y
overlap = np.exp(1j * circuits.phases_from_angles(a - b)).mean()
assert np.isclose(outcomes(a, b)[0], abs(overlap) ** 2)

# %% [markdown]
# :::{fold-end}
# :::
#
# ## Training
#
# Training repeats the step for many pairs. Here is the simplest loop, for $d = 4$ and with one pair in each
# step. To see whether it learns, `analytic_loss` computes the exact loss on *fresh* pairs, which come from two other samples of
# the same data set.

# %%
fresh = [TASKS["Binomial"].sample(seed + offset) for offset in (1000, 2000)]
learnt = theta[:3].copy()
for first, second in zip(X[:30], X[-30:], strict=True):
    learnt -= 0.05 * pair_gradient(learnt, first, second, gamma)

before, after = (analytic_loss(t, *fresh, gamma)[0] for t in (theta[:3], learnt))
print(f"Loss on fresh pairs: {before:.2f} at the start, {after:.2f} after 30 steps")

# %% tags=["remove-cell"]
claim(after < 0.8 * before, "The loss has fallen")

# %% [markdown]
# The loss has fallen, and every gradient came from the circuit.
#
# The package's `VariationalQAFF` has the same loop, with the optimiser *Adam*. The paper gives no optimiser
# and no number of steps for this experiment. We chose 400 steps, of five pairs each.
#
# :::{fold-start} Adam, and how we chose its settings
# :name: fold-var-adam
# :::
#
# For each entry of `theta`, let $g$ be its gradient, averaged over a few pairs. Adam keeps running means
# of $g$ and of $g^2$, which start at 0:
#
# $$
# \begin{aligned}
# \mu &\leftarrow 0.9\,\mu + 0.1\,g, \\
# \nu &\leftarrow 0.999\,\nu + 0.001\,g^2 .
# \end{aligned}
# $$
#
# At step $t$ it makes up for that start by taking $\hat\mu = \mu/(1 - 0.9^t)$ and
# $\hat\nu = \nu/(1 - 0.999^t)$. It then subtracts the learning rate times $\hat\mu/\sqrt{\hat\nu}$,
# with a tiny constant added to the divisor so that it is never zero.
# The size of the gradient cancels in this ratio. So a steady gradient moves an entry by about the
# learning rate in each step, whereas our loop moved it by the rate times the gradient.
#
# The paper gives the uniform start, and trains on pairs of points drawn from the data. We take Adam and
# the five pairs from the authors' classical training. One pass over 2,000 pairs takes a simulator a few
# seconds. Our learning rate is 0.003. On fresh pairs its loss was close to the best of the rates that we
# tried, and much larger ones amplify rounding errors until a run cannot be repeated. We fixed all
# these settings before comparing anything with Table X.


# %% tags=["remove-cell"]
def arc_theta(rate, scale=1.0):
    features = VariationalQAFF(16, 2, 0, gradient="analytic", learning_rate=rate)
    return features.fit(scale * TASKS["Arc"].sample(0)).theta_


arc_pairs = [TASKS["Arc"].sample(s) for s in (1000, 2000)]
by_rate = {r: analytic_loss(arc_theta(r), *arc_pairs, 2)[0] for r in (0.001, 0.003, 0.01, 0.03)}
growth = {r: np.abs(arc_theta(r, 1 + 1e-12) - arc_theta(r)).max() for r in (0.003, 0.03)}
claim(by_rate[0.003] < 1.5 * min(by_rate.values()), "close to the best of the rates")
claim(growth[0.03] > 1000 * growth[0.003], "amplify rounding errors")

# %% [markdown]
# :::{fold-end}
# :::
#
# ### With shots
#
# So far the simulator has given us exact probabilities. A device gives the share of $S$ shots that read 0,
# which is right on average but has shot noise. The gradient {eq}`eq-var-gradient` multiplies two such
# estimates, the residual and the derivative. They come from different runs, so they are independent, and the
# mean of their product is the product of their means. The measured gradient is therefore right on average too,
# for any $S$.
#
# We train four features on 1,000 pairs, with 1 shot for each circuit, with 100, and with exact probabilities.

# %%
losses = {"untrained": before}
for shots in (1, 100, None):
    fitted = VariationalQAFF(4, gamma, seed, n_pairs=1000, shots=shots).fit(X)
    losses[f"{shots or 'exact'}"] = analytic_loss(fitted.theta_, *fresh, gamma)[0]
table([("Loss", *losses.values())], ["Shots per circuit", *losses], ".4f")

# %% tags=["remove-cell"]
claim(losses["1"] < losses["untrained"], "Even one shot per circuit makes progress")
quote(".1%", var_shot_excess=abs(losses["100"] / losses["exact"] - 1))
quote(",", var_circuits=VariationalQAFF().n_pairs * (2 * VariationalQAFF().n_components - 1))

# %% [markdown]
# Even one shot per circuit makes progress, because the noise of many small steps partly cancels. With a
# hundred shots, the loss is within {glue:text}`var_shot_excess` of the exact one.
#
# The cost lies in the number of circuits. A pass over $T$ pairs takes $T(2d - 1)$ of them, each with
# $O(d)$ gates and each run $S$ times. That is $O(Td^2S)$ gates in all, where the formula takes $O(TdD)$
# operations. The paper draws the same conclusion, and trains on an ordinary computer everywhere else.
#
# (sec-var-table)=
# ## The paper's experiment
#
# The paper trains 16 features in this way on each of the five sets, and compares them with 16 random
# features. We take the values of $\gamma$ and the grids from {ref}`chapter 8 <ch-two-dimensions>`. Each
# trained panel of {numref}`fig-var-estimates` took {glue:text}`var_circuits` circuits.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that trains on the circuit"}
from qdemde_lib import QRFF
from qdemde_lib._support.adam import Adam
from qdemde_lib.circuits.parameter_shift import measured_kernel
from qdemde_lib.estimators.variational import weights_from_theta
from qdemde_lib.features.pairs import data_pairs
from qdemde_lib.features.quantum import kernel_loss
from qdemde_lib.paper import variational as protocol
from qdemde_lib.paper.scorecard import PROTOCOLS, entries_of
from qdemde_lib.paper.sweep import shared_sweep, sweep
from qdemde_lib.paper.two_dimensions import score

runs = PROTOCOLS["X"].runs(n_seeds)
n_runs = len(runs["Arc QAFF", "KL"])
total_kl = sum(values[:n_runs] for (_, metric), values in runs.items() if metric == "KL")
typical_seed = int(np.argsort(total_kl)[n_runs // 2])
samples = {name: task.sample(typical_seed) for name, task in TASKS.items()}
kdes = {name: task.kde(samples[name]) for name, task in TASKS.items()}


def draws(name):
    """Make the random draws of VariationalQAFF: the start, and the shuffled, scaled pairs."""
    rng = np.random.RandomState(typical_seed)
    start, pairs = rng.uniform(size=(15, 2)), np.array(data_pairs(samples[name], 2000, rng))
    rng.randint(2**31 - 1)  # The seed of its shots, which are not used here.
    return start, *(np.sqrt(TASKS[name].gamma) * pairs[:, rng.permutation(2000)])


# The five sets take each step together, since a batch of circuits costs little more than one.
thetas, lefts, rights = map(np.array, zip(*map(draws, TASKS), strict=True))
turns, adam = np.pi / 2 * np.vstack([np.zeros(15), np.eye(15), -np.eye(15)]), Adam()
for left, right in zip(np.split(lefts, 400, axis=1), np.split(rights, 400, axis=1), strict=True):
    a, b = (
        (side @ thetas.swapaxes(1, 2))[:, :, None] for side in (left, right)
    )  # (set, pair, 1, angle)
    angles = [x.reshape(-1, 15) for x in np.broadcast_arrays(a + turns, b)]
    centre, up, down = np.split(measured_kernel(*angles).reshape(5, 5, 31), [1, 16], axis=2)
    residuals = centre - gaussian_kernel(left - right, 1.0)[..., None]
    gradients = (residuals * (up - down)).swapaxes(1, 2) @ (left - right) / 5
    thetas = thetas - adam.step(gradients, 0.003)
untrained = QRFF(16, 1.0, typical_seed).fit([[0, 0]]).weights_
trained = {
    name: {"QRFF": untrained, "QAFF": weights_from_theta(theta)}
    for name, theta in zip(TASKS, thetas, strict=True)
}

# %% tags=["hide-input", "paper-figure-12"] mystnb={"code_prompt_show": "Show the code that draws the estimates", "figure": {"caption": "Our version of the paper's Figure 12, for the seed with the median total KL. The right column was trained on a four-qubit circuit. Both estimates come from the eight-qubit Q-DMKDE circuit. Each row has one colour scale.", "name": "fig-var-estimates"}, "image": {"alt": "Five rows of three heat maps: the KDE, the estimate from random features and the estimate from trained ones. Both estimates are heavily mottled, and the trained ones are bright far from the data."}}
shown = {}
for row, (name, task) in zip(plots.panels(3, 5, height=9.5), TASKS.items(), strict=True):
    shown[name] = {
        k: task.estimate(samples[name], w, "pennylane") for k, w in trained[name].items()
    }
    plots.density_panels(row, {f"{name}: KDE": kdes[name], **shown[name]}, task.bounds)
plt.show()

# %% tags=["remove-cell"]
for name in TASKS:  # The circuits give what the formulas give, and the sweep uses the formulas.
    for kind, estimate in shown[name].items():
        for metric, value in score(kdes[name], estimate).items():
            assert abs(value - runs[f"{name} {kind}", metric][typical_seed]) < 1e-6

# %% [markdown]
# With sixteen features, trained or not, the floor hides much of each shape. The fault is not in
# the circuit: {ref}`chapter 18 <ch-likelihood>` draws sharp densities with it.
#
# The paper's Table X scores these ten estimates by three metrics. We repeat the experiment on many seeds.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the intervals", "figure": {"caption": "The paper's Table X against our intervals.", "name": "fig-var-intervals"}, "image": {"alt": "Ten rows of intervals for each of three metrics. About half of the published numbers lie outside, most of them in the QAFF rows."}}
entries = entries_of({"X": runs})
plots.forest_plot(entries)
plt.show()

# %% tags=["remove-cell"]
passed = [e.row.split()[-1] for e in entries if e.verdict == "reproduced"]
quote(var_passed=len(passed))
claim(passed.count("QAFF") < passed.count("QRFF"), "Most of the misses are in the trained rows")

# %% [markdown]
# We reproduce {glue:text}`var_passed` of the thirty numbers. Most of the misses are in the trained rows, where we
# had to guess the settings. Working backwards, {ref}`chapter 16 <sec-why-table-x>` finds settings that
# fit all thirty, among them much briefer training. They may not be the authors' settings.
#
# ## More training gives a higher KL
#
# We follow the loss and the KL divergence as training goes on.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the effect of longer training", "figure": {"caption": "Training lowers the loss of the kernel on every set, and raises the KL divergence of the density. Each point is a median over nine seeds, and the dotted lines are the medians of QRFF.", "name": "fig-var-longer"}, "image": {"alt": "Left, five curves of loss fall as the steps increase. Right, five curves of KL rise, from below the level of random features to that level or above it."}}
STEPS = [0, 40, 120, 400]


def weights_after(steps, X, gamma, seed):
    if steps == 0:
        return weights_from_theta(np.random.RandomState(seed).uniform(size=(15, 2)))
    if steps == STEPS[-1]:  # The protocol's own training, which the sweep above has done.
        return protocol.frequencies(X, gamma, seed, only="QAFF")["QAFF"]
    return VariationalQAFF(16, gamma, seed, n_pairs=5 * steps, gradient="analytic").fit(X).weights_


def progress(seed):
    result = {}
    for name, task in TASKS.items():
        X = task.sample(seed)
        kde, differences = task.kde(X), X[:5000] - X[5000:]
        stages = [weights_after(steps, X, task.gamma, seed) for steps in STEPS]
        result[name, "loss"] = [kernel_loss(w, differences, task.gamma)[0] for w in stages]
        result[name, "KL"] = [score(kde, task.estimate(X, w))["KL"] for w in stages]
    return result


curves = {key: np.median(values, axis=0) for key, values in sweep(progress, min(n_runs, 9)).items()}
random_runs = shared_sweep(protocol.run, n_random_seeds, only="QRFF")
random_kl = {name: np.median(random_runs[f"{name} QRFF", "KL"]) for name in TASKS}
left, right = plots.panels(2, height=3.2)
for name, marker in zip(TASKS, "osD^v", strict=True):
    style = {"marker": marker, "ms": 5, "lw": 1, "color": plots.COLOURS["QAFF"]}
    left.plot(STEPS, curves[name, "loss"], label=name, **style)
    right.plot(STEPS, curves[name, "KL"], **style)
    style |= {"color": plots.COLOURS["QRFF"], "markevery": [1]}
    right.plot([0, 430], [random_kl[name]] * 2, ":", **style)
left.set(xlabel="steps of training", ylabel=r"loss $\mathcal{L}$", yscale="log")
right.set(xlabel="steps of training", ylabel="KL from the KDE")
left.figure.legend(loc="outside upper center", ncols=5)
plt.show()

# %% tags=["remove-cell"]
claim(
    all(curves[s, "loss"][-1] < curves[s, "loss"][0] for s in TASKS)
    and all(curves[s, "KL"][-1] > curves[s, "KL"][0] for s in TASKS),
    "The loss falls, but the density gets worse",
)
gaps = {s: curves[s, "KL"] - random_kl[s] for s in TASKS}
claim(all(gap[0] < 0 for gap in gaps.values()), "the untrained KL is lower")
claim(all(abs(gaps[s][-1]) < 0.06 for s in ("Potential 2", "Arc", "Star Eight")), "KL ends near")
claim(all(gaps[s][-1] > 0.1 for s in ("Binomial", "Potential 1")), "end clearly above QRFF")

# %% [markdown]
# The loss falls, but the density gets worse by KL. We see two reasons. First, the uniform start has too
# wide a kernel, which happens to score better than QRFF, and training narrows it.
#
# Second, by {eq}`eq-cosines` the squared overlap is $1/d$ plus cosines, which average to 0 over a wide
# range of differences $x - y$. So training can lower it at some differences only by raising it at
# others. Data pairs have only the differences *within* the data, so the loss does not notice echoes
# further out. In {ref}`chapter 4 <ch-quantum-features>` such pairs helped, but those data lay on a line.
# In a plane, much more of the grid is far from the data.
#
# :::{fold-start} Why the untrained features beat the random ones
# :name: fold-var-start
# :::
#
# The start is not QRFF. With $\theta$ uniform on $[0, 1]$, most of the weights lie closer
# together than QRFF's, so the squared overlap falls more slowly with distance than the kernel does.
# Such a wide kernel puts more of the estimate's mass near the data and less in the floor. On every
# set, the untrained KL is lower than QRFF's. Training narrows the kernel, and gives up this advantage. On
# Potential 2, Arc and Star Eight, that seems to be most of the rise, since KL ends near QRFF's. Binomial and
# Potential 1 end clearly above QRFF, which we put down to the echoes.
#
# :::{fold-end}
# :::
#
# ## Summary
#
# - Run the ladder for $x$, and undo the ladder for $y$. The probability of reading 0 is then the squared overlap of the two states.
# - That probability is a sinusoid in each angle. So two circuits, with the angle shifted by $\pm\pi/2$, give its exact derivative.
# - The gradient for one pair takes $2d - 1$ circuits. With exact probabilities, training on them takes the same steps as the formula, at a higher cost.
# - A lower loss on pairs of data points gave a higher KL divergence on every set.
#
# ## Exercises
#
# :::{exercise} Why a quarter turn?
# :label: ex-var-shift
# Start from {eq}`eq-var-sinusoid`, and find the exact rule for a shift by any $\pm\delta$. If both
# probabilities have the same shot noise, which $\delta$ gives the least noisy slope?
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-var-shift
# :class: dropdown
# By the addition formulas, $P(a + \delta) - P(a - \delta) = 2(-c_1\sin a + c_2\cos a)\sin\delta$, which is
# $2P'(a)\sin\delta$. So divide the difference by $2\sin\delta$.
# That divides the noise as well, and $\delta = \pi/2$ makes the divisor largest. A finite difference is the
# other extreme: at $\delta = 0.01$ it needs ten thousand times the shots.
# :::

# %% [markdown]
# :::{exercise} The second derivative
# :label: ex-var-code
# Write `curvature(f, a)`, which gives the exact second derivative of a function `f` of the form {eq}`eq-var-sinusoid`, from two of
# its values.
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-var-code
# :class: dropdown
# :::
#
# Differentiating {eq}`eq-var-sinusoid` twice gives $P''(a) = -c_1\cos a - c_2\sin a = c_0 - P(a)$. A half
# turn changes the signs of the cosine and the sine, so $P(a + \pi) = 2c_0 - P(a)$. Hence
# $P(a + \pi) - P(a) = 2P''(a)$.


# %% tags=["answer"]
def curvature(f, a):
    # BEGIN SOLUTION
    return (f(a + np.pi) - f(a)) / 2
    # END SOLUTION


# %% [markdown] tags=["solution"]
# :::{solution-end}
# :::

# %% tags=["check"]
from qdemde_lib.notebook import check

check(
    lambda: np.isclose(curvature(lambda t: 0.5 + 0.3 * np.cos(t - 1), 0.2), -0.3 * np.cos(0.8)),
    hint="apply the shift rule to itself, and remember that a whole turn changes nothing.",
)

# %% [markdown]
# :::{exercise} Make it fail
# :label: ex-var-fail
# Apply {eq}`eq-var-shift` to an entry of $\theta$ itself, and not to the angle of a gate. Compare the
# result with the true derivative of $P$. What went wrong?
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-var-fail
# :class: dropdown
# :::

# %% tags=["solution"]
a, b = np.sqrt(gamma) * theta @ x, np.sqrt(gamma) * theta @ y
nudge = np.sqrt(gamma) * np.pi / 2 * np.eye(15)[0]  # The change of a, per unit of x₁.
up, down = (outcomes(a + s * x[0], b + s * y[0])[0] for s in (nudge, -nudge))
slope = shift_rule(a, b)[0]
wrong, right = (up - down) / 2, slope * np.sqrt(gamma) * (x - y)[0]
print(f"Shifting θ: {wrong:.4f}. The true derivative: {right:.4f}.")
assert np.isclose(wrong, slope * np.sin(np.pi / 2 * np.sqrt(gamma) * (x - y)[0]))

# %% [markdown] tags=["solution"]
# $P$ is a sinusoid in that entry too, but its frequency is $\omega = \sqrt\gamma\,(x_1 - y_1)$ and not 1.
# The rule returns $\sin(\pi\omega/2)$ where $\omega$ belongs, and for distant pairs even its sign can
# be wrong.
#
# :::{solution-end}
# :::

# %% [markdown]
# :::{exercise} Open question
# :label: ex-var-open
# Here a formula gives the gradient more cheaply than the circuit does. What would have to be true of a
# feature map for training on a device to be worthwhile?
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-var-open
# :class: dropdown
# Its overlaps must be hard to compute classically although its circuit is short, so it must have far
# fewer gates than amplitudes. The overlaps must also be large enough to measure: if they are typically
# $1/d$, the shots grow with $d$. And the kernel must be one that we want. The Gaussian is a poor
# candidate, since it costs only $O(D)$ to begin with.
# :::

# %% [markdown]
# ## Quiz
#
# :::{quiz} With exact probabilities, how large is the error of the parameter-shift rule?
# - [ ] It grows with the square of the shift.
#
#   That is true of a finite difference, which treats the function as a straight line.
# - [x] There is none.
#
#   The probability is a sinusoid in each angle, and two of its values give its exact slope.
# - [ ] It is small only near a minimum of the loss.
#
#   The derivation holds at every angle, and does not mention the loss.
# :::
#
# :::{quiz} How many circuits does one pair need, with $d = 8$ features and $D = 2$ columns?
# - [ ] 14
#
#   This forgets the unshifted circuit, which gives the residual.
# - [ ] 29
#
#   This shifts each of the 14 entries of $\theta$. We shift the angles, and $D$ enters only the chain rule.
# - [x] 15
#
#   That is two for each of seven angles, and one for the residual.
# :::
#
# :::{quiz} The loss on pairs of data points keeps falling. What does that say about the density estimate?
# - [x] Little: it may even get worse.
#
#   The loss does not see differences larger than those within the data, and the overlap can rise there.
# - [ ] It approaches the KDE.
#
#   That would need the overlap to match the kernel at every distance, and it never averages less than $1/d$.
# - [ ] It has less shot noise.
#
#   Shot noise is set by the number of shots, and not by the loss.
# :::
