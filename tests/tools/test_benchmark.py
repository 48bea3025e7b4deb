import shutil
import subprocess

import pytest

from tools import benchmark


@pytest.mark.skipif(not (shutil.which("make") and shutil.which("git")), reason="It runs both.")
def test_each_target_of_a_commit_starts_from_nothing(tmp_path):
    (tmp_path / "Makefile").write_text("data:\nbook:\n\tmkdir _build\ntest:\n\tmkdir _build\n")
    identity = ["-c", "user.name=test", "-c", "user.email="]
    for command in (["init"], ["add", "."], [*identity, "commit", "-m", "First"]):
        subprocess.run(["git", *command], cwd=tmp_path, check=True, capture_output=True)
    assert list(benchmark.measure(tmp_path, "HEAD", benchmark.TARGETS)) == ["book", "test"]


def test_a_new_target_is_set_against_the_old_build():
    table = benchmark.report({"book": 400}, {"book": 200, "read": 40}, "old")
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()[2:]]
    assert rows == [
        ["make book", "400", "200", "0.50"],
        ["make read", "400 (make book)", "40", "0.10"],
    ]
