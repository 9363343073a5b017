import { exactField, neededColumns, quote, references, sourceOf } from '@featureloom/core/internal';
import type { ColumnReference, KeyPair, PlanNode, Warning } from '@featureloom/core/internal';
import type { Routine } from '../routine.js';
import type { DistinctTexts } from './distinct-texts.js';

/** Of a column on another engine, so that a column of ids cannot flood this process. */
const MOST_FETCHED = 1_000_000;
const CODE = 'VALUES_LOOK_ALIKE';
const PRINTABLE_ASCII = /^[ -~]*$/;

/** Columns whose values are told apart, or matched with each other. */
type KeyColumns = readonly ColumnReference[];

interface Spelling {
  readonly text: string;
  readonly column: ColumnReference;
}

/**
 * Warns of keys and categories that differ only by letter case, outer spaces or Unicode form. They
 * stay apart, so one customer would quietly become two. A column that a step has computed is taken
 * to be as the user wants it.
 */
export function* lookAlikeWarnings(
  plans: readonly PlanNode[],
  distinctTexts: DistinctTexts,
  heard: readonly Warning[],
): Routine<Warning[]> {
  const fetched = new Map<string, readonly string[]>();
  const warnings: Warning[] = [];
  for (const columns of textKeysOf(plans)) {
    const texts: (readonly string[])[] = [];
    for (const column of columns) {
      const key = column.node.kind === 'scan' ? identityOf(column) : undefined;
      texts.push((key && fetched.get(key)) || (yield* distinctTexts(column, MOST_FETCHED)));
      if (key) fetched.set(key, texts.at(-1)!);
    }
    const pair = findPair(columns, texts);
    if (pair && !isTold(pair, [...heard, ...warnings])) warnings.push(warningOf(pair));
  }
  return warnings;
}

function identityOf({ node, name }: ColumnReference): string {
  return JSON.stringify([node.kind === 'scan' ? node.table : null, name]);
}

function textKeysOf(plans: readonly PlanNode[]): KeyColumns[] {
  const found = new Map<string, KeyColumns>();
  for (const [node, needed] of plans.flatMap((plan) => [...neededColumns(plan)])) {
    for (const columns of keysOf(node, needed)) {
      const texts = columns.map(sourceOf).filter(isStoredText);
      const key = texts.map(identityOf).join();
      if (!found.has(key) && texts.some(({ node }) => node.kind === 'scan')) found.set(key, texts);
    }
  }
  return [...found.values()];
}

function isStoredText({ node, name }: ColumnReference): boolean {
  return (
    (node.kind === 'scan' || node.kind === 'values') &&
    exactField(node.schema, name)?.type === 'string'
  );
}

function keysOf(node: PlanNode, needed: ReadonlySet<string>): KeyColumns[] {
  const matched = (left: PlanNode, right: PlanNode, keys: readonly KeyPair[]): KeyColumns[] =>
    keys.map((key) => [
      { node: left, name: key.left },
      { node: right, name: key.right },
    ]);
  if (node.kind === 'join') return matched(node.left, node.right, node.keys);
  if (!('by' in node)) return [];
  const measures =
    node.kind === 'aggregate' ? node.measures.filter(({ name }) => needed.has(name)) : [];
  const categories = measures.flatMap((measure) => measure.categories.map(({ column }) => column));
  const own = references(node.input, new Set([...node.by, ...categories])).map((column) => [
    column,
  ]);
  if (node.kind !== 'aggregate' || node.cutoff.kind !== 'table') return own;
  return [...own, ...matched(node.cutoff.table, node.input, node.cutoff.keys)];
}

function lookOf(text: string): string {
  // Upper case first makes one of ß and ss, and of the two small sigmas.
  const plain = PRINTABLE_ASCII.test(text) ? text : text.normalize('NFKC').toUpperCase();
  return plain.trim().toLowerCase();
}

/** The pair that sorts first, so that every engine shows the same one. */
function findPair(
  columns: KeyColumns,
  texts: readonly (readonly string[])[],
): Spelling[] | undefined {
  const least = leastSharedLook([...new Set(texts)].flat());
  if (least === undefined) return undefined;
  const spellings = columns.flatMap((column, side) =>
    texts[side]
      .filter((text) => lookOf(text) === least)
      .sort()
      .map((text) => ({ text, column })),
  );
  return [spellings[0], spellings.find(({ text }) => text !== spellings[0].text)!];
}

/** One of a pair differs from its look, and among ids mostly none does. */
function leastSharedLook(texts: readonly string[]): string | undefined {
  const looks = texts.map(lookOf);
  const unusual = new Map<string, string>();
  texts.forEach((text, index) => text === looks[index] || unusual.set(looks[index], text));
  if (unusual.size === 0) return undefined;
  const shared = looks.filter(
    (look, index) => (unusual.get(look) ?? texts[index]) !== texts[index],
  );
  return shared.sort().at(0);
}

/** A reader warns of the pairs in its first rows, and a column may be a key more than once. */
function isTold(pair: readonly Spelling[], heard: readonly Warning[]): boolean {
  const words = [...pair.map(({ text }) => text), pair[0].column.name].map(quote);
  return heard.some(
    ({ code, message }) => code === CODE && words.every((word) => message.includes(word)),
  );
}

function warningOf([one, other]: readonly Spelling[]): Warning {
  const [first, second] = [one, other].map(({ column: { node, name } }) =>
    node.kind === 'scan'
      ? `column ${quote(name)} of table ${quote(node.table)}`
      : 'the values that a step lists or has learned',
  );
  const message =
    `${quote(one.text)}${first === second ? '' : ` in ${first}`} and ${quote(other.text)} in ${second} ` +
    'differ only in letter case, outer spaces or Unicode form, and count as two values. ' +
    lookAlikeAdvice(one.text, other.text);
  return { code: CODE, message };
}

/** Two forms of one accent print alike, and no function makes them one. */
export function lookAlikeAdvice(one: string, other: string): string {
  if (one.normalize() !== other.normalize())
    return 'If they are one, correct them, or derive the column with lower(trim(…)).';
  const escape = (letter: string): string =>
    `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const codes = [one, other].map((text) => quote(text).replace(/[^ -~]/g, escape));
  return `They are stored as ${codes.join(' and ')}. Save the file in one form, such as NFC.`;
}
