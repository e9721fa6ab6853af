# Checkback's own questions: an example to edit, not a validated scale. The translations are model-written.
id: school_life
version: 1
title: {en: Life at school, da: Livet i skolen, nl: Het leven op school, hi: स्कूल का जीवन}
may_skip: 1

options:
  how_often:
    - {value: 0, en: Never, da: Aldrig, nl: Nooit, hi: कभी नहीं}
    - {value: 1, en: Sometimes, da: Nogle gange, nl: Soms, hi: कभी-कभी}
    - {value: 2, en: Often, da: Ofte, nl: Vaak, hi: अक्सर}
    - {value: 3, en: Always, da: Altid, nl: Altijd, hi: हमेशा}

items:
  - id: joined_in
    options: how_often
    text:
      en: In the last month, how often did {child} join in during lessons?
      da: Hvor ofte har {child} deltaget i timerne den sidste måned?
      nl: Hoe vaak deed {child} de laatste maand mee in de les?
      hi: पिछले महीने {child} ने कक्षा में कितनी बार भाग लिया?
  - id: company
    options: how_often
    not_applicable: true
    text:
      en: In the last month, how often did {child} have company at break time?
      da: Hvor ofte har {child} haft selskab i frikvartererne den sidste måned?
      nl: Hoe vaak had {child} de laatste maand gezelschap in de pauze?
      hi: पिछले महीने आधी छुट्टी में {child} के साथ कितनी बार कोई साथी था?
  - id: needed_break
    options: how_often
    text:
      en: In the last month, how often did {child} need time away from the class?
      da: Hvor ofte har {child} haft brug for en pause fra klassen den sidste måned?
      nl: Hoe vaak moest {child} de laatste maand even uit de klas?
      hi: पिछले महीने {child} को कितनी बार कक्षा से थोड़ी देर बाहर रहने की ज़रूरत पड़ी?

scores:
  total:                     # 0 to 3; higher means more difficulty
    mean: [joined_in, company, needed_break]
    reverse: [joined_in, company]
    min_answered: 2
    round: 2
