# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (ch-scorecard)=
# # The scorecard
#
# We reran every experiment of the paper on many seeds. **{glue:text}`scorecard_tally`** A number
# counts as reproduced if it could be one more run of ours, and as emulated if it came from a
# quantum computer that we can only simulate ({ref}`the rule <sec-rule>` is below). Most of the
# misses are in Table X (features trained on a circuit), whose settings the paper does not give.
# From the authors' own seed, our code gives the scores that their Cardio notebook prints, to all
# four digits.
#
# The method works as the paper describes it. But in most experiments we could not confirm that trained
# features (QAFF) do better than random ones (QRFF). The two kinds score so alike that one interval usually
# holds the published numbers of both, and that is why most matches are called *weak*.
#
# (sec-claims)=
# ## Do the conclusions hold?
#
# We put each conclusion in our own words, and turned it into a difference that is positive if the
# conclusion is true. For the first row, it is the KL divergence with random features minus that
# with trained ones. Each row has its own measure, listed in {ref}`sec-claim-measures`, so compare
# the signs of the rows and not their sizes. The table gives the mean of each difference over the
# seeds, with a 95% *confidence interval*, which shows how well our seeds fix that mean. (Every
# other interval on this page is a *prediction interval*, which shows where one more result would
# fall.) A conclusion is *supported* if the whole interval is above zero, *contradicted* if it is
# below zero, and otherwise *undecided*. The parameter `n_seeds` sets the number of seeds for the
# whole page.

# %% tags=["parameters"]
n_seeds = None  # None: as many as the rule asks for.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that reruns the density experiments"}
from collections import Counter
from urllib.parse import quote as percent_encoded

import matplotlib.pyplot as plt
import numpy as np
from IPython.display import display
from scipy.stats import spearmanr

from qdemde_lib.notebook import claim, plots, quote, table
from qdemde_lib.notebook.verdicts import verdict_table
from qdemde_lib.paper import replay, report
from qdemde_lib.paper.claims import CLAIMS, findings
from qdemde_lib.paper.export import exported_files
from qdemde_lib.paper.scorecard import entries_of, rerun
from qdemde_lib.paper.verdicts import interval


def by_table(runs):
    entries = entries_of(runs)
    return {x.table: [entry for entry in entries if entry.table == x.table] for x in entries}


plots.use_book_style()
density_runs = rerun(["V", "VI", "X"], n_seeds)
density = by_table(density_runs)

# %% tags=["needs-cardio", "hide-input"] mystnb={"code_prompt_show": "Show the code that reruns Cardio and tests the conclusions"}
detection_runs = rerun(["VII", "VIII", "IX"], n_seeds)
detection, runs = by_table(detection_runs), density_runs | detection_runs
found = findings(runs)
table(map(report.claim_cells, found), report.CLAIM_HEADERS)

# %% tags=["needs-cardio", "remove-cell"]
everything = entries_of(runs)
misses = [entry for entry in everything if entry.verdict == "not reproduced"]
judged = [entry for entry in everything if entry.verdict.endswith("reproduced")]
reasons = [entry.weak for entry in everything if entry.weak]
quote(
    scorecard_tally=report.tally(everything),
    scorecard_judged=len(judged),
    scorecard_misses=len(misses),
    scorecard_misses_x=sum(entry.table == "X" for entry in misses),
    scorecard_rows=len({entry[:2] for entry in judged}),
    scorecard_rows_missed=len({entry[:2] for entry in misses}),
    scorecard_weak_rival=sum("number" in reason for reason in reasons),
    scorecard_weak_flat=sum("flat" in reason for reason in reasons),
)
quote(".1f", scorecard_chance=report.misses_by_chance(everything))
verdicts = [finding.verdict for finding in found]
claim(Counter(x.table for x in misses)["X"] > len(misses) / 2, "Most of the misses are in Table X")
claim(sum("number" in x for x in reasons) > (len(judged) - len(misses)) / 2, "most matches are")
claim({verdicts[i] for i in (1, 2, 6)} == {"supported"}, "The conclusions about the method itself")
claim(
    verdicts[3:6] == ["contradicted", "supported", "contradicted"], "lowers the MAE very slightly"
)
claim(verdicts[0] == "contradicted" and verdicts[7:11] == ["undecided"] * 4, "too small to tell")
claim(found[11].difference > 0.05, "Training does help clearly")
claim(len(misses) > 3 * report.misses_by_chance(everything), "far more than chance would give")

