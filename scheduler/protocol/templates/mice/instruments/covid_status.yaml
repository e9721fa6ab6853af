# For the same phone call as the interview on service use. ASSUMED: that it is asked then.
id: covid_status
version: 1
title: Covid status
options:
  yes_no: [{value: 1, en: Yes}, {value: 0, en: No}]
items:
  - {id: tested_positive, options: yes_no, optional: true, text: Has the child tested positive for Covid since joining the trial?}
