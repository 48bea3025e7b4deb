# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (ch-quantum-features)=
# # Quantum Fourier features
#
# Our states so far needed a random shift, and a division to make their length 1. The paper's own
# feature map needs neither, because it replaces each cosine by a complex exponential. We build these
# states, find their floor exactly, and then train their weights. Training fits the kernel very well,
# but only at the distances that it sees.
#
# :::{admonition} In this chapter
# :class: tip
# **Objectives.** Build complex states and their density matrix; derive their floor; train their
# weights; say where training helps.
#
# **Prerequisites.** {ref}`Chapter 3 <ch-density-matrices>`, and the chain rule.
#
# **Paper.** Sections IV to IV B, and Appendix B; Figure 2. **Reading time.** 35 minutes.
# :::
#
# As before, `seed` fixes the random numbers, `gamma` is $\gamma$, and `n_components` is the number of
# features $d$. We shall train on `n_pairs` pairs of points.

# %% tags=["parameters"]
seed = 0
gamma = 1.0
n_components = 8
n_pairs = 2000

# %% [markdown]
# The data is the same again.

# %%
import numpy as np

from qdemde_lib import KDE, QAFF, QDEMDE, QRFF
from qdemde_lib.datasets import MIXTURE_1D
from qdemde_lib.notebook import table

X = MIXTURE_1D.sample(1000, seed)
grid = np.linspace(-7, 7, 250)[:, None]
kde_estimate = KDE(gamma).fit(X).density(grid)
normaliser = np.sqrt(np.pi / gamma)

# %% [markdown]
# ## Complex vectors
#
# A complex number $c = a + ib$ has the *conjugate* $c^* = a - ib$, and its *modulus* $|c|$ is given by
# $|c|^2 = c^* c = a^2 + b^2$. *Euler's formula* defines the complex exponential:
#
# $$
# e^{i\varphi} = \cos\varphi + i \sin\varphi.
# $$ (eq-euler)
#
# This number has modulus 1, and the angle $\varphi$ is called its *phase*. Conjugating it reverses
# the phase, and multiplying two such numbers adds their phases. So
# $(e^{i\beta})^*\, e^{i\alpha} = e^{i(\alpha - \beta)}$. Here a function of $\alpha - \beta$ splits
# into two factors by itself, with no random shift.
#
# For complex vectors, our notation changes in one way: **the bra $\langle\psi|$ holds the conjugates
# of the entries of the ket $|\psi\rangle$**. This keeps $\langle\psi|\psi\rangle$ equal to the squared
# length. For example, $(1, i)$ has the squared length $1 \cdot 1 + (-i) \cdot i = 2$. Three things
# follow.
#
# - An overlap is a complex number. The *squared overlap* now means its squared modulus, $|\langle\phi|\psi\rangle|^2 = \langle\psi|\phi\rangle\langle\phi|\psi\rangle$.
# - We derived {eq}`eq-rho` from that product, so the estimate is still {eq}`eq-dmkde`.
# - The dagger now means transposing *and* conjugating. A density matrix has $\rho^\dagger = \rho$, and is called *Hermitian*. It still has real eigenvalues and the decomposition {eq}`eq-spectral`.
#
# ## Random phases: QRFF
#
# Draw $d$ weights $w_j$ from $\mathcal N(0, I)$, as in {ref}`chapter 2 <ch-fourier>`. The *quantum random Fourier
# features* (QRFF) of a point $x$ are the entries of the column
#
# $$
# |\psi(x)\rangle = \frac{1}{\sqrt d}
# \begin{pmatrix} e^{i\sqrt\gamma\, w_0 \cdot x} \\ \vdots \\ e^{i\sqrt\gamma\, w_{d-1} \cdot x} \end{pmatrix}.
# $$ (eq-qrff)
#
# Every entry has modulus $1/\sqrt d$, so the squared length is $d \cdot 1/d = 1$ for any $x$. We compute
# these features on an ordinary computer. They are "quantum" because a quantum computer stores just
# such a vector.
#
# To find the overlap of two states, conjugate the entries of one, multiply by those of the other, and
# add. The phases subtract, so the result depends only on the difference $\Delta = x - y$:
#
# $$
# \begin{aligned}
# s(\Delta) &= \langle\psi(y)|\psi(x)\rangle = \frac1d \sum_{j=0}^{d-1} u_j, \\
# u_j &= e^{i\sqrt\gamma\, w_j \cdot \Delta}.
# \end{aligned}
# $$ (eq-overlap)
#
# {numref}`fig-qf-terms` draws each term $u_j$ as an arrow of length 1. At $\Delta = 0$ all the arrows
# point the same way, and their average is 1. As the points move apart, the arrows turn at different
# speeds, and their average shrinks.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the terms of the overlap", "figure": {"caption": "The $d$ terms of the overlap (orange) and their average $s$ (black). We shall use only the length of $s$.", "name": "fig-qf-terms"}, "image": {"alt": "Three unit circles with eight arrows each. At a small difference the arrows are bunched and their average is long. At larger differences they fan out round the circle, and the average is short."}}
import matplotlib.pyplot as plt

