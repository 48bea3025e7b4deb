# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (ch-errata)=
# # Errata and unstated settings
#
# We found no error in the paper's central result, that its circuit measures
# $\langle\psi|\rho|\psi\rangle$. We found slips in some formulas, one bound whose constants we
# could not derive, and settings that the text leaves out. They are listed here with our evidence,
# for a reader who wants to rebuild the paper from its text. We could settle most questions only
# because the authors published their code. This list is ours, and they have not reviewed it.
#
# The parameter `n_seeds` sets the size of {ref}`one folded experiment <fold-halved-reference>`.

# %% tags=["parameters"]
n_seeds = 10

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the imports of the folded code"}
import matplotlib.pyplot as plt
from scipy.optimize import brentq

from qdemde_lib import QAFF, QRFF, datasets
from qdemde_lib.density_matrices import error_bound
from qdemde_lib.features.pairs import gaussian_differences
from qdemde_lib.features.quantum import kernel_loss
from qdemde_lib.kernel import gaussian_kernel
from qdemde_lib.notebook import claim, plots, quote
from qdemde_lib.paper import two_dimensions
from qdemde_lib.paper.adam import authors_qaff, trained_weights
from qdemde_lib.paper.published import published
from qdemde_lib.paper.sweep import sweep

plots.use_book_style()

# %% [markdown]
# ## Slips in the text
#
# ### The formulas of the two-dimensional sets (Appendix F)
#
# Both "potentials" are printed as densities, but each is a function $U$, called an *energy*, and
# the density is proportional to $e^{-U}$. For Potential 1, $e^{-U}$ is a ring times the sum of two
# lobes. The function below computes it, and `second` is the coordinate in the second lobe. The
# paper prints $x_2$ there, where $x_1$ belongs.

# %%
import numpy as np

axis, step = np.linspace(-4, 4, 401, retstep=True)
x1, x2 = np.meshgrid(axis, axis, indexing="ij")


def potential_1(second):
    lobes = np.exp(-0.5 * ((x1 - 2) / 0.6) ** 2) + np.exp(-0.5 * ((second + 2) / 0.6) ** 2)
    return np.exp(-0.5 * ((np.hypot(x1, x2) - 2) / 0.4) ** 2) * lobes


# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the four sets", "figure": {"caption": "Two formulas as printed, each beside the set that we use.", "name": "fig-errata-sets"}, "image": {"alt": "As printed, Potential 1 has lobes at the right and the bottom, where ours has them right and left. The printed Star Eight is a forked wave, where ours is a star."}}
wave, fork = np.sin(np.pi * x1 / 2), 3 * np.exp(-0.5 * ((x1 - 1) / 0.6) ** 2)
printed_star = np.exp(-0.5 * ((x2 - wave) / 0.35) ** 2) + np.exp(
    -0.5 * ((x2 - wave + fork) / 0.35) ** 2
)
pictures = {
    "Potential 1, printed": potential_1(x2),
    "Potential 1, used": potential_1(x1),
    "Star Eight, printed": printed_star,
    "Star Eight, used": datasets.STAR_EIGHT.pdf(np.column_stack([x1.ravel(), x2.ravel()])),
}
shapes = {title: values / values.max() for title, values in pictures.items()}
plots.density_panels(plots.panels(4, height=2.1), shapes, [(-4, 4), (-4, 4)], "share of the peak")
plt.show()

# %% tags=["remove-cell"]
quote(".2f", errata_integral=potential_1(x1).sum() * step**2)
claim(abs(potential_1(x1).sum() * step**2 - 6.52) < 0.03, "which is close to the")
claim(np.isclose(potential_1(x1).sum(), potential_1(x2).sum(), rtol=1e-6), "with either subscript")

