# The plan's figure 1 and table 1.

section("Participants")
say("The analyses are by intention to treat: everybody who was randomised and has a baseline, as allocated.")
has_week <- function(at) !is.na(column("impact", at))
choice("The plan's per-protocol set has data at baseline, week 18, and/or week 26. We ask for SDQ impact at baseline and at
  either week. Having a baseline means having SDQ impact at the baseline visit, and a screening score does not count.")
per_protocol <- has_baseline & (has_week("week_18") | has_week("week_26"))
show_flow("Figure 1. Trial flow", list(
  "Analysed: has a baseline" = has_baseline,
  "SDQ impact at week 18" = has_week("week_18"),
  "SDQ impact at week 26" = has_week("week_26"),
  "Per protocol: baseline, and week 18 or 26" = per_protocol
))
if (is_unblinded) {
  allocated <- people$first_arm == 1
  say("Adherence, as 9 to 13 sessions, of all who were allocated to ", arms[1], ": ",
    count_of(column("adherent")[allocated] %in% 1), ".")
} else {
  show_notice("Adherence", "It would tell the arm, so only an unblinded export has it.")
}

people <- people[has_baseline, ]
per_protocol <- per_protocol[has_baseline]

background <- function(item) column(paste0("parent_family_background_", item), "screening_2")
diagnosis <- function(item) column(paste0("staff_dawba_diagnoses_", item), "diagnoses") == 1
mother_had_any <- background("mothers_anxiety") == 1 | background("mothers_depression") == 1 |
  background("mothers_other") == 1

show_described("Table 1. Baseline characteristics", c(
  list(
    "Girls" = people$sex == "female",
    "Age, years" = people$entry_age,
    "Age group" = people$stratum_age_group,
    "Region" = people$stratum_region,
    "Principal domain of problems" = people$stratum_problem,
    "Developmental delay: language" = background("language_delay") == 1,
    "Developmental delay: any other" = background("other_delay") == 1,
    "Absent from school above 4 weeks last year" = background("absent") == 1,
    "DAWBA: anxiety disorder" = diagnosis("anxiety"),
    "DAWBA: depressive disorder" = diagnosis("depression"),
    "DAWBA: behavioural disorder" = diagnosis("behaviour"),
    "DAWBA: neurodevelopmental disorder" = diagnosis("neurodevelopmental"),
    "DAWBA: any disorder" = diagnosis("any_disorder"),
    "DAWBA: two or more disorders" = diagnosis("comorbidity"),
    "Physical illness" = background("physical_illness") == 1,
    "Living arrangement" = background("lives_with"),
    "Informant" = background("informant"),
    "Mother's highest education" = labelled("parent_family_background_mothers_education", "screening_2"),
    "Parents born abroad" = factor(background("born_abroad"), 0:2, c("neither", "one", "both")),
    "Children in the household" = cut(column("parent_background_q2", "screening_2"), c(-1, 1, 2, Inf), c(1, 2, "3 or more")),
    "Mother's mental health: anxiety" = background("mothers_anxiety") == 1,
    "Mother's mental health: depression" = background("mothers_depression") == 1,
    "Mother's mental health: other" = background("mothers_other") == 1,
    "Both parents had mental health problems" = mother_had_any & background("fathers_problems") == 1
  ),
  lapply(main_outcomes, baseline_of)
))
