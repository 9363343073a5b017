"""The snapshot's 25 totals. Featuretools takes one window in a call."""

import warnings

warnings.simplefilter("ignore")

import featuretools
import pandas
from featuretools.primitives import Count, Max, Mean, Sum
from harness import measure

CUTOFF = pandas.Timestamp("2025-01-01")
WINDOW_DAYS = [30, 90, 180, 270, 365]


def entity_set(events):
    rows = events[["entity", "time", "amount", "quantity"]].assign(
        time=events["time"].astype("datetime64[ns]"),
        large=events["amount"].where(events["amount"] > 50),
    )
    tables = featuretools.EntitySet()
    tables.add_dataframe(rows, "events", index="id", make_index=True, time_index="time")
    return tables.normalize_dataframe("events", "entities", "entity", make_time_index=False)


def compute(events):
    tables = entity_set(events)
    measures = {
        "large": ("large", Sum),
        "units": ("quantity", Sum),
        "events": ("id", Count),
        "most": ("amount", Max),
        "average": ("amount", Mean),
    }
    windows = []
    for days in WINDOW_DAYS:
        features = [
            featuretools.Feature(
                tables["events"].ww[column], parent_dataframe_name="entities", primitive=primitive
            ).rename(f"{name}_{days}d")
            for name, (column, primitive) in measures.items()
        ]
        windows.append(
            featuretools.calculate_feature_matrix(
                features, tables, CUTOFF, training_window=f"{days} days", include_cutoff_time=False
            )
        )
    return pandas.concat(windows, axis=1).reset_index()


measure(compute)
