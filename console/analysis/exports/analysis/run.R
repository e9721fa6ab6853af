# Runs the scripts in analysis/ on the data set, in the order of their names, and writes results.html and results.csv.
#
#   Rscript run.R                   as the plan says
#   Rscript run.R imputations=5     faster, for a trial run
#
# Checkback writes this file and helpers/ anew at each export. The plan itself is in analysis/.

local({
  # Rscript writes a space in the path as ~+~.
  given <- grep("^--file=", commandArgs(), value = TRUE)
  if (length(given)) setwd(dirname(gsub("~+~", " ", sub("^--file=", "", given[1]), fixed = TRUE)))
  if (!l10n_info()[["UTF-8"]]) suppressWarnings(Sys.setlocale("LC_CTYPE", "C.UTF-8"))
})

packages <- c("nlme", "lme4", "lmerTest", "pbkrtest", "emmeans", "mice")
local({
  lacking <- packages[!nzchar(vapply(packages, function(name) system.file(package = name), ""))]
  if (length(lacking)) {
    stop(
      "R lacks these packages: ", toString(lacking), ".\n",
      "On Debian or Ubuntu: apt-get install --no-install-recommends ",
      paste0("r-cran-", tolower(lacking), collapse = " "), "\n",
      "Elsewhere, in R: install.packages(", deparse1(lacking), ")",
      call. = FALSE
    )
  }
})

asked_imputations <- local({
  given <- commandArgs(trailingOnly = TRUE)
  if (length(given) > 1 || !all(grepl("^imputations=([2-9]|[1-9][0-9]{1,3})$", given))) {
    stop("The only setting is imputations=N, with N from 2 to 9999. You gave: ", toString(given), call. = FALSE)
  }
  as.integer(sub(".*=", "", given))
})

unlink(c("results.html", "results.csv"))
source("dataset_labels.R")
for (helper in list.files("helpers", "[.]R$", full.names = TRUE)) source(helper)
read_export()

for (script in sort(list.files("analysis", "[.][Rr]$", full.names = TRUE), method = "radix")) run_script(script)

write_results("results.csv")
write_page("results.html")
message("Wrote results.html and results.csv. ", tally())
if (length(gathered$broken)) quit(status = 1)
