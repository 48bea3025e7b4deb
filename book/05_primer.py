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
# Our density estimate comes from one number, the expectation value $\langle\psi|\rho|\psi\rangle$:
# a row times a matrix times a column. We want a quantum computer to evaluate it, so we need to know
# what such a computer can do. It can do three things: store a unit vector, multiply that vector by
# certain matrices, and draw one of the vector's indices at random. This chapter works through each
# of the three with pencil and NumPy, and then in Qiskit and PennyLane, the two Python frameworks
# that the book uses. You need no physics.
#
# :::{admonition} In this chapter
# :class: tip
# **Objectives.** Multiply out a circuit on two qubits, and predict its counts; run it in Qiskit and
# PennyLane; say how precise a measured probability is; put a vector into qubits, and measure its
# overlaps with other vectors.
#
# **Prerequisites.** The {ref}`rules for means and variances <sec-mean-rules>`; kets and bras, from
# {ref}`ch-density-matrices`; the modulus and phase of a complex number, and the dagger †, from
# {ref}`ch-quantum-features`.
#
# **Paper.** Sections III D and III E. **Reading time.** 55 minutes, or about 90 if you redo the
# examples with a pencil. A good place to pause is before "Putting a vector into qubits".
# :::
#
# The chapter has two parameters, which you can change when you rerun it: `seed` fixes the random
# numbers, and `shots` is the number of times that we run a circuit.

# %% tags=["parameters"]
seed = 0
shots = 1000

# %% [markdown]
# We import NumPy, the two frameworks, and the module `circuits` of the book's package. Each name is
# explained where we first use it.

# %%
import numpy as np
import pennylane as qml
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector
from qiskit_aer import AerSimulator
from scipy.stats import unitary_group

from qdemde_lib import circuits
from qdemde_lib.notebook import table

# %% tags=["remove-cell"]
# isort: split
from qdemde_lib.notebook import claim

# isort: split

# %% [markdown]
# A quantum program is called a *circuit*, and it is drawn like this one. Each run of it ends with
# two bits. Our first goal is to predict which bits come out, and how often.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the first circuit", "figure": {"caption": "A circuit. Each horizontal line, or wire, is one quantum bit (qubit), and time runs from left to right. The box H acts on qubit 0. The dot and the ⊕ together are one operation on both qubits, a CNOT. The two black boxes are measurements, which write their results to the two ordinary bits of the double line.", "name": "fig-primer-first"}, "image": {"alt": "Two horizontal wires, with an H box on the upper one, then a CNOT from the upper to the lower, and then a measurement on each."}}
import matplotlib.pyplot as plt

from qdemde_lib.notebook import plots

plots.use_book_style()
opening = QuantumCircuit(2, 2)
opening.h(0)
opening.cx(0, 1)
opening.measure([0, 1], [0, 1])
plots.draw(opening)

