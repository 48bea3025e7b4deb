# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (ch-circuit)=
# # The Q-DMKDE circuit
#
# We have a density matrix $\rho$ that summarises the training data, and the state $|\psi\rangle$ of
# a test point. The density estimate is $\langle\psi|\rho|\psi\rangle$, divided by the normaliser
# $M_\gamma$. We cannot simply apply $\rho$ as a gate, because it is not unitary. This chapter builds
# the paper's way around that, the *Q-DMKDE* circuit. One of its registers reads 0 with probability
# $\langle\psi|\rho|\psi\rangle$, so we get the estimate by counting zeros.
#
# Three names are easy to confuse. DMKDE is the formula for the estimate, and Q-DMKDE is the circuit
# that evaluates it. Q-DEMDE is the whole method, from the data to the density.
#
# :::{admonition} In this chapter
# :class: tip
# **Objectives.** Follow the circuit by hand; prove what it measures; build it in Qiskit; turn its
# counts into a density; say what it costs.
#
# **Prerequisites.** {ref}`Chapter 4 <ch-quantum-features>` and {ref}`chapter 5 <ch-primer>`.
#
# **Paper.** Sections II and IV C; Figure 4. **Reading time.** 35 minutes.
# :::
#
# The parameter `seed` fixes the random numbers, `x_test` is the point at which we estimate the
# density, and `shots` is the number of runs of each circuit.

# %% tags=["parameters"]
seed = 0
x_test = -1.0
shots = 12000

# %% [markdown]
# Here is the circuit that we are going to build. It has two registers and three steps: *load* a state
# into each register, *rotate* the upper one, and *compare* the two.

# %% tags=["hide-input", "paper-figure-4"] mystnb={"code_prompt_show": "Show the code that draws the outline of the circuit", "figure": {"caption": "The Q-DMKDE circuit for four features, after the paper's Figure 4. The box $|\\psi\\rangle$ loads the test state, $|\\lambda\\rangle$ loads the eigenvalues of $\\rho$, and $V^\\dagger$ holds its eigenvectors.", "name": "fig-circuit-blocks"}, "image": {"alt": "Two data wires carry a box for the test state and a box for V dagger. Two eigenvalue wires carry a box for the eigenvalues. Two CNOTs join the registers, and the data wires are measured."}}
import matplotlib.pyplot as plt
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import Gate

from qdemde_lib.notebook import explorers, plots

plots.use_book_style()
outline = QuantumCircuit(
    QuantumRegister(2, "data"), QuantumRegister(2, "eig"), ClassicalRegister(2, "out")
)
outline.append(Gate("box", 2, [], label=r"$|\psi\rangle$"), [0, 1])
outline.append(Gate("box", 2, [], label=r"$|\lambda\rangle$"), [2, 3])
outline.barrier()
outline.append(Gate("box", 2, [], label=r"$V^\dagger$"), [0, 1])
outline.barrier()
outline.cx([2, 3], [0, 1])
outline.barrier()
outline.measure([0, 1], [0, 1])
drawing = plots.draw(outline, scale=0.8)
steps = {0.5: "load", 2.5: "rotate", 5: "compare", 8: r"$P(0) = \langle\psi|\rho|\psi\rangle$"}
for position, step in steps.items():
    drawing.axes[0].text(position, 0.7, step, ha="center", size=11)
drawing

