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
# quantum computer that we can only simulate. Most of the misses are in Table X (features trained on
# a circuit), whose settings the paper does not give. {ref}`Chapter 16 <ch-discrepancies>` looks for
# the cause of each miss.
#
# The method works. On Cardio, trained features (QAFF) detect anomalies a
# little better than random ones (QRFF), as the paper concludes. For estimating a density, we could
# not confirm that training helps.
#
# We train QAFF with the authors' own optimiser, Adam. The parameter `n_seeds` sets the number of
# seeds behind the scorecard.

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
from qdemde_lib.notebook.verdicts import paper_table, verdict_table
from qdemde_lib.paper import replay, report
from qdemde_lib.paper.claims import CLAIMS, SETS, findings, training_gain
from qdemde_lib.paper.comparison import training_gains
from qdemde_lib.paper.export import exported_files
from qdemde_lib.paper.scorecard import entries_of, rerun
from qdemde_lib.paper.spreads import spread_entries
from qdemde_lib.paper.verdicts import interval
from qdemde_lib.paper.wrong_methods import matches_by_method


def by_table(runs):
    entries = entries_of(runs)
    return {x.table: [entry for entry in entries if entry.table == x.table] for x in entries}


plots.use_book_style()
density_runs = rerun(["V", "VI", "X"], n_seeds)
density = by_table(density_runs)

# %% [markdown]
# (sec-claims)=
# ## Do the conclusions hold?
#
# We put each conclusion in our own words, and turned it into a difference that is positive if the
# conclusion is true. For the first row, it is the KL divergence with random features minus that
# with trained ones. The *effect* is the mean of that difference over the seeds. It is in KL unless the
# row names a metric, except that "vary less" uses F1 and the device's row uses AUC. Its 95% *confidence interval* shows how well our seeds fix that mean. A
# conclusion is *supported* if the whole interval is above zero, and *contradicted* if it is below
# zero. Otherwise it is *undecided*, and we give the largest effect that the interval allows.

# %% tags=["needs-cardio", "hide-input", "paper-claims"] mystnb={"code_prompt_show": "Show the code that reruns Cardio and tests the conclusions"}
detection_runs = rerun(["VII", "VIII", "IX"], n_seeds)
detection, runs = by_table(detection_runs), density_runs | detection_runs
found = findings(runs)
headers, *lines = [report.CLAIM_HEADERS, *map(report.claim_cells, found)]
table([(line[0], *line[2:]) for line in lines], (headers[0], *headers[2:]))

# %% tags=["needs-cardio", "remove-cell"]
everything = entries_of(runs)
misses = [entry for entry in everything if entry.verdict == "not reproduced"]
judged = [entry for entry in everything if entry.verdict.endswith("reproduced")]
quote(
    scorecard_tally=report.tally(everything),
    scorecard_judged=len(judged),
    scorecard_reproduced=len(judged) - len(misses),
    scorecard_misses=len(misses),
    scorecard_misses_x=sum(entry.table == "X" for entry in misses),
    scorecard_rows=len({entry[:2] for entry in judged}),
    scorecard_rows_missed=len({entry[:2] for entry in misses}),
)
quote(".1f", scorecard_chance=report.misses_by_chance(everything))
claim(Counter(x.table for x in misses)["X"] > len(misses) / 2, "Most of the misses are in Table X")
claim(len(misses) > 3 * report.misses_by_chance(everything), "far more than chance would give")


def about(words):
    return [finding for finding in found if words in finding.claim]


def verdicts(*phrases):
    return [finding.verdict for words in phrases for finding in about(words)]


(f1,), (kl,), (steadier,) = about("better: F1"), about("most sets: KL"), about("vary less")
random_f1 = np.mean([runs[name]["QRFF", "F1"] for name in ("VII", "VIII")])
quote(".2f", scorecard_f1_random=random_f1, scorecard_f1_trained=random_f1 + f1.difference)
quote(".3f", scorecard_f1_gain=f1.difference, scorecard_kl_loss=-kl.difference)
quote(".0%", scorecard_f1_wins=f1.in_favour)
sized = training_gains(runs["VII"]) + training_gains(runs["VIII"])
first_100 = {name: {key: x[:100] for key, x in runs[name].items()} for name in ("VII", "VIII")}
missed_at_first = [x[:3] for x in entries_of(first_100) if x.verdict != "reproduced"]

