import { isOutage, toError } from '../base/errors';
import { EarlierInputError, StaleDeliveryError } from './errors';

/** One transaction's place in the queue of a route whose commits run behind its steps. */
export class Turns {
  /** The `own` of the transaction after this one. Set once this one has begun to end. */
  next: Promise<void> | undefined;

  /** `own` resolves when the transaction before this one is decided, and rejects if that must be tried again first. */
  constructor(readonly own: Promise<void> | undefined) {}

  /** An outage holds up those who follow, so that inputs keep their order. Any other failure lets them pass. */
  passAfter(deciding: Promise<unknown>): void {
    this.next = deciding.then(ignore, (error: unknown) => {
      if (!isOutage(error) || error instanceof StaleDeliveryError) return this.own;
      throw error instanceof EarlierInputError ? error : new EarlierInputError(toError(error));
    });
    this.next.catch(ignore);
  }

  stepAside(): void {
    this.next ??= this.own;
  }
}

function ignore(): void {}
