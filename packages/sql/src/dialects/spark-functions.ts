import { javaPattern } from '@featureloom/core/internal';
import { isPresent, when } from '../clauses.js';
import type { Dialect, FunctionContext, FunctionWriter, Sql } from '../dialect.js';
import { constantAt } from '../expression/literal.js';
import { named } from '../expression/logic-functions.js';
import { hashWith } from './hash.js';
import { bind, mapEach, withRuns } from './spark-lists.js';

const LOW_WORD = 2 ** 32 - 1;
const MURMUR_SEED = 42;

function pattern({ call, dialect }: FunctionContext): Sql {
  return dialect.text(javaPattern(String(constantAt(call, 1))));
}

const split: FunctionWriter = ([text], { call, dialect }) => {
  const delimiter = String(constantAt(call, 1)).replace(/[\\^$.|?*+()[\]{}]/g, '\\$&');
  return `split(${text}, ${dialect.text(delimiter)}, -1)`;
};

const tokenize: FunctionWriter = ([text], { share, dialect }) => {
  const kept = share(dialect.regex.remove(`lower(${text})`, dialect.text('\\s+\\z')));
  const tokens = `split(${kept}, ${dialect.text('\\s')}, -1)`;
  return when(`${kept} = '' AND ${text} <> ''`, 'array()', tokens);
};

/** The low 32 bits of a product. Taken as signed, the factor keeps it within a BIGINT. */
function times(word: Sql, factor: number): Sql {
  return `((${word} * ${factor | 0}) & ${LOW_WORD})`;
}

function rotate(word: Sql, bits: number): Sql {
  return `((shiftleft(${word}, ${bits}) & ${LOW_WORD}) | shiftright(${word}, ${32 - bits}))`;
}

function foldDown(bits: number): Sql {
  return `(_word ^ shiftright(_word, ${bits}))`;
}

/**
 * MurmurHash3 (x86, 32 bits) of each term's UTF-8 bytes, as signed numbers. Spark's own `hash`
 * treats the last bytes in an older way than HashingTF does.
 */
function murmurHashes(terms: Sql): Sql {
  const byte = (index: number): Sql => `substring(_hex, 8 * _block + ${2 * index + 1}, 2)`;
  const word = `CAST(conv('0' || ${[3, 2, 1, 0].map(byte).join(' || ')}, 16, 10) AS BIGINT)`;
  const wholeBlocks = 'CAST(length(_hex) DIV 8 AS INT)';
  const mixed = bind('_word', times(word, 0xcc9e2d51), times(rotate('_word', 15), 0x1b873593));
  // The last block holds the bytes left over. If there are none it is 0, and changes nothing.
  const stirred = `(${rotate('_word', 13)} * 5 + ${0xe6546b64}) & ${LOW_WORD}`;
  const step = bind('_word', `_hash ^ ${mixed}`, when(`_block < ${wholeBlocks}`, stirred, '_word'));
  const body = `aggregate(sequence(0, ${wholeBlocks}), ${MURMUR_SEED}L, (_hash, _block) -> ${step})`;
  return mapEach(
    mapEach(mapEach(terms, '_term', 'hex(_term)'), '_hex', `${body} ^ (length(_hex) DIV 2)`),
    '_word',
    times(foldDown(16), 0x85ebca6b),
    times(foldDown(13), 0xc2b2ae35),
    `shiftright(shiftleft(${foldDown(16)}, 32), 32)`,
  );
}

const hashingTf: FunctionWriter = ([terms, size], { call, dialect }) => {
  const hashes = murmurHashes(
    `filter(CAST(${terms} AS ARRAY<STRING>), _term -> _term IS NOT NULL)`,
  );
  const vector = withRuns(mapEach(hashes, '_word', `pmod(_word, ${size})`), (values, counts) =>
    dialect.struct({
      size,
      indices: values,
      values: constantAt(call, 2) ? mapEach(counts, '_count', '1') : counts,
    }),
  );
  return when(isPresent(terms), `CAST(${vector} AS ${dialect.types.vector})`);
};

export const SPARK_FUNCTIONS: Dialect['functions'] = {
  starts_with: named('startswith'),
  ends_with: named('endswith'),
  regexp_like: ([text], context) => context.dialect.regex.search(text, pattern(context)),
  regexp_extract: ([text], context) =>
    context.dialect.regex.extract(text, pattern(context), Number(constantAt(context.call, 2))),
  split,
  tokenize,
  hashing_tf: hashingTf,
  hash: hashWith(murmurHashes),
};
