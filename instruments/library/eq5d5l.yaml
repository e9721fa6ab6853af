id: eq5d5l
version: 1
title: EQ-5D-5L
wording: sheet
about:
  better: higher
  owner: EuroQol Research Foundation
  licence: Register first; commercial use is paid. Digital versions must follow the owner's design rules, which chat may not meet.
  ages: Adults
  key: >-
    Two sources agree on both value sets, and each index is named after its set. NICE does not recommend England 2018. The
    van Hout crosswalk is not included.
  checked: 300 states of the valueEQ5D package's England table, and 5 test cases of the eq5d package for UK 2026.
hints:
  form: Items 1 to 5 are the dimensions in the order printed, each coded from 1 (the best level) to 5.
  q6: The health rating. It is not part of the index.
items:
  - {id: q1..q5, options: [1, 2, 3, 4, 5]}
  - {id: q6, range: [0, 100]}
scores:
  england_2018_q1: {sum: [q1], recode: {1: 0, 2: 0.058, 3: 0.076, 4: 0.207, 5: 0.274}, hidden: true}
  england_2018_q2: {sum: [q2], recode: {1: 0, 2: 0.050, 3: 0.080, 4: 0.164, 5: 0.203}, hidden: true}
  england_2018_q3: {sum: [q3], recode: {1: 0, 2: 0.050, 3: 0.063, 4: 0.162, 5: 0.184}, hidden: true}
  england_2018_q4: {sum: [q4], recode: {1: 0, 2: 0.063, 3: 0.084, 4: 0.276, 5: 0.335}, hidden: true}
  england_2018_q5: {sum: [q5], recode: {1: 0, 2: 0.078, 3: 0.104, 4: 0.285, 5: 0.289}, hidden: true}
  england_2018: {formula: 1 - england_2018_q1 - england_2018_q2 - england_2018_q3 - england_2018_q4 - england_2018_q5}
  uk_2026_q1: {sum: [q1], recode: {1: 0, 2: 0.032, 3: 0.058, 4: 0.179, 5: 0.279}, hidden: true}
  uk_2026_q2: {sum: [q2], recode: {1: 0, 2: 0.038, 3: 0.060, 4: 0.162, 5: 0.206}, hidden: true}
  uk_2026_q3: {sum: [q3], recode: {1: 0, 2: 0.049, 3: 0.086, 4: 0.184, 5: 0.212}, hidden: true}
  uk_2026_q4: {sum: [q4], recode: {1: 0, 2: 0.056, 3: 0.066, 4: 0.371, 5: 0.479}, hidden: true}
  uk_2026_q5: {sum: [q5], recode: {1: 0, 2: 0.041, 3: 0.126, 4: 0.313, 5: 0.391}, hidden: true}
  uk_2026: {formula: 1 - uk_2026_q1 - uk_2026_q2 - uk_2026_q3 - uk_2026_q4 - uk_2026_q5}
examples:
  - {answers: {q1..q5: 1}, scores: {england_2018: 1, uk_2026: 1}}
  - {answers: {q1..q5: 5}, scores: {england_2018: -0.285, uk_2026: -0.567}}
  - {answers: {q1..q4: 2}, scores: {england_2018: missing}}
