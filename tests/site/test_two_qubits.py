"""The two-qubit explorer against Qiskit, on a page of its own so that no book need be built."""

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector

from qdemde_lib.notebook.explorers import two_qubit_explorer
from tools.extension import explorer_html
from tools.notebooks import BOOK

FOLDER = BOOK / "_static" / "explorers"
# The colours that the book's theme gives an explorer: text, background, surface and border.
THEMES = {
    "light": ("#222832", "#ffffff", "#f3f4f5", "#d1d5da"),
    "dark": ("#ced6dd", "#121212", "#29313d", "#48566b"),
}
GATES = {
    "H on qubit 0": ("h", 0),
    "H on qubit 1": ("h", 1),
    "X on qubit 0": ("x", 0),
    "X on qubit 1": ("x", 1),
    "Ry(60°) on qubit 0": ("ry", np.pi / 3, 0),
    "Ry(60°) on qubit 1": ("ry", np.pi / 3, 1),
    "Rz(90°) on qubit 0": ("rz", np.pi / 2, 0),
    "Rz(90°) on qubit 1": ("rz", np.pi / 2, 1),
    "CNOT from qubit 0 to qubit 1": ("cx", 0, 1),
    "CNOT from qubit 1 to qubit 0": ("cx", 1, 0),
}
BELL = ["H on qubit 0", "CNOT from qubit 0 to qubit 1"]
# One round trip for a whole circuit, since a click from Python takes far longer.
PRESS = """(names) => {
  const buttons = [...document.querySelectorAll("button")];
  const named = (name) => buttons.find((each) => (each.ariaLabel ?? each.textContent) === name);
  for (const name of names) named(name).click();
}"""
# A fixed sequence in place of chance, so that the counts are the same on every run.
EVEN_DRAWS = "let drawn = 0; Math.random = () => ((drawn++ % 1000) + 0.5) / 1000;"


@pytest.fixture
def visit(tab, tmp_path):
    def open_explorer(start=(), theme="light", page=tab):
        data, metadata = two_qubit_explorer(start)._repr_mimebundle_()
        explorer = explorer_html({"data": data, "metadata": metadata}, "A circuit")
        names = ["text-base", "background", "surface", "border"]
        colours = "".join(
            f"--pst-color-{name}: {colour};"
            for name, colour in zip(names, THEMES[theme], strict=True)
        )
        scripts = sorted(FOLDER.glob("*.js"), key=lambda path: path.name != "core.js")
        head = [f'<script src="{path.as_uri()}"></script>' for path in scripts]
        styles = [FOLDER.parent / "book.css", *FOLDER.glob("*.css")]
        head += [f'<link rel="stylesheet" href="{path.as_uri()}">' for path in styles]
        (tmp_path / "page.html").write_text(
            f'<!doctype html><html lang="en" data-theme="{theme}" style="{colours}">'
            f'<meta charset="utf-8"><title>Two qubits</title>{"".join(head)}'
            "<style>* { box-sizing: border-box }</style>"
            f'<script>{EVEN_DRAWS}</script><main class="bd-article"><h1>Two qubits</h1>'
            f'<div class="cell_output">{explorer}</div></main></html>',
            "utf-8",
        )
        page.goto((tmp_path / "page.html").as_uri())
        return page

    yield open_explorer
    assert tab.problems == []


def said(page):
    return page.locator("output").text_content()


def predict(page, *weights):
    for slider, weight in zip(page.get_by_role("slider").all(), weights, strict=True):
        slider.fill(str(weight))


def run(page):
    page.get_by_role("button", name="Run 1,000 shots").click()


def counts(page):
    return [int(text.replace(",", "")) for text in page.locator(".count").all_text_contents()]


def as_complex(text):
    return complex(text.replace("−", "-").replace(" ", "").replace("i", "j"))


def states_in_qiskit(names):
    circuit = QuantumCircuit(2)
    states = [Statevector(circuit).data]
    for method, *arguments in (GATES[name] for name in names):
        getattr(circuit, method)(*arguments)
        states.append(Statevector(circuit).data)
    return np.array(states)


