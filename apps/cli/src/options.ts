import type { SpecOptionsWithState } from '@featureloom/spec';
import { Command, InvalidArgumentError, Option } from 'commander';

export type Assignment = readonly [key: string, value: string];

/** The options of every command that takes a spec. */
export interface SpecFlags {
  readonly table?: readonly Assignment[];
  readonly snapshot?: string;
  readonly set?: readonly Assignment[];
  readonly engine?: 'memory' | 'duckdb' | 'spark';
  readonly remote?: string;
  readonly memoryLimit?: string;
  readonly threads?: number;
  readonly import?: readonly string[];
  readonly quiet?: boolean;
}

/** The options of the commands that compute a result. */
export interface ResultFlags extends SpecFlags {
  readonly output?: string;
  readonly report?: string;
  readonly manifest?: string;
}

export function addSpecOptions(command: Command): Command {
  const engine = new Option('-e, --engine <name>', 'where to compute (default: memory)');
  return command
    .option('-t, --table <name=path>', 'read a table from another path (repeatable)', assignments)
    .option('--snapshot <day>', 'see events up to the end of this day, YYYY-MM-DD', day)
    .option('--set <key=value>', 'set any value of the spec (repeatable)', assignments)
    .addOption(engine.choices(['memory', 'duckdb', 'spark']))
    .option('--remote <address>', 'the Spark Connect server, sc://HOST:PORT')
    .option('--memory-limit <size>', "DuckDB's memory, such as 2GB; the rest spills to disk")
    .option('--threads <count>', 'the most threads to use', count)
    .option('--import <file>', 'use the aggregates that this code exports (repeatable)', files)
    .addOption(quietOption());
}

/** What `addSpecOptions` adds, for a command that needs only some of it. */
export function specOptions(): readonly Option[] {
  return addSpecOptions(new Command()).options;
}

export function quietOption(): Option {
  return new Option('-q, --quiet', 'print only results, warnings and errors');
}

export function stateOption(
  help = 'look at the spec as scoring with this state applies it',
): Option {
  return new Option('--state <file>', help).argParser(filled);
}

export function configOption(): Option {
  const help = "a JSON file of properties for classes, or of a spec's overrides";
  return new Option('--config <file>', help).argParser(filled);
}

/** The end of a help text. */
export function examples(calls: readonly string[]): string {
  return `\nExamples:\n${calls.map((call) => `  featureloom ${call}`).join('\n')}`;
}

/** For an option that takes names, separated by commas or by repeating it. */
export function names(text: string, earlier: readonly string[] = []): string[] {
  return [
    ...earlier,
    ...text
      .split(',')
      .map((name) => name.trim())
      .filter(Boolean),
  ];
}

export function filled(text: string): string {
  if (text !== '') return text;
  throw new InvalidArgumentError('It is empty.');
}

function files(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, filled(text)];
}

export function day(text: string): string {
  const time = /^\d{4}-\d\d-\d\d$/.test(text) ? Date.parse(text) : NaN;
  if (!Number.isNaN(time) && new Date(time).toISOString().startsWith(text)) return text;
  throw new InvalidArgumentError('Write a day that exists, as YYYY-MM-DD.');
}

export function assignments(text: string, earlier: readonly Assignment[] = []): Assignment[] {
  const match = /^([^=]+)=(.+)$/s.exec(text);
  if (!match) throw new InvalidArgumentError('Write a name, "=" and a value.');
  return [...earlier, [match[1], match[2]]];
}

function count(text: string): number {
  if (/^[1-9]\d{0,3}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number of 1 or more.');
}

export interface CommandFlags extends ResultFlags {
  /** The state to score with. */
  readonly state?: string;
  /** Keeps the labels although there is state. */
  readonly labels?: boolean;
  /** What an artifact brings besides its spec. `state` above takes the place of its state. */
  readonly request?: Pick<SpecOptionsWithState, 'state' | 'files'>;
  readonly artifactHash?: string;
  /** A configuration file. By the time that a spec is loaded, its values are in `set`. */
  readonly config?: string;
}
