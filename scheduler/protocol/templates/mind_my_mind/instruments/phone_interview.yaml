# CHANGE: the protocol goes through every service that the municipality has, so make the list your own.
# ASSUMED: the questions. The interviewer must not ask which arm the child is in.
id: phone_interview
version: 1
title: Phone interview
options:
  yes_no: [{value: 1, en: Yes}, {value: 0, en: No}]
items:
  - {id: reached, options: yes_no, text: Was a parent interviewed?}
  - {id: other_treatment, options: yes_no, if: reached == 1, text: Has the child or a parent had other support or treatment since last time?}
  - {<<: &contacts {if: other_treatment == 1, type: number, min: 0, max: 999, decimals: 0}, id: school_psychologist, text: Contacts with a school psychologist (0 for none)}
  - {<<: *contacts, id: school_support, text: Hours of extra support at school}
  - {<<: *contacts, id: social_services, text: Contacts with social services}
  - {<<: *contacts, id: family_therapy, text: Sessions of family therapy or parent training}
  - {<<: *contacts, id: family_doctor, text: Contacts with the family doctor}
  - {<<: *contacts, id: psychiatry, text: Contacts with child psychiatry}
  - {<<: *contacts, id: private_therapy, text: Sessions with a private psychologist or therapist}
  - {<<: *contacts, id: other_service, text: Contacts with any other service}
  - {id: notes, type: text, optional: true, text: Notes}
