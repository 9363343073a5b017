// Loaded before a program, this prints the program's peak memory in bytes as it ends.
import { writeSync } from 'node:fs';
import { peakBytesSoFar } from './peak-memory.js';

process.on('exit', () => writeSync(1, `\n${peakBytesSoFar()}`));
