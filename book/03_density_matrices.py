# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (ch-density-matrices)=
# # Density matrices and DMKDE
#
# The last chapter replaced the kernel by a squared overlap, so that the estimate cannot be negative.
# But a prediction again visits every training point. In this chapter we sum the whole training set
# into one $d \times d$ matrix, which gives exactly the same prediction. We then find the price of
# squaring: far from the data, the estimate does not fall to zero.
#
# :::{admonition} In this chapter
# :class: tip
# **Objectives.** Build a density matrix by hand and predict with it; derive the level of the estimate
# far from the data; compress the matrix by its eigenvalues.
#
# **Prerequisites.** {ref}`Chapter 2 <ch-fourier>`, and eigenvectors of a symmetric matrix.
#
# **Paper.** Section III C. **Reading time.** 30 minutes.
# :::
#
# As before, `seed` fixes the random numbers, `gamma` is the kernel
# parameter $\gamma$, and `n_components` is the number of features $d$.

# %% tags=["parameters"]
seed = 0
gamma = 1.0
n_components = 32

# %% [markdown]
# We keep the same training points and grid. Their exact KDE is the curve that we want to approximate.

# %%
import numpy as np

from qdemde_lib import KDE, QDEMDE, RFF
from qdemde_lib.datasets import MIXTURE_1D

X = MIXTURE_1D.sample(1000, seed)
grid = np.linspace(-7, 7, 250)[:, None]
kde_estimate = KDE(gamma).fit(X).density(grid)
normaliser = np.sqrt(np.pi / gamma)

# %% [markdown]
# {numref}`fig-dm-convergence` shows where we are going. With a large $d$, the matrix gives back the
# KDE. The paper's experiments use $d = 4$ to 32. There the estimate lies too high at the two ends,
# and the smaller $d$ is, the more it waves.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the three estimates", "figure": {"caption": "The estimate from a $d \\times d$ matrix (orange) against the KDE (green), for five seeds. The thick curve has the median error.", "name": "fig-dm-convergence"}, "image": {"alt": "Three panels: with 8 features the estimates are wavy curves far above zero, with 32 they show two peaks and stay a little above zero, and with 512 they match the KDE."}}
import matplotlib.pyplot as plt

from qdemde_lib.notebook import plots

plots.use_book_style()
axes = plots.panels(3, height=2.4, sharey=True)
for ax, d in zip(axes, [8, 32, 512], strict=True):
    five_maps = [RFF(d, gamma, each_seed) for each_seed in range(seed, seed + 5)]
    five_curves = np.array([QDEMDE(each).fit(X).density(grid) for each in five_maps])
    typical = np.argsort(np.abs(five_curves - kde_estimate).mean(axis=1))[2]
    ax.plot(grid, five_curves.T, color=plots.COLOURS["RFF"], lw=0.5)
    ax.plot(grid, five_curves[typical], color=plots.COLOURS["RFF"], lw=2.2)
    ax.plot(grid, kde_estimate, "--", color=plots.COLOURS["KDE"])
    ax.set(title=f"$d = {d}$", xlabel="$x$")
axes[0].set_ylabel("density")
plt.show()

