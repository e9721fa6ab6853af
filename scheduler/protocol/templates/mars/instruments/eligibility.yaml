id: eligibility
version: 1
title: Eligibility
options:
  yes_no: [{value: 1, en: Yes}, {value: 0, en: No}]
items:
  - {id: abuse, options: yes_no, text: A history of repeated abuse or domestic violence?}
  - {id: caregiver, options: yes_no, text: Can a non-offending caregiver take part?}
  - {id: can_attend, options: yes_no, text: Can both come every week?}
  - {id: safe_home, options: yes_no, text: Is the young person living in safety?}
  - {id: dutch, options: yes_no, text: Can both take part in Dutch?}
  - {id: excluded, options: yes_no, text: Does any of the protocol's exclusion criteria apply?}
  - {id: other_diagnosis, options: yes_no, text: A psychiatric diagnosis besides PTSD?}
scores:
  met: {sum: [abuse, caregiver, can_attend, safe_home, dutch], hidden: true}
  eligible: {formula: met == 5 and excluded == 0}
