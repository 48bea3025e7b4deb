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
# same $d = 32$ features, then draws a sharp density. The method still does not beat a good classical
# one: a Gaussian mixture with as many parameters has an error that is
# {glue:text}`likelihood_least_lead` to {glue:text}`likelihood_most_lead` times smaller.
#
# :::{admonition} In this chapter
# :class: tip
# **Objectives.** Turn the circuit's probability into a true density; train $\rho$ and the phases by
# maximum likelihood; compare the result with a classical rival.
#
# **Prerequisites.** {ref}`The floor <sec-floor>`, {ref}`the circuit <ch-circuit>` and
# {ref}`the five data sets <ch-two-dimensions>`.
#
# **Paper.** None: **this method is ours, not the paper's**, and no verdict in the
# {ref}`scorecard <ch-scorecard>` uses it. **Reading time.** 30 minutes.
# :::
#
# `seed` fixes the worked example, and `shots` is the number of runs of the circuit at each point. To
# keep the chapter quick, each table uses one sample of each data set. Raise `n_seeds`, or
# `n_device_seeds` for the noisy device, to get medians over more samples.

# %% tags=["parameters"]
seed = 0
n_seeds = 1
shots = 12_000
n_device_seeds = 1

# %% [markdown]
# Our example is Star Eight. We compute three densities on its grid: the kernel density estimate
# (KDE), which is the target; the paper's estimate; and the model that this chapter builds,
# `LikelihoodQDEMDE`.

# %%
import numpy as np

from qdemde_lib import QDEMDE, QRFF, LikelihoodQDEMDE
from qdemde_lib.metrics import kl_divergence
from qdemde_lib.paper.two_dimensions import TASKS

d, star = 32, TASKS["Star Eight"]
X, grid = star.sample(seed), star.grid()
kde = star.kde(X)
averaged = QDEMDE(QRFF(d, star.gamma, seed)).fit(X).density(grid)
model = LikelihoodQDEMDE(d, gamma=star.gamma, bounds=star.bounds, random_state=seed).fit(X)
fitted = model.density(grid)
print(f"{len(X)} training rows, and {len(grid)} points on the grid")

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the three densities", "figure": {"caption": "Star Eight. The paper's estimate is rescaled to integrate to 1 over the picture, so that one colour scale serves all three.", "name": "fig-likelihood-result"}, "image": {"alt": "The KDE is a star with eight thin arms. The paper's estimate is a nearly even haze. The fitted estimate is the same star as the KDE."}}
import matplotlib.pyplot as plt

from qdemde_lib.notebook import claim, plots, quote, table

plots.use_book_style()
shown = {"KDE": kde, "The paper's method": averaged * kde.sum() / averaged.sum()}
plots.density_panels(plots.panels(3, height=2.5), shown | {"Fitted (ours)": fitted}, star.bounds)
plt.show()

# %% [markdown]
# We will go from the middle picture to the right one. We measure our progress by the KL divergence
# from the KDE, {eq}`eq-kl`, which is 0 for a perfect copy.
#
# Why not simply subtract the floor? Because it is flat only on average. One draw of $d$ frequencies
# leaves ripples about it, and the subtraction keeps them. Their peaks put mass where there are no
# data, and their dips make the density negative.
#
# :::{fold-start} The experiment: subtract the floor on all five sets
# :name: fold-likelihood-subtract
# :::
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
from qdemde_lib.metrics import mean_absolute_error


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
quote(",d", likelihood_shots=shots)

# %% [markdown]
# The MAE falls by a factor of {glue:text}`likelihood_least_gain` to
# {glue:text}`likelihood_most_gain`, because most of it was the constant. The KL divergence falls too,
# but stays large. The last column gives the share of the KDE that the ripples' dips erase.
#
# :::{fold-end}
# :::
#
# ## The circuit as a family of densities
#
# So far $\rho$ has been the average of the training states' projectors. We now let it be any density
# matrix. The circuit's probability $P(x) = \langle\psi(x)|\rho|\psi(x)\rangle$ is never negative, so
# it becomes a density when we divide it by its integral. But waves do not die away, and the integral
# over the whole plane is infinite. We therefore fix a box $B$, of volume $|B|$, and set the density
# to 0 outside it. Let $Z$ be the mean of $P$ over the box, so that the integral is $Z|B|$. Inside
# the box, our density is
#
# $$
# \hat p(x) = \frac{P(x)}{Z\,|B|}.
# $$ (eq-likelihood-density)
#
# The constant $Z|B|$ takes the place of the paper's $M_\gamma$.
#
# **Any density matrix.** Training must keep $\rho$ a density matrix. So we write it as
# $\rho = AA^\dagger / \operatorname{tr}(AA^\dagger)$, where $A$ is a $d \times r$ matrix with any
# complex entries. This $\rho$ is Hermitian, and has trace 1 and rank at most $r$. It has no negative
# eigenvalue, because $\langle v|AA^\dagger|v\rangle = \|A^\dagger v\|^2$. The division by the trace
# scales $P$ and $Z$ alike, so during training we leave it out, and use $P = \|A^\dagger\psi\|^2$.
#
# **Phases that bend.** The circuit never sees $x$. A classical computer turns $x$ into $d$ phases
# $\varphi_j$, and the gates load the amplitudes $\psi_j = e^{i\varphi_j}/\sqrt d$. Their cost does
# not depend on where the phases came from, so a phase need not be linear in $x$. Let $u$ be the
# position in the box, scaled to $[0, 1]$ on each axis. We make each phase a sum of curves $f_{aj}$,
# one for each column $a$ of the data:
#
# $$
# \begin{aligned}
# \varphi_j &= \sum_{a=1}^{D} f_{aj}(u_a), \\
# f_{aj}(u) &= 2\pi w_{a0j}\,(u - \tfrac12) \\
# &\quad + \sum_{k=1}^{K} w_{akj}\cos \pi k u.
# \end{aligned}
# $$ (eq-likelihood-phases)
#
# Each curve is a straight line that makes $w_{a0j}$ turns across the box, bent by $K$ cosines. A wave
# can now turn quickly where the density has detail, and slowly elsewhere.
#
# The phases are linear in the coefficients $w$. So the code puts the lines and the cosines into the
# columns of a matrix, and multiplies it by `w`, which has one column for each feature. We start with no
# bends, and with the $d$ slowest waves that make whole turns along each side. We call those
# frequencies the *lattice*.

