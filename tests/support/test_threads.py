from threadpoolctl import threadpool_limits

from qdemde_lib._support import threads


def counts():
    return [pool["num_threads"] for pool in threads._controller().select(user_api="blas").info()]


def test_the_limit_holds_inside_the_block_only():
    with threadpool_limits(2, "blas"):
        before = counts()
        with threads.single_threaded():
            assert set(counts()) <= {1}
        assert counts() == before


def test_only_small_matrices_are_held_to_one_thread():
    with threadpool_limits(2, "blas"):
        before = counts()
        with threads.threads_for(threads.SMALL_MATRIX):
            assert set(counts()) <= {1}
        with threads.threads_for(threads.SMALL_MATRIX + 1):
            assert counts() == before
