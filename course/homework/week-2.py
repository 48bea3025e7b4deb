# %% [markdown]
# # Homework 2: The circuits
#
# This set follows chapters 5, 6, 10 and 13. You will build the whole method from six gates,
# compare it with a rival circuit, and trade a longer circuit for fewer shots.
#
# As in the book, qubit $i$ is worth $2^i$ in the index of an amplitude. A frequency measured with
# $S$ shots has the variance $P(1 - P)/S$, where $P$ is the probability that it estimates.

# %%
import numpy as np
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector

# %% tags=["parameters"]
VARIANT = 0

# %%
draw = np.random.default_rng([2, VARIANT])
PHASES = np.sort(draw.uniform(0.2, 2.8, 3)).round(2)
SMALL_P = round(draw.uniform(0.01, 0.04), 3)
print(f"PHASES = {PHASES} (in radians), SMALL_P = {SMALL_P}")

# %% [markdown]
# ## Problem 1. The whole method on two qubits (32 marks)
#
# With $d = 2$ features, the QRFF state of a point is, apart from a global phase,
#
# $$
# |\psi\rangle = \frac{1}{\sqrt2} \begin{pmatrix} 1 \\ e^{i\varphi} \end{pmatrix},
# \qquad \varphi = \sqrt\gamma\,(w_1 - w_0) \cdot x .
# $$
#
# The training points have the phases $\varphi_1, \dots, \varphi_N$. Define the real numbers
# $R \ge 0$ and $\alpha$ by $R\,e^{i\alpha} = \frac1N \sum_n e^{i\varphi_n}$.
#
# **1a (12 marks).**
#
# 1. Write the training density matrix $\rho$ in terms of $R$ and $\alpha$.
# 2. Show that $(1, e^{i\alpha})^\top/\sqrt2$ and $(1, -e^{i\alpha})^\top/\sqrt2$ are its
#    eigenvectors, and find their eigenvalues.
# 3. Find $\langle\psi|\rho|\psi\rangle$ for a new point with the phase $\varphi$.

# %% [markdown] written="1a" points=12
# A projector has $1/2$ on its diagonal, $e^{i\varphi_n}/2$ below it and the conjugate above it. So
#
# $$
# \rho = \frac12 \begin{pmatrix} 1 & R e^{-i\alpha} \\ R e^{i\alpha} & 1 \end{pmatrix}, \qquad
# \rho \begin{pmatrix} 1 \\ \pm e^{i\alpha} \end{pmatrix}
# = \frac{1 \pm R}{2} \begin{pmatrix} 1 \\ \pm e^{i\alpha} \end{pmatrix} .
# $$
#
# The eigenvalues are $(1 \pm R)/2$. Multiplying out,
# $\langle\psi|\rho|\psi\rangle = \frac14 (2 + R e^{i(\varphi - \alpha)} +
# R e^{-i(\varphi - \alpha)}) = \frac12 (1 + R\cos(\varphi - \alpha))$.
#
# **Rubric.**
# - 4 marks: $\rho$, with the conjugate above the diagonal.
# - 4 marks: both eigenvectors are checked, and the eigenvalues found.
# - 4 marks: the expectation value, as a real expression.

# %% [markdown]
# **1b (5 marks).** The training phases are `PHASES`. Set `largest_eigenvalue` to the larger
# eigenvalue of $\rho$, and `value_at_zero` to $\langle\psi|\rho|\psi\rangle$ at $\varphi = 0$. Both
# must be right to within 0.001.

# %% answer="1b"
# BEGIN SOLUTION
centre = np.mean(np.exp(1j * PHASES))
largest_eigenvalue = (1 + abs(centre)) / 2
value_at_zero = (1 + centre.real) / 2
print(f"{largest_eigenvalue:.3f}, {value_at_zero:.3f}")
# END SOLUTION