# %% [markdown]
# The integral of $e^{-U}$ is {glue:text}`errata_integral`, which is close to the
# normalising constant that the paper estimates by random sampling, 6.52. This confirms that $U$ is
# an energy for Potential 1. The integral is the same with either subscript, so it cannot decide
# between $x_1$ and $x_2$. For that choice, and for Potential 2, we rely on the authors'
# *generators*, the code that draws the points of each set. The formula under Star Eight describes
# the wave-shaped density in the third panel, but its generator makes eight Gaussians in a ring.
#
# The variances of Binomial's two columns are printed as 1 and 2, and that of Arc's $x_2$ as 4.
# The generators use
# these numbers as standard deviations. The authors' grid for Arc agrees: it runs to $x_1 = 40$, which
# $x_1 \approx x_2^2/4$ would reach only at six standard deviations if the variance were 4.
#
# ### The count of CNOTs (Appendix A)
#
# The paper derives $2^n - (n + 1)$ and then rewrites it as $d - (\log d - 1)$. The last sign should
# be a plus.
#
# :::{fold-start} Both formulas against the CNOTs of the built circuit
# :::

# %%
from qdemde_lib import circuits
from qdemde_lib.notebook import table

counts = {n: circuits.fourier_state(np.arange(2**n)).count_ops()["cx"] for n in (2, 3, 4)}
table(
    [(2**n, c, 2**n - (n + 1), 2**n - (n - 1)) for n, c in counts.items()],
    ["d", "Counted", "d − (log d + 1)", "d − (log d − 1)"],
)

# %% [markdown]
# :::{fold-end}
# :::
#
# ### The gradient of the QAFF loss (Appendix B)
#
# The loss is a mean over $T$ pairs, so its gradient is a sum over those pairs, divided by $T$. In
# the paper's gradient, the sum and its factor are $\frac{1}{N^2}\sum_{l=1}^{N}\sum_{m=1}^{N}$,
# which runs over all pairs of $N$ points. But $N$ is the number of training points, and the $T$
# pairs need not come from those points. The sum should be
# $\frac1T\sum_{t=1}^{T}$, over the pairs of the loss. The cost that the paper then gives, $O(TdD + Td^2)$,
# is a valid upper bound.
#
# ### The cost of QNO-DEMDE (Section IV E 2)
#
# The cost of training is given as $O(TD\max(d, D))$. The same sentence derives it from $O(TDd + Td^2)$,
# which is $Td\,(D + d)$, and so $O(Td\max(d, D))$. Table III has this second form.
#
# ### The Gaussian kernel training set (Section IV B 1)
#
# The paper draws the differences $\Delta$ from $\mathcal N(0, I/(2\gamma D))$, and describes this
# as sampling from the kernel $k(\Delta) = e^{-\gamma\|\Delta\|^2}$. A normal density with the
# variance $v$ is proportional to $e^{-\|\Delta\|^2/(2v)}$, so this one is proportional to
# $e^{-\gamma D\|\Delta\|^2} = k^D$. The description holds only for $D = 1$, but the paper's
# choice is the better one. With Cardio's 21 columns, a sample in proportion to the kernel would hold
# almost no pair whose kernel differs from zero.
#
# :::{fold-start} The mean of the kernel over each kind of sample
# :::
#
# The cell checks each mean against the Gaussian integral $\mathbb E\,k = (1 + 2\gamma v)^{-D/2}$.

# %%
rows, rng = [], np.random.RandomState(0)
for D in (1, 2, 21):
    pairs = gaussian_differences(100_000, D, 1.0, rng)
    means = [gaussian_kernel(scale * pairs, 1.0).mean() for scale in (1, np.sqrt(D))]
    assert np.allclose(means, [(1 + 1 / D) ** (-D / 2), 2 ** (-D / 2)], atol=0.005)
    rows.append((D, *means))
table(rows, ["D", "Sampled as in the paper", "Sampled in proportion to the kernel"])

