"""The command ``jupyter-book``, made quicker."""

from jupyter_book.cli.main import main

if __name__ == "__main__":
    main()
