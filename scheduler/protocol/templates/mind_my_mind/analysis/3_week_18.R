# The primary analysis, and the key secondary outcomes behind their gate: the plan's figure 2 and table 2.

section("Primary and key secondary outcomes at week 18")
say("The response is the change from baseline. The fixed effects are the baseline, arm, time, arm by time and the three
  strata, with a random intercept for the child, by REML. For SDQ impact and the top problem, time has nine levels,
  baseline among them. Weeks 2 to 14 of SDQ impact come from its session-by-session form.")
choice("The plan expects nearer visits to correlate more, and names no structure. We take a first-order autoregression in
  continuous time, with nlme's containment degrees of freedom. The protocol's unstructured covariance is a sensitivity
  analysis.")
choice("Outcomes that are asked only at weeks 18 and 26 are modelled on those two visits, with Satterthwaite's degrees of
  freedom. Their baseline is a covariate and not also a visit: with so few visits, a row of zeros would make the
  intervals too narrow.")

impact_rows <- rows_of("impact", "week_18")
impact_fit <- attempt(fit_outcome(impact_rows))
primary <- change_at("primary", names(primary_outcome), impact_rows, "week_18", fit = impact_fit)
secondary <- each_of(key_secondary, function(title, measure) {
  change_at("secondary", title, rows_of(measure, "week_18"), "week_18", "key secondary")
})

choice("Testing stops at the first outcome with P of 0.05 or more, beginning with the primary. It also stops at one that
  could not be estimated. Later P values are shown, and support no claim. The tests are two-sided, so a difference in
  either direction opens the gate, and the table says which arm it favours.")
in_turn <- c(list(primary), secondary)
passes <- vapply(in_turn, function(found) is_sound(found) && found$p < 0.05, TRUE)
is_tested <- c(TRUE, utils::head(cumprod(passes) == 1, -1))
gate <- ifelse(!is_tested, "Not tested", ifelse(passes, "Significant", "Stops here"))
if (!has_arms) gate[] <- "Not judged"
favoured <- unlist(Map(function(found, measure, verdict) {
  if (verdict != "Significant") return("")
  arms[if ((found$estimate > 0) == (measure %in% higher_is_better)) 1 else 2]
}, in_turn, main_outcomes, gate))
set_column(in_turn, "gatekeeping", gate)
set_column(in_turn, "favours", favoured)
show_results(
  "Table 2. Change from baseline at week 18: mean (SD), and the adjusted difference", in_turn,
  extra = list("Gatekeeping" = gate, "Favours" = in_words(favoured))
)
show_notice("The intervals of SDQ impact and the top problem may be too narrow", sentence("The plan's model gives every
  visit the same variance, although the change is zero at baseline and usually spreads with time. It then finds a
  difference too readily. Hold these two rows against appendix table 3, whose models do not assume this."))

choice("A yes or no is modelled over weeks 18 and 26 together, adjusted for baseline SDQ impact, or for a harm the child's
  own baseline on the questionnaire behind it. The odds ratio is that within a child, and is converted to a risk ratio at
  the risk seen in the second arm. Both lie further from 1 than the arms' own risks do, so the plain ratio of those is
  given too. The risk difference, with a continuity correction to its interval, and the number needed to treat or harm
  that is one over it, are as observed. A negative number means that the outcome was rarer in the first arm. Where the
  mixed model gives no stable fit, the protocol's plain logistic regression takes its place, and a note says so.")
responder_rows <- lapply(responder_indices, binary_rows)
responder_fits <- lapply(responder_rows, function(rows) attempt(fit_binary(rows)))
responders_at <- function(at) {
  lapply(names(responder_indices), function(title) {
    odds_at("secondary", title, responder_rows[[title]], at, "exploratory", responder_fits[[title]])
  })
}
show_binary("Table 2, continued. Responders at week 18", responders_at("week_18"))

trajectory_rows <- rows_of("impact", "week_26")
trajectory_fit <- attempt({
  if (has_arms) fit_outcome(trajectory_rows) else fit_model(change ~ baseline + time + (1 | participant), trajectory_rows)
})
choice("Figure 2 comes from the model with week 26 as a tenth level. It shows scores, as the least-squares mean change plus
  the mean baseline. The model has one slope for the baseline at every visit, so arms that differed by chance at
  baseline are drawn a little apart there.")
show_figure(
  "Figure 2. SDQ impact over time: least-squares means, with 95% intervals",
  plot_means(trajectory_fit, weeks, "Week", "SDQ impact, parent", add = mean(value_of(trajectory_fit)$rows$baseline))
)
show_figure("Residuals of the primary model", plot_residuals(impact_fit))
