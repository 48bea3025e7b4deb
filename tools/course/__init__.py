"""Make the teaching pack from the book: notebooks, slides, homework and PDFs."""

import sys

from .. import contents, editions, exercises, myst, plain

# These were released here. The site needs them too, and nothing outside the course may import it.
for _module in (contents, editions, exercises, myst, plain):
    sys.modules[_module.__name__.replace("tools", __name__, 1)] = _module
