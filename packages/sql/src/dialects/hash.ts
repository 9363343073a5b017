import { HASH_SEPARATOR } from '@featureloom/core/internal';
import { isPresent, when } from '../clauses.js';
import type { FunctionWriter, Sql } from '../dialect.js';
import { asInteger } from '../expression/literal.js';

/** `hash`, from a dialect's way to the signed hashes of a list of texts. */
export function hashWith(hashesOf: (texts: Sql) => Sql): FunctionWriter {
  return (texts, { dialect: { list, text }, share }) => {
    const joined = share(`(${texts.join(` || ${text(HASH_SEPARATOR)} || `)})`);
    const signed = list.at(hashesOf(list.of([joined])), '1');
    return when(isPresent(joined), asInteger(`${signed} & ${2 ** 32 - 1}`));
  };
}
