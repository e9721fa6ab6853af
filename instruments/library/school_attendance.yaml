id: school_attendance
version: 1
title: School attendance
about:
  better: higher
  owner: Checkback
  licence: Our own words, free to use. The translations are model-written, and need a native speaker's check.
  ages: Parents of schoolchildren
  key: The total is the days present as a percentage of the school days. There is none if more were present than held.
items:
  - id: q1
    type: number
    min: 0
    max: 28
    decimals: 0
    text:
      en: In the last four weeks, on how many days did the class of {child} have school?
      da: Hvor mange skoledage har klassen, som {child} går i, haft de sidste fire uger?
      nl: Op hoeveel dagen had de klas van {child} de afgelopen vier weken school?
      hi: पिछले चार हफ़्तों में {child} की कक्षा कितने दिन लगी?
      ar: في الأسابيع الأربعة الماضية، كم يوما كانت هناك دراسة في صف {child}؟
      es: En las cuatro semanas pasadas, ¿qué cantidad de jornadas de clase tuvo el grupo de {child}?
      de: An wie vielen Tagen hatte die Klasse von {child} in den letzten vier Wochen Schule?
      fr: Ces quatre dernières semaines, combien de jours la classe de {child} a-t-elle eu école ?
  - id: q2
    if: q1 > 0
    type: number
    min: 0
    max: 28
    decimals: 0
    text:
      en: On how many of those {q1} days was {child} at school?
      da: Hvor mange af de {q1} dage var {child} i skole?
      nl: Op hoeveel van die {q1} dagen was {child} op school?
      hi: उन {q1} दिनों में से {child} कितने दिन स्कूल में उपस्थित थे?
      ar: من تلك الأيام ({q1})، كم عدد أيام حضور {child} في المدرسة؟
      es: De esas {q1} jornadas, ¿qué cantidad estuvo {child} en la escuela?
      de: An wie vielen dieser {q1} Tage war {child} in der Schule?
      fr: Sur ces {q1} jours, combien {child} en a passé à l'école ?
scores:
  total: {formula: 100 * q2 / q1 if q2 <= q1 else missing, round: 1}
examples:
  - {answers: {q1: 18, q2: 15}, scores: {total: 83.3}}
  - {answers: {q1: 15, q2: 18}, scores: {total: missing}}
  - {answers: {q1: 0, q2: 0}, scores: {total: missing}}
