import { compileCron } from '../../../base/cron';
import { TIME_UNITS } from '../../../base/time-units';
import type { ConsumerOptions } from './options';

const USUAL_DELAY = 500;

type Cron = Awaited<ReturnType<typeof compileCron>>;

/** When a folder is polled. Times are on the engine's clock. */
export class Schedule {
  /** No option fixes the times, so a poll comes as soon as there may be something to find. */
  readonly isEager: boolean;
  readonly #delay: number;
  #polls = 0;
  #idlePolls = 0;
  #began = 0;
  #found = false;

  private constructor(
    private readonly options: ConsumerOptions,
    private readonly cron: Cron | undefined,
    rereads: boolean,
  ) {
    const { delay, timeUnit, maxMessagesPerPoll, sendEmptyMessageWhenIdle, repeatCount, backoffMultiplier } = options;
    const counts = maxMessagesPerPoll > 0 || repeatCount > 0 || sendEmptyMessageWhenIdle || backoffMultiplier;
    this.isEager = delay === undefined && !cron && !counts && !rereads;
    this.#delay = delay === undefined ? USUAL_DELAY : delay * TIME_UNITS[timeUnit];
  }

  static async of(options: ConsumerOptions, rereads: boolean): Promise<Schedule> {
    const { scheduler = '', 'scheduler.cron': pattern, 'scheduler.timeZone': zone } = options;
    const quartzDays = scheduler.startsWith('quartz');
    return new Schedule(
      options,
      pattern === undefined ? undefined : await compileCron(pattern, { zone, quartzDays }),
      rereads,
    );
  }

  get polls(): number {
    return this.#polls;
  }

  get isOver(): boolean {
    return this.options.repeatCount > 0 && this.#polls >= this.options.repeatCount;
  }

  /** `--once` does not wait for a time of day. */
  first(now: number, once: boolean): number {
    const start = now + this.options.initialDelay * TIME_UNITS[this.options.timeUnit];
    return this.cron && !once ? (this.cron(start) ?? Infinity) : start;
  }

  polled(began: number, found: boolean): void {
    this.#polls++;
    this.#idlePolls = found ? 0 : this.#idlePolls + 1;
    [this.#began, this.#found] = [began, found];
  }

  /** The time of the next poll, given that the files of the last one have all been taken by `now`. */
  next(now: number, once: boolean): number {
    const { greedy, useFixedDelay, backoffMultiplier = 0, backoffIdleThreshold } = this.options;
    if (this.#found && (greedy || once || this.isEager)) return now;
    if (once) return now + Math.min(this.#delay, USUAL_DELAY);
    if (this.cron) return this.cron(now) ?? Infinity;
    const backsOff = backoffIdleThreshold && this.#idlePolls > 0 && this.#idlePolls % backoffIdleThreshold === 0;
    return (useFixedDelay ? now : this.#began) + this.#delay * (backsOff ? backoffMultiplier + 1 : 1);
  }
}
