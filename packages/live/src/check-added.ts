import { FeatureloomError, columnsOf, exactField, quote } from '@featureloom/core/internal';
import { evaluate, takeRows, type Relation } from '@featureloom/engine/internal';
import type { LivePlan } from './plan/live-plan.js';
import type { RowReader } from './read-rows.js';
import type { TableTrees } from './store/table-trees.js';

/** Refuses a row without its key, or one that every later `get` of it would stop at. */
export function checkAdded(
  rows: Relation,
  table: TableTrees,
  reader: RowReader,
  plan: LivePlan,
): void {
  reader.checkNoNulls(rows, table.layout.key);
  const ofIndexes = [...table.indexes.values()].flatMap(({ keys, time }) =>
    time ? [...keys, time] : keys,
  );
  for (const value of [...ofIndexes, ...plan.parsedTimesOf(table.layout.name)]) {
    const faultIn = (own: Relation): FeatureloomError | undefined => {
      try {
        return void evaluate(value, own, plan.context);
      } catch (error) {
        if (error instanceof FeatureloomError) return error;
        throw error;
      }
    };
    const isStored = [...columnsOf(value)].every((name) => exactField(rows.schema, name));
    if (!isStored || !faultIn(rows)) continue;
    for (let row = 0; row < rows.rowCount; row++) {
      const fault = faultIn(takeRows(rows, Int32Array.of(row)));
      const [column] = columnsOf(value);
      if (fault)
        throw reader.fault(
          row,
          `has a wrong ${quote(column)}: ${fault.problem},`,
          fault.fix,
          column,
        );
    }
  }
}