# %% [markdown]
# ## The idea: two dice
#
# Recall the spectral decomposition {eq}`eq-spectral`. The matrix $\rho$ has eigenvalues $\lambda_k$
# and orthonormal eigenvectors $|v_k\rangle$. Write $a_k = \langle v_k|\psi\rangle$ for the overlap of
# the test state with eigenvector $k$. Then
#
# $$
# \langle\psi|\rho|\psi\rangle = \sum_k \lambda_k\, |a_k|^2 .
# $$ (eq-matching)
#
# Both factors in this sum are probabilities. The $\lambda_k$ are not negative, and they add up to
# the trace of $\rho$, which is 1. The $a_k$ are the coordinates of the unit vector $|\psi\rangle$
# in the orthonormal basis of all $d$ eigenvectors, so the $|a_k|^2$ add up to its squared length,
# which is 1 as well.
#
# So imagine two unfair dice, each with $d$ faces. (One of a pair of dice is called a *die*.) The
# *test point's die* shows $k$ with probability $|a_k|^2$. The *matrix's die* shows $j$ with probability
# $\lambda_j$. Roll them independently. The chance that both show the face $k$ is
# $\lambda_k |a_k|^2$, and adding over the faces gives {eq}`eq-matching`. **The expectation value is
# the probability that the two dice match.**
#
# The circuit plays this game. The *data register* holds the test point's die, and the
# *eigenvalue register* holds the matrix's die. (So "data" here means the test point, and not the
# training set.) CNOTs test whether the two match.
#
# ## The smallest case, by hand
#
# With $d = 2$, each register is a single qubit. Take
#
# $$
# \rho = \begin{pmatrix} 0.5 & 0.2 \\ 0.2 & 0.5 \end{pmatrix}, \quad
# |\psi\rangle = \begin{pmatrix} \sqrt{0.9} \\ \sqrt{0.1} \end{pmatrix}.
# $$
#
# This state is $(3, 1)^\top/\sqrt{10}$. We first find the answer directly. We have
# $\rho\,(3, 1)^\top = (1.7, 1.1)^\top$, and so
# $\langle\psi|\rho|\psi\rangle = (3 \cdot 1.7 + 1.1)/10 = 0.62$.
#
# Now for the dice. As you can check by multiplying, $\rho$ has the eigenvector
# $|v_0\rangle = (1, 1)^\top/\sqrt2$ with $\lambda_0 = 0.7$, and the eigenvector
# $|v_1\rangle = (1, -1)^\top/\sqrt2$ with $\lambda_1 = 0.3$. The overlaps are
# $a_0 = (3 + 1)/\sqrt{20} = \sqrt{0.8}$ and $a_1 = (3 - 1)/\sqrt{20} = \sqrt{0.2}$. The dice can
# fall in four ways, and the probability of each is a product.
#
# | | Matrix's die: $j = 0$ | Matrix's die: $j = 1$ |
# | --- | --- | --- |
# | Test point's die: $k = 0$ | $0.7 \cdot 0.8 = \mathbf{0.56}$ | $0.3 \cdot 0.8 = 0.24$ |
# | Test point's die: $k = 1$ | $0.7 \cdot 0.2 = 0.14$ | $0.3 \cdot 0.2 = \mathbf{0.06}$ |
#
# They match on the diagonal, with probability $0.56 + 0.06 = 0.62$, as they should.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the two dice", "figure": {"caption": "The same table as a square of area 1. Each die cuts one side in proportion to its probabilities. The coloured area is the chance of a match.", "name": "fig-circuit-dice"}, "image": {"alt": "A square cut into four rectangles. The large one at the top left and the small one at the bottom right are coloured, with areas 0.56 and 0.06."}}
ax = plt.subplots(figsize=(2.6, 2.6))[1]
plots.draw_dice(ax, eigenvalues=[0.7, 0.3], test_die=[0.8, 0.2])
for match in ax.patches:
    area = match.get_width() * match.get_height()
    ax.text(*match.get_center(), f"{area:.2f}", ha="center", va="center")
plt.show()

# %% [markdown]
# In the circuit, qubit 0 is the data register and qubit 1 is the eigenvalue register. Qubit 0 is the
# right-hand bit, so **in $|j\rangle|k\rangle$ the eigenvalue register comes first**.
#
# ### Step 1: load
#
# We prepare $|\psi\rangle$ on the data qubit. On the other qubit we prepare
# $|\lambda\rangle = \sqrt{0.7}\,|0\rangle + \sqrt{0.3}\,|1\rangle$. We need the square roots
# because a measurement squares the amplitudes. The state of both qubits is the tensor product
# $|\lambda\rangle \otimes |\psi\rangle$, which is
#
# $$
# \begin{aligned}
# & \sqrt{0.63}\,|0\rangle|0\rangle + \sqrt{0.07}\,|0\rangle|1\rangle \\
# +\, & \sqrt{0.27}\,|1\rangle|0\rangle + \sqrt{0.03}\,|1\rangle|1\rangle ,
# \end{aligned}
# $$
#
# where $0.63 = 0.7 \cdot 0.9$, and so on. Each qubit needs one gate, since $R_y(2\arccos c)$ takes
# $|0\rangle$ to a state whose first amplitude is $c$.

# %%
import numpy as np
from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.quantum_info import Statevector

small = QuantumCircuit(2)
small.ry(2 * np.arccos(np.sqrt(0.9)), 0)  # The test state, on qubit 0.
small.ry(2 * np.arccos(np.sqrt(0.7)), 1)  # The eigenvalues, on qubit 1.
print(Statevector(small).probabilities().round(2))

# %% [markdown]
# These are the four numbers under the square roots. The matrix's die is ready. The test point's is
# not: it has the probabilities $0.9$ and $0.1$, and we need $0.8$ and $0.2$.
#
# ### Step 2: rotate
#
# Let $V$ be the matrix whose columns are the eigenvectors. By {eq}`eq-basis-change`, $V^\dagger$ turns
# the amplitudes of $|\psi\rangle$ into the overlaps $a_k$. In this example $V^\dagger$ is the Hadamard
# gate. It takes the data qubit to $\sqrt{0.8}\,|0\rangle + \sqrt{0.2}\,|1\rangle$, and the state becomes
#
# $$
# \begin{aligned}
# & \sqrt{0.56}\,|0\rangle|0\rangle + \sqrt{0.14}\,|0\rangle|1\rangle \\
# +\, & \sqrt{0.24}\,|1\rangle|0\rangle + \sqrt{0.06}\,|1\rangle|1\rangle .
# \end{aligned}
# $$

