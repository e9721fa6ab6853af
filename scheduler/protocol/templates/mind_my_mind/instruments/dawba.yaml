id: dawba
version: 1
title: DAWBA interview
minutes: 45
items:
  - id: dawba_login
    type: link
    text:  # the Danish is model-written
      da: "Interviewet foregår på en anden hjemmeside. Her er dit personlige login: {dawba_login}"
      en: "The interview is on another website. Here is your own login: {dawba_login}"
