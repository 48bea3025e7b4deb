import matplotlib.pyplot as plt
import pytest

from qdemde_lib.notebook import plots
from qdemde_lib.notebook.verdicts import paper_table, verdict_table
from qdemde_lib.paper.comparison import Gain
from qdemde_lib.paper.published import published_results
from qdemde_lib.paper.scorecard import Entry


def entries(table):
    """Give lines in which the first number is missed, and ours is always one more."""
    results = [x for x in published_results() if x.table == table]
    verdicts = ["not reproduced"] + ["reproduced"] * (len(results) - 1)
    return [
        Entry(*x[:4], x.value + 1, 0.0, 9.0, 100, verdict)
        for x, verdict in zip(results, verdicts, strict=True)
    ]


def grid(markdown):
    lines = markdown.data.replace("\u00a0", " ").splitlines()
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines[:1] + lines[2:]]


def test_a_table_of_data_sets_has_a_column_for_each_map():
    header, first, second, *_, last = rows = grid(paper_table(entries("VI"), {"Bin": "sec-why"}))
    assert header == ["Data set", "Metric", "32 QRFF", "32 QAFF"] and len(rows) == 16
    assert first == ["Binomial", "KL", "**{ref}`0.784 / 1.784 ✗ <sec-why>`**", "0.824 / 1.824 ✓"]
    assert second[:2] == ["", "MAE"] and last[3] == "0.353 / 1.353 ✓"


def test_the_other_tables_have_a_row_for_each_map():
    lines = entries("VIII")
    lines[-1] = Entry(*lines[-1][:4], None, None, None, 0, "not run")
    assert grid(paper_table(lines)) == [
        ["Features", "F1", "Accuracy", "AUC"],
        ["8 QRFF", "**0.516 / 1.516 ✗**", "0.911 / 1.911 ✓", "0.920 / 1.920 ✓"],
        ["8 QAFF", "0.573 / 1.573 ✓", "0.920 / 1.920 ✓", "0.915 / - (not run)"],
    ]


@pytest.mark.parametrize("table, centre", [("V", "median"), ("VII", "mean")])
def test_the_table_and_the_plot_name_a_mean_as_a_mean(table, centre):
    assert grid(verdict_table(entries(table)))[0][3] == f"Our {centre}"
    plots.forest_plot(entries(table))
    assert f"our {centre}" in [text.get_text() for text in plt.gcf().legends[0].get_texts()]
    plt.close()


def test_each_gain_is_drawn_in_its_own_row_and_panel():
    plots.gain_plot([Gain("a", "KL", 9, 2, 1, 3), Gain("b", "MAE", 9, -5, -6, -4)])
    bars = [ax.lines[0].get_xydata().tolist() for ax in plt.gcf().axes]
    plt.close()
    assert bars == [[[1, 0], [3, 0]], [[-6, 1], [-4, 1]]]
    with pytest.raises(ValueError, match="nothing to draw"):
        plots.gain_plot([])
