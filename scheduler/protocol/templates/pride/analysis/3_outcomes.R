# The plan's table 6, its checks of the model, and adverse events.

section("Primary outcomes at week 6")
say("Complete cases within the window, as allocated. The fixed effects are the arm, the outcome's baseline and the school,
  and the counsellor is random. The baseline SDQ is that of screening. No P value is adjusted for multiplicity.")
choice("Controls have no counsellor, so each is a cluster of one, and the counsellor's effect applies in the first arm only.
  Degrees of freedom are Satterthwaite's.")
choice("The plan also adjusts for whatever is unbalanced or predicts loss. That takes judgement, so it is a setting in the
  first script. It now holds: ", if (length(extra_covariates)) toString(extra_covariates) else "nothing", ".")
choice("An effect size is the adjusted difference, and its limits, over the pooled SD within the arms at follow-up.")

# Records a difference, and its effect size.
analyse <- function(analysis, title, rows, fit, at, variant = "") {
  seen <- if (is.null(at)) rows else at_time(rows, at)
  when <- if (is.null(at)) "week_6 and week_12" else at
  estimate <- attempt(difference(fit, at))
  found <- record(analysis, title, value_of(estimate), when, variant, seen)
  found$effect_size <- record("secondary", title, at = when, variant = "effect size", {
    adjusted_difference <- value_of(estimate)
    pooled_sd <- stats::sigma(stats::lm(value ~ interaction(arm, time), seen))
    rescaled(adjusted_difference, function(x) x / pooled_sd, "standardised difference")
  })
  found
}
show_outcomes <- function(caption, results) {
  sizes <- vapply(results, function(found) if (is.null(found$effect_size)) "" else interval(found$effect_size), "")
  show_results(caption, results, "Adjusted difference (95% CI)", list("Effect size" = sizes))
}

primary_rows <- lapply(co_primary, rows_of, "week_6")
primary_fits <- lapply(primary_rows, function(rows) attempt(fit_model(single_visit, rows)))
show_outcomes("Table 6. Primary outcomes: mean (SD)", lapply(names(co_primary), function(title) {
  analyse("primary", title, primary_rows[[title]], primary_fits[[title]], "week_6")
}))
for (title in names(co_primary)) {
  show_figure(paste(title, "at week 6"), plot_histograms(primary_rows[[title]], title), height = 3)
  show_figure(paste0(title, ": residuals"), plot_residuals(primary_fits[[title]]), height = 3.4)
}

section("Secondary and exploratory outcomes over 12 weeks")
choice("Both visits are modelled together, with a random intercept for the young person. Arm by time is kept if its P is
  below 0.05, and each visit then has its own row. In a row for both, n counts answers. Remission is adjusted for baseline
  SDQ total, and given as an odds ratio, as the plan's text says and its table does not. It is the odds ratio within a
  young person, which can lie much further from 1 than that of the counts. Where a model does not converge, it is fitted
  again without the counsellor, and a note says so.")
over_time <- function(title, rows, variant, logistic = FALSE) {
  fit_with <- function(formula) {
    planned <- attempt(fit_model(with_counsellor(formula), rows, logistic))
    if (planned$status != "not converged") return(planned)
    attempt({
      remark("The model did not converge with the counsellor's effect, so this one has none.", status = "warning")
      fit_model(adjusted(formula), rows, logistic)
    })
  }
  full <- fit_with(value ~ baseline + arm * time + (1 | participant))
  by_time <- attempt({
    fit <- value_of(full)
    if (nlevels(fit$rows$time) < 2) no_data("Only one visit has data.")
    as_estimate(emmeans::contrast(means_of(fit, c("arm", "time")), interaction = "pairwise"), fit)$p
  })
  differs <- is_sound(by_time) && by_time$value < 0.05
  fit <- if (differs) full else fit_with(value ~ baseline + arm + time + (1 | participant))
  lapply(if (differs) follow_ups else list(NULL), function(at) {
    found <- if (logistic) {
      when <- if (differs) at else "week_6 and week_12"
      record("secondary", title, difference(fit, at), when, variant, at_time(rows, if (differs) at else follow_ups), "yes")
    } else {
      analyse("secondary", title, rows, fit, at, variant)
    }
    if (!is.null(by_time$value)) set_column(list(found), "p_interaction", by_time$value)
    named(found, if (differs) paste0(title, ", ", tolower(in_words(at))) else title)
  })
}
remission_rows <- visits("remission", follow_ups, baseline_of("sdq_total"))
remission_rows$value[is.na(rows_of("sdq_total")$value)] <- NA
show_outcomes("Table 6, continued. Secondary outcomes", c(
  do.call(c, each_of(secondary_outcomes, function(title, measure) over_time(title, rows_of(measure), ""))),
  over_time("Remission", remission_rows, "", logistic = TRUE)
))
show_outcomes(
  "Table 6, continued. Exploratory outcomes",
  do.call(c, each_of(exploratory_outcomes, function(title, measure) over_time(title, rows_of(measure), "exploratory")))
)
for (at in follow_ups) {
  observed <- lapply(all_outcomes, function(measure) rows_of(measure, at)$value)
  observed$Remission <- at_time(remission_rows, at)$value == 1
  show_described(paste("As observed at", tolower(in_words(at))), observed, total = FALSE)
}

section("Adverse events")
choice("The arms' risks are compared, by Fisher's exact test, once ten young people have had such an event.")
for (serious in c(TRUE, FALSE)) {
  title <- if (serious) "Serious adverse events" else "Other adverse events"
  affected <- show_adverse_events(title, serious, c("type", "causality"))
  show_results(paste0(title, ": the arms compared"), heading = "Odds ratio (95% CI)", list(
    record("secondary", title, variant = "harm", observed = affected, of = "yes", {
      need_arms()
      if (sum(affected$value) < 10) not_estimable("Fewer than ten had such an event.")
      counts <- table(factor(affected$arm, arms[1:2]), factor(affected$value, 1:0))
      from_test(stats::fisher.test(counts), nrow(affected), "odds ratio", paste(arms[1:2], collapse = " / "))
    })
  ))
}
