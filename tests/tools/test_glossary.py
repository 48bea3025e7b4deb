import pytest
from docutils import nodes
from docutils.core import publish_doctree
from sphinx import addnodes

from tools import glossary, notebooks


def links(text, terms):
    document = publish_doctree(text)
    before = document.astext()
    glossary.link_first_uses(document, "page", terms)
    assert document.astext() == before
    found = document.findall(addnodes.pending_xref)
    return [(x["reftarget"], x.astext(), x.parent.astext()) for x in found]


def test_only_the_first_use_in_running_text_is_linked():
    text = "Shots\n=====\n\nSet ``shots``.\n\nShots are cheap.\n\nOne more shot."
    assert links(text, ["shot"]) == [("shot", "Shots", "Shots are cheap.")]


def test_a_longer_term_hides_its_parts():
    found = links("The shot\nnoise falls.\n\nTake a shot.", ["shot", "shot noise"])
    assert [(term, paragraph[:4]) for term, _, paragraph in found] == [
        ("shot noise", "The "),
        ("shot", "Take"),
    ]


def test_a_verb_or_part_of_a_word_is_no_term():
    text = "We state it on a one-qubit line.\n\nThe state of a qubit."
    assert {x[2] for x in links(text, ["state", "qubit"])} == {"The state of a qubit."}


def test_a_title_gets_no_link_and_does_not_use_up_the_term():
    text = "See *Application to quantum anomaly detection*.\n\nAn anomaly is rare."
    assert links(text, ["anomaly"]) == [("anomaly", "anomaly", "An anomaly is rare.")]


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("We call it the *floor*. The floor is flat.", "floor"),
        ("A kernel that falls, such as ``a. b``, is called a *kernel*. The kernel.", "kernel"),
        ("These are *density\nmatrices*, or *shots*. One shot.", "shot"),
        ("The *area under the curve* (AUC) is high. The AUC is 1.", "AUC"),
    ],
)
def test_a_page_that_defines_a_term_does_not_link_it(text, term):
    assert links(text, [term]) == []


def test_a_use_before_the_defining_sentence_is_linked():
    assert len(links("Take one shot. A run is called a *shot*.", ["shot"])) == 1


def test_the_open_page_comes_before_a_fold():
    document = publish_doctree("A run is a *shot*.\n\nTake one shot.")
    fold = nodes.container("", document.pop(0), design_component="dropdown")
    document.insert(0, fold)
    glossary.link_first_uses(document, "page", ["shot"])
    assert [x.parent.astext() for x in document.findall(addnodes.pending_xref)] == [
        "Take one shot."
    ]


def test_the_glossary_is_in_order_and_has_the_ambiguous_terms():
    terms = glossary.terms((notebooks.ROOT / glossary.PAGE).read_text("utf-8"))
    assert terms == sorted(set(terms), key=str.lower)
    assert set(terms) > glossary.AMBIGUOUS
