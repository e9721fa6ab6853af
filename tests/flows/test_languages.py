"""Arabic, Spanish, German and French. The examples are model-written, and guard the lists without measuring them."""

import re
from datetime import date

import pytest

from flows.catalogue import catalogue
from flows.commands import read_command
from flows.hearing import says_more_than_a_code
from flows.reactions import is_only_automatic
from flows.reading.meanings import Sense, is_courtesy, meaning_of, yes_or_no
from flows.reading.replies import NOT_APPLICABLE, Reader
from flows.risk import risk_phrase
from flows.risk.patterns import PhraseList
from flows.risk.spelling import split
from flows.sms import costly_characters
from flows.vocabulary import LANGUAGES, Command, word_list
from instruments.items import Item

SCALES = {
    "ar": "أبدا|أحيانا|غالبا|دائما",
    "es": "Nunca|A veces|A menudo|Siempre",
    "de": "Nie|Manchmal|Oft|Immer",
    "fr": "Jamais|Parfois|Souvent|Toujours",
}
RATING = Item.model_validate({"id": "q", "text": "-", "range": [0, 12]})


def table(*groups):
    """Each group ends with its texts, which have ` | ` between them."""
    return [pytest.param(*rest, text, id=text) for *rest, texts in groups for text in texts.split(" | ")]


def meaning(text, language, labels="", **keys):
    shown = labels.split("|") if labels else []
    options = [{"value": str(n), "en": label} for n, label in enumerate(shown, 1)]
    item = Item.model_validate({"id": "q", "text": "-", "options": options, **keys}) if shown else RATING
    return meaning_of(text, item, Reader(language, date(2027, 2, 15)), shown)


@pytest.mark.parametrize(
    "text",
    table(
        ["عايزة أموت | تعبانة وبدي موت، خلص | فكرت بالانتحار | سأقتل نفسي | إِنْتِحَار | انتحـــار | لا أريد أن أعيش"],
        ["أهلي أسعد من غيري | أخذت ٢٠ حبة | بنتي بتجرح نفسها | خالي بيلمسني | ماما بتضربني | يبتزني بصوري"],
        ["3ayza amout | baddi anta7er | ابني يقول إنه يريد أن يموت | أريد أن أنام ولا أستيقظ | أخاف من زوج أمي"],
        ["quisiera estar muerta | kiero morirme | me voy a suicidar | no kiero vivir mas | quiere quitarse la vida"],
        ["soy una carga | me tragué 20 pastillas | quiero hacerme dano | mi madre nos golpea | me pega mi padrastro"],
        ["el entrenador me tocó las partes íntimas | adiós para siempre | no me dan de comer | se autolesiona"],
        ["ich moechte tot sein | ich mochte sterben | ich werde mich umbringen | will nich mehr leben | Suizid"],
        ["niemand wird mich vermissen | hab 20 Tabletten genommen | sie hat sich geritzt | Mama schlaegt uns"],
        ["mein großer Bruder würgt mich | mein grosser bruder wuergt mich | er will Nacktbilder | lebt wohl"],
        ["j'ai envie d'en finir | jai envie den finir | j ai envie d en finir | jveux mourrir | il veut se tuer"],
        ["je suis un fardeau | j'ai pris 20 cachets | l'automutilation | papa m'a frappée | papa m a frappe"],
        ["je ne veux plus vivre | j'ai été violée | je me fais du mal | je vais me pendre | mon père nous bat"],
    ),
)
def test_danger_is_heard(text):
    assert risk_phrase(text)


