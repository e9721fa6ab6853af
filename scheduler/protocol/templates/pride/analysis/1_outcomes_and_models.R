# PRIDE's analysis plan. These scripts are not endorsed by the trial's authors. choice() marks what the plan leaves open,
# left_out() what is not done, and CHANGE what you must set. This file holds what the others share.

order_arms(c("counselling", "booklets"))

# CHANGE: baseline variables that are unbalanced (table 3) or that predict loss (tables 1 and 2), as columns of `people`.
# For example c("sex", "entry_age").
extra_covariates <- character()

# Each title, with its name under `measures` in study.yaml.
co_primary <- c("SDQ total difficulties" = "sdq_total", "Top problems (YTP)" = "top_problems")
secondary_outcomes <- c(
  co_primary,
  "SDQ impact" = "impact",
  "SDQ internalising" = "internalising",
  "SDQ externalising" = "externalising",
  "Perceived stress (PSS-4)" = "stress",
  "Well-being (SWEMWBS)" = "wellbeing"
)
exploratory_outcomes <- c(
  "SDQ total difficulties, caregiver" = "carer_sdq_total",
  "SDQ impact, caregiver" = "carer_impact",
  "SDQ internalising, caregiver" = "carer_internalising",
  "SDQ externalising, caregiver" = "carer_externalising",
  "SDQ prosocial" = "prosocial"
)
all_outcomes <- c(secondary_outcomes, exploratory_outcomes)
follow_ups <- c("week_6", "week_12")

# As allocated, and complete cases. `protocol` is days 42 to 56 and 84 to 98, and `narrow` the first eight days of each.
rows_of <- function(measure, at = follow_ups, window = "protocol") visits(measure, at, window = window)

covariates <- c("stratum_school", extra_covariates)
adjusted <- function(formula) stats::update(formula, stats::reformulate(c(".", covariates), "."))
with_counsellor <- function(formula) stats::update(adjusted(formula), . ~ . + (0 + with_therapist | cluster))
single_visit <- with_counsellor(value ~ arm + baseline)
