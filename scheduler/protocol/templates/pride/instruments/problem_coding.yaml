id: problem_coding
version: 1
title: Type of the top problems
items:
  - id: kind
    text: What kind of problems did the young person name?
    options:
      - {value: symptomatic, en: Symptoms only}
      - {value: social, en: Social problems only}
      - {value: both, en: Both}
