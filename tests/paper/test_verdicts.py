import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from qdemde_lib.paper import report
from qdemde_lib.paper.published import Published
from qdemde_lib.paper.scorecard import Entry, entries_of, judge, weakness
from qdemde_lib.paper.verdicts import interval, miss_rate

NORMAL_RUNS = stats.norm.ppf((np.arange(4000) + 0.5) / 4000)
SHAPES = {
    "normal": lambda rng, size: rng.normal(size=size),
    "skewed": lambda rng, size: rng.exponential(size=size),
    "bounded": lambda rng, size: rng.beta(8, 1.5, size=size),
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("trials", [1, 10])
@pytest.mark.parametrize("n", [39, 60, 100])
def test_a_true_result_is_missed_at_the_stated_rate(n, trials, shape):
    rng, draw = np.random.default_rng(0), SHAPES[shape]
    ends = np.array([interval(runs, trials) for runs in draw(rng, (1500, n))])
    results = draw(rng, (1500, 40, trials)).mean(axis=2)
    rate = np.mean((results < ends[:, :1]) | (results > ends[:, 2:]))
    assert 0.02 < rate < 0.059
    if trials == 1 or shape == "normal":
        assert rate == pytest.approx(miss_rate(n, trials), abs=0.006)


@pytest.mark.parametrize("n, k", [(1, 1), (39, 1), (78, 1), (79, 2), (100, 2), (119, 3)])
def test_the_ends_are_the_kth_runs_from_each_side(n, k):
    runs = np.random.default_rng(0).permutation(n) + 1.0
    assert interval(runs) == (k, (n + 1) / 2, n + 1 - k)


def test_the_stated_rates_are_exact():
    rates = [miss_rate(n) for n in (3, 38, 39, 78, 79, 100)]
    assert rates == pytest.approx([2 / 4, 2 / 39, 2 / 40, 2 / 79, 4 / 80, 4 / 101])
    assert miss_rate(100, 2) == miss_rate(100, 10) == 0.05


def test_one_trial_is_the_default_and_two_are_already_a_mean():
    runs = np.arange(39.0) ** 2
    assert judge(Published("V", "row", "KL", 1.0, 0.0005, None), runs)[4:7] == (19**2, 0, 38**2)
    sd = runs.std(ddof=1)
    low, high = stats.t.interval(0.95, 38, runs.mean(), sd * np.sqrt(1 / 2 + 1 / 39))
    longer_tail = stats.moment(runs, 3) / sd**2 / 4
    assert interval(runs, 2) == pytest.approx((low, runs.mean(), high + longer_tail))
    assert interval(runs[:4], 2) == (0, 3.5, 9)


def test_a_mean_of_ten_at_either_end_has_a_p_value_of_five_per_cent():
    runs = stats.norm.ppf(np.arange(1, 40) / 40)
    low, mean, high = interval(runs, 10)
    sd = runs.std(ddof=1)
    for end in (low, high):
        # A second sample with our spread; the test's degrees of freedom are only ours.
        statistic = stats.ttest_ind_from_stats(mean, sd, 39, end, sd, 10).statistic
        assert 2 * stats.t.sf(abs(statistic), 38) == pytest.approx(0.05)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_long_tail_of_a_mean_of_ten_follows_the_gamma_distribution(sign):
    runs = stats.expon.ppf((np.arange(4000) + 0.5) / 4000)
    short, _, long = sign * np.array(interval(sign * runs, 10))[::sign]
    assert long == pytest.approx(stats.gamma(10, scale=0.1).ppf(0.975), abs=0.015)
    assert short == pytest.approx(1 - 1.96 / np.sqrt(10), abs=0.005)


@pytest.mark.parametrize("trials", [1, 10])
def test_the_interval_of_normal_runs_has_its_closed_form(trials):
    wanted = stats.norm.ppf([0.025, 0.5, 0.975]) / np.sqrt(trials)
    assert interval(NORMAL_RUNS, trials) == pytest.approx(wanted, abs=0.01)


@pytest.mark.parametrize(
    "value, verdict",
    [
        (-0.0006, "not reproduced"),
        (-0.0004, "reproduced"),
        (1.0004, "reproduced"),
        (1.0006, "not reproduced"),
    ],
)
def test_the_interval_is_widened_by_the_rounding_and_no_more(value, verdict):
    result = Published("V", "row", "KL", value, 0.0005, None)
    assert judge(result, np.linspace(0, 1, 39)).verdict == verdict


def test_a_mean_of_ten_is_held_to_the_narrower_interval():
    result = Published("VII", "row", "F1", 1.0, 0.0005, None)
    verdicts = [judge(result, NORMAL_RUNS, trials).verdict for trials in (1, 10)]
    assert verdicts == ["reproduced", "not reproduced"]


@pytest.mark.parametrize("trials", [1, 10])
@pytest.mark.parametrize("value", [0.5, 7])
def test_38_runs_give_no_verdict_and_show_no_interval(value, trials):
    entry = judge(Published("V", "row", "KL", value, 0.0005, None), np.linspace(0, 1, 38), trials)
    assert report.cells(entry)[-3:] == ["-", "38", "too few seeds"]


@given(st.lists(st.floats(-10, 10), min_size=1, max_size=38), st.sampled_from([1, 10]))
def test_too_few_runs_give_their_range(runs, trials):
    low, median, high = interval(np.array(runs), trials)
    assert min(runs) == low <= median + 1e-9 and median - 1e-9 <= high == max(runs)


@pytest.mark.parametrize(
    "low, flat, reason",
    [
        (0.1, 0.9, None),
        (0.0254, 0.9, "also fits the paper's QAFF number"),
        (0.1, 0.3, "also fits a flat density"),
        (0.0, 0.3, "also fits the paper's QAFF number and a flat density"),
    ],
)
def test_a_match_is_weak_if_something_else_would_have_matched(low, flat, reason):
    assert (
        weakness(Entry("V", "QRFF", "KL", 0.218, 0.2, low, 0.4, 100, "reproduced"), flat) == reason
    )


def test_only_matches_are_weak_and_the_headline_leaves_that_out():
    spans = {"QRFF": (0.001, 0.3), "QAFF": (0.02, 0.03)}
    runs = {
        (row, metric): np.linspace(*span, 39)
        for row, span in spans.items()
        for metric in ("KL", "MAE", "Spearman")
    }
    entries = entries_of({"V": runs})
    assert [entry.weak is not None for entry in entries] == [True, True] + [False] * 4
    assert report.tally(entries).endswith("3 reproduced, 3 not reproduced.")
    assert report.misses_by_chance(entries) == pytest.approx(6 / 20)
    assert report.cells(entries[0])[-1] == "reproduced"
    assert pickle.loads(pickle.dumps(entries[0])).weak == entries[0].weak


def test_a_mean_is_never_headed_as_a_median():
    median, mean = (Entry(x, "QRFF", "F1", 1, 0.5, 0, 2, 39, "reproduced") for x in ("IX", "VII"))
    for entries, header, figures in [
        ([median], "Our median", ["0.500"]),
        ([mean], "Our mean", ["0.500"]),
        ([median, mean], "Our median or mean", ["0.500", "0.500 (mean)"]),
    ]:
        headers, lines = report.scorecard_table(entries)
        assert (headers[4], [line[4] for line in lines]) == (header, figures)


def test_an_entry_is_still_a_tuple_of_nine():
    entry = Entry(*"abc", 1.0, 1.0, 0.0, 2.0, 39, "reproduced")
    assert len(entry) == len(entry._asdict()) == 9 and entry._replace(seeds=40).weak is None