# %% test="1b" points=5
assert 0.5 <= largest_eigenvalue <= 1, "the larger eigenvalue lies between 1/2 and 1"
assert 0 <= value_at_zero <= largest_eigenvalue, "the value lies between 0 and that eigenvalue"
# BEGIN HIDDEN TESTS
states = np.exp(1j * np.outer(PHASES, [0, 1])) / np.sqrt(2)
rho = states.T @ states.conj() / len(states)
wanted = np.linalg.eigvalsh(rho)[-1]
assert abs(largest_eigenvalue - wanted) <= 0.001, "the eigenvalue is wrong for the given PHASES"
wanted = rho.sum().real / 2
assert abs(value_at_zero - wanted) <= 0.001, "`value_at_zero` is wrong for the given PHASES"
# END HIDDEN TESTS

# %% [markdown]
# **1c (15 marks).** Write `two_qubit_circuit(phi, radius, alpha)`, where `radius` is $R$. It
# returns the Q-DMKDE circuit of chapter 6, with no measurement. Qubit 0 is the data register, and
# qubit 1 is the eigenvalue register. The circuit has these steps:
#
# 1. Prepare $|\psi\rangle$ on qubit 0, and $\sqrt{\lambda_0}\,|0\rangle +
#    \sqrt{\lambda_1}\,|1\rangle$ on qubit 1, where $\lambda_0$ is the larger eigenvalue.
# 2. Apply $V^\dagger$ to qubit 0. The columns of $V$ are the two eigenvectors exactly as 1a writes
#    them, in that order. So $V^\dagger$ takes the first to $|0\rangle$, and the second to
#    $|1\rangle$.
# 3. Compare the registers by a CNOT, so that qubit 0 reads 0 with the probability
#    $\langle\psi|\rho|\psi\rangle$.
#
# Use only `h(qubit)`, `ry(angle, qubit)`, `rz(angle, qubit)` and one `cx(control, target)`. Six
# gates are enough. The marking tests the whole state, but a global phase does not matter, and nor
# does a `barrier()`. The rotations are
#
# $$
# R_y(\theta) = \begin{pmatrix} \cos\frac\theta2 & -\sin\frac\theta2 \\
# \sin\frac\theta2 & \cos\frac\theta2 \end{pmatrix}, \qquad
# R_z(\theta) = \begin{pmatrix} e^{-i\theta/2} & 0 \\ 0 & e^{i\theta/2} \end{pmatrix} .
# $$


# %% answer="1c"
def two_qubit_circuit(phi: float, radius: float, alpha: float) -> QuantumCircuit:
    circuit = QuantumCircuit(2)
    # BEGIN SOLUTION
    circuit.h(0)
    circuit.rz(phi, 0)
    circuit.ry(2 * np.arccos(np.sqrt((1 + radius) / 2)), 1)
    circuit.rz(-alpha, 0)
    circuit.h(0)
    circuit.cx(1, 0)
    # END SOLUTION
    return circuit


# %% test="1c" points=15
circuit = two_qubit_circuit(0.0, 0.6, 0.0)
assert set(circuit.count_ops()) <= {"h", "ry", "rz", "cx", "barrier"}, "use only the four gates"
assert circuit.count_ops().get("cx") == 1, "use one CNOT"
assert np.allclose(Statevector(circuit).probabilities([1]), [0.8, 0.2]), "qubit 1 is wrong"
assert np.allclose(Statevector(circuit).probabilities([0]), [0.8, 0.2]), "qubit 0 is wrong"
opposite = Statevector(two_qubit_circuit(1 + np.pi, 0.6, 1.0))
assert np.allclose(opposite.probabilities([0]), [0.2, 0.8]), "check the signs of the angles"
state = Statevector(two_qubit_circuit(np.pi / 2, 0.6, 0.0))
assert state.equiv(np.array([2, -2j, -1j, 1]) / np.sqrt(10)), (
    "the state is wrong: prepare psi and not its conjugate, then apply the given V†"
)
# BEGIN HIDDEN TESTS
for phi, radius, alpha in [(-2.0, 0.35, 0.9), (0.3, 0.8, -2.1), (1.7, 0.1, 0.4)]:
    roots = np.sqrt([1 + radius, 1 - radius]) / np.sqrt(2)
    v_dagger = np.array([[1, np.exp(-1j * alpha)], [1, -np.exp(-1j * alpha)]]) / np.sqrt(2)
    psi = np.array([1, np.exp(1j * phi)]) / np.sqrt(2)
    wanted = np.kron(roots, v_dagger @ psi)[[0, 1, 3, 2]]
    state = Statevector(two_qubit_circuit(phi, radius, alpha))
    assert state.equiv(wanted), f"the state is wrong for phi, R, alpha = {phi}, {radius}, {alpha}"
