# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (ch-detector)=
# # A detector worth using
#
# You have a table of measurements with no labels, and you want to know which rows to inspect first.
# You do not want to search for a kernel parameter. **This chapter is ours, not the paper's.** We keep
# the paper's circuit, and change both the matrix and the states that it is given.
#
# The result is a useful detector, but not the best one. On the ten public data sets that we reserve
# for reporting, a simple classical method reaches a mean AUC of {glue:text}`det_mean_rival`. It drops
# the outermost training rows, and measures the distance to the nearest of the others. Our detector
# reaches {glue:text}`det_mean_ours`, and the paper's method, without a search for $\gamma$,
# {glue:text}`det_mean_paper`. If the training rows are known to be normal, we are level with nearest
# neighbours: {glue:text}`det_clean_ours` against their {glue:text}`det_clean_rival`.
#
# :::{admonition} In this chapter
# :class: tip
# **Objectives.** Score a row by the directions that the training data do not use; derive kernel
# principal component analysis, and build states from it; set a threshold for new rows; judge a
# detector against its strongest rival.
#
# **Prerequisites.** {ref}`The circuit <ch-circuit>` and {ref}`the paper's detector <ch-anomaly>`.
#
# **Paper.** Goes beyond Section VI. **Reading time.** 50 minutes.
# :::
#
# The code has three parameters. `seed` fixes the worked examples, `n_seeds` is the number of random
# splits of each public data set, and `epsilon` is a small number that we define below.

# %% tags=["parameters"]
seed = 0
n_seeds = 10
epsilon = 1e-3

# %% [markdown]
# ## Two weaknesses of the paper's detector
#
# We train two detectors on points that form two crescents, and colour the part of the plane that each
# accepts as normal.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the accepted regions", "figure": {"caption": "What each detector accepts as normal (blue), after seeing the black points. Both have 8 features, the most that the paper uses for detection, and both flag 10% of those points. Look for blue far from the data.", "name": "fig-det-regions"}, "image": {"alt": "Two crescents of points. The paper's detector accepts them and also islands far away. Ours accepts only a region round the crescents."}}
import matplotlib.pyplot as plt
import numpy as np
from scipy.spatial.distance import cdist
from sklearn.datasets import make_moons

from qdemde_lib import QDEMDE, QRFF, AnomalyDetector
from qdemde_lib.detection.christoffel import Christoffel
from qdemde_lib.notebook import check, claim, plots, quote, table

plots.use_book_style()
moons = make_moons(600, noise=0.08, random_state=seed)[0]
plane = np.stack(np.meshgrid(np.linspace(-7, 8, 220), np.linspace(-5, 5, 150)), axis=-1)
is_remote = cdist(plane.reshape(-1, 2), moons).min(axis=1) > 1
pair = {
    "The paper's": AnomalyDetector(QDEMDE(QRFF(8, 2, seed))),
    "Ours": AnomalyDetector(Christoffel(8)),
}
remote_accepted = []
for ax, (name, detector) in zip(
    plots.panels(2, height=2.8, sharey=True), pair.items(), strict=True
):
    margin = detector.fit(moons).model_.score_samples(plane.reshape(-1, 2)) - detector.offset_
    remote_accepted.append(np.mean(margin[is_remote] >= 0))
    ax.contourf(*plane.T, margin.reshape(150, 220).T, [0, np.inf], colors=[plots.SKY])
    ax.plot(*moons.T, "k.", ms=0.6)
    ax.set(title=name, xlabel="$x_1$", ylabel="$x_2$", aspect="equal")
    ax.label_outer()
plt.show()

# %% tags=["remove-cell"]
claim(remote_accepted[0] > 0 == remote_accepted[1], "Ours accepts none of that area")
quote(".0%", det_remote=remote_accepted[0])

# %% [markdown]
# **The first weakness is in the states.** The entries of a Fourier state are periodic functions of
# $x$. Far from the data, their phases can by chance return close to those of the training points. So
# the paper's detector accepts {glue:text}`det_remote` of the area that lies more than one unit from
# every point. Ours accepts none of that area. (`AnomalyDetector` overrules a Fourier score where a
# point is so far outside the range of the data that every kernel value is under $10^{-9}$. That
# removes only the remotest islands, and the picture shows the score without it.)
#
# **The second weakness is in the matrix.** By {eq}`eq-spectral`, the paper's score is a sum over the
# eigenvectors $v_i$ of $\rho$, with the eigenvalues $\lambda_i$ as weights:
#
# $$
# \langle\psi|\rho|\psi\rangle = \sum_i \lambda_i \, |\langle v_i|\psi\rangle|^2 .
# $$
#
# Take a diagonal $\rho$ with the eigenvalues $0.9$, $0.1$ and $0$. The last one says that no training
# state has any component along the third axis. Now compare two test states. The state
# $\psi_A = (0.6, 0.8, 0)$ uses only the axes that the data use, and scores
# $0.9 \times 0.36 + 0.1 \times 0.64 = 0.388$. The state $\psi_B = (0.8, 0, 0.6)$ has a large component
# that was never seen in training, and scores $0.9 \times 0.64 = 0.576$. So the paper's score calls
# $\psi_B$ the more normal of the two.
#
# ## Give the rare directions the large weights
#
# We begin with the second weakness. We want a large weight where $\lambda_i$ is small. The reciprocal
# $1/\lambda_i$ would be infinite at zero, so we add a small number $\epsilon > 0$ to each eigenvalue.
# The matrix $(\rho + \epsilon I)^{-1}$ has the same eigenvectors as $\rho$, and the eigenvalues
# $1/(\lambda_i + \epsilon)$. We multiply it by $\epsilon$, so that no weight exceeds 1, and define
#
# $$
# q(x) = \epsilon \, \langle\psi|(\rho + \epsilon I)^{-1}|\psi\rangle
#      = \sum_i \frac{\epsilon}{\lambda_i + \epsilon} \, |\langle v_i|\psi\rangle|^2 .
# $$ (eq-det-christoffel)
#
# The weight is near 0 when $\lambda_i \gg \epsilon$, and near 1 when $\lambda_i \ll \epsilon$. The
# squared overlaps add up to 1, so $q$ lies between 0 and 1. We call it the *unexplained share*: the
# share of the state that lies along directions which the training data hardly use. Here is our example,
# with $\epsilon = 0.01$.

