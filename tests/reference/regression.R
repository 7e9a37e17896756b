# Writes regression.json, so that the tests need no R. From the repository's root:
#   Rscript tests/reference/regression.R
suppressMessages({ library(forecast); library(jsonlite) })
options(warn = -1)

load <- function(name) read.csv(file.path("tsedu/data/series", paste0(name, ".csv")))$value
plain <- function(x) I(unname(as.numeric(x)))
tight <- list(reltol = 1e-14, maxit = 5000)
h <- 6

# Each returns the regressors at the times t, which run past the end of the series.
last <- function(name, t) { x <- load(name); x[pmin(t, length(x))] }
tables <- list(
  none = function(t) NULL,
  year = function(t) cbind(year = t + 1874 - 1920),
  dam = function(t) cbind(step_1899 = t >= 29, pulse_1913 = t == 43) + 0,
  belts = function(t) cbind(petrol = log(last("uk_petrol_price", t)), law = t >= 170),
  months = function(t) cbind(trend = t, outer((t - 1) %% 12 + 1, 2:12, "==")),
  waves = function(t) do.call(cbind, lapply(1:2, function(k)
    cbind(sin(2 * pi * k * t / 12), cos(2 * pi * k * t / 12))))
)

fit_case <- function(name, table, order, seasonal = c(0, 0, 0, 1), log = FALSE, holes = NULL,
                     method = "CSS-ML", fixed = NULL) {
  y <- load(name)
  if (log) y <- base::log(y)
  y[holes + 1] <- NA
  n <- length(y)
  shift <- if (order[2] + seasonal[2] > 0) y[1] else 0  # see r_values.R
  x <- tables[[table]](1:n)
  fitted <- function(control)
    arima(y - shift, order, list(order = seasonal[1:3], period = seasonal[4]), xreg = x,
          method = method, kappa = 1e8, optim.control = control, SSinit = "Rossignol2011",
          fixed = fixed, transform.pars = is.null(fixed))
  # R's usual step for derivatives, 0.001, is too coarse for the standard error of a trend. But
  # with differences, a finer one is lost in the rounding that kappa brings.
  fit <- fitted(tight)
  if (shift == 0) fit <- fitted(c(tight, list(ndeps = rep(1e-4, sum(fit$mask)))))
  ahead <- predict(fit, h, newxreg = tables[[table]](n + 1:h))
  se <- replace(0 * coef(fit), fit$mask, sqrt(diag(fit$var.coef)))
  list(name = name, table = table, order = order, seasonal = seasonal, log = log,
       holes = plain(holes), method = if (method == "CSS") "css" else "ml",
       fixed = plain(which(!fit$mask) - 1), coef = plain(coef(fit)), se = plain(se),
       sigma2 = fit$sigma2, loglik = fit$loglik, aic = fit$aic, mean = plain(ahead$pred + shift),
       forecast_se = plain(ahead$se))
}

automatic <- function(name, table, period = 1, log = FALSE) {
  y <- ts(if (log) base::log(load(name)) else load(name), frequency = period)
  fit <- auto.arima(y, xreg = tables[[table]](seq_along(y)), approximation = FALSE)
  list(name = name, table = table, period = period, log = log, d = fit$arma[6], D = fit$arma[7],
       aicc = fit$aicc)
}

write_json(list(
  fits = list(
    fit_case("lake_huron", "year", c(2, 0, 0)),
    fit_case("lake_huron", "year", c(1, 0, 1), holes = c(0, 10, 11, 50)),
    fit_case("lake_huron", "year", c(1, 0, 1), method = "CSS"),
    fit_case("nile", "dam", c(0, 0, 0)),
    fit_case("nile", "dam", c(1, 1, 0), holes = c(20, 21, 60)),
    fit_case("uk_drivers", "belts", c(1, 0, 1), c(0, 1, 1, 12), log = TRUE),
    fit_case("uk_drivers", "belts", c(0, 1, 1), c(1, 0, 0, 12), log = TRUE, method = "CSS"),
    fit_case("air_passengers", "months", c(1, 0, 0), log = TRUE),
    fit_case("air_passengers", "waves", c(0, 1, 1), log = TRUE),
    fit_case("lh", "none", c(3, 0, 0), fixed = c(NA, 0, NA, NA)),
    fit_case("lh", "none", c(1, 0, 1), fixed = c(NA, NA, 2)),
    fit_case("lh", "none", c(0, 0, 3), fixed = c(NA, NA, 0.1, NA), method = "CSS"),
    fit_case("lh", "none", c(0, 0, 3), fixed = c(NA, 0, NA, NA)),
    fit_case("lynx", "none", c(11, 0, 0), log = TRUE, fixed = c(NA, NA, 0, NA, rep(0, 5), NA, NA, NA)),
    fit_case("presidents", "none", c(2, 0, 1), c(1, 0, 0, 4), fixed = c(NA, NA, 0.5, -0.1, 50)),
    fit_case("lake_huron", "year", c(2, 0, 0), fixed = c(0.9, NA, NA, -0.01))
  ),
  automatic = list(automatic("lake_huron", "year"), automatic("nile", "dam"),
                   automatic("uk_drivers", "belts", 12, log = TRUE))
), "tests/reference/regression.json", auto_unbox = TRUE, digits = 10)
