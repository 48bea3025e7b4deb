# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (ch-feature-circuits)=
# # Circuits for the feature states
#
# The circuit of {ref}`chapter 6 <ch-circuit>` starts by loading the state of a test point, and so far we have
# let the package do that. This chapter finds the gates. All $d$ amplitudes of a QRFF or QAFF state
# have the same modulus, so the task is to set their phases. The paper gives two circuits for it.
# The first sets one phase at a time. The second, which we call the *ladder*, alternates rotations
# and CNOTs, and needs only $2^n - n - 1$ CNOTs on $n$ qubits.
#
# :::{admonition} In this chapter
# :class: tip
# **Objectives.** Find the ladder's angles for two qubits by hand; build the ladder for any number of
# qubits; convert between its angles and the weights; see how it prepares other vectors; compare its
# cost with that of today's libraries.
#
# **Prerequisites.** Chapters {ref}`4 <ch-quantum-features>` and {ref}`5 <ch-primer>`.
#
# **Paper.** Section IV B 2 and Appendix A; Figures 3b, 9 and 10. **Reading time.** 40 minutes.
# :::
#
# The chapter has two parameters: `seed` fixes the random numbers, and `x_test` is the point whose
# state we prepare.

# %% tags=["parameters"]
seed = 0
x_test = 1.5

# %% [markdown]
# We build the circuits in Qiskit, and use PennyLane for one comparison.

# %%
import numpy as np
import pennylane as qml
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import StatePreparation
from qiskit.quantum_info import Statevector

from qdemde_lib import QRFF, circuits
from qdemde_lib.notebook import table

rng = np.random.default_rng(seed)

# %% tags=["remove-cell"]
# isort: split
from qdemde_lib.circuits import pennylane_gates
from qdemde_lib.notebook import claim, quote

# isort: split

# %% [markdown]
# Here is the ladder for $d = 8$. By the end of the chapter you will be able to compute its angles.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the ladder for eight features", "figure": {"caption": "The ladder for eight features. Seven angles and four CNOTs set the seven phases that matter.", "name": "fig-fc-ladder"}, "image": {"alt": "Three wires start with Hadamards. The first has one Rz rotation, the second has two with a CNOT between them, and the third has four with three CNOTs between them."}}
import matplotlib.pyplot as plt
from qiskit.circuit import Gate, Parameter, QuantumRegister

from qdemde_lib.notebook import plots


def symbols(count):
    return [Parameter(f"$a_{{{j}}}$") for j in range(1, count + 1)]


plots.use_book_style()
plots.draw(circuits.phase_ansatz(3, symbols(7)), scale=0.9)

# %% [markdown]
# ## The state that we want
#
# Let $d = 2^n$. By {eq}`eq-qrff`, amplitude $j$ of the state is $e^{i\sqrt\gamma\, w_j \cdot x}/\sqrt d$.
# A global phase has no effect, so we may divide all amplitudes by $e^{i\sqrt\gamma\, w_0 \cdot x}$.
# The state is then
#
# $$
# \begin{aligned}
# |\psi\rangle &= \frac{1}{\sqrt d} \sum_{j=0}^{d-1} e^{i\varphi_j} |j\rangle, \\
# \varphi_j &= \sqrt\gamma\, (w_j - w_0) \cdot x .
# \end{aligned}
# $$
#
# Now $\varphi_0 = 0$, and $d - 1$ phases remain to be set. An ordinary computer calculates them from
# $x$, so the circuit is the same for data with one column as for data with a hundred. We take
# $d = 8$ and $\gamma = 1$ as our example.

# %%
gamma = 1.0
features = QRFF(n_components=8, gamma=gamma, random_state=seed).fit([[x_test]])
shifted_weights = features.weights_ - features.weights_[0]  # Row j is w_j - w_0.
phases = np.sqrt(gamma) * shifted_weights @ [x_test]
wanted = Statevector(features.transform([[x_test]])[0])
print(phases.round(2))

