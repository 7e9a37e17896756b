# Writes fitted_models.json: Rscript tests/reference/fitted_models.R > tests/reference/fitted_models.json
library(forecast)
air <- AirPassengers
early <- window(air, end = c(1958, 12))
numbers <- function(x) paste0("[", paste(format(as.numeric(x), digits = 12), collapse = ", "), "]")

# An ETS fit to the first 120 values, applied to all 144 with its initial states
update_of <- function(model) {
  fit <- ets(early, model, damped = FALSE)
  again <- ets(air, model = fit, use.initial.values = TRUE)
  start <- fit$initstate
  sprintf(
    '"%s": {"weights": %s, "level": %s, "slope": %s, "season": %s, "last_fitted": %s, "mean": %s}',
    model, numbers(fit$par[c("alpha", "beta", "gamma")]), numbers(start["l"]), numbers(start["b"]),
    numbers(rev(start[-(1:2)])), numbers(tail(fitted(again), 3)), numbers(forecast(again, 3)$mean)
  )
}

# Two-step errors from a window of 30 values
errors <- function(...) numbers(tsCV(LakeHuron, h = 2, window = 30, ...)[30:96, 2])
ar1 <- function(y, h) forecast(Arima(y, c(1, 0, 0), method = "CSS"), h)
with_x <- function(y, h, xreg, newxreg) forecast(Arima(y, c(0, 1, 0), xreg = xreg), xreg = newxreg)
cat(sprintf(
  '{"update": {\n%s,\n%s\n},\n"window": {\n"ar1": %s,\n"with_x": %s\n}}\n',
  update_of("AAA"), update_of("MAM"), errors(ar1), errors(with_x, xreg = sin(1:98))
))
