# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (ch-qno-sdm)=
# # Two ways to prepare a density matrix
#
# The Q-DMKDE circuit measures $\langle\psi|\rho|\psi\rangle$, yet none of its registers is ever in the
# state $\rho$. The paper has two more circuits that do prepare $\rho$. The first, *QNO-DMKDE*, loads
# every training state, and so needs no eigenvectors. It gives the same density as Q-DMKDE, but it
# grows with the data, and soon has more gates. The second, the *SDM ansatz*, builds $\rho$ from its
# eigenvalues and eigenvectors.
#
# :::{admonition} In this chapter
# :class: tip
# **Objectives.** Get a mixed state from a pure one by a partial trace; build a multiplexer; estimate
# a density with no eigenvectors; say what that costs; prepare any density matrix.
#
# **Prerequisites.** Chapters {ref}`6 <ch-circuit>` and {ref}`10 <ch-feature-circuits>`.
#
# **Paper.** Section IV E and Appendix C; Figures 5 and 11. **Reading time.** 30 minutes.
# :::
#
# The chapter has three parameters: `seed` fixes the random numbers, `n_train` is the number of
# training points, and `x_test` is the point at which we estimate the density.

# %% tags=["parameters"]
seed = 0
n_train = 1000
x_test = -1.0

# %% [markdown]
# We use the one-dimensional mixture again, with $d = 4$ random features. `psi` is the state of the
# test point.

# %%
import numpy as np
from qiskit import QuantumCircuit, QuantumRegister
from qiskit.quantum_info import Statevector, partial_trace
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime.fake_provider import FakeOslo

from qdemde_lib import QDEMDE, QNODEMDE, QRFF, circuits
from qdemde_lib.backends.emulator import Emulator
from qdemde_lib.datasets import MIXTURE_1D
from qdemde_lib.density_matrices import density_matrix, expectation, spectral_decomposition
from qdemde_lib.notebook import table

X = MIXTURE_1D.sample(n_train, seed)
grid = np.linspace(-7, 7, 250)[:, None]
features = QRFF(4, 1.0, seed).fit(X)
psi = features.transform([[x_test]])[0]

# %% tags=["remove-cell"]
from qdemde_lib.notebook import claim

# isort: split

# %% [markdown]
# The figure shows where we are going: the same curve, at a different cost.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that compares the two circuits", "figure": {"caption": "Left: the two estimators on the same points, with four features, each from its own circuit. Right: the CNOTs of each circuit against the number of training points, for 4 features (solid) and 16 (dashed).", "name": "fig-qno-result"}, "image": {"alt": "Left, the markers of QNO-DEMDE lie on the curve of Q-DEMDE. Right, on log axes, QNO's count climbs in a sawtooth while Q-DEMDE's levels off."}}
import matplotlib.pyplot as plt
from qiskit.circuit import ClassicalRegister, Parameter

from qdemde_lib.notebook import plots

plots.use_book_style()
left, right = plots.panels(2, height=2.9)
curves = [kind(features, backend="aer").fit(X).density(grid) for kind in (QDEMDE, QNODEMDE)]
colours = plots.COLOURS["QRFF"], "black"
left.plot(grid, curves[0], color=colours[0], lw=2.5, label="Q-DEMDE")
left.plot(grid[::5], curves[1][::5], "o", ms=3.5, color=colours[1], label="QNO-DEMDE")
left.set(xlabel="$x$", ylabel="density", ylim=0)

sizes, cost = sorted({2**m + step for m in range(1, 10) for step in (-1, 0, 1)} - {513}), {}
for d, style in [(4, "-"), (16, "--")]:
    pool = QRFF(d, 16.0, seed).fit_transform(MIXTURE_1D.sample(513, seed))
    for N in sizes:
        rho = density_matrix(pool[:N])
        pair = circuits.q_dmkde(pool[-1], rho, min(N, d)), circuits.qno_dmkde(pool[-1], pool[:N])
        cost[d, N] = [circuit.count_ops()["cx"] for circuit in pair]
    for column, colour in enumerate(colours):
        right.loglog(sizes, [cost[d, N][column] for N in sizes], style, color=colour)
    right.annotate(f"$d = {d}$", (sizes[-1], cost[d, sizes[-1]][0] * 1.3), ha="right")
