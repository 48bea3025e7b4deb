"""The package keeps its layers, and the project uses only the present paths."""

import ast
import re
import subprocess
import sys

from qdemde_lib._support.moved import PACKAGE, present_path
from tools.notebooks import ROOT


def test_the_contracts_in_pyproject_hold():
    script = "import importlinter.cli as cli; raise SystemExit(cli.lint_imports(no_cache=True))"
    command = [sys.executable, "-X", "utf8", "-c", script]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_packages_folder_stays_small():
    entries = [path for path in (ROOT / PACKAGE).iterdir() if path.suffix == ".py"]
    entries += (ROOT / PACKAGE).glob("*/__init__.py")
    assert len(entries) <= 17


def paths_named_in(path):
    text = path.read_text("utf-8")
    yield from re.findall(rf"{PACKAGE}(?:\.\w+)+", text)
    for node in ast.walk(ast.parse(text)) if path.suffix == ".py" else []:
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith(PACKAGE):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_nothing_of_ours_uses_a_moved_path():
    folders = ("book", "course", "tools", "benchmarks", "data", PACKAGE)
    files = [path for folder in folders for path in (ROOT / folder).rglob("*.*")]
    files = [path for path in [*files, *ROOT.glob("*.md")] if path.suffix in (".py", ".md")]
    old = {(path.name, x) for path in files for x in paths_named_in(path) if present_path(x)}
    assert old == set()