# %%
low, widths = np.min(star.bounds, axis=1), np.ptp(star.bounds, axis=1)


def terms_of(points, K):
    u = (points - low) / widths
    cosines = [np.cos(np.pi * k * u) for k in range(1, K + 1)]
    return np.hstack([2 * np.pi * (u - 0.5), *cosines])


def states_of(terms, w):
    return np.exp(1j * (terms @ w)) / np.sqrt(d)


pairs = np.mgrid[-4:5, -4:5].reshape(2, -1).T
speeds = np.hypot(*(pairs - [0.21, 0.1]).T)  # Measured off the origin, so that none are equal.
lattice = pairs[np.argsort(speeds)[:d]].T
print("Turns of the first six waves:", lattice[:, :6], sep="\n")

# %% [markdown]
# The lattice is itself a change from random frequencies. So before we train anything, we try it with
# the paper's $\rho$, the plain average.

# %%
from qdemde_lib.density_matrices import expectation

row_states, grid_states = (states_of(terms_of(points, 0), lattice) for points in (X, grid))
lattice_average = expectation(grid_states, row_states.T @ row_states.conj() / len(X))
kl_haze, kl_average = kl_divergence(kde, averaged), kl_divergence(kde, lattice_average)
print(f"KL = {kl_haze:.2f} with random frequencies, and {kl_average:.2f} on the lattice")

# %% [markdown]
# Much of the floor has gone already. Far from a training row, evenly spaced waves nearly cancel,
# and random ones do not.
#
# ## Training by maximum likelihood
#
# The *likelihood* of a model is the product of its densities at the training rows, and *maximum
# likelihood* chooses the model for which that is greatest. Equivalently, we minimise the mean of
# $-\log \hat p$. Each step of training takes a *batch* of $n$ rows. It also takes $n$ uniform random
# points of the box, whose mean $P$ estimates $Z$. Leaving out constants, the loss is
#
# $$
# \mathcal L = -\frac1n \sum_\text{rows} \log P + \log \sum_\text{uniform} P.
# $$ (eq-likelihood-batch)
#
# **The gradient.** Since the derivative of $\log P$ is $1/P$, a small change $\delta P$ at each point
# changes the loss by $\sum c\,\delta P$, where
#
# $$
# c = \begin{cases}
# -1/(nP) & \text{at a row,} \\
# 1 \big/ \sum_\text{uniform} P & \text{at a uniform point.}
# \end{cases}
# $$
#
# So descent raises $P$ at the rows, most of all at the unlikely ones, and lowers it everywhere else.
# The paper's average has no such downward push.
#
# It remains to find $\delta P$. Write $b = A^\dagger\psi$, so that $P = b^\dagger b$ and
# $\delta P = 2\operatorname{Re}(b^\dagger\,\delta b)$. A change in $A$ gives
# $\delta b = \delta A^\dagger\,\psi$. A change in phase $j$ gives
# $\delta\psi_j = i\psi_j\,\delta\varphi_j$, and $\delta b = A^\dagger\,\delta\psi$. Putting these in,
#
# $$
# \begin{aligned}
# \delta P &= 2\operatorname{Re} \sum_{j,l} \psi_j\, b_l^*\; \delta A_{jl}^* \\
# &\quad + 2 \sum_j \operatorname{Im}\big(\psi_j^*\,(Ab)_j\big)\,\delta\varphi_j.
# \end{aligned}
# $$
#
# The first line says that the real and imaginary parts of $2\psi_j b_l^*$ are the derivatives with
# respect to those of $A_{jl}$. The second gives the derivative with respect to a phase. Multiplying it
# by one of the phase's terms gives the derivative with respect to that term's coefficient.


# %%
def gradients(w, A, terms):
    """The first half of the points are rows, and the second half are uniform."""
    psi, n = states_of(terms, w), len(terms) // 2
    b = psi @ A.conj()
    P = np.sum(np.abs(b) ** 2, axis=1)
    c = np.concatenate([-1 / (n * P[:n]), np.full(n, 1 / P[n:].sum())])
    weighted_b = c[:, None] * b
    by_phase = 2 * np.imag(psi.conj() * (weighted_b @ A.T))
    return terms.T @ by_phase, 2 * psi.T @ weighted_b.conj()


# %% tags=["remove-cell"]
def batch_loss(w, A, terms):
    at_rows, at_uniform = np.split(np.sum(np.abs(states_of(terms, w) @ A.conj()) ** 2, axis=1), 2)
    return -np.log(at_rows).mean() + np.log(at_uniform.sum())


