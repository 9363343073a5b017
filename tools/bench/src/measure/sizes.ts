import type { TableFiles } from '../contestants/contestant.js';
import type { Sizes } from '../contestants/floor.js';
import { openDatabase, rowsOf, sqlText } from '../data/database.js';

const BYTES_PER_CELL = 8;
const ALLOWED_OVERHEAD_BYTES = 200e6;

async function cellsOf(paths: readonly string[]): Promise<number> {
  const connection = await openDatabase();
  const query = `SELECT sum(row_group_num_rows)::DOUBLE AS cells
    FROM parquet_metadata([${paths.map(sqlText).join(', ')}])`;
  const [{ cells }] = await rowsOf<{ cells: number }>(connection, query);
  connection.closeSync();
  return cells;
}

export async function sizesOf(inputs: TableFiles, output: string): Promise<Sizes> {
  return { inputCells: await cellsOf(Object.values(inputs)), outputCells: await cellsOf([output]) };
}

/** 2 × (input + output) + 200 MB */
export function allowedBytes(sizes: Sizes, inputBytes = BYTES_PER_CELL * sizes.inputCells): number {
  return 2 * (inputBytes + BYTES_PER_CELL * sizes.outputCells) + ALLOWED_OVERHEAD_BYTES;
}
