# For the therapist, six months after randomisation. ASSUMED: the questions.
id: therapy_record
version: 1
title: Therapy in the first six months
options:
  yes_no: [{value: 1, en: Yes}, {value: 0, en: No}]
items:
  - {id: sessions, type: number, min: 0, max: 60, decimals: 0, text: Sessions of the main therapy}
  - {id: completed, options: yes_no, text: Was the main therapy completed as planned?}
  - {id: boosters, type: number, min: 0, max: 2, decimals: 0, text: Booster sessions before the six-month timepoint}
