import { writeFileSync } from 'node:fs';
import { openDatabase } from '@featureloom/io/internal';
import { beforeEach, describe, expect, it } from 'vitest';
import { SALES, SPEC, featureloom, listFolder, read, workIn } from './command.js';

const RESULT = 'customer_id,spend,spend_kind_shop,spend_kind_web,next\na,30,20,10,0\nb,1,0,1,1\n';

beforeEach(() => workIn());

describe.each(['memory', 'duckdb'])('run on %s', (engine) => {
  it('writes a file, with plain lines of progress on standard error', async () => {
    const { code, stdout, stderr } = await featureloom(`run f.yaml -o out.csv --engine ${engine}`);
    expect([code, stdout, read('out.csv')]).toEqual([0, '', RESULT]);
    expect(stderr).toMatch(/Wrote 2 rows and 5 columns to "out.csv"/);
    expect(stderr).not.toContain('\x1b');
  });

  it('prints a preview, or CSV', async () => {
    expect((await featureloom(`run f.yaml -e ${engine}`)).stdout).toBe(
      'customer_id  spend  spend_kind_shop  spend_kind_web  next\n' +
        'a               30               20              10     0\n' +
        'b                1                0               1     1\n\n2 rows and 5 columns.\n',
    );
    expect((await featureloom(`run f.yaml -o - -e ${engine}`)).stdout).toBe(RESULT);
  });

  it('fits, then scores another table at another snapshot', async () => {
    writeFileSync('new.csv', 'customer_id,sold_at,kind,amount\nc,2024-06-01,phone,7\n');
    expect((await featureloom(`fit f.yaml --state s.json -e ${engine}`)).code).toBe(0);
    const call = 'transform f.yaml --state s.json --table sales=new.csv --snapshot 2024-06-30';
    const { stdout, stderr } = await featureloom(`${call} -q -o - --manifest m.json`);
    expect([stdout, stderr]).toEqual([
      'customer_id,spend,spend_kind_shop,spend_kind_web\nc,7,0,0\n',
      '',
    ]);
    expect(JSON.parse(read('m.json'))).toMatchObject({
      command: 'transform',
      spec: { hash: JSON.parse(read('s.json')).specHash },
      snapshots: ['2024-06-30'],
      inputs: [{ table: 'sales', rowCount: 1 }],
      output: { rowCount: 1, columnCount: 4 },
    });
    const other = await featureloom(`${call} --set steps.aggregate.windows=[7d]`);
    expect([other.code, other.stderr]).toEqual([
      1,
      expect.stringMatching(/^Error: The state was fitted with another spec/),
    ]);
  });
});

describe('faults', () => {
  it('gives one message with the line, and leaves no file', async () => {
    writeFileSync('f.yaml', SPEC.replace('of: amount', 'of: amout'));
    expect(await featureloom('run f.yaml -o out.csv --report r.html --manifest m.json')).toEqual({
      code: 1,
      stdout: '',
      stderr:
        'Error: Unknown column "amout" in feature "spend" (f.yaml, line 9). Did you mean "amount"?\n',
    });
    expect(listFolder()).toEqual(['f.yaml', 'sales.csv']);
  });

  it.each([
    '',
    'rnu f.yaml',
    'run',
    'run sales.csv',
    'run f.yaml --outptu x.csv',
    'run f.yaml --engine pandas',
    'run f.yaml --engine spark',
    'run f.yaml --memory-limit 1GB',
    'run f.yaml --snapshot 2024-02-30',
    'run f.yaml --table sales',
    'run f.yaml --table sale=sales.csv',
    'run f.yaml --set steps.aggregate.windows=[7d',
    'fit f.yaml',
    'sql f.yaml --engine memory',
    'sql f.yaml --remote sc://localhost:1',
    'init f.yaml --output g.yaml',
  ])('exits with 2 for the wrong call "%s"', async (line) => {
    expect(await featureloom(line)).toMatchObject({ code: 2, stdout: '' });
  });

  it('never repeats a token', async () => {
    for (const line of [
      '--remot=sc://x:1/;token=hush',
      '-e duckdb --remote sc://x:1/;token=hush',
    ]) {
      expect((await featureloom(`run f.yaml ${line}`)).stderr).not.toContain('hush');
    }
  });

  it.each([
    'run f.yaml -o sales.csv',
    'run f.yaml -o out.csv --manifest f.yaml',
    'run f.yaml -o out.csv --report sales.csv',
    'run f.yaml -o out.csv --manifest out.csv',
    'run f.yaml -o out.csv --manifest .',
    'fit f.yaml --state ./sales.csv',
    'transform f.yaml --state s.json -o s.json',
    'transform f.yaml --state s.json --manifest s.json',
    'report f.yaml -o f.yaml',
    'init sales.csv -o sales.csv --force',
    'init sales.csv -o f.yaml',
  ])('overwrites nothing with "%s"', async (line) => {
    await featureloom('fit f.yaml --state s.json');
    const state = read('s.json');
    expect((await featureloom(line)).code).toBe(1);
    expect(listFolder().map(read)).toEqual([SPEC, state, SALES]);
  });
});

