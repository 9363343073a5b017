import {
  MICROS_PER_DAY,
  addDuration,
  parseDuration,
  resolveBound,
  scaleDuration,
  within,
} from '@featureloom/core/internal';
import type { Bound, Duration, TimeZone } from '@featureloom/core/internal';
import type { IndexUse } from './plan/asking.js';
import type { Expiry, IndexLayout } from './store/head.js';
import type { RowSet } from './store/row-set.js';
import { indexText, type StoredIndex, type TableTrees } from './store/table-trees.js';

/** A window of months, or one across a change of the clocks, can start earlier for a later cutoff. */
const CALENDAR_SLACK = 2 * MICROS_PER_DAY;

/** Works out what `retain` lets go of. It keeps a table whole unless only bounded windows read it. */
export class Retention {
  readonly #back: Duration | undefined;
  readonly #tables = new Map<string, { time: string; reach: Bound[] }>();

  constructor(
    retain: string | undefined,
    uses: readonly IndexUse[],
    private readonly zone: TimeZone,
  ) {
    if (retain === undefined) return;
    const duration = within({ place: '"retain"' }, () => parseDuration(retain));
    this.#back = scaleDuration(duration, -1);
    for (const { table, layout } of uses) {
      const own = uses.filter((use) => use.table === table);
      const reach = own.flatMap((use) => use.reach ?? []);
      const isBounded =
        own.every((use) => use.reach && use.layout.time === layout.time) &&
        reach.every(({ kind }) => kind !== 'unbounded');
      if (isBounded) this.#tables.set(table, { time: layout.time!, reach });
    }
  }

  /** Whether it is asked for and can let go of nothing. */
  get isIdle(): boolean {
    return this.#back !== undefined && this.#tables.size === 0;
  }

  /** Old rows are found in an index by their time alone. */
  indexesOf(table: string): IndexLayout[] {
    const own = this.#tables.get(table);
    return own ? [{ keys: [], time: own.time }] : [];
  }

  indexOf(table: TableTrees): StoredIndex | undefined {
    const [index] = this.indexesOf(table.layout.name);
    return index && table.indexes.get(indexText(index));
  }

  /** A table's expiry once it has these rows too. */
  expiryWith(table: TableTrees, rows: RowSet, before: Expiry | undefined): Expiry | undefined {
    const [own, index] = [this.#tables.get(table.layout.name), this.indexOf(table)];
    if (!own || !index || (before && before.time !== own.time)) return before;
    // One event with a mistaken year must not make all others old.
    const now = Date.now() * 1000;
    let latest = -Infinity;
    for (const time of table.positionsIn(index, rows))
      if (time > latest && time <= now) latest = time;
    const earliestCutoff = addDuration(latest, this.#back!, this.zone);
    if (earliestCutoff <= (before?.earliestCutoff ?? -Infinity)) return before;
    const starts = own.reach.map((start) => resolveBound(start, earliestCutoff, this.zone, false));
    const isElapsed = own.reach.every(
      (start) => start.kind === 'offset' && start.by.unit === 'second',
    );
    const keptFrom = Math.min(earliestCutoff, ...starts) - (isElapsed ? 0 : CALENDAR_SLACK);
    return {
      time: own.time,
      earliestCutoff,
      keptFrom: Math.max(keptFrom, before?.keptFrom ?? -Infinity),
    };
  }
}
