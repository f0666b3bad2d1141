import { isAsyncIterable } from '../../base/values';
import type { Exchange } from '../../engine/message/exchange';
import { listOf } from '../items';
import type { Shelf } from './shelf';

export interface Captured {
  readonly json: string;
  /** It has a unit of work of its own, and does not depend on the input. */
  readonly copy: Exchange;
}

/** A stream of records becomes a list, also for the sender, because it may not be readable twice. */
export async function capture(exchange: Exchange, { codec }: Shelf): Promise<Captured> {
  if (isAsyncIterable(exchange.body)) exchange.body = await listOf(exchange.body);
  const captured = codec.capture(exchange);
  captured.copy.pattern = 'InOnly';
  return captured;
}
