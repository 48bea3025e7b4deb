# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (ch-likelihood)=
# # Fitting the density matrix
#
# In two dimensions, the paper's estimates are mostly floor. The circuit is not the cause: it
# measures $\langle\psi(x)|\rho|\psi(x)\rangle$ for whatever $\rho$ and $\psi(x)$ we give it. In this
# chapter we choose both so that the data become as likely as possible. The same circuit, with the
# same $d = 32$ features, then draws a sharp density. A shorter one does so even on an emulated noisy
# device, once we correct its counts. The method still does not beat a good classical method: a Gaussian mixture with as many parameters
# has an error that is {glue:text}`likelihood_least_lead` to {glue:text}`likelihood_most_lead` times
# smaller.
#
# :::{admonition} In this chapter
# :class: tip
# **Objectives.** Say why subtracting the floor is not enough; derive an update that fits $\rho$ by
# maximum likelihood; normalise a model whose phases bend; compare it with a classical rival; correct
# it on a noisy device.
#
# **Prerequisites.** {ref}`The floor <sec-floor>`, {ref}`the circuit <ch-circuit>` and
# {ref}`the five data sets <ch-two-dimensions>`. One section uses {ref}`ch-hardware`.
#
# **Paper.** None: **this method is ours, not the paper's**, and no verdict in the
# {ref}`scorecard <ch-scorecard>` uses it. **Reading time.** 55 minutes.
# :::
#
# The chapter has four parameters. `seed` fixes the worked example, and `shots` is the number of runs
# of the circuit at each point. The tables take medians over `n_seeds` seeds, or over
# `n_device_seeds` where a noisy device is emulated.

# %% tags=["parameters"]
seed = 0
n_seeds = 5
shots = 12_000
n_device_seeds = 3

# %% [markdown]
# We import the package's estimators and data sets, and the models of two of IBM's devices.

# %%
import numpy as np
from qiskit_ibm_runtime.fake_provider import FakeFez, FakeOslo
from sklearn.mixture import GaussianMixture

from qdemde_lib import QDEMDE, QRFF, LikelihoodQDEMDE
from qdemde_lib.backends.chain import Chain
from qdemde_lib.backends.emulator import Emulator
from qdemde_lib.density_matrices import expectation
from qdemde_lib.metrics import kl_divergence
from qdemde_lib.paper.two_dimensions import TASKS

# %% tags=["remove-cell"]
# isort: split
from qdemde_lib.notebook import check, claim, quote

# isort: split

# %% [markdown]
# Our example is Star Eight. We compute three densities on its grid: the kernel density estimate
# (KDE), which is the target; the paper's estimate; and the model that this chapter builds,
# `LikelihoodQDEMDE`.

# %%
d, star = 32, TASKS["Star Eight"]
X, grid = star.sample(seed), star.grid()
kde = star.kde(X)
averaged = QDEMDE(QRFF(d, star.gamma, seed)).fit(X).density(grid)
model = LikelihoodQDEMDE(d, gamma=star.gamma, bounds=star.bounds, random_state=seed).fit(X)
fitted = model.density(grid)
print(f"{len(X)} training rows, and {len(grid)} points on the grid")

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the three densities", "figure": {"caption": "Star Eight. The paper's estimate is rescaled to integrate to 1 on the box, so that one colour scale serves all three.", "name": "fig-likelihood-result"}, "image": {"alt": "The KDE is a star with eight thin arms. The paper's estimate is a nearly even haze. The fitted estimate is the same star as the KDE."}}
import matplotlib.pyplot as plt
from joblib import Parallel, delayed
from matplotlib.colors import PowerNorm

from qdemde_lib.circuits import q_dmkde
from qdemde_lib.metrics import mean_absolute_error
from qdemde_lib.notebook import plots, table
from qdemde_lib.paper.published import published

plots.use_book_style()
shown = {"KDE": kde, "The paper's method": averaged * kde.sum() / averaged.sum()}
plots.density_panels(plots.panels(3, height=2.5), shown | {"Fitted (ours)": fitted}, star.bounds)
plt.show()

# %% [markdown]
# We will go from the middle picture to the right one in three steps. We measure each step by the KL
# divergence from the KDE, {eq}`eq-kl`, which is 0 for a perfect copy.
#
# ## A first attempt: subtract the floor
#
# By {eq}`eq-exact-floor`, the squared overlap of two QRFF states has the mean
# $1/d + (1 - 1/d)\,k(x, y)$, where $k$ is the kernel. To get $k$ back, we can subtract $1/d$ from
# the measured probability and divide by $1 - 1/d$. The density is the probability divided by the
# normaliser $M_\gamma$, which is $\pi/\gamma$ in two dimensions. So the floor of the density is
# $\gamma/(\pi d)$.


# %%
def without_floor(density, gamma):
    floor = gamma / np.pi / d
    return (density - floor) / (1 - 1 / d)


negative = without_floor(averaged, star.gamma) < 0
print(f"The result is negative at {negative.mean():.0%} of the points.")

# %% [markdown]
# The estimate is now right on average, but a density cannot be negative. Setting those values to 0
# will not do, because one zero where the KDE is positive makes the KL divergence infinite. So we
# raise them to a hundredth of the uniform density on the grid's box. The table gives the mean
# absolute error (MAE) and the KL divergence on all five sets.


# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that subtracts the floor on all five sets"}
def floor_scores(task, seed):
    X = task.sample(seed)
    raw, kde = QDEMDE(QRFF(d, task.gamma, seed)).fit(X).density(task.grid()), task.kde(X)
    lowered = without_floor(raw, task.gamma)
    clipped = np.maximum(lowered, 0.01 / np.ptp(task.bounds, axis=1).prod())
    scores = [f(kde, q) for f in (mean_absolute_error, kl_divergence) for q in (raw, clipped)]
    return [*scores, kde[lowered <= 0].sum() / kde.sum()]


floors = np.median([[floor_scores(t, s) for t in TASKS.values()] for s in range(n_seeds)], axis=0)
table(
    [[name, *row] for name, row in zip(TASKS, floors, strict=True)],
    ["Set", "MAE before", "MAE after", "KL before", "KL after", "Mass where negative"],
)

