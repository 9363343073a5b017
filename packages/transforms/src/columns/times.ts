import {
  MONTH_LETTERS,
  NULL,
  between,
  call,
  cast,
  checkChoice,
  checkTimeFormat,
  column,
  datePattern,
  findField,
  floatLiteral,
  isTemporal,
  literal,
  quote,
  within,
} from '@featureloom/core/internal';
import type { DatePart, DatePiece, ExpressionNode, Schema } from '@featureloom/core/internal';
import { summarize } from '../learning/statistics.js';
import { checkText } from '../options.js';
import { formulaStep, type ColumnStep } from './column-step.js';
import type { EpochToIsoOperation, EpochUnit, TimeToIsoOperation } from './operations.js';

const MICROS_PER_UNIT: Readonly<Record<EpochUnit, number>> = {
  ...{ s: 1e6, ms: 1e3, us: 1, ns: 1e-3 },
  ...{ seconds: 1e6, milliseconds: 1e3, microseconds: 1, nanoseconds: 1e-3 },
};
export const EPOCH_UNITS = Object.keys(MICROS_PER_UNIT) as EpochUnit[];

/** Beyond any year that can be written, and within 64 bits. */
const LARGEST_MICROS = 1e18;

export function timeToIsoStep(operation: TimeToIsoOperation): ColumnStep {
  const { of, format } = operation;
  const parsed =
    format === undefined ? undefined : checkTimeFormat('format', checkText('format', format));
  const fault = `do not fit ${format === undefined ? 'ISO 8601' : `the format ${quote(format)}`}`;
  return isoStep(operation, `${fault}, and become null. Check "format".`, (schema) => {
    // A file's reader may have recognised the times already.
    if (isTemporal(findField(schema, of).type)) return cast(column(of), 'timestamp');
    const text = call('trim', cast(column(of), 'string'));
    return cast(parsed ? rewriteAsIso(text, parsed) : text, 'timestamp');
  });
}

export function epochToIsoStep(operation: EpochToIsoOperation): ColumnStep {
  const { of, unit = 's' } = operation;
  const factor =
    MICROS_PER_UNIT[within({ path: ['unit'] }, () => checkChoice('unit', unit, EPOCH_UNITS))];
  const fault = `are no time in the unit ${quote(unit)}, and become null. Check "unit".`;
  return isoStep(operation, fault, (schema) => {
    // Nanoseconds are cut to whole microseconds while they are still exact integers.
    const isExact = factor < 1 && findField(schema, of).type === 'integer';
    const rest = call('mod', column(of), literal(1000));
    const amount = cast(isExact ? call('subtract', column(of), rest) : column(of), 'float');
    const scaled =
      factor < 1
        ? call('divide', amount, floatLiteral(1000))
        : call('multiply', amount, floatLiteral(factor));
    const fits = between(scaled, floatLiteral(-LARGEST_MICROS), floatLiteral(LARGEST_MICROS));
    return call('timestamp_micros', call('case', fits, call('round', scaled), NULL));
  });
}

function isoStep(
  operation: TimeToIsoOperation | EpochToIsoOperation,
  fault: string,
  timeOf: (schema: Schema) => ExpressionNode,
): ColumnStep {
  return {
    ...formulaStep(operation, (schema) => cast(timeOf(schema), 'string')),
    *inspect(input, warn) {
      const failed = { of: column(operation.of), where: call('is_null', timeOf(input.schema)) };
      const [count, example] = yield* summarize(input, [
        { agg: 'count', ...failed },
        { agg: 'min', ...failed },
      ]);
      if (count === 0) return;
      const message = `${count} of the values of ${quote(operation.of)}, such as ${quote(example)}, ${fault}`;
      warn({ code: 'UNREADABLE_TIME', message });
    },
  };
}

/** Reorders the parts of a time as ISO text, so that every engine needs to read that alone. */
function rewriteAsIso(text: ExpressionNode, pieces: readonly DatePiece[]): ExpressionNode {
  const pattern = `(?i)^${datePattern(pieces)}\\z`;
  const parts = pieces.flatMap(({ part }) => part ?? []);
  // As each convention has it: 1969 to 2068 for strftime, and 2000 to 2099 for Spark.
  const firstYear = pieces.some(({ text }) => text === '%y') ? 1969 : 2000;
  const textOf: PartReader = (part) => {
    if (!parts.includes(part)) return undefined;
    const group = call('regexp_extract', text, literal(pattern), literal(parts.indexOf(part) + 1));
    return call('nullif', group, literal(''));
  };
  const day = call(
    'make_date',
    yearOf(textOf, firstYear),
    monthOf(textOf),
    integer(textOf('day') ?? literal(1)),
  );
  const twoDigits = (value: ExpressionNode = literal(0)): ExpressionNode =>
    call('lpad', value, literal(2), literal('0'));
  return call(
    'concat',
    ...[day, literal('T'), twoDigits(hourOf(textOf))],
    ...[literal(':'), twoDigits(textOf('minute')), literal(':'), twoDigits(textOf('second'))],
    ...[literal('.'), textOf('fraction') ?? literal('0')],
    call('upper', textOf('offset') ?? literal('')),
  );
}

/** A part's text, or undefined if the format lacks it. */
type PartReader = (part: DatePart) => ExpressionNode | undefined;

function integer(text: ExpressionNode): ExpressionNode {
  return cast(text, 'integer');
}

function yearOf(textOf: PartReader, first: number): ExpressionNode {
  const short = textOf('shortYear');
  if (!short) return integer(textOf('year')!);

  const yearsLater = call('mod', call('add', integer(short), literal(2100 - first)), literal(100));
  return call('add', literal(first), yearsLater);
}

function monthOf(textOf: PartReader): ExpressionNode {
  const name = textOf('monthName');
  if (!name) return integer(textOf('month')!);
  // Padded so that the nth month starts at character 3n.
  const abbreviations = `  ${MONTH_LETTERS}`;
  const position = call(
    'instr',
    literal(abbreviations),
    call('lower', call('left', name, literal(3))),
  );
  return integer(call('divide', position, literal(3)));
}

function hourOf(textOf: PartReader): ExpressionNode | undefined {
  const clockHour = textOf('clockHour') ?? textOf('hour');
  if (!clockHour || !textOf('half')) return clockHour;
  const isAfternoon = call('equal', call('lower', textOf('half')!), literal('p'));
  const hour = call('mod', integer(clockHour), literal(12));
  // 13:00 AM is no time.
  const morning = call('case', call('less_or_equal', integer(clockHour), literal(12)), hour, NULL);
  return call('case', isAfternoon, call('add', hour, literal(12)), morning);
}
