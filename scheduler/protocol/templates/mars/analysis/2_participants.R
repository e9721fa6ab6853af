section("Participants")
show_flow("Flow", c(
  list("CAPS-CA at T3" = !is.na(column("caps", "t3")), "CAPS-CA at T4" = !is.na(column("caps", "t4"))),
  if (is_unblinded) list("Per protocol" = column("adherent") %in% 1, "Dropped out" = column("dropped_out") == 1)
))
choice("Besides what the protocol names, the baseline scores are compared too.")
show_described("Baseline characteristics, with t and chi-squared tests", tests = TRUE, c(
  list(
    "Age, years" = people$entry_age,
    "Sex" = factor(people$sex),
    "Ethnicity" = column("staff_demographics_ethnicity", "t1"),
    "Another diagnosis" = people$stratum_other_diagnosis == 1,
    "Number of kinds of traumatic event" = column("child_ctsq_events", "t0"),
    "Dissociation (A-DES)" = column("ades", "t1")
  ),
  lapply(all_outcomes, baseline_of)
))
events <- lapply(stats::setNames(1:14, paste("Event", 1:14)), function(n) column(paste0("child_ctsq_e", n), "t0") == 1)
show_described("Traumatic events, by their place in the checklist", events, tests = TRUE)
