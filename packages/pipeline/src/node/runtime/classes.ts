import type { WarningHandler } from '@featureloom/core';
import type { TableInput } from '@featureloom/engine';
import type { ReadOptions, WriteOptions } from '@featureloom/io';
import type { ParamMap, Pipeline } from '@featureloom/transforms';
import type { ColumnTable } from 'arquero';
import type { ConfigProperties } from './config-properties.js';

/** What the runtime lends to the classes for one run. */
export interface Session {
  /** The `timeZone` property, or UTC. */
  readonly timeZone: string;
  /** True where saved state is applied, and nothing is fitted. */
  readonly isScoring: boolean;
  readonly signal?: AbortSignal;
  /** Shows a warning, and records it in the manifest. */
  readonly onWarning: WarningHandler;
  /** As `readTable`. The manifest lists the files, and no output may overwrite them. */
  read(path: string, options?: ReadOptions): Promise<ColumnTable>;
  /** As `writeTable`: the file appears whole or not at all. */
  write(table: TableInput, path: string, options?: WriteOptions): Promise<void>;
}

/**
 * Gets the input of an application.
 *
 * @example
 * export class SalesLoader extends DataLoader {
 *   load(configProperties: ConfigProperties, session: Session) {
 *     return session.read(`${configProperties.get('datasetId')}.parquet`);
 *   }
 * }
 */
export abstract class DataLoader {
  abstract load(
    configProperties: ConfigProperties,
    session: Session,
  ): TableInput | Promise<TableInput>;
}

/**
 * Changes the loaded table, in the same way for training and for scoring. What has to be learned
 * from the rows belongs in a `FeaturePipelineFactory`.
 *
 * @example
 * export class PaidOnly extends DatasetTransformer {
 *   transform(configProperties: ConfigProperties, dataset: ColumnTable) {
 *     return filter(dataset, 'amount > 0');
 *   }
 * }
 */
export abstract class DatasetTransformer {
  abstract transform(
    configProperties: ConfigProperties,
    dataset: ColumnTable,
    session: Session,
  ): TableInput | Promise<TableInput>;
}

/**
 * Makes the pipeline that is fitted on the transformed table, or restored from saved state.
 *
 * @example
 * export class Filling extends FeaturePipelineFactory {
 *   createPipeline() {
 *     return new Pipeline({ stages: [new Imputer({ by: 'store' })] });
 *   }
 * }
 */
export abstract class FeaturePipelineFactory {
  abstract createPipeline(configProperties: ConfigProperties): Pipeline | Promise<Pipeline>;

  /** Overrides parameters of the stages. It is called after `createPipeline`, on the same object. */
  getParamMap?(
    configProperties: ConfigProperties,
    session: Session,
  ): ParamMap | undefined | Promise<ParamMap | undefined>;
}

/**
 * Stores the features.
 *
 * @example
 * export class StoreSaver extends DataSaver {
 *   save(configProperties: ConfigProperties, dataset: ColumnTable, session: Session) {
 *     return session.write(dataset, configProperties.get('folder'), { partitionBy: ['store'] });
 *   }
 * }
 */
export abstract class DataSaver {
  abstract save(
    configProperties: ConfigProperties,
    dataset: ColumnTable,
    session: Session,
  ): void | Promise<void>;

  /** Runs before anything is loaded. Throw here for what would make `save` fail. */
  check?(configProperties: ConfigProperties, session: Session): void | Promise<void>;
}
