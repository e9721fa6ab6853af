# The plan's tables 7, 8 and 9.

section("Moderators")
choice("The plan gives no cut-offs. Severity is abnormal from an SDQ total of 20, and borderline below. Internalising is
  elevated with emotional problems from 7 or peer problems from 6, and externalising with conduct problems from 5 or
  hyperactivity from 7. CHANGE them to your norms.")
at_screening <- function(scale) column(paste0("child_sdq_self_", scale), "screening")
inward <- at_screening("emotional") >= 7 | at_screening("peer") >= 6
outward <- at_screening("conduct") >= 5 | at_screening("hyperactivity") >= 7
people$problem_type <- factor(column("problem_type"))
people$caseness <- factor(inward + 2 * outward, c(1, 2, 3, 0), c("internalising", "externalising", "both", "neither"))
people$chronicity <- factor(column("chronicity") == 3, c(FALSE, TRUE), c("up to 12 months", "over 12 months"))
people$severity <- factor(baseline_of("sdq_total") >= 20, c(FALSE, TRUE), c("borderline", "abnormal"))
moderators <- c(
  "Type of problem" = "problem_type", "SDQ caseness" = "caseness", "Chronicity" = "chronicity", "Severity" = "severity"
)
for (outcome in names(co_primary)) {
  rows <- rows_of(co_primary[[outcome]], "week_6")
  show_moderators(
    sprintf("Table %d. %s at week 6, by moderator", 6 + match(outcome, names(co_primary)), outcome),
    do.call(c, each_of(moderators, function(title, name) moderation(outcome, title, name, single_visit, rows)))
  )
}

section("Mediation")
choice("Every path is adjusted for the baselines of both the outcome and stress, in those who have all the values. The
  interval of a times b is by the Monte Carlo method, with 20,000 draws, as the plan's text says; its table says bootstrap.")
mediation <- function(title, measure) {
  rows <- rows_of(measure, "week_12")
  rows$stress <- rows_of("stress", "week_6")$value
  rows$stress_before <- baseline_of("stress")
  rows$value[is.na(rows$stress)] <- NA
  rows$stress[is.na(rows$value)] <- NA
  fit <- function(formula) fit_model(with_counsellor(formula), rows)
  total <- attempt(difference(fit(value ~ arm + baseline + stress_before)))
  a <- attempt(difference(fit(stress ~ arm + baseline + stress_before)))
  b <- attempt({
    fitted <- fit(value ~ arm + stress + baseline + stress_before)
    one_point <- emmeans::contrast(means_of(fitted, "stress", list(stress = 0:1)), "revpairwise")
    utils::modifyList(as_estimate(one_point, fitted), list(scale = "slope", comparison = ""))
  })
  product <- attempt({
    paths <- list(value_of(a), value_of(b))
    set.seed(1)
    draws <- lapply(paths, function(path) stats::rnorm(20000, path$estimate, path$se))
    limits <- stats::quantile(draws[[1]] * draws[[2]], c(0.025, 0.975), names = FALSE)
    list(
      estimate = paths[[1]]$estimate * paths[[2]]$estimate, lower = limits[1], upper = limits[2], n = paths[[2]]$n,
      scale = "indirect effect", comparison = comparison(), model = "Monte Carlo"
    )
  })
  paths <- list("(c) arm to outcome" = total, "(a) arm to stress" = a, "(b) stress to outcome" = b, "a times b" = product)
  each_of(paths, function(path, estimate) {
    named(record("secondary", title, value_of(estimate), "week_12", paste("mediation:", path)), paste0(title, ": ", path))
  })
}
paths <- do.call(c, each_of(co_primary, mediation))
show_results(
  "Table 9. Stress at week 6 as the mediator of outcomes at week 12", paths, "Estimate (95% CI)",
  list("SE" = vapply(paths, function(found) if (is.null(found[["se"]])) "" else number(found[["se"]], 2), ""))
)
left_out("The complier average causal effect, at four sessions or more. The plan's structural mixture model is in none of
  the packages used here, and comparing those who came with all controls would be biased.")
