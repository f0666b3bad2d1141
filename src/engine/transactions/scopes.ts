import type { Awaitable } from '../../base/awaitable';
import { causeChain, GuanacoError, isOutage } from '../../base/errors';
import { ConflictError, EarlierInputError, isConflict, TransactionError } from '../../tx/errors';
import { OverlapError } from '../../tx/nests';
import type { Scope } from '../../tx/scope';
import type { Transaction } from '../../tx/transaction';
import type { TransactionOptions } from '../../tx/transaction-types';
import type { Exchange } from '../message/exchange';
import type { UnitOfWork } from '../message/unit-of-work';
import type { EngineContext, StepInfo } from '../plugin/context';
import type { Processor } from '../plugin/contracts';
import { transactions } from './service';
import type { TransactionPolicy } from './policy';
import { routePlans, type RoutePlan } from './reach';
import { transactionSettings } from './settings';

/** What `<rollback markRollbackOnly>` dooms a transaction with. It is rolled back, and nothing fails. */
export class QuietRollback extends GuanacoError {
  override name = 'QuietRollback';

  constructor(
    /** The message goes on after the innermost transaction, and those around it are left alone. */
    readonly innermostOnly: boolean,
  ) {
    super('the route marked the transaction rollback-only');
  }
}

export function quietRollbackIn(error: unknown): QuietRollback | undefined {
  return causeChain(error).find((link) => link instanceof QuietRollback);
}

function isLast(doom: Error | undefined): doom is QuietRollback {
  return doom instanceof QuietRollback && doom.innermostOnly;
}

interface Start {
  readonly plan: RoutePlan;
  readonly exchange: Exchange;
  /** Its source keeps the input through an outage. */
  readonly inputWaits?: boolean;
}

/** The transactions that were started for a whole input or route. */
export const startedFor: (engine: EngineContext) => WeakMap<Transaction, Start> = () => new WeakMap();

export function optionsOf({ timeout, readOnly }: TransactionPolicy, engine: EngineContext): TransactionOptions {
  return { timeout: timeout ?? engine.settings(transactionSettings).timeout, readOnly };
}

/** The inputs whose parallel branches must take turns, because a savepoint could not undo one of them alone. */
export const oneBranchAtATime: (engine: EngineContext) => WeakSet<UnitOfWork> = () => new WeakSet();

/** Runs `attempt`, and again with the message as it was for as long as it loses against other transactions. */
export async function retryingConflicts(
  engine: EngineContext,
  exchange: Exchange,
  attempt: () => Promise<void>,
): Promise<void> {
  const before = exchange.copy();
  for (let retries = 0; ; retries++) {
    try {
      return await attempt();
    } catch (error) {
      if (!isConflict(error) || causeChain(error).some((link) => link instanceof EarlierInputError)) throw error;
      if (retries >= engine.settings(transactionSettings).conflictRetries) {
        throw new ConflictError(`the transaction lost against others ${retries + 1} times`, { cause: error });
      }
      if (causeChain(error).some((link) => link instanceof OverlapError))
        engine.service(oneBranchAtATime).add(exchange.unit);
      engine.logger.debug(
        { exchangeId: exchange.id, err: error },
        'a transaction lost against another, and runs again',
      );
    }
    await engine.sleep(Math.round(Math.random() * Math.min(10 * 2 ** retries, 1000)));
    exchange.adopt(before);
    exchange.stopped = exchange.failureHandled = false;
  }
}

async function inScope(
  engine: EngineContext,
  exchange: Exchange,
  scope: Scope,
  options: TransactionOptions,
  steps: Processor,
): Promise<void> {
  const caller = exchange.transaction;
  const manager = engine.service(transactions);
  let inner: Transaction | undefined;
  const once = (): Promise<void> =>
    manager.within(
      caller,
      () =>
        manager.transaction(
          scope,
          async (transaction) => {
            exchange.transaction = inner = transaction;
            await steps(exchange);
          },
          options,
        ),
      manager.suspended,
    );
  const starts = scope === 'REQUIRES_NEW' || (!caller && (scope === 'REQUIRED' || scope === 'NESTED'));
  try {
    await (starts ? retryingConflicts(engine, exchange, once) : once());
    if (isLast(caller?.doom)) {
      caller?.blame(
        new TransactionError('markRollbackOnlyLast undid the transaction of its caller; use REQUIRES_NEW or NESTED'),
      );
    }
  } catch (error) {
    const ownDoom = inner === caller ? undefined : inner?.doom;
    const quiet = quietRollbackIn(error) ?? (isLast(ownDoom) ? ownDoom : undefined);
    if (!quiet) throw error;
    if (quiet.innermostOnly) exchange.stopped = exchange.failureHandled;
    else if (caller?.status === 'active') caller.setRollbackOnly(quiet);
  } finally {
    exchange.transaction = caller;
  }
}

/** What a `transacted` or `policy` step does. */
export function underPolicy(
  engine: EngineContext,
  step: StepInfo,
  policy: TransactionPolicy,
  steps: Processor,
): Processor {
  const plans = engine.service(startedFor);
  return (exchange) => {
    const plan = exchange.transaction && plans.get(exchange.transaction)?.plan;
    if (plan?.declaredBy === step) return steps(exchange);
    // Where the caller never asked for a transaction, it may catch this one's failure and go on, as it could on Camel.
    const scope = policy.scope === 'REQUIRED' && plan && !plan.declaredBy ? 'NESTED' : policy.scope;
    return inScope(engine, exchange, scope, optionsOf(policy, engine), steps);
  };
}

/** Gives a route that writes to a database a transaction also when a caller without one sends to it. */
export function withRouteTransaction(
  engine: EngineContext,
  routeId: string,
  exchange: Exchange,
  steps: Processor,
): Awaitable<void> {
  const plan = exchange.transaction ? undefined : engine.service(routePlans)(routeId);
  if (!plan) return steps(exchange);
  return inScope(engine, exchange, 'REQUIRED', optionsOf(plan.policy, engine), () => {
    engine.service(startedFor).set(exchange.transaction!, { plan, exchange });
    return steps(exchange);
  });
}

/** Whether the whole input is going to be run again, after a conflict or an outage, so that no handler is asked. */
export function willRunAgain(engine: EngineContext, { transaction }: Exchange, error: Error): boolean {
  if (!transaction) return false;
  if (isConflict(error) || isConflict(transaction.doom)) return true;
  return isOutage(transaction.doom) && engine.service(startedFor).get(transaction)?.inputWaits === true;
}

/**
 * Runs an error handler's steps. They stay in the transaction only if that may still commit: otherwise their report of
 * the failure would be rolled back with the failure.
 */
export async function handlingSteps(
  engine: EngineContext,
  exchange: Exchange,
  failure: { error: Error; stands: boolean; rollsBack: boolean },
  steps: Processor,
): Promise<void> {
  const { transaction } = exchange;
  if (!transaction || (!failure.stands && !failure.rollsBack && transaction.status === 'active'))
    return steps(exchange);
  const own = engine.service(startedFor).get(transaction)?.exchange === exchange;
  const lost = transaction.doom !== undefined || (failure.stands && own && exchange.routeId === exchange.fromRouteId);
  if (lost && transaction.status !== 'rolled-back' && !transaction.nested) {
    // Its locks go first, because the handler may write to the same database.
    transaction.setRollbackOnly(failure.error);
    await transaction.rollback();
  }
  exchange.transaction = undefined;
  try {
    await engine.service(transactions).within(undefined, () => steps(exchange), transaction);
  } finally {
    exchange.transaction = transaction;
  }
}