claim(verdicts("useful", "more features", "hardest") == ["supported"] * 3, "The method holds")
claim(verdicts("On Cardio") == ["supported"] * 4, "as the paper concludes")
claim(all(x.low > 0 for x in sized), "at both sizes and in all three metrics")
claim(steadier.verdict == "supported", "also varies a little less")
claim("supported" not in verdicts("In 1-D", "most sets"), "not confirm that training helps")
claim(
    verdicts("most sets") == ["contradicted", "undecided", "undecided"], "too small for our seeds"
)
claim(verdicts("In 1-D") == ["contradicted"], "makes the estimate worse")
claim(about("On the device")[0].difference > 0.05, "training helps clearly")
claim(
    verdicts("still win") == ["supported", "supported", "undecided", "contradicted"],
    "on two of the four sets",
)
claim(missed_at_first == [("VII", "QRFF", "AUC")], "With only the first 100")
claim(
    {x.verdict for x in detection["VII"] + detection["VIII"]} == {"reproduced"}, "all twelve means"
)

# %% [markdown]
# **The method holds.** It finds some of the shape of a density, more features help, and the hard
# sets are those that the paper names.
#
# **On Cardio, training helps**, at both sizes and in all three metrics. The gain is modest: the mean
# F1 rises from {glue:text}`scorecard_f1_random` to {glue:text}`scorecard_f1_trained`, and QAFF wins on
# {glue:text}`scorecard_f1_wins` of the seeds. {ref}`Part of that gain <fold-uniform-start>` comes from
# QAFF's different start. Its F1 also varies a little less. We use 500 seeds here.
# We raised that number from 100 after a first look, which had left these claims undecided. In our
# emulation of the device's experiment, training helps clearly. That experiment has another $\gamma$, and
# trains on pairs of Cardio's own rows.
#
# **For densities, we could not confirm a gain.** In two dimensions, training raises the KL divergence slightly,
# by {glue:text}`scorecard_kl_loss`. Any change in the other two metrics is too small for our seeds to
# show. In one dimension, training on the pairs that the paper describes makes the estimate worse, with
# {ref}`our choice <sec-our-choices>` of its start and length. Training on
# {ref}`pairs that lie further apart <sec-wide-pairs>`, as the authors did in earlier work, would
# reverse that verdict.
#
# After variational training, we confirm that random features win on two of the four sets that the
# paper names. On Star Eight the trained ones win. The paper names no metric for this claim, and we chose
# KL. The training and $\gamma$ are our choices too, and the paper's $\gamma$ for Star Eight was
# {ref}`likely another <sec-why-one-gamma>`. So these rows also test our settings.
#
# :::{fold-start} Where each conclusion is drawn, how we measure it, and Cardio's gains by size
# :name: sec-claim-measures
# :::
#
# The two sides of each difference share their seed, and so their training points. If the $n$
# differences have the mean $\bar x$ and the standard deviation $s$, the confidence interval is
# $\bar x \pm t\,s/\sqrt n$, with $t \approx 2$ as in {eq}`eq-mean-interval`. It is meant to hold the
# true mean, and so is much narrower than a prediction interval, which must hold one new run. Among
# the seeds in favour, a tie counts as half.
#
# We chose these measures ourselves, and another reader might choose others. For example, we read
# "useful" leniently, as better than a flat density. Each interval is made separately, with no
# correction for testing several.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that lists the differences"}
table([(x.text, x.where, x.measure) for x in CLAIMS], ["Claim", "In the paper", "Difference"])

# %% [markdown]
# Cardio's claims average over four and eight features. Here is each size alone.

# %% tags=["needs-cardio", "hide-input"] mystnb={"code_prompt_show": "Show the code that gives the gains by size"}
by_size = training_gains(runs["VII"], "d = 4") + training_gains(runs["VIII"], "d = 8")
table(by_size, ["Size", "Metric", "QAFF's mean", "Gain over QRFF", "Low", "High"])

