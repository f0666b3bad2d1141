import { toError } from '../../../base/errors';
import { errorHandlerOf } from '../../../engine/errors/error-handler';
import type { Consumer, Delivery, WaitingInput } from '../../../engine/plugin/contracts';
import { sleepUnlessAborted } from '../../../engine/run/sleep';
import { Inbox } from './inbox';
import { Schedule } from './schedule';
import { Setbacks } from './setbacks';
import type { Source } from './source';
import { takeNext } from './take';
import { Watcher } from './watcher';

/** Files that become quiet within this many milliseconds of each other are sorted together. */
const TOGETHER = 200;
/** The least pause between scans, however often the folder changes. */
const LEAST_PAUSE = 25;
/** The watcher lists the folder by itself at every change, so a larger folder is only scanned. */
const MOST_NAMES_WATCHED = 2000;

/** Hands a route the files of a folder, one poll after another. */
class FolderConsumer implements Consumer {
  readonly concurrency: number;
  readonly #inbox: Inbox;
  readonly #setbacks: Setbacks;
  readonly #watcher: Watcher | undefined;
  /** Unset while a poll's files are being taken. */
  #nextPoll: number | undefined;
  #earliestPoll = 0;
  #polling: Promise<void> | undefined;
  #isTaking = false;
  #owesEmptyMessage = false;
  #folderChanged = false;
  #pause: AbortController | undefined;