# %% [markdown]
# ## Kets and bras
#
# From here on we write vectors as physicists do, because the paper does. It is only a new notation for
# columns and rows. All the states in this chapter are real, so we leave out the bar on $\psi$.
#
# | Symbol | Name | What it is | For $\psi = (0.6, 0.8)$ and $\phi = (1, 0)$ |
# | --- | --- | --- | --- |
# | $\lvert\psi\rangle$ | *ket* | The state as a column | $\begin{pmatrix} 0.6 \\ 0.8 \end{pmatrix}$ |
# | $\langle\psi\rvert$ | *bra* | The state as a row | $\begin{pmatrix} 0.6 & 0.8 \end{pmatrix}$ |
# | $\langle\phi\vert\psi\rangle$ | *overlap* | A row times a column: a number | $0.6$ |
# | $\lvert\psi\rangle\langle\psi\rvert$ | *projector* | A column times a row: a matrix | $\begin{pmatrix} 0.36 & 0.48 \\ 0.48 & 0.64 \end{pmatrix}$ |
#
# The entry of the projector in row $j$ and column $l$ is the product of entries $j$ and $l$ of the
# state. The matrix has its name because it projects any vector onto the line through $\psi$.
#
# ## From many states to one matrix
#
# Write $\psi_n$ for the state of the training point $x_n$, and $\psi$ for the state of a test point
# $x$. By {eq}`eq-rff-state`, the kernel $k(x, x_n)$ is close to the squared overlap
# $\langle\psi_n|\psi\rangle^2$. A dot product is the same in either order, so we can write this square
# as a product of four matrices, and then group the middle two:
#
# $$
# \begin{aligned}
# \langle\psi_n|\psi\rangle^2 &= \langle\psi|\psi_n\rangle \langle\psi_n|\psi\rangle \\
# &= \langle\psi|\, \Big(|\psi_n\rangle\langle\psi_n|\Big)\, |\psi\rangle.
# \end{aligned}
# $$
#
# The middle factor is the projector of the training point, and the test point appears only outside it. Now
# average over the training points. The row $\langle\psi|$ and the column $|\psi\rangle$ are the same in
# every term, so they come out of the sum:
#
# $$
# \begin{gathered}
# \frac1N \sum_{n=1}^N \langle\psi_n|\psi\rangle^2 = \langle\psi|\rho|\psi\rangle, \\
# \text{where} \quad \rho = \frac1N \sum_{n=1}^N |\psi_n\rangle\langle\psi_n|.
# \end{gathered}
# $$ (eq-rho)
#
# The average projector $\rho$ ("rho") is the *density matrix* of the training set. The number
# $\langle\psi|\rho|\psi\rangle$, a row times a matrix times a column, is the *expectation value* of
# $\rho$ in the state $\psi$. Both names come from physics. In particular, "density" here does not mean
# the density that we estimate.
#
# The left side of {eq}`eq-rho` approximates the average of the kernels in the KDE, {eq}`eq-kde`. To
# finish the estimate, which we call $\hat p$, we divide by the normaliser as before:
#
# $$
# \hat p(x) = \frac{1}{M_\gamma} \langle\psi(x)|\rho|\psi(x)\rangle.
# $$ (eq-dmkde)
#
# This is *density matrix kernel density estimation* (DMKDE), due to {cite:t}`gonzalez2022`. Training
# is one pass over the data to form $\rho$. A prediction multiplies by a $d \times d$ matrix, which
# costs $O(d^2)$ however large $N$ was.
#
# ## Three states by hand
#
# Take $d = 2$, and three training states: $(1, 0)$, $(0, 1)$ and $(0.6, 0.8)$. We add their projectors
# and divide by 3:
#
# $$
# \begin{aligned}
# 3\rho &= \begin{pmatrix} 1 & 0 \\ 0 & 0 \end{pmatrix} + \begin{pmatrix} 0 & 0 \\ 0 & 1 \end{pmatrix} \\
# &\quad + \begin{pmatrix} 0.36 & 0.48 \\ 0.48 & 0.64 \end{pmatrix}, \\
# \rho &= \frac13 \begin{pmatrix} 1.36 & 0.48 \\ 0.48 & 1.64 \end{pmatrix}.
# \end{aligned}
# $$
#
# Let the test state be $\psi = (0.8, 0.6)$. Its overlaps with the three training states are 0.8, 0.6
# and 0.96. So the left side of {eq}`eq-rho` is $(0.64 + 0.36 + 0.9216)/3 = 0.6405$. The right side
# uses only the matrix:
#
# $$
# \begin{aligned}
# \rho|\psi\rangle &= \frac13 \begin{pmatrix} 1.376 \\ 1.368 \end{pmatrix}, \\
# \langle\psi|\rho|\psi\rangle &= \frac{0.8 \cdot 1.376 + 0.6 \cdot 1.368}{3} \\
# &= 0.6405.
# \end{aligned}
# $$
#
# In NumPy, `np.outer` makes a projector. The next cell repeats the example.