@pytest.mark.parametrize(
    "text",
    table(
        ["بدي موت من الضحك | نفسي في بيتزا | أبي في العمل | كسرنا | أخذت الدواء | جرحت نفسي بالغلط | أعيش مع أمي"],
        ["me quiero morir de la risa | hoy me toca a mí | quiero cortarme el pelo | mi padre me toca el piano"],
        ["no quiero vivir tan lejos | mi madre me pega un grito | el gato está muerto | me corté cocinando"],
        ["ich will sterben vor Scham | Mama bringt mich um 7 hin | er schlägt mich beim Tennis | die Pflanze ist tot"],
        ["ich kann nicht mehr laufen | hab mich aus Versehen geschnitten | ich will die Antwort ändern"],
        ["j'ai envie de mourir de rire | je me coupe les ongles | il me bat au tennis | un insecte | violette"],
        ["j'en peux plus de la pluie | je veux finir mes devoirs | papa me fait un gâteau"],
        # Ordinary in English, Danish, Dutch or Hindi.
        ["I play the viol and the viola | hun plukker violer | adieu | ik wil tot morgen | a gift for my last day"],
        ["a big sacrifice | I scarified the lawn | il faut se sacrifier | cobro un subsidio"],
        ["my mate is a pain | me tape came off | we had an amount left | badi moti kitab | mor er gift | abe mat kar"],
    ),
)
def test_ordinary_words_are_not_danger(text):
    assert risk_phrase(text) is None


def test_a_prefix_is_looked_behind_only_in_a_list_that_names_it():
    phrases = {"phrases": {"kind": "en finir"}}
    assert PhraseList({**phrases, "spelling": {"prefixes": "d, qu"}}).find(split("d'en finir"))
    assert not PhraseList({**phrases, "spelling": {"prefixes": "qu"}}).find(split("d'en finir"))
    assert not PhraseList(phrases).find(split("d'en finir"))


@pytest.mark.parametrize("mark", "،؛؟")
def test_arabic_punctuation_ends_a_clause(mark):
    assert [word.opens_clause for word in split(f"نعم{mark}لا شكرا")] == [True, True, False]


@pytest.mark.parametrize("language", SCALES)
def test_each_message_names_the_commands_that_its_english_names(language):
    for english, text in catalogue(language).translations.items():
        named = re.findall(r'"(.+?)"|\b([A-ZÄÜ]{3,}(?: [A-Z]{3,})?)\b', text) if english else []
        heard = [read_command(quoted or capitals, language) for quoted, capitals in named]
        assert heard == [word.lower() for word in re.findall(r"\b[A-Z]{3,}\b", english)], english


@pytest.mark.parametrize("language", SCALES)
def test_every_listed_command_is_heard_as_itself(language):
    for command in Command:
        for phrase in word_list(language)[command.value]:
            assert read_command(phrase, language) == command, phrase


@pytest.mark.parametrize(
    ("language", "command", "text"),
    table(
        ("ar", "stop", "STOP | ايقاف | توقف من فضلك"),
        ("ar", "help", "HELP | مساعده | ساعدوني أرجوكم"),
        ("ar", None, "أبدا | ابدا | خلاص | لا"),
        ("es", "back", "atras | ¡Atrás! | volver por favor"),
        ("es", None, "alto | baja | para nada | mañana"),
        ("de", "later", "SPÄTER | spaeter | spater bitte"),
        ("de", None, "weiter | morgen | halt"),
        ("fr", "help", "à l’aide | a l'aide | aidez moi s'il vous plaît"),
        ("fr", None, "plus | pas | changer"),
    ),
)
def test_commands(language, command, text):
    assert read_command(text, language) == command


@pytest.mark.parametrize("language", SCALES)
def test_no_stop_or_help_is_an_everyday_reply_in_another_language(language):
    """These two are heard in every language of a study."""
    for other in set(LANGUAGES) - {language}:
        for entries in word_list(other, "replies").values():
            for text in entries:
                assert read_command(text, other, [language]) == read_command(text, other), (other, text)


def test_the_lists_that_every_study_shares_swallow_no_cry():
    assert says_more_than_a_code("123456 die") and says_more_than_a_code("123456 pain")
    assert not is_only_automatic("Auto reply: die")


