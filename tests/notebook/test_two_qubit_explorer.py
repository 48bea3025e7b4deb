"""What Python gives the explorer. Its script is tested in ``tests/site/test_two_qubits.py``."""

import numpy as np
import pytest

from qdemde_lib.notebook.explorers import two_qubit_explorer


def test_the_still_picture_has_the_probabilities_of_the_first_circuit():
    explorer = two_qubit_explorer(["Ry(60°) on qubit 1", "CNOT from qubit 1 to qubit 0"])
    heights = [bar.get_height() for bar in explorer.still.axes[1].patches]
    assert np.allclose(heights, [3 / 4, 0, 0, 1 / 4])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"start": ["H on qubit 2"]}, "no gate 'H on qubit 2'. Choose from: H on qubit 0"),
        ({"start": ["X on qubit 0"] * 9}, "room for 8"),
        ({"shots": 0}, "shots must be"),
        ({"shots": 2.5}, "shots must be"),
    ],
)
def test_a_bad_argument_is_named(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        two_qubit_explorer(**arguments)