# %%
three_states = np.array([[1, 0], [0, 1], [0.6, 0.8]])
small_rho = sum(np.outer(state, state) for state in three_states) / 3
psi = np.array([0.8, 0.6])

print(small_rho.round(4))
print(f"average squared overlap: {np.mean((three_states @ psi) ** 2):.4f}")
print(f"expectation value:       {psi @ small_rho @ psi:.4f}")

# %% [markdown]
# The two routes agree. The first needs all the training states, and the second only needs $\rho$.
#
# ## DMKDE in NumPy
#
# Now we do the same with the states of our 1,000 training points, which are the rows of `train_states`.
# Entry $(j, l)$ of `train_states.T @ train_states` multiplies entries $j$ and $l$ of each state, and
# sums over the states. That is the sum of their projectors, with no loop. In this cell and the next we write
# `.conj()` for each bra. It does nothing to real numbers, but it lets the same lines serve the complex
# states of the next chapter.
#
# For the prediction, each row of `test_states.conj() @ rho` is one $\langle\psi|\rho$. We multiply it
# by its own state, entry by entry, and add up the row.

# %%
feature_map = RFF(n_components, gamma, seed).fit(X)
train_states = feature_map.transform(X)
test_states = feature_map.transform(grid)

rho = train_states.T @ train_states.conj() / len(X)
expectation_values = ((test_states.conj() @ rho) * test_states).sum(axis=1)
estimate = expectation_values / normaliser
print("train_states:", train_states.shape, " rho:", rho.shape, " estimate:", estimate.shape)

# %% [markdown]
# The number of training points does not appear in the shape of $\rho$. We check that the matrix gives
# the same answer as visiting every training state, and that the package agrees. Its class `QDEMDE` is
# named after the paper's full method, and by default it is plain DMKDE.

# %%
squared_overlaps = np.abs(test_states.conj() @ train_states.T) ** 2
assert np.allclose(estimate, squared_overlaps.mean(axis=1) / normaliser)

model = QDEMDE(feature_map).fit(X)
assert np.allclose(model.rho_, rho) and np.allclose(model.density(grid), estimate)

# %% [markdown]
# Both checks pass, so the matrix loses nothing. The whole difference from the KDE comes from replacing
# each kernel by a squared overlap.
#
# (sec-floor)=
# ## The floor
#
# Far from the data, the estimates in {numref}`fig-dm-convergence` do not fall to zero. They rise and
# fall around a positive level, which we call the *floor*. We can work out its height.
#
# Take two points $x$ and $y$ that are many bandwidths apart, so that their kernel is almost 0. Call the
# overlap of their states $s$. It is a random number, because the weights and shifts are random. By
# {eq}`eq-rff-state`,
#
# $$
# s \approx z_{\gamma/2}(x) \cdot z_{\gamma/2}(y),
# $$
#
# since both vectors have length close to 1. The mean of this dot product is the
# kernel for $\gamma/2$, which is also almost 0. Its variance is {eq}`eq-rff-variance` with $k = 0$,
# which is $1/d$. The estimate uses the *square* of $s$, and the {ref}`square rule <sec-mean-rules>`
# gives the mean of that:
#
# $$
# \mathbb E[s^2] = \operatorname{Var}(s) + \mathbb E[s]^2 \approx \frac1d + 0.
# $$
#
# The overlap itself is as often negative as positive, so its errors cancel on average. Its square is
# never negative, so its errors add up. To check the formula, we draw 1,000 feature maps for each
# $d$, and average the squared overlap between the point 0 and a point at each distance from it.