right.set(xlabel="training points $N$", ylabel="CNOTs")
left.figure.legend(loc="outside upper center", ncols=2)
plt.show()

# %% [markdown]
# ## A mixed state is part of a pure one
#
# Gates take unit vectors to unit vectors, so a circuit as a whole is always in a pure state. But a
# *part* of it can be in a mixed state. We add a second register, the *index*, which holds a label $j$
# for each of the $N$ training states, and we prepare
#
# $$
# |\Psi\rangle = \frac{1}{\sqrt N} \sum_{j} |j\rangle\, |\psi_j\rangle.
# $$ (eq-qno-purification)
#
# The index has the higher qubits, so it is written on the left. We call the term with the label $j$ a
# *branch*.
#
# Now apply any circuit $U$ to the data register, and measure that register alone. The amplitude of
# $|j\rangle|k\rangle$ is $\langle k|U|\psi_j\rangle/\sqrt N$. By {eq}`eq-marginal`, the probability
# of reading $k$ is the sum of the squared moduli over the labels that we did not measure:
#
# $$
# \begin{aligned}
# P(k) &= \frac1N \sum_j \langle k|U|\psi_j\rangle \langle\psi_j|U^\dagger|k\rangle \\
# &= \langle k|\, U \rho\, U^\dagger |k\rangle, \\
# \rho &= \frac1N \sum_j |\psi_j\rangle\langle\psi_j|.
# \end{aligned}
# $$ (eq-qno-reduced)
#
# Every such probability depends only on $\rho$, the density matrix of {eq}`eq-rho`. That is what it
# means for the data register to be in the state $\rho$. Going from $|\Psi\rangle$ to $\rho$ is called
# taking the *partial trace* over the index, and $|\Psi\rangle$ is called a *purification* of $\rho$.
#
# As a recipe: write the amplitudes as a table with one row for each label, and add up the projectors
# of the rows. Take the two states $|\psi_0\rangle = (1, 0)^\top$ and
# $|\psi_1\rangle = (1, 1)^\top/\sqrt2$. The rows are $(1/\sqrt2,\ 0)$ and $(1/2,\ 1/2)$, and so
#
# $$
# \begin{aligned}
# \rho &= \begin{pmatrix} 1/2 & 0 \\ 0 & 0 \end{pmatrix} + \begin{pmatrix} 1/4 & 1/4 \\ 1/4 & 1/4 \end{pmatrix} \\
# &= \begin{pmatrix} 3/4 & 1/4 \\ 1/4 & 1/4 \end{pmatrix}.
# \end{aligned}
# $$
#
# Two gates prepare this $|\Psi\rangle$. A Hadamard on the index qubit makes the two branches. A second
# Hadamard acts on the data qubit only where the index is 1.

# %%
small = QuantumCircuit(2)  # Qubit 0 holds the data, and qubit 1 the index.
small.h(1)
small.ch(1, 0)
rows = Statevector(small).data.real.reshape(2, 2)
print("The rows:\n", rows.round(3))
print("The sum of their projectors:\n", rows.T @ rows.conj())
print("Qiskit's partial trace over qubit 1:\n", partial_trace(Statevector(small), [1]).data.real)

# %% tags=["remove-cell"]
assert np.allclose(partial_trace(Statevector(small), [1]).data, [[0.75, 0.25], [0.25, 0.25]])

