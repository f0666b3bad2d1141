import { concatMap, mergeMap, Subject } from 'rxjs';
import { GuanacoError, toError } from '../../base/errors';
import type { Exchange } from '../../engine/message/exchange';
import type { Context } from '../../engine/plugin/context';
import type { Processor } from '../../engine/plugin/contracts';
import { DeliveryRun } from '../../engine/run/delivery';
import { transactions } from '../../engine/transactions/service';
import type { Transaction } from '../../tx/transaction';
import { Slots } from '../slots';
import { capture } from '../stored/capture';
import { OutputQueue } from '../stored/output-queue';
import { type Head, Shelf } from '../stored/shelf';
import { watchShelf } from '../stored/watch';
import { handOn } from '../work-scope';
import { inOrder, type Order, type Waiting } from './orders';

/** Exactly one of the two methods is called. `run` resolves when the next may begin, and never rejects. */
export interface Item extends Waiting {
  run(): Promise<void>;
  drop(): Promise<void>;
}

/**
 * Holds messages until their turn. One without a transaction waits in memory and holds its input. One with a
 * transaction is stored in that, because its input is archived as soon as that commits.
 */
export class Resequencer {
  readonly #arrivals = new Subject<Item>();
  readonly #room: Slots;
  readonly #shelf: Shelf;
  readonly #outputs: OutputQueue;
  /** The stored messages that are waiting here, by place. */
  readonly #stored = new Set<string>();

  constructor(
    order: Order<Item>,
    capacity: number,
    private readonly steps: Processor,
    private readonly context: Context,
  ) {
    const manager = context.service(transactions);
    const shelf = (this.#shelf = new Shelf(context));
    this.#room = new Slots(capacity);
    this.#outputs = new OutputQueue({ context, shelf, steps, concurrency: 1, open: this.#open.bind(this) });
    this.#arrivals
      .pipe(
        inOrder(order, context),
        mergeMap(({ ready, dropped }) => [
          ...dropped.map((item) => () => this.#drop(item)),
          ...ready.map((item) => () => item.run()),
        ]),
        concatMap((work) => manager.within(undefined, work)),
      )
      .subscribe();
    watchShelf(context, () => this.#takeUp());
  }

  async add(key: string, exchange: Exchange): Promise<void> {
    if (exchange.transaction) return this.#store(key, exchange, exchange.transaction);
    await this.#room.take(this.context);
    const copy = exchange.fork();
    const release = handOn(exchange);
    copy.pattern = 'InOnly';
    const run = async (): Promise<void> => {
      const delivery = new DeliveryRun(this.context, { exchange: copy }, this.context.route.id);
      await delivery.process(this.steps);
      this.#room.release();
      void delivery.acknowledge().then(release);
    };
    const drop = (): Promise<void> => {
      this.#room.release();
      release();
      return Promise.resolve();
    };
    this.#arrivals.next({ key, run, drop });
  }

  async #drop(item: Item): Promise<void> {
    const { logger, route, step } = this.context;
    const fields = { route: route.id, step: step.id };
    logger.warn(fields, `a second message with the key ${item.key} is dropped; allowDuplicates would keep it`);
    await item
      .drop()
      .catch((err: unknown) => logger.error({ ...fields, err }, `it stays stored: ${toError(err).message}`));
  }

  async #store(key: string, exchange: Exchange, transaction: Transaction): Promise<void> {
    const shelf = this.#shelf;
    const { json } = await capture(exchange, shelf);
    const [place, head] = [shelf.newDonePlace(), { ...shelf.newHead(key), size: 1 }];
    await shelf.addPage(head, [json], transaction);
    await shelf.putHead(place, head, transaction);
    transaction.registerSynchronization({
      afterCompletion: async (status) => {
        if (status !== 'committed') return;
        this.#offer(place, head);
        await this.#outputs.room(exchange);
      },
    });
  }

  #offer(place: string, head: Head): void {
    if (this.#stored.has(place) || this.#outputs.knows(place)) return;
    const { context } = this;
    const ended = context.busy();
    this.#stored.add(place);
    const leave = (): void => {
      this.#stored.delete(place);
      ended();
    };
    const run = (): Promise<void> => Promise.resolve(this.#outputs.add({ place })).finally(leave);
    const drop = (): Promise<void> =>
      context
        .service(transactions)
        .transaction('REQUIRES_NEW', (transaction) => this.#shelf.remove(place, head, transaction!))
        .finally(leave);
    this.#arrivals.next({ key: head.key, run, drop });
  }

  async #takeUp(): Promise<void> {
    for (const place of await this.#shelf.places('done')) {
      const head = this.#stored.has(place) ? undefined : await this.#shelf.head(place);
      if (head) this.#offer(place, head);
    }
  }

  async #open(head: Head): Promise<Exchange> {
    for await (const page of this.#shelf.pages(head))
      if ('added' in page) return this.#shelf.codec.restore(page.added[0]);
    throw new GuanacoError(`the stored message ${head.key} of ${this.context.step.id} is empty`);
  }
}