from qdemde_lib.notebook import explorers, plots

plots.use_book_style()
speeds = np.sqrt(gamma) * np.random.RandomState(seed).normal(size=n_components)
axes = plots.panels(3, height=2.6, sharey=True)
for ax, difference in zip(axes, [0.2, 1, 2.5], strict=True):
    terms = np.exp(1j * speeds * difference)
    ax.add_patch(plt.Circle((0, 0), 1, fill=False, color="0.8"))
    for tips, colour, width in [(terms, plots.COLOURS["QRFF"], 1.5), ([terms.mean()], "k", 3)]:
        arrow = {"arrowstyle": "->", "color": colour, "lw": width, "shrinkA": 0, "shrinkB": 0}
        for tip in tips:
            ax.annotate("", (tip.real, tip.imag), (0, 0), arrowprops=arrow)
    ax.set(xlim=(-1.1, 1.1), ylim=(-1.1, 1.1), aspect=1, xlabel="real part", yticks=[-1, 0, 1])
    ax.set_title(rf"$\Delta = {difference}$, $|s|^2 = {abs(terms.mean()) ** 2:.2f}$")
axes[0].set_ylabel("imaginary part")
plt.show()

# %% [markdown]
# **Why $\sqrt\gamma$, when the cosines of {eq}`eq-rff` had $\sqrt{2\gamma}$?** Find the mean of one term
# over the random weight. By Euler's formula it has a cosine part and a sine part. The sine has mean 0,
# because $w_j$ and $-w_j$ are equally likely and give opposite sines. The mean of the cosine is
# {eq}`eq-bochner` with $\gamma/2$ in place of $\gamma$, since $\sqrt{2 \cdot \gamma/2} = \sqrt\gamma$. So
#
# $$
# \mathbb E[u_j] = e^{-\gamma\|\Delta\|^2/2} = \sqrt{k(x, y)}.
# $$ (eq-mean-term)
#
# The overlap is an average of these terms, so for a large $d$ it approximates the *square root* of
# the kernel. That is what we need, because we are going to square it.
#
# :::{fold-start} The paper's route to the same map: a wave packet
# :name: fold-wave-packet
# :::
#
# Section IV A of the paper reaches {eq}`eq-mean-term` in the language of physics. A particle is
# described by a *wave function* $\chi(\Delta)$ of its position $\Delta$, or equally by a wave function
# $\phi(p)$ of its momentum $p$. The first is a sum of waves $e^{i p \cdot \Delta}$, and the second gives
# their amplitudes:
#
# $$
# \chi(\Delta) = \frac{1}{(2\pi)^{D/2}} \int \phi(p)\, e^{i p \cdot \Delta}\, dp.
# $$
#
# (The paper writes $\psi$ for our $\chi$.) A *Gaussian wave packet* has
#
# $$
# \phi(p) = (\pi\gamma)^{-D/4}\, e^{-\|p\|^2/(2\gamma)}.
# $$
#
# Put this into the integral, and multiply both sides by $(\pi/\gamma)^{D/4}$. The three constants on the
# right multiply to $(2\pi\gamma)^{-D/2}$. With the exponential of $\phi$, that makes the density of
# $\mathcal N(0, \gamma I)$. So the integral is a mean over random momenta:
#
# $$
# \Big(\frac{\pi}{\gamma}\Big)^{D/4} \chi(\Delta) = \mathbb E\big[e^{i p \cdot \Delta}\big].
# $$
#
# We can draw such a momentum as $p = \sqrt\gamma\, w$. The right side is then $\mathbb E[u_j]$, and the
# overlap $s(\Delta)$ estimates it from $d$ draws. On the left, the packet is known to be a Gaussian in
# position too, $\chi(\Delta) = (\gamma/\pi)^{D/4} e^{-\gamma\|\Delta\|^2/2}$. This gives
# {eq}`eq-mean-term` again.
#
# The picture also explains the squaring. The probability density of the particle's position is
# $|\chi(\Delta)|^2$, which is the kernel divided by its normaliser $M_\gamma$.
#
# :::{fold-end}
# :::
#
# ## Two complex states by hand
#
# Take $d = 2$ and $\gamma = 1$, with the weights $w_0 = 0$ and $w_1 = 1$. The state of $x$ is then
# $(1, e^{ix})/\sqrt2$. Let the training points be $0$ and $\pi/2$. Their states are $(1, 1)/\sqrt2$ and
# $(1, i)/\sqrt2$. In the projector of the second, the row is conjugated:
#
# $$
# \frac12 \begin{pmatrix} 1 \\ i \end{pmatrix} \begin{pmatrix} 1 & -i \end{pmatrix}
# = \frac12 \begin{pmatrix} 1 & -i \\ i & 1 \end{pmatrix}.
# $$
#
# The density matrix is the average of the two projectors:
#
# $$
# \begin{aligned}
# \rho &= \frac14 \begin{pmatrix} 1 & 1 \\ 1 & 1 \end{pmatrix}
# + \frac14 \begin{pmatrix} 1 & -i \\ i & 1 \end{pmatrix} \\
# &= \frac14 \begin{pmatrix} 2 & 1 - i \\ 1 + i & 2 \end{pmatrix}.
# \end{aligned}
# $$
#
# It is Hermitian and has trace 1. At the test point $x = \pi/2$, the expectation value is
#
# $$
# \begin{aligned}
# &\frac18 \begin{pmatrix} 1 & -i \end{pmatrix} \begin{pmatrix} 2 & 1 - i \\ 1 + i & 2 \end{pmatrix}
# \begin{pmatrix} 1 \\ i \end{pmatrix} \\
# &= \frac18 \begin{pmatrix} 1 & -i \end{pmatrix} \begin{pmatrix} 3 + i \\ 1 + 3i \end{pmatrix} = \frac34.
# \end{aligned}
# $$
#
# As a check, the test state has the squared overlaps $|1 + i|^2/4 = 1/2$ and $1$ with the two training
# states, and their average is also $3/4$. In the code, Python writes $i$ as `1j`.


