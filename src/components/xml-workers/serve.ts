// The side of the worker threads. What is kept here lives as long as the thread, which belongs to one engine.
import { move, transferableSymbol, valueSymbol } from 'piscina';
import type { Awaitable } from '../../base/awaitable';
import { DTD_RECHECK } from '../../engine/message/xml-options';
import { XmlCache } from '../../xml/cache';
import type { XmlOptions } from '../../xml/options';
import { type Reply, type Resource, toFailure, WORTH_TRANSFERRING } from './protocol';

const MOST_COMPILED = 100;

export interface Worker<Job, Compiled, Result> {
  compile(job: Job, options: XmlOptions): Awaitable<Compiled>;
  run(compiled: Compiled, job: Job, options: XmlOptions, onMessage: (text: string) => void): Awaitable<Result>;
  /** The bytes in a result, which are handed over and not copied. */
  bytesOf?(result: Result): Uint8Array | undefined;
}

/** Makes the function that a worker file exports. */
export function serve<Job extends { readonly resource: Resource }, Compiled, Result>(
  worker: Worker<Job, Compiled, Result>,
): (job: Job) => Promise<unknown> {
  const cache = new XmlCache(DTD_RECHECK);
  const known = new Map<string, Compiled>();

  async function answer(job: Job, messages: string[]): Promise<unknown> {
    const { id, xml } = job.resource;
    const options = { ...xml, cache };
    if (!known.has(id)) {
      if (known.size >= MOST_COMPILED) known.delete(known.keys().next().value!);
      known.set(id, await worker.compile(job, options));
    }
    const result = await worker.run(known.get(id)!, job, options, (text) => messages.push(text));
    const reply: Reply<Result> = { result, messages };
    const bytes = worker.bytesOf?.(result);
    if (bytes === undefined || bytes.length < WORTH_TRANSFERRING) return reply;
    return move({ [transferableSymbol]: [bytes.buffer], [valueSymbol]: reply });
  }

  return (job) => {
    const messages: string[] = [];
    return answer(job, messages).catch((error: unknown): Reply<Result> => ({ failure: toFailure(error), messages }));
  };
}