# %% [markdown]
# These are the eight phases, in radians. The moduli are easy. A Hadamard gate on each qubit gives
# the tensor product of $n$ copies of $(1, 1)^\top/\sqrt2$, in which every amplitude is $1/\sqrt d$.
# Both circuits start in this way, with all phases at 0.
#
# ## One phase at a time
#
# Recall the phase gate of {ref}`chapter 5 <ch-primer>`, whose diagonal is $(1, e^{ia})$. Among several qubits,
# it adds the angle $a$ to the phase of every basis state in which its own qubit is 1. That is half
# of the basis states, and we want to reach only one.
#
# So we make the gate conditional, as a CNOT is a conditional $X$. A *controlled* phase gate acts
# only in the basis states in which the other qubits, its *controls*, have chosen values. In a
# drawing, a filled dot asks for the value 1, and an open dot for 0. With three qubits, put the gate
# on qubit 2, and ask that qubit 1 is 0 and qubit 0 is 1. The only basis state that changes is
# $|101\rangle$, which has the index 5. The four choices of the controls reach the indices 4 to 7.
# The paper calls such a series of gates, with one for each value of the controls, *uniformly
# controlled rotations*.
#
# The indices 0 to 3 are out of reach, because qubit 2 is 0 in them. An $X$ on qubit 2 solves this,
# since it exchanges the amplitudes at the indices $j$ and $j + 4$. The circuit has three stages:
#
# 1. Write $\varphi_1, \varphi_2, \varphi_3$ at the indices 5, 6, 7.
# 2. Apply $X$ to qubit 2, which moves them to the indices 1, 2, 3.
# 3. Write $\varphi_4, \dots, \varphi_7$ at the indices 4 to 7.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the controlled rotations", "figure": {"caption": "Eight features by controlled rotations, after the paper's Figure 3b. Each box is a phase gate. Three phases are written before the X, and four after it.", "name": "fig-fc-controlled"}, "image": {"alt": "Three wires with Hadamards, then three doubly controlled phase gates, an X on the last wire, and four more."}}
with_numbers = circuits.controlled_fourier_state(phases)
with_symbols, index = with_numbers.copy_empty_like(), iter(range(1, 8))
for instruction in with_numbers.data:
    gate = instruction.operation
    if gate.num_qubits > 1:
        box = Gate(rf"$\varphi_{next(index)}$", 1, [])
        gate = box.control(2, ctrl_state=gate.ctrl_state, annotated=True)
    with_symbols.append(gate, instruction.qubits)
plots.draw(with_symbols, scale=0.9)

# %% [markdown]
# This circuit is easy to understand, but it is expensive. A device has no gate with several
# controls, so each must be synthesised from many CNOTs. We count them at the end of the chapter.
#
# :::{fold-start} The phases after each of the three stages
# :::
#
# The package builds this circuit with `controlled_fourier_state`. We stop it after 6, 7 and 11
# gates, which are the ends of the three stages, and read the phases. A circuit's `data` lists its
# gates, and `from_instructions` makes a circuit from such a list. `np.angle` gives each phase
# between $-\pi$ and $\pi$.

# %%
controlled = circuits.controlled_fourier_state(phases)
rows = []
for name, n_gates in [("Before the X", 6), ("After the X", 7), ("At the end", 11)]:
    start = QuantumCircuit.from_instructions(controlled.data[:n_gates], qubits=controlled.qubits)
    rows.append([name, *np.angle(Statevector(start).data).round(9) + 0.0])  # + 0.0 turns -0 into 0.
table(rows, ["Index", *"01234567"], ".2f")

# %% tags=["remove-cell"]
assert Statevector(controlled).equiv(wanted)

# %% [markdown]
# The last row holds the phases that we wanted, apart from multiples of $2\pi$, which do not change
# an amplitude.
#
# :::{fold-end}
# :::
#
# ## The ladder for two qubits, by hand
#
# The ladder uses no controlled rotation. It uses $R_z(a)$, which equals the phase gate apart from a
# global phase. So **$R_z(a)$ adds $a$ to the phase of each basis state in which its qubit is 1.**
# Two qubits give us two such gates, but there are three phases to set. A CNOT provides the third.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the ladder for four features", "figure": {"caption": "The ladder for four features. Qubit 0 is the upper wire.", "name": "fig-fc-two"}, "image": {"alt": "Two wires with a Hadamard and an Rz each, then a CNOT and one more Rz on the second wire."}}
plots.draw(circuits.phase_ansatz(2, symbols(3)), scale=0.9)

# %% [markdown]
# Let us follow the four phases through this circuit. Qubit 0 is the right-hand bit, and the CNOT
# exchanges the amplitudes of $|01\rangle$ and $|11\rangle$, as in {ref}`chapter 5 <ch-primer>`.
#
# | After | `00` (index 0) | `01` (index 1) | `10` (index 2) | `11` (index 3) |
# | --- | --- | --- | --- | --- |
# | The Hadamards | $0$ | $0$ | $0$ | $0$ |
# | $R_z(a_1)$ on qubit 0 | $0$ | $a_1$ | $0$ | $a_1$ |
# | $R_z(a_2)$ on qubit 1 | $0$ | $a_1$ | $a_2$ | $a_1 + a_2$ |
# | The CNOT | $0$ | $a_1 + a_2$ | $a_2$ | $a_1$ |
# | $R_z(a_3)$ on qubit 1 | $0$ | $a_1 + a_2$ | $a_2 + a_3$ | $a_1 + a_3$ |
#
# The last row must equal the phases that we want:
#
# $$
# \begin{aligned}
# \varphi_1 &= a_1 + a_2, \\
# \varphi_2 &= a_2 + a_3, \\
# \varphi_3 &= a_1 + a_3 .
# \end{aligned}
# $$ (eq-fc-two)
#
# These are three linear equations for three angles. If we add the first and the third and subtract
# the second, $a_2$ and $a_3$ cancel, and $2a_1$ is left. The other two angles follow in the same way:
#
# $$
# \begin{aligned}
# a_1 &= (\varphi_1 - \varphi_2 + \varphi_3)/2, \\
# a_2 &= (\varphi_1 + \varphi_2 - \varphi_3)/2, \\
# a_3 &= (-\varphi_1 + \varphi_2 + \varphi_3)/2 .
# \end{aligned}
# $$
#
# For example, the phases $(0, 0.5, 0.9, 0.8)$ need $a_1 = 0.2$, $a_2 = 0.3$ and $a_3 = 0.6$. We
# build that circuit, and divide its state by the first amplitude to remove the global phase.