probe = np.random.default_rng(0)
some_terms, (some_w, nudge_w) = terms_of(X[:20], 2), probe.normal(size=(2, 6, d))
some_A, nudge_A = probe.normal(size=(2, d, 6)).view(complex)
by_w, by_A = gradients(some_w, some_A, some_terms)
up, down = (
    batch_loss(some_w + h * nudge_w, some_A + h * nudge_A, some_terms) for h in (1e-6, -1e-6)
)
assert np.isclose((up - down) / 2e-6, np.vdot(by_w, nudge_w) + np.vdot(by_A, nudge_A).real)

# %% [markdown]
# **The loop.** Our target is the KDE. A draw from a KDE is a training row plus a draw from the
# kernel, so we *blur* each batch with noise of standard deviation $1/\sqrt{2\gamma}$. The steps are
# those of the optimiser Adam: a running mean of the gradient, divided by the root of a running mean
# of its square. They shrink to 0 at the end. We use rank $r = 4$.


# %%
def train(K, phase_rate, n_steps=600, n=256):
    rng = np.random.default_rng(seed)
    w = np.vstack([lattice, np.zeros((2 * K, d))])
    A = np.eye(d, 4, dtype=complex)
    parameters, rates, means, squares = [w, A], [phase_rate, 0.02], [0, 0], [0, 0]
    for step in range(n_steps):
        rows = rng.normal(rng.choice(X, n), 1 / np.sqrt(2 * star.gamma))
        uniform = low + widths * rng.random((n, 2))
        terms = terms_of(np.vstack([rows, uniform]), K)
        for i, gradient in enumerate(gradients(w, A, terms)):
            means[i] = 0.9 * means[i] + 0.1 * gradient
            squares[i] = 0.99 * squares[i] + 0.01 * np.abs(gradient) ** 2
            direction = means[i] / (np.sqrt(squares[i]) + 1e-8)
            parameters[i] -= rates[i] * (1 - step / n_steps) * direction
    return w, A


# %% [markdown]
# We train three times, to see what each freedom contributes. First only $\rho$ moves, on the lattice. Then
# the frequencies move too. Last, the phases may bend, with $K = 11$.

# %% tags=["nbval-ignore-output"]
stages = {"Lattice": (0, 0.0), "Straight phases": (0, 0.02), "Bent phases": (11, 0.02)}
densities = {}
for name, (K, phase_rate) in stages.items():
    w, A = train(K, phase_rate)
    P = np.sum(np.abs(states_of(terms_of(grid, K), w) @ A.conj()) ** 2, axis=1)
    densities[name] = P / (P.mean() * widths.prod())
    print(f"{name:15} KL = {kl_divergence(kde, densities[name]):.2f}")

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the three steps", "figure": {"caption": "Three steps towards the star: fit the density matrix on the lattice, then train the frequencies too, then let the phases bend.", "name": "fig-likelihood-steps"}, "image": {"alt": "On the lattice the estimate is a lumpy ring. With trained frequencies eight broad arms appear. With bent phases the arms are thin and sharp."}}
plots.density_panels(plots.panels(3, height=2.5), densities, star.bounds)
plt.show()

# %% tags=["remove-cell", "nbval-ignore-output"]
kl_lattice, kl_straight, kl_bent = (kl_divergence(kde, q) for q in densities.values())
is_empty = kde < kde.max() / 1000
empty_mass = [q[is_empty].sum() / q.sum() for q in (averaged, lattice_average)]
claim(empty_mass[1] < 0.6 * empty_mass[0], "Much of the floor has gone already")
claim(0 < kl_average - kl_lattice < kl_haze - kl_average, "a smaller gain than the lattice gave")
quote(".2f", likelihood_kl_average=kl_average)
claim(5 * kl_bent < kl_straight < kl_lattice, "and bending the phases helps far more")
quote(".2f", likelihood_kl_haze=kl_haze, likelihood_kl_lattice=kl_lattice)
quote(".2f", likelihood_kl_straight=kl_straight, likelihood_kl_bent=kl_bent)

# %% [markdown]
# Fitting $\rho$ takes the KL divergence from {glue:text}`likelihood_kl_average` to
# {glue:text}`likelihood_kl_lattice`, which is a smaller gain than the lattice gave.
# The lattice's fastest waves turn only three times across the box, and
# cannot draw thin arms. Training the frequencies helps, and bending the phases helps far more: it takes
# the divergence from {glue:text}`likelihood_kl_straight` to {glue:text}`likelihood_kl_bent`. That last
# gain is the work of the classical computer. {numref}`fig-likelihood-bend` shows what it does to one wave.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws a bent phase", "figure": {"caption": "The feature whose phase bends most. Left: its curve along the first column, and the straight part of that curve. Middle and right: the cosine of its phase, from −1 (dark) to 1 (light), without and with the bends. The stripes crowd together where the curve is steep.", "name": "fig-likelihood-bend"}, "image": {"alt": "A curve wiggles about a straight dashed line. Beside it, a pattern of straight parallel stripes, and the same stripes warped into zigzags and patches."}}
feature = np.linalg.norm(w[2:], axis=0).argmax()
coefficients = w[:, feature]
first_side = np.linspace(low, low + widths, 200)
along_first = terms_of(first_side, K)[:, ::2]
phases = {
    "Without the bends": terms_of(grid, 0) @ coefficients[:2],
    "With the bends": terms_of(grid, K) @ coefficients,
}

