import { copyFileSync, existsSync, readFileSync, readdirSync } from 'node:fs';
import { resolve } from 'node:path';
// This loads esbuild, which keeps the folder it is loaded in. A test's folder would be gone later.
import '@featureloom/report';
import { describe, expect, it } from 'vitest';
import { SALES, SPEC, featureloom, listFolder, read, workIn } from './command.js';

const TODAY = 'customer_id,sold_at,kind,amount\nc,2024-01-09,phone,5\nc,2024-01-10,web,7\n';
const SCORES = 'customer_id,spend,spend_kind_shop,spend_kind_web\nc,12,0,7\n';

const APPLICATION = {
  'sales.csv': SALES,
  'today.csv': TODAY,
  'application.properties': 'feature.pipeline.class=Kinds\n',
  'config.json':
    '[{ "name": "fp", "parameters": [{ "key": "input.path", "value": "sales.csv" }] }]',
  'kinds.ts': `import { ColumnTransformer, FeatureFilter, Pipeline } from '@featureloom/transforms';
export class Kinds {
  createPipeline(): Pipeline {
    const coder = new ColumnTransformer({ operations: [{ op: 'index', of: 'kind' }] });
    return new Pipeline({ stages: [coder, new FeatureFilter({ drop: ['sold_at', 'amount'] })] });
  }
}`,
};
/** Training saw web three times and shop once, so web is 0 and the unseen phone is 2. */
const KINDS = 'customer_id,kind\nc,2\nc,0\n';

async function succeeds(line: string, ...more: string[]) {
  const result = await featureloom(line, ...more);
  expect(result.code, result.stderr).toBe(0);
  return result;
}

/** Takes an artifact along into a new folder. */
function carry(name: string, files: Record<string, string>) {
  const from = resolve(name);
  workIn(files);
  copyFileSync(from, name);
}

