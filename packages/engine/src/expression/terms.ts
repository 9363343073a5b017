import { HASH_SEPARATOR, type FunctionName, type SparseVector } from '@featureloom/core/internal';
import { strictly, type Handler } from './handler.js';
import { hashTerm } from './term-hash.js';

const MOST_REMEMBERED_TERMS = 1_000_000;

/** Spark splits as Java does: at each white space, and without the empty tokens at the end. */
function tokenize(text: string): string[] {
  const tokens = text.toLowerCase().split(/[\t-\r ]/);
  while (text !== '' && tokens.at(-1) === '') tokens.pop();
  return tokens;
}

const hashTerms: Handler = (args, call, context) => {
  // Words repeat far more than documents do.
  const indexes = new Map<string, number>();
  const toVector = (terms: (string | null)[], size: number, isBinary: number): SparseVector => {
    const counts = new Map<number, number>();
    for (const term of terms) {
      if (term === null) continue;
      let index = indexes.get(term);
      if (index === undefined) {
        index = ((hashTerm(term) % size) + size) % size;
        if (indexes.size < MOST_REMEMBERED_TERMS) indexes.set(term, index);
      }
      counts.set(index, isBinary ? 1 : (counts.get(index) ?? 0) + 1);
    }
    const indices = [...counts.keys()].sort((left, right) => left - right);
    return { size, indices, values: indices.map((index) => counts.get(index)!) };
  };
  return strictly(toVector)(args, call, context);
};

export const TERM_FUNCTIONS = {
  split: strictly((text: string, delimiter: string) => text.split(delimiter)),
  tokenize: strictly(tokenize),
  hashing_tf: hashTerms,
  hash: strictly((...texts: string[]) => hashTerm(texts.join(HASH_SEPARATOR)) >>> 0),
} satisfies Partial<Record<FunctionName, Handler>>;
