import { TimeZone, scanNode } from '@featureloom/core/internal';
import type { ColumnType, Engine, Lowering, PlanNode, Rows } from '@featureloom/core/internal';
import type { MemoryTable, Schema, Value, Warning } from '@featureloom/core/internal';
import type { TableInput } from '@featureloom/engine';
import { MemoryEngine, buildColumn, cellOfValue, relationOf } from '@featureloom/engine/internal';
import { NumberColumn, rowsOf, toRelation, toTable } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import { answerAll, finish, wait } from '@featureloom/engine/internal';
import type { Routine } from '@featureloom/engine/internal';
import { expect } from 'vitest';

export type OpenEngine = (
  tables: ReadonlyMap<string, TableInput>,
  timeZone: string,
) => Promise<Engine<ColumnTable>>;

export const openMemory: OpenEngine = (tables) => Promise.resolve(new MemoryEngine(tables));

/** Tables as the SQL engines take them. */
export function asSources(
  tables: ReadonlyMap<string, TableInput>,
): Map<string, MemoryTable<TableInput>> {
  return new Map([...tables].map(([name, table]) => [name, { kind: 'memory', table }]));
}

/** Columns by name, each a type and its values. Times are ISO text, and UTC if without an offset. */
export type Columns = Readonly<Record<string, readonly [ColumnType, readonly Value[]]>>;

export function tableOf(columns: Columns): ColumnTable {
  const zone = new TimeZone('UTC');
  const built = Object.values(columns).map(([type, values]) =>
    buildColumn(type, values.length, (row) => cellOfValue(values[row], type, zone)),
  );
  return toTable(relationOf(Object.keys(columns), built, built[0].length));
}

/** A large table, with each column computed from the row's number. */
export function numbers(
  rowCount: number,
  columns: Record<string, readonly ['integer' | 'timestamp', (row: number) => number]>,
): ColumnTable {
  const built = Object.values(columns).map(
    ([type, valueAt]) =>
      new NumberColumn(
        type,
        new Float64Array(rowCount).map((_, row) => valueAt(row)),
      ),
  );
  return toTable(relationOf(Object.keys(columns), built, rowCount));
}

export interface Scenario {
  readonly tables: Readonly<Record<string, TableInput>>;
  readonly timeZone?: string;
  readonly plan: (scan: (table: string) => PlanNode) => PlanNode | Lowering<PlanNode>;
}

export interface Outcome {
  readonly schema: Schema;
  readonly rows: Rows;
  readonly warnings: readonly Warning[];
}

export async function runScenario(open: OpenEngine, scenario: Scenario): Promise<Outcome> {
  const { tables, timeZone = 'UTC' } = scenario;
  const engine = await open(new Map(Object.entries(tables)), timeZone);
  const warnings: Warning[] = [];
  const run = (root: PlanNode): Promise<ColumnTable> =>
    engine.run({ root, timeZone }, { onWarning: (warning) => warnings.push(warning) });
  try {
    const planned = scenario.plan((table) => scanNode(table, toRelation(tables[table]).schema));
    function* rowsFor(query: PlanNode): Routine<Rows> {
      return rowsOf(yield* wait(run(query)));
    }
    const noTable = (): never => expect.unreachable('A scenario has its tables.');
    const root = 'kind' in planned ? planned : await finish(answerAll(planned, rowsFor, noTable));
    const table = await run(root);
    const { schema } = toRelation(table);
    expect(schema).toEqual(root.schema);
    return { schema, rows: rowsOf(table), warnings };
  } finally {
    await engine.close();
  }
}

const TOLERANCE = 1e-9;
const MOST_SHOWN = 8;

/** The first cells in which two results differ. Floats may differ by rounding, and nothing else may. */
export function differences(actual: Outcome, expected: Outcome): string[] {
  if (actual.rows.length !== expected.rows.length) {
    return [`${actual.rows.length} rows, expected ${expected.rows.length}`];
  }
  const found = expected.schema.flatMap(({ name, type }, column) => {
    const row = expected.rows.findIndex(
      (cells, index) => !agree(actual.rows[index][column], cells[column], type),
    );
    if (row < 0) return [];
    const [got, wanted] = [actual, expected].map(({ rows }) => JSON.stringify(rows[row][column]));
    const start = JSON.stringify(expected.rows[row].slice(0, 12));
    return [`${name}: ${got}, expected ${wanted}, in row ${row}, which begins ${start}`];
  });
  return found.slice(0, MOST_SHOWN);
}

function agree(actual: Value, expected: Value, type: ColumnType): boolean {
  if (type !== 'float' || typeof actual !== 'number' || typeof expected !== 'number') {
    return actual === expected;
  }
  return Math.abs(actual - expected) <= TOLERANCE * Math.max(1, Math.abs(expected));
}

/** Runs a scenario on an engine and in process, and expects the same table and warnings of joins. */
export async function expectAgreement(open: OpenEngine, scenario: Scenario): Promise<void> {
  const expected = await runScenario(openMemory, scenario);
  // In process, this shows only that the plan runs and gives its types. Its values meet the oracle elsewhere.
  if (open === openMemory) return;
  const actual = await runScenario(open, scenario);
  expect(differences(actual, expected)).toEqual([]);
  const shared = ({ warnings }: Outcome): string[] => {
    const kept = warnings.filter(({ code }) => code === 'EMPTY_JOIN' || code.startsWith('SERIES_'));
    return [...new Set(kept.map(({ message }) => message))].sort();
  };
  expect(shared(actual)).toEqual(shared(expected));
}
