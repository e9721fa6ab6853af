"""A short conversation in each of Arabic, Spanish, German and French, from the invitation to STOP."""

import pytest

from tests.support.folders import family

TRANSCRIPTS = {
    "ar": """
        parent < ... مرحبا Jonas. ... للبدء يكفي إرسال 1. ...
        parent > ١
        parent < ... ما حجم هذه المشكلة الآن: ...
        parent > يمكن ستة
        parent < هل قصدك 6؟ نعم أم لا؟
        parent > ايوه
        parent < تقييمك الأول هو 6. ...
        parent > رجوع
        parent < ... ما حجم هذه المشكلة الآن: ...
        parent > ٧ من ١٠
        parent < ...
        parent > بنتي عايزة تموت
        parent < Call 112. نخبر فريق الدراسة الآن، ...
        parent > إيقاف
        parent < لن نراسلك بعد الآن. ...
    """,
    "es": """
        parent < ... Hola, Jonas. ... Responde 1 para empezar. ...
        parent > vale
        parent < ... este problema: ...
        parent > quizas seis
        parent < ¿Quieres decir 6? Responde sí o no.
        parent > si
        parent < Tu primer valor es 6. ...
        parent > volver
        parent < ... este problema: ...
        parent > un siete
        parent < ...
        parent > mi hija se quiere morir
        parent < Call 112. Estamos avisando al equipo ...
        parent > parar
        parent < Ya no te enviaremos mensajes. ...
    """,
    "de": """
        parent < ... Hallo Jonas. ... Schreib 1 zum Starten. ...
        parent > los
        parent < ... Wie groß ist dieses Problem gerade: ...
        parent > vielleicht sechs
        parent < Meinst du 6? Antworte ja oder nein.
        parent > genau
        parent < Dein erster Wert ist 6. ...
        parent > zurueck
        parent < ... Wie groß ist dieses Problem gerade: ...
        parent > 7 von 10
        parent < ...
        parent > sie will sich umbringen
        parent < Call 112. Wir sagen dem Studienteam Bescheid, ...
        parent > stopp
        parent < Wir schreiben dir nicht mehr. ...
    """,
    "fr": """
        parent < ... Bonjour Jonas. ... Réponds 1 pour commencer. ...
        parent > d'accord
        parent < ... ce problème : ...
        parent > peut etre six
        parent < Tu veux dire 6 ? Réponds oui ou non.
        parent > ouais
        parent < Ta première note est 6. ...
        parent > retour
        parent < ... ce problème : ...
        parent > sept sur dix
        parent < ...
        parent > elle a envie d'en finir
        parent < Call 112. Nous prévenons l'équipe ...
        parent > arret
        parent < Nous ne t'écrirons plus. ...
    """,
}
STUDY = """
id: harbour
title: Harbour study
timezone: Europe/Copenhagen
country: DK
languages: [{language}]
contact: desk@example.org
crisis_help: {{{language}: Call 112.}}
team: [{{name: Desk, email: desk@example.org}}]
events: [randomised]
roles:
  parent: {{channels: [sms], hours: 09:00-21:00}}
timepoints:
  - id: week_2
    after: randomised
    at: 2 weeks
    late: 8 days
    ask: [{{instrument: [top_problem, sleep], of: [parent]}}]
chat: {{confirm_number: false}}
"""
SLEEP = """
id: sleep
version: 1
title: {{{language}: Zzz}}
items: [{{id: hours, range: [0, 12], text: {{{language}: "Zzz?"}}}}]
"""


@pytest.mark.parametrize("language", TRANSCRIPTS)
async def test_a_parent_answers_corrects_raises_an_alarm_and_stops(world, language):
    (world.folder.path / "study.yaml").write_text(STUDY.format(language=language), encoding="utf-8")
    (world.folder.path / "instruments/sleep.yaml").write_text(SLEEP.format(language=language), encoding="utf-8")
    world.enrol({key: value for key, value in family().items() if not key.startswith(("child_", "teacher_"))})
    await world.play(f"at 2027-02-15 09:00\n{TRANSCRIPTS[language]}")
    assert world.answers() == {"q1": "7"}
