"""A chapter's parameters, as people type them. Nothing that is typed is ever executed."""

import ast
import difflib
import math
import operator
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Any

from nbformat import NotebookNode

from . import notebooks
from .errors import ChapterError

OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Pow: operator.pow,
    ast.UAdd: operator.pos,
    ast.USub: operator.neg,
}
FUNCTIONS = {name: getattr(math, name) for name in ("sqrt", "exp", "log", "log2", "log10")}
CONSTANTS = {"pi": math.pi, "π": math.pi, "e": math.e, "inf": math.inf}
TRUTHS = {"true": True, "yes": True, "on": True, "1": True}
TRUTHS |= {"false": False, "no": False, "off": False, "0": False}
SIGNS = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*", "⁄": "/", "÷": "/", "^": "**"})
NOT_A_VALUE = (ValueError, SyntaxError, TypeError, ArithmeticError)


def defaults(notebook: NotebookNode) -> dict[str, Any]:
    """Give each parameter's default, or None if that is not a plain value."""
    found: dict[str, Any] = {}
    for cell in [cell for cell in notebook.cells if "parameters" in notebooks.tags(cell)]:
        try:
            statements = ast.parse(cell.source).body
        except SyntaxError as error:
            raise ChapterError(f"The cell of parameters is not Python: {error}") from error
        for statement in statements:
            for node in ast.walk(statement):
                if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                    found[node.id] = None
                    with suppress(*NOT_A_VALUE, AttributeError):
                        found[node.id] = _evaluate(statement.value)
    return found


def check_parameters(notebook: NotebookNode, parameters: Iterable[str]) -> None:
    """Refuse a name that the chapter does not have. papermill would only warn."""
    for name in parameters:
        if name not in (known := defaults(notebook)):
            nearest = difflib.get_close_matches(name, known, n=1, cutoff=0)
            hint = f" Did you mean {nearest[0]!r}? It has: {', '.join(known)}." if nearest else ""
            raise ChapterError(f"This chapter has no parameter {name!r}.{hint}")


def parse(notebook: NotebookNode, typed: Mapping[str, str]) -> dict[str, Any]:
    """Turn what was typed for each parameter into a value of the same kind as its default."""
    check_parameters(notebook, typed)
    usual, values = defaults(notebook), {}
    for name, text in typed.items():
        try:
            values[name] = value(text, usual[name])
        except NOT_A_VALUE as error:
            raise ChapterError(
                f"{text!r} is not a value for {name}, whose default is {usual[name]!r}. "
                "Write a number as in 1000, 0.25, 1e-3, 1/128 or 2**-7, and a list as in [1, 2]."
            ) from error
    return values


def value(text: str, default: Any = None) -> Any:
    """Read one value. ``default`` says what kind of value to expect."""
    word = text.strip().lower()
    if word == "none" and not isinstance(default, str):
        return None
    if isinstance(default, bool):
        if word not in TRUTHS:
            raise ValueError(text)
        return TRUTHS[word]
    if isinstance(default, int | float):
        return _like(default, _evaluate(_tree(_without_grouping(text))))
    if isinstance(default, list | dict):
        return _like(default, _evaluate(_tree(text)))
    # It may be a name or a path, and those can look like sums: 2024-12, or e.
    if default is None and re.search(r"[*^/]|^[\d.]+e\+?\d+$", word):
        with suppress(*NOT_A_VALUE):
            return _like(0, _evaluate(_tree(text)))
    with suppress(*NOT_A_VALUE):
        return ast.literal_eval(_without_grouping(text) if default is None else text)
    return text


def _like(default: Any, given: Any) -> Any:
    """Refuse another kind of value than the default's, and make a count like 1e3 whole."""
    if isinstance(default, dict) and isinstance(given, dict):
        return given
    if isinstance(default, list):
        items = given if isinstance(given, list) else [given]
        counts = default and all(isinstance(item, int) for item in default)
        return [_like(0, item) for item in items] if counts else items
    if isinstance(default, dict) or not isinstance(given, int | float):
        raise TypeError(given)
    is_whole = isinstance(default, int) and isinstance(given, float) and given.is_integer()
    return int(given) if is_whole else given


def _without_grouping(text: str) -> str:
    """Read 12,000 and 12 000 as thousands, and any other lone comma as the decimal mark."""
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}([,\s']\d{3})+(\.\d+)?", text.strip()):
        return re.sub(r"[,\s']", "", text)
    return re.sub(r"^([-+]?\d+),(\d+)$", r"\1.\2", text.strip())


def _tree(text: str) -> ast.expr:
    """Parse a formula that may be written as in print: 2⁻⁷, 5×10^3, 007 or 10%."""
    text = re.sub(r"[⁺⁻]?[⁰¹²³⁴-⁹]+", r"**\g<0>", text.strip())
    if not re.search("['\"]", text):
        text = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", "+", text)
        text = unicodedata.normalize("NFKC", text).translate(SIGNS)
        text = re.sub(r"(?<![\w.])0+(?=\d)", "", text).replace("%", "/100")
    return ast.parse(text, mode="eval").body


def _evaluate(node: ast.expr) -> Any:
    match node:
        case ast.List(items) | ast.Tuple(items):
            return [_evaluate(item) for item in items]
        case ast.UnaryOp(sign, operand) if type(sign) in OPERATORS:
            return _calculate(OPERATORS[type(sign)], operand)
        case ast.BinOp(left, sign, right) if type(sign) in OPERATORS:
            return _calculate(OPERATORS[type(sign)], left, right)
        case ast.Call(function, [argument], []) if _name(function) in FUNCTIONS:
            return _calculate(FUNCTIONS[_name(function)], argument)
        case ast.Name() | ast.Attribute() if _name(node) in CONSTANTS:
            return CONSTANTS[_name(node)]
    return ast.literal_eval(node)


def _calculate(function: Callable[..., Any], *operands: ast.expr) -> Any:
    numbers = [_evaluate(operand) for operand in operands]
    function(*map(float, numbers))  # Floats overflow at once, where 9**9**9 would take hours.
    return function(*numbers)


def _name(node: ast.expr) -> str:
    return re.sub(r"^(np|numpy|math)\.", "", ast.unparse(node))
