# PRIDE: problem-solving with a lay counsellor against booklets alone. India, grades 9 to 12, ages 13 to 20.
# This template is not endorsed by the trial's authors. ASSUMED marks what their documents leave open, and CHANGE what
# you must set. Assumed throughout: `entry_age` picks the forms, so nobody changes form mid-trial; the SDQ's follow-up
# form after randomisation; and every reminder and window that is not marked as the protocol's.
# The trial used tablets and paper. Chat is our addition.
id: pride
title: PRIDE
timezone: Asia/Kolkata
country: IN
languages: [hi, en]        # ASSUMED: English
contact: team@example.org  # CHANGE
team:                      # CHANGE
  - {name: Coordinator, email: team@example.org}
crisis_help:               # CHANGE: check the numbers. The Hindi is model-written
  hi: अगर आप अभी ख़तरे में हैं तो 112 पर फ़ोन करें। किसी से बात करने के लिए 14416 पर फ़ोन करें। यह मुफ़्त है।
  en: If you are in danger now, call 112. To talk to someone, call 14416. It is free.

events: [registered, enrolled, randomised, session, adverse_event]
arms: [counselling, booklets]
attributes:
  sex: [female, male, other]
  school: []
  school_class: [9, 10, 11, 12]
  ask_parent: [yes, no]    # from 18: whether the young person agrees that their parent is asked

roles:                     # ASSUMED: the hours. India has no two-way SMS
  child:  {channels: [telegram, email], hours: 15:00-20:00}
  parent: {channels: [telegram, email], hours: 09:00-20:00}
  staff:  {}
web_form: {}
digest_at: 08:00
therapists_see: {timepoints: [screening, assessment], instruments: [youth_top_problems, session_record, adverse_event]}  # ASSUMED