# %% [markdown]
# The conclusions about the method itself hold: it finds some of the shape of a density, more features help,
# and the hard sets are those that the paper names. Most of the conclusions about training are
# either contradicted or undecided. In two dimensions training lowers the MAE very slightly, and
# makes the other two metrics worse. On Cardio its gain is too small to tell from zero, when we
# average over four and eight features. The {ref}`errata <ch-errata>` give the gain in AUC for each
# size.
#
# These verdicts are about training *as the paper describes it*, mostly on the Gaussian set of
# pairs. Training does help clearly in our emulation of the device's experiment, although that
# passes no judgement on the device. That experiment trains on pairs of data points instead. But
# such pairs alone do not explain the gain: the experiment behind the table's last row uses them
# too, and there random features do better than trained ones. In one dimension,
# {ref}`pairs that lie further apart <sec-wide-pairs>` would reverse our verdict.
#
# (sec-replay)=
# ## Is our code right?
#
# A miss would mean little if our code were wrong. The authors' public notebooks (`diegour1/QDEMDE`,
# commit `9b88c49`) keep the output of two runs with random features. Given the seed of such a run,
# we can draw the very same weights, and so *replay* it. The Cardio notebook does not print its
# seed. We found it from the initial weights that the notebook prints, and not from its scores. That
# run has $d = 8$ and $\gamma = 2^{-7}$. The run on Arc has $d = 16$, $\gamma = 2$ and 28,000
# training points. Neither is a row of the paper's tables.

# %% tags=["needs-cardio", "hide-input"] mystnb={"code_prompt_show": "Show the code that replays the two runs"}
replayed = replay.replay()
table(map(report.replay_cells, replayed), report.REPLAY_HEADERS)

# %% tags=["needs-cardio", "remove-cell"]
printed = [x.theirs for x in replayed if x.run.startswith("Cardio")]
scores = [replay.cardio_run(backend).values() for backend in ("numpy", "pennylane", "aer")]
claim(
    all([round(x, 4) for x in row] == printed for row in scores), "On Cardio all four digits agree"
)
claim(all(abs(x.ours - x.theirs) < 0.005 for x in replayed), "agrees only closely")

# %% [markdown]
# On Cardio all four digits agree, by the formula and with the circuit simulated in PennyLane or in Aer. On Arc
# the training points are our own sample, so the result agrees only closely. A replay gets no verdict and is
# not in the tally, because its seed is a chosen one.
#
# ## The numbers at a glance
#
# In these two pictures, a grey bar is our 95% interval, and a marker is the published number. The
# {ref}`tables <sec-scorecard-tables>` have the figures, and link each miss to a search for its cause.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the density results", "figure": {"caption": "The density estimates. A published number is reproduced if its marker lies on our grey bar. An open circle is a weak match. Some bars are narrower than their markers, so read the verdict from the shape of the marker.", "name": "fig-scorecard-density"}, "image": {"alt": "A forest plot of KL, MAE and Spearman. Most markers lie on their bars; crosses mark those that do not, and most of the crosses are in Table X."}}
plots.forest_plot([entry for entries in density.values() for entry in entries])
plt.show()

# %% tags=["needs-cardio", "hide-input"] mystnb={"code_prompt_show": "Show the code that draws the Cardio results", "figure": {"caption": "Anomaly detection on Cardio. For Tables VII and VIII, whose published numbers are means, the black tick is the mean of our runs.", "name": "fig-scorecard-detection"}, "image": {"alt": "A forest plot of F1, accuracy and AUC. One cross lies just left of its bar, and the paper's QRFF results on Oslo lie near or beyond the left ends of our bars."}}
plots.forest_plot([entry for entries in detection.values() for entry in entries])
plt.show()

