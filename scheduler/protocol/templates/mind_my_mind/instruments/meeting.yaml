id: meeting
version: 1
title: Usual-care meeting
options:
  yes_no: [{value: 1, en: Yes}, {value: 0, en: No}]
items:
  - {id: held, options: yes_no, text: Was the meeting held?}
  - {id: held_on, if: held == 1, type: date, text: Date of the meeting}
  - {id: help_given, if: held == 1, type: text, optional: true, text: Help offered or received}
