# Hands formulas to lme4 and nlme, and asks emmeans for the comparisons. A fit is a list of `model`, `rows` and `name`.
# Every comparison is the first arm minus the second, unless a script asks for the reverse.

# Linear or logistic; mixed if the formula has a random term. Linear mixed models are fitted by REML.
fit_model <- function(formula, rows, logistic = FALSE, kenward_roger = FALSE) {
  rows <- usable_rows(formula, rows)
  formula <- usable_formula(formula, rows)
  random <- length(lme4::findbars(formula))
  if (qr(stats::model.matrix(lme4::nobars(formula), rows))$rank >= nrow(rows)) {
    not_estimable("The model has as many terms as there are answers.")
  }
  # do.call() puts the data into the call, where emmeans and lmerTest look for them.
  if (logistic) {
    control <- lme4::glmerControl("bobyqa")
    model <- if (random) {
      do.call(lme4::glmer, list(formula, rows, "binomial", control, nAGQ = if (random == 1) 7 else 1))
    } else {
      do.call(stats::glm, list(formula, "binomial", rows))
    }
    if (!random && any(pmin(model$fitted.values, 1 - model$fitted.values) < 10 * .Machine$double.eps)) refuse_separated()
    return(new_fit(model, rows, paste("logistic:", deparse1(formula))))
  }
  if (!random) return(new_fit(do.call(stats::lm, list(formula, rows)), rows, paste("lm:", deparse1(formula))))
  # A residual variance for each arm is written as a random term with a level for each row, which lmer would refuse.
  control <- lme4::lmerControl("bobyqa", check.nobs.vs.nlev = "ignore", check.nobs.vs.nRE = "ignore")
  model <- do.call(if (kenward_roger) lme4::lmer else lmerTest::lmer, list(formula, rows, control = control))
  method <- if (kenward_roger) "kenward-roger" else "satterthwaite"
  new_fit(model, rows, paste0("lmer, ", method, ": ", deparse1(formula)), list(lmer.df = method))
}

# A random intercept for the participant, and residuals that correlate less the more `weeks` lie between them.
fit_serial <- function(formula, rows) {
  rows <- usable_rows(formula, rows)
  formula <- usable_formula(formula, rows)
  serial <- nlme::corCAR1(0.7, ~ weeks | participant)
  model <- do.call(nlme::lme, list(formula, rows, ~ 1 | participant, serial, control = list(apVar = FALSE)))
  new_fit(model, rows, paste("lme, random intercept, corCAR1:", deparse1(formula)))
}

# No random term, but a stated covariance between a participant's visits.
fit_covariance <- function(formula, rows, covariance = "unstructured", method = "REML") {
  rows <- usable_rows(formula, rows)
  formula <- usable_formula(formula, rows)
  rows$visit <- as.integer(rows$time)
  rows <- rows[order(rows$participant, rows$visit), ]
  if (covariance == "unstructured" && length(unique(rows$participant)) <= choose(nlevels(rows$time) + 1, 2)) {
    not_estimable("An unstructured covariance has more parameters than there are participants.")
  }
  correlation <- switch(covariance,
    "unstructured" = nlme::corSymm(form = ~ visit | participant),
    "autoregressive" = nlme::corAR1(0.5, ~ visit | participant),
    "compound symmetry" = nlme::corCompSymm(0.3, ~ 1 | participant)
  )
  by_visit <- nlme::varIdent(form = ~ 1 | time)
  control <- list(apVar = FALSE, msMaxIter = 200)
  model <- do.call(nlme::gls, list(formula, rows, correlation, by_visit, method = method, control = control))
  new_fit(model, rows, paste0("gls, ", covariance, ": ", deparse1(formula)), list(mode = "df.error"))
}

# A residual variance for each arm, with Kenward-Roger's correction. lmer can only add variance to an arm, so each is
# tried as the noisier, and the likelier fit is kept.
fit_unequal_variances <- function(formula, rows) {
  formula <- stats::update(formula, . ~ . + (0 + noisier_arm | participant))
  fits <- lapply(arms[1:2], function(noisier) {
    rows$noisier_arm <- as.numeric(rows$arm == noisier)
    attempt(fit_model(formula, rows, kenward_roger = TRUE))
  })
  value_of(best_of(fits, function(model) -stats::logLik(model)))
}

# Of several attempts, the one with the lowest `criterion`.
best_of <- function(fits, criterion) {
  values <- vapply(fits, function(fit) if (is.null(fit$value)) Inf else as.numeric(criterion(fit$value$model)), 0)
  fits[[order(values)[1]]]
}

