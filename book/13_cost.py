# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (ch-cost)=
# # What it costs
#
# Ten qubits hold a vector of 1,024 numbers, so it is natural to hope that a quantum computer makes
# our method much faster. The paper says that it does not, and supports this with a count of
# operations. In this chapter we derive those counts, and test them by building the circuits. They
# agree with the paper. **There is no quantum advantage here**: one run of the circuit has about half as
# many CNOTs as the classical formula has multiplications, and an answer takes thousands of runs.
#
# :::{admonition} In this chapter
# :class: tip
# **Objectives.** Measure an order of growth; count the qubits and CNOTs of each circuit; say how many
# shots a given accuracy needs; derive the cost of training and of scoring; explain why few qubits do
# not mean little work.
#
# **Prerequisites.** Chapters {ref}`6 <ch-circuit>` and {ref}`10 <ch-feature-circuits>`. One of the circuits
# is from {ref}`chapter 12 <ch-qno-sdm>`.
#
# **Paper.** Sections III E, IV D and IV E 2; Tables I to IV. **Reading time.** 30 minutes.
# :::
#
# The chapter has two parameters: `seed` fixes the random numbers, and `shots` is the number of runs
# of a circuit in the last comparison. Its value is the one that the paper uses.

# %% tags=["parameters"]
seed = 0
shots = 12000

# %% [markdown]
# We draw 1,024 points from the one-dimensional mixture.

# %%
from functools import cache
from timeit import repeat

import numpy as np
from qiskit_aer import AerSimulator
from scipy.stats import unitary_group

from qdemde_lib import KDE, QDEMDE, QRFF, circuits
from qdemde_lib._support.threads import single_threaded
from qdemde_lib.datasets import MIXTURE_1D
from qdemde_lib.notebook import table

X = MIXTURE_1D.sample(1024, seed)

# %% tags=["remove-cell"]
# isort: split
from qdemde_lib.notebook import claim, quote

# isort: split

# %% [markdown]
# ## Measuring an order of growth
#
# We describe a cost by how it grows with the sizes of the problem. Writing that a cost is $O(d^2)$
# means that, for large $d$, it is at most a constant times $d^2$. These are the sizes, with the
# symbols of the paper's Table II.
#
# | Symbol | Number of | Symbol | Number of |
# | --- | --- | --- | --- |
# | $N$ | training points | $r$ | eigenvalues kept (the rank) |
# | $M$ | test points | $T$ | pairs of points that train QAFF |
# | $D$ | columns of the data | $S$ | shots for each test point |
# | $d$ | features | | |
#
# As in the paper, the cost of a circuit is its number of CNOTs, and we assume that a CNOT can join
# any two qubits. A real device joins only neighbours and needs more, as {ref}`chapter 14 <ch-hardware>` shows.
#
# Suppose that a count follows a *power law*, $C(d) = c\, d^{\,p}$. Taking logarithms gives
#
# $$
# \log C = \log c + p \log d ,
# $$
#
# which is a straight line in $\log d$. Its slope is the *exponent* $p$. So we can measure $p$ by
# fitting a line to the logarithms of a few counts.
#
# Let us try this on the ladder, whose count we know exactly: $C(d) = d - \log_2 d - 1$. It has 26
# CNOTs at $d = 32$, and 120 at $d = 128$. The slope between these two sizes is
# $\log(120/26)/\log(128/32) = 1.10$. The function below does the same with a least-squares line
# through the three largest sizes that it is given.


# %%
def exponent(counts):
    """`counts` is a dictionary from each size to its count, with the largest size last."""
    log_sizes, log_counts = np.log(list(counts.items())[-3:]).T
    return np.polyfit(log_sizes, log_counts, 1)[0]


def cnots(circuit):
    return circuit.count_ops().get("cx", 0)


def ladder_cnots(d):
    return cnots(circuits.fourier_state(np.zeros(d)))


for sizes in [(32, 64, 128), (1024, 2048, 4096)]:
    counts = {d: ladder_cnots(d) for d in sizes}
    print(counts, f"exponent {exponent(counts):.2f}")

# %% tags=["remove-cell"]
assert all(count == d - np.log2(d) - 1 for d, count in counts.items())

