"""The fraud features of single payments from SQLite, in the quickest ways that we found.

Its arguments are the payments as CSV, a database to make or reuse, and the asked payments as JSON.
It prints each way's seconds for each payment, and the features.
"""

import csv
import json
import os
import sqlite3
import sys
import time

HOUR = 3_600_000_000
SPANS = [HOUR, 24 * HOUR, 168 * HOUR]
KEYS = ["card", "merchant"]


def build(source, path):
    """A clustered table for each key, so that a window is one run of neighbouring rows."""
    db = sqlite3.connect(path + ".part")
    db.executescript("""pragma journal_mode = off; pragma cache_size = -1000000;
        create temp table payments (id integer, card text, merchant integer, time integer, amount real)""")
    with open(source, newline="") as lines:
        rows = csv.reader(lines)
        next(rows)
        db.executemany("insert into payments values (?, ?, ?, ?, ?)", rows)
    for key, kind in zip(KEYS, ["text", "integer"]):
        db.executescript(f"""drop table if exists by_{key};
            create table by_{key} ({key} {kind}, time integer, id integer, amount real,
                primary key ({key}, time, id)) without rowid;
            insert into by_{key} select {key}, time, id, amount from payments order by 1, 2, 3""")
    db.executescript("vacuum; analyze")
    db.close()
    os.rename(path + ".part", path)


def within(key, start, end):
    return f"from by_{key} where {key} = :{key} and time >= :time - {start} and time < :time - {end}"


def one_pass(db):
    def parts(span):
        only = "" if span == SPANS[-1] else f"filter (where time >= :time - {span})"
        return f"count(*) {only}, total(amount) {only}, max(amount) {only}"

    sides = [f"(select {', '.join(map(parts, SPANS))} {within(key, SPANS[-1], 0)})" for key in KEYS]
    query = f"select * from {', '.join(sides)}"
    return lambda payment: db.execute(query, payment).fetchone()


def bands(db):
    """Reads each row once, with no test on it, and adds the bands up."""
    query = " union all ".join(
        f"select count(*), total(amount), max(amount) {within(key, start, end)}"
        for key in KEYS
        for start, end in zip(SPANS, [0, *SPANS])
    )

    def features(payment):
        result = []
        for band, (count, total, most) in enumerate(db.execute(query, payment).fetchall()):
            if band % len(SPANS) > 0:
                count, total, before = count + result[-3], total + result[-2], result[-1]
                most = before if most is None or (before is not None and before > most) else most
            result += (count, total, most)
        return result

    return features


def measure(features, warm_up, asked):
    for payment in warm_up:
        features(payment)
    seconds, results = [], []
    for payment in asked:
        start = time.perf_counter()
        result = features(payment)
        seconds.append(time.perf_counter() - start)
        results.append(result)
    return {"seconds": seconds, "features": results}


source, path, asked_file = sys.argv[1:]
if not os.path.exists(path):
    build(source, path)
db = sqlite3.connect(path, isolation_level=None)
db.executescript("pragma mmap_size = 2000000000; pragma cache_size = -1000000; pragma locking_mode = exclusive")
with open(asked_file) as file:
    warm_up, asked = json.load(file)
print(json.dumps([measure(way(db), warm_up, asked) for way in (one_pass, bands)]))
