id: top_problem
version: 1
title:
  en: Top problem
  da: Vigtigste problem
  nl: Grootste probleem
  hi: मुख्य समस्या
  ar: المشكلة الأهم
about:
  owner: Checkback
  licence: Our own words, free to use. The translations are model-written, and need a native speaker's check.
  ages: Any
  key: One rating from 1 to 10, where 10 is worst, of the problem that the roster names.
items:
  - id: q1
    range: [1, 10]
    feedback: true
    text:
      en: 'How big is this problem right now: "{top_problem}"?'
      da: 'Hvor stort er dette problem lige nu: "{top_problem}"?'
      nl: 'Hoe groot is dit probleem nu: "{top_problem}"?'
      hi: 'यह समस्या अभी कितनी बड़ी है: "{top_problem}"?'
      ar: 'ما حجم هذه المشكلة الآن: "{top_problem}"؟'
    labels:
      1:
        en: no problem
        da: intet problem
        nl: geen probleem
        hi: कोई समस्या नहीं
        ar: ليست مشكلة
      10:
        en: a huge problem
        da: et kæmpe problem
        nl: een enorm probleem
        hi: बहुत बड़ी समस्या
        ar: مشكلة كبيرة جدا
