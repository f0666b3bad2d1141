import type { Awaitable } from '../base/awaitable';
import { ConflictError, TransactionError } from './errors';
import { digest } from './files/moves';
import type { Membership } from './nodes/membership';

/** A deadlock across processes, or between a lock and a database row, shows only as a wait this long. */
const LONGEST_WAIT = 10_000;

/** Exclusive names, held by transactions, across all nodes of a project. */
export class Locks {
  readonly #nodes: Membership;
  readonly #holders = new Map<string, { owner: object; ready: Awaitable<void>; waiters: (() => void)[] }>();
  readonly #names = new Map<object, Set<string>>();
  /** For each transaction that waits, the one that it waits for. */
  readonly #waitsFor = new Map<object, object>();
  readonly #ended = new WeakSet<object>();

  constructor(nodes: Membership) {
    this.#nodes = nodes;
  }

  /** `suspended` are the transactions that cannot go on until `owner` has ended. */
  acquire(name: string, owner: object, suspended: readonly object[], since = Date.now()): Awaitable<void> {
    if (this.#ended.has(owner)) throw new TransactionError(`the transaction ended while it waited for ${name}`);
    const holder = this.#holders.get(name);
    if (!holder) return this.#take(name, owner, since);
    if (holder.owner === owner) return holder.ready;
    if (suspended.includes(holder.owner)) {
      throw new TransactionError(
        `${name} is locked by the suspended transaction that waits for this one; use scope REQUIRED or NESTED`,
      );
    }
    const waiting = [owner, ...suspended];
    for (let other: object | undefined = holder.owner; other; other = this.#waitsFor.get(other)) {
      if (waiting.includes(other)) throw new ConflictError(`two transactions deadlocked over ${name}`);
    }
    for (const waiter of waiting) this.#waitsFor.set(waiter, holder.owner);
    let timer: NodeJS.Timeout;
    return new Promise<void>((resolve, reject) => {
      holder.waiters.push(resolve);
      timer = setTimeout(() => reject(waitedTooLong(name)), LONGEST_WAIT);
    })
      .finally(() => {
        clearTimeout(timer);
        for (const waiter of waiting) this.#waitsFor.delete(waiter);
      })
      .then(() => this.acquire(name, owner, suspended));
  }

  release(owner: object): void {
    this.#ended.add(owner);
    for (const name of this.#names.get(owner) ?? []) this.#free(name, owner);
    this.#names.delete(owner);
  }

  #take(name: string, owner: object, since: number): Awaitable<void> {
    const holder = { owner, ready: undefined as Awaitable<void>, waiters: [] };
    this.#holders.set(name, holder);
    const claiming = this.#claim(name, owner, since).then(
      () => {
        holder.ready = undefined;
      },
      (error: unknown) => {
        this.#wake(name);
        throw error;
      },
    );
    return (holder.ready = claiming);
  }

  async #claim(name: string, owner: object, since: number): Promise<void> {
    while (!name.startsWith('memory:') && !(await this.#nodes.take(keyOf(name)))) {
      if (Date.now() - since > LONGEST_WAIT) throw waitedTooLong(name);
      await new Promise((resolve) => setTimeout(resolve, 1 + Math.random() * 10));
    }
    if (this.#ended.has(owner)) {
      this.#nodes.release(keyOf(name));
      throw new TransactionError(`the transaction ended while it waited for ${name}`);
    }
    this.#names.set(owner, (this.#names.get(owner) ?? new Set<string>()).add(name));
  }

  #free(name: string, owner: object): void {
    if (this.#holders.get(name)?.owner !== owner) return;
    this.#nodes.release(keyOf(name));
    this.#wake(name);
  }

  #wake(name: string): void {
    const waiters = this.#holders.get(name)?.waiters ?? [];
    this.#holders.delete(name);
    for (const wake of waiters) wake();
  }
}

function keyOf(name: string): string {
  return digest(`lock:${name}`);
}

function waitedTooLong(name: string): Error {
  return new ConflictError(`waited ${LONGEST_WAIT / 1000} s for ${name}, which another transaction holds`);
}
