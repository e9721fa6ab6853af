# The plan's tables 2 and 3.

section("Outcomes")
say("The fixed effects are the arm, the baseline and the four minimisation factors. The therapist is random, in the treated
  arm only. Each arm has its own residual variance. The fit is by REML, with Kenward-Roger's correction.")
choice("A treated child with no recorded therapist is a cluster of one.")
choice("Each secondary outcome gets the primary model at each visit, with its own baseline and every answer, whenever it
  came. PedsQL is analysed by its five dimensions. No P value is adjusted for multiplicity, since the plan names no way.")

primary_fit <- attempt(fit_unequal_variances(model, primary_rows()))
primary <- record("primary", primary_title, difference(primary_fit), "month_6", observed = primary_rows())

secondary_at <- function(title, measure, at, response = "value") {
  rows <- visits(measure, at)
  formula <- stats::update(model, paste(response, "~ ."))
  found <- record("secondary", title, difference(fit_unequal_variances(formula, rows)), at, "", rows, of = response)
  named(found, paste0(title, ", ", if (response == "change") "change at ", tolower(in_words(at))))
}
at_both <- function(outcomes, ...) {
  do.call(c, each_of(outcomes, function(title, measure) lapply(follow_ups, secondary_at, title = title, measure = measure, ...)))
}
show_results("Table 2. Primary and secondary outcomes: mean (SD)", heading = "Adjusted difference (95% CI)", c(
  list(named(primary, paste0("Primary: ", primary_title, ", month 6"))),
  list(secondary_at(primary_title, "sdq_total", "month_12")),
  at_both(childs_outcomes),
  at_both(parents_outcomes, response = "change")
))
show_figure("SDQ total difficulties at month 6", plot_histograms(primary_rows(), "SDQ total"), height = 3)
show_figure("Residuals of the primary model. The noisier arm's are shrunk by its own term", plot_residuals(primary_fit))

section("Serious adverse events")
affected <- show_adverse_events("Table 3. Serious adverse events", serious = TRUE, c("grade", "expected", "causality"))
choice("There are enough events for a logistic regression, on the arm alone, once ten children have had one.")
show_results("The arms compared", heading = "Odds ratio (95% CI)", list(
  record("secondary", "At least one serious adverse event", variant = "harm", observed = affected, of = "yes", {
    need_arms()
    if (sum(affected$value) < 10) not_estimable("Fewer than ten had such an event.")
    difference(fit_model(value ~ arm, affected, logistic = TRUE))
  })
))
left_out("Withdrawals that were due to a serious event. The reason for leaving is free text.")
left_out("The economic evaluation, with its bootstrapped net benefit. It needs unit costs, and a tariff for the CHU9D.")
left_out("Parents' self-efficacy, which the plan leaves to another document.")