# %%
small.h(0)
print(Statevector(small).probabilities().round(2))

# %% [markdown]
# These are the four entries of our table of the dice, which match in the first term and the last. We
# could measure both qubits now, and compare the bits ourselves. The last step lets the circuit do
# that, so that only one register has to be measured.
#
# ### Step 3: compare
#
# We apply a CNOT whose control is the eigenvalue qubit and whose target is the data qubit. The
# first two terms have $j = 0$, and stay as they are. In the last two the data bit flips, so their
# amplitudes change places:
#
# $$
# \begin{aligned}
# & \sqrt{0.56}\,|0\rangle|0\rangle + \sqrt{0.14}\,|0\rangle|1\rangle \\
# +\, & \sqrt{0.06}\,|1\rangle|0\rangle + \sqrt{0.24}\,|1\rangle|1\rangle .
# \end{aligned}
# $$
#
# The two matching cases, with the probabilities $0.56$ and $0.06$, are now exactly the terms in
# which the data bit is 0.

# %%
small.cx(1, 0)
print(Statevector(small).probabilities().round(2))
print("The data qubit alone:", Statevector(small).probabilities([0]).round(2))

# %% [markdown]
# The data qubit reads 0 with probability 0.62, so four gates have computed $\langle\psi|\rho|\psi\rangle$.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the smallest circuit", "figure": {"caption": "The whole circuit for $d = 2$. The upper wire is the data qubit. The two $R_y$ gates load, $H$ rotates, and the CNOT compares.", "name": "fig-circuit-small"}, "image": {"alt": "Two wires, each with an Ry gate. The upper one then has an H gate, is the target of a CNOT from the lower one, and is measured."}}
measured_small = small.copy()
measured_small.add_register(ClassicalRegister(1, "out"))
measured_small.measure(0, 0)
plots.draw(measured_small)

# %% [markdown]
# :::{fold-start} The same circuit for a test state with phases
# :name: fold-circuit-phases
# :::
#
# The states of our feature map differ only in their phases, so let us try one:
# $|\psi\rangle = (1, e^{i\varphi})^\top/\sqrt2$. Its overlaps are $a_0 = (1 + e^{i\varphi})/2$ and
# $a_1 = (1 - e^{i\varphi})/2$. Multiplying each by its conjugate gives
# $|a_0|^2 = (1 + \cos\varphi)/2$ and $|a_1|^2 = (1 - \cos\varphi)/2$. So the dice match with
# probability $0.7\,|a_0|^2 + 0.3\,|a_1|^2 = 0.5 + 0.2\cos\varphi$. In the circuit, only the loading
# of the data qubit changes. The gates $H$ and $R_z(\varphi)$ make this state, up to a global phase.

# %%
for degrees in (0, 90, 180):
    phased = QuantumCircuit(2)
    phased.h(0)  # Load.
    phased.rz(np.radians(degrees), 0)
    phased.ry(2 * np.arccos(np.sqrt(0.7)), 1)
    phased.h(0)  # Rotate.
    phased.cx(1, 0)  # Compare.
    match = Statevector(phased).probabilities([0])[0]
    print(f"φ = {degrees:3}°: the data qubit reads 0 with probability {match:.2f}")

