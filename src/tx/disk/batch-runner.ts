import type { Worker } from 'node:worker_threads';
import { toError } from '../../base/errors';
import type { Logger } from '../../base/logger';
import { workerFile } from '../../base/package-folder';
import { type Batch, type Result, runBatch } from './batch';

/** A thread costs about as much to start as this many jobs do, so it is started only by a run of full batches. */
const JOBS_BEFORE_THREAD = 200;
const FULL_BATCH = 8;

/** The jobs go as JSON, which crosses threads twice as fast as objects do. */
export interface Request {
  readonly id: number;
  readonly batch: Omit<Batch, 'jobs'> & { readonly jobs: string };
}

interface Answer {
  /** 0 says that the thread is ready. */
  readonly id: number;
  readonly results: Result[];
}

/** Runs batches of system calls: here while there are few, and on a thread of their own during a backlog. */
export class BatchRunner {
  readonly #waiting = new Map<number, { jobs: number; resolve: (results: Result[]) => void }>();
  readonly #running = new Set<Promise<unknown>>();
  #thread: Promise<Worker | undefined> | undefined;
  #ready: Worker | undefined;
  #jobs = 0;
  #lastId = 0;
  #closed = false;

  constructor(private readonly logger: Logger) {}

  get hasThread(): boolean {
    return this.#ready !== undefined;
  }

  /** Never rejects. The bytes of the batch are given away. */
  run(batch: Batch): Promise<Result[]> {
    const jobs = batch.jobs.length;
    const thread = this.#ready;
    if (!thread) {
      if (jobs >= FULL_BATCH && (this.#jobs += jobs) >= JOBS_BEFORE_THREAD) this.#thread ??= this.#start();
      return runBatch(batch);
    }
    const id = ++this.#lastId;
    const request: Request = { id, batch: { ...batch, jobs: JSON.stringify(batch.jobs) } };
    thread.postMessage(request, batch.kind === 'publish' ? [batch.bytes.buffer as ArrayBuffer] : []);
    const results = new Promise<Result[]>((resolve) => this.#waiting.set(id, { jobs, resolve }));
    this.#running.add(results);
    void results.then(() => this.#running.delete(results));
    return results;
  }

  /** Lets the thread finish what it has. Later batches run here. */
  async close(): Promise<void> {
    const thread = await (this.#thread ??= Promise.resolve(undefined));
    this.#closed = true;
    this.#ready = undefined;
    await Promise.all(this.#running);
    await thread?.terminate();
  }

  async #start(): Promise<Worker | undefined> {
    try {
      const { Worker } = await import('node:worker_threads');
      const options = { execArgv: [], resourceLimits: { maxYoungGenerationSizeMb: 6 } };
      const thread = new Worker(workerFile('disk'), options);
      thread.on('message', (answer: Answer) => this.#receive(thread, answer));
      thread.on('error', (error) => this.#report(error));
      thread.on('exit', () => this.#ended());
      return thread;
    } catch (error) {
      return this.#report(error);
    }
  }

  #receive(thread: Worker, { id, results }: Answer): void {
    if (id === 0 && !this.#closed) this.#ready = thread;
    this.#waiting.get(id)?.resolve(results);
    this.#waiting.delete(id);
  }

  #ended(): void {
    this.#ready = undefined;
    const fault = { message: 'the thread that writes files has ended', code: 'EIO' };
    for (const { jobs, resolve } of this.#waiting.values()) resolve(Array.from({ length: jobs }, () => fault));
    this.#waiting.clear();
  }

  #report(thrown: unknown): undefined {
    const error = toError(thrown);
    this.logger.warn({ err: error }, `files are written without a thread of their own: ${error.message}`);
  }
}
