# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (ch-primer)=
# # A primer on circuits
#
# Our density estimate comes from one number, $\langle\psi|\rho|\psi\rangle$, and we want a quantum
# computer to evaluate it. Such a computer can do three things: store a unit vector, multiply that
# vector by certain matrices, and draw one of the vector's indices at random. This chapter works
# through each of the three, with pencil, NumPy and the library Qiskit. You need no physics.
#
# :::{admonition} In this chapter
# :class: tip
# **Objectives.** Multiply out a circuit on two qubits, and predict its counts; run it in Qiskit; say
# how precise a measured probability is; measure the overlaps of a vector with other vectors.
#
# **Prerequisites.** Kets and bras ({ref}`chapter 3 <ch-density-matrices>`); modulus, phase and the
# dagger † ({ref}`chapter 4 <ch-quantum-features>`).
#
# **Paper.** Sections III D and III E. **Reading time.** 35 minutes.
# :::
#
# The parameter `seed` fixes the random numbers, and `shots` is the number of times that we run a circuit.

# %% tags=["parameters"]
seed = 0
shots = 1000

# %% [markdown]
# A quantum program is called a *circuit*, and it is drawn like this one. Each run of it ends with
# two bits. Our first goal is to predict which bits come out, and how often.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the first circuit", "figure": {"caption": "A circuit. Each wire is one qubit, and time runs from left to right. A gate H is followed by a CNOT (the dot and the ⊕), and then by two measurements, which write ordinary bits on the double line.", "name": "fig-primer-first"}, "image": {"alt": "Two horizontal wires, with an H box on the upper one, then a CNOT from the upper to the lower, and then a measurement on each."}}
import matplotlib.pyplot as plt
from qiskit import QuantumCircuit

from qdemde_lib.notebook import explorers, plots

plots.use_book_style()
opening = QuantumCircuit(2, 2)
opening.h(0)
opening.cx(0, 1)
opening.measure([0, 1], [0, 1])
plots.draw(opening)

# %% [markdown]
# ## One qubit
#
# A quantum bit, or *qubit*, is a physical system with two states that we can tell apart. In IBM's
# machines it is a tiny electrical oscillator on a superconducting chip, cooled almost to absolute zero.
# Its two lowest levels of energy stand for 0 and 1. Short microwave pulses change its state, and
# another pulse reads it.
#
# Unlike an ordinary bit, a qubit can hold a combination of the two. Its *state* is a unit vector with
# two complex entries:
#
# $$
# \begin{gathered}
# |\psi\rangle = \begin{pmatrix} c_0 \\ c_1 \end{pmatrix} = c_0\,|0\rangle + c_1\,|1\rangle, \\
# |0\rangle = \begin{pmatrix} 1 \\ 0 \end{pmatrix}, \quad |1\rangle = \begin{pmatrix} 0 \\ 1 \end{pmatrix}.
# \end{gathered}
# $$
#
# The entries $c_0$ and $c_1$ are called *amplitudes*, and $|0\rangle$ and $|1\rangle$ are the
# *basis states*. Note that $|0\rangle$ is not the zero vector: the number inside the ket is the index
# at which the 1 stands.
#
# We cannot read the amplitudes of a real qubit. All that we can do is *measure* it, which returns one
# index $k$ at random. (Here $k$ is never the kernel.) Its probability is the squared modulus of its amplitude:
#
# $$
# P(k) = |c_k|^2 = |\langle k|\psi\rangle|^2 .
# $$ (eq-born)
#
# This law of physics is the *Born rule*. For example, the state $0.6\,|0\rangle + 0.8\,|1\rangle$
# gives 0 with probability $0.36$, and 1 with probability $0.64$. The measurement leaves the qubit in
# $|k\rangle$, so to measure the same state again, we must make it again.
#
# ## Gates on one qubit
#
# Every qubit starts in $|0\rangle$. We change its state by multiplying it by a matrix $U$, called a
# *gate*. The result must again be a unit vector, which requires $U^\dagger U = I$, the identity
# matrix. Such a matrix is called *unitary*. Its columns are *orthonormal*: each has length 1, and any
# two are orthogonal. Two gates appear everywhere, the *NOT gate* $X$ and the *Hadamard gate* $H$:
#
# $$
# X = \begin{pmatrix} 0 & 1 \\ 1 & 0 \end{pmatrix}, \quad
# H = \frac{1}{\sqrt2} \begin{pmatrix} 1 & 1 \\ 1 & -1 \end{pmatrix}.
# $$
#
# Multiplying a matrix by $|k\rangle$ picks out its column $k$. So $X$ flips the bit, and
# $H|0\rangle = (|0\rangle + |1\rangle)/\sqrt2$. A state like this one, with more than one amplitude
# that is not zero, is called a *superposition*. Let us apply $H$ once, and then twice.

