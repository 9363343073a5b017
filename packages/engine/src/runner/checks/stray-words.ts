import {
  aggregateNode,
  anatomyOf,
  column,
  exactField,
  nodesOf,
  parseExpression,
  printExpression,
  quote,
  references,
  valueSources,
  type AggregateName,
  type ColumnReference,
  type Lowering,
  type PlanNode,
  type ScanNode,
  type Warning,
} from '@featureloom/core/internal';
import type { RunTables } from '../run-tables.js';

/** Numbers and times, in the forms that files have them. */
const FIGURE = '^[-+($€£]?[0-9][-+0-9.,:/ ()%$€£TZe]*$';

interface TextUses {
  readonly root: PlanNode;
  /** What the steps asked while they learnt. */
  readonly queries: readonly PlanNode[];
  readonly tables: RunTables;
}

/**
 * One word makes a file's column of numbers text. A sum then fails, but `max` would quietly put
 * "9" above "10", and `impute` would take the mode for the median. This finds those columns.
 */
export function* strayWordWarnings(uses: TextUses): Lowering<Warning[]> {
  const warnings: Warning[] = [];
  for (const { scan, name } of guessedTexts(uses)) {
    const [[values, words, example]] = yield wordQuery(scan, name);
    if (Number(words) === 0 || Number(words) * 2 >= Number(values)) continue;
    const message =
      `Column ${quote(name)} of table ${quote(scan.table)} is mostly numbers or times, but values such as ${quote(example)} make it text, in which "9" comes after "10". ` +
      'List them in "nullValues", or declare the column a string in "types".';
    warnings.push({ code: 'NUMBERS_AS_TEXT', message });
  }
  return warnings;
}

/** The columns that are text only by their cells, where a result depends on that. */
function guessedTexts({ root, queries, tables }: TextUses): { scan: ScanNode; name: string }[] {
  if (!tables.all.some(({ hasReader }) => hasReader)) return [];
  const used = [
    ...comparedIn(root, ['min', 'max']),
    ...[...nodesOf(root)].flatMap(orderColumns),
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
  return node.kind === 'window' ? references(node.input, node.orderBy).flatMap(valueSources) : [];
}

function comparedIn(root: PlanNode, aggregates: readonly AggregateName[]): ColumnReference[] {
  return [...nodesOf(root)].flatMap((node) =>
    [...anatomyOf(node).origins].flatMap(([name, { aggregation }]) =>
      aggregation?.type === 'string' && aggregates.includes(aggregation.agg)
        ? valueSources({ node, name })
        : [],
    ),
  );
}

/** Gives the number of values, that of words among them, and one such word. */
function wordQuery(scan: ScanNode, name: string): PlanNode {
  const text = printExpression(column(name));
  const word = parseExpression(`case when not regexp_like(${text}, '${FIGURE}') then ${text} end`);
  return aggregateNode(scan, {
    measures: [
      { name: 'values', aggregation: { agg: 'count', of: column(name) } },
      { name: 'words', aggregation: { agg: 'count', of: word } },
      { name: 'example', aggregation: { agg: 'min', of: word } },
    ],
  });
}
