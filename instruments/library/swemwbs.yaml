id: swemwbs
version: 1
title: Short Warwick-Edinburgh Mental Wellbeing Scale
wording: sheet
about:
  better: higher
  owner: NHS Health Scotland, and the Universities of Warwick and Edinburgh
  licence: Everyone needs a licence, and a company a paid one.
  ages: None was confirmed. The bands come from adults
  key: Four implementations agree on the table from the raw total to the metric score. It needs all seven items.
hints:
  how_often: Code 1 is the least often and 5 the most.
options:
  how_often: [1, 2, 3, 4, 5]
items:
  - {id: q1..q7, options: how_often}
scores:
  total: {sum: [q1..q7], bands: {adult: {probable_depression: 7, possible_depression: 18, average: 21, high: 28}}}
  metric:
    formula: total
    lookup: {
      7: 7.00, 8: 9.51, 9: 11.25, 10: 12.40, 11: 13.33, 12: 14.08, 13: 14.75, 14: 15.32, 15: 15.84, 16: 16.36,
      17: 16.88, 18: 17.43, 19: 17.98, 20: 18.59, 21: 19.25, 22: 19.98, 23: 20.73, 24: 21.54, 25: 22.35,
      26: 23.21, 27: 24.11, 28: 25.03, 29: 26.02, 30: 27.03, 31: 28.13, 32: 29.31, 33: 30.70, 34: 32.55, 35: 35.00}
examples:
  - {answers: {q1..q7: 4, q1: 5}, scores: {total: 29, metric: 26.02}}
  - {answers: {q1..q6: 4}, scores: {total: missing, metric: missing}}
