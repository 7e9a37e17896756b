# Reads cases as JSON, and prints the positions (from 0) of tsoutliers. Called by outliers.py.
suppressMessages({ library(forecast); library(jsonlite) })
cases <- lapply(fromJSON(file("stdin"), simplifyVector = FALSE), lapply, unlist)
find <- function(case) tsoutliers(ts(case$y, frequency = case$period))$index - 1
time <- system.time(found <- lapply(cases, function(case) I(unname(find(case)))))
cat(toJSON(list(seconds = time[["user.self"]] + time[["sys.self"]], found = found), auto_unbox = TRUE))
