id: report_sent
version: 1
title: Report to the ethics committee
items:
  - {id: sent_on, type: date, text: When was the report sent?}
