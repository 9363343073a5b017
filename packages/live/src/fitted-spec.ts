import {
  FeatureloomError,
  exactField,
  findField,
  namesOf,
  nodesOf,
  quote,
  readStored,
  selectNode,
  toList,
} from '@featureloom/core/internal';
import type { ErrorContext, FittedColumn, PlanNode, RunOptions } from '@featureloom/core/internal';
import { buildColumn, emptyTable, lazyRelation, toRelation } from '@featureloom/engine/internal';
import type { Column, Relation, TableInput } from '@featureloom/engine/internal';
import type { SpecArtifact } from '@featureloom/pipeline/node';
import {
  STATE_FORMAT,
  checkOutline,
  originOf,
  readsOtherSnapshots,
  withOrigin,
  withSpecRun,
} from '@featureloom/spec/internal';
import type {
  FileAccess,
  FittedState,
  Spec,
  SpecOptionsWithState,
  SpecRun,
} from '@featureloom/spec/internal';
import { hostOf, withPackedSpec } from '#host';
import type { LiveOptions } from './live.js';
import { refusal } from './plan/live-plan.js';
import type { TableLayout } from './store/head.js';

/** A table as fitting saw it, with the types that the spec declares. */
export interface SpecTable {
  readonly columns: readonly FittedColumn[];
  readonly key: readonly string[];
}

export interface ScoringPlan {
  readonly root: PlanNode;
  readonly timeZone: string;
  readonly tables: ReadonlyMap<string, SpecTable>;
  readonly stepOf: (node: PlanNode) => ErrorContext;
}

/** A spec or an artifact with its state. The runner plans it, and reads its tables. */
export class FittedSpec {
  private constructor(
    private readonly source: Spec | SpecArtifact,
    private readonly options: Pick<LiveOptions, 'tables' | 'files' | 'aggregates' | 'onWarning'>,
    private state: FittedState | undefined,
  ) {}

  static async open(source: Spec | SpecArtifact, options: LiveOptions): Promise<FittedSpec> {
    if (isArtifact(source) && source.kind !== 'spec') {
      const fix = 'Pack a spec, or use prepareArtifact.';
      throw new FeatureloomError(
        'INVALID_SPEC',
        'An artifact of classes has no plan to answer live',
        { fix },
      );
    }
    const { tables, files, aggregates, onWarning } = options;
    const state = options.state ?? (isArtifact(source) ? source.state : undefined);
    const fitted = new FittedSpec(source, { tables, files, aggregates, onWarning }, state);
    fitted.state ??= await fitted.#run({}, async (run) => (await run.plan()).fittedState());
    readStored(STATE_FORMAT, fitted.state);
    return fitted;
  }

  get written(): Spec {
    return isArtifact(this.source) ? this.source.spec : this.source;
  }

  /** Opens no table. The store sees to the tables' keys, so the plan is made without them. */
  plan(): Promise<ScoringPlan> {
    const use = async (run: SpecRun): Promise<ScoringPlan> => {
      const { root, stepResults } = (await run.plan()).lowered;
      checkMovable(run);
      const tables = run.runner.tables.all.map(({ name, schema, request }): [string, SpecTable] => {
        const columns = schema.map((field) => ({
          ...exactField(request.fitted!, field.name),
          ...field,
        }));
        const table = this.written.tables?.[name];
        const key = toList(typeof table === 'object' ? table.key : []);
        return [name, { columns, key: key.map((own) => findField(columns, own).name) }];
      });
      const stepOf = (node: PlanNode): ErrorContext =>
        stepResults.find(({ result }) => nodesOf(result).has(node))?.context ?? {};
      return { root, timeZone: run.runner.timeZone, tables: new Map(tables), stepOf };
    };
    return this.#run({ tables: this.#standIns(() => true) }, use, withoutKeys);
  }

  /** Reads the columns to store, as `transformSpec` would. */
  read(layouts: readonly TableLayout[], options: RunOptions): Promise<Relation[]> {
    const unstored = this.#standIns((name) => !namesOf(layouts).includes(name));
    return this.#run(
      { ...options, tables: { ...this.options.tables, ...unstored } },
      async (run) => {
        await run.plan();
        const relations: Relation[] = [];
        for (const layout of layouts) {
          const rows = selectNode(
            run.runner.tables.get(layout.name).node(),
            namesOf(layout.columns),
          );
          relations.push(
            asStored(toRelation(await run.query(rows, `Loading ${layout.name}`)), layout),
          );
        }
        return relations;
      },
    );
  }

  #standIns(isChosen: (name: string) => boolean): Record<string, TableInput> {
    const chosen = this.state!.tables.filter(({ name }) => isChosen(name));
    return Object.fromEntries(chosen.map(({ name, columns }) => [name, emptyTable(columns)]));
  }

  #run<Result>(
    options: SpecOptionsWithState,
    use: (run: SpecRun) => Promise<Result>,
    change = (spec: Spec): Spec => spec,
  ): Promise<Result> {
    const { source, state } = this;
    const request = {
      ...this.options,
      ...options,
      state,
      ...(state && { engine: 'memory' as const }),
    };
    const run = (spec: Spec, files?: FileAccess): Promise<Result> =>
      withSpecRun(change(spec), { ...request, files }, hostOf, use);
    return isArtifact(source)
      ? withPackedSpec(source, request.files?.resolve, run)
      : run(source, request.files);
  }
}

function isArtifact(source: Spec | SpecArtifact): source is SpecArtifact {
  return (source as Partial<SpecArtifact> | undefined)?.packedWith !== undefined;
}

function withoutKeys(spec: Spec): Spec {
  const outline = checkOutline(spec);
  // The outline is a copy.
  for (const table of Object.values(outline.tables ?? {}))
    if (typeof table === 'object') delete (table as { key?: unknown }).key;
  return withOrigin(outline, originOf(spec));
}

/** Refuses the steps whose meaning would change if the snapshot were moved to another instant. */
function checkMovable({ setting: { spec }, lowered }: SpecRun): void {
  const steps = [...spec.tables.values(), spec].flatMap((table) => table.steps);
  for (const { name, options, context } of steps) {
    if (name === 'milestones' && 'baseDate' in (options as object))
      throw refusal(context, 'has a fixed "baseDate"', 'Use "snapshot", with the day before it.');
  }
  const mixing = lowered.stepResults.find(({ result }) => readsOtherSnapshots(result));
  if (mixing)
    throw refusal(
      mixing.context,
      'reads the rows of other snapshots',
      'Use a window such as 1m..2m.',
    );
}

function asStored(relation: Relation, { name: table, columns }: TableLayout): Relation {
  const read = columns.map(({ name, type }): Column => {
    const column = relation.column(name);
    if (column.type === type) return column;
    if (Array.from(column).every((value) => value === null))
      return buildColumn(type, column.length, () => null);
    const problem = `Column ${quote(name)} is ${column.type}, but the spec was fitted with it as ${type}`;
    const fix = 'Declare its type in "types", or fit again.';
    throw new FeatureloomError('TYPE_MISMATCH', problem, { place: `table ${quote(table)}`, fix });
  });
  return lazyRelation(columns, relation.rowCount, (name) => read[namesOf(columns).indexOf(name)]);
}
