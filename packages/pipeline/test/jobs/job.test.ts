import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { readTable, writeTable } from '@featureloom/io';
import { describe, expect, it } from 'vitest';
import { fitSpec } from '../../src/index.js';
import { parseJobOptions, runJob } from '../../src/node/index.js';
import { lines, warningLog, workIn } from './projects.js';
import { COLUMNS, EXPECTED, ROWS, TEAMS, sampleWords } from './sample-job.js';

const STAFF = { 'staff.csv': [COLUMNS, ...ROWS].map((row) => row.join()).join('\n') };
const parse = (line: string) => parseJobOptions(line.split(' '));

async function people(path: string) {
  const table = (await readTable(path)).orderby('person').select('person', 'team_count', 'pay');
  return table.objects().map(Object.values);
}

describe('parseJobOptions', () => {
  it('reads the sample call', () => {
    expect(parseJobOptions(sampleWords('tp'))).toEqual({
      applicationName: 'Turnover Probability WFN Feature Engineering',
      enableTungsten: true,
      numShufflePartitions: 1600,
      forceInputRepartition: true,
      inputTable: 'tp.all_tp_wfn_data_extract',
      outputTable: 'tp.tp_wfn_processed_dataset',
      inputPartitionColumn: 'l2_code',
      inputPartitionColumnValues: ['11', '21', '22'],
      groupingColumns: ['source_system', 'l2_code', 'clnt_obj_id'],
      outputPartitionColumns: ['source_system', 'l2_code'],
    });
  });

  it('reads the short forms, and tells -s apart by its value', () => {
    expect(parse('-n a -i b -o c -l false -g d -p e -v 007 -c f -t false -r g -f TRUE')).toEqual({
      ...{ applicationName: 'a', inputTable: 'b', outputTable: 'c', localParquetMode: false },
      ...{ groupingColumns: ['d'], inputPartitionColumn: 'e', inputPartitionColumnValues: ['007'] },
      ...{ outputPartitionColumns: ['f'], enableTungsten: false, reliableCheckpointDir: 'g' },
      forceInputRepartition: true,
    });
    expect(parse('-s 8')).toEqual({ numShufflePartitions: 8 });
    expect(parse('-s text -s 8')).toEqual({ numShufflePartitions: 8, saveFormat: 'text' });
  });

  it.each([
    ['-s orc', 'parquet or text'],
    ['-s 0', 'whole number'],
    ['--save-format 8', 'parquet or text'],
    ['-l yes', 'true or false'],
    ['-g a,,b', 'comma'],
    ['-p region', 'need each other'],
    ['-v 1', 'need each other'],
    ['--input-tabel a', 'Did you mean --input-table?'],
    ['-i', 'argument missing'],
  ])('refuses %s', (line, message) => {
    expect(() => parse(line)).toThrow(message);
  });
});

