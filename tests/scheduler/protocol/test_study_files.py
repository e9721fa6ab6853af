import pytest

from instruments.mistakes import InputError
from scheduler.protocol.loading import load_study

STUDY, NIGHTS, MOOD = "study.yaml", "instruments/nights.yaml", "instruments/mood.yaml"


@pytest.mark.parametrize(
    ("name", "good", "bad", "remedy"),
    [
        (STUDY, "late: 14 days", "lait: 14 days", "Did you mean 'late'?"),
        (STUDY, "late: 14 days", "late: 14 dyas", "Did you mean 'days'?"),
        (STUDY, "late: 14 days", "late: 14", "such as '9 days'"),
        (STUDY, "late: 14 days", "late: 14 hours", "days, weeks or months"),
        (STUDY, "Europe/Copenhagen", "Europe/Copenhagn", "Did you mean 'Europe/Copenhagen'?"),
        (STUDY, "country: DK", "country: UK", "GB"),
        (STUDY, "[en, da]", "[en, dk]", "Did you mean 'da'?"),
        (STUDY, "14:00-18:00", "18:00-14:00", "like 15:00-19:00"),
        (STUDY, "thu, fri", "thurs, fri", "Did you mean 'thu'?"),
        (STUDY, "[telegram, sms]", "[telgram, sms]", "Did you mean 'telegram'?"),
        (STUDY, "helped_by: parent", "helped_by: parents", "Did you mean 'parent'?"),
        (STUDY, "of: [teacher]", "of: [teachers]", "Did you mean 'teacher'?"),
        (STUDY, "instrument: mood", "instrument: moods", "Did you mean 'mood'?"),
        (STUDY, "age >= 10", "ages >= 10", "Did you mean 'age'?"),
        (STUDY, "age >= 10", "age = 10", "'==', not '='"),
        (STUDY, "age >= 10", "week_2.parent.nights.totl > 1", "Did you mean 'week_2.parent.nights.total'?"),
        (STUDY, "weeks: [2, 4]", "weeks: [2, 4, 2]", "two timepoints"),
        (STUDY, "id: week_{week}", "id: fortnightly", "Put {week} in it"),
        (STUDY, "email: desk@example.org}", "email: desk}", "like name@example.org"),
        (STUDY, "email: desk@example.org}", "phone: 12}", "not a phone number"),
        (STUDY, ", da: I fare? Ring 112.}", "} # gone", "no text in 'da'"),
        (STUDY, "confirm_number: false", "confirm_number: maybe", "true or false"),
        (STUDY, "country: DK", "id: again", "given twice"),
        (STUDY, "    at: 18 weeks", "\tat: 18 weeks", "Use spaces"),
        (STUDY, "weeks: [2, 4]", "weeks: [2, 4 ", "brackets"),
        (NIGHTS, "if: woke == 1", "if: calm == 1", "Use only what stands above"),
        (NIGHTS, "if: woke == 1", "if: woke == 2", "can never be true"),
        (NIGHTS, "if: woke == 1", "if: woke == 'yes'", "the codes of 'woke' are 1, 0"),
        (NIGHTS, "if: woke == 1", "if: # later", "'if' is empty"),
        (NIGHTS, "range: [1, 6]", "range: [6, 1]", "lowest number"),
        (NIGHTS, "type: text", "type: txt", "Did you mean 'text'?"),
        (NIGHTS, "id: remark", "id: woke # again", "two items"),
        (NIGHTS, "{value: 2, en: A lot", "{value: 1, en: A lot", "used twice"),
        (NIGHTS, "en: A lot, da", "en: A lot, really, da", "Put quotes"),
        (NIGHTS, "Was {child} calm", "Was {chlid} calm", "Did you mean 'child'?"),
        (NIGHTS, ', da: "Hvor mange gange?"}', "} # gone", "item 'times' has no text in 'da'"),
        (NIGHTS, "sum: [tired, calm]", "sum: [tierd, calm]", "Did you mean 'tired'?"),
        (NIGHTS, "sum: [tired, calm]", "sum: [remark, calm]", "no number to add up"),
        (NIGHTS, "reverse: [calm]", "reverse: [woke]", "not in this score"),
        (NIGHTS, "min_answered: 1", "min_answered: 3", "more than the 2 items"),
        (NIGHTS, "min_answered: 1", "recode: {0: 1, 1: 1}", "code 2 of 'tired'"),
        (MOOD, "id: scared, options: yes_no", "id: scared, options: yesno", "Did you mean 'yes_no'?"),
        (MOOD, "scared == 1", "scard == 1", "Did you mean 'scared'?"),
        (MOOD, "scared == 1", "scared >= 2", "can never be true"),
    ],
)
def test_a_mistake_is_named_with_its_file_line_and_remedy(folder, name, good, bad, remedy):
    folder.edit(name, good, bad)
    text = (folder.path / name).read_text(encoding="utf-8")
    line = text[: text.rindex(bad)].count("\n") + 1
    with pytest.raises(InputError) as caught:
        load_study(folder.path)
    assert any(each.startswith(f"{name}:{line}: ") and remedy in each for each in caught.value.mistakes), caught.value