describe('pack', () => {
  it('makes an artifact of a spec that run, check and job take in another folder', async () => {
    workIn();
    await succeeds('fit f.yaml --state state.json');
    await succeeds('pack f.yaml --state state.json');
    await succeeds('pack f.yaml --state state.json -o again.zip');
    expect(readFileSync('again.zip').equals(readFileSync('f.loom'))).toBe(true);
    carry('again.zip', { 'today.csv': TODAY });
    expect((await featureloom('run again.zip')).stderr).toContain('--table sales=FILE');
    await succeeds('run again.zip -t sales=today.csv -o out.csv --manifest run.json');
    expect(read('out.csv')).toBe(SCORES);
    expect(JSON.parse(read('run.json'))).toMatchObject({
      command: 'transform',
      artifactHash: expect.stringMatching(/^sha256:/),
    });
    await succeeds('check again.zip -t sales=today.csv');
    await succeeds('job again.zip -i today.csv -o job.csv');
    expect(read('job.csv')).toBe(SCORES);
    await succeeds('fit again.zip -t sales=today.csv --state new.json -o new.csv');
    expect(read('new.csv')).toContain('spend_kind_phone');
  });

  it('makes one that report, explain and sql take, with its state', async () => {
    workIn();
    await succeeds('fit f.yaml --state state.json');
    await succeeds('pack f.yaml --state state.json');
    carry('f.loom', { 'sales.csv': TODAY });
    await succeeds('report f.loom');
    const explained = await succeeds('explain f.loom --json');
    const { stdout: sql } = await succeeds('sql f.loom');
    // Only training saw a shop, and only today's rows have a phone.
    for (const text of [read('report.html'), explained.stdout, sql]) {
      expect(text).toContain('spend_kind_shop');
      expect(text).not.toContain('spend_kind_phone');
    }
  });

  it('prints no SQL that would read a table inside the artifact', async () => {
    workIn();
    await succeeds('pack f.yaml --include sales');
    expect(await featureloom('sql f.loom')).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining('--table sales=FILE'),
    });
    expect((await succeeds('sql f.loom -t sales=sales.csv')).stdout).toContain(
      resolve('sales.csv'),
    );
  });

  it('makes one that needs no other file, with --include', async () => {
    workIn({ 'sales.csv': TODAY, 'f.yaml': 'tables: { sales: sales.csv }\noutput: out.csv' });
    await succeeds('pack f.yaml --include sales --set', 'steps=[{ select: [amount] }]');
    carry('f.loom', {});
    await succeeds('run f.loom');
    expect(listFolder()).toEqual(['f.loom', 'out.csv']);
    expect(read('out.csv')).toBe('amount\n5\n7\n');
  });

  it('takes classes from fit to scoring in another folder', async () => {
    workIn(APPLICATION);
    await succeeds('fit . --state state.json');
    const scored = await succeeds('transform . --state state.json -t input=today.csv -o -');
    expect(scored.stdout).toBe(KINDS);
    await succeeds('pack application.properties --state state.json -o kinds.loom');
    carry('kinds.loom', { 'sales.csv': TODAY });
    expect((await succeeds('run kinds.loom')).stdout).toContain('2 rows and 2 columns');
    await succeeds('run kinds.loom --set output.path=out.csv --manifest run.json');
    expect(read('out.csv')).toBe(KINDS);
    expect(JSON.parse(read('run.json')).classes.pipelineFactory).toBe('Kinds');
  });

  it.each([
    ['pack f.yaml -o f.yaml', 1, 'would overwrite the input'],
    ['pack f.yaml -o sales.csv', 1, 'would overwrite the input'],
    ['pack f.yaml --state config.json', 1, 'no Featureloom state'],
    ['pack f.yaml --include sale', 1, 'Did you mean "sales"?'],
    ['run absent.loom', 1, 'no such file'],
    ['run . --engine duckdb', 2, 'in this process'],
    ['run . -o a.csv --manifest a.csv', 2, 'Two outputs'],
    ['fit . --state sales.csv', 1, 'would overwrite the input'],
    ['explain .', 2, 'takes a spec'],
  ])('refuses %s', async (line, code, message) => {
    workIn({ ...APPLICATION, 'f.yaml': SPEC });
    const before = listFolder();
    expect(await featureloom(line)).toMatchObject({
      code,
      stderr: expect.stringContaining(message),
    });
    expect([listFolder(), read('sales.csv'), read('f.yaml')]).toEqual([before, SALES, SPEC]);
  });
});

describe('job', () => {
  it('partitions, saves its state and takes a configuration', async () => {
    const config = [{ name: 'fp', parameters: [{ key: 'steps', value: '[{ drop: [sold_at] }]' }] }];
    workIn({ 'sales.csv': SALES, 'f.yaml': 'steps: []', 'c.json': JSON.stringify(config) });
    const { stderr } = await succeeds(
      'job f.yaml -n Night -i sales.csv -o out -p kind -v web -c customer_id -s text -s 4 -t true',
      ...['--config', 'c.json', '--save-state', 'state.json'],
    );
    expect(stderr).toContain('--enable-tungsten has no effect');
    expect(stderr).toContain('Night: Wrote 3 rows and 3 columns to "out"');
    const [part] = readdirSync('out/customer_id=b');
    expect(read(`out/customer_id=b/${part}`)).toBe('kind,amount\nweb,1\nweb,2\n');
    expect(existsSync('state.json')).toBe(true);
  });

  it("gives its options to an application's built-in classes", async () => {
    workIn(APPLICATION);
    const { stderr } = await succeeds('job . -i today.csv -o out -c kind -g customer_id');
    expect(readdirSync('out')).toEqual(['_SUCCESS', 'kind=0', 'kind=1']);
    expect(stderr).toContain('"groupingColumns" was set, but no class has read it');
    const next = await succeeds('job . -i today.csv -o out -c customer_id');
    expect(next.stderr).toContain('has no rows for: "kind=0", "kind=1".');
  });

  it.each(['-s orc', '-p kind', '-t sales=sales.csv'])('takes %s as a wrong call', async (line) => {
    workIn();
    expect((await featureloom(`job f.yaml -o out ${line}`)).code).toBe(2);
  });
});