# %% [markdown]
# These values follow our formula. They run from the larger eigenvalue, where the test state is
# $|v_0\rangle$, down to the smaller one, where it is $|v_1\rangle$.
#
# :::{fold-end}
# :::
#
# ## The same steps for any size
#
# Now let $|\psi\rangle$ have $d = 2^n$ complex amplitudes, and give each register $n$ qubits.
#
# **Step 1: load.** Prepare $|\psi\rangle$ on the data register, and
# $|\lambda\rangle = \sum_j \sqrt{\lambda_j}\,|j\rangle$ on the eigenvalue register.
#
# **Step 2: rotate.** Apply $V^\dagger$ to the data register. Since
# $V^\dagger|\psi\rangle = \sum_k a_k |k\rangle$, the state becomes
#
# $$
# \begin{aligned}
# &\Big(\sum_j \sqrt{\lambda_j}\,|j\rangle\Big) \otimes \Big(\sum_k a_k\,|k\rangle\Big) \\
# &\quad = \sum_j \sum_k \sqrt{\lambda_j}\, a_k\, |j\rangle|k\rangle .
# \end{aligned}
# $$ (eq-rotated)
#
# **Step 3: compare.** Two numbers are equal when all their bits are equal. So we apply one CNOT from
# each bit of $j$ to the same bit of $k$. After a CNOT, the target is 0 if the two bits were equal, and
# 1 if they differed. That operation is the *exclusive or* (XOR), written $\oplus$. Applied to each pair
# of bits, it turns $k$ into a number that we write $k \oplus j$.
#
# | $j$ | $k$ | $k \oplus j$ | Do the dice match? |
# | --- | --- | --- | --- |
# | 2 = `10` | 3 = `11` | 1 = `01` | No: the right-hand bits differ. |
# | 2 = `10` | 1 = `01` | 3 = `11` | No: both bits differ. |
# | 2 = `10` | 2 = `10` | 0 = `00` | Yes. |
#
# So $k \oplus j$ is 0 exactly when $k = j$. The CNOTs take each basis state $|j\rangle|k\rangle$ to
# $|j\rangle|k \oplus j\rangle$. A gate is a matrix, so it acts on a sum term by term, and
# {eq}`eq-rotated` becomes
#
# $$
# \begin{aligned}
# &\sum_j \sqrt{\lambda_j}\, a_j\, |j\rangle|0\rangle \\
# &+ \sum_j \sum_{k \ne j} \sqrt{\lambda_j}\, a_k\, |j\rangle|k \oplus j\rangle .
# \end{aligned}
# $$ (eq-compared)
#
# The first line holds the terms with $k = j$. In all the others, the data register is not 0.
#
# **Measure.** The amplitude of $|j\rangle|0\rangle$ is therefore $\sqrt{\lambda_j}\, a_j$. We do
# not measure the eigenvalue register, so by {eq}`eq-marginal` we add the squared moduli of these
# amplitudes over $j$. The data register reads 0 with probability
#
# $$
# P(0) = \sum_j \lambda_j |a_j|^2 = \langle\psi|\rho|\psi\rangle .
# $$ (eq-circuit)
#
# If $\rho$ has rank $r$, the matrix's die has only $r$ faces. Its register then needs only
# $m = \log_2 r$ qubits, rounded up, and step 3 needs only $m$ CNOTs.
#
# :::{fold-start} Why the proof covers a low rank, and sizes that are not powers of two
# :name: fold-circuit-rank
# :::
#
# With a low rank we have $m < n$. The higher bits of $j$ are then all zero, so the
# higher bits of $k$ need no CNOT, and $k \oplus j$ is still 0 only when $k = j$. For example, with
# $d = 4$ and $r = 2$, the one CNOT acts on the right-hand bit of $k$. If $k$ is `10` or `11`, its
# left-hand bit stays 1, and the outcome is not 0. That is correct, since $j$ is only ever 0 or 1.
#
# The amplitudes $a_k$ with $k \ge r$ do not appear in {eq}`eq-circuit`. So only the first $r$
# columns of $V$ have to be eigenvectors, and an {ref}`isometry <fold-isometry>` is enough. At rank 1
# there is no eigenvalue register at all, and $P(0) = |a_0|^2$.
#
# If $d$ or $r$ is not a power of two, we add zeros at the end of the vectors. (The package's
# `prepare_state` and `isometry` do that for us.) This changes no
# overlap. It gives the matrix's die some extra faces of probability zero, so an extra face of the
# test point's die can never be matched.
#
# :::{fold-end}
# :::
#
# :::{fold-start} The earlier circuit that this one extends, and other related work
# :name: fold-related-work
# :::
#
# The circuit extends earlier work by two of the paper's authors and their colleagues.
# {cite:t}`useche2021` computed the same sum on simulated *qudits*, which have $d$ levels where a qubit
# has two. The paper brings it to qubits, so that today's devices can run it.
#
# The paper's Section II places the method among earlier work. We summarise its account.
#
# | Earlier work | What this paper changes |
# | --- | --- |
# | Early quantum density estimators fit a Gaussian distribution. | It assumes no shape for the density. |
# | DMKDE {cite:p}`gonzalez2022` runs on an ordinary computer. | A circuit makes the prediction. |
# | DMKDE had circuits on qubits with a pure $\rho$, and on qudits with a mixed one {cite:p}`useche2021`. | It uses a mixed $\rho$ on qubits. |
# | Other methods prepare a mixed state as part of a larger pure state, or draw one of its states at random for each shot. | It starts from the eigenvalues and eigenvectors. |
# | Random Fourier features {cite:p}`rahimi2007` are real, and most quantum feature maps are fixed. | Its features are complex, and can be trained ({ref}`chapter 4 <ch-quantum-features>`). |
#
# You may meet two other circuits for expectation values. The *Hadamard test* finds that of a
# unitary matrix, which $\rho$ is not. The *swap test* would work here, but it needs an extra qubit
# and costlier gates, and its probability of 0 is $(1 + \langle\psi|\rho|\psi\rangle)/2$. A small
# expectation value is then hidden in the shot noise of a probability near $1/2$.
#
# :::{fold-end}
# :::
#
# ## Building it in Qiskit
#
# The three steps become a short function, which takes the eigenvectors as the columns of an array.
# `compose` appends one circuit to another, on the listed qubits. `isometry` gives a circuit for $V$,
# and `inverse` turns it into one for $V^\dagger$.

# %%
from qdemde_lib import circuits