# %% tags=["remove-cell"]
mae_gains = floors[:, 0] / floors[:, 1]
claim(mae_gains.min() > 2, "because most of it was the constant")
claim(
    (floors[:, 3] < floors[:, 2]).all() and floors[:, 3].min() > 0.1,
    "The KL divergence falls too, but stays large",
)
quote(".0f", likelihood_least_gain=mae_gains.min(), likelihood_most_gain=mae_gains.max())
quote("d", likelihood_seeds=n_seeds, likelihood_device_seeds=n_device_seeds)
quote(",d", likelihood_shots=shots)

# %% [markdown]
# These are medians over {glue:text}`likelihood_seeds` seeds. The MAE falls by a factor of
# {glue:text}`likelihood_least_gain` to {glue:text}`likelihood_most_gain`, because most of it was the
# constant. The KL divergence falls too, but stays large. The reason is that the floor is flat only on
# average. One draw of $d$ frequencies leaves ripples about it, and the subtraction keeps them. Their
# peaks put mass where there are no data. Their dips erase real mass, and the last column gives the
# share of the KDE that lies there. No constant can remove the ripples.
#
# ## Choose $\rho$ by likelihood
#
# ### The circuit as a family of densities
#
# So far $\rho$ has been the average of the training states' projectors. We now let it be any density
# matrix. The circuit's probability $P(x) = \langle\psi(x)|\rho|\psi(x)\rangle$ is never negative, so
# it becomes a density when we divide it by its integral. But waves do not die away, and the integral
# over the whole plane is infinite. We therefore fix a box $B$, of volume $|B|$, and set the density
# to 0 outside it.
#
# Let $Z$ be the mean of $P$ over the box, so that the integral is $Z|B|$. To find $Z$, we need a rule
# for traces: $\operatorname{tr}(ST) = \operatorname{tr}(TS)$, because both are
# $\sum_{j,l} S_{jl} T_{lj}$. So inside a trace, the first factor may move to the end. A number is its
# own trace, and moving $\langle\psi(x)|$ to the end gives
# $P(x) = \operatorname{tr}\big(\rho\,|\psi(x)\rangle\langle\psi(x)|\big)$. The trace is linear, so
# the mean of $P$ is the trace of $\rho$ times the mean of the projector, which we call $G$:
#
# $$
# \hat p(x) = \frac{P(x)}{Z\,|B|} \ \text{ in } B, \qquad
# Z = \operatorname{tr}(\rho\, G), \qquad
# G = \frac{1}{|B|}\int_B |\psi(x)\rangle\langle\psi(x)|\,dx.
# $$ (eq-likelihood-density)
#
# The constant $Z|B|$ takes the place of the paper's $M_\gamma$.
#
# One choice of frequencies makes $G$ very simple. Let $u$ be the position in the box, scaled to
# $[0, 1]$ on each axis. Give feature $j$ the wave $e^{2\pi i\, t_j\cdot u}/\sqrt d$, where $t_j$ is
# a pair of whole numbers: the turns that the wave makes along each side. We call such frequencies a
# *lattice*. The entry $G_{jl}$ is the mean of $e^{2\pi i\,(t_j - t_l)\cdot u}/d$. For $j = l$ that is
# $1/d$. Otherwise the wave makes whole turns, and its mean is 0. So $G = I/d$, and
# $Z = \operatorname{tr}(\rho)/d = 1/d$ whatever $\rho$ is. We keep the $d$ slowest waves, those with
# the shortest $t_j$. Pairs such as $(3, 1)$ and $(1, 3)$ are equally long, so the code measures from
# a point slightly off the origin, which makes the choice unique.
#
# We check $G$ by a mean over the grid. Its 120 points along each side include the lower edge but not
# the upper one, so a wave of whole turns has mean 0 on the grid too.

# %%
low, widths = np.min(star.bounds, axis=1), np.ptp(star.bounds, axis=1)
pairs = np.mgrid[-4:5, -4:5].reshape(2, -1).T
speeds = np.hypot(*(pairs - [0.21, 0.1]).T)
turns = pairs[np.argsort(speeds)[:d]]


def waves(points):
    u = (points - low) / widths
    return np.exp(2j * np.pi * u @ turns.T) / np.sqrt(d)


mean_projector = waves(grid).T @ waves(grid).conj() / len(grid)
print("G is I/d:", np.allclose(mean_projector, np.eye(d) / d))

# %% [markdown]
# ### An update that raises the likelihood
#
# The *likelihood* of a model is the product of its densities at the $N$ training rows, and *maximum
# likelihood* chooses the model for which that is greatest. It is easier to work with the mean of the
# logarithms. On the lattice $Z|B|$ does not depend on $\rho$, so we leave it out, and maximise
#
# $$
# L(\rho) = \frac1N \sum_n \log P_n, \qquad P_n = \langle\psi_n|\rho|\psi_n\rangle,
# $$
#
# where $|\psi_n\rangle$ is the state of row $n$. If $\rho$ changes by a small matrix $\delta$, then
# $\log P_n$ changes by $\langle\psi_n|\delta|\psi_n\rangle / P_n$. Writing each of these as a trace
# and taking their mean, $L$ changes by $\operatorname{tr}(R\,\delta)$, where
#
# $$
# R = \frac1N \sum_n \frac{|\psi_n\rangle\langle\psi_n|}{P_n}.
# $$
#
# Since $\operatorname{tr}(R\,\delta) = \sum_{j,l} R_{lj}\,\delta_{jl}$, the entries of $R$ are the
# derivatives of $L$ with respect to those of $\rho$. So we call $R$ the gradient of $L$. It is the
# paper's average of projectors, except that a row counts for more when the present $\rho$ finds it
# unlikely. Note that $\operatorname{tr}(R\rho) = \frac1N\sum_n P_n/P_n = 1$.
#
# We cannot simply add a multiple of $R$ to $\rho$ and expect a density matrix. But for any Hermitian
# $M$, the product $M\rho M$ is Hermitian and has no negative eigenvalue: for any vector $v$,
# $\langle v|M\rho M|v\rangle = \langle Mv|\rho|Mv\rangle \ge 0$. So it is a density matrix once we
# divide by its trace. With a step size $\varepsilon$, we take
#
# $$
# M = I + \varepsilon\,(R - I), \qquad \rho \leftarrow \frac{M\rho M}{\operatorname{tr}(M\rho M)}.
# $$ (eq-likelihood-rrr)
#
# To see that a small step goes uphill, write $H = R - I$ and drop the terms in $\varepsilon^2$. Then
# $M\rho M = \rho + \delta$, with $\delta = \varepsilon\,(H\rho + \rho H)$. The trace is still 1,
# because $\operatorname{tr}(H\rho) = \operatorname{tr}(R\rho) - \operatorname{tr}\rho = 0$. Since
# $R = H + I$ and $\operatorname{tr}\delta = 0$, the change in $L$ is
#
# $$
# \operatorname{tr}(R\,\delta) = \operatorname{tr}(H\delta)
# = \varepsilon \operatorname{tr}(HH\rho + H\rho H) = 2\varepsilon \operatorname{tr}(H\rho H) \ge 0.
# $$
#
# Here $\operatorname{tr}(HH\rho) = \operatorname{tr}(H\rho H)$ by the rule for traces. That trace is
# a sum of eigenvalues, and $H\rho H$, like $M\rho M$, has no negative eigenvalue.
#
# The same problem arises in *quantum state tomography*, which infers a state from measurements of it.
# There the full step, $\varepsilon = 1$, is called the $R\rho R$ iteration {cite:p}`lvovsky2004`, and
# a shorter step is called *diluted*.
#
# ### Three rows, by hand
#
# Take $d = 2$ and the three states $|0\rangle$, $|0\rangle$ and $|1\rangle$. If $\rho$ has the
# diagonal $(q, 1 - q)$, then $L = \frac23\log q + \frac13\log(1 - q)$, which is greatest at $q = 2/3$.
# Start from $q = 1/2$. Every $P_n$ is $1/2$, so $R$ has the diagonal $(4/3, 2/3)$. With
# $\varepsilon = 1/2$, $M$ has the diagonal $(7/6, 5/6)$, and the new diagonal of $\rho$ is in the
# ratio $49 : 25$. So one step gives $q = 49/74 = 0.662$. Here is the update as code, with two step
# sizes.


