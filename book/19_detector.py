# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (ch-detector)=
# # Anomaly detection without tuning
#
# You have a table of measurements with no labels, and you want to know which rows to inspect first. We
# build a detector that needs no search for $\gamma$, and that the paper's circuit can run.
#
# **We find that the density matrix adds no accuracy of its own.** On ten public data sets, our detector
# reaches a mean AUC of {glue:text}`det_mean_ours`, and the paper's method, without its search,
# {glue:text}`det_mean_paper`. That difference is within the noise. The plain distance to the nearest
# neighbours does better than both, if we first trim the training rows.
#
# :::{admonition} In this chapter
# :class: tip
# **Objectives.** Score a row by the directions that the data do not use; derive kernel principal
# component analysis; judge a detector against its strongest rival.
#
# **Prerequisites.** {ref}`The circuit <ch-circuit>` and {ref}`the paper's detector <ch-anomaly>`.
#
# **Paper.** None: **this detector is ours**. **Reading time.** 25 minutes.
# :::
#
# `seed` fixes the worked examples, `n_seeds` is the number of random splits of each public data set,
# and `epsilon` is a small number that we define below.

# %% tags=["parameters"]
seed = 0
n_seeds = 3
epsilon = 1e-3

# %% [markdown]
# ## Two weaknesses of the paper's detector
#
# We train two detectors on points that form two crescents.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the accepted regions", "figure": {"caption": "What each detector accepts as normal (blue), after seeing the black points. Both use states of 8 amplitudes, and flag 10% of those points. Look for blue far from the data.", "name": "fig-det-regions"}, "image": {"alt": "Two crescents of points. The paper's detector accepts them and also islands far away. Ours accepts only a region round the crescents."}}
import matplotlib.pyplot as plt
import numpy as np
from scipy.spatial.distance import cdist
from sklearn.datasets import make_moons

from qdemde_lib import QDEMDE, QRFF, AnomalyDetector
from qdemde_lib.detection.christoffel import Christoffel
from qdemde_lib.notebook import claim, plots, quote, table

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
# every point. Ours accepts none of that area.
#
# **The second weakness is in the matrix.** By {eq}`eq-spectral`, the paper's score is a sum over the
# eigenvectors $v_i$ of $\rho$, with the eigenvalues $\lambda_i$ as weights:
#
# $$
# \langle\psi|\rho|\psi\rangle = \sum_i \lambda_i \, |\langle v_i|\psi\rangle|^2 .
# $$
#
# Take a diagonal $\rho$ with the eigenvalues $0.9$, $0.1$ and $0$, so that no training state has any
# component along the third axis. The state $\psi_A = (0.6, 0.8, 0)$ uses only the axes that the data
# use, and scores $0.9 \times 0.36 + 0.1 \times 0.64 = 0.388$. The state $\psi_B = (0.8, 0, 0.6)$ has a
# large component that was never seen, and scores $0.9 \times 0.64 = 0.576$. So the paper's score calls
# $\psi_B$ the more normal of the two.
#
# ## Give the rare directions the large weights
#
# We want a large weight where $\lambda_i$ is small. The reciprocal $1/\lambda_i$ would be infinite at
# zero, so we add a small number $\epsilon > 0$ to each eigenvalue. We also multiply by $\epsilon$, so
# that no weight exceeds 1:
#
# $$
# \begin{aligned}
# q(x) &= \sum_i \frac{\epsilon}{\lambda_i + \epsilon} \, |\langle v_i|\psi\rangle|^2 \\
# &= \epsilon \, \langle\psi|(\rho + \epsilon I)^{-1}|\psi\rangle .
# \end{aligned}
# $$ (eq-det-christoffel)
#
# The squared overlaps add up to 1, so $q$ lies between 0 and 1. We call it the *unexplained share* of
# the state. Here is our example, with $\epsilon = 0.01$.

# %%
import numpy as np