describe('other commands', () => {
  it('check gives a verdict, also as JSON', async () => {
    expect(await featureloom('check f.yaml')).toMatchObject({
      code: 0,
      stdout: 'f.yaml is valid.\n',
    });
    const { code, stdout } = await featureloom(
      'check f.yaml --json --set steps.0.aggregate.by=[id]',
    );
    const error = { code: 'UNKNOWN_COLUMN', path: ['steps', 0, 'aggregate', 'by'] };
    expect([code, JSON.parse(stdout)]).toMatchObject([1, { valid: false, error }]);
  });

  it('check warns of a feature that may see the future', async () => {
    const lead = '  - window: { orderBy: sold_at, features: { later: { op: lead, of: amount } } }';
    writeFileSync(
      'f.yaml',
      SPEC.replace('of: amount', 'of: later').replace('steps:', `$&\n${lead}`),
    );
    const { code, stdout } = await featureloom('check f.yaml --json');
    const leak = { code: 'POSSIBLE_LEAK', message: expect.stringContaining('"spend"') };
    expect([code, JSON.parse(stdout)]).toEqual([0, { valid: true, warnings: [leak] }]);
  });

  it('explain lists every column', async () => {
    const { stdout } = await featureloom('explain f.yaml');
    expect(stdout).toMatch(/spend_kind_web \(integer feature\)\n.*Sum of amount.*web/);
    const { columns } = JSON.parse((await featureloom('explain f.yaml --json')).stdout);
    expect(columns.map(({ name }: { name: string }) => name).join()).toBe(RESULT.split('\n')[0]);
  });

  it('sql prints a statement that runs as it is', async () => {
    const { stdout } = await featureloom('sql f.yaml --dialect duckdb --memory-limit 1GB');
    const database = await openDatabase({});
    const rows = await database.rows(stdout).finally(() => database.close());
    expect(rows.map((row) => row.join())).toEqual(['a,30,20,10,0', 'b,1,0,1,1']);
    expect((await featureloom('sql f.yaml --dialect spark')).stdout).toContain('`spend_kind_web`');
  });

  it('report draws a spec, a result or a data file', async () => {
    await featureloom('run f.yaml -o out.csv --report run.html');
    await featureloom('report f.yaml -e duckdb');
    await featureloom('report out.csv --keys customer_id --label next -o data.html');
    expect(read('run.html')).toContain('Sum of amount');
    for (const page of ['report.html', 'data.html']) expect(read(page)).toContain('spend_kind_web');
  });

  it.each(['--help', 'run --help', 'help init'])('%s shows examples', async (line) => {
    expect(await featureloom(line)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('Examples:'),
    });
  });
});