# %% [markdown]
# :::{fold-end}
# :::
#
# ### Two terms (Section V A 1)
#
# "64 bytes" of precision means 64 bits, and "mean average error" is the mean absolute error.
#
# ### One sentence against its table (Section VI B)
#
# The text says that QAFF beats QRFF on Cardio in F1, accuracy and AUC. With eight features, Table
# VIII has an AUC of {glue:text}`errata_auc_qrff` for QRFF and {glue:text}`errata_auc_qaff` for QAFF.
# Ten trials are too few to settle so small a difference. The {ref}`scorecard <sec-claims>` runs many
# more, and finds that the text is right.

# %% tags=["remove-cell"]
random, trained = (published("VIII", kind, "AUC") for kind in ("QRFF", "QAFF"))
quote(".3f", errata_auc_qrff=random.value, errata_auc_qaff=trained.value)
standard_error = np.hypot(random.sd, trained.sd) / np.sqrt(10)
claim(0 < random.value - trained.value < standard_error, "Ten trials are too few")

# %% [markdown]
# (sec-errata-bound)=
# ## A bound that we could not derive
#
# Proposition 1 (Section III C) bounds the chance that the estimate is far from the KDE. It is not a result of this
# paper, which quotes it from {cite:t}`gonzalez2022`. We could not derive
# its constants. Our argument gives a bound of the same form that needs about
# {glue:text}`errata_bound_ratio` times as many features, in the paper's 1-D experiment. We have not shown that the printed bound is
# false. Both forms give the same rate, an error that falls as $1/\sqrt d$, and neither says anything
# at the paper's $d \le 32$.
#
# :::{fold-start} Our derivation of the bound, beside the printed one
# :name: fold-errata-bound
# :::
#
# The proposition bounds the chance that the estimate $\hat p$ is $\epsilon$ or more from the KDE $p_\gamma$,
# anywhere in a region of diameter $L$. Write $t = M_\gamma\epsilon$, where $M_\gamma$ is the kernel's
# normaliser. The printed bound is
#
# $$
# 2^8\, \frac{\sqrt{2D\gamma}\, L}{3t}\, \exp\left(-\frac{d\,(3t)^2}{4(D + 2)}\right).
# $$
#
# A bound of this form comes from Claim 1 of {cite:t}`rahimi2007`. That concerns the dot product $s$ of two vectors of random
# features, and the kernel $g$ that it estimates. The chance that $|s - g|$ reaches $\delta$ anywhere is at
# most
#
# $$
# 2^8 \left(\frac{\sigma L}{\delta}\right)^2 \exp\left(-\frac{d\,\delta^2}{4(D + 2)}\right),
# $$
#
# where $\sigma^2$ is the mean squared length of the vector that multiplies $x$ inside each cosine.
# Here $g^2$ is the kernel with the parameter $\gamma$, so $g$ has the parameter $\gamma/2$. That
# vector is then $\sqrt\gamma\, w$ with $w \sim \mathcal N(0, I)$, and $\sigma^2 = D\gamma$. Suppose
# that $|s - g| < \delta \le 1$ everywhere. Since $0 < g \le 1$,
#
# $$
# \begin{aligned}
# |s^2 - g^2| &= |s - g|\,|s + g| \\
# &< \delta\,(2 + \delta) \le 3\delta .
# \end{aligned}
# $$
#
# Now $M_\gamma \hat p$ is an average of $s^2$ over the training points, and $M_\gamma p_\gamma$ is the same
# average of $g^2$. So $M_\gamma |\hat p - p_\gamma| < 3\delta$. To make this $t$ we must take
# $\delta = t/3$, which gives the bound
#
# $$
# 2^8 \left(\frac{3\sqrt{D\gamma}\, L}{t}\right)^2 \exp\left(-\frac{d\,(t/3)^2}{4(D + 2)}\right).
# $$
#
# The printed bound has $3t$ where this has $t/3$, and it lacks the square. (It also has $2D\gamma$
# for $D\gamma$, which only loosens it.) How many features does each need before it falls below 1,
# and so says anything? We take $\epsilon = 0.05$ in the paper's 1-D experiment, where $\gamma = 1$
# and $L = 14$. For the printed bound, SciPy's root finder `brentq` gives the answer. For ours, we
# set the bound to 1 and take logarithms:
# $d = 4(D + 2)\,\delta^{-2}\ln\big(2^8 (\sigma L/\delta)^2\big)$.

