import matplotlib.pyplot as plt
from qiskit import QuantumCircuit
from qiskit.circuit import Gate

from qdemde_lib.notebook import plots


def labels(circuit):
    figure = plots.draw(circuit)
    plt.close(figure)
    return [text.get_text() for text in figure.axes[0].texts]


def test_a_box_does_not_number_its_wires():
    circuit = QuantumCircuit(3)
    circuit.append(Gate("box", 2, [], label="B"), [1, 2])
    assert [label for label in labels(circuit) if "q" not in label] == ["B"]


def test_angles_and_the_numbers_of_measured_bits_stay():
    circuit = QuantumCircuit(2, 2)
    circuit.ry(3, 0)
    circuit.measure([0, 1], [0, 1])
    assert {"3", "0", "1", "2"} <= set(labels(circuit))