# %%
import numpy as np

toy_weights = 0.01 / (np.array([0.9, 0.1, 0.0]) + 0.01)
toy_states = np.array([[0.6, 0.8, 0.0], [0.8, 0.0, 0.6]])
print("weights:", toy_weights.round(3))
print("q of A and B:", (toy_states**2 @ toy_weights).round(3))

# %% [markdown]
# Now $\psi_B$ is the stranger state. Our score will be $-\log q$, so that a higher score means a more
# normal row, as elsewhere in the book.
#
# The idea is not new. With powers of $x$ as the features, $1/\langle\psi|\rho^{-1}|\psi\rangle$ is
# called the *Christoffel function*, which gives our class `Christoffel` its name.
# {cite:t}`lasserre2019christoffel` use it to find outliers, and {cite:t}`askari2018christoffel` give
# it a kernel.
#
# ## Prepare the rows
#
# Our worked example is scikit-learn's table of breast tumours, with 30 columns, thinned so that one row
# in ten is malignant. The detector trains on 60% of the rows, malignant ones included, and never sees a
# label. The labels serve only to judge it, and `stratify=y` gives both parts the same share of
# malignant rows.

# %%
from sklearn.model_selection import train_test_split

from qdemde_lib import datasets

X, y = datasets.load_breast_cancer_outliers()
train, test, train_labels, test_labels = train_test_split(
    X, y, test_size=0.4, stratify=y, random_state=seed
)
print(f"{len(train)} training rows, of which {train_labels.sum()} are malignant")

# %% [markdown]
# A kernel depends on the distance between rows, so the columns need a common scale. And $q$ is small
# for whatever $\rho$ has learnt, so anomalies among the training rows can hide similar ones. Four
# classical steps deal with these problems.
#
# **1. Scale each column.** We subtract its mean and divide by its standard deviation, which gives $z$.
# Real tables need three precautions. Two of them use the column's *step* $s$: the median distance
# from the column's median, among the values that differ from that median.
#
# | Problem | Precaution |
# | --- | --- |
# | One cell holds a code such as −999. It inflates the standard deviation, and real faults then look small. | For the mean and the deviation only, a value more than $5s$ from the median is moved to that distance. If such a value occurs many times, it counts once. |
# | A column is 1 in 2% of the rows and 0 elsewhere. Its deviation is $\sqrt{0.02 \times 0.98} = 0.14$, so each 1 looks like a fault of 7 deviations. | No column's deviation may be less than $s$, which is 1 here. If only a share $f < 0.01$ of the rows differs from the median, this limit falls to about $s\sqrt{f/0.01}$, so very rare values still stand out. |
# | A few huge values dominate every distance. | $z$ becomes $2\operatorname{arcsinh}(z/6)$, which is nearly linear for $\lvert z\rvert < 6$ and logarithmic beyond. |
#
# **2. Drop the far rows.** Let $c$ be the `contamination`, the share of anomalies that the user
# expects. We drop the share $2c$ of the rows that lies farthest from the centre, but at most 25%.
# This catches a distant group of anomalies. The *centre* is the mean of the scaled rows. For this mean, for the matrix of step 3, and for the variances that set $\gamma$, scaled values are clipped to $[-1, 1]$, about three deviations.
#
# **3. Shrink shared directions.** When several columns rise and fall together, the rows form a long,
# thin cloud. Step 2 cuts off its ends, and healthy rows there would look strange. To find such
# directions, we subtract the mean from the remaining rows and average $xx^T$ over them. This is their
# *covariance matrix* $\Sigma$. Its diagonal holds the variances of the columns; call the largest
# $\sigma^2$. Each eigenvalue $\mu$ is the variance along its eigenvector. Wherever $\mu > \sigma^2$,
# we divide every row's component along that eigenvector by
# $\sqrt{1 + 20(\mu - \sigma^2)/\operatorname{tr}\Sigma}$. The 20, like the other constants here, is a
# setting that we chose.
#
# **4. Drop the lone rows.** For each remaining row we find the distance to its fifth nearest training
# row. We drop the share $2c$ with the largest distances, but at most 10%. What remains is the *core*,
# and we call steps 2 and 4 *trimming*. Trimming cannot tell anomalies from a second, legitimate
# cluster. A distant cluster with less than $2c$ of the rows can be lost entirely, and a larger one
# loses a part ({ref}`ex-det-fail`).
#
# We let the package take these steps, with the default $c = 0.1$, and look at the core. Its `scale_`
# applies steps 1 and 3 to any rows, and `core_` holds the numbers of the core's rows.

# %%
from qdemde_lib.detection.christoffel import Christoffel