# %%
delta = np.sqrt(np.pi) * 0.05 / 3
as_printed = brentq(lambda d: error_bound(0.05, int(d), 1.0, 1, 14) - 1, 1, 10**5)
as_derived = 4 * (1 + 2) / delta**2 * np.log(2**8 * (14 / delta) ** 2)
table([(round(as_printed, -1), round(as_derived, -3))], ["As printed", "As derived"], ",.0f")

# %% tags=["remove-cell"]
quote(".0f", errata_bound_ratio=round(as_derived / as_printed, -1))
claim(as_printed > 32 and as_derived > 32, "neither says anything")

# %% [markdown]
# This argument therefore proves much less than is printed. It also leaves out the step that scales
# each state to length 1.
#
# :::{fold-end}
# :::
#
# (sec-unstated)=
# ## Settings that the paper leaves out
#
# | Setting | Value | Source |
# | --- | --- | --- |
# | The 1-D mixture | $0.65\,\mathcal N(-1, 1) + 0.35\,\mathcal N(3, 1)$ | `diegour1/QuantumAnomalyDetection` |
# | KL | From the reference to the estimate, both scaled to sum to 1 | `diegour1/QDEMDE` |
# | QAFF training | Adam at the rate 0.001, on 60,000 pairs in batches of five, for two to four passes. For Cardio the paper's text gives another number, 100,000 pairs. | `diegour1/QDEMDE` |
# | The 2-D generators | As in `qdemde_lib.datasets` | `Joaggi/demande` |
# | The values of $\gamma$ and the grids of Table VI | Listed in {ref}`chapter 8 <ch-two-dimensions>` | `diegour1/QGC`, later work by the same group. It has $\gamma = 4$ for Arc; we follow `diegour1/QDEMDE`, which has 2. |
# | The 2-D reference | Half the KDE | `diegour1/QDEMDE` |
# | The Cardio split | The same share of anomalies in each part, with `random_state=42`, the same in every trial | `diegour1/QDEMDE` |
# | The Cardio threshold | The 9.54% quantile of the validation densities, where the text has 9.6% | `diegour1/QDEMDE` |
#
# The sources are the authors' public repositories on GitHub. The reference is halved because their
# KDE divides by the number of entries in the training array, $N \cdot D$, and not by its rows. Only
# the MAE is affected.
#
# The paper calls its QASM simulator noisy, and names no noise model. We take this to mean shot noise
# alone, with which the QRFF row of Table V reproduces.
#
# :::{fold-start} Do the published MAEs agree with a halved reference?
# :name: fold-halved-reference
# :::
#
# The estimate lies above the reference almost
# everywhere, so halving the reference raises the MAE by about $1/(2A)$, where $A$ is the area of
# the grid. This shows only where the grid is small, so we look at the three sets with the smallest
# grids. Our figures are medians over `3 * n_seeds` seeds, with QRFF.


# %%
def both_references(seed):
    weights, result = QRFF(32, 1.0, seed).fit([[0, 0]]).weights_, {}
    for name in ("Binomial", "Potential 1", "Potential 2"):
        task = two_dimensions.TASKS[name]
        X = task.sample(seed)
        kde, estimate = task.kde(X), task.estimate(X, weights)
        result[name] = [np.abs(reference - estimate).mean() for reference in (kde / 2, kde)]
    return result