toy_weights = 0.01 / (np.array([0.9, 0.1, 0.0]) + 0.01)
toy_states = np.array([[0.6, 0.8, 0.0], [0.8, 0.0, 0.6]])
print("weights:", toy_weights.round(3))
print("q of A and B:", (toy_states**2 @ toy_weights).round(3))

# %% [markdown]
# Now $\psi_B$ is the stranger state. Our score will be $-\log q$, so that a higher score means a more
# normal row. The idea is known as the *Christoffel function*
# {cite:p}`lasserre2019christoffel,askari2018christoffel`, which gives our class its name.
#
# ## Prepare the rows
#
# A kernel depends on distances, so the columns need a common scale. And $q$ is small for whatever
# $\rho$ has learnt, so anomalies among the training rows can hide similar ones. Four classical steps
# deal with this. {ref}`A reference page <page-detector-settings>` gives their details.
#
# 1. **Scale** each column by its standard deviation, ignoring extreme values.
# 2. **Trim** the rows that are farthest from the centre. How many follows from `contamination`, the
#    share of anomalies that you expect.
# 3. **Shrink** the directions in which the cloud of rows is much longer than any one column's spread.
#    Step 2 has cut off the cloud's ends, and healthy rows there would otherwise look strange.
# 4. **Trim** the rows that are farthest from their neighbours. What remains is the *core*. At the
#    default `contamination` of 0.1, it holds a little under three quarters of the rows.
#
# Our example is scikit-learn's table of breast tumours, thinned so that one row in ten is malignant.
# The labels serve only to judge the detector.

# %%
from sklearn.model_selection import train_test_split

from qdemde_lib import datasets
from qdemde_lib.detection.christoffel import Christoffel

X, y = datasets.load_breast_cancer_outliers()
train, test, train_labels, test_labels = train_test_split(
    X, y, test_size=0.4, stratify=y, random_state=seed
)
print(f"{len(train)} training rows, of which {train_labels.sum()} are malignant")

model = Christoffel(epsilon=epsilon).fit(train)
scale, core_rows = model.features_.scale_, model.features_.core_
core, scaled_test = scale(train[core_rows]), scale(test)
print(f"{len(core)} rows in the core, of which {train_labels[core_rows].sum()} are malignant")

