import { Command, Option } from 'commander';
import { addSpecOptions, filled } from '../options.js';

export function configOption(): Option {
  const help = "a JSON file of properties for classes, or of a spec's overrides";
  return new Option('--config <file>', help).argParser(filled);
}

/** The options of every command that takes a spec, for one that needs only some of them. */
export function specOptions(): readonly Option[] {
  return addSpecOptions(new Command()).options;
}