# %% [markdown]
# Both give the matrix that we found by hand. Its determinant is $1/8$, so it has rank 2: the data qubit
# is in a mixed state, although the two qubits together are in a pure one.
#
# (sec-qno)=
# ## The QNO-DMKDE circuit
#
# "NO" stands for *non-orthogonal*: the training states overlap, where eigenvectors do not. The circuit
# has $n = \lceil\log_2 d\rceil$ data qubits, $m = \lceil\log_2 N\rceil$ index qubits, and three steps.
#
# 1. Put the index into $|\xi\rangle = \sum_{j<N} |j\rangle / \sqrt N$. If $N = 2^m$, that takes one
#    Hadamard on each qubit.
# 2. Where the index is $j$, run the circuit $U_j$ that prepares $|\psi_j\rangle$. A gate that picks one
#    of many circuits by an index is called a *multiplexer*. We now have {eq}`eq-qno-purification`.
# 3. Let $U_\psi$ be the circuit that prepares the test state, so that $U_\psi|0\rangle = |\psi\rangle$.
#    Run it backwards, which applies $U_\psi^\dagger$, and measure the data register.
#
# To find the probability of reading 0, put $U = U_\psi^\dagger$ and $k = 0$ in {eq}`eq-qno-reduced`.
# Then $U^\dagger|0\rangle = |\psi\rangle$, and
#
# $$
# \begin{aligned}
# P(0) &= \langle\psi|\rho|\psi\rangle \\
# &= \frac1N \sum_j |\langle\psi|\psi_j\rangle|^2.
# \end{aligned}
# $$ (eq-qno)
#
# Each branch prepares one training state and undoes the test state, so it reads 0 with the
# probability of their squared overlap. We call this an *overlap test*. Ignoring the index takes the
# mean of these tests.
#
# We build the circuit for four training points. A `QuantumRegister` is a named group of qubits: here
# the data are qubits 0 and 1, and the index is 2 and 3. `to_gate` packs a circuit into one gate, and
# `append` puts a gate on the listed qubits. `control(2, ctrl_state=j)` makes a gate act only where
# its two control qubits hold the number $j$. The controls come first in the list, lowest bit first.
# (`annotated=False` asks Qiskit to build the controlled gate now, and not when it compiles.)

# %%
states = features.transform(X[:4])
qno = QuantumCircuit(QuantumRegister(2, "data"), QuantumRegister(2, "index"))
qno.h([2, 3])
for j, state in enumerate(states):
    U = circuits.prepare_state(state).to_gate(label=f"$U_{j}$")
    qno.append(U.control(2, ctrl_state=j, annotated=False), [2, 3, 0, 1])
qno.append(circuits.prepare_state(psi).inverse().to_gate(label=r"$U_\psi^\dagger$"), [0, 1])

packaged = circuits.qno_dmkde(psi, states)
chances = [Statevector(circuit).probabilities([0, 1])[0] for circuit in (qno, packaged)]
print(f"Our circuit:           {chances[0]:.6f}")
print(f"The package's circuit: {chances[1]:.6f}")
print(f"The matrix product:    {expectation(psi, density_matrix(states)):.6f}")

# %% [markdown]
# The three numbers agree. Here is our circuit.

# %% tags=["hide-input", "paper-figure-5"] mystnb={"code_prompt_show": "Show the code that draws the circuit", "figure": {"caption": "The QNO-DMKDE circuit for $N = d = 4$, after the paper's Figure 5. The dots under each box spell its index: an open dot is 0 and a filled dot is 1. The last box undoes the test state.", "name": "fig-qno-circuit"}, "image": {"alt": "Two index wires start with Hadamards and control four boxes on two data wires, by open and filled dots. A last box undoes the test state, and the data wires are measured."}}
assert np.allclose(chances, expectation(psi, density_matrix(states)))
measured = qno.copy()
measured.add_register(ClassicalRegister(2, "out"))
measured.measure([0, 1], [0, 1])
plots.draw(measured, fold=-1, scale=0.9)