curve_ax, *wave_axes = plots.panels(3, height=2.6)
colour = plots.COLOURS["likelihood"]
curve_ax.plot(first_side[:, 0], along_first[:, 0] * coefficients[0], "k--", lw=1, label="straight")
curve_ax.plot(first_side[:, 0], along_first @ coefficients[::2], color=colour, label="bent")
curve_ax.set(title="One curve", xlabel="$x_1$", ylabel="phase (radians)")
curve_ax.legend()
for ax, (title, phase) in zip(wave_axes, phases.items(), strict=True):
    wave = np.cos(phase).reshape(120, 120).T
    ax.imshow(wave, origin="lower", extent=np.ravel(star.bounds), cmap="cividis", aspect="auto")
    ax.set(title=title, xlabel="$x_1$", ylabel="$x_2$")
plt.show()

# %% [markdown]
# `LikelihoodQDEMDE`, which drew the opening picture, is this method with more care. It also has
# $K = 11$, but it trains for longer, at full rank, and it integrates $Z$ in place of sampling it. Its loss has one more term,
# $10^{-4}/Z$. Without that term the waves could nearly cancel everywhere, because dividing by a tiny
# $Z$ restores the density. A device would then count almost no zeros. The method `measured_on` gives
# a copy of the fitted model on another backend, so we can check that the gates give the same density.

# %% tags=["nbval-ignore-output"]
on_aer = model.measured_on("aer").density(grid)
assert np.allclose(on_aer, fitted)
print(f"The circuit: KL = {kl_divergence(kde, on_aer):.3f}, Z = {model.mean_expectation_:.3f}")

# %% [markdown]
# :::{fold-start} How the package integrates Z, and the rest of its training
# :name: fold-likelihood-normaliser
# :::
#
# We need a rule for traces: $\operatorname{tr}(ST) = \operatorname{tr}(TS)$, because both are
# $\sum_{j,l} S_{jl} T_{lj}$. So inside a trace, the first factor may move to the end. A number is its
# own trace, and moving $\langle\psi(x)|$ to the end gives
# $P(x) = \operatorname{tr}\big(\rho\,|\psi(x)\rangle\langle\psi(x)|\big)$. The trace is linear, so
# the mean of $P$ is the trace of $\rho$ times the mean of the projector, which we call $G$:
#
# $$
# \begin{aligned}
# Z &= \operatorname{tr}(\rho\, G), \\
# G &= \frac{1}{|B|}\int_B |\psi(x)\rangle\langle\psi(x)|\,dx.
# \end{aligned}
# $$
#
# The entry $G_{jl}$ is the mean of $e^{i(\varphi_j - \varphi_l)}/d$ over the box. This is why we made
# each phase a *sum* over the columns. The exponential of a sum is a product, and each factor depends
# on one column only. So one integral in $D$ dimensions becomes $D$ integrals on a line:
#
# $$
# G_{jl} = \frac1d \prod_{a=1}^{D} \int_0^1 e^{i\,[f_{aj}(u) - f_{al}(u)]}\,du.
# $$ (eq-likelihood-gram)
#
# The density itself is not such a product, since $\rho$ mixes the $d$ features.
#
# Let us rebuild the opening picture from the model's $w$ and $\rho$ alone. We do each integral by
# *Gauss–Legendre quadrature*, which is a weighted sum over well-chosen points, the nodes. NumPy gives
# these for $[-1, 1]$, so we move them to the sides of the box.

# %%
model_w = np.vstack(model.features_.coefficients.swapaxes(0, 1))  # In the order of our terms.
nodes, node_weights = np.polynomial.legendre.leggauss(300)
node_terms = terms_of(low + np.outer((nodes + 1) / 2, widths), 11)
G = np.ones((d, d)) / d
for column in (0, 1):
    waves = np.exp(1j * (node_terms[:, column::2] @ model_w[column::2]))
    G = G * ((waves.T * node_weights / 2) @ waves.conj())
Z = np.trace(model.rho_ @ G).real

by_hand = expectation(states_of(terms_of(grid, 11), model_w), model.rho_) / (Z * widths.prod())
assert np.allclose(by_hand, fitted)
print(f"It equals the package's density, and its integral is {by_hand.mean() * widths.prod():.3f}.")

