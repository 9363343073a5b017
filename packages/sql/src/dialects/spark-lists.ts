// What Spark lacks as a built-in function is made from its functions on arrays.
import type { Sql } from '../dialect.js';

/** Passes each item through the bodies in turn, in all of which it is called `variable`. */
export function mapEach(list: Sql, variable: string, ...bodies: Sql[]): Sql {
  return bodies.reduce((items, body) => `transform(${items}, ${variable} -> ${body})`, list);
}

/** Evaluates `value` once, where `body` names it many times. */
export function bind(variable: string, value: Sql, body: Sql): Sql {
  return `${mapEach(`array(${value})`, variable, body)}[0]`;
}

export function sumOf(list: Sql): Sql {
  return `aggregate(${list}, 0D, (_total, _addend) -> _total + _addend)`;
}

export function stepsOf(list: Sql, body: (earlier: Sql, later: Sql) => Sql): Sql {
  const from = (start: number): Sql => `slice(_all, ${start}, greatest(size(_all) - 1, 0))`;
  const steps = `zip_with(${from(1)}, ${from(2)}, (_earlier, _later) -> ${body('_earlier', '_later')})`;
  return bind('_all', list, steps);
}

/** Gives `use` a list's distinct items in order, how often each occurs, and the list's length. */
export function withRuns(list: Sql, use: (values: Sql, counts: Sql, length: Sql) => Sql): Sql {
  const isRunEnd = 'get(_sorted, _stop) IS DISTINCT FROM _sorted[_stop - 1]';
  const stops = `filter(transform(_sorted, (_one, _at) -> _at + 1), _stop -> ${isRunEnd})`;
  const values = mapEach('_stops', '_stop', '_sorted[_stop - 1]');
  const counts = 'transform(_stops, (_stop, _run) -> _stop - coalesce(get(_stops, _run - 1), 0))';
  const result = use(values, counts, 'size(_sorted)');
  return bind('_sorted', `sort_array(${list})`, bind('_stops', stops, result));
}
