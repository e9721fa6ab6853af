# The plan's appendix tables, and its other populations.

section("Multiple imputation")
choice("Each outcome is imputed on its own, by predictive mean matching, from its other visits, its baseline, the arm and
  the strata. Each of the protocol's 100 sets gets its analysis of covariance, or logistic regression, and Rubin's rules
  pool them. A responder is worked out from the imputed SDQ impact. The means and counts shown are as observed.")
imputed_sets <- function(rows) attempt(impute(rows[rows$time != "baseline", ], strata, imputations(100)))
imputed <- lapply(main_outcomes, function(measure) imputed_sets(rows_of(measure)))
imputed_binary <- list(
  responder = attempt(lapply(value_of(imputed[[1]]), function(set) transform(set, value = as.numeric(change <= -1)))),
  below_cut_off = imputed_sets(binary_rows("below_cut_off"))
)
for (at in follow_ups) {
  show_results(
    sprintf("Appendix table %d. Change at %s, with multiple imputation", match(at, follow_ups), tolower(in_words(at))),
    heading = "Difference or odds ratio (95% CI)",
    c(
      each_of(main_outcomes, function(title, measure) {
        record(
          "sensitivity", title, pooled_difference(imputed[[title]], adjusted(change ~ baseline + first_arm), at),
          at, "multiple imputation", visits(measure, at), of = "change"
        )
      }),
      each_of(responder_indices, function(title, name) {
        formula <- adjusted(value ~ baseline + first_arm)
        record(
          "sensitivity", title, pooled_difference(imputed_binary[[name]], formula, at, logistic = TRUE),
          at, "multiple imputation", at_time(binary_rows(name), at), of = "yes"
        )
      })
    )
  )
}

section("Complete cases, and baseline carried forward")
choice("With one visit, or none missing, the mixed model has nothing to add. So complete cases and baseline carried forward
  get an analysis of covariance at that visit, or a logistic regression.")
single_visit <- function(caption, variant, at, prepare) {
  show_results(caption, heading = "Difference or odds ratio (95% CI)", c(
    each_of(main_outcomes, function(title, measure) {
      rows <- visits(measure, at)
      rows$change <- replace(prepare(rows$change), is.na(rows$baseline), NA)
      change_at("sensitivity", title, rows, at, variant, attempt(fit_model(adjusted(change ~ baseline + arm), rows)))
    }),
    each_of(responder_indices, function(title, name) {
      rows <- at_time(binary_rows(name), at)
      rows$value <- prepare(rows$value)
      fit <- attempt(fit_model(adjusted(value ~ baseline + arm), rows, logistic = TRUE))
      record("sensitivity", title, difference(fit), at, variant, rows, of = "yes")
    })
  ))
}
single_visit("Appendix table 3. Change at week 18, in complete cases", "complete cases", "week_18", identity)

# Whoever is missing has not changed, and has not responded. An outcome that nobody has stays missing.
carried_forward <- function(values) if (all(is.na(values))) values else replace(values, is.na(values), 0)
for (at in follow_ups) {
  caption <- paste0("Change at ", tolower(in_words(at)), ", with baseline carried forward")
  single_visit(caption, "baseline carried forward", at, carried_forward)
}

section("Other populations and models for the primary outcome")
if (is.na(second_period_from)) {
  choice("The trial's two enrolment periods are before and after it was registered. No such day is set in the first script,
    so the median day of randomisation parts them here.")
}
boundary <- if (is.na(second_period_from)) stats::median(people$randomised_on) else second_period_from
variation <- function(variant, rows, ...) {
  named(change_at("sensitivity", names(primary_outcome), rows, "week_18", variant, ...), in_words(variant))
}
among <- function(is_in) impact_rows[impact_rows$participant %in% people$participant[is_in], ]

choice("The protocol's covariance cannot be fitted to the baseline's rows of zeros, so they are dropped. If unstructured
  gives no fit, the BIC chooses between autoregression and compound symmetry, each with a variance for every visit.")
after_baseline <- impact_rows[impact_rows$weeks > 0, ]
protocols_fit <- attempt({
  unstructured <- attempt(fit_covariance(repeated_ancova, after_baseline))
  if (is_sound(unstructured) || !has_arms) {
    value_of(unstructured)
  } else {
    simpler <- lapply(c("autoregressive", "compound symmetry"), function(covariance) {
      attempt(fit_covariance(repeated_ancova, after_baseline, covariance))
    })
    best <- value_of(best_of(simpler, stats::BIC))
    remark("Unstructured gave no fit. ", paste(unstructured$notes, collapse = " "), " The BIC chose ",
      sub("gls, (.*?):.*", "\\1", best$name), ".")
    best
  }
})
intercept_fit <- attempt(fit_model(with_intercept(repeated_ancova), impact_rows))
show_results("Change in SDQ impact at week 18", list(
  named(primary, "The primary analysis"),
  variation("per protocol", among(per_protocol)),
  variation(paste("randomised before", boundary), among(people$randomised_on < boundary)),
  variation(paste("randomised from", boundary), among(people$randomised_on >= boundary)),
  variation("random intercept alone", impact_rows, fit = intercept_fit),
  variation("the protocol's covariance", after_baseline, fit = protocols_fit)
))
left_out("Per protocol and the two enrolment periods for any outcome but the primary.")
