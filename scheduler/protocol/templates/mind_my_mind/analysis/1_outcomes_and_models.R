# Mind My Mind's analysis plan of 8 May 2019. Where it differs from the protocol, the plan is followed, being the later.
# These scripts are not endorsed by the trial's authors. choice() marks what their documents leave open, left_out() what
# is not done, and CHANGE what you must set. This file holds what the others share.

order_arms(c("treatment", "usual_care"))

# CHANGE: the first day of the second enrolment period, as in as.Date("2018-04-01").
second_period_from <- as.Date(NA)

# Each title, with its name under `measures` in study.yaml. The secondary outcomes are in the order of testing.
primary_outcome <- c("SDQ impact, parent" = "impact")
key_secondary <- c(
  "Anxiety (SCAS), parent" = "scas",
  "Depressive symptoms (MFQ), parent" = "mfq",
  "Daily functioning (WFIRS), parent" = "wfirs",
  "School attendance, %" = "attendance",
  "Top problem, parent" = "top_problem",
  "KIDSCREEN physical well-being T, child" = "physical_t",
  "KIDSCREEN psychological well-being T, child" = "psychological_t",
  "ECBI intensity, parent" = "ecbi_intensity",
  "ECBI problem, parent" = "ecbi_problem",
  "SDQ total difficulties, parent" = "sdq_total"
)
main_outcomes <- c(primary_outcome, key_secondary)
higher_is_better <- c("attendance", "physical_t", "psychological_t")
responder_indices <- c("SDQ impact down by 1 or more" = "responder", "Below the SDQ inclusion cut-off" = "below_cut_off")

weeks <- c(baseline = 0, stats::setNames(c(2 * 1:7, 18, 26), paste0("week_", c(2 * 1:7, 18, 26))))
follow_ups <- c("week_18", "week_26")
asked_fortnightly <- c("impact", "top_problem", "self_top_problem")
strata <- c("stratum_region", "stratum_age_group", "stratum_problem")

# Intention to treat: all who were randomised and have a baseline, as allocated.
has_baseline <- !is.na(column("impact_baseline"))

adjusted <- function(formula) stats::update(formula, . ~ . + stratum_region + stratum_age_group + stratum_problem)
repeated_ancova <- adjusted(change ~ baseline + arm * time)
with_intercept <- function(formula) stats::update(formula, . ~ . + (1 | participant))

# The rows that an outcome's model is fitted to, for the estimate at `until`.
rows_of <- function(measure, until = "week_26", ...) {
  if (!measure %in% asked_fortnightly) return(visits(measure, follow_ups, ...))
  rows <- visits(measure, names(weeks)[weeks <= weeks[until]], ...)
  rows$weeks <- weeks[as.character(rows$time)]
  rows
}

fit_outcome <- function(rows) {
  if (is.null(rows$weeks)) return(fit_model(with_intercept(repeated_ancova), rows))
  usable_rows(repeated_ancova, rows[rows$weeks > 0, ]) # baselines alone are no data
  serial <- attempt(fit_serial(repeated_ancova, rows))
  if (is_sound(serial)) return(value_of(serial))
  remark("The model with serial correlation gave no fit, so this one has a random intercept alone. ",
    paste(serial$notes, collapse = " "), status = "warning")
  fit_model(with_intercept(repeated_ancova), rows)
}

# Records the difference in change at one timepoint.
change_at <- function(analysis, title, rows, at, variant = "", fit = attempt(fit_outcome(rows))) {
  record(analysis, title, difference(fit, at), at, variant, at_time(rows, at), of = "change")
}

# A yes or no has no baseline of its own, so it is adjusted for that of the score named.
binary_rows <- function(name, baseline = "impact") visits(name, follow_ups, baseline_of(baseline))
fit_binary <- function(rows) fit_model(with_intercept(adjusted(value ~ baseline + arm * time)), rows, logistic = TRUE)

# Records the odds ratio, and with it the risk ratio and the number needed to treat or harm.
odds_at <- function(analysis, title, rows, at, variant, fit = attempt(fit_binary(rows))) {
  seen <- at_time(rows, at)
  odds <- attempt(difference(fit, at))
  if (odds$status %in% c("warning", "not converged", "failed", "not estimable")) {
    odds <- attempt({
      remark("The mixed model did not converge to a stable fit, so this is a logistic regression at that visit.",
        status = "warning")
      difference(fit_model(adjusted(value ~ baseline + arm), seen, logistic = TRUE))
    })
  }
  found <- record(analysis, title, value_of(odds), at, variant, seen, of = "yes")
  seen <- seen[!is.na(seen$value), ]
  usual_risk <- mean(seen$value[seen$arm == arms[2]])
  as_risk_ratio <- function(odds) odds / (1 - usual_risk + usual_risk * odds)
  found$risk_ratio <- record(analysis, title, rescaled(value_of(odds), as_risk_ratio, "risk ratio"), at, variant)
  found$seen_ratio <- if (has_arms) mean(seen$value[seen$arm == arms[1]]) / usual_risk else NA
  found$risk_difference <- record(analysis, title, at = at, variant = variant, {
    need_arms()
    usable_rows(value ~ arm, seen)
    counts <- table(factor(seen$arm, arms[1:2]), factor(seen$value, 1:0))
    from_test(stats::prop.test(counts), nrow(seen), "risk difference", comparison())
  })
  found$notes <- union(found$notes, found$risk_difference$notes)
  found
}

show_binary <- function(caption, results, needed = "NNT") {
  part <- function(name) vapply(results, function(found) interval(found[[name]]), "")
  numbers <- vapply(results, function(found) {
    risk <- found$risk_difference[["estimate"]]
    if (is.null(risk) || risk == 0) "-" else number(1 / risk)
  }, "")
  seen <- vapply(results, function(found) if (is.finite(found$seen_ratio)) number(found$seen_ratio, 2) else "-", "")
  extra <- list("Risk ratio" = part("risk_ratio"), "Risk ratio, as observed" = seen, "Risk difference" = part("risk_difference"))
  extra[[needed]] <- numbers
  show_results(caption, results, "Odds ratio (95% CI)", extra)
}
