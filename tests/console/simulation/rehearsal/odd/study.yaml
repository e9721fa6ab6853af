# Unlike any template: other roles, events out of order, a list, many criteria and every kind of item.
id: odd
title: Odd <b>study</b>
timezone: America/New_York
country: US
languages: [en]
contact: team@example.org
crisis_help: Call 988.
team: [{name: Lead, phone: "+12025550143"}]
events: [allocated, signed, scan_done, visit, discharged]
arms: [a, b, c]
attributes: [weight]
roles:
  pupil: {channels: [sms], hours: 16:00-17:00, days: [tue, sat], helped_by: carer}
  carer: {channels: [telegram, sms], hours: 09:00-11:00}
  staff: {}
intake:
  steps:
    - {id: consent, consent_from: [pupil, carer], document: true, records: signed}
    - {id: old_enough, requires: entry_age >= 15 and weight > 40}
    - {id: criteria, requires: scan.staff.criteria.eligible}
    - {id: approval, approval: true}
randomisation: {method: list, records: allocated, strata: {site: site}}
timepoints:
  - {id: scan, after: scan_done, late: 28 days, ask: [{instrument: criteria, of: staff}]}
  - {id: visit, after: visit, if: arm == 'a', late: 3 days, ask: [{instrument: top_problem, of: pupil}]}
  - {id: "week_{week}", after: allocated, weeks: [1, 2], ask: [{instrument: kinds, of: [pupil, carer]}]}
  - {id: goodbye, after: discharged, at: 2 weeks, ask: [{instrument: kinds, of: carer}]}