# %%
def improve(rho, states, epsilon):
    R = (states.T / expectation(states, rho)) @ states.conj() / len(states)
    M = (1 - epsilon) * np.eye(len(rho)) + epsilon * R
    product = M @ rho @ M
    return product / np.trace(product)


three_states = np.array([[1, 0], [1, 0], [0, 1]])
for epsilon in (0.5, 1.0):
    rho, history = np.eye(2) / 2, []
    for _ in range(4):
        rho = improve(rho, three_states, epsilon)
        history.append(rho[0, 0])
    print(f"epsilon = {epsilon}: q goes through", np.round(history, 3))

# %% tags=["remove-cell"]
assert np.allclose(history, [0.8, 0.5, 0.8, 0.5])
assert np.isclose(improve(np.eye(2) / 2, three_states, 0.5)[0, 0], 49 / 74)

# %% [markdown]
# The half step settles at $2/3$. The full step jumps over the maximum and back for ever: our proof
# was only for small steps. We use the half step.
#
# ### The star on the lattice
#
# Our target is the KDE, and not the bare rows. A draw from a KDE is a training row plus a draw from
# the kernel, whose standard deviation is $1/\sqrt{2\gamma}$. So we first *blur* the rows by adding
# that noise. Then we start from $\rho = I/d$, the uniform density, and apply the update.

# %%
noise = np.random.default_rng(seed).normal(size=X.shape) / np.sqrt(2 * star.gamma)
states, rho = waves(X + noise), np.eye(d) / d
for step in range(41):
    if step % 10 == 0:
        on_lattice = expectation(waves(grid), rho) * d / widths.prod()
        L = np.log(expectation(states, rho)).mean()
        print(f"step {step:2}: L = {L:.2f}, KL = {kl_divergence(kde, on_lattice):.2f}")
    rho = improve(rho, states, 0.5)

# %% tags=["remove-cell"]
assert np.isclose(on_lattice.mean() * widths.prod(), 1)
kl_lattice = kl_divergence(kde, on_lattice)
claim(kl_lattice < kl_divergence(kde, averaged) / 2, "The likelihood rises and the KL divergence")
quote(".2f", likelihood_kl_haze=kl_divergence(kde, averaged), likelihood_kl_lattice=kl_lattice)

# %% [markdown]
# The likelihood rises and the KL divergence falls. It ends at {glue:text}`likelihood_kl_lattice`,
# where the paper's method has {glue:text}`likelihood_kl_haze`. The floor has gone, because the entries
# of $\rho$ off its diagonal now make the waves cancel where there are no data. But our fastest waves
# turn only three times across the box, and they cannot draw arms as thin as the star's.
#
# ## Let the phases bend
#
# The circuit never sees $x$. A classical computer turns $x$ into $d$ phases $\varphi_j$, and the
# gates load those, at a cost that does not depend on where they came from. So a phase need not be
# linear in $x$. We make it a sum of $D$ curves $f_{aj}$, one for each column $a$ of the data:
#
# $$
# \begin{gathered}
# \langle j|\psi(x)\rangle = \frac{e^{i\varphi_j}}{\sqrt d}, \qquad \varphi_j = \sum_{a=1}^{D} f_{aj}(u_a), \\
# f_{aj}(u) = 2\pi w_{a0j}\,(u - \tfrac12) + \sum_{k=1}^{K} w_{akj}\cos \pi k u.
# \end{gathered}
# $$ (eq-likelihood-phases)
#
# Each $f_{aj}$ is a straight line of $w_{a0j}$ turns, bent by $K = 11$ cosines. A wave can now turn
# quickly where the density has detail, and slowly elsewhere.
#
# Why a *sum* over the columns, and not any function of $u$? We still need $G$, whose entry $G_{jl}$
# is the mean of $e^{i(\varphi_j - \varphi_l)}/d$ over the box. The exponential of a sum is a product,
# and each factor depends on one column only. So one integral in $D$ dimensions becomes $D$ integrals
# on a line:
#
# $$
# G_{jl} = \frac1d \prod_{a=1}^{D} \int_0^1 e^{i\,[f_{aj}(u) - f_{al}(u)]}\,du.
# $$ (eq-likelihood-gram)
#
# The density itself is not such a product, since $\rho$ mixes the $d$ features.
#
# Let us rebuild the opening picture from the model's $w$ and $\rho$ alone. First come the curves,
# and $Z$. We do each integral by *Gauss–Legendre quadrature*, which is a weighted sum over well-chosen
# points, the nodes. NumPy gives these for $[-1, 1]$, so we move them to $[0, 1]$.


# %% tags=["nbval-ignore-output"]
def curves(u, w):
    cosines = np.cos(np.pi * np.outer(u, np.arange(1, len(w))))
    return 2 * np.pi * np.outer(u - 0.5, w[0]) + cosines @ w[1:]


