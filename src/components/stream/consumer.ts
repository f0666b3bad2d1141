import fs from 'node:fs';
import { decodeStream } from '../../base/charset';
import { ConfigError, toError } from '../../base/errors';
import { bodySettings } from '../../engine/message/body-reader';
import type { EndpointContext } from '../../engine/plugin/context';
import type { Consumer, Delivery } from '../../engine/plugin/contracts';
import { option, type Options } from '../../engine/plugin/options';
import { sleepUnlessAborted, unlessAborted } from '../../engine/run/sleep';
import { httpUrl, shown } from '../http/target';
import { fileInput, groupsOf, piecesOf, standardInput } from './input';

const FOLLOWS = 'scanStream always follows a file that is replaced';

export const consumerOptions = {
  readLine: option.boolean('Each line is a message. With false, all of the input is one.').default(true),
  groupLines: option.integer('So many lines make one message.', { min: 0 }).default(0),
  scanStream: option.boolean('Waits at the end of a file for more, like `tail -F`.').default(false),
  scanStreamDelay: option.duration('How often it looks for more.').default(250),
  httpUrl: option.text('The URL of `stream:http`. With `scanStream` it is read again whenever it ends.'),
  promptMessage: option.text('Is written to standard output before each line of `stream:in` is read.'),
  promptDelay: option.duration('The wait before each prompt.').default(0),
  initialPromptDelay: option.duration('The wait before the first prompt.').default('2s'),
  retry: option.ignored(FOLLOWS),
  fileWatcher: option.ignored(FOLLOWS),
  groupStrategy: option.refused('lines are joined with line feeds; change that in a step'),
};

type Settings = Options<typeof consumerOptions> & { readonly encoding: string | undefined };

/** Reads standard input, or `file`, from its start. A read that a pause interrupts is kept for the next `take`. */
export class StreamConsumer implements Consumer {
  readonly #closed = new AbortController();
  /** A file that does not grow is read one message ahead, to tell which is the last. */
  readonly #readsAhead: boolean;
  readonly #url: URL | undefined;
  #messages: AsyncGenerator<string> | undefined;
  #reading: Promise<string | Error | undefined> | undefined;
  #index = 0;

  constructor(
    private readonly file: string | undefined,
    private readonly settings: Settings,
    private readonly context: EndpointContext,
  ) {
    this.#url = settings.httpUrl === undefined ? undefined : httpUrl(settings.httpUrl);
    if (settings.httpUrl !== undefined && !this.#url) throw new ConfigError('httpUrl is no http or https URL');
    this.#readsAhead = file !== undefined && (!settings.scanStream || context.once);
  }

  async take(signal: AbortSignal): Promise<Delivery | undefined> {
    // A file that is not there yet is an outage of the source, so the engine tries again.
    if (!this.#messages && this.file !== undefined) await fs.promises.access(this.file, fs.constants.R_OK);
    const message = await unlessAborted((this.#reading ??= this.#read()), signal);
    if (message === undefined) return undefined;
    this.#reading = this.#readsAhead ? this.#read() : undefined;
    const exchange = this.context.createExchange(typeof message === 'string' ? message : null);
    const isLast = this.#readsAhead && (await this.#reading) === undefined;
    exchange.headers.set('CamelStreamIndex', this.#index++).set('CamelStreamComplete', isLast);
    const name = `${this.file ?? (this.#url ? shown(this.#url) : 'standard input')}, message ${this.#index}`;
    if (typeof message === 'string') return { exchange, name };
    // Input that cannot be read ends the source, and counts as a failed message.
    await this.context.spawn(exchange, () => Promise.reject(message));
    return undefined;
  }

  drained(): boolean {
    return !this.context.once;
  }

  async stop(): Promise<void> {
    this.#closed.abort();
    await this.#messages?.return(undefined);
  }

  async #read(): Promise<string | Error | undefined> {
    const { promptMessage, promptDelay, initialPromptDelay } = this.settings;
    if (promptMessage !== undefined && this.file === undefined) {
      if (!(await this.#sleep(this.#index === 0 ? initialPromptDelay : promptDelay))) return undefined;
      process.stdout.write(promptMessage);
    }
    return (this.#messages ??= this.#open()).next().then((result) => (result.done ? undefined : result.value), toError);
  }

  #sleep(milliseconds: number): Promise<boolean> {
    return sleepUnlessAborted(this.context.scheduler, milliseconds, this.#closed.signal);
  }

  async *#open(): AsyncGenerator<string> {
    const { groupLines } = this.settings;
    const pieces = await this.#pieces();
    yield* groupLines > 1 ? groupsOf(pieces, groupLines) : pieces;
  }

  async #pieces(): Promise<AsyncIterable<string>> {
    const { file, settings, context } = this;
    const { signal: closed } = this.#closed;
    const cut = (bytes: AsyncIterable<Uint8Array>): AsyncIterable<string> =>
      piecesOf(
        decodeStream(bytes, { charset: settings.encoding, file }),
        settings.readLine ? /\r\n|[\r\n]/ : undefined,
        context.settings(bodySettings).maxSize,
      );
    if (this.#url) {
      const againAfter = settings.scanStream && !context.once ? settings.scanStreamDelay : undefined;
      return (await import('./http-input')).httpInput(context, { url: this.#url, againAfter, closed, piecesOf: cut });
    }
    const waitForMore = async (): Promise<boolean> => !this.#readsAhead && this.#sleep(settings.scanStreamDelay);
    return cut(file === undefined ? standardInput(closed) : fileInput(file, waitForMore));
  }
}
