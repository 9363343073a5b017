import {
  FeatureloomError,
  formatInstant,
  printExpression,
  quote,
  valuesNode,
} from '@featureloom/core/internal';
import type { ScanNode, ValuesNode } from '@featureloom/core/internal';
import type { StoreContents } from '../store/contents.js';
import { ALL_POSITIONS } from '../store/forest.js';
import { partsAt } from '../store/key-text.js';
import { gatherRows, inTableOrder, relationOfRows } from '../store/row-set.js';
import { indexText, type TableTrees } from '../store/table-trees.js';
import type { IndexUse, PlanCompiler, RowChoice, RowFetcher } from './asking.js';
import { evaluateAll, textOfKey } from './key-cells.js';
import { runnerOf } from './node-runner.js';

const RELOAD_FIX = 'Call load({ dropAdded: true }), with tables that hold all rows.';

/** The rows of a stored table, from an index. */
export function scanFetcher(
  { table }: ScanNode,
  { keys, time, reach }: RowChoice,
  compiler: PlanCompiler,
): RowFetcher {
  const layout = { keys: keys.map(printExpression), time: time && printExpression(time) };
  const use = { table, layout, text: indexText(layout), reach: time && reach };
  compiler.uses.push(use);
  return {
    tree: { use, extend: (rows) => rows, lookups: [] },
    fetch(wanted, { contents }) {
      const range = time ? wanted.range : ALL_POSITIONS;
      const stored = contents.shape.tables.get(table)!;
      if (wanted.keys.length > 0) checkKept(stored, use, contents, range[0], wanted.earliestCutoff);
      const { prefix } = stored.indexes.get(use.text)!;
      const parts = wanted.keys.flatMap((key) =>
        contents.forest.rowsIn(contents.view, prefix + textOfKey(key), range),
      );
      return relationOfRows(inTableOrder(gatherRows(parts)), stored.layout.columns);
    },
  };
}

/** Refuses to read rows from an instant on, for a cutoff, if `retain` has let go of some. */
export function checkKept(
  table: TableTrees,
  use: IndexUse,
  { counters }: StoreContents,
  from: number,
  earliestCutoff: number,
): void {
  const { expiry } = counters.tables[table.number];
  if (!expiry) return;
  const place = `table ${quote(use.table)}`;
  if (earliestCutoff < expiry.earliestCutoff) {
    const problem = `The cutoff ${formatInstant(earliestCutoff)} is earlier than "retain" allows`;
    const fix = `Ask for ${formatInstant(expiry.earliestCutoff)} or later.`;
    throw new FeatureloomError('INVALID_DATA', problem, { place, fix });
  }
  if (use.layout.time === expiry.time && from >= expiry.keptFrom) return;
  const problem = `The spec reads rows that "retain" has let go of, from before ${formatInstant(expiry.keptFrom)}`;
  throw new FeatureloomError('INVALID_STATE', problem, { place, fix: RELOAD_FIX });
}

/** The rows of a table that the plan holds, such as a fitted step's. */
export function valuesFetcher(
  node: ValuesNode,
  { keys }: RowChoice,
  compiler: PlanCompiler,
): RowFetcher {
  const { context } = compiler;
  const needed = compiler.neededOf(node);
  const columns = evaluateAll(keys, runnerOf(node, needed)([], context), context);
  const rowsByKey = new Map<string, number[]>();
  node.rows.forEach((_, row) => {
    const text = partsAt(columns, row).join();
    (rowsByKey.get(text) ?? rowsByKey.set(text, []).get(text)!).push(row);
  });
  return {
    fetch(wanted, asking) {
      const found = wanted.keys.flatMap((key) => rowsByKey.get(textOfKey(key)) ?? []);
      const rows = found.sort((one, other) => one - other).map((row) => node.rows[row]);
      return runnerOf(valuesNode(node.schema, rows), needed)([], asking.context);
    },
  };
}
