"""Runs a command, and prints its seconds from start to end and its peak memory."""

import json
import os
import sys
import time

start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
seconds = time.perf_counter() - start
# ru_maxrss is in bytes on macOS, and elsewhere in kilobytes.
peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(json.dumps({"seconds": [seconds], "peakBytes": peak_bytes}))
sys.exit(os.waitstatus_to_exitcode(status))
