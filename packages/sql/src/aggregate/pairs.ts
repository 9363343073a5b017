import type { Sql } from '../dialect.js';
import { splitColumnsOf, windowConditions } from './events.js';
import type { EventTally, SqlEdges, SqlEvents } from './events.js';
import { fromRows } from './formulas/formulas.js';
import { addSplitRows } from './splits.js';
import { addTallies, rowTotals, type Tallied } from './tally.js';

interface PairQuestion {
  readonly tallies: readonly EventTally[];
  readonly edges: SqlEdges;
  /** The columns that tell cutoffs apart. */
  readonly identity: readonly Sql[];
}

/** Joins the cutoffs to a step of events. `groupBy` is the identity, as that join names it. */
type Pairing = (events: string) => { readonly from: string; readonly groupBy: readonly Sql[] };

/** Tallies for each cutoff and split, from the pairs of a cutoff and an event. */
export function tallyPairs(
  events: SqlEvents,
  { tallies, edges, identity }: PairQuestion,
  pair: Pairing,
): Tallied {
  const { statement } = events;
  return addTallies(statement, {
    tallies,
    write(tally, over, scope) {
      const conditions = windowConditions(tally.window, edges, events);
      return fromRows(tally, rowTotals(conditions, over, statement.dialect), scope);
    },
    compute(statistics) {
      const pairs = pair(addSplitRows(events.name, splitColumnsOf(tallies), statement));
      const groupBy = [...pairs.groupBy, '_split'];
      const columns = [...groupBy, ...statistics];
      return statement.add('windows', { columns, from: pairs.from, groupBy });
    },
    kept: [...identity, '_split'],
  });
}
