import { openBackend } from '#backend';
import {
  FeatureloomError,
  TimeZone,
  checkChoice,
  checkOptionNames,
  lowerAsync,
  printWarning,
  quote,
  scanNode,
  selectNode,
} from '@featureloom/core/internal';
import type { PlanNode, RunOptions, Warning, WarningHandler } from '@featureloom/core/internal';
import type { TableInput } from '@featureloom/engine';
import { MemoryEngine, rowsOf, toRelation } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import { emptyTable } from '../plan/dry-run.js';
import { SpecLowering } from '../plan/lower-spec.js';
import { scanTable } from '../plan/scan-table.js';
import { atSpecLine } from '../spec/origin.js';
import type { Spec } from '../spec/spec.js';
import { STATE_FORMAT } from '../state/fitted-state.js';
import type { FittedState } from '../state/fitted-state.js';
import { checkStored } from '../state/stored-format.js';
import { SPEC_OPTION_NAMES } from './options.js';
import type { SpecOptions } from './options.js';
import { withDeclaredTypes } from './run-setting.js';
import type { SpecRun } from './spec-run.js';
import { tableOfRows } from './table-of-rows.js';
import type { Row } from './table-of-rows.js';
import { withRun } from './with-run.js';

export interface PrepareSpecOptions extends Omit<SpecOptions, 'engine'> {
  /** The tables that each call to `score` brings. The others are read once, now. */
  readonly scored: readonly string[];
}

/** A fitted spec that is ready for many small tables. */
export interface Scorer {
  /**
   * Gives what `transformSpec` would. A table may also be an array of row objects, with times as
   * ISO text, in which a missing key is null.
   */
  score(
    tables: Readonly<Record<string, TableInput | readonly Row[]>>,
    options?: RunOptions,
  ): Promise<ColumnTable>;
}

/**
 * Checks a fitted spec and loads its fixed tables once, to score many small tables in this process.
 *
 * @example
 * const scorer = await prepareSpec(spec, state, { scored: ['sales'] });
 * const features = await scorer.score({ sales: [{ id: 7, at: '2024-06-01', amount: 12.5 }] });
 */
export async function prepareSpec(
  spec: Spec,
  state: FittedState,
  options: PrepareSpecOptions,
): Promise<Scorer> {
  checkOptions(options);
  const { scored, ...shared } = options;
  const fitted = checkStored(STATE_FORMAT, state).tables;
  const names = fitted.map(({ name }) => name);
  const standIns = scored.map((name): [string, TableInput] => {
    const { columns } = fitted[names.indexOf(checkChoice('table', name, names))];
    return [name, emptyTable(columns)];
  });
  const tables = { ...options.tables, ...Object.fromEntries(standIns) };
  const request = { ...shared, tables, state, engine: 'memory' } as const;
  return withRun(spec, request, openBackend, async (run) => {
    const fixed = await readFixedTables(run, scored);
    return new PreparedSpec(run, fixed, scored, options.onWarning ?? printWarning);
  });
}

function checkOptions(options: Partial<PrepareSpecOptions> = {}): void {
  checkOptionNames(options, ['scored', ...SPEC_OPTION_NAMES.filter((name) => name !== 'engine')]);
  if (Array.isArray(options.scored)) return;
  throw new FeatureloomError('INVALID_OPTION', '"scored" is not a list', {
    fix: "Name the tables that each call brings, as in { scored: ['sales'] }.",
  });
}

async function readFixedTables(
  run: SpecRun,
  scored: readonly string[],
): Promise<Map<string, TableInput>> {
  const fixed = new Map<string, TableInput>();
  for (const [name, schema] of run.tables.schemas) {
    if (scored.includes(name)) continue;
    const columns = run.tables.requests.get(name)?.columns;
    const scan = scanNode(name, schema);
    fixed.set(name, await run.query(columns ? selectNode(scan, columns) : scan, 'Preparing'));
  }
  return fixed;
}

const MOST_KEPT_PLANS = 32;

class PreparedSpec implements Scorer {
  /** By the columns and types of the scored tables, which rarely vary. */
  readonly #plans = new Map<string, { root: PlanNode; warnings: Warning[] }>();

  constructor(
    private readonly run: SpecRun,
    private readonly fixed: ReadonlyMap<string, TableInput>,
    private readonly scored: readonly string[],
    private readonly onWarning: WarningHandler,
  ) {}

  async score(
    given: Parameters<Scorer['score']>[0],
    options: RunOptions = {},
  ): Promise<ColumnTable> {
    const { spec } = this.run.setting;
    try {
      const tables = this.scoredTables(given);
      const engine = new MemoryEngine(new Map([...this.fixed, ...tables]));
      const settings = { ...options, onWarning: options.onWarning ?? this.onWarning };
      const compute = (root: PlanNode): Promise<ColumnTable> =>
        engine.run({ timeZone: spec.timeZone, root }, settings);
      const { root, warnings } = await this.planFor(tables, compute);
      for (const warning of warnings) settings.onWarning(warning);
      return await compute(root);
    } catch (error) {
      throw atSpecLine(error, spec.written);
    }
  }

  private scoredTables(given: Parameters<Scorer['score']>[0]): Map<string, TableInput> {
    const { spec, state } = this.run.setting;
    for (const name of Object.keys(given)) checkChoice('table', name, this.scored);
    const tables = this.scored.map((name): [string, TableInput] => {
      if (!Object.hasOwn(given, name)) {
        const fix = 'Give every table that the scorer was prepared for.';
        throw new FeatureloomError('UNKNOWN_TABLE', `The table ${quote(name)} is missing`, { fix });
      }
      const table = given[name];
      return Array.isArray(table)
        ? [name, tableOfRows(table, name, state!, spec.timeZone)]
        : [name, withDeclaredTypes(spec, name, table as TableInput)];
    });
    return new Map(tables);
  }

  private async planFor(
    tables: ReadonlyMap<string, TableInput>,
    compute: (root: PlanNode) => Promise<ColumnTable>,
  ): Promise<{ root: PlanNode; warnings: Warning[] }> {
    const { spec, state } = this.run.setting;
    const zone = new TimeZone(spec.timeZone);
    const own = [...tables].map(([name, table]) => [name, toRelation(table, zone).schema] as const);
    const key = JSON.stringify(own);
    const kept = this.#plans.get(key);
    if (kept) return kept;
    const schemas = new Map([...this.run.tables.schemas, ...own]);
    const warnings: Warning[] = [];
    const lowering = new SpecLowering(spec, {
      state,
      scan: (name) => scanTable(name, schemas.get(name)!, state),
      readText: this.run.backend.readText,
      warn: (warning) => warnings.push(warning),
    });
    let dependsOnRows = false;
    const root = await lowerAsync(lowering.lower(), async (query) => {
      dependsOnRows = true;
      return rowsOf(await compute(query));
    });
    if (this.#plans.size >= MOST_KEPT_PLANS) this.#plans.clear();
    if (!dependsOnRows) this.#plans.set(key, { root, warnings });
    return { root, warnings };
  }
}
