section("Sensitivity")
choice("The plan imputes only if necessary, and does not say how. Both primary outcomes are imputed 50 times by predictive
  mean matching, from the arm, the baseline, week 12 and the covariates. An answer outside the window counts as missing.
  The pooled model has no counsellor effect, and the means shown are as observed.")
narrowly <- function(title, measure, at) {
  rows <- rows_of(measure, at, "narrow")
  found <- record("sensitivity", title, difference(fit_model(single_visit, rows)), at, "narrow window", rows)
  named(found, paste0(title, ", ", tolower(in_words(at))))
}
show_results(
  "Answers on days 42 to 49 and 84 to 91 only: mean (SD)",
  c(
    each_of(co_primary, function(title, measure) narrowly(title, measure, "week_6")),
    each_of(co_primary, function(title, measure) narrowly(title, measure, "week_12"))
  )
)
show_results("Week 6, with multiple imputation", each_of(co_primary, function(title, measure) {
  sets <- attempt(impute(rows_of(measure), covariates, imputations(50)))
  record(
    "sensitivity", title, pooled_difference(sets, adjusted(value ~ first_arm + baseline), "week_6"),
    "week_6", "multiple imputation", rows_of(measure, "week_6")
  )
}))
left_out("The narrow window for any outcome but the two primary ones.")
left_out("Transformations and non-parametric tests, which the plan considers only if the residuals call for them.")
