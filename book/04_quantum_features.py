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
# Our states so far needed two extra steps: a random shift to separate the two points, and a division to
# make the length 1. The paper's own feature map needs neither, because it replaces each cosine by a
# complex exponential. In this chapter we build these states and their density matrix, and find their
# floor exactly. We then train their weights, and see where training helps and where it does not.
#
# :::{admonition} In this chapter
# :class: tip
# **Objectives.** Build complex states and their density matrix; explain the factor $\sqrt\gamma$ in
# their phases; derive their floor exactly; write the training loss and its gradient; say what training
# does and does not improve.
#
# **Prerequisites.** {ref}`ch-density-matrices`, and the chain rule.
#
# **Paper.** Sections IV, IV A and IV B, and Appendix B; Figures 1 and 2. **Reading time.** 45 minutes.
# :::
#
# As before, `seed` fixes the random numbers, `gamma` is the kernel parameter $\gamma$, and
# `n_components` is the number of features $d$. The new parameter `n_pairs` is the number of pairs of
# points on which we shall train the weights.

# %% tags=["parameters"]
seed = 0
gamma = 1.0
n_components = 8
n_pairs = 2000

# %% [markdown]
# The data is the same again. `QRFF` and `QAFF` are the package's versions of this chapter's two maps.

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
# A complex number is $c = a + ib$, where $i^2 = -1$. It has the real part $\operatorname{Re} c = a$ and
# the imaginary part $\operatorname{Im} c = b$. Its *conjugate* is $c^* = a - ib$, and its *modulus*
# $|c|$ is given by $|c|^2 = c^* c = a^2 + b^2$. *Euler's formula* defines the complex exponential:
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
# For complex vectors, the notation of the last chapter changes in one way: **the bra
# $\langle\psi|$ holds the conjugates of the entries of the ket $|\psi\rangle$**. This makes
# $\langle\psi|\psi\rangle$ the sum of the squared moduli of the entries, which is the squared length.
# For example, $(1, i)$ has the squared length $1 \cdot 1 + (-i) \cdot i = 2$. Without the conjugate we
# would get $1 + i^2 = 0$. Three things follow.
#
# - An overlap is a complex number, and swapping its two states conjugates it. The *squared overlap* now means its squared modulus, $|\langle\phi|\psi\rangle|^2 = \langle\psi|\phi\rangle\langle\phi|\psi\rangle$.
# - That product is the one from which we derived {eq}`eq-rho`. So $\langle\psi|\rho|\psi\rangle$ is still the average squared overlap, and the estimate is still {eq}`eq-dmkde`.
# - The dagger now means transposing *and* conjugating. A matrix with $\rho^\dagger = \rho$ is called *Hermitian*. Every density matrix is Hermitian, and like a real symmetric matrix it has real eigenvalues and the decomposition {eq}`eq-spectral`.
#
# ## Random phases: QRFF
#
# Draw $d$ weights $w_j$ from $\mathcal N(0, I)$, as in {ref}`ch-fourier`. The *quantum random Fourier
# features* (QRFF) of a point $x$ are the entries of the column
#
# $$
# |\psi(x)\rangle = \frac{1}{\sqrt d}
# \left(e^{i\sqrt\gamma\, w_0 \cdot x}, \dots, e^{i\sqrt\gamma\, w_{d-1} \cdot x}\right)^\top.
# $$ (eq-qrff)
#
# Every entry has modulus $1/\sqrt d$, so the squared length is $d \cdot 1/d = 1$ for any $x$. Despite
# their name, we compute these features on an ordinary computer. They are "quantum" because a quantum
# computer stores just such a complex vector of length 1.
#
# To find the overlap of two states, conjugate the entries of one, multiply by those of the other, and
# add. The phases subtract, so the result depends only on the difference $\Delta = x - y$:
#
# $$
# s(\Delta) = \langle\psi(y)|\psi(x)\rangle = \frac1d \sum_{j=0}^{d-1} u_j,
# \quad \text{where} \quad u_j = e^{i\sqrt\gamma\, w_j \cdot \Delta}.
# $$ (eq-overlap)
#
# {numref}`fig-qf-terms` draws each term $u_j$ as an arrow of length 1, like the hand of a clock. At
# $\Delta = 0$ all the arrows point the same way, and their average is 1. As the points move apart,
# the arrows turn at different speeds, and their average shrinks. The average may also turn, as in the
# middle panel. That does no harm, because we shall use only its length $|s|$.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the terms of the overlap", "figure": {"caption": "The $d$ terms of the overlap (blue) and their average $s$ (orange), at three differences. Each term has turned through the angle $\\sqrt\\gamma\\, w_j \\Delta$.", "name": "fig-qf-terms"}, "image": {"alt": "Three unit circles with eight arrows each. At a small difference the arrows are bunched and their average is long. At larger differences they fan out round the circle, and the average is short."}}
import matplotlib.pyplot as plt