# %% [markdown]
# The true exponent is 1, and the larger sizes come close to it. At small sizes the term
# $\log_2 d + 1$ takes away a larger share of the count, which makes the line steeper. For the other
# circuits we can only afford $d \le 128$, so we should expect their exponents to be off by a similar
# amount, about 0.1.
#
# (sec-cost-table-i)=
# ## Table I: states, unitaries and isometries
#
# The paper's Table I gives the cost of the three building blocks of {ref}`chapter 5 <ch-primer>`. Each acts on
# $\log_2 d$ qubits. A state has $d$ entries, an isometry has $dr$, and a unitary has $d^2$. The angles of the
# one-qubit gates have to carry those entries. But one-qubit gates in a row merge into a single gate with
# three angles, so only a CNOT makes room for a few more. We therefore expect the numbers of CNOTs to grow like the numbers of
# entries.
#
# We test this on random matrices, which have no pattern that could make them cheaper.
# `unitary_group.rvs` draws a random unitary, and its first $r$ columns are a random isometry. The
# decorator `cache` remembers each count, so that no circuit is built twice.


# %%
def random_columns(d, r):
    return unitary_group.rvs(d, random_state=seed)[:, :r]


@cache
def isometry_cnots(d, r):
    with single_threaded():  # On such small matrices, one thread is the fastest.
        return cnots(circuits.isometry(random_columns(d, r)))


def growth_table(rows):
    return table(
        [(*key, exponent(counts), f"{counts[max(counts)]:,}") for key, counts in rows.items()],
        ["Circuit", "Paper", "We vary", "Expected exponent", "Fitted", "CNOTs at the largest size"],
        ".2f",
    )


large = [32, 64, 128]
building_blocks = {
    ("State", "$d$", "$d$, to 128", 1): {
        d: cnots(circuits.prepare_state(random_columns(d, 1)[:, 0])) for d in large
    },
    ("Unitary", "$d^2$", "$d$, to 128", 2): {d: isometry_cnots(d, d) for d in large},
    ("Isometry, r = 4", "$dr$", "$d$, to 128", 1): {d: isometry_cnots(d, 4) for d in large},
    ("Isometry, d = 64", "$dr$", "$r$, to 16", 1): {r: isometry_cnots(64, r) for r in (4, 8, 16)},
}
growth_table(building_blocks)


# %% tags=["remove-cell"]
def as_expected(rows):
    return all(abs(exponent(counts) - key[-1]) < 0.15 for key, counts in rows.items())


claim(as_expected(building_blocks), "so the counts confirm Table I")
quote(
    ".2f",
    cost_worst_exponent=max(
        abs(exponent(counts) - key[-1]) for key, counts in building_blocks.items()
    ),
)
claim(isometry_cnots(128, 128) < 2 * 4091, "is under twice that")

# %% [markdown]
# Every fitted exponent is within {glue:text}`cost_worst_exponent` of the expected one,
# so the counts confirm Table I. (A general complex state takes two ladders, and so twice the CNOTs of a
# feature state.)
#
# (sec-cost-table-iv)=
# ## Table IV: the circuits of Q-DEMDE
#
# The Q-DMKDE circuit of {ref}`chapter 6 <ch-circuit>` has a data register of $n = \log_2 d$ qubits and an
# eigenvalue register of $m = \log_2 r$, which makes $\log_2(dr)$ qubits in all. Its CNOTs come from
# four parts. Take $d = 32$ and $r = 4$, so that $n = 5$ and $m = 2$.
#
# 1. A ladder loads the test state, with $32 - 5 - 1 = 26$ CNOTs. QRFF and QAFF differ only in the angles.
# 2. A ladder loads the eigenvalues, with $4 - 2 - 1 = 1$.
# 3. The isometry rotates the data register, with $O(dr)$.
# 4. The comparison takes $m = 2$.
#
# To check the sum, we build the whole circuit for a density matrix with random eigenvectors.


# %%
@cache
def q_dmkde_cnots(d, r):
    V = random_columns(d, r)
    eigenvalues = np.arange(r, 0, -1) / (r * (r + 1) / 2)  # They decrease, and add up to 1.
    rho = V @ np.diag(eigenvalues) @ V.conj().T
    psi = QRFF(d, 1.0, seed).fit_transform(X[:1])[0]
    with single_threaded():
        return cnots(circuits.q_dmkde(psi, rho, r))


parts = [ladder_cnots(32), ladder_cnots(4), isometry_cnots(32, 4), 2]
print("The parts:", parts, "Their sum:", sum(parts), "The whole circuit:", q_dmkde_cnots(32, 4))

