# Multiple imputation by chained equations, and Rubin's rules, both by mice.

# The plan's number of imputations, unless run.R was given another.
imputations <- function(planned) if (length(asked_imputations)) asked_imputations else planned

# `rows` come from visits(). They are set side by side, a column for each timepoint, and the gaps are filled by
# predictive mean matching from the other timepoints, the baseline, the arm and `predictors`.
# Returns a list of complete copies of `rows`.
impute <- function(rows, predictors, sets) {
  usable_rows(value ~ arm, rows)
  predictors <- Filter(function(name) !all(is.na(rows[[name]])), c("baseline", predictors))
  rows <- rows[rows$time %in% rows$time[!is.na(rows$value)], ]
  times <- unique(as.character(rows$time))
  wide <- at_time(rows, times[1])
  who <- wide$participant
  wide <- droplevels(wide[c("arm", predictors)])
  wide[] <- lapply(wide, function(values) if (is.character(values)) factor(values) else values)
  for (time in times) wide[[paste0("at_", time)]] <- with(at_time(rows, time), value[match(who, participant)])
  filled <- withCallingHandlers(
    mice::mice(wide, sets, method = "pmm", seed = 1, printFlag = FALSE),
    warning = function(said) {
      if (!grepl("logged events", conditionMessage(said))) return()
      remark("mice set aside predictors that were constant or collinear.")
      invokeRestart("muffleWarning")
    }
  )
  lapply(mice::complete(filled, "all"), function(set) {
    place <- match(rows$participant, who)
    rows$value <- as.matrix(set[paste0("at_", times)])[cbind(place, match(rows$time, times))]
    for (name in predictors) rows[[name]] <- set[[name]][place]
    rows$change <- rows$value - rows$baseline
    rows
  })
}

# Fits `formula`, which names the arm as `first_arm`, to each set at one timepoint, and pools that coefficient.
pooled_difference <- function(sets, formula, at, logistic = FALSE, reverse = FALSE) {
  # A third arm would count as the second.
  sets <- lapply(value_of(sets), function(set) at_time(set[set$arm %in% arms[1:2], ], at))
  if (anyNA(sets[[1]]$value)) remark("Some values could not be imputed, and are left out.", status = "warning")
  rows <- usable_rows(formula, sets[[1]])
  formula <- usable_formula(formula, rows)
  fit_one <- function(set) if (logistic) stats::glm(formula, stats::binomial, set) else stats::lm(formula, set)
  pooled <- mice::pool(lapply(sets, fit_one))
  is_arm <- pooled$pooled$term == "first_arm"
  found <- summary(pooled, conf.int = TRUE)[is_arm, ]
  sign <- if (reverse) -1 else 1
  limits <- sign * c(found[["2.5 %"]], found[["97.5 %"]])
  if (!all(is.finite(limits))) not_estimable("There are too few data to estimate this.")
  missing <- pooled$pooled$fmi[is_arm]
  if (length(sets) < 100 * missing) remark("There are fewer imputations than the percentage of missing information.")
  estimate <- list(
    estimate = sign * found$estimate, lower = min(limits), upper = max(limits), p = found$p.value, se = found$std.error,
    df = found$df, n = nrow(rows), scale = "difference", comparison = comparison(reverse), missing_information = missing,
    model = paste0(if (logistic) "logistic" else "lm", ", ", length(sets), " imputations: ", deparse1(formula))
  )
  if (logistic) as_odds_ratio(estimate) else estimate
}
