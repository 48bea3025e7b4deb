import hashlib
import io
import re
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.io import savemat
from sklearn.datasets import load_breast_cancer

from qdemde_lib import datasets
from qdemde_lib.datasets import labelled


@pytest.fixture
def site(tmp_path, monkeypatch):
    """A registry of one file, a loopback server that has it, and three empty folders."""
    buffer = io.BytesIO()
    savemat(buffer, {"X": np.array([[1, 2], [3, 4]], np.uint8), "y": [[0.0], [1.0]]})
    folders = [tmp_path / name for name in ("chosen", "checkout", "cache")]
    site = SimpleNamespace(body=buffer.getvalue(), status=200, requests=0, folders=folders)
    site.refusals, site.pauses = [], []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            site.requests += 1
            status, pause = site.refusals.pop(0) if site.refusals else (site.status, None)
            self.send_response(status)
            if pause:
                self.send_header("Retry-After", pause)
            self.end_headers()
            self.wfile.write(site.body)

        def log_message(self, *args):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        site.url = f"http://127.0.0.1:{server.server_port}/toy.mat"
        entry = {"url": site.url, "sha256": hashlib.sha256(site.body).hexdigest()}
        for folder in folders:
            folder.mkdir()
        monkeypatch.setattr(labelled, "registry", lambda: {"toy": entry})
        monkeypatch.setenv("QDEMDE_DATA", str(folders[0]))
        monkeypatch.setattr(labelled, "CHECKOUT_DATA", folders[1])
        monkeypatch.setenv("QDEMDE_CACHE", str(folders[2]))
        monkeypatch.setattr(time, "sleep", site.pauses.append)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("QDEMDE_OFFLINE", raising=False)
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield site
        server.shutdown()


def test_the_search_order(site):
    for folder in reversed(site.folders):
        (folder / "toy.mat").write_bytes(site.body)
        assert labelled.locate("toy") == folder / "toy.mat"
    assert site.requests == 0


def test_a_file_is_downloaded_once_into_the_cache(site):
    for _ in range(2):
        X, y = datasets.load_odds("toy")
        assert (X.tolist(), X.dtype, y.tolist(), y.dtype) == ([[1, 2], [3, 4]], float, [0, 1], "i8")
    assert site.requests == 1
    assert (site.folders[2] / "toy.mat").read_bytes() == site.body


@pytest.mark.parametrize("place", range(3))
def test_a_wrong_file_is_named_and_left_alone(site, place):
    path = site.folders[place] / "toy.mat"
    path.write_bytes(b"other")
    with pytest.raises(datasets.ChecksumError, match=re.escape(str(path))):
        labelled.locate("toy")
    assert (path.read_bytes(), site.requests) == (b"other", 0)


@pytest.mark.parametrize(
    ("status", "error"), [(200, datasets.ChecksumError), (404, datasets.DataUnavailableError)]
)
def test_a_bad_download_gives_the_address_and_leaves_nothing(site, status, error):
    site.status, site.body = status, site.body[:-1]
    with pytest.raises(error, match=re.escape(site.url)):
        labelled.locate("toy")
    assert not list(site.folders[2].iterdir())


def test_a_busy_server_gets_the_pause_that_it_asks_for_within_reason(site):
    site.refusals = [(429, "7"), (503, None), (429, "86400")]
    assert labelled.locate("toy").read_bytes() == site.body
    assert site.pauses == [7, 2, 120]


@pytest.mark.parametrize(
    ("status", "words", "requests"),
    [(429, "HTTP 429 Too Many Requests", 5), (502, "HTTP 502", 5), (403, "HTTP 403 Forbidden", 1)],
)
def test_a_refusal_is_named(site, status, words, requests):
    site.status = status
    with pytest.raises(datasets.DataUnavailableError, match=words):
        labelled.locate("toy")
    assert site.requests == requests


@pytest.mark.parametrize(
    "page",
    [b"<!DOCTYPE html><form>Sign in", b'{"captive": true}', "<p>Entrar".encode("utf-16"), b""],
)
def test_a_page_in_place_of_the_file_counts_as_no_network(site, page):
    site.body = page
    with pytest.raises(datasets.DataUnavailableError, match="no network"):
        labelled.locate("toy")
    assert not list(site.folders[2].iterdir())


def test_offline_forbids_the_download_but_not_the_cache(site, monkeypatch):
    monkeypatch.setenv("QDEMDE_OFFLINE", "1")
    with pytest.raises(datasets.DataUnavailableError, match="QDEMDE_OFFLINE forbids"):
        labelled.locate("toy")
    assert site.requests == 0
    monkeypatch.setenv("QDEMDE_OFFLINE", "0")
    path = labelled.locate("toy")
    monkeypatch.setenv("QDEMDE_OFFLINE", "1")
    assert labelled.locate("toy") == path


def test_an_unknown_name_gets_the_known_ones():
    with pytest.raises(ValueError, match="'cardio'"):
        datasets.load_odds("kardio")


def test_each_entry_has_an_address_a_checksum_and_a_credit():
    for name, entry in labelled.registry().items():
        assert re.fullmatch(rf"https://.*/(\d+_)?{name}\.(mat|npz)", entry["url"].lower())
        assert re.fullmatch("[0-9a-f]{64}", entry["sha256"]) and entry["credit"]


@pytest.mark.needs_data
@pytest.mark.parametrize("name", labelled.registry())
def test_each_set_has_the_size_that_the_readme_gives(name):
    X, y = datasets.load_labelled(name)
    line = rf"\| `{name}` \|.*\| {len(X)} \| {X.shape[1]} \| {y.sum()} \|"
    assert re.search(line, (labelled.CHECKOUT_DATA / "README.md").read_text(encoding="utf-8"))


@pytest.mark.needs_data("cardio")
def test_cardio_has_the_papers_size():
    X, y = datasets.load_cardio()
    assert (X.shape, y.sum()) == ((1831, 21), 176)


def test_the_breast_cancer_outliers_are_malignant_rows():
    whole, is_benign = load_breast_cancer(return_X_y=True)
    X, y = datasets.load_breast_cancer_outliers(7)
    np.testing.assert_array_equal(X[y == 0], whole[is_benign == 1])
    assert y.sum() == len({*map(tuple, X[y == 1])} & {*map(tuple, whole[is_benign == 0])}) == 7
    with pytest.raises(ValueError, match="from 1 to 212"):
        datasets.load_breast_cancer_outliers(213)
