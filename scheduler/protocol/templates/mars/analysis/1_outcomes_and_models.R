# The analyses in MARS's published protocol, which drafts no tables. These scripts are not endorsed by the trial's authors.
# choice() marks what the protocol leaves open, and left_out() what is not done. This file holds what the others share.

order_arms(c("phased", "direct"))
margin <- 5 # points of CAPS-CA severity by which direct treatment may be worse

# Each title, with its name under `measures` in study.yaml.
primary_title <- "CAPS-CA severity"
secondary_outcomes <- c(
  "Attachment anxiety, mother (ECR-RC)" = "mother_anxiety",
  "Attachment avoidance, mother (ECR-RC)" = "mother_avoidance",
  "Attachment anxiety, father (ECR-RC)" = "father_anxiety",
  "Attachment avoidance, father (ECR-RC)" = "father_avoidance",
  "Emotion regulation (DERS)" = "ders",
  "Self-esteem (RSES)" = "rses",
  "Anxiety and depression (RCADS)" = "rcads",
  "Post-traumatic cognitions (CPTCI)" = "cptci",
  "Parenting stress (OBVL)" = "obvl",
  "Y-OQ-30, parent" = "yoq"
)
all_outcomes <- c(stats::setNames("caps", primary_title), secondary_outcomes)
follow_ups <- c("t3", "t4")

model <- value ~ baseline + arm * time + (1 | participant)

# `phased` is the first arm, and the trial asks how much worse `direct` is. So every difference is reversed.
direction <- if (has_arms) paste0(arms[2], " minus ", arms[1]) else "difference"
say_direction(direction)
heading <- paste0(in_words(direction), " (95% CI)")

compare_at <- function(analysis, title, rows, at, variant = "", fit = attempt(fit_model(model, rows))) {
  found <- record(analysis, title, difference(fit, at, reverse = TRUE), at, variant, at_time(rows, at))
  named(found, paste0(title, ", ", toupper(at)))
}

need_unblinded <- function(what) if (!is_unblinded) give_up("blind", what, " would tell the arm. Export with --unblinded.")
