import { canonicalCharset, createEncoder } from '../base/charset';
import type { Content } from '../engine/message/content';
import type { Exchange } from '../engine/message/exchange';
import { spool } from '../engine/message/spool';
import type { EngineContext } from '../engine/plugin/context';

const PIECE = 1 << 16;

export async function* encoded(
  texts: AsyncIterable<string> | Iterable<string>,
  charset?: string,
): AsyncGenerator<Buffer> {
  const encode = createEncoder(charset);
  let pending = '';
  for await (const text of texts) {
    pending += text;
    if (pending.length < PIECE) continue;
    yield encode(pending);
    pending = '';
  }
  yield encode(pending);
}

/** The body that these pieces of text make. A large one is kept on disk. */
export function textOutput(
  engine: EngineContext,
  exchange: Exchange,
  texts: AsyncIterable<string> | Iterable<string>,
  charset = 'UTF-8',
): Promise<Content> {
  return spool(engine, exchange, encoded(texts, charset), canonicalCharset(charset));
}
