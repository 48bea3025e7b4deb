# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (ch-anomaly)=
# # Anomaly detection
#
# A hospital has thousands of recordings of the heartbeats of unborn babies. Most are normal, a few
# are not, and nobody has marked which. Can we pick out the unusual ones? Such rows of a table are
# called *anomalies*, and a density estimate gives a way to find them: flag the rows that lie where
# the density is low. This asks less of the estimate than drawing its shape, because only the order
# of the densities matters. Eight features turn out to be enough for a useful detector, although
# standard methods, which use no quantum circuit, rank the anomalies better.
#
# :::{admonition} In this chapter
# :class: tip
# **Objectives.** Turn densities into a detector without using labels; compute a confusion matrix,
# F1 and the ROC curve; choose the kernel parameter for many columns; compare the paper's results
# with ours and with ordinary detectors.
#
# **Prerequisites.** {ref}`ch-circuit`, and the rule for verdicts in {ref}`ch-one-dimension`.
#
# **Paper.** Section VI; Figure 8 and Tables VII and VIII. **Reading time.** 40 minutes.
# :::
#
# The chapter has four parameters. `seed` fixes the run that we follow in detail, and `n_seeds` is
# the number of runs that we compare with the paper. Our first real example uses the kernel
# parameter `gamma`, and expects the share `contamination` of the rows to be anomalies.

# %% tags=["parameters"]
seed = 0
n_seeds = 100
gamma = 2**-7
contamination = 0.1

# %% [markdown]
# The package's module `cardio` holds the settings of the paper's experiment.

# %%
import numpy as np
from scipy.spatial.distance import pdist
from sklearn.ensemble import IsolationForest

from qdemde_lib import KDE, QDEMDE, QRFF, AnomalyDetector
from qdemde_lib.datasets import load_breast_cancer_outliers, load_cardio
from qdemde_lib.metrics import detection_metrics
from qdemde_lib.notebook import table
from qdemde_lib.notebook.verdicts import verdict_table
from qdemde_lib.paper import cardio
from qdemde_lib.paper.scorecard import PROTOCOLS, entries_of, protocol_entries

# %% tags=["remove-cell"]
# isort: split
from qdemde_lib.notebook import claim, quote

# isort: split

# %% [markdown]
# With one column, the whole idea fits in a picture.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the idea", "figure": {"caption": "The idea, after the paper's Figure 8. Each point is drawn at the height of its estimated density, and those under the threshold are flagged.", "name": "fig-anomaly-idea"}, "image": {"alt": "A two-peaked density with a horizontal threshold. Points in both tails fall under it and are marked with crosses. Those in the valley just clear it."}}
import matplotlib.pyplot as plt

from qdemde_lib.datasets import MIXTURE_1D
from qdemde_lib.notebook import explorers, plots

plots.use_book_style()
line, points = np.linspace(-5, 7, 300)[:, None], MIXTURE_1D.sample(120, seed)
sketch = AnomalyDetector(KDE(2.0), contamination=0.1).fit(points)
heights, is_low = sketch.model_.density(points), sketch.predict(points) == -1
ax = plots.panels(height=2.5)
ax.plot(line, sketch.model_.density(line), color=plots.GREY, lw=1)
ax.axhline(np.exp(sketch.offset_), ls="--", color="black", label="threshold")
ax.plot(points[~is_low], heights[~is_low], ".", label="not flagged")
ax.plot(points[is_low], heights[is_low], "X", color=plots.RED, label="flagged")
ax.set(xlabel="$x$", ylabel="density")
ax.legend()
plt.show()

