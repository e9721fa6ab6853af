from bot.outbox.queue import enqueue
from scheduler.timing.participation import leave
from storage.tables import Address, Contact, ExitKind, Participant, Purpose
from tests.support.world import TESTER


def test_a_death_ends_all_contact_and_leaves_the_staff_their_forms(folder, store):
    def die(tx):
        address = tx.get(Address, tx.first(Contact, respondent_id=parent.id).address_id)
        enqueue(tx, address, Purpose.NOTE, "See you on Monday!", {}, respondent_id=parent.id)
        leave(tx, store.study, TESTER, tx.first(Participant), ExitKind.DIED)

    last = "  - {id: last, after: randomised, at: 9 weeks, after_exit: true, ask: [{instrument: mood, of: staff}]}"
    folder.edit("study.yaml", "timepoints:\n", f"  staff: {{}}\ntimepoints:\n{last}\n")
    store.enrol()
    parent = store.respondent("parent")
    store.do(die)
    assert [row["role"] for row in store.export("timetable", state="planned")] == ["staff"]
    assert [row["state"] for row in store.export("messages")] == ["cancelled"]