# %%
def quantum_features(points, weights, gamma):
    return np.exp(1j * np.sqrt(gamma) * points @ weights.T) / np.sqrt(len(weights))


def density_matrix(states):
    return states.T @ states.conj() / len(states)


def expectation_values(states, rho):
    return ((states.conj() @ rho) * states).sum(axis=1).real  # The imaginary part is zero.


two_states = quantum_features(np.array([[0], [np.pi / 2]]), np.array([[0], [1]]), gamma=1)
small_rho = density_matrix(two_states)
print(small_rho.round(2) + 0)  # Adding 0 turns any -0 into 0.
print(f"expectation value at pi/2: {expectation_values(two_states, small_rho)[1]:.2f}")

# %% [markdown]
# These are the numbers that we found by hand.
#
# :::{fold-start} The easiest mistake: forgetting the conjugate
# :::
#
# NumPy does not complain if we leave out `.conj()`. This is what it gives.

# %%
wrong_rho = two_states.T @ two_states / 2
print(wrong_rho.round(2) + 0)

# %% [markdown]
# This matrix is not Hermitian, and its trace is $1/2$. Both are quick tests for your own code.
#
# :::{fold-end}
# :::
#
# Now we draw random weights, estimate the density of our data, and check the package's `QRFF` against
# the result.

# %%
weights = np.random.RandomState(seed).normal(size=(n_components, 1))
rho = density_matrix(quantum_features(X, weights, gamma))
estimate = expectation_values(quantum_features(grid, weights, gamma), rho) / normaliser

model = QDEMDE(QRFF(n_components, gamma, seed)).fit(X)
assert np.allclose(model.rho_, rho) and np.allclose(model.density(grid), estimate)
print(f"grid average: estimate {estimate.mean():.3f}, KDE {kde_estimate.mean():.3f}")

# %% tags=["remove-cell"]
from qdemde_lib.notebook import claim

claim(estimate.mean() > 1.2 * kde_estimate.mean(), "The estimate is higher than the KDE")

# %% [markdown]
# The estimate is higher than the KDE on average, so these states have a floor too.
#
# ## The floor, exactly
#
# For QRFF we can find the mean squared overlap at every distance. Multiplying {eq}`eq-overlap` by its
# conjugate gives a double sum:
#
# $$
# |s|^2 = \frac{1}{d^2} \sum_{j=0}^{d-1} \sum_{l=0}^{d-1} u_j\, u_l^*.
# $$
#
# We take the mean over the random weights, and there are two kinds of term. When $j = l$, the term is
# $|u_j|^2 = 1$, whatever the weight is. There are $d$ such terms. When $j \ne l$, the two weights are
# independent, so the {ref}`product rule <sec-mean-rules>` applies. Each factor has the mean $\sqrt k$
# by {eq}`eq-mean-term`, so the product has the mean $k$. There are $d(d - 1)$ such terms. Adding the
# two kinds,
#
# $$
# \begin{aligned}
# \mathbb E\big[|s|^2\big] &= \frac{d + d(d - 1)\, k}{d^2} \\
# &= \frac1d + \Big(1 - \frac1d\Big)\, k(x, y).
# \end{aligned}
# $$ (eq-exact-floor)
#
# For equal points this is 1, as it should be. As the points move apart, $k$ goes to 0 and the floor
# $1/d$ remains. We test the formula on 1,000 draws of the weights, between the point 0 and points at
# several `distances` from it.

