id: eligibility
version: 1
title: Diagnostic interview
options:
  yes_no: [{value: 1, en: Yes}, {value: 0, en: No}]
items:
  - {id: meets_criteria, options: yes_no, text: Does the interview show a disorder that the trial treats?}
  - id: main_disorder
    if: meets_criteria == 1
    text: Main disorder
    options:
      - {value: anxiety, en: Anxiety}
      - {value: depression, en: Depression}
      - {value: behaviour, en: Disruptive behaviour}
      - {value: trauma, en: Trauma}
  - {id: disorders, if: meets_criteria == 1, type: number, min: 1, max: 20, decimals: 0, text: How many mental health disorders in all?}
  - {id: autism, options: yes_no, if: meets_criteria == 1, text: Is the child autistic?}
  - {id: intellectual_disability, options: yes_no, if: meets_criteria == 1, text: An intellectual disability?}
scores:
  eligible: {formula: meets_criteria == 1}