# %% [markdown]
# ## Ten rows, by hand
#
# Suppose that a model has given ten rows the densities below, sorted from low to high. An expert
# has also *labelled* each row as an anomaly (A) or as normal (N). The detector never sees the
# labels. We use them only to check its answers.
#
# | Density | 0.01 | 0.02 | 0.04 | 0.05 | 0.07 | 0.10 | 0.12 | 0.15 | 0.18 | 0.20 |
# | --- | --- | --- | --- | --- | --- | --- | --- | --- | --- | --- |
# | Label | A | N | A | N | N | A | N | N | N | N |
#
# ### The threshold
#
# We *flag* a row if its density is under a *threshold*. To choose the threshold, we need one piece
# of outside knowledge: the share of anomalies to expect, called the *contamination*. Say that we
# expect 40%. We then put the threshold where 40% of the densities lie below it, anywhere between
# $0.05$ and $0.07$. Such a value is called the 0.4 *quantile*, and `np.quantile` finds one, by
# interpolating between those two densities.

# %%
ten_densities = np.array([0.01, 0.02, 0.04, 0.05, 0.07, 0.10, 0.12, 0.15, 0.18, 0.20])
ten_labels = np.array([1, 0, 1, 0, 0, 1, 0, 0, 0, 0]) == 1  # True for an anomaly.

ten_threshold = np.quantile(ten_densities, 0.4)
ten_flagged = ten_densities < ten_threshold
print(f"Threshold: {ten_threshold:.3f}. Flagged: {ten_flagged.astype(int)}")

# %% [markdown]
# The first four rows are flagged.
#
# ### The confusion matrix
#
# Each row now falls into one of four cases. A flagged row is called a *positive*, and an answer is
# *true* if it agrees with the label. So a flagged anomaly is a *true positive* (TP), and a flagged
# normal row is a *false positive* (FP), or false alarm. An anomaly that we miss is a *false
# negative* (FN), and a normal row that we leave alone is a *true negative* (TN). The table of the
# four counts is the *confusion matrix*.


# %%
def confusion(is_anomaly, flagged):
    tp, fn = np.sum(is_anomaly & flagged), np.sum(is_anomaly & ~flagged)
    fp, tn = np.sum(~is_anomaly & flagged), np.sum(~is_anomaly & ~flagged)
    return tp, fn, fp, tn


def confusion_table(tp, fn, fp, tn):
    rows = [("Anomaly", f"TP = {tp}", f"FN = {fn}"), ("Normal", f"FP = {fp}", f"TN = {tn}")]
    return table(rows, ["Label", "Flagged", "Not flagged"])


confusion_table(*confusion(ten_labels, ten_flagged))

# %% [markdown]
# We caught two of the three anomalies, and raised two false alarms. Three ratios sum this up. The
# *accuracy* is the share of all rows that we got right, $(2 + 5)/10 = 0.7$. The *precision* is the
# share of the flagged rows that are anomalies, and the *recall* is the share of the anomalies that
# are flagged:
#
# $$
# \text{precision} = \frac{\mathrm{TP}}{\mathrm{TP} + \mathrm{FP}} = \frac24, \qquad
# \text{recall} = \frac{\mathrm{TP}}{\mathrm{TP} + \mathrm{FN}} = \frac23 .
# $$
#
# Either one is easy to make perfect alone. Flagging every row gives a recall of 1, and flagging
# only the first gives a precision of 1. The *F1 score* combines them in such a way that it is high
# only if both are:
#
# $$
# \mathrm{F1} = \frac{2 \cdot \text{precision} \cdot \text{recall}}{\text{precision} + \text{recall}}.
# $$ (eq-f1)
#
# Here it is $2 \cdot \frac12 \cdot \frac23 \big/ \big(\frac12 + \frac23\big) = \frac47 = 0.571$. Be
# wary of the accuracy. A detector that flags nothing gets the seven normal rows right, so its
# accuracy is $0.7$, the same as ours.
#
# ### The ROC curve
#
# All these numbers depend on the threshold. To judge the densities themselves, we try every
# threshold, and plot the recall against the *false positive rate*,
# $\mathrm{FP}/(\mathrm{FP} + \mathrm{TN})$, which is the share of the normal rows that are flagged.
# The plot is called the *receiver operating characteristic*, or *ROC curve*.
#
# To draw it, start at $(0, 0)$ with nothing flagged, and flag one more row at a time, from the
# lowest density up. An anomaly moves us up by $1/3$, and a normal row moves us right by $1/7$. Our
# labels A, N, A, N, N, A, … give the steps up, right, up, right, right, up, and then four more to
# the right.


