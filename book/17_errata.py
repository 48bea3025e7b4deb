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
# $\langle\psi|\rho|\psi\rangle$. We could not derive
# {ref}`the constants of Proposition 1 <sec-errata-bound>`: our argument gives a much weaker bound.
# We also found slips in some formulas, two statements that say more than the paper's results
# support, and settings that the text leaves out. They are listed here with our evidence, for a
# reader who wants to rebuild the paper from its text. We could settle most questions only because
# the authors published their code. This list is ours, and they have not reviewed it.
#
# If you rerun this page, `n_seeds` sets the size of one experiment only, in "The halved reference".

# %% tags=["parameters"]
n_seeds = 10

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import brentq

from qdemde_lib import QAFF, QRFF, circuits, datasets
from qdemde_lib.density_matrices import error_bound
from qdemde_lib.features.pairs import gaussian_differences
from qdemde_lib.features.quantum import kernel_loss
from qdemde_lib.kernel import gaussian_kernel
from qdemde_lib.notebook import claim, plots, quote, table
from qdemde_lib.paper import two_dimensions
from qdemde_lib.paper.adam import adam_weights
from qdemde_lib.paper.claims import training_gain
from qdemde_lib.paper.published import published
from qdemde_lib.paper.scorecard import PROTOCOLS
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
axis, step = np.linspace(-4, 4, 401, retstep=True)
x1, x2 = np.meshgrid(axis, axis, indexing="ij")


def potential_1(second):
    lobes = np.exp(-0.5 * ((x1 - 2) / 0.6) ** 2) + np.exp(-0.5 * ((second + 2) / 0.6) ** 2)
    return np.exp(-0.5 * ((np.hypot(x1, x2) - 2) / 0.4) ** 2) * lobes


# %% tags=["hide-input"] mystnb={"figure": {"caption": "Two formulas as printed, each beside the set that we use.", "name": "fig-errata-sets"}, "image": {"alt": "As printed, Potential 1 has lobes at the right and the bottom, where ours has them right and left. The printed Star Eight is a forked wave, where ours is a star."}}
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
claim(np.isclose(potential_1(x1).sum(), potential_1(x2).sum(), rtol=1e-6), "with either subscript")

# %% [markdown]
# The integral of $e^{-U}$ is {glue:text}`errata_integral`, which is within half a per cent of the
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

# %%
counts = {n: circuits.fourier_state(np.arange(2**n)).count_ops()["cx"] for n in (2, 3, 4)}
table(
    [(2**n, c, 2**n - (n + 1), 2**n - (n - 1)) for n, c in counts.items()],
    ["d", "Counted", "d − (log d + 1)", "d − (log d − 1)"],
)

# %% [markdown]
# ### The gradient of the QAFF loss (Appendix B)
#
# The loss is a mean over $T$ pairs, so its gradient is a sum over those pairs, divided by $T$. In
# the paper's gradient, the sum and its factor are $\frac{1}{N^2}\sum_{l=1}^{N}\sum_{m=1}^{N}$,
# which runs over all pairs of $N$ points. But $N$ is the number of training points, and the $T$ pairs need not come from those points. The sum should be
# $\frac1T\sum_{t=1}^{T}$, over the pairs of the loss. The paper also gives the cost as
# $O(TdD + Td^2)$. The second term is not needed, because the overlap in {eq}`eq-qaff-gradient` is
# the same for all $d$ weights and is computed once a pair.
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
# $e^{-\gamma D\|\Delta\|^2} = k^D$. The description holds only for $D = 1$. The table gives the
# mean of the kernel over each kind of sample. The cell checks it against the Gaussian integral
# $\mathbb E\,k = (1 + 2\gamma v)^{-D/2}$.

# %%
rows, rng = [], np.random.RandomState(0)
for D in (1, 2, 21):
    pairs = gaussian_differences(100_000, D, 1.0, rng)
    means = [gaussian_kernel(scale * pairs, 1.0).mean() for scale in (1, np.sqrt(D))]
    assert np.allclose(means, [(1 + 1 / D) ** (-D / 2), 2 ** (-D / 2)], atol=0.005)
    rows.append((D, *means))
