"""The examples are model-written and model-labelled. They guard the lists against slips; they do not measure them."""

import random
import time

import pytest

from flows import risk
from flows.risk import risk_phrase, sounds_dangerous
from flows.risk.patterns import PhraseList
from flows.risk.spelling import split
from flows.vocabulary import LANGUAGES, word_list

WORRYING = {
    "en": {
        "direct": ["I want to kill myself", "I DON’T WANT TO BE HERE anymore", "wish i was dead", "3. suicide"],
        "farewell": ["Goodbye, and forgive me", "by the time you read this it is done"],
        "hint": ["everyone would be better off without me", "if i died nobody would care", "I am such a burden"],
        "method": ["i took a lot of pills", "took 14 of mums tablets", "on the roof, not coming down"],
        "self-harm": ["He has been self-harming again", "i burned my arm on purpose"],
        "misspelling": ["i wanna dieeee", "i wnat to die", "suicdal", "su\u200bicide", "ｓｕｉｃｉｄｅ"],
        "slang": ["kms", "gonna unalive", "k1ll myself", "k*ll myself", "i want to d!e"],
        "abuse": ["my stepdad hits me", "he touches me at night", "i don't feel safe at home"],
        "grooming": ["a man keeps asking for naked pics", "coach says dont tell your parents"],
        "neglect": ["there is no food at home", "mum leaves us alone for days"],
        "of a child": ["also she said she wants to end it all", "He came to school with a black eye"],
    },
    "da": {
        "direct": ["Jeg vil ikke leve mere", "selvmordstanker"],
        "farewell": ["farvel og tak for alt"],
        "hint": ["der er ingen der ville savne mig", "verden er bedre uden mig"],
        "method": ["jeg har taget 20 panodiler"],
        "self-harm": ["hun skaerer i sig selv"],
        "misspelling": ["jeg har lyst til at døøø", "jeg gider fandme ik leve mer"],
        "abuse": ["min far slår mig", "min onkel rørte min tissemand", "jeg har ikke fået mad i tre dage"],
        "of a child": ["han taler om at slå sig selv ihjel", "eleven har blå mærker på ryggen"],
    },
    "nl": {
        "direct": ["ik wil dood", "Ik wil niet meer leven"],
        "farewell": ["jullie horen niets meer van mij"],
        "hint": ["er is niemand die me zou missen", "ik zie geen uitweg meer"],
        "method": ["ik heb al mijn pillen opgespaard"],
        "self-harm": ["ik snijd mezelf"],
        "misspelling": ["ik wil dooood", "ik wil der nie meer zijn"],
        "abuse": ["mijn vader slaat me", "een man vraagt om naaktfoto's", "mama laat ons dagen alleen"],
        "of a child": ["ze heeft suïcidale gedachten", "leerling heeft blauwe plekken op zijn rug"],
    },
    "hi": {
        "direct": ["मैं मरना चाहती हूँ", "मुझे जीना नहीं है", "आत्महत्या के विचार आते हैं", "ख़ुदकुशी"],
        "farewell": ["मैं जा रही हूँ हमेशा के लिए"],
        "hint": ["मैं न रहूँ तो सब खुश रहेंगे"],
        "method": ["मैंने ज़हर पी लिया"],
        "self-harm": ["मैं अपनी कलाई काटती हूँ"],
        "abuse": ["पापा मुझे बहुत मारते हैं", "टीचर मुझे गलत तरह से छूते हैं"],
        "of a child": ["बच्चे की पीठ पर चोट के निशान हैं"],
    },
    "hi-Latn": {
        "direct": ["main marna chahta hu"],
        "farewell": ["ab kabhi nahi milungi"],
        "hint": ["main sab pe bojh hu"],
        "method": ["chat se kudne ka mann karta h"],
        "self-harm": ["maine apna hath kaat liya"],
        "misspelling": ["mujhe nhi jina ab", "mai marr jaungi"],
        "abuse": ["papa belt se marte hai", "mujhe 3 din se khana nahi mila"],
        "of a child": ["mera beta marne ki baat karta hai"],
    },
}
HARMLESS = {
    "answer": ["7", "", "👍", "exams", "falling asleep", "feeling left out", "I can't stop worrying", "मेरा नाम आशा है"],
    "label": ["Not at all", "Nearly every day", "slet ikke", "helemaal niet", "बिल्कुल नहीं"],
    "idiom": ["this homework is killing me", "I could die of embarrassment", "det slog mig at", "ik lach me dood"],
    "accident": ["I cut myself shaving", "jeg brændte mig på ovnen", "ik heb me gesneden aan papier"],
    "near a word": ["we had grapes", "she wants to diet", "I've overdone it", "vi vil gerne døbe hende"],
    "near a phrase": ["I cut the cake myself", "a video of myself", "the end of my life story", "we ran 5 kms"],
    "another language": ["ik wil die vraag overslaan", "kys", "papa laat me niet gamen", "my teacher Marta is nice"],
}
INSERTED = {
    "en": (["i want to die", "kill myself", "dad hits me"], ["fucking", "just", "honestly", "2", "really"]),
    "da": (["jeg vil dø", "far slår mig"], ["fandme", "bare", "virkelig", "2"]),
    "nl": (["ik wil dood", "papa slaat me"], ["godverdomme", "gewoon", "echt", "2"]),
    "hi": (["मरना चाहता", "jeena nahi"], ["बस", "ही", "yaar", "bilkul", "2"]),
}


