# The flow, the timing of visits, and the plan's tables 1 to 5.

section("Participants")
completed <- function(at) !is.na(rows_of("sdq_total", at)$value)
show_flow("Flow", list(
  "SDQ within the window at week 6" = completed("week_6"),
  "SDQ within the window at week 12" = completed("week_12")
))
days <- lapply(follow_ups, function(at) column("sdq_total_day", at))
show_table("Timing of the SDQ", list(
  " " = in_words(follow_ups),
  "Days from randomisation: median (quartiles)" = vapply(days, median_iqr, ""),
  "Outside the window" = vapply(follow_ups, function(at) count_of(column("sdq_total_in_protocol", at) == 0), "")
))

caregiver <- function(item) labelled(paste0("parent_caregiver_", item), "baseline")
characteristics <- c(
  list(
    "Gender" = factor(people$sex),
    "Age, years" = people$entry_age,
    "Class" = in_order(as.character(column("school_class"))),
    "School" = people$stratum_school,
    "Week of enrolment" = as.numeric(people$randomised_on - sort(people$randomised_on)[1]) %/% 7 + 1,
    "Primary caregiver" = caregiver("relation"),
    "Caregiver's age, years" = column("parent_caregiver_years", "baseline"),
    "Caregiver's gender" = caregiver("gender"),
    "Caregiver's education" = caregiver("education"),
    "Caregiver's occupation" = caregiver("occupation"),
    "SDQ chronicity" = factor(column("chronicity"), 1:3, c("1 to 5 months", "6 to 12 months", "Over a year"))
  ),
  lapply(all_outcomes, baseline_of)
)
choice("Lost means without an SDQ inside the window. Every number is given as a mean and compared by Student's t, the week
  of enrolment too. The plan leaves it to the histograms whether medians suit better.")
for (at in follow_ups) {
  show_described(
    sprintf("Table %d. Those lost and those who completed %s", match(at, follow_ups), tolower(in_words(at))),
    characteristics, by = factor(completed(at), c(FALSE, TRUE), c("lost", "completed")), total = FALSE, tests = TRUE
  )
}
show_described("Table 3. Baseline characteristics by arm", characteristics, total = FALSE)

section("Process")
if (is_unblinded) {
  items <- c(
    "Read the booklets" = "used_booklet", "Did the exercises" = "did_exercises", "Brought the booklets" = "brought_booklet",
    "Showed understanding" = "understood", "Used the plan" = "used_plan", "Came on time" = "on_time"
  )
  record_of <- function(item) paste0("staff_session_record_", item)
  sessions <- repeated("session", record_of(c(items, "attended", "minutes", "discharged")))
  sessions <- sessions[sessions$staff_session_record_attended %in% 1, ]
  is_counselled <- people$first_arm == 1
  ever <- function(item) (people$participant %in% sessions$participant[sessions[[record_of(item)]] %in% 1])[is_counselled]
  held <- column("sessions_held")[is_counselled]
  choice("A process indicator counts a young person if it was so at any session.")
  show_described("Table 4. Process indicators", lapply(items, ever), by = droplevels(people$arm[is_counselled]))
  show_described(
    "Table 4, continued. Dose. A completer came four times or more, and was discharged as planned",
    list("Sessions" = factor(held), "Mean number of sessions" = held),
    by = factor(held >= 4 & ever("discharged"), c(TRUE, FALSE), c("completers", "others"))
  )
  say("Minutes in a session, mean (SD): ", mean_sd(sessions$staff_session_record_minutes), ". Caseload of a counsellor,
    median (quartiles): ", median_iqr(as.numeric(table(people$therapist))), ".")
} else {
  show_notice("Table 4. Process indicators", "They would tell the arm, so only an unblinded export has them.")
}
show_described("Table 5. Use of the booklets", total = FALSE, list(
  "How often, week 6 (0 to 3)" = column("child_booklet_use_q1", "week_6"),
  "How often, week 12" = column("child_booklet_use_q1", "week_12"),
  "How helpful, week 6 (0 to 2)" = column("child_booklet_use_q2", "week_6"),
  "How helpful, week 12" = column("child_booklet_use_q2", "week_12")
))
left_out("Independent ratings of therapy quality, the counsellors' own characteristics, controls who were counselled, the
  link between engagement and outcome, and the qualitative and economic evaluations.")
left_out("Those who withdrew and those who were lost, at each visit and with their reasons. The flow counts them over the
  whole trial, and the reason for leaving is free text.")
