# Writes r_values.json, so that the tests need no R. From the repository's root:
#   Rscript tests/reference/r_values.R
# Needs the packages forecast, tseries, urca and jsonlite.
suppressMessages({ library(forecast); library(tseries); library(urca); library(jsonlite) })
options(warn = -1)

load <- function(name) read.csv(file.path("tsedu/data/series", paste0(name, ".csv")))$value
each <- function(names, f) sapply(names, function(name) f(load(name)), simplify = FALSE)
plain <- function(x) I(unname(as.numeric(x)))
whole <- c("lh", "lake_huron", "lynx", "nile", "sunspots", "www_usage", "air_passengers")
tight <- list(reltol = 1e-14, maxit = 2000)

fit_case <- function(name, order, seasonal = c(0, 0, 0, 1), log = FALSE, holes = NULL,
                     drift = FALSE, method = "CSS-ML") {
  y <- load(name)
  if (log) y <- base::log(y)
  y[holes + 1] <- NA
  # R gives the values that differencing starts from a prior of variance kappa around zero. A
  # large kappa, and a series moved to start at zero, bring that close to no prior at all.
  shift <- if (order[2] + seasonal[2] > 0) y[1] else 0
  n <- length(y)
  fit <- arima(y - shift, order, list(order = seasonal[1:3], period = seasonal[4]),
               xreg = if (drift) 1:n, method = method, kappa = 1e8, optim.control = tight,
               SSinit = "Rossignol2011")
  ahead <- predict(fit, 14, newxreg = if (drift) n + 1:14)
  k <- sum(fit$arma[1:4])
  errors <- residuals(fit)
  # The values that differencing starts from (after a gap, a later one) get residuals near zero.
  lost <- order[2] + seasonal[2] * seasonal[4]
  errors[seq_len(lost)] <- NA
  start <- which(!is.na(errors))[seq_len(lost)]
  errors[start[order(abs(errors[start]))][seq_len(sum(is.na(y[seq_len(lost)])))]] <- NA
  list(name = name, order = order, seasonal = seasonal, log = log, holes = plain(holes),
       drift = drift, coef = plain(coef(fit)), se = plain(sqrt(diag(fit$var.coef))),
       sigma2 = fit$sigma2, loglik = fit$loglik, aic = fit$aic, bic = BIC(fit), nobs = fit$nobs,
       last_residuals = plain(tail(errors, 30)), mean = plain(ahead$pred + shift),
       forecast_se = plain(ahead$se), ljung_box = unname(Box.test(errors, 12, "Ljung", k)$statistic))
}

profile_limits <- function(y, order, j) {
  fit <- arima(y, order, optim.control = tight)
  drop <- function(value) {
    fixed <- replace(rep(NA, length(coef(fit))), j, value)
    held <- arima(y, order, fixed = fixed, transform.pars = FALSE, optim.control = tight)
    2 * (fit$loglik - held$loglik) - qchisq(0.95, 1)
  }
  reach <- 3 * sqrt(fit$var.coef[j, j])
  sapply(c(-1, 1), function(side) uniroot(drop, coef(fit)[j] + c(0, side * reach), tol = 1e-9)$root)
}

airline <- function(biasadj) {
  fit <- Arima(AirPassengers, c(0, 1, 1), c(0, 1, 1), lambda = 0.3, kappa = 1e8, optim.control = tight)
  fit$sigma2 <- mean(tail(residuals(fit), fit$nobs)^2)  # as arima has it, not over n - k
  ahead <- forecast(fit, 12, level = 80, biasadj = biasadj)
  list(mean = plain(ahead$mean), lower = plain(ahead$lower), upper = plain(ahead$upper))
}

test_result <- function(test) list(statistic = unname(test$statistic), p = test$p.value)

