id: booklet_use
version: 1
title: Booklet use
about:
  owner: Checkback
  licence: Our own words, free to use. The translations are model-written, and need a native speaker's check.
  ages: Adolescents
  key: It has no score.
items:
  - id: q1
    options:
      - {value: 0, en: Never, da: Aldrig, nl: Nooit, hi: कभी नहीं, ar: أبدا, es: Nunca, de: Nie, fr: Jamais}
      - {value: 1, en: Once or twice, da: En eller to gange, nl: Een of twee keer, hi: एक-दो बार, ar: مرة أو مرتين, es: Una o dos veces, de: Ein- oder zweimal, fr: Une ou deux fois}
      - {value: 2, en: About every week, da: Cirka hver uge, nl: Ongeveer elke week, hi: लगभग हर हफ़्ते, ar: كل أسبوع تقريبا, es: Casi cada semana, de: Etwa jede Woche, fr: Environ chaque semaine}
      - {value: 3, en: Most days, da: De fleste dage, nl: De meeste dagen, hi: ज़्यादातर दिन, ar: معظم الأيام, es: Casi a diario, de: An den meisten Tagen, fr: Presque tous les jours}
    text:
      en: In the last six weeks, how often did you look at the booklets?
      da: Hvor ofte har du kigget i hæfterne de sidste seks uger?
      nl: Hoe vaak keek je de afgelopen zes weken in de boekjes?
      hi: पिछले छह हफ़्तों में आपने पुस्तिकाएँ कितनी बार देखीं?
      ar: في الأسابيع الستة الماضية، كم مرة اطلعت على الكتيبات؟
      es: En las seis semanas pasadas, ¿con qué frecuencia miraste los folletos?
      de: Wie oft hast du in den letzten sechs Wochen in die Hefte geschaut?
      fr: Ces six dernières semaines, combien de fois as-tu regardé les livrets ?
  - id: q2
    if: q1 != 0
    options:
      - {value: 0, en: Not at all, da: Slet ikke, nl: Helemaal niet, hi: बिल्कुल नहीं, ar: إطلاقا, es: Nada, de: Gar nicht, fr: Pas du tout}
      - {value: 1, en: A little, da: Lidt, nl: Een beetje, hi: थोड़ी, ar: قليلا, es: Un poco, de: Ein wenig, fr: Un peu}
      - {value: 2, en: A lot, da: Meget, nl: Veel, hi: बहुत, ar: كثيرا, es: Mucho, de: Sehr, fr: Beaucoup}
    text:
      en: How much did the booklets help you?
      da: Hvor meget hjalp hæfterne dig?
      nl: Hoeveel hielpen de boekjes je?
      hi: पुस्तिकाओं से आपको कितनी मदद मिली?
      ar: إلى أي حد ساعدتك الكتيبات؟
      es: ¿Qué tanto te ayudaron los folletos?
      de: Wie sehr haben dir die Hefte geholfen?
      fr: Dans quelle mesure les livrets t'ont-ils été utiles ?
