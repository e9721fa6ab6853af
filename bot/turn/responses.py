"""Everything that a turn says, joined into one message: a short text can overtake a long one."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from bot.charts import CHART_PATH, chart_data
from bot.conversation import Assignment, Conversation
from bot.outbox.gate import STILL_A_REPLY, is_last_before_pause
from bot.outbox.queue import enqueue
from flows.state import Context, Feedback, Prompt, Step
from scheduler.protocol.addresses import EMAIL
from scheduler.records.links import CHART_LINK, add_link
from storage.tables import Assessment, Purpose, Respondent


@dataclass
class Response:
    """What a turn sends back, gathered into one message."""

    conversation: Conversation
    prompted_by: datetime
    says: list[str] = field(default_factory=list)
    prompt: Prompt | None = None
    is_new_prompt: bool = False
    is_crisis: bool = False
    extras: dict[str, Any] = field(default_factory=dict)
    assignment: Assignment | None = None
    offered: list[Assessment] = field(default_factory=list)
    to: Respondent | None = None
    context: Context | None = None

    def add(
        self, step: Step, context: Context, assignment: Assignment | None, to: Respondent | None, alert_ids: list[int]
    ) -> None:
        """A later step's prompt takes the place of an earlier one's."""
        feedback = self._feedback(step.feedback, context, assignment) if step.feedback and assignment else []
        self.says += [*step.says[: step.is_crisis], *feedback, *step.says[step.is_crisis :]]
        self.prompt, self.is_new_prompt = step.prompt, step.is_new_prompt
        self.assignment, self.to, self.context = assignment, to, context
        self.is_crisis |= step.is_crisis
        if alert_ids:
            self.extras["alerts"] = alert_ids
        if step.chat.stopped:
            self.extras["farewell"] = True
        if step.prompt and assignment:
            listed = [self.conversation.tx.get(Assessment, number, lock=True) for number in step.chat.choices]
            self.offered = listed or [assignment.assessment]
            if uninvited := [each.id for each in self.offered if each.invited_at is None]:
                self.extras["invites"] = uninvited

    def queue(self) -> dict[str, Any]:
        """Puts the message in the outbox, and returns what must change on the address."""
        address, changes = self.conversation.address, dict[str, Any]()
        if self.prompt and self.is_new_prompt:
            changes = {"prompt": address.prompt + 1, "prompted_at": None}
            if self.assignment:
                changes["assessment_id"] = self.assignment.assessment.id
            for assessment in self.offered:
                self.conversation.tx.change(assessment, address_id=address.id)
        if self.says or self.prompt:
            number = changes.get("prompt", address.prompt) if self.prompt else None
            self._enqueue(Purpose.CRISIS if self.is_crisis else Purpose.REPLY, self._text(), self._extras(), number)
        return changes

    def _text(self) -> str:
        parts = [*self.says, *([self.prompt.text] if self.prompt else [])]
        if self.prompt and self.context and is_last_before_pause(self.conversation.address, self.conversation.tx.now):
            parts.append(self.context.voice.say("The next one may take half a minute."))
        return "\n\n".join(parts)

    def _extras(self) -> dict[str, Any]:
        extras = dict(self.extras)
        if self.prompt and self.prompt.buttons:
            extras["buttons"] = self.prompt.buttons
        if self.context and self.conversation.address.channel == EMAIL:
            extras["subject"] = self.context.study
        return extras

    def _feedback(self, feedback: Feedback, context: Context, assignment: Assignment) -> list[str]:
        setup, chart = self.conversation.setup, chart_data(feedback, context.month_first)
        if context.has_buttons:
            self.assignment, self.to = assignment, assignment.respondent
            self._enqueue(Purpose.CHART, feedback.caption, {"chart": chart}, None)
            return []
        if not (setup.study.chat.links and setup.public_url):
            return [feedback.sentence]
        link = add_link(self.conversation.tx, CHART_LINK, assignment.respondent, chart)
        return [f"{feedback.sentence} {setup.public_url}{CHART_PATH}{link.token}"]

    def _enqueue(self, purpose: Purpose, text: str, extras: dict[str, Any], prompt: int | None) -> None:
        about = {
            "respondent_id": self.to and self.to.id,
            "assessment_id": self.assignment and self.assignment.assessment.id,
        }
        any_hour_until = self.prompted_by + STILL_A_REPLY
        enqueue(
            self.conversation.tx,
            self.conversation.address,
            purpose,
            text,
            extras,
            prompt=prompt,
            any_hour_until=any_hour_until,
            **about,
        )