# %%
distances = np.linspace(0, 6, 61)[:, None]
rng = np.random.RandomState(seed)


def squared_overlap_of_a_new_map(d):
    weights, shifts = rng.normal(size=d), rng.uniform(0, 2 * np.pi, d)
    half_gamma = gamma / 2  # A state is made from the features for half of gamma.
    z = np.sqrt(2 / d) * np.cos(np.sqrt(2 * half_gamma) * distances * weights + shifts)
    states = z / np.linalg.norm(z, axis=1, keepdims=True)
    return (states @ states[0]) ** 2


curves = {}
for d in (4, 8, 32):
    curves[d] = np.mean([squared_overlap_of_a_new_map(d) for _ in range(1000)], axis=0)
    level = curves[d][distances[:, 0] >= 4].mean()
    print(f"d = {d:2}: {level:.3f} at distances 4 to 6, and 1/d = {1 / d:.3f}")

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the mean squared overlaps", "figure": {"caption": "The mean squared overlap follows the kernel at first, then levels off at $1/d$ (dashed).", "name": "fig-dm-floor"}, "image": {"alt": "Three curves fall like a Gaussian and flatten at one quarter, one eighth and one thirty-second."}}
ax = plots.panels(height=2.7)
ax.fill_between(distances[:, 0], np.exp(-gamma * distances[:, 0] ** 2), fc="0.85", label="kernel")
for d, curve in curves.items():
    ax.plot(distances, curve, color=plots.COLOURS["RFF"], lw=2)
    ax.hlines(1 / d, 0, 6, ls="--", lw=0.8, color="black")
    ax.text(6.1, 1 / d, f"$d = {d}$", va="center")
ax.set(xlabel=r"distance $\|x - y\|$", ylabel="mean squared overlap", xlim=(0, 6.8))
ax.legend()
plt.show()

# %% tags=["remove-cell"]
from qdemde_lib.notebook import claim, quote

claim(
    all(abs(d * curve[40:].mean() - 1) < 0.1 for d, curve in curves.items()),
    "The simulation agrees, even for four features",
)

# %% [markdown]
# The simulation agrees, even for four features. Now let the test point be far from *all* the training
# points. Each of the $N$ squared overlaps in {eq}`eq-rho` has mean $1/d$, and so has their average.
# Dividing by the normaliser gives the height of the floor:
#
# $$
# \mathbb E[\hat p(x)] \approx \frac{1}{d\, M_\gamma}.
# $$ (eq-floor)
#
# This has two consequences. First, $N$ does not appear, so more training data does not lower the floor.
# Second, a curve that stays at a positive level for ever has an infinite area. So $\hat p$ is not a
# true probability density, and is useful only near the data. We shall meet the floor again in {ref}`chapter 8 <ch-two-dimensions>`, where it is most of the error.
#
# :::{fold-start} Can trained features remove the floor?
# :name: fold-trained-floor
# :::
#
# Only in a limited region. A squared overlap of zero means that two states are orthogonal, and $d$
# dimensions have room for at most $d$ states that are all orthogonal to each other. That may be enough
# for the range of the data, but not for the whole line.
#
# To see this, we compare random and {ref}`trained features <fold-aff>` at $d = 8$.
# We pair 200 training points first with
# each other, and then with points from 20 to 100, which lie outside the data. We keep only the pairs
# whose kernel is below 0.001, and average their squared overlaps. Each result is a mean over ten seeds.

# %%
from qdemde_lib import AFF
from qdemde_lib.notebook import table

inside, outside = X[:200], np.linspace(20, 100, 200)[:, None]


def distant_squared_overlap(feature_map, others):
    overlaps = feature_map.transform(inside) @ feature_map.transform(others).T
    is_distant = np.exp(-gamma * (inside - others.T) ** 2) < 0.001
    return np.mean(overlaps[is_distant] ** 2)