# %%
import numpy as np

ket_0 = np.array([1, 0])
H = np.array([[1, 1], [1, -1]]) / np.sqrt(2)

print("Probabilities after one H:", (np.abs(H @ ket_0) ** 2).round(3))
print("Probabilities after two:  ", (np.abs(H @ H @ ket_0) ** 2).round(3))

# %% [markdown]
# After one $H$ the qubit behaves like a fair coin. If $H$ simply tossed a coin, a second toss would
# leave the chances at one half. Instead we get 0 with certainty. The multiplication shows why:
#
# $$
# H\,\frac{1}{\sqrt2} \begin{pmatrix} 1 \\ 1 \end{pmatrix}
# = \frac12 \begin{pmatrix} 1 + 1 \\ 1 - 1 \end{pmatrix} = \begin{pmatrix} 1 \\ 0 \end{pmatrix}.
# $$
#
# The two contributions to $c_1$ have opposite signs. Amplitudes can cancel, which probabilities never
# do. This is called *interference*.
#
# ### Gates with an angle
#
# To put data into a qubit, we need gates with an angle $\theta$ that we can choose. The first sets
# the moduli of the amplitudes, and the second sets their phases:
#
# $$
# \begin{aligned}
# R_y(\theta) &= \begin{pmatrix} \cos\frac\theta2 & -\sin\frac\theta2 \\ \sin\frac\theta2 & \cos\frac\theta2 \end{pmatrix}, \\
# R_z(\theta) &= \begin{pmatrix} e^{-i\theta/2} & 0 \\ 0 & e^{i\theta/2} \end{pmatrix}.
# \end{aligned}
# $$
#
# The gate $R_y$ rotates the vector by $\theta/2$. To make our example $0.6\,|0\rangle + 0.8\,|1\rangle$
# from $|0\rangle$, we choose $\theta = 2\arccos 0.6$.
#
# The gate $R_z$ changes no modulus, so a measurement straight after it shows nothing. A later gate
# can reveal the phases by interference. Apply $H$, then $R_z(\theta)$, then $H$ again:
#
# $$
# \begin{aligned}
# \begin{pmatrix} 1 \\ 0 \end{pmatrix}
# &\xrightarrow{\ H\ } \frac{1}{\sqrt2} \begin{pmatrix} 1 \\ 1 \end{pmatrix} \\
# &\xrightarrow{R_z} \frac{1}{\sqrt2} \begin{pmatrix} e^{-i\theta/2} \\ e^{i\theta/2} \end{pmatrix} \\
# &\xrightarrow{\ H\ } \frac12 \begin{pmatrix} e^{-i\theta/2} + e^{i\theta/2} \\ e^{-i\theta/2} - e^{i\theta/2} \end{pmatrix}.
# \end{aligned}
# $$
#
# By Euler's formula {eq}`eq-euler`, the two exponentials are $\cos\frac\theta2 \mp i\sin\frac\theta2$.
# In their sum the sines cancel, so the upper amplitude is $\cos\frac\theta2$, and
# $P(0) = \cos^2\frac\theta2$. The phases have become a probability. This matters to us, because the
# states of {ref}`chapter 4 <ch-quantum-features>` hold all their information in phases.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the two gates", "figure": {"caption": "Left: a state with real amplitudes is a point on the unit circle, and $R_y$ moves it along the circle. Right: after $H$ and $R_z(\\theta)$, a measurement shows nothing of $\\theta$ (dashed). One more $H$ reveals it (solid).", "name": "fig-primer-angles"}, "image": {"alt": "Left, arrows for the two basis states along the axes, and an arrow to the point 0.6, 0.8 at the angle theta over two. Right, a flat line at one half, and a curve that falls from 1 to 0 at 180 degrees and rises again."}}
left, right = plots.panels(2, height=2.7)
quarter = np.linspace(0, np.pi / 2, 50)
left.plot(np.cos(quarter), np.sin(quarter), color=plots.GREY, lw=0.8)
swept = np.linspace(0, np.arccos(0.6), 20)
left.plot(0.3 * np.cos(swept), 0.3 * np.sin(swept), color=plots.BLUE, lw=1)
left.text(0.32, 0.15, r"$\theta/2$", color=plots.BLUE)
for tip, label, colour in [
    ((1, 0), r"$|0\rangle$", "black"),
    ((0, 1), r"$|1\rangle$", "black"),
    ((0.6, 0.8), r"$R_y(\theta)|0\rangle$", plots.BLUE),
]:
    left.arrow(0, 0, *tip, color=colour, head_width=0.04, length_includes_head=True)
    left.text(tip[0] + 0.04, tip[1] + 0.05, label, color=colour)
