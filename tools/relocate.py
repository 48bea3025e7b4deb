"""Point ``.venv`` at this checkout, if the two were moved or copied. It needs no network.

An environment holds its own path in a few text files. After a move its commands are not found,
and in a copy they would import the old folder's package.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

# The first line of a command, or the three that an installer writes if the path is awkward.
LAUNCHER = re.compile(rb"\A#!(?:/bin/sh\n'''exec' .*\n' '''|.*/bin/python[\d.]*)\n")


def relocate(root: Path) -> bool:
    """Mend the environment in ``root/.venv``, and say whether it needed that."""
    environment = root / ".venv"
    pointers = environment.glob("lib/*/site-packages/*qdemde*.pth")
    stale = [path for path in pointers if path.read_bytes().strip() != os.fsencode(root)]
    if not stale:
        return False
    python = shlex.quote(str(environment / "bin" / "python"))
    launcher = os.fsencode(f"#!/bin/sh\n'''exec' {python} \"$0\" \"$@\"\n' '''\n")
    for command in (environment / "bin").iterdir():
        if command.is_file() and not command.is_symlink():
            text = command.read_bytes()
            if old := LAUNCHER.match(text):
                _replace(command, launcher + text[old.end() :])
    # This writes the scripts that activate it. Each goes first, in case it is a hard link.
    for script in (environment / "bin").glob("[aA]ctivate*"):
        script.unlink()
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", environment], check=True)
    for pointer in stale:  # Last, so that an interrupted repair is done again.
        _replace(pointer, os.fsencode(root))
    return True


def _replace(path: Path, contents: bytes) -> None:
    """Write a new file, since the old one may be a hard link that the other checkout shares."""
    draft = path.with_name(f"{path.name}.new")
    draft.write_bytes(contents)
    shutil.copymode(path, draft)
    draft.replace(path)


if __name__ == "__main__":
    if relocate(Path(__file__).resolve().parents[1]):
        print("This checkout was moved or copied, so .venv now points to its new place.")
