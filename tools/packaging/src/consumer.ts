// Compiles and runs programs as a user's project would.
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { run } from './run.js';
import { ROOT } from './workspace.js';

const STRICT_CONSUMER: ts.CompilerOptions = {
  strict: true,
  verbatimModuleSyntax: true,
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ES2023,
  lib: ['lib.es2023.d.ts'],
  types: ['node'],
  typeRoots: [join(ROOT, 'node_modules/@types')],
};

export function compile(files: readonly string[]): ts.Program {
  return ts.createProgram(files, STRICT_CONSUMER);
}

/** The type errors in one file of a program, each with its line. */
export function typeErrors(program: ts.Program, file: string): string[] {
  const source = program.getSourceFile(file);
  if (!source) throw new Error(`${file} is not in the program`);
  return [
    ...program.getSyntacticDiagnostics(source),
    ...program.getSemanticDiagnostics(source),
  ].map(({ start = 0, messageText }) => {
    const line = source.getLineAndCharacterOfPosition(start).line + 1;
    return `${file}:${line}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
  });
}

/** Runs an `.mts` file from an empty folder beside it, and gives what it printed. */
export function runProgram(file: string): Promise<string> {
  const { outputText } = ts.transpileModule(readFileSync(file, 'utf8'), {
    fileName: file,
    compilerOptions: STRICT_CONSUMER,
  });
  const script = file.replace(/\.mts$/, '.mjs');
  writeFileSync(script, outputText);
  return run(process.execPath, [script], mkdtempSync(join(dirname(file), 'empty-')));
}

/** The packages that a program imports, without Node's own. */
export function importedPackages(code: string): string[] {
  return ts
    .preProcessFile(code)
    .importedFiles.flatMap(
      ({ fileName }) => /^(@[\w-]+\/)?[\w-]+(?=\/|$)/.exec(fileName)?.[0] ?? [],
    );
}