random_maps = [RFF(8, gamma, each_seed).fit(X) for each_seed in range(10)]
trained_maps = [AFF(8, gamma, each_seed, n_pairs=2000).fit(X) for each_seed in range(10)]
rows = []
for name, ten_maps in [("random (RFF)", random_maps), ("trained (AFF)", trained_maps)]:
    within = np.mean([distant_squared_overlap(each, inside) for each in ten_maps])
    beyond = np.mean([distant_squared_overlap(each, outside) for each in ten_maps])
    rows.append((name, within, beyond))
table(rows, ["Features", "Both points inside", "One point outside"], ".2f")

# %% tags=["remove-cell"]
claim(
    rows[1][1] < 1 / 32 and all(0.09 < x < 0.17 for x in (*rows[0][1:], rows[1][2])),
    "Random features are near the floor",
)

# %% [markdown]
# Random features are near the floor of $1/8$ in both columns. Trained features get far below it inside
# the range of the data, where they were trained. Outside that range, they are back near the floor.
#
# :::{fold-end}
# :::
#
# (sec-bound)=
# ## What the theory promises
#
# The paper's Proposition 1, which it quotes from {cite:t}`gonzalez2022`, guarantees that DMKDE
# approaches the KDE as $d$ grows. Its error falls as $1/\sqrt d$. But on our data the guarantee begins only
# at far more features than the paper's 4 to 32, so only experiments can show whether so few are enough.
#
# :::{fold-start} Proposition 1, and how far its bound is from practice
# :name: fold-bound
# :::
#
# The floor is one part of the error, and the waves around it are another. The proposition covers both.
# We give it as the paper prints it, without proof. {ref}`Chapter 17 <ch-errata>` derives it, and gets
# weaker constants.
#
# :::{prf:proposition} González et al. (2022); the paper's Proposition 1
# :label: prop-bound
# Let the data lie in a closed region in which no two points are more than $L$ apart. Choose a tolerance
# $\epsilon$, and draw the random features. The probability that $|\hat p(x) - p_\gamma(x)|$ reaches
# $\epsilon$ anywhere in the region is at most
#
# $$
# \begin{aligned}
# &2^8\, \frac{\sqrt{2 D \gamma}\, L}{3 M_\gamma \epsilon} \\
# &\quad \times \exp\left(-\frac{d\, (3 M_\gamma \epsilon)^2}{4 (D + 2)}\right).
# \end{aligned}
# $$
# :::
#
# The part that matters is the exponent, which is proportional to $d\epsilon^2$. For a fixed tolerance,
# the probability of missing it goes to zero as $d$ grows, so DMKDE does approach the KDE. To halve
# $\epsilon$ and keep the same exponent takes four times the features. This is the rate $1/\sqrt d$ again.
#
# How close is the promise to practice? We ask for an error under $\epsilon = 0.05$ on our grid, whose
# length is $L = 14$, and count how many of 40 seeds miss it. The package's `error_bound` evaluates the
# formula. Its argument `n_features` is scikit-learn's name for the number of columns $D$.

# %%
from qdemde_lib.density_matrices import error_bound


def largest_error(d, each_seed):
    model = QDEMDE(RFF(d, gamma, each_seed)).fit(X)
    return np.abs(model.density(grid) - kde_estimate).max()


errors, rows = {}, []
for d in (8, 32, 128):
    errors[d] = np.array([largest_error(d, each_seed) for each_seed in range(40)])
    bound = error_bound(0.05, d, gamma, n_features=1, diameter=14)
    rows.append((d, np.mean(errors[d] >= 0.05), bound))
table(rows, ["d", "Share of seeds that miss", "Bound on that share"], ".2f")

# %% tags=["remove-cell"]
useful_d = next(d for d in range(1, 10**7) if error_bound(0.05, d, gamma, 1, 14) < 1)
quote(",", dm_bound_d=useful_d)
claim(useful_d > 30 * 32, "the guarantee begins only at far more features")
claim(rows[1][1] < 0.5 and min(row[2] for row in rows) > 1000, "A probability is never more than 1")

