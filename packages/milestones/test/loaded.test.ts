import { Data } from '@featureloom/data';
import { from } from 'arquero';
import { expect, test } from 'vitest';
import { milestones } from '../src/index.js';

const events = Array.from({ length: 12 }, (_, index) => ({
  at: new Date(Date.UTC(2001, index, 15)),
  month: 200101 + index,
}));

test.each([{ baseDate: '2002-01-01' }, { snapshot: '2001-12-31' }])(
  'at %j, milestones that reach past the loaded partitions are named',
  async (base) => {
    const partitions = { partitionBy: 'month', partitionFormat: '%Y%m', partitionTime: 'at' };
    const data = new Data().addCore('cards', from(events), {
      ...partitions,
      partitionStart: 200107,
    });
    const warnings: string[] = [];
    const result = milestones(await data.getCore('cards').load(), {
      ...{ time: 'at', months: [3, 12], ...base },
      onWarning: ({ message }) => warnings.push(message),
    });
    expect(result.objects()).toEqual([{ nb_3m: 3, nb_12m: 6 }]);
    expect(warnings).toEqual([expect.stringContaining('events are missing from "nb_12m".')]);
  },
);
