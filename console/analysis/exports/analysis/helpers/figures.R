# Figures, drawn by base R and kept inside the page.

arm_colours <- c("#0b5cad", "#b3540a", "#2a7a3b", "#6b4aa0")

# `drawing` is any code that plots. If it cannot, the page says why.
show_figure <- function(caption, drawing, height = 4.2) {
  path <- tempfile(fileext = ".svg")
  drawn <- attempt({
    grDevices::svg(path, width = 8.5, height = height, pointsize = 11)
    graphics::par(mar = c(4, 4, 2, 1), las = 1, bty = "l")
    tryCatch(drawing, finally = grDevices::dev.off())
    paste(readLines(path, encoding = "UTF-8"), collapse = " ")
  })
  if (is.null(drawn$value)) return(show_notice(caption, paste("Not drawn.", paste(drawn$notes, collapse = " "))))
  # As an image and not as markup, so that the figures' ids cannot clash.
  image <- gsub("#", "%23", gsub("%", "%25", drawn$value, fixed = TRUE), fixed = TRUE)
  add_html(sprintf(
    '<figure><figcaption>%s</figcaption><img alt="%s" src="data:image/svg+xml,%s">%s</figure>',
    escaped(caption), escaped(caption), escaped(image), paste(tag("p", drawn$notes, "note"), collapse = "")
  ))
}

# Least-squares means with 95% intervals. `places` says where on the axis each timepoint lies.
plot_means <- function(fit, places, x_label, y_label, add = 0) {
  fit <- value_of(fit)
  if (nlevels(fit$rows$time) < 2) no_data("Only one timepoint has data.")
  means <- summary(means_of(fit, c(if (has_arms) "arm", "time")))
  means$arm <- if (has_arms) match(means$arm, arms) else 1
  x <- places[as.character(means$time)] + (means$arm - mean(seq_along(arms))) * diff(range(places)) / 80
  y <- cbind(means$emmean, means$lower.CL, means$upper.CL) + add
  limits <- grDevices::extendrange(y[is.finite(y)], f = c(0.02, 0.15))
  plot(x, y[, 1], ylim = limits, type = "n", xaxt = "n", xlab = x_label, ylab = y_label)
  graphics::axis(1, places)
  graphics::segments(x, y[, 2], x, y[, 3], col = arm_colours[means$arm])
  for (arm in seq_along(arms)) {
    own <- means$arm == arm
    graphics::lines(x[own], y[own, 1], type = "o", col = arm_colours[arm], pch = 14 + arm, lty = arm, lwd = 2)
  }
  each <- seq_along(arms)
  graphics::legend("top", paste0(in_words(arms), "    "), col = arm_colours, pch = 14 + each, lty = each, bty = "n", horiz = TRUE)
}

plot_residuals <- function(fit) {
  model <- value_of(fit)$model
  residuals <- stats::residuals(model)
  graphics::par(mfrow = c(1, 2))
  plot(stats::fitted(model), residuals, xlab = "Fitted", ylab = "Residual", col = arm_colours[1])
  graphics::abline(h = 0, lty = 2)
  stats::qqnorm(residuals, main = "", xlab = "Normal quantile", ylab = "Residual", col = arm_colours[1])
  stats::qqline(residuals, lty = 2)
}

plot_histograms <- function(rows, label) {
  if (all(is.na(rows$value))) no_data("Nobody has a value.")
  graphics::par(mfrow = c(1, length(arms)))
  breaks <- pretty(range(rows$value, na.rm = TRUE) + c(-0.5, 0.5), 10)
  for (arm in arms) graphics::hist(rows$value[rows$arm == arm], breaks, main = in_words(arm), xlab = label)
}

# Results with their intervals, one above the other.
plot_forest <- function(results, label, line_at = 0) {
  need_arms()
  results <- rev(Filter(is_sound, results))
  if (!length(results)) no_data("There is no estimate to draw.")
  part <- function(name) unlist(lapply(results, `[[`, name))
  y <- seq_along(results)
  graphics::par(mar = c(4, 20, 1, 1))
  limits <- range(part("lower"), part("upper"), line_at)
  plot(part("estimate"), y, xlim = limits, ylim = range(y) + c(-0.5, 0.5), yaxt = "n", xlab = label, ylab = "", pch = 15)
  graphics::segments(part("lower"), y, part("upper"), y)
  graphics::axis(2, y, part("label"), tick = FALSE)
  graphics::abline(v = line_at, lty = 2)
}
