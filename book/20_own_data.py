# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (ch-own-data)=
# # Your own data
#
# This page is a report on one file. It reads the file, scores its
# {glue:text}`own_rows` rows with {ref}`our detector <ch-detector>`, flags
# {glue:text}`own_flagged` of them, and lists the strangest. To get the same report on a file of
# yours, open a terminal in the folder that holds the book's `README.md`. Run `make setup` once, which
# installs the packages into `.venv`, and then:
#
# ```bash
# source .venv/bin/activate
# python -m tools.chapters run book/20_own_data.py \
#     -p path readings.xlsx -p label fault
# ```
#
# The result is the notebook `_build/runs/20_own_data.ipynb`. Leave out `-p label fault` if no column
# holds the truth. If you also have a file of rows that are known to be normal, add
# `-p train normal.xlsx`. If you have downloaded this notebook instead, edit the cell below and run them
# all.
#
# **Prerequisites.** {ref}`Chapter 9 <ch-anomaly>` and {ref}`chapter 19 <ch-detector>`. **Reading time.** 15 minutes.
#
# The parameter `path` names the file, `label` its column of true answers (1 for an anomaly, 0 for a
# normal row), and `train` the file of normal rows. `contamination` is the share of rows to flag.
# `backend` says what computes the scores, `seed` fixes the random numbers, and
# `reading` holds options for `read_table`, the function that reads the file.

# %% tags=["parameters"]
path = "data/pump.csv"  # CSV, TSV, xlsx, ARFF, Parquet, npy or MATLAB.
label = None  # The column with the truth. The sample's is "fault".
train = None  # A file of normal rows to learn from.
contamination = 0.1  # The share of the rows to flag; with train, of the normal rows.
backend = "numpy"  # Or "pennylane" or "aer", which run the gates.
seed = 0
reading = {}  # Options for read_table, such as {"sheet": "May"}.

# %% [markdown]
# ## What was read
#
# The default file is invented. It holds the speed of a pump and four readings that rise with the
# speed. In a few rows, marked in the column `fault`, one reading has been pushed off its curve. The
# package can write this sample, so it is at hand wherever the notebook runs.

# %%
import tempfile
from pathlib import Path

from qdemde_lib.datasets.pump import sample_csv

folder = tempfile.TemporaryDirectory()
sample = Path(folder.name, "pump.csv")
sample.write_text(sample_csv())
file = Path(str(path))
if path == "data/pump.csv":
    label = label or "fault"
    if not file.exists():
        file = sample

# %% [markdown]
# `read_table` finds the header and the columns of numbers, and says what it assumed. Check this
# before you trust any score: a customer number that is mistaken for a measurement will make some rows
# look strange, and a fault in a measurement that was left out will go unseen. An unreadable or
# infinite value stops the run, with its row and column. {ref}`File formats <page-file-formats>` gives
# the rules, and the options that overrule them.

# %%
import textwrap

from qdemde_lib.detection.reading import read_table

options = {"allow_missing": True, "train": train} | reading
data = read_table(file, label, **options)
for line in [data.summary(), *data.notes]:
    print(textwrap.fill(line, 76, subsequent_indent="  "))

# %% [markdown]
# ## The scores
#
# The detector never sees the label. It learns from the file `train` if you gave one, and otherwise from
# the same rows that it scores. It scales each column itself, so units do not matter. A score is 0
# infinitely far from the data, and higher for a more normal row. It gives a ranking, not a probability,
# and the scores of two detectors cannot be compared.
#
# A row may have missing values. The detector fills each from
# {ref}`the most similar training rows <page-detector-settings>`, and a warning counts the filled rows.
# A row with no value at all gets no score and no flag.
#
# In the code, the first argument is the model, and `None` selects that of {ref}`chapter 19 <ch-detector>`. The
# fitted threshold is `offset_`. The method `label` compares scores with it, and gives the detector's
# own verdicts: −1 for a flagged row and +1 for any other. It does not use the file's labels.