# %% tags=["remove-cell"]
assert sum(parts) == q_dmkde_cnots(32, 4)

# %% [markdown]
# The isometry is by far the largest part, so the whole circuit should grow as $dr$. At full rank,
# where $r = d$, that is $d^2$. We measure these exponents, together with those of the QNO-DMKDE
# circuit. That circuit loads all $N$ training states, each with about $d$ CNOTs, so it should grow
# as $dN$.
#
# :::{fold-start} The six fitted exponents of the whole circuits
# :::


# %%
def qno_cnots(d, N):
    states = QRFF(d, 1.0, seed).fit_transform(X)
    return cnots(circuits.qno_dmkde(states[-1], states[:N]))


whole_circuits = {
    ("QRFF or QAFF", "$d$", "$d$, to 128", 1): {d: ladder_cnots(d) for d in large},
    ("Q-DMKDE, r = 2", "$dr$", "$d$, to 128", 1): {d: q_dmkde_cnots(d, 2) for d in large},
    ("Q-DMKDE, d = 64", "$dr$", "$r$, to 16", 1): {r: q_dmkde_cnots(64, r) for r in (4, 8, 16)},
    ("Q-DMKDE, r = d", "$dr$", "$d$, to 128", 2): {d: q_dmkde_cnots(d, d) for d in large},
    ("QNO-DMKDE, d = 8", "$dN$", "$N$, to 1024", 1): {N: qno_cnots(8, N) for N in (64, 256, 1024)},
    ("QNO-DMKDE, N = 16", "$dN$", "$d$, to 128", 1): {d: qno_cnots(d, 16) for d in large},
}
growth_table(whole_circuits)

# %% tags=["remove-cell"]
claim(parts[2] > 2 * (sum(parts) - parts[2]), "The isometry is by far the largest part")
claim(as_expected(whole_circuits), "Again the counts follow the paper")

# %% [markdown]
# :::{fold-end}
# :::
#
# Again the counts follow the paper, as {numref}`fig-cost-cnots` shows. Neither $N$ nor $D$ appears in the cost of Q-DMKDE, because the
# training data reach that circuit only through $\rho$.

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the counts", "figure": {"caption": "CNOTs in the built circuits. Both axes are logarithmic, so a power law is a straight line whose slope is its exponent. The middle curve levels off at $r = d/2$, because from there on the package synthesises a whole unitary, which is cheaper.", "name": "fig-cost-cnots"}, "image": {"alt": "Three log-log panels of nearly straight rising lines, against the number of features, the rank and the number of training points. The full-rank line is twice as steep as the others."}}
import matplotlib.pyplot as plt

from qdemde_lib.notebook import plots

plots.use_book_style()
dimensions = [4, 8, 16, *large]
curves = {
    "Q-DMKDE, r = d": {d: q_dmkde_cnots(d, d) for d in dimensions},
    "Q-DMKDE, r = 2": {d: q_dmkde_cnots(d, 2) for d in dimensions},
    "Feature state": {d: ladder_cnots(d) for d in dimensions},
    "Q-DMKDE, d = 64": {r: q_dmkde_cnots(64, r) for r in (1, 2, 4, 8, 16, 32, 64)},
    "QNO-DMKDE, d = 8": {N: qno_cnots(8, N) for N in (4, 16, 64, 256, 1024)},
}
orange = plots.COLOURS["QRFF"]
looks = [
    (0, "o-", orange),
    (0, "s--", orange),
    (0, "^:", plots.GREY),
    (1, "o-", orange),
    (2, "o-", "black"),
]
axes = plots.panels(3, height=3.4, sharey=True)
for (name, counts), (panel, style, colour) in zip(curves.items(), looks, strict=True):
    axes[panel].loglog(counts.keys(), counts.values(), style, color=colour, ms=4, label=name)
for ax, label in zip(axes, ["features $d$", "rank $r$", "training points $N$"], strict=True):
    ax.set_xscale("log", base=2)
    ax.set(xlabel=label, ylim=(0.7, 3e6))
    ax.legend(loc="upper left", fontsize=11, handlelength=1.5, handletextpad=0.4, borderaxespad=0)
axes[0].set_ylabel("CNOTs")
plt.show()

