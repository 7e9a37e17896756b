# Writes r_smoothing.json, so that the tests need no R. From the repository's root:
#   Rscript tests/reference/r_smoothing.R
# Needs the packages forecast and jsonlite.
suppressMessages({ library(forecast); library(jsonlite) })

load <- function(name, period) {
  ts(read.csv(file.path("tsedu/data/series", paste0(name, ".csv")))$value, frequency = period)
}
plain <- function(x) I(unname(as.numeric(x)))

# Weights that are well inside their limits, so that each of them matters. R finds the states.
given <- function(name, period, error, trend, season) {
  fit <- ets(load(name, period), paste0(error, substr(trend, 1, 1), season), damped = trend == "Ad",
             alpha = 0.4, beta = if (trend != "N") 0.05, gamma = if (season != "N") 0.3,
             phi = if (trend == "Ad") 0.9, restrict = FALSE)
  # R has no formula for ETS(A,*,M). In forecast 8.20, those for ETS(*,N,A) and ETS(*,Ad,M) disagree
  # with R's own recursion (docs/conventions.md). So for all these, run that recursion forward.
  simulated <- grepl("A,.*,M|N,A\\)|Ad,M", fit$method)
  h <- 2 * period + 2
  if (simulated) {
    set.seed(1)
    mean <- simulate(fit, h, innov = rep(0, h))
    se <- apply(replicate(10000, simulate(fit, h)), 1, sd)
  } else {
    ahead <- forecast(fit, h, level = 90)
    mean <- ahead$mean
    se <- (ahead$upper - mean) / qnorm(0.95)
  }
  first <- fit$states[1, ]
  list(series = name, period = period, model = fit$method, level = first[["l"]],
       slope = if (trend != "N") first[["b"]],
       season = if (season != "N") plain(rev(tail(first, period))),
       fitted = plain(tail(fitted(fit), 4)), residuals = plain(tail(residuals(fit), 4)),
       loglik = fit$loglik, sigma2 = fit$sigma2, simulated = simulated,
       mean = plain(mean), se = plain(se))
}
forms <- expand.grid(error = c("A", "M"), trend = c("N", "A", "Ad"), season = c("N", "A", "M"),
                     stringsAsFactors = FALSE)

chosen <- function(name, period) {
  fit <- ets(load(name, period))
  list(series = name, period = period, model = fit$method, loglik = fit$loglik, aicc = fit$aicc)
}

theta <- function(name, period) {
  ahead <- thetaf(load(name, period), 14, level = 95)
  list(series = name, period = period, alpha = unname(ahead$model$alpha),
       drift = unname(ahead$model$drift), mean = plain(ahead$mean), upper = plain(ahead$upper))
}

series <- c("air_passengers", "arrivals_uk", "nile", "www_usage", "lake_huron", "lh")
periods <- c(12, 4, 1, 1, 1, 4)
write_json(list(
  given = unname(c(Map(given, "arrivals_uk", 4, forms$error, forms$trend, forms$season),
                   list(given("air_passengers", 12, "M", "A", "M")))),
  chosen = unname(Map(chosen, series, periods)),
  theta = unname(Map(theta, series, periods))
), "tests/reference/r_smoothing.json", digits = I(12), auto_unbox = TRUE, null = "null")