# %% [markdown]
# In two dimensions, the paper's conclusion is a fair reading of its own Table VI, where QAFF is the
# better map in {glue:text}`scorecard_cells_won` of the 15 pairs of numbers. But each of those numbers
# is a single run. We build many such tables from our runs, with a random seed for each set. QAFF wins
# that often in {glue:text}`scorecard_cells_chance` of them, so the published table is unusual but
# possible.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that builds such tables"}
rng, table_vi = np.random.default_rng(0), density_runs["VI"]
printed = {(x.row, x.metric): np.array([x.published]) for x in density["VI"]}
printed_wins, wins = 0, 0
for name in SETS:
    seeds = rng.integers(len(table_vi["Arc QAFF", "KL"]), size=20_000)
    for metric in ("KL", "MAE", "Spearman"):
        printed_wins += training_gain(printed, metric, name).item() > 0
        wins += training_gain(table_vi, metric, name)[seeds] > 0

# %% tags=["remove-cell"]
quote(scorecard_cells_won=printed_wins)
quote(".0%", scorecard_cells_chance=np.mean(wins >= printed_wins))
claim(0.005 < np.mean(wins >= printed_wins) < 0.1, "unusual but possible")

# %% [markdown]
# :::{fold-end}
# :::
#
# (sec-scorecard-tables)=
# ## The paper's tables, beside ours
#
# Each cell has the published number, then ours, then a mark: ✓ reproduced, ✗ not reproduced, or ◇
# emulated. Each miss links to the search for its cause. Ours is the median of our runs, except where
# the paper prints a mean.
#
# **Table V:** one dimension ({ref}`chapter 7 <ch-one-dimension>`). The last row is from a noise
# model ({ref}`chapter 14 <ch-hardware>`).

# %% tags=["remove-input", "paper-table-V"]
paper_table(density["V"], {"QAFF": "sec-why-table-v"})

# %% [markdown]
# **Table VI:** two dimensions ({ref}`chapter 8 <ch-two-dimensions>`).

# %% tags=["remove-input", "paper-table-VI"]
paper_table(density["VI"], {"Arc": "sec-why-arc"})

# %% [markdown]
# **Table VII:** Cardio with four features ({ref}`chapter 9 <ch-anomaly>`). Here and in Table VIII,
# the numbers are means.

# %% tags=["needs-cardio", "remove-input", "paper-table-VII"]
paper_table(detection["VII"])

# %% [markdown]
# **Table VIII:** Cardio with eight features.

# %% tags=["needs-cardio", "remove-input", "paper-table-VIII"]
paper_table(detection["VIII"])

# %% [markdown]
# On our 500 seeds, all twelve means reproduce. With only the first 100, the AUC of four QRFF would
# be a miss.
#
# **Table IX:** Cardio on IBM-Oslo. Our figures come from a noise model, and
# {ref}`a real device can be noisier <sec-santiago>`.

# %% tags=["needs-cardio", "remove-input", "paper-table-IX"]
paper_table(detection["IX"])

# %% [markdown]
# **Table X:** two dimensions, with variational training ({ref}`chapter 11 <ch-variational>`).

# %% tags=["remove-input", "paper-table-X"]
paper_table(density["X"], {"": "sec-why-table-x"})

# %% [markdown]
# :::{fold-start} All 87 numbers with our intervals, as two pictures and six tables
# :name: fold-all-numbers
# :::
#
# Apart from the emulated rows, our runs use the classical formula, which each chapter first shows to
# equal the circuit.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the density results", "figure": {"caption": "The density estimates. A published number is reproduced if its marker lies on our bar, which is orange for QRFF and blue for QAFF. Some bars are narrower than their markers, so read the verdict from the shape of the marker.", "name": "fig-scorecard-density"}, "image": {"alt": "A forest plot of KL, MAE and Spearman. Most markers lie on their bars; crosses mark those that do not, and most of the crosses are in Table X."}}
plots.forest_plot([entry for entries in density.values() for entry in entries])
plt.show()

# %% tags=["needs-cardio", "hide-input"] mystnb={"code_prompt_show": "Show the code that draws the Cardio results", "figure": {"caption": "Anomaly detection on Cardio. The black tick is the mean of our runs for Tables VII and VIII, and their median for Table IX.", "name": "fig-scorecard-detection"}, "image": {"alt": "A forest plot of F1, accuracy and AUC. Every marker of Tables VII and VIII lies on its bar. The paper's QRFF results on Oslo lie near or beyond the left ends of our bars."}}
plots.forest_plot([entry for entries in detection.values() for entry in entries])
plt.show()

