id: eligibility
version: 1
title: Eligibility
options:
  yes_no: [{value: 1, en: Yes}, {value: 0, en: No}]
items:
  - id: in_grade
    options: yes_no
    text: In grades 9 to 12, and aged 13 to 20?
  - {id: inpatient_care, options: yes_no, text: In need of inpatient care?}
scores:
  eligible: {formula: in_grade == 1 and inpatient_care == 0}
