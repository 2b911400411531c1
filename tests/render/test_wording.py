"""Every sentence and label is marked for translation, and every code has its words."""

import re

from jinja2 import Environment, nodes

from reporter.base.resources import TEMPLATES
from tests.projects import ROOT

# The titles of books and papers are not translated.
_UNTRANSLATED = {"references.html"}


def test_no_template_has_words_outside_a_translation():
    environment = Environment(extensions=["jinja2.ext.i18n"])
    loose = {}
    for path in TEMPLATES.rglob("*.html"):
        tree = environment.parse(path.read_text("utf-8"))
        markup = " ".join(node.data for node in tree.find_all(nodes.TemplateData))
        text = re.sub(r"<style.*?</style>|<[^>]*>", " ", markup, flags=re.S)
        # A sentence in an expression begins with a capital; a code or a class never does.
        marked = {
            id(call.args[at])
            for call in tree.find_all(nodes.Call)
            if getattr(call.node, "name", "") in ("_", "gettext", "ngettext")
            for at in range(min(2, len(call.args)))
        }
        constants = [
            node.value
            for node in tree.find_all(nodes.Const)
            if id(node) not in marked and isinstance(node.value, str)
        ]
        words = re.findall("[A-Za-z]{2,}", text) + [
            one for one in constants if re.match("[A-Z][a-z]", one)
        ]
        if words := set(words) - {"Serif", "Sans", "JEL", "COREP", "EUR"}:
            loose[path.name] = words
    assert loose.keys() <= _UNTRANSLATED, loose


def test_every_finding_and_note_has_its_words():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "reporter").rglob("*.py"))
    codes = set(re.findall(r'(?:Finding|Note)\(\s*code="(\w+)"|note(?:_once)?\(\s*"(\w+)"', source))
    words = "".join(
        path.read_text("utf-8")
        for path in (*TEMPLATES.glob("words/findings/*"), TEMPLATES / "words/notes.html")
    )
    assert len(codes) > 30
    assert {"".join(code) for code in codes} <= set(re.findall(r"macro (\w+)\(", words))
