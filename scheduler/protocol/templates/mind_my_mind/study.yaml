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
  region: [zealand, central_denmark]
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
    region: region
    age_group: "'6-10' if entry_age <= 10 else '11-16'"
    problem: visitation.staff.eligibility.problem_class

batteries:
  parent_battery:
    [scas_parent, mfq_parent, ecbi, parental_stress, kidscreen27_parent, chu9d_proxy, wfirs_parent, school_attendance]
  child_battery_from_8: [scas_child, mfq_child]
  child_battery: [kidscreen27_self, chu9d_self]

adjust:
  # More than 25 items allow five skips, and the SDQ none. The protocol says so of baseline; ASSUMED later too.
  # It gives no rule for scoring them, so a skip voids a scale unless you add `min_answered` to it.
  - instrument: [scas_parent, scas_child, mfq_parent, mfq_child, ecbi, kidscreen27_parent, kidscreen27_self, wfirs_parent]
    may_skip: 5
  - instrument: [mfq_child, kidscreen27_self]
    private: true          # ASSUMED
  - instrument: [mfq_child, mfq_parent]
    without: alerts        # ASSUMED: the protocol has no live safety alert
    alerts: [{if: q16 == 2 or q17 == 2 or q18 == 2 or q19 >= 1, level: urgent}]
  - instrument: [sdq_parent, sdq_parent_followup]
    scores:
      above_cut_off: {formula: impact >= 1 and (total >= 14 or emotional >= 5 or conduct >= 3)}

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
      - {instrument: [scas_parent, mfq_parent, background], of: parent}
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
  # ASSUMED: harm is judged item by item. It is missing, not false, when a form is absent.
  harm_mood:
    at: [week_18, week_26]
    any_item: [q16..q19, q9, q15, q23, q24]
    formula: this.child.mfq_child.item == 2 and baseline.child.mfq_child.item != 2
  # The protocol names the top of the scale, which is the best answer to these items. ASSUMED: it means code 1.
  harm_relationships:
    at: [week_18, week_26]
    any_item: [q13..q17, q20..q23]
    formula: this.child.kidscreen27_self.item == 1 and baseline.child.kidscreen27_self.item != 1
  sessions_held:
    count: session.staff.session_record.held == 1
  adherent:
    formula: 9 <= sessions_held <= 13 if arm == 'treatment' else missing

report:
  target: 412
  baseline:
    Age: entry_age
    Sex: sex
    Region: region
    Top problem: visitation.staff.eligibility.problem_class
    SDQ total, parent: baseline.parent.sdq_parent.total
    SDQ impact, parent: baseline.parent.sdq_parent.impact
  courses:
    - {title: SDQ impact, of: parent, instrument: [sdq_parent, sdq_parent_followup], score: impact}
    - {title: Top problem, of: parent, instrument: top_problem, score: q1}
    - {title: Top problem, of: child, instrument: top_problem, score: q1}
  harms: [harm_mood, harm_relationships]
  adverse_events: {instrument: adverse_event, by: [type, serious, causality]}