def test_amplitudes_probabilities_and_counts_agree_with_qiskit(visit):
    page = visit()
    predict(page, 1, 1, 1, 1)
    circuits = np.random.default_rng(0).choice(list(GATES), (12, 8)).tolist()
    assert {name for names in circuits for name in names} == set(GATES)
    for names in [[], *circuits]:
        page.evaluate(PRESS, ["Clear", *(f"Add {name}" for name in names), "Run 1,000 shots"])
        *amplitudes, percentages = np.reshape(page.locator("td").all_text_contents(), (-1, 4))
        shown, states = np.vectorize(as_complex)(amplitudes), states_in_qiskit(names)
        exact = np.abs(states[-1]) ** 2
        assert np.allclose(shown.real, states.real, atol=0.0051), names
        assert np.allclose(shown.imag, states.imag, atol=0.0051), names
        assert np.allclose([float(text[:-1]) for text in percentages], 100 * exact, atol=0.051)
        assert np.allclose(counts(page), 1000 * exact, atol=1) and sum(counts(page)) == 1000


def test_nothing_is_shown_before_a_prediction_or_after_a_change(visit):
    page = visit(BELL)
    run(page)
    assert "no prediction yet" in said(page) and counts(page) == []
    predict(page, 12, 0, 0, 12)
    assert counts(page) == []
    run(page)
    assert said(page).startswith("Right") and counts(page) == [500, 0, 0, 500]
    page.get_by_role("button", name="Undo").click()
    assert "The circuit: H on qubit 0." in said(page) and page.locator("td").count() == 0


def test_a_wrong_prediction_is_told_its_largest_error(visit):
    page = visit(["Ry(60°) on qubit 1"])
    predict(page, 2, 2, 0, 0)
    run(page)
    assert "You gave 01 a chance of 50%, and it has 0%." in said(page)
    predict(page, 9, 0, 3, 0)
    run(page)
    assert said(page).startswith("Right")


def test_a_gate_too_many_is_refused(visit):
    page = visit(["X on qubit 0"] * 8)
    page.get_by_role("button", name="Add H on qubit 0").click()
    assert "room for 8 gates" in said(page) and page.locator(".gate").count() == 8


def test_the_keyboard_alone_builds_predicts_and_runs(visit):
    page = visit()
    page.evaluate("document.addEventListener('keydown', (event) => (window.escaped = event.key))")
    hadamard, cnot = ["Tab", "Enter"], ["Tab"] * 4 + ["Space"]
    both_ends = ["Tab"] * 8 + ["End"] + ["Tab"] * 3 + ["End", "ArrowLeft"]
    for key in [*hadamard, *cnot, *both_ends, "Tab", "Enter"]:
        page.keyboard.press(key)
    assert said(page).startswith("Right") and counts(page) == [500, 0, 0, 500]
    # Only the first Tab, pressed outside the explorer, may reach the theme that turns the page.
    assert page.evaluate("window.escaped") == "Tab"


def test_a_finger_alone_builds_predicts_and_runs(visit, chromium):
    with chromium.new_page(has_touch=True, viewport={"width": 400, "height": 800}) as page:
        visit(page=page)
        page.get_by_role("button", name="Add X on qubit 1").tap()
        page.get_by_label("Chance of 10").tap()
        page.get_by_role("button", name="Run").tap()
        assert said(page).startswith("Right") and counts(page) == [0, 0, 1000, 0]


@pytest.mark.parametrize("theme", THEMES)
def test_the_fullest_result_fits_a_phone_and_passes_axe(visit, theme):
    page = visit(["H on qubit 0", "H on qubit 1", "Rz(90°) on qubit 0", "X on qubit 1"] * 2, theme)
    predict(page, 1, 0, 0, 0)
    run(page)
    assert page.locator(".explorer").evaluate("box => box.scrollWidth <= box.clientWidth")
    assert page.locator("table").evaluate("box => box.scrollWidth <= box.clientWidth")
    assert Axe().run(page, options={"preload": False}).response["violations"] == []