def build_circuit(psi, eigenvalues, eigenvectors):
    n = int(np.ceil(np.log2(len(psi))))
    m = int(np.ceil(np.log2(len(eigenvalues))))
    data, eig = range(n), range(n, n + m)
    circuit = QuantumCircuit(n + m)

    # Step 1: load.
    circuit = circuit.compose(circuits.prepare_state(psi), data)
    if m > 0:
        circuit = circuit.compose(circuits.prepare_state(np.sqrt(eigenvalues)), eig)
    # Step 2: rotate.
    circuit = circuit.compose(circuits.isometry(eigenvectors).inverse(), data)
    # Step 3: compare.
    for bit in range(m):
        circuit.cx(eig[bit], data[bit])
    return circuit


# %% [markdown]
# We try it on the one-dimensional mixture, with $d = 4$ random features. Fitting a `QDEMDE` builds
# $\rho$ and finds its eigenvalues and eigenvectors, all on an ordinary computer. The table shows the
# two dice for our test point.

# %%
from qdemde_lib import QDEMDE, QRFF
from qdemde_lib.datasets import MIXTURE_1D
from qdemde_lib.notebook import table

X = MIXTURE_1D.sample(1000, seed)
model = QDEMDE(QRFF(n_components=4, gamma=1.0, random_state=seed)).fit(X)
eigenvalues, eigenvectors = model.spectrum_
psi = model.features_.transform([[x_test]])[0]

overlaps = eigenvectors.conj().T @ psi
test_die = np.abs(overlaps) ** 2
rows = zip(range(4), test_die, eigenvalues, test_die * eigenvalues, strict=True)
table(rows, ["Face", "Test point's die", "Matrix's die", "Product"])

# %% tags=["remove-cell"]
from qdemde_lib.notebook import claim, quote

claim(test_die[0] > 0.8 and x_test == -1, "Both dice favour the face 0")

# %% [markdown]
# Both dice favour the face 0. Our test point lies on the larger peak of the data, so its state is
# close to the first eigenvector, and a match is likely. The last column should add up to $P(0)$. We
# compare our circuit with that sum, with the matrix product, and with the package's `q_dmkde`.

# %%
circuit = build_circuit(psi, eigenvalues, eigenvectors)
p_zero = Statevector(circuit).probabilities([0, 1])[0]  # The data register.
packaged = circuits.q_dmkde(psi, model.rho_)

print(f"Our circuit:           {p_zero:.6f}")
print(f"The two dice:          {test_die @ eigenvalues:.6f}")
print(f"The matrix product:    {(psi.conj() @ model.rho_ @ psi).real:.6f}")
print(f"The package's circuit: {Statevector(packaged).probabilities([0, 1])[0]:.6f}")

# %% tags=["remove-cell"]
assert np.allclose(
    [p_zero, test_die @ eigenvalues, Statevector(packaged).probabilities([0, 1])[0]],
    model.expectation([[x_test]]),
)
assert np.isclose(Statevector(small).probabilities([0])[0], 0.62)
quote(circuit_cnots=packaged.count_ops()["cx"])

# %% [markdown]
# All four agree. To watch the steps happen, we arrange the 16 probabilities in a grid.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the four grids", "figure": {"caption": "The probability of each pair of indices as the circuit runs. The outlined cells are those where the dice match. The CNOTs move them from the diagonal into the top row.", "name": "fig-circuit-steps"}, "image": {"alt": "Four grids of four by four probabilities. The outlined cells lie on the diagonal after the rotation, and in the top row after the two CNOTs."}}
before_cnots = Statevector(np.kron(np.sqrt(eigenvalues), overlaps))
one_cnot = QuantumCircuit(4)
one_cnot.cx(2, 0)
stages = {
    "loaded": np.kron(np.sqrt(eigenvalues), psi),
    "rotated": before_cnots.data,
    "after one CNOT": before_cnots.evolve(one_cnot).data,
    "after both CNOTs": Statevector(circuit).data,
}
matches = [[], [0, 1, 2, 3], [0, 0, 2, 2], [0, 0, 0, 0]]
axes = plots.panels(4, height=2.4, sharey=True)
for ax, (title, state), rows in zip(axes, stages.items(), matches, strict=True):
    plots.draw_amplitudes(ax, state, n_data=2, top=before_cnots.probabilities().max())
    ax.set_title(title)
    for column, row in enumerate(rows):
        corner = (column - 0.5, row - 0.5)
        ax.add_patch(plt.Rectangle(corner, 1, 1, fill=False, ec=plots.ORANGE, lw=2, clip_on=False))
axes[0].set_ylabel("data register")
plt.show()

# %% [markdown]
# In the first grid all rows are equal, because the test point is hidden in the phases. The rotation
# turns those phases into unequal probabilities. The CNOTs then only reorder the cells within each
# column, until the diagonal has become the top row. The sum of that row is $P(0)$.
#
# How do phases become probabilities? Think of each amplitude as an arrow, whose length is the modulus
# and whose direction is the phase. Loading the test point gives arrows of equal length. Each overlap $a_k$
# is a sum of these arrows, turned and scaled by the entries of one eigenvector. For our test point
# they nearly line up in $a_0$, and largely cancel in the others. {numref}`fig-circuit-explorer` opens the boxes, and
# follows the circuit one gate at a time.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that makes the interactive circuit", "figure": {"caption": "The circuit, one gate at a time. Only after the last gate is the probability of reading zero equal to $\\langle\\psi|\\rho|\\psi\\rangle$.", "name": "fig-circuit-explorer"}, "image": {"alt": "The probability that the data register reads zero starts at 1, falls to a quarter as the test state is loaded, changes during the rotation, and reaches its final value at the last CNOT."}}
explorers.circuit_explorer(psi, model.rho_)

