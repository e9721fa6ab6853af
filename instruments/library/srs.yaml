id: srs
version: 1
title: Session Rating Scale
wording: sheet
about:
  better: higher
  owner: Scott Miller, Barry Duncan and Lynn Johnson
  licence: Paid. The free licence is for individuals on paper, and typing a number for a mark on a line is a change of format.
  ages: From 13
  key: Two sources agree on the total. The cut-off has one weak source, and may be the adults'. No rule for gaps was found, so a gap voids a score.
hints:
  form: Each mark on a line becomes a number from 0 to 10, where higher is better. Say in the text what each end means.
items:
  - {id: q1..q4, type: number, min: 0, max: 10, decimals: 1}
scores:
  total: {sum: [q1..q4], bands: {band: {below_cut_off: 0, above_cut_off: 36}}}
examples:
  - {answers: {q1: 7.5, q2: 6, q3: 8.2, q4: 10}, scores: {total: 31.7}}