# %%
def roc_curve(is_anomaly, scores):
    in_order = is_anomaly[np.argsort(scores)]
    false_positive_rate = np.cumsum(~in_order) / np.sum(~in_order)
    recall = np.cumsum(in_order) / np.sum(in_order)
    return np.append(0, false_positive_rate), np.append(0, recall)


ten_rates, ten_recalls = roc_curve(ten_labels, ten_densities)
print("False positive rate:", ten_rates.round(2))
print("Recall:             ", ten_recalls.round(2))

# %% [markdown]
# Each pair of numbers is one point of the curve.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the ROC curve", "figure": {"caption": "The ROC curve of the ten rows. The ring marks our threshold. Each small rectangle is one pair of an anomaly and a normal row, and it is shaded if the anomaly has the lower density. Random guessing would follow the dashed diagonal on average.", "name": "fig-anomaly-roc"}, "image": {"alt": "A staircase from the bottom left to the top right of a grid of seven by three rectangles. Seventeen of the 21 rectangles lie under it."}}
ax = plots.panels(height=3)
ax.fill_between(ten_rates, ten_recalls, color=plots.SKY, alpha=0.3)
ax.plot(ten_rates, ten_recalls, "o-", clip_on=False)
ax.plot([0, 1], [0, 1], "--", color=plots.GREY)
ax.plot(ten_rates[4], ten_recalls[4], "o", ms=14, mfc="none", mec="black")
ax.set_xticks(np.arange(8) / 7, ["0", *(f"{k}/7" for k in range(1, 7)), "1"])
ax.set_yticks(np.arange(4) / 3, ["0", "1/3", "2/3", "1"])
ax.set(xlabel="false positive rate", ylabel="recall", xlim=(0, 1), ylim=(0, 1), aspect=0.7)
ax.grid()
plt.show()

# %% [markdown]
# A perfect detector would go all the way up before it went right, so the *area under the curve*
# (AUC) would be 1. We can find our area by counting rectangles. There is a column of rectangles for
# each normal row, and the curve passes over it at a height that counts the anomalies with a lower
# density. So each rectangle stands for a pair of an anomaly and a normal row, and the area is
#
# $$
# \mathrm{AUC} = \frac{\text{number of pairs in which the anomaly is lower}}{\text{number of pairs}} .
# $$ (eq-auc)
#
# Our three anomalies lie below 7, 6 and 4 of the normal rows, so the AUC is $17/21 = 0.810$. In
# other words, the AUC is the probability that a random anomaly has a lower density than a random
# normal row. Guessing gives $0.5$. The paper reports F1, accuracy and AUC, so we collect these
# three in a function. In the code, `scores` are the densities, or any numbers in the same order.
# The last line compares every anomaly with every normal row, as in {eq}`eq-auc`.


# %%
def metrics(is_anomaly, flagged, scores):
    tp, fn, fp, tn = confusion(is_anomaly, flagged)
    precision, recall = tp / (tp + fp), tp / (tp + fn)
    return {
        "F1": 2 * precision * recall / (precision + recall) if tp else 0.0,
        "Accuracy": (tp + tn) / (tp + fn + fp + tn),
        "AUC": np.mean(scores[is_anomaly][:, None] < scores[~is_anomaly][None, :]),
    }


ten_results = metrics(ten_labels, ten_flagged, ten_densities)
assert np.isclose(ten_results["AUC"], np.trapezoid(ten_recalls, ten_rates))
table([ten_results.values()], list(ten_results))

