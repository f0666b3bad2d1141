import { randomBytes } from 'node:crypto';
import { Backlog } from '../../../dao/access/backlog';
import type { EngineContext } from '../../../engine/plugin/context';
import { stepsWithin } from '../../../engine/transactions/reach';
import { transactions } from '../../../engine/transactions/service';
import { digest } from '../../../tx/files/moves';
import type { Resource, Savepoint } from '../../../tx/resource';
import type { Transaction } from '../../../tx/transaction';
import type { BrokerAddress } from '../address';
import type { Connection } from '../broker/connection';
import type { Outgoing, Publisher } from '../broker/publisher';
import { databaseOf, ensureIfUp } from './databases';
import { Relay } from './relay';
import { type Entry, OUTBOX, type Shelf, StateShelf, TableShelf } from './shelves';
import { encodeMessage } from './stored-message';

/** The trait of a step that may put messages into an outbox. */
export const USES_BROKER = 'broker';
const MOST_IN_MEMORY = 256;

/** The messages of one transaction that are not on a shelf yet. Which shelf is known only once it has used its database. */
class Draft implements Resource {
  readonly isPrivate = true;
  readonly entries: Entry[] = [];

  constructor(readonly prepare: () => Promise<void>) {}

  savepoint(): Savepoint {
    const { length } = this.entries;
    return { rollback: () => void this.entries.splice(length) };
  }

  commit(): void {}

  rollback(): void {}
}

/** Messages that leave only if their transaction commits. They are stored by that commit, and published after it. */
export class Outbox {
  readonly #tables: TableShelf[] = [];
  readonly #state: StateShelf;
  readonly #relay: Relay;
  readonly #origin = randomBytes(5).toString('hex');
  #lastStamp = 0;

  constructor(
    private readonly engine: EngineContext,
    private readonly address: BrokerAddress,
    connection: Connection,
    publisher: Publisher,
  ) {
    const name = `outbox-${digest(address.name)}`;
    this.#state = new StateShelf(engine.service(transactions).state(name));
    const shelves = (): Shelf[] => [...this.#tables, this.#state];
    this.#relay = new Relay(engine, { name, label: address.label, shelves, connection, publisher });
    // Added from a start action, this comes after the others, and so after recovery.
    engine.onStart(() => engine.onStart(() => this.#start()));
  }

  async add(message: Outgoing, transaction: Transaction): Promise<void> {
    const draft: Draft = transaction.enlist(this, () => {
      transaction.registerSynchronization({
        afterCompletion: (status) => void (status === 'rolled-back' || this.#relay.wake()),
      });
      return new Draft(async () => {
        await Backlog.flush(transaction);
        await (this.#tableIn(transaction) ?? this.#state).add(draft.entries.splice(0), transaction);
      });
    });
    draft.entries.push({ id: this.#nextId(), content: encodeMessage(message) });
    // Rolling back to a savepoint would also take earlier entries out of the table.
    if (draft.entries.length < MOST_IN_MEMORY || transaction.nested) return;
    await this.#tableIn(transaction)?.add(draft.entries.splice(0), transaction);
  }

  #tableIn({ databases }: Transaction): TableShelf | undefined {
    return this.#tables.find(({ database }) => databases.includes(database));
  }

  #nextId(): string {
    this.#lastStamp = Math.max(this.#lastStamp + 1, Date.now() * 1000);
    return `${String(this.#lastStamp).padStart(17, '0')}${this.#origin}`;
  }

  async #start(): Promise<void> {
    const { engine } = this;
    const sending = engine.routes.filter(({ outline }) =>
      stepsWithin(outline, engine).some(({ traits }) => traits.has(USES_BROKER)),
    );
    for (const database of new Set(sending.flatMap((route) => databaseOf(engine, route) ?? []))) {
      await ensureIfUp(database, OUTBOX);
      this.#tables.push(new TableShelf(database, this.address.name));
    }
    this.#relay.start();
  }
}
