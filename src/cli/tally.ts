import { interval, takeUntil, fromEvent } from 'rxjs';
import type { Runtime } from '../engine/runtime';
import { counted } from './words';

const PROGRESS_INTERVAL = 3000;

/** Each try has a new exchange id, so an input without a name is known only by its route. */
function nameOf({ input, routeId }: { input?: string; routeId?: string }): string {
  return input ?? `route ${routeId}`;
}

/** Counts how messages end, and says how a long backlog is getting on. */
export class Tally {
  completed = 0;
  failed = 0;
  /** Inputs that an outage held up, and that have not gone through since. */
  readonly heldUp = new Set<string>();
  readonly outages = new Set<string>();

  watch({ context, supervisor }: Runtime): void {
    context.events$.subscribe((event) => {
      if (event.type === 'message.completed') this.completed++;
      else if (event.type === 'message.failed') this.failed++;
      else if (event.type === 'outage.began') this.outages.add(event.resource);
      else if (event.type === 'outage.ended') this.outages.delete(event.resource);
      if (event.type === 'message.waiting') this.heldUp.add(nameOf(event));
      else if (this.heldUp.size > 0 && (event.type === 'message.completed' || event.type === 'message.failed'))
        this.heldUp.delete(nameOf(event));
    });

    let before = this.completed + this.failed;
    interval(PROGRESS_INTERVAL)
      .pipe(takeUntil(fromEvent(context.stopping, 'abort')))
      .subscribe(() => {
        const handled = this.completed + this.failed;
        const rate = ((handled - before) * 1000) / PROGRESS_INTERVAL;
        const waiting = supervisor.routes.reduce((sum, { consumer }) => sum + (consumer.backlog?.() ?? 0), 0);
        before = handled;
        if (waiting === 0 || rate === 0) return;
        const line = `${this.summary()}; ${waiting} to go at ${Math.round(rate)} a second, about ${Math.ceil(waiting / rate)} s`;
        context.logger.info({ handled, waiting, rate }, line);
      });
  }

  /** Whether everything that was there went through. */
  get isClean(): boolean {
    return this.failed === 0 && this.heldUp.size === 0 && this.outages.size === 0;
  }

  summary(): string {
    const heldUp = this.heldUp.size > 0 ? `, ${this.heldUp.size} held up` : '';
    return `${counted(this.completed, 'message')} done, ${this.failed} failed${heldUp}`;
  }
}