# %% [markdown]
# ## One qubit
#
# An ordinary bit is either 0 or 1. The *state* of a quantum bit, or *qubit*, is a unit vector with
# two complex entries, one for each of those values:
#
# $$
# |\psi\rangle = \begin{pmatrix} c_0 \\ c_1 \end{pmatrix} = c_0\,|0\rangle + c_1\,|1\rangle, \qquad
# |0\rangle = \begin{pmatrix} 1 \\ 0 \end{pmatrix}, \quad |1\rangle = \begin{pmatrix} 0 \\ 1 \end{pmatrix}.
# $$
#
# The entries $c_0$ and $c_1$ are called *amplitudes*, and $|0\rangle$ and $|1\rangle$ are the
# *basis states*. As before, the *ket* $|\psi\rangle$ is a column, and the *bra* $\langle\psi|$ is
# the row of its conjugates. Note that $|0\rangle$ is not the zero vector: the number inside the ket
# is the index at which the 1 stands.
#
# We cannot read the amplitudes of a real qubit. All that we can do is *measure* it. A measurement
# returns one index $k$ at random. (In this chapter and the next, $k$ is always an index, and never
# the kernel.) The probability of $k$ is the squared modulus of its amplitude:
#
# $$
# P(k) = |c_k|^2 = |\langle k|\psi\rangle|^2 .
# $$ (eq-born)
#
# This is the *Born rule*. It is a law of physics, which we take as given. It explains why a state
# must be a unit vector: the probabilities have to add up to 1. For example, the state
# $0.6\,|0\rangle + 0.8\,|1\rangle$ gives 0 with probability $0.36$, and 1 with probability $0.64$.
#
# After the measurement the qubit is in the basis state $|k\rangle$ that was returned, and the old
# amplitudes are lost. To measure the same state again, we must make it again.
#
# ## Gates on one qubit
#
# Every qubit starts in $|0\rangle$. We change its state by multiplying it by a matrix $U$, called a
# *gate*. The result must again be a unit vector. Its squared length is
# $\langle\psi|U^\dagger U|\psi\rangle$, which is 1 for every state if $U^\dagger U = I$, the
# identity matrix. A matrix with that property is *unitary*, and all gates are unitary. The entries
# of $U^\dagger U$ are the overlaps between the columns of $U$. So a matrix is unitary when its
# columns are *orthonormal*: each has length 1, and any two are orthogonal. A gate can always be
# undone, by applying $U^\dagger$.
#
# Two gates appear everywhere, the *NOT gate* $X$ and the *Hadamard gate* $H$:
#
# $$
# X = \begin{pmatrix} 0 & 1 \\ 1 & 0 \end{pmatrix}, \qquad
# H = \frac{1}{\sqrt2} \begin{pmatrix} 1 & 1 \\ 1 & -1 \end{pmatrix}.
# $$
#
# Multiplying a matrix by $|k\rangle$ picks out its column $k$. So $X|0\rangle = |1\rangle$ and
# $X|1\rangle = |0\rangle$: the gate $X$ flips the bit. The Hadamard gate gives
# $H|0\rangle = (|0\rangle + |1\rangle)/\sqrt2$. A state like this one, with more than one amplitude
# that is not zero, is called a *superposition*. Let us apply $H$ once and then twice, and use the
# Born rule on each result.

# %%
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
# The two contributions to $c_1$ have opposite signs, and cancel. Amplitudes can cancel, which
# probabilities never do. This is called *interference*.
#
# ### Gates with an angle
#
# To put data into a qubit, we need gates with an angle $\theta$ that we can choose. One of them
# sets the moduli of the amplitudes, and another sets their phases:
#
# $$
# R_y(\theta) = \begin{pmatrix} \cos\frac\theta2 & -\sin\frac\theta2 \\ \sin\frac\theta2 & \cos\frac\theta2 \end{pmatrix}, \qquad
# R_z(\theta) = \begin{pmatrix} e^{-i\theta/2} & 0 \\ 0 & e^{i\theta/2} \end{pmatrix}.
# $$
#
# The first column of $R_y$ says that
# $R_y(\theta)|0\rangle = \cos\frac\theta2\,|0\rangle + \sin\frac\theta2\,|1\rangle$. To make our
# example $0.6\,|0\rangle + 0.8\,|1\rangle$, we therefore choose $\theta = 2\arccos 0.6$. The left
# of {numref}`fig-primer-angles` shows that this gate simply rotates the vector, by the angle
# $\theta/2$. (The half, and the letters $y$ and $z$, come from another way of drawing a qubit,
# which we shall not need.)
#
# The gate $R_z$ changes no modulus, so a measurement straight after it shows nothing. A later gate
# can reveal the phases by interference. Apply $H$, then $R_z(\theta)$, then $H$ again:
#
# $$
# \begin{pmatrix} 1 \\ 0 \end{pmatrix}
# \xrightarrow{H} \frac{1}{\sqrt2} \begin{pmatrix} 1 \\ 1 \end{pmatrix}
# \xrightarrow{R_z(\theta)} \frac{1}{\sqrt2} \begin{pmatrix} e^{-i\theta/2} \\ e^{i\theta/2} \end{pmatrix}
# \xrightarrow{H} \frac12 \begin{pmatrix} e^{-i\theta/2} + e^{i\theta/2} \\ e^{-i\theta/2} - e^{i\theta/2} \end{pmatrix}.
# $$
#
# By Euler's formula {eq}`eq-euler`, the two exponentials are
# $\cos\frac\theta2 \mp i\sin\frac\theta2$. In their sum the sines cancel, so the upper amplitude is
# $\cos\frac\theta2$, and $P(0) = \cos^2\frac\theta2$. Let us multiply the matrices for three
# angles.

# %%
for degrees in (0, 90, 180):
    theta = np.radians(degrees)
    Rz = np.diag([np.exp(-1j * theta / 2), np.exp(1j * theta / 2)])
    final_state = H @ Rz @ H @ ket_0  # The first gate stands next to the vector.
    print(f"θ = {degrees:3}°: P(0) = {abs(final_state[0]) ** 2:.2f}")

