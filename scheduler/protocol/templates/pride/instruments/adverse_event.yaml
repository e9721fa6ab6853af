# The first six types are the plan's serious events. ASSUMED: the others, and that a serious event is an urgent alert.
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
      - {value: hospital, en: Deterioration that needs hospital or other specialist treatment}
      - {value: violence, en: Violence against the young person}
      - {value: sexual_abuse, en: Sexual abuse}
      - {value: school_dropout, en: Chronic absence or dropping out of school}
      - {value: disability, en: Lasting disability}
      - {value: self_harm, en: Self-harm or suicide attempt}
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
alerts:
  - {if: "serious == 1 or type in ['death', 'life_threatening', 'hospital', 'violence', 'sexual_abuse', 'school_dropout']", level: urgent}
