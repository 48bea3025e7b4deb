"""The tour's explorer, on a page of its own. The package checks what its script computes."""

import re

import numpy as np
import pytest
from qiskit.quantum_info import Statevector
from scipy.stats import binom, chisquare

from qdemde_lib import KDE, QDEMDE, QRFF
from qdemde_lib.circuits import q_dmkde
from qdemde_lib.datasets import MIXTURE_1D
from qdemde_lib.notebook.explorers import chain_explorer
from tools.extension import explorer_html
from tools.notebooks import BOOK, ROOT

DATA, SEED, SHOTS = np.sort(MIXTURE_1D.sample(20, 0)[:, 0]), 36, 1000
STATIC = BOOK / "_static" / "explorers"
STYLES = [STATIC / "explorers.css", STATIC / "chain.css"]
NUMBERS = """([data, weights, settings, places]) => {
  const fit = Explorers.chain.fit(data, weights, settings);
  const results = places.map((x, i) => ({ ...fit.measure(x, i), rolls: null }));
  return { ...JSON.parse(JSON.stringify(fit)), results, kde: places.map(fit.kde) };
}"""


@pytest.fixture(scope="module")
def write_page(tmp_path_factory):
    data, metadata = chain_explorer(DATA, -1, shots=SHOTS, random_state=SEED)._repr_mimebundle_()
    explorer = explorer_html({"data": data, "metadata": metadata}, "The still picture")
    scripts = [STATIC / "core.js", *STATIC.glob("chain*.js")]

    def write(frame="{}", styles=STYLES):
        path = tmp_path_factory.mktemp("chain") / "page.html"
        path.write_text(
            '<!doctype html><meta charset="utf-8"><style>* { box-sizing: border-box }</style>'
            + "".join(f'<link rel="stylesheet" href="{x.as_uri()}">' for x in styles)
            + "".join(f'<script src="{x.as_uri()}"></script>' for x in scripts)
            + frame.format(explorer),
            encoding="utf-8",
        )
        return path.as_uri()

    return write


@pytest.fixture
def page(tab, write_page):
    tab.goto(write_page())
    yield tab
    assert tab.problems == []


def fitted(data, d=8, seed=SEED, gamma=1.0):
    return QDEMDE(QRFF(d, gamma, seed)).fit(np.reshape(data, (-1, 1)))


def assert_shows(page, model, x):
    """The orange area is the package's expectation value, and the zeros are a draw from it."""
    wanted = model.expectation([[x]])[0]
    sizes = page.locator(".match").evaluate_all(
        "(boxes) => boxes.map((box) => [box.width.baseVal.value, box.height.baseVal.value])"
    )
    widths, heights = np.transpose(sizes)
    assert len(sizes) == len(model.rho_)
    assert widths @ heights / widths.sum() / heights.sum() == pytest.approx(wanted, abs=1e-4)
    zeros = int(re.match(r"\d+", page.locator("output").text_content())[0])
    assert binom.ppf(1e-5, SHOTS, wanted) <= zeros <= binom.isf(1e-5, SHOTS, wanted)
    assert page.locator(".matched").get_attribute("d").count("M") == zeros


def middle(locator):
    box = locator.bounding_box()
    return {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}


def place_of(page, x):
    """Find a value on the screen from two data points, whose values are known."""
    first, last = (middle(page.locator(".point").nth(i))["x"] for i in (0, len(DATA) - 1))
    return first + (last - first) * (x - DATA[0]) / (DATA[-1] - DATA[0])


