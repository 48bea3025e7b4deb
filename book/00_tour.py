# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (ch-tour)=
# # The paper in fifteen minutes
#
# A sensor has given you twenty readings, and a new one arrives. Is it ordinary, or is it an
# *anomaly*? The paper answers with a quantum computer. It packs all the old readings into one small
# matrix. A quantum circuit then compares the new reading with that matrix, and the more ordinary
# the reading is, the more often the circuit outputs 0.
#
# Here is the whole method. The old readings are the *data*, and the new one is the *test point*.
# Move the test point away from the data, and watch the orange area shrink. The six steps below
# explain the six panels.

# %% tags=["headline", "hide-input", "paper-figure-1"] mystnb={"code_prompt_show": "Show the code that makes the explorer", "figure": {"caption": "The whole method, after the paper's Figure 1. An ordinary computer makes the arrows and the matrix. A quantum circuit rolls the dice and gives the counts.", "name": "fig-tour-chain"}, "image": {"alt": "Six panels. Twenty points each carry a bump. A test point becomes eight arrows, and the data an eight by eight matrix. These give two dice, drawn as a square whose coloured area is the chance of a match. A circuit counts the matches, and the counts trace out a density with two peaks."}}
import matplotlib.pyplot as plt

from qdemde_lib.datasets import MIXTURE_1D
from qdemde_lib.notebook import explorers, plots

plots.use_book_style()
# The data, and the seed of the speeds, are those of steps 1 and 2.
explorers.chain_explorer(MIXTURE_1D.sample(20, 0)[:, 0], test_point=-1, random_state=36)

# %% [markdown]
# **Why study this, if it is no faster?** An ordinary computer gets the same answer with less work,
# and the authors say that they have no speed-up. But a quantum computer produces probabilities by
# its nature, and the paper shows how to make one of them mean "how common is this point?". Its
# circuit is small enough for today's machines, and could become one part of a larger quantum
# program. It is also a rare quantum algorithm that you can follow from end to end, knowing only
# Python and vectors.
#
# ## 1. Put a bump on each point
#
# We want a curve that is high where the data is crowded, and low where it is sparse. Such a curve
# is called a *density*. The standard way to get one is to put a bump on each data point, and to add
# up the bumps. Each bump has the shape $e^{-\text{distance}^2}$, and is scaled so that the total
# area is 1.

# %%
import numpy as np

from qdemde_lib.datasets import MIXTURE_1D

data = MIXTURE_1D.sample(20, 0)[:, 0]  # Twenty numbers, in two clusters.
bump_area = np.sqrt(np.pi)


def density_from_bumps(x):
    return np.mean(np.exp(-((x - data) ** 2))) / bump_area


print(f"At -1: {density_from_bumps(-1):.2f}. At 6: {density_from_bumps(6):.2f}.")

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the bumps", "figure": {"caption": "Twenty data points (ticks), the bump on each (grey), and their sum (green).", "name": "fig-tour-bumps"}, "image": {"alt": "Twenty small bumps add up to a curve with peaks near minus 1 and 3."}}
line = np.linspace(-6, 8, 281)
plots.draw_bumps(plots.panels(height=2.1), data, 1.0, line)
plt.show()

# %% [markdown]
# This works well, but every new test point must visit every data point. With a million data points
# that is slow. The next two steps let us visit the data only once.
# {ref}`Chapter 1 <ch-kde>` says more about the bumps.
#
# ## 2. Turn each point into a few arrows
#
# Picture a row of $d = 8$ dials, each with one arrow. Each dial has a *speed*, and a point $x$ turns
# its arrow to the angle $\text{speed} \times x$. We draw the eight speeds at random, once, and use
# them for all points. (The `seed` below fixes them. We use a typical draw, neither lucky nor
# unlucky.)
#
# In code, an arrow at the angle $a$ is the complex number `np.exp(1j * a)`. The vector of a point's
# eight arrows, scaled to length 1, is called its *state*. Two nearby points have nearly the same
# arrows, and two distant points have unrelated ones. We measure their *similarity*, from 0 to 1, by
# the squared size of the dot product of their states.

# %% tags=["parameters"]
seed = 36

# %%
d = 8
speeds = np.random.RandomState(seed).normal(size=d)


def state(x):
    return np.exp(1j * speeds * x) / np.sqrt(d)