# %% [markdown]
# ## States from kernel principal components
#
# Now we turn to the first weakness. In this chapter the kernel is
#
# $$
# k(x, y) = \frac{1}{1 + \gamma\|x - y\|^2} .
# $$
#
# It falls more slowly than a Gaussian, so it still tells a far point from a very far one. The package
# sets $\gamma$ from the spread of the core.
#
# We use one fact without proof: there are vectors $\phi(x)$ whose dot products give this kernel
# exactly, $\phi(x) \cdot \phi(y) = k(x, y)$. They have length 1, because $k(x, x) = 1$. So they are
# states, and the $N$ rows $x_n$ of the core have the density matrix
#
# $$
# \rho = \frac1N \sum_{n=1}^N \phi(x_n)\, \phi(x_n)^T .
# $$
#
# The vectors have infinitely many entries, so we cannot store this matrix. But we can find its
# eigenvectors from kernel values alone. The method is called *kernel principal component analysis*, or
# kernel PCA.
#
# **Step 1: the eigenvalues.** Multiplying any vector by $\rho$ gives a combination of the $\phi(x_n)$.
# So an eigenvector with $\lambda > 0$ is such a combination, $v = \sum_m a_m \phi(x_m)$. Write $K$ for
# the $N \times N$ matrix with the entries $K_{nm} = k(x_n, x_m)$. Then
#
# $$
# \begin{aligned}
# \rho\, v &= \frac1N \sum_n \phi(x_n) \sum_m K_{nm}\, a_m \\
# &= \sum_n \frac{(Ka)_n}{N}\, \phi(x_n) .
# \end{aligned}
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
# \begin{aligned}
# b_i(x) &= v_i \cdot \phi(x) \\
# &= \frac{1}{\sqrt{N\lambda_i}} \sum_n (u_i)_n\, k(x_n, x) .
# \end{aligned}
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
# Even a benign test row has much left over, because with 30 columns no row of the core is very close
# to it. But the malignant rows have more left over, and only the order matters.
#
# The left-over direction has the eigenvalue 0, and so the weight 1.
# Equation {eq}`eq-det-christoffel` becomes
#
# $$
# \begin{aligned}
# q &= \sum_i \frac{\epsilon}{\lambda_i + \epsilon}\, b_i^2 + \Big(1 - \sum_i b_i^2\Big) \\
# &= 1 - \sum_i \frac{\lambda_i}{\lambda_i + \epsilon}\, b_i^2 .
# \end{aligned}
# $$ (eq-det-pca)
#
# The usual anomaly score of kernel PCA is the *reconstruction error*, $1 - \sum_{i \le r} b_i^2$, which
# keeps the first $r$ axes {cite:p}`hoffmann2007novelty`. Our $q$ is the same score with a gradual cut.
# We compute both, and check ours against the package.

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
# The two scores rank the rows about equally well. `AnomalyDetector()` is this model with a threshold.
#
# ## The same circuit measures it
#
# Divided by their sum $W$, the weights $\epsilon/(\lambda_i + \epsilon)$ are positive and add up to 1.
# So they are the eigenvalues of another density matrix. If we load that matrix into the paper's
# circuit, the probability of reading all zeros is $q/W$. To use few qubits, we first shorten the state
# to $d$ amplitudes, by merging its later axes into one.
#
# But the circuit has little left to do, because
# the classical computer has found every amplitude. The score can be measured on a quantum device, but
# it gains nothing from one.
#
# :::{fold-start} Running it on a few qubits, with and without noise
# :name: fold-det-circuit
# :::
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
# We run the gates on a noiseless simulator, with $d = 4$. We pass no `shots`, so the package asks for
# exact probabilities.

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
# weighted readout and the corrections of {ref}`chapter 22 <ch-less-noise>`.

# %% tags=["nbval-ignore-output"]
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
claim(errors[1] < errors[0] / 5, "The corrections remove most of the error")
claim(abs(aucs[0] - aucs[1]) < 0.01, "The AUC needs only their order")

# %% [markdown]
# The corrections remove most of the error in the scores. The AUC needs only their order, and hardly
# changes.
#
# :::{fold-end}
# :::
#
# ## Twenty data sets
#
# We judge the detector on twenty labelled sets, which `data/README.md` describes and credits. The
# classical method to beat is *k nearest neighbours* (KNN): the strangeness of a row is its distance to
# the fifth nearest training row. A fair rival must get the same care as our method, so it may trim too.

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
# | Trimmed KNN | The function above. It pulls in extreme values with `arcsinh`, and drops the quarter of the rows that is farthest from the centre |
# | Core KNN | KNN on exactly our core, with our scaling |
# | KNN | KNN on all the training rows |
# | Forest | scikit-learn's `IsolationForest`, at its defaults. Each of its trees cuts the data at random, and a row is strange if few cuts separate it from the others. |
# | Paper's | Q-DEMDE with 32 QRFF, and the paper's $\gamma$ for Cardio multiplied by $21/D$. The paper itself searches for the best $\gamma$, and does not say by what measure. |
#
# Every method gets the same standardised splits, with 60% of the rows for training. A method looks too
# good on the data that its settings were chosen on. So we chose ours on ten sets, the *choosing half*,
# after trying many variants. The other ten, the *reporting half*, are the better guide. They are not
# perfectly untouched, because an earlier version of the detector had been scored on them.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that runs the comparison"}
from scipy.stats import rankdata
from sklearn import config_context
from sklearn.ensemble import IsolationForest
from sklearn.metrics import average_precision_score
from sklearn.preprocessing import StandardScaler
from threadpoolctl import threadpool_limits

