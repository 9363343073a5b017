import { FeatureloomError, quote, type OptionPath } from '@featureloom/core/internal';
import { LineCounter, isAlias, isMap, isNode, isScalar, isSeq, parseDocument, visit } from 'yaml';
import type { Alias, Document, Node, Pair, Scalar, YAMLError, YAMLMap } from 'yaml';
import { checkSpecLimit } from './limits.js';
import { atLine } from './origin.js';

export interface YamlContent {
  readonly value: unknown;
  readonly lineOf: (path: OptionPath) => number | undefined;
}

const QUOTING_FIX =
  'Put an expression in quotes if it has a comma, a colon or a # in it, or starts with a quote: ' +
  `"coalesce(a, 0)", '"Unit price" > 0'.`;

const SYNTAX_FIXES: Partial<Record<YAMLError['code'], string>> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  MULTIPLE_DOCS: 'Remove the "---" line, or what follows it.',
  BAD_INDENT: 'Line up the items of one list or map, and close each bracket.',
  MISSING_CHAR: 'Check the indentation, and close each quote and bracket.',
};

/** Reads YAML or JSON as plain data, and remembers the line of each value. */
export function readYaml(source: string, file?: string): YamlContent {
  const lines = new LineCounter();
  const lineAt = (offset?: number): number | undefined =>
    offset === undefined ? undefined : lines.linePos(offset).line;
  let reader: YamlReader | undefined;
  try {
    checkSpecLimit('bytes', source.length);
    const options = { lineCounter: lines, intAsBigInt: true, prettyErrors: false };
    // The library's own check for repeated keys takes quadratic time.
    const document = parseDocument(tidy(source), { ...options, schema: 'core', uniqueKeys: false });
    reader = new YamlReader(document);
    const value = reader.read();
    const { find } = reader;
    return { value, lineOf: (path) => lineAt(find(path)?.range?.[0]) };
  } catch (error) {
    // The parser recurses, so absurd nesting ends its stack before our own count sees it.
    if (error instanceof RangeError) checkSpecLimit('depth', Infinity);
    throw atLine(error, file, lineAt(reader?.offset));
  }
}

/** Undoes what editors and web pages do to line ends and indentation. */
function tidy(source: string): string {
  return source
    .replace(/^\uFEFF+/, '')
    .replace(/\r*\n|\r+/g, (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length)))
    .replace(/^[ \u00A0]+/gm, (indent) => ' '.repeat(indent.length));
}

function invalid(problem: string, fix: string): FeatureloomError {
  return new FeatureloomError('INVALID_SPEC', problem, { fix });
}

/** Turns a document into plain data within the limits. */
class YamlReader {
  /** Where the reader is, for the line of an error. */
  offset = 0;
  #values = 0;
  #characters = 0;
  readonly #targets = new Map<Alias, Node | undefined>();

  constructor(private readonly document: Document) {}

  read(): unknown {
    const [fault] = [...this.document.errors, ...this.document.warnings];
    if (fault) {
      this.offset = fault.pos[0];
      if (fault.code === 'RESOURCE_EXHAUSTION') checkSpecLimit('depth', Infinity);
      const reason = fault.code === 'MULTIPLE_DOCS' ? 'A second document' : fault.message;
      throw invalid(`Invalid YAML: ${reason}`, SYNTAX_FIXES[fault.code] ?? QUOTING_FIX);
    }
    this.linkAliases();
    return this.value(this.document.contents, []);
  }

  /** The last node on a path that exists: a key, or an item of a list. */
  readonly find = (path: OptionPath): Node | undefined => {
    let found: unknown;
    let current: unknown = this.document.contents;
    for (const key of path) {
      if (isAlias(current)) current = this.#targets.get(current);
      const pair = isMap(current) && current.items.find((item) => keyText(item) === String(key));
      const item: unknown = isSeq(current) && current.items[Number(key)];
      if (pair) [found, current] = [pair.key, pair.value];
      else if (item) [found, current] = [item, item];
      else break;
    }
    return isNode(found) ? found : undefined;
  };

  private linkAliases(): void {
    const anchors = new Map<string, Node>();
    visit(this.document, {
      Node: (_key, node) => {
        if (isAlias(node)) this.#targets.set(node, anchors.get(node.source));
        else if (node.anchor) anchors.set(node.anchor, node);
      },
    });
    checkSpecLimit('aliases', this.#targets.size);
  }

  private value(node: unknown, path: OptionPath): unknown {
    if (!isNode(node)) return null;
    this.offset = node.range?.[0] ?? this.offset;
    checkSpecLimit('depth', path.length);
    checkSpecLimit('values', ++this.#values);
    if (isMap(node)) return Object.fromEntries(this.entries(node, path));
    if (isSeq(node)) return node.items.map((item, index) => this.value(item, [...path, index]));
    if (isScalar(node)) {
      checkSpecLimit('characters', (this.#characters += node.source?.length ?? 0));
      return scalarValue(node, path);
    }
    const target = this.#targets.get(node);
    if (target) return this.value(target, path);
    throw invalid(`Unknown alias ${quote(`*${node.source}`)}`, 'Define its anchor above it.');
  }

  private entries(map: YAMLMap, path: OptionPath): Map<string, unknown> {
    const entries = new Map<string, unknown>();
    const written = new Set<string>();
    for (const pair of map.items) {
      const key = this.key(pair, written);
      const value = this.value(pair.value, [...path, key]);
      if (key !== '<<' || (pair.key as Scalar).type !== 'PLAIN') entries.set(key, value);
      else merge(entries, value);
    }
    return entries;
  }

  private key(pair: Pair, written: Set<string>): string {
    if (isNode(pair.key)) this.offset = pair.key.range?.[0] ?? this.offset;
    const key = keyText(pair);
    if (key === undefined) throw invalid('A key is not plain text', QUOTING_FIX);
    // This is what is left of `{ of: coalesce(a, 0) }` after YAML has split it at the comma.
    if (pair.value === null) throw invalid(`${quote(key)} has no value`, QUOTING_FIX);
    if (written.has(key)) throw invalid(`${quote(key)} is given twice`, 'Remove or rename one.');
    checkSpecLimit('characters', (this.#characters += key.length));
    written.add(key);
    return key;
  }
}

function keyText({ key }: Pair): string | undefined {
  return isScalar(key) ? key.source : undefined;
}

/** YAML's `<<`: adds the keys of other maps that are not there yet. */
function merge(entries: Map<string, unknown>, sources: unknown): void {
  for (const source of [sources].flat()) {
    if (typeof source !== 'object' || source === null || Array.isArray(source)) {
      throw invalid('"<<" is not given a map', 'Give it the alias of a map, as in "<<: *base".');
    }
    for (const [key, value] of Object.entries(source)) {
      if (!entries.has(key)) entries.set(key, value);
    }
  }
}

/** A number stays text where its spelling matters, as in the id 007 or the category 1.10. */
function scalarValue({ value, source = '' }: Scalar, path: OptionPath): unknown {
  if (typeof value === 'string' || value === null) return value;
  const isNumber = typeof value === 'number' || typeof value === 'bigint';
  if (!isNumber && typeof value !== 'boolean') return source;
  if (typeof value === 'number' && !Number.isFinite(value)) return String(value);
  const isCategory = path.at(-3) === 'categories' && typeof path.at(-1) === 'number';
  const isSpelt = isCategory || path.at(-2) === 'derive' || /^0\d+$/.test(source);
  if (isSpelt && source !== String(value)) return source;
  if (typeof value !== 'bigint') return value;
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
}
