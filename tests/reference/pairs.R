# Writes pairs.json. From the repository's root, with lmtest, urca and jsonlite installed:
#   Rscript tests/reference/pairs.R
suppressMessages({ library(lmtest); library(urca); library(jsonlite) })

load <- function(name) read.csv(file.path("tsedu/data/series", paste0(name, ".csv")))$value
cross <- function(x, y, ...) drop(ccf(x, y, ..., plot = FALSE, na.action = na.pass)$acf)
lead <- load("bj_lead"); sales <- load("bj_sales")
dx <- diff(lead); dy <- diff(sales)
gdp <- ts(log(load("us_gdp")), 1959, frequency = 4)
spending <- log(load("us_consumption"))

by_ar <- function(x, y) {
  model <- ar.burg(x)
  white <- function(z) na.omit(filter(z - mean(z), c(1, -model$ar), sides = 1))
  list(ar = I(model$ar), ccf = cross(white(x), white(y), 6))
}
by_ma <- function(z) filter(z - mean(z), 0.45, "recursive")
granger <- function(x, y, p) with(grangertest(x, y, p), c(F[2], `Pr(>F)`[2], Res.Df[1]))
two_steps <- function(line, k) c(ur.df(resid(line), "none", k)@teststat[1], coef(line)[1:2])

values <- list(
  default = cross(dx, dy),
  gaps = cross(replace(dx, c(10, 11, 70), NA), replace(dy, c(14, 100), NA), 6),
  overlap = cross(diff(gdp), ts(load("uk_gas"), 1960, frequency = 4), 5),
  ar = by_ar(dx, dy), ar_levels = by_ar(lead, sales),
  ma = cross(by_ma(dx), by_ma(dy), 6),
  granger = lapply(1:4, function(p) list(granger(dx, dy, p), granger(dy, dx, p))),
  engle_granger = lapply(c(0, 2), function(k) list(
    c = two_steps(lm(spending ~ gdp), k), ct = two_steps(lm(spending ~ gdp + seq_along(gdp)), k)))
)
writeLines(toJSON(values, digits = I(12)), "tests/reference/pairs.json")
