"""The surroundings of a chapter, which are the same on every machine."""

import os
import site
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from fnmatch import fnmatchcase
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import joblib

import qdemde_lib
from qdemde_lib.datasets.labelled import download_folder

STARTUP = Path(__file__).with_name("startup")
THREAD_LIMITS = (
    "LOKY_MAX_CPU_COUNT",
    "MKL_NUM_THREADS",
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "RAYON_NUM_THREADS",
)
# Any other variable may be some library's setting, so no other is passed on.
PASSED_ON = {
    "ours": "QDEMDE_* CI GITHUB_REPOSITORY GITHUB_SERVER_URL PYTEST_* COVERAGE_* COV_CORE_*",
    "cores": " ".join(THREAD_LIMITS),
    "processor": "OPENBLAS_* NPY_*_CPU_FEATURES",  # A machine may need these to compute correctly.
    "programs": "PATH PYTHONHOME LD_LIBRARY_PATH DYLD_* NIX_LD* CONDA_* VIRTUAL_ENV",
    "user": "HOME USER LOGNAME USERNAME USERPROFILE HOMEDRIVE HOMEPATH TMPDIR TEMP TMP",
    "Windows": "SYSTEMROOT SYSTEMDRIVE WINDIR COMSPEC PATHEXT PROGRAM* *APPDATA PROCESSOR_* WINE*",
    "network": "*_PROXY SSL_CERT_* *_CA_BUNDLE",
}
FOR_A_DEVICE = "QISKIT_IBM_* IBM_* IAM_* GLOBAL_SEARCH_* GLOBAL_CATALOG_* USAGE_DATA_OPT_OUT"
# glibc would hand each large array back to the system, and have it cleared again for the next.
KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(2**25), "MALLOC_TRIM_THRESHOLD_": str(2**27)}
SETTINGS_FOLDERS = ("Library", "AppData")  # On macOS and Windows. Elsewhere they start with a dot.


@contextmanager
def chapter_environment(
    strict: bool = True, device: bool = False, sweeps: Path | None = None
) -> Iterator[None]:
    """Hide the user's settings from whatever starts inside the block.

    Parameters
    ----------
    strict : bool
        Whether a false :func:`~qdemde_lib.notebook.claim` is an error.
    device : bool
        Whether a chapter may find the user's IBM account.
    sweeps : Path, optional
        Where chapters share their sweeps, unless ``QDEMDE_SCRATCH`` says. By default, a folder
        that lasts as long as the block.
    """
    patterns = " ".join([*PASSED_ON.values(), FOR_A_DEVICE if device else ""]).split()
    variables = {
        name: value
        for name, value in os.environ.items()
        if any(fnmatchcase(name.upper(), pattern) for pattern in patterns)
    }
    with TemporaryDirectory(prefix="qdemde-", ignore_cleanup_errors=True) as folder:
        private = Path(folder).resolve()
        settings = private / ".settings"
        variables |= _python() | library_defaults(settings) | KEEP_MEMORY
        for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "XDG_CONFIG_HOME"):
            variables[name] = str(settings)
        if not device:
            variables |= _home_without_settings(private) | {"QDEMDE_NO_DEVICE": "1"}
        variables |= {
            "QDEMDE_CACHE": str(download_folder()),
            "QDEMDE_PROGRESS": "0",
            "QDEMDE_SCRATCH": os.environ.get("QDEMDE_SCRATCH") or str(sweeps or private / "sweeps"),
            "QDEMDE_STRICT": str(int(strict)),
        }
        with patch.dict(os.environ, variables, clear=True):
            yield


def share_of_cores(n_processes: int) -> dict[str, str]:
    """Give the variables that keep each of several processes to its share of the cores."""
    share = str(max(1, joblib.cpu_count() // n_processes))
    return dict.fromkeys(THREAD_LIMITS, share) if n_processes > 1 else {}


def _python() -> dict[str, str]:
    """Have a new Python import what this one does, whichever folder it starts in."""
    package, tools = (Path(file).resolve().parent for file in (qdemde_lib.__file__, __file__))
    folders = [STARTUP, package.parent, tools.parent]
    folders += [Path(x).resolve() for x in os.environ.get("PYTHONPATH", "").split(os.pathsep) if x]
    variables = {"PYTHONPATH": os.pathsep.join(map(str, dict.fromkeys(folders))), "PYTHONUTF8": "1"}
    if site.ENABLE_USER_SITE or "PYTHONUSERBASE" in os.environ:
        return variables | {"PYTHONUSERBASE": site.getuserbase()}
    return variables | {"PYTHONNOUSERSITE": "1"}


def library_defaults(folder: Path) -> dict[str, str]:
    """Point each library that a kernel loads to an empty ``folder`` for its settings."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "config.toml").touch()  # PennyLane searches on until it finds one.
    return dict.fromkeys(["IPYTHONDIR", "MPLCONFIGDIR", "PENNYLANE_CONF"], str(folder)) | {
        "MPL_IGNORE_SYSTEM_FONTS": "1",
        "QISKIT_SETTINGS": str(folder / "settings.conf"),
    }


def _home_without_settings(private: Path) -> dict[str, str]:
    """Make a home with no saved account, where ``~/data.csv`` still leads to the user's file."""
    with suppress(OSError, RuntimeError):  # There may be no home, or no right to make links.
        for path in Path.home().iterdir():
            if not path.name.startswith(".") and path.name not in SETTINGS_FOLDERS:
                (private / path.name).symlink_to(path, path.is_dir())
    return dict.fromkeys(["HOME", "USERPROFILE"], str(private))
