# A complete study in Checkback's own words. Before going live, change what is marked CHANGE.
# The Danish, Dutch and Hindi texts are model-written: have a native speaker check them.
id: starter
title: Family study          # CHANGE: it heads every invitation, so keep it short and free of health words
timezone: Europe/Copenhagen  # CHANGE
country: DK                  # CHANGE: how to read phone numbers and dates in a roster
languages: [en, da, nl, hi]  # the first is the default
contact: team@example.org    # CHANGE: given to anyone who asks for help

crisis_help:                 # CHANGE: 112 is the emergency number and 116 111 the children's helpline in Denmark
  en: If you are in danger now, call 112. To talk to someone, call 116 111. It is free.
  da: Ring 112, hvis du er i fare nu. Vil du tale med nogen, så ring 116 111. Det er gratis.
  nl: Ben je nu in gevaar? Bel 112. Wil je met iemand praten? Bel 116 111. Dat is gratis.
  hi: अगर आप अभी ख़तरे में हैं तो 112 पर फ़ोन करें। किसी से बात करने के लिए 116 111 पर फ़ोन करें। यह मुफ़्त है।

team:                        # CHANGE: all get the mail; urgent alerts also go by SMS to those with a `phone`
  - {name: Coordinator, email: team@example.org}

events: [randomised]         # dated per child; timepoints count from them

roles:
  child:   {channels: [sms], hours: 15:00-19:00, helped_by: parent}
  parent:  {channels: [telegram, sms, email], hours: 09:00-20:00}
  teacher: {channels: [sms, email], hours: 08:00-16:00, days: [mon, tue, wed, thu, fri]}

web_form: {}                 # once CHECKBACK_PUBLIC_URL is set, texting WEB brings a link to it
digest_at: 08:00             # a daily mail to the team, when something is open
therapists_see: {instruments: [top_problem]}

timepoints:
  - id: week_{week}
    after: randomised
    weeks: [2, 4, 6, 8, 10, 12, 14]
    late: 9 days             # the last day for answers, counted from the due day
    ask:
      - {instrument: top_problem, of: [child, parent]}
      - {instrument: home_life, of: [parent]}
      - {instrument: my_days, of: [child], if: age >= 8}
  - id: week_{week}
    after: randomised
    weeks: [18, 26]
    late: 28 days
    ask:
      - {instrument: top_problem, of: [child, parent]}
      - {instrument: home_life, of: [parent]}
      - {instrument: looking_back, of: [parent]}
      - {instrument: my_days, of: [child], if: age >= 8}
      - {instrument: school_life, of: [teacher]}

follow_up:                   # counted from the invitation, for as long as answers are missing
  - {after: 2 days, do: remind}
  - {after: 4 days, do: remind}
  - {after: 6 days, do: alert_team}
  - {before_closing: 2 days, do: remind}
