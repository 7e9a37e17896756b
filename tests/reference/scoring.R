# Writes scoring.json, so that the tests need no R. From the repository's root:
#   Rscript tests/reference/scoring.R
suppressMessages({ library(forecast); library(jsonlite) })
load <- function(name) read.csv(file.path("tsedu/data/series", paste0(name, ".csv")))$value

y <- load("nile")
errors <- function(f, h, step) sapply(seq(60, 97, step), function(n) y[n + h] - f(y[1:n]))
dm <- function(h, power, step = 1) {
  test <- dm.test(errors(mean, h, step), errors(function(x) tail(x, 1), h, step),
                  h = ceiling(h / step), power = power)
  list(h = h, power = power, step = step, values = unname(c(test$statistic, test$p.value)))
}
tapered <- dm.test(c(3, 1, 4, 1, 5, 1, 3, 0), rep(2, 8), h = 2, varestimator = "bartlett")
air <- ts(load("air_passengers")[1:120], frequency = 12)
limits <- function(f) list(lower = as.numeric(f$lower), upper = as.numeric(f$upper))
write_json(list(
  dm = list(dm(1, 2), dm(3, 2), dm(3, 1), dm(3, 2, 2), dm(2, 1, 2)),
  tapered = unname(c(tapered$statistic, tapered$p.value)),
  naive = limits(naive(air, 24, level = 80)),
  `seasonal naive` = limits(snaive(air, 24, level = 80))
), "tests/reference/scoring.json", digits = 10, auto_unbox = TRUE)