for x in (-0.7, 6):
    print(f"Similarity of -1 and {x}: {abs(np.vdot(state(-1), state(x))) ** 2:.2f}")

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the arrows", "figure": {"caption": "Left: the states of three points. Right: the similarity of each point to the point $-1$. It roughly follows the bump on that point.", "name": "fig-tour-arrows"}, "image": {"alt": "Three rows of eight dials. The rows for minus 1 and minus 0.7 look alike, and the row for 6 differs. Beside them the similarity peaks at minus 1, like a bump, with low ripples further away."}}
left, right = plots.panels(2, height=2.1, width_ratios=[1.3, 1], gridspec_kw={"wspace": 0.08})
plots.draw_dials(left, [state(x) for x in (-1, -0.7, 6)])
left.set_yticks([0, -1, -2], ["$x = -1$", "$x = -0.7$", "$x = 6$"])
left.tick_params(length=0)
bump = np.exp(-((line + 1) ** 2))
similarity = np.array([abs(np.vdot(state(-1), state(x))) ** 2 for x in line])
right.fill_between(line, bump, color=plots.COLOURS["KDE"], alpha=0.28, lw=0, label="bump")
right.plot(line, similarity, color=plots.COLOURS["QRFF"], label="similarity")
right.set(xlabel="$x$", ylabel="similarity to $-1$")
right.legend()
plt.show()

# %% tags=["remove-cell"]
from qdemde_lib.notebook import claim, quote

claim(np.corrcoef(bump, similarity)[0, 1] > 0.9, "The similarity has roughly the shape")

# %% [markdown]
# The similarity has roughly the shape of a bump. So, in place of adding bumps, we can average the
# test point's similarity to all the data points. Call this average its *score*.
# {ref}`Chapter 2 <ch-fourier>` shows why random speeds give a bump.
#
# ## 3. Average the data into one matrix
#
# Write $\psi$ for the test point's state, and $\phi$ for a data point's, both as columns. Their
# similarity can be written as $\psi^\dagger (\phi\, \phi^\dagger)\, \psi$. The dagger turns a column
# into a row, and reverses each angle. The middle part is a $d \times d$ matrix, with one entry for
# each pair of dials: an arrow at the difference of their angles. It does not depend on the test
# point. So we can average it over the data in advance, and call the result $\rho$ ("rho"). Then
#
# $$
# \text{score} = \psi^\dagger \rho\, \psi.
# $$

# %%
rho = np.mean([np.outer(state(x), state(x).conj()) for x in data], axis=0)
for x in (-1, 6):
    print(f"Score of {x}: {np.vdot(state(x), rho @ state(x)).real:.2f}")

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the matrices", "figure": {"caption": "Each data point gives a matrix of arrows. In their average, an entry stays long (dark) where the points agree, and shrinks where they cancel.", "name": "fig-tour-matrix"}, "image": {"alt": "Three eight by eight grids of arrows, one for each of three data points, and then their average over all twenty points, in which some arrows are long and others have nearly vanished."}}
axes = plots.panels(4, height=2.1)
for ax, x in zip(axes, np.sort(data)[[0, 10, -1]], strict=False):
    plots.draw_matrix(ax, np.outer(state(x), state(x).conj()))
    ax.set_title(f"the point ${x:.1f}$")
plots.draw_matrix(axes[-1], rho)
axes[-1].set_title(r"$\rho$: the average of all 20", weight="bold")
plt.show()

# %% [markdown]
# The matrix $\rho$ is called a *density matrix*. It has 64 entries, whether the data has
# twenty points or a million. A score needs only $\rho$, and not the data.
# {ref}`Chapter 3 <ch-density-matrices>` and {ref}`chapter 4 <ch-quantum-features>` build it slowly.
#
# ## 4. Turn the score into a game of dice
#
# A quantum computer gives random outcomes, so we need a game of chance whose probability of
# winning is the score. From $\rho$ we compute eight special states, called its *eigenvectors*. We call
# them *patterns*. Unlike a point's state, a pattern has arrows of different lengths.
# Pattern 0 is the state that is most similar to the data on average, and each later
# one covers what the earlier ones miss. Any point's similarities to the eight patterns add up to 1,
# so they can be the probabilities of the faces, 0 to 7, of an unfair die. We make two such dice.
#
# - **The test point's die** uses the test point's similarity to each pattern.
# - **The matrix's die** uses the data's average similarity to each pattern. These eight numbers are
#   called the *eigenvalues* of $\rho$.
#
# Roll both. **The chance that they show the same face is exactly the score,** as
# {ref}`chapter 6 <ch-circuit>` proves. An ordinary point is
# similar to the same patterns as the data, so its die often matches.

