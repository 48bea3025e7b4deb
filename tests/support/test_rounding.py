"""A difference the size of rounding is no spread and no distance."""

import warnings
from itertools import product

import numpy as np
import pytest

from qdemde_lib import KDE, QAFF, QDEMDE, QRFF, AnomalyDetector, LikelihoodQDEMDE

NOISE = np.random.default_rng(0).normal(size=(2, 60))
MAKERS = {
    "default": AnomalyDetector,
    "KDE": lambda: KDE("scott"),
    "QDEMDE": lambda: QDEMDE(QAFF(4, "scott", 0, kernel_set="data", n_pairs=20, max_iter=2)),
    "reach": lambda: AnomalyDetector(QDEMDE(QRFF(4, "scott", 0))),
    "likelihood": lambda: LikelihoodQDEMDE(4, gamma="scott", max_iter=3, random_state=0),
}


def beside_noise(column, which=0):
    return np.column_stack([1e-9 * NOISE[which], np.resize(column, 60).astype(float)])


def roundings(value):
    single = np.float32(value)
    return {
        "double": [value],
        "single": [single],
        "both": [value, single],
        "jitter of doubles": [value, np.nextafter(value, 0)],
        "jitter of singles": [single, np.nextafter(single, np.float32(0))],
    }


@pytest.mark.parametrize(
    ("name", "value"), [*product(MAKERS, [0.1, -273.15]), ("default", 1e20), ("KDE", 1e20)]
)
def test_a_constant_column_scores_alike_however_it_was_rounded(name, value):
    make = MAKERS[name]
    wanted = make().fit(beside_noise([value])).score_samples(beside_noise([value], 1))
    for train in roundings(value).values():
        fitted = make().fit(beside_noise(train))
        new = np.hstack(list(roundings(value).values()))
        np.testing.assert_allclose(fitted.score_samples(beside_noise(new, 1)), wanted, atol=1e-6)


@pytest.mark.parametrize("kind", [np.float32, np.float16])
@pytest.mark.parametrize("value", [0.1, 4321.7])
def test_ordinary_rows_stay_ordinary_in_another_type(kind, value):
    train, new = (np.column_stack([noise, np.full(60, value)]) for noise in NOISE)
    for first, second in [(kind, float), (float, kind)]:
        detector = AnomalyDetector(novelty=True).fit(train.astype(first))
        assert np.mean(detector.predict(new.astype(second)) == -1) < 0.3


@pytest.mark.parametrize("make", [MAKERS["default"], MAKERS["KDE"]])
@pytest.mark.parametrize(
    ("usual", "strange"),
    [
        ([0.1], 0.100001),
        ([1e7], 1e7 + 1),  # A count.
        (1.7e9 + NOISE[1], 1.7e9 + 20),  # A clock, whose detail is finer than single precision.
        ([1e9, 1e9 + 1], 1e9 + 20),
    ],
)
def test_a_small_real_difference_still_counts(make, usual, strange):
    train = beside_noise(usual)
    fitted = make().fit(train)
    assert fitted.score_samples([[0, strange]])[0] < fitted.score_samples(train).min()


def test_rounding_does_not_set_the_step_of_a_column_that_mostly_holds_one_value():
    exact, mixed = (
        beside_noise([*levels * 9, 5, 7]) for levels in ([0.1] * 2, roundings(0.1)["both"])
    )
    found, wanted = (AnomalyDetector().fit(X).score_samples(exact) for X in (mixed, exact))
    np.testing.assert_allclose(found, wanted, atol=1e-5)


def test_rounding_does_not_choose_the_rows_that_fill_a_hole():
    train = np.column_stack([NOISE[0], NOISE[0], np.resize(roundings(0.1)["both"], 60)])
    exact = np.column_stack([NOISE[0], NOISE[0], np.full(60, 0.1)])
    row = [[0.3, np.nan, 0.1]]
    with pytest.warns(UserWarning, match="missing values"):
        found, wanted = (AnomalyDetector().fit(X).score_samples(row) for X in (train, exact))
    assert found == pytest.approx(wanted)


def test_rows_that_tie_at_the_threshold_pass_in_either_precision():
    levels = np.repeat([0.1, 0.2, 0.3, 0.7], [40, 40, 16, 4])[:, None]
    for first, second in [(np.float32, float), (float, np.float32)]:
        detector = AnomalyDetector(KDE("scott")).fit(levels.astype(first))
        assert np.array_equal(detector.predict(levels.astype(second)) == -1, levels[:, 0] == 0.7)


def test_rounding_gives_no_box_no_width_and_no_warning():
    rounded = beside_noise(roundings(0.1)["both"])
    with pytest.raises(ValueError, match=r"Feature 1 .* gives no box"):
        LikelihoodQDEMDE().fit(rounded)
    with pytest.raises(ValueError, match="needs rows that differ"):
        KDE("scott").fit(rounded[:, 1:])
    with warnings.catch_warnings(action="error"):
        KDE().fit(rounded * [1e9, 1])


def test_a_face_of_the_box_belongs_to_it_in_single_precision():
    model = LikelihoodQDEMDE(2, bounds=[(0, 0.1)], max_iter=2).fit([[0.02], [0.09]])
    assert model.density(np.float32([[0.1]])) == pytest.approx(model.density([[0.1]]))


def test_a_grid_undoes_rounding_too():
    model = KDE("scott").fit(beside_noise([np.float32(0.1)]))
    assert model.density_on_grid([0], [0.1])[0] == pytest.approx(model.density([[0, 0.1]]))
