"""One step in Polars, from files to a file. The arguments are the step, its output, and its input files."""

import sys
from datetime import timedelta

import polars
from polars import col

SMOOTHING = 10


def resample(events):
    weekly = events.group_by("entity", col("time").dt.truncate("1w").dt.date()).agg(
        total=col("amount").sum(), most=col("amount").max()
    )
    weekly = weekly.collect().lazy()
    firsts = weekly.group_by("entity").agg(first=col("time").min(), last=col("time").max())
    grid = firsts.select("entity", time=polars.date_ranges("first", col("last").max(), "1w")).explode("time")
    filled = grid.join(weekly, on=["entity", "time"], how="left")
    return filled.with_columns(col("total").fill_null(0)).sort("entity", "time")


def lag(days):
    earlier = days.select("series", col("time") + timedelta(days=7), before="value")
    return days.join(earlier, on=["series", "time"], how="left", maintain_order="left")


def shift(days):
    frames = days.sort("series", "time").rolling("time", period="28d", offset="-29d", group_by="series")
    usual = frames.agg(usual=col("value").mean())
    return days.join(usual, on=["series", "time"], how="left", maintain_order="left")


def sessions(events):
    begins = (col("time").diff() > timedelta(days=7)).fill_null(True)
    return events.with_columns(session=begins.cum_sum().over("entity", order_by="time"))


def distinct(events):
    return events.filter(col("time") == col("time").max().over("entity")).unique("entity", keep="last")


def target_encode(events):
    """No two events share a time, so the rows before one in order are the earlier ones."""
    label = col("amount")
    prior = label.cum_sum().shift(1) / polars.int_range(polars.len())
    total = (label.cum_sum() - label).over("product")
    count = polars.int_range(polars.len()).over("product")
    return events.sort("time").with_columns(rate=(total + SMOOTHING * prior) / (count + SMOOTHING))


def scale(events):
    value = col("amount")
    spread = value.quantile(0.75, "linear") - value.quantile(0.25, "linear")
    return events.with_columns(
        share=polars.len().over("product") / polars.len(),
        unit=(value - value.min()) / (value.max() - value.min()),
        robust=(value - value.median()) / spread,
    )


STEPS = {
    "resample": resample,
    "lag": lag,
    "shift": shift,
    "sessions": sessions,
    "distinct": distinct,
    "sort": lambda events: events.sort("category", "time", descending=[False, True], maintain_order=True),
    "limit": lambda events: events.sort("time", descending=True, maintain_order=True).head(1000),
    "union": lambda events, more: polars.concat([events, more], how="diagonal_relaxed"),
    "cross": lambda events, plans: events.join(plans, how="cross", maintain_order="left_right"),
    "targetEncode": target_encode,
    "scalers": scale,
}

step, output, *inputs = sys.argv[1:]
STEPS[step](*map(polars.scan_parquet, inputs)).collect().write_parquet(output, compression="snappy")
