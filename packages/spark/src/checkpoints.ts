import {
  inputsOf,
  mapInputs,
  namesOf,
  neededColumns,
  scanNode,
  selectNode,
} from '@featureloom/core/internal';
import type { Plan, PlanNode, RunOptions } from '@featureloom/core/internal';
import { withQuery, type SqlSession, type SqlSource } from '@featureloom/sql/internal';
import { sqlRelation } from './connect/messages.js';
import { FILE_ORDER } from './names.js';
import type { ClusterScratch } from './tables/scratch.js';

const COSTLY: readonly PlanNode['kind'][] = ['join', 'aggregate', 'window', 'series', 'distinct'];

/**
 * Saves the result of each costly step that another builds on. Later queries, and tasks that Spark
 * retries, then start from those files and not from the tables.
 */
export class Checkpoints {
  readonly #session: SqlSession;
  readonly #scratch: ClusterScratch;
  readonly #scans = new WeakMap<PlanNode, PlanNode>();
  readonly #sources = new Map<string, SqlSource>();

  constructor(session: SqlSession, scratch: ClusterScratch) {
    this.#session = session;
    this.#scratch = scratch;
  }

  sourceOf(table: string): SqlSource | undefined {
    return this.#sources.get(table);
  }

  /** The same plan, reading checkpoints in place of the steps that they hold. */
  async rewrite({ root, timeZone }: Plan, options: RunOptions): Promise<Plan> {
    const needed = neededColumns(root);
    const visited = new Map<PlanNode, PlanNode>();
    const replace = async (node: PlanNode, isBuiltOn: boolean): Promise<PlanNode> => {
      const columns = [...needed.get(node)!];
      const saved = this.#scans.get(node);
      const savedColumns = new Set(namesOf(saved?.schema ?? []));
      if (saved && columns.every((name) => savedColumns.has(name))) {
        return { ...saved, schema: node.schema };
      }
      const isCostly = COSTLY.includes(node.kind);
      if (!isCostly || !isBuiltOn || columns.length === 0) {
        for (const input of inputsOf(node)) await visit(input, isBuiltOn || isCostly);
        return mapInputs(node, (input) => visited.get(input)!);
      }
      const plan = {
        root: selectNode(node, [...new Set([...savedColumns, ...columns])]),
        timeZone,
      };
      const scan = await this.#save(await this.rewrite(plan, options), options);
      this.#scans.set(node, scan);
      return { ...scan, schema: node.schema };
    };
    const visit = async (node: PlanNode, isBuiltOn: boolean): Promise<PlanNode> => {
      if (!visited.has(node)) visited.set(node, await replace(node, isBuiltOn));
      return visited.get(node)!;
    };
    return { root: await visit(root, false), timeZone };
  }

  /** The query is sorted, so the order of its files and of their rows is the step's own. */
  async #save(plan: Plan, options: RunOptions): Promise<PlanNode> {
    const { schema } = plan.root;
    const columns = new Map(schema.map(({ name }, position) => [name, `c${position}`]));
    const { from } = await withQuery(this.#session, plan, options, ({ sql }) => {
      const query = `SELECT * FROM (${sql}) AS result(${[...columns.values()].join(', ')})`;
      return this.#scratch.store(sqlRelation(query), { ...options, task: 'Saving a checkpoint' });
    });
    const table = `\0checkpoint ${this.#sources.size}`;
    this.#sources.set(table, { from, columns, order: FILE_ORDER });
    return scanNode(table, schema);
  }
}
