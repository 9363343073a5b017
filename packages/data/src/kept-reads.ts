import type { TableProvider } from '@featureloom/core/internal';
import type { TableInput } from '@featureloom/engine/internal';
import { KeptReader, type Kept } from './kept-reader.js';

/** What a `Data` object has read of its files. The least recently used goes first. */
export class KeptReads {
  readonly #entries = new Map<string, Kept>();
  readonly #providers = new WeakMap<object, TableProvider<TableInput>>();
  #bytes = 0;
  #versionCount = 0;

  constructor(private readonly mostBytes: number) {}

  /** The same table, answered from what is kept for as long as its fingerprint stays. */
  over(provider: TableProvider<TableInput>): TableProvider<TableInput> {
    let version = { fingerprint: '', lead: '-' };
    const open: typeof provider.open = async (settings) => {
      const fingerprint = this.mostBytes > 0 ? await provider.fingerprint?.() : undefined;
      if (fingerprint === undefined) return provider.open(settings);
      if (fingerprint !== version.fingerprint) {
        for (const key of this.#entries.keys()) if (key.startsWith(version.lead)) this.#drop(key);
        version = { fingerprint, lead: `${this.#versionCount++} ` };
      }
      const lead = version.lead + JSON.stringify([settings.timeZone, settings.partitions]);
      return KeptReader.open(provider, settings, {
        fingerprint,
        get: (key) => this.#get(lead + key),
        set: (key, kept) => this.#set(lead + key, kept),
      });
    };
    if (!this.#providers.has(provider)) this.#providers.set(provider, { open });
    return this.#providers.get(provider)!;
  }

  #get(key: string): Kept | undefined {
    const kept = this.#entries.get(key);
    if (kept) this.#set(key, kept);
    return kept;
  }

  #set(key: string, kept: Kept): void {
    this.#drop(key);
    if (kept.bytes > this.mostBytes) return;
    this.#entries.set(key, kept);
    this.#bytes += kept.bytes;
    for (const oldest of this.#entries.keys()) {
      if (this.#bytes <= this.mostBytes) break;
      this.#drop(oldest);
    }
  }

  #drop(key: string): void {
    this.#bytes -= this.#entries.get(key)?.bytes ?? 0;
    this.#entries.delete(key);
  }
}