# %% [markdown]
# The package starts from the lattice too. The columns of $A$ start as the $r$ leading eigenvectors of
# the paper's $\rho$, scaled in proportion to their eigenvalues, plus a little noise. It takes 2,500
# steps of Adam, each on 384 blurred rows, so the cost of a step does not grow with the data. We chose
# these defaults on the paper's five shapes, and on moons, rings, spirals and a checkerboard. The loss is
#
# $$
# -\,\mathbb E\,\log \frac{P(x)}{Z} + \frac{10^{-4}}{Z}.
# $$ (eq-likelihood-loss)
#
# With $S$ shots a point, the noise of the counts adds about $1/(2SZ)$ to the KL divergence
# ({ref}`ex-likelihood-shots`). The second term is that cost for $S = 5000$.
#
# **Counting parameters.** The model has {glue:text}`likelihood_parameters` parameters, of which
# {glue:text}`likelihood_phase_parameters` are the coefficients of the phases. The others are in
# $\rho$, which has $2dr - r^2 - 1$ of them, or $d^2 - 1$ at full rank. ($A$ holds $2dr$ real numbers.
# But $\rho$ does not change if we rescale $A$, or multiply it by an $r \times r$ unitary matrix,
# which has $r^2$ parameters.)
#
# :::{fold-end}
# :::
#
# :::{fold-start} Another way to fit ρ, from quantum state tomography
# :name: fold-likelihood-rrr
# :::
#
# If the phases stay on the lattice, $\rho$ has an update of its own. For $j \ne l$ the wave in
# $G_{jl}$ then makes whole turns, and its mean is 0. So $G = I/d$, and
# $Z = \operatorname{tr}(\rho)/d = 1/d$ whatever $\rho$ is. We may leave it out, and maximise
#
# $$
# \begin{aligned}
# L(\rho) &= \frac1N \sum_n \log P_n, \\
# P_n &= \langle\psi_n|\rho|\psi_n\rangle,
# \end{aligned}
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
# \begin{aligned}
# M &= I + \varepsilon\,(R - I), \\
# \rho &\leftarrow \frac{M\rho M}{\operatorname{tr}(M\rho M)}.
# \end{aligned}
# $$ (eq-likelihood-rrr)
#
# To see that a small step goes uphill, write $H = R - I$ and drop the terms in $\varepsilon^2$. Then
# $M\rho M = \rho + \delta$, with $\delta = \varepsilon\,(H\rho + \rho H)$. The trace is still 1,
# because $\operatorname{tr}(H\rho) = \operatorname{tr}(R\rho) - \operatorname{tr}\rho = 0$. Since
# $R = H + I$ and $\operatorname{tr}\delta = 0$, the change in $L$ is
#
# $$
# \begin{aligned}
# \operatorname{tr}(R\,\delta) &= \operatorname{tr}(H\delta) \\
# &= \varepsilon \operatorname{tr}(HH\rho + H\rho H) \\
# &= 2\varepsilon \operatorname{tr}(H\rho H) \ge 0.
# \end{aligned}
# $$
#
# Here $\operatorname{tr}(HH\rho) = \operatorname{tr}(H\rho H)$ by the rule for traces. That trace is
# a sum of eigenvalues, and $H\rho H$, like $M\rho M$, has no negative eigenvalue.
#
# The same problem arises in *quantum state tomography*, which infers a state from measurements of it.
# There the full step, $\varepsilon = 1$, is called the $R\rho R$ iteration {cite:p}`lvovsky2004`, and
# a shorter step is called *diluted*.
#
# **Three rows, by hand.**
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
# **The star on the lattice.** We blur the rows once, start from $\rho = I/d$, which is the uniform
# density, and apply the update.

# %%
blurred = np.random.default_rng(seed).normal(X, 1 / np.sqrt(2 * star.gamma))
row_states = states_of(terms_of(blurred, 0), lattice)
rho = np.eye(d) / d
for step in range(21):
    if step % 5 == 0:
        on_lattice = expectation(grid_states, rho) * d / widths.prod()
        L = np.log(expectation(row_states, rho)).mean()
        print(f"step {step:2}: L = {L:.2f}, KL = {kl_divergence(kde, on_lattice):.2f}")
    rho = improve(rho, row_states, 0.5)

# %% tags=["remove-cell", "nbval-ignore-output"]
assert np.allclose(grid_states.T @ grid_states.conj() / len(grid), np.eye(d) / d)
assert np.isclose(on_lattice.mean() * widths.prod(), 1)
claim(abs(kl_divergence(kde, on_lattice) - kl_lattice) < 0.02, "ends where gradient descent did")
quote(",d", likelihood_parameters=model.n_parameters_)
quote("d", likelihood_phase_parameters=model.features_.coefficients.size)

# %% [markdown]
# The KL divergence ends where gradient descent did. Once the phases move, $Z$ depends on $\rho$, and
# this update no longer applies.
#
# :::{fold-end}
# :::
#
# ## A classical rival
#
# Our model has {glue:text}`likelihood_parameters` parameters, so it should be compared with a
# classical one of the same size. We take a *Gaussian mixture*, a weighted sum of normal densities,
# which scikit-learn fits by maximum likelihood. In two dimensions each of them has six parameters: a
# weight, two for its centre and three for its shape. We fit the mixture to the rows, and then widen
# each normal density by the kernel, exactly as the KDE blurs the rows.
#
# Every set gets the same call, with only its own $\gamma$ and box. We chose our model's other defaults
# partly on other samples of these five sets.

# %% tags=["hide-input", "nbval-ignore-output"] mystnb={"code_prompt_show": "Show the code that fits both models to all five sets"}
from functools import cache

from sklearn.mixture import GaussianMixture

from qdemde_lib.paper.published import published


def mixture_density(task, X, n_parameters, seed):
    n_normals = (n_parameters + 1) // 6  # The weights add up to 1, which saves one parameter.
    mixture = GaussianMixture(n_normals, tol=0.05, random_state=seed)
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


@cache
def fit_of(name, sample_seed, size, rank):
    if (name, sample_seed, size, rank) == ("Star Eight", seed, d, d):
        return model
    task = TASKS[name]
    unfitted = LikelihoodQDEMDE(size, rank, task.gamma, task.bounds, random_state=sample_seed)
    return unfitted.fit(task.sample(sample_seed))


@cache
def divergences(name, sample_seed, size, rank):
    """Give the KL divergence of our fit, of that fit with shots, and of the mixture."""
    task, fit = TASKS[name], fit_of(name, sample_seed, size, rank)
    rows = task.sample(sample_seed)
    ours = [fit.measured_on(shots=s).density(task.grid()) for s in (None, shots)]
    rival = mixture_density(task, rows, fit.n_parameters_, sample_seed)
    assert np.isclose(rival.mean() * np.ptp(task.bounds, axis=1).prod(), 1, atol=0.02)
    target = task.kde(rows)
    return [kl_divergence(target, q) for q in [*ours, rival]]