from qdemde_lib.notebook import explorers, plots

plots.use_book_style()
speeds = np.sqrt(gamma) * np.random.RandomState(seed).normal(size=n_components)
axes = plots.panels(3, height=2.6, sharey=True)
for ax, difference in zip(axes, [0.2, 1, 2.5], strict=True):
    terms = np.exp(1j * speeds * difference)
    ax.add_patch(plt.Circle((0, 0), 1, fill=False, color="0.8"))
    for tips, colour, width in [(terms, plots.BLUE, 1), ([terms.mean()], plots.ORANGE, 3)]:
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
# the kernel. That is what we need, because we are going to square it. With $\sqrt{2\gamma}$, the
# squared overlap would approximate $k^2$, a bump that is too narrow. The real states of
# {eq}`eq-rff-state` used $\gamma/2$ for the same reason.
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
# \rho = \frac14 \begin{pmatrix} 1 & 1 \\ 1 & 1 \end{pmatrix}
# + \frac14 \begin{pmatrix} 1 & -i \\ i & 1 \end{pmatrix}
# = \frac14 \begin{pmatrix} 2 & 1 - i \\ 1 + i & 2 \end{pmatrix}.
# $$
#
# It is Hermitian and has trace 1. At the test point $x = \pi/2$, the expectation value is
#
# $$
# \langle\psi|\rho|\psi\rangle
# = \frac18 \begin{pmatrix} 1 & -i \end{pmatrix} \begin{pmatrix} 2 & 1 - i \\ 1 + i & 2 \end{pmatrix}
# \begin{pmatrix} 1 \\ i \end{pmatrix}
# = \frac18 \begin{pmatrix} 1 & -i \end{pmatrix} \begin{pmatrix} 3 + i \\ 1 + 3i \end{pmatrix} = \frac34.
# $$
#
# As a check, the test state has the squared overlaps $|1 + i|^2/4 = 1/2$ and $1$ with the two training
# states, and their average is also $3/4$. The next cell writes the method as three functions, and tries
# them on this example. Python writes $i$ as `1j`.


# %%
def quantum_features(points, weights, gamma):
    return np.exp(1j * np.sqrt(gamma) * points @ weights.T) / np.sqrt(len(weights))


def density_matrix(states):
    return states.T @ states.conj() / len(states)


def expectation_values(states, rho):
    return ((states.conj() @ rho) * states).sum(axis=1).real  # The imaginary part is zero.


two_states = quantum_features(np.array([[0], [np.pi / 2]]), np.array([[0], [1]]), gamma=1)
small_rho = density_matrix(two_states)
print(small_rho.round(2))
print(f"expectation value at pi/2: {expectation_values(two_states, small_rho)[1]:.2f}")

# %% [markdown]
# These are the numbers that we found by hand. Forgetting the conjugate is the easiest mistake to make
# here, and NumPy does not complain. This is what it gives.

# %%
wrong_rho = two_states.T @ two_states / 2
print(wrong_rho.round(2))

# %% [markdown]
# This matrix is not Hermitian, and its trace is $1/2$. Both are quick tests for your own code. Now we
# draw random weights, estimate the density of our training points, and check the package against the
# result.

# %%
weights = np.random.RandomState(seed).normal(size=(n_components, 1))
rho = density_matrix(quantum_features(X, weights, gamma))
estimate = expectation_values(quantum_features(grid, weights, gamma), rho) / normaliser

