import { causeChain, errorCode, GuanacoError, OutageError, type ErrorDetails } from '../base/errors';

/** A transaction was used in a way that its state or scope forbids. */
export class TransactionError extends GuanacoError {
  override name = 'TransactionError';

  constructor(reason: string, details: ErrorDetails = {}) {
    super(reason, { javaClass: 'org.springframework.transaction.IllegalTransactionStateException', ...details });
  }
}

/** A commit was asked for, but the transaction was rolled back. The cause says why. */
export class RollbackError extends TransactionError {
  override name = 'RollbackError';

  constructor(reason: string, cause?: unknown) {
    super(reason, { cause, javaClass: 'jakarta.transaction.RollbackException' });
  }
}

/** The transaction lost against another one. Running it again from its start is likely to work. */
export class ConflictError extends OutageError {
  override name = 'ConflictError';
}

/** The transaction before this one on its route must be tried again first, so this one waits as well. */
export class EarlierInputError extends ConflictError {
  constructor(cause: Error) {
    super(cause.message, { cause });
  }
}

/** The delivery has been committed before, or its input has changed or gone. This transaction left no effect. */
export class StaleDeliveryError extends OutageError {
  override name = 'StaleDeliveryError';
}

/** The database's answer to a commit was lost, and it cannot be asked now. */
export class UnknownOutcomeError extends OutageError {
  override name = 'UnknownOutcomeError';
  /** @internal Resolves when the outcome is known and has been carried out. */
  readonly settled: Promise<void>;

  constructor(reason: string, cause: unknown, settled: Promise<void> = Promise.resolve()) {
    super(reason, { cause });
    this.settled = settled;
    Object.defineProperty(this, 'settled', { enumerable: false });
  }
}

/** A folder that may not be written to is no fault of the message. */
export function asOutageIfDenied(error: unknown): unknown {
  const code = errorCode(error);
  if (code !== 'EACCES' && code !== 'EPERM') return error;
  return new OutageError((error as Error).message, { cause: error, javaClass: 'java.io.IOException' });
}

const CONFLICT_CODES = new Set(['40001', '40P01', 'ER_LOCK_DEADLOCK', 'ER_LOCK_WAIT_TIMEOUT', 'SQLITE_BUSY']);

/** Whether this is a deadlock or a serialisation failure. */
export function isConflict(error: unknown): boolean {
  return causeChain(error).some((link) => link instanceof ConflictError || CONFLICT_CODES.has(errorCode(link) ?? ''));
}
