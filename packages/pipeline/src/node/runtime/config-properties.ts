import { FeatureloomError, quote, suggest } from '@featureloom/core/internal';

export type Properties = Readonly<Record<string, string>>;

/**
 * The key-value pairs of an application's configuration. A missing key without a default is an
 * error, and so is a value that is not of the kind asked for.
 *
 * @example
 * const size = new ConfigProperties({ size: '1024' }).getNumber('size', 256);
 */
export class ConfigProperties {
  readonly #values: ReadonlyMap<string, string>;
  readonly #onRead?: (key: string) => void;

  constructor(
    values: Properties,
    /** @internal Hears of each key that is asked for, present or not. */
    onRead?: (key: string) => void,
  ) {
    this.#values = new Map(Object.entries(values));
    this.#onRead = onRead;
  }

  keys(): string[] {
    return [...this.#values.keys()];
  }

  has(key: string): boolean {
    this.#onRead?.(key);
    return this.#values.has(key);
  }

  get(key: string, fallback?: string): string {
    return this.#read(key, fallback, (text) => text);
  }

  getNumber(key: string, fallback?: number): number {
    return this.#read(key, fallback, (text) => {
      if (/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text.trim())) return Number(text);
      throw wrongKind(key, text, 'Give a number, such as 12 or 0.5.');
    });
  }

  getBoolean(key: string, fallback?: boolean): boolean {
    return this.#read(key, fallback, (text) => {
      const word = text.trim().toLowerCase();
      if (word === 'true' || word === 'false') return word === 'true';
      throw wrongKind(key, text, 'Give true or false.');
    });
  }

  /** The items between commas, without the spaces around them. */
  getList(key: string, fallback?: string[]): string[] {
    return this.#read(key, fallback, (text) =>
      text.split(',').flatMap((item) => item.trim() || []),
    );
  }

  #read<Value>(key: string, fallback: Value | undefined, parse: (text: string) => Value): Value {
    if (this.has(key)) return parse(this.#values.get(key)!);
    if (fallback !== undefined) return fallback;
    throw new FeatureloomError('INVALID_OPTION', `The property ${quote(key)} is missing`, {
      fix: `Add it to the configuration, or give --set ${key}=VALUE. ${this.#others(key)}`.trim(),
    });
  }

  #others(key: string): string {
    const suggestion = suggest(key, this.keys());
    return suggestion.startsWith('Did you mean') ? suggestion : '';
  }
}

function wrongKind(key: string, text: string, fix: string): FeatureloomError {
  const problem = `The property ${quote(key)} is ${quote(text)}`;
  return new FeatureloomError('INVALID_OPTION', problem, { fix });
}
