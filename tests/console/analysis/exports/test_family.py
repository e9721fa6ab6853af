import json
import zipfile

from tests.support.folders import TEACHER, family
from tests.support.intake import PDF, add_intake, register

OTHER = {
    "name": "Viggo",
    "child_phone": "",
    "parent_name": "Ida",
    "parent_phone": "+4520300012",
    "top_problem": "noise",
}


def exported(checkback, study_id, *flags):
    checkback("export", "family", study_id, "--out", checkback.folder, *flags)
    with zipfile.ZipFile(checkback.folder / "family.zip") as archive:
        return {name: archive.read(name) for name in archive.namelist()}


async def test_a_family_gets_what_is_held_about_it_and_nothing_of_another(asked, checkback):
    for text in ("7", "3", "no", "1", "<b>her aunt</b> came"):
        await asked.play(f"parent > {text}\nparent < ...")
    asked.enrol(family("H2", **OTHER))
    for text in ("Viggo never has any lunch", "Alma was hit by Viggo today", "His mother drinks"):
        await asked.sandbox.write("sms", TEACHER, text)
    files = exported(checkback, "H1")
    page, data = files["family.html"].decode(), json.loads(files["family.json"])
    assert "&lt;b&gt;her aunt" in page and "Alma was hit by [another family]" in page and "+4520300002" in page
    assert next(row["meaning"] for row in data["answers"] if row["item"] == "tired") == ["A lot"]
    foreign = ("Viggo", "H2", "lunch", "drinks", "20300012", asked.respondent("parent").code)
    assert [word for word in foreign if word in page] == []
    theirs = exported(checkback, "H2")["family.html"].decode()
    assert "never has any lunch" in theirs and "Alma" not in theirs and "aunt" not in theirs
    assert [row["participant"] for row in checkback.table("audit") if row["action"] == "family exported"] == [
        "H1",
        "H2",
    ]


def test_two_children_who_differ_only_in_their_arm_look_alike_unless_unblinded(folder, store, checkback):
    folder.edit(
        "study.yaml", "{instrument: nights, of: [parent]}", "{instrument: nights, of: [parent], if: arm == 'talk'}"
    )
    store.enrol(family(arm="talk", therapist="t.holm"), family("H2", arm="usual"))
    one, other = (json.loads(exported(checkback, each)["family.json"].replace(b"H2", b"H1")) for each in ("H1", "H2"))
    assert one | {"made_at": ""} == other | {"made_at": ""}
    assert json.loads(exported(checkback, "H1", "--unblinded")["family.json"])["allocation"][0]["arm"] == "talk"


def test_consents_are_listed_without_names_and_their_documents_go_to_the_family(folder, checkback):
    add_intake(folder)
    (folder.path / "signed.pdf").write_bytes(PDF)
    sign = ("consent", register(checkback), "screening", "--name", "Jonas Berg", "--document", "signed.pdf")
    checkback(*sign, "--version", "1")
    checkback(*sign, "--version", "2b", "--reason", "a new form")
    rows = [(row["signer"], row["name"], row["version"], row["state"]) for row in checkback.table("export", "consents")]
    assert rows == [("parent", "", "1", "replaced"), ("parent", "", "2b", "current")]
    assert "Jonas Berg" in checkback("export", "consents", "--with-text")
    assert exported(checkback, "H-0001")["files/consent-2.pdf"] == PDF


def test_a_mistake_in_asking_for_a_family_says_what_to_write(store, checkback):
    store.enrol()
    assert "export family ID --out" in checkback.refusal("export", "family", "H1")
    assert "Did you mean 'H1'" in checkback.refusal("export", "family", "h1", "--out", checkback.folder)
    assert "Leave 'H1' out" in checkback.refusal("export", "answers", "H1")
    assert not list(checkback.folder.glob("family*"))