# %%
distances = np.linspace(0, 8, 161)[:, None]
kernel = np.exp(-gamma * distances[:, 0] ** 2)


def squared_overlaps(weights):
    states = quantum_features(distances, weights, gamma)
    return np.abs(states @ states[0].conj()) ** 2


draws = np.random.RandomState(seed).normal(size=(1000, n_components, 1))
measured = np.mean([squared_overlaps(draw) for draw in draws], axis=0)
predicted = 1 / n_components + (1 - 1 / n_components) * kernel
rows = [(distances[i, 0], kernel[i], predicted[i], measured[i]) for i in (0, 20, 40, 160)]
table(rows, ["Distance", "Kernel", "Formula", "Average of 1,000 maps"], ".3f")

# %% tags=["remove-cell"]
claim(np.abs(measured - predicted).max() < 0.03, "The average follows the formula")

# %% [markdown]
# The average follows the formula.
#
# ## Trained phases: QAFF
#
# *Quantum adaptive Fourier features* (QAFF) have the same form, {eq}`eq-qrff`, but their weights are
# trained. Take $T$ pairs of points, and let $\Delta_t$ be the difference of pair $t$. For each pair, the
# *residual* $R_t$ is the squared overlap minus the kernel. Training lowers the average squared
# residual, called the *loss*:
#
# $$
# \begin{aligned}
# \mathcal L &= \frac1T \sum_{t=1}^{T} R_t^2, \\
# R_t &= |s(\Delta_t)|^2 - e^{-\gamma\|\Delta_t\|^2}.
# \end{aligned}
# $$ (eq-qaff-loss)
#
# Both points of a pair go through the same map ({numref}`fig-qf-training`). Two copies of a model that
# share their weights are called a *siamese* network, the term that the paper uses.

# %% tags=["hide-input", "paper-figure-2"] mystnb={"code_prompt_show": "Show the code that draws the diagram of training", "figure": {"caption": "Training QAFF, after the paper's Figure 2. The points $x$ and $y$ of a pair become states, and the gradient of the loss updates the weights that both share.", "name": "fig-qf-training"}, "image": {"alt": "Two points pass through the same feature map. Their squared overlap is compared with the kernel, and an arrow leads from the loss back to the weights."}}
with plt.rc_context({"font.size": 12}):
    plots.flow_chart(
        {
            "weights": (0.05, 0.68, "shared\nweights $w_j$"),
            "first": (0.32, 0.92, "$x \\mapsto |\\psi(x)\\rangle$"),
            "second": (0.32, 0.44, "$y \\mapsto |\\psi(y)\\rangle$"),
            "overlap": (0.63, 0.68, "squared overlap\n$|\\langle\\psi(y)|\\psi(x)\\rangle|^2$"),
            "kernel": (0.93, 0.68, "kernel\n$e^{-\\gamma\\|x - y\\|^2}$"),
            "loss": (0.78, 0.1, "loss $\\mathcal{L}$: the mean\nsquared difference"),
            "step": (0.05, 0.1, "step against\nthe gradient"),
        },
        [
            *("weights first", "weights second", "first overlap", "second overlap"),
            *("overlap loss", "kernel loss", "loss step", "step weights"),
        ],
        height=2.9,
    )

# %% [markdown]
# **Which pairs?** The paper offers two choices, which it calls *kernel training sets*.
#
# - *Data pairs* are pairs of training points, picked at random.
# - The *Gaussian set*, the paper's main choice, ignores the data. It draws $g_t$ from $\mathcal N(0, I)$, and takes $\Delta_t = g_t/\sqrt{2\gamma D}$. These differences are about one bandwidth long. The loss uses only $\sqrt\gamma\, \Delta_t$, in which $\gamma$ cancels, so weights trained on them serve every $\gamma$.
#
# :::{fold-start} Why the Gaussian set is one bandwidth long, and serves every γ
# :::
#
# Each of the $D$ entries of $g_t$ has a mean square of 1, so its length is about $\sqrt D$. The length
# of $\Delta_t$ is then about $1/\sqrt{2\gamma}$, which is one bandwidth. So the Gaussian set fits the
# kernel where the kernel is large.
#
# The loss contains $\gamma$ only in the product $\sqrt\gamma\, \Delta_t$. With the Gaussian set this
# equals $g_t/\sqrt{2D}$, and $\gamma$ has cancelled. So we can train once, and use the same weights for
# every $\gamma$ and for any data with $D$ columns.
#
# :::{fold-end}
# :::
#
# **The gradient.** The *gradient* $\nabla_{w_j}$ is the vector of derivatives with respect to the entries
# of $w_j$. Take one pair first. In the overlap {eq}`eq-overlap`, only the term $u_j$ depends on $w_j$, so
#
# $$
# \nabla_{w_j} s = \frac{i\sqrt\gamma}{d}\, u_j\, \Delta.
# $$
#
# Next we differentiate the product $|s|^2 = s^* s$. This gives $s^*\, \nabla_{w_j} s$ plus its own
# conjugate, and a number plus its conjugate is twice its real part, written $\operatorname{Re}$.
# Finally, $\operatorname{Re}(ic) = -\operatorname{Im} c$, where $\operatorname{Im}$ is the imaginary part. So
#
# $$
# \begin{aligned}
# \nabla_{w_j} |s|^2 &= 2 \operatorname{Re}\big(s^*\, \nabla_{w_j} s\big) \\
# &= -\frac{2\sqrt\gamma}{d}\, \operatorname{Im}(s^* u_j)\, \Delta.
# \end{aligned}
# $$ (eq-qaff-gradient)
#
# The kernel does not depend on the weights, so the chain rule gives
#
# $$
# \nabla_{w_j} \mathcal L = \frac2T \sum_{t=1}^{T} R_t\, \nabla_{w_j} |s(\Delta_t)|^2.
# $$
#
# We lower the loss by stepping against its gradient: replace $w_j$ by
# $w_j - \eta\, \nabla_{w_j}\mathcal L$, and repeat. This is *gradient descent*, the paper's method. The
# step size $\eta$ is called the *learning rate*. We take 500 steps on a Gaussian set, with $\eta = 2$.
# In the code, `slopes` is {eq}`eq-qaff-gradient` without its last factor $\Delta$.


