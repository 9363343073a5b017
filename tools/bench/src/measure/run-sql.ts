// The peer of the whole command: a process that runs a file of SQL on DuckDB.
import { readFileSync } from 'node:fs';
import { openDatabase } from '../data/database.js';

const connection = await openDatabase();
await connection.run(readFileSync(process.argv[2], 'utf8'));
