import { sparkDialect, type SqlSource } from '@featureloom/sql/internal';

/** The same rows, dealt evenly into a number of parts. What orders them travels with them. */
export function repartitioned(
  source: SqlSource,
  columns: ReadonlySet<string>,
  parts: number,
): SqlSource {
  const names = [...columns];
  const values = names.map((name) => source.columns?.get(name) ?? sparkDialect.identifier(name));
  const order = source.order?.map((_, position) => `order${position}`);
  const list = [
    ...values.map((value, position) => `${value} AS c${position}`),
    ...(source.order ?? []).map((value, position) => `${value} AS order${position}`),
  ];
  return {
    from: `(SELECT /*+ REPARTITION(${parts}) */ ${list.join(', ') || '1'} FROM ${source.from})`,
    columns: new Map(names.map((name, position) => [name, `c${position}`])),
    order,
  };
}
