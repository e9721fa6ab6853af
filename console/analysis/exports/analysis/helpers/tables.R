# Describes the data: numbers as text, and the tables that most plans have.

number <- function(x, digits = 1) {
  shown <- ifelse(abs(x) >= 1e5, formatC(x, digits = 1, format = "e"), formatC(x, digits = digits, format = "f"))
  ifelse(is.na(x), "-", sub("^-(0[.]0+)$", "\\1", shown))
}

p_value <- function(p) if (!length(p) || is.na(p)) "" else if (p < 0.001) "<0.001" else number(p, 4)

mean_sd <- function(x) {
  if (all(is.na(x))) "-" else sprintf("%s\u00a0(%s)", number(mean(x, na.rm = TRUE)), number(stats::sd(x, TRUE)))
}

mean_sd_n <- function(x) if (all(is.na(x))) "-" else paste0(mean_sd(x), ", n\u00a0=\u00a0", sum(!is.na(x)))

median_iqr <- function(x) {
  quartiles <- number(stats::quantile(x, c(0.5, 0.25, 0.75), na.rm = TRUE))
  if (all(is.na(x))) "-" else sprintf("%s (%s to %s)", quartiles[1], quartiles[2], quartiles[3])
}

# Of those for whom it is known.
count_of <- function(is_so) {
  known <- sum(!is.na(is_so))
  count <- sum(is_so, na.rm = TRUE)
  if (known) sprintf("%d/%d (%.0f%%)", count, known, floor(100 * count / known + 0.5)) else "-"
}

# `variables` is a named list, each with a value for every member of `by`. Numbers get a mean and SD, and TRUE or FALSE
# and each level of a factor a count. With `tests`, the groups are compared by Student's t or by chi-squared.
show_described <- function(caption, variables, by = people$arm, total = TRUE, tests = FALSE) {
  groups <- split(seq_along(by), by)
  if (total && length(groups) > 1) groups$Total <- which(!is.na(by))
  tests <- tests && nlevels(by) > 1
  notes <- character()
  line <- function(title, values, describe, p = "") {
    c(title, vapply(groups, function(members) describe(values[members]), ""), if (tests) p)
  }
  lines <- Map(function(title, values) {
    if (all(is.na(values))) return(line(title, values, function(x) "No data"))
    test <- if (tests) attempt(compare_groups(values, by))
    if (length(test$notes)) notes <<- union(notes, paste("*", test$notes))
    p <- paste0(p_value(test$value), if (length(test$notes)) "*")
    if (is.numeric(values)) return(line(title, values, mean_sd_n, p))
    if (is.logical(values)) return(line(title, values, count_of, p))
    each_level <- lapply(levels(as.factor(values)), function(level) {
      line(paste0("\u2003", in_words(level)), values == level, count_of)
    })
    do.call(rbind, c(list(line(title, values, function(x) "", p)), each_level))
  }, names(variables), variables)
  table <- as.data.frame(do.call(rbind, unname(lines)))
  names(table) <- c(" ", sprintf("%s (n = %d)", in_words(names(groups)), lengths(groups)), if (tests) "P")
  means <- if (any(vapply(variables, is.numeric, TRUE))) "Measurements are given as mean (SD)."
  tested <- if (tests) "P is by Student's t or by chi-squared, with Yates's correction in a table of two by two."
  show_table(caption, table, c(paste("Counts are out of those for whom it is known.", means, tested), notes))
}

compare_groups <- function(values, by) {
  is_known <- !is.na(values) & !is.na(by)
  if (length(unique(by[is_known])) < 2) not_estimable("Only one group has data, so there is no test.")
  if (length(unique(values[is_known])) < 2) not_estimable("Everybody has the same value, so there is no test.")
  if (is.numeric(values)) return(stats::t.test(values ~ by, var.equal = TRUE)$p.value)
  stats::chisq.test(factor(values[is_known]), factor(by[is_known]))$p.value
}

# Who was screened, left before the draw, was randomised, left afterwards, and gave data. `steps` is a named list, each
# with TRUE or FALSE for every one of `people`.
show_flow <- function(caption, steps) {
  everyone <- dataset[!duplicated(dataset$participant), ]
  outside <- everyone[!everyone$participant %in% people$participant, ]
  step <- ifelse(is.na(outside$exit_step), "", paste(", at the step", outside$exit_step))
  before <- table(ifelse(is.na(outside$exit), "Still on the way in", paste0(outside$exit, step)))
  show_table(paste0(caption, ": up to randomisation"), list(
    " " = c("Asked anything", sprintf("\u2003%s", names(before)), "Randomised"),
    "Number" = c(nrow(everyone), before, nrow(people))
  ), "report.html, in this folder, has the CONSORT diagram. It also counts those who were never asked anything.")
  exits <- levels(droplevels(people$exit))
  left <- stats::setNames(lapply(exits, function(exit) people$exit %in% exit), sprintf("Left: %s", tolower(exits)))
  show_described(paste0(caption, ": after randomisation"), c(steps, list("Left the study" = !is.na(people$exit)), left))
}

show_recruitment <- function(caption) {
  if (!nrow(people)) return(show_notice(caption, "Nobody has been randomised."))
  counts <- table(format(people$randomised_on, "%Y-%m"), ifelse(is.na(people$site), "No site", people$site))
  by_site <- as.data.frame.matrix(counts)
  show_table(caption, c(list(Month = rownames(counts)), by_site, list(Total = rowSums(counts))))
}

# From the form `adverse_event`: participants with an event, and the events by each item of `by`.
# Returns `people` with `value` 1 for those who had any.
show_adverse_events <- function(caption, serious, by) {
  names <- paste0("staff_adverse_event_", c("serious", by))
  events <- repeated("adverse_event", names)
  if (unrated <- sum(is.na(events[[names[1]]]))) {
    show_notice(caption, paste(unrated, "events are not yet rated as serious or not, and are left out."))
  }
  events <- events[events[[names[1]]] %in% as.numeric(serious), ]
  affected <- function(events) people$participant %in% events$participant
  kinds <- split(events, with_labels(events$staff_adverse_event_type, "staff_adverse_event_type"), drop = TRUE)
  show_described(paste0(caption, ": participants"), c(list("At least one" = affected(events)), lapply(kinds, affected)))
  if (nrow(events)) {
    items <- stats::setNames(lapply(names[-1], function(name) with_labels(events[[name]], name)), in_words(by))
    show_described(paste0(caption, ": events"), items, by = events$arm)
  }
  invisible(cbind(people, value = as.numeric(affected(events))))
}