# END HIDDEN TESTS

# %% [markdown]
# ## Problem 2. A rival: the swap test (35 marks)
#
# The *swap test* measures a squared overlap with no eigenvectors. It uses two registers of $n$
# qubits, which hold the states $|a\rangle$ and $|b\rangle$, and one more qubit, the *control*,
# which starts in $|0\rangle$. It has three steps:
#
# 1. Apply $H$ to the control.
# 2. If the control is 1, exchange the registers. This leaves $|a\rangle|b\rangle|0\rangle$ as it
#    is, and takes $|a\rangle|b\rangle|1\rangle$ to $|b\rangle|a\rangle|1\rangle$.
# 3. Apply $H$ to the control again. Then measure the control alone.
#
# **2a (12 marks).**
#
# 1. Write the state after each step, and show that the control reads 0 with the probability
#    $\frac12 (1 + |\langle a|b\rangle|^2)$. The inner product of $|a\rangle|b\rangle$ with
#    $|c\rangle|e\rangle$ is $\langle a|c\rangle\langle b|e\rangle$.
# 2. Let $|a\rangle$ be the state $|\psi\rangle$ of a new point. For each shot, pick one of the $N$
#    training states at random as $|b\rangle$. Find the probability of reading 0, in terms of
#    $p = \langle\psi|\rho|\psi\rangle$.
# 3. The shots are independent, and each reads 0 with that probability. Let $f$ be the share of $S$
#    shots that do. Give an estimate of $p$ from $f$, and find its variance.

# %% [markdown] written="2a" points=12
# 1. The states are $|ab\rangle(|0\rangle + |1\rangle)/\sqrt2$, then
#    $(|ab\rangle|0\rangle + |ba\rangle|1\rangle)/\sqrt2$, then
#    $\frac12(|ab\rangle + |ba\rangle)|0\rangle + \frac12(|ab\rangle - |ba\rangle)|1\rangle$. Since
#    $\langle ab|ba\rangle = |\langle a|b\rangle|^2$, the first part has the squared length
#    $\frac14(2 + 2|\langle a|b\rangle|^2)$.
# 2. The mean of $|\langle\psi|\psi_n\rangle|^2$ over the training states is $p$, so the
#    probability is $P = (1 + p)/2$.
# 3. The estimate is $2f - 1$. Its variance is $4P(1 - P)/S = (1 - p^2)/S$.
#
# **Rubric.**
# - 6 marks: the three states (3), and the squared length with its cross terms (3).
# - 2 marks: the mean over the training states is recognised as $p$.
# - 4 marks: the estimate (1), and its variance with the factor 4 (3).

# %% [markdown]
# **2b (9 marks).** Write `swap_test(n)`, which returns the three steps as a circuit on $2n + 1$
# qubits. It neither prepares the states nor measures. Qubit 0 is the control. Qubits 1 to $n$ are
# one register, and qubits $n + 1$ to $2n$ are the other, each with its lowest bit first. The gate
# `cswap(control, i, j)` exchanges the qubits `i` and `j` if the control is 1.


