"""The whole-process jobs in Polars. The arguments are a job, its output, and its input files."""

import sys
from datetime import datetime, timedelta

import polars
from polars import col

END = datetime(2025, 1, 1)
DAY = timedelta(days=1)
WINDOW_DAYS = (30, 90, 180, 270, 365)
ZERO_OVER_NOTHING = "^(large|units|events|spend|baskets|later).*$"


def usual(ending):
    measures = {
        "large": col("large").sum(),
        "units": col("quantity").sum(),
        "events": polars.len(),
        "most": col("amount").max(),
        "average": col("amount").mean(),
    }
    return {f"{name}_{ending}": measure for name, measure in measures.items()}


def with_large(events):
    return events.with_columns(large=col("amount") * (col("amount") > 50))


def widen(rows, key, groupings):
    """Joining each grouping to the keys alone, all at once, beats a chain of ever wider joins."""
    keys = rows.lazy().select(key)
    matched = [keys.join(each, key, "left", maintain_order="left").drop(key) for each in groupings]
    wide = rows.hstack([column for frame in polars.collect_all(matched) for column in frame])
    return wide.with_columns(col(ZERO_OVER_NOTHING).fill_null(0))


def total_and_each(rows, category):
    yield "", rows
    for (value,), own in rows.partition_by(category, as_dict=True).items():
        yield f"_{category}_{value}", own


def snapshot(events):
    events = events.select("entity", "time", "category", "amount", "quantity").collect()
    entities = events.lazy().filter(col("time") < END).select(col("entity").unique()).collect()
    last_year = with_large(events.filter(col("time").is_between(END - 365 * DAY, END, "left")))
    groupings = [
        rows.lazy().filter(col("time") >= END - days * DAY).group_by("entity").agg(**usual(f"{days}d{ending}"))
        for ending, rows in total_and_each(last_year, "category")
        for days in WINDOW_DAYS
    ]
    return widen(entities, "entity", groupings)


def cutoffs(events, moments):
    matches = moments.join(with_large(events), "entity").select(
        "id", "large", "amount", "quantity", elapsed=col("cutoff") - col("time")
    )
    seen = matches.filter(col("elapsed").is_between(0 * DAY, 365 * DAY, "right")).collect().lazy()
    groupings = [
        seen.filter(col("elapsed") <= days * DAY).group_by("id").agg(**usual(f"{days}d")) for days in WINDOW_DAYS
    ]
    return widen(moments.collect(), "id", groupings)


def rolling(events):
    columns = {
        f"amount_{name}": getattr(col("amount"), f"rolling_{method}")(7, min_samples=1 + (method == "std"))
        for name, method in dict(mean="mean", sum="sum", max="max", stddev="std", median="median").items()
    } | {"amount_lag": col("amount").shift()}
    per_entity = {name: column.over("entity") for name, column in columns.items()}
    return events.sort("entity", "time").select("id", **per_entity).collect()


def churn(purchases, products):
    purchases = purchases.join(products, "product", "left", maintain_order="left")
    purchases = purchases.with_columns(col("customer").cast(polars.Categorical)).drop("product").collect()
    purchases = purchases.sort("time")
    splits = list(total_and_each(purchases, "department"))
    return polars.concat(churn_at(datetime(2024, month, 1), purchases, splits) for month in range(1, 13))


def churn_at(cutoff, purchases, splits):
    def by_customer(rows, start, end):
        first, last = (rows["time"].search_sorted(edge, "left") for edge in (start, end))
        return rows[first:last].lazy().group_by("customer")

    def measures(rows, days, ending):
        spend, baskets = f"spend_{ending}", f"baskets_{ending}"
        columns = {spend: col("amount").sum(), baskets: col("basket").n_unique(), f"typical_{ending}": col("amount").median()}
        grouped = by_customer(rows, cutoff - days * DAY, cutoff).agg(**columns)
        return grouped.with_columns(**{f"per_basket_{ending}": col(spend) / col(baskets)})

    idle = (cutoff - col("time").max()).dt.total_days(fractional=True)
    customers = by_customer(purchases, datetime(1970, 1, 1), cutoff).agg(idle=idle).collect()
    groupings = [measures(rows, days, f"{days}d{ending}") for ending, rows in splits for days in (30, 90, 365)]
    label = by_customer(purchases, cutoff, cutoff + 30 * DAY).agg(later=polars.len())
    return widen(customers, "customer", [*groupings, label]).with_columns(snapshot=(cutoff - DAY).date())


def fraud(payments):
    payments = payments.collect()
    for key in ("card", "merchant"):
        columns = {}
        for hours in (1, 24, 168):
            frame = dict(by="time", window_size=f"{hours}h", closed="left")
            ones = col("amount").is_not_null().cast(polars.Int32)
            columns[f"{key}_count_{hours}h"] = ones.rolling_sum_by(**frame).over(key).fill_null(0)
            columns[f"{key}_sum_{hours}h"] = col("amount").rolling_sum_by(**frame).over(key).fill_null(0)
            columns[f"{key}_max_{hours}h"] = col("amount").rolling_max_by(**frame).over(key)
        payments = payments.sort(key, "time").with_columns(**columns)
    return payments


def scan(path):
    if path.endswith(".csv"):
        return polars.scan_csv(path, schema_overrides={"time": polars.Datetime("us")})
    return polars.scan_parquet(path)


job, output, *inputs = sys.argv[1:]
compute = dict(snapshot=snapshot, cutoffs=cutoffs, rolling=rolling, churn=churn, fraud=fraud)[job]
compute(*map(scan, inputs)).write_parquet(output, compression="snappy")
