id: youth_top_problems
version: 1
title: Youth top problems
about:
  owner: Checkback
  licence: Our own words, free to use. The translations are model-written, and need a native speaker's check.
  ages: Adolescents
  key: >-
    The method is that of Weisz and colleagues (2011), from one source. Up to three problems are named once, and rated each
    time. The total is the mean of the ratings given, so a named problem that is not rated is left out.
items:
  - id: problem_1
    type: text
    once: true
    text:
      en: What is the problem that you most want help with? A few words are enough.
      da: Hvilket problem vil du helst have hjælp til? Få ord er nok.
      nl: Bij welk probleem wil je het liefst hulp? Een paar woorden is genoeg.
      hi: आप किस समस्या में सबसे ज़्यादा मदद चाहते हैं? कुछ शब्द काफ़ी हैं।
      ar: ما أكثر مشكلة تهمك المساعدة فيها؟ تكفي كلمات قليلة.
      es: ¿Con qué problema quieres ayuda ante todo? Bastan unas pocas palabras.
      de: Bei welchem Problem möchtest du am meisten Hilfe? Ein paar Worte reichen.
      fr: Pour quel problème veux-tu le plus d'aide ? Quelques mots suffisent.
  - id: problem_2
    type: text
    once: true
    optional: true
    if: answered(problem_1)
    text:
      en: If there is a second problem, what is it?
      da: Hvis der er et problem mere, hvad er det så?
      nl: Als er een tweede probleem is, wat is dat?
      hi: अगर कोई दूसरी समस्या है, तो वह क्या है?
      ar: إن كانت هناك مشكلة ثانية، فما هي؟
      es: Si hay un segundo problema, ¿de qué se trata?
      de: 'Falls es ein zweites Problem gibt: Welches ist es?'
      fr: S'il y a un deuxième problème, lequel ?
  - id: problem_3
    type: text
    once: true
    optional: true
    if: answered(problem_2)
    text:
      en: If there is a third, what is it?
      da: Hvis der er et tredje, hvad er det så?
      nl: Als er een derde is, wat is dat?
      hi: अगर कोई तीसरी समस्या है, तो वह क्या है?
      ar: إن كانت هناك مشكلة ثالثة، فما هي؟
      es: Si hay un tercero, ¿de qué se trata?
      de: 'Falls es ein drittes gibt: Welches ist es?'
      fr: S'il y en a un troisième, lequel ?
  - id: q1
    if: answered(problem_1)
    range: [0, 10]
    labels: &ends
      0: {en: no problem, da: intet problem, nl: geen probleem, hi: कोई समस्या नहीं, ar: ليست مشكلة, es: no es problema, de: gar kein Problem, fr: aucun problème}
      10: {en: a huge problem, da: et kæmpe problem, nl: een enorm probleem, hi: बहुत बड़ी समस्या, ar: مشكلة كبيرة جدا, es: un problema enorme, de: ein riesiges Problem, fr: un énorme problème}
    text:
      en: 'How big is this problem right now: "{problem_1}"?'
      da: 'Hvor stort er dette problem lige nu: "{problem_1}"?'
      nl: 'Hoe groot is dit probleem nu: "{problem_1}"?'
      hi: 'यह समस्या अभी कितनी बड़ी है: "{problem_1}"?'
      ar: 'ما حجم هذه المشكلة الآن: "{problem_1}"؟'
      es: '¿Qué tan grande es ahora este problema: "{problem_1}"?'
      de: 'Wie groß ist dieses Problem gerade: "{problem_1}"?'
      fr: 'En ce moment, quelle est la taille de ce problème : "{problem_1}" ?'
  - id: q2
    if: answered(problem_2)
    range: [0, 10]
    labels: *ends
    text:
      en: 'How big is this problem right now: "{problem_2}"?'
      da: 'Hvor stort er dette problem lige nu: "{problem_2}"?'
      nl: 'Hoe groot is dit probleem nu: "{problem_2}"?'
      hi: 'यह समस्या अभी कितनी बड़ी है: "{problem_2}"?'
      ar: 'ما حجم هذه المشكلة الآن: "{problem_2}"؟'
      es: '¿Qué tan grande es ahora este problema: "{problem_2}"?'
      de: 'Wie groß ist dieses Problem gerade: "{problem_2}"?'
      fr: 'En ce moment, quelle est la taille de ce problème : "{problem_2}" ?'
  - id: q3
    if: answered(problem_3)
    range: [0, 10]
    labels: *ends
    text:
      en: 'How big is this problem right now: "{problem_3}"?'
      da: 'Hvor stort er dette problem lige nu: "{problem_3}"?'
      nl: 'Hoe groot is dit probleem nu: "{problem_3}"?'
      hi: 'यह समस्या अभी कितनी बड़ी है: "{problem_3}"?'
      ar: 'ما حجم هذه المشكلة الآن: "{problem_3}"؟'
      es: '¿Qué tan grande es ahora este problema: "{problem_3}"?'
      de: 'Wie groß ist dieses Problem gerade: "{problem_3}"?'
      fr: 'En ce moment, quelle est la taille de ce problème : "{problem_3}" ?'
scores:
  total: {mean: [q1..q3], min_answered: 1, chart: [0, 10]}
examples:
  - {answers: {q1: 8, q2: 5, q3: 4}, scores: {total: 5.67}}
  - {answers: {q1: 8, q2: 5}, scores: {total: 6.5}}
