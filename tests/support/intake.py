"""Gives the test study a way in and a randomisation."""

PDF = b"%PDF-1.4 signed by a made-up parent"
INTAKE = """\
arms: [therapy, usual]
intake:
  id_prefix: H-
  steps:
    - {id: screening, consent_from: parent, records: registered}
    - {id: tired, title: Tired enough, requires: screening.parent.nights.tired >= 1}
    - {id: consent, consent_from: [parent, child], document: true}
    - {id: approval, approval: true, records: enrolled}
randomisation:
  method: blocks
  block_sizes: [2, 4]
  strata: {age_group: "'older' if entry_age >= 10 else 'younger'"}
"""
_TIMEPOINTS = """\
timepoints:
  - {id: screening, after: registered, consent: screening, ask: [{instrument: nights, of: parent}]}
  - {id: harm, after: harm, after_exit: true, late: 240 months, ask: [{instrument: mood, of: staff}]}
"""


def add_intake(folder):
    folder.edit("study.yaml", "[randomised, session]", "[registered, enrolled, randomised, session, harm]")
    folder.edit("study.yaml", "timepoints:\n", f"  staff: {{}}\n{_TIMEPOINTS}")
    folder.append("study.yaml", INTAKE)


def register(checkback, *flags):
    fields = ("name=Alma Berg", "date_of_birth=2015-06-10", "top_problem=being alone", "parent_phone=+4520300002")
    return checkback.attempt("register", *fields, "teacher_phone=+4520300003", *flags).stdout.strip()