# %% [markdown]
# (sec-cost-shots)=
# ## How many shots?
#
# So far we have counted the gates of one shot. Let $P$ be the probability that the data register reads
# 0. By {eq}`eq-shot-noise`, the share of zeros in $S$ shots has the standard error
# $\sqrt{P(1 - P)/S}$. We test this at 125 points, running the whole circuit shot by shot on Aer. We
# sum up the 125 errors by their *root mean square*: square them, average, and take the square root.
# The prediction for it is the square root of the average of $P(1 - P)/S$.

# %%
grid = np.linspace(-7, 7, 250)[::2, None]
exact = QDEMDE(QRFF(4, 1.0, seed)).fit(X).expectation(grid)
errors, predicted = {}, {}
for S in (10, 100, 1000, 10_000):
    model = QDEMDE(QRFF(4, 1.0, seed), backend=AerSimulator(), shots=S, random_state=seed).fit(X)
    errors[S] = np.sqrt(np.mean((model.expectation(grid) - exact) ** 2))
    predicted[S] = np.sqrt(np.mean(exact * (1 - exact) / S))
table([(f"{S:,}", errors[S], predicted[S]) for S in errors], ["Shots", "Error", "Predicted"])

# %% tags=["remove-cell"]
claim(
    abs(exponent(errors) + 0.5) < 0.05
    and np.allclose(list(errors.values()), list(predicted.values()), rtol=0.25),
    "The errors follow the prediction",
)
quote(".1f", cost_shot_slope=exponent(errors))

# %% [markdown]
# The errors follow the prediction, and their fitted exponent in $S$ is {glue:text}`cost_shot_slope`.
# A hundred times the shots give one more correct digit.
#
# For a density, what matters is the *relative* error $\epsilon$, which is the standard error divided
# by $P$. Squaring $\epsilon = \sqrt{P(1 - P)/S}\,/\,P$ gives $\epsilon^2 = (1 - P)/(P S)$, and so
#
# $$
# S = \frac{1 - P}{P\, \epsilon^2}.
# $$ (eq-cost-shots)
#
# Small probabilities are the expensive ones. Far from the data, $P$ is on the {ref}`floor <sec-floor>`,
# at about $1/d$, and those are the points that an anomaly detector has to rank. There
# $S = (d - 1)/\epsilon^2$. For example, an error of 10% with $d = 32$ takes $31/0.01 = 3{,}100$ shots.
# So more features need more shots, as well as more gates in each shot.
#
# (sec-cost-table-iii)=
# ## Table III: the whole methods
#
# Now we count all the work, including the multiplications on an ordinary computer.
#
# **KDE** has no training. To score one point, it computes $N$ kernels, and each needs a distance
# between two vectors with $D$ entries. For $M$ points that is $O(NMD)$.
#
# **Classical DMKDE** computes $\rho$ and $\langle\psi|\rho|\psi\rangle$ without a circuit. The state of
# one point takes $d$ dot products with $D$ terms, which is $O(dD)$. Adding its outer product to $\rho$
# takes $O(d^2)$. The sum $dD + d^2$ is at most twice the larger term, so we write it as
# $O(d \max(d, D))$, and training on $N$ points costs $N$ times that. Scoring a point takes its state
# and a product with $\rho$, which is the same $O(dD + d^2)$.
#
# **Q-DEMDE** trains in the same way, and then needs $r$ eigenvectors of $\rho$. `eigh` finds all $d$
# in $O(d^3)$, but a few can be found more cheaply. Multiply a vector by $\rho$ again and again, and
# it turns towards the eigenvector with the largest eigenvalue. Rescale it to length 1 each time. Once
# it has settled on $|v_0\rangle$, take $\lambda_0 = \langle v_0|\rho|v_0\rangle$, subtract
# $\lambda_0 |v_0\rangle\langle v_0|$ from $\rho$, and
# repeat for the next. Each product costs $d^2$. The paper counts $O(d^2 r)$, which assumes that the
# number of products for each eigenvector does not grow with $d$. To score a point,
# it computes the ladder's angles in $O(dD)$, and runs $S$ shots of $O(dr)$ gates.
#
# | Method | Training | Scoring $M$ points |
# | --- | --- | --- |
# | KDE | none | $NMD$ |
# | Classical DMKDE | $Nd\max(d, D)$ | $Md\max(d, D)$ |
# | Q-DEMDE | $Nd\max(d, D) + d^2 r$ | $MdD + MdrS$ |
#
# This is the paper's Table III for QRFF. QAFF also trains its weights on $T$ pairs. One pair costs no
# more than a constant times what one training point does, so a fixed number of passes turns $N$ into
# $N + T$. The paper assumes that $T > N$, and so writes $T$ in the place of $N$.
#
# The table predicts that a density matrix moves the factor $N$ from scoring to training. We test that
# with a clock. For each $N$ we time a KDE on 500 test points, the training of classical DMKDE, and its
# scoring of the same points. Each time is the shortest of three tries.


