"""What a reader can do on a page, tried on a book of two pages."""

import shutil

import pytest
import yaml
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from tools import book, notebooks
from tools.browser import open_page
from tools.contents import Contents
from tools.course.pdf import article
from tools.editions import edition
from tools.myst import choices

QUIZ = """\
:::{quiz} What is $1 + 1$?
- [ ] $1$

  That is their product.
- [x] $2$, as
  a whole number

  Count them. See {eq}`eq-deep`.
:::"""
WIDE = " + ".join(f"x_{{{i}}}" for i in range(14))
LESSON = [
    new_markdown_cell(
        "# Lesson\n\nOpen text, and {eq}`eq-deep`.\n\n"
        ":::{fold-start} A proof for $d = 2$\n:name: fold-proof\n:::\n\nFirst step."
    ),
    new_code_cell(
        "print(7)",
        outputs=[new_output("stream", text="seven\n")],
        metadata={"tags": ["hide-input"], "mystnb": {"code_prompt_show": "Show the sum"}},
    ),
    new_markdown_cell(f"$$a = b$$ (eq-deep)\n\n:::{{fold-end}}\n:::\n\nOpen again.\n\n$${WIDE}$$"),
    new_markdown_cell(":::{exercise} Twice\n:label: ex-twice\nWrite `double`.\n:::"),
    new_markdown_cell(":::{solution} ex-twice\n:class: dropdown\nAdd it to itself.\n:::"),
    new_code_cell(
        "check(double)",
        outputs=[new_output("stream", text="Correct.\n")],
        metadata={"tags": ["check"]},
    ),
    new_markdown_cell(f"## Quiz\n\n{QUIZ}"),
]


def write_book(root, cells):
    notebooks.write(new_notebook(cells=cells), root / "book" / "lesson.ipynb")
    (root / "book" / "front.md").write_text("# Front\n\n{ref}`the proof <fold-proof>`\n")
    (root / "_toc.yml").write_text(
        "format: jb-book\nroot: book/front\nchapters: [file: book/lesson]"
    )
    config = yaml.safe_load((notebooks.ROOT / "_config.yml").read_text("utf-8"))
    del config["bibtex_bibfiles"], config["sphinx"]["config"]["bibtex_reference_style"]
    (root / "_config.yml").write_text(yaml.safe_dump(config))
    shutil.copytree(notebooks.BOOK / "_static", root / "book" / "_static")
    return root


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    folder = write_book(tmp_path_factory.mktemp("folds"), LESSON)
    book.render(folder, folder)
    return folder


@pytest.fixture
def pages(root):
    return root / "_build" / "html" / "book"


@pytest.fixture
def lesson(tab, pages):
    tab.goto("about:blank")
    open_page(tab, (pages / "lesson.html").as_uri())
    yield tab
    assert tab.problems == []


def test_a_fold_hides_its_prose_and_its_cells_and_nothing_else(lesson):
    shown = lesson.locator("article").inner_text()
    assert "Open text" in shown and "Open again" in shown
    assert "First step" not in shown and "seven" not in shown
    lesson.locator("#fold-proof > summary").press("Enter")
    shown = lesson.locator("article").inner_text()
    assert "First step" in shown and "seven" in shown


def test_a_link_from_another_page_opens_the_fold(tab, pages):
    open_page(tab, (pages / "front.html").as_uri())
    tab.get_by_text("the proof").click()
    tab.get_by_text("First step").wait_for()


def test_a_link_opens_the_fold_each_time_it_is_followed(lesson):
    for _ in range(2):
        lesson.locator("article a[href='#equation-eq-deep']").first.click()
        lesson.get_by_text("First step").wait_for()
        lesson.locator("#fold-proof > summary").click()
        assert lesson.get_by_text("First step").is_hidden()


def test_the_self_check_opens_without_the_solution(lesson):
    lesson.get_by_text("Check your answer").click()
    shown = lesson.locator("article").inner_text()
    assert "check(double)" in shown
    assert "Add it to itself" not in shown and "Correct." not in shown


def test_a_screen_reader_hears_each_folds_own_label(lesson):
    assert lesson.locator("[aria-label='Toggle hidden content']").count() == 0
    assert lesson.get_by_role("button", name="Solution to").count() == 1


def test_a_choice_gives_its_own_reason_by_keyboard_or_by_touch(lesson):
    quiz = lesson.locator(".quiz")
    assert "product" not in quiz.inner_text()
    quiz.get_by_role("button").first.press("Space")
    assert "A is wrong. That is their product." in quiz.inner_text()
    assert "Count them" not in quiz.inner_text()
    quiz.get_by_text("a whole number").click()
    assert "B is right. Count them." in quiz.inner_text()


def test_without_scripts_the_answer_is_a_fold(chromium, pages):
    page = chromium.new_page(java_script_enabled=False)
    page.goto((pages / "lesson.html").as_uri())
    assert "Count them" not in page.locator(".quiz").inner_text()
    page.get_by_text("The answer, and why").click()
    assert "B is right. Count them." in page.locator(".quiz").inner_text()
    page.close()


def test_a_formula_says_that_it_scrolls_only_while_it_does(lesson):
    hint = lesson.locator("div.math + .scroll-hint")
    hint.wait_for()
    lesson.set_viewport_size({"width": 1300, "height": 800})
    hint.wait_for(state="detached")


def test_the_pdf_prints_the_fold(pages):
    printed = BeautifulSoup(article("book/lesson", pages.parent), "html.parser")
    fold = printed.select_one("details.fold[open]")
    assert "First step" in fold.text and "seven" in fold.text


@pytest.mark.parametrize("solved", [True, False])
def test_a_notebook_has_the_fold_in_plain_words_and_the_answer_only_if_solved(root, solved):
    contents = Contents(root)
    cells = edition(contents, contents.chapters[0], "", solved=solved).cells
    text = "\n".join(cell.source for cell in cells)
    assert "**Optional: A proof for $d = 2$**" in text and "- B. $2$, as a whole number" in text
    assert ("Count them. See (1)." in text) == solved
    assert ":::" not in text and "[x]" not in text


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("- [ ] a\n\n  why\n- [ ] b\n\n  why", "one `- \\[x\\] ` choice"),
        ("- [x] a\n\n  why\n- [x] b\n\n  why", "one `- \\[x\\] ` choice"),
        ("Stray.\n- [x] a\n\n  why\n- [ ] b\n\n  why", "only a list"),
        ("- [x] a\n\n  why\n- [ ] b", "'b' needs a blank line"),
    ],
)
def test_a_faulty_quiz_is_refused(body, cause):
    with pytest.raises(ValueError, match=cause):
        choices(body)
