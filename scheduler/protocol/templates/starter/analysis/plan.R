# A plain repeated-measures analysis, to copy and change. `checkback export analysis --out FOLDER` sets it beside the
# data, and `Rscript run.R` there runs it. The functions that it calls are in that folder's helpers/.

weeks <- c(2, 4, 6, 8, 10, 12, 14, 18, 26)
timepoints <- paste0("week_", weeks)
primary_time <- "week_18" # CHANGE

# CHANGE: each title, with its column in dataset_codebook.csv. The first is the primary outcome.
outcomes <- c(
  "Top problem, parent" = "parent_top_problem_q1",
  "Top problem, child" = "child_top_problem_q1",
  "Home life" = "parent_home_life_total",
  "My days" = "child_my_days_total"
)

# This study asks nothing before week 2. Once yours has a baseline, give it to visits() and add `baseline` here.
compares_arms <- about$arms != "0"
model <- if (compares_arms) value ~ arm * time + (1 | participant) else value ~ time + (1 | participant)
rows_of <- function(name) visits(name, timepoints, baseline = NA)

change_since_first_visit <- function(fit, at) {
  fit <- value_of(fit)
  if (!all(c(timepoints[1], at) %in% fit$rows$time)) no_data("Nobody has answered at one of the two timepoints.")
  means <- means_of(fit, "time", list(time = c(timepoints[1], at)))
  found <- as_estimate(emmeans::contrast(means, "revpairwise"), fit)
  utils::modifyList(found, list(comparison = paste(at, "-", timepoints[1])))
}

analyse <- function(analysis, title, rows, variant = "") {
  fit <- attempt(fit_model(model, rows))
  estimate <- if (compares_arms) difference else change_since_first_visit
  found <- record(analysis, title, estimate(fit, primary_time), primary_time, variant, at_time(rows, primary_time))
  list(fit = fit, found = found)
}

primary_rows <- rows_of(outcomes[[1]])
answered <- !is.na(at_time(primary_rows, primary_time)$value)

section("Participants")
show_flow("Flow", list("Gave the primary outcome" = answered))
show_described("At entry", list("Age, years" = people$entry_age, "Sex" = factor(people$sex)))

section("Outcomes")
choice("The starter has no plan, so all of this is ours: everybody as allocated, every answer that was given, time as a
  category, a random intercept for the participant, REML and Satterthwaite's degrees of freedom.")
if (!compares_arms) {
  choice("study.yaml lists no arms, so each estimate is the change since the first visit. It is no treatment effect.")
}
primary <- analyse("primary", names(outcomes)[1], primary_rows)
secondary <- lapply(names(outcomes)[-1], function(title) analyse("secondary", title, rows_of(outcomes[[title]]))$found)
show_results(paste(in_words(primary_time), "- mean (SD)"), c(list(primary$found), secondary))
show_figure(
  paste0(names(outcomes)[1], ": least-squares means, with 95% intervals"),
  plot_means(primary$fit, stats::setNames(weeks, timepoints), "Week", "Score")
)
show_figure("Residuals of the primary model", plot_residuals(primary$fit))

section("Sensitivity")
completers <- primary_rows[primary_rows$participant %in% people$participant[answered], ]
checks <- list(named(analyse("sensitivity", names(outcomes)[1], completers, "completers")$found, "Completers"))
if (compares_arms) {
  choice("Missing values are imputed 50 times from the arm and the other visits, by predictive mean matching.")
  sets <- attempt(impute(primary_rows, character(), imputations(50)))
  imputed <- record(
    "sensitivity", names(outcomes)[1], pooled_difference(sets, value ~ first_arm, primary_time),
    primary_time, "multiple imputation", at_time(primary_rows, primary_time)
  )
  checks <- c(checks, list(named(imputed, "Multiple imputation")))
}
show_results(names(outcomes)[1], checks)

left_out("Adjustment for a baseline, which the starter does not collect, and for multiplicity.")
