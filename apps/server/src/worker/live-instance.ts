import { TimeZone, type Warning } from '@featureloom/core/internal';
import { toTable } from '@featureloom/engine/internal';
import type { LiveRow } from '@featureloom/live';
import { openLiveSpec, type LiveSpec } from '@featureloom/live/internal';
import type { Artifact, SpecArtifact } from '@featureloom/pipeline/node';
import type { PipelineGuard } from '../guards/pipeline-guard.js';
import { eventsRequestSchema, featuresRequestSchema } from '../live-schemas.js';
import type { LiveSetup } from '../process/protocol.js';
import { parseBody, scoresJson } from './score-json.js';

/** The live store of one instance. */
export class LiveInstance {
  readonly #zone: TimeZone;

  private constructor(
    private readonly artifact: SpecArtifact,
    private readonly live: LiveSpec,
    /** Those that no answer has had yet. */
    private readonly warnings: Warning[],
  ) {
    this.#zone = new TimeZone(artifact.spec.timeZone ?? 'UTC');
  }

  static async open(
    artifact: Artifact,
    { store, retain, load = true }: LiveSetup,
    { resolve }: PipelineGuard,
  ): Promise<LiveInstance> {
    const warnings: Warning[] = [];
    const onWarning = ({ code, message }: Warning): void => void warnings.push({ code, message });
    const live = await openLiveSpec(artifact, { store, retain, files: { resolve }, onWarning });
    try {
      if (load) await live.load({ unlessLoaded: true });
    } catch (error) {
      await live.close();
      throw error;
    }
    return new LiveInstance(artifact as SpecArtifact, live, warnings);
  }

  async add(body: string): Promise<string> {
    const { table = this.artifact.input, rows } = parseBody(eventsRequestSchema, body);
    await this.live.add(table, rows as LiveRow[]);
    return JSON.stringify({ added: rows.length, warnings: this.warnings.splice(0) });
  }

  async get(body: string): Promise<string> {
    const { rows, at } = parseBody(featuresRequestSchema, body);
    const result = toTable(await this.live.answer(rows as LiveRow[], { at }));
    return scoresJson(result, this.warnings.splice(0), this.#zone);
  }

  close(): Promise<void> {
    return this.live.close();
  }
}