# %% [markdown]
# (sec-rule)=
# ## The rule
#
# A published number is one random result, so our runs cannot be expected to equal it. We ask instead whether it
# could be one more run of ours.
#
# - We run each protocol on the seeds 0, 1, 2, …, and never choose among them. We use 100 seeds, or 39
#   where a run needs a noise model or variational training.
# - A number is **reproduced** if it lies in the 95% *prediction interval* of our runs, widened by the number's
#   own rounding. That is an interval that holds a new run at least 95% of the time. Otherwise the number is
#   **not reproduced**.
# - A match is **weak** if the same interval also holds the paper's number for the other feature map, or the
#   score of a flat density, which ignores the data. (As a detector, it flags nothing and has the AUC 0.5.)
#   Such a match agrees with the paper, but so would a wrong
#   method. The interval holds the other map's number in {glue:text}`scorecard_weak_rival` matches,
#   and the flat density's score in {glue:text}`scorecard_weak_flat`. Some matches are weak for both
#   reasons.
# - A number from real hardware is **emulated**: ours comes from a noise model, and passes no
#   judgement on it. Two more verdicts can appear in a rerun of your own: **not run** if the data
#   are missing, and **too few seeds** with fewer than 39 runs.
# - We follow the authors' conventions where we know them. A setting that we worked out backwards from
#   a published number may explain it, but never changes its verdict.
#
# ### The interval
#
# Suppose that the published run and our $n$ runs come from the same protocol. Sort all $n + 1$ of them. The
# published one is equally likely to be in any of the $n + 1$ places. It is below our $k$-th smallest run if it
# is in one of the first $k$ places, and above our $k$-th largest if it is in one of the last $k$. So it misses
# the interval between those two runs with probability
#
# $$
# \frac{2k}{n + 1},
# $$ (eq-miss-rate)
#
# whatever the distribution of the runs. (Ties can only lower it.) We take the largest $k$ that keeps this at
# 5% or less, which is $k = \lfloor (n + 1)/40 \rfloor$. That needs at least 39 runs.
#
# Tables VII and VIII print a mean of $m = 10$ trials. Let our runs have the mean $\bar x$ and the standard
# deviation $s$. The published mean has the variance $s^2/m$, and our own has $s^2/n$. The variance of their
# difference is the sum, so the interval is
#
# $$
# \bar x \pm t\, s \sqrt{\frac1m + \frac1n},
# $$ (eq-mean-interval)
#
# where $t \approx 2$. (It is the 0.975 quantile of Student's distribution with $n - 1$ degrees of
# freedom, a slightly widened normal distribution that allows for the error of $s$.) The
# *skewness* $g$ is the mean of $((x - \bar x)/s)^3$ over our runs. If it is positive, the upper
# tail is the longer, and if it is negative, the lower. We move the end on that side outwards by
# $|g|\,s/(2m)$. This is the Cornish–Fisher correction, which we use without proof and test below.
#
# ### How often is a true result missed?
#
# We did not fix this rule before seeing any run. We justify it by how often it is wrong, which we
# can measure without the paper. We draw "our runs" and the "published" results from one
# distribution, so that each miss is an error of the rule. We try a normal distribution, a skewed
# one (the exponential), and a bounded one (the beta distribution with the parameters 8 and 1.5).
# The last column tries the obvious alternative, the interval from the 0.025 quantile of the runs to
# their 0.975 quantile. These are also called the 2.5th and 97.5th *percentiles*.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that simulates the rule"}
rng = np.random.default_rng(0)
shapes = {
    "Normal": lambda size: rng.normal(size=size),
    "Skewed": lambda size: rng.exponential(size=size),
    "Bounded": lambda size: rng.beta(8, 1.5, size=size),
}


def share_missed(ends, draw, trials):
    results = draw((len(ends), 50, trials)).mean(axis=2)
    return np.mean((results < ends[:, :1]) | (results > ends[:, -1:]))


rates = []
for name, draw in shapes.items():
    for n in (39, 60, 100):
        samples = draw((1000, n))
        ours = [share_missed(np.array([interval(x, m) for x in samples]), draw, m) for m in (1, 10)]
        percentiles = np.percentile(samples, [2.5, 97.5], axis=1).T
        rates.append((name, n, *ours, share_missed(percentiles, draw, 1)))
table(rates, ["Runs", "Seeds", "One run", "A mean of ten", "One run, by percentiles"], ".1%")

# %% tags=["remove-cell"]
claim(all(0.02 < x < 0.059 for row in rates for x in row[2:4]), "about one true result in twenty")
claim(all(row[4] > 0.06 for row in rates), "Percentiles would be unfair")
pairs = [
    (density_runs["VI"][row, "KL"], values)
    for (row, metric), values in density_runs["VI"].items()
    if metric == "Spearman"
]
quote(".1f", scorecard_correlation=np.median([spearmanr(*pair).statistic for pair in pairs]))

