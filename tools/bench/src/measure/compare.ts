import type { DuckDBConnection } from '@duckdb/node-api';
import { openDatabase, rowsOf, sqlText } from '../data/database.js';

/** Relative, and absolute below 1. Sums in another order differ in their last digits. */
const TOLERANCE = 1e-6;
const COLUMNS_AT_ONCE = 300;

/** Throws unless two Parquet files have the same columns, keys, nulls and values, in any order. */
export async function checkEqual(
  ours: string,
  theirs: string,
  keys: readonly string[],
): Promise<void> {
  const connection = await openDatabase();
  try {
    await connection.run(`CREATE VIEW ours AS FROM ${sqlText(ours)}`);
    await connection.run(`CREATE VIEW theirs AS FROM ${sqlText(theirs)}`);
    const differences = await findDifferences(connection, keys);
    if (differences.length > 0) {
      throw new Error(`${ours} and ${theirs} differ in ${differences.slice(0, 5).join(', ')}.`);
    }
  } finally {
    connection.closeSync();
  }
}

async function findDifferences(
  connection: DuckDBConnection,
  keys: readonly string[],
): Promise<string[]> {
  const [ours, theirs] = [
    await columnsOf(connection, 'ours'),
    await columnsOf(connection, 'theirs'),
  ];
  const names = [...new Set([...ours.keys(), ...theirs.keys()])];
  const unpaired = names.filter((name) => !ours.has(name) || !theirs.has(name));
  if (unpaired.length > 0) return unpaired.map((name) => `having the column ${name}`);
  const paired = `ours JOIN theirs USING (${keys.join(', ')})`;
  const counts = ['ours', 'theirs', paired].map((rows) => `SELECT count(*) AS size FROM ${rows}`);
  const sizes = await rowsOf<{ size: bigint }>(connection, counts.join(' UNION '));
  if (sizes.length > 1 || sizes[0].size === 0n) return ['their rows'];
  const differences: string[] = [];
  for (let first = 0; first < names.length; first += COLUMNS_AT_ONCE) {
    const some = names.slice(first, first + COLUMNS_AT_ONCE);
    const tests = some.map((name) => `count_if(${differs(name, ours.get(name)!)}) AS "${name}"`);
    const query = `SELECT ${tests.join(', ')} FROM ${paired}`;
    const [found] = await rowsOf<Record<string, bigint>>(connection, query);
    differences.push(...some.filter((name) => found[name] > 0n));
  }
  return differences;
}

async function columnsOf(connection: DuckDBConnection, view: string): Promise<Map<string, string>> {
  type Described = Record<'column_name' | 'column_type', string>;
  const columns = await rowsOf<Described>(connection, `DESCRIBE ${view}`);
  return new Map(columns.map((column) => [column.column_name, column.column_type]));
}

function differs(name: string, type: string): string {
  const [ours, theirs] = [`ours."${name}"`, `theirs."${name}"`];
  const isUnequal = `${ours} IS DISTINCT FROM ${theirs}`;
  if (type !== 'DOUBLE') return isUnequal;
  return `coalesce(abs(${ours} - ${theirs}) > ${TOLERANCE} * greatest(1, abs(${ours})), ${isUnequal})`;
}
