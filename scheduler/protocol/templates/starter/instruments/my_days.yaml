# Checkback's own questions: an example to edit, not a validated scale. The translations are model-written.
id: my_days
version: 1
title: {en: My days, da: Mine dage, nl: Mijn dagen, hi: मेरे दिन}
may_skip: 1
intro:
  en: There are no wrong answers.
  da: Der er ingen forkerte svar.
  nl: Er zijn geen foute antwoorden.
  hi: कोई भी जवाब ग़लत नहीं है।

options:
  how_often:
    - {value: 0, en: Never, da: Aldrig, nl: Nooit, hi: कभी नहीं}
    - {value: 1, en: Sometimes, da: Nogle gange, nl: Soms, hi: कभी-कभी}
    - {value: 2, en: Often, da: Ofte, nl: Vaak, hi: अक्सर}
    - {value: 3, en: Always, da: Altid, nl: Altijd, hi: हमेशा}

items:
  - id: fun
    options: how_often
    text:
      en: This week, how often did you do something fun?
      da: Hvor ofte har du lavet noget sjovt i denne uge?
      nl: Hoe vaak deed je deze week iets leuks?
      hi: इस हफ़्ते आपने कितनी बार कुछ मज़ेदार किया?
  - id: big_feelings
    options: how_often
    text:
      en: This week, how often did your feelings get too big?
      da: Hvor ofte blev dine følelser for store i denne uge?
      nl: Hoe vaak werden je gevoelens deze week te groot?
      hi: इस हफ़्ते कितनी बार आपकी भावनाएँ संभालना मुश्किल हुआ?
  - id: safe
    options:
      - {value: 1, en: Yes, da: Ja, nl: Ja, hi: हाँ}
      - {value: 0, en: No, da: Nej, nl: Nee, hi: नहीं}
    text:
      en: Do you feel safe these days?
      da: Føler du dig tryg for tiden?
      nl: Voel je je de laatste tijd veilig?
      hi: क्या आप इन दिनों सुरक्षित महसूस करते हैं?

scores:
  total:                     # 0 to 6; higher means more difficulty
    sum: [fun, big_feelings]
    reverse: [fun]

alerts:
  - {if: safe == 0, level: urgent}
