id: adverse_event_outcome
version: 1
title: Outcome of an adverse event
items:
  - id: outcome
    text: How did it end?
    options:
      - {value: resolved, en: Resolved}
      - {value: lasting, en: Resolved with lasting effects}
      - {value: stable, en: Not resolved but stable}
      - {value: died, en: Died}
  - {id: notes, type: text, optional: true, text: Notes}
