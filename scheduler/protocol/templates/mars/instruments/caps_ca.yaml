# The interview is held and scored on its owner's form. Only the result is entered.
id: caps_ca
version: 1
title: CAPS-CA interview
options:
  yes_no: [{value: 1, en: Yes}, {value: 0, en: No}]
items:
  - {id: held_on, type: date, text: Date of the interview}
  - {id: severity, type: number, min: 0, decimals: 0, text: Total severity score}
  - {id: ptsd, options: yes_no, text: Are the criteria for PTSD met?}
scores:
  total: {sum: [severity]}