# %% answer="2b"
def swap_test(n: int) -> QuantumCircuit:
    circuit = QuantumCircuit(2 * n + 1)
    # BEGIN SOLUTION
    circuit.h(0)
    for i in range(1, n + 1):
        circuit.cswap(0, i, n + i)
    circuit.h(0)
    # END SOLUTION
    return circuit


# %% test="2b" points=9
def chance_of_zero(a: np.ndarray, b: np.ndarray) -> float:
    start = Statevector(np.kron(np.kron(a, b), [1, 0]))
    return start.evolve(swap_test(int(np.log2(len(a))))).probabilities([0])[0]


found = chance_of_zero(np.array([1, 0]), np.array([0.6, 0.8]))
assert np.isclose(found, 0.68), "with n = 1 and the overlap 0.6, the chance of 0 must be 0.68"
# BEGIN HIDDEN TESTS
for n in (1, 2, 3):
    pair = np.random.default_rng(n).normal(size=(2, 2**n, 2)) @ [1, 1j]
    a, b = pair / np.linalg.norm(pair, axis=1, keepdims=True)
    ab, ba = np.kron(a, b), np.kron(b, a)
    wanted = (np.kron(ab + ba, [1, 0]) + np.kron(ab - ba, [0, 1])) / 2
    state = Statevector(np.kron(ab, [1, 0])).evolve(swap_test(n))
    assert state.equiv(wanted), f"with n = {n}, the final state is not that of the three steps"
# END HIDDEN TESTS

# %% [markdown]
# **2c (4 marks).** Let $p$ = `SMALL_P`. We want the estimate of $p$ to have a standard deviation
# of $p/10$. Set `shots_paper` to the number of shots that Q-DMKDE needs for this, and `shots_swap`
# to the number that the swap test needs. Both must be right to within 1%.

# %% answer="2c"
# BEGIN SOLUTION
shots_paper = SMALL_P * (1 - SMALL_P) / (SMALL_P / 10) ** 2
shots_swap = (1 - SMALL_P**2) / (SMALL_P / 10) ** 2
print(f"{shots_paper:.0f}, {shots_swap:.0f}")
# END SOLUTION

# %% test="2c" points=4
assert shots_paper > 1 and shots_swap > 1, "give two numbers of shots"
# BEGIN HIDDEN TESTS
chance = (1 + SMALL_P) / 2
spread = np.sqrt(SMALL_P * (1 - SMALL_P) / shots_paper)
assert np.isclose(spread, SMALL_P / 10, rtol=0.0051), "`shots_paper` is wrong for the given SMALL_P"
spread = 2 * np.sqrt(chance * (1 - chance) / shots_swap)
assert np.isclose(spread, SMALL_P / 10, rtol=0.0051), "`shots_swap` is wrong for the given SMALL_P"
# END HIDDEN TESTS

# %% [markdown]
# **2d (10 marks).** As a rough model, let one shot of Q-DMKDE take $d^2/2$ CNOTs. The swap test
# prepares two states, for about $d$ CNOTs each (chapter 10). It also has $n = \log_2 d$ controlled
# swaps, of 8 CNOTs each. So one shot takes $2d + 8n$. Take $d = 64$ and $p = 1/d$.
#
# 1. On a perfect device, and at equal precision, compare the CNOTs in one shot, the shots, and the
#    CNOTs in all shots together. Say each time which method needs more, and by what factor.
# 2. On some device, each CNOT fails with the probability 0.001. After a failure, all the readings
#    of the measured qubits are equally likely. (Q-DMKDE measures $n$ qubits.) For each method, find
#    the share $s$ of the shots that have no failure, and the mean of the usual estimate in terms of
#    $s$, $p$ and $d$. Is that estimate biased at $p = 1/d$?
# 3. A detector must tell this point from one with a slightly larger $p$. The shots that it needs
#    are proportional to the variance of a one-shot estimate, divided by the squared gap between the
#    two means. Which method needs fewer CNOTs in all on this device, and by what factor?