# %% [markdown]
# :::{fold-start} Every gate of the circuit in one drawing
# :name: fold-circuit-gates
# :::
#
# The circuit consists of one-qubit gates and {glue:text}`circuit_cnots` CNOTs.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws every gate", "figure": {"caption": "The package's circuit as elementary gates; the drawing takes several lines. A box U is a general one-qubit gate, which Qiskit describes by three angles. The last two CNOTs are step 3.", "name": "fig-circuit-gates"}, "image": {"alt": "Four wires with Hadamard, rotation and U gates, and seven CNOTs."}}
plots.draw(packaged, fold=10)

# %% [markdown]
# :::{fold-end}
# :::
#
# ## From counts to a density
#
# A device does not give us $P(0)$. We measure the data register in each of $S$ shots, and take the
# share of the shots that read 0. By {eq}`eq-dmkde`, dividing that share by the normaliser gives the
# density estimate. Here $M_\gamma = \sqrt\pi$.

# %%
from qiskit_aer import AerSimulator

with_measurements = circuit.copy()
with_measurements.add_register(ClassicalRegister(2))  # Two ordinary bits for the outcome.
with_measurements.measure([0, 1], [0, 1])  # Qubits 0 and 1 go to bits 0 and 1.
job = AerSimulator().run(with_measurements, shots=shots, seed_simulator=seed)
counts = job.result().get_counts()

share = counts.get("00", 0) / shots
standard_error = np.sqrt(p_zero * (1 - p_zero) / shots)
normaliser = np.sqrt(np.pi)
print(sorted(counts.items()))
print(f"Share of 00: {share:.4f}")
print(f"Exact P(0):  {p_zero:.4f}, with standard error {standard_error:.4f}")
print(f"Density estimate: {share / normaliser:.3f}")

# %% tags=["remove-cell"]
quote(".1f", circuit_share_errors=abs(share - p_zero) / standard_error)
claim(abs(share - p_zero) < 2 * standard_error, "as shot noise leads us to expect")

# %% [markdown]
# The share is {glue:text}`circuit_share_errors` standard errors from the exact probability, as shot
# noise leads us to expect. That is the whole method, for one test point.
#
# Each further point needs its own $S$ shots, with a circuit that differs only in the preparation of
# $|\psi\rangle$. `QDEMDE` does this for us if we pass a simulator or a device as its `backend`. Its
# method `expectation` then gives the share of zeros. We compare that with the exact $P(0)$ at 50
# points, and divide each difference by its standard error. If shot noise is the only error, these
# ratios will have a mean near 0 and a standard deviation near 1.

# %%
grid = np.linspace(-7, 7, 50)[:, None]
feature_map = QRFF(4, 1.0, seed)
on_aer = QDEMDE(feature_map, backend=AerSimulator(), shots=shots, random_state=seed)
shares = on_aer.fit(X).expectation(grid)
exact = model.expectation(grid)

ratios = (shares - exact) / np.sqrt(exact * (1 - exact) / shots)
print(f"Mean: {ratios.mean():.1f}. Standard deviation: {ratios.std():.1f}.")

# %% tags=["remove-cell"]
claim(abs(ratios.mean()) < 0.3 and 0.8 < ratios.std() < 1.2, "So the circuit adds shot noise")

# %% [markdown]
# Both are close to what we predicted. So the circuit adds shot noise to the formula, and no other
# error that we can see.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the measured densities", "figure": {"caption": "The density estimate from counts (dots) and from the formula (line). More shots bring the dots to the line. They do not bring the line to the true density (grey).", "name": "fig-circuit-shots"}, "image": {"alt": "Two panels with the same wavy line above a two-peaked grey density. With 100 shots the dots scatter visibly around the line, and with 12,000 they lie on it."}}
few_shots = QDEMDE(model.features, shots=100, random_state=seed).fit(X).expectation(grid)
axes = plots.panels(2, height=2.6, sharey=True)
for ax, (n_shots, measured) in zip(axes, [(100, few_shots), (shots, shares)], strict=True):
    ax.fill_between(grid[:, 0], MIXTURE_1D.pdf(grid), color="0.85")
    ax.plot(grid, exact / normaliser, color="black", lw=0.8)
    ax.plot(grid, measured / normaliser, ".", color=plots.COLOURS["QRFF"])
    ax.set(title=f"{n_shots:,} shots for each point", xlabel="$x$")
axes[0].set_ylabel("density")
plt.show()