# %% [markdown]
# As the angle grows, the outcome 0 goes from certain to impossible. The phases have become a
# probability. This matters to us, because the states of {ref}`ch-quantum-features` hold all their
# information in phases.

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
right.plot(angles, np.cos(np.radians(angles) / 2) ** 2, label="$H$, $R_z$, $H$")
right.plot(angles, 0.5 + 0 * angles, "--", color=plots.ORANGE, label="$H$, $R_z$")
right.set(xlabel=r"$\theta$ in degrees", ylabel="$P(0)$", xticks=range(0, 361, 90))
right.legend(loc="upper center")
plt.show()

# %% [markdown]
# Only *differences* of phase can be revealed in this way. If we multiply the whole state by a
# number of modulus 1, that factor passes through every gate and disappears in the Born rule. It is
# called a *global phase*, and we ignore it. For example, multiplying $R_z(\theta)$ by
# $e^{i\theta/2}$ gives the *phase gate*, whose diagonal is $(1, e^{i\theta})$. On a single qubit
# the two have the same effect.
#
# ## Two qubits
#
# Two bits have four values: 00, 01, 10 and 11. Read as binary numbers, these are the indices 0, 1,
# 2 and 3. The state of two qubits is a unit vector with one amplitude for each:
#
# $$
# |\psi\rangle = c_0\,|00\rangle + c_1\,|01\rangle + c_2\,|10\rangle + c_3\,|11\rangle .
# $$
#
# We number the qubits like the digits of a binary number. **Qubit 0 is the right-hand bit**, which
# is worth 1, and qubit 1 is the left-hand bit, which is worth 2. In a drawing, qubit 0 is the top
# wire. The Born rule is as before: measuring both qubits gives the index $k$ with probability
# $|c_k|^2$.
#
# ### The tensor product
#
# Suppose that qubit 1 has the amplitudes $(a_0, a_1)$, and that qubit 0 was prepared separately and
# has $(b_0, b_1)$. The amplitude of each pair of bits is then the product of the two amplitudes,
# just as the probabilities of independent events multiply. This vector of all products is the
# *tensor product*, written $\otimes$:
#
# $$
# \begin{pmatrix} a_0 \\ a_1 \end{pmatrix} \otimes \begin{pmatrix} b_0 \\ b_1 \end{pmatrix}
# = \begin{pmatrix} a_0 b_0 \\ a_0 b_1 \\ a_1 b_0 \\ a_1 b_1 \end{pmatrix}.
# $$ (eq-tensor)
#
# The left factor belongs to the left-hand bit. For example,
# $|1\rangle \otimes |0\rangle = (0, 0, 1, 0)^\top = |10\rangle$. Between kets the sign $\otimes$ is
# often left out, as in $|1\rangle|0\rangle$.
#
# :::{dropdown} Try it: qubit 1 has the amplitudes $(0.6, 0.8)$, and qubit 0 is in $|1\rangle$. What is the state of both?
# It is $(0.6, 0.8)^\top \otimes (0, 1)^\top = (0, 0.6, 0, 0.8)^\top$, or
# $0.6\,|01\rangle + 0.8\,|11\rangle$.
# :::
#
# The tensor product of two matrices follows the same pattern: replace each entry of the left matrix
# by that entry times the whole right matrix. It is built so that each matrix acts on its own qubit,
# $(A \otimes B)(|a\rangle \otimes |b\rangle) = A|a\rangle \otimes B|b\rangle$. To apply $H$ to
# qubit 0 and leave qubit 1 alone, we therefore use
#
# $$
# I \otimes H = \begin{pmatrix} 1 \cdot H & 0 \cdot H \\ 0 \cdot H & 1 \cdot H \end{pmatrix}
# = \frac{1}{\sqrt2} \begin{pmatrix} 1 & 1 & 0 & 0 \\ 1 & -1 & 0 & 0 \\ 0 & 0 & 1 & 1 \\ 0 & 0 & 1 & -1 \end{pmatrix}.
# $$
#
# ### The CNOT gate
#
# Gates on single qubits never let one qubit affect another. For that we need the *controlled NOT*,
# or *CNOT*. It has a *control* qubit, drawn as a dot, and a *target* qubit, drawn as ⊕. In each
# basis state it flips the target bit if the control bit is 1, and otherwise does nothing.
#
# In {numref}`fig-primer-first` the control is qubit 0, the right-hand bit. So the gate leaves
# $|00\rangle$ and $|10\rangle$ alone, and exchanges $|01\rangle$ with $|11\rangle$.
#
# | Before | $\lvert 00\rangle$ | $\lvert 01\rangle$ | $\lvert 10\rangle$ | $\lvert 11\rangle$ |
# | --- | --- | --- | --- | --- |
# | After | $\lvert 00\rangle$ | $\lvert 11\rangle$ | $\lvert 10\rangle$ | $\lvert 01\rangle$ |
#
# Column $k$ of a matrix is what becomes of $|k\rangle$, which gives
#
# $$
# \mathrm{CNOT} = \begin{pmatrix} 1 & 0 & 0 & 0 \\ 0 & 0 & 0 & 1 \\ 0 & 0 & 1 & 0 \\ 0 & 1 & 0 & 0 \end{pmatrix}.
# $$
#
# Many books show the CNOT whose control is the left-hand bit. That one exchanges $|10\rangle$ with
# $|11\rangle$, so its matrix looks different.
#
# :::{dropdown} Try it: what does our CNOT make of $0.6\,|01\rangle + 0.8\,|10\rangle$?
# It acts on each term separately, and gives $0.6\,|11\rangle + 0.8\,|10\rangle$.
# :::
#
# ### Multiplying out the circuit
#
# We now have all the parts of the opening circuit. The qubits start in $|00\rangle$. The matrix
# $I \otimes H$ turns this into its own first column, and the CNOT then exchanges the amplitudes at
# the indices 1 and 3:
#
# $$
# \begin{pmatrix} 1 \\ 0 \\ 0 \\ 0 \end{pmatrix}
# \xrightarrow{I \otimes H} \frac{1}{\sqrt2} \begin{pmatrix} 1 \\ 1 \\ 0 \\ 0 \end{pmatrix}
# \xrightarrow{\mathrm{CNOT}} \frac{1}{\sqrt2} \begin{pmatrix} 1 \\ 0 \\ 0 \\ 1 \end{pmatrix}
# = \frac{|00\rangle + |11\rangle}{\sqrt2}.
# $$ (eq-bell)
#
# Written as one product, this is $\mathrm{CNOT}\,(I \otimes H)\,|00\rangle$. The first gate stands
# on the right, next to the vector, so a formula lists the gates in the opposite order to a drawing.
# In NumPy the tensor product is `np.kron`.