def test_mistakes_in_several_files_are_reported_together(folder):
    folder.edit(STUDY, "contact:", "contcat:")
    folder.edit(MOOD, "items:", "itmes:")
    with pytest.raises(InputError) as caught:
        load_study(folder.path)
    assert [mistake.partition(":")[0] for mistake in caught.value.mistakes] == [STUDY, MOOD]


def test_yaml_keeps_words_and_versions_as_written(folder):
    folder.edit(MOOD, "version: 1", "version: 1.10")
    mood = load_study(folder.path).files["mood"].instrument
    assert (mood.version, mood.items[0].options[1].text.text("en")) == ("1.10", "No")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_study_saved_by_another_editor_is_the_same_study(folder, encoding):
    expected = load_study(folder.path).digest
    for path in folder.path.rglob("*.yaml"):
        path.write_bytes(path.read_text(encoding="utf-8").replace("\n", "\r\n").encode(encoding))
    assert load_study(folder.path).digest == expected


LAUGHS = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{n}: &a{n} [{f'*a{n - 1}, ' * 9}]\n" for n in range(1, 12)
)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (LAUGHS, "aliases expanded"),
        ("a: &a [*a]", "nested more than"),
        ("a: " + "[" * 50_000, "nested more than"),
        ("a:\n" + "- " * 5_000 + "b", "nested more than"),
        ("#" * 3 * 2**20, "larger than the limit of 2 MB"),
        ("", "expected keys"),
        ("id: a\0", "not a text file"),
        ("id: a\nb: \x07", "study.yaml:2: holds a control character"),
    ],
    ids=lambda text: text[:16],
)
def test_a_file_beyond_the_limits_is_refused(folder, text, cause):
    (folder.path / STUDY).write_text(text)
    with pytest.raises(InputError, match=cause):
        load_study(folder.path)


@pytest.mark.parametrize(
    ("added", "message"),
    [
        ("batteries: {both: [nights, mod]}", "Did you mean 'mood'?"),
        ("adjust: [{instrument: nights, may_skp: 2}]", "Did you mean 'may_skip'?"),
        ("adjust: [{instrument: nigths, may_skip: 2}]", "Did you mean 'nights'?"),
        ("adjust: [{instrument: nights, scores: {extra: {sum: [tierd]}}}]", "Did you mean 'tired'?"),
        (
            "adjust: [{instrument: nights, examples: [{answers: {tired: 2, calm: 0}, scores: {total: 3}}]}]",
            "comes to 4, not 3",
        ),
        ("derived: {better: {at: week_3, formula: this.parent.nights.total < 2}}", "no timepoint 'week_3'"),
        ("derived: {better: {formula: this.parent.nights.total < 2}}", "Add 'at'"),
        ("derived: {better: {at: week_18, formula: this.parent.nights.total < 2}}", "no score 'week_18.parent"),
        ("derived: {a: {formula: b}, b: {formula: 1}}", "cannot use 'b'"),
    ],
)
def test_batteries_adjustments_and_outcomes_are_checked_at_their_own_line(folder, added, message):
    folder.append("study.yaml", f"{added}\n")
    with pytest.raises(InputError) as refusal:
        load_study(folder.path)
    lines = (folder.path / "study.yaml").read_text().count("\n")
    assert str(refusal.value).startswith(f"study.yaml:{lines}: ") and message in str(refusal.value)