left.set(xlabel="$c_0$", ylabel="$c_1$", xticks=[0, 0.6, 1], yticks=[0, 0.8, 1], aspect=1)
left.set(xlim=(-0.08, 1.2), ylim=(-0.08, 1.2))
angles = np.linspace(0, 360, 100)
halves = np.radians(angles) / 2
after_rz = np.exp([-1j * halves, 1j * halves]) * (H @ ket_0)[:, None]
revealed = np.abs(H[0] @ after_rz) ** 2
assert np.allclose(revealed, np.cos(halves) ** 2)
right.plot(angles, revealed, label="$H$, $R_z$, $H$")
right.plot(angles, np.abs(after_rz[0]) ** 2, "--", color=plots.GREY, label="$H$, $R_z$")
right.set(xlabel=r"$\theta$ in degrees", ylabel="$P(0)$", xticks=range(0, 361, 90))
right.legend(loc="upper center")
plt.show()

# %% [markdown]
# Only *differences* of phase can be revealed. A factor of modulus 1 on the whole state, called a
# *global phase*, disappears in the Born rule, and we ignore it. For example, multiplying $R_z(\theta)$
# by $e^{i\theta/2}$ gives the *phase gate*, whose diagonal is $(1, e^{i\theta})$. The two have the same
# effect.
#
# ## Two qubits
#
# Two bits have four values: 00, 01, 10 and 11. Read as binary numbers, these are the indices 0 to 3.
# The state of two qubits is a unit vector with one amplitude for each:
#
# $$
# \begin{aligned}
# |\psi\rangle = {} & c_0\,|00\rangle + c_1\,|01\rangle \\
# & + c_2\,|10\rangle + c_3\,|11\rangle .
# \end{aligned}
# $$
#
# **Qubit 0 is the right-hand bit**, and it is drawn as the top wire.
#
# Suppose that qubit 1 has the amplitudes $(a_0, a_1)$, and that qubit 0 was prepared separately and
# has $(b_0, b_1)$. The amplitudes then multiply, as the probabilities of independent events do. The
# vector of all products is the *tensor product*, written $\otimes$:
#
# $$
# \begin{pmatrix} a_0 \\ a_1 \end{pmatrix} \otimes \begin{pmatrix} b_0 \\ b_1 \end{pmatrix}
# = \begin{pmatrix} a_0 b_0 \\ a_0 b_1 \\ a_1 b_0 \\ a_1 b_1 \end{pmatrix}.
# $$ (eq-tensor)
#
# Between kets the sign is often left out, so $|1\rangle \otimes |0\rangle$, $|1\rangle|0\rangle$ and
# $|10\rangle$ are the same vector.
#
# :::{quiz} Qubit 1 has the amplitudes $(0.6, 0.8)$, and qubit 0 is in $|1\rangle$. What is the state of both?
# - [ ] $(0,\ 0,\ 0.6,\ 0.8)$
#
#   This puts qubit 0 on the left. It is the right-hand bit, so it is the right factor.
# - [x] $(0,\ 0.6,\ 0,\ 0.8)$
#
#   It is $(0.6, 0.8) \otimes (0, 1)$, or $0.6\,|01\rangle + 0.8\,|11\rangle$.
# - [ ] $(0.6,\ 0.8,\ 0,\ 1)$
#
#   This lists the two states one after the other, and is not a unit vector. Multiply their entries.
# :::
#
# The tensor product of two matrices follows the same pattern: replace each entry of the left matrix
# by that entry times the whole right matrix. Each matrix then acts on its own qubit. To apply $H$ to
# qubit 0 and leave qubit 1 alone, we use
#
# $$
# I \otimes H = \frac{1}{\sqrt2} \begin{pmatrix} 1 & 1 & 0 & 0 \\ 1 & -1 & 0 & 0 \\ 0 & 0 & 1 & 1 \\ 0 & 0 & 1 & -1 \end{pmatrix}.
# $$
#
# ### The CNOT gate
#
# To let one qubit affect another, we need the *controlled NOT*, or *CNOT*. It has a *control* qubit,
# drawn as a dot, and a *target* qubit, drawn as ⊕. In each basis state it flips the target bit if the
# control bit is 1, and otherwise does nothing.
#
# In {numref}`fig-primer-first` the control is qubit 0, the right-hand bit. So the gate leaves
# $|00\rangle$ and $|10\rangle$ alone, and exchanges $|01\rangle$ with $|11\rangle$. Column $k$ of a
# matrix is what becomes of $|k\rangle$, which gives
#
# $$
# \mathrm{CNOT} = \begin{pmatrix} 1 & 0 & 0 & 0 \\ 0 & 0 & 0 & 1 \\ 0 & 0 & 1 & 0 \\ 0 & 1 & 0 & 0 \end{pmatrix}.
# $$
#
# (Many books make the left-hand bit the control, so their matrix looks different.)
#
# ### Multiplying out the circuit
#
# We now have all the parts of the opening circuit. The matrix $I \otimes H$ turns $|00\rangle$ into its own
# first column, and the CNOT then moves the amplitude of $|01\rangle$ to $|11\rangle$:
#
# $$
# \begin{aligned}
# |00\rangle &\xrightarrow{\ I \otimes H\ } \frac{|00\rangle + |01\rangle}{\sqrt2} \\
# &\xrightarrow{\mathrm{CNOT}} \frac{|00\rangle + |11\rangle}{\sqrt2}.
# \end{aligned}
# $$ (eq-bell)
#
# Written as one product, this is $\mathrm{CNOT}\,(I \otimes H)\,|00\rangle$. The first gate stands next
# to the vector, so a formula lists the gates in the opposite order to a drawing. In NumPy the tensor
# product is `np.kron`.

