# Recruitment, the flow, and the plan's table 1.

section("Participants")
show_flow("Flow", list(
  "SDQ at month 6" = !is.na(primary_rows(NULL)$value),
  "Analysed: within the window" = !is.na(primary_rows()$value),
  "SDQ at month 12" = !is.na(column("sdq_total", "month_12"))
))
show_recruitment("Randomised, by centre and month")
show_described("Table 1. Baseline characteristics", c(
  list(
    "Age, years" = people$entry_age,
    "Under 11" = people$stratum_under_11,
    "Gender" = factor(people$sex),
    "Primary mental health disorder" = people$stratum_disorder,
    "Autism" = people$stratum_autism,
    "Intellectual disability" = people$stratum_intellectual_disability,
    "SDQ total difficulties" = baseline_of("sdq_total")
  ),
  lapply(childs_outcomes, baseline_of),
  list(
    "Parent's depression (PHQ-9)" = column("parent_phq9_total_band", "baseline"),
    "Parent's anxiety (GAD-7)" = column("parent_gad7_total_band", "baseline")
  )
))
