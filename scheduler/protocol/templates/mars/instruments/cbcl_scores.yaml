id: cbcl_scores
version: 1
title: CBCL scores from the file
items:
  - {id: internalising_t, type: number, min: 0, max: 100, decimals: 0, optional: true, text: Internalising T-score}
  - {id: externalising_t, type: number, min: 0, max: 100, decimals: 0, optional: true, text: Externalising T-score}
  - {id: total_t, type: number, min: 0, max: 100, decimals: 0, optional: true, text: Total T-score}