# %% [markdown]
# These are the numbers that we found by hand. The assertion confirms that counting pairs gives the
# area under the curve.
#
# ## A detector for real data
#
# We now use Q-DEMDE for the densities. Our first data set comes with scikit-learn. Each row holds
# $D = 30$ measurements of the cell nuclei of one breast tumour, from the University of Wisconsin.
# We keep all the benign (harmless) cases as the normal rows, and 40 malignant ones as the
# anomalies.
#
# As in the paper, we split the rows at random into three parts. The *training* part (60%) builds
# $\rho$, anomalies included. The *validation* part (20%) sets the threshold. It is kept apart
# because a training row adds to its own density, which makes it look more normal than a new row
# would. The *test* part (20%) measures the result. The split gives each part the same share of
# anomalies.
#
# The columns have very different units, but one $\gamma$ has to serve them all. So we *standardise*
# each column: we subtract its mean and divide by its standard deviation, both taken from the
# training part.

# %%
raw = cardio.split(*load_breast_cancer_outliers())  # This function can split any data set.
mean, deviation = raw.train.mean(axis=0), raw.train.std(axis=0)
X_train = (raw.train - mean) / deviation
X_validation = (raw.validation - mean) / deviation
X_test = (raw.test - mean) / deviation
is_anomaly = raw.test_labels == 1

print("Training, validation and test rows:", len(X_train), len(X_validation), len(X_test))
print(f"Anomalies in the test part: {is_anomaly.sum()}")

# %% [markdown]
# With so few anomalies in the test part, a single row will move F1 a long way.
#
# ### Choosing the kernel parameter
#
# How far apart are two rows $x$ and $y$, picked independently? After standardising, each column $c$
# has $\mathbb E\,x_c = 0$ and $\mathbb E\,x_c^2 = 1$, and the same holds for $y_c$. Because the
# rows are independent, $\mathbb E\,x_c y_c = 0 \cdot 0$. So
#
# $$
# \mathbb E\,\|x - y\|^2 = \sum_{c=1}^{D} \big(\mathbb E\,x_c^2 - 2\,\mathbb E\,x_c y_c + \mathbb E\,y_c^2\big) = \sum_{c=1}^{D} (1 - 0 + 1) = 2D .
# $$ (eq-typical-distance)
#
# At that distance the kernel is $e^{-2\gamma D}$. We check the distance on all pairs of training
# rows, and evaluate the kernel for the $\gamma = 1$ of the earlier chapters, and for the paper's
# choice in this experiment, $\gamma = 2^{-7}$.

# %%
D = X_train.shape[1]
squared_distances = pdist(X_train, "sqeuclidean")  # One for each pair of rows.
print(f"Mean squared distance: {squared_distances.mean():.1f}. 2D = {2 * D}.")
for value in (1, 2**-7):
    print(f"γ = {value:.4f}: the kernel there is {np.exp(-2 * value * D):.2g}")

# %% [markdown]
# With $\gamma = 1$, the kernel between two typical rows is practically zero. The squared overlap
# would then be nothing but the floor of $1/d$, for normal rows and anomalies alike. The paper's
# value keeps the kernel well above the floor, which is $1/8$ for eight features. As a rule, choose
# $\gamma$ so that $2\gamma D$ is not much more than 1. A kernel this wide blurs the data into a
# single blob, which a few features can describe.
#
# ### Fitting and testing
#
# We fit eight random features, and run the circuit in PennyLane, on three data qubits and three
# eigenvalue qubits. With 30 columns the normaliser $M_\gamma = (\pi/\gamma)^{D/2}$ is huge, and the
# densities are tiny. So we work with their logarithms, which `score_samples` returns, and call them
# *scores*. The logarithm keeps the rows in the same order, so the same rows are flagged. For the
# same reason, we need not subtract the floor.

# %%
model = QDEMDE(QRFF(8, gamma, seed), backend="pennylane").fit(X_train)
threshold = np.quantile(model.score_samples(X_validation), contamination)
scores = model.score_samples(X_test)
flagged = scores < threshold

confusion_table(*confusion(is_anomaly, flagged))