# %% [markdown]
# The rule misses about one true result in twenty, or fewer. Percentiles would be unfair to the paper, because a
# small sample seldom reaches far into the tails.
#
# So if all {glue:text}`scorecard_judged` numbers that we judge came from our own protocols, chance alone would
# give about {glue:text}`scorecard_chance` misses. (Each number adds its own chance of a miss: $4/101$ for
# one run against 100 seeds, and 5% otherwise.) We found {glue:text}`scorecard_misses`, which is far more than
# chance would give, and {glue:text}`scorecard_misses_x` of them are in Table X. But several misses
# can have one cause. The three metrics of a row are computed from one run, so they are not
# independent: in a typical row of Table VI, a run with a high KL tends to have a low Spearman score.
# The Spearman correlation between these two metrics is
# {glue:text}`scorecard_correlation` across our seeds. One wrong setting, or one unusual run, can
# cost all three. The misses lie in {glue:text}`scorecard_rows_missed` of the
# {glue:text}`scorecard_rows` rows.
#
# (sec-claim-measures)=
# ### The differences behind the conclusions
#
# The two sides of each difference share their seed, and so their training points. If the $n$
# differences have the mean $\bar x$ and the standard deviation $s$, the confidence interval is
# $\bar x \pm t\,s/\sqrt n$, with $t$ as in {eq}`eq-mean-interval`. It is meant to hold the true
# mean, and so is much narrower than a prediction interval, which must hold one new run. We chose
# these measures ourselves, and another reader might choose others. For example, we read "useful"
# leniently, as better than a flat density. And the last difference is a mean over four sets, so it
# does not show that random features win on each of them. Each interval is made separately, with no
# correction for testing several.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that lists the differences"}
table([(x.text, x.measure) for x in CLAIMS], ["Claim", "Difference"])

# %% [markdown]
# (sec-scorecard-tables)=
# ## The tables
#
# The rows for IBM-Oslo, in Tables V and IX, come from a noise model. All our other runs use the
# classical formula, which each chapter first shows to equal the circuit. The runs for Tables V to
# IX train QAFF by L-BFGS on 10,000 pairs, where the authors used Adam on more; the
# {ref}`errata <sec-our-choices>` compare the two.
#
# ### Table V: one dimension
#
# From {ref}`ch-one-dimension`, with $d = 4$. The last three rows are from {ref}`ch-hardware`.

# %% tags=["hide-input"]
verdict_table(density["V"], {"QAFF": "sec-why-table-v"})

# %% [markdown]
# ### Table VI: two dimensions
#
# From {ref}`ch-two-dimensions`, with $d = 32$.

# %% tags=["hide-input"]
verdict_table(density["VI"], {"Arc": "sec-why-arc"})

# %% [markdown]
# ### Table VII: Cardio with four features
#
# From {ref}`ch-anomaly`. Here and in Table VIII the paper prints a mean of ten trials, so we
# give the mean of our runs, and not their median.

# %% tags=["needs-cardio", "hide-input"]
verdict_table(detection["VII"], {"QRFF": "sec-why-cardio"})

# %% [markdown]
# ### Table VIII: Cardio with eight features
#
# From {ref}`ch-anomaly`.

# %% tags=["needs-cardio", "hide-input"]
verdict_table(detection["VIII"])

# %% [markdown]
# ### Table IX: Cardio on IBM-Oslo
#
# From {ref}`ch-hardware`. Our figures come from a noise model, and not from a device.

# %% tags=["needs-cardio", "hide-input"]
verdict_table(detection["IX"])

# %% [markdown]
# ### Table X: two dimensions, with variational training
#
# From {ref}`ch-variational`, with $d = 16$. The kernel parameter $\gamma$ and the training are
# {ref}`our choices <sec-our-choices>`, so these verdicts test them as much as they test the paper.
# {ref}`Other values and shorter training <sec-why-table-x>` would account for nearly all of the misses.

# %% tags=["hide-input"]
verdict_table(density["X"], {"": "sec-why-table-x"})

# %% [markdown]
# (sec-downloads)=
# ## Check it yourself
#
# These four files hold the run that this page shows.

# %% tags=["needs-cardio", "hide-input", "nbval-ignore-output"] mystnb={"code_prompt_show": "Show the code that makes the files"}
files = exported_files(runs)
links = [
    f'<a download="{name}" href="data:text/plain;charset=utf-8,{percent_encoded(text, safe=",")}">'
    f"{name}</a>"
    for name, text in files.items()
]
display(
    {"text/html": f"<p>Download: {', '.join(links)}</p>", "text/plain": ", ".join(files)}, raw=True
)

# %% [markdown]
# | File | Holds |
# | --- | --- |
# | `scorecard.csv` | Each published number, with our interval, the verdict, and the reason if the match is weak |
# | `scorecard.tex` | The same table, for LaTeX |
# | `runs.csv` | One line for each value of each run: `table`, `row`, `metric`, `seed`, `value`. With {ref}`the rule <sec-rule>`, it is enough to recompute every interval. |
# | `provenance.json` | The versions of the software, the seeds, the checksums of the data, and the rule |
#
# To make them on your own computer, run `qdemde reproduce --output DIR`. It also prints the tables of this page.
# `qdemde reproduce --claims` tests the conclusions, and `qdemde reproduce --replay` replays the authors' runs.
