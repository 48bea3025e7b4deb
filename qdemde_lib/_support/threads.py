"""Running linear algebra on one thread."""

from contextlib import AbstractContextManager, nullcontext
from functools import cache
from typing import Any

import scipy.linalg  # noqa: F401  (SciPy's own BLAS must be loaded before the controller looks.)
from threadpoolctl import ThreadpoolController

SMALL_MATRIX = 256  # Rows.


@cache
def _controller() -> ThreadpoolController:
    return ThreadpoolController()


def single_threaded() -> AbstractContextManager[Any]:
    """Limit BLAS to one thread inside a ``with`` block.

    Sums then come out the same whatever the thread count. Optimisers also run several times
    faster, because NumPy's and SciPy's thread pools stop competing for the cores.
    """
    return _controller().limit(limits=1, user_api="blas")


def threads_for(dimension: int) -> AbstractContextManager[Any]:
    """Use one thread for small matrices, and leave large ones all of them.

    Threads gain little on a small product, and on a busy machine they slow it many times over.
    """
    return single_threaded() if dimension <= SMALL_MATRIX else nullcontext()
