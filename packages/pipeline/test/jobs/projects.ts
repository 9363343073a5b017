import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';

type Files = Record<string, string | Uint8Array>;

/** Moves into a new folder with these files, and no node_modules above it, for one test. */
export function workIn(files: Files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'featureloom-test-')));
  const before = process.cwd();
  process.chdir(folder);
  onTestFinished(() => {
    process.chdir(before);
    rmSync(folder, { recursive: true, force: true });
  });
  write(files);
  return folder;
}

export function write(files: Files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(name), { recursive: true });
    writeFileSync(name, content);
  }
}

export const lines = (name: string) => readFileSync(name, 'utf8').trimEnd().split('\n');

export function warningLog() {
  const warnings: { code: string; message: string }[] = [];
  return { warnings, onWarning: (warning: (typeof warnings)[number]) => warnings.push(warning) };
}

export function configOf(properties: Record<string, unknown>) {
  const parameters = Object.entries(properties).map(([key, value]) => ({ key, value }));
  return [{ name: 'fp', parameters }];
}

/** Pay is 10, 20 and 60 where it is known, so the median is 20. */
const STAFF = `id,office,status,pay
1,a,Non-Exempt,10
2,a,exempt,20
3,b,not exempt,
4,b,salaried,60
`;

/** A fit on these rows would fill in 500. */
export const NEW_STAFF = `id,office,status,pay
7,b,non exempt,
8,a,other,500
`;

export const SPEC_PROJECT = {
  'staff.csv': STAFF,
  'offices.csv': 'office,city\na,Oslo\nb,Lima\n',
  'rules/levels.xml': `<features>
  <feature name="status" default="EXEMPT">
    <levels><level name="NONEXEMPT"><match>no[tn][\\s_-]*exempt</match></level></levels>
  </feature>
</features>
`,
  'features.yaml': `version: 1
tables: { staff: staff.csv, offices: offices.csv }
input: staff
steps:
  - join: { table: offices, on: office }
  - categorize: { xml: rules/levels.xml }
  - impute: { columns: [pay] }
  - select: [id, city, status, pay]
output: features.csv
`,
};

export const SPEC_SCORES = ['id,city,status,pay', '7,Lima,NONEXEMPT,20.0', '8,Oslo,EXEMPT,500.0'];

export const CLASS_PROJECT = {
  'staff.csv': STAFF,
  'application.yaml': `feature.dataset.transformer: Scaler
feature.pipeline.class: Filler
`,
  'config.json': JSON.stringify(
    configOf({ 'input.path': 'staff.csv', 'output.path': 'features.csv', factor: 2, fill: 'pay' }),
  ),
  'src/scaler.ts': `import { derive, select } from '@featureloom/engine';
import { DatasetTransformer, type ConfigProperties } from '@featureloom/pipeline/node';
import type { ColumnTable } from 'arquero';
import { COLUMNS } from './columns.js';

export class Scaler extends DatasetTransformer {
  transform(configProperties: ConfigProperties, dataset: ColumnTable) {
    const pay = \`pay * \${configProperties.getNumber('factor')}\`;
    return select(derive(dataset, { pay }), COLUMNS);
  }
}
`,
  'src/columns.ts': `export const COLUMNS: string[] = ['id', 'pay'];\n`,
  'src/filler.js': `import { FeaturePipelineFactory } from '@featureloom/pipeline/node';
import { Imputer, ParamMap, Pipeline } from '@featureloom/transforms';

export default class Filler extends FeaturePipelineFactory {
  imputer = new Imputer({ columns: ['id'] });
  createPipeline() {
    return new Pipeline({ stages: [this.imputer] });
  }
  getParamMap(configProperties) {
    return new ParamMap().put(this.imputer, { columns: configProperties.getList('fill') });
  }
}
`,
};

export const CLASS_FEATURES = ['id,pay', '1,20.0', '2,40.0', '3,40.0', '4,120.0'];
export const CLASS_SCORES = ['id,pay', '7,40.0', '8,1000.0'];
