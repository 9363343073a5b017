import { Option, type Command } from 'commander';
import type { InitFlags } from '../init/write-first-spec.js';
import { assignments, day, examples, filled, names, quietOption } from '../options.js';

const EXAMPLES = [
  'init sales.csv',
  'init sales.csv --entity customer_id --time sold_at --measures amount --categories region',
  'init export.csv --read dateFormat=dd/MM/yyyy --read decimal=,',
];

export function addInit(program: Command): void {
  program
    .command('init')
    .summary('write a first spec for a data file')
    .description('Looks at a table of events, and writes a commented spec that runs as it is.')
    .argument('<file>', 'a data file, folder or glob')
    .option('-o, --output <file>', 'the spec to write, or - to print it', filled, 'features.yaml')
    .option('--entity <columns>', 'what a row of the result is about', names)
    .option('--time <column>', 'when an event happened')
    .option('--measures <columns>', 'numbers to aggregate', names)
    .option('--categories <columns>', 'columns to split the features by', names)
    .option('--snapshot <day>', "the last day to see (default: the last event's)", day)
    .addOption(
      new Option('--forecast', 'write lags and rolling means for each key and day').conflicts(
        'snapshot',
      ),
    )
    .option('--time-zone <zone>', 'the zone of times without an offset (default: UTC)')
    .option(
      '--read <option=value>',
      'how to read the file, such as sheet=Sales (repeatable)',
      assignments,
    )
    .option('-f, --force', 'replace an existing spec')
    .addOption(quietOption())
    .addHelpText('after', examples(EXAMPLES))
    .action(async (path: string, flags: InitFlags) => {
      const { writeFirstSpec } = await import('../init/write-first-spec.js');
      await writeFirstSpec(path, flags);
    });
}
