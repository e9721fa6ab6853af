id: _pedsql_epilepsy
version: 1
title: PedsQL Epilepsy Module
wording: sheet
about:
  better: higher
  owner: James Varni; Mapi Research Trust
  licence: By user agreement. Commercial studies pay.
  key: >-
    Which items make each dimension was not confirmed: take that from the licensed form. One source gives the rest: a
    dimension is the mean of codes 0-4 recoded as 100, 75, 50, 25 and 0, and needs half its items.
options:
  how_often: [0, 1, 2, 3, 4]
items:
  - {id: q1..q22, options: how_often}
scores:
  impact: {needs_key: true}
  cognitive: {needs_key: true}
  sleep: {needs_key: true}
  executive: {needs_key: true}
  mood: {needs_key: true}
