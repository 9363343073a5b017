import type { PatternNode } from '@featureloom/core/internal';

export interface MatchExtent {
  /** The most characters that a match can have. */
  readonly length: number;
  /** The most ways to try a match at one position. */
  readonly paths: number;
}

export function extentOf(node: PatternNode): MatchExtent {
  switch (node.kind) {
    case 'set':
      return { length: 1, paths: 1 };
    case 'anchor':
      return { length: 0, paths: 1 };
    case 'reference':
      return { length: Infinity, paths: 1 };
    case 'look':
      return { length: 0, paths: extentOf(node.body).paths };
    case 'group':
    case 'atomic':
      return extentOf(node.body);
    case 'sequence':
      return node.parts
        .map(extentOf)
        .reduce(
          (sum, part) => ({ length: sum.length + part.length, paths: sum.paths * part.paths }),
          { length: 0, paths: 1 },
        );
    case 'choice':
      return node.parts.map(extentOf).reduce((best, part) => ({
        length: Math.max(best.length, part.length),
        paths: best.paths + part.paths,
      }));
    case 'repeat': {
      const { length, paths } = extentOf(node.body);
      const counts = node.most - node.least + 1;
      return {
        length: length * node.most || 0,
        paths: node.most === Infinity ? Infinity : counts * paths ** node.most,
      };
    }
  }
}