# %%
def loss_and_gradient(weights, differences):
    terms = np.exp(1j * np.sqrt(gamma) * differences @ weights.T)  # The u_j, one row a pair.
    overlaps = terms.mean(axis=1, keepdims=True)
    kernels = np.exp(-gamma * (differences**2).sum(axis=1, keepdims=True))
    residuals = np.abs(overlaps) ** 2 - kernels
    slopes = -2 * np.sqrt(gamma) / len(weights) * (overlaps.conj() * terms).imag
    # The matrix product supplies the last factor, Δ, and sums over the pairs.
    gradient = 2 * (residuals * slopes).T @ differences / len(differences)
    return np.mean(residuals**2), gradient


rng = np.random.RandomState(seed)
start = rng.normal(size=(n_components, 1))
differences = rng.normal(size=(n_pairs, 1)) / np.sqrt(2 * gamma)  # Here D = 1.

trained_weights = start
for step in range(500):
    loss, gradient = loss_and_gradient(trained_weights, differences)
    trained_weights = trained_weights - 2.0 * gradient
    if step in (0, 10, 100, 499):
        print(f"after {step:3} steps: loss {loss:.6f}")

descent = QAFF(n_components, gamma, seed, n_pairs=n_pairs, solver="gd").fit(X)
assert np.allclose(descent.weights_, trained_weights)

# %% tags=["remove-cell"]
claim(descent.loss_curve_[-1] < descent.loss_curve_[0] / 10, "The loss falls more than tenfold")

# %% [markdown]
# The loss falls more than tenfold, and the package's `QAFF` arrives at the same weights. Two standard
# optimisers get further with the same gradient: *Adam*, which the authors' code uses, and *L-BFGS*,
# the package's default.
#
# :::{fold-start} A test of the gradient, and a race of the three optimisers
# :name: fold-optimisers
# :::
#
# **Testing the gradient.** We change $w_0$ by a tiny step, and see how fast the loss changes.

# %%
loss, gradient = loss_and_gradient(start, differences)
nudged = start.copy()
nudged[0] += 1e-6
rate_of_change = (loss_and_gradient(nudged, differences)[0] - loss) / 1e-6
assert np.isclose(gradient[0, 0], rate_of_change, atol=1e-6)
print(f"formula {gradient[0, 0]:.5f}, measured {rate_of_change:.5f}")

# %% [markdown]
# The formula gives the measured rate of change.
#
# **The race.** Each step of gradient descent made one *pass* over the pairs, which means that it used
# every pair once. Adam takes a small step after every five pairs. L-BFGS uses all the pairs at each
# step, and chooses the step from how the gradient has been changing. We allow each of them 40 passes,
# from the same start. L-BFGS stops early once it makes no progress.

# %%
adam = QAFF(n_components, gamma, seed, n_pairs=n_pairs, solver="adam", max_iter=40).fit(X)
lbfgs = QAFF(n_components, gamma, seed, n_pairs=n_pairs, solver="lbfgs", max_iter=40).fit(X)
print(f"final loss: Adam {adam.loss_curve_[-1]:.0e}, L-BFGS {lbfgs.loss_curve_[-1]:.0e}")

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the three loss curves", "figure": {"caption": "The loss under the package's three solvers, from one shared start. Both axes are logarithmic.", "name": "fig-qf-solvers"}, "image": {"alt": "Three loss curves on log axes. Adam and L-BFGS reach about the same low loss within 40 passes. Gradient descent is still higher after 500."}}
ax = plots.panels(height=2.7)
for fitted, style, name in [
    (descent, "-", "gradient descent (the paper)"),
    (adam, "--", "Adam (the authors' code)"),
    (lbfgs, ".-", "L-BFGS (our default)"),
]:
    passes = 1 + np.arange(len(fitted.loss_curve_))
    ax.loglog(passes, fitted.loss_curve_, style, color=plots.COLOURS["QAFF"], label=name)