# %%
CNOT = np.array([[1, 0, 0, 0], [0, 0, 0, 1], [0, 0, 1, 0], [0, 1, 0, 0]])

start = np.kron(ket_0, ket_0)
after_h = np.kron(np.eye(2), H) @ start
after_cnot = CNOT @ after_h

print("After H:      ", after_h.round(3))
print("After CNOT:   ", after_cnot.round(3))
print("Probabilities:", (np.abs(after_cnot) ** 2).round(3))

# %% [markdown]
# Here is our prediction: about half of the runs will give 00, and the others will give 11. Each bit
# is random, but the two always agree.
#
# This *Bell state* is not a tensor product. By {eq}`eq-tensor` we would need $a_0 b_1 = 0$, so $a_0$ or
# $b_1$ would be zero. But then $|00\rangle$ or $|11\rangle$ would be missing too.
# A state that cannot be split into one state for each qubit
# is called *entangled*.
#
# ### Your turn: predict, then run
#
# {numref}`fig-primer-explorer` starts with the first circuit below. Explain its outcomes. Then predict
# those of the others before you run them, there or with `np.kron`.
#
# 1. $H$ on qubit 1, and nothing else.
# 2. The same, followed by a CNOT whose control is qubit 0.
# 3. Only on qubit 0: $H$, then $R_z(90^\circ)$ twice, then $H$.
# 4. Find a circuit whose two bits are random, and always differ.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that makes the two-qubit explorer", "figure": {"caption": "Two qubits to try, starting with one $H$. Among the gates that you can add, $R_y$ has the angle 60°, and $R_z$ has 90°. The CNOT in a qubit's row has that qubit as its control.", "name": "fig-primer-explorer"}, "image": {"alt": "A circuit with one H gate, on qubit 1, beside a bar chart in which the outcomes 00 and 10 each have probability one half."}}
explorers.two_qubit_explorer(["H on qubit 1"], shots)

# %% [markdown]
# :::{fold-start} Answers to the four circuits
# :::
#
# 1. The outcomes 00 and 10 each have probability $1/2$, because qubit 1 is the left-hand bit.
# 2. Nothing changes. Qubit 0 is 0 in both terms, so the CNOT never flips its target.
# 3. The outcome is always 01. The two rotations add up to $\theta = 180^\circ$, and $\cos^2\frac\theta2 = 0$.
# 4. Add $X$ on either qubit to the opening circuit. That gives $(|01\rangle + |10\rangle)/\sqrt2$.
#
# :::{fold-end}
# :::
#
# ## Running the circuit in Qiskit
#
# We return to the opening circuit. In Qiskit we add its gates in the order of the drawing. The CNOT is
# called `cx`, and takes the control first. `Statevector` then multiplies the matrices for us.

# %%
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector

circuit = QuantumCircuit(2)
circuit.h(0)
circuit.cx(0, 1)

assert np.allclose(Statevector(circuit).data, after_cnot)
print(Statevector(circuit).data.round(3))

# %% [markdown]
# We can see these amplitudes because `Statevector` is a *simulator*, an ordinary program that keeps
# the whole vector in memory. A real quantum computer, or *device*, gives only the measured bits. Each
# run is called a *shot*, and we count how many shots gave each outcome. `AerSimulator` imitates that.

# %%
from qiskit_aer import AerSimulator

with_measurements = circuit.measure_all(inplace=False)
job = AerSimulator().run(with_measurements, shots=shots, seed_simulator=seed)
counts = job.result().get_counts()
print(sorted(counts.items()))

# %% tags=["remove-cell"]
from qdemde_lib.notebook import claim, quote

