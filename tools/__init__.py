"""What runs the chapters and builds the book. Run each module from the top of the checkout."""

import sys

# jsonschema does without this checker of IRIs, which takes a second to load. No notebook needs it.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
