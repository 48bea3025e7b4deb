import shutil
import subprocess

import pytest

from tools import benchmark


@pytest.mark.skipif(not (shutil.which("make") and shutil.which("git")), reason="It runs both.")
def test_only_the_tests_may_reuse_the_build(tmp_path, capsys):
    recipes = {"data": "true", "book": "mkdir _build", "test": "ls _build", "read": "mkdir _build"}
    (tmp_path / "Makefile").write_text("".join(f"{x}:\n\t{recipes[x]}\n" for x in recipes))
    identity = ["-c", "user.name=test", "-c", "user.email="]
    for command in (["init"], ["add", "."], [*identity, "commit", "-m", "First"]):
        subprocess.run(["git", *command], cwd=tmp_path, check=True, capture_output=True)
    assert list(benchmark.measure(tmp_path, "HEAD", ["book", "test", "read"])) == list(recipes)[1:]
    with pytest.raises(SystemExit, match="make test failed"):
        benchmark.measure(tmp_path, "HEAD", ["test"])
    assert "failures" not in capsys.readouterr().out
    assert list(benchmark.measure(tmp_path, "HEAD", ["test"], tests_may_fail=True)) == ["test"]
    assert capsys.readouterr().out.endswith(", with failures\n")


def test_a_new_target_is_set_against_the_old_build():
    table = benchmark.report({"book": 400}, {"book": 200, "read": 40}, "old")
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()[2:]]
    assert rows == [
        ["make book", "400", "200", "0.50"],
        ["make read", "400 (make book)", "40", "0.10"],
    ]