# %%
small = QuantumCircuit(2)
small.h([0, 1])
small.rz(0.2, 0)
small.rz(0.3, 1)
small.cx(0, 1)
small.rz(0.6, 1)
state = Statevector(small).data
print(np.angle(state / state[0]).round(2) + 0.0)

# %% tags=["remove-cell"]
assert np.allclose(np.angle(state / state[0]), [0, 0.5, 0.9, 0.8])
assert small == circuits.phase_ansatz(2, [0.2, 0.3, 0.6])

# %% [markdown]
# The circuit has made the four phases with one CNOT.
#
# Another way to read the last row of the table carries over to more qubits.
# Write the final index in bits as $b_1 b_0$. The angle $a_1$ appears where $b_0 = 1$, and $a_3$
# appears where $b_1 = 1$. The angle $a_2$ appears at `01` and `10`, which is where
# $b_1 \oplus b_0 = 1$. The XOR of a set of bits is called their *parity*: it is 1 if an odd number
# of them are 1. Two bits have three sets that are not empty, and the ladder has one angle for the
# parity of each.
#
# (sec-fc-recursion)=
# ## The ladder for any number of qubits
#
# With $n$ bits there are $2^n - 1$ sets that are not empty, and we have $2^n - 1$ phases to set. So
# we look for a circuit with one rotation for each parity. A CNOT replaces the bit of its target by
# the XOR of that bit and the control's bit. We can therefore use CNOTs to make a qubit hold any
# parity that contains its own bit, and an $R_z$ on that qubit then adds its angle wherever that
# parity is 1.
#
# We give qubit $q$ the job of all sets whose highest bit is $b_q$. There are $2^q$ of them, one for
# each subset of the lower qubits $0, \dots, q - 1$. The gates that do this form a *block* $B_q$,
# which is defined by recursion. (The paper writes $C_{q+1}$.) All its rotations act on one qubit,
# which is also the target of all its CNOTs.
#
# - $B_0$ is a single rotation.
# - $B_q$ is a block $B_{q-1}$, then a CNOT controlled by qubit $q - 1$, then another block $B_{q-1}$.
#
# Every rotation has its own angle. In the code, `angles` is an iterator, and `next` takes one angle
# from it.


# %%
def add_block(circuit, q, target, angles):
    if q == 0:
        circuit.rz(next(angles), target)
    else:
        add_block(circuit, q - 1, target, angles)
        circuit.cx(q - 1, target)
        add_block(circuit, q - 1, target, angles)


# %% [markdown]
# {numref}`fig-fc-block` shows the first four blocks, gate by gate. Each new qubit's wire holds two copies
# of the pattern on the wire before it, with a CNOT between them.


# %% tags=["hide-input", "paper-figure-9"] mystnb={"code_prompt_show": "Show the code that draws every gate of the blocks", "figure": {"caption": "The ladder grows, after the paper's Figure 9. The wire of qubit $q$ carries the block $B_q$. The controls of $B_3$ are the qubits 0, 1, 0, 2, 0, 1, 0.", "name": "fig-fc-block"}, "image": {"alt": "Three circuits. The ladders on two and three wires have one, two and four Rz rotations on their wires. The block for a fourth wire has eight, separated by seven CNOTs from the three wires above."}}
def block_on(q, target, angles):
    circuit = QuantumCircuit(target + 1)
    add_block(circuit, q, target, iter(angles))
    return circuit


plots.circuit_panels(
    [
        {"(a) Two qubits": circuits.phase_ansatz(2, symbols(3))},
        {"(b) Three qubits": circuits.phase_ansatz(3, symbols(7))},
        {"(c) The block $B_3$, which a fourth qubit adds": block_on(3, 3, symbols(15)[7:])},
    ],
    fold=-1,
    scale=0.62,
)
plt.show()

