"""STL of every series, shared among one process for each core."""

from multiprocessing import get_context

import numpy
from harness import measure
from statsmodels.tsa.seasonal import STL


def decompose(values):
    fit = STL(values, period=7).fit()
    return numpy.column_stack([fit.trend, fit.seasonal, fit.resid])


def compute(events):
    events = events.sort_values(["series", "time"])
    series = events["value"].to_numpy().reshape(events["series"].nunique(), -1)
    with get_context("fork").Pool() as pool:
        parts = numpy.concatenate(pool.map(decompose, series))
    return events[["id"]].assign(trend=parts[:, 0], seasonal=parts[:, 1], residual=parts[:, 2])


measure(compute)
