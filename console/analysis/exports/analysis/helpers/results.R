# Keeps every estimate, and every failure to get one, for results.csv and for the page.

result_columns <- c(
  "analysis", "outcome", "estimate", "lower", "upper", "p", "n", "timepoint", "variant", "scale", "comparison",
  "se", "df", "p_interaction", "missing_information", "status", "note", "model"
)

# Evaluates `estimate`, and records what came of it. `observed` are rows whose column `of` is described by arm beside it.
record <- function(analysis, outcome, estimate, at = "", variant = "", observed = NULL, of = "value") {
  stopifnot(analysis %in% c("primary", "secondary", "sensitivity"))
  tried <- attempt(estimate)
  found <- c(
    list(analysis = analysis, outcome = outcome, timepoint = at, variant = variant, status = tried$status),
    list(notes = tried$notes, note = paste(tried$notes, collapse = " "), label = outcome),
    tried$value
  )
  if (!is.null(observed)) {
    is_binary <- identical(of, "yes")
    values <- if (is_binary) observed$value == 1 else observed[[of]]
    found$described <- vapply(split(values, factor(observed$arm, arms)), if (is_binary) count_of else mean_sd_n, "")
  }
  found$place <- length(gathered$results) + 1
  gathered$results[[found$place]] <- found
  invisible(found)
}

# Adds a column to results.csv, with one of `values` for each of `results`.
set_column <- function(results, name, values) {
  gathered$columns <- union(gathered$columns, name)
  for (i in seq_along(results)) gathered$results[[results[[i]]$place]][[name]] <- values[[i]]
}

# Calls `analyse(title, name)` for each of a named set of outcomes, and returns the results in a list.
each_of <- function(outcomes, analyse) unname(Map(analyse, names(outcomes), outcomes))

# For a table, under another name than its outcome's.
named <- function(found, label) {
  found$label <- label
  found
}

write_results <- function(path) {
  cell <- function(value) {
    if (!length(value) || is.na(value)) return("")
    if (is.numeric(value)) return(format(value, digits = 8))
    # A spreadsheet would run a text that begins like a formula.
    paste0('"', gsub('"', '""', sub("^([-=+@\t\r])", "'\\1", value)), '"')
  }
  columns <- union(result_columns, gathered$columns)
  line <- function(found) paste(vapply(columns, function(name) cell(found[[name]]), ""), collapse = ",")
  write_text(c(paste(columns, collapse = ","), vapply(gathered$results, line, "")), path)
}

write_text <- function(lines, path) writeLines(enc2utf8(lines), path, useBytes = TRUE)

tally <- function() {
  counts <- table(factor(vapply(gathered$results, `[[`, "", "status"), statuses))
  paste0(length(gathered$results), " results: ", toString(paste(counts, names(counts))[counts > 0]), ".")
}

# One row for each result. `extra` names more columns, each with a text for every row. Notes are numbered below.
show_results <- function(caption, results, heading = "Difference (95% CI)", extra = list(), with_p = TRUE) {
  notes <- unique(unlist(lapply(results, `[[`, "notes")))
  cells <- function(make) vapply(results, make, "")
  table <- list(" " = cells(function(found) found$label))
  if (any(cells(function(found) toString(found$described)) != "")) {
    for (arm in arms) table[[in_words(arm)]] <- cells(function(found) toString(found$described[arm]))
  }
  table[[heading]] <- cells(interval)
  if (with_p) table[["P"]] <- cells(function(found) if (is_sound(found)) p_value(found[["p"]]) else "")
  table <- c(table, extra)
  table[["In the model"]] <- cells(function(found) toString(found[["n"]]))
  if (length(notes)) table[["Notes"]] <- cells(function(found) toString(sort(match(found$notes, notes))))
  show_table(caption, table, notes = sprintf("%d. %s", seq_along(notes), notes), marked = vapply(results, is_doubtful, TRUE))
}

# Where a fit did not converge, its last numbers are in results.csv only, so that nobody quotes them from the page.
interval <- function(found) {
  if (!is_sound(found)) return(in_words(found$status))
  ends <- number(unlist(found[c("estimate", "lower", "upper")]), 2)
  shown <- if (is.na(found$lower)) ends[1] else sprintf("%s (%s\u00a0to\u00a0%s)", ends[1], ends[2], ends[3])
  if (found$scale == "odds ratio") paste0("OR\u00a0", shown) else shown
}

# For the results of moderation().
show_moderators <- function(caption, results, ...) {
  interaction <- vapply(results, function(found) if (is_sound(found)) p_value(found[["p_interaction"]]) else "", "")
  show_results(caption, results, ..., extra = list("P for interaction" = interaction), with_p = FALSE)
}