# %% [markdown]
# Let us check that the block meets every subset. We keep track of which lower bits have been XORed
# into the target. A second CNOT from the same control removes that bit again, since
# $b \oplus b = 0$. In $B_2$ the controls are 0, 1, 0, so its four rotations see the subsets
# $\{\}$, $\{0\}$, $\{0, 1\}$ and $\{1\}$, which are all that there are.
#
# The general case follows by induction. The first half of $B_q$ meets every subset of the qubits
# $0, \dots, q - 2$. The middle CNOT adds qubit $q - 1$. The second half then meets every subset of
# $0, \dots, q - 2$ again, now together with qubit $q - 1$. It starts from whichever subset the
# first half left behind, but that changes only the order: XORing one fixed subset into all the
# subsets gives all the subsets again.
#
# The whole ladder is a Hadamard on each qubit, followed by the block $B_q$ with the target $q$, for
# each qubit in turn:
#
# $$
# |\psi\rangle = B_{n-1} \cdots B_1 B_0\, H^{\otimes n} |0\rangle,
# $$ (eq-fc-ladder)
#
# where $H^{\otimes n}$ is the tensor product of $n$ Hadamard gates.


# %% tags=["hide-input", "paper-figure-10"] mystnb={"code_prompt_show": "Show the code that draws the recursion", "figure": {"caption": "The recursion, after the paper's Figure 10. The target of each block is the lowest wire in its box. In (a), qubit 2 is drawn at the bottom, because the boxes do not act on it.", "name": "fig-fc-step"}, "image": {"alt": "Left, two boxes marked B2 with a CNOT between them. Right, four Hadamards, then boxes B0 to B3 that cover one, two, three and four wires."}}
def boxed(q):
    return Gate("block", q + 1, [], label=f"$B_{q}$")


qubits = QuantumRegister(4, "q")
step = QuantumCircuit(qubits[[0, 1, 3, 2]], qubits)  # The list sets the order of the wires.
step.append(boxed(2), [0, 1, 2])
step.cx(3, 2)
step.append(boxed(2), [0, 1, 2])

whole = QuantumCircuit(4)
whole.h(range(4))
for q in range(4):
    whole.append(boxed(q), range(q + 1))
plots.circuit_panels(
    [{"(a) $B_3$ from two $B_2$": step, "(b) The ladder on four qubits": whole}], scale=0.85
)
plt.show()

# %% [markdown]
# We want the parities in terms of the *final* bits $b_0, b_1, \dots$, since those give the index at
# which a phase ends up. So we follow one basis state through the circuit. Each qubit then holds a
# definite bit: the CNOTs change these bits, and the rotations add to the state's phase.
#
# When $B_q$ runs, the qubits $0, \dots, q - 1$ already hold their final bits.
# Write $s$ for the bit that the target holds before the block. In $B_2$, the four rotations see $s$,
# $s \oplus b_0$, $s \oplus b_0 \oplus b_1$ and $s \oplus b_1$. The last of these stays in the target,
# so $b_2 = s \oplus b_1$, and hence $s = b_2 \oplus b_1$. Putting this in, the angles $a_4$ to $a_7$
# belong to $b_2 \oplus b_1$, $b_2 \oplus b_1 \oplus b_0$, $b_2 \oplus b_0$ and $b_2$.
#
# In every block, $s$ is $b_q$ with one fixed subset XORed in, which again changes only the order. So
# the rotations of $B_q$ see each parity whose highest bit is $b_q$ exactly
# once.
#
# The block $B_q$ has $2^q$ rotations, and a CNOT in each of the $2^q - 1$ gaps between them. Adding
# over the blocks, the ladder has
#
# $$
# \begin{aligned}
# \text{rotations:} \quad & \sum_{q=0}^{n-1} 2^q = 2^n - 1, \\
# \text{CNOTs:} \quad & \sum_{q=0}^{n-1} (2^q - 1) \\
# &= 2^n - n - 1.
# \end{aligned}
# $$
#
# We build it for $n = 4$, count its gates, and compare it with the package's `phase_ansatz`. (An
# *ansatz* is a circuit of a fixed shape whose angles are still to be chosen.)


# %%
def ladder(n, angles):
    circuit, supply = QuantumCircuit(n), iter(angles)
    circuit.h(range(n))
    for q in range(n):
        add_block(circuit, q, q, supply)
    return circuit


any_angles = rng.normal(size=15)
print(dict(ladder(4, any_angles).count_ops()))
print("The same as the package's:", ladder(4, any_angles) == circuits.phase_ansatz(4, any_angles))

# %% tags=["remove-cell"]
assert ladder(4, any_angles) == circuits.phase_ansatz(4, any_angles)

