# Builds results.html: one file that loads nothing. Every text is escaped here, so scripts pass plain text only.

escaped <- function(text) {
  text <- gsub("&", "&amp;", enc2utf8(as.character(text)), fixed = TRUE)
  text <- gsub(">", "&gt;", gsub("<", "&lt;", text, fixed = TRUE), fixed = TRUE)
  gsub('"', "&quot;", text, fixed = TRUE)
}

tag <- function(name, text, class = NULL) {
  sprintf("<%s%s>%s</%s>", name, if (is.null(class)) "" else sprintf(' class="%s"', class), escaped(text), name)
}

add_html <- function(...) {
  gathered$body <- c(gathered$body, ...)
  invisible()
}

sentence <- function(...) gsub("\\s+", " ", paste0(...))

section <- function(title) {
  gathered$sections <- c(gathered$sections, title)
  add_html(sprintf('<h2 id="section-%d">%s</h2>', length(gathered$sections), escaped(title)))
}

say <- function(...) add_html(tag("p", sentence(...)))

notice <- function(title, text) sprintf('<p class="notice">%s %s</p>', tag("strong", paste0(title, ".")), escaped(text))

show_notice <- function(title, text) add_html(notice(title, text))

# What the plan leaves open, and how it was settled. It is shown in place, and listed again at the end.
choice <- function(...) {
  gathered$choices <- c(gathered$choices, sentence(...))
  add_html(sprintf('<p class="choice"><strong>Our choice.</strong> %s</p>', escaped(sentence(...))))
}

# What the plan asks for and the scripts do not do.
left_out <- function(...) gathered$left_out <- c(gathered$left_out, sentence(...))

# For a plan whose differences are not the first arm minus the second.
say_direction <- function(direction) gathered$direction <- direction

# `columns` is a data frame or a named list. The first column heads the rows.
show_table <- function(caption, columns, notes = character(), marked = FALSE) {
  cells <- c(list(sprintf('<th scope="row">%s</th>', escaped(columns[[1]]))), lapply(columns[-1], tag, name = "td"))
  headings <- ifelse(names(columns) == " ", "<td></td>", sprintf('<th scope="col">%s</th>', escaped(names(columns))))
  add_html(
    '<div class="table" tabindex="0"><table>', tag("caption", caption),
    "<thead><tr>", headings, "</tr></thead><tbody>",
    paste0(ifelse(marked, '<tr class="marked">', "<tr>"), do.call(paste0, unname(cells)), "</tr>"),
    "</tbody></table></div>", tag("p", notes, "note")
  )
}

show_list <- function(title, items, opening = NULL) {
  if (!length(items)) return(invisible())
  section(title)
  add_html(tag("p", opening), "<ul>", tag("li", items), "</ul>")
}

opening_notices <- function() {
  c(
    if (about$made_up == "yes") notice("Made-up data", "They come from a rehearsal, and say nothing of any treatment."),
    if (about$arms != "0") switch(about$blinding,
      pooled = notice("Blind", sentence("This export has no arms, so everybody is described together and nothing is
        compared. Export with --masked or --unblinded to fit the models.")),
      masked = notice("Masked", sentence("The arms are letters, in an order that says nothing. Whatever would tell them
        apart, such as therapists and attendance, is not in this export, so models that need it are incomplete.")),
      unblinded = notice("Unblinded", "This page names the arms. Keep it from anybody who must stay blind.")
    ),
    if (awaited <- count_awaited()) notice("Follow-up is not over", sentence(awaited, " of those randomised have an
      assessment that is planned or open. An answer that is still to come counts as missing, so it is imputed, carried
      forward or shown as lost like any other.")),
    if (length(arms) > 2) notice("More than two arms", "Only the first two are compared."),
    if (length(asked_imputations)) notice("A trial run", paste("The imputations were set to", asked_imputations, "by hand.")),
    if (length(gathered$broken)) notice("A script broke", "The page is incomplete. Each broken step is shown in its place.")
  )
}

closing_sections <- function() {
  doubtful <- Filter(is_doubtful, gathered$results)
  what <- vapply(doubtful, function(found) {
    toString(Filter(nzchar, c(found$outcome, tolower(in_words(found$timepoint)), found$variant)))
  }, "")
  why <- vapply(doubtful, function(found) paste0(in_words(found$status), ". ", found$note), "")
  grouped <- vapply(split(what, factor(why, unique(why))), function(each) paste(unique(each), collapse = "; "), "")
  show_list("What could not be estimated", sprintf("%s This concerns: %s.", names(grouped), grouped))
  show_list("Columns that the export lacks", if (length(gathered$lacking)) toString(gathered$lacking), sentence("The scripts ask
    for these, and took them as empty. A column is left out if it would tell the arm, or if study.yaml lacks it."))
  show_list("Choices that the plan leaves open", gathered$choices, "Have the trial's statistician settle them while blind.")
  show_list("Left out", gathered$left_out)
  versions <- vapply(packages, function(name) utils::packageDescription(name)$Version, "")
  section("Software")
  say(R.version.string, ", with ", toString(paste(packages, versions)), ". results.csv gives each model's formula.")
}

write_page <- function(path) {
  closing_sections()
  title <- paste0(about$title, ": results")
  direction <- if (has_arms) paste0(" Differences are ", c(gathered$direction, paste(arms[1], "minus", arms[2]))[1], ".")
  contents <- sprintf('<li><a href="#section-%d">%s</a></li>', seq_along(gathered$sections), escaped(gathered$sections))
  write_text(c(
    '<!doctype html><html lang="en"><head><meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    tag("title", title), "<style>", page_style, "</style></head><body><main>", tag("h1", title), opening_notices(),
    tag("p", paste0("Exported ", about$exported_at, ". Tests are two-sided, and intervals 95%.", direction)),
    tag("p", tally()), '<nav aria-label="Contents"><ol>', contents, "</ol></nav>", gathered$body, "</main></body></html>"
  ), path)
}

page_style <- "
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2430; margin: 0; }
main { max-width: 72rem; margin: auto; padding: 1rem 1.5rem 4rem; }
p, li { max-width: 54rem; overflow-wrap: anywhere; }
h2 { margin-top: 2.5rem; border-bottom: 2px solid #d5dae1; }
.table { overflow-x: auto; margin: 1.5rem 0 0.4rem; }
table { border-collapse: collapse; font-size: 0.9rem; font-variant-numeric: tabular-nums; min-width: 60%; }
caption, figcaption { text-align: left; font-weight: 600; font-size: 1rem; padding-bottom: 0.3rem; }
th, td { padding: 0.25rem 0.6rem; text-align: left; vertical-align: top; border-bottom: 1px solid #e3e7ec; }
thead th, thead td { border-bottom: 2px solid #8a94a3; vertical-align: bottom; }
tbody th { font-weight: normal; min-width: 11rem; }
figure { margin: 1.5rem 0; }
img { max-width: 100%; }
.note { font-size: 0.82rem; color: #4a5565; margin: 0.1rem 0; }
.notice, .choice { padding: 0.4rem 0.8rem; border-left: 4px solid #b3540a; background: #fdf3e7; }
.choice { border-color: #0b5cad; background: #eef4fb; }
.marked { background: #fdf3e7; }
@media print { nav { display: none; } tr, figure { break-inside: avoid; } }
"