# %%
CNOT = np.array([[1, 0, 0, 0], [0, 0, 0, 1], [0, 0, 1, 0], [0, 1, 0, 0]])

start = np.kron(ket_0, ket_0)
after_h = np.kron(np.eye(2), H) @ start
after_cnot = CNOT @ after_h

print("After H:      ", after_h.round(3))
print("After CNOT:   ", after_cnot.round(3))
print("Probabilities:", (np.abs(after_cnot) ** 2).round(3))

# %% [markdown]
# Here is our prediction: about half of the runs will give 00, the others will give 11, and no run
# will give 01 or 10. Each bit is random, but the two always agree.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the amplitudes", "figure": {"caption": "The four amplitudes as the opening circuit runs. $H$ splits the amplitude of 00 between 00 and 01. The CNOT then moves the amplitude of 01 to 11.", "name": "fig-primer-amplitudes"}, "image": {"alt": "Three bar charts. At the start there is one bar, at 00. After H there are equal bars at 00 and 01. After the CNOT they are at 00 and 11."}}
stages = {"at the start": start, "after $H$ on qubit 0": after_h, "after the CNOT": after_cnot}
axes = plots.panels(3, height=2, sharey=True)
for ax, (title, state) in zip(axes, stages.items(), strict=True):
    ax.bar(["00", "01", "10", "11"], state)
    ax.set(title=title, xlabel="qubit 1, qubit 0")
axes[0].set_ylabel("amplitude")
plt.show()

