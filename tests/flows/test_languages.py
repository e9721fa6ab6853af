"""Dates, digits, plural forms and direction, in any language that Babel knows."""

import importlib
import inspect
import io
import pkgutil
from datetime import date

import pytest
from babel import Locale, localedata
from PIL import Image

import flows
from flows.catalogue import catalogue
from flows.chart import draw_chart
from flows.commands import read_command
from flows.dates import likely_date, puts_month_first, read_date
from flows.language import Language, OwnText, OwnWord, OwnWords, language_name
from flows.reading.meanings import yes_or_no
from flows.risk import sounds_dangerous
from flows.state import Rating
from flows.writing import as_opening, in_digits_of, with_numbers_in_order
from instruments.language_codes import kin, read_language

DAY = date(2027, 3, 5)


def speaking(code, **lists):
    return Language.of(code, OwnWords(words=[OwnWord(name, "", text, "") for name, text in lists.items()]))


@pytest.mark.parametrize(
    ("language", "day"),
    [
        ("en", "5 March"),
        ("en_US", "March 5"),
        ("da", "5. marts"),
        ("pt_BR", "5 de março"),
        ("sr_Latn", "5. mart"),
        ("tr_DE", "5 Mart"),
        ("ja", "3月5日"),
        ("bn", "৫ মার্চ"),
    ],
)
def test_a_day_is_written_as_the_language_does(language, day):
    assert catalogue(language).day(DAY) == day


@pytest.mark.parametrize("language", ["es", "pt_BR", "ru", "pl", "fi", "hu", "zh_Hant", "ko", "fa", "ar_EG", "th"])
def test_a_date_is_read_as_we_write_it(language):
    voice = catalogue(language)
    assert read_date(voice.date(DAY), language, None, False) == DAY
    assert read_date(voice.day(DAY), language, None, False) is None
    assert likely_date(voice.day(DAY), language, date(2027, 6, 1), False) == DAY


def test_every_language_that_babel_knows_can_be_spoken():
    for code in (each for each in localedata.locale_identifiers() if each.isalpha() and each != "root"):
        voice = catalogue(read_language(code))
        assert language_name(code) and voice.day(DAY) and voice.date(DAY) and puts_month_first(code) in (True, False)
        digits = in_digits_of(code, 1234567890)
        assert int(digits) == 1234567890 and digits.isascii() == (Locale(code).default_numbering_system == "latn"), code


@pytest.mark.parametrize(
    ("code", "served_by"),
    [("es_MX", ("es_MX", "es")), ("sr_Latn", ("sr_Latn",)), ("zh_TW", ("zh_TW",)), ("es_419", ("es_419", "es"))],
)
def test_a_wider_language_serves_a_region_but_never_another_script(code, served_by):
    assert kin(code) == served_by


def test_amounts_take_the_languages_digits_and_codes_do_not():
    voice = catalogue("fa")
    assert voice.say("Reply {low} to {high}.", low=1, high=10) == "Reply ۱ to ۱۰."
    assert voice.numbered(["a", "b"]) == ["۱ a", "۲ b"]
    assert "123456" in voice.say("Type {code} on the web page. It works for 10 minutes.", code="123456")


def test_the_count_chooses_the_plural_form():
    forms = {"": "{minutes} минут", "one": "{minutes} минута", "few": "{minutes} минуты"}
    russian = Language.of("ru", OwnWords({("how_long", form): OwnText(text, "") for form, text in forms.items()}))
    said = [catalogue(russian).say("About {minutes} min.", minutes=count) for count in (1, 3, 11, 21)]
    assert said == ["1 минута", "3 минуты", "11 минут", "21 минута"]


@pytest.mark.parametrize(
    ("text", "marked"),
    [
        ("اتصل 116 111.", "اتصل [116 111]."),
        ("اتصل +45 20 30 40 50", "اتصل [+45 20 30 40 50]"),
        ("اتصل (020) 7946-0000", "اتصل [(020) 7946-0000]"),
        ("من -5 إلى 5", "من [-5] إلى 5"),
        ("اتصل 112", "اتصل 112"),
        (
            "هنا https://example.org/f/12-34 أو 12-34@example.org",
            "هنا https://example.org/f/12-34 أو 12-34@example.org",
        ),
    ],
)
def test_a_phone_number_keeps_its_order_in_right_to_left_text(text, marked):
    assert with_numbers_in_order("ar", text) == marked.replace("[", "\u202d").replace("]", "\u202c")
    assert with_numbers_in_order("hi", text) == text


def test_a_latin_title_does_not_turn_a_message_round():
    assert [as_opening(*each) for each in (("he", "MIND"), ("he", "מחקר"), ("da", "MIND"))] == [
        *("\u200fMIND", "מחקר", "MIND")
    ]


def test_a_chart_runs_the_way_that_its_caption_is_read():
    def latest_is_at_the_left(right_to_left):
        picture = draw_chart([Rating(DAY, 1), Rating(DAY, 5)], (1, 9), right_to_left=right_to_left)
        image = Image.open(io.BytesIO(picture))
        return min(x for x in range(image.width) if image.getpixel((x, 316)) == (0x12, 0x36, 0x5C)) < 450

    assert latest_is_at_the_left(True) and not latest_is_at_the_left(False)


@pytest.mark.parametrize(
    ("code", "listed", "typed"),
    [
        ("he", "כן", "כֵּן!"),
        ("ur", "جی ہاں", "جي ہاں۔"),
        ("bn", "হ্যাঁ", "হ্যাঁ।"),
        ("th", "ใช่", "ใช่"),
        ("zh", "是的", "是的。"),
    ],
)
def test_a_listed_word_is_known_however_it_is_pointed_or_punctuated(code, listed, typed):
    assert yes_or_no(typed, speaking(code, yes=listed)) is True


@pytest.mark.parametrize(
    ("phrase", "heard", "not_heard"),
    [("självmord*", "Jag har självmordstankar", "jag gör det själv"), ("不想活", "我真的不想活了", "我不想去")],
)
def test_a_studys_risk_phrase_is_heard_with_any_ending_and_without_spaces(phrase, heard, not_heard):
    assert sounds_dangerous(heard, [phrase]) and not sounds_dangerous(not_heard, [phrase])


def test_two_studies_in_one_process_do_not_share_their_words():
    one, other = speaking("da", yes="jaså", later="vent lidt"), speaking("da")
    for language in (one, other, "da", one):
        assert yes_or_no("jaså", language) is (True if language is one else None)
        assert read_command("vent lidt", language) == ("later" if language is one else None)


def test_nothing_is_cached_by_a_languages_code_alone():
    modules = [importlib.import_module(each.name) for each in pkgutil.walk_packages(flows.__path__, "flows.")]
    cached = [each for module in modules for each in vars(module).values() if hasattr(each, "cache_info")]
    by_language = [
        each.__name__ for each in cached if {"language", "languages"} & {*inspect.signature(each).parameters}
    ]
    assert by_language == [], "use cache_by_language"
