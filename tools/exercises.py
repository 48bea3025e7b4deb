"""Stubs for the coding exercises, and what makes sure that they work without the solutions."""

import ast
import re
import symtable
from collections.abc import Iterator, Sequence

from IPython.core.inputtransformer2 import TransformerManager
from nbformat import NotebookNode

from .notebooks import tags

SOLUTION = re.compile(r"^([ \t]*)# BEGIN SOLUTION\n.*?# END SOLUTION$", re.DOTALL | re.MULTILINE)
SCOPES = (ast.Lambda, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)

# A copy of the kernel's names keeps the stub away from the cells that follow.
PROOF = """\
def _prove(wrong, stub, check):
    import contextlib, io

    def run(answer):
        names = dict(globals())
        exec(answer, names)
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(check, names)
        return printed.getvalue()

    try:
        run(wrong)
    except AssertionError as error:
        if "Hint:" not in str(error):
            raise
    else:
        raise AssertionError("The check passes on the stub, so it tests nothing.")
    if "Not answered yet" not in run(stub):
        raise AssertionError("The check does not say that the stub is unanswered.")

_prove({wrong!r}, {stub!r}, {check!r})
"""


def stub(answer: str) -> str:
    """Take the solution out of an answer. What is left runs, so the notebook can go on."""
    return SOLUTION.sub(r"\1...  # Write your answer here.", answer)


def with_checks(
    cells: Sequence[NotebookNode],
) -> Iterator[tuple[NotebookNode, NotebookNode | None]]:
    """Pair each answer with the check that follows it, if one does."""
    code = [cell for cell in cells if cell.cell_type == "code"]
    for cell, following in zip(code, [*code[1:], None], strict=False):
        if "answer" in tags(cell):
            yield cell, following if following and "check" in tags(following) else None


def proof(answer: NotebookNode, check: NotebookNode) -> str:
    """Give code that raises unless the check lets the stub by, and fails a wrong answer.

    The wrong answer returns what the stub does, but is not empty. The failure must give a hint.
    It must run in the chapter's kernel, just before the answer.
    """
    wrong = SOLUTION.sub(r"\1attempt = None", answer.source)
    return PROOF.format(wrong=wrong, stub=stub(answer.source), check=check.source)


def solutions(cells: Sequence[NotebookNode]) -> list[bool]:
    """Say which cells students do not get: those tagged so, and the rest of a solution's block."""
    marks, inside = [], False
    for cell in cells:
        prose = cell.source if cell.cell_type == "markdown" else ""
        opens = "{solution-start}" in prose
        is_task = bool({"answer", "check"} & set(tags(cell)))
        marks.append(not is_task and (inside or opens or "solution" in tags(cell)))
        inside = (inside or opens) and prose.rfind("{solution-end}") <= prose.rfind(
            "{solution-start}"
        )
    return marks


def faults(cells: Sequence[NotebookNode]) -> list[str]:
    """List whatever would give a solution away, or break the students' notebook."""
    found = []
    for answer, check in with_checks(cells):
        if stub(answer.source) == answer.source:
            found.append(f"{_name(answer)} lacks # BEGIN SOLUTION and # END SOLUTION.")
        if check is None:
            found.append(f"{_name(answer)} is not followed by a check.")
    withheld: set[str] = set()
    unwritten: set[str] = set()
    for cell, is_solution in zip(cells, solutions(cells), strict=True):
        kept = stub(cell.source) if "answer" in tags(cell) else cell.source
        if not is_solution and re.search(r"\{solution\}|(BEGIN|END) SOLUTION", kept):
            found.append(f"{_name(cell)} holds a solution, but is not tagged as one.")
        if cell.cell_type != "code":
            continue
        for statement in ast.parse(TransformerManager().transform_cell(cell.source)).body:
            bound = set(_binds(statement))
            if is_solution:
                withheld |= bound
                continue
            absent = withheld if {"answer", "check"} & set(tags(cell)) else withheld | unwritten
            found += [
                f"{_name(cell)} needs {name}, which comes from a solution."
                for name in sorted(_reads(statement) & absent)
            ]
            withheld -= bound
            unwritten = unwritten | bound if "answer" in tags(cell) else unwritten - bound
    return found


def _name(cell: NotebookNode) -> str:
    return f"The cell that starts {cell.source.strip().splitlines()[0][:50]!r}"


def _binds(node: ast.AST) -> Iterator[str]:
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        yield node.name
    elif isinstance(node, ast.alias):
        yield node.asname or node.name.partition(".")[0]
    elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        yield node.id
    elif not isinstance(node, SCOPES):
        for child in ast.iter_child_nodes(node):
            yield from _binds(child)


def _reads(statement: ast.stmt) -> set[str]:
    """Give the notebook's names that a statement reads before it could have set them itself."""
    value = statement.value if isinstance(statement, ast.Assign) else statement
    # Inside a function, only the names that come from elsewhere count as global.
    wrapper = ast.parse("def cell(): pass")
    wrapper.body[0].body = [ast.Expr(value) if isinstance(value, ast.expr) else value]  # type: ignore[attr-defined]
    tables = symtable.symtable(ast.unparse(wrapper), "cell", "exec").get_children()
    names = set()
    for table in tables:
        names |= {symbol.get_name() for symbol in table.get_symbols() if symbol.is_global()}
        tables += table.get_children()
    if isinstance(statement, ast.AugAssign):
        names |= set(_binds(statement))
    return names