full_size = [(name, s, d, d) for name in TASKS for s in range(n_seeds)]
scores = np.reshape([divergences(*case) for case in full_size], (len(TASKS), n_seeds, 3))
exact, sampled, mixture = np.median(scores, axis=1).T
printed = [min(published("VI", f"{n} {f}", "KL").value for f in ("QRFF", "QAFF")) for n in TASKS]
leads = [f"{lead:.0f}" for lead in exact / mixture]
columns = TASKS, map(str, printed), exact, sampled, mixture, leads
headers = ["KL from the KDE", "Paper's best", "Ours", f"{shots:,} shots", "Mixture"]
table(zip(*columns, strict=True), [*headers, "Ours ÷ mixture"], ".2g")

# %% tags=["remove-cell", "nbval-ignore-output"]
claim(
    (exact < [0.005, 0.008, 0.02, 0.25, 0.25]).all() and (exact < np.divide(printed, 100)).all(),
    "under a hundredth of the better figure",
)
claim((10 * mixture < exact).all(), "The Gaussian mixture wins on all five sets")
least_z = min(fit_of(*case).mean_expectation_ for case in full_size)
assert (sampled - exact < 1 / (shots * least_z)).all()
quote(".4f", likelihood_shot_cost=(sampled - exact).max())
quote(".0f", likelihood_least_lead=min(exact / mixture), likelihood_most_lead=max(exact / mixture))

# %% [markdown]
# On every set our divergence is under a hundredth of the better figure in the paper's Table VI.
# Measuring with {glue:text}`likelihood_shots` shots a point adds at most
# {glue:text}`likelihood_shot_cost`. (A point that gets no count is credited with half a count, so that
# the divergence stays finite.)
#
# **The Gaussian mixture wins on all five sets, by a factor of {glue:text}`likelihood_least_lead` to
# {glue:text}`likelihood_most_lead`.** It has the advantage that the target, a KDE, is itself a mixture
# of Gaussians. Against a true two-dimensional density, in {ref}`chapter 21 <ch-speed>`, the two are
# much closer. But the mixture needs no box and no circuit, and nothing in our model is hard for a
# classical computer, which trained it. If a good estimate is all that you need, use the mixture.
#
# ## What the gates buy
#
# At $d = 32$ and full rank the circuit is long. How much of it do we need? We fit smaller models to the
# star, and count the CNOTs of the whole circuit, with the preparation of $|\psi(x)\rangle$.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that fits smaller models and counts their CNOTs", "figure": {"caption": "Star Eight: the KL divergence from the KDE against the circuit's CNOTs. Each cross is a Gaussian mixture with as many parameters as the model directly above it. The mixture itself needs no gates. Full rank includes rank 1, so where it is worse, training has not found its best fit.", "name": "fig-likelihood-cnots"}, "image": {"alt": "The divergence falls steeply as d grows from 8 to 32. The line for rank 1 lies to the left, and full rank costs many more CNOTs for little gain. The crosses of the Gaussian mixtures lie far below both lines."}}
from qdemde_lib.circuits import q_dmkde


def cnots(name, sample_seed, size, rank):
    fit = fit_of(name, sample_seed, size, rank)
    psi = fit.features_.transform(np.ones((1, 2)))[0]
    return q_dmkde(psi, fit.rho_, rank).count_ops()["cx"]


sizes, ours_colour, rival_colour = (
    [8, 16, 32],
    plots.COLOURS["likelihood"],
    plots.COLOURS["mixture"],
)
lines = {
    "rank 1": [("Star Eight", seed, size, 1) for size in sizes],
    "full rank": [("Star Eight", seed, size, size) for size in sizes],
}
gates = {case: cnots(*case) for line in lines.values() for case in line}

with plt.rc_context({"font.size": 14, "legend.fontsize": 14}):  # Large enough for a slide.
    ax = plots.panels(height=3.8)
    for (label, line), style in zip(lines.items(), ["o-", "^--"], strict=True):
        counts = [gates[case] for case in line]
        ours, _, rivals = np.transpose([divergences(*case) for case in line])
        ax.loglog(counts, ours, style, color=ours_colour, ms=8, label=label)
        (crosses,) = ax.loglog(counts, rivals, "x", color=rival_colour, ms=8, mew=2)
        for size, point in zip(sizes, zip(counts, ours, strict=True), strict=True):
            ax.annotate(f"$d = {size}$", point, (3, 6), textcoords="offset points")
    crosses.set_label("mixture")
    ax.set(xlabel="CNOTs", ylabel="KL from the KDE", xlim=(6, 1000), ylim=(None, 1.5))
    ax.figure.legend(loc="outside upper center", ncols=3)
    plt.show()

# %% tags=["remove-cell", "nbval-ignore-output"]
pure, full, tiny = lines["rank 1"][-1], lines["full rank"][-1], ("Potential 2", seed, 4, 1)
kl = {case: divergences(*case)[0] for case in [*gates, tiny]}
claim(kl[pure] < 2 * kl[full] and 5 * gates[pure] < gates[full], "Rank 1 loses little")
claim(kl[pure] < kl[lines["full rank"][1]], "gates are better spent on")
claim(gates[pure] < gates[lines["full rank"][1]], "gates are better spent on")
claim(all(divergences(*case)[2] < kl[case] for case in kl), "The mixture is ahead at every size")
claim(kl[tiny] < 0.05, "A simpler shape needs far less")
quote("d", likelihood_pure_cnots=gates[pure], likelihood_full_cnots=gates[full])
quote("d", likelihood_tiny_cnots=cnots(*tiny))
quote(".3f", likelihood_tiny_kl=kl[tiny], likelihood_pure_kl=kl[pure], likelihood_full_kl=kl[full])