model = Christoffel(epsilon=epsilon).fit(train)
scale, core_rows = model.features_.scale_, model.features_.core_
core, scaled_test = scale(train[core_rows]), scale(test)
print(f"{len(core)} rows in the core, of which {train_labels[core_rows].sum()} are malignant")

# %% tags=["remove-cell"]
claim(train_labels[core_rows].sum() == 0, "the malignant rows are gone")

# %% [markdown]
# Here the malignant rows are gone, together with some benign ones. That is not so on every data
# set, as we shall see.
#
# ## States from kernel principal components
#
# Now we turn to the first weakness. In this chapter the kernel is
#
# $$
# k(x, y) = \frac{1}{1 + \gamma\|x - y\|^2} .
# $$
#
# It falls more slowly than a Gaussian, so it still tells a far point from a very far one. The package
# sets $\gamma$ to 4 divided by the sum of the variances of the core's columns, so the user need not
# choose it.
#
# We use one fact without proof: there are vectors $\phi(x)$ whose dot products give this kernel
# exactly, $\phi(x) \cdot \phi(y) = k(x, y)$. It is plausible, because
# $k = \int_0^\infty e^{-t}\, e^{-t\gamma\|x - y\|^2}\,dt$ is an average of Gaussian kernels, and
# Fourier features give each of those as their number grows without limit. The vectors have length 1,
# because $k(x, x) = 1$. So they are states, and the $N$ rows $x_n$ of the core have the density
# matrix
#
# $$
# \rho = \frac1N \sum_{n=1}^N \phi(x_n)\, \phi(x_n)^T .
# $$
#
# The vectors have infinitely many entries, so we cannot store this matrix. But we can find its
# eigenvectors from kernel values alone. The method is called *kernel principal component analysis*, or
# kernel PCA. (Its usual form first subtracts the mean of the $\phi(x_n)$. We do not.)
#
# **Step 1: the eigenvalues.** Multiplying any vector by $\rho$ gives a combination of the $\phi(x_n)$.
# So an eigenvector with $\lambda > 0$ is such a combination, $v = \sum_m a_m \phi(x_m)$. Write $K$ for
# the $N \times N$ matrix with the entries $K_{nm} = k(x_n, x_m)$. Then
#
# $$
# \rho\, v = \frac1N \sum_n \phi(x_n) \sum_m \big(\phi(x_n) \cdot \phi(x_m)\big)\, a_m
#          = \sum_n \frac{(Ka)_n}{N}\, \phi(x_n) .
# $$
#
# This equals $\lambda v = \sum_n \lambda a_n \phi(x_n)$ if $Ka = N\lambda\, a$. So each eigenvector of
# $K$ gives one of $\rho$, and the eigenvalues of $\rho$ are those of $K$ divided by $N$.
#
# **Step 2: the length.** Let $u_i$ be a unit eigenvector of $K$, and take $a = u_i$. The squared length
# of $v$ is then $u_i^T K u_i = N\lambda_i$. To get a unit vector $v_i$, we divide by
# $\sqrt{N\lambda_i}$. The $v_i$ are called the *principal axes*.
#
# **Step 3: the coordinates.** The coordinate of any point $x$ on the axis $v_i$ is
#
# $$
# b_i(x) = v_i \cdot \phi(x) = \frac{1}{\sqrt{N\lambda_i}} \sum_n (u_i)_n\, k(x_n, x) .
# $$ (eq-det-coordinates)
#
# **Step 4: what is left over.** The axes span only the training vectors, and a new $\phi(x)$ also has a
# part outside that span. By Pythagoras, the squared length of that part is $1 - \sum_i b_i^2$. We make
# its length the last amplitude of the state:
#
# $$
# \psi(x) = \Big(b_1, \dots, b_N, \sqrt{1 - \textstyle\sum_i b_i^2}\Big) .
# $$
#
# Nothing here is periodic. Far from the data every $k(x_n, x)$ tends to 0, so every $b_i$ does, and the
# state tends to $(0, \dots, 0, 1)$. The code follows the four steps.

# %%
from scipy.spatial.distance import cdist


def kernel_with_core(points):
    return 1 / (1 + model.features_.gamma_ * cdist(points, core, "sqeuclidean"))


kernel_eigenvalues, u = np.linalg.eigh(kernel_with_core(core))
kernel_eigenvalues, u = kernel_eigenvalues[::-1], u[:, ::-1]  # Largest first.
eigenvalues = kernel_eigenvalues / len(core)
coordinates = kernel_with_core(scaled_test) @ u / np.sqrt(kernel_eigenvalues)
left_over = 1 - np.sum(coordinates**2, axis=1)

print("largest eigenvalues:", eigenvalues[:4].round(3))
for label, kind in enumerate(["benign", "malignant"]):
    print(f"mean squared left-over amplitude, {kind}: {left_over[test_labels == label].mean():.2f}")

# %% [markdown]
# The malignant test rows have more left over. Even the benign ones have a lot, because with 30
# columns a new row is never close to a training row.
#
# In the basis of the axes $\rho$ is diagonal, and its
# eigenvalue for the left-over direction is 0, which gives that direction the weight 1. So
# {eq}`eq-det-christoffel` becomes
#
# $$
# q = \sum_i \frac{\epsilon}{\lambda_i + \epsilon}\, b_i^2 + \Big(1 - \sum_i b_i^2\Big)
#   = 1 - \sum_i \frac{\lambda_i}{\lambda_i + \epsilon}\, b_i^2 .
# $$ (eq-det-pca)
#
# The second form uses $\epsilon/(\lambda_i + \epsilon) - 1 = -\lambda_i/(\lambda_i + \epsilon)$. It
# shows the link to kernel PCA. The usual anomaly score of kernel PCA keeps the first $r$ axes, and
# measures the squared length that they miss, $1 - \sum_{i \le r} b_i^2$. This is the *reconstruction
# error* of {cite:t}`hoffmann2007novelty`. It counts each axis with a factor of 1 or 0. Our $q$ is the
# same score with a gradual cut: the factor $\lambda_i/(\lambda_i + \epsilon)$ passes from 1 to 0 as
# $\lambda_i$ falls below $\epsilon$. We compute both scores, and check ours against the package. The
# function `roc_auc_score` gives the AUC. It expects anomalies to have the *higher* values, so we pass
# it $q$, or minus a score.

