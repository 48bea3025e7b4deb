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
# You have thousands of measurements, and a new one arrives. Is it ordinary, or is it an *anomaly*? To
# decide, we estimate the *density* of the data: how common each value is. The paper packs the whole
# data set into one small matrix, and a quantum circuit reads the density out of it. This book builds
# that method from nothing, reruns every experiment, and checks each published result.
#
# **Start with {ref}`the paper in fifteen minutes <ch-tour>`.**

# %% tags=["parameters", "remove-cell"]
seed = 0

# %% tags=["remove-input"] mystnb={"figure": {"caption": "The density of 10,000 points in a plane. The two pictures on the right try to copy the first with the same simulated circuit and a 32 × 32 matrix. Each shows its method's median run.", "name": "fig-front"}, "image": {"alt": "Three heat maps of a density with two crescents. The paper's method shows them over an uneven background. With fitted inputs, the picture looks the same as the standard estimate."}}
import matplotlib.pyplot as plt

from qdemde_lib import LikelihoodQDEMDE
from qdemde_lib.metrics import kl_divergence
from qdemde_lib.notebook import plots
from qdemde_lib.paper import two_dimensions

plots.use_book_style()
task = two_dimensions.TASKS["Potential 1"]
X = task.sample(seed)
kde = task.kde(X)


def the_papers(run):
    return task.estimate(X, two_dimensions.frequencies(run)["QAFF"], "aer")


def with_fitted_inputs(run):
    model = LikelihoodQDEMDE(gamma=task.gamma, bounds=task.bounds, backend="aer", random_state=run)
    return model.fit(X).density(task.grid())


def median_run(method, n_runs):
    estimates = [method(run) for run in range(n_runs)]
    return sorted(estimates, key=lambda estimate: kl_divergence(kde, estimate))[n_runs // 2]


paper = median_run(the_papers, n_runs=7)
ours = median_run(with_fitted_inputs, n_runs=3)  # These are slower, and hardly differ.
shown = {
    "The standard method": kde,
    "The paper's method": paper,
    "Its circuit, with our inputs": ours,
}
plots.density_panels(plots.panels(3, height=2.5), shown, task.bounds)
plt.show()

# %% tags=["remove-cell"]
from qdemde_lib.notebook import claim

claim(100 * kl_divergence(kde, ours) < kl_divergence(kde, paper), "over a hundred times smaller")
claim(paper[kde < kde.max() / 1000].mean() > kde.max() / 10, "does not fall to zero")

# %% [markdown]
# ## What we found
#
# - **The method works as described.** We {ref}`reproduced <ch-scorecard>`
#   {glue:text}`scorecard_reproduced` of the {glue:text}`scorecard_judged` published numbers that we
#   could judge. Most misses are in one table, whose settings the paper does not give. The paper's
#   other numbers came from a real quantum computer, which we could only imitate.
# - **Training the way that points are encoded helps to find anomalies,** modestly, as the paper says.
#   We could not confirm that it gives better densities.
# - **Far from the data, the estimate does not fall to zero.** That is the haze in the middle picture,
#   and we {ref}`derive its height <sec-floor>`.
# - **The same circuit can do much better.** When we {ref}`fit its inputs to the data <ch-likelihood>`,
#   as on the right, the error is over a hundred times smaller. A good classical method is better still.
# - **The circuit is no faster than an ordinary computer,** and the paper does not claim that it is.
#
# ## Three ways to use this book
#
# (doors)=
# - **Read it.** Take {ref}`the tour <ch-tour>`, and then start at {ref}`chapter 1 <ch-kde>`. You need
#   linear algebra, first-year calculus and Python. We teach the quantum computing.
# - **Rerun it.** {ref}`The paper, rebuilt <page-map>` has every figure and result, with the command that
#   reruns it. Then try {ref}`your own data <ch-own-data>`.
# - **Teach it.** The {ref}`teacher's guide <page-teaching>` has lesson plans. `make course` writes the
#   slides, notebooks and homework.
