import { expect, it } from 'vitest';
import { differencesOf, replayFlights } from '../src/live/replay.js';

it('serves the features of the batch table', async () => {
  const period = { trainFrom: '2001-06-20', from: '2001-06-29T17:00', to: '2001-06-29T17:20' };
  const replay = await replayFlights(period);
  expect(replay.batch.length).toBeGreaterThan(100);
  expect(replay.served).toHaveLength(replay.batch.length);
  expect(differencesOf(replay)).toEqual([]);
  expect(differencesOf({ ...replay, served: replay.served.toReversed() })).not.toEqual([]);
});
