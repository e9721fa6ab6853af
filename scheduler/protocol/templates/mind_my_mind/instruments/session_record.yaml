id: session_record
version: 1
title: Session record
items:
  - id: held
    text: Was the session held?
    options:
      - {value: 1, en: Held}
      - {value: 2, en: Held as the booster after the course}
      - {value: 0, en: Cancelled}
  - id: cancelled_by
    if: held == 0
    text: Who cancelled?
    options:
      - {value: family, en: The family}
      - {value: therapist, en: The therapist}
      - {value: no_show, en: Nobody. The family did not come}
  - id: cancelled_why  # ASSUMED: the reasons
    if: held == 0
    text: Why?
    options:
      - {value: illness, en: Illness}
      - {value: holiday, en: Holiday}
      - {value: busy, en: Other commitments}
      - {value: unwilling, en: The child did not want to}
      - {value: other, en: Another reason}
      - {value: unknown, en: Not known}
  - id: came
    if: held != 0
    type: multiple
    text: Who came?
    options:
      - {value: child, en: Child}
      - {value: mother, en: Mother}
      - {value: father, en: Father}
      - {value: other, en: Somebody else}
  - {id: goals, if: held != 0, type: text, text: Goals worked on}
  - {id: modules, if: held != 0, type: text, text: Modules used}
  - id: homework
    if: held != 0
    not_applicable: true
    text: Was the homework done?
    options:
      - {value: 2, en: Yes}
      - {value: 1, en: Partly}
      - {value: 0, en: No}
  - id: course
    text: Does the course go on?
    options:
      - {value: continues, en: It goes on}
      - {value: completed, en: Ended as planned}
      - {value: dropped_out, en: Ended by the family}
      - {value: referred, en: Ended by referral}