# %% [markdown]
# Here gates are better spent on $d$ than on the rank. A pure state, $r = 1$, reaches
# {glue:text}`likelihood_pure_kl` with {glue:text}`likelihood_pure_cnots` CNOTs, where full rank
# reaches {glue:text}`likelihood_full_kl` with {glue:text}`likelihood_full_cnots`. Rank 1 loses little
# because $P(x)$ is then the square of one sum of waves. That sum only has to approximate the square
# root of the density. The mixture is ahead at every size.
#
# A simpler shape needs far less. On Potential 2, two qubits and {glue:text}`likelihood_tiny_cnots`
# CNOTs reach {glue:text}`likelihood_tiny_kl`. That set is a band about one curve, which the phases
# can follow by themselves, so nearly all of that model's work is classical.
#
# (sec-likelihood-device)=
# ## Limits
#
# **Noise.** A device's errors add a new floor. Unlike the paper's floor it is nearly flat, so we can
# measure it and subtract it. On the noise models of two devices, a short circuit then still draws a
# sharp density.
#
# :::{fold-start} The experiment: three shapes on two emulated devices
# :name: fold-likelihood-device
# :::
#
# On a device, errors sometimes replace the state by a random one, which reads 0 with probability
# $1/d$. As in {ref}`chapter 14 <ch-hardware>`, we then measure about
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
# The option `mitigate=True`, from {ref}`chapter 22 <ch-less-noise>`, adds calibration circuits whose
# true answers are known. From their counts it finds the readout errors and the line above, and undoes
# both. Shot noise can then leave a value at or below 0, so any value under half a count is again raised
# to half a count.
#
# We try it on the emulators of two devices, so **no real device is used here**, and
# {ref}`a real one can do worse <sec-santiago>`. Oslo is the paper's
# device, and Fez is a recent one, of which we take a chain of six good qubits. A short circuit gathers
# the least noise, so we use $d = 16$ and rank 1. To save shots, we measure every third point along
# each axis of the grid. The haze is faint but covers the whole box, so the colour scale is stretched
# at its low end.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that measures three sets on both devices", "figure": {"caption": "Fitted densities at d = 16 and rank 1: without noise, as each emulated device gives them, and after the corrections. Compare the backgrounds. The colour follows the square root of the density. Each row shows the whole box of its set.", "name": "fig-likelihood-device"}, "image": {"alt": "Three rows of five panels, showing two arcs, a wavy band and a star. Without noise each shape lies on a dark background. On Oslo and on Fez the shape is dimmer and the background is lighter. After the corrections the shape is bright again, on a dark and slightly speckled background."}}
from matplotlib.colors import PowerNorm
from qiskit_ibm_runtime.fake_provider import FakeFez, FakeOslo

from qdemde_lib.backends.chain import Chain
from qdemde_lib.backends.emulator import Emulator

devices = {"Oslo": Emulator(FakeOslo()), "Fez": Emulator(Chain(FakeFez(), 6))}
coarse = np.arange(len(grid)).reshape(120, 120)[::3, ::3].ravel()


def sharp_hazy_corrected(fit, points, device):
    hazy = fit.measured_on(device, shots)
    corrected = fit.measured_on(device, shots, mitigate=True)
    return [version.density(points) for version in (fit, hazy, corrected)]


shapes = ["Potential 1", "Potential 2", "Star Eight"]
pictures, device_kl = {}, np.empty((len(shapes), n_device_seeds, len(devices), 3))
for row, s in np.ndindex(len(shapes), n_device_seeds):
    task, fit = TASKS[shapes[row]], fit_of(shapes[row], s, 16, 1)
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
# The table gives the KL divergences from the KDE. The *gain* is the divergence without the
# corrections, divided by that with them.

# %% tags=["hide-input", "nbval-ignore-output"] mystnb={"code_prompt_show": "Show the code that tabulates the divergences on both devices"}
median_gains, median_kl = np.median(gains, axis=1), np.median(device_kl, axis=1)
table(
    [
        [shapes[row], list(devices)[on], *median_kl[row, on], f"{median_gains[row, on]:.1f}"]
        for row, on in np.ndindex(median_gains.shape)
    ],
    ["Set", "Device", "No noise", "Uncorrected", "Corrected", "Gain"],
)

# %% tags=["remove-cell", "nbval-ignore-output"]
claim(median_gains.min() > 3, "The corrections lower the divergence several times")
claim((median_kl[..., 2] > median_kl[..., 0]).all(), "do not restore the noiseless value")
mean_z = [[fit_of(n, s, 16, 1).mean_expectation_ for n in shapes] for s in range(n_device_seeds)]
claim(
    np.median(mean_z, axis=0).argmin() == 2 and (median_kl[..., 1].argmax(axis=0) == 2).all(),
    "Star Eight suffers most from the noise",
)
claim(median_kl[..., 2].max() < 0.15, "a short circuit then still draws")

