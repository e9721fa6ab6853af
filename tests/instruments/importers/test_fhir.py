import pytest

from instruments.importers.convert import convert, read_forms
from instruments.mistakes import InputError
from tests.instruments.importers.forms import Imported, resource

BASE = "http://hl7.org/fhir/StructureDefinition/"


def extended(name, **value):
    return {"extension": [{"url": BASE + name, **value}]}


def concepts(*weights):
    words = zip(("low", "mid", "high"), weights, strict=False)
    return [{"code": word, "display": word.title(), **extended("ordinalValue", valueDecimal=n)} for word, n in words]


def item(name, type="choice", weights=(0, 1, 2), **keys):
    is_listed = type == "choice" and "answerValueSet" not in keys
    options = {"answerOption": [{"valueCoding": each} for each in concepts(*weights)]} if is_listed else {}
    return {"linkId": name, "type": type, "text": f"About {name}?"} | options | keys


def questionnaire(*items, **keys):
    return {"resourceType": "Questionnaire", "name": "garden", "item": list(items)} | keys


def fhirpath(name, source):
    return extended(name, valueExpression={"language": "text/fhirpath", "expression": source})


def when(question, operator, **answer):
    return {"question": question, "operator": operator} | answer


@pytest.fixture
def read(tmp_path):
    return lambda *items, **keys: Imported(resource(tmp_path, questionnaire(*items, **keys)))


@pytest.mark.parametrize(
    "listing", [{"compose": {"include": [{"concept": concepts(0, 1)}]}}, {"expansion": {"contains": concepts(0, 1)}}]
)
@pytest.mark.parametrize("address", ["#levels", "http://example.org/levels|1.0"])
def test_a_value_set_in_the_file_gives_options_stored_by_score(read, listing, address):
    value_set = {"resourceType": "ValueSet", "id": "levels", "url": "http://example.org/levels"} | listing
    assert read(item("/1.2", answerValueSet=address), contained=[value_set]).options("q1_2") == {"0": "Low", "1": "Mid"}


def test_a_value_set_elsewhere_is_left_to_the_wording_sheet(read):
    form = read(item("dig", answerValueSet="http://example.org/levels"))
    assert form.items["dig"].codes_needed and "http://example.org/levels" in form.notes


def test_a_bundle_gives_each_questionnaire_and_shares_its_value_sets(tmp_path):
    value_set = {"resourceType": "ValueSet", "url": "urn:levels", "expansion": {"contains": concepts(3, 4)}}
    entries = [questionnaire(item("a", answerValueSet="urn:levels")), value_set, questionnaire(item("b"))]
    path = resource(tmp_path, {"resourceType": "Bundle", "entry": [{"resource": each} for each in entries]})
    found = [each.file.instrument for each in convert(read_forms(path, "en"), path.name, [], ["en"])]
    assert [(each.id, each.items[0].codes) for each in found] == [
        ("garden", ("3", "4")),
        ("garden_imported", ("0", "1", "2")),
    ]


def test_translations_and_xhtml(read):
    parts = [{"url": "lang", "valueCode": "en-GB"}, {"url": "content", "valueString": "Rain?"}]
    form = read(
        {"linkId": "i", "type": "display", "_text": extended("rendering-xhtml", valueString="<p>Om <b>haven</b></p>")},
        item("rain", "boolean", text="Regn?", _text=extended("translation", extension=parts)),
        language="da-DK",
    )
    assert form.instrument.intro.text("da") == "Om haven"
    assert form.items["rain"].text.texts == {"da": "Regn?", "en": "Rain?"}
    assert form.options("rain", "da") == {"1": "Ja", "0": "Nej"}


@pytest.mark.parametrize("repeats", [True, "true"])
def test_enable_when(read, repeats):
    high, wet = {"answerCoding": {"code": "high"}}, when("rain", "=", answerBoolean=False)
    form = read(
        item("dig", item=[item("inner", "string")]),
        item("tools", repeats=repeats),
        item("rain", "boolean"),
        item("unlike", "string", enableWhen=[when("dig", "!=", **high)]),
        item("either", "string", enableWhen=[when("tools", "=", **high), wet], enableBehavior="any"),
        item("both", "string", enableWhen=[when("dig", "exists", answerBoolean=False), wet]),
    )
    assert form.asks("inner", dig=0) and not form.asks("inner")
    assert form.asks("unlike") and form.asks("unlike", dig=1) and not form.asks("unlike", dig=2)
    assert form.asks("either", tools="0 2") and form.asks("either", rain=0) and not form.asks("either", tools="0")
    assert form.asks("both", rain=0) and not form.asks("both", rain=0, dig=1)


def test_a_fhirpath_comparison_with_no_answer_does_not_hold(read):
    rule = "%resource.repeat(item).where(linkId='dig').answer.valueCoding.code != 'high'"
    form = read(item("dig"), item("why", "string", **fhirpath("sdc-questionnaire-enableWhenExpression", rule)))
    assert form.asks("why", dig=0) and not form.asks("why", dig=2) and not form.asks("why")


def weight_of(name):
    chosen = f"%resource.item.where(linkId='{name}').answer.valueCoding.code"
    option = f"%questionnaire.item.where(linkId='{name}').answerOption.where(valueCoding.code={chosen})"
    return f"{option}.extension.where(url='{BASE}ordinalValue').valueDecimal"


@pytest.mark.parametrize(
    ("source", "with_a_gap"),
    [("%resource.item.answer.value.weight().sum()", "2"), (f"{weight_of('a')} + {weight_of('b')}", None)],
)
def test_a_total_uses_the_scores_even_where_two_options_share_one(read, source, with_a_gap):
    total = item("/9", "decimal", text="Total", **fhirpath("sdc-questionnaire-calculatedExpression", source))
    form = read(item("a"), item("b", weights=(0, 5, 5)), total)
    assert list(form.items) == ["a", "b"]
    assert (form.scores(a=2, b="high"), form.scores(a=2)) == ({"total": "7"}, {"total": with_a_gap})


def test_totals_and_hidden_items_are_never_asked(read):
    cql = extended("sdc-questionnaire-calculatedExpression", valueExpression={"language": "text/cql"})
    hidden = item("g", "group", item=[item("inner")], **extended("questionnaire-hidden", valueBoolean=True))
    form = read(item("dig"), item("a", "decimal", **cql), item("b", "decimal", text="Total score"), hidden)
    assert list(form.items) == ["dig"]
    assert all(f"Left out {names}:" in form.notes for names in ("a", "b", "g, inner"))


def test_a_value_of_the_wrong_kind_anywhere_is_read_or_refused(tmp_path):
    def broken(node):
        yield from (None, 7, "x", [[]], {"a": {}})
        for key in node if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ():
            for value in broken(node[key]):
                (copy := node.copy())[key] = value
                yield copy

    total = item("t", "decimal", **fhirpath("sdc-questionnaire-calculatedExpression", weight_of("a")))
    inner = item(
        "b",
        "integer",
        enableWhen=[when("a", "=", answerCoding={"code": "low"})],
        **extended("minValue", valueInteger=1),
    )
    outcomes = set()
    for contents in broken(questionnaire(item("a", weights=(0,), item=[inner]), total)):
        try:
            outcomes.add(bool(Imported(resource(tmp_path, contents)).items))
        except InputError as error:
            outcomes.add(str(error).partition(":")[0])
    assert outcomes == {True, "form.json"}
