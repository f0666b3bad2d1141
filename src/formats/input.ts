import { setImmediate as nextTurn } from 'node:timers/promises';
import { createDecoder } from '../base/charset';
import { DataError } from '../base/errors';
import { bodySettings } from '../engine/message/body-reader';
import { Content } from '../engine/message/content';
import { describeValue } from '../engine/message/convert';
import type { Exchange } from '../engine/message/exchange';
import type { EngineContext } from '../engine/plugin/context';
import { KIND_ADVICE, kindOf } from './signatures';

/** Small, so that the records of one piece are gone before the garbage collector would have to move them. */
const PIECE = 1 << 14;
const REMEDY = 'set the charset option to its encoding, such as windows-1252, windows-1251, GBK or Shift_JIS';

/** The body that a format is to read. It stays readable, any number of times, after the message has got another. */
export class Input {
  /** What to call it in errors. */
  readonly file: string | undefined;
  readonly body: unknown;
  #warnings: Set<string> | undefined;

  constructor(
    readonly engine: EngineContext,
    readonly exchange: Exchange,
    private readonly charset?: string,
  ) {
    const { body, headers } = exchange;
    const name = headers.get('CamelFileName');
    // The lines of a piece of text that was cut from a file are not the file's.
    const fallback = typeof name === 'string' && typeof body !== 'string' ? name : undefined;
    this.body = body;
    this.file = (body instanceof Content ? body.name : undefined) ?? fallback;
    if (typeof body !== 'string' && !exchange.reader.isEncoded(body)) {
      const what = body === null ? 'missing; set allowNullBody=true to let it pass' : describeValue(body);
      throw new DataError(`unmarshal reads text or bytes, but the body is ${what}`, {
        javaClass: 'org.apache.camel.InvalidPayloadException',
      });
    }
  }

  /** In bytes, or for text in characters. Zero if it is not known. */
  get size(): number {
    const { body } = this;
    return (body instanceof Content ? body.size : (body as Partial<Buffer>).length) ?? 0;
  }

  error(reason: string, details: { line?: number; column?: number; cause?: unknown } = {}): DataError {
    const { line, column, cause } = details;
    return new DataError(reason, { at: { file: this.file, line, column }, cause, javaClass: 'java.io.IOException' });
  }

  /** Logs each warning once, however often the input is read. */
  warn(reason: string): void {
    if (this.#warnings?.has(reason)) return;
    (this.#warnings ??= new Set()).add(reason);
    const { routeId: route, id: exchangeId } = this.exchange;
    this.engine.logger.warn({ route, exchangeId }, `${this.file ?? `message ${exchangeId}`}: ${reason}`);
  }

  /** Refuses what is too large to be held in memory. `advice` says how to stream it. */
  checkWhole(advice: string, size = this.size): void {
    const { maxSize } = this.engine.settings(bodySettings);
    if (size <= maxSize) return;
    throw this.error(
      `the body has ${size} bytes, more than the ${maxSize} that a step may read whole; ${advice}, or raise guanaco.body.maxSize`,
    );
  }

  /** The bytes, in small pieces. Other work gets its turn between them, such as the write of the last records. */
  async *chunks(): AsyncGenerator<Buffer> {
    for await (const chunk of this.exchange.reader.stream(this.body, this.exchange.charset) as AsyncIterable<Buffer>) {
      for (let at = 0; at < chunk.length; at += PIECE) {
        if (at > 0) await nextTurn();
        yield chunk.subarray(at, at + PIECE);
      }
    }
  }

  /** The text, in pieces that never end inside a character. */
  async *texts(): AsyncGenerator<string> {
    const { body, file } = this;
    if (typeof body === 'string') {
      yield* piecesOf(body.replace(/^\ufeff/, ''));
      return;
    }
    const charset = this.charset ?? (body instanceof Content ? body.charset : undefined) ?? this.exchange.charset;
    const decoder = createDecoder({ charset, file, lenient: true, remedy: REMEDY });
    let isFirst = true;
    for await (const chunk of this.chunks()) {
      const kind = isFirst ? kindOf(chunk) : undefined;
      if (kind) throw this.error(`the input is not text, but ${KIND_ADVICE[kind]}`);
      isFirst = false;
      yield decoder.write(chunk);
    }
    yield decoder.end();
  }

  async text(advice: string): Promise<string> {
    this.checkWhole(advice);
    let whole = '';
    for await (const text of this.texts()) whole += text;
    return whole;
  }
}

function* piecesOf(text: string): Generator<string> {
  for (let at = 0, end; at < text.length; at = end) {
    end = at + PIECE;
    if ((text.codePointAt(end - 1) ?? 0) > 0xffff) end++;
    yield text.slice(at, end);
  }
}
