# ASSUMED: the categories, and that a serious event is an urgent alert.
id: adverse_event
version: 1
title: Adverse event
options:
  yes_no: [{value: 1, en: Yes}, {value: 0, en: No}]
items:
  - {id: began_on, type: date, text: When did it begin?}
  - {id: description, type: text, text: What happened? Use no names.}
  - id: type
    text: Type
    options:
      - {value: death, en: Death}
      - {value: life_threatening, en: Life-threatening event}
      - {value: hospital, en: Admission to hospital}
      - {value: disability, en: Lasting disability}
      - {value: self_harm, en: Self-harm or suicide attempt}
      - {value: violence, en: Violence or abuse}
      - {value: worsening, en: Marked worsening}
      - {value: other, en: Other}
  - id: serious
    options: yes_no
    text: Is it serious, as the protocol defines that?
  - id: causality
    text: Is it related to the trial?
    options:
      - {value: 0, en: Unrelated}
      - {value: 1, en: Unlikely}
      - {value: 2, en: Possibly}
      - {value: 3, en: Probably}
      - {value: 4, en: Definitely}
  - id: grade
    text: Grade
    options:
      - {value: 1, en: Mild}
      - {value: 2, en: Moderate}
      - {value: 3, en: Severe}
      - {value: 4, en: Life-threatening}
      - {value: 5, en: Fatal}
  - {id: expected, options: yes_no, text: Was it expected?}
alerts:
  - {if: "serious == 1 or type in ['death', 'life_threatening']", level: urgent}