values <- list(
  versions = paste(R.version.string, "| forecast", packageVersion("forecast"),
                   "| tseries", packageVersion("tseries"), "| urca", packageVersion("urca")),
  theory = list(
    acf = plain(ARMAacf(c(0.5, -0.3), c(0.4, 0.2, -0.6), 12)),
    pacf = plain(ARMAacf(c(0.5, -0.3), c(0.4, 0.2, -0.6), 12, pacf = TRUE)),
    psi = plain(ARMAtoMA(c(0.5, -0.3), c(0.4, 0.2, -0.6), 12))),
  correlograms = each(c(whole, "presidents"), function(y) {
    y <- y[which(!is.na(y))[1]:length(y)]
    of <- function(type) plain(acf(y, 12, type, plot = FALSE, na.action = na.pass)$acf)
    list(acvf = of("covariance"), acf = of("correlation"), pacf = of("partial"))
  }),
  periodograms = each(c("lh", "lynx"), function(y) {
    of <- function(...) plain(spec.pgram(y, ..., taper = 0, fast = FALSE, demean = TRUE,
                                         detrend = FALSE, plot = FALSE)$spec)
    list(raw = of(), smoothed = of(spans = 5))
  }),
  lambda = list(air_passengers = BoxCox.lambda(AirPassengers), lynx = BoxCox.lambda(lynx),
                arrivals = BoxCox.lambda(ts(load("arrivals"), frequency = 4))),
  autoregressions = each(whole, function(y) {
    yw <- ar.yw(y, FALSE, 3)
    burg <- ar.burg(y, FALSE, 3)
    lags <- embed(y, 4)
    ols <- lm(lags[, 1] ~ lags[, -1])
    b <- coef(ols)
    slope <- c(1, rep(b[1] / (1 - sum(b[-1])), 3)) / (1 - sum(b[-1]))  # of the mean
    list(yw = plain(yw$ar), yw_sigma2 = yw$var.pred, yw_se = plain(sqrt(diag(yw$asy.var.coef))),
         burg = plain(burg$ar), burg_sigma2 = burg$var.pred, ols = plain(b),
         ols_se = plain(sqrt(c(diag(vcov(ols))[-1], slope %*% vcov(ols) %*% slope))),
         ols_sigma2 = mean(resid(ols)^2))
  }),
  ml = list(
    fit_case("lh", c(1, 0, 1)), fit_case("lh", c(3, 0, 0)), fit_case("lh", c(0, 0, 2)),
    fit_case("lake_huron", c(2, 0, 0)), fit_case("lake_huron", c(0, 1, 1)),
    fit_case("lynx", c(2, 0, 2), log = TRUE), fit_case("nile", c(1, 1, 1)),
    fit_case("sunspots", c(9, 0, 0)), fit_case("www_usage", c(1, 1, 1)),
    fit_case("www_usage", c(0, 2, 2)), fit_case("us_gdp", c(2, 1, 0), log = TRUE, drift = TRUE),
    fit_case("presidents", c(1, 0, 0)), fit_case("presidents", c(1, 0, 1), c(1, 0, 0, 4)),
    fit_case("air_passengers", c(0, 1, 1), c(0, 1, 1, 12), TRUE),
    fit_case("air_passengers", c(1, 1, 0), c(2, 1, 0, 12), TRUE),
    fit_case("air_passengers", c(0, 1, 1), c(0, 1, 1, 12), TRUE, holes = c(40, 41, 77, 142, 143)),
    fit_case("arrivals_uk", c(0, 1, 1), c(1, 1, 1, 4), TRUE),
    fit_case("co2", c(1, 1, 1), c(0, 1, 1, 12))),
  css = list(
    fit_case("lh", c(1, 0, 1), method = "CSS"), fit_case("lake_huron", c(2, 0, 0), method = "CSS"),
    fit_case("www_usage", c(1, 1, 1), method = "CSS"),
    fit_case("air_passengers", c(0, 1, 1), c(1, 1, 1, 12), TRUE, method = "CSS")),
  profile = lapply(1:3, function(j) profile_limits(load("lh"), c(1, 0, 1), j)),
  box_cox = list(median = airline(FALSE), adjusted = airline(TRUE)),
  smoothing = each(c("nile", "lh"), function(y) {
    fit <- ses(y, 3, opt.crit = "mse")
    list(alpha = unname(fit$model$par[1]), mse = fit$model$mse, mean = fit$mean[1])
  }),
  accuracy = {
    train <- window(AirPassengers, end = c(1958, 12))
    plain(accuracy(snaive(train, 24), AirPassengers)[2, c("RMSE", "MAE", "MASE")])
  },
  validation = {
    errors <- tsCV(load("lh"), function(y, h) forecast(Arima(y, c(1, 0, 0), optim.control = tight), h), 2)
    errors[36:46, ]
  },
  tests = each(whole, function(y) list(
    adf = test_result(adf.test(y)),
    adf_c = ur.df(y, "drift", 2)@teststat[1], adf_n = ur.df(y, "none", 2)@teststat[1],
    kpss = test_result(kpss.test(y)), kpss_ct = test_result(kpss.test(y, "Trend")),
    ljung_box = test_result(Box.test(diff(y), 8, "Ljung", 2)),
    jarque_bera = test_result(jarque.bera.test(y))))
)
writeLines(paste0("{\n", paste0('"', names(values), '": ', sapply(
  values, toJSON, auto_unbox = TRUE, digits = I(11), na = "null"), collapse = ",\n"), "\n}"),
  "tests/reference/r_values.json")
