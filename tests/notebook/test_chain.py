"""What the tour's explorer stores, and its pictures. tests/site checks its script."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.stats import norm

from qdemde_lib.notebook import plots
from qdemde_lib.notebook.explorers import chain_explorer


@pytest.fixture
def ax():
    return Figure().subplots()


def test_the_explorer_starts_where_it_is_told_to():
    numbers = chain_explorer([1, -2], 2.04, n_components=4, random_state=5).numbers
    assert (numbers["grid"][numbers["test"]], numbers["sizes"][numbers["size"]]) == (2, 4)
    assert np.allclose(numbers["draws"][1][:4], np.random.RandomState(6).normal(size=4), atol=1e-6)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"data": []}, "list of numbers"),
        ({"data": [[0, 1]]}, "list of numbers"),
        ({"data": [0, np.nan]}, "from -6 to 8"),
        ({"test_point": 9}, "from -6 to 8"),
        ({"n_components": 5}, "n_components"),
        ({"shots": 0}, "shots"),
        ({"gamma": -1}, "gamma"),
    ],
)
def test_bad_input_is_named(settings, cause):
    with pytest.raises(ValueError, match=cause):
        chain_explorer(**{"data": [0], "test_point": 0, **settings})


def test_the_bumps_are_normal_densities_and_add_up(ax):
    grid = np.linspace(-3, 3, 7)
    plots.draw_bumps(ax, [0, 1], 0.5, grid)
    first, second, total = (line.get_ydata() for line in ax.lines[:3])
    assert np.allclose([first, second], [norm(0).pdf(grid) / 2, norm(1).pdf(grid) / 2])
    assert np.allclose(total, first + second)


def test_the_coloured_area_is_the_chance_of_a_match(ax):
    plots.draw_dice(ax, [0.7, 0.3], [0.8, 0.2])
    assert sum(box.get_width() * box.get_height() for box in ax.patches) == pytest.approx(0.62)


@pytest.mark.parametrize("draw", [plots.draw_dials, plots.draw_matrix])
def test_each_arrow_has_the_phase_of_its_entry(ax, draw):
    entries = np.array([[1, -1j], [1j, 1]]) / 2
    draw(ax, entries)
    (arrows,) = ax.collections
    assert np.allclose(np.arctan2(arrows.V, arrows.U), np.angle(entries).ravel())


def test_only_the_points_under_the_threshold_get_a_cross(ax):
    plots.draw_threshold(ax, [1, 2, 3], [0.1, 0.2, 0.3], 0.2)
    shown = {line.get_label(): list(line.get_xdata()) for line in ax.lines}
    assert (shown["flagged"], shown["not flagged"]) == ([1], [2, 3])