ax.set(xlabel="1 + passes over the pairs", ylabel=r"loss $\mathcal{L}$")
ax.legend()
plt.show()

# %% tags=["remove-cell"]
finals = adam.loss_curve_[-1], lbfgs.loss_curve_[-1]
claim(max(finals) < min(2 * min(finals), descent.loss_curve_[-1]), "end at about the same loss")

# %% [markdown]
# Adam and L-BFGS end at about the same loss, below the one that gradient descent reaches in 500 passes.
# But a pass of Adam is hundreds of small steps in a Python loop, and a pass of L-BFGS is one large array
# operation, so L-BFGS is much quicker to run. A lower loss need not give a better density, and the
# optimisers end at different weights. So whenever we judge one of the paper's experiments with QAFF
# trained on an ordinary computer, we use the authors' Adam.
#
# :::{fold-end}
# :::
#
# ## Where training helps
#
# A small loss says that the kernel is fitted well *at the training differences*. What happens at other
# distances? For 50 seeds, we compare the random weights with the same weights after training on each
# kind of pair.

# %%
maps = {"QRFF": [QRFF(n_components, gamma, each_seed).fit(X) for each_seed in range(50)]}
for name, kernel_set in [("QAFF, Gaussian set", "gaussian"), ("QAFF, data pairs", "data")]:
    maps[name] = [
        QAFF(n_components, gamma, each_seed, n_pairs=n_pairs, kernel_set=kernel_set).fit(X)
        for each_seed in range(50)
    ]

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the squared overlaps and the estimates", "figure": {"caption": "The first ten seeds. Top: squared overlaps against the kernel (grey). 99% of the Gaussian set lies left of the dotted line. Bottom: the estimates against the KDE (green).", "name": "fig-qf-kernels"}, "image": {"alt": "Left, ten random curves scatter around the Gaussian. In the middle, ten curves trained on the Gaussian set coincide with it near zero and rise in tall echoes further out. Right, curves trained on data pairs stay low much further out. Below, only the estimates from data pairs follow the KDE closely."}}
axes = plots.panels(3, 2, height=4.6, sharey="row")
for (top, bottom), name in zip(axes.T, maps, strict=True):
    top.fill_between(distances[:, 0], kernel, color="0.85")
    bottom.fill_between(grid[:, 0], kde_estimate, color=plots.COLOURS["KDE"], alpha=0.3, lw=0)
    style = {"color": plots.COLOURS[name.split(",")[0]], "lw": 0.9}
    for feature_map in maps[name][:10]:
        fixed_map = QRFF(n_components, gamma, weights=feature_map.weights_)
        top.plot(distances, squared_overlaps(feature_map.weights_), **style)
        bottom.plot(grid, QDEMDE(fixed_map).fit(X).density(grid), **style)
    top.set(title=name, xlabel=r"distance $\|x - y\|$")
    bottom.set_xlabel("$x$")
axes[0, 1].axvline(2.576 / np.sqrt(2 * gamma), ls=":", color="black")
axes[0, 0].set_ylabel("squared overlap")
axes[1, 0].set_ylabel("density")
plt.show()

# %% [markdown]
# In the top middle panel the curves lie on the kernel as far as the training pairs reach. Further out,
# they rise again wherever the arrows $u_j$ happen to point in similar directions. We call such a rise an
# *echo*. It makes two distant points look alike, and gives the estimate a *false peak*, where there may be no data.
#
# The table gives three errors, as medians over the seeds. Two are the root mean square of the residuals
# at near and at far distances. The third is the mean absolute difference between the estimate and the KDE.

# %%
is_near = distances[:, 0] < 1.5 / np.sqrt(gamma)


def three_errors(weights):
    squared_residuals = (squared_overlaps(weights) - kernel) ** 2
    rho = density_matrix(quantum_features(X, weights, gamma))
    estimate = expectation_values(quantum_features(grid, weights, gamma), rho) / normaliser
    density_error = np.abs(estimate - kde_estimate).mean()
    near, far = squared_residuals[is_near].mean(), squared_residuals[~is_near].mean()
    return np.sqrt(near), np.sqrt(far), density_error


rows = []
for name, fifty_maps in maps.items():
    errors = [three_errors(feature_map.weights_) for feature_map in fifty_maps]
    rows.append((name, *np.median(errors, axis=0)))
table(rows, ["Features", "Kernel, near", "Kernel, far", "Density"], ".2f")