# `options` go to emmeans.
new_fit <- function(model, rows, name, options = list()) list(model = model, rows = rows, name = name, options = options)

need_arms <- function() {
  if (has_arms) return(invisible())
  if (about$arms == "0") no_data("The study has no arms.")
  give_up("blind", "The export is blind.")
}

usable_rows <- function(formula, rows) {
  names <- all.vars(formula)
  compares <- any(c("arm", "first_arm") %in% names)
  if (compares) need_arms()
  if (!nrow(rows)) no_data("Nobody is in this population.")
  if ("baseline" %in% names && !all(is.na(rows$value)) && all(is.na(rows$baseline))) no_data("Nobody has a baseline.")
  if (all(is.na(rows[[names[1]]]))) {
    no_data("Nobody has a value. It may not be due yet, or its instrument may lack wording or a scoring key.")
  }
  for (name in names) if (all(is.na(rows[[name]]))) no_data("Nobody has a value of ", gsub("_", " ", name), ".")
  has_outcome <- unique(rows$participant[!is.na(rows[[names[1]]])])
  rows <- droplevels(rows[stats::complete.cases(rows[names]), ])
  if (lost <- length(setdiff(has_outcome, rows$participant))) {
    remark(lost, " with an outcome left out for lack of a baseline or a covariate.")
  }
  if (compares) need_both_arms(rows)
  if (length(unique(rows[[names[1]]])) < 2) not_estimable("Everybody has the same outcome.")
  rows
}

need_both_arms <- function(rows) {
  counts <- vapply(arms[1:2], function(arm) length(unique(rows$participant[rows$arm == arm])), 0)
  if (any(counts < 2)) not_estimable("An arm has fewer than two participants with data.")
}

# Without the terms that these rows say nothing about, such as a stratum of which only one level occurs.
usable_formula <- function(formula, rows) {
  is_constant <- function(name) length(unique(rows[[name]])) < 2
  constant <- Filter(is_constant, all.vars(lme4::nobars(formula))[-1])
  for (name in setdiff(constant, "time")) remark("Not adjusted for ", gsub("_", " ", name), ", which is the same for all.")
  fixed <- attr(stats::terms(lme4::nobars(formula)), "term.labels")
  fixed <- Filter(function(term) !any(all.vars(str2lang(term)) %in% constant), fixed)
  random <- Filter(function(term) can_estimate(all.vars(term), rows), lme4::findbars(formula))
  stats::reformulate(c(fixed, sprintf("(%s)", vapply(random, deparse1, "")), if (!length(fixed)) "1"), formula[[2]])
}

can_estimate <- function(names, rows) {
  if (identical(names, "participant")) return(anyDuplicated(rows$participant) > 0)
  if (!"cluster" %in% names) return(TRUE)
  shared <- anyDuplicated(rows$cluster[!duplicated(rows$participant)]) && any(rows$with_therapist == 1)
  if (!shared) {
    why <- if (is_unblinded) "too few therapists are recorded" else "only an unblinded export has the therapists"
    remark("There is no therapist effect in this model: ", why, ".", status = "warning")
  }
  shared
}

# Least-squares means, with the covariates weighted as they occur.
means_of <- function(fit, by, at = list()) {
  limits <- list(pbkrtest.limit = Inf, lmerTest.limit = Inf)
  given <- list(fit$model, by, at = at, data = fit$rows, nesting = NULL, weights = "proportional")
  do.call(emmeans::emmeans, c(given, fit$options, if (inherits(fit$model, "lmerMod")) limits))
}

between_arms <- function(means, reverse = FALSE, ...) {
  shown <- as.character(levels(means)$arm)
  weights <- ((shown == arms[1]) - (shown == arms[2])) * if (reverse) -1 else 1
  emmeans::contrast(means, list(difference = weights), adjust = "none", ...)
}

# The difference between the arms at a timepoint, or averaged over all. From a logistic model, the odds ratio.
difference <- function(fit, at = NULL, reverse = FALSE) {
  fit <- value_of(fit)
  rows <- if (is.null(at)) fit$rows else at_time(fit$rows, at)
  need_both_arms(rows)
  is_logistic <- startsWith(fit$name, "logistic")
  if (is_logistic && any(tapply(rows$value, rows$arm, stats::var) == 0, na.rm = TRUE)) {
    not_estimable("In one arm nobody has this outcome, or everybody has, so there is no odds ratio.")
  }
  means <- means_of(fit, "arm", if (is.null(at)) list() else list(time = at))
  found <- as_estimate(between_arms(means, reverse), fit, reverse)
  if (is_logistic) as_odds_ratio(found) else found
}