# %% [markdown]
# There are $2^4 - 1 = 15$ rotations and $2^4 - 4 - 1 = 11$ CNOTs, as predicted.
#
# (sec-fc-angles)=
# ## From phases to angles
#
# Each phase is a sum of some of the angles. So $\varphi = A\,a$, where $\varphi$ is the column of the
# $d$ phases, $a$ is the column of the $d - 1$ angles, and $A$ is a matrix of zeros and ones. The entry
# $A_{jl}$ is the parity that belongs to the angle $a_l$, evaluated on the bits of $j$. To find
# column $l$ of $A$, we set $a_l = 1$ and all other angles to 0, and read the phases. We do it for
# three qubits.

# %%
columns = []
for one_angle in np.eye(7):
    state = Statevector(ladder(3, one_angle)).data
    columns.append(np.angle(state / state[0]))
A = np.transpose(columns).round().astype(int)
print(A)

# %% tags=["remove-cell"]
assert np.allclose(A, circuits.phases_from_angles(np.eye(7)).T)
assert list(A[1]) == [1, 1, 0, 0, 1, 1, 0]

# %% [markdown]
# The rows are the indices 0 to 7, and the columns are the angles $a_1$ to $a_7$. For example, the
# row of index 1 says that $\varphi_1 = a_1 + a_2 + a_5 + a_6$. These are the sums that the paper's
# appendix lists.
#
# We could solve $\varphi = A\,a$ with a general solver, but there is a formula. Define the matrix of
# signs $G$ by $G_{jl} = 1 - 2A_{jl}$, which is $+1$ where the parity is 0 and $-1$ where it is 1. It has
# two properties.
#
# **Each column of $G$ adds up to 0.** Choose one bit from the column's set. Flipping that bit pairs
# up the indices, and the two indices of a pair have opposite parities, so their signs cancel.
#
# **Different columns of $G$ are orthogonal.** Multiply two columns entry by entry. The product of two
# signs is the sign of the XOR of the two parities. Bits that are in both sets cancel in that XOR, so
# it is the parity of the bits that are in just one set. That is another column of $G$, and it adds
# up to 0. A column times itself gives $d$ ones. Together, $G^\top G = d\,I$.
#
# Now put $A_{jl} = (1 - G_{jl})/2$ into $\varphi = A\,a$, and write $\mathbf 1$ for a column of $d$ ones:
#
# $$
# \varphi = \frac12 \Big(\sum_l a_l\Big) \mathbf 1 - \frac12\, G\,a .
# $$
#
# Multiply by $G^\top$. The first property says that $G^\top \mathbf 1 = 0$, and the second turns the
# other term into $-\frac d2\, a$. Therefore
#
# $$
# a = -\frac2d\, G^\top \varphi .
# $$ (eq-fc-inverse)
#
# This shows that different angles give different phases. A linear map from $d - 1$ angles to $d - 1$
# phases with that property is invertible, so the ladder can make any phases at all.
#
# The formula is linear in $\varphi$, and $\varphi$ is linear in $x$. So we need not apply it to each
# test point. We apply it once to the weights:
#
# $$
# \begin{aligned}
# \theta_l &= -\frac2d \sum_j G_{jl}\, (w_j - w_0), \\
# a_l &= \sqrt\gamma\, \theta_l \cdot x .
# \end{aligned}
# $$
#
# Each $\theta_l$ is a vector with $D$ entries, like a weight. We compute them, and compare the state
# of the ladder with the one that we wanted. The squared overlap of two states is 1 only if they are
# equal apart from a global phase.

# %%
signs = 1 - 2 * A
theta = -2 / 8 * signs.T @ shifted_weights
angles = np.sqrt(gamma) * theta @ [x_test]
prepared = Statevector(ladder(3, angles))
print("Angles:", angles.round(2))
print(f"Squared overlap with the wanted state: {abs(prepared.inner(wanted)) ** 2:.6f}")


# %% tags=["remove-cell"]
@qml.qnode(qml.device("default.qubit", wires=pennylane_gates.register(3)))
def in_pennylane(angles):
    pennylane_gates.phase_ansatz(angles)
    return qml.state()


assert np.allclose(theta, circuits.angles_from_phases(shifted_weights.T).T)
assert all(map(wanted.equiv, [prepared, in_pennylane(angles), circuits.fourier_state(phases)]))