# %% tags=["remove-cell"]
random, gaussian, data = (row[1:] for row in rows)
claim(gaussian[0] < random[0] / 20, "removes almost all of the error nearby")
claim(gaussian[1] > 0.9 * random[1], "neither the far error")
claim(gaussian[2] > 0.9 * random[2], "nor the error of the density")
claim(
    data[1] < min(random[1], gaussian[1]) / 2 and data[2] < min(random[2], gaussian[2]) / 2,
    "and they give a much better density",
)

# %% [markdown]
# Training on the Gaussian set removes almost all of the error nearby. But with eight features it typically
# lowers
# neither the far error nor the error of the density. The two go together, because an estimate averages
# over *all* the training points, and most of them are far from any one test point. Data pairs reach
# the far distances too, and they give a much better density. They can get under the floor $1/d$, because
# {eq}`eq-exact-floor` is a mean over *random* weights. But training only moves the echoes out beyond the
# pairs that it sees.
#
# {numref}`fig-qf-explorer` starts with only four features, where the echoes are tall. As $d$ rises, the
# echoes fall with the floor $1/d$, and the Gaussian set becomes more useful. With four features
# training usually raises the total error over these distances, and with 32 it usually lowers it.
# A larger $\gamma$ squeezes the curve to the left, and brings more echoes into view.


# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that makes the explorer", "figure": {"caption": "The squared overlap before and after training on the Gaussian set, for a typical seed: the one whose change in error at $d = 4$ and 8 is nearest the median.", "name": "fig-qf-explorer"}, "image": {"alt": "Three panels. With 4 features, both curves rise in tall echoes away from zero. With 8 the echoes are lower, and with 32 both curves stay near the Gaussian."}}
def total_error(feature_map):
    return np.sqrt(np.mean((squared_overlaps(feature_map.fit(X).weights_) - kernel) ** 2))


def gain_from_training(d, each_seed):
    before = total_error(QRFF(d, gamma, each_seed))
    return before - total_error(QAFF(d, gamma, each_seed, n_pairs=n_pairs))


gains = {d: [gain_from_training(d, each_seed) for each_seed in range(21)] for d in (4, 8, 32)}
from_median = sum(np.abs(gains[d] - np.median(gains[d])) for d in (4, 8))
typical_seed = int(np.argmin(from_median))
explorer = explorers.kernel_explorer(random_state=typical_seed, n_pairs=n_pairs)
explorer

# %% tags=["remove-cell"]
shown = explorer.numbers
at_one = shown["gammas"].index(1)
heights = np.array(shown["curves"])[:, at_one, :, 40:].max(axis=-1)  # Beyond the distance 2.
tallest = dict(zip(shown["sizes"], heights, strict=True))
claim(np.all(tallest[4] > 0.3), "where the echoes are tall")
claim(np.all(tallest[4] > tallest[32]) and np.all(tallest[128] < 0.1), "echoes fall with the floor")
won = {d: np.mean(np.greater(gains[d], 0)) for d in gains}
claim(won[4] < 0.35 < won[8] < 0.65 < won[32], "training usually raises the total error")

# %% [markdown]
# :::{fold-start} Does the authors' optimiser change the table?
# :::
#
# The table used L-BFGS. `adam_weights` trains the same 50 starts on the Gaussian set as the authors'
# code does, by Adam on 60,000 pairs.

# %%
from qdemde_lib.paper.adam import adam_weights

adam_errors = [three_errors(each) for each in adam_weights(50, n_components, n_features=1)]
adam_row = ("QAFF, Gaussian set, Adam", *np.median(adam_errors, axis=0))
table([*rows[:2], adam_row], ["Features", "Kernel, near", "Kernel, far", "Density"], ".2f")

# %% tags=["remove-cell"]
claim(
    adam_row[1] < random[0] / 20
    and adam_row[2] > 0.9 * random[1]
    and adam_row[3] > 0.9 * random[2],
    "The pattern is the same",
)

# %% [markdown]
# The pattern is the same: the near error almost vanishes, and the other two stay. So the cause is the
# choice of pairs, and not the optimiser.
#
# :::{fold-end}
# :::
#
# ## The whole method
#
# We can now state the paper's method, *Q-DEMDE*, for quantum-classical density matrix density
# estimation. {ref}`The tour <ch-tour>` pictures its three steps.
#
# 1. Map each point to a state, with QRFF or QAFF.
# 2. Average the projectors of the training states into $\rho$, and find its eigenvalues and eigenvectors.
# 3. For each test point, find $\langle\psi|\rho|\psi\rangle$, and divide by $M_\gamma$.
#
# The paper does step 3 on a quantum computer. The next two chapters show how.
#
# ## Summary
#
# - A QRFF state holds $d$ phases $\sqrt\gamma\, w_j \cdot x$, and its bra is conjugated.
# - The mean squared overlap is exactly $1/d + (1 - 1/d)\,k$.
# - QAFF trains the weights to fit the kernel. It can be trusted only at the distances that it trains on.
#
# ## Exercises
#
# :::{exercise} One weight is free
# :label: ex-qf-shift
# Add the same vector $v$ to every weight. Show that no squared overlap changes. What does that allow
# you to assume about $w_0$?
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-qf-shift
# :class: dropdown
# Every term in {eq}`eq-overlap` gains the factor $e^{i\sqrt\gamma\, v \cdot \Delta}$, which has modulus 1
# and so leaves $|s|$ alone. Choosing $v = -w_0$ makes the first weight zero, so only $d - 1$ weights matter.
# :::