# %% [markdown]
# **Table V**

# %% tags=["remove-input"]
verdict_table(density["V"], {"QAFF": "sec-why-table-v"})

# %% [markdown]
# **Table VI**

# %% tags=["remove-input"]
verdict_table(density["VI"], {"Arc": "sec-why-arc"})

# %% [markdown]
# **Table VII**

# %% tags=["needs-cardio", "remove-input"]
verdict_table(detection["VII"])

# %% [markdown]
# **Table VIII**

# %% tags=["needs-cardio", "remove-input"]
verdict_table(detection["VIII"])

# %% [markdown]
# **Table IX**

# %% tags=["needs-cardio", "remove-input"]
verdict_table(detection["IX"])

# %% [markdown]
# **Table X**

# %% tags=["remove-input"]
verdict_table(density["X"], {"": "sec-why-table-x"})

# %% [markdown]
# :::{fold-end}
# :::
#
# (sec-rule)=
# ## The rule
#
# A published number is one random result, so our runs cannot be expected to equal it. We ask instead
# whether it could be one more run of ours.
#
# - We run each experiment on the seeds 0, 1, 2, …, and never choose among them. We use 100 seeds, 500
#   on Cardio, and 39 where a run needs a noise model or variational training.
# - A number is **reproduced** if it lies in the 95% *prediction interval* of our runs, widened by the
#   number's own rounding. That is an interval that holds a new run at least 95% of the time.
# - A number from real hardware is **emulated**: a noise model passes no judgement on it. A rerun of
#   your own can also say **not run**, if the data are missing, or **too few seeds**.
# - We follow the authors' conventions where we know them. A setting that we worked out backwards from
#   a published number may explain it, but never changes its verdict.
#
# We settled on this rule after seeing some runs. By chance alone it would give about
# {glue:text}`scorecard_chance` misses.
#
# :::{fold-start} The interval for a single run, and why it needs 39 seeds
# :::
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
# :::{fold-end}
# :::
#
# :::{fold-start} The interval for a mean of ten trials
# :name: fold-mean-interval
# :::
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
# $|g|\,s/(2m)$. This is the Cornish–Fisher correction, which we use without proof and
# {ref}`test by simulation <fold-miss-rate>`.
#
# :::{fold-end}
# :::
#
# :::{fold-start} How often the rule misses a true result
# :name: fold-miss-rate
# :::
#
# We justify the rule by how often it is wrong, which we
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
# :::{fold-end}
# :::
#
# (sec-what-a-match-shows)=
# ## What a match shows
#
# A test that nothing can fail shows nothing. So we ran Table VI again with methods that we know to be
# wrong, and counted how many of its 30 numbers each would still reproduce.

# %% tags=["hide-input", "wrong-methods"] mystnb={"code_prompt_show": "Show the code that runs the wrong methods"}
matches = matches_by_method(density_runs["VI"])
table(matches.items(), ["Method", "Numbers matched, of 30"])

# %% tags=["remove-cell"]
right, untrained, swapped, narrow, wide, half = matches.values()
quote(scorecard_vi_matches=right, scorecard_vi_untrained=untrained, scorecard_vi_half=half)
claim(max(narrow, wide, half) <= right - 5, "The rule notices")
claim(min(untrained, swapped) >= right - 1, "It cannot tell trained features from random ones")

# %% [markdown]
# The rule notices a wrong bandwidth, and it notices half the features. It cannot tell trained features
# from random ones, because the two score so much alike. So a match here supports the method and its
# settings, but says nothing about training. That is why we test the conclusions seed by seed.
#
# Tables VII and VIII also print twelve standard deviations, which are not among the 87 numbers. Of
# these, {glue:text}`scorecard_spreads` fit our runs. The exception is the accuracy of four QAFF,
# which varies less in the paper than in our runs.
#
# :::{fold-start} The twelve standard deviations
# :name: fold-spreads
# :::
#
# We draw ten of our runs at random, take their standard deviation, and repeat this 20,000 times. The
# interval holds the middle 95% of the results. The paper does not say whether it divides the sum of
# squares by 10 or by 9, so we allow either. The F1 of four QAFF is also near the low end.

