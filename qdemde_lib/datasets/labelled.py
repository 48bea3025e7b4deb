"""Real data with labelled outliers. Each loader returns ``X`` and ``y``; 1 marks an outlier."""

import io
import os
import tomllib
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from scipy.io import loadmat

from .._support.arrays import FloatArray, IntArray
from .._support.checks import check_choice
from .download import download

with warnings.catch_warnings():
    # In a notebook without widgets, pooch's unused progress bar warns on import.
    warnings.filterwarnings("ignore", "IProgress not found")
    import pooch

CHECKOUT_DATA = Path(__file__).parents[2] / "data"


class DataUnavailableError(OSError):
    """A data file is not on this machine, and could not be downloaded."""


class ChecksumError(ValueError):
    """A data file is not the one that the registry describes."""


def registry() -> dict[str, dict[str, Any]]:
    """Give the address, checksum and credit of each outside data set, by name."""
    in_wheel = Path(__file__).with_name("registry.toml")
    path = in_wheel if in_wheel.exists() else CHECKOUT_DATA / "registry.toml"
    entries = tomllib.loads(path.read_text(encoding="utf-8"))
    return {name: entry for name, entry in entries.items() if name != "version"}


def download_folder() -> Path:
    """Give the folder for downloads: the one in ``QDEMDE_CACHE``, or else the user's cache."""
    return Path(os.environ.get("QDEMDE_CACHE") or pooch.os_cache("qdemde")).expanduser()


def locate(name: str) -> Path:
    """Find a data set's file, and verify its checksum.

    Look in the folder ``QDEMDE_DATA``, in a checkout's ``data/`` and in the user's cache. Failing
    those, download it into the cache, unless ``QDEMDE_OFFLINE=1``.
    """
    entries = registry()
    check_choice("name", name, entries)
    url, sha256 = entries[name]["url"], entries[name]["sha256"]
    filename, cache = url.rpartition("/")[2], download_folder()
    chosen = os.environ.get("QDEMDE_DATA")
    for folder in [*([Path(chosen).expanduser()] if chosen else []), CHECKOUT_DATA, cache]:
        path = folder / filename
        if path.is_file():
            found = pooch.file_hash(str(path))
            if found != sha256:
                raise ChecksumError(
                    f"{path} has the wrong checksum: its SHA-256 is {found}, not {sha256}. "
                    f"Remove it, or replace it with {url}"
                )
            return path

    advice = f"Download {url} into data/, or into a folder that QDEMDE_DATA names."
    if os.environ.get("QDEMDE_OFFLINE", "").lower() not in ("", "0", "false", "no"):
        raise DataUnavailableError(
            f"{filename} was not found, and QDEMDE_OFFLINE forbids a download. {advice}"
        )
    try:
        return Path(pooch.retrieve(url, f"sha256:{sha256}", filename, cache, downloader=download))
    except OSError as error:
        raise DataUnavailableError(
            f"{filename} was not found, and the download failed ({error}). {advice}"
        ) from error
    except ValueError as error:
        raise ChecksumError(
            f"The download of {url} has the wrong checksum, and was discarded. "
            f"Its SHA-256 should be {sha256}."
        ) from error


def load_labelled(name: str) -> tuple[FloatArray, IntArray]:
    """Load one of the sets of :ref:`ch-detector`, from the ODDS library or ADBench.

    It looks in the folder ``QDEMDE_DATA``, in ``data/`` and in the user's cache, and then downloads
    the file. If that fails too, it raises ``DataUnavailableError``.

    Parameters
    ----------
    name : str
        A name in ``data/registry.toml``.

    Returns
    -------
    X, y : arrays of shape (N, D) and (N,)
        The rows, and their labels: 1 for an anomaly and 0 for a normal row.
    """
    path = locate(name)
    contents = loadmat(path) if path.suffix == ".mat" else np.load(io.BytesIO(path.read_bytes()))
    return contents["X"].astype(float), contents["y"].ravel().astype(np.int64)


load_odds = load_labelled


def load_cardio() -> tuple[FloatArray, IntArray]:
    """Load the paper's Cardio set, as :func:`load_labelled` does. See :ref:`ch-anomaly`.

    Returns
    -------
    X, y : arrays of shape (1831, 21) and (1831,)
        The rows, with standardised columns, and their labels: 1 for an anomaly.
    """
    return load_labelled("cardio")


def load_breast_cancer_outliers(
    n_outliers: int = 40, random_state: int | None = 0
) -> tuple[FloatArray, IntArray]:
    """Turn scikit-learn's Wisconsin breast cancer set into a task like that of :ref:`ch-anomaly`.

    It keeps all 357 benign rows, and needs no download.

    Parameters
    ----------
    n_outliers : int
        How many of the 212 malignant rows to keep.
    random_state : int or None
        Seeds their choice.

    Returns
    -------
    X, y : arrays of shape (N, 30) and (N,)
        The rows, and their labels: 1 for a malignant row.
    """
    from sklearn.datasets import load_breast_cancer  # Slow to load, and every tool loads us.

    X, is_benign = load_breast_cancer(return_X_y=True)
    malignant = np.flatnonzero(is_benign == 0)
    if not 1 <= n_outliers <= len(malignant):
        raise ValueError(f"n_outliers must be from 1 to {len(malignant)}, not {n_outliers!r}.")
    kept = is_benign == 1
    kept[np.random.default_rng(random_state).choice(malignant, n_outliers, replace=False)] = True
    return X[kept], 1 - is_benign[kept]
