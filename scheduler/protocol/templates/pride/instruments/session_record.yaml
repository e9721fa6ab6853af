# The plan's process indicators. ASSUMED: the wording.
id: session_record
version: 1
title: Session record
options:
  yes_no: [{value: 1, en: Yes}, {value: 0, en: No}]
items:
  - {id: attended, options: yes_no, text: Did the young person come?}
  - {id: minutes, if: attended == 1, type: number, min: 1, max: 240, decimals: 0, text: Length in minutes}
  - {id: used_booklet, options: yes_no, if: attended == 1, text: Had they used the booklet since last time?}
  - {id: on_time, options: yes_no, if: attended == 1, text: Did they come on time?}
  - {id: did_exercises, options: yes_no, if: attended == 1, not_applicable: true, text: Had they done its exercises?}
  - {id: brought_booklet, options: yes_no, if: attended == 1, not_applicable: true, text: Did they bring it?}
  - {id: understood, options: yes_no, if: attended == 1, text: Did they understand the booklet and the session?}
  - {id: used_plan, options: yes_no, if: attended == 1, not_applicable: true, text: Had they carried out their plan?}
  - {id: discharged, options: yes_no, if: attended == 1, text: Was this their planned discharge?}
  - {id: notes, type: text, optional: true, text: Notes}
