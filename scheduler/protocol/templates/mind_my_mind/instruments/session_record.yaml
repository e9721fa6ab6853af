id: session_record
version: 1
title: Session record
items:
  - id: held
    text: Was the session held?
    options:
      - {value: 1, en: Held}
      - {value: 0, en: Cancelled}
  - id: came
    if: held == 1
    type: multiple
    text: Who came?
    options:
      - {value: child, en: Child}
      - {value: mother, en: Mother}
      - {value: father, en: Father}
      - {value: other, en: Somebody else}
  - {id: goals, if: held == 1, type: text, text: Goals worked on}
  - {id: modules, if: held == 1, type: text, text: Modules used}
  - id: homework
    if: held == 1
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
