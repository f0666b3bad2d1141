import type { Fault, Result } from './batch';

/** A batch keeps a descriptor open for each of its files. */
const LARGEST_BATCH = 192;

export function errorOf({ message, code }: Fault): Error {
  return Object.assign(new Error(message), { code });
}

/** Runs jobs in order, one batch at a time. What arrives while a batch runs makes up the next, and shares its syncs. */
export class Lane<Job> {
  #waiting: { readonly job: Job; readonly answer: (result: Result) => void }[] = [];
  #running: Promise<void> | undefined;
  #batch: Promise<unknown> = Promise.resolve();

  /** `run` never rejects. */
  constructor(private readonly run: (jobs: Job[]) => Promise<Result[]>) {}

  /** How many jobs have not begun. */
  get length(): number {
    return this.#waiting.length;
  }

  /** Resolves when the lane is next empty, if it is not now. */
  get idle(): Promise<void> | undefined {
    return this.#running;
  }

  add(job: Job, answer: (result: Result) => void): void {
    this.#waiting.push({ job, answer });
    this.#running ??= this.#drain();
  }

  ask(job: Job): Promise<Result> {
    return new Promise((resolve) => this.add(job, resolve));
  }

  /** Resolves when one more batch has ended. */
  progress(): Promise<unknown> {
    return this.#batch;
  }

  /** Answers some of the jobs that have not begun, without running them. */
  fail(which: (job: Job) => boolean, fault: Fault): void {
    const failing = this.#waiting.filter(({ job }) => which(job));
    this.#waiting = this.#waiting.filter(({ job }) => !which(job));
    for (const { answer } of failing) answer(fault);
  }

  async #drain(): Promise<void> {
    // The first job waits one turn for company.
    await (this.#batch = new Promise((resolve) => setImmediate(resolve)));
    while (this.#waiting.length > 0) await (this.#batch = this.#runNext());
    this.#running = undefined;
  }

  async #runNext(): Promise<void> {
    const batch = this.#waiting.splice(0, LARGEST_BATCH);
    const results = await this.run(batch.map(({ job }) => job));
    batch.forEach(({ answer }, index) => answer(results[index]));
  }
}
