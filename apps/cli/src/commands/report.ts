import type { Command } from 'commander';
import { addSpecOptions, examples, filled, names, stateOption } from '../options.js';
import type { ReportFlags } from '../spec-command/write-report.js';

const EXAMPLES = [
  'report features.yaml',
  'report features.parquet --keys customer_id --label churned -o churn.html',
];

export function addReport(program: Command): void {
  const command = program
    .command('report')
    .summary('write an HTML page about features')
    .description("Writes one self-contained page about a spec's result, or about any table.")
    .argument('<file>', 'a spec, or a data file')
    .option('-o, --output <file>', 'the page to write', filled, 'report.html')
    .option('--label <column>', 'measure each feature against this column')
    .option('--keys <columns>', 'columns that identify rows, and are not scored', names)
    .option('--title <text>', "the page's heading")
    .addOption(stateOption());
  addSpecOptions(command)
    .addHelpText('after', examples(EXAMPLES))
    .action(async (path: string, flags: ReportFlags) => {
      const { writeReport } = await import('../spec-command/write-report.js');
      await writeReport(path, flags);
    });
}
