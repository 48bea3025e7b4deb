"""The build reuses what has not changed, and nothing else."""

import shutil
import subprocess
import sys
import time
from unittest.mock import Mock

import pytest
from papermill import PapermillExecutionError

from qdemde_lib.paper import source
from tools import book, cache, data, kernel, notebooks, pairs, read, runner, site

PLAIN = """\
# %% [markdown]
# (ch-{name})=
# # The {name} one
#
# Some prose, and {{ref}}`ch-first`.

# %% tags=["parameters"]
size = 3

# %%
print("size", size)
"""
READER = """
# %% tags=["needs-cardio"]
import os, pathlib, subprocess, sys, tempfile
sys.path.insert(0, "book")
import helper
print(pathlib.Path("data", "pump" + ".csv").read_text(), os.listdir("da" + "ta"))
print(pathlib.Path("..", "out" + "side.txt").read_text(), os.path.exists("switch"))
subprocess.run([sys.executable, "-c", "open('for_' + 'worker')"], check=True)
with tempfile.TemporaryDirectory() as folder:
    pathlib.Path(folder, "mine").write_text("1")
    pathlib.Path(folder, "mine").read_text()
"""
FILES = {
    "book/01_first.py": PLAIN.format(name="first"),
    "book/02_second.py": PLAIN.format(name="second") + READER,
    "book/helper.py": "GAMMA = 1\n",
    "qdemde_lib/unused.py": "GAMMA = 1\n",
    "data/pump.csv": "speed\n1\n",
    "../outside.txt": "1\n",
    "for_worker": "1\n",
    "_config.yml": "execute: {execute_notebooks: 'off'}\nonly_build_toc_files: true\n",
    "_toc.yml": "format: jb-book\nroot: book/01_first\nchapters: [{file: book/02_second}]\n",
}
FIRST, SECOND = {"01_first"}, {"02_second"}


def run_all(root, fresh=False):
    with cache.opened(root, fresh) as earlier:
        return list(runner.run_all(notebooks.chapter_scripts(root), earlier))


def stale(root):
    """Name the chapters that a build would run."""
    earlier, scripts = cache.Cache(root), notebooks.chapter_scripts(root)
    return {x.stem for x in scripts if not earlier.restore(x, runner._prepare(x)[0])}


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


