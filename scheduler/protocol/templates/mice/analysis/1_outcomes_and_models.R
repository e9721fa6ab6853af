# MICE's analysis plan, version 3. These scripts are not endorsed by the trial's authors. choice() marks what the plan
# leaves open, and left_out() what is not done. This file holds what the others share.

order_arms(c("treatment", "usual_care"))

# Each title, with its name under `measures` in study.yaml. The SDQ's forms for ages 2 to 4 and for older children are
# joined there.
primary_title <- "SDQ total difficulties"
childs_outcomes <- c(
  "SDQ impact" = "impact",
  "Anxiety and depression (RCADS)" = "rcads",
  "Seizure severity (HASS)" = "hass",
  "PedsQL impact" = "pedsql_impact",
  "PedsQL cognitive functioning" = "pedsql_cognitive",
  "PedsQL sleep" = "pedsql_sleep",
  "PedsQL executive functioning" = "pedsql_executive",
  "PedsQL mood" = "pedsql_mood"
)
parents_outcomes <- c("Parent's depression (PHQ-9)" = "phq9", "Parent's anxiety (GAD-7)" = "gad7")
follow_ups <- c("month_6", "month_12")

# The four minimisation factors, and a therapist effect in the treated arm alone.
model <- value ~ arm + baseline + stratum_under_11 + stratum_disorder + stratum_autism +
  stratum_intellectual_disability + (0 + with_therapist | cluster)

# As allocated, with an SDQ from a week before to three weeks after the day.
primary_rows <- function(window = "protocol") visits("sdq_total", "month_6", window = window)

yes_or_no <- function(stratum) factor(stratum, 0:1, c("no", "yes"))
for (name in c("stratum_under_11", "stratum_autism", "stratum_intellectual_disability")) {
  people[[name]] <- yes_or_no(people[[name]])
}
