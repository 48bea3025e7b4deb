import pytest

from tools import browser


@pytest.fixture(autouse=True)
def bare_machine(monkeypatch, tmp_path):
    monkeypatch.delenv("QDEMDE_CHROMIUM", raising=False)
    for variable in ("PATH", "HOME", "PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA"):
        monkeypatch.setenv(variable, str(tmp_path / variable))
    monkeypatch.setenv("USERPROFILE", str(tmp_path / "HOME"))


def install(path):
    path.parent.mkdir(parents=True)
    path.touch(0o755)
    return str(path)


@pytest.mark.parametrize(
    "place",
    [
        "PROGRAMFILES/Google/Chrome/Application/chrome.exe",
        "LOCALAPPDATA/Google/Chrome/Application/chrome.exe",
        "PROGRAMFILES(X86)/Microsoft/Edge/Application/msedge.exe",
        "HOME/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
        "HOME/Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge",
    ],
)
def test_a_browser_is_found_where_it_installs(tmp_path, place):
    if browser.find_chromium():
        pytest.skip("A browser in /Applications would be found first.")
    assert install(tmp_path / place) == browser.find_chromium()


def test_the_variable_wins_and_a_wrong_one_is_not_passed_over(tmp_path, monkeypatch):
    install(tmp_path / "PROGRAMFILES/Google/Chrome/Application/chrome.exe")
    monkeypatch.setenv("QDEMDE_CHROMIUM", mine := install(tmp_path / "mine" / "browser.exe"))
    assert browser.find_chromium() == mine
    monkeypatch.setenv("QDEMDE_CHROMIUM", str(tmp_path / "absent"))
    assert browser.find_chromium() is None