count_error = abs(counts.get("00", 0) - shots / 2)
quote(".0f", primer_count_error=count_error)
claim(set(counts) == {"00", "11"} and count_error > 0, "As predicted, only 00 and 11")
claim(shots == 1000 and count_error < np.sqrt(shots), "which is an ordinary error")

# %% [markdown]
# As predicted, only 00 and 11 occur, but not exactly equally often. How precise is a count?
#
# Suppose that an outcome has probability $P$. Give a shot the score 1 if the outcome occurs, and 0 if
# not. The score has mean $P$. It equals its own square, so by the {ref}`square rule <sec-mean-rules>`
# its variance is $P - P^2$. We estimate $P$ by the *share* (the fraction) of $S$ shots that give the
# outcome. That is the average of $S$ independent scores, so by the average rule its variance is
# $(P - P^2)/S$. The square root is called the *standard error*:
#
# $$
# \sigma = \sqrt{\frac{P(1 - P)}{S}} .
# $$ (eq-shot-noise)
#
# This random error is the *shot noise*. With $P = 1/2$ and $S = 1000$ it is $0.016$, or 16 counts.
# About 95% of such estimates land within two standard errors. Ours is {glue:text}`primer_count_error` counts
# off, which is an ordinary error. Ten times the precision costs a hundred times the shots.
#
# ## More qubits, and registers
#
# The state of $n$ qubits has $2^n$ amplitudes, one for each string of $n$ bits. We write a basis state
# either with its bits or with its index: on three qubits, $|101\rangle$ and $|5\rangle$ are the same vector.
#
# A group of qubits that we read as one number is a *register*. In the basis state $|j\rangle|k\rangle$,
# the left register holds $j$ and the right one holds $k$. Often we measure only the right one. The
# outcome $k$ can then come with any $j$, so we add the probabilities of all those cases. If $c_{jk}$ is
# the amplitude of $|j\rangle|k\rangle$,
#
# $$
# P(k) = \sum_j |c_{jk}|^2 .
# $$ (eq-marginal)
#
# For example, take two qubits in the state $(1, 2, 4, 10)^\top/11$. Qubit 0 reads 0 in $|00\rangle$
# and in $|10\rangle$, so its probability of 0 is $(1^2 + 4^2)/11^2 = 0.14$.
#
# ## Putting a vector into qubits
#
# Our method must put the state of a test point into a register. A circuit that takes $|0\rangle$ to a
# given unit vector is a *state preparation*, or *amplitude encoding*. A vector with $d$ entries needs
# $\log_2 d$ qubits, rounded up, and is filled out with zeros. The package's `prepare_state` chooses
# the gates. Here it prepares our example, and we ask for the probabilities of qubit 0.

# %%
from qdemde_lib import circuits

vector = np.array([1, 2, 4, 10]) / 11
preparation = circuits.prepare_state(vector)
print("11 times the prepared state:", (11 * Statevector(preparation).data.real).round(3))
print("Probabilities of qubit 0:   ", Statevector(preparation).probabilities([0]).round(2))

# %% [markdown]
# Ten qubits can hold 1,024 amplitudes, which is a great saving of space. There is no such saving of
# gates. A general vector has about $d$ free numbers, and each of our gates carries at most one angle.
# On a device a CNOT goes wrong far more often than a gate on one qubit, so we count the cost of a
# circuit in CNOTs. Preparing a state takes $O(d)$ of them.
#
# :::{fold-start} How four gates prepare that vector
# :name: fold-preparation
# :::
#
# The circuit `preparation` has four gates. {ref}`Chapter 10 <ch-feature-circuits>` builds such
# circuits for any number of qubits.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the preparation", "figure": {"caption": "A circuit that prepares the amplitudes (1, 2, 4, 10)/11. The number in each box is its angle, in radians. Four real amplitudes whose squares add up to 1 leave three numbers free, and the circuit has three angles.", "name": "fig-primer-prepare"}, "image": {"alt": "Two wires with three Ry rotations and one CNOT."}}
plots.draw(preparation)

# %% tags=["remove-cell"]
assert np.allclose(Statevector(preparation).data, vector)
claim(preparation.count_ops() == {"ry": 3, "cx": 1}, "has four gates")
rotations = [gate for gate in preparation.data if gate.name == "ry"]
(first,), (alpha, beta) = (
    [gate.params[0] for gate in rotations if gate.qubits == (qubit,)]
    for qubit in preparation.qubits
)
claim(np.isclose(np.cos(first / 2) ** 2, 17 / 121), "We can see why it works")
claim(
    np.allclose([alpha + beta, np.pi - alpha + beta], 2 * np.arctan([4, 5])),
    "solve these two equations",
)

