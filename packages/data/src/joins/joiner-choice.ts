import { exactField, foldName, quote, within } from '@featureloom/core/internal';
import type { Lowering, Schema, Warning, WarningHandler } from '@featureloom/core/internal';
import { definitionOf, openDefined } from '../definition.js';
import { isTable } from '../table-reader.js';
import { hasColumn, splitCondition } from './condition.js';
import { isSameJoin, onlyFilters, type Lookup } from './lookup.js';

/** Finds the joiners that supply columns. A lookup is opened only while a column is still missing. */
export class JoinerChoice {
  /** Each chosen joiner, after those that supply its keys, and the lookup's columns that it must give. */
  readonly chosen = new Map<Lookup, Set<string>>();
  readonly #suppliers = new Map<string, Lookup | undefined>();
  hasUnknownColumn = false;

  constructor(
    private readonly schema: Schema,
    private readonly joiners: readonly Lookup[],
    private readonly warn: WarningHandler,
  ) {}

  /** Chooses these joiners and the suppliers of these columns, and gives all that they involve. */
  *require(
    columns: readonly string[],
    joiners: readonly Lookup[],
    found = new Set<Lookup>(),
  ): Lowering<Set<Lookup>> {
    for (const given of joiners) {
      yield* this.#choose(
        this.joiners.find((joiner) => isSameJoin(joiner, given))!,
        found,
      );
    }
    for (const name of columns) {
      const supplier = yield* this.#supplierOf(name);
      if (!supplier) continue;
      yield* this.#choose(supplier, found);
      this.chosen.get(supplier)?.add(unprefixed(supplier, name)!);
    }
    return found;
  }

  *#choose(joiner: Lookup, found: Set<Lookup>): Lowering<void> {
    if (found.has(joiner)) return;
    found.add(joiner);
    const lookup = definitionOf(joiner.table);
    const table = yield* openDefined(lookup);
    const { keys } = within({ place: `the join to ${quote(lookup.name)}` }, () =>
      splitCondition(joiner.options, table),
    );
    const { asOf } = joiner.options;
    yield* this.require([...keys.map((key) => key.left), ...(asOf ? [asOf.time] : [])], [], found);
    if (!this.chosen.has(joiner)) this.chosen.set(joiner, new Set());
  }

  *#supplierOf(name: string): Lowering<Lookup | undefined> {
    if (!this.#suppliers.has(name)) this.#suppliers.set(name, yield* this.#search(name));
    return this.#suppliers.get(name);
  }

  /** An exact name anywhere wins over one that differs in letter case. */
  *#search(name: string): Lowering<Lookup | undefined> {
    for (const has of [hasExactColumn, hasColumn]) {
      if (has(this.schema, name)) return undefined;
      const supplier = yield* findSupplier(this.joiners, name, has);
      if (!supplier) continue;
      const rival = yield* findRival(this.joiners, supplier, name);
      if (rival) this.warn(ambiguityWarning(name, supplier, rival));
      return supplier;
    }
    this.hasUnknownColumn = true;
    return undefined;
  }
}

function hasExactColumn(schema: Schema, name: string): boolean {
  return exactField(schema, name) !== undefined;
}

/** The first joiner whose lookup has a column, or can join it in turn. */
function* findSupplier(
  joiners: readonly Lookup[],
  name: string,
  has: typeof hasColumn,
): Lowering<Lookup | undefined> {
  for (const joiner of joiners) {
    const inner = unprefixed(joiner, name);
    if (inner === undefined || onlyFilters(joiner)) continue;
    const lookup = definitionOf(joiner.table);
    if (has((yield* openDefined(lookup)).schema, inner)) return joiner;
    if (yield* findSupplier(lookup.options.joiners ?? [], inner, has)) return joiner;
  }
  return undefined;
}

/** A later joiner that supplies the column too, among the lookups that cost nothing to open. */
function* findRival(
  joiners: readonly Lookup[],
  supplier: Lookup,
  name: string,
): Lowering<Lookup | undefined> {
  for (const joiner of joiners.slice(joiners.indexOf(supplier) + 1)) {
    const inner = unprefixed(joiner, name);
    const lookup = definitionOf(joiner.table);
    const isAtHand = isTable(lookup.table) || joiner.table === supplier.table;
    if (inner === undefined || onlyFilters(joiner) || !isAtHand) continue;
    const table = yield* openDefined(lookup);
    if (!hasExactColumn(table.schema, inner)) continue;
    const { keys } = within({ place: `the join to ${quote(lookup.name)}` }, () =>
      splitCondition(joiner.options, table),
    );
    if (keys.every(({ right }) => foldName(right) !== foldName(inner))) return joiner;
  }
  return undefined;
}

function ambiguityWarning(name: string, supplier: Lookup, rival: Lookup): Warning {
  const [first, second] = [supplier, rival].map(({ table }) => quote(definitionOf(table).name));
  const message =
    `Two joiners supply ${quote(name)}, from ${first} and from ${second}, and the first is used. ` +
    'Give one a "prefix".';
  return { code: 'AMBIGUOUS_COLUMN', message };
}

function unprefixed({ options: { prefix = '' } }: Lookup, name: string): string | undefined {
  const hasPrefix = foldName(name.slice(0, prefix.length)) === foldName(prefix);
  return hasPrefix ? name.slice(prefix.length) : undefined;
}
