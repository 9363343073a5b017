import { FeatureloomError, amend, isNumeric, namesOf, quote } from '@featureloom/core/internal';
import type { RunTable } from '../run-table.js';

/** A longer header is not repeated in a message. */
const MOST_NAMES = 30;

/** Where a step fails because of how a file was saved, adds the option that settles it. */
export function withReadingHint(error: unknown, tables: readonly RunTable[]): unknown {
  if (!(error instanceof FeatureloomError)) return error;
  const files = tables.filter(({ hasReader }) => hasReader);
  const hint = files.map((table) => nameHint(error, table) ?? dayHint(error, table)).find(Boolean);
  return hint ? amend(error, { fix: hint }) : error;
}

function lettersOf(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

/** For `Sold At` where a step names `sold_at`. */
function nameHint(
  { problem }: FeatureloomError,
  { header, request }: RunTable,
): string | undefined {
  const wanted = /^Unknown column "([^"\\]+)"$/.exec(problem)?.[1] ?? '';
  const names = namesOf(header);
  const found = names.find((name) => lettersOf(name) === lettersOf(wanted));
  if (!found || !lettersOf(wanted) || names.includes(wanted)) return undefined;
  const renamed = names.map((name) => quote(name === found ? wanted : name));
  const list = names.length > MOST_NAMES ? '…' : renamed.join(', ');
  return (
    `Did you mean ${quote(found)}? Write that, or begin with the step rename: { ${quote(found)}: ${quote(wanted)} }. ` +
    `If the table ${quote(request.name)} is CSV or Excel, you can instead give it names: [${list}] and skipRows: 1.`
  );
}

/** For small numbers where a step needs a time. */
function dayHint({ code, problem, fix }: FeatureloomError, table: RunTable): string | undefined {
  if (code !== 'TYPE_MISMATCH' || !/date|time/.test(problem)) return undefined;
  const isMeant = table.schema.some(
    ({ name, type }) =>
      isNumeric(type) && table.reading?.uses[name] === 'time' && problem.includes(quote(name)),
  );
  if (!isMeant) return undefined;
  return `If these are Excel's day numbers, such as 45322, give the table ${quote(table.request.name)} the option dateFormat: excel. ${fix ?? ''}`.trim();
}