# %% [markdown] written="2d" points=10
# 1. One shot takes 2048 CNOTs with Q-DMKDE and 176 with the swap test, 11.6 times fewer. The ratio
#    of the variances is $(1 - p^2)/(p(1 - p)) = (1 + p)/p = 65$, so the swap test needs 65 times
#    the shots, and 5.6 times the CNOTs in all. On a perfect device Q-DMKDE is cheaper.
# 2. The shares are $0.999^{2048} = 0.13$ for Q-DMKDE and $0.999^{176} = 0.84$ for the swap test. A
#    failed shot of Q-DMKDE reads 0 with the probability $1/d$, so its estimate has the mean
#    $sp + (1 - s)/d$. At $p = 1/d$ that is $p$: there is no bias at this point. A failed shot of
#    the swap test reads 0 with the probability $1/2$, so $2f - 1$ has the mean $sp$, which is 16%
#    too low.
# 3. Both methods lose contrast: the gap between two points is multiplied by $s$, while the variance
#    hardly changes. So the shots grow by $1/s^2$, which is 60 for Q-DMKDE and 1.4 for the swap
#    test. The swap test now needs $65 \cdot 1.42/60.2 = 1.5$ times the shots, and Q-DMKDE needs
#    about 7.6 times the CNOTs in all. On this device the swap test is cheaper.
#
# **Rubric.**
# - 3 marks: the three ratios: about 11.6, 65 and about 5.6 (1 each).
# - 4 marks: the shares (1), the two means (1 each), and only the swap test is biased here (1).
# - 3 marks: the gap is multiplied by $s$ (1), and the swap test wins by 7 to 8 times (2).

# %% [markdown]
# ## Problem 3. Fewer shots from a longer circuit (33 marks)
#
# Small probabilities take many shots. *Amplitude amplification* makes a probability larger, in a
# known way, before we measure it. Let $|\Phi\rangle$ be the state of both registers at the end of
# Q-DMKDE. Split it into two parts:
#
# $$
# |\Phi\rangle = \sin\theta\, |g\rangle + \cos\theta\, |h\rangle, \qquad 0 \le \theta \le \pi/2 .
# $$
#
# The unit vector $|g\rangle$ holds the "good" basis states, in which the data register reads 0.
# The unit vector $|h\rangle$ holds all the others. So the two are orthogonal, and
# $p = \sin^2\theta$. One round of amplification has two steps:
#
# 1. Change the sign of the good amplitudes.
# 2. Apply the matrix $2|\Phi\rangle\langle\Phi| - I$.
#
# On a device, step 2 runs the whole circuit backwards and then forwards again. So a shot with one
# round takes about three times as many gates as a plain shot.
#
# **3a (12 marks).** Show that after one round, the data register reads 0 with the probability
# $P = \sin^2 3\theta$. You may use $\sin 3\theta = \sin\theta\,(2\cos 2\theta + 1)$.
#
# We then measure the frequency $f$ of that reading, and estimate $p$ by
# $\sin^2(\frac13 \arcsin\sqrt f)$. Take as given that, for a small $p$, this estimate has a third
# of the standard deviation that the same number of plain shots would give.

# %% [markdown] written="3a" points=12
# Step 1 gives $|\Phi'\rangle = -\sin\theta\,|g\rangle + \cos\theta\,|h\rangle$, and
# $\langle\Phi|\Phi'\rangle = \cos^2\theta - \sin^2\theta = \cos 2\theta$. Step 2 gives
# $2\cos 2\theta\,|\Phi\rangle - |\Phi'\rangle$. Its coefficient of $|g\rangle$ is
# $\sin\theta\,(2\cos 2\theta + 1) = \sin 3\theta$.
#
# **Rubric.**
# - 6 marks: the state after step 1 (2), and its overlap with $|\Phi\rangle$ (4).
# - 6 marks: the state after step 2 (3), and its coefficient of $|g\rangle$ (3).