# %% [markdown]
# :::{exercise} Move the data without seeing it
# :label: ex-qf-code
# You have $\rho$ and the weights, but the training points are gone. You learn that the same vector
# `offset` should have been added to every one of them. Write `moved(rho, weights, gamma, offset)`, which
# gives the corrected density matrix.
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-qf-code
# :class: dropdown
# :::


# %% tags=["answer"]
def moved(rho, weights, gamma, offset):
    # BEGIN SOLUTION
    factors = np.exp(1j * np.sqrt(gamma) * weights @ offset)  # Entry j of a state gains factors[j].
    return np.outer(factors, factors.conj()) * rho
    # END SOLUTION


# %% [markdown] tags=["solution"]
# :::{solution-end}
# :::

# %% tags=["check"]
from qdemde_lib.notebook import check

before, after = (density_matrix(quantum_features(X + by, weights, 2)) for by in (0, 0.7))
check(
    lambda: np.allclose(moved(before, weights, 2, np.array([0.7])), after),
    hint="find the factor that each entry of a ket gains. The bra gains its conjugate.",
)

# %% [markdown]
# :::{exercise} Make it fail
# :label: ex-qf-fail
# Take the evenly spaced weights $(-1.5, -0.5, 0.5, 1.5)$ with $\gamma = 1$. Find two distant points
# whose squared overlap is 1. What goes wrong if you use this estimate to recognise rare points?
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-qf-fail
# :class: dropdown
# :::

# %% tags=["solution"]
even_weights = np.array([[-1.5], [-0.5], [0.5], [1.5]])
first, second = quantum_features(np.array([[0], [2 * np.pi]]), even_weights, gamma=1)
print(f"Squared overlap at the distance 2π: {abs(first.conj() @ second) ** 2:.3f}")

# %% [markdown] tags=["solution"]
# Neighbouring weights differ by 1, so at $\Delta = 2\pi$ neighbouring phases differ by a whole turn, and
# all four terms are equal. The estimate repeats with that period. A point $2\pi$ away from the data
# looks just as ordinary as the data itself.
#
# :::{solution-end}
# :::

# %% [markdown]
# :::{exercise} Open question
# :label: ex-qf-open
# Design a better kernel training set for density estimation. What limits it, however you choose?
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-qf-open
# :class: dropdown
# The pairs that matter join a test point to a training point, so draw one end from the data and the
# other from the whole region to be scored. The limit is the floor. In the double sum for $|s|^2$, a term
# with two different weights oscillates, and averages to zero over a wide enough range of $\Delta$. The
# $d$ terms with $j = l$ remain, so over such a range $|s|^2$ averages at least $1/d$ for any weights.
# :::

# %% [markdown]
# ## Quiz
#
# :::{quiz} You write $\sqrt{2\gamma}$ in the phases, as for the real features. What does the squared overlap approximate, for a large $d$?
# - [ ] The kernel $k$
#
#   The overlap itself would approximate $k$, but we go on to square it.
# - [x] $k^2$, a bump that is too narrow
#
#   The overlap now approximates $k$, and its square is the kernel with $2\gamma$.
# - [ ] $\sqrt k$, a bump that is too wide
#
#   Larger phases make the arrows fan out sooner, so the bump gets narrower.
# :::
#
# :::{quiz} You trained QAFF on the Gaussian set and now change $\gamma$. Must you train again?
# - [x] No
#
#   The differences shrink as $1/\sqrt\gamma$, so $\gamma$ cancels from the loss.
# - [ ] Yes, because the kernel has changed
#
#   That holds for data pairs, whose differences do not scale with the kernel.
# - [ ] No, but you must multiply the weights by $\sqrt\gamma$
#
#   The map already has that factor in its phases. You would apply it twice.
# :::
#
# :::{quiz} The QAFF loss is tiny. What do you know about the density estimate?
# - [ ] It is close to the KDE
#
#   The estimate also uses pairs of distant points, which the loss may never have seen.
# - [ ] It has no floor
#
#   A finite number of waves cannot cancel at all distances, whatever their weights.
# - [x] Little, until you know how far the training pairs reach
#
#   The loss tests the kernel only at the differences of those pairs.
# :::
