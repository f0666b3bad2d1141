import { EMPTY, fromEvent, Subject, switchMap, takeUntil, timer } from 'rxjs';
import type { Context } from '../../engine/plugin/context';
import { groupSettings } from '../stored/watch';

/** The longest that the timer is set for at once, in milliseconds. Node's own limit is 24 days. */
const LONGEST_WAIT = 24 * 3600 * 1000;

/** When open groups are due. One timer stands for the earliest. */
export class Deadlines {
  readonly #dues = new Map<string, number>();
  readonly #earliest = new Subject<number>();
  #armedFor = Infinity;
  #endWait: (() => void) | undefined;

  /** `expire` is given the places that are due, earliest first, and must not reject. They are forgotten here. */
  constructor(
    private readonly context: Context,
    private readonly awaitedAtStop: boolean,
    private readonly expire: (places: string[]) => Promise<void>,
  ) {
    const { scheduler, stopping, halted } = context;
    const end = fromEvent(awaitedAtStop ? halted : stopping, 'abort');
    const waitFor = (due: number): number => Math.min(Math.max(0, due - scheduler.now()), LONGEST_WAIT);
    this.#earliest
      .pipe(
        switchMap((due) => (due === Infinity ? EMPTY : timer(waitFor(due), scheduler))),
        takeUntil(end),
      )
      .subscribe({ next: () => this.#sweep(), complete: () => this.#keepBusy(false) });
    context.stopping.addEventListener('abort', () => this.#arm(this.#armedFor));
  }

  has(place: string): boolean {
    return this.#dues.has(place);
  }

  set(place: string, due: number | undefined): void {
    if (due === undefined) this.#dues.delete(place);
    else this.#dues.set(place, due);
    if (this.#dues.size === 0) this.#arm(Infinity);
    else if (due !== undefined && due < this.#armedFor) this.#arm(due);
  }

  #arm(due: number): void {
    const { context } = this;
    this.#armedFor = due;
    this.#earliest.next(due);
    const isSoon = context.once && due - context.scheduler.now() <= context.settings(groupSettings).onceWait;
    const isAwaited = context.stopping.aborted ? this.awaitedAtStop && !context.halted.aborted : isSoon;
    this.#keepBusy(due !== Infinity && isAwaited);
  }

  #keepBusy(busy: boolean): void {
    const earlier = this.#endWait;
    this.#endWait = busy ? this.context.busy() : undefined;
    earlier?.();
  }

  #sweep(): void {
    const now = this.context.scheduler.now();
    const expired: [string, number][] = [];
    let next = Infinity;
    for (const entry of this.#dues) {
      if (entry[1] <= now) expired.push(entry);
      else next = Math.min(next, entry[1]);
    }
    for (const [place] of expired) this.#dues.delete(place);
    const places = expired.sort((a, b) => a[1] - b[1]).map(([place]) => place);
    if (places.length > 0) void this.expire(places).finally(this.context.busy());
    // Many groups are swept less often, so that sweeping stays a small part of the work.
    this.#arm(Math.max(next, now + Math.floor(this.#dues.size / 500)));
  }
}
