import type { PlanNode, RunOptions, Schema } from '@featureloom/core/internal';
import { rowsOf } from '@featureloom/engine/internal';
import { compilePlan, type CompileOptions } from '../compile.js';
import type { Density } from '../nodes/compilation.js';
import type { FirstRow, SqlQuery, SqlSession, StagedTable } from '../session.js';
import type { SqlSource } from '../source.js';
import { collect } from './batches.js';

/** Compiles parts of one plan, over the tables that it reads and the nodes that are computed so far. */
export class PlanQueries {
  readonly computed = new Map<PlanNode, StagedTable>();
  readonly densities = new Map<PlanNode, Density>();

  constructor(
    readonly session: SqlSession,
    readonly timeZone: string,
    private readonly sources: ReadonlyMap<string, SqlSource>,
    readonly options: RunOptions,
  ) {}

  readonly compile = (root: PlanNode, options: Partial<CompileOptions> = {}): SqlQuery => {
    const { session, timeZone, sources, computed, densities } = this;
    return compilePlan(
      { root, timeZone },
      { dialect: session.dialect, sources, computed, densities, ...options },
    );
  };

  readonly firstRow: FirstRow = async (root) => {
    const query = this.compile(root, { sortBy: [], limit: 1 });
    // A query for no columns selects a constant.
    const schema: Schema =
      query.schema.length > 0 ? query.schema : [{ name: 'row', type: 'integer' }];
    return rowsOf(
      await collect(this.session, { ...query, schema }, { signal: this.options.signal }),
    ).at(0);
  };

  /** Whether a node's order is the one in which its table is stored. */
  isAsStored(node: PlanNode): boolean {
    if (this.computed.has(node)) return false;
    if (node.kind === 'scan') return !this.sources.get(node.table)?.order;
    const isRowWise = node.kind === 'filter' || node.kind === 'derive' || node.kind === 'select';
    return isRowWise && this.isAsStored(node.input);
  }
}
