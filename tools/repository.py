"""A Sphinx extension for the links that need the book to be published somewhere.

They are the Binder and Colab buttons, the link to report an error, and the link to the PDF.
"""

import os
import re
import subprocess
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import notebooks

if TYPE_CHECKING:
    from sphinx.application import Sphinx
    from sphinx.config import Config

PDF = "book.pdf"
COLAB_BRANCH = "notebooks"  # Colab opens only what GitHub holds, so the workflow puts them there.
# A remote may carry a name and a token, which must never reach a page.
ON_GITHUB = re.compile(r"(?:\w+://)?(?:[^/]*@)?github\.com[:/]([\w.-]+/[\w.-]+?)(?:\.git)?/?")


def address(root: Path = notebooks.ROOT) -> str:
    """Give the address of the repository on GitHub, from the workflow or from git; or nothing."""
    if name := os.environ.get("GITHUB_REPOSITORY"):
        return f"{os.environ.get('GITHUB_SERVER_URL', 'https://github.com')}/{name}"
    # By naming the file, we never take the remote of a repository that lies further up.
    command = ["git", "config", "--file", str(root / ".git" / "config"), "remote.origin.url"]
    try:
        remote = subprocess.run(command, capture_output=True, encoding="utf-8").stdout
    except OSError:
        return ""
    found = ON_GITHUB.fullmatch(remote.strip())
    return f"https://github.com/{found[1]}" if found else ""


def offers_pdf() -> bool:
    """Say whether the PDF will be put beside the pages, as ``make site`` does."""
    return os.environ.get("QDEMDE_PDF") == "1"


def configure_buttons(app: "Sphinx", config: "Config") -> None:
    """Show the buttons if the address is known. Without it the theme would crash on them."""
    options = config.html_theme_options
    options["repository_url"] = options.get("repository_url") or address()
    if options["repository_url"]:
        options |= {"use_repository_button": True, "use_issues_button": True}
    else:
        options["launch_buttons"] = {}


def launch_readable_copies(
    app: "Sphinx", name: str, _: str, context: dict[str, Any], __: Any
) -> None:
    """Point Binder and Colab away from the recorded notebooks, whose MyST they would show raw."""
    branch = app.config.html_theme_options.get("repository_branch")
    file = f"{Path(name).name}.ipynb"
    for button in _buttons(context, "launch-buttons"):
        button["url"] = (
            button["url"]
            .replace(f"/blob/{branch}/{name}.ipynb", f"/blob/{COLAB_BRANCH}/{file}")
            .replace(f"/tree/{name}.ipynb", f"/tree/{notebooks.LAB.name}/{file}")
        )


def add_links(app: "Sphinx", name: str, _: str, context: dict[str, Any], __: Any) -> None:
    """End each page with the links in words, since the theme hides its own behind icons."""
    links = []
    if offers_pdf():
        links.append(f'<a href="{context["pathto"](PDF, 1)}">Download the whole book as a PDF</a>.')
    for button in _buttons(context, "source-buttons"):
        if button["label"] == "source-issues-button":
            links.append(f'<a href="{button["url"]}">Report an error on this page</a>.')
    if links and "body" in context:
        context["body"] += f'<p class="chapter-download published">{" ".join(links)}</p>'


def _buttons(context: dict[str, Any], label: str) -> list[dict[str, Any]]:
    groups = [group for group in context.get("header_buttons", []) if group.get("label") == label]
    return [button for group in groups for button in group["buttons"]]


def setup(app: "Sphinx") -> dict[str, Any]:
    """Connect to Sphinx."""
    app.connect("config-inited", configure_buttons, priority=400)
    app.connect("html-page-context", launch_readable_copies, priority=900)
    app.connect("html-page-context", add_links, priority=900)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
