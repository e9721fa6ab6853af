# Mind My Mind: therapy for anxiety, low mood and behaviour problems against usual care. Denmark, ages 6 to 16.
# This template is not endorsed by the trial's authors. ASSUMED marks what their documents leave open, and CHANGE what
# you must set. Assumed throughout: `entry_age` picks the forms, so nobody changes form mid-trial; the SDQ's follow-up
# form after randomisation; and every reminder and window that is not marked as the protocol's.
id: mind_my_mind
title: Mind My Mind
timezone: Europe/Copenhagen
country: DK
languages: [da, en]        # ASSUMED: English
contact: team@example.org  # CHANGE
team:                      # CHANGE
  - {name: Coordinator, email: team@example.org}
crisis_help:               # CHANGE: check the numbers. The Danish is model-written
  da: Ring 112, hvis du er i fare nu. Børn kan ringe gratis til 116 111, voksne til Livslinien på 70 201 201.
  en: If you are in danger now, call 112. Children can call 116 111 for free, and adults Livslinien on 70 201 201.

events: [registered, enrolled, dawba_done, randomised, session, adverse_event]
arms: [treatment, usual_care]
attributes:
  region: [zealand, central_denmark, capital]  # Vordingborg and Næstved; Holstebro; Helsingør
  sex: [female, male, other]
  custody: [joint, sole]

# The protocol asks for a password and a one-time code. Chat has no such login: the study must approve that for itself.
web_form: {password: true}
digest_at: 08:00
roles:                     # ASSUMED: the hours. Telegram is for adults only in the EU
  child:   {channels: [sms, email], hours: 15:00-19:00, helped_by: parent}
  parent:  {channels: [telegram, sms, email], hours: 09:00-20:00}
  teacher: {channels: [sms, email], hours: 08:00-16:00, days: [mon, tue, wed, thu, fri]}
  staff:   {}
therapists_see:            # ASSUMED: not the SxS, of which the protocol says both yes and no
  timepoints: [screening_1, screening_2, visitation]
  instruments: [top_problem, session_record, meeting, adverse_event]

