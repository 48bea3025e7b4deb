import os
import shutil
import subprocess
import sys
import venv

import pytest

from tools import relocate

COMMAND = "import qdemde_place; print(qdemde_place.__file__)\n"


@pytest.mark.skipif(sys.platform == "win32", reason="Only the Makefile makes .venv.")
def test_a_copied_checkout_runs_its_own_package_and_leaves_the_old_one_alone(tmp_path):
    old, new = tmp_path / "old", tmp_path / "new place"
    venv.create(old / ".venv", symlinks=True)
    (old / "qdemde_place.py").touch()
    (packages,) = old.glob(".venv/lib/*/site-packages")
    (packages / "_editable_impl_qdemde.pth").write_text(str(old))
    (old / ".venv/bin/qdemde").write_text(f"#!{old}/.venv/bin/python\n{COMMAND}")
    (old / ".venv/bin/qdemde").chmod(0o755)
    shutil.copytree(old, new, symlinks=True, copy_function=os.link)

    def package(root):
        command = ["bash", "-c", "unset PYTHONPATH; source .venv/bin/activate; qdemde"]
        return subprocess.check_output(command, cwd=root, text=True).strip()

    assert package(new) == str(old / "qdemde_place.py")
    assert [relocate.relocate(root) for root in (old, new, new)] == [False, True, False]
    assert [package(root) for root in (old, new)] == [
        str(x / "qdemde_place.py") for x in (old, new)
    ]
    moved = new.rename(tmp_path / "moved")
    assert relocate.relocate(moved) and package(moved) == str(moved / "qdemde_place.py")
