import { ValidationError } from '../errors';
import type { Intake } from '../records/intake';
import type { Binding } from './binding';
import { BATCH_SIZE, type Draft } from './draft';
import { draftOf, type Extent } from './drafting';

/** Records to be written. */
export interface Source {
  readonly records: Iterable<unknown> | AsyncIterable<unknown>;
  /** Gives the records that an item stands for, or undefined if it is one itself. */
  readonly expand?: (item: unknown) => unknown[] | undefined;
}

export interface Batch {
  readonly drafts: Draft[];
  /** With `lenient`: the record of each draft, and those that did not fit. */
  readonly records: unknown[];
  readonly misfits: [unknown, ValidationError][];
}

/** Reads records into batches of drafts, holding no more than one batch. Unless `lenient`, a record that does not fit throws. */
export async function* batchesOf(
  binding: Binding,
  { records, expand }: Source,
  intake: Intake,
  extent: Extent,
  lenient = false,
): AsyncGenerator<Batch> {
  const fresh = (): Batch => ({ drafts: [], records: [], misfits: [] });
  let batch = fresh();
  let number = 0;
  const add = (record: unknown): void => {
    try {
      batch.drafts.push(draftOf(binding, record, intake, extent, ++number));
      if (lenient) batch.records.push(record);
    } catch (error) {
      if (!lenient || !(error instanceof ValidationError)) throw error;
      batch.misfits.push([record, error]);
    }
  };
  const filledBy = (item: unknown): Batch | undefined => {
    const several = expand?.(item);
    if (several) several.forEach(add);
    else add(item);
    if (batch.drafts.length + batch.misfits.length < BATCH_SIZE) return undefined;
    const full = batch;
    batch = fresh();
    return full;
  };
  // Two loops, because `for await` costs a promise for each record.
  if (Symbol.asyncIterator in records) {
    for await (const item of records) {
      const full = filledBy(item);
      if (full) yield full;
    }
  } else {
    for (const item of records) {
      const full = filledBy(item);
      if (full) yield full;
    }
  }
  if (batch.drafts.length + batch.misfits.length > 0) yield batch;
}

/** Reads the next batch while the store works on this one. Only for a source whose reading touches nothing else. */
export async function* readingAhead(batches: AsyncGenerator<Batch>): AsyncGenerator<Batch> {
  try {
    for (let read = await batches.next(); !read.done;) {
      const ahead = batches.next();
      // A bad record further on is reported in its turn, unless this batch fails first.
      ahead.catch(() => undefined);
      yield read.value;
      read = await ahead;
    }
  } finally {
    await batches.return(undefined);
  }
}
