// Finds all that users can depend on: the exports of public entries, and the types that they reach.
import ts from 'typescript';
import { compile } from './consumer.js';
import { entriesOf } from './workspace.js';
import type { Entry, Package } from './workspace.js';

export interface Export {
  readonly name: string;
  readonly isValue: boolean;
  readonly statements: readonly ts.Node[];
}

export interface PublicApi {
  /** The exports of each public entry. */
  readonly entries: ReadonlyMap<string, readonly Export[]>;
  /** The package's own statements that any package's public entry exports or reaches. */
  readonly statements: readonly ts.Node[];
}

/** Reads the built declarations, and gives each package's API by its name. */
export function publicApis(packages: readonly Package[]): Map<string, PublicApi> {
  const publicEntries = (member: Package): Entry[] =>
    entriesOf(member).filter(({ isPublic }) => isPublic);
  const program = compile(packages.flatMap(publicEntries).map(({ typesFile }) => typesFile));
  const checker = program.getTypeChecker();
  const reached = new Set<ts.Node>();
  const exportsOf = (file: string): Export[] => {
    const source = program.getSourceFile(file);
    if (!source) throw new Error(`${file} is missing. Run "npm run build".`);
    return checker.getExportsOfModule(checker.getSymbolAtLocation(source)!).map((symbol) => {
      reach(symbol, checker, reached);
      const statements = original(symbol, checker).declarations?.map(statementOf) ?? [];
      return { name: symbol.name, isValue: isValue(symbol, checker), statements };
    });
  };
  const entries = packages.map((member) =>
    publicEntries(member).map(
      ({ specifier, typesFile }) => [specifier, exportsOf(typesFile)] as const,
    ),
  );
  return new Map(
    packages.map(({ name, folder }, index) => {
      // What a package passes on from another is its own promise too.
      const exported = new Set(
        entries[index].flatMap(([, own]) => own.flatMap(({ statements }) => statements)),
      );
      const statements = [...reached].filter(
        (node) =>
          ts.sys.resolvePath(node.getSourceFile().fileName).startsWith(`${folder}/`) ||
          exported.has(node),
      );
      return [name, { entries: new Map(entries[index]), statements }];
    }),
  );
}

/** Marked `@internal`: visible because our other packages use it, but not promised to users. */
export function isInternal(node: ts.Node): boolean {
  return ts.getJSDocTags(node).some(({ tagName }) => tagName.text === 'internal');
}

export function mentionsAny(node: ts.Node): boolean {
  if (isInternal(node)) return false;
  return node.kind === ts.SyntaxKind.AnyKeyword || ts.forEachChild(node, mentionsAny) === true;
}

function original(symbol: ts.Symbol, checker: ts.TypeChecker): ts.Symbol {
  return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

function isValue(symbol: ts.Symbol, checker: ts.TypeChecker): boolean {
  if (symbol.declarations?.some(ts.isTypeOnlyImportOrExportDeclaration)) return false;
  return (original(symbol, checker).flags & ts.SymbolFlags.Value) !== 0;
}

function reach(symbol: ts.Symbol, checker: ts.TypeChecker, reached: Set<ts.Node>): void {
  const visit = (node: ts.Node): void => {
    if (isInternal(node)) return;
    const named = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (named) reach(named, checker, reached);
    ts.forEachChild(node, visit);
  };
  for (const declaration of original(symbol, checker).declarations ?? []) {
    if (declaration.getSourceFile().fileName.includes('/node_modules/')) continue;
    if (ts.isSourceFile(declaration)) {
      for (const member of checker.getExportsOfModule(original(symbol, checker))) {
        reach(member, checker, reached);
      }
      continue;
    }
    const statement = statementOf(declaration);
    if (reached.has(statement)) continue;
    reached.add(statement);
    visit(statement);
  }
}

function statementOf(declaration: ts.Node): ts.Node {
  return ts.findAncestor(declaration, ({ parent }) => ts.isSourceFile(parent))!;
}
