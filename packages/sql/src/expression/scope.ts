import { FeatureloomError, childrenOf, printExpression } from '@featureloom/core/internal';
import type { ColumnType, TypedCall, TypedExpression } from '@featureloom/core/internal';
import { alias, onlyWhere } from '../clauses.js';
import type { Dialect, Sql } from '../dialect.js';
import type { Statement } from '../statement.js';
import { writeCast } from './cast.js';
import { MAKES_NAN, PASSES_NAN, USES_ARGUMENTS_ONCE, writerOf } from './functions.js';
import { constant, nullOf, wholeNumber, withoutNaN } from './literal.js';

const LONGEST_REPEATED = 120;

/**
 * Writes expressions over one table. Long ones that would be repeated become columns of steps in
 * between, so that nesting cannot make the text grow exponentially.
 */
export class ExpressionScope {
  readonly dialect: Dialect;
  readonly timeZone: string;
  readonly #statement: Statement;
  readonly #names = new Map<Sql, string>();
  readonly #depths = new Map<string, number>();
  readonly #layers: string[][] = [];
  /** The conditions under which the branch being written is taken. */
  readonly #guards: Sql[] = [];

  constructor(statement: Statement) {
    this.dialect = statement.dialect;
    this.timeZone = statement.zone.name;
    this.#statement = statement;
  }

  write(node: TypedExpression): Sql {
    const value = this.#writeWithNaN(node);
    return mayBeNaN(node) ? withoutNaN(this.share(value)) : value;
  }

  /** A user's column, in its own type or cast to another. */
  read(name: string, from: ColumnType, to: ColumnType = from): Sql {
    const value = { kind: 'column', name, type: from } as const;
    return this.write(from === to ? value : { kind: 'cast', type: to, value });
  }

  readonly share = (value: Sql): Sql =>
    value.length > LONGEST_REPEATED ? this.name(value) : value;

  /** Computes a value once for each row. */
  readonly name = (value: Sql): string => {
    const known = this.#names.get(value);
    if (known) return known;
    const used = value.match(/_part\d+/g) ?? [];
    const depth = used.reduce(
      (most, part) => Math.max(most, (this.#depths.get(part) ?? -1) + 1),
      0,
    );
    const name = this.#statement.newName('part');
    (this.#layers[depth] ??= []).push(alias(value, name));
    this.#names.set(value, name);
    this.#depths.set(name, depth);
    return name;
  };

  /** Adds the shared parts to the table, after the last expression is written. Gives its name. */
  over(table: string): string {
    return this.#layers.reduce(
      (from, columns) => this.#statement.add('parts', { columns: ['*', ...columns], from }),
      table,
    );
  }

  #writeWithNaN(node: TypedExpression): Sql {
    if (node.type === 'unknown') return nullOf('unknown', this.dialect);
    switch (node.kind) {
      case 'column':
        return this.#statement.column(node.name);
      case 'literal':
        return constant(node.type, node.value, this.#statement);
      case 'cast':
        return writeCast(this.share(this.write(node.value)), node.value.type, node.type, this);
      case 'call':
        return this.#writeCall(node);
    }
  }

  #writeCall(call: TypedCall): Sql {
    const { dialect, timeZone, share } = this;
    const writer = writerOf(call, dialect);
    if (!writer) {
      const problem = `SQL for ${dialect.name} cannot express ${printExpression(call)}`;
      throw new FeatureloomError('INVALID_OPTION', problem, {
        fix: 'Give it a "derive" step of its own, which an engine streams through this process.',
      });
    }
    const isGuarded = call.name === 'case' && parsesTime(call);
    const args = isGuarded ? this.#writeBranches(call) : this.#writeArguments(call);
    return writer(args, { call, dialect, timeZone, share });
  }

  #writeArguments(call: TypedCall): Sql[] {
    const repeats = call.name in this.dialect.functions || !USES_ARGUMENTS_ONCE.has(call.name);
    return call.args.map((node) => {
      if (isPlainNumber(node, call)) return wholeNumber(node.value);
      const value = PASSES_NAN.has(call.name) ? this.#writeWithNaN(node) : this.write(node);
      if (call.name === 'to_timestamp') return this.share(onlyWhere(this.#guards, value));
      return repeats && node.kind !== 'literal' ? this.share(value) : value;
    });
  }

  /** A shared part is computed for all rows, so text is hidden from branches that do not take it. */
  #writeBranches({ args }: TypedCall): Sql[] {
    const outer = this.#guards.length;
    const written: Sql[] = [];
    for (let index = 0; index + 1 < args.length; index += 2) {
      const condition = this.name(this.write(args[index]));
      this.#guards.push(condition);
      written.push(condition, this.write(args[index + 1]));
      this.#guards.splice(-1, 1, `${condition} IS NOT TRUE`);
    }
    written.push(this.write(args.at(-1)!));
    this.#guards.length = outer;
    return written;
  }
}

function parsesTime(node: TypedExpression): boolean {
  return (
    (node.kind === 'call' && node.name === 'to_timestamp') || childrenOf(node).some(parsesTime)
  );
}

function mayBeNaN(node: TypedExpression): boolean {
  return node.kind === 'call' && node.type === 'float' && MAKES_NAN.has(node.name);
}

/** Whether an integer constant can go without a cast: it must not make the result a 32-bit INT. */
function isPlainNumber(
  node: TypedExpression,
  call: TypedCall,
): node is TypedExpression & { value: number } {
  if (node.kind !== 'literal' || node.type !== 'integer') return false;
  if (typeof node.value !== 'number') return false;
  const isWide = (other: TypedExpression): boolean =>
    other.kind !== 'literal' && other.type === 'integer';
  if (call.name === 'nullif' || (call.name === 'round' && node === call.args[0])) return false;
  return call.type !== 'integer' || call.args.some(isWide);
}
