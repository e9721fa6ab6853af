# Run in helpers/. Beat the Blues is a real trial of 100 patients, which ships with the package HSAUR3.

for (helper in list.files(pattern = "[.]R$")) source(helper)
arms <- c("BtheB", "TAU")
has_arms <- is_unblinded <- TRUE
agree <- function(what, ours, theirs, within) {
  cat(what, ":", format(ours, digits = 7), "against", format(theirs, digits = 7), "\n")
  stopifnot(length(ours) == length(theirs), abs(ours - theirs) < within)
}
ends <- function(found) c(found$estimate, found$se)

data("BtheB", package = "HSAUR3")
months <- c(2, 3, 5, 8)
rows <- do.call(rbind, lapply(months, function(month) {
  with(BtheB, data.frame(
    participant = seq_along(drug), arm = factor(treatment, arms), drug, length, baseline = bdi.pre,
    month, time = factor(month, months), value = get(paste0("bdi.", month, "m"))
  ))
}))
rows$first_arm <- as.numeric(rows$arm == arms[1])
seen <- rows[!is.na(rows$value), ]

# The handbook's longitudinal chapter fits a random intercept by maximum likelihood, where the plans want REML.
fit <- fit_model(value ~ baseline + month + arm + drug + length + (1 | participant), rows)
fit$model <- lme4::refitML(methods::as(fit$model, "lmerMod"))
fit$options <- list(lmer.df = "asymptotic")
agree("Published random intercept", ends(difference(fit)), c(-2.32908, 1.67036), 1e-5)

# From here on, each helper is held against the same model written another way, with the last visit as the reference.
seen$last <- stats::relevel(seen$time, "8")
by_hand <- value ~ baseline + first_arm * last
coefficient <- function(model) unname(stats::coef(summary(model))["first_arm", 1:2])

intercept <- nlme::lme(by_hand, seen, ~ 1 | participant)
found <- difference(fit_model(value ~ baseline + arm * time + (1 | participant), rows), "8")
agree("lmer against lme", ends(found), coefficient(intercept), 1e-3)

# That trial shows no serial correlation. nlme's rats do, and were weighed at uneven intervals.
rats <- with(nlme::BodyWeight, data.frame(
  participant = as.character(Rat), arm = factor(arms[1 + (Diet == 1)], arms), first_arm = as.numeric(Diet != 1),
  weeks = Time / 7, value = weight
))
serial <- nlme::lme(value ~ first_arm + weeks, rats, ~ 1 | participant, nlme::corExp(form = ~ weeks | participant))
fit <- fit_serial(value ~ arm + weeks, rats)
stopifnot(logLik(serial) > logLik(nlme::lme(value ~ first_arm + weeks, rats, ~ 1 | participant)) + 10)
agree("Serial correlation", c(ends(difference(fit)), logLik(fit$model)), c(coefficient(serial), logLik(serial)), 0.05)

# With no visit missing, an unstructured model with a slope for each visit is the analysis of covariance at each.
complete <- seen[seen$participant %in% seen$participant[seen$month == 8], ]
found <- difference(fit_covariance(value ~ (baseline + arm) * time, complete), "8")
agree("Unstructured", ends(found), coefficient(lm(value ~ baseline + first_arm, complete[complete$month == 8, ])), 1e-3)

# A variance for each arm and nothing else is Welch's test.
first <- seen[seen$month == 2, ]
welch <- t.test(value ~ arm, first)
found <- difference(fit_unequal_variances(value ~ arm, first))
agree("Kenward-Roger", c(ends(found), found$df), unname(c(-diff(welch$estimate), welch$stderr, welch$parameter)), 1e-2)

# The trial had no therapists. These are made up, by outcome, so that their variance is not zero.
first$with_therapist <- first$first_arm
first$cluster <- ifelse(first$first_arm == 1, paste("therapist", first$value %/% 12), first$participant)
clustered <- nlme::lme(
  value ~ baseline + first_arm, first, ~ 0 + with_therapist | cluster, weights = nlme::varIdent(form = ~ 1 | arm)
)
fit <- fit_unequal_variances(value ~ baseline + arm + (0 + with_therapist | cluster), first)
agree(
  "Clusters in one arm", c(difference(fit)$estimate, logLik(fit$model)),
  c(coefficient(clustered)[1], logLik(clustered)), 1e-3
)

first$well <- first$value < 14
odds <- difference(fit_model(value ~ arm, transform(first, value = as.numeric(well)), logistic = TRUE))
counts <- table(first$arm, first$well)
agree("Odds ratio", odds$estimate, counts[1, 2] * counts[2, 1] / (counts[1, 1] * counts[2, 2]), 1e-5)

found <- moderation("BDI", "Drug", "drug", value ~ baseline + arm, first)
interaction <- stats::coef(summary(lm(value ~ baseline + first_arm * drug, first)))
agree(
  "Moderation", c(found[[1]]$estimate, found[[2]]$estimate, found[[1]]$p_interaction),
  c(cumsum(interaction[c("first_arm", "first_arm:drugYes"), 1]), interaction["first_arm:drugYes", 4]), 1e-3
)

# Imputation keeps what was observed, fills the rest, and is pooled as mice pools one number.
sets <- impute(rows, "drug", 5)
stopifnot(!anyNA(sets[[5]]$value), sets[[5]]$value[!is.na(rows$value)] == seen$value)
each <- sapply(sets, function(set) coefficient(lm(value ~ baseline + first_arm, set[set$month == 8, ])))
rubin <- mice::pool.scalar(each[1, ], each[2, ]^2)
stopifnot(rubin$b > 0)
agree("Pooling", ends(pooled_difference(sets, value ~ baseline + first_arm, "8")), c(rubin$qbar, sqrt(rubin$t)), 1e-8)
