import { FeatureloomError, quote } from '@featureloom/core/internal';

/** Counted over the whole file. XML's own five entities and numeric references are free. */
const MOST_EXPANSIONS = 10_000;
const MOST_CHARACTERS = 1_000_000;
const DEEPEST_ENTITY = 20;

const BUILT_IN = new Map(Object.entries({ lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" }));

/** Expands references within limits. No other file is ever read. */
export class Entities {
  readonly #declared = new Map<string, string>();
  #expansions = 0;
  #characters = 0;

  constructor(doctype: string) {
    const declarations = /<!--.*?-->|<!ENTITY\s+([\w.:-]+)\s+(?:"([^"]*)"|'([^']*)')\s*>/gs;
    for (const [, name, double, single] of doctype.matchAll(declarations)) {
      if (name && !this.#declared.has(name)) this.#declared.set(name, double ?? single);
    }
  }

  expand(text: string, depth = 0): string {
    return text.replace(/&([#\w.:-]+);/g, (reference, name: string) => {
      const known = BUILT_IN.get(name) ?? characterOf(name);
      if (known !== undefined) return known;
      const value = this.#declared.get(name);
      if (value === undefined) {
        throw new FeatureloomError('INVALID_SPEC', `Unknown XML entity ${quote(reference)}`, {
          fix: 'Write the character itself, or declare it in the DOCTYPE. Other files are not read.',
        });
      }
      checkAmount(depth + 1, DEEPEST_ENTITY, 'levels of nested XML entities');
      checkAmount(++this.#expansions, MOST_EXPANSIONS, 'uses of XML entities');
      checkAmount(
        (this.#characters += value.length),
        MOST_CHARACTERS,
        'characters from XML entities',
      );
      return this.expand(value, depth + 1);
    });
  }
}

function characterOf(name: string): string | undefined {
  if (!/^#(\d+|x[\da-fA-F]+)$/.test(name)) return undefined;
  const codePoint = Number(`0${name.slice(1)}`);
  return codePoint <= 0x10ffff ? String.fromCodePoint(codePoint) : undefined;
}

function checkAmount(amount: number, most: number, of: string): void {
  if (amount <= most) return;
  const problem = `The limit of ${most.toLocaleString('en-US')} ${of} is exceeded`;
  throw new FeatureloomError('LIMIT_EXCEEDED', problem, { fix: 'Write the text out instead.' });
}