intake:
  id_prefix: MMM-
  steps:
    - {id: screening_consent, title: Consent to screening, consent_from: parent, records: registered}
    - {id: sdq, title: SDQ above the cut-off, requires: screening_1.parent.sdq_parent.above_cut_off}
    - {id: screened, title: Second screening, waits_for: answered(screening_2.parent.complete)}
    - {id: eligible, title: Eligibility criteria, requires: visitation.staff.eligibility.eligible}
    - {id: top_problem, waits_for: has_top_problem}
    - {id: consent, title: Consent to the trial, consent_from: parent, document: true}
    - {id: second_consent, title: Second parent's consent, consent_from: second_parent, document: true, if: custody == 'joint'}
    - {id: approval, title: Research leader's approval, approval: true, records: enrolled}
    # ASSUMED: the teacher holds nothing up.
    - {id: baseline, title: Complete baseline, waits_for: baseline.parent.complete and baseline.child.complete}

randomisation:             # the trial's lists came from an independent party. For that, use `method: list`
  method: blocks
  block_sizes: [2, 4, 6]   # ASSUMED. CHANGE: whoever enrols families must not know them
  strata:
    region: "'vordingborg_naestved' if region == 'zealand' else 'holstebro_helsingoer'"
    age_group: "'6-10' if entry_age <= 10 else '11-16'"
    problem: visitation.staff.eligibility.problem_class

batteries:
  parent_battery:
    [scas_parent, mfq_parent, ecbi, parental_stress, kidscreen27_parent, chu9d_proxy, wfirs_parent, school_attendance]
  child_battery_from_8: [scas_child, mfq_child]
  child_battery: [kidscreen27_self, chu9d_self]

adjust:
  # More than 25 items allow five skips, and the SDQ none. The protocol says so of baseline; ASSUMED later too.
  - instrument: [scas_parent, scas_child, mfq_parent, mfq_child, ecbi, kidscreen27_parent, kidscreen27_self, wfirs_parent]
    may_skip: 5
  # ASSUMED: the protocol gives no rule for scoring skips, so these totals are pro-rated over as many as it allows.
  # The ECBI keeps its own rule. A KIDSCREEN scale is void after a skip, since its owner rules out pro-rating.
  - {instrument: scas_parent, scores: {total: {sum: [q1..q38], min_answered: 33}}}
  - instrument: scas_child # without its six filler items
    scores: {total: {sum: [q1..q10, q12..q16, q18..q25, q27..q30, q32..q37, q39..q42, q44], min_answered: 33}}
  - {instrument: mfq_parent, scores: {total: {min_answered: 29}}}
  - {instrument: mfq_child, scores: {total: {min_answered: 28}}}
  - {instrument: wfirs_parent, scores: {total: {min_answered: 45}, total_mean: {min_answered: 45}}}
  - instrument: [mfq_child, kidscreen27_self]
    private: true          # ASSUMED
  - instrument: [mfq_child, mfq_parent]
    without: alerts        # ASSUMED: the protocol has no live safety alert
    alerts: [{if: q16 == 2 or q17 == 2 or q18 == 2 or q19 >= 1, level: urgent}]
  - instrument: [sdq_parent, sdq_parent_followup]
    scores:
      impact_points: {min_answered: 5}  # the protocol allows no gap, so one that is declined does not count as 0
      above_cut_off: {formula: impact >= 1 and (total >= 14 or emotional >= 5 or conduct >= 3)}
  - instrument: service_use  # the plan counts psychiatric contact from entry. The Danish is model-written
    version: since-entry
    items:
      - id: q3
        text:
          en: Since you joined this study, has {child} been in contact with a mental health service for children?
          da: Har {child} haft kontakt med børne- og ungdomspsykiatrien, siden I kom med i dette projekt?

timepoints:
  - id: screening_1
    after: registered
    consent: screening_consent
    late: 28 days
    ask:
      - {instrument: sdq_parent, of: parent}
      - {instrument: sdq_self, of: child, if: entry_age >= 11}
  - id: screening_2
    after: screening_1.parent
    consent: screening_consent
    if: screening_1.parent.sdq_parent.above_cut_off
    late: 28 days
    ask:
      - {instrument: [scas_parent, mfq_parent, background, family_background], of: parent}
      - {instrument: child_battery_from_8, of: child, if: entry_age >= 8}
  - id: visitation
    after: screening_2.parent
    late: 3 months
    follow_up: [{after: 4 weeks, do: alert_team}]
    ask: [{instrument: eligibility, of: staff}]
  - id: dawba              # each login is a roster column: parent_dawba_login, child_dawba_login
    after: enrolled
    until: dawba_done
    late: 28 days
    follow_up:
      - {after: 2 days, do: remind}
      - {after: 4 days, do: remind}
      - {after: 6 days, do: alert_team}
      - {after: 11 days, do: remind}
      - {after: 18 days, do: remind}
      - {after: 25 days, do: remind}
    ask:
      - {instrument: dawba, of: parent}
      - {instrument: dawba, of: child, if: entry_age >= 11}
  - id: diagnoses          # a clinician rates the DAWBA interview, and the result is entered here
    after: dawba_done
    late: 12 months
    follow_up: [{after: 8 weeks, do: alert_team}]
    ask: [{instrument: dawba_diagnoses, of: staff}]
  - id: baseline
    after: dawba_done
    late: 28 days
    ask:
      - {instrument: top_problem, of: [child, parent]}  # ASSUMED: 10 is worst
      - {instrument: [sdq_parent, parent_battery], of: parent}
      - {instrument: sdq_self, of: child, if: entry_age >= 11}
      - {instrument: child_battery_from_8, of: child, if: entry_age >= 8}
      - {instrument: child_battery, of: child}
  - id: baseline           # the teacher is asked as soon as the address is known
    after: enrolled
    late: 8 weeks
    ask: [{instrument: sdq_teacher, of: teacher}]
  - id: week_{week}
    after: randomised
    weeks: [2, 4, 6, 8, 10, 12, 14]
    late: 9 days
    ask:
      - {instrument: top_problem, of: [child, parent]}
      - {instrument: sxs_parent, of: parent}
      - {instrument: ceq_parent, of: parent, if: week == 2}
      - {instrument: sxs_self, of: child, if: entry_age >= 11}
  - id: week_{week}
    after: randomised
    weeks: [18, 26]
    late: 28 days
    ask:
      - {instrument: top_problem, of: [child, parent]}
      - {instrument: [sdq_parent_followup, parent_battery, esq_parent, service_use], of: parent}
      - {instrument: sdq_self_followup, of: child, if: entry_age >= 11}
      - {instrument: child_battery_from_8, of: child, if: entry_age >= 8}
      - {instrument: [child_battery, esq_child], of: child}
      - {instrument: sdq_teacher_followup, of: teacher}
      - {instrument: phone_interview, of: staff}
  - id: session
    after: session
    if: arm == 'treatment'
    late: 28 days
    ask: [{instrument: session_record, of: staff}]
  - id: meeting_1
    after: randomised
    if: arm == 'usual_care'
    at: 13 days
    early: 13 days
    late: 28 days
    follow_up: [{after: 14 days, do: alert_team}]
    ask: [{instrument: meeting, of: staff}]
  - id: meeting_2
    after: randomised
    if: arm == 'usual_care'
    at: 17 weeks
    early: 3 weeks
    late: 28 days
    follow_up: [{after: 22 days, do: alert_team}]
    ask: [{instrument: meeting, of: staff}]
  - id: gift_card
    after: week_26.child
    if: baseline.child.complete and week_18.child.complete and week_26.child.complete
    late: 3 months
    ask: [{instrument: gift_card, of: staff}]
  - id: adverse_event      # ASSUMED. Record the event on the day it becomes known, with --number for each new one
    after: adverse_event
    after_exit: true
    at: 1 day              # ASSUMED: the deadline
    early: 1 day
    late: 12 months
    follow_up: [{after: 0 days, do: alert_team}, {after: 2 days, do: alert_team}]
    ask: [{instrument: adverse_event, of: staff}]

follow_up:                 # ASSUMED: the days
  - {after: 2 days, do: remind}
  - {after: 3 days, do: try_another_channel}
  - {after: 4 days, do: remind}
  - {after: 6 days, do: alert_team}
  - {before_closing: 2 days, do: remind}

derived:
  responder:
    at: [week_18, week_26]
    formula: baseline.parent.sdq_parent.impact - this.parent.sdq_parent_followup.impact >= 1
  below_cut_off:
    at: [week_18, week_26]
    formula: not this.parent.sdq_parent_followup.above_cut_off
  psychiatric_contact:     # since entry
    at: [week_18, week_26]
    formula: this.parent.service_use.q3 == 1
  # Harm is missing, not false, when a form is absent. The plan can be read in two ways, so both are given.
  # ASSUMED: the main reading is item by item, where any item that is newly at its worst counts.
  harm_mood:
    at: [week_18, week_26]
    any_item: &mood [q16..q19, q9, q15, q23, q24]
    formula: this.child.mfq_child.item == 2 and baseline.child.mfq_child.item != 2
  # The protocol names the top of the scale, which is the best answer to these items. ASSUMED: it means code 1.
  harm_relationships:
    at: [week_18, week_26]
    any_item: &relationships [q13..q17, q20..q23]
    formula: this.child.kidscreen27_self.item == 1 and baseline.child.kidscreen27_self.item != 1
  # By domain, some item is at its worst now, and none was at baseline.
  worst_mood:
    at: [baseline, week_18, week_26]
    any_item: *mood
    formula: this.child.mfq_child.item == 2
  worst_relationships:
    at: [baseline, week_18, week_26]
    any_item: *relationships
    formula: this.child.kidscreen27_self.item == 1
  harm_mood_domain:
    at: [week_18, week_26]
    formula: this.worst_mood > baseline.worst_mood
  harm_relationships_domain:
    at: [week_18, week_26]
    formula: this.worst_relationships > baseline.worst_relationships
  sessions_held:           # the booster is not one of the 13
    count: session.staff.session_record.held == 1
  boosters_held:
    count: session.staff.session_record.held == 2
  adherent:
    formula: 9 <= sessions_held <= 13 if arm == 'treatment' else missing

measures:                  # the primary outcome, the key secondary ones in the plan's order, and exploratory ones
  # At weeks 2 to 14 the protocol takes impact from the SxS.
  impact: {title: SDQ impact, of: parent, instrument: &impact [sdq_parent, sdq_parent_followup, sxs_parent], score: impact}
  scas: {title: Anxiety (SCAS), of: parent, instrument: scas_parent}
  mfq: {title: Depressive symptoms (MFQ), of: parent, instrument: mfq_parent}
  wfirs: {title: Daily functioning (WFIRS), of: parent, instrument: wfirs_parent}
  attendance: {title: School attendance, of: parent, instrument: school_attendance}
  top_problem: {title: Top problem, of: parent, instrument: top_problem, score: q1}
  physical_t: {title: KIDSCREEN physical well-being, of: child, instrument: kidscreen27_self, score: physical_t}
  psychological_t: {title: KIDSCREEN psychological well-being, of: child, instrument: kidscreen27_self, score: psychological_t}
  ecbi_intensity: {title: ECBI intensity, of: parent, instrument: ecbi, score: intensity}
  ecbi_problem: {title: ECBI problem, of: parent, instrument: ecbi, score: problem}
  sdq_total: {title: SDQ total difficulties, of: parent, instrument: [sdq_parent, sdq_parent_followup]}
  stress: {title: Parental stress, of: parent, instrument: parental_stress}
  self_impact: {title: Child's SDQ impact, of: child, instrument: [sdq_self, sdq_self_followup, sxs_self], score: impact}
  self_sdq_total: {title: Child's SDQ total difficulties, of: child, instrument: [sdq_self, sdq_self_followup]}
  self_scas: {title: Child's SCAS, of: child, instrument: scas_child}
  self_mfq: {title: Child's MFQ, of: child, instrument: mfq_child}
  self_top_problem: {title: Child's top problem, of: child, instrument: top_problem, score: q1}
  teacher_impact: {title: Teacher's SDQ impact, of: teacher, instrument: [sdq_teacher, sdq_teacher_followup], score: impact}
  teacher_sdq_total: {title: Teacher's SDQ total difficulties, of: teacher, instrument: [sdq_teacher, sdq_teacher_followup]}

report:
  target: 412
  exclusions:
    Top problem of another class: visitation.staff.eligibility.problem_class == 'other'
    Age or grade: visitation.staff.eligibility.age_and_grade == 0
    Cannot take part in Danish: visitation.staff.eligibility.danish == 0
    Needs more intensive care: visitation.staff.eligibility.severe_disorder == 1
    Learning needs: visitation.staff.eligibility.learning_needs == 1
    Earlier psychiatric diagnosis: visitation.staff.eligibility.prior_diagnosis == 1
    Took part before: visitation.staff.eligibility.took_part_before == 1
    Cannot come weekly: visitation.staff.eligibility.cannot_attend == 1
  adherence: adherent
  analysed: {measure: impact, at: baseline}  # the plan's: all who were randomised and have baseline data
  baseline:
    Age: entry_age
    Sex: sex
    Region: region
    Top problem: visitation.staff.eligibility.problem_class
    SDQ total, parent: baseline.parent.sdq_parent.total
    SDQ impact, parent: baseline.parent.sdq_parent.impact
  courses:
    - {title: SDQ impact, of: parent, instrument: *impact, score: impact}
    - {title: Top problem, of: parent, instrument: top_problem, score: q1}
    - {title: Top problem, of: child, instrument: top_problem, score: q1}
  harms: [harm_mood, harm_relationships, harm_mood_domain, harm_relationships_domain, psychiatric_contact]
  adverse_events: {instrument: adverse_event, by: [type, serious, causality]}
