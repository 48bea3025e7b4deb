import tomllib
from types import SimpleNamespace

from bs4 import BeautifulSoup
from pybtex.database import parse_file

from tools import footer, notebooks


def test_the_footer_has_the_packages_version_and_the_bibliographys_paper():
    config = SimpleNamespace(html_theme_options={})
    footer.add_footer(None, config)
    shown = BeautifulSoup(config.html_theme_options["extra_footer"], "html.parser")
    project = tomllib.loads((notebooks.ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    paper = parse_file(notebooks.BOOK / "references" / "core.bib").entries["useche2024"].fields
    assert f"version {project['version']} " in shown.text
    assert "D. H. Useche, O. A. Bustos-Brinez, J. A. Gallego-Mejia and F. A. González" in shown.text
    assert paper["title"].replace("{", "").replace("}", "") in shown.text
    assert shown.a["href"] == f"https://doi.org/{paper['doi']}"
