import { randomUUID } from 'node:crypto';
import { GuanacoError } from '../../base/errors';
import { localRepository } from '../../beans/aggregation/local-repository';
import type { AggregationRepository } from '../../beans/aggregation/repository';
import { type MessageCodec, messageCodec, type StoredMessage } from '../../engine/message/message-codec';
import type { Context } from '../../engine/plugin/context';
import { digest } from '../../tx/files/moves';
import { checkVersion } from '../../tx/format';
import type { Transaction } from '../../tx/transaction';
import { lastingName } from './lasting-name';

const VERSION = 1;

/** What is known of a group without reading its messages. */
export interface Head {
  readonly id: string;
  /** The correlation key, or a resequencer's sort key. */
  readonly key: string;
  /** New with every change, so that a copy in memory can be told from one that a rollback or another node outdated. */
  stamp: string;
  /** How many messages it has been given. */
  size: number;
  /** Its pages are numbered from `firstPage` up to, and without, `nextPage`. */
  firstPage: number;
  nextPage: number;
  /** How many characters may still be added before the pages are folded into one. */
  slack: number;
  /** When it completes by itself, on the engine's clock. */
  due?: number;
  timeout?: number;
  completedBy?: string;
}

/** Either what `size` messages were merged into, or further messages as they came. */
export type Page =
  { readonly merged: StoredMessage; readonly size: number } | { readonly added: readonly StoredMessage[] };

/**
 * One step's groups in a repository: `<step>/open/<key's digest>` and `<step>/done/<time>` hold heads, and
 * `<step>/page/<id>/<number>` the messages.
 */
export class Shelf {
  readonly codec: MessageCodec;
  readonly name: string;
  readonly #repository: AggregationRepository;
  readonly #label: string;
  #completions = 0;

  constructor(context: Context, repository?: AggregationRepository) {
    this.codec = context.service(messageCodec);
    this.name = lastingName(context);
    this.#repository = repository ?? context.service(localRepository);
    this.#label = `a stored group of ${context.step.id}`;
  }

  newHead(key: string): Head {
    return { id: randomUUID().slice(-12), key, stamp: '', size: 0, firstPage: 0, nextPage: 0, slack: 0 };
  }

  openPlace(key: string): string {
    return `${this.name}/open/${digest(key)}`;
  }

  /** Places sort in the order of completion. */
  newDonePlace(): string {
    const order = `${Date.now()}-${String(this.#completions++).padStart(12, '0')}`;
    return `${this.name}/done/${order}-${randomUUID().slice(-8)}`;
  }

  async places(kind: 'open' | 'done', transaction?: Transaction): Promise<string[]> {
    return (await this.#repository.keys(`${this.name}/${kind}/`, transaction)).toSorted();
  }

  async lock(transaction: Transaction): Promise<void> {
    await this.#repository.lock(this.name, transaction);
  }

  head(place: string, transaction?: Transaction): Promise<Head | undefined> {
    return this.#get<Head>(place, transaction);
  }

  async putHead(place: string, head: Head, transaction: Transaction): Promise<void> {
    await this.#repository.set(place, JSON.stringify({ ...head, version: VERSION }), transaction);
  }

  async removeHead(place: string, transaction: Transaction): Promise<void> {
    await this.#repository.delete(place, transaction);
  }

  async remove(place: string, head: Head, transaction: Transaction): Promise<void> {
    await this.removeHead(place, transaction);
    await this.removePages(head, transaction);
  }

  async *pages(head: Head, transaction?: Transaction): AsyncGenerator<Page> {
    for (let number = head.firstPage; number < head.nextPage; number++) {
      const page = await this.#get<Page>(this.#page(head, number), transaction);
      if (!page) throw new GuanacoError(`${this.#label} lacks its page ${this.#page(head, number)}`);
      yield page;
    }
  }

  /** The messages are JSON already. */
  async addPage(head: Head, messages: readonly string[], transaction: Transaction): Promise<void> {
    const page = `{"version":${VERSION},"added":[${messages.join()}]}`;
    await this.#repository.set(this.#page(head, head.nextPage++), page, transaction);
  }

  async replacePages(head: Head, merged: string, transaction: Transaction): Promise<void> {
    await this.removePages(head, transaction);
    head.firstPage = head.nextPage;
    const page = `{"version":${VERSION},"size":${head.size},"merged":${merged}}`;
    await this.#repository.set(this.#page(head, head.nextPage++), page, transaction);
  }

  async removePages(head: Head, transaction: Transaction): Promise<void> {
    for (let number = head.firstPage; number < head.nextPage; number++) {
      await this.#repository.delete(this.#page(head, number), transaction);
    }
  }

  #page({ id }: Head, number: number): string {
    return `${this.name}/page/${id}/${number}`;
  }

  async #get<T>(key: string, transaction: Transaction | undefined): Promise<T | undefined> {
    const json = await this.#repository.get(key, transaction);
    if (json === undefined) return undefined;
    const value = JSON.parse(json) as T & { version: unknown };
    checkVersion(value.version, VERSION, this.#label);
    return value;
  }
}