# %% [markdown]
# A probability is never more than 1, so a bound in the thousands is true, but of no use at these sizes.
# The bound first drops under 1 at $d$ = {glue:text}`dm_bound_d`, although most seeds already meet the
# target at $d = 32$.
#
# :::{fold-end}
# :::
#
# ## The eigenvalues of a density matrix
#
# The circuit of {ref}`chapter 6 <ch-circuit>` takes $\rho$ in the form of its eigenvalues and
# eigenvectors, so we need three properties of $\rho$.
#
# 1. **It is symmetric**, because each projector is. So it has $d$ real eigenvalues $\lambda_i$, with
#    eigenvectors $|v_i\rangle$ that have length 1 and are orthogonal to each other.
# 2. **No eigenvalue is negative.** From $\rho|v_i\rangle = \lambda_i|v_i\rangle$ we get
#    $\lambda_i = \langle v_i|\rho|v_i\rangle$, and by {eq}`eq-rho` this is an average of squares.
# 3. **The eigenvalues sum to 1.** Their sum equals the *trace*, the sum of the diagonal entries. The
#    diagonal of a projector holds the squared entries of a state, which sum to 1. So each projector has
#    trace 1, and so has their average.
#
# The eigenvalues can therefore be read as probabilities. We number them from the largest, $\lambda_0$,
# downwards. The number that are not zero is the *rank* $r$. Put the eigenvectors into the columns of a
# matrix $V$, and the eigenvalues on the diagonal of a matrix $\Lambda$. As for any symmetric matrix,
#
# $$
# \rho = V \Lambda V^\dagger = \sum_{i=0}^{r-1} \lambda_i\, |v_i\rangle\langle v_i|.
# $$
#
# This is the *spectral decomposition* of $\rho$. For a real matrix, $V^\dagger$ ("V dagger") is simply
# the transpose. Now multiply by $\langle\psi|$ on the left and by $|\psi\rangle$ on the right. Each
# projector turns into a squared overlap, as it did before. (The bars of absolute value change nothing
# here. They keep the formula true for complex states.)
#
# $$
# \langle\psi|\rho|\psi\rangle = \sum_{i=0}^{r-1} \lambda_i\, |\langle v_i|\psi\rangle|^2.
# $$ (eq-spectral)
#
# An average over $N$ training states has become a weighted average over only $r$ orthogonal states.
# This sum is what the quantum circuit computes. If $r = 1$, then $\rho$
# is the projector of a single state, and is called *pure*. Otherwise it is called *mixed*.
#
# In our small example, multiplying shows that $\rho$ has the eigenvectors $v_0 = (0.6, 0.8)$ and
# $v_1 = (0.8, -0.6)$, with $\lambda_0 = 2/3$ and $\lambda_1 = 1/3$. Their overlaps with the test state
# are 0.96 and 0.28, so {eq}`eq-spectral` gives $\frac23 \cdot 0.96^2 + \frac13 \cdot 0.28^2 = 0.6405$
# once again. NumPy's `eigh` finds the decomposition, with the smallest eigenvalue first.


# %%
def decompose(rho):
    eigenvalues, eigenvectors = np.linalg.eigh(rho)
    return eigenvalues[::-1], eigenvectors[:, ::-1]


eigenvalues, eigenvectors = decompose(small_rho)
print("eigenvalues:", eigenvalues.round(4))
print(f"expectation value: {(psi @ eigenvectors) ** 2 @ eigenvalues:.4f}")

# %% [markdown]
# ## Keeping only the largest eigenvalues
#
# A term of {eq}`eq-spectral` with a tiny eigenvalue hardly matters, so we can drop it. This is called
# *truncation*, and it will make the circuit smaller. We divide the eigenvalues that we keep by their
# sum, so that they add up to 1 again. Here we truncate the density matrix of our training points to
# rank 6, and check the package's option `rank` against the result.

