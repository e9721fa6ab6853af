# Checkback's own questions: an example to edit, not a validated scale. The translations are model-written.
id: home_life
version: 1
title: {en: Life at home, da: Livet derhjemme, nl: Het leven thuis, hi: घर का जीवन}
may_skip: 1

options:
  how_often:
    - {value: 0, en: Never, da: Aldrig, nl: Nooit, hi: कभी नहीं}
    - {value: 1, en: Sometimes, da: Nogle gange, nl: Soms, hi: कभी-कभी}
    - {value: 2, en: Often, da: Ofte, nl: Vaak, hi: अक्सर}
    - {value: 3, en: Always, da: Altid, nl: Altijd, hi: हमेशा}

items:
  - id: slept
    options: how_often
    text:
      en: In the last two weeks, how often did {child} sleep well?
      da: Hvor ofte har {child} sovet godt de sidste to uger?
      nl: Hoe vaak sliep {child} goed in de laatste twee weken?
      hi: पिछले दो हफ़्तों में {child} को कितनी बार अच्छी नींद आई?
  - id: held_back
    options: how_often
    text:
      en: In the last two weeks, how often did feelings keep {child} from everyday things?
      da: Hvor ofte har følelser holdt {child} fra hverdagens ting de sidste to uger?
      nl: Hoe vaak hielden gevoelens {child} in de laatste twee weken van gewone dingen af?
      hi: पिछले दो हफ़्तों में भावनाओं ने {child} को रोज़ के कामों से कितनी बार रोका?
  - id: good_times
    options: how_often
    text:
      en: In the last two weeks, how often did you and {child} have a good time together?
      da: Hvor ofte har du og {child} hygget jer sammen de sidste to uger?
      nl: Hoe vaak hadden jij en {child} het fijn samen in de laatste twee weken?
      hi: पिछले दो हफ़्तों में आपने और {child} ने कितनी बार साथ में अच्छा समय बिताया?

scores:
  total:                     # 0 to 9; higher means more difficulty
    sum: [slept, held_back, good_times]
    reverse: [slept, good_times]
    min_answered: 2          # with one gap the sum is pro-rated; with more there is no score
