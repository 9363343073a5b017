import { readFile, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { FeatureloomError, quote, suggest } from '@featureloom/core/internal';
import { showPath } from '@featureloom/io/internal/files';

/** What to import to get a class. */
export interface ClassExport {
  readonly module: string;
  readonly name: string;
}

const SOURCE_FILE = /\.[cm]?[jt]s$/;
const SKIPPED_FILE = /\.(d|test|spec)\.[cm]?[jt]s$/;
const SKIPPED_FOLDER = /^(\..*|.*=.*|node_modules|dist|build|out|coverage|tests?|__tests__)$/;
const DECLARATION =
  /^[ \t]*(export\s+default\s+|module\.exports\s*=\s*|export\s+)?class\s+([\p{ID_Continue}$]+)/gmu;
const DEFAULT_EXPORT = /^[ \t]*(?:export\s+default|module\.exports\s*=)\s*([\p{ID_Continue}$]+)/mu;

/** The classes that the source files under a folder declare. No file is run. */
export class ClassIndex {
  #declared?: Promise<Map<string, ClassExport[]>>;

  constructor(private readonly folder: string) {}

  /** `reference` is a class's name, or `MODULE#EXPORT`. */
  async find(reference: string): Promise<ClassExport> {
    const [, module, name] = /^(.+)#(.+)$/.exec(reference) ?? [];
    if (module) return { module: isBareFile(module) ? `./${module}` : module, name };
    const declared = await (this.#declared ??= this.scan());
    const found = declared.get(reference) ?? [];
    if (found.length === 1) return found[0];
    if (found.length === 0) {
      const problem = `No file under ${showPath(this.folder)} has the class ${quote(reference)}`;
      const others = declared.size > 0 ? `${suggest(reference, [...declared.keys()])} ` : '';
      const fix = `${others}For a class that is elsewhere, write FILE#NAME or PACKAGE#NAME.`;
      throw new FeatureloomError('INVALID_SPEC', problem, { fix });
    }
    const modules = found.map((one) => one.module).join(' and ');
    throw new FeatureloomError('INVALID_SPEC', `${modules} each have a class ${quote(reference)}`, {
      fix: `Say which, as in ${found[0].module}#${found[0].name}.`,
    });
  }

  private async scan(): Promise<Map<string, ClassExport[]>> {
    const declared = new Map<string, ClassExport[]>();
    const modules = await this.modulesIn('.');
    const sources = new Set(modules);
    for (const module of modules) {
      // What the compiler has put beside its source.
      if (module.endsWith('js') && sources.has(module.replace(/js$/, 'ts'))) continue;
      const text = (await readFile(join(this.folder, module), 'utf8')).replace(/^\uFEFF/, '');
      const defaultName = DEFAULT_EXPORT.exec(text)?.[1];
      for (const [, prefix = '', name] of text.matchAll(DECLARATION)) {
        const isDefault = name === defaultName || /default|module/.test(prefix);
        const others = (declared.get(name) ?? []).filter((one) => one.module !== module);
        declared.set(name, [...others, { module, name: isDefault ? 'default' : name }]);
      }
    }
    return declared;
  }

  private async modulesIn(inner: string): Promise<string[]> {
    const modules: string[] = [];
    for (const entry of await readdir(join(this.folder, inner), { withFileTypes: true })) {
      const { name } = entry;
      if (entry.isDirectory()) {
        if (!SKIPPED_FOLDER.test(name)) modules.push(...(await this.modulesIn(`${inner}/${name}`)));
      } else if (SOURCE_FILE.test(name) && !SKIPPED_FILE.test(name) && !name.startsWith('.')) {
        modules.push(`${inner}/${name}`);
      }
    }
    return modules.sort();
  }
}

function isBareFile(module: string): boolean {
  return SOURCE_FILE.test(module) && !/^([./@]|\w:)/.test(module);
}
