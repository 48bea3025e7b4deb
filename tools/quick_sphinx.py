"""The command ``jupyter-book``, without the garbage collector.

Sphinx keeps millions of small objects until it ends, and searching them only costs time.
"""

import gc

if __name__ == "__main__":
    gc.disable()
    from jupyter_book.cli.main import main

    main()
