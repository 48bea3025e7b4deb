"""Build one page from its recorded outputs, and save screenshots of it."""

import argparse
from pathlib import Path

import yaml

from . import browser, site
from .errors import ChapterError

SHOT_HEIGHT = 2000


def screenshots(page_file: Path, folder: Path, theme: str = "light") -> list[Path]:
    """Photograph a built page's article, in slices, with its solutions unfolded."""
    with browser.chromium() as chromium:
        page = chromium.new_page(viewport={"width": 1300, "height": 900}, color_scheme=theme)  # type: ignore[arg-type]
        browser.open_page(page, page_file.resolve().as_uri())
        page.evaluate(
            "document.querySelectorAll('.toggle-hidden')"
            ".forEach(e => e.classList.remove('toggle-hidden'))"
        )
        page.wait_for_timeout(500)
        # Growing the window moves the article, so grow it first and not in each shot.
        page.set_viewport_size(
            {"width": 1300, "height": page.evaluate("document.body.scrollHeight")}
        )
        page.wait_for_timeout(500)
        box = page.locator("article.bd-article").bounding_box()
        assert box is not None
        paths: list[Path] = []
        for top in range(0, int(box["height"]), SHOT_HEIGHT):
            paths.append(folder / f"{page_file.stem}-{len(paths)}.png")
            box_top, height = box["y"] + top, min(SHOT_HEIGHT, box["height"] - top)
            page.screenshot(path=paths[-1], clip={**box, "y": box_top, "height": height})
    return paths


def main() -> None:
    """Read the command line. Links to other pages and citations stay unresolved."""
    parser = argparse.ArgumentParser(prog="python -m tools.preview", description=__doc__)
    parser.add_argument("page", type=Path, help="a chapter or a Markdown page in book/")
    parser.add_argument("folder", type=Path, help="where the screenshots go")
    parser.add_argument("--theme", choices=["light", "dark"], default="light")
    arguments = parser.parse_args()
    source, name = site.stage(arguments.folder / "source"), arguments.page.stem
    (source / "_toc.yml").write_text(f"format: jb-book\nroot: book/{name}\n")
    config = yaml.safe_load((source / "_config.yml").read_text())
    config["bibtex_bibfiles"] = [
        f"book/references/{p.name}" for p in source.glob("book/references/*")
    ]
    config["sphinx"]["config"]["suppress_warnings"] = ["ref.ref", "bibtex.key_not_found"]
    (source / "_config.yml").write_text(yaml.safe_dump(config))
    try:
        site.render(source, arguments.folder, "--all")
    except ChapterError as error:
        print(error)
    built = arguments.folder / "_build" / "html" / "book" / f"{name}.html"
    print(*screenshots(built, arguments.folder, arguments.theme), sep="\n")


if __name__ == "__main__":
    main()
