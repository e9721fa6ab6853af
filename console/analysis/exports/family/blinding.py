"""Which of a family's records could give the arm away. Each rule goes by the study, so it is the same in every arm."""

from console.analysis.exports.protocol import asked
from console.analysis.exports.visits import gives_arm_away
from scheduler.protocol.study import Study
from storage.tables import Assessment


class Blinding:
    """What a family's export leaves out. When it is unblinded, nothing."""

    def __init__(self, study: Study, unblinded: bool) -> None:
        self._study, self._is_blind = study, not unblinded
        forms = [(name, role, gives_arm_away(study, name, role, each.id)) for name, role, each in asked(study)]
        self._telling = {(name, role) for name, role, tells in forms if tells}
        plain = {study.first_event(study.occasions[name, role]) for name, role, tells in forms if not tells}
        used = {study.first_event(timepoint) for timepoint in study.timepoints}
        self._events = used - plain - {study.randomising_event}

    def hides_event(self, name: str) -> bool:
        """One after which only one arm is asked anything."""
        return self._is_blind and name in self._events

    def hides_form(self, assessment: Assessment, instrument: str) -> bool:
        where = (assessment.timepoint, assessment.role, instrument, assessment.unblinding)
        return self._is_blind and gives_arm_away(self._study, *where)

    def hides_course(self, assessment: Assessment) -> bool:
        """Its messages, alerts and state, which differ where some arm is asked more."""
        is_telling = bool(assessment.unblinding) or (assessment.timepoint, assessment.role) in self._telling
        return self._is_blind and is_telling