# %% tags=["remove-cell"]
tp, fn, fp, tn = confusion(is_anomaly, flagged)
quote(anomaly_hits=tp, anomaly_count=tp + fn, anomaly_alarms=fp, anomaly_normal=fp + tn)

# %% [markdown]
# The detector has seen no label, and it finds {glue:text}`anomaly_hits` of the
# {glue:text}`anomaly_count` malignant cases. It also flags {glue:text}`anomaly_alarms` of the
# {glue:text}`anomaly_normal` benign ones. The package's `AnomalyDetector` does the same steps, and
# `detection_metrics` is its version of our `metrics`. Following scikit-learn, its `predict` answers
# $-1$ for a flagged row and $+1$ for any other. We check that it agrees with us, and compute the
# three metrics.

# %%
detector = AnomalyDetector(model, contamination).fit(X_train, X_val=X_validation)
predictions = detector.predict(X_test)
results = metrics(is_anomaly, flagged, scores)

assert np.array_equal(predictions == -1, flagged)
assert np.allclose(
    [*results.values()], [*detection_metrics(is_anomaly, predictions, scores).values()]
)
table([results.values()], list(results))

# %% tags=["remove-cell"]
other_scores = (QDEMDE(QRFF(8, gamma, run)).fit(X_train).score_samples(X_test) for run in range(20))
other_aucs = np.array([metrics(is_anomaly, flagged, each)["AUC"] for each in other_scores])
quote(".3f", anomaly_median_auc=np.median(other_aucs))
claim(results["AUC"] > np.median(other_aucs), "This seed is a lucky one")
all_caught = scores <= scores[is_anomaly].max()
quote(anomaly_alarms_for_all=np.sum(all_caught & ~is_anomaly))
claim(np.sum(all_caught & ~is_anomaly) == fp and fn > 0, "a higher threshold would have")

# %% [markdown]
# The AUC is close to 1, so the order of the rows is almost perfect. This seed is a lucky one: over
# the first twenty seeds, the median AUC is {glue:text}`anomaly_median_auc`.
#
# Why is F1 so much lower than the AUC? The AUC judges the order, but F1 also depends on the
# threshold, which we set from only 80 validation rows. On this chapter's web page you can drag the
# threshold across the scores. Each anomaly that it passes raises the recall, and each normal row
# lowers the precision. Move it to the right until the recall is 1. The number of false alarms is
# then still {glue:text}`anomaly_alarms_for_all`, so a higher threshold would have done better on
# these rows. But we can see that only because we have their labels.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that makes the interactive threshold", "figure": {"caption": "The scores of the test rows, with the precision and the recall at every threshold. The vertical line starts at the detector's own threshold.", "name": "fig-anomaly-explorer"}, "image": {"alt": "The normal rows cluster on the right, and the anomalies spread to the left. As the threshold moves right, recall climbs in steps to 1, and precision then falls towards the share of anomalies."}}
explorers.threshold_explorer(scores, is_anomaly, threshold)

# %% [markdown]
# ## The paper's experiment: Cardio
#
# The Cardio set holds 1,831 recordings of the heart rate of unborn babies, each reduced to 21
# standardised columns. About a tenth of the recordings were labelled as showing signs of illness,
# and those are the anomalies. The recordings are published in the UCI Machine Learning Repository.
# We use the version that Aggarwal and Sathe prepared for ODDS, a public collection of data sets for
# anomaly detection.
#
# We use the authors' own split, their contamination of 9.54%, and $\gamma = 2^{-7}$. The paper
# tries four and eight features, both random and trained. QAFF trains on the Gaussian set, and here
# it starts from weights that are uniform between 0 and 1. `cardio.evaluate` does the steps of the
# last section: it fits, sets the threshold, and computes the three metrics on the test part. Here
# is one run of each setting, on the circuit in PennyLane.