# %% tags=["nbval-ignore-output"]
def seconds(method, points):
    with single_threaded():
        return min(repeat(lambda: method(points), number=1, repeat=3))


many, test_points = MIXTURE_1D.sample(64_000, seed), MIXTURE_1D.sample(500, seed + 1)
times = {("KDE, scoring", 1): {}, ("DMKDE, training", 1): {}, ("DMKDE, scoring", 0): {}}
for N in (4000, 16_000, 64_000):
    kde, dmkde = KDE(1.0).fit(many[:N]), QDEMDE(QRFF(32, 1.0, seed))
    times["KDE, scoring", 1][N] = seconds(kde.density, test_points)
    times["DMKDE, training", 1][N] = seconds(dmkde.fit, many[:N])
    times["DMKDE, scoring", 0][N] = seconds(dmkde.density, test_points)
table(
    [(*key, exponent(by_size), 1000 * by_size[64_000]) for key, by_size in times.items()],
    ["Stage", "Expected exponent of N", "Fitted", "Milliseconds at N = 64,000"],
    "z.1f",
)

# %% [markdown]
# These times change from run to run, so the fitted exponents can be a little off in either direction.
# The pattern is as predicted: the time that DMKDE takes to score does not depend on $N$. This gain
# over the plain KDE comes from summing the data into $\rho$ once, and needs no quantum computer.
# {ref}`Chapter 21 <ch-speed>` compares it with faster ways to compute a KDE.
#
# (sec-no-advantage)=
# ## No quantum advantage
#
# A method has a *quantum advantage* if a quantum computer needs far less work for it than any known
# program on an ordinary computer. To build our circuit, we must already know the eigenvalues and the
# eigenvectors. With those, an ordinary computer can finish {eq}`eq-spectral` itself. It needs $r$
# overlaps of $d$ terms each, so about $dr$ multiplications, and it has no shot noise. We put that
# number beside the CNOTs of the circuit, at full rank.

# %%
rows = [(d, d * d, q_dmkde_cnots(d, d), f"{q_dmkde_cnots(d, d) * shots:,}") for d in (4, 8, 32)]
table(rows, ["d = r", "Multiplications", "CNOTs in one shot", "CNOTs in all shots for one point"])

# %% tags=["remove-cell"]
claim(
    all(1 / 3 < one_shot / products < 1 for _, products, one_shot, _ in rows),
    "is work of the same order as the whole",
)
ratios = [one_shot / products for _, products, one_shot, _ in rows]
quote(".1f", cost_least_ratio=min(ratios), cost_most_ratio=max(ratios))

# %% [markdown]
# One shot is work of the same order as the whole classical calculation, with
# {glue:text}`cost_least_ratio` to {glue:text}`cost_most_ratio` CNOTs for each multiplication. Yet it
# tells us only whether one outcome was zero. The circuit has few qubits, $\log_2(dr)$, but the $dr$ numbers in the
# eigenvectors still have to enter it through gates. An advantage would need states and eigenvectors
# with so much structure that a much shorter circuit could prepare them. The paper reaches the same
# conclusion. Its claim is that the method *runs* on today's devices, and not that it is faster there.
#
# ## Summary
#
# - The measured numbers of CNOTs grow as the paper says: $d$ for a state, $dr$ for Q-DMKDE, and $dN$ for QNO-DMKDE.
# - The error falls as $1/\sqrt S$. For a given relative error, small densities need the most shots.
# - The cost of scoring does not depend on $N$, with or without a quantum computer. The circuit takes
# about $S$ times the $dr$ operations that an ordinary computer needs with the same eigenvectors.
#
# ## Exercises
#
# :::{exercise} A limit for every compiler
# :label: ex-cost-bound
# A unitary on $n$ qubits has $4^n - 1$ real parameters, apart from its phase. Suppose that the first
# layer of one-qubit gates holds $3n$, and that each CNOT lets the circuit hold at most four more. Bound
# the number of CNOTs from below, and compare with our count at $d = 128$.
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-cost-bound
# :class: dropdown
# A circuit with $C$ CNOTs has at most $3n + 4C$ parameters, and it needs $4^n - 1$. So almost every
# unitary needs $C \ge (4^n - 3n - 1)/4$, which is at least 4,091 for $n = 7$. Our count for a unitary
# is under twice that. A better compiler can improve the constant factor, but not the exponent.
# :::

