// Compiled by types.test.ts. A line that is expected to fail and does not is an error too.
import { DateDay, Float64, Table, Utf8, vectorFromArray } from 'apache-arrow';
import { Feature, FeatureFamily, appendFeatures, dictionary, forSchema } from '../src/index.js';

const { col, feature } = forSchema({
  amount: 'float',
  city: 'string',
  day: 'date',
  web: 'boolean',
});

feature({ name: 'ok', agg: 'sum', of: 'amount', where: col('city').eq('Lyon') });
feature({ name: 'ok', aggFunc: 'mean', baseCol: col('amount').times(2), filter: [col('web')] });
feature({ name: 'ok', agg: 'mode', of: 'city' });
feature({ name: 'ok', agg: 'share', of: col('day').gt('2024-01-01') });
feature({ name: 'ok', agg: 'count' });
feature({ name: 'ok', expr: 'spend / units' });
// @ts-expect-error a misspelt column
feature({ name: 'bad', agg: 'sum', of: 'amout' });
// @ts-expect-error a misspelt column in a count, which also works without one
feature({ name: 'bad', agg: 'count', of: 'amout' });
// @ts-expect-error the same, under Feature Factory's names
feature({ name: 'bad', aggFunc: 'count', baseCol: 'amout' });
// @ts-expect-error the same, with the names mixed
feature({ name: 'bad', agg: 'count', baseCol: 'amout' });
// @ts-expect-error a misspelt column in a filter
feature({ name: 'bad', agg: 'count', where: col('cty').eq('Lyon') });
// @ts-expect-error a sum over text
feature({ name: 'bad', agg: 'sum', of: 'city' });
// @ts-expect-error a sum over text, as an expression
feature({ name: 'bad', aggFunc: 'sum', baseCol: col('city') });
// @ts-expect-error a filter that is no condition
feature({ name: 'bad', agg: 'count', where: col('amount') });
// @ts-expect-error a sum of nothing
feature({ name: 'bad', agg: 'sum' });

const table = new Table({
  amount: vectorFromArray([1], new Float64()),
  city: vectorFromArray(['Lyon'], new Utf8()),
  day: vectorFromArray([new Date()], new DateDay()),
});
const arrow = forSchema(table);
appendFeatures(table, 'city', arrow.feature({ name: 'ok', agg: 'sum', of: 'amount' })).numRows();
// @ts-expect-error a sum over text
arrow.feature({ name: 'bad', agg: 'sum', of: 'city' });
// @ts-expect-error a sum over dates
arrow.feature({ name: 'bad', agg: 'sum', of: 'day' });
// @ts-expect-error a misspelt column
arrow.col('amout');

const row = forSchema<{ amount: number | null; city: string }>();
row.feature({ name: 'ok', agg: 'sum', of: 'amount' });
// @ts-expect-error a sum over text
row.feature({ name: 'bad', agg: 'sum', of: 'city' });

class Sales extends FeatureFamily {
  spend = this.multipliable({ name: 'spend', agg: 'sum', of: 'amount' });
}
class WebSales extends Sales {
  clicks = this.base({ name: 'clicks', agg: 'count' });
}
new WebSales().spend({ where: 'web' }).clicks().get();
// @ts-expect-error a feature of another family
new Sales().spend().clicks();

const words = dictionary({ web: col('web') }, { all: new Feature({ name: 'all', agg: 'count' }) });
appendFeatures(table, [], [words, words.all], { time: 'day' });
// @ts-expect-error read-only
words.web = col('web');
// @ts-expect-error a misspelt key
void words.wbe;