intake:
  id_prefix: PRIDE-
  steps:
    - {id: screening_consent, title: Agreement to screening, consent_from: child, records: registered}  # ASSUMED
    - {id: sdq, title: SDQ above the cut-off, requires: screening.above_cut_off}
    - {id: eligible, title: Eligibility criteria, requires: assessment.staff.eligibility.eligible}
    - {id: parents_consent, title: Parent's consent, consent_from: parent, document: true, if: entry_age < 18}
    - {id: consent, title: Own assent or consent, consent_from: child, document: true, records: enrolled}
    - {id: baseline, title: Complete baseline, waits_for: baseline.child.complete}  # ASSUMED

randomisation:
  method: blocks
  block_sizes: [4, 6]
  strata:                  # a single-sex school has one level of sex, so only the mixed school is split by it
    school: school
    sex: sex

timepoints:
  - id: screening          # this is the baseline SDQ too
    after: registered
    consent: screening_consent
    late: 14 days
    ask: [{instrument: sdq_self, of: child}]
  - id: assessment
    after: screening.child
    if: screening.above_cut_off
    late: 28 days
    ask: [{instrument: eligibility, of: staff}]
  - id: baseline
    after: enrolled
    late: 14 days
    ask:
      # ASSUMED: the problems are named in the chat now, and the same ones are rated each time.
      - {instrument: [youth_top_problems, pss4, swemwbs, background], of: child}
      - {instrument: [sdq_parent, background, caregiver], of: parent, if: &parent_is_asked entry_age < 18 or ask_parent == 'yes'}
  - id: problems           # a researcher classes the problems that the young person named
    after: baseline.child
    late: 12 months
    follow_up: [{after: 4 weeks, do: alert_team}]
    ask: [{instrument: problem_coding, of: staff}]
  - id: week_{week}
    after: randomised
    weeks: [6, 12]
    late: 14 days          # the protocol's
    windows:
      protocol: {late: 14 days}
      narrow: {late: 7 days}  # the protocol's
    ask:
      - {instrument: [youth_top_problems, sdq_self_followup, pss4, swemwbs, booklet_use], of: child}
      - {instrument: sdq_parent_followup, of: parent, if: *parent_is_asked}
  - id: session
    after: session
    if: arm == 'counselling'
    late: 28 days
    ask: [{instrument: session_record, of: staff}]
  - id: adverse_event      # record the event on the day it becomes known, with --number for each new one
    after: adverse_event
    after_exit: true
    at: 1 day              # ASSUMED: the deadline
    early: 1 day
    late: 12 months
    follow_up: [{after: 0 days, do: alert_team}, {after: 2 days, do: alert_team}]
    ask: [{instrument: adverse_event, of: staff}]

follow_up:                 # researchers made up to four approaches. ASSUMED: messages stand in for the first three
  - {after: 2 days, do: remind}
  - {after: 4 days, do: remind}
  - {after: 5 days, do: alert_team}
  - {before_closing: 2 days, do: remind}   # ASSUMED

derived:
  cut_off:                 # the protocol gives none for any other sex
    formula: 19 if sex == 'male' else 20 if sex == 'female' else missing
  above_cut_off:
    at: [screening]
    formula: >-
      (this.child.sdq_self.total >= 20 or this.child.sdq_self.total >= cut_off)
      and this.child.sdq_self.impact >= 2 and this.child.sdq_self.q27 >= 1
  remission:
    at: [week_6, week_12]
    formula: >-
      (this.child.sdq_self_followup.total < 19 or this.child.sdq_self_followup.total < cut_off)
      and this.child.sdq_self_followup.impact < 2
  chronicity:              # 3 is over a year
    formula: screening.child.sdq_self.q27
  problem_type:
    formula: problems.staff.problem_coding.kind
  sessions_held:
    count: session.staff.session_record.attended == 1
  adherent:                # the plan's compliers
    formula: sessions_held >= 4 if arm == 'counselling' else missing

measures:                  # the two primary outcomes, the secondary ones, and exploratory ones
  sdq_total: {title: SDQ total difficulties, of: child, instrument: &own [sdq_self, sdq_self_followup]}
  top_problems: {title: Top problems, of: child, instrument: youth_top_problems}
  impact: {title: SDQ impact, of: child, instrument: *own, score: impact}
  internalising: {title: SDQ internalising, of: child, instrument: *own, score: internalising}
  externalising: {title: SDQ externalising, of: child, instrument: *own, score: externalising}
  stress: {title: Perceived stress (PSS-4), of: child, instrument: pss4}
  wellbeing: {title: Well-being (SWEMWBS), of: child, instrument: swemwbs}
  prosocial: {title: SDQ prosocial, of: child, instrument: *own, score: prosocial}
  carer_sdq_total: {title: Caregiver's SDQ total difficulties, of: parent, instrument: &carers [sdq_parent, sdq_parent_followup]}
  carer_impact: {title: Caregiver's SDQ impact, of: parent, instrument: *carers, score: impact}
  carer_internalising: {title: Caregiver's SDQ internalising, of: parent, instrument: *carers, score: internalising}
  carer_externalising: {title: Caregiver's SDQ externalising, of: parent, instrument: *carers, score: externalising}

report:
  exclusions:
    Total below the cut-off: screening.child.sdq_self.total < cut_off
    Impact below 2: screening.child.sdq_self.impact < 2
    Difficulties for under a month: screening.child.sdq_self.q27 == 0
    Age or grade: assessment.staff.eligibility.in_grade == 0
    Needs inpatient care: assessment.staff.eligibility.inpatient_care == 1
  adherence: adherent
  analysed: {measure: sdq_total, at: week_6, window: protocol}
  baseline: {Age: entry_age, Sex: sex, SDQ total: screening.child.sdq_self.total, Top problems: baseline.child.youth_top_problems.total}
  courses:
    - {title: SDQ total, of: child, instrument: [sdq_self, sdq_self_followup]}
    - {title: Top problems, of: child, instrument: youth_top_problems}
  adverse_events: {instrument: adverse_event, by: [type, serious, causality]}