# %% tags=["remove-cell"]
from qdemde_lib import KDE

kde_estimate = KDE(1.0).fit(X).density(grid)
from_features = np.abs(exact / normaliser - kde_estimate).mean()
claim(
    from_features > 2 * np.abs(kde_estimate - MIXTURE_1D.pdf(grid)).mean(), "It comes mostly from"
)

# %% [markdown]
# The gap between the line and the true density is not the circuit's doing. It comes mostly from
# using only four features.
#
# :::{fold-start} Faster ways to simulate the counts
# :name: fold-backends
# :::
#
# Simulating every shot, as the object `AerSimulator()` does, is slow. So `backend` can also be one
# of three names, which the next chapters use. The default, `"numpy"`, evaluates {eq}`eq-matching`
# with no circuit. The names `"pennylane"` and `"aer"` apply the gates once, in PennyLane or in
# Qiskit, and read the exact $P(0)$ from the final state. Given a number of `shots`, all three then
# toss a coin $S$ times, with the probability $P(0)$ of counting a zero. The count has the same
# distribution as if we ran the circuit $S$ times.
#
# :::{fold-end}
# :::
#
# ## What the circuit costs
#
# The circuit needs $O(d)$ CNOTs to load the test state, $O(r)$ to load the eigenvalues, $O(dr)$ for
# $V^\dagger$, and $m$ for the comparison. The rotation is the largest part, so we can save gates by
# keeping only the $r$ largest eigenvalues, as in {ref}`chapter 3 <ch-density-matrices>`. We build the
# circuit for several sizes, check its $P(0)$ against the formula, and count its CNOTs.

# %%
rows = []
for d, rank in [(4, 4), (5, 3), (16, 16), (16, 2), (16, 1)]:
    fitted = QDEMDE(QRFF(d, 1.0, seed), rank=rank).fit(X)
    test_state = fitted.features_.transform([[x_test]])[0]
    kept_values, kept_vectors = fitted.spectrum_
    built = build_circuit(test_state, kept_values, kept_vectors)

    data_qubits = range(int(np.ceil(np.log2(d))))
    probability = Statevector(built).probabilities(data_qubits)[0]
    assert np.isclose(probability, fitted.expectation([[x_test]])[0])
    rows.append((d, rank, built.num_qubits, built.count_ops()["cx"]))
table(rows, ["Features $d$", "Rank $r$", "Qubits", "CNOTs"])

# %% tags=["remove-cell"]
quote(".0%", circuit_cnots_saved=1 - rows[3][3] / rows[2][3])

# %% [markdown]
# With 16 features, going from full rank to rank 2 removes {glue:text}`circuit_cnots_saved` of the
# CNOTs. The number of training points does not appear at all.
#
# The circuit is small, but it is no faster than the formula. An ordinary computer evaluates
# {eq}`eq-matching` in $O(dr)$ operations, once. The circuit needs $O(dr)$ gates in every shot, and
# it relies on an ordinary computer for the eigenvectors. What it shows is that a density estimate
# can be read from a quantum computer as a probability. {ref}`Chapter 13 <ch-cost>` compares
# the costs in full.
#
# ## Summary
#
# - The expectation value $\sum_k \lambda_k |a_k|^2$ is the probability that two dice match.
# - The circuit loads $|\lambda\rangle \otimes |\psi\rangle$, applies $V^\dagger$ to the data register, and compares the registers with CNOTs.
# - The density estimate is the share of zeros in the data register, divided by $M_\gamma$.
# - The circuit has $O(dr)$ CNOTs, and is no faster than the formula.
#
# ## Exercises
#
# :::{exercise} A matrix that knows nothing
# :label: ex-circuit-mixed
# Repeat the three steps of the smallest case for $\rho = I/2$, with the same $|\psi\rangle$ and
# $V$. Then take $\rho = I/d$ for any $d$. Without multiplying any matrices, say what the circuit
# gives, and why it is the same for every $|\psi\rangle$.
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-circuit-mixed
# :class: dropdown
# Both eigenvalues are $0.5$. The four probabilities are $(0.45, 0.05, 0.45, 0.05)$ after loading,
# $(0.4, 0.1, 0.4, 0.1)$ after the rotation, and $(0.4, 0.1, 0.1, 0.4)$ after the CNOT. So
# $P(0) = 0.4 + 0.1 = 1/2$. For any $d$ the matrix's die is fair, so whatever the test point's die shows,
# the chance of a match is $1/d$. This is the {ref}`floor <sec-floor>`, the level of the estimate
# far from the data. Such a $\rho$ knows nothing of the data, and gives that level everywhere.
# :::

# %% [markdown]
# :::{exercise} Play the game
# :label: ex-circuit-code
# Write `matching_game(psi, rho, shots, rng)`, which rolls the two dice with the NumPy random
# generator `rng`, and returns the share of matches. Use no circuit.
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-circuit-code
# :class: dropdown
# :::


