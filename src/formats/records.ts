// How the formats that have records hand them on: as a list or a stream, and without the bad ones.
import type { DataError } from '../base/errors';
import { isPlainObject } from '../base/values';
import type { Context } from '../engine/plugin/context';
import type { Processor } from '../engine/plugin/contracts';
import type { Options } from '../engine/plugin/options';
import type { Input } from './input';
import type { recordOptions } from './options';
import { formatSettings } from './settings';

/** Stands in the place of a record that cannot be read, where reading can go on after it. */
export class BadRecord {
  constructor(
    readonly error: DataError,
    /** The record as the input has it. */
    readonly content: unknown,
  ) {}
}

/** Reads the input from its start. Records come in batches, since a generator is too slow to be resumed for each. */
export type Batches = () => AsyncGenerator<readonly unknown[]>;

/** Records that are read on demand. Each iteration starts at the first, as a redelivery needs. */
export class RecordStream implements AsyncIterable<unknown> {
  readonly #batches: Batches;
  readonly #skipsBad: boolean;

  constructor(batches: Batches, skipsBad: boolean) {
    this.#batches = batches;
    this.#skipsBad = skipsBad;
  }

  [Symbol.asyncIterator](): AsyncIterator<unknown> {
    const source = this.#batches();
    let batch: readonly unknown[] = [];
    let index = 0;
    const close = async (): Promise<IteratorResult<unknown>> => source.return(undefined);
    const next = async (): Promise<IteratorResult<unknown>> => {
      for (;;) {
        while (index === batch.length) {
          const read = await source.next();
          if (read.done) return read;
          [batch, index] = [read.value, 0];
        }
        const value = batch[index++];
        if (!(value instanceof BadRecord)) return { value, done: false };
        if (this.#skipsBad) continue;
        await close();
        throw value.error;
      }
    };
    return { next, return: close };
  }
}

/** Gives the body that the records of an input make. `size` is that of the input, if it is not the body's own. */
export type RecordReader = (input: Input, batches: Batches, size?: number) => Promise<unknown>;

/** A wider record counts as several, since a small workbook can stand for a great many empty cells. */
const USUAL_WIDTH = 50;
const STREAM_IT = 'set lazyLoad="true" to stream its records';

export async function recordReader(options: Options<typeof recordOptions>, context: Context): Promise<RecordReader> {
  const rejects = options.rejects && (await context.producer(options.rejects));
  const { maxRecords } = context.settings(formatSettings);

  return async (input, batches, size) => {
    if (options.lazyLoad) {
      // Bad records leave in a pass of their own: once, however often the stream is read, and not from inside a later step.
      if (rejects) await sift(input, batches, rejects, () => undefined);
      return new RecordStream(batches, rejects !== undefined);
    }
    input.checkWhole(STREAM_IT, size);
    const list: unknown[] = [];
    let weight = 0;
    let fields: number | undefined;
    await sift(input, batches, rejects, (record) => {
      list.push(record);
      const width = Array.isArray(record)
        ? record.length
        : (fields ??= isPlainObject(record) ? Object.keys(record).length : 1);
      if ((weight += Math.max(1, width / USUAL_WIDTH)) <= maxRecords) return;
      throw input.error(
        `there are too many records to hold in a list; ${STREAM_IT}, or raise guanaco.formats.maxRecords`,
      );
    });
    return list;
  };
}

async function sift(
  { exchange }: Input,
  batches: Batches,
  rejects: Processor | undefined,
  keep: (record: unknown) => void,
): Promise<void> {
  let rejected = 0;
  for await (const batch of batches()) {
    for (const record of batch) {
      if (!(record instanceof BadRecord)) {
        keep(record);
        continue;
      }
      if (!rejects) throw record.error;
      const message = exchange.copy();
      message.body = record.content;
      message.properties.set('CamelExceptionCaught', record.error);
      await rejects(message);
      rejected++;
    }
  }
  if (rejects) exchange.headers.set('CamelUnmarshalRejected', rejected);
}
