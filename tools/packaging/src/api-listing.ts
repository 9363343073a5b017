// Listings are sorted and hold no comments, descriptions or paths, so only a change of API shows.
import type { Command, Option } from 'commander';
import ts from 'typescript';
import { isInternal } from './public-declarations.js';
import type { Export, PublicApi } from './public-declarations.js';

const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

export function listLibrary({ entries, statements }: PublicApi): string {
  const sections = [...entries].map(([specifier, exported]) =>
    [`# Exports of ${specifier}\n`, ...listExports(exported)].join('\n'),
  );
  const declarations = statements
    .map((node) => ({ name: nameOf(node), text: print(node) }))
    .sort((left, right) => left.name.localeCompare(right.name, 'en'))
    .map(({ text }) => text);
  const heading = '# Declarations that a public entry of any package exports or reaches';
  return `${[...sections, heading, ...declarations].join('\n\n')}\n`;
}

function listExports(exported: readonly Export[]): string[] {
  return exported.map(({ name, isValue }) => (isValue ? name : `${name} (type)`)).sort();
}

function nameOf(node: ts.Node): string {
  const declaration = ts.isVariableStatement(node) ? node.declarationList.declarations[0] : node;
  return ts.getNameOfDeclaration(declaration as ts.Declaration)?.getText() ?? '';
}

function withoutInternals(node: ts.Node): ts.Node {
  const visit = (child: ts.Node): ts.Node | undefined =>
    isInternal(child) ? undefined : withoutInternals(child);
  return ts.visitEachChild(node, visit, undefined);
}

function print(node: ts.Node): string {
  if (isInternal(node)) return `${nameOf(node)} (opaque)`;
  return printer
    .printNode(ts.EmitHint.Unspecified, withoutInternals(node), node.getSourceFile())
    .replace(/^(export )?(declare )?/, '')
    .replace(/import\("[^"]+"\)\./g, '')
    .replace(/^ *(private (?!constructor).*|#private;)\n/gm, '');
}

export function listCommand(command: Command, parent = ''): string {
  const name = parent + command.name();
  const operands = command.registeredArguments.map((operand) => {
    const text = operand.name() + (operand.variadic ? '...' : '');
    return operand.required ? `<${text}>` : `[${text}]`;
  });
  const own = [[name, ...operands].join(' '), ...command.options.map(listOption).sort()];
  const children = command.commands.map((child) => listCommand(child, `${name} `)).sort();
  return [`${own.join('\n  ')}\n`, ...children].join('\n');
}

function listOption(option: Option): string {
  return [
    option.flags,
    option.mandatory && 'required',
    option.argChoices && `one of ${option.argChoices.join('|')}`,
    option.defaultValue !== undefined && `default ${JSON.stringify(option.defaultValue)}`,
    option.envVar && `or $${option.envVar}`,
  ]
    .filter(Boolean)
    .join('; ');
}

/** An OpenAPI document without its prose and the release's number. */
export function listRoutes(document: object): string {
  const withoutProse = (key: string, value: unknown): unknown =>
    typeof value === 'string' && ['description', 'summary'].includes(key) ? undefined : value;
  return `${JSON.stringify({ ...document, info: undefined }, withoutProse, 2)}\n`;
}
