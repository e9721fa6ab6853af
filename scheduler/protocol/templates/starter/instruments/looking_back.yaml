# Checkback's own questions: an example to edit, not a validated scale. The translations are model-written.
id: looking_back
version: 1
title: {en: Looking back, da: Tilbageblik, nl: Terugblik, hi: पीछे मुड़कर}
may_skip: 2
intro:
  en: Now a few questions about the last month.
  da: Nu kommer et par spørgsmål om den sidste måned.
  nl: Nu een paar vragen over de laatste maand.
  hi: अब पिछले महीने के बारे में कुछ सवाल।

items:
  - id: missed_school
    options:
      - {value: 1, en: Yes, da: Ja, nl: Ja, hi: हाँ}
      - {value: 0, en: No, da: Nej, nl: Nee, hi: नहीं}
    text:
      en: Did {child} miss any school in the last month?
      da: Har {child} haft fravær fra skolen den sidste måned?
      nl: Heeft {child} de laatste maand school gemist?
      hi: क्या पिछले महीने {child} का स्कूल छूटा?
  - id: days_missed
    if: missed_school == 1
    type: number
    min: 0.5
    max: 25
    decimals: 1
    text:
      en: How many days of school did {child} miss?
      da: Hvor mange skoledage var {child} væk?
      nl: Hoeveel schooldagen heeft {child} gemist?
      hi: कितने दिन {child} का स्कूल छूटा?
  - id: support
    type: multiple
    options:
      - {value: school, en: Someone at school, da: En på skolen, nl: Iemand op school, hi: स्कूल में कोई}
      - {value: doctor, en: A doctor, da: En læge, nl: Een arts, hi: डॉक्टर}
      - {value: therapist, en: A therapist, da: En behandler, nl: Een therapeut, hi: थेरेपिस्ट}
      - {value: none, exclusive: true, en: None of these, da: Ingen af dem, nl: Geen van deze, hi: इनमें से कोई नहीं}
    text:
      en: Who helped {child} in the last month?
      da: Hvem har hjulpet {child} den sidste måned?
      nl: Wie heeft {child} de laatste maand geholpen?
      hi: पिछले महीने {child} की मदद किसने की?
  - id: note
    type: text
    optional: true
    text:
      en: Would you like to tell us anything more?
      da: Vil du fortælle os mere?
      nl: Wil je ons nog iets vertellen?
      hi: क्या आप हमें कुछ और बताना चाहेंगे?
