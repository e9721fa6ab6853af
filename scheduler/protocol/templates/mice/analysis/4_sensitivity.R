section("Sensitivity")
variation <- function(variant, rows, formula = model) {
  found <- record("sensitivity", primary_title, difference(fit_unequal_variances(formula, rows)), "month_6", variant, rows)
  named(found, in_words(variant))
}
people$had_covid <- factor(column("had_covid"))
people$seizure_severity <- baseline_of("hass")

choice("A week more of window is a week later, since the form does not open any earlier. A child whose boosters are not on
  record is taken to have had none.")
without_boosters <- if (is_unblinded) {
  variation("without those who had a booster before month 6", primary_rows()[!column("early_booster") %in% 1, ])
} else {
  why <- "Boosters would tell the arm, so only an unblinded export has them."
  named(record("sensitivity", primary_title, give_up("blind", why), "month_6", "without early boosters"), "Without boosters")
}
show_results("SDQ total difficulties at month 6: mean (SD)", heading = "Adjusted difference (95% CI)", list(
  named(primary, "The primary analysis"),
  variation("a week more of window", primary_rows("extended")),
  variation("every answer, whenever it came", primary_rows(NULL)),
  variation("adjusted for Covid", primary_rows(), stats::update(model, . ~ . + had_covid)),
  variation("adjusted for baseline seizure severity", primary_rows(), stats::update(model, . ~ . + seizure_severity)),
  without_boosters
))
left_out("Imputation, which version 2 of the plan took out.")
left_out("A transformation of the SDQ, which the plan considers only if the residuals call for it.")
