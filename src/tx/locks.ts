import { setTimeout as sleep } from 'node:timers/promises';

export class Locks {
  readonly #owners = new Map<string, object>();

  async acquire(name: string, owner: object, _suspended?: object): Promise<void> {
    while ((this.#owners.get(name) ?? owner) !== owner) await sleep(1);
    this.#owners.set(name, owner);
  }

  release(owner: object): void {
    for (const [name, holder] of this.#owners) if (holder === owner) this.#owners.delete(name);
  }
}
