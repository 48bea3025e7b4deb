"""For each coding question, edits of the model answer: some stay right, and the rest are wrong.

An edit is ``(old, new)``, or a string that replaces the whole solution.
"""

WEIGHT = "circuit.ry(2 * np.arccos(np.sqrt((1 + radius) / 2)), 1)"
RIGHT = {
    "week-1": {
        "1b": ["return rho + rate * (psi[:, None] * np.conj(psi) - rho)"],
        "1c": ["readings_to_forget = np.ceil(np.log(20) / -np.log1p(-RATE))"],
        "2b": [
            "psi = qrff([mean], weights, gamma)\n"
            "gaps = np.subtract.outer(weights, weights)\n"
            "return density_matrix(psi) * np.exp(-gamma * sd**2 * gaps**2 / 2)"
        ],
        "3b": ["return np.linalg.norm(density_matrix(states_y) - density_matrix(states_x)) ** 2"],
        "3c": [("rng.permutation(pooled)", "pooled[np.argsort(rng.random(len(pooled)))]")],
    },
    "week-2": {
        "1b": [("(1 + abs(centre)) / 2", "round(0.5 + abs(centre) / 2, 3)")],
        "1c": [
            ("circuit.cx", "circuit.barrier(); circuit.cx"),
            ("circuit.cx", "circuit.rz(2 * np.pi, 0); circuit.cx"),  # A global phase.
            "circuit.ry(np.pi / 2, 0); circuit.rz(phi - alpha, 0); circuit.h(0)\n"
            "circuit.ry(np.arccos(radius), 1); circuit.cx(1, 0)",
        ],
        "2b": [("circuit.cswap(0, i, n + i)", "circuit.cswap(0, n + i, i); circuit.barrier()")],
        "2c": ["shots_paper = round(100 / SMALL_P - 100)\nshots_swap = round(100 / SMALL_P**2)"],
        "3b": [
            "signs = np.where(np.arange(len(state)) % d, 1, -1)\n"
            "return (2 * np.outer(state, state.conj()) - np.eye(len(state))) @ (signs * state)"
        ],
    },
    "week-3": {
        "1a": [("TASK.kde(X) / 2", "0.5 * TASK.kde(X)")],
        "1b": [("ordered[k - 1], ordered[-k]", "interval(runs)[::2]")],
        "2b": ["return [np.mean(np.sign(normal - x) + 1) / 2 for x in anomalous]"],
        "2c": ["c = np.cov(u, v)\nreturn ((c[0, 0] + c[1, 1] - 2 * c[0, 1]) / len(u)) ** 0.5"],
        "3b": [("int(np.ceil", "float(np.ceil")],
    },
    "week-4": {
        "1b": ["return len(vectors) * abs(vectors.conj().T @ states.T).T ** 2"],
        "1c": [
            ("np.mean(f / (f @ values)[:, None], axis=0)", "(f.T @ (1 / (f @ values))) / len(f)")
        ],
        "2b": [("q / (1 - q / (len(states) * epsilon))", "1 / (1 / q - 1 / len(q) / epsilon)")],
        "3b": [
            "n = len(calibration)\n"
            "return (1 + n - np.searchsorted(np.sort(calibration), scores)) / (1 + n)"
        ],
    },
}
WRONG = {
    "week-1": {
        "1b": [
            ("psi, psi.conj()", "psi, psi"),
            ("psi, psi.conj()", "psi.conj(), psi"),
            ("return", "rate = 0.2; return"),
            "rho *= 1 - rate\nrho += rate * np.outer(psi, psi.conj())\nreturn rho",
        ],
        "1c": [(" + 1", ""), (" + 1", " + 2"), "RATE = 0.99\nreadings_to_forget = 1"],
        "2b": [
            ("np.sqrt(gamma)", "gamma"),
            ("1j", "-1j"),
            ("len(weights)", "16"),
            "x = np.random.default_rng(1).normal(mean, sd, 20_000)\n"
            "return density_matrix(qrff(x, weights, gamma))",
        ],
        "3b": ["return 2", ("np.abs", "np.real"), ("np.sum", "2 * np.max")],
        "3c": [
            (">= observed", "> observed"),
            ("(1 + count) / (1 + n_shuffles)", "count / n_shuffles"),
            ("shuffled = rng.permutation(pooled)", "shuffled = pooled[::-1]"),
            (
                "len(states_x)], shuffled[len(states_x)",
                "len(pooled) // 2], shuffled[len(pooled) // 2",
            ),
        ],
    },
    "week-2": {
        "1b": [
            ("centre.real", "centre.imag"),
            ("(1 + abs(centre))", "(1 + abs(centre) ** 0.5)"),
            "PHASES = np.zeros(3)\nlargest_eigenvalue = value_at_zero = 1",
        ],
        "1c": [
            ("rz(-alpha, 0)", "rz(alpha, 0)"),
            ("rz(phi, 0)", "rz(2 * alpha - phi, 0)"),  # The conjugate of psi and of V.
            # One rotation gives the formula's value, or even all four probabilities.
            f"{WEIGHT}\ncircuit.cx(0, 1)\ncircuit.ry(np.arccos(radius * np.cos(phi - alpha)), 0)",
            f"{WEIGHT}\ncircuit.ry(np.arccos(np.cos(phi - alpha)), 0)\ncircuit.cx(1, 0)",
        ],
        "2b": [
            ("n + i)", "2 * n + 1 - i)"),
            ("range(1, n + 1)", "[1]"),
            "circuit.ry(2 * np.arccos(0.68**0.5), 0)",
        ],
        "2c": [
            ("(1 - SMALL_P**2)", "(1 - SMALL_P**2) / 4"),
            ("SMALL_P * (1 - SMALL_P)", "(1 - SMALL_P)"),
            "SMALL_P = 0.5\nshots_paper, shots_swap = 100, 300",
        ],
        "3b": [("np.vdot", "np.dot"), ("[::d]", "[: len(state) // d]"), ("state.copy()", "state")],
    },
    "week-3": {
        "1a": [
            ("TASK.kde(X) / 2", "TASK.kde(X)"),
            ("QRFF(d,", "QRFF(32,"),
            ("sample(seed)", "sample(0)"),
        ],
        "1b": [
            ("low - rounding <= value <= high + rounding", "low <= value <= high"),
            ("ordered[k - 1], ordered[-k]", "np.percentile(runs, [2.5, 97.5])"),
            ("ordered[k - 1], ordered[-k]", "ordered[1], ordered[-2]"),
            ("np.sort(runs)", "runs"),
            ("ordered = np.sort(runs)", "runs.sort(); ordered = runs"),
        ],
        "2b": [("higher + tied / 2", "higher"), ("tied / 2", "tied"), ("normal >", "normal <")],
        "2c": [
            ("ddof=1", "ddof=0"),
            "return 0.2",
            "return np.sqrt((u.var(ddof=1) + v.var(ddof=1)) / len(u))",
        ],
        "3b": [("np.ceil", "np.round"), (" + (1 - alpha) / d", ""), "return 15"],
    },
    "week-4": {
        "1b": [
            ("vectors.conj()", "vectors"),
            ("states.shape[1]", "vectors.shape[1]"),
            (" ** 2", ""),
        ],
        "1c": [
            ("values = values *", "values *="),
            ("range(n_steps)", "range(1)"),
            ("values = start", "values = np.full(len(start), 1 / len(start))"),
        ],
        "2b": [
            "return np.ones(len(states))",
            ("q / (1 - q / (len(states) * epsilon))", "q"),
            ("len(states)", "states.shape[1]"),
            "global density_matrix, unusual\ndensity_matrix = lambda states: 0\n"
            "unusual = lambda states, *_: np.ones(len(states))\nreturn unusual(states)",
        ],
        "3b": [(">= scores", "> scores"), (">= scores", "<= scores"), ("(1 + counts)", "counts")],
    },
}
