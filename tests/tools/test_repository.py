"""The repository's address is found with no edit. None of these addresses is ever opened."""

import shutil

import pytest
import yaml

from tools import repository
from tools.notebooks import ROOT

ADDRESS = "https://github.com/OWNER/NAME"


@pytest.mark.skipif(not shutil.which("git"), reason="git reads the remote.")
@pytest.mark.parametrize(
    ("remote", "expected"),
    [
        (ADDRESS, ADDRESS),
        ("git@github.com:OWNER/NAME.git", ADDRESS),
        ("ssh://git@github.com/OWNER/NAME.git", ADDRESS),
        ("https://user:not-a-token@github.com/OWNER/NAME.git", ADDRESS),
        ("https://example.org/github.com/OWNER/NAME", ""),
        ("../a/folder", ""),
    ],
)
def test_a_remote_on_github_gives_the_address_and_no_secret(
    tmp_path, monkeypatch, remote, expected
):
    monkeypatch.delenv("GITHUB_REPOSITORY", raising=False)
    assert repository.address(tmp_path) == ""
    (tmp_path / ".git").mkdir()
    (tmp_path / ".git" / "config").write_text(f'[remote "origin"]\nurl = {remote}\n')
    assert repository.address(tmp_path) == expected


def workflows():
    return {x.stem: yaml.safe_load(x.read_text()) for x in ROOT.glob(".github/workflows/*.yml")}


def test_only_a_job_that_is_started_by_hand_gets_the_token():
    with_token = [each for each in workflows().values() if "secrets." in str(each)]
    assert [each[True] for each in with_token] == ["workflow_dispatch"]  # YAML reads `on` as True.


def test_other_systems_run_the_same_tests_and_publishing_does_not_wait_for_them():
    jobs = workflows()["book"]["jobs"]
    command = jobs["other-systems"]["steps"][-1]["run"]
    assert command.replace("python", "$(PY)") in (ROOT / "Makefile").read_text()
    assert jobs["publish"]["needs"] == "test" and jobs["test"]["needs"] == "data"
