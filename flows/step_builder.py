"""A step while it is being worked out, with the moves that every phase shares."""

from dataclasses import dataclass, replace
from typing import Any

from flows import invitations, questions
from flows.answer_sheet import AnswerSheet, Question
from flows.catalogue import Catalogue
from flows.language import language_name
from flows.state import Button, Chat, Concern, Context, Phase, Prompt, Reading, Standing, Step

MOST_UNCLEAR = 3


@dataclass(slots=True)
class StepBuilder:
    """Gathers a step: the new state, what to say, and what the team must hear."""

    context: Context
    step: Step

    @property
    def chat(self) -> Chat:
        return self.step.chat

    @property
    def voice(self) -> Catalogue:
        return self.context.voice

    @property
    def sheet(self) -> AnswerSheet:
        if self.step.sheet is None:
            raise ValueError(f"The phase '{self.chat.phase}' needs a sheet.")
        return self.step.sheet

    @property
    def question(self) -> Question:
        if (question := self.sheet.current()) is None:
            raise ValueError("The sheet has no question left.")
        return question

    def change(self, **changes: Any) -> None:
        chat = self.step.chat
        if any(getattr(chat, name) != value for name, value in changes.items()):
            self.step.chat = replace(chat, **changes)

    def say(self, text: str) -> None:
        self.step.says.append(text)

    def prompt(self, prompt: Prompt, new: bool) -> None:
        """A new prompt makes earlier buttons old and earlier replies early. One that is only repeated does not."""
        self.step.prompt, self.step.is_new_prompt = prompt, new
        self.change(guess="", was_warned=self.chat.was_warned and not new)

    def crisis(self, concern: Concern, about: str = "", silently: bool = False) -> None:
        self.step.concerns.append((concern, about))
        if not (self.step.is_crisis or silently):
            self.step.is_crisis = True
            told = self.voice.say(
                "We are telling the study team, but they may not see it at once. This is not an emergency service."
            )
            contact = self.voice.say("Contact: {to}", to=self.context.contact)
            self.step.says.insert(0, f"{self.context.crisis_help}\n{told} {contact}")
            self.change(resting=True, choosing_language=False)

    def pass_on(self, concern: Concern = Concern.TO_READ, silently: bool = False) -> None:
        """Has a person read the message. Where it holds a risk phrase, the urgent alert does that."""
        if any(each is Concern.RISK_PHRASE for each, _ in self.step.concerns):
            return
        self.step.concerns.append((concern, ""))
        is_silenced = self.chat.stopped or self.context.standing is Standing.WITHDRAWN
        if self.context.may_assure and not (silently or is_silenced or self.step.is_crisis):
            self.step.has_assured = True
            assurance = self.voice.say(
                "Thank you for telling us. Someone in the study team will read it, but maybe not today."
            )
            if self.chat.resting:
                assurance = self.voice.say("Thank you for telling us. We are passing this on to the study team now.")
            self.step.says.insert(0, f"{assurance} {self.context.crisis_help}")

    def understood(self, reading: Reading) -> None:
        self.step.reading = reading
        self.change(unclear=0, noted=False)

    def not_understood(self, response: str = "", reading: Reading = Reading.UNCLEAR, silently: bool = False) -> None:
        """Asks again, twice. Then it tells the team and goes quiet, or two machines could talk for ever."""
        self.step.reading = reading
        self.change(unclear=self.chat.unclear + 1)
        if self.chat.unclear == MOST_UNCLEAR:
            self.step.concerns.append((Concern.UNCLEAR, ""))
        if silently or self.chat.unclear > MOST_UNCLEAR:
            return
        if self.chat.unclear == MOST_UNCLEAR:
            self.say(self.voice.say("We will ask someone from the study team to get in touch."))
            if self.chat.phase is Phase.ASKING:
                self.say(self.voice.say("You can still answer, or text SKIP."))
        elif response:
            self.say(response)
        else:
            self.say(self.voice.say("Sorry, we did not understand that."))
            self.repeat()

    def let_rest(self) -> None:
        """Somebody in distress is not handed a question until they ask for it."""
        if self.step.sheet is not None and self.chat.phase in (Phase.ASKING, Phase.PAUSED, Phase.OFFERED):
            self.say(self.voice.say("The questions can wait until you are ready. Then reply 1."))

    def status(self) -> str:
        if self.chat.phase is Phase.CLOSED:
            return self.voice.say("Those questions have now closed. Thank you all the same. Text HELP to reach us.")
        return self.voice.say("There are no questions for you right now. Text HELP if you need the study team.")

    def invite(self, at_any_hour: bool = False) -> None:
        self.change(skip_refused=False, choosing_language=False, picked=(), resting=False, deferred=False)
        if self.step.sheet is None:
            self.prompt(invitations.code_request(self.context), new=True)
            self.change(phase=Phase.CODE, choices=())
        else:
            choices = self.context.choices(at_any_hour)
            self.prompt(invitations.invitation(self.context, self.sheet, self.chat.welcomed, choices), new=True)
            self.change(phase=Phase.OFFERED, welcomed=True, choices=invitations.numbers_of(choices))

    def ask(self, resuming: bool = False) -> None:
        question = self.question
        self.step.sheet = self.sheet.at(question)
        prompt, is_link = questions.ask(self.context, self.sheet, question, resuming), bool(question.instrument.link)
        if resuming:
            prompt = replace(prompt, text="\n".join([*invitations.whose_turn(self.context), prompt.text]))
        settled = {"skip_refused": False, "resting": False, "deferred": False, "owes_one": False}
        self.change(phase=Phase.IDLE if is_link else Phase.ASKING, picked=(), choices=(), **settled)
        self.change(own_numbers=questions.shows_own_numbers(self.context, question.item))
        if is_link:
            self.step.gave_link = True
            self.say(prompt.text)
        else:
            self.prompt(prompt, new=True)

    def repeat(self) -> None:
        if self.chat.choosing_language:
            self.prompt(self.language_menu(), new=False)
        elif self.chat.phase is Phase.ASKING:
            self.prompt(questions.ask(self.context, self.sheet, self.question, introduce=False), new=False)
            self.change(own_numbers=questions.shows_own_numbers(self.context, self.question.item))
        else:
            choices = self.context.choices(False)
            numbers = invitations.numbers_of(choices)
            self.prompt(
                invitations.invitation(self.context, self.sheet, True, choices), new=numbers != self.chat.choices
            )
            self.change(choices=numbers)

    def set_aside(self, reading: Reading, why: str = "") -> None:
        """They are told once for each prompt, so that a burst of texts does not bring a burst back."""
        self.step.reading = reading
        is_awaited = self.chat.phase in (Phase.ASKING, Phase.OFFERED) and not self.chat.resting
        if why and is_awaited and not self.chat.was_warned:
            self.say(why)
            self.change(was_warned=True)

    def carry_on(self) -> None:
        """Shows whatever is open here."""
        if self.chat.phase in (Phase.ASKING, Phase.PAUSED):
            self.ask(resuming=True)
        elif self.chat.phase in (Phase.IDLE, Phase.CLOSED):
            self.say(self.status())
        else:
            self.invite()

    def go_on(self) -> None:
        """They have asked for the questions."""
        if self.chat.phase is Phase.OFFERED:
            self.ask(resuming=True)
        elif self.chat.phase is Phase.ASKING and not self.chat.resting:
            self.repeat()
        else:
            self.carry_on()

    def language_menu(self) -> Prompt:
        names = [language_name(language) for language in self.context.languages]
        buttons = tuple(Button(name, str(number)) for number, name in enumerate(names, 1))
        text = "\n".join([self.voice.say("Which language would you like?"), *self.voice.numbered(names)])
        return Prompt(text, buttons if self.context.has_buttons else ())