# One row of an emmeans contrast, as record() takes it.
as_estimate <- function(contrast, fit, reverse = FALSE, row = 1) {
  found <- summary(contrast, infer = TRUE, adjust = "none")[row, ]
  limits <- unlist(found[grep("CL$", names(found))], use.names = FALSE)
  if (!all(is.finite(c(found$estimate, limits)))) not_estimable("There are too few data to estimate this.")
  list(
    estimate = found$estimate, lower = limits[1], upper = limits[2], p = found$p.value, se = found$SE, df = found$df,
    n = length(unique(fit$rows$participant)), scale = "difference", comparison = comparison(reverse), model = fit$name
  )
}

comparison <- function(reverse = FALSE) if (has_arms) paste(arms[if (reverse) 2:1 else 1:2], collapse = " - ") else ""

refuse_separated <- function() not_estimable("The covariates predict the outcome almost perfectly, so there is no odds ratio.")

as_odds_ratio <- function(found) {
  if (found$se > 10) refuse_separated()
  rescaled(found, exp, "odds ratio")
}

# The same estimate and limits on another scale.
rescaled <- function(found, convert, scale) {
  ends <- c("estimate", "lower", "upper")
  found[ends] <- lapply(found[ends], convert)
  found$se <- NULL
  found$scale <- scale
  found$comparison <- if (endsWith(scale, "ratio")) sub(" - ", " / ", found$comparison) else found$comparison
  found
}

# One of R's own tests, as record() takes it.
from_test <- function(test, n, scale = "difference", comparison = "") {
  estimate <- unname(if (length(test$estimate) == 2) -diff(test$estimate) else test$estimate)
  limits <- if (is.null(test$conf.int)) c(NA, NA) else test$conf.int
  list(
    estimate = estimate, lower = limits[1], upper = limits[2], p = test$p.value, n = n,
    scale = scale, comparison = comparison, model = test$method
  )
}

p_of_interaction <- function(differences) {
  before <- options(try.outFile = nullfile()) # emmeans prints an error that it has caught
  on.exit(options(before))
  p <- emmeans::test(emmeans::contrast(differences, "pairwise", by = NULL, adjust = "none"), joint = TRUE)$p.value
  if (isTRUE(is.finite(p))) p else not_estimable("There are too few data to estimate this.")
}

# Records the difference within each level of a moderator, or at the quartiles of a numeric one, with the test of
# interaction. `fitter` takes a formula and rows.
moderation <- function(outcome, title, moderator, formula, rows, fitter = fit_model, reverse = FALSE, of = "value") {
  values <- rows[[moderator]]
  is_numeric <- is.numeric(values)
  groups <- if (is_numeric) unique(stats::quantile(values, c(0.25, 0.75), TRUE, FALSE)) else levels(factor(values))
  groups <- groups[!is.na(groups)]
  fit <- attempt({
    need_arms()
    fit <- fitter(stats::update(formula, paste(". ~ . + arm *", moderator)), rows)
    if (length(groups) < 2 || length(unique(fit$rows[[moderator]])) < 2) not_estimable("The moderator does not vary.")
    at <- if (is_numeric) stats::setNames(list(groups), moderator) else list()
    fit$differences <- between_arms(means_of(fit, c("arm", moderator), at), reverse, by = moderator)
    fit
  })
  interaction <- attempt(p_of_interaction(value_of(fit)$differences))
  lapply(if (length(groups)) groups else NA, function(group) {
    level <- if (is.na(group)) "" else if (is_numeric) paste(" at", signif(group, 3)) else paste(":", in_words(group))
    found <- record(
      "secondary", outcome, variant = paste0("moderator: ", title, level), at = as.character(rows$time[1]),
      observed = if (!is_numeric) rows[values %in% group, ], of = of,
      {
        fitted <- value_of(fit)
        if (!is_numeric) need_both_arms(fitted$rows[fitted$rows[[moderator]] == group, ])
        if (is.null(interaction$value)) remark("The interaction could not be tested.")
        row <- match(as.character(group), as.character(summary(fitted$differences)[[moderator]]))
        c(as_estimate(fitted$differences, fitted, reverse, row), p_interaction = interaction$value)
      }
    )
    found$label <- paste0(title, level)
    found
  })
}
