// A user's SQL is written for a plain GROUP BY. Each of its aggregate calls is made to skip the rows
// that do not count, and to run over whatever frame is being computed.
import { FeatureloomError, quote, type OwnAggregate } from '@featureloom/core/internal';
import { isPresent, when } from '../../clauses.js';
import type { Dialect, Sql } from '../../dialect.js';
import { innerType } from '../../expression/literal.js';
import { raise } from '../../faults.js';
import { timeOf, type SqlFormula, type RowTotals } from './operands.js';

/** The aggregate functions of either database that skip nulls. */
const AGGREGATE_FUNCTIONS = new Set(
  `approx_count_distinct approx_percentile approx_quantile arg_max arg_min avg bit_and bit_or bit_xor
  bool_and bool_or collect_list collect_set corr count count_if covar_pop covar_samp entropy favg fsum
  histogram kurtosis kurtosis_pop listagg mad max max_by mean median min min_by mode percentile
  percentile_approx product quantile quantile_cont quantile_disc regr_avgx regr_avgy regr_count regr_intercept
  regr_r2 regr_slope regr_sxx regr_sxy regr_syy skewness stddev stddev_pop stddev_samp string_agg sum
  var_pop var_samp variance`.split(/\s+/),
);

const TOKEN = /'(?:[^']|'')*'|"[^"]*"|`[^`]*`|--.*|\/\*[^]*?\*\/|\w+\s*\(|\w+|[^]/g;

export function ownFormula(own: OwnAggregate): SqlFormula<RowTotals> {
  return (operands, totals, { dialect }) => {
    const counts = isPresent(totals.mask(operands.value));
    const masked = (argument: string): Sql => {
      const [, distinct = '', value] = /^\s*(distinct\b)?([^]*)/i.exec(argument)!;
      return `${distinct} ${when(counts, value.trim() === '*' ? '1' : value)}`.trim();
    };
    const time = totals.mask(timeOf(operands));
    const written = writeOwn(own, totals.mask(operands.value), time, dialect);
    const rewritten = rewriteCalls(written, own, (opening, first, rest) =>
      totals.over(opening + masked(first) + rest),
    );
    const cast = `CAST(${rewritten} AS ${innerType(own.type, dialect)})`;
    const item =
      own.type === 'integer' ? when(`(${rewritten}) % 1 <> 0`, notWhole(own, dialect), cast) : cast;
    // The struct tells a result that is null from no rows at all.
    return when(`${totals.count(operands.value)} > 0`, dialect.struct({ item }));
  };
}

function notWhole({ name }: OwnAggregate, dialect: Dialect): Sql {
  const problem = `The aggregate ${quote(name)} has the type integer, but its "sql" gives a fraction`;
  return raise(dialect, 'INVALID_DATA', [problem], 'Round it, or change its "type".');
}

function writeOwn(own: OwnAggregate, value: Sql, time: Sql, { name }: Dialect): string {
  let text: unknown;
  try {
    text = own.sql!(value, { time, dialect: name as 'duckdb' | 'spark' });
  } catch (cause) {
    throw sqlFault(own, `throws ${quote(cause instanceof Error ? cause.message : cause)}`, cause);
  }
  if (typeof text === 'string') return text;
  throw sqlFault(own, `gives ${quote(text)}`);
}

/** `rewrite` gets each aggregate call in three parts: up to its first argument, that, and the rest. */
function rewriteCalls(
  text: string,
  own: OwnAggregate,
  rewrite: (opening: string, first: string, rest: string) => string,
): string {
  const tokens = (text.match(TOKEN) ?? []).map((token) => (/^(--|\/\*)/.test(token) ? ' ' : token));
  const isCall = (token: string): boolean =>
    token.endsWith('(') && AGGREGATE_FUNCTIONS.has(token.slice(0, -1).trim().toLowerCase());
  const outside = `reads its value outside the aggregate functions that can be used (${[...AGGREGATE_FUNCTIONS].join(', ')})`;
  const words = tokens.filter((token) => !/^['"`]/.test(token)).join('');
  const clause = /\b(filter(?=\s*\(\s*where)|over|within|select)\b/i.exec(words);
  if (clause) throw sqlFault(own, `has ${clause[0].toUpperCase()}`);
  let result = '';
  for (let at = 0; at < tokens.length; at++) {
    if (!isCall(tokens[at])) {
      if (/^_value\d+$/.test(tokens[at])) throw sqlFault(own, outside);
      result += tokens[at];
      continue;
    }
    const firstEnd = nextOutside(tokens, at + 1, /^(,|\)|order)$/i);
    const end = nextOutside(tokens, firstEnd, /^\)$/);
    if (end === tokens.length) throw sqlFault(own, 'lacks a closing bracket');
    result += rewrite(
      tokens[at],
      tokens.slice(at + 1, firstEnd).join(''),
      ` ${tokens.slice(firstEnd, end + 1).join('')}`,
    );
    at = end;
  }
  return result;
}

/** The position of the next token that matches outside any brackets, or else the end. */
function nextOutside(tokens: readonly string[], start: number, wanted: RegExp): number {
  let at = start;
  for (let depth = 0; at < tokens.length && (depth > 0 || !wanted.test(tokens[at])); at++) {
    depth += Number(/[([{]$/.test(tokens[at])) - Number(/^[)\]}]$/.test(tokens[at]));
  }
  return at;
}

function sqlFault({ name }: OwnAggregate, problem: string, cause?: unknown): Error {
  return new FeatureloomError(
    'INVALID_OPTION',
    `The "sql" of the aggregate ${quote(name)} ${problem}`,
    {
      fix: 'Give text such as exp(avg(ln(value))), without FILTER, OVER or a subquery. Or leave "sql" out, and the rows stream through this process.',
      cause,
    },
  );
}
