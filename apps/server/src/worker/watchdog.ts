// A thread of its own, so that it acts while the main thread is busy. It watches resident memory,
// because typed arrays and DuckDB lie outside the heap that V8 limits.
import { writeSync } from 'node:fs';
import { workerData } from 'node:worker_threads';
import { MEMORY_ALARM_DESCRIPTOR, killGroup } from '../process/protocol.js';

const WATCH_MILLISECONDS = 25;

const { mostBytes, serverId } = workerData as { mostBytes: number; serverId: number };

setInterval(() => {
  if (process.ppid !== serverId) killGroup(process.pid);
  if (process.memoryUsage.rss() <= mostBytes) return;
  try {
    writeSync(MEMORY_ALARM_DESCRIPTOR, '!');
  } finally {
    killGroup(process.pid);
  }
}, WATCH_MILLISECONDS);
