# ASSUMED: the questions. The periods are the plan's.
id: service_interview
version: 1
title: Phone interview on service use
intro: At baseline, count the last three months. Later, count the time since the last interview.
options:
  yes_no: [{value: 1, en: Yes}, {value: 0, en: No}]
items:
  - {id: reached, options: yes_no, text: Was a parent interviewed?}
  - {id: hospital_nights, if: reached == 1, type: number, min: 0, max: 365, decimals: 0, text: Nights in hospital}
  - {id: hospital_visits, if: reached == 1, type: number, min: 0, max: 365, decimals: 0, text: Other hospital visits}
  - {id: community_contacts, if: reached == 1, type: number, min: 0, max: 365, decimals: 0, text: Contacts with community services}
  - {id: mental_health, if: reached == 1, type: number, min: 0, max: 365, decimals: 0, text: Mental health contacts outside the trial}
  - {id: notes, type: text, optional: true, text: Notes}