model = QDEMDE(QRFF(n_components, gamma, seed)).fit(X)
assert np.allclose(model.rho_, rho) and np.allclose(model.density(grid), estimate)
print(f"trace {np.trace(rho).real:.3f}, Hermitian: {np.allclose(rho, rho.conj().T)}")
print(f"grid average: estimate {estimate.mean():.3f}, KDE {kde_estimate.mean():.3f}")

# %% tags=["remove-cell"]
from qdemde_lib.notebook import claim

claim(estimate.mean() > 1.2 * kde_estimate.mean(), "The matrix passes both tests")

# %% [markdown]
# The matrix passes both tests. But the estimate is higher than the KDE on average, so these states
# have a floor too.
#
# ## The floor, exactly
#
# For real states we found the floor only for distant points, and only approximately. For QRFF we can
# find the mean squared overlap at every distance. Multiplying {eq}`eq-overlap` by its conjugate gives a
# double sum:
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
# \mathbb E\big[|s|^2\big] = \frac{d + d(d - 1)\, k}{d^2} = \frac1d + \Big(1 - \frac1d\Big)\, k(x, y).
# $$ (eq-exact-floor)
#
# For equal points this is 1, as it should be. As the points move apart, $k$ goes to 0 and the floor
# $1/d$ remains. To test the formula, we average over 1,000 draws of the weights. The function below gives
# the squared overlap between the point 0 and a point at each of our `distances` from it.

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
# The average follows the formula, and stays above the kernel at large distances.
#
# ## Trained phases: QAFF
#
# *Quantum adaptive Fourier features* (QAFF) have the same form, {eq}`eq-qrff`, but their weights are
# trained. Take $T$ pairs of points, and let $\Delta_t$ be the difference of pair $t$. For each pair, the
# *residual* $R_t$ is the squared overlap minus the kernel. Training tries to lower the average squared
# residual, which is called the *loss*:
#
# $$
# \mathcal L = \frac1T \sum_{t=1}^{T} R_t^2,
# \quad \text{where} \quad R_t = |s(\Delta_t)|^2 - e^{-\gamma\|\Delta_t\|^2}.
# $$ (eq-qaff-loss)
#
# {numref}`fig-qf-training` follows one pair through this calculation.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the diagram of training", "figure": {"caption": "QAFF training, after the paper's Figure 2. Both points of a pair go through one map with shared weights.", "name": "fig-qf-training"}, "image": {"alt": "Two points pass through the same feature map. Their squared overlap is compared with the kernel, and the loss updates the weights."}}
plots.flow_chart(
    {
        "x": (0.03, 0.88, "$x$"),
        "y": (0.03, 0.12, "$y$"),
        "px": (0.22, 0.88, "$|\\psi(x)\\rangle$"),
        "py": (0.22, 0.12, "$|\\psi(y)\\rangle$"),
        "w": (0.22, 0.5, "weights $w_j$"),
        "overlap": (0.52, 0.5, "$|\\langle\\psi(y)|\\psi(x)\\rangle|^2$"),
        "loss": (0.85, 0.5, "residual against $k(x, y)$,\nwhich tells us how to\nmove the weights"),
    },
    ["x px", "y py", "w px", "w py", "px overlap", "py overlap", "overlap loss"],
    height=2.2,
)

