# ASSUMED: the questions.
id: demographics
version: 1
title: Demographics
options:
  yes_no: [{value: 1, en: Yes}, {value: 0, en: No}]
items:
  - id: lives_with
    text: Where does the young person live?
    options:
      - {value: parents, en: With one or both parents}
      - {value: relatives, en: With relatives}
      - {value: foster, en: In foster care}
      - {value: residential, en: In residential care}
      - {value: other, en: Elsewhere}
  - {id: in_education, options: yes_no, text: In school or training?}
  - {id: medication, options: yes_no, text: On psychiatric medication?}
  - id: ethnicity  # the protocol compares the arms on it, and gives no categories
    optional: true
    text: Background
    options:
      - {value: dutch, en: Both parents born in the Netherlands}
      - {value: european, en: A parent born elsewhere in Europe}
      - {value: other, en: A parent born outside Europe}
