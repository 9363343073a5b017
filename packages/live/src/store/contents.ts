import { FeatureloomError, TimeZone } from '@featureloom/core/internal';
import { Forest } from './forest.js';
import { decodeCounters, decodeLayout, type StoreCounters, type StoreLayout } from './head.js';
import { HEAD_RECORD, type StoreView } from './store.js';
import { TableTrees } from './table-trees.js';

/** A layout, ready for use. */
export interface StoreShape {
  readonly layout: StoreLayout;
  readonly tables: ReadonlyMap<string, TableTrees>;
}

/** What a store holds at one moment. */
export interface StoreContents {
  readonly view: StoreView;
  readonly shape: StoreShape;
  readonly counters: StoreCounters;
  readonly forest: Forest;
}

export function shapeOf(layout: StoreLayout): StoreShape {
  // A failed cast is reported by the features that read it.
  const context = { zone: new TimeZone(layout.timeZone), warn: () => undefined };
  const tables = layout.tables.map((table, number) => new TableTrees(table, number, context));
  return { layout, tables: new Map(tables.map((table) => [table.layout.name, table])) };
}

/** Reads the head at each call, since another process may have written, and decodes what changed. */
export class ContentsReader {
  readonly #decoder = new TextDecoder();
  #bytes = new Uint8Array();
  #layoutLine = '';
  #session = 0;
  #shape: StoreShape | undefined;
  #counters!: StoreCounters;
  #forest: Forest | undefined;

  constructor(private readonly title: string) {}

  read(view: StoreView): StoreContents {
    const bytes = view.get(HEAD_RECORD);
    if (!bytes) throw this.#lost();
    if (!areSame(bytes, this.#bytes)) this.#decode(Uint8Array.from(bytes));
    const shape = this.#shape!;
    const { generation } = shape.layout;
    if (this.#forest?.generation !== generation || this.#session !== view.session)
      [this.#forest, this.#session] = [new Forest(generation), view.session];
    return { view, shape, counters: this.#counters, forest: this.#forest };
  }

  #decode(bytes: Uint8Array<ArrayBuffer>): void {
    const [layoutLine, countersLine] = this.#decoder.decode(bytes).split('\n');
    const shape =
      layoutLine === this.#layoutLine ? this.#shape! : shapeOf(decodeLayout(layoutLine));
    if (this.#shape && shape.layout.id !== this.#shape.layout.id) throw this.#lost();
    this.#counters = decodeCounters(countersLine);
    [this.#shape, this.#layoutLine, this.#bytes] = [shape, layoutLine, bytes];
  }

  #lost(): FeatureloomError {
    return lostRows(this.title);
  }
}

export function lostRows(title: string): FeatureloomError {
  return new FeatureloomError('INVALID_STATE', `Rows that were in ${title} are gone`, {
    fix: 'It was emptied, or restarted from older files. Open it again, call load(), and add the later rows again.',
  });
}

function areSame(one: Uint8Array, other: Uint8Array): boolean {
  if (one.length !== other.length) return false;
  // The counters are at the end.
  for (let index = one.length - 1; index >= 0; index--)
    if (one[index] !== other[index]) return false;
  return true;
}
