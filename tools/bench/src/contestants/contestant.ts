/** A tool with a workload's tables in memory. */
export interface Contestant {
  /** The size of the tables, where they are JavaScript objects and not 8 bytes a cell. */
  readonly inputBytes?: number;
  /** Computes the whole result. This is what is timed. */
  run(): Promise<void> | void;
  /** Lets go of the last result, before the next run's clock starts. */
  release(): unknown;
  /** Writes the last result as Parquet. The floor has none. */
  save?(path: string): Promise<void> | void;
}

export type TableFiles = Readonly<Record<string, string>>;

export async function loadEach<Table>(
  files: TableFiles,
  load: (path: string) => Promise<Table> | Table,
): Promise<Record<string, Table>> {
  const tables: Record<string, Table> = {};
  for (const [name, path] of Object.entries(files)) tables[name] = await load(path);
  return tables;
}