# %%
from sklearn.metrics import roc_auc_score

q = 1 - coordinates**2 @ (eigenvalues / (eigenvalues + epsilon))
reconstruction_error = 1 - np.sum(coordinates[:, eigenvalues > epsilon] ** 2, axis=1)

assert np.allclose(-np.log(q), model.score_samples(test))
print(f"AUC of q: {roc_auc_score(test_labels, q):.2f}")
print(f"AUC of the reconstruction error: {roc_auc_score(test_labels, reconstruction_error):.2f}")

# %% tags=["remove-cell"]
default_scores = AnomalyDetector().fit(train).score_samples(test)
assert np.array_equal(default_scores, Christoffel().fit(train).score_samples(test))
claim(
    left_over[test_labels == 1].mean() > left_over[test_labels == 0].mean(), "have more left over"
)
claim(
    abs(roc_auc_score(test_labels, q) - roc_auc_score(test_labels, reconstruction_error)) < 0.01,
    "The two scores rank the rows about equally well",
)

# %% [markdown]
# The two scores rank the rows about equally well. `AnomalyDetector()` with no arguments is this model
# with a threshold, which flags the share $c$ of the training rows with the lowest scores.
#
# Two shortcuts keep the time in proportion to the number of rows. A table of more than 5,000 rows is
# learnt from a sample of that size. And a core of more than 256 rows gets 256 *landmarks*. They start
# as random core rows. Twice, each core row joins its nearest landmark, and each landmark moves to the
# mean of its group. The axes are then combinations of the landmarks' $\phi$ alone, while $\rho$ still
# averages over all the core's rows. This is called the Nyström method, and we leave its formulas to the
# package. Our example needs neither
# shortcut.
#
# ## The same circuit measures it
#
# **A shorter state.** Our state has $N + 1$ amplitudes, and a circuit should have only a few, $d$. We
# keep the first $d - 2$ axes, and merge all the later ones into one. Give the merged axis their total
# eigenvalue $\ell = \sum_{i > d - 2} \lambda_i$, and choose its coordinate $b$ so that its term in
# {eq}`eq-det-pca` equals the terms that it replaces:
#
# $$
# \frac{\ell}{\ell + \epsilon}\, b^2 = \sum_{i > d - 2} \frac{\lambda_i}{\lambda_i + \epsilon}\, b_i^2 .
# $$
#
# Each factor on the right is at most the factor on the left, because $\lambda_i \le \ell$. So $b^2$ is
# at most the sum of the $b_i^2$ that it replaces, and a last amplitude can again make a unit vector.
# Thus $q$ is the same for every $d$.
#
# The package merges axes when we pass no $d$. It then takes $d = 32$, or $d = 4$ if `backend` is an
# object such as a device or `AerSimulator()`. If we do pass $d$, it keeps $d - 1$ axes and drops the
# rest, which changes $q$. {numref}`fig-det-regions` used `Christoffel(8)` in this way, to match the
# paper's 8 features.
#
# **The matrix.** Let $W$ be the sum of the $d$ weights $\epsilon/(\lambda_i + \epsilon)$. Divided by
# $W$, the weights are positive and add up to 1, so they are the eigenvalues of another density matrix.
# If we load that matrix into the Q-DMKDE circuit, the probability of reading all zeros is $q/W$. We
# run its gates on a noiseless simulator. We pass no `shots`, so the package asks it for exact
# probabilities.

# %%
from qiskit_aer import AerSimulator

from qdemde_lib import AnomalyDetector

with_gates = Christoffel(epsilon=epsilon, backend=AerSimulator()).fit(train)
assert np.allclose(with_gates.score_samples(test), -np.log(q))
print("eigenvalues of rho:   ", np.diag(with_gates.rho_).round(3))
print("eigenvalues as loaded:", with_gates.spectrum_.matrix().diagonal().real.round(3))

# %% [markdown]
# The left-over direction, which is last, has nearly all of the weight. Next we try the noise model of
# a real device, with 12,000 shots for each row. We run it with the paper's readout, and then with the
# {ref}`weighted readout <sec-weighted>` and error mitigation.

# %%
from qiskit_ibm_runtime.fake_provider import FakeOslo

from qdemde_lib.backends.emulator import Emulator

exact_scores = AnomalyDetector().fit(train).score_samples(test)
device, errors, aucs = Emulator(FakeOslo()), [], []
for readout, mitigate in [("register", False), ("weighted", True)]:
    detector = AnomalyDetector(backend=device, shots=12_000, readout=readout, mitigate=mitigate)
    scores = detector.fit(train).score_samples(test)
    errors.append(np.abs(scores - exact_scores).mean())
    aucs.append(roc_auc_score(test_labels, -scores))
    print(f"{readout}, mitigate={mitigate}: mean error {errors[-1]:.3f}, AUC {aucs[-1]:.2f}")

