/** The options of the sample call in ADP's guide, with its spelling. */
export const sampleWords = (database: string) => [
  ...['--application-name', 'Turnover Probability WFN Feature Engineering'],
  ...['--enable-tungsten', 'true'],
  ...['--num-shuffle-partitions', '1600'],
  ...['--force-input-repartition', 'true'],
  ...['--input-table', `${database}.all_tp_wfn_data_extract`],
  ...['--output-table', `${database}.tp_wfn_processed_dataset`],
  ...['--input-partition-column', 'l2_code'],
  ...['--input-partition-columns-values', '11,21,22'],
  ...['--grouping-columns', 'source_system,l2_code,clnt_obj_id'],
  ...['--output-partition-columns', 'source_system,l2_code'],
];

export const COLUMNS = ['source_system', 'l2_code', 'clnt_obj_id', 'manager', 'person', 'pay'];
export const ROWS = [
  ['wfn', 11, 'c1', 'm1', 1, 10],
  ['wfn', 11, 'c1', 'm1', 2, null],
  ['wfn', 11, 'c1', 'm2', 3, 30],
  ['wfn', 21, 'c1', 'm1', 4, 100],
  ['ev5', 22, 'c2', 'm1', 5, 70],
  ['wfn', 33, 'c1', 'm1', 6, 1000],
];

export const TEAMS = {
  input: 'staff',
  steps: [
    { group: { by: 'manager', features: { team_count: { agg: 'count' } } } },
    { impute: { columns: ['pay'] } },
  ],
};

/** Person, team and pay. Without the grouping columns, m1's team is 4 and the median pay is 50. */
export const EXPECTED = [
  [1, 2, 10],
  [2, 2, 20],
  [3, 1, 30],
  [4, 1, 100],
  [5, 1, 70],
];