CHOOSING = "annthyroid arrhythmia cardio ionosphere landsat letter pima satellite vowels wbc"
REPORTING = "breastw fault hepatitis mammography pageblocks spambase stamps waveform wine yeast"
SETS = f"{CHOOSING} {REPORTING}".split()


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
        "Forest": -IsolationForest(random_state=seed).fit(train).score_samples(test),
        "Paper's": -papers.score_samples(test),
        "No trimming": Christoffel(epsilon=epsilon, trim=0).fit(train).expectation(test),
        "The paper's weights": -squares[:, :-2] @ np.diag(ours.rho_)[:-2],
        **{f"{S:,} shots": rng.binomial(S, probability) for S in (12_000, 100)},
    }


def without_anomalies(train, test):
    ours = Christoffel(epsilon=epsilon, contamination=0).fit(train)  # As with novelty=True.
    return {"KNN, clean": knn(train, test), "Ours, clean": ours.expectation(test)}


def standardised(train, test):
    scaler = StandardScaler().fit(train)
    return scaler.transform(train), scaler.transform(test)


def quick_auc(labels, strangeness):
    """Count the pairs that are in the right order, by ranks."""
    ranks, anomalies = rankdata(strangeness)[labels == 1], labels.sum()
    return (ranks.mean() - (anomalies + 1) / 2) / (len(labels) - anomalies)


assert np.isclose(quick_auc(test_labels, q.round(2)), roc_auc_score(test_labels, q.round(2)))


def one_split(X, y, seed):
    train, test, known, labels = train_test_split(
        X, y, test_size=0.4, stratify=y, random_state=seed
    )
    ours, rankings = with_anomalies(*standardised(train, test), seed)
    rankings |= without_anomalies(*standardised(train[known == 0], test))
    rankings = {name: x.round(6) for name, x in rankings.items()}  # Equal rows must tie.
    found = {name: quick_auc(labels, ranking) for name, ranking in rankings.items()}
    for name in METHODS:
        found[f"{name}, precision"] = average_precision_score(labels, rankings[name])
    expected = known.mean() * min(len(train), 5000)  # Anomalies in the sample that is learnt from.
    return found | {"removed": 1 - known[ours.features_.core_].sum() / expected}


def league(names, each_set=True):
    """Tabulate the AUC of each half and its sets, with the best of each row in bold."""
    values, lines = np.transpose([results[name] for name in names]), []
    for title, half in HALVES.items():
        if each_set:
            lines += zip(SETS[half], values[half], strict=True)
        lines.append((f"**{title}**", values[half].mean(axis=0)))
    rows = [
        [name, *(f"**{x:.3f}**" if x == aucs.max() else x for x in aucs)] for name, aucs in lines
    ]
    return table(rows, ["Mean AUC", *(name.removesuffix(", clean") for name in names)])


METHODS = ["Trimmed KNN", "Core KNN", "Ours", "KNN", "Forest", "Paper's"]
HALVES = {"Choosing half": slice(10), "Reporting half": slice(10, 20)}

# %% tags=["needs-data", "hide-input"] mystnb={"code_prompt_show": "Show the code that makes the table"}
tables = [datasets.load_labelled(name) for name in SETS]
with threadpool_limits(1), config_context(skip_parameter_validation=True, assume_finite=True):
    runs = [one_split(*data, s) for data in tables for s in range(n_seeds)]
results = {key: np.reshape([run[key] for run in runs], (20, -1)).mean(axis=1) for key in runs[0]}
league(METHODS, each_set=False)