# %% tags=["remove-cell"]
claim(errors[1] < errors[0] / 2, "The corrections remove more than half of the error")
claim(abs(aucs[0] - aucs[1]) < 0.01, "The AUC needs only their order")

# %% [markdown]
# The corrections remove more than half of the error in the scores; here, nearly all of it. The AUC
# needs only their order, and hardly changes. Note how little the circuit has left to do. The
# classical computer has found every amplitude, and the circuit only takes a weighted sum of their
# squares. The score can be measured on a quantum device, but it gains nothing from one.
#
# ## When the training rows are known to be normal
#
# Often you have a file from a time when everything worked, and want to judge new rows against it. This
# is called *novelty detection*, and `novelty=True` selects it. Two things change.
#
# First, steps 2 to 4 are skipped, so no direction is shrunk and no row is trimmed, since
# trimming could only remove normal rows. With no anomalies to count,
# `contamination` now means the share of new normal rows that we accept as false alarms.
#
# Second, the threshold is set in another way. A model scores its own training rows too highly. In
# {eq}`eq-kde`, for example, a training row gets the term $k(x_n, x_n) = 1$ from itself, and a new row
# gets no such term. With many columns, that one term can exceed all the others together. A threshold
# taken from the training scores then flags far too many new rows. So we divide the rows into five
# parts, and score each part with a copy of the model that was fitted to the other four. The threshold
# comes from these *held-out* scores. We test both rules on exact KDE with ten columns, and ask for 5%.

# %%
from qdemde_lib import KDE

normal_rows, new_rows = np.random.default_rng(seed).normal(size=(2, 2000, 10))
false_alarms = {}
for novelty in (False, True):
    detector = AnomalyDetector(KDE(2.0), contamination=0.05, novelty=novelty).fit(normal_rows)
    false_alarms[novelty] = np.mean(detector.predict(new_rows) == -1)
    print(f"novelty={novelty}: {false_alarms[novelty]:.0%} of new normal rows are flagged")

# %% tags=["remove-cell"]
claim(false_alarms[False] > 0.5 and abs(false_alarms[True] - 0.05) < 0.02, "Only the held-out")

# %% [markdown]
# Only the held-out scores give about the share that we asked for. Remove accidental copies of rows
# before you train, because a held-out row whose copy stays in training is not really unseen.
#
# ## Twenty data sets
#
# We now judge the detector on twenty labelled sets, which `data/README.md` describes and credits. The
# classical method to beat is *k nearest neighbours* (KNN): the strangeness of a row is its distance to
# the fifth nearest training row. A fair rival must get the same care as our method, and above all it
# must be allowed to trim. The function `trimmed_knn` is a simple way to do so. It expects
# standardised columns, and softens their large values first.


# %%
from sklearn.neighbors import NearestNeighbors


def knn(train, test):
    search = NearestNeighbors(n_neighbors=5).fit(train)
    return search.kneighbors(test)[0][:, -1]  # [0] holds the five distances, nearest first.


def trimmed_knn(train, test):
    train, test = np.arcsinh(train / 3), np.arcsinh(test / 3)
    radii = np.linalg.norm(train - train.mean(axis=0), axis=1)
    return knn(train[radii <= np.quantile(radii, 0.75)], test)


# %% [markdown]
# | Name in the tables | Method |
# | --- | --- |
# | Trimmed KNN | The function above, which drops the quarter of the rows that is farthest from the centre |
# | Core KNN | KNN on exactly our core, with our scaling |
# | KNN | KNN on all the training rows |
# | Forest | An *isolation forest* of 100 trees. Each tree cuts the data at random, and a row is strange if few cuts separate it from the others. |
# | Paper's | Q-DEMDE with 32 QRFF, and the paper's $\gamma$ for Cardio multiplied by $21/D$. The paper itself searches for the best $\gamma$, and does not say by what measure. |
#
# Every method gets the same standardised splits, with 60% of the rows for training.
#
# A method looks too good on the data that its settings were chosen on. So the sets form two halves, by
# a fixed rule that `data/README.md` gives. We chose our defaults on the *choosing half*, after trying
# many variants. The *reporting half* is the better guide to new data. It is not a perfectly untouched
# test, because an earlier version of the detector had been scored on it, and we cannot rule out that
# this influenced the design.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that runs the comparison"}
from joblib import Parallel, delayed
from scipy.stats import rankdata, spearmanr
from sklearn import config_context
from sklearn.ensemble import IsolationForest
from sklearn.metrics import average_precision_score
from sklearn.preprocessing import StandardScaler
from sklearn.tree import ExtraTreeRegressor

from qdemde_lib._support.threads import single_threaded

CHOOSING = "annthyroid arrhythmia cardio ionosphere landsat letter pima satellite vowels wbc"
REPORTING = "breastw fault hepatitis mammography pageblocks spambase stamps waveform wine yeast"
SETS = f"{CHOOSING} {REPORTING}".split()


def forest(train, test, seed):
    """Do what IsolationForest does at its defaults, without its cost for each tree."""
    rng, size, cuts = np.random.RandomState(seed), min(256, len(train)), 0
    train, test = (np.ascontiguousarray(rows, dtype=np.float32) for rows in (train, test))
    n = np.arange(3, size + 1)  # A leaf of n rows would need this many more cuts, on average.
    more_cuts = np.r_[0, 0, 1, 2 * (np.log(n - 1) + np.euler_gamma) - 2 * (n - 1) / n]
    grower = ExtraTreeRegressor(max_features=1, max_depth=(size - 1).bit_length(), random_state=rng)
    for _ in range(100):
        sample = train[rng.permutation(len(train))[:size]]
        tree = grower.fit(sample, rng.rand(size), check_input=False).tree_
        cuts += (tree.compute_node_depths() + more_cuts[tree.n_node_samples])[tree.apply(test)]
    return -cuts


