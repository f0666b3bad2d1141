import type { Transaction } from '../tx/transaction';

/** Told once for each transaction that the factory takes part in, however many scopes join it. */
export interface FactoryEvent {
  readonly type:
    | 'transactionStarted'
    | 'modelChanged'
    | 'transactionCommitting'
    | 'transactionCommitted'
    | 'transactionRollingBack'
    | 'transactionRolledBack';
  readonly transaction: Transaction;
}

/** Follows transactions on behalf of a factory's listeners. Without listeners it costs nothing. */
export class FactoryEvents {
  readonly listeners = new Set<(event: FactoryEvent) => void>();
  readonly #followed = new WeakMap<Transaction, { changed: boolean }>();

  joined(transaction: Transaction, writes: boolean): void {
    if (this.listeners.size === 0) return;
    const state = this.#followed.get(transaction) ?? this.#follow(transaction);
    state.changed ||= writes;
  }

  #follow(transaction: Transaction): { changed: boolean } {
    const state = { changed: false };
    const emit = (type: FactoryEvent['type']): void => {
      for (const listener of [...this.listeners]) listener({ type, transaction });
    };
    this.#followed.set(transaction, state);
    transaction.registerSynchronization({
      beforeCompletion: () => {
        if (state.changed) emit('modelChanged');
        emit('transactionCommitting');
      },
      afterCompletion: (status) => {
        if (status === 'committed') emit('transactionCommitted');
        if (status !== 'rolled-back') return;
        emit('transactionRollingBack');
        emit('transactionRolledBack');
      },
    });
    emit('transactionStarted');
    return state;
  }
}
