id: rses
version: 1
title: Rosenberg Self-Esteem Scale, order A
wording: sheet
about:
  better: higher
  owner: Morris Rosenberg
  licence: Said to be public domain. The owner's page was not seen.
  ages: Adolescents and adults
  key: >-
    Two sources agree on this order, which is the Dutch form's. The items circulate in other orders, and the wrong key gives
    believable wrong scores: order B reverses 3, 5, 8, 9 and 10, and order C reverses 3, 5, 7, 9 and 10. No rule for gaps was found, so a gap voids a score.
hints:
  form: This key fits only a form whose negatively worded items are 2, 5, 6, 8 and 9. Check yours.
  agreement: Code 0 is the least agreement and 3 the most. Forms often print 3 first, so put the rows in your form's order.
options:
  agreement: [3, 2, 1, 0]
items:
  - {id: q1..q10, options: agreement}
scores:
  total: {sum: [q1..q10], reverse: [q2, q5, q6, q8, q9], bands: {band: {low: 0, not_low: 15}}}
examples:
  - {answers: {q1..q10: 3, q2: 0, q5: 0, q6: 0, q8: 0, q9: 0}, scores: {total: 30}}