# %% tags=["needs-cardio"]
parts = cardio.split(*load_cardio())
one_run = {}
for d in (4, 8):
    for name, feature_map in cardio.feature_maps(seed, d).items():
        on_circuit = QDEMDE(feature_map, backend="pennylane")
        one_run[d, name] = cardio.evaluate(on_circuit, parts)

rows = [(d, name, *each.values()) for (d, name), each in one_run.items()]
table(rows, ["$d$", "Map", "F1", "Accuracy", "AUC"])

# %% tags=["needs-cardio", "remove-cell"]
swept = {d: cardio.run(seed, d) for d in (4, 8)}
for (d, name), on_circuit in one_run.items():
    assert all(np.isclose(swept[d][name, metric], x) for metric, x in on_circuit.items())
claim(all(each["AUC"] > 0.7 for each in one_run.values()), "All four are far better than guessing")

# %% [markdown]
# All four are far better than guessing, but single runs cannot rank them. We repeat them on many
# seeds, with the formula in place of the circuit; for this seed the two give the same table.
#
# Each published number is a mean of ten runs, which varies less than one run does. So we need a new
# interval, which holds a *mean of ten* new runs 95% of the time.
#
# Let $\sigma$ be the standard deviation of one run. By the {ref}`average rule <sec-mean-rules>`, a
# mean of ten has the variance $\sigma^2/10$, and the mean of our own $n$ runs has $\sigma^2/n$. The
# two means are independent, so the variance of their difference is the sum of these. The interval
# reaches two standard deviations of that difference, $2\sigma\sqrt{1/10 + 1/n}$, to each side of
# our mean. We work it out for the F1 of four random features, from the paper's Table VII.

# %% tags=["needs-cardio"]
runs = PROTOCOLS["VII"].runs(n_seeds)
f1_mean, sigma = runs["QRFF", "F1"].mean(), runs["QRFF", "F1"].std()
reach = 2 * sigma * np.sqrt(1 / 10 + 1 / n_seeds)
print(f"Mean {f1_mean:.3f}, σ = {sigma:.3f}")
print(f"Interval: {f1_mean - reach:.2f} to {f1_mean + reach:.2f}")

# %% [markdown]
# This is the interval in the first line of the next table, apart from two small
# {ref}`corrections <sec-rule>` that the package makes. For these tables, the centre of the interval
# is our mean, and not our median.

# %% tags=["needs-cardio"]
four = entries_of({"VII": runs})
verdict_table(four)

# %% [markdown]
# The paper's Table VIII has eight features.

# %% tags=["needs-cardio"]
eight = protocol_entries("VIII", n_seeds)
verdict_table(eight)

# %% tags=["needs-cardio", "remove-cell"]
quote(
    anomaly_reproduced=sum(e.verdict == "reproduced" for e in four + eight),
    anomaly_total=len(four + eight),
    anomaly_weak=sum(e.weak is not None for e in four + eight),
)
claim(
    [e for e in four + eight if e.verdict != "reproduced"] == [four[2]]
    and four[2].low - 0.02 < four[2].published < four[2].low,
    "The one miss is the AUC of four QRFF",
)
claim(all("paper's" in e.weak for e in four + eight if e.weak), "of the matches are weak")
claim(
    np.allclose([four[0].low, four[0].high], [f1_mean - reach, f1_mean + reach], atol=0.005),
    "This is the interval in the first line",
)
gains = [
    np.abs(pair[i + 3].median - pair[i].median) / (pair[i].high - pair[i].low)
    for pair in (four, eight)
    for i in range(3)
]
claim(
    max(gains) < 0.5 and all(a.median < b.median for a, b in zip(four, eight, strict=True)),
    "Eight features beat four on every metric",
)