@pytest.mark.parametrize(
    ("data", "d", "gamma"),
    [(DATA, 2, 1), (DATA, 8, 1), (DATA, 64, 1), (DATA, 16, 9), ([0.5], 8, 1), ([2, 2, -3], 4, 0.3)],
)
def test_the_numbers_are_the_packages(page, data, d, gamma):
    X, places = np.reshape(data, (-1, 1)), np.linspace(-6, 8, 8)[:, None]
    model, data = fitted(data, d, gamma=gamma), np.ravel(data).tolist()
    settings = {"gamma": gamma, "shots": 10, "contamination": 0.1}
    weights = model.features_.weights_[:, 0].tolist()
    got = page.evaluate(NUMBERS, [data, weights, settings, places[:, 0].tolist()])
    columns = [np.array(column["re"]) + 1j * np.array(column["im"]) for column in got["rho"]]
    assert np.allclose(np.transpose(columns), model.rho_)
    assert np.allclose(got["matrixDie"], np.linalg.eigvalsh(model.rho_)[::-1])
    assert np.allclose([result["match"] for result in got["results"]], model.expectation(places))
    assert np.allclose([sum(result["testDie"]) for result in got["results"]], 1)
    assert np.allclose(got["kde"], KDE(gamma).fit(X).density(places))
    assert got["threshold"] == pytest.approx(np.quantile(model.density(X), 0.1))
    assert got["floor"] == pytest.approx(np.sqrt(gamma / np.pi) / d)


def test_every_outcome_is_as_frequent_as_in_the_circuit(page):
    model, shots = fitted(DATA, 4), 20_000
    settings = {"gamma": 1, "shots": shots, "contamination": 0.1}
    weights = model.features_.weights_[:, 0].tolist()
    (result,) = page.evaluate(NUMBERS, [DATA.tolist(), weights, settings, [5]])["results"]
    circuit = q_dmkde(model.features_.transform([[5]])[0], model.rho_)
    wanted = shots * Statevector(circuit).probabilities([0, 1])
    assert chisquare(result["counts"], wanted).pvalue > 1e-4


def test_the_keyboard_reaches_every_control(page):
    assert_shows(page, fitted(DATA), -1)
    assert page.locator("output").text_content().endswith("ordinary")
    for keys, model in [
        (["Tab", "End"], fitted(DATA)),
        (["Tab", "ArrowRight"], fitted(DATA, 16)),
        (["Tab", "Enter"], fitted([*DATA, 8], 16)),
        (["Tab", "Enter", "Enter"], fitted(DATA[:-1], 16)),
        (["Tab", "Space"], fitted(DATA[:-1], 16, SEED + 1)),
    ]:
        for key in keys:
            page.keyboard.press(key)
        assert_shows(page, model, 8)
    assert page.locator("output").text_content().endswith("anomaly")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    assert_shows(page, fitted(DATA), -1)


def test_the_last_data_point_cannot_be_removed(page):
    remove = page.get_by_role("button", name="Remove data")
    remove.evaluate("(button) => { for (let i = 0; i < 22; i++) button.click(); }")
    assert remove.is_disabled()
    assert_shows(page, fitted(DATA[-1:]), -1)


def test_the_mouse_drags_the_test_point_and_the_data(page):
    target = place_of(page, 6)
    for handle, data in [(".handle", DATA), (".point >> nth=-1", [*DATA[:-1], 6])]:
        start = middle(page.locator(handle))
        page.mouse.move(**start)
        page.mouse.down()
        page.mouse.move(target, start["y"], steps=2)
        page.mouse.up()
        assert_shows(page, fitted(data), 6)


def test_a_finger_drags_a_data_point(chromium, write_page):
    with chromium.new_page(has_touch=True, viewport={"width": 400, "height": 800}) as page:
        page.goto(write_page())
        start, screen = middle(page.locator(".point").last), page.context.new_cdp_session(page)
        path = [{**start, "x": place_of(page, x)} for x in (5, 6, 7)]
        touches = [("Start", [start]), *(("Move", [point]) for point in path), ("End", [])]
        for kind, points in touches:
            screen.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
        assert_shows(page, fitted([*DATA[:-1], 7]), -1)


def test_it_fits_a_phone_and_a_slide(page, write_page):
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]
    slide = '<body class="reveal"><div class="slide"><h1>Title</h1><div class="body">{}</div></div>'
    page.goto(write_page(slide, [*STYLES, ROOT / "tools" / "course" / "assets" / "slides.css"]))
    explorer, room = (page.locator(x).bounding_box() for x in (".explorer-live", ".body"))
    assert explorer["height"] <= room["height"] and explorer["width"] <= room["width"]