# %% [markdown]
# ### Entanglement
#
# The final state is called a *Bell state*. It is not a tensor product of two states of one qubit.
# By {eq}`eq-tensor` we would need $a_0 b_1 = 0$, so $a_0$ or $b_1$ would be zero. But then
# $a_0 b_0$ or $a_1 b_1$ would be zero too, and both have to be $1/\sqrt2$. A state that cannot be
# split in this way is called *entangled*.
#
# If we measure only qubit 0, the terms that disagree with the result are removed, and the rest is
# scaled back to length 1. So after reading 1 we have $|11\rangle$, and qubit 1 is certain to read 1
# too. Could the qubits simply have been in $|00\rangle$ or $|11\rangle$ all along? No: the two
# terms of a Bell state can still interfere, as you will show in {ref}`ex-primer-predict`.
#
# ## Running the circuit in Qiskit
#
# In Qiskit we create a circuit with two qubits, and add its gates in the order of the drawing. The
# CNOT is called `cx`, and takes the control first. `Statevector` then multiplies the matrices for
# us.

# %%
circuit = QuantumCircuit(2)
circuit.h(0)
circuit.cx(0, 1)

assert np.allclose(Statevector(circuit).data, after_cnot)
print(Statevector(circuit).data.round(3))

# %% [markdown]
# These are our four amplitudes, stored as complex numbers. We can see them because `Statevector` is
# a *simulator*, an ordinary program that keeps the whole vector in memory. A real quantum computer,
# or *device*, gives only the measured bits. Each run of the circuit is called a *shot*, and we
# count how many shots gave each outcome. `AerSimulator` imitates a device in this respect, so we
# use it to test our prediction. `measure_all` gives a copy of the circuit with a measurement on
# each qubit, `run` does the shots, and `get_counts` counts each string of bits.

# %%
with_measurements = circuit.measure_all(inplace=False)
job = AerSimulator().run(with_measurements, shots=shots, seed_simulator=seed)
counts = job.result().get_counts()
print(sorted(counts.items()))

# %% [markdown]
# As predicted, only 00 and 11 occur, and each takes about half of the shots.
#
# ### How precise is a count?
#
# Suppose that an outcome has probability $P$, and that we estimate it by the share (the fraction)
# $\hat P$ of $S$ shots in which it occurs. Let $Y_t$ be 1 if it occurs in shot $t$, and 0 if not,
# so that $\hat P = \frac1S \sum_t Y_t$. Each $Y_t$ has the mean $1 \cdot P + 0 \cdot (1 - P) = P$.
# Since $Y_t^2 = Y_t$, the {ref}`square rule <sec-mean-rules>` gives its variance as
# $\mathbb E[Y_t^2] - \mathbb E[Y_t]^2 = P - P^2$. The shots are independent, so by the average rule
# the variance of $\hat P$ is $1/S$ times that. So $\hat P$ has mean $P$, and its standard
# deviation, called the *standard error*, is
#
# $$
# \sigma = \sqrt{\frac{P(1 - P)}{S}} .
# $$ (eq-shot-noise)
#
# This random error is the *shot noise*. With $P = 1/2$ and $S = 1000$ it is $0.016$, or 16 counts.
# Let us compare it with the error of our run.

# %%
share = counts.get("00", 0) / shots
standard_error = np.sqrt(0.5 * (1 - 0.5) / shots)
print(f"Share of 00: {share:.3f}")
print(f"Predicted:   0.500, with standard error {standard_error:.3f}")

# %% tags=["remove-cell"]
claim(abs(share - 0.5) < 2 * standard_error, "Our share is within two standard errors")

# %% [markdown]
# Our share is within two standard errors of the prediction. An average of many shots has a nearly
# normal density, and 95% of a normal density lies within two standard deviations of its mean, so
# this is what we should expect. Because of the square root, ten times the precision costs a hundred
# times the shots.
#
# ## More qubits, and registers
#
# Everything extends to $n$ qubits. The state has $2^n$ amplitudes, one for each string of $n$ bits,
# and qubit $q$ is worth $2^q$ in the index. We write a basis state either with its bits or with its
# index: on three qubits, $|101\rangle$ and $|5\rangle$ are the same vector.
#
# A group of qubits that we read as one number is a *register*. With two registers,
# $|j\rangle|k\rangle$ is the basis state in which the left register holds $j$ and the right one
# holds $k$. The left register has the higher-numbered qubits, as in {eq}`eq-tensor`. For example,
# with two qubits in each register, $|2\rangle|1\rangle = |10\rangle|01\rangle = |1001\rangle$,
# which has the index $2 \cdot 4 + 1 = 9$.
#
# Often we measure only one register. The outcome $k$ can then come with any value $j$ of the other
# register, so we add the probabilities of all those cases. If $c_{jk}$ is the amplitude of
# $|j\rangle|k\rangle$,
#
# $$
# P(\text{the right register reads } k) = \sum_j |c_{jk}|^2 .
# $$ (eq-marginal)
#
# Take two registers of one qubit each, in the state $(1, 2, 4, 10)^\top/11$. It is a unit vector,
# because $1 + 4 + 16 + 100 = 121$. Qubit 0 reads 0 in $|00\rangle$ and in $|10\rangle$, which have
# the amplitudes $1/11$ and $4/11$. So it reads 0 with probability $(1 + 16)/121 = 0.140$. In Qiskit
# we pass the list of the qubits that we measure.

