"""Times one run of a peer: the script's arguments are the input and the output, both Parquet."""

import json
import re
import resource
import sys
import time

import pandas


def peak_bytes_so_far():
    """On Linux, ru_maxrss starts at the size of the parent. On macOS it is in bytes."""
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    with open("/proc/self/status") as status:
        return 1024 * int(re.search(r"VmHWM:\s*(\d+)", status.read())[1])


def measure(compute):
    events = pandas.read_parquet(sys.argv[1])
    start = time.perf_counter()
    result = compute(events)
    seconds = time.perf_counter() - start
    peak_bytes = peak_bytes_so_far()
    result.to_parquet(sys.argv[2], index=False)
    print(json.dumps({"seconds": [seconds], "peakBytes": peak_bytes}))
