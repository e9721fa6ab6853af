"""What a family's browser is told when we cannot know who they are. It comes in each of the study's languages."""

from flows.catalogue import catalogue
from scheduler.protocol.study import Study


def link_expired(study: Study) -> str:
    return "\n\n".join(
        catalogue(language).say("This link has been used or has expired. Ask for a new one: {to}", to=study.contact)
        for language in study.languages
    )


def try_again(study: Study) -> str:
    """With the crisis text, since what failed may have been their call for help."""
    return "\n\n".join(
        voice.say("That did not work. Please try again in a moment.")
        + f"\n{voice.in_order(study.crisis_help.text(voice.language))}"
        for voice in map(catalogue, study.languages)
    )
