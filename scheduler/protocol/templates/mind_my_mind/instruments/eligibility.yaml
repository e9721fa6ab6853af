# For the psychologist, who also records the top problem, without names, on the participant.
id: eligibility
version: 1
title: Eligibility
options:
  yes_no: [{value: 1, en: Yes}, {value: 0, en: No}]
items:
  - id: problem_class
    text: Class of the top problem
    options:
      - {value: anxiety, en: Anxiety}
      - {value: depression, en: Depression}
      - {value: behaviour, en: Behaviour}
      - {value: other, en: Other (excludes)}
  - id: age_and_grade
    options: yes_no
    text: Aged 6 to 16, and not past the first half of grade 9?
  - {id: danish, options: yes_no, text: Can the child and a parent take part in Danish?}
  - {id: severe_disorder, options: yes_no, text: Signs of a disorder that needs more intensive care?}
  - {id: learning_needs, options: yes_no, text: Learning needs that would get in the way of the therapy?}
  - {id: prior_diagnosis, options: yes_no, text: An earlier diagnosis from child psychiatry?}
  - {id: took_part_before, options: yes_no, text: Took part in the pilot or this trial before?}
  - {id: cannot_attend, options: yes_no, text: Unable to come weekly for the next 13 to 18 weeks?}
scores:
  exclusions: {sum: [severe_disorder, learning_needs, prior_diagnosis, took_part_before, cannot_attend], hidden: true}
  eligible: {formula: problem_class != 'other' and age_and_grade == 1 and danish == 1 and exclusions == 0}
