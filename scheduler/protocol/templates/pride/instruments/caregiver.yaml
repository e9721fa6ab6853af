# The plan's baseline table. ASSUMED: the wording. The Hindi is model-written.
id: caregiver
version: 1
title: {en: About you, hi: आपके बारे में}
may_skip: 5
items:
  - id: relation
    text: {en: "Who are you to {child}?", hi: "{child} से आपका क्या रिश्ता है?"}
    options:
      - {value: mother, en: Mother, hi: माँ}
      - {value: father, en: Father, hi: पिता}
      - {value: grandparent, en: Grandparent, hi: दादा-दादी या नाना-नानी}
      - {value: relative, en: Another relative, hi: कोई और रिश्तेदार}
      - {value: other, en: Not related, hi: रिश्तेदार नहीं}
  - id: years
    type: number
    min: 16
    max: 110
    decimals: 0
    text: {en: "How old are you, in years?", hi: "आपकी उम्र कितने साल है?"}
  - id: gender
    text: {en: "What is your gender?", hi: "आपका लिंग क्या है?"}
    options:
      - {value: female, en: Woman, hi: महिला}
      - {value: male, en: Man, hi: पुरुष}
      - {value: other, en: Other, hi: अन्य}
  - id: education
    text: {en: "How far did you get in school?", hi: "आपने कहाँ तक पढ़ाई की है?"}
    options:
      - {value: none, en: Did not finish primary school, hi: प्राथमिक स्कूल पूरा नहीं किया}
      - {value: primary, en: Finished primary school, hi: प्राथमिक स्कूल पूरा किया}
      - {value: secondary, en: Finished secondary school or more, hi: माध्यमिक स्कूल या उससे आगे}
  - id: occupation
    text: {en: "What work do you do?", hi: "आप क्या काम करते हैं?"}
    options:
      - {value: home, en: Housework or no paid work, hi: घर का काम या कोई रोज़गार नहीं}
      - {value: unskilled, en: Manual labour, hi: मज़दूरी}
      - {value: skilled, en: A skilled trade, hi: कारीगरी}
      - {value: professional, en: Office or professional work, hi: दफ़्तर का या पेशेवर काम}