# %% [markdown]
# **Which pairs?** The paper offers two choices, which it calls *kernel training sets*.
#
# - *Data pairs* are pairs of training points, picked at random. They fit the kernel at the distances that occur in the data.
# - The *Gaussian set*, the paper's main choice, ignores the data. It draws a vector $g_t$ from $\mathcal N(0, I)$, and takes $\Delta_t = g_t/\sqrt{2\gamma D}$.
#
# Why that divisor? Each of the $D$ entries of $g_t$ has a mean square of 1, so its length is about
# $\sqrt D$. The length of $\Delta_t$ is then about $1/\sqrt{2\gamma}$, which is one bandwidth. So the
# Gaussian set fits the kernel where the kernel is large.
#
# With the Gaussian set, $\gamma$ cancels from the loss. The loss contains $\gamma$ only in the product
# $\sqrt\gamma\, \Delta_t$, which equals $g_t/\sqrt{2D}$. So we can train once, and use the same weights
# for every $\gamma$ and for any data with $D$ columns.
#
# **The gradient.** The *gradient* $\nabla_{w_j}$ is the vector of derivatives with respect to the entries
# of $w_j$. We find it for one pair first. In the overlap {eq}`eq-overlap`, only the term $u_j$ depends
# on $w_j$, and differentiating an exponential brings down the derivative of its exponent:
#
# $$
# \nabla_{w_j} s = \frac{i\sqrt\gamma}{d}\, u_j\, \Delta.
# $$
#
# Next we differentiate the product $|s|^2 = s^* s$. This gives $s^*\, \nabla_{w_j} s$ plus its own
# conjugate, and a number plus its conjugate is twice its real part. Finally,
# $\operatorname{Re}(ic) = -\operatorname{Im} c$ for any complex $c$. So
#
# $$
# \nabla_{w_j} |s|^2 = 2 \operatorname{Re}\big(s^*\, \nabla_{w_j} s\big)
# = -\frac{2\sqrt\gamma}{d}\, \operatorname{Im}(s^* u_j)\, \Delta.
# $$ (eq-qaff-gradient)
#
# The kernel does not depend on the weights, so this is also the gradient of the residual. The chain rule
# then gives the gradient of the loss:
#
# $$
# \nabla_{w_j} \mathcal L = \frac2T \sum_{t=1}^{T} R_t\, \nabla_{w_j} |s(\Delta_t)|^2.
# $$
#
# In the code, `terms` holds the $u_j$, with one row for each pair and one column for each weight.
# `slopes` is {eq}`eq-qaff-gradient` without its last factor $\Delta$. The matrix product with
# `differences` supplies that factor, and sums over the pairs. We draw the starting weights and a Gaussian
# set. To test the gradient, we change $w_0$ by a tiny step, and see how fast the loss changes.


# %%
def loss_and_gradient(weights, differences):
    terms = np.exp(1j * np.sqrt(gamma) * differences @ weights.T)
    overlaps = terms.mean(axis=1, keepdims=True)
    kernels = np.exp(-gamma * (differences**2).sum(axis=1, keepdims=True))
    residuals = np.abs(overlaps) ** 2 - kernels
    slopes = -2 * np.sqrt(gamma) / len(weights) * (overlaps.conj() * terms).imag
    gradient = 2 * (residuals * slopes).T @ differences / len(differences)
    return np.mean(residuals**2), gradient


rng = np.random.RandomState(seed)
start = rng.normal(size=(n_components, 1))
differences = rng.normal(size=(n_pairs, 1)) / np.sqrt(2 * gamma)  # Here D = 1.
loss, gradient = loss_and_gradient(start, differences)

nudged = start.copy()
nudged[0] += 1e-6
rate_of_change = (loss_and_gradient(nudged, differences)[0] - loss) / 1e-6
print(f"formula {gradient[0, 0]:.5f}, measured {rate_of_change:.5f}")

# %% tags=["remove-cell"]
assert np.isclose(gradient[0, 0], rate_of_change, atol=1e-6)

# %% [markdown]
# The formula gives the measured rate of change. The gradient points in the direction in which the loss
# rises fastest, so we lower the loss by stepping the other way. This is *gradient descent*, the paper's
# method: replace $w_j$ by $w_j - \eta\, \nabla_{w_j}\mathcal L$, and repeat. The step size $\eta$ is
# called the *learning rate*. We take 500 steps with $\eta = 2$, which are the package's settings for its
# solver `"gd"`.

# %%
trained_weights = start
for step in range(500):
    loss, gradient = loss_and_gradient(trained_weights, differences)
    trained_weights = trained_weights - 2.0 * gradient
    if step in (0, 10, 100, 499):
        print(f"after {step:3} steps: loss {loss:.6f}")

descent = QAFF(n_components, gamma, seed, n_pairs=n_pairs, solver="gd").fit(X)
assert np.allclose(descent.weights_, trained_weights)

# %% tags=["remove-cell"]
claim(descent.loss_curve_[-1] < descent.loss_curve_[0] / 10, "The loss falls, quickly at first")