# %%
eigenvalues, eigenvectors = decompose(rho)
kept = eigenvalues[:6] / eigenvalues[:6].sum()
overlaps = test_states.conj() @ eigenvectors[:, :6]
truncated_estimate = np.abs(overlaps) ** 2 @ kept / normaliser

assert np.allclose(truncated_estimate, QDEMDE(feature_map, rank=6).fit(X).density(grid))
print("largest eigenvalues:", eigenvalues[:8].round(3))

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the spectrum and the truncated estimates", "figure": {"caption": "Left: the largest eigenvalues. Right: the estimate after truncation to rank $r$, against the estimate with all the eigenvalues (grey).", "name": "fig-dm-spectrum"}, "image": {"alt": "The eigenvalues fall steeply. Rank 1 doubles the height of the larger peak, and rank 6 nearly matches the full estimate."}}
pure_estimate = QDEMDE(feature_map, rank=1).fit(X).density(grid)
left, right = plots.panels(2, height=2.7, width_ratios=[2, 3])
left.bar(range(len(eigenvalues[:12])), eigenvalues[:12], color=plots.COLOURS["RFF"])
left.set(xlabel="index $i$", ylabel=r"eigenvalue $\lambda_i$", xticks=range(0, 12, 2))
right.fill_between(grid[:, 0], estimate, color="0.85", label="not truncated")
right.plot(grid, pure_estimate, "--", color="black", label="$r = 1$")
right.plot(grid, truncated_estimate, color=plots.COLOURS["RFF"], label="$r = 6$")
right.set(xlabel="$x$", ylabel="density")
right.legend()
plt.show()

# %% tags=["remove-cell"]
quote(".0%", dm_six_share=eigenvalues[:6].sum())
claim(
    np.abs(truncated_estimate - estimate).max() < estimate.max() / 10, "dropping the rest changes"
)
claim(1.7 < pure_estimate.max() / estimate.max() < 2.3, "Rank 1 goes too far")

# %% [markdown]
# The eigenvalues fall quickly, because nearby training points have almost the same state, and so the
# states fill only a few directions. The first six hold {glue:text}`dm_six_share` of the trace, and
# dropping the rest changes the estimate little. Rank 1 goes too far: it gives all the weight to one
# eigenvector, which about doubles the height of the larger peak.
#
# ## Summary
#
# - The density matrix $\rho$ is the average projector of the training states.
# - The expectation value $\langle\psi|\rho|\psi\rangle$ is exactly the average squared overlap of $\psi$ with those states.
# - Far from the data, the estimate levels off at a floor near $1/(d M_\gamma)$.
# - The eigenvalues of $\rho$ are probabilities, and on this data a few of them carry most of the weight.
#
# ## Exercises
#
# :::{exercise} The range of the expectation value
# :label: ex-dm-range
# Show that $\langle\psi|\rho|\psi\rangle$ is never more than the largest eigenvalue $\lambda_0$. Then
# find its average over any $d$ states that are orthogonal to each other.
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-dm-range
# :class: dropdown
# The overlaps $\langle v_i|\psi\rangle$ are coordinates of a unit vector in an orthonormal basis, so
# their squares sum to at most 1. Replacing each $\lambda_i$ in {eq}`eq-spectral` by $\lambda_0$ gives
# the bound. Next, sum {eq}`eq-spectral` over $d$ orthogonal states $\psi$. They form a basis too, so
# the squared overlaps with each $v_i$ sum to 1, and the total is $\sum_i \lambda_i = 1$. The average
# is $1/d$, which is the floor again.
# :::

# %% [markdown]
# :::{exercise} Two sites, no shared rows
# :label: ex-dm-code
# Two hospitals hold `n_a` and `n_b` rows and use the same feature map. Write
# `merge(rho_a, n_a, rho_b, n_b)`, which gives the density matrix of all the rows.
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-dm-code
# :class: dropdown
# :::