# %% [markdown]
# We can see why it works. The gate on qubit 0 gives that qubit the probabilities $17/121$ and
# $104/121$. The amplitudes of qubit 1 must then be in the ratio $1 : 4$ if
# qubit 0 is 0, and $2 : 10$ if it is 1. Write $\alpha$ and $\beta$ for the angles of its two
# rotations, and follow each case.
#
# - If qubit 0 is 0, the CNOT does nothing. The two rotations add up to the angle $\alpha + \beta$.
# - If qubit 0 is 1, the CNOT exchanges the amplitudes $\cos\frac\alpha2$ and $\sin\frac\alpha2$, which turns $\alpha$ into $\pi - \alpha$. The total angle is $\pi - \alpha + \beta$.
#
# The angle $\theta$ gives the ratio $1 : \tan\frac\theta2$. So we need
# $\alpha + \beta = 2\arctan 4$ and $\pi - \alpha + \beta = 2\arctan 5$, and the angles in the
# drawing solve these two equations.
#
# :::{fold-end}
# :::
#
# ## Measuring overlaps
#
# By {eq}`eq-spectral`, the number that we want is made of the squared overlaps between the state and
# the eigenvectors $|v_k\rangle$ of $\rho$. But a measurement gives only $|\langle k|\psi\rangle|^2$, the
# squared overlaps with the basis states. The remedy is one more gate, which turns each $|v_k\rangle$
# into $|k\rangle$.
#
# Let $V$ be the matrix whose columns are the eigenvectors. It is unitary, and row $k$ of $V^\dagger$ is
# the bra $\langle v_k|$. So entry $k$ of the vector $V^\dagger|\psi\rangle$ is $\langle v_k|\psi\rangle$.
# If we apply $V^\dagger$ and then measure,
#
# $$
# P(k) = |\langle v_k|\psi\rangle|^2 .
# $$ (eq-basis-change)
#
# For example, take $|v_0\rangle = (1, 1)^\top/\sqrt2$ and $|v_1\rangle = (1, -1)^\top/\sqrt2$.
# These are the columns of $H$, so $V^\dagger = H$. It takes our state $(0.6, 0.8)^\top$ to
# $(1.4, -0.2)^\top/\sqrt2$, whose entries are indeed the two overlaps. A measurement now gives 0 with
# probability $0.98$.
#
# Any unitary matrix can be built from one-qubit gates and CNOTs. If $\rho$ has rank $r$, we need only
# the first $r$ columns of $V$ to be right. These form a $d \times r$ matrix, called an *isometry*, which
# costs $O(dr)$ CNOTs. The package's `isometry` builds its circuit.
#
# :::{fold-start} Isometries: what the extra gate costs, and a test of it
# :name: fold-isometry
# :::
#
# A device does not accept a large matrix, only gates on one or two qubits. Writing a matrix as a
# product of such gates is called *synthesis*, and we use without proof that it is always possible.
# The paper calls the number of CNOTs in the result its depth. Once we have a circuit for $V$, we get
# one for $V^\dagger$ by undoing its gates from last to first, since
# $(AB)^\dagger = B^\dagger A^\dagger$.
#
# If $\rho$ has rank $r$, only its first $r$ eigenvalues are not zero, so we need only the first $r$
# of the $d$ overlaps. It is then enough to have a circuit whose matrix $V$ has those $r$
# eigenvectors as its first columns:
#
# $$
# V|k\rangle = |v_k\rangle \quad \text{for } k < r.
# $$ (eq-isometry)
#
# The circuit is still a whole $d \times d$ unitary, but we let the synthesis choose its other
# columns. Equation {eq}`eq-basis-change` still holds for $k < r$, and we ignore the other outcomes.
# With $r = 1$ an isometry is a state preparation, and with $r = d$ it is a whole unitary. It has on the
# order of $dr$ free numbers, and {cite:t}`iten2016` show how to build it from $O(dr)$ CNOTs. We draw a
# random $16 \times 16$ unitary with SciPy's `unitary_group`. The package's `isometry` takes its
# first $r$ columns, and gives a circuit on four qubits, whose gates we count with `count_ops`.

# %%
from scipy.stats import unitary_group

from qdemde_lib.notebook import table

V = unitary_group.rvs(16, random_state=seed)
built = {rank: circuits.isometry(V[:, :rank]) for rank in (1, 2, 4, 16)}
cnots = {rank: each.count_ops()["cx"] for rank, each in built.items()}
table(cnots.items(), ["Columns $r$", "CNOTs"])

# %% tags=["remove-cell"]
claim(
    1.8 < cnots[2] / cnots[1] < 2.6
    and 1.8 < cnots[4] / cnots[2] < 2.6
    and cnots[16] < 2 * cnots[4]
    and 0.2 < cnots[2] / cnots[16] < 0.3,
    "twice the columns cost roughly twice the CNOTs",
)

