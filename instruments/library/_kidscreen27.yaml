id: _kidscreen27
version: 1
title: KIDSCREEN-27
wording: sheet
about:
  better: higher
  owner: The KIDSCREEN Group
  licence: Said to be free after contacting the group; current terms were not seen. The norms assume the printed layout.
  ages: 8-18
hints:
  form: Code the options 1 to 5 from left to right. Where items differ in their options, add rows under those items' ids.
options:
  answers: [1, 2, 3, 4, 5]
items:
  - {id: q1, options: [1, 2, 3, 4, 5]}
  - {id: q2..q27, options: answers}
scores:
  health: {sum: [q1], recode: {1: 3, 2: 2, 3: 2, 4: 1, 5: 1}, hidden: true}
  physical: {sum: [health, q2..q5]}
  psychological: {sum: [q6..q12], reverse: [q9..q11]}
  autonomy: {sum: [q13..q19]}
  peers: {sum: [q20..q23]}
  school: {sum: [q24..q27]}
