# Rscript tests/reference/mstl.R, from the repository's root, with R 4.2.2 and forecast 8.20
suppressMessages({ library(forecast); library(jsonlite) })

# Six weeks of hours, by a formula that the test repeats
t <- 1:1008
y <- 50 + t / 100 + (5 + t / 300) * sin(2 * pi * t / 24) - 8 * ((t %/% 24) %% 7 >= 5) + ((t * t) %% 101) / 50
at <- c(1:3, seq(50, 1000, 95), 1006:1008)
case <- function(periods, options = list(), ...) {
  parts <- mstl(msts(y, periods), ...)
  list(periods = periods, options = c(list(method = "stl"), options), parts = unclass(parts)[at, -1])
}
cases <- list(
  case(c(24, 168)), case(c(7, 24, 168)), case(c(24, 168), list(multiplicative = TRUE), lambda = 0),
  case(c(24, 168), list(seasonal_window = "periodic"), s.window = "periodic"),
  case(c(24, 168), list(seasonal_window = c(7, 35), trend_window = 301), s.window = c(7, 35), t.window = 301)
)
write_json(list(at = at - 1, cases = cases), "tests/reference/mstl.json", digits = I(11), auto_unbox = TRUE)
