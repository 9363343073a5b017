import {
  aggregateNode,
  anatomyOf,
  column,
  childrenOf,
  exactField,
  expressionsOf,
  nodesOf,
  parseExpression,
  printExpression,
  quote,
  references,
  valueSources,
  type AnyAggregate,
  type ColumnReference,
  type Lowering,
  type PlanNode,
  type ScanNode,
  type TypedExpression,
  type Warning,
} from '@featureloom/core/internal';
import type { RunTables } from '../run-tables.js';

/** Numbers and times, in the forms that files have them. */
const FIGURE = '^[-+($€£]?[0-9][-+0-9.,:/ ()%$€£TZe]*$';
const NUMBER = '^[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]+)?$';
const ORDERING_FUNCTIONS = [
  'less',
  'less_or_equal',
  'greater',
  'greater_or_equal',
  'least',
  'greatest',
];

interface TextUses {
  readonly root: PlanNode;
  /** What the steps asked while they learnt. */
  readonly queries: readonly PlanNode[];
  readonly tables: RunTables;
}

/**
 * One word makes a file's column of numbers text. A sum then fails, but `max` would quietly put
 * "9" above "10", and `impute` would take the mode for the median. This finds those columns,
 * and those whose numbers are all text because JSON has them in quotes.
 */
export function* strayWordWarnings(uses: TextUses): Lowering<Warning[]> {
  const warnings: Warning[] = [];
  for (const { scan, name } of guessedTexts(uses)) {
    const [[values, words, example, numbers, number, shortest, longest]] = yield wordQuery(
      scan,
      name,
    );
    const place = `Column ${quote(name)} of table ${quote(scan.table)}`;
    const warn = (message: string): number => warnings.push({ code: 'NUMBERS_AS_TEXT', message });
    if (Number(words) > 0 && Number(words) * 2 < Number(values)) {
      warn(
        `${place} is mostly numbers or times, but values such as ${quote(example)} make it text, in which "9" comes after "10". ` +
          'List them in "nullValues", or declare the column a string in "types".',
      );
    } else if (Number(numbers) * 2 > Number(values) && (shortest !== longest || shortest === 0)) {
      warn(
        `${place} has numbers as text, such as ${quote(number)}, and in text "9" comes after "10". ` +
          'Declare it an integer or a float in "types", or a string to keep that order.',
      );
    }
  }
  return warnings;
}

/** The columns that are text only by their cells, where a result depends on that. */
function guessedTexts({ root, queries, tables }: TextUses): { scan: ScanNode; name: string }[] {
  if (!tables.all.some(({ hasReader }) => hasReader)) return [];
  const used = [
    ...comparedIn(root, ['min', 'max']),
    ...[...nodesOf(root)].flatMap(orderColumns),
    ...[...nodesOf(root)].flatMap(orderedInExpressions),
    ...queries.flatMap((query) => comparedIn(query, ['mode'])),
  ];
  const texts = new Map<string, { scan: ScanNode; name: string }>();
  for (const { node, name } of used) {
    if (node.kind !== 'scan' || exactField(node.schema, name)?.type !== 'string') continue;
    if (exactField(tables.get(node.table).header, name)?.type !== 'unknown') continue;
    texts.set(JSON.stringify([node.table, name]), { scan: node, name });
  }
  return [...texts.values()];
}

function orderColumns(node: PlanNode): ColumnReference[] {
  if (!('orderBy' in node)) return [];
  const names = node.orderBy.map((key) => (typeof key === 'string' ? key : key.name));
  return references(node.input, names).flatMap(valueSources);
}

function orderedInExpressions(node: PlanNode): ColumnReference[] {
  return expressionsOf(node, anatomyOf(node).origins.keys()).flatMap(({ input, value }) =>
    references(input, orderedTexts(value)).flatMap(valueSources),
  );
}

function orderedTexts(expression: TypedExpression): string[] {
  const isOrdering = expression.kind === 'call' && ORDERING_FUNCTIONS.includes(expression.name);
  return childrenOf(expression).flatMap((child) =>
    isOrdering && child.kind === 'column' && child.type === 'string'
      ? child.name
      : orderedTexts(child),
  );
}

function comparedIn(root: PlanNode, aggregates: readonly AnyAggregate[]): ColumnReference[] {
  return [...nodesOf(root)].flatMap((node) =>
    [...anatomyOf(node).origins].flatMap(([name, { aggregation }]) =>
      aggregation?.type === 'string' && aggregates.includes(aggregation.agg)
        ? valueSources({ node, name })
        : [],
    ),
  );
}

/** Digits alone sort rightly as text where all have one width. Any other number has the width 0. */
function wordQuery(scan: ScanNode, name: string): PlanNode {
  const text = printExpression(column(name));
  const word = parseExpression(
    `case when not regexp_like(${text}, '${FIGURE}') and ${text} <> '' then ${text} end`,
  );
  const number = parseExpression(`case when regexp_like(${text}, '${NUMBER}') then ${text} end`);
  const width = parseExpression(
    `case when regexp_like(${text}, '^[0-9]+$') then length(${text}) when regexp_like(${text}, '${NUMBER}') then 0 end`,
  );
  return aggregateNode(scan, {
    measures: [
      { name: 'values', aggregation: { agg: 'count', of: parseExpression(`nullif(${text}, '')`) } },
      { name: 'words', aggregation: { agg: 'count', of: word } },
      { name: 'example', aggregation: { agg: 'min', of: word } },
      { name: 'numbers', aggregation: { agg: 'count', of: number } },
      { name: 'number', aggregation: { agg: 'min', of: number } },
      { name: 'shortest', aggregation: { agg: 'min', of: width } },
      { name: 'longest', aggregation: { agg: 'max', of: width } },
    ],
  });
}