library_forest = IsolationForest(random_state=seed).fit(train)
assert spearmanr(forest(train, test, seed), -library_forest.score_samples(test))[0] > 0.9


def with_anomalies(train, test, seed):
    """Give our model, and each method's strangeness for the test rows."""
    ours = Christoffel(epsilon=epsilon).fit(train)
    features, rng = ours.features_, np.random.RandomState(seed)
    squares = features.transform(test) ** 2
    probability = squares @ ours.spectrum_.matrix().diagonal().real
    papers = QDEMDE(QRFF(32, 2**-7 * 21 / train.shape[1], seed)).fit(train)
    return ours, {
        "Trimmed KNN": trimmed_knn(train, test),
        "Core KNN": knn(features.scale_(train[features.core_]), features.scale_(test)),
        "Ours": probability,
        "KNN": knn(train, test),
        "Forest": forest(train, test, seed),
        "Paper's": -papers.score_samples(test),
        "No trimming": Christoffel(epsilon=epsilon, trim=0).fit(train).expectation(test),
        "The paper's weights": -squares[:, :-2] @ np.diag(ours.rho_)[:-2],
        **{f"{S:,} shots": rng.binomial(S, probability) for S in (12_000, 100)},
    }


def without_anomalies(train, test, seed):
    ours = Christoffel(epsilon=epsilon, contamination=0).fit(train)  # As with novelty=True.
    return {
        "KNN, clean": knn(train, test),
        "Ours, clean": ours.expectation(test),
        "Forest, clean": forest(train, test, seed),
    }


def standardised(train, test):
    scaler = StandardScaler().fit(train)
    return scaler.transform(train), scaler.transform(test)


def quick_auc(labels, strangeness):
    """Count the pairs that are in the right order, by ranks."""
    ranks, anomalies = rankdata(strangeness)[labels == 1], labels.sum()
    return (ranks.mean() - (anomalies + 1) / 2) / (len(labels) - anomalies)


assert np.isclose(quick_auc(test_labels, q.round(2)), roc_auc_score(test_labels, q.round(2)))


def one_split(X, y, seed):
    with single_threaded(), config_context(skip_parameter_validation=True, assume_finite=True):
        train, test, known, labels = train_test_split(
            X, y, test_size=0.4, stratify=y, random_state=seed
        )
        ours, rankings = with_anomalies(*standardised(train, test), seed)
        rankings |= without_anomalies(*standardised(train[known == 0], test), seed)
        rankings = {name: x.round(6) for name, x in rankings.items()}  # Equal rows must tie.
        found = {name: quick_auc(labels, ranking) for name, ranking in rankings.items()}
        for name in DIRTY:
            found[f"{name}, precision"] = average_precision_score(labels, rankings[name])
    expected = known.mean() * min(len(train), 5000)  # Anomalies in the sample that is learnt from.
    return found | {"removed": 1 - known[ours.features_.core_].sum() / expected}


def league(names):
    """Tabulate the AUC of each set and half, with the best of each row in bold."""
    values, rows = np.transpose([results[name] for name in names]), []
    for title, half in HALVES.items():
        lines = [
            *zip(SETS[half], values[half], strict=True),
            (f"**{title}**", values[half].mean(0)),
        ]
        for name, line in lines:
            rows.append([name, *(f"**{x:.3f}**" if x == line.max() else x for x in line)])
    return table(rows, ["Set", *(name.removesuffix(", clean") for name in names)])


DIRTY = ["Trimmed KNN", "Core KNN", "Ours", "KNN", "Forest", "Paper's"]
CLEAN = ["KNN, clean", "Ours, clean", "Forest, clean"]
HALVES = {"Choosing half": slice(10), "Reporting half": slice(10, 20)}

# %% [markdown]
# ### With anomalies among the training rows
#
# The table gives the AUC, averaged over the splits. The best of each row is in bold.

# %% tags=["needs-data", "hide-input"] mystnb={"code_prompt_show": "Show the code that makes the first table"}
tables = [datasets.load_labelled(name) for name in SETS]
runs = Parallel(n_jobs=2)(delayed(one_split)(*data, s) for data in tables for s in range(n_seeds))
results = {key: np.reshape([run[key] for run in runs], (20, -1)).mean(axis=1) for key in runs[0]}
league(DIRTY)

