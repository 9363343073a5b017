// Comparing all pairs of columns over all rows would cost columns² × rows. Instead the engine adds
// each row, with a pseudo-random sign, to one of a few buckets (a count sketch). That keeps the distance
// between two columns within about a tenth and, unlike a sample, misses no rare value of a sparse column.
import {
  call,
  cast,
  column,
  deriveNode,
  floatLiteral,
  literal,
  typedLiteral,
  windowNode,
  type AggregationOptions,
  type ExpressionNode,
  type Lowering,
  type PlanNode,
} from '@featureloom/core/internal';
import { summaryNode, toNumber } from '../learning/statistics.js';
import { ScratchNames } from '../scratch-names.js';
import { standardized, varies, type Profile } from './profile.js';

const BUCKETS = 256;
const SEED_COLUMNS = 16;

/** A comparable column, and its standardized values summed into buckets. */
export interface Sketched {
  readonly profile: Profile;
  readonly sketch: Float64Array;
}

export function* sketchColumns(
  input: PlanNode,
  profiles: readonly Profile[],
  rowCount: number,
): Lowering<Sketched[]> {
  const aggregations: AggregationOptions[] = [{ agg: 'count' }];
  const places = profiles.map((profile) => {
    const of = signalOf(profile);
    const mean = aggregations.push({ agg: 'mean', of }) - 1;
    const count = profile.count === rowCount ? 0 : aggregations.push({ agg: 'count', of }) - 1;
    return { mean, count };
  });
  // One query, because a second one might deal the rows differently.
  const { node, slot } = dealRows(input, profiles.filter(varies));
  const rows = yield summaryNode(node, [slot], aggregations);
  return profiles.map((profile, index) => {
    const { mean, count } = places[index];
    const [centre, scale] = varies(profile) ? [profile.mean, profile.spread] : [0, 1];
    const sketch = new Float64Array(BUCKETS);
    for (const row of rows) {
      const slotNumber = toNumber(row[0]);
      const sum = ((toNumber(row[mean + 1]) - centre) / scale) * toNumber(row[count + 1]) || 0;
      sketch[slotNumber % BUCKETS] += slotNumber < BUCKETS ? sum : -sum;
    }
    return { profile, sketch: spreadOut(sketch) };
  });
}

/**
 * A Walsh-Hadamard transform in place. It keeps distances, but spreads a sparse column over all buckets,
 * so that the first few are enough to tell it from an unrelated one.
 */
function spreadOut(sketch: Float64Array): Float64Array {
  for (let stride = 1; stride < BUCKETS; stride *= 2) {
    for (let bucket = 0; bucket < BUCKETS; bucket++) {
      if (bucket & stride) continue;
      const [low, high] = [sketch[bucket], sketch[bucket + stride]];
      sketch[bucket] = (low + high) * Math.SQRT1_2;
      sketch[bucket + stride] = (low - high) * Math.SQRT1_2;
    }
  }
  return sketch;
}

/** Columns that are no varying numbers are told apart by where their least value occurs. */
function signalOf(profile: Profile): ExpressionNode {
  const values = column(profile.name);
  if (varies(profile)) return values;
  return call('equal', values, typedLiteral(profile.type, profile.min));
}

/** Gives each row a slot: its bucket, plus `BUCKETS` if its sign is negative. */
function dealRows(input: PlanNode, numbers: readonly Profile[]): { node: PlanNode; slot: string } {
  const names = new ScratchNames(input.schema);
  const [seed, serial, slot] = [names.next(), names.next(), names.next()];
  const stride = Math.ceil(numbers.length / SEED_COLUMNS);
  const mixture = numbers
    .filter((_, index) => index % stride === 0)
    .map((profile, index) => times(standardized(profile), Math.sqrt(index + Math.PI)))
    .map((term) => call('coalesce', term, floatLiteral(0)))
    .reduce<ExpressionNode>((sum, term) => call('add', sum, term), floatLiteral(0));
  // Rows are numbered among those with the same seed, so that a cluster need not sort them in one place.
  const numbered = windowNode(deriveNode(input, [{ name: seed, value: mixture }]), {
    by: [seed],
    orderBy: [seed],
    columns: [{ name: serial, operation: { kind: 'ranking', ranking: 'rowNumber' } }],
  });
  // The low digits of a scaled sine are as good as random, and every engine has a sine.
  const angle = call('add', times(column(seed), 129_898.7), times(column(serial), 78.233));
  const digits = call('floor', times(call('add', call('sin', angle), literal(2)), 1e9));
  const value = call('mod', cast(digits, 'integer'), literal(2 * BUCKETS));
  return { node: deriveNode(numbered, [{ name: slot, value }]), slot };
}

function times(value: ExpressionNode, factor: number): ExpressionNode {
  return call('multiply', value, floatLiteral(factor));
}

/** The squared distance from one sketch to `sign` times another, or Infinity once it passes `limit`. */
export function distanceWithin(
  left: Float64Array,
  right: Float64Array,
  sign: number,
  limit: number,
): number {
  let distance = 0;
  for (let bucket = 0; bucket < BUCKETS; bucket++) {
    const difference = left[bucket] - sign * right[bucket];
    distance += difference * difference;
    if (distance > limit) return Infinity;
  }
  return distance;
}
