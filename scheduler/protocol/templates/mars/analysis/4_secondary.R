section("Secondary outcomes")
choice("The ECR-RC has no total, so its two scales for each parent are analysed. Parents answer at T3 only, which makes
  their models plain analyses of covariance. No P value is adjusted for multiplicity, since the protocol names no way.")
show_results("Mean (SD), and the adjusted difference", heading = heading, c(
  list(compare_at("secondary", primary_title, caps_rows, "t4", fit = caps_fit)),
  do.call(c, each_of(secondary_outcomes, function(title, measure) {
    rows <- visits(measure, follow_ups)
    fit <- attempt(fit_model(model, rows))
    times <- if (measure %in% c("obvl", "yoq")) "t3" else follow_ups
    lapply(times, function(at) compare_at("secondary", title, rows, at, fit = fit))
  }))
))
left_out("The CBCL as an outcome. The protocol lists it as one, and collects it only once.")

changes <- each_of(all_outcomes, function(title, measure) {
  rows <- visits(measure, "t3")
  found <- record("secondary", title, at = "t3", variant = "t-test of change", observed = rows, of = "change", {
    rows <- usable_rows(change ~ arm, rows)
    test <- stats::t.test(rows$change[rows$arm == arms[2]], rows$change[rows$arm == arms[1]], var.equal = TRUE)
    from_test(test, nrow(rows), comparison = comparison(reverse = TRUE))
  })
  found$within <- tapply(rows$change, rows$arm, function(x) mean(x, na.rm = TRUE) / stats::sd(x, na.rm = TRUE))
  found
})
within_arms <- lapply(stats::setNames(arms, paste("Cohen's d,", arms)), function(arm) {
  vapply(changes, function(found) number(found$within[[arm]], 2), "")
})
show_results("T3 minus baseline: mean (SD), Student's t, and the mean change over its SD", changes, heading, within_arms)

show_results("At T3, with the last observation carried forward", each_of(secondary_outcomes, by_last_observation), heading)
show_results("At T3, with multiple imputation", each_of(secondary_outcomes, by_imputation), heading)

section("Symptoms over the sessions")
choice("One arm has twice the sessions, so time is the session's number, along a straight line, and the arms' slopes are
  compared. The model has sex, age and a random intercept and slope for the young person.")
sessions <- repeated("before_session", "cries")
sessions$value <- sessions$cries
show_results("CRIES-13: change per session", heading = heading, list(
  record("secondary", "CRIES-13, per session", at = "before_session", {
    need_unblinded("The number of sessions")
    fit <- fit_model(value ~ arm * occurrence + sex + entry_age + (1 + occurrence | participant), sessions)
    means <- means_of(fit, c("arm", "occurrence"), list(occurrence = 1:2))
    as_estimate(emmeans::contrast(means, interaction = "revpairwise"), fit, reverse = TRUE)
  })
))

section("Dropout, and what predicts it")
choice("The protocol names these aims and no method. Dropout gets a logistic regression on the arm, and on each predictor in
  turn. The predictors, which are emotion regulation and attachment at baseline, also moderate an analysis of covariance of
  CAPS-CA at T3. Parenting stress gets Pearson's correlation of the two changes.")
predictors <- secondary_outcomes[1:5]
dropouts <- cbind(people, value = column("dropped_out"))
show_results("Dropout", heading = "Odds ratio (95% CI)", c(
  list(record("secondary", "Dropout", observed = dropouts, of = "yes", {
    need_unblinded("Dropout")
    difference(fit_model(value ~ arm, dropouts, logistic = TRUE), reverse = TRUE)
  })),
  each_of(predictors, function(title, measure) {
    found <- record("secondary", "Dropout", variant = paste("predictor:", title), {
      need_unblinded("Dropout")
      fit <- fit_model(value ~ arm + predictor, cbind(dropouts, predictor = baseline_of(measure)), logistic = TRUE)
      one_point <- emmeans::contrast(means_of(fit, "predictor", list(predictor = 0:1)), "revpairwise")
      as_odds_ratio(utils::modifyList(as_estimate(one_point, fit), list(comparison = "one point more")))
    })
    named(found, paste("One point more of", title))
  })
))
show_moderators("CAPS-CA severity at T3, by moderator", heading = heading, do.call(c, each_of(predictors, function(title, measure) {
  rows <- cbind(visits("caps", "t3"), predictor = baseline_of(measure))
  moderation(primary_title, title, "predictor", value ~ baseline + arm, rows, reverse = TRUE)
})))
show_results("Change in CAPS-CA against change in parenting stress", heading = "Correlation (95% CI)", list(
  record("secondary", "CAPS-CA and parenting stress", at = "t3", variant = "exploratory", {
    both <- stats::na.omit(data.frame(caps = visits("caps", "t3")$change, obvl = visits("obvl", "t3")$change))
    if (nrow(both) < 4) no_data("Fewer than four have both changes.")
    from_test(stats::cor.test(both$caps, both$obvl), nrow(both), "correlation")
  })
))

section("Adverse events")
show_adverse_events("Serious adverse events", serious = TRUE, c("type", "causality"))
show_adverse_events("Other adverse events", serious = FALSE, c("type", "causality"))
