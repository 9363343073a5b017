import { TimeZone, quote, type Warning } from '@featureloom/core/internal';
import type { Scorer } from '@featureloom/pipeline';
import { configureArtifact, prepareArtifact, type Artifact } from '@featureloom/pipeline/node';
import { ApiError } from '../api-error.js';
import type { PipelineGuard } from '../guards/pipeline-guard.js';
import { scoreRequestSchema } from '../score-schemas.js';
import { FileWatch } from './file-watch.js';
import { parseBody, scoresJson } from './score-json.js';

/** Each holds its own copy of the tables that calls do not bring. */
const MOST_PREPARED = 4;

interface WarmScorer {
  readonly scorer: Scorer;
  readonly files: FileWatch;
  /** About the files, and so true of every call. */
  readonly warnings: readonly Warning[];
}

/** Scores with one instance, keeping its plans and its other tables between calls. */
export class WarmInstance {
  /** By the tables that a call brings and its snapshot, the least recently used first. */
  readonly #prepared = new Map<string, WarmScorer>();
  readonly #zone: TimeZone;

  constructor(
    private readonly artifact: Artifact,
    private readonly guard: PipelineGuard,
  ) {
    const { timeZone = 'UTC' } = artifact.kind === 'spec' ? artifact.spec : artifact.properties;
    this.#zone = new TimeZone(timeZone);
  }

  async score(body: string): Promise<string> {
    const { rows, tables: named = {}, snapshot } = parseBody(scoreRequestSchema, body);
    const { input } = this.artifact;
    if (rows && Object.hasOwn(named, input)) {
      const problem = `The table ${quote(input)} is in both "rows" and "tables"`;
      throw new ApiError('INVALID_REQUEST', `${problem}. Keep one.`);
    }
    const tables = { ...named, ...(rows && { [input]: rows }) } as Parameters<Scorer['score']>[0];
    const prepared = await this.#preparedFor(Object.keys(tables).sort(), snapshot);
    const warnings = [...prepared.warnings];
    const result = await prepared.scorer.score(tables, {
      onWarning: ({ code, message }) => warnings.push({ code, message }),
    });
    return scoresJson(result, warnings, this.#zone);
  }

  async #preparedFor(scored: string[], snapshot: string | undefined): Promise<WarmScorer> {
    const key = JSON.stringify([scored, snapshot]);
    let prepared = this.#prepared.get(key);
    this.#prepared.delete(key);
    if (!prepared || (await prepared.files.hasChanged())) {
      prepared = await this.#prepare(scored, snapshot);
    }
    this.#prepared.set(key, prepared);
    if (this.#prepared.size > MOST_PREPARED) this.#prepared.delete([...this.#prepared.keys()][0]);
    return prepared;
  }

  async #prepare(scored: string[], snapshot: string | undefined): Promise<WarmScorer> {
    const files = new FileWatch();
    const warnings: Warning[] = [];
    const resolve: PipelineGuard['resolve'] = (written, purpose) => {
      const path = this.guard.resolve(written, purpose);
      if (purpose === 'read') files.add(path);
      return path;
    };
    const scorer = await prepareArtifact(await configureArtifact(this.artifact, { snapshot }), {
      scored,
      files: { resolve },
      onWarning: ({ code, message }) => warnings.push({ code, message }),
    });
    return { scorer, files, warnings };
  }
}
