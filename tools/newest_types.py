"""Check the types as the newest supported Python sees them. It needs the network, not that Python.

Newer Pythons get newer pins, NumPy among them, and their types differ.
"""

import subprocess
import sys
import venv

from .notebooks import BUILD, ROOT
from .platforms import PYTHONS


def main() -> None:
    """Unpack that Python's pins into an environment that only mypy reads, and run mypy."""
    folder, version = BUILD / "newest", ["--python-version", PYTHONS[-1]]
    builder = venv.EnvBuilder(clear=True, symlinks=sys.platform != "win32")
    builder.create(folder / "pins")
    python = str(folder / "pins" / ("Scripts" if sys.platform == "win32" else "bin") / "python")
    install = ["uv", "pip", "install", "--quiet", "--python", python, "-r", "requirements.txt"]
    check = ["mypy", "--python-executable", python, "--cache-dir", str(folder / "mypy")]
    for command in (install, check):
        if status := subprocess.call([sys.executable, "-m", *command, *version], cwd=ROOT):
            sys.exit(status)


if __name__ == "__main__":
    main()