# %% [markdown]
# The loss falls, quickly at first and then slowly, and the package arrives at the same weights.
#
# Each of our steps made one *pass* over the pairs, which means that it used every pair once. Two
# other standard optimisers get further with the same gradient, and later chapters use both. *Adam*,
# which the authors' code uses, takes a small step after every five pairs. *L-BFGS* uses all the pairs
# at each step, and chooses the step from how the gradient has been changing. We allow each of them 40
# passes over the pairs, from the same start. L-BFGS stops early once it makes no progress.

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
    ax.loglog(1 + np.arange(len(fitted.loss_curve_)), fitted.loss_curve_, style, label=name)
ax.set(xlabel="1 + passes over the pairs", ylabel=r"loss $\mathcal{L}$")
ax.legend()
plt.show()

# %% tags=["remove-cell"]
finals = adam.loss_curve_[-1], lbfgs.loss_curve_[-1]
claim(max(finals) < min(2 * min(finals), descent.loss_curve_[-1]), "end at about the same loss")

# %% [markdown]
# Adam and L-BFGS end at about the same loss, below the one that gradient descent reaches in 500 passes.
# But a pass of Adam is hundreds of small steps in a Python loop, and a pass of L-BFGS is one large array
# operation. L-BFGS is therefore much quicker to run, and it is the package's default.
#
# ## Where training helps, and where it does not
#
# A small loss says that the kernel is fitted well *at the training differences*. What happens at other
# distances? For each of 50 seeds, we compare the random weights with the same weights after
# training, once on the Gaussian set and once on data pairs.

# %%
maps = {"QRFF": [QRFF(n_components, gamma, each_seed).fit(X) for each_seed in range(50)]}
for name, kernel_set in [("QAFF, Gaussian set", "gaussian"), ("QAFF, data pairs", "data")]:
    maps[name] = [
        QAFF(n_components, gamma, each_seed, n_pairs=n_pairs, kernel_set=kernel_set).fit(X)
        for each_seed in range(50)
    ]

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the squared overlaps and the estimates", "figure": {"caption": "The first ten seeds. Top: the squared overlap (blue) against the kernel (grey). 99% of the pairs in the Gaussian set lie to the left of the dotted line. Bottom: the estimates that these maps give (blue), against the KDE (grey).", "name": "fig-qf-kernels"}, "image": {"alt": "Left, ten random curves scatter around the Gaussian. In the middle, ten curves trained on the Gaussian set coincide with it near zero and rise in tall bumps further out. Right, curves trained on data pairs stay low much further out. Below, only the estimates from data pairs follow the KDE closely."}}
axes = plots.panels(3, 2, height=4.6, sharey="row")
for (top, bottom), name in zip(axes.T, maps, strict=True):
    top.fill_between(distances[:, 0], kernel, color="0.85")
    bottom.fill_between(grid[:, 0], kde_estimate, color="0.85")
    for feature_map in maps[name][:10]:
        fixed_map = QRFF(n_components, gamma, weights=feature_map.weights_)
        top.plot(distances, squared_overlaps(feature_map.weights_), color=plots.BLUE, lw=0.7)
        bottom.plot(grid, QDEMDE(fixed_map).fit(X).density(grid), color=plots.BLUE, lw=0.7)
    top.set(title=name, xlabel=r"distance $\|x - y\|$")
    bottom.set_xlabel("$x$")
axes[0, 1].axvline(2.576 / np.sqrt(2 * gamma), ls=":", color="black")
axes[0, 0].set_ylabel("squared overlap")
axes[1, 0].set_ylabel("density")
plt.show()

# %% [markdown]
# In the top middle panel the curves lie on the kernel as far as the training pairs reach. The loss
# does not measure larger distances, and there the curves rise again wherever the arrows $u_j$ happen
# to point in similar directions. Such a bump makes two distant points look alike. It gives the
# estimate a *false peak*, in a place where there may be no data, as the panel below it shows. The
# random weights on the left have such bumps too.
#
# Let us put numbers on this. For each map we find the root mean square of the residuals at near
# distances (under $1.5/\sqrt\gamma$) and at far ones (the rest, up to 8). We also find the mean
# absolute difference between its density estimate and the KDE on the grid. The table gives medians
# over the 50 seeds.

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
claim(gaussian[1] > random[1] and gaussian[2] > 0.9 * random[2], "does not lower the far error")
claim(
    data[0] > gaussian[0] and data[1] < gaussian[1] / 2 and data[2] == min(row[3] for row in rows),
    "is less accurate nearby",
)

