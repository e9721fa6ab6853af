id: _chu9d
version: 1
title: Child Health Utility 9D
wording: sheet
about:
  better: higher
  owner: University of Sheffield
  licence: A licence is needed. Fees and electronic terms were not seen.
  key: The nine levels are stored. The tariff was not found, and tariffs differ a good deal between countries.
hints:
  form: Code the levels 1 to 5 in the order printed.
items:
  - {id: q1..q9, options: [1, 2, 3, 4, 5]}
scores:
  utility: {needs_key: true}
