import json

import pytest

from tools.browser import open_page


@pytest.fixture
def explore(tab, site, contents):
    def visit(label):
        address = (site / f"{contents.targets[label].page.name}.html").as_uri()
        open_page(tab, address)
        root = tab.locator(f"#{label} .explorer.ready")
        assert not root.locator("img").is_visible()
        return root, json.loads(root.locator("script").text_content())

    yield visit
    assert tab.problems == []


def said(root):
    return root.locator("output").text_content()


def test_the_kernel_opens_with_tall_bumps(explore):
    root, numbers = explore("fig-qf-explorer")
    stop = int(root.get_by_label("Features").input_value())
    assert numbers["sizes"][stop] == 4


def test_both_sliders_of_the_kernel_work_by_keyboard(explore):
    root, numbers = explore("fig-qf-explorer")
    curve = root.locator("polyline").first
    shapes = {curve.get_attribute("points")}
    root.get_by_label("Features").press("Home")
    shapes.add(curve.get_attribute("points"))
    root.page.keyboard.press("Tab")
    root.page.keyboard.press("ArrowRight")
    shapes.add(curve.get_attribute("points"))
    assert len(shapes) == 3
    errors = numbers["errors"][0][len(numbers["gammas"]) // 2 + 1]
    assert all(f"{error:.3f}" in said(root) for error in errors)


def test_the_circuit_steps_to_its_expectation(explore):
    root, numbers = explore("fig-circuit-explorer")
    assert "= 1.000" in said(root)
    root.get_by_role("button", name="Next gate").press("Enter")
    assert "H on data 0" in said(root) and "= 0.500" in said(root)
    root.get_by_role("slider").press("End")
    assert f"= {numbers['zero'][-1]:.3f}" in said(root)
    # The chapter prints the same probability, from Qiskit.
    printed = root.page.locator(".output pre", has_text="The two dice:").text_content().split()[-1]
    assert f"= {float(printed):.3f}" in said(root)


def test_the_threshold_follows_the_keys_and_the_pointer(explore):
    root, numbers = explore("fig-anomaly-explorer")
    root.get_by_role("slider").press("ArrowRight")
    assert f"Flagged: {numbers['flagged'][numbers['start'] + 1]} of" in said(root)
    drawing = root.locator(".draggable")
    drawing.drag_to(drawing, target_position={"x": 5, "y": 50})
    assert "Flagged: 0 of" in said(root) and "Precision undefined, recall 0.000" in said(root)
    root.get_by_role("slider").press("End")
    share = sum(numbers["labels"]) / len(numbers["labels"])
    assert f"Precision {share:.3f}, recall 1.000" in said(root)


def test_the_still_picture_stays_without_scripts(chromium, site, contents):
    with chromium.new_page(java_script_enabled=False) as page:
        page.goto((site / f"{contents.targets['fig-qf-explorer'].page.name}.html").as_uri())
        assert page.locator(".explorer img").is_visible()