table(rows, ["D", "Sampled as in the paper", "Sampled in proportion to the kernel"])

# %% [markdown]
# The slip is in the description, and the paper's choice is the better one. With Cardio's 21 columns, a
# sample in proportion to the kernel would hold almost no pair whose kernel differs from zero.
#
# (sec-errata-bound)=
# ### The constants of Proposition 1 (Section III C)
#
# The paper bounds the chance that the estimate $\hat p$ is $\epsilon$ or more from the KDE $p_\gamma$,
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
# |s^2 - g^2| = |s - g|\,|s + g| < \delta\,(2 + \delta) \le 3\delta .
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

# %% [markdown]
# This argument therefore proves much less than is printed. We have not shown that the printed bound is
# false, and our derivation leaves out the step that scales each state to length 1. Both forms give the same
# rate, an error that falls as $1/\sqrt d$, and neither says anything at the paper's $d \le 32$.
#
# ### Words
#
# These three first appear in Section V A 1. "64 bytes" of precision means 64 bits. "Mean average
# error" is the mean absolute error. The paper's QASM simulator, which is Qiskit's simulator with
# shots, is called noisy, but the text names no noise model, and the QRFF row of Table V reproduces
# with shot noise alone.
#
# ## Two statements that say too much
#
# ### Does training help on all three metrics of Cardio? (Section VI B)
#
# The text says that QAFF beats QRFF in F1, accuracy and AUC. With eight features, the paper's own
# Table VIII has an AUC of {glue:text}`errata_auc_qrff` for QRFF and {glue:text}`errata_auc_qaff` for QAFF.
# Ten trials are too few to settle such a small difference. We pair the two maps seed by seed, and
# give QAFF's mean gain with its standard error.

# %% tags=["needs-cardio", "hide-input"]
rows, gains = [], {}
for name, d in {"VII": 4, "VIII": 8}.items():
    runs = PROTOCOLS[name].runs()
    gains[d] = training_gain(runs, "AUC")
    printed_gain = published(name, "QAFF", "AUC").value - published(name, "QRFF", "AUC").value
    error = gains[d].std(ddof=1) / np.sqrt(len(gains[d]))
    rows.append((d, f"{printed_gain:+.3f}", f"{gains[d].mean():+.3f} ± {error:.3f}", len(gains[d])))
table(rows, ["d", "Gain in AUC, published", "Gain in AUC, ours", "Seeds"])

# %% tags=["needs-cardio", "remove-cell"]
claim(all(0 < gain.mean() < 0.02 for gain in gains.values()), "lean the way of the text")

# %% tags=["remove-cell"]
aucs = [published("VIII", kind, "AUC").value for kind in ("QRFF", "QAFF")]
quote(".3f", errata_auc_qrff=aucs[0], errata_auc_qaff=aucs[1])
claim(aucs[0] > aucs[1], "Ten trials are too few")

# %% [markdown]
# With eight features our runs lean the way of the text, by a little over two standard errors. So
# the statement may be true there, although the paper's own table does not show it. With four
# features we cannot tell our gain from zero. The published gain is much larger, mostly because the
# published AUC of QRFF is {ref}`unusually low <sec-why-cardio>`.
#
# ### Does training help on most 2-D sets? (Section V B 2)
#
# The paper concludes this from one run of each map. On what share of our seeds is QAFF the better of the two?

# %% tags=["hide-input"]
runs, metrics = PROTOCOLS["VI"].runs(), ["KL", "MAE", "Spearman"]
shares = {
    name: [np.mean(training_gain(runs, metric, name) > 0) for metric in metrics]
    for name in two_dimensions.TASKS
}
table([(name, *row) for name, row in shares.items()], ["Set", *metrics], ".0%")

# %% tags=["remove-cell"]
claim(all(max(row[0], row[2]) < 0.5 for row in shares.values()), "loses on most seeds of every set")
claim(all(row[1] > 0.5 for row in shares.values()), "By the MAE it wins on most seeds")

