# From the medical file, when treatment has ended. ASSUMED: the questions.
id: treatment_record
version: 1
title: Course of treatment
options:
  yes_no: [{value: 1, en: Yes}, {value: 0, en: No}]
items:
  - {id: sessions, type: number, min: 0, max: 60, decimals: 0, text: Sessions attended}
  - {id: as_allocated, options: yes_no, text: Was the allocated treatment the only trauma therapy given?}
  - id: ending
    text: How did it end?
    options:
      - {value: completed, en: After all its sessions}
      - {value: recovered, en: Early because the symptoms had gone}
      - {value: dropped_out, en: The family broke it off}
      - {value: stopped, en: The team stopped it}
