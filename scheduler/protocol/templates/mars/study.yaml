# MARS: trauma therapy with or without a first phase of stabilisation. The Netherlands, ages 12 to 18.
# This template is not endorsed by the trial's authors. ASSUMED marks what their documents leave open, and CHANGE what
# you must set. Assumed throughout: `entry_age` picks the forms, so nobody changes form mid-trial; the SDQ's follow-up
# form after randomisation; and every reminder and window that is not marked as the protocol's.
# The paper's table and its text disagree on the timepoints. This follows the text.
id: mars
title: MARS
timezone: Europe/Amsterdam
country: NL
languages: [nl, en]        # ASSUMED: English
contact: team@example.org  # CHANGE
team:                      # CHANGE
  - {name: Coordinator, email: team@example.org}
crisis_help:               # CHANGE: check the numbers. The Dutch is model-written
  nl: Ben je nu in gevaar? Bel 112. Wil je met iemand praten? Bel gratis 0800-0113, of de Kindertelefoon op 0800-0432.
  en: If you are in danger now, call 112. To talk to someone, call 0800-0113, or the Kindertelefoon on 0800-0432. Both are free.

events: [registered, enrolled, randomised, session, phase_1_ended, treatment_ended, adverse_event]
events_with_time: [session]
events_by_arm: [session, phase_1_ended]  # one arm has 12 sessions, and the other 24
arms: [phased, direct]
attributes:
  sex: [female, male, other]
  grade: []                # the US school grade, for RCADS T-scores

# These young people were abused, often at home. The parent is the non-offending caregiver.
roles:                     # ASSUMED: the hours, no helper, and no shared address. Telegram is for adults only in the EU
  child:  {channels: [sms, email], hours: 07:30-20:30, never_shares_with: parent}
  parent: {channels: [telegram, sms, email], hours: 09:00-20:00}
  staff:  {}
safety:                    # ASSUMED
  alert_note: Do not phone the family first. Speak to the young person or their therapist.
web_form: {}
digest_at: 08:00
therapists_see: {instruments: [cries13, ors, srs, adverse_event]}

intake:
  id_prefix: MARS-
  steps:
    - {id: screening_consent, title: Agreement to screening, consent_from: child, records: registered}  # ASSUMED
    - {id: age, title: Aged 12 to 18, requires: 12 <= entry_age <= 18}
    - {id: eligible, title: CAPS-CA and eligibility criteria, requires: t0.staff.caps_ca.ptsd == 1 and t0.staff.eligibility.eligible}
    - {id: consent, title: Consent to the trial, consent_from: [child, parent], document: true, records: enrolled}
    - {id: baseline, title: Complete baseline, waits_for: t1.child.complete}

randomisation:
  method: blocks
  block_sizes: [2, 4, 6]   # ASSUMED. CHANGE: whoever enrols families must not know them
  strata:
    sex: sex
    other_diagnosis: t0.staff.eligibility.other_diagnosis  # ASSUMED: two levels

batteries:
  battery: [ecr_rc_mother, ecr_rc_father, ders, rses, rcads_child, cptci]  # ASSUMED: the RSES in order A, coded 0-3

adjust:
  - instrument: ctsq       # the trial puts a checklist of 14 events before the 10 symptoms
    items: [{id: e1..e14, options: present, before: q1}]
    scores:
      events: {sum: [e1..e14], min_answered: 1, fill: 0}
    alerts: [{if: events >= 2 and total > 4, level: normal}]  # ASSUMED: several is two or more
  - {instrument: cries13, scores: {total: {chart: [0, 65]}}}
  - {instrument: [ors, srs], scores: {total: {chart: [0, 40]}}}

