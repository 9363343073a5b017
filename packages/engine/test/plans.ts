import { scanNode } from '@featureloom/core/internal';
import { MemoryEngine } from '../src/memory-engine.js';
import { toRelation } from '../src/tables/to-relation.js';
import { toTable } from '../src/tables/to-table.js';

/** Runs hand-made plans on the kernels alone, without the runner's checks. */
export class Plans {
  tables = new Map();

  constructor(readonly timeZone = 'UTC') {}

  scan(table) {
    const name = `table ${this.tables.size}`;
    this.tables.set(name, table);
    return scanNode(name, toRelation(table).schema);
  }

  run(root) {
    const plan = { root, timeZone: this.timeZone };
    return toTable(new MemoryEngine(this.tables).computeNow(plan, { onWarning: () => {} }));
  }
}
