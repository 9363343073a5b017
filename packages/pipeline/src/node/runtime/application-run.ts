import { resolve } from 'node:path';
import { FeatureloomError, quote, type Schema } from '@featureloom/core/internal';
import { toRelation } from '@featureloom/engine/internal';
import type { WriteOptions } from '@featureloom/io';
import type { OutputSpec } from '@featureloom/spec/internal';
import type { PipelineModel } from '@featureloom/transforms';
import type { ColumnTable } from 'arquero';
import { APPLICATION_STATE_FORMAT, hashProperties, warnOfChanges } from './application-state.js';
import type { ApplicationState } from './application-state.js';
import type { Application } from './application.js';
import { ClassSet, asTable } from './class-set.js';
import { agreedNotations } from './file-notations.js';
import { inputOptions, outputOptions } from './file-properties.js';
import { BUILT_IN, ROLE_NAMES, type Role } from './roles.js';
import { RunSession, type SessionOptions } from './run-session.js';

/** What `--table input=` and the input options of a job set. */
const INPUT_CHOICES = ['input.path', 'input.partitions'];

export interface SaveOptions extends SessionOptions {
  /** Takes the place of the saver, or of a spec's output. It does not pass through `files`. */
  readonly output?: string | OutputSpec;
  /** @internal With `output`, a saver of the user's still runs, as the server needs. */
  readonly keepSaver?: boolean;
}

export interface FileTarget {
  readonly path: string;
  readonly options: WriteOptions;
}

/** An application on its way from the loader to the saver. */
export class ApplicationRun {
  readonly session: RunSession;
  /** Where the runtime itself writes the result. */
  target?: FileTarget;
  input!: { readonly schema: Schema; readonly rowCount: number };
  result!: ColumnTable;
  #classes!: ClassSet;
  #inputPath?: string;
  #model?: PipelineModel;

  private constructor(
    readonly application: Application,
    private readonly options: SaveOptions,
  ) {
    this.session = new RunSession(application, options);
  }

  /** Checks all that can be checked before a row is loaded. */
  static async prepare(
    application: Application,
    options: SaveOptions,
    isSaved = true,
  ): Promise<ApplicationRun> {
    const run = new ApplicationRun(application, options);
    const { session } = run;
    const { state, properties, classes } = application;
    options.signal?.throwIfAborted();
    if (state) await warnOfChanges(state, properties, session.onWarning);
    const usesSaver = isSaved && (options.output === undefined || options.keepSaver);
    const roles = ROLE_NAMES.filter((role) => usesSaver || role !== 'dataSaver');
    run.#classes = await ClassSet.create(application, roles, session);
    if (classes.dataLoader === BUILT_IN.dataLoader) {
      run.#inputPath = await run.#classes.call('dataLoader', 'load', (it) => it.get('input.path'));
    }
    if (isSaved) await run.checkSaving();
    return run;
  }

  /** The files, folders and globs that are known to be read. */
  get inputs(): string[] {
    const later = this.#inputPath === undefined ? [] : [this.#inputPath];
    return [...this.session.inputs, ...later.map((path) => this.session.resolve(path, 'read'))];
  }

  /** Loads the input and makes its features. */
  async compute(): Promise<void> {
    const { session } = this;
    const table = await session.log.during('read', 'Loading', () => this.load());
    this.input = { schema: toRelation(table).schema, rowCount: table.numRows() };
    const task = session.isScoring ? 'Computing' : 'Fitting';
    const made = await session.log.during('compute', task, () =>
      this.#classes.makeFeatures(table, session),
    );
    this.result = made.table;
    this.#model = made.model;
    this.checkInputWasUsed();
  }

  async save(): Promise<void> {
    const { session, target, result } = this;
    const saver = this.#classes.instances.dataSaver;
    await session.log.during('write', 'Saving', async () => {
      if (saver)
        await this.#classes.call('dataSaver', 'save', (it) => saver.save(it, result, session));
      if (target) await session.writeTo(result, target.path, target.options);
    });
  }

  /** A property that the caller has set and no class has read is most likely misspelt. */
  warnOfUnread(): void {
    const isReplaced = (key: string): boolean =>
      key.startsWith('output.') && this.options.output !== undefined;
    for (const key of this.unreadKeys()) {
      if (key === 'timeZone' || isReplaced(key)) continue;
      const message = `The property ${quote(key)} was set, but no class has read it.`;
      this.session.onWarning({ code: 'UNUSED_PROPERTY', message });
    }
  }

  async fittedState(): Promise<ApplicationState> {
    const { state, properties, featureHash } = this.application;
    if (state) return state;
    const keysOf = (role: Role): Iterable<string> => this.#classes.keysRead.get(role) ?? [];
    return {
      format: 'featureloom-application-state',
      version: APPLICATION_STATE_FORMAT.version,
      featureHash,
      properties: {
        transformer: await hashProperties(properties, keysOf('datasetTransformer')),
        pipeline: await hashProperties(properties, ['timeZone', ...keysOf('pipelineFactory')]),
      },
      columns: this.input.schema,
      fileColumns: agreedNotations(this.session.inputReads),
      ...(this.#model && { pipeline: this.#model.toJSON() }),
    };
  }

  /** The properties that the caller has set and no class has read so far. */
  private unreadKeys(): string[] {
    const read = new Set([...this.#classes.keysRead.values()].flatMap((keys) => [...keys]));
    const { overridden, properties } = this.application;
    return [...overridden].filter((key) => !read.has(key) && Object.hasOwn(properties, key));
  }

  /** Features of other rows than the caller chose must not replace an output. */
  private checkInputWasUsed(): void {
    const ignored = this.unreadKeys().find((key) => INPUT_CHOICES.includes(key));
    if (ignored === undefined) return;
    const loader = quote(this.application.classes.dataLoader);
    const problem = `The input was chosen with ${quote(ignored)}, which ${loader} has not read`;
    throw new FeatureloomError('INVALID_OPTION', problem, {
      fix: 'Read that property in the loader, or set those that it does read instead.',
    });
  }

  private async checkSaving(): Promise<void> {
    const { session, options, application } = this;
    const saver = this.#classes.instances.dataSaver;
    if (saver) await this.#classes.call('dataSaver', 'check', (it) => saver.check?.(it, session));
    if (options.output !== undefined) this.target = targetOf(options.output);
    else if (application.classes.dataSaver === BUILT_IN.dataSaver) {
      this.target = await this.#classes.call('dataSaver', 'save', (configProperties) => ({
        path: session.resolve(configProperties.get('output.path'), 'write'),
        options: outputOptions(configProperties),
      }));
    }
    if (this.target) await session.checkOutput(this.target.path, this.target.options, this.inputs);
  }

  private load(): Promise<ColumnTable> {
    const { session } = this;
    const loader = this.#classes.instances.dataLoader;
    return this.#classes.call('dataLoader', 'load', async (configProperties) => {
      if (!loader) return session.readInput(this.#inputPath!, inputOptions(configProperties));
      const loaded = await session.whileLoading(() => loader.load(configProperties, session));
      return session.asInput(asTable(loaded, session));
    });
  }
}

function targetOf(output: string | OutputSpec): FileTarget {
  const { path, ...options }: OutputSpec = typeof output === 'string' ? { path: output } : output;
  if (path !== undefined) return { path: resolve(path), options: options as WriteOptions };
  throw new FeatureloomError('INVALID_OPTION', 'The output has no "path"', {
    fix: 'Classes run in this process and write files. For a catalog table, use a spec on Spark.',
  });
}