# %% [markdown]
# ## A multiplexer from the ladder
#
# Our controlled boxes would compile to very many CNOTs, and we already have something better. For
# Fourier states and $N = 2^m$, every amplitude of {eq}`eq-qno-purification` has the same modulus,
# $1/\sqrt{Nd}$. Only the phases differ. So the ladder of {eq}`eq-fc-ladder`, on all $m + n$ qubits,
# can prepare it.
#
# The ladder's first blocks act on its lowest qubits, and we want those to be the index. So, only
# while we build the ladder, we renumber the qubits: the index gets the numbers $0$ to $m - 1$, and
# the data get the rest. The amplitude of $|j\rangle|k\rangle$ then has the position $j + Nk$. We list
# the $Nd$ phases in that order, and {eq}`eq-fc-inverse` gives the angles.
#
# The blocks $B_0$ to $B_{m-1}$ then act on the index alone. They come straight after the Hadamards, when
# the branches differ only in their phases. So although their CNOTs exchange labels, all that these blocks do is
# multiply each branch by a phase. A phase on $|\psi_j\rangle$ cancels in the projector
# $|\psi_j\rangle\langle\psi_j|$, so it does not change $\rho$, and we can leave those blocks out,
# with their $2^m - 1$ angles. The block
# $B_q$ has $2^q - 1$ CNOTs. With $d = 2^n$, the blocks that remain have
#
# $$
# \begin{aligned}
# \sum_{q=m}^{m+n-1} (2^q - 1) &= 2^{m+n} - 2^m - n \\
# &= 2^m (d - 1) - n
# \end{aligned}
# $$ (eq-qno-count)
#
# CNOTs. For $N = d = 4$ that is $4 \cdot 3 - 2 = 10$, which you can count in the drawing. There the
# qubits have their usual order again.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the multiplexer", "figure": {"caption": "The multiplexer for four states of four features, on two lines. The angles $a_1$ to $a_3$ belong to the blocks that we left out.", "name": "fig-qno-multiplexer"}, "image": {"alt": "Two data wires carry twelve Rz rotations and ten CNOTs, most of them controlled from the two index wires."}}
multiplexer = circuits.multiplexer(states)
assert multiplexer.count_ops()["cx"] == 4 * (4 - 1) - 2
with_symbols, number = multiplexer.copy_empty_like(), iter(range(4, 16))
for instruction in multiplexer.data:
    if instruction.name == "rz":
        with_symbols.rz(Parameter(f"$a_{{{next(number)}}}$"), instruction.qubits)
    else:
        with_symbols.append(instruction)
plots.draw(with_symbols, fold=11, scale=0.75)

# %% [markdown]
# $N$ need not be a power of two. In the recipe above, $N$ is then replaced by $2^m$, and the unused
# labels may get any phases. The {ref}`ladder of real amplitudes <sec-fc-any-state>` then prepares
# $|\xi\rangle$, with zeros for the unused labels, at the price of $2^m - m - 1$ more CNOTs. That is
# why the count in {numref}`fig-qno-result` drops a little whenever $N$ reaches a power of two.
# Complex
# states whose amplitudes differ in modulus need an $R_y$ multiplexer before the $R_z$ one, which
# doubles {eq}`eq-qno-count`.
#
# ## The whole estimator
#
# The paper calls the features and this circuit together *QNO-DEMDE*. The package's `QNODEMDE` takes the
# same feature maps and the same kinds of backend as `QDEMDE`, provided that the backend has qubits
# enough. Without the noise of a device, the two give the same density, and need the same number of shots.
#
# :::{fold-start} Checking this on three exact backends, and with shots
# :::
#
# With `"pennylane"` or `"aer"`, `QNODEMDE` simulates the
# gates of the purification once, and writes the $Nd$ amplitudes as a table with one row for each
# label. For each test state, it takes the overlap with every row, and adds the squared moduli. That
# is the sum in {eq}`eq-qno`.

