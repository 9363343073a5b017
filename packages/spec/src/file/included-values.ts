import { FeatureloomError } from '@featureloom/core/internal';
import { atSite, positionAt, type Site } from './included-files.js';

/** Values by name, each with the site that gave it first. */
export class IncludedValues<Value> {
  readonly #entries = new Map<string, { value: Value; site: Site }>();

  constructor(
    private readonly clashOf: (name: string) => readonly [problem: string, fix: string],
  ) {}

  /** The same value may come twice, as when two files include a third. Another is refused. */
  add(name: string, value: Value, site: Site): void {
    const earlier = this.#entries.get(name);
    if (!earlier) this.#entries.set(name, { value, site });
    else if (JSON.stringify(earlier.value) !== JSON.stringify(value)) {
      const [problem, fix] = this.clashOf(name);
      const { file = 'the spec', line } = positionAt(earlier.site);
      atSite(site, () => {
        throw new FeatureloomError('DUPLICATE_NAME', problem, {
          fix: `The first is in ${file}${line ? `, line ${line}` : ''}. ${fix}`,
        });
      });
    }
  }

  get size(): number {
    return this.#entries.size;
  }

  siteOf(name: string): Site | undefined {
    return this.#entries.get(name)?.site;
  }

  toRecord(): Record<string, Value> {
    return Object.fromEntries([...this.#entries].map(([name, { value }]) => [name, value]));
  }
}
