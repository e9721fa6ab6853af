id: service_use
version: 1
title: Service use
about:
  owner: Checkback
  licence: Our own words, free to use. The translations are model-written, and need a native speaker's check.
  ages: Parents
  key: It has no score.
items:
  - id: q1
    type: number
    min: 0
    max: 120
    decimals: 0
    text:
      en: In the last eight weeks, how many days of work did the parents miss in all because of how {child} was doing?
      da: Hvor mange arbejdsdage har forældrene i alt været fraværende de sidste otte uger på grund af, hvordan {child} havde det?
      nl: Hoeveel werkdagen misten de ouders de afgelopen acht weken samen door hoe het met {child} ging?
      hi: पिछले आठ हफ़्तों में {child} की हालत की वजह से माता-पिता कुल कितने दिन काम पर नहीं जा पाए?
      ar: في الأسابيع الثمانية الماضية، كم يوم عمل غاب الوالدان في المجموع بسبب حالة {child}؟
      es: En las ocho semanas pasadas, ¿qué total de jornadas de trabajo perdieron los padres por el estado de {child}?
      de: Wie viele Arbeitstage haben die Eltern in den letzten acht Wochen insgesamt gefehlt, weil es {child} nicht gut ging?
      fr: Ces huit dernières semaines, combien de jours de travail les parents ont-ils manqués en tout à cause de l'état de {child} ?
  - id: q2
    type: multiple
    options:
      - {value: 1, en: School, da: Skolen, nl: School, hi: स्कूल, ar: المدرسة, es: La escuela, de: Schule, fr: L'école}
      - {value: 2, en: Family doctor, da: Egen læge, nl: Huisarts, hi: डॉक्टर, ar: طبيب الأسرة, es: Médico de familia, de: Hausarzt, fr: Médecin de famille}
      - {value: 3, en: Psychologist or therapist, da: Psykolog eller terapeut, nl: Psycholoog of therapeut, hi: मनोवैज्ञानिक या काउंसलर, ar: أخصائي نفسي أو معالج, es: Psicoterapeuta u otro terapeuta, de: Psychologe oder Therapeut, fr: Psychologue ou thérapeute}
      - {value: 4, en: Social services, da: Socialforvaltningen, nl: Jeugdhulp, hi: सामाजिक सेवा, ar: الخدمات الاجتماعية, es: Servicios sociales, de: Jugendhilfe, fr: Services sociaux}
      - {value: 5, en: Somebody else, da: Andre, nl: Iemand anders, hi: कोई और, ar: شخص آخر, es: Otra persona, de: Jemand anderes, fr: Quelqu'un d'autre}
      - {value: 0, exclusive: true, en: Nobody, da: Ingen, nl: Niemand, hi: कोई नहीं, ar: لا أحد, es: Nadie, de: Niemand, fr: Personne}
    text:
      en: Outside this study, who has given {child} extra support in the last eight weeks?
      da: Hvem har givet {child} ekstra støtte de sidste otte uger, ud over dette projekt?
      nl: Wie gaf {child} de afgelopen acht weken extra steun, buiten dit onderzoek?
      hi: इस अध्ययन के अलावा, पिछले आठ हफ़्तों में {child} को किसने अतिरिक्त मदद दी?
      ar: خارج هذه الدراسة، من قدم دعما إضافيا إلى {child} في الأسابيع الثمانية الماضية؟
      es: Fuera de este estudio, ¿quién ha dado apoyo extra a {child} en las ocho semanas pasadas?
      de: Wer hat {child} in den letzten acht Wochen außerhalb dieser Studie zusätzlich unterstützt?
      fr: En dehors de cette étude, qui a apporté un soutien en plus à {child} ces huit dernières semaines ?
  - id: q3
    options:
      - {value: 1, en: Yes, da: Ja, nl: Ja, hi: हाँ, ar: نعم, es: Sí, de: Ja, fr: Oui}
      - {value: 0, en: No, da: Nej, nl: Nee, hi: नहीं, ar: لا, es: No, de: Nein, fr: Non}
    text:
      en: In the last eight weeks, has {child} been in contact with a mental health service for children?
      da: Har {child} haft kontakt med børne- og ungdomspsykiatrien de sidste otte uger?
      nl: Had {child} de afgelopen acht weken contact met de jeugd-ggz?
      hi: क्या पिछले आठ हफ़्तों में {child} का बच्चों की किसी मानसिक स्वास्थ्य सेवा से संपर्क हुआ?
      ar: في الأسابيع الثمانية الماضية، هل حدث تواصل بين {child} وخدمة للصحة النفسية للأطفال؟
      es: En las ocho semanas pasadas, ¿ha tenido {child} contacto con un servicio de salud mental infantil?
      de: Hatte {child} in den letzten acht Wochen Kontakt zu einem Dienst für die psychische Gesundheit von Kindern?
      fr: Ces huit dernières semaines, y a-t-il eu un contact entre {child} et un service de santé mentale pour enfants ?
  - id: q4
    if: q3 == 1
    type: number
    min: 1
    max: 99
    decimals: 0
    text:
      en: How many contacts with that service were there?
      da: Hvor mange kontakter med psykiatrien var der?
      nl: Hoeveel contacten met de jeugd-ggz waren er?
      hi: उस सेवा से कितनी बार संपर्क हुआ?
      ar: كم مرة حدث التواصل مع تلك الخدمة؟
      es: ¿Qué cantidad de contactos hubo con ese servicio?
      de: Wie viele Kontakte gab es mit diesem Dienst?
      fr: Combien de contacts y a-t-il eu avec ce service ?