# %% [markdown]
# Of the {glue:text}`anomaly_total` numbers, {glue:text}`anomaly_reproduced` are reproduced. The one
# miss is the AUC of four QRFF, which lies just under our interval, and
# {ref}`could be chance <sec-why-cardio>`. Eight features beat four on every metric. But the gaps
# between QAFF and QRFF are small beside the widths of the intervals. That is why
# {glue:text}`anomaly_weak` of the matches are weak, and it means that ten runs are too few to rank
# the two maps reliably.
#
# ## Against ordinary detectors
#
# Are these good scores? The paper compares with no standard detector, so we add three, on the same
# split and with the same rule for the threshold. The first is the exact KDE that Q-DEMDE
# approximates. The second is scikit-learn's *isolation forest*, which cuts the data at random and
# flags the rows that few cuts separate from the rest. It is random, so we take the mean of ten
# seeds. The third is the simplest that we can think of: flag the rows that are furthest from the
# mean of the training part. Its score, `closeness`, is minus that distance, so that a low score
# again means an anomaly. For Q-DEMDE we show our mean over the seeds.


# %% tags=["needs-cardio"]
def closeness(X):
    return -np.linalg.norm(X - parts.train.mean(axis=0), axis=1)


cut = np.quantile(closeness(parts.validation), cardio.CONTAMINATION)
near, labels = closeness(parts.test), parts.test_labels == 1
forests = [cardio.evaluate(IsolationForest(random_state=s), parts) for s in range(10)]
# In these two tables, an entry's `median` field holds the mean of our runs.
our_means = {entry.metric: entry.median for entry in eight if entry.row == "QAFF"}

rivals = {
    "Q-DEMDE, 8 QAFF": our_means,
    "Exact KDE": cardio.evaluate(KDE(cardio.GAMMA), parts),
    "Isolation forest": {m: np.mean([each[m] for each in forests]) for m in our_means},
    "Distance from the mean": metrics(labels, near < cut, near),
}
rows = [(name, *each.values()) for name, each in rivals.items()]
table(rows, ["Detector", "F1", "Accuracy", "AUC"], ".2f")

# %% tags=["needs-cardio", "remove-cell"]
ours, exact, forest, distance = rivals.values()
quote(".2f", anomaly_our_f1=ours["F1"], anomaly_kde_f1=exact["F1"])
quote(".2f", anomaly_our_auc=ours["AUC"], anomaly_kde_auc=exact["AUC"])
claim(all(ours[metric] < exact[metric] for metric in results), "fall short of the KDE")
claim(
    forest["AUC"] > ours["AUC"] and forest["F1"] < ours["F1"], "The isolation forest has a higher"
)
claim(
    abs(distance["AUC"] - exact["AUC"]) < 0.01 and all(distance[m] > ours[m] for m in results),
    "The distance from the mean beats them",
)

# %% [markdown]
# Eight features fall short of the KDE that they imitate: their F1 is {glue:text}`anomaly_our_f1`
# against {glue:text}`anomaly_kde_f1`, and their AUC is {glue:text}`anomaly_our_auc` against
# {glue:text}`anomaly_kde_auc`. The isolation forest has a higher AUC than they have, but a lower
# F1. The distance from the mean beats them on all three metrics, and orders the rows about as well
# as the KDE does. The first exercise explains why. So the experiment shows that the method works on
# a small circuit. It does not show that it is the better detector.
#
# ## Summary
#
# - Flag the rows whose density is under a quantile of the validation densities. The only outside knowledge is the share of anomalies.
# - The confusion matrix gives the precision, the recall and F1 at one threshold. The ROC curve shows all thresholds, and its area is the probability that an anomaly scores lower than a normal row.
# - Standardised rows are a squared distance of about $2D$ apart, so many columns need a small $\gamma$.
# - We reproduce {glue:text}`anomaly_reproduced` of the paper's {glue:text}`anomaly_total` numbers for Cardio, most of them by weak matches. The exact KDE, and even the distance from the mean, are better detectors there.
#
# ## Exercises
#
# :::{exercise} What a wide kernel measures
# :label: ex-anomaly-wide
# For a small $\gamma$, use $e^{-z} \approx 1 - z$ in the kernel. Show that the KDE then orders the
# test points by their distance from the mean of the training points.
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-anomaly-wide
# :class: dropdown
# The KDE is proportional to the average over the training points $x_i$ of
# $1 - \gamma\|x - x_i\|^2$. With $\mu$ for their mean, write $x - x_i = (x - \mu) - (x_i - \mu)$,
# and expand the square. The cross term averages to zero, because the $x_i - \mu$ do. What remains
# is $\|x - \mu\|^2$, plus the average of $\|x_i - \mu\|^2$, which does not depend on $x$. So the
# density falls with the distance from $\mu$, and knows nothing else about the shape of the data.
# :::

