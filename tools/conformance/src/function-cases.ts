import { FUNCTIONS, SCALAR_TYPES, TRUNCATION_UNITS, call, cast } from '@featureloom/core/internal';
import {
  column,
  deriveNode,
  isTemporal,
  literal,
  parseExpression,
} from '@featureloom/core/internal';
import { printExpression } from '@featureloom/core/internal';
import type { ExpressionNode, FunctionName, Parameter } from '@featureloom/core/internal';
import type { ScalarType, Signature } from '@featureloom/core/internal';
import { EDGE_VALUES } from './edge-values.js';
import { tableOf } from './harness.js';
import type { Scenario } from './harness.js';
import { Random } from './random.js';

const ROW_COUNT = 400;

const TYPES_OF: Partial<Record<Parameter, readonly ScalarType[]>> = {
  number: ['integer', 'float'],
  time: ['date', 'timestamp'],
  text: ['string'],
  same: SCALAR_TYPES,
  any: SCALAR_TYPES,
};

const each = (write: (constant: string) => string, ...constants: string[]): string[] =>
  constants.map(write);

/** Calls of the functions whose arguments must be constants, or must be valid. */
const WRITTEN: Partial<Record<FunctionName, readonly string[]>> = {
  case: [
    'case when boolean0 then string1 when boolean1 then string2 end',
    'if(boolean0, 1, 0) * 2000000000 * 4',
  ],
  round: [
    'round(float0)',
    ...each((digits) => `round(float0, ${digits})`, '2', '-1', '400'),
    ...each((digits) => `round(integer0, ${digits})`, '1', '-1', '-30'),
  ],
  like: each((pattern) => `string0 like '${pattern}'`, 'a%', '_', '_x', '%\\%', '%', 'a_b', '%!%'),
  distance_km: ['distance_km(float0, float1, float2, float0)'],
  hash: ['hash(string0)', 'hash(integer0, date1, float2)'],
  concat_ws: ["concat_ws('-', string0, integer1, string2)"],
  date_trunc: each((unit) => `date_trunc('${unit}', timestamp0)`, ...TRUNCATION_UNITS),
  make_date: ['make_date(2023 + integer0, integer1, integer2)'],
  to_timestamp: [
    'to_timestamp(cast(timestamp0 as string))',
    "case when string0 like '2024-03%' then to_timestamp(string0) end",
  ],
  timestamp_micros: [
    'timestamp_micros(integer0)',
    'timestamp_micros(abs(integer0) * 290000000000000000)',
  ],
  regexp_like: each(
    (pattern) => `regexp_like(string0, '${pattern}')`,
    '^\\d+$',
    '(?i)a.?B',
    '\\p{L}\\s',
    'a(?!b)',
  ),
  regexp_extract: [
    "regexp_extract(string0, '(\\d+)-(x)?', 1)",
    "regexp_extract(string0, '(\\d+)-(x)?', 2)",
  ],
  split: each((delimiter) => `split(string0, '${delimiter}')`, ',', '.', ',,'),
  hashing_tf: [
    'hashing_tf(tokenize(string0), 262144, false)',
    "hashing_tf(split(string0, ','), 3, true)",
  ],
};

/** Constants take other paths through a compiler than columns do. */
const WITH_CONSTANTS = [
  ...[
    'substring(string0, 2)',
    'substring(string0, 2, 3)',
    'substring(string0, -3, 2)',
    'left(string0, 2)',
  ],
  ...[
    "lpad(integer0, 4, '0')",
    "split_part(string0, '-', -1)",
    'integer0 % 3',
    'float0 / 0',
    '1 / 2',
    '7 % 0',
  ],
  ...[
    '2147483647 + 1',
    'integer0 - -1',
    'float0 * 0 + 1',
    'integer0 in (1, 2, null)',
    'null',
    'null + 1',
  ],
  ...[
    'add_months(timestamp0, -1)',
    'date_add(timestamp0, 1)',
    'date_add(timestamp0, 0)',
    'date0 + 30',
  ],
  ...["timestamp0 < '2024-03-10 02:30'", "date0 = '2024-02-29'", 'add_seconds(timestamp0, 86400)'],
  ...[
    'integer0 + 9007199254740993',
    'cast(null as date)',
    'coalesce(null, null)',
    "string0 = '${x}'",
  ],
  ...['expm1(float0 * 1e-9) * 1e20', 'log1p(float0 * 1e-9) * 1e20', 'substring(string0, integer1)'],
];

