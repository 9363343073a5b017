import { fn, type RunOptions } from '@featureloom/core';
import { derive, drop, join, rename } from '@featureloom/engine';
import type { ColumnTable } from 'arquero';
import type { Channel, LevelName } from './channel.js';
import { returnsFeatures, salesFeatures } from './feature-sets.js';

/**
 * One row for each customer, item or outlet, with the features of all the given channels. Outlets
 * belong to one channel, so give only that one.
 *
 * The rows come from the lookup table and are passed as cutoffs. So a customer who never used a
 * channel has 0 for its sums and counts, where joining the channels' own groups would leave null.
 */
export async function buildMasterTable(
  channels: readonly Channel[],
  level: LevelName,
  options: RunOptions = {},
): Promise<ColumnTable> {
  const rows = await listEntities(channels[0], level);
  const cutoffs = { table: rows, time: 'cutoff' };
  let master = drop(rows, ['cutoff']);
  for (const channel of channels) {
    const parts = [
      { ...channel.sold, sets: salesFeatures(channel, level) },
      { ...channel.returned, sets: returnsFeatures(channel, level) },
    ];
    for (const { core, groupers, sets } of parts) {
      const features = await channel.ff.appendFeatures(core, groupers[level], sets, {
        cutoffs,
        ...options,
      });
      master = join(master, drop(features, ['cutoff']), { on: level });
    }
  }
  return master;
}

/** Each key, under the level's name, with the midnight that ends the snapshot day. */
async function listEntities(channel: Channel, level: LevelName): Promise<ColumnTable> {
  const { source, key } = channel.entities(level);
  const keys = rename(await source.load({ columns: [key] }), { [key]: level });
  const snapshot = channel.config.get<string>('time_helpers.snapshot_date');
  return derive(keys, { cutoff: fn('date_add', snapshot, 1) });
}