# %% tags=["needs-data", "remove-cell"]
chosen, reported = ({key: v[half].mean() for key, v in results.items()} for half in HALVES.values())
overall = {key: values.mean() for key, values in results.items()}
gap = (results["Trimmed KNN"] - results["Ours"])[10:]
claim(max(DIRTY, key=reported.get) == "Trimmed KNN", "Trimmed KNN is the best method")
claim(reported["Trimmed KNN"] > reported["Ours"], "a useful detector, but not the best one")
claim(chosen["Ours"] > chosen["Trimmed KNN"], "On the choosing half we are ahead")
claim(0 < reported["Forest"] - reported["Ours"] < 0.02, "The forest is slightly ahead")
claim(max(DIRTY, key=lambda name: results[name][2]) == "Paper's", "method is the best of all")
claim((results["Ours"] - results["Trimmed KNN"])[1:10].mean() < 0, "only because of annthyroid")
claim(
    min(chosen["Core KNN"] - chosen["Ours"], reported["Core KNN"] - reported["Ours"]) > 0,
    "Core KNN is ahead of us on both halves",
)
claim(overall["Ours"] > overall["KNN"], "Our lead over plain KNN")
claim(overall["No trimming"] < overall["KNN"] + 0.01, "comes from the preparation of the rows")
claim(results["removed"].min() < 0.5 < results["removed"].max(), "Trimming does not always remove")
claim((results["KNN"] - results["Ours"]).argmax() == SETS.index("fault"), "On the set called fault")
claim(
    results["Ours"][SETS.index("yeast")] < 0.5 and max(results[name][-1] for name in DIRTY) < 0.5,
    "On yeast every method",
)
quote(".3f", det_mean_ours=reported["Ours"], det_mean_rival=reported["Trimmed KNN"])
quote(".3f", det_mean_paper=reported["Paper's"], det_gap=gap.mean())
quote(".3f", det_gap_error=gap.std(ddof=1) / np.sqrt(len(gap)))
quote(".3f", det_all_ours=overall["Ours"], det_all_rival=overall["Trimmed KNN"])
quote(".3f", det_all_knn=overall["KNN"], det_all_untrimmed=overall["No trimming"])
quote(".3f", det_all_forest=overall["Forest"])
quote("d", det_mostly_kept=np.sum(results["removed"] < 0.5))

# %% [markdown]
# Trimmed KNN is the best method on the reporting half. It leads ours by {glue:text}`det_gap`, with a
# standard error of {glue:text}`det_gap_error` across the ten sets. The forest is slightly ahead of us
# there too. On the choosing half we are ahead of trimmed KNN, but only because of annthyroid. Over all
# twenty sets, trimmed KNN has {glue:text}`det_all_rival`, we have {glue:text}`det_all_ours`, and the
# forest has {glue:text}`det_all_forest`. On cardio, the set for which its $\gamma$ was chosen, the
# paper's method is the best of all.
#
# Core KNN is ahead of us on both halves. It uses the same rows and the same distances as we do, so the
# density matrix adds no accuracy of its own. Our lead over plain KNN, which has
# {glue:text}`det_all_knn` over the twenty sets, comes from the preparation of the rows. Without
# trimming, which also turns off the shrinking, our detector gets {glue:text}`det_all_untrimmed`.
#
# Trimming does not always remove the anomalies. On {glue:text}`det_mostly_kept` of the twenty sets,
# more than half of them stay in the core. It can also do harm. On the set called fault, plain KNN is far
# ahead of all three methods that trim. On yeast every method is worse than
# guessing: the rows that the labels call anomalies are not the unusual ones.
#
# The next table gives two more views. The *average precision* is the mean of the precision as the
# threshold passes each anomaly. It depends mostly on the top of the ranking, which is the part that a
# person will inspect. Below it, we undo one of our choices at a time, and then replace the exact
# probability by a count of shots on a noiseless circuit.

# %% tags=["needs-data", "hide-input"] mystnb={"code_prompt_show": "Show the code that makes the second table"}
variants = ["Ours", "No trimming", "The paper's weights", "12,000 shots", "100 shots"]
lines = {f"Average precision: {name}": f"{name}, precision" for name in DIRTY}
lines |= {f"AUC: {name}": name for name in variants}
table(
    [(title, *(results[key][h].mean() for h in HALVES.values())) for title, key in lines.items()],
    ["Mean", *HALVES],
)

# %% tags=["needs-data", "remove-cell"]
loss = {name: overall["Ours"] - overall[name] for name in variants}
claim(reported["Trimmed KNN, precision"] > reported["Ours, precision"], "by average precision too")
claim(
    chosen["Ours"] > chosen[variants[2]] and reported["Ours"] < reported[variants[2]],
    "help on the choosing half and hurt",
)
quote(".3f", det_loss_many=abs(loss["12,000 shots"]), det_loss_few=loss["100 shots"])
quote(".3f", det_loss_weights=loss["The paper's weights"], det_loss_trim=loss["No trimming"])

# %% [markdown]
# On the reporting half, trimmed KNN leads us by average precision too. Over all twenty sets, leaving
# out the trimming costs {glue:text}`det_loss_trim` of AUC, and going back to the paper's weights costs
# {glue:text}`det_loss_weights`. The new weights help on the choosing half and hurt on the reporting half,
# so these sets do not show that they are better in general. The paper's 12,000 shots change the AUC by
# {glue:text}`det_loss_many`, and 100 shots cost {glue:text}`det_loss_few`.
#
# ### With clean training rows
#
# Finally we use the labels to remove the anomalies from the training rows, which is the case for
# `novelty=True`. No method trims now. The test rows are the same as before.

# %% tags=["needs-data", "hide-input"] mystnb={"code_prompt_show": "Show the code that makes the third table"}
league(CLEAN)

# %% tags=["needs-data", "remove-cell"]
claim(
    all(abs(h["Ours, clean"] - h["KNN, clean"]) < 0.01 for h in (chosen, reported)),
    "within 0.01 of KNN",
)
claim(abs(reported["Ours, clean"] - reported["KNN, clean"]) < 0.01, "we are level with nearest")
claim(
    overall["Ours, clean"] - overall["Ours"] > np.ptp([overall[name] for name in DIRTY[:5]]),
    "worth more than the choice",
)
quote(".3f", det_clean_ours=reported["Ours, clean"], det_clean_rival=reported["KNN, clean"])
quote(".3f", det_clean_gain=overall["Ours, clean"] - overall["Ours"])

