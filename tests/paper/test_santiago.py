"""The authors' counts against what their notebook prints, and the noise that is fitted to them."""

import numpy as np
import pytest
from scipy.stats import linregress
from sklearn.metrics import roc_auc_score

from qdemde_lib.paper import cardio, oslo, santiago
from qdemde_lib.paper.published import notebook_figures

needs_cardio = pytest.mark.needs_data("cardio")


@needs_cardio
@pytest.mark.parametrize("circuit", santiago.CIRCUITS)
def test_the_counts_give_back_the_printed_auc(circuit):
    auc = roc_auc_score(cardio.authors_split().test_labels, -santiago.measured(circuit))
    assert round(auc, 4) == notebook_figures()[f"{circuit.title()} state on Santiago", "AUC"]


@needs_cardio
def test_the_validation_counts_give_back_the_printed_f1():
    values = np.concatenate([santiago.measured("pure", "validation"), santiago.measured("pure")])
    f1 = oslo.scores("anomaly", {"pure": values})["pure", "F1"]
    assert round(f1, 4) == notebook_figures()["Pure state on Santiago", "F1"]


def test_counts_that_were_never_printed_are_refused():
    with pytest.raises(ValueError, match="part"):
        santiago.measured("mixed", "validation")


def test_the_line_is_scipys():
    pure, mixed = santiago.measured("pure"), santiago.measured("mixed")
    line = linregress(pure, mixed)
    scatter = mixed.std() * np.sqrt(1 - line.rvalue**2)
    assert santiago.fit_line(pure, mixed) == pytest.approx((line.slope, line.intercept, scatter))


@needs_cardio
def test_only_the_added_noise_gives_the_devices_slope():
    real = santiago.fit_line(santiago.measured("pure"), santiago.measured("mixed"))
    runs = [santiago.run(seed) for seed in range(3)]
    slopes = {
        noise: np.median(
            [santiago.fit_line(x[noise, "pure"], x[noise, "mixed"]).slope for x in runs]
        )
        for noise in santiago.ADDED_NOISE
    }
    assert slopes.pop("none") > 1.5 * real.slope
    assert slopes == pytest.approx(dict.fromkeys(slopes, real.slope), abs=0.03)