# %%
import numpy as np

from qdemde_lib import AnomalyDetector

novelty = data.X_train is not None
detector = AnomalyDetector(None, contamination, seed, backend=backend, novelty=novelty)
scores = detector.fit(data.X_train if novelty else data.X).score_samples(data.X)
verdicts = detector.label(scores)
flagged, scored = verdicts == -1, ~np.isnan(scores)
print(f"Flagged: {flagged.sum():,}. Threshold: {detector.offset_:.3f}.")

# %% tags=["remove-cell"]
from qdemde_lib.notebook import claim, quote

quote(",d", own_rows=len(scores), own_flagged=flagged.sum())

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the scores", "figure": {"caption": "The score of each row in file order, and the spread of the scores, on a logarithmic scale. Rows under the dashed threshold are flagged.", "name": "fig-own-scores"}, "image": {"alt": "A scatter plot of score against row number beside a histogram of the scores. The flagged rows are crosses under a dashed line."}}
import matplotlib.pyplot as plt

from qdemde_lib.notebook import plots

plots.use_book_style()
rows, heights = np.arange(1, len(scores) + 1), np.maximum(scores, 1e-5)  # 0 has no logarithm.
by_row, spread = plots.panels(2, height=3, sharey=True, width_ratios=[4, 1])
by_row.plot(rows[~flagged], heights[~flagged], ".", ms=4, label="not flagged")
by_row.plot(rows[flagged], heights[flagged], "x", ms=5, color=plots.RED, label="flagged")
bins = np.geomspace(0.9 * np.nanmin(heights), 1.1 * np.nanmax(heights), 26)
spread.hist(heights[scored], bins, orientation="horizontal", color=plots.GREY)
for ax in (by_row, spread):
    ax.axhline(max(detector.offset_, 1e-5), color="black", ls="--", lw=1)
by_row.set(xlabel="row", ylabel="score", yscale="log")
by_row.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2)
spread.set(xlabel="rows")
plt.show()

# %% [markdown]
# The threshold is a quantile, so the detector flags about the share that you asked for even in a file
# with nothing wrong.
#
# Take care with gaps in the histogram. In the sample, the wide gap under the highest scores is made
# by the method. The rows above it are the core, which the model has learnt and so scores highly, and
# the rows below it were trimmed. A small file of pure noise shows the same gap. So the gap is
# no evidence of a fault. Inspect the rows from the lowest score upwards.
#
# Look along the rows as well. A run of low scores suggests that something changed for a while, and
# the detector, which takes each row alone, cannot tell you that.
#
# ## The most anomalous rows
#
# Rows count from 1, without the header and any empty lines. Beside each are its first few
# measurements, and the first column that was left out, which is often an id.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that lists the rows"}
from tabulate import tabulate

worst = np.argsort(scores, kind="stable")[:10]
shown = [("row", rows[worst]), ("score", [f"{score:.3f}" for score in scores[worst]])]
shown += [(name, cells[worst]) for name, cells in list(data.left_out.items())[:1]]
shown += [(name, [f"{x:.6g}" for x in data.X[worst, i]]) for i, name in enumerate(data.columns[:5])]
if data.labels is not None:
    shown.append(("label", data.labels[worst]))

# Printed, never rendered, so that markup or a control character in the file stays plain text.
columns = [[repr(str(cell))[1:-1][:20] for cell in (name, *cells)] for name, cells in shown]
print(tabulate(zip(*columns, strict=True), "firstrow", disable_numparse=True, stralign="right"))

# %% [markdown]
# A row can be strange although each of its values is ordinary, because the detector looks at the
# columns together. It can also be strange and harmless.
#
# ## Against the labels
#
# If you named a label, we can judge the result as in {ref}`chapter 9 <ch-anomaly>`. The AUC is the chance that
# an anomaly scores lower than a normal row: 0.5 is guessing, and the threshold plays no part. F1
# and accuracy judge the flags, so they suffer when `contamination` is far from the true share.

