# Rscript tests/reference/decomposition.R, from the repository's root, with R 4.2.2
library(jsonlite)

# Ten years of days, by a formula that the test repeats
t <- 1:3653
daily <- t / 200 + 3 * sin(2 * pi * t / 365) + (t %% 7) / 2 + ((t * t) %% 101) / 50
spoilt <- as.numeric(UKgas)[1:107]
spoilt[50:56] <- spoilt[50:56] + c(900, -700, 800, -900, 600, -800, 700)
series <- list(air = as.numeric(AirPassengers), gas = as.numeric(UKgas)[1:107], spoilt = spoilt,
               short = as.numeric(AirPassengers)[1:41], daily = daily)

kept <- function(n) unique(c(1:3, round(seq(1, n, length.out = 14)), n - 2:0))
case <- function(name, period, options, parts) {
  at <- kept(length(series[[name]]))
  c(list(series = name, period = period, options = options, at = at - 1),
    lapply(parts, function(part) as.numeric(part)[at]))
}
classical <- function(name, period, type) {
  d <- decompose(ts(series[[name]], frequency = period), type)
  case(name, period, list(multiplicative = type == "multiplicative"),
       list(trend = d$trend, seasonal = d$seasonal, remainder = d$random))
}
by_loess <- function(name, period, s = 11, t = NULL, robust = FALSE, logs = FALSE) {
  x <- ts(series[[name]], frequency = period)
  d <- stl(if (logs) log(x) else x, s.window = s, t.window = t, robust = robust)
  p <- as.data.frame(if (logs) exp(d$time.series) else d$time.series)
  options <- list(method = "stl", robust = robust, multiplicative = logs)
  if (s != 11) options$seasonal_window <- s
  options$trend_window <- t
  strength <- function(part) {
    r <- d$time.series[, "remainder"]
    max(0, 1 - var(r) / var(d$time.series[, part] + r))
  }
  c(case(name, period, options, c(p, list(weights = d$weights))),
    list(strengths = c(strength("trend"), strength("seasonal"))))
}

cases <- list(
  classical("air", 12, "additive"), classical("air", 12, "multiplicative"),
  classical("gas", 4, "multiplicative"), classical("daily", 7, "additive"),
  by_loess("air", 12), by_loess("air", 12, logs = TRUE), by_loess("air", 12, "periodic"),
  by_loess("air", 12, 7, 201), by_loess("short", 12, 35), by_loess("gas", 2),
  by_loess("gas", 4, 7, 11), by_loess("gas", 4, robust = TRUE, logs = TRUE),
  by_loess("gas", 4, "periodic", robust = TRUE), by_loess("spoilt", 4, 7, 7, robust = TRUE),
  by_loess("daily", 7), by_loess("daily", 365), by_loess("daily", 365, robust = TRUE)
)
write_json(list(series = series[names(series) != "daily"], cases = cases),
           "tests/reference/decomposition.json", digits = I(11), auto_unbox = TRUE, na = "null")