# %%
wanted_density = QDEMDE(features).fit(X).density(grid)
for backend in ("numpy", "pennylane", "aer"):
    model = QNODEMDE(features, backend=backend).fit(X)
    agrees = np.abs(model.density(grid) - wanted_density).max() < 1e-10
    print(f"{backend:9} agrees with QDEMDE to 1e-10: {agrees}")
    assert agrees

# %% [markdown]
# Given a Qiskit backend object and shots, `QNODEMDE` runs the whole circuit for each point. We try that
# with twenty training points. By {eq}`eq-shot-noise`, each estimate from $S$ shots has the standard
# deviation $\sqrt{P(1 - P)/S}$. If we divide the errors by it, they should have a mean near 0 and a
# standard deviation near 1.

# %%
exact = QDEMDE(features).fit(X[:20]).expectation(grid)
sampled = QNODEMDE(features, AerSimulator(), shots=2000, random_state=seed).fit(X[:20])
scaled_errors = (sampled.expectation(grid) - exact) / np.sqrt(exact * (1 - exact) / 2000)
print(f"mean {scaled_errors.mean():.1f}, standard deviation {scaled_errors.std():.1f}")

# %% tags=["remove-cell"]
claim(
    abs(scaled_errors.mean()) < 2 / np.sqrt(len(grid)) and 0.9 < scaled_errors.std() < 1.1,
    "Shot noise explains the errors",
)

# %% [markdown]
# Shot noise explains the errors. Both circuits have the same $P(0)$, so they need the same number of
# shots.
#
# :::{fold-end}
# :::
#
# The backend `Emulator` adds the noise of a device
# ({ref}`chapter 14 <ch-hardware>` has the details). We give it eight training points, and compare each
# circuit with the exact values.

# %%
oslo, points = Emulator(FakeOslo()), grid[::5]
exact = QDEMDE(features).fit(X[:8]).expectation(points)
errors = {}
for estimator in (QDEMDE, QNODEMDE):
    noisy = estimator(features, backend=oslo, shots=12_000, random_state=seed).fit(X[:8])
    errors[estimator] = np.abs(noisy.expectation(points) - exact).mean()
    print(f"{estimator.__name__:8} mean error: {errors[estimator]:.2f}")

# %% tags=["remove-cell"]
claim(errors[QNODEMDE] > errors[QDEMDE], "gathers more noise")

# %% [markdown]
# QNO-DMKDE is the longer circuit, and it gathers more noise. It also cannot use the two remedies for
# noise in {ref}`chapter 22 <ch-less-noise>`, because both are built from the eigenvectors of $\rho$. With all
# our training points, the sizes are far apart.

# %%
spectral = QDEMDE(features).fit(X)
full = {
    "Q-DMKDE": circuits.q_dmkde(psi, spectral.rho_),
    "QNO-DMKDE": circuits.qno_dmkde(psi, features.transform(X)),
}
table(
    [(name, circuit.num_qubits, circuit.count_ops()["cx"]) for name, circuit in full.items()],
    [f"N = {n_train}, d = 4", "Qubits", "CNOTs"],
)

# %% tags=["remove-cell"]
assert np.allclose(*curves)
for d in (4, 16):
    claim(all(cost[d, N][1] > cost[d, N][0] for N in sizes if d <= N), "it is the larger circuit")
    claim(all(cost[d, N][1] > cost[d, N][0] / 2 for N in sizes), "never saves as much as half")
is_larger = [cost[d, N][1] > cost[d, N][0] for d in (4, 16) for N in sizes if d > N]
claim(np.mean(is_larger) > 0.4, "often the larger too")

