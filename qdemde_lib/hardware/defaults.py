"""The defaults that the command and the chapter share, so that they share their records too."""

from pathlib import Path

BUDGET_SECONDS = 300  # Half of what the free plan gives in 28 days.
DEFAULT_SHOTS = {"density": 2000, "anomaly": 400}
FOLDER = Path("hardware_runs")
