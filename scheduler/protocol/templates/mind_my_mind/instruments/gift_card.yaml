id: gift_card
version: 1
title: Gift card
options:
  yes_no: [{value: 1, en: Yes}, {value: 0, en: No}]
items:
  - {id: sent, options: yes_no, text: Has the gift card been sent?}
