# What the plan's baseline table needs beyond `background`. ASSUMED: the wording. The Danish is model-written.
id: family_background
version: 1
title: {en: About the family, da: Om familien}
may_skip: 12
options:
  yes_no: [{value: 1, en: Yes, da: Ja}, {value: 0, en: No, da: Nej}]
items:
  - id: informant
    text: {en: "Who are you to {child}?", da: "Hvem er du for {child}?"}
    options:
      - {value: mother, en: Mother, da: Mor}
      - {value: father, en: Father, da: Far}
      - {value: other, en: Somebody else, da: En anden}
  - id: lives_with
    text: {en: "Who does {child} live with?", da: "Hvem bor {child} hos?"}
    options:
      - {value: both, en: Both parents together, da: Begge forældre sammen}
      - {value: single, en: One parent alone, da: En enlig forælder}
      - {value: other, en: A stepfamily or others, da: En sammenbragt familie eller andre}
  - id: language_delay
    options: yes_no
    text:
      en: Was {child} late in learning to talk?
      da: Var {child} sen til at lære at tale?
  - id: other_delay
    options: yes_no
    text:
      en: Has {child} been behind others in movement, learning or getting on with people?
      da: Har {child} været bagud med motorik, indlæring eller samvær med andre?
  - id: absent
    options: yes_no
    text:
      en: In the last year, has {child} missed more than four weeks of school in all?
      da: Har {child} i alt haft mere end fire ugers fravær fra skolen det sidste år?
  - id: physical_illness
    options: yes_no
    text:
      en: Does {child} have a lasting physical illness, such as asthma, diabetes, eczema or epilepsy?
      da: Har {child} en langvarig fysisk sygdom, fx astma, diabetes, eksem eller epilepsi?
  - id: mothers_education
    text: {en: "What is the mother's highest education?", da: "Hvad er moderens højeste uddannelse?"}
    options:
      - {value: 1, en: Primary and lower secondary school, da: Grundskole}
      - {value: 2, en: Upper secondary or vocational school, da: Gymnasium eller erhvervsuddannelse}
      - {value: 3, en: A bachelor's degree or the like, da: Bachelor eller mellemlang uddannelse}
      - {value: 4, en: A master's degree or higher, da: Lang videregående uddannelse}
  - id: born_abroad
    text: {en: "Were the parents born in Denmark?", da: "Er forældrene født i Danmark?"}
    options:
      - {value: 0, en: Both were, da: Det er begge}
      - {value: 1, en: Only one was, da: Kun den ene}
      - {value: 2, en: Neither was, da: Ingen af dem}
  - id: mothers_anxiety
    options: yes_no
    text:
      en: Has the mother ever had problems with anxiety?
      da: Har moderen nogensinde haft problemer med angst?
  - id: mothers_depression
    options: yes_no
    text:
      en: Has the mother ever had depression?
      da: Har moderen nogensinde haft en depression?
  - id: mothers_other
    options: yes_no
    text:
      en: Has the mother ever had another mental health problem?
      da: Har moderen nogensinde haft andre psykiske problemer?
  - id: fathers_problems
    options: yes_no
    text:
      en: Has the father ever had a mental health problem?
      da: Har faderen nogensinde haft psykiske problemer?
scores:
  both_had_problems: {formula: fathers_problems == 1 and (mothers_anxiety == 1 or mothers_depression == 1 or mothers_other == 1)}
