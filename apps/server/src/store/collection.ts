import { existsSync } from 'node:fs';
import { mkdir, readFile, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { FeatureloomError, quote } from '@featureloom/core/internal';
import { showPath, writeFileAtomically } from '@featureloom/io/internal/files';
import { z } from 'zod';
import { ApiError } from '../api-error.js';

interface Stored {
  readonly id: string;
  readonly createdAt: string;
}

const RECORD_FILE = 'record.json';

/**
 * Records of one kind, each in a folder named by its ID. A change shows in memory at once, and
 * changes reach the disk in the order in which they were made.
 */
export class Collection<Item extends Stored> {
  readonly #items = new Map<string, Item>();
  #lastWrite: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly folder: string,
    private readonly noun: string,
    private readonly schema: z.ZodType<Item>,
  ) {}

  async load(): Promise<void> {
    await mkdir(this.folder, { recursive: true });
    const items: Item[] = [];
    for (const id of await readdir(this.folder)) {
      if (!z.uuid().safeParse(id).success) continue;
      // A record is written last and removed first, so a folder without one is a leftover.
      if (existsSync(this.pathOf(id, RECORD_FILE))) items.push(await this.#read(id));
      else await rm(this.pathOf(id), { recursive: true, force: true });
    }
    items.sort((left, right) => Date.parse(left.createdAt) - Date.parse(right.createdAt));
    for (const item of items) this.#items.set(item.id, item);
  }

  /** Oldest first. */
  all(): Item[] {
    return [...this.#items.values()];
  }

  get(id: string): Item {
    const item = this.#items.get(id);
    if (item) return item;
    throw new ApiError('NOT_FOUND', `There is no ${this.noun} ${quote(id)}.`);
  }

  pathOf(id: string, file = ''): string {
    return join(this.folder, id, file);
  }

  async add(item: Item): Promise<Item> {
    try {
      await this.#save(item);
      return item;
    } catch (error) {
      this.#items.delete(item.id);
      throw error;
    }
  }

  async update(id: string, changes: Partial<Item>): Promise<void> {
    await this.#save({ ...this.get(id), ...changes });
  }

  remove(id: string): Promise<void> {
    this.#items.delete(id);
    return this.#inTurn(async () => {
      await rm(this.pathOf(id, RECORD_FILE), { force: true });
      await rm(this.pathOf(id), { recursive: true, force: true });
    });
  }

  #save(item: Item): Promise<void> {
    this.#items.set(item.id, item);
    const text = `${JSON.stringify(item, undefined, 2)}\n`;
    return this.#inTurn(() => writeFileAtomically(this.pathOf(item.id, RECORD_FILE), text));
  }

  #inTurn(write: () => Promise<void>): Promise<void> {
    const turn = this.#lastWrite.then(write);
    this.#lastWrite = turn.catch(() => undefined);
    return turn;
  }

  async #read(id: string): Promise<Item> {
    const path = this.pathOf(id, RECORD_FILE);
    const text = await readFile(path, 'utf8');
    try {
      return this.schema.refine((item) => item.id === id).parse(JSON.parse(text));
    } catch (cause) {
      throw new FeatureloomError('INVALID_DATA', `The record ${showPath(path)} is damaged`, {
        fix: `Restore it, or move the folder of this ${this.noun} away.`,
        cause,
      });
    }
  }
}