  constructor(
    private readonly source: Source,
    private readonly schedule: Schedule,
  ) {
    const { folder, context, options } = source;
    this.concurrency = options.concurrentConsumers;
    this.#inbox = new Inbox(source, () => this.#wake());
    this.#setbacks = new Setbacks(context);
    if (!schedule.isEager || !folder.storage.isLocal || context.once) return;
    this.#watcher = new Watcher(folder.root, context.logger, () => {
      if (!this.#folderChanged) this.#wake();
      this.#folderChanged = true;
    });
  }

  async start(): Promise<void> {
    const { scheduler, once } = this.source.context;
    await this.#inbox.start();
    this.#nextPoll = this.#earliestPoll = this.schedule.first(scheduler.now(), once);
  }

  async take(signal: AbortSignal): Promise<Delivery | undefined> {
    const { context } = this.source;
    while (!signal.aborted && !this.#hasEnded()) {
      const wait = this.#dueAt() - context.scheduler.now();
      if (wait > 0) await this.#sleep(wait, signal);
      else if (this.#polling) await this.#polling;
      else if (this.#owesEmptyMessage) return this.#emptyMessage();
      else if (!this.#inbox.hasNext) await this.#poll(signal);
      else {
        const delivery = await this.#takeFile();
        if (delivery) return delivery;
      }
    }
    return undefined;
  }

  async drained(): Promise<boolean> {
    const { scheduler, stopping, once } = this.source.context;
    const isBusy = (): boolean =>
      this.#inbox.hasNext || this.#isTaking || this.#owesEmptyMessage || this.#polling !== undefined;
    if (this.#setbacks.error || this.#hasEnded()) return true;
    if (isBusy() || (this.schedule.polls === 0 && scheduler.now() < this.#earliestPoll)) return false;
    const { expectedAt } = this.#inbox;
    if (expectedAt !== Infinity && expectedAt > scheduler.now()) return false;
    if (this.schedule.isOver) return true;
    const isEndless = !once && this.source.options.repeatCount === 0;
    // Each further poll would hand out the same files again.
    if (isEndless && this.source.rereads && this.schedule.polls > 0) return true;
    await this.#poll(stopping);
    // This poll is outside the schedule. If each such poll gave an empty message, the route would never be idle.
    if (isEndless) this.#owesEmptyMessage = false;
    this.#wake();
    return !isBusy() && this.#inbox.expectedAt === Infinity;
  }

  backlog(): number {
    return this.#inbox.backlog;
  }

  async waiting(): Promise<WaitingInput[]> {
    const { context, folder } = this.source;
    const { error, stuck } = this.#setbacks;
    const { state } = context.route;
    const usual = state === 'running' ? 'ready, and waiting for its turn' : `ready, but the route is ${state}`;
    const unmoved = [...stuck].map(([name, { message }]) => ({
      name,
      reason: `handled, but backing off from its move: ${message}`,
    }));
    const files = await this.#inbox
      .explain(error ? `backing off: ${error.message}` : usual)
      .catch((failure: unknown) => [{ name: folder.shown, reason: `backing off: ${toError(failure).message}` }]);
    if (error && files.length === 0) files.push({ name: folder.shown, reason: `backing off: ${error.message}` });
    return [...unmoved, ...files];
  }

  async stop(): Promise<void> {
    await this.#polling;
    await this.#watcher?.stop();
  }

  #hasEnded(): boolean {
    if (this.source.context.once && this.#setbacks.error) return true;
    return this.schedule.isOver && !this.#inbox.hasNext && !this.#owesEmptyMessage && this.#inbox.active.size === 0;
  }

  /** When there is next something to do. */
  #dueAt(): number {
    const { scheduler, once } = this.source.context;
    const { resumeAt } = this.#setbacks;
    if (this.#inbox.hasNext || this.#owesEmptyMessage) return resumeAt;
    if (this.schedule.isOver) return scheduler.now() + 100;
    let due = (this.#nextPoll ??= this.schedule.next(scheduler.now(), once));
    if (this.schedule.isEager || once) due = Math.min(due, this.#folderChanged ? 0 : this.#inbox.expectedAt);
    return Math.max(due, resumeAt, this.#earliestPoll);
  }

  async #sleep(milliseconds: number, signal: AbortSignal): Promise<void> {
    const pause = (this.#pause = new AbortController());
    const end = (): void => pause.abort();
    signal.addEventListener('abort', end);
    await sleepUnlessAborted(this.source.context.scheduler, milliseconds, pause.signal);
    signal.removeEventListener('abort', end);
    this.#pause = undefined;
  }

  #wake(): void {
    this.#pause?.abort();
  }

  async #takeFile(): Promise<Delivery | undefined> {
    this.#isTaking = true;
    try {
      const delivery = await takeNext(this.#inbox, this.#setbacks);
      this.#setbacks.folderWorked();
      return delivery;
    } catch (error) {
      this.#setbacks.folderFailed(error);
      return undefined;
    } finally {
      this.#isTaking = false;
    }
  }

  /** Never rejects. */
  #poll(signal: AbortSignal): Promise<void> {
    return (this.#polling ??= this.#runPoll(signal)
      .catch((error: unknown) => this.#pollFailed(toError(error)))
      .finally(() => (this.#polling = undefined)));
  }

  async #runPoll(signal: AbortSignal): Promise<void> {
    const { context, options, quietTime } = this.source;
    const { scheduler, once } = context;
    const inbox = this.#inbox;
    const began = scheduler.now();
    const isTimed = !this.schedule.isEager && !once;
    // A poll at a fixed time has no second chance, so it waits for the files that it is the first to see.
    const gather = (found: number): number => (isTimed ? quietTime : found > 0 ? TOGETHER : -1);
    this.#folderChanged = false;
    await inbox.poll(gather, isTimed && (options.sortBy !== undefined || options.sorter !== undefined), signal);

    const now = scheduler.now();
    const isEmpty = !inbox.hasNext && inbox.expectedAt === Infinity;
    this.#setbacks.folderWorked();
    if (isEmpty && inbox.active.size === 0) this.#setbacks.routeWorked();
    this.#owesEmptyMessage = options.sendEmptyMessageWhenIdle && isEmpty && (!once || this.schedule.polls === 0);
    // Under --once, a poll that came too early for the files that are there does not count.
    if (!once || inbox.hasNext || isEmpty) this.schedule.polled(began, inbox.hasNext);
    this.#nextPoll = undefined;
    // A folder full of files that are never taken must not keep the process scanning.
    this.#earliestPoll = inbox.hasNext || isTimed ? now : now + Math.max(LEAST_PAUSE, 2 * (now - began));
    if (inbox.names > MOST_NAMES_WATCHED) await this.#watcher?.stop();
    else if (!inbox.hasNext && !context.stopping.aborted) this.#watcher?.start();
  }

  async #pollFailed(error: Error): Promise<void> {
    const { context, options } = this.source;
    this.#setbacks.folderFailed(error);
    await this.#watcher?.stop();
    if (!options.bridgeErrorHandler) return;
    const fail = (): never => {
      throw error;
    };
    const exchange = context.createExchange();
    exchange.fromRouteId = context.route.id;
    await context.spawn(exchange, errorHandlerOf(context, context.route).guard(fail, context.step));
  }

  #emptyMessage(): Delivery {
    this.#owesEmptyMessage = false;
    return { exchange: this.source.context.createExchange() };
  }
}

export async function createConsumer(source: Source): Promise<Consumer> {
  return new FolderConsumer(source, await Schedule.of(source.options, source.rereads));
}
