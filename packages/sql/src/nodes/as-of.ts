import { scaleDuration, type AsOf, type JoinNode } from '@featureloom/core/internal';
import { alias, isPresent, onlyWhere, windowText } from '../clauses.js';
import { moveInstant } from '../expression/calendar.js';
import { formatInstantText } from '../expression/iso-text.js';
import { ExpressionScope } from '../expression/scope.js';
import type { Statement } from '../statement.js';
import type { Compilation } from './compilation.js';
import { guardSide, rightKey, type KeyFault, type Side, type Sides } from './join-sides.js';

/**
 * Turns an as-of join into a join on equal columns. One pass over both tables in order of time
 * gives each left row the time of its version, so no row meets its key's whole history.
 */
export function findVersions(
  node: JoinNode,
  asOf: AsOf,
  sides: Sides,
  { statement }: Compilation,
): Sides {
  const { left, keys } = sides;
  const versions = checkedVersions(node, sides, statement);
  const isShared = (name: string): boolean => name === '_time' || keys.includes(name);
  const padded = left.columns.map((name) => (isShared(name) ? name : alias('NULL', name)));
  const merged = statement.add(
    'merged',
    { columns: [...left.columns, 'CAST(NULL AS BIGINT) AS _start'], from: left.name },
    { columns: [...padded, '_time AS _start'], from: versions.name },
  );
  const ties = `_start ASC NULLS ${asOf.inclusive ? 'LAST' : 'FIRST'}`;
  const frame = 'ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW';
  // Left rows without a time come first, where no version has begun.
  const window = windowText(keys, ['_time ASC NULLS FIRST', ties], frame);
  const columns = ['*', `max(_start) OVER ${window} AS _latest`];
  const latest = statement.add('latest', { columns, from: merged });
  const scope = new ExpressionScope(statement);
  const oldest = asOf.tolerance && moveInstant('_time', scaleDuration(asOf.tolerance, -1), scope);
  const version = onlyWhere(oldest ? [`_latest >= ${oldest}`] : [], '_latest');
  const name = statement.add('left', {
    columns: [...left.columns, alias(version, '_version')],
    from: scope.over(latest),
    where: ['_start IS NULL'],
  });
  const end = `${versions.name}._end`;
  const conditions = [
    `${name}._version = ${versions.name}._time`,
    ...(asOf.validTo ? [`(${end} IS NULL OR ${end} > ${name}._time)`] : []),
  ];
  return { ...sides, left: { ...left, name }, right: versions, conditions };
}

/** The right rows that hold for some time, of which no two of a key may hold at once. */
function checkedVersions(node: JoinNode, { right, keys }: Sides, statement: Statement): Side {
  const hasEnd = node.asOf?.validTo !== undefined;
  const where = [...keys, '_time'].map(isPresent);
  if (hasEnd) where.push('(_end IS NULL OR _end > _time)');
  const name = statement.add('versions', { columns: ['*'], from: right.name, where });
  const successive = statement.add('successive', {
    columns: ['*', `lead(_time) OVER ${windowText(keys, ['_time ASC'])} AS _next`],
    from: name,
  });
  const overlaps = hasEnd
    ? [isPresent('_next'), '(_end IS NULL OR _end > _next)']
    : ['_next = _time'];
  const fault: KeyFault = {
    rows: statement.add('overlaps', { columns: ['*'], from: successive, where: overlaps }),
    describe: (scope) => [
      'Two rows of the right table hold at ',
      { sql: formatInstantText('_next', scope) },
      keys.length > 0 ? ' for ' : '',
      ...rightKey(node, scope),
    ],
    fix: hasEnd ? 'End each range before the next begins.' : 'Keep one row for each key and time.',
  };
  return guardSide({ ...right, name }, fault, statement);
}
