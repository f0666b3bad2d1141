import { RollbackError, TransactionError } from './errors';
import type { TransactionStatus } from './transaction-types';

type Phase = Exclude<TransactionStatus, 'marked-rollback'>;

/** How far one transaction has come, and whether it can still commit. */
export class Standing {
  readonly startedAt: number = Date.now();
  endedAt: number | undefined;
  /** Why it can only be rolled back, if that is so. */
  doom: Error | undefined;
  #phase: Phase = 'active';
  readonly #timer: NodeJS.Timeout | undefined;

  /** `onTimeout` is called if the transaction is still active after `timeout` milliseconds. */
  constructor(
    private readonly timeout: number | undefined,
    onTimeout: () => void,
  ) {
    if (!timeout) return;
    this.#timer = setTimeout(() => {
      this.doom ??= this.#timeoutError();
      onTimeout();
    }, timeout).unref();
  }

  get phase(): Phase {
    return this.#phase;
  }

  get status(): TransactionStatus {
    return this.#phase === 'active' && this.doom ? 'marked-rollback' : this.#phase;
  }

  get mayCommit(): boolean {
    return !this.doom && (this.#phase === 'active' || this.#phase === 'committing');
  }

  enter(phase: Phase): void {
    clearTimeout(this.#timer);
    this.#phase = phase;
    if (phase === 'committed' || phase === 'rolled-back' || phase === 'unknown') this.endedAt = Date.now();
  }

  /** A timer may be late, so a commit looks at the clock. */
  checkTimeout(): void {
    if (this.timeout && Date.now() - this.startedAt >= this.timeout) this.doom ??= this.#timeoutError();
  }

  rollbackError(): Error {
    return new RollbackError(`the transaction was rolled back: ${this.doom?.message}`, this.doom);
  }

  endedError(): Error {
    if (this.doom && this.#phase !== 'committed') return this.rollbackError();
    const state = this.#phase === 'active' ? 'committing' : this.#phase.replace('-', ' ');
    return new TransactionError(`the transaction has ended (${state}); await all of its work before it ends`);
  }

  #timeoutError(): Error {
    return new TransactionError(`it ran past its timeout of ${this.timeout} ms`, {
      javaClass: 'org.springframework.transaction.TransactionTimedOutException',
    });
  }
}
