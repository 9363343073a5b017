import {
  FeatureloomError,
  checkChoice,
  checkOptionNames,
  exactField,
  namesOf,
  quote,
  readStored,
  scanNode,
  selectNode,
  type Lowering,
  type LoweringContext,
  type PlanNode,
  type RunOptions,
  type Warning,
  type WarningHandler,
} from '@featureloom/core/internal';
import type { TableInput } from '@featureloom/engine';
import {
  buildColumn,
  emptyTable,
  finish,
  historyOf,
  relationOf,
  toRelation,
  toResult,
  toTable,
  wholeRun,
} from '@featureloom/engine/internal';
import {
  SPEC_OPTION_NAMES,
  STATE_FORMAT,
  atSpecLine,
  lowerSpec,
  openSpecTable,
  withDeclaredTypes,
  withSpecRun,
  type FittedState,
  type Spec,
  type SpecOptions,
  type SpecRun,
  type SpecSource,
} from '@featureloom/spec/internal';
import type { ColumnTable } from 'arquero';
import { hostOf } from '#host';
import { tableOfRows, type Row } from './table-of-rows.js';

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
  const fitted = readStored(STATE_FORMAT, state).tables;
  const names = fitted.map(({ name }) => name);
  const standIns = scored.map((name): [string, TableInput] => {
    const { columns } = fitted[names.indexOf(checkChoice('table', name, names))];
    return [name, emptyTable(columns)];
  });
  const tables = { ...options.tables, ...Object.fromEntries(standIns) };
  const request = { ...shared, tables, state, engine: 'memory' } as const;
  return withSpecRun(spec, request, hostOf, async (run) => {
    const fixed = await readFixedTables(await run.plan());
    const source = { ...run.setting, readText: run.host.readText, tables: fixed };
    return new PreparedSpec(source, scored, options.onWarning);
  });
}

function checkOptions(options: Partial<PrepareSpecOptions> = {}): void {
  checkOptionNames(options, ['scored', ...SPEC_OPTION_NAMES.filter((name) => name !== 'engine')]);
  if (Array.isArray(options.scored)) return;
  throw new FeatureloomError('INVALID_OPTION', '"scored" is not a list', {
    fix: "Name the tables that each call brings, as in { scored: ['sales'] }.",
  });
}

async function readFixedTables(run: SpecRun): Promise<Map<string, TableInput>> {
  const fixed = new Map(run.setting.given);
  for (const { name, schema, reading } of run.runner.tables.all) {
    if (!reading) continue;
    const read = toRelation(
      await run.query(selectNode(scanNode(name, schema), reading.columns), 'Preparing'),
    );
    // Columns that nothing reads may be named by a step, such as `drop`, but need no values.
    const nulls = buildColumn('unknown', read.rowCount, () => null);
    const columns = schema.map((field) =>
      exactField(read.schema, field.name) ? read.column(field.name) : nulls,
    );
    fixed.set(name, toTable(relationOf(namesOf(schema), columns, read.rowCount)));
  }
  return fixed;
}

const MOST_KEPT_PLANS = 32;

class PreparedSpec implements Scorer {
  /** By the columns and types of the scored tables, which rarely vary. */
  readonly #plans = new Map<string, { root: PlanNode; warnings: Warning[] }>();

  constructor(
    private readonly source: SpecSource,
    private readonly scored: readonly string[],
    private readonly onWarning: WarningHandler | undefined,
  ) {}

  async score(
    given: Parameters<Scorer['score']>[0],
    options: RunOptions = {},
  ): Promise<ColumnTable> {
    const { timeZone, written } = this.source.spec;
    const { onWarning = this.onWarning, onProgress, signal } = options;
    try {
      const tables = this.scoredTables(given);
      const settings = {
        onWarning,
        onProgress,
        signal,
        timeZone,
        isScoring: true,
        skipsTrial: true,
      };
      return await finish(wholeRun(settings, (context) => this.lower(tables, context), toResult));
    } catch (error) {
      throw atSpecLine(error, written);
    }
  }

  private scoredTables(given: Parameters<Scorer['score']>[0]): Map<string, TableInput> {
    const { spec, state } = this.source;
    for (const name of Object.keys(given)) checkChoice('table', name, this.scored);
    const tables = this.scored.map((name): [string, TableInput] => {
      if (!Object.hasOwn(given, name)) {
        const fix = 'Give every table that the scorer was prepared for.';
        throw new FeatureloomError('UNKNOWN_TABLE', `The table ${quote(name)} is missing`, { fix });
      }
      const table = given[name];
      return Array.isArray(table)
        ? [
            name,
            tableOfRows(
              table,
              name,
              state!.tables.find((own) => own.name === name)!.columns,
              spec.timeZone,
            ),
          ]
        : [name, withDeclaredTypes(this.source, name, table as TableInput)];
    });
    return new Map(tables);
  }

  /** The plan of an earlier call where it serves, which saves most of a small call's time. */
  private *lower(
    scored: ReadonlyMap<string, TableInput>,
    context: LoweringContext,
  ): Lowering<{ root: PlanNode }> {
    const source = { ...this.source, tables: new Map([...this.source.tables, ...scored]) };
    for (const name of source.tables.keys()) yield* openSpecTable(source, name);
    const key = JSON.stringify([...scored.values()].map((table) => toRelation(table).schema));
    let isReusable = [...scored.values()].every(
      (table) => Object.keys(historyOf(table)).length === 0,
    );
    let plan = isReusable ? this.#plans.get(key) : undefined;
    if (!plan) {
      const warnings: Warning[] = [];
      const lowering = lowerSpec(source, { ...context, warn: (warning) => warnings.push(warning) });
      let step = lowering.next();
      for (; !step.done; step = lowering.next(yield step.value))
        isReusable &&= step.value.kind === 'table';
      plan = { root: step.value.root, warnings };
      if (this.#plans.size >= MOST_KEPT_PLANS) this.#plans.clear();
      if (isReusable) this.#plans.set(key, plan);
    }
    plan.warnings.forEach(context.warn);
    return plan;
  }
}
