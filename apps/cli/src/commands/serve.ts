import type { ServerLimits } from '@featureloom/server';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { examples, filled } from '../options.js';

interface ServeFlags {
  readonly data: string;
  readonly host?: string;
  readonly port?: number;
  readonly allowCode?: boolean;
  readonly remote?: string;
  readonly redis?: string;
  readonly allowLocation?: string[];
  readonly [limit: string]: unknown;
}

const LIMIT_FLAGS: Readonly<Record<keyof ServerLimits, readonly [flag: string, help: string]>> = {
  artifactMegabytes: ['--max-artifact-mb', 'an upload (default: 64)'],
  expandedMegabytes: ['--max-expanded-mb', 'what an artifact expands to (default: 256)'],
  bodyMegabytes: ['--max-body-mb', 'any other request body (default: 8)'],
  runs: ['--max-runs', 'runs at work at once (default: 1)'],
  queue: ['--max-queue', 'runs, checks or scoring calls that wait (default: 100)'],
  scorers: ['--max-scorers', 'instances kept warm for scoring (default: 4)'],
  runSeconds: ['--max-run-seconds', 'the time of a run (default: 3600)'],
  callSeconds: ['--max-call-seconds', 'the time of a scoring call or a check (default: 60)'],
  memoryMegabytes: [
    '--max-memory-mb',
    "the memory of a run or scorer (default: half the machine's)",
  ],
};

const EXAMPLES = [
  'serve --data server-data',
  'serve --data server-data --allow-code --max-run-seconds 600',
  'serve --data server-data --remote sc://localhost:15002 --allow-location warehouse',
];

export function addServe(program: Command): void {
  const command = program
    .command('serve')
    .summary('run packed pipelines and score rows over HTTP')
    .description(
      'Starts the engine API. Each request needs a bearer token: FEATURELOOM_TOKEN, or else ' +
        'the one in the file "token" of the data folder, which is made at the first start.',
    )
    .requiredOption('--data <folder>', 'for records; pipelines reach its "files" folder', filled)
    .option('--host <address>', 'where to listen (default: 127.0.0.1)', filled)
    .option('--port <number>', 'the port, or 0 for a free one (default: 8470)', between(0, 65_535))
    .option('--allow-code', 'accept artifacts with classes, which run with your rights')
    .option('--remote <address>', 'the Spark Connect server that pipelines may use')
    .option('--allow-location <place>', 'a cluster folder or database (repeatable)', places)
    .option('--redis <address>', 'keep live events there, instead of in the data folder');
  const limitOptions = Object.entries(LIMIT_FLAGS).map(([name, [flag, help]]) => {
    const option = new Option(`${flag} <number>`, help).argParser(between(1, 2_000_000));
    command.addOption(option.helpGroup('Limits:'));
    return [name, option.attributeName()];
  });
  command.addHelpText('after', examples(EXAMPLES)).action((flags: ServeFlags) => {
    const limits = limitOptions.map(([name, key]) => [name, flags[key] as number] as const);
    return serve(flags, Object.fromEntries(limits));
  });
}

async function serve(flags: ServeFlags, limits: Partial<ServerLimits>): Promise<void> {
  const { startServer } = await import('@featureloom/server');
  const { data: dataFolder, host, port, allowCode, remote, allowLocation: allowLocations } = flags;
  const print = (line: string): void => console.error(`${new Date().toISOString()} ${line}`);
  const server = await startServer({
    ...{ dataFolder, host, port, allowCode, remote, allowLocations, limits },
    redis: flags.redis,
    token: process.env.FEATURELOOM_TOKEN,
    onLog: print,
  });
  const stopped = new Promise((resolve) =>
    process.once('SIGINT', resolve).once('SIGTERM', resolve),
  );
  print(`Listening on ${server.url}`);
  await stopped;
  await server.close();
}

function between(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

function places(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, filled(text)];
}
