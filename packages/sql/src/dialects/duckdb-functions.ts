import { re2Pattern, type TypedCall } from '@featureloom/core/internal';
import { isPresent, when } from '../clauses.js';
import type { Dialect, FunctionContext, FunctionWriter, Sql } from '../dialect.js';
import { constantAt } from '../expression/literal.js';
import { named } from '../expression/logic-functions.js';
import { hashWith } from './hash.js';

/** DuckDB's RE2 has no lookaround, backreferences or atomic groups. */
export function lacksPattern(call: TypedCall): boolean {
  const usesPattern = call.name === 'regexp_like' || call.name === 'regexp_extract';
  return usesPattern && re2Pattern(String(constantAt(call, 1))) === undefined;
}

function pattern({ call, dialect }: FunctionContext): Sql {
  return dialect.text(re2Pattern(String(constantAt(call, 1)))!);
}

/** DuckDB maps one letter to one letter, which leaves out the dotted İ and the final sigma. */
function lower(text: Sql): Sql {
  const dotted = `replace(${text}, 'İ', 'i\u0307')`;
  return `lower(regexp_replace(${dotted}, '(\\pL\\pM*)Σ($|[^\\pL\\pM])', '\\1ς\\2', 'g'))`;
}

const tokenize: FunctionWriter = ([text], { share }) => {
  const space = '[ \\t\\n\\x0B\\f\\r]';
  const kept = share(`regexp_replace(${lower(text)}, '${space}+$', '')`);
  return when(`${kept} = '' AND ${text} <> ''`, '[]', `regexp_split_to_array(${kept}, '${space}')`);
};

const WORD = 2 ** 32;
const MURMUR_SEED = 42;

function times(value: Sql, factor: number): Sql {
  return `(${value} * ${factor}::UBIGINT % ${WORD})`;
}

function rotate(value: Sql, bits: number): Sql {
  return `((${value} << ${bits}) % ${WORD} | (${value} >> ${32 - bits}))`;
}

function mapEach(list: Sql, ...bodies: Sql[]): Sql {
  return bodies.reduce((items, body) => `list_transform(${items}, lambda _item: ${body})`, list);
}

/** MurmurHash3 (x86, 32 bits) of each term's UTF-8 bytes, as signed numbers. */
function murmurHashes(terms: Sql): Sql {
  const byte = (index: number): Sql => `substring(_hex, _at + ${2 * index + 1}, 2)`;
  const block = `('0x0' || ${[3, 2, 1, 0].map(byte).join(' || ')})::UBIGINT`;
  const blocks = `list_transform(range(0, length(_hex), 8), lambda _at: ${block})`;
  const mixed = mapEach(blocks, times('_item', 0xcc9e2d51), times(rotate('_item', 15), 0x1b873593));
  const joined = 'xor(_hash, _block)';
  // With the seed in front, a block's position is one more than its number.
  const isWhole = '(_position - 1) * 8 <= length(_hex)';
  const step = when(isWhole, `(${rotate(joined, 13)} * 5 + ${0xe6546b64}) % ${WORD}`, joined);
  const seeded = `list_prepend(${MURMUR_SEED}::UBIGINT, ${mixed})`;
  const body = `list_reduce(${seeded}, lambda _hash, _block, _position: (${step})::UBIGINT)`;
  const hash = `xor(${body}, (length(_hex) // 2)::UBIGINT)`;
  return mapEach(
    `list_transform(${mapEach(terms, 'hex(_item)')}, lambda _hex: ${hash})`,
    times('xor(_item, _item >> 16)', 0x85ebca6b),
    times('xor(_item, _item >> 13)', 0xc2b2ae35),
    `(xor(_item, _item >> 16)::BIGINT + ${WORD / 2}) % ${WORD} - ${WORD / 2}`,
  );
}

const hashingTf: FunctionWriter = ([terms, size], { call, share, dialect }) => {
  const present = `list_filter(CAST(${terms} AS VARCHAR[]), lambda _item: _item IS NOT NULL)`;
  const indices = mapEach(murmurHashes(present), `(_item % ${size} + ${size}) % ${size}`);
  const counts = share(`list_sort(map_entries(list_histogram(${indices})), 'ASC')`);
  const field = (value: Sql): Sql => `coalesce(${mapEach(counts, value)}, [])`;
  const values = field(constantAt(call, 2) ? '1' : '_item.value');
  const vector = dialect.struct({ size, indices: field('_item.key'), values });
  return when(isPresent(terms), `CAST(${vector} AS ${dialect.types.vector})`);
};

export const DUCKDB_FUNCTIONS: Dialect['functions'] = {
  starts_with: named('starts_with'),
  ends_with: named('ends_with'),
  lower: ([text]) => lower(text),
  upper: ([text]) => `upper(replace(${text}, 'ß', 'SS'))`,
  regexp_like: ([text], context) => `regexp_matches(${text}, ${pattern(context)})`,
  regexp_extract: ([text, , group], context) =>
    `regexp_extract(${text}, ${pattern(context)}, ${group})`,
  split: named('string_split'),
  tokenize,
  hashing_tf: hashingTf,
  hash: hashWith(murmurHashes),
};
