import {
  aggregateNode,
  column,
  exactField,
  nodesOf,
  parseExpression,
  printExpression,
  quote,
} from '@featureloom/core/internal';
import type {
  AggregateName,
  Aggregation,
  PlanNode,
  Rows,
  ScanNode,
  Warning,
} from '@featureloom/core/internal';
import { references } from '../plan/column-origins.js';
import type { ColumnReference } from '../plan/column-origins.js';
import { pickedColumns, valueSources } from '../plan/value-sources.js';
import type { Schemas } from './backend.js';

/** Numbers and times, in the forms that files have them. */
const FIGURE = '^[-+($€£]?[0-9][-+0-9.,:/ ()%$€£TZe]*$';

export interface TextUses {
  readonly root: PlanNode;
  /** What the steps asked while they learnt. */
  readonly queries: readonly PlanNode[];
  readonly headers: Schemas;
}

/**
 * One word makes a file's column of numbers text. A sum then fails, but `max` would quietly put
 * "9" above "10", and `impute` would take the mode for the median. This finds those columns.
 */
export async function findStrayWords(
  uses: TextUses,
  answer: (query: PlanNode) => Promise<Rows>,
): Promise<Warning[]> {
  const warnings: Warning[] = [];
  for (const { scan, name } of guessedTexts(uses)) {
    const [[values, words, example]] = await answer(wordQuery(scan, name));
    if (Number(words) === 0 || Number(words) * 2 >= Number(values)) continue;
    const message =
      `Column ${quote(name)} of table ${quote(scan.table)} is mostly numbers or times, but values such as ${quote(example)} make it text, in which "9" comes after "10". ` +
      'List them in "nullValues", or declare the column a string in "types".';
    warnings.push({ code: 'NUMBERS_AS_TEXT', message });
  }
  return warnings;
}

/** The columns that are text only by their cells, where a result depends on that. */
function guessedTexts({ root, queries, headers }: TextUses): { scan: ScanNode; name: string }[] {
  const used = [
    ...comparedIn(root, ['min', 'max']),
    ...[...nodesOf(root)].flatMap(orderColumns),
    ...queries.flatMap((query) => comparedIn(query, ['mode'])),
  ];
  const texts = new Map<string, { scan: ScanNode; name: string }>();
  for (const { node, name } of used) {
    if (node.kind !== 'scan' || exactField(node.schema, name)?.type !== 'string') continue;
    if (exactField(headers.get(node.table)!, name)?.type !== 'unknown') continue;
    texts.set(JSON.stringify([node.table, name]), { scan: node, name });
  }
  return [...texts.values()];
}

function orderColumns(node: PlanNode): ColumnReference[] {
  return node.kind === 'window' ? references(node.input, node.orderBy).flatMap(valueSources) : [];
}

function comparedIn(root: PlanNode, aggregates: readonly AggregateName[]): ColumnReference[] {
  const namesIn = ({ agg, of }: Aggregation): string[] =>
    aggregates.includes(agg) && of.type === 'string' ? pickedColumns(of) : [];
  return [...nodesOf(root)].flatMap((node) => {
    if (node.kind !== 'aggregate' && node.kind !== 'window') return [];
    const names =
      node.kind === 'aggregate'
        ? node.measures.flatMap(namesIn)
        : node.columns.flatMap(({ operation }) =>
            operation.kind === 'aggregate' ? namesIn(operation.aggregation) : [],
          );
    return [...new Set(names)].flatMap((name) => valueSources({ node: node.input, name }));
  });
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