# %% [markdown]
# :::{exercise} The price of a high recall
# :label: ex-anomaly-code
# A doctor wants the detector to catch at least a given share of the anomalies. Write
# `false_alarms(scores, is_anomaly, recall)`, which returns the smallest number of false positives
# with which any threshold reaches that recall. Assume that no two scores are equal, and that
# `recall` is above 0.
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-anomaly-code
# :class: dropdown
# :::


# %% tags=["answer"]
def false_alarms(scores, is_anomaly, recall):
    # BEGIN SOLUTION
    in_order = is_anomaly[np.argsort(scores)]
    is_enough = np.cumsum(in_order) / in_order.sum() >= recall
    return np.cumsum(~in_order)[is_enough][0]
    # END SOLUTION


# %% [markdown] tags=["solution"]
# :::{solution-end}
# :::

# %% tags=["check"]
from qdemde_lib.notebook import check

check(
    lambda: (
        [false_alarms(ten_densities[::-1], ten_labels[::-1], wanted) for wanted in (0.3, 0.5, 1)]
        == [0, 1, 3]
    ),
    hint="sort the rows by score, and count the normal ones until enough anomalies are flagged.",
)

# %% [markdown]
# :::{exercise} Make it fail
# :label: ex-anomaly-fail
# Repeat the breast cancer experiment with $\gamma = 1$, over 20 seeds. What happens to the AUC, and
# why?
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-anomaly-fail
# :class: dropdown
# :::

# %% tags=["solution"]
narrow_aucs = []
for run in range(20):
    narrow_scores = QDEMDE(QRFF(8, 1.0, run)).fit(X_train).score_samples(X_test)
    narrow_aucs.append(np.mean(narrow_scores[is_anomaly][:, None] < narrow_scores[~is_anomaly]))
print(f"Mean AUC with γ = 1: {np.mean(narrow_aucs):.2f}")

# %% tags=["solution", "remove-cell"]
claim(abs(np.mean(narrow_aucs) - 0.5) < 0.1, "It falls to the level of guessing")

# %% [markdown] tags=["solution"]
# It falls to the level of guessing. The kernel between any two rows is now almost zero, so every
# squared overlap is just the floor and its ripples, and these say nothing about the data.
#
# :::{solution-end}
# :::

# %% [markdown]
# :::{exercise} Open question
# :label: ex-anomaly-open
# The paper picks $\gamma$ by searching the powers of two for the best value, and does not say best
# by what measure. Our rule of thumb uses only $D$. How could you use the rows themselves to choose
# it, with no labels?
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-anomaly-open
# :class: dropdown
# You could make the kernel take a given value at the median distance between rows, which the
# anomalies affect less than the mean. Or you could look at the eigenvalues, and choose $\gamma$ so
# that $\rho$ is neither nearly pure nor nearly $I/d$. If you do use labels, they must come from the
# validation part and never from the test part.
# :::

# %% [markdown]
# ## Quiz
#
# :::{dropdown} Why does a constant floor not hurt the detector?
# Adding a constant changes no order. The ripples of the floor do hurt.
# :::
#
# :::{dropdown} You double the contamination. What happens to the recall, and to the AUC?
# The threshold rises, so the recall rises or stays the same. The AUC does not depend on the
# threshold.
# :::
#
# :::{dropdown} A detector has the accuracy 0.90 on Cardio. Is it good?
# That number cannot tell us: flagging no row at all scores about the same.
# :::
