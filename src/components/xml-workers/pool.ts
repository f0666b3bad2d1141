import type { Piscina } from 'piscina';
import { DataError, errorCode, OutageError } from '../../base/errors';
import { workerFile } from '../../base/package-folder';
import type { EngineContext } from '../../engine/plugin/context';
import { type Document, fromFailure, type Reply, WORTH_TRANSFERRING } from './protocol';
import { defaultThreads, workerSettings } from './settings';

/** An idle thread ends after this many milliseconds, and gives its memory back. */
const IDLE_TIME = 60_000;
/** Trees are made of many small objects. With V8's default, collecting them takes longer than making them. */
const YOUNG_GENERATION_MB = 96;

/** The worker threads of one engine. */
export class WorkerPool {
  private pool: Promise<Piscina> | undefined;
  private ended: Promise<void> | undefined;

  constructor(private readonly engine: EngineContext) {
    engine.halted.addEventListener('abort', () => void this.end());
    engine.onStop(() => this.end());
  }

  /** Runs a job in `<worker>.worker.ts`. Large bytes in its document are given away. */
  async run<Result>(
    worker: string,
    job: { readonly document?: Document },
    onMessage?: (text: string) => void,
  ): Promise<Result> {
    if (this.ended) throw stopped();
    const pool = await (this.pool ??= this.start());
    const content = job.document?.content;
    const transferList = typeof content === 'object' && content.length >= WORTH_TRANSFERRING ? [content.buffer] : [];
    let reply: Reply<Result>;
    try {
      if (this.ended) throw stopped();
      reply = (await pool.run(job, {
        filename: workerFile(worker),
        transferList: transferList as never,
      })) as Reply<Result>;
    } catch (cause) {
      throw this.explained(cause, job.document?.file);
    }
    for (const text of reply.messages) onMessage?.(text);
    if ('failure' in reply) throw fromFailure(reply.failure);
    return reply.result;
  }

  private async start(): Promise<Piscina> {
    const { default: Piscina } = await import('piscina');
    const pool = new Piscina({
      minThreads: 0,
      maxThreads: this.engine.settings(workerSettings).threads ?? defaultThreads(),
      idleTimeout: IDLE_TIME,
      recordTiming: false,
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
    });
    pool.on('error', (error: unknown) => this.engine.logger.warn({ err: error }, 'an idle worker thread failed'));
    return pool;
  }

  private end(): Promise<void> {
    return (this.ended ??= Promise.resolve(this.pool).then((pool) => pool?.destroy()));
  }

  private explained(cause: unknown, file: string | undefined): unknown {
    if (this.ended) return stopped();
    if (errorCode(cause) !== 'ERR_WORKER_OUT_OF_MEMORY') return new OutageError('a worker thread failed', { cause });
    const reason =
      'the document needs more memory than a thread has; split it with streaming, or raise --max-old-space-size';
    return new DataError(reason, { at: { file }, cause });
  }
}

function stopped(): OutageError {
  return new OutageError('the engine stopped before the worker thread was done');
}

export function workerPool(engine: EngineContext): WorkerPool {
  return new WorkerPool(engine);
}