# %% [markdown]
# Training on the Gaussian set removes almost all of the error nearby. But it does not lower the far
# error, which here is even a little larger. An estimate averages over *all* the training points, and most
# of them are far from any one test point. So the far error decides the density, which does not improve.
# Training on data pairs is less accurate nearby, but much more accurate far away, and it gives the best
# density.
#
# How many features does it take to make the bumps small? On this chapter's web page,
# {numref}`fig-qf-explorer` has sliders. Raise $d$, and watch the bumps fall with the floor $1/d$. Then
# raise $\gamma$. The curve keeps its shape but shrinks towards zero distance, so more bumps come into view.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that makes the explorer", "figure": {"caption": "The squared overlap from one draw of $d$ weights, before and after training on the Gaussian set.", "name": "fig-qf-explorer"}, "image": {"alt": "Three panels. With 4 features, the trained curve rises in two tall bumps away from zero, and the random one has a single low bump. With 16, both have only low bumps. With 128, both stay on the Gaussian."}}
explorer = explorers.kernel_explorer(random_state=seed, n_pairs=n_pairs)
explorer

# %% tags=["remove-cell"]
errors = explorer.numbers["errors"]
claim(np.all(np.less(errors[-1], errors[0])), "watch the bumps fall with the floor")

# %% [markdown]
# ## The whole method
#
# We can now state the paper's method, which it calls *Q-DEMDE*, for quantum-classical density matrix
# density estimation. {numref}`fig-qf-method` shows its three steps.
#
# 1. Map each point to a state, with QRFF or QAFF.
# 2. Average the projectors of the training states into $\rho$, and find its eigenvalues and eigenvectors.
# 3. For each test point, find the expectation value $\langle\psi|\rho|\psi\rangle$, and divide by $M_\gamma$.
#
# We have done all three in NumPy. The paper finds the expectation value of step 3 on a quantum computer
# instead. The next two chapters show how.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the diagram of the method", "figure": {"caption": "The three steps of Q-DEMDE, after the paper's Figure 1. Only the box with the heavy edge runs on a quantum computer.", "name": "fig-qf-method"}, "image": {"alt": "Training points become states, then a density matrix and its spectrum. A test point becomes a state. Both feed a quantum circuit, which gives the density."}}
plots.flow_chart(
    {
        "train": (0.07, 0.8, "training\npoints $x_n$"),
        "states": (0.33, 0.8, "1. feature map\n$|\\psi(x_n)\\rangle$"),
        "rho": (0.66, 0.8, "2. average, decompose\n$\\rho = V \\Lambda V^\\dagger$"),
        "test": (0.07, 0.2, "test\npoint $x$"),
        "state": (0.33, 0.2, "1. feature map\n$|\\psi(x)\\rangle$"),
        "circuit": (0.66, 0.2, "3. quantum circuit\n$\\langle\\psi|\\rho|\\psi\\rangle$"),
        "density": (0.94, 0.2, "density\n$\\hat p(x)$"),
    },
    ["train states", "states rho", "test state", "state circuit", "rho circuit", "circuit density"],
    quantum=["circuit"],
    height=2,
)

# %% [markdown]
# ## Summary
#
# - A QRFF state holds $d$ phases $\sqrt\gamma\, w_j \cdot x$. The overlap of two states depends only on $x - y$.
# - A bra is conjugated, so the density matrix is `states.T @ states.conj() / N`.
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
# :::{dropdown} Does computing QRFF need a quantum computer?
# No. The features are complex vectors of length 1, and NumPy computes them in one line.
# :::
#
# :::{dropdown} You trained QAFF on the Gaussian set and now change $\gamma$. Must you train again?
# No. With that set, $\gamma$ cancels from the loss.
# :::
#
# :::{dropdown} The QAFF loss is tiny. Is the density estimate good?
# Not necessarily. The loss says nothing about distances beyond its training pairs.
# :::
