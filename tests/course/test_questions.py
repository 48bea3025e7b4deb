"""Each coding question's tests, run in this process on right and wrong answers."""

import ast
import textwrap
from functools import cache

import pytest

from tests.course.answers import RIGHT, WRONG
from tools import exercises
from tools.course.homework import SOURCES, assignment


@cache
def code(name):
    cells = assignment(SOURCES / f"{name}.py", 0).cells
    return {cell.id: cell.source for cell in cells if cell.cell_type == "code"}


def attempt(name, question, edit):
    answer, space = code(name)[f"answer-{question}"], {}
    if isinstance(edit, str):
        answer = exercises.SOLUTION.sub(lambda found: textwrap.indent(edit, found[1]), answer)
    else:
        assert edit[0] in answer
        answer = answer.replace(*edit)
    for key, source in code(name).items():
        if "given" in key and ("draw" not in space or source.startswith("def ")):
            exec(source, space)
    return lambda: exec(f"{answer}\n{code(name)[f'test-{question}']}", space)


def each(table):
    cases = [(name, key, x) for name in table for key, edits in table[name].items() for x in edits]
    ids = [f"{name}-{key}" for name, key, _ in cases]
    return pytest.mark.parametrize(("name", "question", "edit"), cases, ids=ids)


@each(RIGHT)
def test_a_right_answer_written_differently_passes(name, question, edit):
    attempt(name, question, edit)()


@each(WRONG)
def test_a_wrong_answer_fails_and_is_told_why(name, question, edit):
    run = attempt(name, question, edit)
    with pytest.raises(AssertionError, match=r"\S+ \S+ \S+"):
        run()


@pytest.mark.parametrize("name", [path.stem for path in sorted(SOURCES.glob("week-*.py"))])
def test_every_question_is_tried_and_every_assertion_has_a_message(name):
    tests = {key[-2:]: source for key, source in code(name).items() if key.startswith("test-")}
    assert set(tests) == set(RIGHT[name]) == set(WRONG[name])
    nodes = ast.walk(ast.parse("\n".join(tests.values())))
    assert all(node.msg for node in nodes if isinstance(node, ast.Assert))