timepoints:
  - id: t0
    after: registered
    consent: screening_consent
    late: 28 days
    ask:
      - {instrument: ctsq, of: child}
      - {instrument: [caps_ca, eligibility], of: staff}  # ASSUMED: this interview counts for t1 too
  - id: t1
    after: enrolled
    late: 28 days
    ask:
      - {instrument: [ades, battery], of: child}
      - {instrument: [yoq30, obvl], of: parent}          # ASSUMED: parents answer at t1 and t3
      - {instrument: [demographics, cbcl_scores], of: staff}
  - id: t2
    after: phase_1_ended
    if: arm == 'phased'
    late: 14 days
    ask:
      - {instrument: battery, of: child}
      - {instrument: caps_ca, of: staff}
  - id: t3
    after: treatment_ended # record it for those who leave early too
    late: 28 days
    ask:
      - {instrument: battery, of: child}
      - {instrument: [yoq30, obvl], of: parent}
      - {instrument: caps_ca, of: staff}
  - id: t4
    after: treatment_ended
    at: 6 months
    late: 28 days
    ask:
      - {instrument: battery, of: child}
      - {instrument: caps_ca, of: staff}
  - id: treatment
    after: treatment_ended
    if: arm in ['phased', 'direct']  # the number of sessions tells the arm, and naming the arms hides the form
    late: 12 months
    follow_up: [{after: 4 weeks, do: alert_team}]
    ask: [{instrument: treatment_record, of: staff}]
  - id: before_session     # ASSUMED: the hours, and that nobody is chased
    after: session
    early: 4 hours
    late: 15 minutes
    follow_up: []
    ask: [{instrument: [cries13, ors], of: child}]
  - id: after_session
    after: session
    at: 75 minutes
    late: 1 day
    follow_up: []
    ask: [{instrument: srs, of: child}]
  - id: adverse_event      # record the event on the day it becomes known, with --number for each new one
    after: adverse_event
    after_exit: true
    at: 1 day              # ASSUMED: the deadline
    early: 1 day
    late: 12 months
    follow_up: [{after: 0 days, do: alert_team}, {after: 2 days, do: alert_team}]
    ask: [{instrument: adverse_event, of: staff}]
  - id: adverse_event_outcome
    after: adverse_event.staff
    after_exit: true
    at: 28 days            # ASSUMED
    early: 28 days
    late: 12 months
    follow_up: [{after: 29 days, do: alert_team}]
    ask: [{instrument: adverse_event_outcome, of: staff}]
  - id: first_report       # the protocol's: within seven days of being known
    after: adverse_event
    after_exit: true
    if: adverse_event.staff.adverse_event.type in ['death', 'life_threatening']
    at: 7 days
    early: 7 days
    late: 12 months
    follow_up: [{after: 0 days, do: alert_team}, {after: 5 days, do: alert_team}, {after: 8 days, do: alert_team}]
    ask: [{instrument: report_sent, of: staff}]
  - id: final_report       # the protocol's: within eight days of the first
    after: first_report.staff
    after_exit: true
    at: 8 days
    early: 8 days
    late: 12 months
    follow_up: [{after: 6 days, do: alert_team}, {after: 9 days, do: alert_team}]
    ask: [{instrument: report_sent, of: staff}]

follow_up:                 # ASSUMED
  - {after: 2 days, do: remind}
  - {after: 4 days, do: remind}
  - {after: 6 days, do: alert_team}
  - {before_closing: 2 days, do: remind}

derived:
  dropped_out:
    formula: treatment.staff.treatment_record.ending == 'dropped_out'
  adherent:                # ASSUMED: the protocol has a per-protocol analysis, and does not define it
    formula: >-
      treatment.staff.treatment_record.as_allocated == 1
      and treatment.staff.treatment_record.ending in ['completed', 'recovered']

measures:                  # the primary outcome, and the secondary ones
  caps: {title: CAPS-CA severity, of: staff, instrument: caps_ca}
  mother_anxiety: {title: Attachment anxiety (mother), of: child, instrument: ecr_rc_mother, score: anxiety}
  mother_avoidance: {title: Attachment avoidance (mother), of: child, instrument: ecr_rc_mother, score: avoidance}
  father_anxiety: {title: Attachment anxiety (father), of: child, instrument: ecr_rc_father, score: anxiety}
  father_avoidance: {title: Attachment avoidance (father), of: child, instrument: ecr_rc_father, score: avoidance}
  ders: {title: Emotion regulation (DERS), of: child, instrument: ders}
  rses: {title: Self-esteem (RSES), of: child, instrument: rses}
  rcads: {title: Anxiety and depression (RCADS), of: child, instrument: rcads_child}
  cptci: {title: Post-traumatic cognitions (CPTCI), of: child, instrument: cptci}
  ades: {title: Dissociation (A-DES), of: child, instrument: ades}
  cries: {title: CRIES-13, of: child, instrument: cries13}
  obvl: {title: Parenting stress (OBVL), of: parent, instrument: obvl}
  yoq: {title: Y-OQ, of: parent, instrument: yoq30}

report:
  exclusions:
    No PTSD: t0.staff.caps_ca.ptsd == 0
    No repeated abuse: t0.staff.eligibility.abuse == 0
    No caregiver to take part: t0.staff.eligibility.caregiver == 0
    Cannot come weekly: t0.staff.eligibility.can_attend == 0
    Not living in safety: t0.staff.eligibility.safe_home == 0
    Cannot take part in Dutch: t0.staff.eligibility.dutch == 0
    An exclusion criterion: t0.staff.eligibility.excluded == 1
  adherence: adherent
  analysed: {measure: caps, at: [t3, t4]}  # ASSUMED: the repeated-measures model takes all who have either
  baseline: {Age: entry_age, Sex: sex, CAPS-CA severity: t0.staff.caps_ca.total, Dissociation: t1.child.ades.total}
  courses:
    - {title: CAPS-CA severity, of: staff, instrument: caps_ca}
    - {title: Emotion regulation (DERS), of: child, instrument: ders}
  adverse_events: {instrument: adverse_event, by: [type, serious, causality]}