nodes, node_weights = np.polynomial.legendre.leggauss(300)
coefficients = model.features_.coefficients  # This is w, of shape (D, K + 1, d).
G = np.ones((d, d)) / d
for w in coefficients:
    along_column = np.exp(1j * curves((nodes + 1) / 2, w))
    G = G * ((along_column.T * node_weights / 2) @ along_column.conj())
Z = np.trace(model.rho_ @ G).real
print(f"Z = {Z:.3f}")

# %% [markdown]
# That is the share of the shots that read 0, at an average point of the box. Next come the states
# and the density. It should integrate to 1 and equal the package's. It should also be the same when
# Aer runs the gates: `measured_on` gives a copy of a fitted model that uses another backend.

# %%
phases = sum(map(curves, ((grid - low) / widths).T, coefficients))
probability = expectation(np.exp(1j * phases) / np.sqrt(d), model.rho_)
by_hand = probability / (Z * widths.prod())
on_aer = model.measured_on("aer").density(grid)

print(f"The integral is {by_hand.mean() * widths.prod():.3f}.")
print("Equal to the package's:", np.allclose(by_hand, fitted))
print("Equal to the circuit's:", np.allclose(by_hand, on_aer))

# %% tags=["remove-cell"]
assert np.allclose(by_hand, fitted) and np.allclose(by_hand, on_aer)

# %% [markdown]
# ### Training the phases and $\rho$ together
#
# Once the phases move, $Z$ depends on both $w$ and $\rho$, and {eq}`eq-likelihood-rrr` no longer
# applies. `LikelihoodQDEMDE` uses gradient descent instead. It keeps $\rho$ a density matrix in the
# same way as we did, by a product: $\rho = AA^\dagger / \operatorname{tr}(AA^\dagger)$, for a
# $d \times r$ matrix $A$ with any complex entries. The rank of $\rho$ is then at most $r$. It starts
# from the lattice with no bends. The columns of $A$ start as the $r$ leading eigenvectors of the
# paper's $\rho$, scaled in proportion to their eigenvalues, plus a little noise. It then moves $A$
# and $w$ by 2,500 steps of Adam, the optimiser of {ref}`ch-quantum-features`, on the loss
#
# $$
# -\,\mathbb E\,\log \frac{P(x)}{Z} + \frac{10^{-4}}{Z}.
# $$ (eq-likelihood-loss)
#
# The first term is $-L$ with the normaliser put back. Each step estimates its mean from a *batch*:
# 384 blurred rows, drawn afresh. So the cost of a step does not grow with $N$. Adam treats the real
# and imaginary parts of $A$ as separate real parameters. Its step sizes are at most 0.05, and fall to
# 0 at the end. We do not derive the gradient here, and leave this training to the package:
# `qdemde_lib/likelihood/loss.py` has the derivatives, and `training.py` beside it has each step size.
#
# The second term keeps $Z$ from becoming small. Without it, the waves could nearly cancel
# everywhere, because dividing by a tiny $Z$ restores the density. A device would then count almost
# no zeros. With $S$ shots a point, the noise of the counts adds about $1/(2SZ)$ to the KL divergence
# ({ref}`ex-likelihood-shots`), and the second term is that cost for $S = 5000$.
#
# To see what the bends contribute, we train once more with $K = 0$, which keeps the phases straight.

# %% tags=["nbval-ignore-output"]
settings = {"gamma": star.gamma, "bounds": star.bounds, "random_state": seed}
straight = LikelihoodQDEMDE(d, n_harmonics=0, **settings).fit(X).density(grid)
steps = {"Lattice": on_lattice, "Straight phases": straight, "Bent phases": fitted}
for name, density in steps.items():
    print(f"{name:15} KL = {kl_divergence(kde, density):.2f}")

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the three steps", "figure": {"caption": "Three steps towards the star: fit the density matrix on the lattice, then train the frequencies too, then let the phases bend.", "name": "fig-likelihood-steps"}, "image": {"alt": "On the lattice the estimate is a lumpy ring. With trained frequencies eight broad arms appear. With bent phases the arms are thin and sharp."}}
plots.density_panels(plots.panels(3, height=2.5), steps, star.bounds)
plt.show()

# %% tags=["remove-cell", "nbval-ignore-output"]
kl_straight, kl_bent = kl_divergence(kde, straight), kl_divergence(kde, fitted)
claim(10 * kl_bent < kl_straight < kl_lattice, "and bending the phases helps far more")
quote(".2f", likelihood_kl_straight=kl_straight, likelihood_kl_bent=kl_bent)
quote(",d", likelihood_parameters=model.n_parameters_)
quote("d", likelihood_phase_parameters=model.features_.coefficients.size)

# %% [markdown]
# Training the frequencies helps, and bending the phases helps far more: it takes the KL divergence
# from {glue:text}`likelihood_kl_straight` to {glue:text}`likelihood_kl_bent`. That last gain is the
# work of the classical computer. So we count the {glue:text}`likelihood_phase_parameters`
# coefficients of the phases among the model's {glue:text}`likelihood_parameters` parameters. The
# others are in $\rho$, which has $2dr - r^2 - 1$ of them, or $d^2 - 1$ at full rank. ($A$ holds $2dr$
# real numbers. But $\rho$ does not change if we rescale $A$, or multiply it by an $r \times r$
# unitary matrix, which has $r^2$ parameters.)
#
# ## All five sets, and a classical rival
#
# A model with so many parameters should be compared with a classical one of the same size. We take a
# *Gaussian mixture*, a weighted sum of normal densities, which scikit-learn fits by maximum
# likelihood. In two dimensions, a component with mean $\mu$ has the density
#
# $$
# \frac{\sqrt{\det \Sigma^{-1}}}{2\pi}\, \exp\Big(-\tfrac12 (x - \mu)^T \Sigma^{-1} (x - \mu)\Big).
# $$
#
# Its *covariance matrix* $\Sigma$ is the mean of $(x - \mu)(x - \mu)^T$. It is symmetric, and its
# diagonal holds the variances of the two columns. So a component has six parameters: a weight, two in
# $\mu$ and three in $\Sigma$. The weights add up to 1, so $m$ components have $6m - 1$, and we take
# the largest $m$ for which that does not exceed our count. We fit the mixture to the rows, and then
# add the kernel's variance to the diagonal of each $\Sigma$. That blurs it exactly as the KDE blurs
# the rows.
#
# In the code, $\Sigma^{-1}$ has the rows $(a, b)$ and $(b, c)$. The fit stops when a step raises the
# mean log-likelihood by less than `tol`.