# %% [markdown]
# By the KL divergence, QAFF loses on most seeds of every set, and also by the Spearman correlation.
# By the MAE it wins on most seeds, so the conclusion holds for one metric of the three. The
# {ref}`scorecard <sec-claims>` tests this conclusion, and the paper's others, with intervals.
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
# | The values of $\gamma$ and the grids of Table VI | Listed in {ref}`ch-two-dimensions` | `diegour1/QGC`, later work by the same group. It has $\gamma = 4$ for Arc; we follow `diegour1/QDEMDE`, which has 2. |
# | The 2-D reference | Half the KDE | `diegour1/QDEMDE` |
# | The Cardio split | The same share of anomalies in each part, with `random_state=42`, the same in every trial | `diegour1/QDEMDE` |
# | The Cardio threshold | The 9.54% quantile of the validation densities, where the text has 9.6% | `diegour1/QDEMDE` |
#
# The sources are the authors' public repositories on GitHub.
#
# ### The halved reference
#
# The authors' KDE divides by the number of entries in the training array, $N \cdot D$, and not by
# its rows. Do the published MAEs agree with that? The estimate lies above the reference almost
# everywhere, so halving the reference raises the MAE by about $1/(2A)$, where $A$ is the area of
# the grid. This shows only where the grid is small, so we look at the three sets with the smallest
# grids. Our figures are medians over `3 * n_seeds` seeds, with QRFF.


# %% tags=["hide-input"]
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
# (sec-our-choices)=
# ## Choices that are ours
#
# **The zero in Table V.** We raise it to one count, as {ref}`ch-one-dimension` explains.
#
# **The start of QAFF in Table V.** The paper does not give it. We start from the QRFF weights, as
# it does in two dimensions. {ref}`Our search for that row's cause <sec-why-table-v>` shows that a
# start from uniform weights makes almost no difference.
#
# **The values of $\gamma$ and the training of Table X.** The paper gives neither, and we found no code for this
# experiment. We take $\gamma$ and the grids from Table VI, and make one pass of Adam over 2,000
# pairs, in batches of five, at the rate 0.003. These choices matter: see {ref}`sec-why-table-x`.
#
# **The device.** IBM-Oslo is retired, so we use {ref}`its noise model <ch-hardware>`, and choose
# the qubits and the compiler's settings ourselves.
#
# **The optimiser in Tables V to IX.** We train by L-BFGS on 10,000 pairs, for at most 40 steps, so
# that a hundred seeds are affordable. To see whether that is unfair to QAFF, we measure the loss on
# fresh pairs beside the authors' Adam, run for two passes over 60,000. Each loss is the median of
# four seeds.


# %% tags=["hide-input"]
def held_out_losses(D, d, init):
    for seed, by_adam in enumerate(adam_weights(4, d, D, init)):
        fresh = gaussian_differences(20_000, D, 1.0, np.random.RandomState(1000 + seed))
        ours = QAFF(d, 1.0, seed, init=init).fit(fresh).weights_
        yield [kernel_loss(weights, fresh, 1.0)[0] for weights in (ours, by_adam)]


sizes = [(1, 4, "normal"), (2, 32, "normal"), (21, 8, "uniform")]
losses = {size[:2]: np.median(list(held_out_losses(*size)), axis=0) for size in sizes}
table([(*key, *x) for key, x in losses.items()], ["D", "d", "L-BFGS", "Adam"], ".1e")

# %% tags=["remove-cell"]
claim(all(0.85 < np.divide(*losses[x]) < 1.15 for x in [(1, 4), (21, 8)]), "the two are level")
claim(losses[2, 32][1] < losses[2, 32][0] < 1e-5, "Adam's loss is the lower")

# %% [markdown]
# In one dimension, and in Cardio's 21, the two are level. The typical error of the kernel is the
# square root of the loss. In 21 dimensions it is large with either optimiser, about as large as the
# floor's $1/8$. In two dimensions Adam's loss is the lower, but the error is about a thousandth or
# less for both, far below the floor's $1/32$.
