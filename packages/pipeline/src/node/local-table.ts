import { foldName } from '@featureloom/core/internal';
import type { Schema } from '@featureloom/core/internal';
import type { Relation } from '@featureloom/engine/internal';
import type { openSource } from '@featureloom/io/internal';
import type { ReadRequest } from '../run/backend.js';
import type { EngineSettings } from './open-engine.js';
import { withoutPlace } from './spec-files.js';
import type { FileSource } from './spec-files.js';

type OpenSource = Awaited<ReturnType<typeof openSource>>;

/** A file's options with what a run needs of it. A type that the spec declares stays. */
export function withRequest(source: FileSource, { columns, uses, texts }: ReadRequest): FileSource {
  const declared = new Set(Object.keys(source.types ?? {}).map(foldName));
  const added = texts.filter((name) => !declared.has(foldName(name)));
  const types = {
    ...source.types,
    ...Object.fromEntries(added.map((name) => [name, 'string' as const])),
  };
  return { ...source, ...(added.length > 0 && { types }), columns, uses: Object.fromEntries(uses) };
}

/**
 * A file, folder or glob on this machine. It is open only during a call, so that no temporary file
 * is left if the process is killed later, and it is read again only for another request.
 */
export class LocalTable {
  #last?: { readonly request: string; readonly relation: Relation };

  private constructor(
    private readonly source: FileSource,
    private readonly settings: EngineSettings,
    readonly header: Schema,
    readonly files: readonly string[],
  ) {}

  static open(source: FileSource, settings: EngineSettings): Promise<LocalTable> {
    return withFiles(source, settings, ({ header, files }) =>
      Promise.resolve(new LocalTable(source, settings, header, files)),
    );
  }

  schema(request: ReadRequest): Promise<Schema> {
    const { columns, uses, ...source } = withRequest(this.source, request);
    return withFiles(source, this.settings, (opened) => opened.schema({ columns, uses }));
  }

  async read(request: ReadRequest, onFraction: (fraction: number) => void): Promise<Relation> {
    const { columns, uses, ...source } = withRequest(this.source, request);
    const key = JSON.stringify([columns, uses, source.types]);
    if (this.#last?.request === key) return this.#last.relation;
    this.#last = undefined;
    const relation = await withFiles(source, this.settings, (opened) =>
      opened.read({ columns, uses }, { onFraction, signal: this.settings.signal }),
    );
    this.#last = { request: key, relation };
    return relation;
  }
}

async function withFiles<Result>(
  source: FileSource,
  settings: EngineSettings,
  use: (opened: OpenSource) => Promise<Result>,
): Promise<Result> {
  const io = await import('@featureloom/io/internal');
  const opened = await io.openSource(source.path, { ...withoutPlace(source), ...settings });
  try {
    return await use(opened);
  } finally {
    await opened.close();
  }
}
