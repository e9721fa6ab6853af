# ASSUMED: the questions.
id: session_record
version: 1
title: Session record
options:
  yes_no: [{value: 1, en: Yes}, {value: 0, en: No}]
items:
  - {id: attended, options: yes_no, text: Did the young person come?}
  - {id: minutes, if: attended == 1, type: number, min: 1, max: 240, decimals: 0, text: Length in minutes}
  - {id: used_booklet, options: yes_no, if: attended == 1, text: Had they used the booklet since last time?}
  - {id: notes, type: text, optional: true, text: Notes}
