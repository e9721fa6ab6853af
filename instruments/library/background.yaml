id: background
version: 1
title: Background
about:
  owner: Checkback
  licence: Our own words, free to use. The translations are model-written, and need a native speaker's check.
  ages: Parents, and young people from about 13
  key: It has no score.
may_skip: 4
items:
  - id: q1
    type: number
    min: 1
    max: 40
    decimals: 0
    text:
      en: How many people live in your home, counting you?
      da: Hvor mange bor der i dit hjem, med dig selv?
      nl: Hoeveel mensen wonen er bij jou thuis, jezelf meegeteld?
      hi: आपको मिलाकर आपके घर में कितने लोग रहते हैं?
      ar: كم شخصا يعيش في بيتك، بمن فيهم أنت؟
      es: Contigo, ¿qué cantidad de personas vive en tu casa?
      de: Wie viele Menschen wohnen bei dir zu Hause, dich mitgezählt?
      fr: Combien de personnes vivent chez toi, en te comptant ?
  - id: q2
    type: number
    min: 0
    max: 30
    decimals: 0
    text:
      en: How many of them are under 18?
      da: Hvor mange af dem er under 18 år?
      nl: Hoeveel van hen zijn jonger dan 18?
      hi: उनमें से कितने 18 साल से छोटे हैं?
      ar: كم منهم دون سن 18؟
      es: De ellas, ¿qué cantidad tiene menos de 18 años?
      de: Wie viele davon sind unter 18?
      fr: Combien d'entre elles ont moins de 18 ans ?
  - id: q3
    type: number
    min: 0
    max: 30
    decimals: 0
    text:
      en: How many adults in your home have paid work?
      da: Hvor mange voksne i dit hjem har lønnet arbejde?
      nl: Hoeveel volwassenen bij jou thuis hebben betaald werk?
      hi: आपके घर में कितने बड़े लोग कमाई का काम करते हैं?
      ar: كم بالغا في بيتك لديه عمل بأجر؟
      es: ¿Qué cantidad de adultos de tu casa tiene trabajo pagado?
      de: Wie viele Erwachsene bei dir zu Hause haben bezahlte Arbeit?
      fr: Combien d'adultes chez toi ont un travail payé ?
  - id: q4
    options:
      - {value: 0, en: No schooling, da: Ingen skolegang, nl: Geen school, hi: स्कूल नहीं गए, ar: بلا تعليم مدرسي, es: Sin estudios, de: Keine Schulbildung, fr: Pas de scolarité}
      - {value: 1, en: Primary or lower secondary school, da: Grundskole, nl: Basisschool of onderbouw, hi: दसवीं तक, ar: ابتدائي أو إعدادي, es: Primaria o secundaria obligatoria, de: Grundschule oder Sekundarstufe I, fr: Primaire ou collège}
      - {value: 2, en: Upper secondary or vocational school, da: Gymnasium eller erhvervsuddannelse, nl: Bovenbouw of beroepsopleiding, hi: बारहवीं या व्यावसायिक शिक्षा, ar: ثانوي أو مهني, es: Bachillerato o estudios de oficio, de: Abitur oder Berufsausbildung, fr: Lycée ou formation professionnelle}
      - {value: 3, en: College or university, da: Videregående uddannelse, nl: Hogeschool of universiteit, hi: कॉलेज या विश्वविद्यालय, ar: معهد عال أو جامعة, es: Estudios superiores o universidad, de: Hochschule oder Universität, fr: Enseignement supérieur ou université}
      - {value: unknown, en: I do not know, da: Ved ikke, nl: Weet ik niet, hi: पता नहीं, ar: لا أعرف, es: No lo sé, de: Weiß ich nicht, fr: Je ne sais pas}
    text:
      en: What is the highest education of an adult in your home?
      da: Hvad er den højeste uddannelse blandt de voksne i dit hjem?
      nl: Wat is de hoogste opleiding van een volwassene bij jou thuis?
      hi: आपके घर के बड़ों में सबसे ज़्यादा पढ़ाई कहाँ तक हुई है?
      ar: ما أعلى مستوى تعليمي لشخص بالغ في بيتك؟
      es: ¿Qué nivel de estudios es el mayor entre los adultos de tu casa?
      de: Was ist der höchste Abschluss eines Erwachsenen bei dir zu Hause?
      fr: Quel est le plus haut niveau d'études d'un adulte chez toi ?
