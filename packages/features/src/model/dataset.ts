// What features need of `@featureloom/data`, whose classes have these shapes. That package reads
// files with native code, so this one does not depend on it.

import type { ConfigObj } from '@featureloom/config';
import type {
  DatasetUse,
  JoinNeeds,
  JoinType,
  JoinerOptions,
  Lowering,
  LoweringContext,
  PlanNode,
  RunOptions,
  Schema,
  WarningHandler,
} from '@featureloom/core/internal';
import type { RunSettings, TableInput } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';

/** A core or a source of a `Data` object. */
export interface Dataset {
  readonly name: string;
  readonly config: ConfigObj;
  readonly joiners: readonly Joiner[];
  schema(): Promise<Schema>;
  load(options?: RunOptions & { readonly columns?: readonly string[] }): Promise<ColumnTable>;
  /** @internal */
  runSettings(): RunSettings;
  /** @internal */
  lower(use: DatasetUse<Joiner>, context: LoweringContext): Lowering<PlanNode>;
}

/** How a lookup joins to the events. Make one with `new Joiner(…)` from `@featureloom/data`. */
export interface Joiner {
  readonly table: TableInput | Dataset;
  readonly options: JoinerOptions & { readonly how: JoinType };
  /** @internal */
  joinAll(input: PlanNode, needs: JoinNeeds<Joiner>, warn: WarningHandler): Lowering<PlanNode>;
}

export function isDataset(table: TableInput | Dataset | undefined): table is Dataset {
  return typeof (table as Partial<Dataset> | undefined)?.runSettings === 'function';
}
