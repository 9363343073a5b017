// The messages of protocol.ts as the rest of the package sees them.

export type RelationMessage =
  | { readonly sql: { readonly text: string } }
  | { readonly read: { readonly files: Files } }
  | { readonly inline: { readonly arrow: Uint8Array } }
  | { readonly held: Held };

export interface Files {
  readonly format: string;
  readonly paths: readonly string[];
  readonly options?: Readonly<Record<string, string>>;
}

/** Rows that the server keeps for the session. */
export interface Held {
  readonly id: string;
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
  | { readonly hold: { input: RelationMessage; onExecutors: boolean; now: boolean } }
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
  | ('float' | 'double' | 'decimal' | 'char' | 'varchar' | 'date' | 'timestamp' | 'wallTime');

/** One property is set, or none for a type that is only passed through. */
export interface DataType extends Partial<Record<PlainType, object>> {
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

export function sqlRelation(text: string): RelationMessage {
  return { sql: { text } };
}
