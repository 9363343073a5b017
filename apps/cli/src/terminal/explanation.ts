import type { ColumnExplanation, Explanation, PlanOperation } from '@featureloom/pipeline';
import { formatBytes, formatShape, printable } from './text.js';

export function formatExplanation({ columns, plan, size }: Explanation): string {
  const lines = [
    'Columns',
    ...columns.flatMap(columnLines),
    '',
    'Plan',
    ...plan.map(operationLine),
    '',
    `Size: ${formatShape(size.rows, size.columns)}, about ${formatBytes(size.bytes)} in memory.`,
  ];
  return lines.map(printable).join('\n');
}

function columnLines(column: ColumnExplanation): string[] {
  const { name, type, role, description, definition, sourceColumns, window } = column;
  const sources = sourceColumns.map(({ table, column }) => `${table}.${column}`).join(', ');
  const isWindowNew = window !== undefined && !definition.includes(window);
  const facts = [sources && `From ${sources}.`, isWindowNew && `Window: ${window}.`].filter(
    Boolean,
  );
  const details = [description, definition, facts.join(' ')].filter(Boolean);
  return [`  ${name} (${type} ${role})`, ...details.map((detail) => `      ${detail}`)];
}

function operationLine({ kind, summary, inputs }: PlanOperation, index: number): string {
  const isPlain = inputs.every((input) => input === index - 1);
  const from = isPlain ? '' : ` (from ${inputs.map((input) => input + 1).join(' and ')})`;
  return `  ${index + 1}. ${kind} ${summary}${from}`;
}
