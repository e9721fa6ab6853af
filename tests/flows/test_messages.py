"""The registry holds every text that a family can get, under ids that last."""

import ast
import re
from pathlib import Path

import pytest
from babel.messages.extract import extract_from_dir

from flows.catalogue import catalogue
from flows.language import LANGUAGES, Language, OwnText, OwnWords
from flows.message_checks import message_findings
from flows.messages import LOCALE, in_use, registry
from flows.word_lists import RISK, open_lists, shipped_words

ROOT = LOCALE.parent
SOURCES = [("**.py", "python"), ("**.html", "jinja2")]
PACKAGES = ("flows", "bot", "trial", "scheduler", "console/web", "console/views")


def test_the_registry_has_exactly_the_texts_that_the_code_says():
    said = {found[2] for name in PACKAGES for found in extract_from_dir(ROOT / name, SOURCES, keywords={"say": None})}
    assert said == set(in_use())
    assert len(in_use()) == sum(not message.retired for message in registry().values()), "two ids share a text"


def test_each_has_a_note_and_a_place():
    for message in registry().values():
        assert re.fullmatch("[a-z_]+", message.id) and message.note.endswith("."), message
        assert message.seen_in in ("chat", "telegram", "mail", "web", "paper"), message
        assert message.counts in ("", *message.fields), message


def test_no_id_ever_vanishes():
    """Studies' sheets name them. Add a new id to the file, and mark a message that is no longer sent as retired."""
    lasting = set((Path(__file__).parent / "data/lasting_ids.txt").read_text().splitlines())
    assert lasting == {f"message {name}" for name in registry()} | {f"word {name}" for name in open_lists()}


def test_no_text_is_put_together_or_said_without_the_catalogue():
    for path in (path for name in ("flows", "bot") for path in (ROOT / name).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            name = ast.unparse(node.func) if isinstance(node, ast.Call) and node.args else ""
            if name.endswith("voice.say"):
                assert isinstance(node.args[0], ast.Constant), f"{path}:{node.lineno}"
            elif name in ("builder.say", "self.say", "builder.not_understood", "Prompt", "Button"):
                parts = node.args[0].values if isinstance(node.args[0], ast.JoinedStr) else node.args[:1]
                bare = "".join(str(part.value) for part in parts if isinstance(part, ast.Constant))
                assert not re.search("[A-Za-z]", bare), f"{path}:{node.lineno}"


def test_no_page_for_families_has_words_outside_the_catalogue():
    pages = [path.read_text(encoding="utf-8") for path in (ROOT / "bot/form/assets").glob("*.html")]
    pages += re.findall("<section.*</section>", (ROOT / "console/web/assets/sheet.html").read_text("utf-8"), re.DOTALL)
    for page in pages:
        text = re.sub(r"{% set \w+ %}.*?{% endset %}|{% macro marked.*?{% endmacro %}", "", page)
        for markup in (r"{{.*?}}|{%.*?%}", r"<[^>]*>"):
            text = re.sub(markup, "", text, flags=re.DOTALL)
        assert re.findall("[A-Za-z]+", text) == []


@pytest.mark.parametrize("code", LANGUAGES)
def test_our_own_texts_pass_the_checks_that_a_studys_must(code):
    texts = {(each.id, ""): OwnText(catalogue(code).wording(each), code) for each in in_use().values()}
    assert list(message_findings(Language.of(code, OwnWords(texts)))) == []


def test_each_list_that_can_be_added_to_is_one_that_we_listen_for():
    assert [name for name, each in open_lists().items() if not shipped_words("en", each)] == [RISK]
