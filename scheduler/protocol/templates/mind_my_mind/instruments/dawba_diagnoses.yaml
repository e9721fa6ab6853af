# The interview is held and rated on its owner's website. Only the result is entered.
id: dawba_diagnoses
version: 1
title: DAWBA diagnoses
options:
  yes_no: [{value: 1, en: Yes}, {value: 0, en: No}]
items:
  - {id: disorders, type: number, min: 0, max: 20, decimals: 0, text: How many disorders were diagnosed?}
  - {id: has_anxiety, options: yes_no, if: disorders > 0, text: An anxiety disorder?}
  - {id: has_depression, options: yes_no, if: disorders > 0, text: A depressive disorder?}
  - {id: has_behaviour, options: yes_no, if: disorders > 0, text: A behavioural disorder?}
  - {id: has_neurodevelopmental, options: yes_no, if: disorders > 0, text: A neurodevelopmental disorder?}
scores:
  anxiety: {sum: [has_anxiety], not_asked: 0}
  depression: {sum: [has_depression], not_asked: 0}
  behaviour: {sum: [has_behaviour], not_asked: 0}
  neurodevelopmental: {sum: [has_neurodevelopmental], not_asked: 0}
  any_disorder: {formula: disorders >= 1}
  comorbidity: {formula: disorders >= 2}