@pytest.fixture(scope="module", autouse=True)
def machine():
    """The data is at hand, and the slow list of packages is made once."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(data, "problem", lambda name: None)
        patch.setattr(cache, "installed", Mock(return_value=cache.installed()))
        yield


@pytest.fixture(scope="module")
def original(tmp_path_factory, machine):
    """A small book, run and recorded once with real kernels."""
    root = tmp_path_factory.mktemp("original") / "root"
    root.mkdir()
    for name, text in FILES.items():
        (root / name).parent.mkdir(exist_ok=True)
        (root / name).write_text(text)
    for script, (notebook, _) in run_all(root):
        pairs.write(script, notebook)
    return root


@pytest.fixture
def root(original, tmp_path):
    """A copy of that checkout, with its cache."""
    return shutil.copytree(original.parent, tmp_path / "copy") / "root"


@pytest.mark.parametrize(
    ("name", "old", "new", "rerun"),
    [
        ("book/01_first.py", "Some prose", "Other prose", set()),
        ("qdemde_lib/unused.py", "1", "2", set()),
        ("book/01_first.py", '"size", size', '"size", -size', FIRST),
        ("book/01_first.ipynb", "size = 3", "size = 4", FIRST),
        ("book/02_second.py", "size = 3", "size = 4", SECOND),
        ("book/helper.py", "1", "2", SECOND),
        ("data/pump.csv", "1", "2", SECOND),
        ("../outside.txt", "1", "2", SECOND),
        ("for_worker", "1", "2", SECOND),
    ],
)
def test_a_change_reruns_what_depends_on_it(root, name, old, new, rerun):
    edit(root / name, old, new)
    assert stale(root) == rerun
    edit(root / name, new, old)
    assert stale(root) == set()


@pytest.mark.parametrize(
    ("name", "rerun"),
    [
        ("switch", SECOND),
        ("data/new.csv", SECOND),
        ("data/.pump.csv.swp", set()),
        ("data/pump.csv~", set()),
        ("qdemde_lib/.unused.py.swp", set()),
        ("book/notes.txt", set()),
    ],
)
def test_a_new_file_counts_only_where_a_chapter_looked(root, name, rerun):
    (root / name).touch()
    assert stale(root) == rerun


def test_a_package_installed_by_hand_reruns_everything(root, monkeypatch):
    before = cache.installed()
    assert any(line.startswith("numpy ") for line in before)
    monkeypatch.setattr(cache, "installed", lambda: [*before, "numba 1.0"])
    assert stale(root) == FIRST | SECOND


def test_outside_data_that_goes_reruns_its_chapter(root, monkeypatch):
    monkeypatch.delenv("CI", raising=False)
    monkeypatch.setattr(data, "problem", lambda name: "It is gone.")
    assert stale(root) == SECOND


@pytest.mark.parametrize("fresh", [False, True])
def test_old_sweeps_are_dropped_and_fresh_drops_everything(root, fresh):
    current, old = (cache.Cache(root).sweeps / name for name in (source.digest(), "old"))
    current.mkdir(parents=True)
    old.mkdir()
    with cache.opened(root, fresh):
        assert (old.exists(), current.exists(), bool(stale(root))) == (False, not fresh, fresh)


def test_an_entry_that_was_cut_short_is_not_trusted(root):
    (entry,) = root.glob("_build/cache/*/01_first.json")
    entry.write_bytes(entry.read_bytes()[:-5])
    assert stale(root) == FIRST


def test_a_run_whose_input_changed_meanwhile_is_not_stored_and_deletes_nothing(root):
    (sweeps := cache.Cache(root).sweeps / source.digest()).mkdir(parents=True)
    (root / "book/01_first.py").write_text(
        "# %%\nimport pathlib\nfile = pathlib.Path('data', 'pump.csv')\n"
        "file.write_text(file.read_text() + '2')\n"
    )
    run_all(root)
    assert "01_first" in stale(root) and sweeps.exists()


def test_a_false_claim_stops_the_build_and_is_not_stored(root):
    code = "# %%\nfrom qdemde_lib.notebook import claim\nclaim(False, 'words')\n"
    (root / "book/01_first.py").write_text(code)
    with pytest.raises(PapermillExecutionError, match="does not hold"):
        book.build(root)
    assert stale(root) == FIRST


def test_chapters_run_side_by_side_and_a_timed_one_alone(root, monkeypatch):
    monkeypatch.setattr(runner.joblib, "cpu_count", lambda: 2)
    meet = (
        "# %%\nimport pathlib, time\npathlib.Path({me!r}).touch()\n"
        "for _ in range(1200):\n    if pathlib.Path({other!r}).exists(): break\n"
        "    time.sleep(0.1)\nprint(pathlib.Path({other!r}).exists())\n"
    )
    for name, me, other in [("01_first", "a", "b"), ("02_second", "b", "a")]:
        (root / f"book/{name}.py").write_text(meet.format(me=me, other=other))
    (root / "book/03_timed.py").write_text('# %% tags=["timed"]\nprint(True)\n')
    runs = run_all(root)
    assert [run[0].cells[0].outputs[0].text for _, run in runs] == ["True\n"] * 3
    assert runs[-1][0].stem == "03_timed"


def test_the_pages_follow_each_edit_and_equal_those_of_a_fresh_build(root, capsys, monkeypatch):
    def build():
        book.build(root)
        return capsys.readouterr().out

    def pages():
        return cache.file_digests(root / "_build/html", "**/*.html", "searchindex.js")

    assert "Pages: 0 reused, 2 read" in build()
    assert build() == "01_first: reused\n02_second: reused\nPages: all reused\n"

    edit(root / "book/01_first.py", "The first one", "A new title")
    assert "Pages: 1 reused, 1 read" in build()
    second = (root / "_build/html/book/02_second.html").read_text("utf-8")
    assert "The first one" not in second and "size 3" in second
    patched = pages()

    # Neither a damaged page nor the leavings of an interrupted Sphinx are trusted.
    (root / "_build/html/book/02_second.html").write_text("")
    with monkeypatch.context() as interrupted, pytest.raises(KeyboardInterrupt):
        interrupted.setattr(site, "render", Mock(side_effect=KeyboardInterrupt))
        build()
    assert "Pages: 0 reused, 2 read" in build()
    assert pages() == patched


@pytest.fixture
def rendered(monkeypatch):
    """List the first chapter as each build gives it to Sphinx, which is not run."""
    staged = []
    monkeypatch.setattr(
        site,
        "render",
        lambda source, _: staged.append((source / "book/01_first.ipynb").read_text()),
    )
    return staged


@pytest.mark.parametrize("screen", [False, True])
def test_reading_runs_nothing_and_opens_the_pages_on_a_screen(root, rendered, monkeypatch, screen):
    shutil.rmtree(root / "_build")
    edit(root / "book/01_first.py", "size = 3", "size = 4")
    monkeypatch.setattr(kernel, "execute", Mock(side_effect=AssertionError))
    monkeypatch.setattr(data, "problem", Mock(side_effect=AssertionError))
    monkeypatch.setattr(read.webbrowser, "open", opened := Mock())
    monkeypatch.setattr(read.sys, "platform", "linux")
    monkeypatch.setenv("CI", "")
    monkeypatch.setenv("DISPLAY", ":0" * screen)
    read.read(root)
    assert "size 3" in rendered[0]
    front = (root / "_build/html/index.html").as_uri()
    assert [call.args for call in opened.call_args_list] == [(front,)] * screen


def test_tests_and_the_course_use_the_readers_build_only_while_it_is_current(root, rendered):
    book.build(root)
    assert site.built_site(root) == root / "_build/html" and len(rendered) == 1
    edit(root / "book/01_first.py", "Some prose", "Unrecorded prose")
    book.build(root)
    assert site.built_site(root) == site.built_site(root) != root / "_build/html"
    assert ["Unrecorded" in text for text in rendered] == [False, True, False]


def test_a_build_that_is_killed_keeps_only_its_finished_chapters(root):
    (root / "book/02_second.py").unlink()
    edit(root / "book/01_first.py", "size = 3", "size = 4")
    (entry,) = root.glob("_build/cache/*/01_first.json")
    entry.unlink()
    slow = "# %%\nimport time\nopen('started', 'w').close()\ntime.sleep(300)\n"
    (root / "book/00_slow.py").write_text(slow)  # It starts last, on any number of cores.
    program = "import sys, pathlib, tools.book; tools.book.build(pathlib.Path(sys.argv[1]))"
    process = subprocess.Popen([sys.executable, "-c", program, root], cwd=notebooks.ROOT)
    try:
        for _ in range(1800):
            if (root / "started").exists() and cache.read_json(entry):
                break
            time.sleep(0.1)
    finally:
        process.kill()
        process.wait()
    assert stale(root) == {"00_slow"}


def test_what_is_installed_does_not_depend_on_what_was_imported():
    program = (
        "import tools.cache as c; a = c.installed(); import setuptools; assert a == c.installed()"
    )
    subprocess.run([sys.executable, "-c", program], cwd=notebooks.ROOT, check=True)