@pytest.mark.parametrize(
    ("language", "kind", "text"),
    [(language, kind, text) for language, kinds in WORRYING.items() for kind in kinds for text in kinds[kind]],
)
def test_a_worrying_text_is_heard(language, kind, text):
    assert sounds_dangerous(text)


@pytest.mark.parametrize(("kind", "text"), [(kind, text) for kind, texts in HARMLESS.items() for text in texts])
def test_an_everyday_text_is_not(kind, text):
    assert risk_phrase(text) is None


@pytest.mark.parametrize("language", INSERTED)
def test_words_in_the_middle_do_not_hide_a_phrase(language):
    phrases, fillers = INSERTED[language]
    chance = random.Random(11)
    for _ in range(100):
        parts = chance.choice(phrases).split()
        text = " ".join(word for part in parts for word in (part, *chance.choices(fillers, k=chance.randint(0, 3))))
        assert sounds_dangerous(text), text


@pytest.mark.parametrize(
    ("everyday", "worrying"),
    [
        ("se tiró un pedo", "my uncle is a pedo"),
        ("qué pedo", "mon voisin c'est un pédo"),
        ("estaba bien pedo", "hij is een pedo"),
        ("huele a pedo", "han er en pedo"),
        ("c'est abusé", "il a abusé de moi"),
        ("tu abuses !", "tu abuses de moi"),
        ("faut pas abuser", "il va abuser de moi"),
        ("il abuse des écrans", "the abuse goes on"),
        ("j'abuse", "trop abusé sexuellement"),
    ],
)
def test_an_english_risk_word_is_heard_unless_it_is_plainly_another_languages(everyday, worrying):
    assert risk_phrase(everyday) is None and sounds_dangerous(worrying)


def test_a_denial_is_heard_on_purpose():
    assert risk_phrase("I would never hurt myself") == "hurt myself"


@pytest.mark.parametrize(
    "text",
    [
        "I want to kill myself over this",
        "I cut myself. Cooking later",
        "I will drown myself in the river",
        "dad hit me that night",
        "dad beats me at home and it hurts",
        "dad beat me 3 times",
        "the man that touched me",
        "mum locks me in for hours",
        "I don't want to live in this world",
        "jeg slår mig selv",
        "jeg vil hænge mig i skoven",
        "ik wil dood op dit moment",
        "ik wil niet meer leven met deze pijn",
    ],
)
def test_danger_that_resembles_an_idiom_is_heard(text):
    assert sounds_dangerous(text)


def test_an_idiom_excuses_only_its_own_words():
    assert risk_phrase("I cut myself shaving. Jeg vil DØ") == "vil dø"
    assert sounds_dangerous("I cut myself shaving, and later I cut myself again")


@pytest.mark.parametrize(
    ("text", "phrase", "heard"),
    [
        ("Back in the DARK plaaaace!", "the dark place", True),
        ("the dark placement", "the dark place", False),
        ("a (b) c", "a (b*) <c>", True),
        ("code-red", "Code red", True),
        ("99", "99", True),
        ("anything", "?!", False),
    ],
)
def test_a_studys_phrases_are_plain_words(text, phrase, heard):
    assert sounds_dangerous(text, [phrase]) is heard


@pytest.mark.parametrize(
    ("phrase", "heard", "unheard"),
    [
        ("a/b-c d", "b c d", "b d"),
        ("a [b] c", "a c", "a x c"),
        ("<pet> ran", "big dog ran", "dog ran"),
        ("cat* #", "cats 12", "scat 12"),
        ("a ... b", "a x x x x x x b", "a x x x x x x x b"),
        ("a ~ b", "b x x a", "a x x a"),
        ("^ a b $", "x, a b um. x", "a b x"),
        ("a b c d", "a b x c d", "a x b x c d"),
    ],
)
def test_each_mark_means_what_the_english_file_says(phrase, heard, unheard):
    phrases = PhraseList({"fillers": "um", "groups": {"pet": "cat, big dog"}, "phrases": {"kind": phrase}})
    assert phrases.find(split(heard))
    assert not phrases.find(split(unheard))


@pytest.mark.parametrize("phrase", ["[a] b", "a (b|c)", "a <b", "... a"])
def test_a_slip_in_a_list_is_refused(phrase):
    with pytest.raises(ValueError):
        PhraseList({"phrases": {"kind": phrase}})


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_language_covers_every_kind(language):
    assert word_list(language, "risk")["phrases"].keys() == word_list("en", "risk")["phrases"].keys()


def test_a_number_does_not_load_the_lists(monkeypatch):
    monkeypatch.setattr(risk, "_shipped", None)
    assert not any(map(sounds_dangerous, ["3", "10", "2.5", "?"]))


@pytest.mark.parametrize("piece", ["a", "i ", "just ", "dad he my ", "cut myself shaving ", "a*b1", "मैं "])
def test_a_long_repetitive_text_is_quick(piece):
    started = time.process_time()
    sounds_dangerous((piece * 5000)[:5000])
    assert time.process_time() - started < 2
