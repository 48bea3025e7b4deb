# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Density estimation with density matrices
#
# A companion to *Quantum density estimation with density matrices: Application to quantum anomaly
# detection* {cite:p}`useche2024`. It is independent work: the paper's authors did not write or review it.
#
# You have thousands of measurements, and a new one arrives. Is it ordinary, or is it an *anomaly* that
# deserves a closer look? One way to decide is to estimate the *probability density* of the data, a
# function that is high where measurements are common and low where they are rare. The standard method,
# *kernel density estimation*, compares the new measurement with every old one, which is slow.
#
# The paper instead summarises the whole data set in one small matrix, called a *density matrix*. It
# then reads the density out of that matrix with a *quantum circuit*, which is a program for a quantum
# computer. This book builds the method step by step, reruns the paper's experiments on an ordinary
# computer, and reports which of its numbers we could reproduce.

# %% tags=["parameters", "remove-cell"]
seed = 0

# %% tags=["headline", "hide-input"] mystnb={"code_prompt_show": "Show the code that makes the three estimates", "figure": {"caption": "Three estimates of the density of the same 10,000 points in a plane. A brighter colour means a higher density. The left one is the standard method. The other two try to copy it with a 32 × 32 matrix and the same simulated quantum circuit.", "name": "fig-front"}, "image": {"alt": "Three heat maps of a density with two crescents. The paper's method shows them over an uneven background. Ours looks the same as the kernel density estimate."}}
import matplotlib.pyplot as plt

from qdemde_lib import LikelihoodQDEMDE
from qdemde_lib.notebook import plots
from qdemde_lib.paper import two_dimensions

plots.use_book_style()
task = two_dimensions.TASKS["Potential 1"]
X = task.sample(seed)
kde = task.kde(X)
paper = task.estimate(X, two_dimensions.frequencies(seed)["QAFF"], "aer")
fitted = LikelihoodQDEMDE(gamma=task.gamma, bounds=task.bounds, backend="aer", random_state=seed)
ours = fitted.fit(X).density(task.grid())
shown = {"Kernel density estimate": kde, "The paper's method": paper, "Ours, same circuit": ours}
plots.density_panels(plots.panels(3, height=2.5), shown, task.bounds)
plt.show()

# %% tags=["remove-cell"]
from qdemde_lib.metrics import kl_divergence
from qdemde_lib.notebook import claim, quote

claim(100 * kl_divergence(kde, ours) < kl_divergence(kde, paper), "over a hundred times smaller")
quote(".1f", front_paper_kl=kl_divergence(kde, paper))

# %% [markdown]
# ## What we found
#
# **The circuit is correct. Most of the published results can be reproduced, but usually only
# weakly.** We reran the experiment behind each result many times, with different random numbers. We
# call a result *reproduced* if it lies within the range in which 95% of such runs are expected to
# fall. Some results came from a real quantum computer, which we can only imitate with a model of its
# errors, so we call those *emulated* and do not judge them. A match is *weak* if our range is so wide
# that it proves little: it also holds the score that the paper gives for another version of its
# method, or the score of an estimate that is the same everywhere. **{glue:text}`scorecard_tally`** The {ref}`scorecard <ch-scorecard>`
# lists them all.
#
# **The paper's estimate does not fall to zero far from the data.** It stays near a constant, which we
# call the *floor*. You can see it as the uneven, brighter background of the middle picture. The paper
# subtracts it in one experiment, and does not analyse it. We {ref}`derive its height <sec-floor>`.
#
# **The same circuit can do much better.** The {ref}`KL divergence <sec-metrics>` measures how much
# two densities differ, and is 0 when they are equal. Between the left and middle pictures it is
# {glue:text}`front_paper_kl`, which for this measure is a poor match. For the right picture we tuned
# the circuit's inputs to fit the data, and the divergence is over a hundred times smaller. The
# pictures show the first of our runs, which is an unlucky one for the paper's method:
# {glue:text}`two_seed_rank` of its runs have a somewhat lower divergence. {ref}`Chapter 18 <ch-likelihood>` explains the tuning, and repeats the
# comparison with other random numbers and other data.
#
# Neither version runs faster on a quantum computer than on an ordinary one, and the paper does not
# claim that it does.
#
# ## Three ways to use this book
#
# **Read it.** Start at {ref}`ch-kde`. You need linear algebra, first-year calculus and Python. The book
# introduces the probability and the quantum computing that it uses. Chapters 1 to 6 build the method,
# and chapters 7 to 9 run the paper's main experiments. If you already know machine learning or quantum
# computing, there is a {ref}`shorter way in <page-ways-in>`. To read beside the paper, use the
# {ref}`map <page-map>` from its sections, equations, figures and tables.
#
# **Rerun it.** In a copy of the project's repository, the command `make book` runs the chapters and
# rebuilds these pages, and `qdemde reproduce` prints the scorecard. (The paper calls its method
# Q-DEMDE, which gives the command and the package their names.) Then try the method on
# {ref}`your own file <ch-own-data>`.
#
# **Teach it.** The chapters have objectives, exercises with solutions, and quizzes. `make course`
# turns them into students' notebooks, slides, homework and PDFs, and the {ref}`teacher's guide <page-teaching>`
# has the lesson plans.
#
# ## Conventions
#
# "Figure 4", "Table V" and "Section III" always refer to the paper. Our own pictures are numbered as
# *illustrations*. The symbols are collected on {ref}`one page <page-notation>`.
#
# In each lesson, the code that you can see is a complete program: copy the cells in order, and
# they run. They use the book's Python package, `qdemde_lib`. The code that draws the pictures is
# folded away, and a click opens it. A line that starts with `assert` is a check, which prints nothing
# when it passes.
#
# A chapter's reading time is for reading alone. Allow half as much again to redo its
# derivations on paper, and more for its exercises.
#
# Results in the text are filled in by the code when the book is built. If you rerun a chapter with other
# parameters and one of its statements stops being true, a notice appears beside that paragraph.
