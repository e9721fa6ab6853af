import io
import re
from datetime import date, timedelta

import pytest
from PIL import Image

from flows.catalogue import catalogue
from flows.chart import draw_chart
from flows.commands import read_command
from flows.messages import in_use
from flows.sms import costly_characters, plain_typography, segments
from flows.state import Rating
from flows.vocabulary import LANGUAGES
from scheduler.protocol.loading import load_study
from scheduler.protocol.scaffold import write_study

OURS = set(in_use())


@pytest.mark.parametrize("language", sorted(set(LANGUAGES) - {"en"}))
def test_each_catalogue_has_exactly_the_messages_in_use_with_their_fields(language):
    translations = {english: text for english, text in catalogue(language).translations.items() if english}
    assert set(translations) == OURS
    for english, text in translations.items():
        assert sorted(re.findall(r"\{\w*\}", text)) == sorted(re.findall(r"\{\w*\}", english)), english


@pytest.mark.parametrize("language", ["en", "da", "nl"])
def test_our_own_wording_stays_in_the_cheap_alphabet(language, tmp_path):
    write_study(tmp_path, "starter")
    study, voice = load_study(tmp_path), catalogue(language)
    texts = [wording.text(language) for file in study.files.values() for _, _, wording in file.instrument.wordings()]
    texts += [voice.translations.get(english, english) for english in OURS]
    texts += [study.crisis_help.text(language), *(voice.day(date(2027, month, 1)) for month in range(1, 13))]
    assert costly_characters("".join(texts)) == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_command_that_we_mention_is_understood(language):
    text = catalogue(language).say("You can also text BACK, SKIP, LATER, LANGUAGE or STOP.")
    text += catalogue(language).say("Those questions have now closed. Thank you all the same. Text HELP to reach us.")
    mentioned = [quoted or capitals for quoted, capitals in re.findall(r'"(.+?)"|([A-ZÆ]{3,}(?: [A-Z]{3,})?)', text)]
    assert [read_command(word, language) for word in mentioned] == ["back", "skip", "later", "language", "stop", "help"]


@pytest.mark.parametrize(
    ("text", "count"),
    [("å" * 160, 1), ("å" * 161, 2), ("a" * 306, 2), ("€" * 81, 2), ("ë" * 70, 1), ("ë" + "a" * 70, 2), ("🙂" * 36, 2)],
    ids=lambda value: str(value)[:3],
)
def test_segments(text, count):
    assert segments(text) == count


def test_straightening_typography_never_touches_a_letter():
    assert plain_typography("“Zoë’s” – fine…") == '"Zoë\'s" - fine...'


@pytest.mark.parametrize("values", [[1], [9, 8, 10], [5] * 15 + [3]])
def test_the_chart_puts_the_latest_rating_higher_the_larger_it_is(values):
    def height_of_latest(last):
        ratings = [Rating(date(2027, 1, 1) + timedelta(14 * n), v) for n, v in enumerate([*values[:-1], last])]
        image = Image.open(io.BytesIO(draw_chart(ratings, (1, 10))))
        x = round(96 + 780 * (len(values) - 0.5) / len(values))
        return min(y for y in range(image.height) if image.getpixel((x, y)) == (0x12, 0x36, 0x5C))

    assert height_of_latest(10) < height_of_latest(5) < height_of_latest(1)
