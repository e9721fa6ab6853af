# Lets one analysis go wrong without stopping the others, and keeps what went wrong so that it can be shown.

# All that the scripts have produced so far.
gathered <- new.env()

# From the mildest to the worst. The last four never come with an estimate.
statuses <- c("ok", "warning", "not converged", "failed", "not estimable", "no data", "blind")
is_doubtful <- function(tried) tried$status %in% c("not converged", "failed", "not estimable", "no data")

give_up <- function(status, ...) {
  stop(errorCondition(paste0(...), status = status, class = "given_up"))
}

no_data <- function(...) give_up("no data", ...)

not_estimable <- function(...) give_up("not estimable", ...)

# Something that the reader should know about the result in hand. It becomes a note to its row.
remark <- function(..., status = "ok") {
  said <- simpleCondition(paste0(...))
  said$status <- status
  class(said) <- c("remark", "condition")
  withRestarts(signalCondition(said), noted = function() NULL)
  invisible()
}

# Evaluates `step`, and returns its value together with a status and notes. It never stops.
attempt <- function(step) {
  status <- "ok"
  notes <- character()
  note <- function(text, new_status) {
    status <<- statuses[max(match(c(status, new_status), statuses))]
    notes <<- union(notes, sub("([^.?!])$", "\\1.", trimws(gsub("\\s+", " ", text))))
  }
  unless_convergence <- function(text, otherwise) if (grepl("converge", text, TRUE)) "not converged" else otherwise
  value <- tryCatch(
    withCallingHandlers(
      step,
      remark = function(said) {
        note(conditionMessage(said), said$status)
        invokeRestart("noted")
      },
      warning = function(said) {
        note(paste("R warned:", conditionMessage(said)), unless_convergence(conditionMessage(said), "warning"))
        invokeRestart("muffleWarning")
      },
      message = function(said) {
        text <- conditionMessage(said)
        if (grepl("boundary (singular)", text, fixed = TRUE)) note("A variance was estimated as zero.", "ok")
        if (grepl("rank deficient", text)) note("Some terms could not be told apart, and were dropped.", "warning")
        invokeRestart("muffleMessage")
      }
    ),
    error = function(said) {
      text <- conditionMessage(said)
      if (inherits(said, "given_up")) {
        notes <<- character() # they were about an estimate that is not given
        note(text, said$status)
      } else {
        note(paste("R stopped:", text), unless_convergence(text, "failed"))
      }
      NULL
    }
  )
  structure(list(value = value, status = status, notes = notes), class = "attempt")
}

# The value of an earlier attempt. Its notes and status pass on to whatever is made from it.
value_of <- function(tried) {
  if (!inherits(tried, "attempt")) return(tried)
  if (is.null(tried$value)) give_up(tried$status, paste(tried$notes, collapse = " "))
  for (text in tried$notes) remark(text, status = tried$status)
  tried$value
}

is_sound <- function(tried) tried$status %in% c("ok", "warning")

# Runs a script one step at a time. A step that breaks is reported, and the next is run.
run_script <- function(path) {
  message("Running ", path)
  broke <- function(said) {
    text <- paste0(path, ": ", conditionMessage(said))
    message("  ", text)
    gathered$broken <- c(gathered$broken, text)
    show_notice("A step of the script broke", text)
    record("sensitivity", path, give_up("failed", conditionMessage(said)), variant = "a step of the script broke")
    NULL
  }
  for (step in tryCatch(parse(path, encoding = "UTF-8"), error = broke)) {
    tryCatch(eval(step, globalenv()), error = broke)
  }
}