# %%
eigenvalues, eigenvectors = np.linalg.eigh(rho)
matrix_die = eigenvalues[::-1].clip(0)  # The likeliest face first.
patterns = eigenvectors[:, ::-1].conj().T
for x in (-1, 6):
    point_die = np.abs(patterns @ state(x)) ** 2
    print(f"Chance of a match at {x}: {np.sum(matrix_die * point_die):.2f}")

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the dice", "figure": {"caption": "Top: pattern 0 is similar to both clusters, and pattern 1 to their outer edges. Bottom: one die cuts the square into columns, and the other into rows, as wide as their faces are likely. A roll of both is a random spot in the square. The orange area, where the faces match, is the score.", "name": "fig-tour-dice"}, "image": {"alt": "Two rows of eight arrows, beside the curves of their similarity to each point. Below are two squares with the same columns. For the test point minus 1, about half of the square is orange. For the test point 6, only a thin part is."}}
(arrows, curves), squares = plots.panels(2, 2, height=4.7, height_ratios=[1, 1.7])
plots.draw_dials(arrows, patterns[:2].conj())
arrows.set_yticks([0, -1], ["pattern 0", "pattern 1"])
arrows.tick_params(length=0)
to_patterns = np.array([np.abs(patterns @ state(x)) ** 2 for x in line])
for face, style in enumerate(["-", "--"]):
    curves.plot(line, to_patterns[:, face], style, color=plots.BLUE, label=f"pattern {face}")
curves.plot(data, 0 * data, "k|", ms=12)
curves.set(xlabel="$x$", ylabel="similarity", ylim=(0, 1.25))
curves.legend(loc="upper center", ncols=2, borderaxespad=0)
for ax, x in zip(squares, (-1, 6), strict=True):
    plots.draw_dice(ax, matrix_die, np.abs(patterns @ state(x)) ** 2)
    ax.set(xlabel="the matrix's die", ylabel=f"the die of the test point ${x}$")
plt.show()

# %% tags=["remove-cell"]
ordinary_die = np.abs(patterns @ state(-1)) ** 2
quote(".3f", tour_matrix_face=matrix_die[0], tour_point_face=ordinary_die[0])
quote(".3f", tour_both_faces=matrix_die[0] * ordinary_die[0])
data_dice = np.array([np.abs(patterns @ state(x)) ** 2 for x in np.sort(data)])
assert np.allclose(data_dice.mean(axis=0), matrix_die)
likes_both = data_dice[:10, 0].mean() > 0.4 and data_dice[-5:, 0].mean() > 0.4
likes_edges = data_dice[[0, -1], 1].min() > np.median(data_dice[:, 1])
claim(likes_both and likes_edges, "pattern 0 is similar to both clusters")
far_die = np.abs(patterns @ state(6)) ** 2
claim(far_die[matrix_die < 0.01].sum() > 0.5, "favours faces that")

# %% [markdown]
# In the left square, the matrix's die shows face 0 with probability {glue:text}`tour_matrix_face`, and the
# test point's die with probability {glue:text}`tour_point_face`. Both do so with the product,
# {glue:text}`tour_both_faces`, which is the large orange box. On the right, the test point's die
# favours faces that the matrix's die almost never shows.
#
# ## 5. Let a quantum circuit roll the dice
#
# A *qubit* is a quantum bit. Three qubits hold a vector of $2^3 = 8$ complex numbers. Reading them
# gives one position from 0 to 7 at random, with the squared size of that entry as its probability.
# So three qubits are a die with eight faces. A *circuit* is a program for qubits, and the paper's
# has four steps.
#
# 1. **Load** the test point's state into three qubits, and the matrix's die into three more.
# 2. **Rotate** the first three: multiply their vector by the matrix `patterns`, as the last cell did. They
#    are now the test point's die.
# 3. **Compare** the dice, bit by bit. This leaves 0 in the first three qubits only if they match.
# 4. **Read** those three qubits.
#
# One run is one roll. We simulate 1,000 runs with the library Qiskit, and count the zeros.

# %%
from qiskit import QuantumCircuit
from qiskit.primitives import StatevectorSampler

simulator = StatevectorSampler(seed=np.random.default_rng(seed))
runs = 1000


def circuit_for(x):
    first, second = [0, 1, 2], [3, 4, 5]
    circuit = QuantumCircuit(6, 3)
    circuit.prepare_state(state(x), first, label="load the\ntest point")
    circuit.prepare_state(np.sqrt(matrix_die), second, label="load the\nmatrix's die")
    circuit.unitary(patterns, first, label="rotate")
    circuit.cx(second, first)  # Compare.
    circuit.measure(first, [0, 1, 2])  # Read.
    return circuit


