# MICE: therapy for children with epilepsy and mental health problems against usual care. UK, ages 3 to 18.
# This template is not endorsed by the trial's authors. ASSUMED marks what their documents leave open, and CHANGE what
# you must set. Assumed throughout: `entry_age` picks the forms, so nobody changes form mid-trial; the SDQ's follow-up
# form after randomisation; and every reminder and window that is not marked as the protocol's.
# ASSUMED from the analysis plan, which is all that we had: the schedule, and that only parents answer.
id: mice
title: MICE study
timezone: Europe/London
country: GB
languages: [en]
contact: team@example.org  # CHANGE
team:                      # CHANGE
  - {name: Coordinator, email: team@example.org}
# CHANGE: check the numbers. It is meant for an adult.
crisis_help: If you or your child are in danger now, call 999. To talk to someone at any hour, call Samaritans free on 116 123.

events: [registered, enrolled, randomised, adverse_event]
arms: [treatment, usual_care]
attributes:
  sex: [female, male, other]
  grade: []                # the US school grade, for RCADS T-scores once you have supplied the parent norms

roles:                     # ASSUMED: the hours
  parent: {channels: [telegram, sms, email], hours: 09:00-20:00}
  staff:  {}
web_form: {}
digest_at: 08:00

intake:                    # ASSUMED: the steps
  id_prefix: MICE-
  steps:
    - {id: screening_consent, title: Consent to screening, consent_from: parent, records: registered}
    - {id: age, title: Aged 3 to 18, requires: 3 <= entry_age <= 18}
    - id: sdq
      title: SDQ above the threshold
      requires: &above_threshold >-
        screening.parent.sdq_parent_2_4.above_threshold if entry_age < 4 else screening.parent.sdq_parent.above_threshold
    - {id: eligible, title: Diagnostic interview, requires: interview.staff.eligibility.eligible}
    - {id: consent, title: Consent to the trial, consent_from: parent, document: true, records: enrolled}
    - {id: baseline, title: Complete baseline, waits_for: baseline.parent.complete}

randomisation:
  method: minimisation
  chance: 0.8              # ASSUMED: how often the arm that balances best is taken
  strata:
    disorder: interview.staff.eligibility.main_disorder
    autism: interview.staff.eligibility.autism
    under_11: entry_age < 11
    intellectual_disability: interview.staff.eligibility.intellectual_disability

batteries:
  about_the_child: [rcads_parent, hass, chu9d_proxy]
  about_the_parent: [phq9, gad7, eq5d5l]

adjust:
  - instrument: [sdq_parent_2_4, sdq_parent]  # ASSUMED: the numbers. The plan names a threshold, and does not give it
    scores:
      above_threshold: {formula: total >= 14 and impact >= 2}
  - instrument: phq9
    without: alerts        # ASSUMED: the alert
    alerts: [{if: q9 >= 1, level: urgent}]