# %% [markdown]
# On both halves, our mean is within 0.01 of KNN's. Clean training rows raise our mean AUC by
# {glue:text}`det_clean_gain`. So a file of normal rows is worth more than the choice between our
# detector, KNN and the forest.
#
# ## Summary
#
# - The weights $\epsilon/(\lambda_i + \epsilon)$ measure the share of a state that the training data
#   cannot explain. Divided by their sum, they are the eigenvalues of a density matrix, so the paper's
#   circuit can measure that share.
# - Kernel principal axes and one left-over amplitude give states that are not periodic. The score is
#   then the reconstruction error of kernel PCA, with a gradual cut.
# - A threshold for new rows must come from rows that the model has not seen.
# - With anomalies in the training data, nearest neighbours on trimmed rows were on average more
#   accurate than our detector. With clean training data the two are level. Neither needs quantum hardware.
#
# ## Exercises
#
# :::{exercise} The simplest features
# :label: ex-det-mahalanobis
# Take the features $\phi(x) = (1, x)$, with no normalisation, and let $\rho$ be the mean of
# $\phi\phi^T$ over data with mean 0. The mean of $xx^T$ is then the covariance matrix $\Sigma$. What
# is $\phi^T \rho^{-1} \phi$?
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-det-mahalanobis
# :class: dropdown
# The matrix $\phi\phi^T$ has the blocks $1$, $x^T$, $x$ and $xx^T$. Their means are $1$, $0$, $0$ and
# $\Sigma$. So $\rho^{-1}$ has the diagonal blocks $1$ and $\Sigma^{-1}$, and the form is
# $1 + x^T \Sigma^{-1} x$. The second term is the square of the *Mahalanobis distance*, which measures
# each direction in its own standard deviations. Equation {eq}`eq-det-christoffel` applies the same idea
# to states.
# :::

# %% [markdown]
# :::{exercise} The matrix that the circuit holds
# :label: ex-det-code
# Write `inverted(rho, epsilon)`, which gives the density matrix to load in place of $\rho$.
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-det-code
# :class: dropdown
# :::


# %% tags=["answer"]
def inverted(rho, epsilon):
    # BEGIN SOLUTION
    inverse = np.linalg.inv(rho + epsilon * np.eye(len(rho)))
    return inverse / np.trace(inverse)
    # END SOLUTION


# %% [markdown] tags=["solution"]
# :::{solution-end}
# :::

# %% tags=["check"]
fitted = Christoffel(8, epsilon=0.01).fit(train)
check(
    lambda: np.allclose(inverted(fitted.rho_, 0.01), fitted.spectrum_.matrix()),
    hint="add epsilon to the diagonal only, invert, and make the trace 1.",
)

# %% [markdown]
# :::{exercise} Make it fail
# :label: ex-det-fail
# Draw 850 points from a unit Gaussian round the origin and 150 round $(10, 0)$. Both clusters are
# legitimate. What share of the small one does `AnomalyDetector()` flag? Explain the result, and find a setting
# that corrects it.
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-det-fail
# :class: dropdown
# :::

# %% tags=["solution"]
clusters = np.random.default_rng(seed).normal(size=(1000, 2))
clusters[850:, 0] += 10
small_flagged = []
for contamination in (0.1, 0.01):
    flagged = AnomalyDetector(contamination=contamination).fit_predict(clusters) == -1
    small_flagged.append(flagged[850:].mean())
    print(f"contamination={contamination}: {small_flagged[-1]:.0%} of the small cluster is flagged")

# %% tags=["solution", "remove-cell"]
claim(small_flagged[0] * 150 > 50 and small_flagged[1] < 0.1, "it gets most of the flags")

# %% [markdown] tags=["solution"]
# With the default `contamination` of 0.1, the 20% of the rows farthest from the centre are trimmed.
# That includes the whole small cluster, so $\rho$ never learns it, and it gets most of the flags. With
# 0.01, only 2% are trimmed in each step, and most of the small cluster stays in the core. Without
# labels, only your estimate of the contamination tells a small group of normal rows from a group of
# anomalies. If you know that every training row is normal, set `novelty=True`.
#
# :::{solution-end}
# :::

# %% [markdown]
# :::{exercise} Open question
# :label: ex-det-open
# The circuit loads all $d$ weights, which takes $\log_2 d$ qubits beside those of the state. If you could
# keep only a few, which would you keep? Would your answer change for Fourier states?
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-det-open
# :class: dropdown
# Keep the largest weights, which belong to the *smallest* $\lambda_i$. With our states at $d = 4$, the
# left-over direction has nearly all of the weight, so one may be enough. With Fourier states many
# weights are large. It is then better to measure $1 - q$, whose weights
# $\lambda_i/(\lambda_i + \epsilon)$ vanish for every unseen direction. A good answer compares the
# shots that each choice needs.
# :::

# %% [markdown]
# ## Quiz
#
# :::{dropdown} The circuit reads all zeros more often for one point than for another. Which is stranger?
# The first. The probability is $q/W$, and $q$ is the unexplained share. In the paper's detector it
# is the other way round.
# :::
#
# :::{dropdown} What is the score of a point infinitely far from the data?
# Zero, the lowest there is. Its state is the last basis state, so $q = 1$.
# :::
#
# :::{dropdown} Is the exponential of the score a density?
# No. It tends to 1 far away, so it has no finite integral. It only ranks points. For a density, see
# {ref}`the likelihood fit <ch-likelihood>`.
# :::
