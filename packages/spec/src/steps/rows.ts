import {
  ALL_JOIN_TYPES,
  KEPT_ROWS,
  SORT_DIRECTIONS,
  distinctNode,
  limitNode,
  sortNode,
  unionNode,
  deriveNode,
  dropNode,
  filterNode,
  joinNode,
  parseExpression,
  quote,
  renameNode,
  selectNode,
  toList,
  within,
} from '@featureloom/core/internal';
import { z } from 'zod';
import { expressionSchema, maxRowsSchema, namesSchema } from './option-schemas.js';
import { defineStep, type StepKinds } from './step.js';

const filter = defineStep({
  schema: expressionSchema.describe('Keeps the rows for which a condition is true.'),
  lower: (input, condition) => filterNode(input, parseExpression(String(condition))),
});

const derive = defineStep({
  schema: z
    .record(z.string(), expressionSchema)
    .describe('Adds or replaces columns. Each expression sees the ones before it.'),
  lower(input, expressions) {
    const columns = Object.entries(expressions).map(([name, text]) => {
      const context = { place: `column ${quote(name)}`, path: [name] };
      return { name, value: within(context, () => parseExpression(String(text))) };
    });
    return deriveNode(input, columns);
  },
});

const select = defineStep({
  schema: z
    .union([z.string(), z.array(z.string()).min(1)])
    .describe('Keeps these columns, in this order.'),
  lower: (input, names) => selectNode(input, toList(names)),
});

const drop = defineStep({
  schema: namesSchema.describe('Removes these columns.'),
  lower: (input, names) => dropNode(input, toList(names)),
});

const rename = defineStep({
  schema: z.record(z.string(), z.string()).describe('Renames columns: { old: new }.'),
  lower: (input, names) => renameNode(input, Object.entries(names)),
});

const asOfSchema = z.strictObject({
  time: z.string().describe("The left table's column with the moment."),
  rightTime: z.string().optional().describe("The right table's time. Defaults to `time`."),
  inclusive: z.boolean().optional().describe('Lets a right row at the moment itself match.'),
  tolerance: z.string().optional().describe('The greatest age of a match, such as 7d.'),
  validFrom: z.string().optional().describe('A right row holds from this column on.'),
  validTo: z.string().optional().describe('A right row holds until, but not at, this column.'),
});

const join = defineStep({
  schema: z
    .strictObject({
      table: z.string().describe('The table to join.'),
      on: z
        .union([z.string(), z.array(z.string()), z.record(z.string(), z.string())])
        .optional()
        .describe('The key: a name, a list, or { left: right }.'),
      how: z.enum(ALL_JOIN_TYPES).optional().describe('Defaults to left. cross gives every pair.'),
      maxRows: maxRowsSchema,
      many: z.boolean().optional().describe('Allows a right key to occur twice.'),
      prefix: z.string().optional().describe('Put before the name of each joined column.'),
      asOf: asOfSchema.optional().describe("Matches the right row that held at each row's time."),
    })
    .describe('Adds the columns of another table.'),
  lower(input, { table, ...options }, context) {
    const right = within({ path: ['table'] }, () => context.table(table));
    return joinNode(input, right, options);
  },
});

const sortColumn = z.union([z.string(), z.record(z.string(), z.enum(SORT_DIRECTIONS))]);
const orderSchema = z.union([...sortColumn.options, z.array(sortColumn).min(1)]);

const sort = defineStep({
  schema: orderSchema.describe('Sorts the rows, as in [a, { b: desc }]. Nulls come last.'),
  lower: (input, columns) => sortNode(input, columns),
});

const limit = defineStep({
  schema: z.int().min(0).describe('Keeps this many rows, the first.'),
  lower: (input, count) => limitNode(input, count),
});

const distinct = defineStep({
  schema: z
    .strictObject({
      by: namesSchema.optional().describe('The key columns. Defaults to all columns.'),
      orderBy: orderSchema.optional().describe("Orders a key's rows, as `sort` does."),
      keep: z.enum(KEPT_ROWS).optional().describe('Defaults to first.'),
    })
    .describe('Keeps one row for each key.'),
  lower: (input, options) => distinctNode(input, options),
});

const union = defineStep({
  schema: z
    .union([z.string(), z.array(z.string()).min(1)])
    .describe('Appends the rows of these tables. Columns match by name.'),
  lower(input, written, context) {
    const names = toList(written);
    const titles = ["the step's input", ...names.map((name) => `table ${quote(name)}`)];
    return unionNode([input, ...names.map(context.table)], titles);
  },
});

export const steps: StepKinds = {
  filter,
  derive,
  select,
  drop,
  rename,
  join,
  sort,
  limit,
  distinct,
  union,
};
