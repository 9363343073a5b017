// Loaded before a program, this prints the program's peak memory in bytes as it ends.
import { writeSync } from 'node:fs';

process.on('exit', () => writeSync(1, `\n${process.resourceUsage().maxRSS * 1024}`));