# %% tags=["nbval-ignore-output"]
def mixture_density(task, X, n_parameters, seed):
    mixture = GaussianMixture((n_parameters + 1) // 6, tol=0.05, random_state=seed)
    mixture.fit(X.astype(np.float32))  # Single precision is quicker.
    covariances = mixture.covariances_ + np.eye(2) / (2 * task.gamma)
    first, second = task.axes()  # The grid's coordinates along each side.
    density = 0
    for weight, mean, covariance in zip(mixture.weights_, mixture.means_, covariances, strict=True):
        (a, b), (_, c) = np.linalg.inv(covariance)
        x, y = first[:, None] - mean[0], second - mean[1]
        bump = np.exp(-np.minimum(a / 2 * x**2 + b * x * y + c / 2 * y**2, 600))  # Never 0.
        density += weight * np.sqrt(a * c - b**2) / (2 * np.pi) * bump
    return density.ravel()


rival = mixture_density(star, X, model.n_parameters_, seed)
print(f"KL: ours {kl_divergence(kde, fitted):.4f}, the mixture's {kl_divergence(kde, rival):.4f}")

# %% tags=["remove-cell"]
assert np.isclose(rival.mean() * widths.prod(), 1, atol=0.01)
claim(kl_divergence(kde, rival) < kl_bent / 10, "The mixture is much closer to the KDE")

# %% [markdown]
# The mixture is much closer to the KDE. We repeat the comparison on all five sets, and also measure
# our model with shots. Every set gets the same call, with only its own $\gamma$ and box. The other
# defaults were chosen on other samples of these five sets, and on moons, rings, spirals and a
# checkerboard.

# %% tags=["hide-input", "nbval-ignore-output"] mystnb={"code_prompt_show": "Show the code that fits both models to all five sets"}
fits, divergences = {}, {}  # By (set, seed, d, rank), so that no later section fits one again.


def trial(name, seed, size, rank):
    task = TASKS[name]
    X, points = task.sample(seed), task.grid()
    fit = LikelihoodQDEMDE(size, rank, task.gamma, task.bounds, random_state=seed).fit(X)
    ours = [fit.measured_on(shots=s).density(points) for s in (None, shots)]
    rival, kde = mixture_density(task, X, fit.n_parameters_, seed), task.kde(X)
    return fit, [kl_divergence(kde, q) for q in [*ours, rival]]


def run_trials(cases):
    new = [case for case in cases if case not in fits]
    for case, result in zip(new, Parallel(-1)(delayed(trial)(*c) for c in new), strict=True):
        fits[case], divergences[case] = result
    return np.array([divergences[case] for case in cases])


example = ("Star Eight", seed, d, d)
fits[example], with_shots = model, model.measured_on(shots=shots).density(grid)
divergences[example] = [kl_divergence(kde, q) for q in (fitted, with_shots, rival)]
full_size = [(name, s, d, d) for name in TASKS for s in range(n_seeds)]
scores = run_trials(full_size).reshape(len(TASKS), n_seeds, 3)
exact, sampled, mixture = np.median(scores, axis=1).T
printed = [min(published("VI", f"{n} {f}", "KL").value for f in ("QRFF", "QAFF")) for n in TASKS]
leads = [f"{lead:.0f}" for lead in exact / mixture]
columns = TASKS, map(str, printed), exact, scores[..., 0].max(1), sampled, mixture, leads
headers = ["KL from the KDE", "Paper's best", "Ours", "Worst seed", f"{shots:,} shots", "Mixture"]
table(zip(*columns, strict=True), [*headers, "Ours ÷ mixture"], ".2g")

# %% tags=["remove-cell", "nbval-ignore-output"]
claim(
    (exact < [0.005, 0.008, 0.02, 0.25, 0.25]).all() and (exact < np.divide(printed, 100)).all(),
    "under a hundredth of the better figure",
)
claim((10 * mixture < exact).all(), "The Gaussian mixture wins on all five sets")
means = [fits[case].mean_expectation_ for case in full_size]
claim((sampled - exact < 1 / (shots * min(means))).all(), "Shots change this little")
quote(".4f", likelihood_shot_cost=(sampled - exact).max())
quote(".2f", likelihood_least_z=min(means), likelihood_most_z=max(means))
quote(".0f", likelihood_least_lead=min(exact / mixture), likelihood_most_lead=max(exact / mixture))

# %% [markdown]
# "Ours", the column with shots and "Mixture" are medians over {glue:text}`likelihood_seeds` seeds.
# On every set our divergence is under a hundredth of the better figure in the paper's Table VI.
# Shots change this little: $Z$ lies between {glue:text}`likelihood_least_z` and
# {glue:text}`likelihood_most_z`, and {glue:text}`likelihood_shots` shots a point add at most
# {glue:text}`likelihood_shot_cost`. (When a point gets no count at all, the model credits it with half
# a count, so that the divergence stays finite.)
#
# **The Gaussian mixture wins on all five sets, by a factor of {glue:text}`likelihood_least_lead` to
# {glue:text}`likelihood_most_lead`.** It has the advantage that the KDE is itself a mixture of
# Gaussians. It also needs no box and no circuit. And nothing in our model is hard for a classical
# computer, which trained it. The table shows that the circuit can hold a good density estimate. If a
# good estimate is all that you need, use the mixture.
#
# ## What the gates buy
#
# At $d = 32$ and full rank the circuit is long. How much of it do we need? We vary $d$ and the rank
# $r$ on two sets, for one seed. For each fitted model we count the CNOTs of the whole circuit, with
# the preparation of $|\psi(x)\rangle$.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that fits smaller models and counts their CNOTs", "figure": {"caption": "KL divergence from the KDE against the circuit's CNOTs. Along each line d is 4, 8, 16 and 32. Each cross is a Gaussian mixture with as many parameters as the model of the same colour directly above it; the mixture itself needs no gates.", "name": "fig-likelihood-cnots"}, "image": {"alt": "On both sets the divergence falls as d grows, steeply on Star Eight. The line for rank 1 lies furthest left, and higher ranks cost many more CNOTs for little gain. The crosses of the Gaussian mixtures lie below the lines."}}
sizes, names = [4, 8, 16, 32], ["Potential 2", "Star Eight"]
cases = sorted({(name, seed, size, r) for name in names for size in sizes for r in (1, 4, size)})
run_trials(cases)
gates = {}
for case in cases:
    psi = fits[case].features_.transform(np.ones((1, 2)))[0]
    gates[case] = q_dmkde(psi, fits[case].rho_, case[-1]).count_ops()["cx"]

axes = plots.panels(2, height=3.3, sharex=True, sharey=True)
for ax, name in zip(axes, names, strict=True):
    for rank, marker in [(1, "o"), (4, "s"), (None, "^")]:
        line = [(name, seed, size, rank or size) for size in sizes]
        counts, kls = [gates[c] for c in line], np.array([divergences[c] for c in line])
        (drawn,) = ax.loglog(counts, kls[:, 0], marker=marker, label=f"$r = {rank or 'd'}$")
        ax.loglog(counts, kls[:, 2], "x", color=drawn.get_color())
    ax.set(title=name, xlabel="CNOTs")
axes[0].plot([], [], "kx", label="mixture")
axes[0].set_ylabel("KL from the KDE")
axes[0].legend()
plt.show()

# %% tags=["remove-cell", "nbval-ignore-output"]
kl = {case: divergences[case][0] for case in cases}
pure, tiny = ("Star Eight", seed, 32, 1), ("Potential 2", seed, 4, 1)
claim(kl[pure] < 2 * kl[example] and 5 * gates[pure] < gates[example], "Rank 1 loses little")
claim(all(kl[n, seed, 32, 1] < kl[n, seed, 8, 8] for n in names), "Gates are better spent on")
mixture_wins = sum(divergences[case][2] < kl[case] for case in cases)
claim(mixture_wins > 0.8 * len(cases), "Smaller models do not change the verdict")
claim(kl[tiny] < 0.05, "Look also at the left end of Potential 2")
quote("d", likelihood_pure_cnots=gates[pure], likelihood_full_cnots=gates[example])
quote("d", likelihood_tiny_cnots=gates[tiny])
quote("d", likelihood_mixture_wins=mixture_wins, likelihood_cases=len(cases))
quote(".3f", likelihood_tiny_kl=kl[tiny], likelihood_pure_kl=kl[pure])
quote(".3f", likelihood_full_kl=kl[example])

# %% [markdown]
# Gates are better spent on $d$ than on the rank, at least on Star Eight. (On Potential 2, rank 1
# stops improving at $d = 16$.) On the star a pure state, $r = 1$, reaches
# {glue:text}`likelihood_pure_kl` with {glue:text}`likelihood_pure_cnots` CNOTs, where full rank
# reaches {glue:text}`likelihood_full_kl` with {glue:text}`likelihood_full_cnots`. Rank 1 loses little
# because $P(x) = |\langle v|\psi(x)\rangle|^2$ is then the square of one sum of waves. That sum only
# has to approximate the square root of the density. Smaller models do not change the verdict on the
# mixture, which is ahead in {glue:text}`likelihood_mixture_wins` of these
# {glue:text}`likelihood_cases` comparisons.
#
# Look also at the left end of Potential 2. Two qubits and {glue:text}`likelihood_tiny_cnots` CNOTs
# already reach {glue:text}`likelihood_tiny_kl`. That set is a band about one curve, which the phases
# can follow by themselves. Nearly all of that model's work is classical.
#
# (sec-likelihood-device)=
# ## On a noisy device
#
# So far the gates have been perfect. On a device, errors sometimes replace the state by a random one,
# which reads 0 with probability $1/d$. As in {eq}`eq-hw-line`, we then measure about
#
# $$
# \alpha\, P(x) + (1 - \alpha)/d,
# $$
#
# where $\alpha$ is the share of the signal that survives. The second term is the same everywhere, so
# it is a new floor. We call it the *haze*. Over the box, the signal has the mean $\alpha Z$. If
# $\alpha = 0.8$, $d = 16$ and $Z = 0.02$, the signal's mean is $0.016$ and the haze is $0.0125$. More
# than two fifths of the measured mass is then spread evenly over the box.
#
# This floor differs from the paper's in one important way. It is nearly flat, so here subtraction
# does work. `mitigate=True` adds 18 calibration circuits, whose true answers are known, to each job.
# From their counts it finds the readout errors and the line above, and undoes both. Shot noise can
# then leave a value at or below 0, so any value under half a count is again raised to half a count.
# With `readout="weighted"` the circuit also does without its eigenvalue register
# ({ref}`sec-weighted`).
#
# We try both on the emulators of two devices, so **no real device is used here**. Oslo is the paper's
# device, and Fez is a recent one, of which we take a chain of six good qubits. A short circuit gathers
# the least noise, so we use $d = 16$ and rank 1. To save shots, we measure every third point along
# each axis of the grid.

# %% tags=["nbval-ignore-output"]
devices = {"Oslo": Emulator(FakeOslo()), "Fez": Emulator(Chain(FakeFez(), 6))}
coarse = np.arange(len(grid)).reshape(120, 120)[::3, ::3].ravel()


def sharp_hazy_corrected(fit, points, device):
    hazy = fit.measured_on(device, shots)
    corrected = fit.measured_on(device, shots, readout="weighted", mitigate=True)
    return [version.density(points) for version in (fit, hazy, corrected)]


short = LikelihoodQDEMDE(16, rank=1, **settings).fit(X)
on_fez = sharp_hazy_corrected(short, grid[coarse], devices["Fez"])
for name, density in zip(["no noise", "Fez", "Fez, corrected"], on_fez, strict=True):
    print(f"{name:15} KL = {kl_divergence(kde[coarse], density):.2f}")

# %% [markdown]
# The device's noise makes the divergence several times larger, and the corrections take most of that
# back. Here are three shapes on both devices. The haze is faint but covers the whole box, so the
# colour scale is stretched at its low end.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that measures three sets on both devices", "figure": {"caption": "Fitted densities at d = 16 and rank 1: without noise, as each emulated device gives them, and after the corrections. Compare the backgrounds. The colour follows the square root of the density. Each row shows the whole box of its set, for the seed with the median gain on Fez.", "name": "fig-likelihood-device"}, "image": {"alt": "Three rows of five panels, showing two arcs, a wavy band and a star. Without noise each shape lies on a dark background. On Oslo and on Fez the shape is dimmer and the background is lighter. After the corrections the shape is bright again, on a dark and slightly speckled background."}}
shapes = ["Potential 1", "Potential 2", "Star Eight"]
run_trials([(name, s, 16, 1) for name in shapes for s in range(n_device_seeds)])
pictures, device_kl = {}, np.empty((len(shapes), n_device_seeds, len(devices), 3))
for row, s in np.ndindex(len(shapes), n_device_seeds):
    task, fit = TASKS[shapes[row]], fits[shapes[row], s, 16, 1]
    oslo, fez = (sharp_hazy_corrected(fit, task.grid()[coarse], on) for on in devices.values())
    target, pictures[row, s] = task.kde(task.sample(s))[coarse], oslo + fez[1:]
    device_kl[row, s] = [[kl_divergence(target, q) for q in three] for three in (oslo, fez)]
gains = device_kl[..., 1] / device_kl[..., 2]

axes = plots.panels(5, len(shapes), height=4.4, subplot_kw={"xticks": [], "yticks": []})
for row, name in enumerate(shapes):
    typical = pictures[row, np.argsort(gains[row, :, 1])[n_device_seeds // 2]]
    for ax, density in zip(axes[row], typical, strict=True):
        relative = density.reshape(40, 40).T / typical[0].max()
        image = ax.imshow(relative, origin="lower", norm=PowerNorm(0.5, 0, 1), cmap="viridis")
    axes[row, 0].set_ylabel(f"{name}\n$x_2$")
titles = ["No noise", "Oslo", "Oslo,\ncorrected", "Fez", "Fez,\ncorrected"]
for top, bottom, title in zip(axes[0], axes[-1], titles, strict=True):
    top.set_title(title)
    bottom.set_xlabel("$x_1$")
ticks, label = [0, 0.02, 0.1, 0.25, 0.5, 1], "density ÷ its peak without noise"
axes[0, 0].figure.colorbar(image, ax=axes, ticks=ticks, label=label, pad=0.02)
plt.show()

# %% [markdown]
# The table gives the KL divergences from the KDE, as medians over
# {glue:text}`likelihood_device_seeds` seeds. The *gain* is the divergence without the corrections,
# divided by that with them.

# %% tags=["hide-input", "nbval-ignore-output"] mystnb={"code_prompt_show": "Show the code that tabulates the divergences on both devices"}
rows = []
for row, column in np.ndindex(len(shapes), len(devices)):
    gain = gains[row, :, column]
    spread = f"{np.median(gain):.1f} ({gain.min():.1f} to {gain.max():.1f})"
    medians = np.median(device_kl[row, :, column], axis=0)
    rows.append([shapes[row], list(devices)[column], *medians, spread])
table(rows, ["Set", "Device", "No noise", "Uncorrected", "Corrected", "Gain (range of seeds)"])

# %% tags=["remove-cell", "nbval-ignore-output"]
claim(
    kl_divergence(kde[coarse], on_fez[1]) > 3 * kl_divergence(kde[coarse], on_fez[2]),
    "the corrections take most of that back",
)
median_gains, median_kl = np.median(gains, axis=1), np.median(device_kl, axis=1)
claim(median_gains.min() > 3, "The corrections lower the divergence several times")
claim((median_kl[..., 2] > median_kl[..., 0]).all(), "They do not restore the noiseless value")
mean_z = [
    np.median([fits[n, s, 16, 1].mean_expectation_ for s in range(n_device_seeds)]) for n in shapes
]
claim(
    np.argmin(mean_z) == 2 and (median_kl[..., 1].argmax(axis=0) == 2).all(),
    "Star Eight suffers most from the noise",
)
quote(".1f", likelihood_fez_least=median_gains[:, 1].min())
quote(".1f", likelihood_fez_most=median_gains[:, 1].max(), likelihood_worst_gain=gains.min())

# %% [markdown]
# The corrections lower the divergence several times, for every shape and on both devices. On Fez the
# median gain is {glue:text}`likelihood_fez_least` to {glue:text}`likelihood_fez_most`, and the
# smallest gain of any single run is {glue:text}`likelihood_worst_gain`. They do not restore the
# noiseless value. We can subtract the mean of the haze, but not its shot noise, which makes the small
# dots in the picture. The calibration has shot noise too. Star Eight suffers most from the noise,
# because it fills the least of its box and so has the smallest $Z$.
#
# Which of the two options did the work? At rank 1 there is no eigenvalue register to remove, so all
# of that gain came from mitigation. To separate the two, we measure Potential 2 at rank 4 on Fez, for
# one seed.

# %% tags=["hide-input", "nbval-ignore-output"] mystnb={"code_prompt_show": "Show the code that tries each option alone"}
task, fit = TASKS["Potential 2"], fits["Potential 2", seed, 16, 4]
target, options = task.kde(task.sample(seed))[coarse], np.empty((2, 2))
readouts = ["register", "weighted"]
for row, mitigate in np.ndindex(2, 2):
    version = fit.measured_on(devices["Fez"], shots, readout=readouts[row], mitigate=bool(mitigate))
    options[row, mitigate] = kl_divergence(target, version.density(task.grid()[coarse]))
table(zip(readouts, *options.T, strict=True), ["Readout", "KL, not mitigated", "KL, mitigated"])

# %% tags=["remove-cell"]
claim(
    4 * options[0, 1] < options[0, 0] < 1.5 * options[1, 0],
    "Mitigation does most of the work here too",
)

# %% [markdown]
# Mitigation does most of the work here too. The weighted readout saves two qubits and the few gates
# of the eigenvalue register. But at $d = 16$ most of the gates load $|\psi\rangle$ and apply
# $V^\dagger$, so the noise changes little.
#
# ## Limits, and credit
#
# A probability is at most 1, so {eq}`eq-likelihood-density` is at most $1/Z$ times the uniform
# density. Data that fill a tiny part of their box need a tiny $Z$, and so a great many shots. That
# happens when one outlier stretches the box. It always happens with many columns, because the share
# that the data fill shrinks exponentially with $D$. This is a method for a few columns, and the class
# refuses $D > 32$. For finding anomalies in wide tables, see the {ref}`next chapter <ch-detector>`.
#
# We have always given `bounds` and `gamma`. Without `bounds`, the box is the range of the training
# rows with a margin. A new row can fall outside it, and a density of 0 would give that row a
# log-likelihood of $-\infty$. So the model then moves a share $0.1/(N + 1)$ of its mass to a *tail*
# outside the box, which needs no circuit. The tail's density is proportional to $s^{-(D + 4)}$, where
# $s$ is the factor by which the box must grow about its centre to reach $x$.
#
# Without `gamma`, there is no KDE to copy. A fit to the bare rows would put a spike on each, so the
# model chooses a small blur itself: $\sqrt{D/N}$ of each column's standard deviation. This is a rule
# of thumb, which vanishes as $N$ grows.
#
# Parts of this method are known. {cite:t}`gonzalez2022` train density matrices over Fourier features
# by gradient methods. A density of the form $\langle\psi(x)|\rho|\psi(x)\rangle$, with any features,
# is called a *positive semidefinite (PSD) model* {cite:p}`rudi2021`. If the features come from a
# neural network, it belongs to a *squared neural family* {cite:p}`tsuchida2023`. In both, as here,
# the normaliser is easy to compute. Our part is to restrict the features to pure phases, which the
# paper's circuit can load, and to keep the probability large enough to measure.
#
# ## Summary
#
# - Subtracting $1/d$ lowers the mean absolute error, but it leaves ripples that are taller than the
#   tails of the density.
# - On a box, the circuit's probability divided by one constant is a true density, and we can fit it
#   by maximum likelihood.
# - Bent phases cost no extra gates. If they are a sum over the columns, the normaliser stays cheap.
# - On the star, a large $d$ at rank 1 is the best use of CNOTs. A Gaussian mixture of the same size is
#   much better still.
# - A device's noise adds a nearly flat haze, and calibration circuits let us subtract most of it.
#
# ## Exercises
#
# :::{exercise} The price of shots
# :label: ex-likelihood-shots
# Each point of a fine grid on the box is measured $S$ times. Show that this adds about $1/(2SZ)$ to
# the KL divergence of a good fit, if $P$ is small and $SP$ is large.
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-likelihood-shots
# :class: dropdown
# The measured value is $P(1 + \eta)$, where $\eta$ has mean 0 and variance
# $(1 - P)/(SP) \approx 1/(SP)$. The mean of $-\log(1 + \eta)$ is about half that variance.
# The divergence weights each point by the density, $P/(Z|B|)$, so $P$ cancels, and the integral
# over the box is $1/(2SZ)$. In the far tails $SP$ is not large, so this is only a guide.
# :::

# %% [markdown]
# :::{exercise} A sum of sincs
# :label: ex-likelihood-code
# With straight phases, {eq}`eq-likelihood-gram` has a closed form. Find it, and write
# `mean_probability(w, rho)`, which gives $Z$ from the frequencies $w_{a0j}$, of shape $(D, d)$.
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-likelihood-code
# :class: dropdown
# :::
#
# Write $t = w_{a0j} - w_{a0l}$. The integral of $e^{2\pi i t (u - 1/2)}$ from 0 to 1 is
# $\sin(\pi t)/(\pi t)$, which is `np.sinc(t)`. So
# $G_{jl} = \frac1d \prod_a \operatorname{sinc}(w_{a0j} - w_{a0l})$, and
# $Z = \operatorname{tr}(\rho\, G)$. The check compares it with `mean_expectation_`, the package's $Z$.


# %% tags=["answer"]
def mean_probability(w, rho):
    # BEGIN SOLUTION
    G = np.sinc(w[:, :, None] - w[:, None, :]).prod(axis=0) / len(rho)
    return np.trace(rho @ G).real
    # END SOLUTION


# %% [markdown] tags=["solution"]
# :::{solution-end}
# :::

# %% tags=["check"]
small = LikelihoodQDEMDE(8, random_state=0, n_harmonics=0, max_iter=200)
w, wanted = small.fit(X).features_.coefficients[:, 0], small.mean_expectation_
check(
    lambda: np.isclose(mean_probability(w, small.rho_), wanted),
    hint="each integral is np.sinc of a difference of two frequencies.",
)

# %% [markdown]
# :::{exercise} Make it fail
# :label: ex-likelihood-fail
# Add the single row $(200, 200)$ to Star Eight, and fit with the default box. What happens to the
# KL divergence on the old grid, and why?
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-likelihood-fail
# :class: dropdown
# :::

# %% tags=["solution", "nbval-ignore-output"]
stretched = LikelihoodQDEMDE(gamma=star.gamma, random_state=seed)
stretched.fit(np.vstack([X, [200, 200]]))
kl_stretched = kl_divergence(kde, stretched.density(grid))
# The build of the book checks the sentence below against this run.
claim(kl_stretched > 20 * kl_divergence(kde, fitted), "The star is lost")
print(f"KL is {kl_stretched:.2f}, and Z is {stretched.mean_expectation_:.4f}.")

# %% [markdown] tags=["solution"]
# The star is lost. The box has grown to hold the outlier, and the whole star is now smaller than
# the finest bend. $Z$ has collapsed too, so even this blob would take many shots to measure. Pass
# `bounds` that fit the bulk of the data; rows far outside them are then ignored.
#
# :::{solution-end}
# :::

# %% [markdown]
# :::{exercise} Open question
# :label: ex-likelihood-open
# Allow the phases to be any functions of $x$. How small can $d$ be? What would you then require of
# a claim that a circuit estimates a density well?
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-likelihood-open
# :class: dropdown
# One qubit will do. Let $\rho$ be the projector on $(1, 1)/\sqrt2$, and take the phases
# $\pm\theta(x)$. The probability is $|e^{i\theta} + e^{-i\theta}|^2/4 = \cos^2\theta(x)$, so a
# classical computer can work out any bounded density and have the qubit repeat it. A fair claim
# therefore counts the classical parameters and operations, and compares with a classical model that
# is given as many. A good answer also asks what stops our model from doing this: a sum of one curve
# for each column cannot be an arbitrary $\theta(x)$, which is why $d$ still matters in
# {numref}`fig-likelihood-cnots`.
# :::

# %% [markdown]
# ## Quiz
#
# :::{dropdown} Why does this model need a box, when the KDE does not?
# Its waves never die away, so $P(x)$ has no finite integral over all of space.
# :::
#
# :::{dropdown} You double the number of cosines $K$. How many more CNOTs does the circuit need?
# None. It still loads $d$ phases. Only the classical work grows.
# :::
#
# :::{dropdown} Two fits give the same density, one with $Z = 0.05$ and one with $Z = 0.0005$. Does it matter?
# Not with exact probabilities. With shots, the second needs about a hundred times as many for the
# same error.
# :::