# %% [markdown]
# With these seven angles, {numref}`fig-fc-ladder` prepares our test point. The
# package's `circuits.fourier_state(phases)` does all of this in one call.
#
# (sec-fc-any-state)=
# ## Preparing any vector
#
# The circuit of {ref}`chapter 6 <ch-circuit>` also has to load the square roots of the eigenvalues, which are
# real and unequal. For such a vector we leave out the Hadamards and replace each $R_z$ by $R_y$. We
# work out the case of two qubits, for real amplitudes $(c_0, c_1, c_2, c_3)$ that are not negative.
# We need two facts: $R_y(t)|0\rangle = (\cos\frac t2, \sin\frac t2)^\top$, and two rotations in a
# row add their angles.
#
# **Qubit 0** is 0 at the indices 0 and 2, and 1 at the indices 1 and 3. Its rotation has to give
# these two groups the right total probabilities, so we choose $a_1$ with
#
# $$
# \begin{aligned}
# \cos(a_1/2) &= \sqrt{c_0^2 + c_2^2}, \\
# \sin(a_1/2) &= \sqrt{c_1^2 + c_3^2} .
# \end{aligned}
# $$
#
# **Qubit 1** has to divide each group. Where qubit 0 is 0, it must end in the direction of
# $(c_0, c_2)$, which takes the angle $t_0 = 2\arctan(c_2/c_0)$. Where qubit 0 is 1, it takes
# $t_1 = 2\arctan(c_3/c_1)$. The gates on qubit 1 are $R_y(a_2)$, the CNOT, and $R_y(a_3)$.
#
# - Where qubit 0 is 0, the CNOT does nothing, and the total angle is $a_2 + a_3$.
# - Where qubit 0 is 1, the CNOT exchanges the two amplitudes. It turns $(\cos\frac{a_2}{2}, \sin\frac{a_2}{2})$ into $(\sin\frac{a_2}{2}, \cos\frac{a_2}{2})$, which is the state with the angle $\pi - a_2$. The total angle is $\pi - a_2 + a_3$.
#
# Setting these two totals equal to $t_0$ and $t_1$ gives
#
# $$
# \begin{aligned}
# a_2 &= (t_0 - t_1 + \pi)/2, \\
# a_3 &= (t_0 + t_1 - \pi)/2 .
# \end{aligned}
# $$
#
# We try it on the vector $(1, 2, 4, 10)^\top/11$. `np.arctan2(v, u)`
# is $\arctan(v/u)$, and `np.hypot(u, v)` is $\sqrt{u^2 + v^2}$.

# %%
c = np.array([1, 2, 4, 10]) / 11
t0, t1 = 2 * np.arctan2(c[2], c[0]), 2 * np.arctan2(c[3], c[1])
real_ladder = QuantumCircuit(2)
real_ladder.ry(2 * np.arctan2(np.hypot(c[1], c[3]), np.hypot(c[0], c[2])), 0)
real_ladder.ry((t0 - t1 + np.pi) / 2, 1)
real_ladder.cx(0, 1)
real_ladder.ry((t0 + t1 - np.pi) / 2, 1)
print(11 * Statevector(real_ladder).data.real.round(12))

# %% tags=["remove-cell"]
assert np.allclose(Statevector(real_ladder).data, c)

# %% [markdown]
# Multiplied by 11, the amplitudes are the ones that we asked for. With more qubits, the block $B_q$
# must turn its qubit by a different total angle for each of the $2^q$ values of the lower bits. Each
# total is a sum of the block's $2^q$ angles with signs, so the angles again solve a linear system.
# The package's `prepare_state` solves it; we do not need the general formula.
#
# A complex vector takes two ladders. An $R_y$ ladder sets the moduli, and then an $R_z$ ladder sets
# the phases. The CNOTs of the second ladder also move the moduli, so the first must allow for that.
# With two qubits, the $R_y$ ladder puts the modulus for index 1 at index 3, and the reverse.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the two ladders", "figure": {"caption": "A circuit for the vector (1, 2i, −4, 6 + 8i)/11. An Ry ladder sets the moduli, and an Rz ladder sets the phases.", "name": "fig-fc-complex"}, "image": {"alt": "Two wires with three Ry rotations and a CNOT, followed by three Rz rotations and a CNOT."}}
vector = np.array([1, 2j, -4, 6 + 8j]) / 11
general = circuits.prepare_state(vector)
assert np.allclose(Statevector(general).data, vector)
plots.draw(general)

# %% [markdown]
# (sec-fc-fewer)=
# ## Does the ladder need fewer CNOTs?
#
# The usual construction for preparing a state is known by the name of Möttönen, one of its authors.
# It has the same blocks as the ladder, but ends each with one more CNOT, which returns the target to
# the bit that it held before the block. The paper cites the version of Shende, Bullock and Markov.
# It says that one ladder takes fewer CNOTs, and that two together take as many. PennyLane has the construction as `MottonenStatePreparation`. We also
# compare with Qiskit's `StatePreparation`, which uses another method.
#
# To count, we call Qiskit's `transpile`. It *compiles* a circuit, which means that it rewrites it
# with only the gates that we allow. Here those are the CNOT and the general one-qubit gate `u`. In
# PennyLane, `decomposition()` lists the gates. We count for random vectors of three kinds.