# %% [markdown]
# **3b (11 marks).** Write `amplify(state, d)` in NumPy. It takes $|\Phi\rangle$ as a flat array,
# which may be complex, and returns the state after one round. It must not change its argument. The
# data register has `d` basis states, and is the lowest bits of the index. The other register may
# have any size.


# %% answer="3b"
def amplify(state: np.ndarray, d: int) -> np.ndarray:
    # BEGIN SOLUTION
    flipped = state.copy()
    flipped[::d] *= -1
    return 2 * np.vdot(state, flipped) * state - flipped
    # END SOLUTION


# %% test="3b" points=11
assert np.allclose(amplify(np.full(4, 0.5), 4), [1, 0, 0, 0]), "one round takes p = 1/4 to 1"
assert np.allclose(amplify(np.full(4, 0.5), 2), [0.5, -0.5, 0.5, -0.5]), "which indices are good?"
# BEGIN HIDDEN TESTS
state = np.random.default_rng(0).normal(size=(32, 2)) @ [1, 1j]
state /= np.linalg.norm(state)
signs = np.kron(np.eye(4), np.diag([-1] + [1] * 7))
wanted = (2 * np.outer(state, state.conj()) - np.eye(32)) @ signs @ state
given = state.copy()
found = amplify(given, 8)
assert np.array_equal(given, state), "the array `state` was changed"
assert np.allclose(found, wanted), "wrong for a complex state of two larger registers"
# END HIDDEN TESTS

# %% [markdown]
# The next cell gives both methods the same number of gates: 3,000 plain shots, or 1,000 shots with
# one round. For four values of $p$, it repeats each measurement 2,000 times, and shows the mean and
# the standard deviation (sd) of the estimates.

# %%
rng = np.random.default_rng(0)
print("     p    plain: mean       sd    amplified: mean       sd")
for p in (SMALL_P, 4 * SMALL_P, 0.4, 0.6):
    chance = abs(amplify(np.sqrt([p, 1 - p]), 2)[0]) ** 2
    plain = rng.binomial(3000, p, 2000) / 3000
    amplified = np.sin(np.arcsin(np.sqrt(rng.binomial(1000, chance, 2000) / 1000)) / 3) ** 2
    print(
        f"{p:6.3f}{plain.mean():15.4f}{plain.std():9.5f}"
        f"{amplified.mean():19.4f}{amplified.std():9.5f}"
    )

# %% [markdown]
# **3c (10 marks).**
#
# 1. What ratio of the two standard deviations do you predict for these numbers of shots? Do the
#    first two rows agree?
# 2. What goes wrong in the last two rows, and above which $p$ does it begin?
# 3. An anomaly detector flags the points with a low estimate. What would this fault do to it, and
#    how could you guard against that?

# %% [markdown] written="3c" points=10
# A round divides the standard deviation by 3, and a third of the shots multiplies it by $\sqrt3$.
# The gain is $\sqrt3 = 1.73$, as the first two rows show. The estimate assumes $3\theta \le \pi/2$,
# which means $p \le 1/4$. Beyond that $P$ falls again, and the estimate returns the smaller $p$
# that has the same $P$: about 0.13 for 0.4, and 0.026 for 0.6. This is a bias. More shots would
# only give the wrong value more precisely. The detector would flag some of the most normal points.
# A few plain shots first would show whether $p$ is safely below $1/4$. No guard is needed if the
# largest eigenvalue of $\rho$ is at most $1/4$.
#
# **Rubric.**
# - 3 marks: $\sqrt3$ or its inverse is predicted (2), and compared with the table (1).
# - 4 marks: two values of $p$ give one $P$ (2), and this begins above $1/4$ (2).
# - 3 marks: normal points are flagged (1), and a guard that would work (2).
