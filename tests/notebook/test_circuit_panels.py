import matplotlib.pyplot as plt
import pytest
from matplotlib.transforms import Bbox
from qiskit import QuantumCircuit

from qdemde_lib.notebook import plots


def hadamards(n_qubits, n_layers):
    circuit = QuantumCircuit(n_qubits)
    for _ in range(n_layers):
        circuit.h(range(n_qubits))
    return circuit


def test_panels_share_a_scale_and_do_not_overlap():
    open_before = len(plt.get_fignums())
    plots.circuit_panels([{"a": hadamards(2, 1), "b": hadamards(3, 2)}, {"c": hadamards(2, 6)}])
    assert len(plt.get_fignums()) == open_before + 1
    ax = plt.gca()
    plt.close()
    extents = (image.get_extent() for image in ax.images)
    a, b, c = (Bbox([[left, top], [right, bottom]]) for left, right, bottom, top in extents)

    assert [text.get_text() for text in ax.texts] == ["a", "b", "c"]
    assert a.height == pytest.approx(c.height, rel=0.02) and b.height > 1.2 * a.height
    assert not (a.overlaps(b) or a.overlaps(c) or b.overlaps(c))