# %% tags=["answer"]
def matching_game(psi, rho, shots, rng):
    # BEGIN SOLUTION
    values, vectors = np.linalg.eigh(rho)
    data_rolls = rng.choice(len(psi), shots, p=np.abs(vectors.conj().T @ psi) ** 2)
    eigenvalue_rolls = rng.choice(len(psi), shots, p=values.clip(0))  # Rounding can go below 0.
    return np.mean(data_rolls == eigenvalue_rolls)
    # END SOLUTION


# %% [markdown] tags=["solution"]
# :::{solution-end}
# :::

# %% tags=["check"]
from qdemde_lib.notebook import check

check(
    lambda: abs(matching_game(psi, model.rho_, 10**5, np.random.default_rng(0)) - p_zero) < 0.01,
    hint="one die has the squared moduli of V† psi, and the other the eigenvalues. Mind the conjugate.",
)

# %% [markdown]
# :::{exercise} Make it fail
# :label: ex-circuit-fail
# With $d = r = 4$, connect the two CNOTs of step 3 crosswise: bit 0 of $j$ to bit 1 of $k$, and bit
# 1 of $j$ to bit 0 of $k$. A confusion of the two bit orders would do this. What does the circuit
# compute now? Which test states would reveal the mistake, and for which $\rho$ would none?
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-circuit-fail
# :class: dropdown
# :::
#
# The data register now reads 0 when $k$ is $j$ with its two bits exchanged. So $k = 1$ matches
# $j = 2$, and $k = 2$ matches $j = 1$. We try our test state, and then the eigenvector
# $|v_1\rangle$.

# %% tags=["solution"]
crossed = QuantumCircuit(4)
crossed.cx(2, 1)
crossed.cx(3, 0)
for name, state in [("Our test state", psi), ("Eigenvector 1", eigenvectors[:, 1])]:
    amplitudes = eigenvectors.conj().T @ state
    rotated = Statevector(np.kron(np.sqrt(eigenvalues), amplitudes))
    wrong = rotated.evolve(crossed).probabilities([0, 1])[0]
    assert np.isclose(wrong, eigenvalues[[0, 2, 1, 3]] @ np.abs(amplitudes) ** 2)
    print(f"{name}: crossed {wrong:.3f}, correct {eigenvalues @ np.abs(amplitudes) ** 2:.3f}")

# %% [markdown] tags=["solution"]
# The circuit computes {eq}`eq-matching` with $\lambda_1$ and $\lambda_2$ exchanged, so it is wrong
# by $(\lambda_2 - \lambda_1)(|a_1|^2 - |a_2|^2)$. The mistake hardly shows for a state with little
# weight on those two faces, and it is largest for $|v_1\rangle$ or $|v_2\rangle$. No state reveals
# it if $\lambda_1 = \lambda_2$, as for a pure $\rho$ or for $I/d$.
#
# :::{solution-end}
# :::

# %% [markdown]
# :::{exercise} Open question
# :label: ex-circuit-open
# The eigenvalue register is only ever used as a die. Could you do without it? What would happen to
# the shot noise?
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-circuit-open
# :class: dropdown
# Yes. Measure the data register straight after $V^\dagger$, and give the outcome $k$ the score
# $\lambda_k$. The mean score is $\sum_k \lambda_k |a_k|^2$, as before. Its mean square is
# $\sum_k \lambda_k^2 |a_k|^2$, where the score 0 or 1 of the matching game has
# $\sum_k \lambda_k |a_k|^2$. Since $\lambda_k^2 \le \lambda_k$, the variance is smaller.
# {ref}`Chapter 22 <ch-less-noise>` uses this idea.
# :::

# %% [markdown]
# ## Quiz
#
# :::{quiz} How many qubits do $d = 32$ and $r = 4$ need?
# - [ ] 5
#
#   That is the data register alone. The eigenvalues need a register too.
# - [x] 7
#
#   The data register has $\log_2 32 = 5$ qubits, and the eigenvalue register has $\log_2 4 = 2$.
# - [ ] 10
#
#   That would serve the full rank of 32. Four eigenvalues fit into two qubits.
# :::
#
# :::{quiz} The eigenvalue register holds 5 and the data register holds 6. What does the data register hold after step 3?
# - [ ] 0
#
#   It reads 0 only if the two registers held the same number.
# - [ ] 1
#
#   That is $6 - 5$. The CNOTs compare each pair of bits separately, and do not subtract.
# - [x] 3
#
#   `110` $\oplus$ `101` is `011`. That is not 0, so the dice did not match.
# :::
#
# :::{quiz} Which gates change from one test point to the next?
# - [x] Only those that prepare $|\psi\rangle$
#
#   The eigenvalues and eigenvectors belong to $\rho$, which the training data fixed.
# - [ ] Those of $|\psi\rangle$ and of $V^\dagger$
#
#   The overlaps $a_k$ change, but $V$ holds the eigenvectors of $\rho$, which do not.
# - [ ] All of them
#
#   Only $|\psi\rangle$ depends on the test point. The rest of the circuit is built once.
# :::