# %%
from qdemde_lib.metrics import detection_metrics

if data.labels is None or len(set(data.labels[scored])) < 2:
    print("No metrics: they need labels of both kinds.")
else:
    metrics = detection_metrics(data.labels[scored], verdicts[scored], scores[scored])
    print(", ".join(f"{name} {value:.2f}" for name, value in metrics.items()))

# %% [markdown]
# ## Getting better flags
#
# Three things that you may know about your data can improve the flags.
#
# 1. **The share of anomalies.** `contamination` sets how many rows are flagged, and also how many are
#    trimmed before training (over a quarter, at the default). The sample has 15 faults in 300 rows, which is 5%. The default of 10% flags 30
#    rows, so at least half of its flags must be false alarms.
# 2. **Rows that are normal.** With `train`, the detector learns from all of them and from no anomaly. In
#    {ref}`chapter 19 <ch-detector>` this raised the mean AUC. `contamination` is then the
#    share of false alarms that you accept among normal rows.
# 3. **How the columns are related.** In the sample, the speed drives the other readings. So we can fit a
#    parabola in the speed to each reading, and score the *residuals*: the readings minus their parabolas.
#
# The next cell tries each on the sample, whatever file you named. For the second, it learns from the
# healthy rows of the first half and judges the second half. For the third, `np.polyfit` gives the
# three coefficients of each reading's parabola. `np.vander(speed, 3)` has the columns speed², speed
# and 1, so their product holds the parabolas' values.

# %%
pump = read_table(sample, "fault")
speed, readings = pump.X[:, 0], pump.X[:, 1:]
residuals = readings - np.vander(speed, 3) @ np.polyfit(speed, readings, 2)
healthy = pump.X[:150][pump.labels[:150] == 0]
on_healthy = AnomalyDetector(contamination=0.02, novelty=True).fit(healthy)

trials = {
    "The defaults": (AnomalyDetector().fit_predict(pump.X), pump.labels),
    "The true share": (AnomalyDetector(contamination=0.05).fit_predict(pump.X), pump.labels),
    "Normal rows, 2%": (on_healthy.predict(pump.X[150:]), pump.labels[150:]),
    "Residuals, 5%": (AnomalyDetector(contamination=0.05).fit_predict(residuals), pump.labels),
}
missed, false_alarms = {}, {}
for name, (answers, truth) in trials.items():
    missed[name], false_alarms[name] = truth[answers == 1].sum(), np.sum(truth[answers == -1] == 0)
    print(f"{name}: missed {missed[name]} of {truth.sum()}, false alarms {false_alarms[name]}")

# %% tags=["remove-cell"]
claim((pump.labels.sum(), len(pump.labels)) == (15, 300), "15 faults in 300 rows")
claim(missed["The defaults"] == 0, "The defaults find every fault")
claim(
    all(
        missed[name] and false_alarms[name] < false_alarms["The defaults"]
        for name in list(trials)[1:3]
    ),
    "The next two trials",
)
claim(
    missed["Residuals, 5%"] == false_alarms["Residuals, 5%"] == 0,
    "the flags are exactly the faults",
)

# %% [markdown]
# The defaults find every fault, at the price of many false alarms. The next two trials raise fewer
# alarms, and miss some faults. The trial with normal rows judges only half of the file, so its counts
# cannot be compared with the others, and this small sample shows no gain from it. On the residuals,
# with the true share, the flags are exactly the faults.
#
# Our detector is not the most accurate one on every kind of data. Before you rely on it, compare it with
# the nearest-neighbour method of {ref}`chapter 19 <ch-detector>`.
#
# ## From the command line
#
# For the scores alone, you need no notebook:
#
# ```bash
# qdemde detect data/pump.csv --label fault --contamination 0.05 -o scores.csv
# qdemde detect today.csv --train normal.csv --contamination 0.01
# ```
#
# It uses the same `read_table` and the same detector, and writes one line for each row of the file.