# %%
def count_cnots(circuit):
    compiled = transpile(circuit, basis_gates=["u", "cx"], optimization_level=0)
    return compiled.count_ops().get("cx", 0)


rows = []
for kind in ("equal moduli", "real", "complex"):
    for n in (2, 4, 6):
        z = rng.normal(size=2**n) + 1j * rng.normal(size=2**n)
        z = {"equal moduli": z / np.abs(z), "real": np.abs(z), "complex": z}[kind]
        z = z / np.linalg.norm(z)
        usual_gates = qml.MottonenStatePreparation(z, range(n)).decomposition()
        in_qiskit = QuantumCircuit(n)
        in_qiskit.append(StatePreparation(z), range(n))
        ours, usual = circuits.prepare_state(z), sum(g.name == "CNOT" for g in usual_gates)
        rows.append((kind, 2**n, count_cnots(ours), usual, count_cnots(in_qiskit)))
table(rows, ["Vector", "$d$", "The ladder", "Möttönen", "Qiskit"])

# %% tags=["remove-cell"]
for kind, d, ours, usual, qiskit in rows:
    n, n_ladders = d.bit_length() - 1, 2 if kind == "complex" else 1
    claim(qiskit == d - n - 1 and ours == qiskit * n_ladders, "It ties with one ladder")
    claim(usual - ours == (n - 1) * n_ladders or kind == "equal moduli", "CNOTs for each ladder")
    claim(qiskit <= ours < usual, "The ladder beats the usual construction")
one_by_one = count_cnots(circuits.controlled_fourier_state(rng.uniform(-3, 3, 64)))
quote(",", fc_one_by_one=one_by_one, fc_ladder=rows[2][2])

# %% [markdown]
# **The ladder beats the usual construction, but today's Qiskit does as well or better.** All blocks
# but $B_0$ leave out a closing CNOT, which saves $n - 1$ CNOTs for each ladder. So even two ladders
# together are a little cheaper than the usual construction. (For equal moduli, PennyLane's routine
# also spends CNOTs on moduli that Hadamards would have set.) Qiskit, however, prepares *any* vector
# with $2^n - n - 1$ CNOTs. It ties with one ladder, and takes half as many as two.
#
# The ladder keeps one advantage. Its angles are linear in $x$, so we can compile one circuit, and
# only fill in new angles for each point. We can also differentiate with respect to the angles, which
# {ref}`chapter 11 <ch-variational>` needs. Qiskit computes its gates anew for each vector. Both are far cheaper
# than setting one phase at a time: at $d = 64$ that circuit compiles to {glue:text}`fc_one_by_one`
# CNOTs, and the ladder has {glue:text}`fc_ladder`.
#
# ## Summary
#
# - Controlled rotations set one phase each. An $X$ in the middle lets them reach both halves of the vector.
# - The ladder has one rotation for each parity of the bits. That makes $2^n - 1$ angles and $2^n - n - 1$ CNOTs.
# - The phases are a linear function of the angles, and {eq}`eq-fc-inverse` inverts it. Applied once to the weights, it gives the angles for every point.
# - An $R_y$ ladder followed by an $R_z$ ladder prepares any vector, with twice the CNOTs that Qiskit needs.
#
# ## Exercises
#
# :::{exercise} The usual construction
# :label: ex-fc-solve
# Add a second CNOT, from qubit 0 to qubit 1, at the end of the ladder for two qubits. Find the phases
# in terms of the angles, and solve for the angles. Which angles give the state $(1, 1, 1, -1)^\top/2$?
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-fc-solve
# :class: dropdown
# The new CNOT exchanges the indices 1 and 3 again, so $\varphi_1 = a_1 + a_3$, $\varphi_2 = a_2 + a_3$
# and $\varphi_3 = a_1 + a_2$. Hence $a_1 = (\varphi_1 - \varphi_2 + \varphi_3)/2$,
# $a_2 = (-\varphi_1 + \varphi_2 + \varphi_3)/2$ and $a_3 = (\varphi_1 + \varphi_2 - \varphi_3)/2$. With
# $\varphi = (0, 0, 0, \pi)$ the angles are $(\pi/2, \pi/2, -\pi/2)$. The extra CNOT has only exchanged
# the roles of $a_2$ and $a_3$, which is why the ladder can leave it out.
# :::

