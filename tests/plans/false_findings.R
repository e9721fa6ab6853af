# How often Mind My Mind's primary model finds a difference where there is none. It takes minutes, so no test runs it.
# From the project's folder: Rscript tests/plans/false_findings.R

for (helper in list.files("console/analysis/exports/analysis/helpers", full.names = TRUE)) source(helper)
arms <- c("first", "second")
has_arms <- TRUE
children <- 60
weeks <- c(0, 2 * 1:7, 18)
covariance <- 4 * (0.4 + 0.6 * 0.85^abs(outer(weeks, weeks, "-")))

one_trial <- function() {
  scores <- matrix(stats::rnorm(children * length(weeks)), children) %*% chol(covariance)
  rows <- data.frame(
    participant = seq_len(children), arm = factor(arms), baseline = scores[, 1],
    weeks = rep(weeks, each = children), change = c(scores - scores[, 1])
  )
  rows$time <- factor(rows$weeks)
  c(
    "the plan's model" = difference(fit_serial(change ~ baseline + arm * time, rows), "18")$p,
    "analysis of covariance" = difference(fit_model(change ~ baseline + arm, at_time(rows, "18")))$p
  )
}

set.seed(1)
cat("Of 300 trials, P is below 0.05 in:\n")
print(rowSums(suppressMessages(replicate(300, one_trial())) < 0.05))