# %%
vector = np.array([1, 2, 4, 10]) / 11
print("Probabilities of qubit 0:", Statevector(vector).probabilities([0]).round(3))

# %% [markdown]
# The first number is the one that we found by hand, and the second is $(4 + 100)/121$.
#
# ## Putting a vector into qubits
#
# Our method needs the state $|\psi(x)\rangle$ of a test point inside the computer. All the qubits
# start at 0, which is the basis state $|0\rangle$ of the register. A circuit that takes this to a
# given unit vector is a *state preparation*, and storing a vector in this way is called *amplitude
# encoding*. A vector with $d$ entries needs $n = \lceil\log_2 d\rceil$ qubits, where
# $\lceil\cdot\rceil$ rounds up. If $d$ is not a power of two, we add zeros at the end of the vector
# until it has $2^n$ entries.
#
# We have already prepared a state of one qubit with $R_y$. For more qubits, the package's
# `prepare_state` chooses the gates and their angles; {ref}`a later chapter <ch-feature-circuits>`
# shows how. Here we only check its answer for `vector`.

# %%
preparation = circuits.prepare_state(vector)
print("11 times the prepared state:", (11 * Statevector(preparation).data.real).round(3))

# %% [markdown]
# The circuit makes the amplitudes that we asked for. It has four gates.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the preparation", "figure": {"caption": "A circuit that prepares the amplitudes (1, 2, 4, 10)/11. The number in each box is its angle, in radians. Four real amplitudes whose squares add up to 1 leave three numbers free, and the circuit has three angles.", "name": "fig-primer-prepare"}, "image": {"alt": "Two wires with three Ry rotations and one CNOT."}}
plots.draw(preparation)

# %% tags=["remove-cell"]
assert np.allclose(Statevector(preparation).data, vector)
claim(preparation.count_ops() == {"ry": 3, "cx": 1}, "It has four gates")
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
# $104/121$ that we found above. The amplitudes of qubit 1 must then be in the ratio $1 : 4$ if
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
# Ten qubits can hold 1,024 amplitudes, which is a great saving of space. There is no such saving of
# gates. A general vector has on the order of $d$ free numbers, and each of our gates carries at
# most one angle, so the circuit needs on the order of $d$ gates.
#
# On a real device each gate has a small chance of going wrong, and that chance is far larger for a
# CNOT than for a gate on one qubit. So we state the cost of a circuit as its number of CNOTs. (The
# paper calls this number the depth.)
#
# ## Measuring overlaps
#
# By {eq}`eq-spectral`, the number that we want is
# $\langle\psi|\rho|\psi\rangle = \sum_k \lambda_k |\langle v_k|\psi\rangle|^2$. It is made of the
# squared overlaps between the state and the eigenvectors $|v_k\rangle$ of $\rho$. But a measurement
# gives only $|\langle k|\psi\rangle|^2$, the squared overlaps with the basis states. The remedy is
# one more gate, which turns each $|v_k\rangle$ into $|k\rangle$.
#
# Let $V$ be the matrix whose columns are the orthonormal vectors $|v_0\rangle, |v_1\rangle, \dots$.
# It is unitary, and row $k$ of $V^\dagger$ is the bra $\langle v_k|$. So entry $k$ of the vector
# $V^\dagger|\psi\rangle$ is $\langle v_k|\psi\rangle$. If we apply $V^\dagger$ and then measure,
#
# $$
# P(k) = |\langle v_k|\psi\rangle|^2 .
# $$ (eq-basis-change)
#
# For example, take $|v_0\rangle = (1, 1)^\top/\sqrt2$ and $|v_1\rangle = (1, -1)^\top/\sqrt2$.
# These are the columns of $H$, so $V = V^\dagger = H$. It takes our state $(0.6, 0.8)^\top$ to
# $(1.4, -0.2)^\top/\sqrt2$, whose two entries are indeed the overlaps with $|v_0\rangle$ and
# $|v_1\rangle$. A measurement now gives 0 with probability $0.98$, and 1 with probability $0.02$.
#
# ### What the extra gate costs
#
# A device does not accept a large matrix, only gates on one or two qubits. But every unitary matrix
# can be written as a product of one-qubit gates and CNOTs, a fact that we use without proof.
# Finding that product is called *synthesis*. Once we have a circuit for $V$, we get one for
# $V^\dagger$ by undoing its gates from last to first, since $(AB)^\dagger = B^\dagger A^\dagger$.
#
# If $\rho$ has rank $r$, only its first $r$ eigenvalues are not zero, so we need only the first $r$
# of the $d$ overlaps. It is then enough to have a circuit whose matrix $V$ has those $r$
# eigenvectors as its first columns:
#
# $$
# V|k\rangle = |v_k\rangle \quad \text{for } k = 0, \dots, r - 1.
# $$ (eq-isometry)
#
# The circuit is still a whole $d \times d$ unitary, but we let the synthesis choose its other
# columns. Equation {eq}`eq-basis-change` still holds for $k < r$, and we ignore the other outcomes.
# The $r$ columns that we do specify form a $d \times r$ matrix, called an *isometry*. With $r = 1$
# this is a state preparation, and with $r = d$ it is a whole unitary. An isometry has on the order
# of $dr$ free numbers, and {cite:t}`iten2016` show how to build it from $O(dr)$ CNOTs. We draw a
# random $16 \times 16$ unitary with SciPy's `unitary_group`. The package's `isometry` takes its
# first $r$ columns, and gives a circuit on four qubits, whose gates we count with `count_ops`.

