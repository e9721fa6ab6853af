# ASSUMED: the questions. The interviewer must not ask which arm the child is in.
id: phone_interview
version: 1
title: Phone interview
options:
  yes_no: [{value: 1, en: Yes}, {value: 0, en: No}]
items:
  - {id: reached, options: yes_no, text: Was a parent interviewed?}
  - {id: other_treatment, options: yes_no, if: reached == 1, text: Has the child had other treatment since last time?}
  - {id: notes, type: text, optional: true, text: Notes}