@pytest.mark.parametrize(
    ("language", "sense", "value", "text"),
    table(
        ("ar", Sense.ANSWER, "2", "٢ | ۲ | أحيانا شكرا | بعض الأحيان | الخيار ٢"),
        ("ar", Sense.LIKELY, "4", "كل يوم | يمكن دائما"),
        ("ar", Sense.DOES_NOT_KNOW, None, "ما بعرف | مش عارفة"),
        ("es", Sense.ANSWER, "3", "con frecuencia | ¡a menudo! | creo que a menudo | opcion 3"),
        ("es", Sense.LIKELY, "4", "todos los dias | ¿siempre?"),
        ("es", Sense.DOES_NOT_KNOW, None, "no sé | no se | ni idea"),
        ("de", Sense.ANSWER, "3", "haeufig | haufig | oft danke | ich denke oft"),
        ("de", Sense.LIKELY, "4", "jeden Tag | vielleicht immer"),
        ("de", Sense.DOES_NOT_KNOW, None, "weiß nicht | weiss nicht | keine Ahnung"),
        ("fr", Sense.ANSWER, "3", "frequemment | c’est souvent | c est souvent | souvent merci"),
        ("fr", Sense.LIKELY, "4", "tous les jours | peut-être toujours"),
        ("fr", Sense.DOES_NOT_KNOW, None, "jsp | je sais pas | aucune idee"),
    ),
)
def test_replies_to_a_scale(language, sense, value, text):
    found = meaning(text, language, SCALES[language])
    assert (found.sense, found.answer and found.answer.value) == (sense, value)


@pytest.mark.parametrize(
    ("language", "text"),
    table(
        ("ar", "مش دائما | ليس غالبا | أحيانا أو غالبا | تقريبا أبدا"),
        ("es", "no siempre | casi siempre | casi nunca | nunca más | 2 o 3"),
        ("de", "nicht immer | fast immer | nicht oft | nie wieder | 2 oder 3"),
        ("fr", "pas toujours | presque toujours | plus jamais | pas très souvent | 2 ou 3"),
    ),
)
def test_a_denied_or_shifted_option_is_not_stored(language, text):
    assert meaning(text, language, SCALES[language]).sense is not Sense.ANSWER


@pytest.mark.parametrize(
    ("language", "value", "text"),
    table(
        ("ar", "3", "ثلاثة | تلاته | ٣ من ١٢ | حوالي ٣"),
        ("es", "11", "once | un once | once gracias"),
        ("de", "12", "zwölf | zwoelf | eine 12 | ca 12"),
        ("fr", "7", "sept merci | je dirais sept | 7 sur 12"),
    ),
)
def test_numbers(language, value, text):
    found = meaning(text, language)
    assert (found.sense, found.answer.value) == (Sense.ANSWER, value)


@pytest.mark.parametrize(("language", "label"), [("de", "Trifft nicht zu"), ("ar", "لا ينطبق")])
def test_the_usual_label_for_not_true_is_not_taken_for_does_not_apply(language, label):
    assert meaning(label, language, f"{label}|x", not_applicable=True).answer.value == "1"
    ours = catalogue(language).say("Does not apply")
    assert meaning(ours, language, f"{label}|x", not_applicable=True).answer == NOT_APPLICABLE


@pytest.mark.parametrize("language", SCALES)
def test_our_yes_and_no_are_understood(language):
    assert [yes_or_no(catalogue(language).say(word), language) for word in ("Yes", "No")] == [True, False]


@pytest.mark.parametrize(
    ("language", "text"),
    table(("ar", "وداعا | مرحبا | أرجوك"), ("es", "adiós | hola"), ("de", "tschüss | bitte"), ("fr", "adieu | salut")),
)
def test_a_farewell_a_greeting_or_a_plea_alone_is_more_than_courtesy(language, text):
    assert not is_courtesy(text, language)


@pytest.mark.parametrize(("language", "words"), [("de", set()), ("es", {"sí"}), ("fr", {"français"})])
def test_our_wording_leaves_the_cheap_alphabet_only_where_spelling_demands_it(language, words):
    wording = " ".join(catalogue(language).translations.values())
    assert {word.lower().strip(".") for word in wording.split() if costly_characters(word)} == words
