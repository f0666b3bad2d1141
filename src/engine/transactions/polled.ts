import { toError } from '../../base/errors';
import { ConflictError, StaleDeliveryError } from '../../tx/errors';
import type { Transaction } from '../../tx/transaction';
import type { Exchange } from '../message/exchange';
import type { EngineContext } from '../plugin/context';
import type { Delivery } from '../plugin/contracts';

/**
 * Ties an input that a step has fetched, as `pollEnrich` does, to the message that fetched it: it is acknowledged in
 * that message's transaction, or without one when that message ends. If the transaction is rolled back, it stays.
 */
export function acknowledgeWith(engine: EngineContext, exchange: Exchange, polled: Delivery): void {
  const { transaction, unit } = exchange;
  const report = (error: unknown): void =>
    engine.logger.error(
      { err: error },
      `${polled.name ?? 'a polled input'} could not be acknowledged: ${toError(error).message}`,
    );
  unit.onRelease(() => polled.exchange.unit.release(report));
  if (transaction) return joinTransaction(engine, transaction, polled, report);
  unit.onEnd(async (failure) => {
    try {
      await (failure ? polled.failed?.(failure) : polled.done?.());
    } finally {
      polled.claim?.release();
    }
  });
}

function joinTransaction(
  engine: EngineContext,
  transaction: Transaction,
  polled: Delivery,
  report: (error: unknown) => void,
): void {
  const ended = engine.busy();
  const end = async (): Promise<void> => {
    const { outcome } = transaction;
    if (!outcome) await polled.failed?.(new StaleDeliveryError('the transaction that took it was rolled back'));
    else if ((await outcome.attempted)?.archived !== false) await polled.done?.();
    else void outcome.finished.then(() => polled.done?.()).catch(report);
  };
  transaction.enlist(polled, () => {
    const finish = (): Promise<void> =>
      end()
        .catch(report)
        .finally(() => {
          // Until its commit is finished, the input stays out of everyone's reach.
          void (transaction.outcome?.finished ?? Promise.resolve()).then(() => polled.claim?.release());
          ended();
        });
    return {
      savepoint: () => ({ rollback: () => undefined }),
      async prepare() {
        await polled.beginWith?.(transaction);
        if ((await polled.isCurrent?.()) === false)
          throw new ConflictError(`${polled.name} changed while it was being handled`);
        await polled.commitWith?.(transaction);
      },
      commit: () => void finish(),
      rollback: finish,
    };
  });
}
