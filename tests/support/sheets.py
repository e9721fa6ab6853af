"""Wording sheets, filled in as a translator would."""

from console.simulation.made_up_families import write_roster
from tests.support.command import Command


def save(folder, rows, name="sheet.csv"):
    (folder.path / "wording").mkdir(exist_ok=True)
    write_roster(folder.path / "wording" / name, rows)


def our_row(part, item, code="", **texts):
    return {"instrument": "checkback", "part": part, "item": item, "code": code} | texts


def add_language(folder, language, translate=lambda english: f"¡{english}", **cells):
    """`cells` are texts by the row's item. Any other is `translate`d, apart from word rows, which stay English."""

    def cell(row):
        if row["item"] in cells and not row["code"]:
            return cells[row["item"]]
        return row[language] or (row["en"] if row["part"] == "word" else row["en"] and translate(row["en"]))

    folder.edit("study.yaml", "languages: [en, da", f"languages: [en, da, {language}")
    rows = Command(folder.path).table("wording", "export", "--messages")
    save(folder, [row | {language: cell(row)} for row in rows], f"{language}.csv")
