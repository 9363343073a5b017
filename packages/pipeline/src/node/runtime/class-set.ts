import { FeatureloomError, quote } from '@featureloom/core/internal';
import type { TableInput } from '@featureloom/engine';
import { toArquero } from '@featureloom/engine/internal';
import type { PipelineModel } from '@featureloom/transforms';
import type { ColumnTable } from 'arquero';
import type { Application } from './application.js';
import { checkRoles, wrongRole } from './check-roles.js';
import type {
  DataLoader,
  DataSaver,
  DatasetTransformer,
  FeaturePipelineFactory,
  Session,
} from './classes.js';
import { ConfigProperties } from './config-properties.js';
import { inUserCode, loadClasses } from './load-classes.js';
import { ROLES, ownRoles, type Role } from './roles.js';

interface Instances {
  dataLoader?: DataLoader;
  datasetTransformer?: DatasetTransformer;
  pipelineFactory?: FeaturePipelineFactory;
  dataSaver?: DataSaver;
}

/** Fits a pipeline, or applies the one that was restored. */
type PipelineRun = (table: ColumnTable, session: Session) => [ColumnTable, PipelineModel];

/** One object of each of the user's classes, and the calls to them. */
export class ClassSet {
  /** The keys of the properties that each class has asked for. */
  readonly keysRead = new Map<Role, Set<string>>();
  readonly instances: Instances = {};
  #runPipeline?: PipelineRun;

  private constructor(private readonly application: Application) {}

  /** Does all that needs no rows, so that a wrong class, property or state shows first. */
  static async create(
    application: Application,
    roles: readonly Role[],
    session: Session,
  ): Promise<ClassSet> {
    const set = await ClassSet.instantiate(application, roles);
    await set.preparePipeline(session);
    return set;
  }

  /** Makes the objects, and calls no method. */
  static async instantiate(application: Application, roles: readonly Role[]): Promise<ClassSet> {
    const { classes, bundle } = application;
    const loaded = application.loaded ?? (await loadClasses(bundle));
    checkRoles(classes, loaded);
    const set = new ClassSet(application);
    for (const role of ownRoles(classes).filter((own) => roles.includes(own))) {
      const OwnClass = loaded[role] as new () => Record<string, unknown>;
      const instance = await inUserCode(bundle, `new ${classes[role]}()`, () => new OwnClass());
      if (typeof instance[ROLES[role].method] !== 'function') throw wrongRole(classes[role]!, role);
      Object.assign(set.instances, { [role]: instance });
    }
    return set;
  }

  /** Calls a method of a role's class, with the properties. */
  call<Result>(
    role: Role,
    method: string,
    work: (configProperties: ConfigProperties) => Result | Promise<Result>,
  ): Promise<Result> {
    const { bundle, classes, properties } = this.application;
    const keys = this.keysRead.get(role) ?? new Set();
    this.keysRead.set(role, keys);
    const configProperties = new ConfigProperties(properties, (key) => keys.add(key));
    return inUserCode(bundle, `${classes[role]}.${method}`, () => work(configProperties));
  }

  /** The transformer, and then the pipeline. */
  async makeFeatures(
    typed: ColumnTable,
    session: Session,
  ): Promise<{ table: ColumnTable; model?: PipelineModel }> {
    const { datasetTransformer } = this.instances;

    const transformed = datasetTransformer
      ? await this.call('datasetTransformer', 'transform', async (configProperties) =>
          asTable(await datasetTransformer.transform(configProperties, typed, session), session),
        )
      : typed;
    session.signal?.throwIfAborted();
    const runPipeline = this.#runPipeline;
    if (!runPipeline) return { table: transformed };
    const [table, model] = await this.inPipeline(() => runPipeline(transformed, session));
    return { table, model };
  }

  private async preparePipeline(session: Session): Promise<void> {
    const factory = this.instances.pipelineFactory;
    if (!factory) return;
    const pipeline = await this.call('pipelineFactory', 'createPipeline', async (properties) =>
      returned(await factory.createPipeline(properties), 'fitTransform', 'Pipeline'),
    );
    const params = await this.call('pipelineFactory', 'getParamMap', async (properties) => {
      const map = (await factory.getParamMap?.(properties, session)) ?? undefined;
      return map && returned(map, 'put', 'ParamMap');
    });
    const { state } = this.application;
    const restored =
      state && (await this.inPipeline(() => pipeline.restore(state.pipeline, { params })));
    this.#runPipeline = (input, { timeZone, onWarning }) => {
      if (restored) return [restored.transform(input, { timeZone, onWarning }), restored];
      const { table, model } = pipeline.fitTransform(input, { timeZone, onWarning, params });
      return [table, model];
    };
  }

  private inPipeline<Result>(work: () => Result): Promise<Result> {
    const { bundle, classes } = this.application;
    return inUserCode(bundle, `${classes.pipelineFactory}'s pipeline`, work);
  }
}

/** Classes always get an Arquero table, whichever kind the one before them gave. */
export function asTable(table: TableInput, { timeZone }: Session): ColumnTable {
  const checked = returned(table, 'numRows', 'Arquero or Arrow table');
  return toArquero(checked, { timeZone });
}

function returned<Value>(value: Value, member: string, kind: string): Value {
  if (typeof value === 'object' && value !== null && member in value) return value;
  const shown = typeof value === 'object' && value ? 'Something else' : quote(value);
  throw new FeatureloomError('INVALID_SPEC', `${shown} was returned`, {
    fix: `Return one ${kind}.`,
  });
}
