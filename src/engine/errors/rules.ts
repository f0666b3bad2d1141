import { causeChain } from '../../base/errors';
import type { Exchange } from '../message/exchange';
import type { Predicate, Processor } from '../plugin/contracts';
import { distanceTo } from './java-classes';
import type { RedeliveryPolicy } from './redelivery-policy';

/** What an error handler and an `onException` both say. */
export interface Treatment {
  readonly policy: RedeliveryPolicy | undefined;
  readonly retryWhile: Predicate | undefined;
  readonly onRedelivery: Processor | undefined;
  readonly onExceptionOccurred: Processor | undefined;
  readonly useOriginal: 'message' | 'body' | undefined;
}

export interface HandlerRule extends Treatment {
  /** It leaves errors to the calling route's handler. */
  readonly off: boolean;
  readonly deadLetter: Processor | undefined;
  readonly onPrepareFailure: Processor | undefined;
}

export interface ExceptionClause extends Treatment {
  readonly classes: readonly string[];
  readonly onWhen: Predicate | undefined;
  readonly handled: Predicate | undefined;
  readonly continued: Predicate | undefined;
  readonly steps: Processor | undefined;
  /** Its steps include a `rollback`. */
  readonly rollsBack?: boolean;
  /** It stands in the route itself. */
  readonly own: boolean;
}

/**
 * The clause whose class is closest to the error or one of its causes.
 * Ties go to the route's own clauses, then to the inner cause, then to the one written first.
 */
export async function chooseClause(
  clauses: readonly ExceptionClause[],
  error: Error,
  exchange: Exchange,
): Promise<ExceptionClause | undefined> {
  const causes = causeChain(error).reverse();
  const candidates = [true, false]
    .flatMap((own) =>
      causes.flatMap((cause) => clauses.filter((clause) => clause.own === own).map((clause) => ({ clause, cause }))),
    )
    .flatMap(({ clause, cause }) => clause.classes.map((name) => ({ clause, distance: distanceTo(cause, name) })))
    .filter(({ distance }) => distance >= 0)
    .sort((a, b) => a.distance - b.distance);
  for (const { clause } of candidates) if (!clause.onWhen || (await clause.onWhen(exchange))) return clause;
  return undefined;
}
