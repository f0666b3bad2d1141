import fs from 'node:fs';
import path from 'node:path';
import { Writable } from 'node:stream';
import { isUint8Array } from 'node:util/types';
import { encodeText } from '../../base/charset';
import { DataError } from '../../base/errors';
import { SerialQueue } from '../../base/serial-queue';
import { Content } from '../../engine/message/content';
import type { Exchange } from '../../engine/message/exchange';
import type { EndpointContext } from '../../engine/plugin/context';
import type { Processor } from '../../engine/plugin/contracts';
import { option, type Options } from '../../engine/plugin/options';

const CLOSING = 'a file is closed after each message, and other streams are never closed';

export const producerOptions = {
  appendNewLine: option.boolean('Ends text with a line feed. Bytes and files are written as they are.').default(true),
  delay: option.duration('The wait before each message is written.').default(0),
  closeOnDone: option.ignored(CLOSING),
  autoCloseCount: option.ignored(CLOSING),
};

type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
export type Sink = (chunks: Chunks, exchange: Exchange) => Promise<void>;

export function streamSink(choose: (exchange: Exchange) => unknown): Sink {
  return async (chunks, exchange) => {
    const stream = choose(exchange);
    if (!(stream instanceof Writable)) throw new DataError('stream:header needs a Writable in the header stream');
    for await (const chunk of chunks) {
      await new Promise<void>((resolve, reject) => stream.write(chunk, (error) => (error ? reject(error) : resolve())));
    }
  };
}

/** Appends, and syncs before the input can be acknowledged. */
export function fileSink(file: string): Sink {
  return async (chunks) => {
    await fs.promises.mkdir(path.dirname(file), { recursive: true });
    const handle = await fs.promises.open(file, 'a');
    try {
      for await (const chunk of chunks) await handle.appendFile(chunk);
      if ((await handle.stat()).isFile()) await handle.datasync();
    } finally {
      await handle.close();
    }
  };
}

/** Each write of the engine waits for the one before, so that messages never interleave. */
const writes = (): SerialQueue => new SerialQueue();

export function streamProducer(
  sink: Sink,
  { appendNewLine, delay, encoding }: Options<typeof producerOptions> & { encoding: string | undefined },
  context: EndpointContext,
): Processor {
  context.mark('irreversible');
  const queue = context.service(writes);
  return async (exchange) => {
    if (delay > 0) await context.sleep(delay);
    const { body } = exchange;
    if (body === null) return;
    const isBytes = body instanceof Content || isUint8Array(body);
    const text = isBytes ? undefined : encodeText(exchange.text() + (appendNewLine ? '\n' : ''), encoding);
    await queue.run(() => sink(text ? [text] : exchange.stream(), exchange));
  };
}