# %% [markdown]
# :::{exercise} The ladder without recursion
# :label: ex-fc-code
# Write `controls(q)`, which lists the control qubits of the $2^q - 1$ CNOTs in $B_q$, in order, with
# no recursion. Number the CNOTs from 1, and look at those numbers in binary. The check compares your
# list with the CNOTs that `add_block` makes.
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-fc-code
# :class: dropdown
# :::
#
# The control of CNOT number $i$ is the number of zeros at the end of $i$ in binary. This follows by
# induction. The middle CNOT of $B_q$ has the number $2^{q-1}$, which ends in $q - 1$ zeros, and its
# control is qubit $q - 1$. The second half repeats the controls of the first with $2^{q-1}$ added to
# each number, and that addition leaves the zeros at the end as they were. In the code, `f"{i:b}"`
# writes $i$ in binary, and we take the digits after its last 1.


# %% tags=["answer"]
def controls(q):
    # BEGIN SOLUTION
    return [len(f"{i:b}".split("1")[-1]) for i in range(1, 2**q)]
    # END SOLUTION


# %% [markdown] tags=["solution"]
# :::{solution-end}
# :::

# %% tags=["check"]
from qdemde_lib.notebook import check

B5 = QuantumCircuit(6)
add_block(B5, 5, 5, iter(np.ones(32)))
its_controls = [B5.find_bit(gate.qubits[0]).index for gate in B5.data if gate.name == "cx"]
check(
    lambda: list(controls(5)) == its_controls,
    hint="write the position of the CNOT, counted from 1, in binary, and look at its trailing zeros.",
)

# %% [markdown]
# :::{exercise} Make it fail
# :label: ex-fc-fail
# Do without the CNOTs: keep only the Hadamards and one $R_z$ on each qubit. Which weights can such a
# circuit still express? Show that it cannot make $(1, 1, 1, -1)/2$, and find how close it gets.
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-fc-fail
# :class: dropdown
# :::
#
# With the angles $a_1$ and $a_2$, the state is $(1, u, v, uv)^\top/2$, where $u = e^{ia_1}$ and
# $v = e^{ia_2}$. Its overlap with the wanted state is $(1 + u + v - uv)/4$. We try all angles on a
# fine grid.

# %% tags=["solution"]
u, v = np.exp(1j * np.array(np.meshgrid(*[np.linspace(0, 2 * np.pi, 201)] * 2)))
print(f"The best squared overlap is {np.max(np.abs(1 + u + v - u * v) ** 2) / 16:.2f}.")

# %% [markdown] tags=["solution"]
# Each phase is now the sum of the angles of the bits that are set, so
# $w_3 - w_0 = (w_1 - w_0) + (w_2 - w_0)$, and only $n$ of the differences $w_j - w_0$ are free. The
# wanted state has $\varphi_1 = \varphi_2 = 0$ but $\varphi_3 = \pi$. It is
# *entangled*: it is not a product of one state for each qubit, and no one-qubit gates can make it.
#
# :::{solution-end}
# :::

# %% [markdown]
# :::{exercise} Open question
# :label: ex-fc-open
# The last block has a CNOT from each of the other qubits. On a device whose qubits stand in a line,
# most of those pairs are not neighbours. How would you place the qubits?
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-fc-open
# :class: dropdown
# About half of that block's CNOTs come from qubit 0 and a quarter from qubit 1, so put the last qubit
# between those two. The rare distant CNOTs then need extra gates,
# which move a qubit's state along the line.
# A good answer also asks whether the
# parities could be visited in another order that uses only neighbours, since any order will do once
# the angles are solved for it.
# :::

# %% [markdown]
# ## Quiz
#
# :::{quiz} How many CNOTs does the ladder take for 32 features?
# - [ ] 5
#
#   That is the number of qubits. The gates grow with $d$, and not with $\log_2 d$.
# - [x] 26
#
#   With $n = 5$, the count $2^n - n - 1$ is $32 - 5 - 1$.
# - [ ] 31
#
#   That is the number of rotations. Each of the five blocks has one CNOT fewer than it has rotations.
# :::
#
# :::{quiz} The data go from 2 columns to 200, and $d$ stays the same. What happens to the circuit?
# - [ ] It needs more qubits
#
#   The qubits hold the $d$ features, and not the columns.
# - [ ] It needs a hundred times as many rotations
#
#   Each rotation takes one number, the dot product $\sqrt\gamma\, \theta_l \cdot x$, however long $x$ is.
# - [x] Only its angles change
#
#   The dot products that give the angles get longer, and an ordinary computer does those.
# :::
#
# :::{quiz} Why does the ladder have $d - 1$ angles and not $d$?
# - [x] A phase that all the amplitudes share cannot be measured
#
#   So we may set $\varphi_0 = 0$, and $d - 1$ phases remain.
# - [ ] The state has length 1, which fixes the last phase
#
#   The length depends only on the moduli. It puts no condition on the phases.
# - [ ] The ladder only approximates the state
#
#   It is exact: {eq}`eq-fc-inverse` gives angles for any phases.
# :::
