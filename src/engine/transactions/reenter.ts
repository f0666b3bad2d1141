import type { EngineContext } from '../plugin/context';
import type { Processor } from '../plugin/contracts';
import { transactions } from './service';

/** Runs a step inside the transaction that its exchange carries, whatever context a queue called it from. */
export function inOwnTransaction(engine: EngineContext, processor: Processor): Processor {
  const manager = engine.service(transactions);
  return (exchange) =>
    exchange.transaction === manager.current
      ? processor(exchange)
      : manager.within(exchange.transaction, () => processor(exchange));
}
