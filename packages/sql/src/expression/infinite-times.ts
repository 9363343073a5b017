// Keeps `infinity` and `-infinity` out of calendar arithmetic, in the dialects that have them.
import { FARTHEST_INSTANT, isTemporal } from '@featureloom/core/internal';
import type { ColumnType } from '@featureloom/core/internal';
import { isPresent, when } from '../clauses.js';
import type { FunctionWriter, Sql } from '../dialect.js';
import type { Clock } from './calendar.js';
import { INFINITY } from './literal.js';

/** Infinity and its negative, in each type that has them. */
const INFINITIES: Partial<Record<ColumnType, readonly [Sql, Sql]>> = {
  date: ["DATE 'infinity'", "DATE '-infinity'"],
  timestamp: [`${FARTHEST_INSTANT}`, `-${FARTHEST_INSTANT}`],
  float: [INFINITY, `-${INFINITY}`],
  string: ["'infinity'", "'-infinity'"],
};

/** `finite`, unless `value` is infinite: then the same infinity in the type `to`. */
export function keepInfinity(value: Sql, from: ColumnType, to: ColumnType, finite: Sql): Sql {
  const [given, made] = [INFINITIES[from], INFINITIES[to]];
  if (!given || !made) return finite;
  return `CASE ${value} WHEN ${given[0]} THEN ${made[0]} WHEN ${given[1]} THEN ${made[1]} ELSE ${finite} END`;
}

/** A time that is null where it is infinite. */
export function finiteTime(time: Sql, type: ColumnType, { share }: Clock): Sql {
  return share(when(`${time} NOT IN (${INFINITIES[type]!.join(', ')})`, time));
}

/** A function of times for which infinity gives infinity, or null where the result is an integer. */
export function overInfinity(writer: FunctionWriter): FunctionWriter {
  return (args, context) => {
    const { call, dialect } = context;
    const types = call.args.map(({ type }) => type);
    const position = types.findIndex(isTemporal);
    if (position < 0 || !dialect.time.hasInfinity) return writer(args, context);
    const finite = args.map((value, index) =>
      isTemporal(types[index]) ? finiteTime(value, types[index], context) : value,
    );
    const amount = types.indexOf('integer');
    const time = amount < 0 ? args[position] : when(isPresent(args[amount]), args[position]);
    return keepInfinity(time, types[position], call.type, writer(finite, context));
  };
}