# %% tags=["answer"]
def merge(rho_a, n_a, rho_b, n_b):
    # BEGIN SOLUTION
    return (n_a * rho_a + n_b * rho_b) / (n_a + n_b)
    # END SOLUTION


# %% [markdown] tags=["solution"]
# :::{solution-end}
# :::

# %% tags=["check"]
from qdemde_lib.notebook import check

first, second = (QDEMDE(feature_map).fit(part).rho_ for part in (X[:300], X[300:]))
check(
    lambda: np.allclose(merge(first, 300, second, 700), rho),
    hint="each matrix is an average, so weight it by its number of rows.",
)

# %% [markdown]
# :::{exercise} Make it fail
# :label: ex-dm-fail
# The log-likelihood of held-out points chose $\gamma$ well for the KDE. Try it for `QDEMDE` with 32
# features, among $\gamma = 2^0, 2^4, \dots, 2^{16}$, where `model.score(points)` gives the
# log-likelihood. What goes wrong?
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-dm-fail
# :class: dropdown
# :::

# %% tags=["solution"]
scores = {
    power: QDEMDE(RFF(32, 2.0**power, seed)).fit(X[:800]).score(X[800:])
    for power in range(0, 17, 4)
}
print(f"The winner is 2^{max(scores, key=scores.get)}.")

# %% tags=["solution", "remove-cell"]
claim(max(scores, key=scores.get) == 16, "The largest value wins")

# %% [markdown] tags=["solution"]
# The largest value wins, although its estimate is mostly floor. The floor, {eq}`eq-floor`, grows as
# $\sqrt\gamma$, which raises the estimate at every point at once. A true density cannot do that,
# because its area is fixed. So a log-likelihood can be trusted only when the estimate has area 1.
#
# :::{solution-end}
# :::

# %% [markdown]
# :::{exercise} Open question
# :label: ex-dm-open
# DMKDE averages projectors, but {eq}`eq-dmkde` accepts any symmetric matrix whose eigenvalues are
# probabilities. How else might you choose $\rho$?
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-dm-open
# :class: dropdown
# One could fit it, by least squares against the KDE or by maximising the log-likelihood on a bounded
# region. A good answer says how to keep the eigenvalues from going negative while fitting (write $\rho$
# as $AA^\dagger$), and how to give the estimate area 1.
# {ref}`Chapter 18 <ch-likelihood>` fits $\rho$ by its log-likelihood.
# :::

# %% [markdown]
# ## Quiz
#
# :::{quiz} You have $N = 1000$ points with $D = 3$ columns, and use $d = 32$ features. What is the shape of $\rho$?
# - [ ] $1000 \times 1000$
#
#   That is the matrix of overlaps between the training states. The points are averaged out of $\rho$.
# - [ ] $3 \times 3$
#
#   That would use the points themselves. The projectors are made from their states.
# - [x] $32 \times 32$
#
#   Each projector is $d \times d$, and so is their average, whatever $N$ is.
# :::
#
# :::{quiz} With random features, you double both $N$ and $d$. What happens to the floor?
# - [ ] It falls to a quarter.
#
#   More data does not help: every training point adds the same mean of $1/d$ to the average.
# - [x] It halves.
#
#   The floor is $1/(d M_\gamma)$, in which $N$ does not appear.
# - [ ] It falls by a factor of $\sqrt2$.
#
#   That is the typical size of a distant overlap. The floor comes from its square.
# :::
#
# :::{quiz} All $N$ training points are the same point. What is the rank of $\rho$?
# - [x] 1
#
#   The average of equal projectors is that projector, so $\rho$ is pure.
# - [ ] $N$
#
#   The rank counts the directions that the states fill, and not the states.
# - [ ] $d$
#
#   The matrix is $d \times d$, but every vector orthogonal to the one state has eigenvalue 0.
# :::