# %% [markdown]
# {numref}`fig-qno-result` shows the trend. The rank of $\rho$ cannot exceed $d$, so Q-DMKDE stops
# growing by $N = d$, while QNO-DMKDE doubles with each new index qubit. From $N = d$ on it is the larger
# circuit. Below that it is often the larger too, and it never saves as much as half of Q-DMKDE's CNOTs. It also keeps
# all the training data, which is the cost of the KDE that we set out to avoid. The paper too prefers Q-DEMDE, for its lower cost.
#
# (sec-sdm)=
# ## The SDM ansatz
#
# A density matrix has many purifications, because it can be written as a sum of projectors in many
# ways. The shortest such sum is the spectral decomposition,
# $\rho = \sum_{i<r} \lambda_i |v_i\rangle\langle v_i|$, where $r$ is the rank. It needs one label for
# each eigenvector, however large $N$ is:
#
# $$
# |\Psi\rangle = \sum_{i<r} \sqrt{\lambda_i}\; |i\rangle\, |v_i\rangle.
# $$ (eq-sdm)
#
# Row $i$ of its table is $\sqrt{\lambda_i}\,|v_i\rangle$, and the projectors of those rows add up to
# $\rho$. The *spectral density matrix* (SDM) ansatz prepares this state from the parts of Q-DMKDE, in
# another order. It loads $|\lambda\rangle = \sum_i \sqrt{\lambda_i}\,|i\rangle$ on the *data* register.
# It copies each bit of $i$ to the second register with a CNOT. Then it applies the isometry $V$, which
# takes $|i\rangle$ to $|v_i\rangle$:
#
# $$
# \begin{aligned}
# & \sum_i \sqrt{\lambda_i}\,|0\rangle|i\rangle \\
# \xrightarrow{\text{CNOTs}}\; & \sum_i \sqrt{\lambda_i}\,|i\rangle|i\rangle \\
# \xrightarrow{V}\; & \sum_i \sqrt{\lambda_i}\,|i\rangle|v_i\rangle.
# \end{aligned}
# $$
#
# We take $d = 8$ and keep four eigenvalues, so the data register has three qubits and the second has
# two. `spectral_decomposition` leaves out the eigenvalues that are zero, so it returns four, and an
# $8 \times 4$ matrix `V` with their eigenvectors as columns. `circuits.real_state` builds the $R_y$
# ladder for a real vector. `cx([0, 1], [3, 4])` is two CNOTs, from qubit 0 to 3 and from 1 to 4. We
# stop after them, and look at the data register.

# %%
rho = QDEMDE(QRFF(8, 1.0, seed), rank=4).fit(X).rho_
eigenvalues, V = spectral_decomposition(rho)
sdm = QuantumCircuit(QuantumRegister(3, "data"), QuantumRegister(2, "eig"))
sdm.append(circuits.real_state(np.sqrt(eigenvalues)).to_gate(label=r"$|\lambda\rangle$"), [0, 1])
sdm.cx([0, 1], [3, 4])
after_copy = partial_trace(Statevector(sdm), [3, 4]).data
print("The eigenvalues:", eigenvalues.round(3))
print(np.abs(after_copy[:4, :4]).round(3))

# %% [markdown]
# We printed the top left corner, and the rest is zero. The copy has made the state mixed: the data
# register holds the diagonal matrix $\Lambda$ of the eigenvalues. The isometry turns that into
# $V \Lambda V^\dagger = \rho$.

# %%
sdm.append(circuits.isometry(V).to_gate(label="$V$"), [0, 1, 2])
prepared = partial_trace(Statevector(sdm), [3, 4]).data
print("The data register holds rho:", np.allclose(prepared, rho))

# %% [markdown]
# Here are the circuit, and the data register's matrix at its two stages.