# %% tags=["needs-data", "remove-cell"]
chosen, reported = ({key: v[half].mean() for key, v in results.items()} for half in HALVES.values())
overall = {key: values.mean() for key, values in results.items()}
gap = (results["Trimmed KNN"] - results["Ours"])[10:]
claim(max(METHODS, key=reported.get) == "Trimmed KNN", "Trimmed KNN is the best method")
core_is_ahead = all(half["Core KNN"] > half["Ours"] for half in (chosen, reported))
claim(core_is_ahead, "Core KNN is ahead of us on both halves")
claim(core_is_ahead, "We find that the density matrix adds no accuracy")
claim(0 < reported["Forest"] - reported["Ours"] < 0.02, "The forest is slightly ahead")
claim(overall["Ours"] > overall["KNN"], "lead over plain KNN")
claim(overall["No trimming"] < overall["KNN"] + 0.01, "comes from the preparation")
quote(".3f", det_mean_ours=reported["Ours"], det_mean_rival=reported["Trimmed KNN"])
quote(".3f", det_mean_core=reported["Core KNN"], det_mean_forest=reported["Forest"])
quote(".3f", det_mean_paper=reported["Paper's"], det_gap=gap.mean())
quote(".3f", det_gap_error=gap.std(ddof=1) / np.sqrt(len(gap)))
quote(".3f", det_all_ours=overall["Ours"], det_all_rival=overall["Trimmed KNN"])
quote(".3f", det_all_knn=overall["KNN"], det_all_untrimmed=overall["No trimming"])

# %% [markdown]
# Trimmed KNN is the best method on the reporting half. The forest is slightly ahead of us too.
# **But these means are noisy.** To keep the chapter quick, we split each set only three times
# (`n_seeds`). Other splits can change the second decimal, and with it the order of close methods. Ten
# sets are also few: trimmed KNN leads us by {glue:text}`det_gap`, with a standard
# error of {glue:text}`det_gap_error`.
#
# Core KNN is ahead of us on both halves, with the same rows and the same distances. And if we leave
# out steps 2 to 4, our lead over plain KNN disappears. So that lead comes from the preparation.
#
# :::{fold-start} Each of the twenty sets, and each of our choices undone
# :name: fold-det-sets
# :::

# %% tags=["needs-data", "hide-input"] mystnb={"code_prompt_show": "Show the code that lists every set"}
league(METHODS)

# %% tags=["needs-data", "remove-cell"]
by_set = {name: {m: results[m][place] for m in METHODS} for place, name in enumerate(SETS)}
lead = (results["Ours"] - results["Trimmed KNN"])[:10]
claim(lead.mean() > 0 > lead[1:].mean(), "only because of annthyroid")
claim(max(METHODS, key=by_set["cardio"].get) == "Paper's", "method is the best of all")
claim(results["removed"].min() < 0.5 < results["removed"].max(), "Trimming does not always remove")
claim(
    all(by_set["fault"]["KNN"] > by_set["fault"][name] + 0.05 for name in METHODS[:3]),
    "On the set called fault",
)
claim(max(by_set["yeast"].values()) < 0.5, "On yeast every method")
quote("d", det_mostly_kept=np.sum(results["removed"] < 0.5))

# %% [markdown]
# On the choosing half we are ahead of trimmed KNN, but only because of annthyroid. On cardio, the set
# for which its $\gamma$ was chosen, the paper's method is the best of all.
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

# %% tags=["needs-data", "hide-input"] mystnb={"code_prompt_show": "Show the code that undoes our choices"}
variants = ["Ours", "No trimming", "The paper's weights", "12,000 shots", "100 shots"]
lines = {f"Average precision: {name}": f"{name}, precision" for name in METHODS}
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
# out steps 2 to 4 costs {glue:text}`det_loss_trim` of AUC, which leaves us {glue:text}`det_all_untrimmed`
# against plain KNN's {glue:text}`det_all_knn`. Going back to the paper's weights costs
# {glue:text}`det_loss_weights`. The new weights help on the choosing half and hurt on the reporting half,
# so these sets do not show that they are better in general. The paper's 12,000 shots change the AUC by
# {glue:text}`det_loss_many`, and 100 shots cost {glue:text}`det_loss_few`.
#
# :::{fold-end}
# :::
#
# ## When the training rows are known to be normal
#
# Often you have a file from a time when everything worked, and want to judge new rows against it. This
# is called *novelty detection*, and `novelty=True` selects it. No row is then trimmed. To test it, we
# use the labels to remove the anomalies from the training rows.

