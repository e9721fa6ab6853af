# The plan's table 4, and its forest plot.

section("Moderators")
choice("HASS, PHQ-9 and GAD-7 moderate along a straight line, and the difference is shown at their lower and upper
  quartiles. Four or more disorders are one level.")
people$gender <- factor(people$sex)
people$disorders <- cut(column("disorders"), c(0, 1, 2, 3, Inf), c(1, 2, 3, "4 or more"))
people$impact <- cut(baseline_of("impact"), c(-1, 0, 1, 2, 10), c(0, 1, 2, "3 to 10"))
people$phq9 <- baseline_of("phq9")
people$gad7 <- baseline_of("gad7")
moderators <- c(
  "Under 11" = "stratum_under_11",
  "Gender" = "gender",
  "Number of disorders" = "disorders",
  "Autism" = "stratum_autism",
  "Intellectual disability" = "stratum_intellectual_disability",
  "HASS" = "seizure_severity",
  "SDQ impact" = "impact",
  "PHQ-9" = "phq9",
  "GAD-7" = "gad7"
)
subgroups <- do.call(c, each_of(moderators, function(title, name) {
  moderation(primary_title, title, name, model, primary_rows(), fit_unequal_variances)
}))
show_moderators("Table 4. SDQ total difficulties at month 6, by moderator: mean (SD)", subgroups)
show_figure("The same, drawn", plot_forest(subgroups, "Adjusted difference"), height = 7)