# %%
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
# The two lines agree, so a circuit can measure the squared overlaps. It remains to multiply each by
# its eigenvalue and add them up, which is the subject of the {ref}`next chapter <ch-circuit>`.
#
# ## PennyLane, and the order of the bits
#
# One practical matter remains. The paper also uses PennyLane, which describes a circuit as a Python
# function. It calls a qubit a *wire*. Here is the opening circuit again. Each line of the function
# applies a gate, and the `return` line says what to measure. `qml.device` creates the simulator
# that will run the gates; `"default.qubit"` is the standard one. The decorator `qml.qnode` attaches
# the function to that simulator, so that calling the function runs the circuit. `qml.probs` asks
# for the exact probability of each outcome on the listed wires.


# %%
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
# ## Summary
#
# - The state of $n$ qubits is a unit vector of $2^n$ amplitudes. Gates multiply it by unitary matrices, and the tensor product combines the states or the gates of separate qubits.
# - A CNOT flips its target where its control is 1. It can make an entangled state, which is not a tensor product.
# - A shot returns the index $k$ with probability $|c_k|^2$. From $S$ shots we know a probability $P$ to about $\sqrt{P(1 - P)/S}$.
# - In this book and in Qiskit, qubit 0 is the lowest bit of the index. In PennyLane the first listed wire is the highest.
# - Applying $V^\dagger$ before a measurement gives the squared overlaps with the columns of $V$. A state costs $O(d)$ CNOTs, and $r$ columns cost $O(dr)$.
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
# Write `reverse_bits(state)`, which reorders a vector of $2^n$ amplitudes from Qiskit's order to
# PennyLane's. On three qubits, for example, the amplitude at index 1 (bits 001) moves to index 4
# (bits 100).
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

check(
    lambda: np.allclose(reverse_bits(psi), Statevector(psi).reverse_qargs().data),
    hint="reshape the vector so that each bit has an axis of its own, and reverse the axes.",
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
# :::{dropdown} How many qubits does a state with $d = 12$ need?
# Four. The last four of the 16 amplitudes are zero.
# :::
#
# :::{dropdown} Qiskit reports the outcome `011`. Which qubits read 1?
# Qubits 0 and 1. The index is 3.
# :::
#
# :::{dropdown} You prepare $|\psi\rangle$, and then undo the circuit that prepares $|\phi\rangle$. What is $P(0)$?
# It is $|\langle\phi|\psi\rangle|^2$, by {eq}`eq-basis-change` with $|v_0\rangle = |\phi\rangle$.
# With the states of two data points, this circuit measures the approximate kernel.
# :::