def count_zeros(x):
    result = simulator.run([circuit_for(x)], shots=runs).result()[0]
    return result.data.c.get_int_counts().get(0, 0)


zeros = {x: count_zeros(x) for x in (-1, 6)}
print(f"Zeros at -1: {zeros[-1]}. Zeros at 6: {zeros[6]}.")

# %% tags=["remove-cell"]
misses = [zeros[x] / runs - np.vdot(state(x), rho @ state(x)).real for x in zeros]
claim(np.abs(misses).max() < 0.05, "apart from a little noise")

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the circuit", "figure": {"caption": "The circuit, read from left to right. Each line $q$ is a qubit. The three vertical links compare the dice, and the three meters read the result into the ordinary bits $c$. Only the top left box depends on the test point.", "name": "fig-tour-circuit"}, "image": {"alt": "Six wires. The upper three pass through boxes that load the test point and rotate it. The lower three pass through a box that loads the matrix's die. Three CNOT gates join them, and the upper three are measured."}}
outline = circuit_for(-1)
for place, step in enumerate(outline.data[:3]):  # Plain boxes, without their lists of numbers.
    box = QuantumCircuit(3).to_gate(label=f"{step.operation.label}  ")
    outline.data[place] = step.replace(operation=box)
plots.draw(outline, scale=0.62)

# %% [markdown]
# **The share of zeros is the score, apart from a little noise** that more runs would reduce. The other
# outcomes only say that the dice did not match. {ref}`Chapter 5 <ch-primer>` teaches qubits from
# the start, and {ref}`chapter 6 <ch-circuit>` proves that the circuit works.
#
# ## 6. Flag the point if its density is low
#
# Dividing the score by the area of a bump gives the density, as in step 1. Last, we need a
# *threshold*. We put it where a tenth of the data lies below it, and flag any test point with a
# lower density.


# %%
def density_from_counts(x):
    return count_zeros(x) / runs / bump_area


threshold = np.quantile([density_from_counts(x) for x in data], 0.1)
for x in (-1, 6):
    print(f"{x} is", "an anomaly." if density_from_counts(x) < threshold else "ordinary.")

# %% tags=["hide-input"] mystnb={"code_prompt_show": "Show the code that draws the density", "figure": {"caption": "Each dot comes from 1,000 runs of the circuit. The dots follow the two peaks of the bumps, and the test point 6 falls under the threshold.", "name": "fig-tour-density"}, "image": {"alt": "Dots trace two peaks a little above the sum of the bumps, and level off at the floor on both sides. The test point minus 1 is above a dashed threshold. The test point 6 is under it, and is marked with a cross."}}
places = np.linspace(-6, 8, 57)
measured = np.array([density_from_counts(x) for x in places])
from_bumps = [density_from_bumps(x) for x in line]
is_tested, floor = np.isin(places, (-1, 6)), 1 / d / bump_area
ax = plots.panels(height=2.6)
ax.fill_between(line, from_bumps, color=plots.COLOURS["KDE"], alpha=0.28, lw=0, label="from bumps")
ax.plot(places, measured, ".", color=plots.COLOURS["QRFF"], label="from counts")
ax.axhline(floor, ls=":", lw=1, color="black", label="floor")
plots.draw_threshold(ax, places[is_tested], measured[is_tested], threshold)
ax.set_ylim(bottom=0)
ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
plt.show()

# %% tags=["remove-cell"]
at_ordinary, at_anomaly = measured[is_tested]
claim(at_anomaly < threshold < at_ordinary, "The reading 6 is flagged")
is_far = np.abs(places[:, None] - data).min(axis=1) > 2
claim(0.5 < measured[is_far].mean() / floor < 1.5, "the dots do not fall to zero")

# %% [markdown]
# The reading 6 is flagged, and that is the whole method. {ref}`Chapter 9 <ch-anomaly>` applies it
# to medical data, where each point has 21 numbers.
#
# Notice that far from the data, the dots do not fall to zero. Eight unrelated arrows do not cancel
# exactly, so even distant points have a similarity of $1/d$ on average. We call the level that this
# leaves the *floor*. It also lifts the dots above the green area.
#
# More arrows lower the floor, and bring the dots closer to the bumps. The price
# is a larger matrix and a longer circuit: each doubling of $d$ adds two qubits, and makes the
# circuit about four times as long.
#
# :::{fold-start} A check of this page against the book's package
# :::
#
# The package `qdemde_lib` has the same method as the class `QDEMDE`, which is the paper's name for
# it. `QRFF` is the paper's name for the arrows with random speeds.