# %% [markdown]
# At first, twice the columns cost roughly twice the CNOTs. The last row is cheaper than that
# pattern suggests, because Qiskit has a better method for a whole unitary. Even so, two columns
# cost about a quarter as much as all sixteen.
#
# Finally we test {eq}`eq-basis-change`. We prepare a state with 16 amplitudes, and run the circuit
# for two columns backwards. In Qiskit, `compose` appends one circuit to another, and `inverse`
# undoes a circuit.

# %%
psi = np.arange(16) / np.linalg.norm(np.arange(16))
overlap_circuit = circuits.prepare_state(psi).compose(built[2].inverse())

print("P(0) and P(1):       ", Statevector(overlap_circuit).probabilities()[:2].round(4))
print("The squared overlaps:", (np.abs(V[:, :2].conj().T @ psi) ** 2).round(4))

# %% tags=["remove-cell"]
assert np.allclose(
    Statevector(overlap_circuit).probabilities()[:2], np.abs(V[:, :2].conj().T @ psi) ** 2
)

# %% [markdown]
# The two lines agree.
#
# :::{fold-end}
# :::
#
# So a circuit can measure the squared overlaps. The {ref}`next chapter <ch-circuit>` multiplies each
# by its eigenvalue, and adds them up.
#
# :::{fold-start} The same circuit in PennyLane, which orders the bits the other way
# :name: fold-pennylane
# :::
#
# The paper also uses the library PennyLane, which describes a circuit as a Python
# function. It calls a qubit a *wire*. Here is the opening circuit again. Each line of the function
# applies a gate, and the `return` line says what to measure. `qml.device` creates the simulator
# that will run the gates; `"default.qubit"` is the standard one. The decorator `qml.qnode` attaches
# the function to that simulator, so that calling the function runs the circuit. `qml.probs` asks
# for the exact probability of each outcome on the listed wires.


# %%
import pennylane as qml


@qml.qnode(qml.device("default.qubit", wires=2))
def opening_circuit():
    qml.Hadamard(wires=0)
    qml.CNOT(wires=[0, 1])  # The control, then the target.
    return qml.probs(wires=[0, 1])


print(opening_circuit().round(3))

# %% [markdown]
# The probabilities agree with ours, but this test is too easy: 00 and 11 read the same in both
# directions. For a better one, take three qubits, flip only qubit 0, and ask each framework which
# index has probability 1.

# %%
flip = QuantumCircuit(3)
flip.x(0)


@qml.qnode(qml.device("default.qubit", wires=3))
def flip_in_pennylane(order):
    qml.PauliX(wires=0)  # PennyLane's name for X.
    return qml.probs(wires=order)


print("Qiskit:                     index", Statevector(flip).probabilities().argmax())
print("PennyLane, wires [0, 1, 2]: index", flip_in_pennylane([0, 1, 2]).argmax())
print("PennyLane, wires [2, 1, 0]: index", flip_in_pennylane([2, 1, 0]).argmax())

# %% [markdown]
# The frameworks disagree. Qiskit makes qubit 0 the lowest bit of the index, as we do; this order is
# called *little-endian*. PennyLane makes the first wire in the list the highest bit, which is
# *big-endian*. The last line shows what to do: in PennyLane, list the wires from last to first.
#
# The paper has a third convention. It computes indices as Qiskit does, but it writes qubit 0 on the
# left.
#
# | With only qubit 0 set to 1 | Index | Written as |
# | --- | --- | --- |
# | This book, and Qiskit | 1 | `001` |
# | The paper | 1 | `100` |
# | PennyLane | 4 | `100` |
#
# A wrong order raises no error. Test your circuits on a state whose amplitudes all differ, such as
# `vector`.
#
# :::{fold-end}
# :::
#
# ## Summary
#
# - The state of $n$ qubits is a unit vector of $2^n$ amplitudes, and gates multiply it by unitary matrices.
# - A CNOT flips its target where its control is 1. Qubit 0 is the right-hand bit.
# - A shot returns the index $k$ with probability $|c_k|^2$. From $S$ shots we know a probability $P$ to about $\sqrt{P(1 - P)/S}$.
# - Applying $V^\dagger$ before a measurement gives the squared overlaps with the columns of $V$.
#
# ## Exercises
#
# :::{exercise} More than two coins that agree
# :label: ex-primer-predict
# Add an $H$ on each qubit to the opening circuit, just before the measurements, and predict the
# counts. Now suppose that the qubits were not in the state {eq}`eq-bell`, but that a coin toss put
# them in either $|00\rangle$ or $|11\rangle$. What would the two added gates give then?
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-primer-predict
# :class: dropdown
# The matrix $H \otimes H$ takes $|00\rangle$ to $\frac12(1, 1, 1, 1)^\top$, and $|11\rangle$ to
# $\frac12(1, -1, -1, 1)^\top$. For the entangled state we add these two vectors and divide by
# $\sqrt2$. The middle amplitudes cancel, so we again get only 00 and 11, each in half of the shots.
# After a coin toss the state is one vector or the other, and nothing cancels: all four outcomes
# have probability $1/4$. So an experiment can tell entanglement from a shared coin toss.
# :::

