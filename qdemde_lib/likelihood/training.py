"""Training the phases and the density matrix together."""

from collections.abc import Iterator

import numpy as np

from .._support.adam import Adam
from .._support.arrays import ComplexArray, FloatArray, row_blocks
from ..density_matrices import density_matrix, spectral_decomposition
from ..features.phasors import phase_states
from .loss import loss_and_gradients
from .phases import basis
from .target import Target

START_POINTS = 4096
BATCH = 384
# Adam's largest steps: for a frequency in turns, a first cosine in radians, and a row of A.
FREQUENCY_RATE, BEND_RATE, FACTOR_RATE = 0.02, 0.05, 0.01
WARM_UP_STEPS = 50
# Keeps a nearly constant column from taking the whole lattice for itself.
SMALLEST_SPREAD = 0.03


def lattice(n_components: int, spreads: FloatArray) -> FloatArray:
    """Give the d slowest waves that are periodic on the unit cube, in turns, as shape (d, D).

    A wave is slow if it turns little within ``spreads``, so narrow columns get more frequencies.
    """
    turns = np.arange(n_components) - (n_components - 1) // 2
    points, costs = np.zeros((1, 0)), np.zeros(1)
    for spread in spreads:
        # Measuring from a quarter turn breaks the tie between each wave and its mirror image.
        extended = np.add.outer(costs, (spread * (turns - 0.25)) ** 2)
        best = np.argsort(extended, axis=None, kind="stable")[:n_components]
        kept, added = np.unravel_index(best, extended.shape)
        points, costs = np.column_stack([points[kept], turns[added]]), extended[kept, added]
    return points


def train(
    target: Target,
    n_components: int,
    rank: int,
    n_harmonics: int,
    n_steps: int,
    rng: np.random.RandomState,
) -> tuple[FloatArray, ComplexArray, FloatArray]:
    r"""Give the coefficients of the phases, :math:`\rho`, and the loss at each step.

    Each step of Adam sees fresh points, so its cost does not depend on the number of rows. Their
    noise is far above single precision, which is twice as fast.
    """
    start, start_factor = _start(target, n_components, rank, n_harmonics, rng)
    values = np.concatenate([start.ravel(), start_factor.view(float).ravel()]).astype(np.float32)
    coefficients = values[: start.size].reshape(start.shape)
    factor = values[start.size :].view(np.complex64).reshape(start_factor.shape)
    rates = np.full_like(values, FACTOR_RATE / np.sqrt(rank))
    term_rates = np.r_[FREQUENCY_RATE, BEND_RATE / np.sqrt(np.arange(1, n_harmonics + 1))]
    rates[: start.size].reshape(start.shape)[:] = term_rates[:, None]
    n_nodes = 48 + 4 * n_harmonics + 2 * int(np.ptp(start[:, 0]))

    adam, losses = Adam(forgetting=0.01, epsilon=1e-8), np.empty(n_steps)
    for step, (shift, points) in enumerate(_draws(target, n_steps, rng)):
        # On a fixed grid the model would learn to hide its mass between the nodes.
        nodes = (np.arange(n_nodes) + shift) / n_nodes
        losses[step], by_coefficients, by_factor = loss_and_gradients(
            coefficients, factor, points, nodes.astype(np.float32)
        )
        gradient = np.concatenate([by_coefficients.ravel(), by_factor.view(np.float32).ravel()])
        schedule = min((step + 1) / WARM_UP_STEPS, 1, 1.5 * (1 - step / n_steps))
        values -= adam.step(gradient, schedule, rates)

    A = factor.astype(complex)
    return coefficients.astype(float), A @ A.conj().T / np.vdot(A, A).real, losses


def _draws(
    target: Target, n_steps: int, rng: np.random.RandomState
) -> Iterator[tuple[float, np.ndarray]]:
    """Give each step a uniform number and a batch. Many at a time cost half as much each."""
    size = 1 + (1 + target.n_features) * BATCH
    for steps in row_blocks(n_steps, 2 * size):
        uniforms = rng.random_sample((len(range(n_steps)[steps]), size))
        batches = target.batches(uniforms[:, 1:].reshape(len(uniforms), -1, BATCH))
        yield from zip(uniforms[:, 0], batches.astype(np.float32), strict=True)


def _start(
    target: Target, n_components: int, rank: int, n_harmonics: int, rng: np.random.RandomState
) -> tuple[FloatArray, ComplexArray]:
    """Start from straight phases on the lattice, and from the paper's average of projectors."""
    points = target.draw(START_POINTS)
    coefficients = np.zeros((points.shape[1], n_harmonics + 1, n_components))
    coefficients[:, 0] = lattice(n_components, np.hypot(points.std(axis=0), SMALLEST_SPREAD)).T
    states = phase_states(basis(points, 1)[..., 0] @ coefficients[:, 0])
    eigenvalues, eigenvectors = spectral_decomposition(density_matrix(states), rank)
    # A column of zeros would have no gradient, and stay zero.
    noise = rng.normal(scale=0.01 / np.sqrt(rank), size=(n_components, 2 * rank)).view(complex)
    factor = noise + eigenvectors * eigenvalues / np.linalg.norm(eigenvalues)
    return coefficients, np.ascontiguousarray(factor)