function callsOf(name: FunctionName): ExpressionNode[] {
  const written = WRITTEN[name];
  if (written) return written.map(parseExpression);
  const { parameters, repeats }: Signature = FUNCTIONS[name];
  const all = repeats ? [...parameters, parameters.at(-1)!] : parameters;
  const typesOf = (parameter: Parameter): readonly ScalarType[] =>
    TYPES_OF[parameter] ?? [parameter as ScalarType];
  return typesOf(all[0]).map((first) =>
    call(
      name,
      ...all.map((parameter, at) =>
        column(`${parameter === all[0] ? first : typesOf(parameter)[0]}${at}`),
      ),
    ),
  );
}

function casts(): ExpressionNode[] {
  const isAllowed = (from: ScalarType, to: ScalarType): boolean =>
    from === 'string' || to === 'string' || isTemporal(from) === isTemporal(to);
  // Spark has no infinite times. Each engine's answer for that text has a test of its own.
  const operandOf = (from: ScalarType, to: ScalarType): ExpressionNode =>
    from === 'string' && isTemporal(to)
      ? parseExpression("nullif(string0, '-Infinity')")
      : column(`${from}0`);
  return SCALAR_TYPES.flatMap((from) =>
    SCALAR_TYPES.filter((to) => from !== to && isAllowed(from, to)).map((to) =>
      cast(operandOf(from, to), to),
    ),
  );
}

/** Nested so deeply that repeating an argument at each level would never end. */
function deeplyNested(): ExpressionNode {
  let value: ExpressionNode = column('float0');
  for (let level = 0; level < 30; level++) value = call('sqrt', call('add', value, literal(1)));
  return value;
}

function usesZone(node: ExpressionNode): boolean {
  return /date|timestamp/.test(printExpression(node));
}

/** Every function and cast, in groups that each make one query. */
export function expressionGroups(): {
  title: string;
  zoned: boolean;
  expressions: ExpressionNode[];
}[] {
  const names = Object.keys(FUNCTIONS) as FunctionName[];
  const groups = {
    functions: names.flatMap(callsOf),
    casts: casts(),
    constants: WITH_CONSTANTS.map(parseExpression),
  };
  return [
    ...Object.entries(groups).flatMap(([title, all]) => [
      { title, zoned: false, expressions: all.filter((node) => !usesZone(node)) },
      { title: `${title} with times`, zoned: true, expressions: all.filter(usesZone) },
    ]),
    { title: 'deep nesting', zoned: false, expressions: [deeplyNested()] },
  ];
}

/** Three columns of each type. The first goes through all edge values, and the others vary at random. */
export function expressionScenario(
  expressions: readonly ExpressionNode[],
  timeZone: string,
): Scenario {
  const random = new Random(1);
  const columns = SCALAR_TYPES.flatMap((type) => {
    const values = [...EDGE_VALUES[type], null];
    return [0, 1, 2].map((position) => {
      const cells = random.list(ROW_COUNT, (row) =>
        position ? random.pick(values) : values[row % values.length],
      );
      return [`${type}${position}`, [type, cells]] as const;
    });
  });
  const named = expressions.map((value) => ({ name: printExpression(value), value }));
  return {
    tables: { values: tableOf(Object.fromEntries(columns)) },
    timeZone,
    plan: (scan) => deriveNode(scan('values'), named),
  };
}
