# The plan's tables 3, 4 and 5, and the protocol's interactions.

section("Week 26")
show_results(
  "Table 3. Change from baseline at week 26: mean (SD), and the adjusted difference",
  each_of(main_outcomes, function(title, measure) change_at("secondary", title, rows_of(measure), "week_26", "exploratory"))
)
show_binary("Table 3, continued. Responders at week 26", responders_at("week_26"))

section("Harms")
choice("A harm is an item at its worst that was not so at entry. The plan can also be read as a domain with such an item
  that had none at entry, so both are given.")
at_both_weeks <- function(title, rows) {
  fit <- attempt(fit_binary(rows))
  lapply(follow_ups, function(at) {
    named(odds_at("secondary", title, rows, at, "harm", fit), paste0(title, ", ", tolower(in_words(at))))
  })
}
show_binary("Table 4. Potential harms and negative outcomes", needed = "NNH", c(
  at_both_weeks("Suicidality or negative cognition", binary_rows("harm_mood", "self_mfq")),
  at_both_weeks("Poor family life, free time or friendships", binary_rows("harm_relationships", "psychological_t")),
  at_both_weeks("Contact with child psychiatry since entry", binary_rows("psychiatric_contact"))
))
show_binary("Table 4, with harms judged by domain", needed = "NNH", c(
  at_both_weeks("Suicidality or negative cognition, by domain", binary_rows("harm_mood_domain", "self_mfq")),
  at_both_weeks(
    "Poor family life, free time or friendships, by domain", binary_rows("harm_relationships_domain", "psychological_t")
  )
))

section("Other exploratory outcomes")
other_outcomes <- c(
  "SDQ impact, child" = "self_impact",
  "SDQ total difficulties, child" = "self_sdq_total",
  "Anxiety (SCAS), child" = "self_scas",
  "Depressive symptoms (MFQ), child" = "self_mfq",
  "Top problem, child" = "self_top_problem",
  "KIDSCREEN autonomy and parents T, child" = "child_kidscreen27_self_autonomy_t",
  "KIDSCREEN peers T, child" = "child_kidscreen27_self_peers_t",
  "KIDSCREEN school T, child" = "child_kidscreen27_self_school_t",
  "Experience of service (ESQ), parent" = "parent_esq_parent_total",
  "Experience of service (ESQ), child" = "child_esq_child_total",
  "SDQ impact, teacher" = "teacher_impact",
  "SDQ total difficulties, teacher" = "teacher_sdq_total",
  "KIDSCREEN physical well-being T, parent" = "parent_kidscreen27_parent_physical_t",
  "KIDSCREEN psychological well-being T, parent" = "parent_kidscreen27_parent_psychological_t",
  "KIDSCREEN autonomy and parents T, parent" = "parent_kidscreen27_parent_autonomy_t",
  "KIDSCREEN peers T, parent" = "parent_kidscreen27_parent_peers_t",
  "KIDSCREEN school T, parent" = "parent_kidscreen27_parent_school_t",
  "Parental stress (PSS)" = "stress"
)
choice("The ESQ has no baseline, so its rows give the score itself, adjusted for the strata alone.")
other_at <- function(title, name, at) {
  if (grepl("_esq_", name)) {
    rows <- visits(name, at, baseline = NA)
    estimate <- attempt(fit_model(adjusted(value ~ arm), rows))
    return(record("secondary", title, difference(estimate), at, "exploratory", rows))
  }
  baseline <- if (grepl("kidscreen", name)) column(name, "baseline") else baseline_of(name)
  change_at("secondary", title, rows_of(name, at, baseline), at, "exploratory")
}
for (at in follow_ups) {
  show_results(
    paste0("Table 5. Other outcomes at ", tolower(in_words(at)), ": mean change (SD), and the adjusted difference"),
    each_of(other_outcomes, function(title, name) other_at(title, name, at)),
    with_p = FALSE
  )
}

section("Subgroups")
choice("The protocol tests arm by each prognostic variable, without listing them. We take the strata, sex and baseline SDQ
  impact, one at a time, in an analysis of covariance at week 18.")
ancova <- adjusted(change ~ baseline + arm)
moderators <- c(
  "Principal problem" = "stratum_problem", "Age group" = "stratum_age_group", "Region" = "stratum_region",
  "Sex" = "sex", "Baseline SDQ impact" = "baseline"
)
subgroups <- do.call(c, each_of(moderators, function(title, name) {
  moderation(names(primary_outcome), title, name, ancova, visits("impact", "week_18"), of = "change")
}))
show_moderators("Change in SDQ impact at week 18, by subgroup", subgroups)
show_figure("The same, drawn", plot_forest(subgroups, "Difference in change"), height = 5)
show_moderators(
  "Change in the key secondary outcomes at week 18, by principal problem",
  do.call(c, each_of(key_secondary, function(title, measure) {
    found <- moderation(title, "Principal problem", "stratum_problem", ancova, visits(measure, "week_18"), of = "change")
    lapply(found, function(each) named(each, sub("Principal problem", title, each$label)))
  }))
)

left_out("The economic evaluation, and harms from the national registers. The plan puts both off to a later report.")
left_out("The protocol's order of testing, with week 26 second and Bonferroni to fall back on. The plan replaces it.")
left_out("The list of children who were randomised though ineligible. Corrections after the draw are in the audit trail.")