# %% tags=["needs-cardio", "hide-input"] mystnb={"code_prompt_show": "Show the code that judges the standard deviations"}
spreads = spread_entries(detection_runs)
headers = ["Table", "Row", "Metric", "Paper", "Ours", "95% interval", "Seeds", "Verdict"]
table(map(report.cells, spreads), headers)

# %% tags=["needs-cardio", "remove-cell"]
unlike = [x for x in spreads if x.verdict != "reproduced"]
quote(scorecard_spreads=len(spreads) - len(unlike))
claim(
    [(*x[:3], x.published < x.low) for x in unlike] == [("VII", "QAFF", "Accuracy", True)],
    "The exception is the accuracy",
)
(edge,) = [x for x in spreads if x[:3] == ("VII", "QAFF", "F1")]
claim(0 < edge.published - edge.low < 0.1 * (edge.high - edge.low), "also near the low end")

# %% [markdown]
# :::{fold-end}
# :::
#
# (sec-replay)=
# ## Is our code right?
#
# A miss would mean little if our code were wrong. The authors' public notebooks (`diegour1/QDEMDE`,
# commit `9b88c49`) keep the output of two runs with random features: eight on Cardio, and 16 on Arc.
# Neither is a row of the paper's tables.
# Given the seed of such a run, we can draw the very same weights, and so *replay* it. We found
# Cardio's seed from the weights that its notebook prints, and not from its scores.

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
# (sec-own-features)=
# ## Try a feature map of your own
#
# {py:func}`~qdemde_lib.paper.compare` runs any of Tables V to VIII with your feature map, and with QRFF
# on the same seeds. It sets the map's `n_components`, `gamma` and `random_state` for each run. Here
# is one idea. Random frequencies leave gaps and clumps, while a *Sobol sequence* spreads its points
# evenly over a square. `norm.ppf` turns such points into normally distributed weights.

# %%
from scipy.stats import norm, qmc

from qdemde_lib import QRFF
from qdemde_lib.paper import compare


class SobolFeatures(QRFF):
    def fit(self, X, y=None):
        points = qmc.Sobol(X.shape[1], rng=self.random_state).random(self.n_components)
        self.weights = norm.ppf(points)
        return super().fit(X)


gains = compare(SobolFeatures(), "VI", n_seeds=20)
for row, metric, _, gain, low, high in gains[:3]:
    print(f"{row}, {metric}: gain {gain:+.3f} ({low:+.3f} to {high:+.3f})")

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the gains", "figure": {"caption": "The gain of Sobol frequencies over random ones, with 95% intervals. A bar that is wholly left of the dashed line is a loss.", "name": "fig-scorecard-sobol"}, "image": {"alt": "Three panels of intervals for five sets. In Spearman all five lie left of zero, in MAE all lie right of it, and in KL most lie to the left."}}
plots.gain_plot(gains, "Sobol")
plt.show()

# %% tags=["remove-cell"]
kls, maes, spearmans = gains[0::3], gains[1::3], gains[2::3]
claim(all(x.low > 0 for x in maes), "lower the MAE on every set")
claim(all(x.high < 0 for x in spearmans), "rank the points worse on every set")
claim(sum(x.high < 0 for x in kls) >= 3, "higher on most")

# %% [markdown]
# The idea sounds better than it is. Sobol frequencies lower the MAE on every set. But they rank the
# points worse on every set, and their KL divergence is higher on most.
#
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
# | `scorecard.csv` | Each published number, with our interval and the verdict. The column `median` holds the mean for Tables VII and VIII. The column `weak` says if the interval also holds the paper's number for the other feature map, or the score of a flat density. |
# | `scorecard.tex` | The same table, for LaTeX |
# | `runs.csv` | One line for each value of each run: `table`, `row`, `metric`, `seed`, `value`. With {ref}`the rule <sec-rule>`, it is enough to recompute every interval. |
# | `provenance.json` | The versions of the software, the seeds, the checksums of the data, and the rule |
#
# To make them on your own computer, run `qdemde reproduce --output DIR`. It also prints the tables of this page.
# `qdemde reproduce --claims` tests the conclusions, and `qdemde reproduce --replay` replays the authors' runs.