# %% [markdown]
# :::{exercise} A budget
# :label: ex-cost-code
# Write `shots_needed(p, relative_error)`, the least whole number of shots that brings the standard
# error down to that share of the probability `p`.
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-cost-code
# :class: dropdown
# :::


# %% tags=["answer"]
def shots_needed(p, relative_error):
    # BEGIN SOLUTION
    return int(np.ceil((1 - p) / (p * relative_error**2)))
    # END SOLUTION


# %% [markdown] tags=["solution"]
# :::{solution-end}
# :::

# %% tags=["check"]
from qdemde_lib.notebook import check


def error_with(p, S):
    return np.sqrt(p * (1 - p) / S) / p


check(
    lambda: (
        error_with(0.03, shots_needed(0.03, 0.07))
        <= 0.07
        < error_with(0.03, shots_needed(0.03, 0.07) - 1)
    ),
    hint="set the standard error equal to relative_error times p, solve for S, and round up.",
)

# %% [markdown]
# :::{exercise} Make it fail
# :label: ex-cost-fail
# Fit the exponent of the ladder to $d = 4$, 8 and 16 alone, the sizes that fit on a small device. What
# would you conclude?
# :::

# %% [markdown] tags=["solution"]
# :::{solution-start} ex-cost-fail
# :class: dropdown
# :::

# %% tags=["solution"]
print(f"The fitted exponent is {exponent({d: ladder_cnots(d) for d in (4, 8, 16)}):.2f}.")

# %% [markdown] tags=["solution"]
# You would call a linear cost nearly quadratic. A fitted exponent describes the range that it was
# fitted on, so check it against a closed form where there is one.
#
# :::{solution-end}
# :::

# %% [markdown]
# :::{exercise} Open question
# :label: ex-cost-open
# Replace the isometry by a short circuit whose angles are trained on the data, and the ladder by one
# with $O(n)$ gates. Does an advantage follow?
# :::

# %% [markdown] tags=["solution"]
# :::{solution} ex-cost-open
# :class: dropdown
# Not by itself. The gates fall to a power of $\log d$, but if $P$ is near $1/d$ then
# {eq}`eq-cost-shots` puts the factor $d$ back in the shots. The short circuits must also be hard to
# simulate, and still give a good density. A good answer says how it would test each of the three.
# :::

# %% [markdown]
# ## Quiz
#
# :::{quiz} You double $d$ at full rank. What happens to the Q-DMKDE circuit?
# - [ ] One more qubit, and about twice the CNOTs
#
#   That holds at a fixed rank. At full rank, $r$ doubles too.
# - [ ] Two more qubits, and a few more CNOTs
#
#   The qubits grow as a logarithm, but all $dr$ entries of the eigenvectors must enter through gates.
# - [x] Two more qubits, and about four times the CNOTs
#
#   Each register gains a qubit, and the CNOTs grow as $dr = d^2$.
# :::
#
# :::{quiz} You want a third of the error. How many shots do you need?
# - [ ] Three times as many
#
#   That divides the variance by 3, and the error only by $\sqrt3$.
# - [x] Nine times as many
#
#   The error falls as $1/\sqrt S$.
# - [ ] $\sqrt3$ times as many
#
#   This puts the square root on the wrong side. Solve $\epsilon \propto 1/\sqrt S$ for $S$.
# :::
#
# :::{quiz} With very many training points, Q-DEMDE scores a point in fewer operations than KDE. Is that a quantum advantage?
# - [x] No, because classical DMKDE takes fewer still
#
#   An advantage is measured against the best classical program, and the saving comes from $\rho$.
# - [ ] Yes, because its scoring does not depend on $N$
#
#   The same is true of classical DMKDE, which needs no circuit.
# - [ ] Yes, because it needs only $\log_2(dr)$ qubits
#
#   Qubits measure memory. The work is the gates times the shots.
# :::
