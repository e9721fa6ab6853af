id: kinds
version: 1
title: Kinds
items:
  - {id: naps, text: How many naps?, options: [{value: 0, en: "0"}, {value: 1, en: "1"}, {value: 2, en: "2"}]}
  - {id: where, type: multiple, if: naps >= 1, text: "Where did {child} nap?", options: [{value: bed, en: Bed}, {value: car, en: Car}]}
  - {id: hours, type: number, min: 0.5, max: 14, text: Hours of sleep?}
  - {id: day, type: date, text: When was the worst night?}
  - {id: mood, range: [0, 100], text: "Mood ☺ <script>alert(1)</script>"}
  - {id: note, type: text, optional: true, text: Anything else?}
