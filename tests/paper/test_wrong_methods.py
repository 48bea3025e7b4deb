import numpy as np
import pytest

from qdemde_lib import QDEMDE, QRFF
from qdemde_lib.paper import wrong_methods
from qdemde_lib.paper.scorecard import PROTOCOLS

X = np.random.default_rng(0).normal(size=(20, 2))


@pytest.mark.parametrize(
    "wrong, same",
    [
        (wrong_methods.HalfTheFeatures(32, 3.0, 5), QRFF(16, 3.0, 5)),
        (wrong_methods.WrongBandwidth(32, 4.0, 5, width=2), QRFF(32, 1.0, 5)),
    ],
)
def test_each_wrong_map_makes_the_mistake_that_it_is_named_for(wrong, same):
    ours, wanted = (QDEMDE(features).fit(X).expectation(X + 1) for features in (wrong, same))
    np.testing.assert_allclose(ours, wanted, atol=1e-12)


def test_each_column_is_judged_by_the_runs_that_stand_in_for_it(monkeypatch):
    def far_off(features, table, n_seeds, n_jobs):
        return {key: np.full(n_seeds, 9.0) for key in wrong_methods.column(runs, "QRFF")}

    printed = PROTOCOLS["VI"].published()
    runs = {(x.row, x.metric): np.full(39, x.value) for x in printed}
    # These runs of QRFF hold both printed numbers. Those of QAFF hold only their own.
    runs["Arc QRFF", "KL"] = np.linspace(2, 3, 39)
    monkeypatch.setattr(wrong_methods, "runs_with", far_off)
    assert list(wrong_methods.matches_by_method(runs).values()) == [30, 16, 1, 0, 0, 0]
