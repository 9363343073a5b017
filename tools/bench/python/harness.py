"""Times one run of a peer: the script's arguments are the input and the output, both Parquet."""

import json
import resource
import sys
import time

import pandas


def measure(compute):
    events = pandas.read_parquet(sys.argv[1])
    start = time.perf_counter()
    result = compute(events)
    seconds = time.perf_counter() - start
    usage = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak_bytes = usage if sys.platform == "darwin" else usage * 1024
    result.to_parquet(sys.argv[2], index=False)
    print(json.dumps({"seconds": [seconds], "peakBytes": peak_bytes}))
