# Shapes the data set for the scripts. After read_export():
#
#   dataset   every row of the export
#   people    one row for each randomised participant, with the columns that never change
#   arms      the arms in the study's order; A and B if masked; "All" if the export is blind
#   about     what about.csv says of the export

read_export <- function() {
  facts <- utils::read.csv("about.csv", colClasses = "character", encoding = "UTF-8")
  about <<- as.list(stats::setNames(facts$value, facts$key))
  is_unblinded <<- about$blinding == "unblinded"
  has_arms <<- nlevels(dataset[["arm"]]) >= 2
  if (!has_arms) dataset$arm <<- factor(rep("All", nrow(dataset)))
  arms <<- if (has_arms) levels(dataset$arm) else "All"

  is_in <- !is.na(dataset$randomised_on) & !is.na(dataset$arm)
  own <- c("participant", "arm", "site", "sex", "entry_age", "randomised_on", "exit")
  people <<- dataset[is_in & !duplicated(dataset$participant), own]
  people$arm <<- factor(people$arm, arms)
  people$first_arm <<- as.numeric(people$arm == arms[1])
  for (name in grep("^stratum_", names(dataset), value = TRUE)) people[[name]] <<- in_order(column(name))
  add_therapists()
}

# A plan tells its arms apart by their places. This puts them in the plan's order, whatever that of study.yaml.
order_arms <- function(planned) {
  if (!is_unblinded || !has_arms) return(invisible())
  if (!all(planned %in% arms)) {
    return(show_notice("The arms have other names than in the plan", sentence(
      "The scripts take ", paste(arms[1:2], "for", planned, collapse = ", and "), ". If that is wrong, so is every
      result: give order_arms() in the first script your own names, in that order."
    )))
  }
  dataset$arm <<- factor(dataset$arm, union(planned, arms))
  read_export()
}

# How many of `people` have an assessment that may yet be answered.
count_awaited <- function() {
  states <- dataset[grep("_state$", names(dataset))]
  is_awaited <- Reduce(`|`, lapply(states, function(state) tolower(state) %in% c("planned", "open")), FALSE)
  sum(people$participant %in% dataset$participant[is_awaited])
}

# A factor in which "6-10" comes before "11-16".
in_order <- function(values) {
  found <- sort(unique(as.character(values)))
  factor(values, found[order(suppressWarnings(as.numeric(sub("\\D.*", "", found))))])
}

# For `(0 + with_therapist | cluster)`: the first arm is grouped by therapist, and all others are clusters of one.
add_therapists <- function() {
  therapist <- if (is_unblinded && "therapist" %in% names(dataset)) as.character(column("therapist")) else NA
  people$therapist <<- ifelse(people$first_arm == 1, therapist, NA)
  is_known <- !is.na(people$therapist)
  people$with_therapist <<- people$first_arm * (length(unique(people$therapist[is_known])) >= 2)
  people$cluster <<- ifelse(is_known, people$therapist, paste("alone", people$participant))
}

# One value for each of `people`: at a timepoint, or from their first row if the column never changes.
column <- function(name, at = NULL) {
  rows <- if (is.null(at)) seq_len(nrow(dataset)) else which(dataset$timepoint == at)
  whole_column(name)[rows[match(people$participant, dataset$participant[rows])]]
}

baseline_of <- function(measure) column(paste0(measure, "_baseline"))

# A column, with numeric codes turned into their labels.
labelled <- function(name, at = NULL) with_labels(column(name, at), name)

with_labels <- function(values, name) {
  codes <- attr(dataset[[name]], "labels")
  if (is.null(codes)) as.factor(values) else factor(values, codes, names(codes))
}

# A column that the export lacks is empty, and is named on the page.
whole_column <- function(name) {
  if (name %in% names(dataset)) return(dataset[[name]])
  gathered$lacking <- union(gathered$lacking, name)
  rep(NA_real_, nrow(dataset))
}

# A row for each of `people` at each timepoint, answered or not, with `time`, `value`, `baseline` and `change`.
# A value outside `window` counts as missing.
visits <- function(measure, at, baseline = baseline_of(measure), window = NULL) {
  rows <- do.call(rbind, lapply(at, function(timepoint) {
    value <- as.numeric(column(measure, timepoint))
    if (!is.null(window)) value[!column(paste0(measure, "_in_", window), timepoint) %in% 1] <- NA
    time <- factor(rep(timepoint, nrow(people)), at)
    cbind(people, time = time, value = value, baseline = rep_len(as.numeric(baseline), nrow(people)))
  }))
  rows$change <- rows$value - rows$baseline
  rows
}

at_time <- function(rows, at) rows[rows$time %in% at, ]

# The rows of a timepoint that repeats, such as a session, each with the participant's own columns.
repeated <- function(timepoint, names) {
  rows <- which(dataset$timepoint == timepoint & dataset$participant %in% people$participant)
  found <- people[match(dataset$participant[rows], people$participant), ]
  for (name in c("occurrence", names)) found[[name]] <- whole_column(name)[rows]
  found
}

in_words <- function(names) {
  spaced <- gsub("_", " ", as.character(names))
  paste0(toupper(substring(spaced, 1, 1)), substring(spaced, 2))
}