maes = sweep(both_references, 3 * n_seeds)
rows = [
    (name, published("VI", f"{name} QRFF", "MAE").value, *np.median(x, axis=0))
    for name, x in maes.items()
]
table(rows, ["Set", "Published MAE", "Ours, half the KDE", "Ours, the whole KDE"])

# %% tags=["remove-cell"]
gaps = np.sum([np.abs(np.subtract(ours, printed)) for _, printed, *ours in rows], axis=0)
claim(gaps[0] < gaps[1], "The halved reference fits better")

# %% [markdown]
# The halved reference fits better, but this is weak evidence, since the difference is small and
# each published MAE is a single run. Our reason for halving is the authors' code.
#
# :::{fold-end}
# :::
#
# (sec-our-choices)=
# ## Choices that are ours
#
# **The zero in Table V.** We raise it to one count, as
# {ref}`chapter 7 <ch-one-dimension>` explains.
#
# **The start of QAFF in Table V.** The paper does not give it. We start from the QRFF weights, as
# it does in two dimensions.
#
# **The values of $\gamma$ and the training of Table X.** The paper gives neither, and we found no code for this
# experiment. We take $\gamma$ and the grids from Table VI, and make one pass of Adam over 2,000
# pairs, in batches of five, at the rate 0.003. {ref}`These choices matter <sec-why-table-x>`.
#
# **The device.** IBM-Oslo is retired, so we use {ref}`its noise model <ch-hardware>`, and choose
# the qubits and the compiler's settings ourselves.
#
# **The length of the training in Tables V to IX.** We use the authors' Adam, and always make two
# passes over 60,000 pairs. Their Cardio notebook makes four, which lowers the loss by a further
# {glue:text}`errata_more_passes` in our trial. The package's `QAFF` uses another optimiser unless it is
# told otherwise, L-BFGS, which is quicker for a single fit. No verdict rests on it.
#
# :::{fold-start} The loss after two passes, after four, and with L-BFGS
# :::
#
# First we train eight features for Cardio's 21 columns, on seed 0, and print the loss at the start
# and after each pass.

# %%
longer = authors_qaff(8, 1.0, 0, init="uniform", max_iter=4).fit(np.zeros((1, 21)))
print(longer.loss_curve_.round(4))

# %% [markdown]
# Next we measure the loss on fresh pairs, for the default `QAFF` (at most 40 steps of L-BFGS on
# 10,000 pairs) and for two passes of Adam. Each loss is the median of four seeds.


# %%
def held_out_losses(seed, D, d, init):
    fresh = gaussian_differences(20_000, D, 1.0, np.random.RandomState(1000 + seed))
    by_lbfgs = QAFF(d, 1.0, seed, init=init).fit(fresh).weights_
    by_adam = trained_weights(seed, d, D, init)
    return [kernel_loss(weights, fresh, 1.0)[0] for weights in (by_lbfgs, by_adam)]


losses = {
    (D, d): np.median([held_out_losses(seed, D, d, init) for seed in range(4)], axis=0)
    for D, d, init in [(1, 4, "normal"), (2, 32, "normal"), (21, 8, "uniform")]
}
table([(*key, *x) for key, x in losses.items()], ["D", "d", "L-BFGS", "Adam"], ".1e")

# %% tags=["remove-cell"]
quote(".0%", errata_more_passes=1 - longer.loss_curve_[4] / longer.loss_curve_[2])
claim(all(0.85 < np.divide(*losses[x]) < 1.15 for x in [(1, 4), (21, 8)]), "the two are level")
claim(losses[2, 32][1] < losses[2, 32][0] < 1e-5, "Adam's loss is the lower")

# %% [markdown]
# In one dimension, and in Cardio's 21, the two are level. The typical error of the kernel is the
# square root of the loss. In 21 dimensions it is large with either optimiser, about as large as the
# floor's $1/8$. In two dimensions Adam's loss is the lower, but the error is about a thousandth or
# less for both, far below the floor's $1/32$.
#
# :::{fold-end}
# :::