# %% tags=["hide-input", "paper-figure-11"] mystnb={"code_prompt_show": "Show the code that draws the SDM ansatz", "figure": {"caption": "The SDM ansatz for $d = 8$ and $r = 4$, after the paper's Figure 11. It loads the eigenvalues, copies their index, and rotates by the eigenvectors. The data qubits then hold $\\rho$.", "name": "fig-sdm-circuit"}, "image": {"alt": "A box for the eigenvalues on two of three data wires, two CNOTs from them to two further wires, and a box V on the data wires."}}
assert np.allclose(prepared, rho) and Statevector(sdm).equiv(circuits.sdm(rho))
plots.draw(sdm, scale=0.9)

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the three matrices", "figure": {"caption": "The moduli of the entries of the data register's density matrix, after the CNOTs and at the end, beside the matrix that we asked for.", "name": "fig-sdm-matrices"}, "image": {"alt": "Three eight-by-eight heat maps. The first has four entries on its diagonal. The second and third are full and identical."}}
assert np.allclose(after_copy, np.diag(np.pad(eigenvalues, (0, 4))))
axes = plots.panels(3, height=2.5, sharey=True)
stages = {"after the CNOTs": after_copy, "after $V$": prepared, r"the wanted $\rho$": rho}
for ax, (title, matrix) in zip(axes, stages.items(), strict=True):
    image = ax.imshow(np.abs(matrix), vmin=0, vmax=eigenvalues[0], cmap="Blues")
    ax.set(title=title, xlabel="column")
axes[0].set_ylabel("row")
axes[0].figure.colorbar(image, ax=axes, label="modulus of the entry")
plt.show()

# %% [markdown]
# The package's `circuits.sdm` does this for any dimension and rank. Where $d$ is not a power of two,
# $\rho$ sits in the top left corner and the rest is zero. A pure state needs no second register at all.
# We check four sizes, and count their gates.


# %%
def describe(d, rank):
    wanted = QDEMDE(QRFF(d, 4.0, seed), rank).fit(X).rho_
    circuit, n = circuits.sdm(wanted), (d - 1).bit_length()
    got = partial_trace(Statevector(circuit), range(n, circuit.num_qubits)).data
    assert np.abs(got[:d, :d] - wanted).max() < 1e-9
    return d, rank, circuit.num_qubits, circuit.count_ops()["cx"]


table(
    [describe(*size) for size in [(4, 1), (4, 4), (12, 3), (16, 16)]], ["d", "r", "Qubits", "CNOTs"]
)

# %% [markdown]
# In each row the partial trace is $\rho$ to $10^{-9}$. The paper does not use this circuit in its
# experiments. It is for algorithms that need the mixed state itself as their input.
#
# ## Summary
#
# - If we ignore one register of a pure state, the other can be in any mixed state.
# - QNO-DMKDE labels the training states. It needs no spectrum, but $O(Nd)$ CNOTs and $\lceil\log_2 N\rceil$ more qubits.
# - The SDM ansatz labels the eigenvectors, and prepares $\rho$ with $O(dr)$ CNOTs whatever $N$ is.
#
# ## Exercises
#
# :::{exercise} Many purifications
# :label: ex-qno-many
# Apply any unitary $W$ to the index register of {eq}`eq-qno-purification`. Show that the data register
# still holds $\rho$. Which $W$ did we use when we left out the ladder's first blocks?
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-qno-many
# :class: dropdown
# With the amplitudes as a matrix $R$, one row for each index, the sum of the rows' projectors is
# $\rho = R^\top R^*$, where the star conjugates each entry. The unitary turns $R$ into $WR$. Since
# $W^\top W^* = (W^\dagger W)^* = I$, we get $R^\top W^\top W^* R^* = R^\top R^*$. The blocks that we
# left out
# put a phase on each index, which is a diagonal $W$.
# :::

# %% [markdown]
# :::{exercise} A third circuit for the expectation
# :label: ex-qno-code
# Write `by_sdm(psi, rho)`, which joins `circuits.sdm` and `circuits.prepare_state` into a circuit whose
# data register reads zero with the probability $\langle\psi|\rho|\psi\rangle$.
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-qno-code
# :class: dropdown
# :::


# %% tags=["answer"]
def by_sdm(psi, rho):
    # BEGIN SOLUTION
    undo = circuits.prepare_state(psi).inverse()
    return circuits.sdm(rho).compose(undo, range(undo.num_qubits))
    # END SOLUTION


# %% [markdown] tags=["solution"]
# :::{solution-end}
# :::

