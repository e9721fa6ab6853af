id: criteria
version: 1
title: Criteria
options:
  yes_no: [{value: 1, en: Yes}, {value: 0, en: No}]
items:
  - {id: in1..in12, options: yes_no, text: Included?}
  - {id: out1..out12, options: yes_no, text: Excluded?}
scores:
  met: {sum: [in1..in12], hidden: true}
  excluded: {sum: [out1..out12], hidden: true}
  eligible: {formula: met == 12 and excluded == 0}