timepoints:
  - id: screening
    after: registered
    consent: screening_consent
    late: 28 days
    ask:
      - &sdq_under_4 {instrument: sdq_parent_2_4, of: parent, if: entry_age < 4}  # ASSUMED
      - &sdq {instrument: sdq_parent, of: parent, if: entry_age >= 4}
  - id: interview          # the diagnostic interview is held elsewhere, and its result is entered here
    after: screening.parent
    if: *above_threshold
    late: 3 months
    follow_up: [{after: 4 weeks, do: alert_team}]
    ask: [{instrument: eligibility, of: staff}]
  - id: baseline
    after: enrolled
    late: 28 days
    ask:
      - *sdq_under_4
      - *sdq
      - &toddler {instrument: pedsql_epilepsy_toddler, of: parent, if: entry_age < 5}
      - &pedsql {instrument: pedsql_epilepsy_parent, of: parent, if: entry_age >= 5}  # the sheet words it by age band
      - &batteries {instrument: [about_the_child, about_the_parent], of: parent}
      - {instrument: service_interview, of: staff}
  - &follow_up
    id: month_6
    after: randomised
    at: 6 months           # ASSUMED: calendar months
    early: 1 week          # the protocol's
    late: 7 weeks          # ASSUMED: answers are still taken for four weeks after the window
    windows:
      protocol: {early: 1 week, late: 3 weeks}
      extended: {early: 1 week, late: 4 weeks}  # for a sensitivity analysis. ASSUMED: the extra week is at the end
    ask:
      - *sdq_under_4
      - {instrument: sdq_parent_followup, of: parent, if: entry_age >= 4}
      - *toddler
      - *pedsql
      - *batteries
      - {instrument: [service_interview, covid_status], of: staff}
  - <<: *follow_up         # ASSUMED: the same window
    id: month_12
    at: 12 months
  - id: therapy
    after: randomised
    if: arm == 'treatment'
    at: 6 months
    late: 12 months
    follow_up: [{after: 4 weeks, do: alert_team}]
    ask: [{instrument: therapy_record, of: staff}]
  - id: adverse_event      # record the event on the day it becomes known, with --number for each new one
    after: adverse_event
    after_exit: true
    at: 1 day              # ASSUMED: the deadline
    early: 1 day
    late: 12 months
    follow_up: [{after: 0 days, do: alert_team}, {after: 2 days, do: alert_team}]
    ask: [{instrument: adverse_event, of: staff}]

follow_up:                 # ASSUMED. They count from the invitation, a week before the due day
  - {after: 3 days, do: remind}
  - {after: 7 days, do: remind}
  - {after: 10 days, do: alert_team}
  - {before_closing: 2 days, do: remind}

derived:
  disorders:               # comorbidity
    formula: interview.staff.eligibility.disorders
  covid:
    at: [month_6, month_12]
    formula: this.staff.covid_status.tested_positive == 1
  had_covid:               # at least once, as far as is known by the last interview
    formula: month_12.covid or (answered(month_6.covid) and month_6.covid) if answered(month_12.covid) else month_6.covid
  boosters:
    formula: therapy.staff.therapy_record.boosters
  early_booster:
    formula: boosters >= 1 if arm == 'treatment' else false
  adherent:                # ASSUMED: the plan defines none
    formula: therapy.staff.therapy_record.completed == 1

measures:                  # the primary outcome, and the secondary ones
  sdq_total: {title: SDQ total difficulties, of: parent, instrument: &sdqs [sdq_parent_2_4, sdq_parent, sdq_parent_followup]}
  impact: {title: SDQ impact, of: parent, instrument: *sdqs, score: impact}
  rcads: {title: Anxiety and depression (RCADS), of: parent, instrument: rcads_parent}
  hass: {title: Seizure severity (HASS), of: parent, instrument: hass}
  pedsql_impact: {title: PedsQL impact, of: parent, instrument: &pedsqls [pedsql_epilepsy_toddler, pedsql_epilepsy_parent], score: impact}
  pedsql_cognitive: {title: PedsQL cognitive functioning, of: parent, instrument: *pedsqls, score: cognitive}
  pedsql_sleep: {title: PedsQL sleep, of: parent, instrument: *pedsqls, score: sleep}
  pedsql_executive: {title: PedsQL executive functioning, of: parent, instrument: *pedsqls, score: executive}
  pedsql_mood: {title: PedsQL mood, of: parent, instrument: *pedsqls, score: mood}
  phq9: {title: Parent's PHQ-9, of: parent, instrument: phq9}
  gad7: {title: Parent's GAD-7, of: parent, instrument: gad7}
  utility: {title: CHU9D utility, of: parent, instrument: chu9d_proxy, score: utility}

report:
  target: 334
  adherence: adherent
  analysed: {measure: sdq_total, at: month_6, window: protocol}
  baseline: {Age: entry_age, Sex: sex, Main disorder: interview.staff.eligibility.main_disorder, Parent's PHQ-9: baseline.parent.phq9.total}
  courses:
    - {title: SDQ total, of: parent, instrument: *sdqs}
    - {title: PHQ-9, of: parent, instrument: phq9}
  adverse_events: {instrument: adverse_event, by: [type, serious, causality, grade, expected]}