# %%
from qiskit.quantum_info import Statevector

from qdemde_lib import KDE, QDEMDE, QRFF

X, test_points = data[:, None], np.linspace(-6, 8, 15)[:, None]
model, bumps = QDEMDE(QRFF(d, 1.0, seed)).fit(X), KDE(1.0).fit(X)
assert np.allclose(model.rho_, rho)
for point in test_points:
    unread = circuit_for(point[0]).remove_final_measurements(inplace=False)
    chance_of_zero = Statevector(unread).probabilities([0, 1, 2])[0]
    assert np.isclose(chance_of_zero, model.expectation([point])[0])
    assert np.isclose(density_from_bumps(point[0]), bumps.density([point])[0])

# %% [markdown]
# The matrix, the circuit and the bumps all agree. Next we try 101 draws of the speeds for each $d$.
# The error is the mean distance from the sum of the bumps. This page's draw has the median error.

# %%
grid = np.linspace(-6, 8, 141)[:, None]
exact, errors = bumps.density(grid), {}
for size in (4, 8, 16, 64):
    estimates = [QDEMDE(QRFF(size, 1.0, draw)).fit(X).density(grid) for draw in range(101)]
    errors[size] = np.abs(np.array(estimates) - exact).mean(axis=1)
    print(f"d = {size:2}: median error {np.median(errors[size]):.3f}")
print("The median draw for d = 8 has the seed", np.argsort(errors[8])[50])

# %% tags=["remove-cell"]
claim(np.argsort(errors[8])[50] == seed, "We use a typical draw")
claim(np.all(np.diff([np.median(x) for x in errors.values()]) < 0), "More arrows lower the floor")

# %% [markdown]
# :::{fold-end}
# :::
#
# ## What we found
#
# We reran every experiment in the paper, with a simulator in place of the quantum computer. The
# method works as described, and we {ref}`reproduced <ch-scorecard>`
# {glue:text}`scorecard_reproduced` of the {glue:text}`scorecard_judged` published numbers that did
# not come from a real machine; most of the rest are in one table, whose settings the paper does not
# give.
# The paper also *trains* the speeds instead of drawing them at random,
# which helps to find anomalies in its medical data, though we could not confirm that it gives better
# densities. For {ref}`points in a plane <ch-two-dimensions>`, the floor is most of the method's
# error. {ref}`Optimising the matrix and the arrows together <ch-likelihood>` removes nearly all of that
# error, although a standard method on an ordinary computer still does better.
#
# ## Where to go next
#
# - To learn the method properly, start at {ref}`chapter 1 <ch-kde>`. If you know machine learning or
#   quantum computing, take a {ref}`shorter way in <page-ways-in>`.
# - To read beside the paper, open {ref}`the paper, rebuilt <page-map>`, which has all its figures and
#   results on one page.
#
# ## Quiz
#
# Predict each answer, and then try it in {ref}`the picture at the top <fig-tour-chain>`.
#
# :::{quiz} The circuit gives 0 in 500 of 1,000 runs. What does that tell you?
# - [ ] The test point is an anomaly with probability one half.
#
#   The counts measure a similarity. Only the threshold turns that into a decision.
# - [x] The test point's average similarity to the data is about one half.
#
#   The share of zeros is the score. Dividing it by the area of a bump gives the density.
# - [ ] The circuit failed in half of the runs.
#
#   The other outcomes are not faults. They are the rolls in which the dice did not match.
# :::
#
# :::{quiz} You move the test point. What stays the same?
# - [x] The matrix and its die.
#
#   They come from the data alone, so we compute them only once.
# - [ ] The test point's arrows.
#
#   Their speeds stay the same, but each arrow turns as the point moves.
# - [ ] The number of zeros.
#
#   The test point's die changes, and so does the chance of a match.
# :::
#
# :::{quiz} The test point is at 6, far from the data. You raise $d$ from 8 to 64. What do you expect?
# - [ ] More zeros, because there are more faces that can match.
#
#   There are also many more ways for the two faces to differ.
# - [ ] The same number of zeros, with less noise.
#
#   More runs would do that. More arrows change the score itself.
# - [x] Fewer zeros, because the floor falls.
#
#   Far from the data the score is about $1/d$. Near the data it stays high, and approaches the value from the bumps.
# :::