# %% [markdown]
# :::{exercise} From one order to the other
# :label: ex-primer-code
# Qiskit makes qubit 0 the right-hand bit of an index, and {ref}`PennyLane <fold-pennylane>` makes it
# the left-hand bit. Write `reverse_bits(state)`, which reorders a vector of $2^n$ amplitudes from one
# order to the other. On three qubits, for example, the amplitude at index 1 (bits 001) moves to index
# 4 (bits 100).
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-primer-code
# :class: dropdown
# :::


# %% tags=["answer"]
def reverse_bits(state):
    # BEGIN SOLUTION
    n_qubits = round(np.log2(len(state)))
    one_axis_per_bit = np.reshape(state, [2] * n_qubits)
    return one_axis_per_bit.T.ravel()  # The transpose reverses the order of the axes.
    # END SOLUTION


# %% [markdown] tags=["solution"]
# :::{solution-end}
# :::

# %% tags=["check"]
from qdemde_lib.notebook import check

orders = [
    [0, 2, 1, 3],
    [0, 4, 2, 6, 1, 5, 3, 7],
    [0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15],
]
check(
    lambda: all(np.allclose(reverse_bits(np.sqrt(sorted(new))), np.sqrt(new)) for new in orders),
    hint="write each index with n bits, and read them backwards. It must work for any n.",
)

# %% [markdown]
# :::{exercise} Make it fail
# :label: ex-primer-fail
# You estimate $P = 10^{-4}$ from 1,000 shots, and take the logarithm of the estimate. How often is
# the answer minus infinity? How many shots would make the standard error 10% of $P$?
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-primer-fail
# :class: dropdown
# The estimate is zero if the outcome occurs in no shot. That has probability
# $(1 - P)^S \approx e^{-PS} = e^{-0.1}$, about nine times in ten. By {eq}`eq-shot-noise`,
# $\sigma/P \approx 1/\sqrt{PS}$ for a small $P$. Setting this to $0.1$ gives $S = 100/P$, a million
# shots. Small densities are expensive to measure.
# :::

# %% [markdown]
# :::{exercise} Open question
# :label: ex-primer-open
# Thirty qubits hold a billion amplitudes. Why does that not make them a good store for a billion
# numbers? For what kind of problem could they still be useful?
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-primer-open
# :class: dropdown
# Writing the numbers in takes on the order of a billion gates, and each shot reads out only 30 bits
# and destroys the rest. A gain is possible if the vector has a structure that makes it cheap to
# prepare, and if the answer that we want is a single probability that is not too small.
# :::

# %% [markdown]
# ## Quiz
#
# :::{quiz} How many qubits does a state with $d = 12$ need?
# - [ ] 3
#
#   Three qubits have only $2^3 = 8$ amplitudes. Round the logarithm up.
# - [x] 4
#
#   Four qubits have 16 amplitudes, and the last four of them are zero.
# - [ ] 12
#
#   That would be one qubit for each entry. The number of amplitudes doubles with each qubit.
# :::
#
# :::{quiz} Qiskit reports the outcome `011`. Which qubits read 1?
# - [x] Qubits 0 and 1
#
#   Qubit 0 is the right-hand bit. The index is 3.
# - [ ] Qubits 1 and 2
#
#   This counts from the left. Qiskit counts from the right, like the digits of a number.
# - [ ] Qubit 3
#
#   The 3 is the index of the outcome. These three qubits are numbered 0, 1 and 2.
# :::
#
# :::{quiz} You prepare $|\psi\rangle$, and then undo the circuit that prepares $|\phi\rangle$. What is $P(0)$?
# - [ ] Always 1
#
#   That holds only if the two states are the same, so that the second circuit undoes the first.
# - [ ] $\langle\phi|\psi\rangle$
#
#   That is the amplitude of $|0\rangle$. The Born rule takes its squared modulus.
# - [x] $|\langle\phi|\psi\rangle|^2$
#
#   This is {eq}`eq-basis-change` with $|v_0\rangle = |\phi\rangle$. With the states of two data
#   points, the circuit measures the approximate kernel.
# :::