describe('runJob', () => {
  it.each(['memory', 'duckdb'] as const)('runs the sample on local Parquet: %s', async (engine) => {
    workIn(STAFF);
    const input = 'tp.all_tp_wfn_data_extract';
    await writeTable(await readTable('staff.csv'), input, { partitionBy: ['l2_code'] });
    // The job fails if it opens the partition that it was not asked for.
    const [unwanted] = readdirSync(`${input}/l2_code=33`);
    writeFileSync(`${input}/l2_code=33/${unwanted}`, 'no Parquet');
    const { warnings, onWarning } = warningLog();
    const job = parseJobOptions(sampleWords('tp'));
    const { manifest } = await runJob(TEAMS, job, { engine, onWarning });
    const output = 'tp.tp_wfn_processed_dataset';
    expect(await people(output)).toEqual(EXPECTED);
    expect(readdirSync(`${output}/source_system=wfn`)).toEqual(['l2_code=11', 'l2_code=21']);
    expect(readdirSync(`${output}/source_system=ev5/l2_code=22`)[0]).toMatch(/\.parquet$/);
    expect(warnings.map(({ message }) => message.split(' ')[0])).toEqual([
      '--enable-tungsten',
      '--num-shuffle-partitions',
      '--force-input-repartition',
    ]);
    expect(manifest).toMatchObject({ applicationName: job.applicationName, warnings });
  });

  it.each(['memory', 'duckdb'] as const)('names the partitions it removes: %s', async (engine) => {
    workIn(STAFF);
    const warningsOf = async (values: string) => {
      const job = parse(`-i staff.csv -o out -c source_system,l2_code -p l2_code -v ${values}`);
      return (await runJob(TEAMS, job, { engine, onWarning: () => undefined })).manifest.warnings;
    };
    expect(await warningsOf('11,22')).toEqual([]);
    expect(await warningsOf('11,21,22')).toEqual([]);
    const names = ': "source_system=ev5", "source_system=wfn/l2_code=21".';
    expect(await warningsOf('11,33')).toEqual([
      { code: 'PARTITIONS_REMOVED', message: expect.stringContaining(names) },
    ]);
  });

  it('filters by a column that is no folder, and warns of a value without rows', async () => {
    workIn(STAFF);
    const { warnings, onWarning } = warningLog();
    await runJob(TEAMS, parse('-i staff.csv -o out -s text -p l2_code -v 21,44'), { onWarning });
    expect(lines('out')).toEqual([`${COLUMNS},team_count`, 'wfn,21,c1,m1,4,100.0,1']);
    expect(warnings).toEqual([
      { code: 'EMPTY_PARTITION', message: 'The input has no rows where "l2_code" is "44".' },
    ]);
  });

  it('compares values as the column has them, and keeps them text in SQL', async () => {
    workIn({ 'in.csv': "code,day\n007,2024-01-01\n7,2024-01-02\no'x,2024-01-03\n" });
    const spec = { tables: { rows: 'in.csv' }, output: 'out.csv' };
    await runJob(spec, parse("-p code -v 007,o'x"), { engine: 'duckdb' });
    expect(lines('out.csv').slice(1)).toEqual(['007,2024-01-01', "o'x,2024-01-03"]);
    await runJob(spec, parse('-p day -v 2024-01-02'));
    expect(lines('out.csv').slice(1)).toEqual(['7,2024-01-02']);
  });

  it.each([
    ['-p l2_code -v 44', 'no rows where "l2_code" is "44"'],
    ['-p l2_code -v 11.5', 'holds whole numbers'],
    ['-p l2code -v 11', 'Did you mean "l2_code"?'],
    ['-g company', '"company"'],
    ['-c company', '"company"'],
  ])('writes nothing for %s', async (line, message) => {
    workIn(STAFF);
    await expect(
      runJob(TEAMS, parse(`-i staff.csv -o out ${line}`), { onWarning: () => undefined }),
    ).rejects.toThrow(message);
    expect(existsSync('out')).toBe(false);
  });

  it('reads all partitions in local Parquet mode, and says so', async () => {
    workIn(STAFF);
    const { warnings, onWarning } = warningLog();
    const job = parse('-l true -i staff.csv -o out -p l2_code -v 11');
    await runJob(TEAMS, job, { onWarning });
    expect(await people('out')).toHaveLength(6);
    expect(warnings[0].message).toContain('--input-partition-column has no effect');
  });

  it('scores some partitions with state from others, or from a plain fit', async () => {
    workIn(STAFF);
    const spec = { ...TEAMS, tables: { staff: 'staff.csv' }, output: 'out.csv' };
    const { state } = await runJob(spec, parse('-p l2_code -v 21,22'));
    const whole = await fitSpec(spec);
    expect(state.specHash).toBe(whole.specHash);
    await runJob(spec, parse('-p l2_code -v 11'), { state });
    expect((await people('out.csv'))[1]).toEqual([2, 2, 85]);
    await runJob(spec, parse('-p l2_code -v 11'), { state: whole });
    expect((await people('out.csv'))[1]).toEqual([2, 2, 70]);
    await expect(runJob(spec, parse('-g l2_code'), { state })).rejects.toThrow('another spec');
  });

  it("groups an aggregate and a derived table's steps, and gives DuckDB the folder", async () => {
    workIn(STAFF);
    const spec = {
      tables: { raw: 'absent.csv', filled: { input: 'raw', steps: [TEAMS.steps[1]] } },
      input: 'filled',
      steps: [{ aggregate: { features: { pay: { agg: 'sum', of: 'pay' } } } }],
    };
    const job = parse('-i staff.csv -o out.csv -g l2_code -r spill');
    const { manifest } = await runJob(spec, job, { engine: 'duckdb' });
    expect(lines('out.csv')).toEqual([
      'l2_code,pay',
      '11,60.0',
      '21,100.0',
      '22,70.0',
      '33,1000.0',
    ]);
    expect(manifest.engine.temporaryDirectory).toBe(resolve('spill'));
  });
});