# %% [markdown]
# The corrections lower the divergence several times, for every shape and on both devices. The exact
# gain varies from one sample to the next, because the calibration has shot noise too. The corrections
# do not restore the noiseless value. We can subtract the mean of the haze, but not its shot noise, which makes
# the small dots in the picture. Star Eight suffers most from the noise, because it fills the least of
# its box and so has the smallest $Z$.
#
# :::{fold-end}
# :::
#
# **Columns.** A probability is at most 1, so {eq}`eq-likelihood-density` is at most $1/Z$ times the
# uniform density. Data that fill a tiny part of their box need a tiny $Z$, and so a great many shots.
# That happens when one outlier stretches the box. It always happens with many columns, because the
# share that the data fill shrinks exponentially with $D$. This is a method for a few columns, and the
# class refuses $D > 32$. For finding anomalies in wide tables, see {ref}`chapter 19 <ch-detector>`.
#
# :::{fold-start} What the package does if you give no box and no kernel
# :name: fold-likelihood-defaults
# :::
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
# :::{fold-end}
# :::
#
# :::{fold-start} Credit: the parts of this method that were known before
# :::
#
# {cite:t}`gonzalez2022` train density matrices over
# Fourier features by gradient methods. A density of the form $\langle\psi(x)|\rho|\psi(x)\rangle$ is
# called a *positive semidefinite model* {cite:p}`rudi2021`, or a *squared neural family* if its
# features come from a neural network {cite:p}`tsuchida2023`. Our part is to restrict the features to
# pure phases, which the paper's circuit can load, and to keep the probability large enough to measure.
#
# :::{fold-end}
# :::
#
# ## Summary
#
# - On a box, the circuit's probability divided by one constant is a true density, and we can fit it
#   by maximum likelihood.
# - The lattice lowers the floor, and fitting $\rho$ helps a little more. Bent phases add the detail,
#   and cost no extra gates.
# - On the star, a large $d$ at rank 1 is the best use of CNOTs.
# - A Gaussian mixture of the same size is much better still.
#
# ## Exercises
#
# :::{exercise} The price of shots
# :label: ex-likelihood-shots
# Each point of a fine grid on the box is measured $S$ times. Show that this adds about $1/(2SZ)$ to
# the KL divergence of a good fit, if $P$ is small and $SP$ is large. (The second condition fails
# in the star's empty corners, so the table shows a smaller cost.)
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
# Open {ref}`the fold on how the package integrates Z <fold-likelihood-normaliser>`. With straight
# phases, its equation {eq}`eq-likelihood-gram` has a closed form. Find it, and write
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
from qdemde_lib.notebook import check

small = LikelihoodQDEMDE(8, random_state=0, n_harmonics=0, max_iter=200)
w, wanted = small.fit(X).features_.coefficients[:, 0], small.mean_expectation_
check(
    lambda: np.isclose(mean_probability(w, small.rho_), wanted),
    hint="each integral is np.sinc of a difference of two frequencies.",
)

# %% [markdown]
# :::{exercise} Make it fail
# :label: ex-likelihood-fail
# Add the single row $(200, 200)$ to Star Eight, and fit with `max_iter=300` and no `bounds`, so that
# {ref}`the box holds every row <fold-likelihood-defaults>`. What happens to the
# KL divergence on the old grid, and why?
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-likelihood-fail
# :class: dropdown
# :::

# %% tags=["solution", "nbval-ignore-output"]
outcomes = {}
for name, rows in {"As it was": X, "With the outlier": np.vstack([X, [200, 200]])}.items():
    quick = LikelihoodQDEMDE(gamma=star.gamma, random_state=seed, max_iter=300).fit(rows)
    outcomes[name] = kl_divergence(kde, quick.density(grid)), quick.mean_expectation_
    print(f"{name}: KL is {outcomes[name][0]:.2f}, and Z is {outcomes[name][1]:.4f}.")

# %% tags=["solution", "remove-cell"]
(kl_before, z_before), (kl_after, z_after) = outcomes.values()
claim(kl_after > 3 * kl_before, "The star is lost")
claim(z_after < z_before / 5, "has collapsed too")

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
# :::{quiz} Why does this model need a box, when the KDE does not?
# - [ ] The circuit can load only values between 0 and 1.
#
#   The circuit loads phases, and a phase can be any real number.
# - [x] Its waves never die away.
#
#   So $P(x)$ has no finite integral over all of space, and we could not normalise it.
# - [ ] $P(x)$ could be negative outside the box.
#
#   $P(x)$ is a probability at every point, because $\rho$ has no negative eigenvalue.
# :::
#
# :::{quiz} You double the number of cosines $K$. What happens to the number of CNOTs?
# - [ ] It doubles.
#
#   This gives each cosine its own gates. The classical computer adds the cosines up first.
# - [ ] It grows by one layer, for one more qubit.
#
#   The number of qubits depends on $d$, and not on $K$.
# - [x] It stays the same.
#
#   The circuit still loads $d$ phases. Only the classical work grows.
# :::
#
# :::{quiz} Two fits give the same density, one with $Z = 0.05$ and one with $Z = 0.0005$. Which needs more shots for the same error?
# - [x] The second
#
#   It counts a hundred times fewer zeros, so it needs about a hundred times as many shots.
# - [ ] The first
#
#   A larger probability has a larger absolute error, but we divide by $Z$, so the relative error counts.
# - [ ] Neither, since the densities are equal
#
#   That is true only with exact probabilities. Dividing by $Z$ magnifies the shot noise too.
# :::
