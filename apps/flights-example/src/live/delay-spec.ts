import type { Spec } from '@featureloom/pipeline';

const departures = {
  events: 'departures',
  cutoffs: { time: 'date' },
  time: 'date',
  knownAt: 'left_at',
};

/** What was known of a flight's airport and route at its scheduled time. */
export const DELAY_SPEC: Spec = {
  input: 'flights',
  tables: {
    // A flight's delay is known only once it has left.
    departures: {
      input: 'flights',
      steps: [{ derive: { left_at: 'add_seconds(date, 60 * greatest(delay, 0))' } }],
    },
  },
  steps: [
    { drop: ['delay'] },
    { join: { table: 'airports', on: { destination: 'iata' }, prefix: 'to_' } },
    {
      aggregate: {
        ...departures,
        by: 'origin',
        windows: ['1h', '6h', '7d'],
        features: {
          flights: { agg: 'count' },
          mean_delay: { agg: 'mean', of: 'delay' },
          late_share: { agg: 'share', of: 'delay >= 15' },
        },
      },
    },
    {
      aggregate: {
        ...departures,
        by: ['origin', 'destination'],
        windows: ['7d'],
        features: {
          route_last_delay: { agg: 'last', of: 'delay' },
          route_median_delay: { agg: 'median', of: 'delay' },
        },
      },
    },
    { impute: { columns: ['mean_delay_1h'] } },
    { transform: [{ op: 'frequency', of: 'to_state' }] },
  ],
};
