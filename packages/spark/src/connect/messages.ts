// The messages of protocol.ts as the rest of the package sees them.

export type RelationMessage =
  | SqlText
  | { readonly project: { input: RelationMessage; columns: readonly SqlText[] } }
  | { readonly filter: { input: RelationMessage; condition: SqlText } }
  | { readonly group: Group }
  | { readonly read: { readonly files: Files } }
  | { readonly inline: { readonly arrow: Uint8Array } }
  | { readonly held: Held };

/** A query or an expression. */
interface SqlText {
  readonly sql: { readonly text: string };
}

interface Group {
  readonly input: RelationMessage;
  readonly kind: 'plain';
  readonly keys: readonly SqlText[];
  readonly measures: readonly SqlText[];
}

export interface Files {
  readonly format: string;
  /** As in `CREATE TABLE`. With it, no file is opened to tell the columns. */
  readonly schema?: string;
  readonly paths: readonly string[];
  readonly options?: Readonly<Record<string, string>>;
}

/** Rows that the server keeps for the session. */
export interface Held {
  readonly id: string;
}

interface Hold {
  readonly input: RelationMessage;
  readonly onExecutors: boolean;
  readonly now: boolean;
  readonly storage: { onDisk: boolean; inMemory: boolean; asObjects: boolean; copies: number };
}

export interface Write {
  readonly input: RelationMessage;
  readonly format: string;
  readonly path?: string;
  readonly table?: { readonly name: string; readonly method: 'saveAsTable' };
  /** `create` fails where something exists already. */
  readonly mode: 'overwrite' | 'create';
  readonly partitionBy?: readonly string[];
  readonly options?: Readonly<Record<string, string>>;
}

export type Command =
  | { readonly write: Write }
  | { readonly createView: { input: RelationMessage; name: string; replace: boolean } }
  | { readonly runSql: { statement: RelationMessage } }
  | { readonly hold: Hold }
  | { readonly release: { held: Held } };

export type PlanMessage = { readonly query: RelationMessage } | { readonly command: Command };

export interface StageMessage {
  readonly tasks?: number;
  readonly tasksDone?: number;
}

export interface ExecuteResponse {
  readonly responseId: string;
  /** A whole Arrow stream, with its schema. */
  readonly batch?: { readonly arrow: Uint8Array };
  readonly progress?: { readonly stages?: readonly StageMessage[] };
  readonly hold?: { readonly held: Held };
  readonly complete?: object;
}

type PlainType =
  | ('null' | 'binary' | 'boolean' | 'byte' | 'short' | 'int' | 'long')
  | ('float' | 'double' | 'char' | 'varchar' | 'date' | 'timestamp' | 'wallTime');

/** One property is set, or none for a type that is only passed through. */
export interface DataType extends Partial<Record<PlainType, object>> {
  readonly decimal?: { readonly digits?: number; readonly scale?: number };
  readonly string?: { readonly collation?: string };
  readonly array?: { readonly element: DataType };
  readonly struct?: { readonly fields?: readonly StructField[] };
}

export interface StructField {
  readonly name: string;
  readonly type: DataType;
}

/** The calls that have one answer, and that answer. */
export interface Answers {
  AnalyzePlan: {
    readonly schema?: { readonly type: DataType };
    readonly files?: { readonly urls?: readonly string[] };
  };
  Config: { readonly serverSessionId?: string };
  /** The error itself, then each of its causes. */
  FetchErrorDetails: { readonly causes?: readonly { readonly message?: string }[] };
  Interrupt: object;
  ReleaseExecute: object;
  ReleaseSession: object;
}

export function sqlRelation(text: string): SqlText {
  return { sql: { text } };
}

export function projected(input: RelationMessage, columns: readonly string[]): RelationMessage {
  return { project: { input, columns: columns.map(sqlRelation) } };
}

export function filtered(input: RelationMessage, condition: string): RelationMessage {
  return { filter: { input, condition: sqlRelation(condition) } };
}

/** Each value of an expression, with its number of rows. */
export function counted(input: RelationMessage, key: string): RelationMessage {
  const [keys, measures] = [[sqlRelation(key)], [sqlRelation('count(1)')]];
  return { group: { input, kind: 'plain', keys, measures } };
}
