# The primary analysis in both populations, and what missing values do to it.

section("Is direct treatment non-inferior?")
say("A repeated-measures analysis of covariance, with the baseline, time as a category, the arm, and a random intercept.
  Differences on this page are ", direction, ". The margin is ", margin, " points, at a one-sided 2.5%.")
choice("We add arm by time, and judge the upper limit of the 95% interval at T3. T2 is left out, since only one arm has it.
  The strata are no covariates, since the protocol does not name them. Degrees of freedom are Satterthwaite's. P tests for
  no difference, and not for the margin.")
choice("The baseline CAPS-CA is the interview at T0, which the template does not repeat at T1.")
choice("The protocol does not define per protocol. We take those whom study.yaml counts as adherent.")
choice("Last observation carried forward takes the baseline for a missing T3, and T3 for a missing T4. Multiple imputation
  makes 50 sets by predictive mean matching, from the arm, the baseline, the other visit, sex and age, and pools an
  analysis of covariance at T3.")

caps_rows <- visits("caps", follow_ups)
caps_fit <- attempt(fit_model(model, caps_rows))
primary <- compare_at("primary", primary_title, caps_rows, "t3", "intention to treat", caps_fit)

adherent_rows <- caps_rows[caps_rows$participant %in% people$participant[column("adherent") %in% 1], ]
per_protocol <- compare_at("sensitivity", primary_title, adherent_rows, "t3", "per protocol", attempt({
  need_unblinded("Adherence")
  fit_model(model, adherent_rows)
}))

carried_forward <- function(rows) {
  last <- at_time(rows, "t3")$baseline
  for (at in intersect(follow_ups, rows$time[!is.na(rows$value)])) {
    now <- rows$time == at
    last <- rows$value[now] <- ifelse(is.na(rows$value[now]), last, rows$value[now])
  }
  rows
}
by_last_observation <- function(title, measure) {
  compare_at("sensitivity", title, carried_forward(visits(measure, follow_ups)), "t3", "last observation carried forward")
}
by_imputation <- function(title, measure) {
  rows <- visits(measure, follow_ups)
  sets <- attempt(impute(rows, c("sex", "entry_age"), imputations(50)))
  record(
    "sensitivity", title, pooled_difference(sets, value ~ baseline + first_arm, "t3", reverse = TRUE),
    "t3", "multiple imputation", at_time(rows, "t3")
  )
}

judged <- list(
  named(primary, "Intention to treat"),
  named(per_protocol, "Per protocol"),
  named(by_last_observation(primary_title, "caps"), "Last observation carried forward"),
  named(by_imputation(primary_title, "caps"), "Multiple imputation")
)
# Letters do not say which arm is the direct one, so only an unblinded export can be judged.
verdicts <- vapply(judged, function(found) {
  if (!is_unblinded || !is_sound(found)) "Not judged" else if (found$upper < margin) "Shown" else "Not shown"
}, "")
set_column(judged, "non_inferiority", verdicts)
show_results("CAPS-CA severity at T3: mean (SD)", judged, heading, list("Non-inferiority" = verdicts))
choice("Non-inferiority is claimed only if both populations show it.")
show_notice("Non-inferiority", if (any(verdicts[1:2] == "Not judged")) {
  "It cannot be judged from this export: that takes the arms' names, and an estimate in both populations."
} else if (all(verdicts[1:2] == "Shown")) {
  "It is shown in both populations."
} else {
  "It is not shown: in at least one population, the interval reaches the margin."
})
show_figure("The same, drawn. The dashed line is the margin", plot_forest(judged, in_words(direction), margin), height = 2.6)
show_figure("Residuals of the primary model", plot_residuals(caps_fit))