# %% tags=["needs-data", "hide-input"] mystnb={"code_prompt_show": "Show the code that makes the table for clean rows"}
league(["KNN, clean", "Ours, clean"], each_set=False)

# %% tags=["needs-data", "remove-cell"]
claim(
    all(abs(h["Ours, clean"] - h["KNN, clean"]) < 0.01 for h in (chosen, reported)),
    "We are level with KNN",
)
claim(
    overall["Ours, clean"] - overall["Ours"] > np.ptp([overall[name] for name in METHODS[:5]]),
    "worth more than the choice",
)
quote(".3f", det_clean_ours=reported["Ours, clean"], det_clean_rival=reported["KNN, clean"])
quote(".3f", det_clean_gain=overall["Ours, clean"] - overall["Ours"])

# %% [markdown]
# We are level with KNN, and our mean AUC over all twenty sets has risen by {glue:text}`det_clean_gain`. So a file of normal
# rows is worth more than the choice between our detector, KNN and the forest.
#
# :::{fold-start} How the threshold is then set, by scoring held-out rows
# :name: fold-det-threshold
# :::
#
# With no anomalies to count, `contamination` now means the share of new normal rows that we accept as
# false alarms. But a model scores its own training rows too highly. In
# {eq}`eq-kde`, for example, a training row gets the term $k(x_n, x_n) = 1$ from itself, and a new row
# gets no such term. With many columns, that one term can exceed all the others together. A threshold
# taken from the training scores then flags far too many new rows. So we divide the rows into five
# parts, and score each part with a copy of the model that was fitted to the other four. The threshold
# comes from these *held-out* scores, and the final model learns from every row. We test both rules on exact KDE with ten columns, and ask for 5%.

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
# :::{fold-end}
# :::
#
# ## Summary
#
# - The weights $\epsilon/(\lambda_i + \epsilon)$ measure the share of a state that the training data
#   cannot explain. The paper's circuit can measure that share.
# - Kernel PCA gives states that are not periodic.
# - Nearest neighbours on trimmed rows were on average more accurate than our detector. With clean
#   training rows the two are level.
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
from qdemde_lib.notebook import check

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
# :::{quiz} With our detector, the circuit reads all zeros more often for row 1 than for row 2. Which row is stranger?
# - [x] Row 1
#
#   The probability is $q/W$, and $q$ is the unexplained share.
# - [ ] Row 2
#
#   That is so for the paper's detector, whose circuit holds $\rho$. Ours holds the inverted weights.
# - [ ] We cannot tell without $W$.
#
#   $W$ is the same for every row, so it does not change their order.
# :::
#
# :::{quiz} What is the score, $-\log q$, of a point infinitely far from the data?
# - [ ] $-\infty$
#
#   That would be the logarithm of a density. Here $q$ is at most 1, so no score is negative.
# - [ ] It depends on the direction, because the state keeps changing.
#
#   That is true of Fourier states. Here every kernel value tends to 0.
# - [x] 0
#
#   The state is the last basis state, whose weight is 1. So $q = 1$.
# :::
#
# :::{quiz} Our detector beats plain KNN. Which comparison shows whether the density matrix is the reason?
# - [ ] Ours against the paper's detector
#
#   Both use a density matrix, and they differ in several other ways at once.
# - [x] Ours against KNN on our core
#
#   Both get the same rows and distances, so only the score differs. KNN is then ahead.
# - [ ] Ours against plain KNN, on more data sets
#
#   That would make the lead more certain, but would not say what causes it.
# :::