# %% tags=["check"]
from qdemde_lib.notebook import check

check(
    lambda: np.isclose(
        Statevector(by_sdm(psi, spectral.rho_)).probabilities([0, 1])[0],
        expectation(psi, spectral.rho_),
    ),
    hint="prepare rho, then undo the test state on the data qubits, as the last step of QNO-DMKDE does.",
)

# %% [markdown]
# :::{exercise} Make it fail
# :label: ex-qno-fail
# Leave the copying CNOTs out of the SDM ansatz. What does the data register hold? Would measuring it in
# the basis of the eigenvectors reveal the mistake?
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-qno-fail
# :class: dropdown
# :::

# %% tags=["solution"]
uncopied = QuantumCircuit(3).compose(circuits.real_state(np.sqrt(eigenvalues)), [0, 1])
held = Statevector(uncopied.compose(circuits.isometry(V))).data
wrong = np.outer(held, held.conj())  # The projector of that state.
# Each row of V.T is an eigenvector, so this is the chance of finding each one.
assert np.allclose(expectation(V.T, wrong), eigenvalues)
print(f"tr ρ² is {np.trace(wrong @ wrong).real:.3f}, and should be {np.sum(eigenvalues**2):.3f}.")

# %% [markdown] tags=["solution"]
# It holds the pure state $\sum_i \sqrt{\lambda_i}\,|v_i\rangle$. The trace of $\rho^2$ shows this. It
# is the sum of the squared eigenvalues, and a number between 0 and 1 shrinks when it is squared. So
# that sum is 1 only if one eigenvalue is 1 and the rest are 0, which is a pure state. Each
# eigenvector still turns up with the chance $\lambda_i$, so that measurement
# passes. The expectation of a test state that overlaps two eigenvectors gains cross terms, and is
# wrong.
#
# :::{solution-end}
# :::

# %% [markdown]
# :::{exercise} Open question
# :label: ex-qno-open
# The index register is only ever ignored. Could a classical random number replace it? What would that
# do to the size of the circuit, and to the shots?
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-qno-open
# :class: dropdown
# Yes. For each shot, draw a training point and run the overlap test on it alone. The chance of a zero
# is the same, so the shots are too, and the circuit falls to $n$ qubits and $O(d)$ gates. The price is
# new angles for every shot. A good answer notes that a classical computer could do the same with the
# exact kernel.
# :::

# %% [markdown]
# ## Quiz
#
# :::{quiz} How many qubits does QNO-DMKDE need for 10,000 points and 32 features?
# - [ ] 10
#
#   That is Q-DMKDE, whose second register labels 32 eigenvectors. Here it labels the training points.
# - [x] 19
#
#   Five hold the data, and fourteen hold the index, since $2^{13} < 10{,}000 \le 2^{14}$.
# - [ ] 50,000
#
#   The training states do not get five qubits each. They share one register, as branches of one state.
# :::
#
# :::{quiz} Without noise, is QNO-DEMDE more accurate than Q-DEMDE at full rank?
# - [ ] Yes, because it keeps every training state
#
#   The probability of reading 0 depends on those states only through $\rho$, which Q-DEMDE keeps too.
# - [ ] No, it is less accurate, because its states are not orthogonal
#
#   The derivation of {eq}`eq-qno` needs only the labels to be orthogonal.
# - [x] No, they are the same function
#
#   Both circuits read 0 with the probability $\langle\psi|\rho|\psi\rangle$.
# :::
#
# :::{quiz} What must you do with the second register of the SDM ansatz, to leave the data in the state $\rho$?
# - [x] Nothing
#
#   It is enough never to use it again. The partial trace describes what we ignore, and is not a gate.
# - [ ] Measure it, and keep the shots in which it reads 0
#
#   That selects one branch, and leaves the pure state $|v_0\rangle$.
# - [ ] Repeat the CNOTs, to reset it
#
#   After $V$, they no longer reset it. If it were reset, the data register would be in a pure state.
# :::
