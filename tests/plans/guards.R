# Run in helpers/. What the helpers do with data that would otherwise give a wrong or a senseless number.

for (helper in list.files(pattern = "[.]R$")) source(helper)
page <- function() paste(gathered$body, collapse = " ")

# Three arms of six, in another order than the plan's. The third is far from the others.
setwd(tempdir())
writeLines(c("key,value", "blinding,unblinded", "arms,3", "made_up,no"), "about.csv")
listed <- c("control", "treated", "other")
dataset <- data.frame(
  participant = 1:18, timepoint = "end", arm = factor(rep(listed, each = 6), listed), site = "North", sex = "female",
  entry_age = 10, randomised_on = as.Date("2027-01-04"), exit = NA, therapist = c("T1", "T2"),
  parent_state = rep(c("Complete", "Open", "Planned"), c(15, 1, 2)), score = rep(c(10, 7, 100), each = 6) + 1:6
)
read_export()

order_arms(c("treated", "control"))
stopifnot(arms == c("treated", "control", "other"), (people$with_therapist == 1) == (people$arm == "treated"), page() == "")
order_arms(c("new", "usual"))
stopifnot(arms[1] == "treated", grepl("treated for new, and control for usual", page()))

rows <- visits("score", "end", baseline = NA)
pooled <- pooled_difference(list(rows, rows), value ~ first_arm, "end")
stopifnot(abs(pooled$estimate + 3) < 1e-8, pooled$n == 12, pooled$comparison == "treated - control")

asked_imputations <- integer()
stopifnot(any(grepl("Follow-up is not over.*3 of those", opening_notices())))
dataset$parent_state <- "Missed"
stopifnot(!any(grepl("not over", opening_notices())))

# The baseline all but decides the outcome: glm stops at a finite standard error, and an odds ratio far from the data.
rows <- data.frame(
  participant = 1:12, arm = factor(arms[1:2], arms), baseline = c(-40, -30, -20, -10, 0, 0, 0.2, 0.2, 0.4, 0.4, 20, 30),
  value = c(0, 0, 0, 0, 0, 1, 1, 0, 1, 1, 1, 1)
)
stopifnot(attempt(difference(fit_model(value ~ baseline + arm, rows, logistic = TRUE)))$status == "not estimable")

few <- transform(rows[1:4, ], value = c(3, 1, 4, 9), age = c(7, 9, 8, 14))
stopifnot(attempt(fit_unequal_variances(value ~ arm + baseline + age, few))$status == "not estimable")

stopifnot(count_of(1:40 <= 23) == "23/40 (58%)", count_of(1:40 <= 25) == "25/40 (63%)")
show_described("Nobody lost", list(Age = 1:4), by = factor(rep("kept", 4), c("lost", "kept")), tests = TRUE)
stopifnot(grepl("Only one group has data", page()), !grepl("R stopped", page()))
