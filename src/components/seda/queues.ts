import { filter, fromEvent, interval, map, merge, mergeMap, pairwise, startWith, take, takeUntil } from 'rxjs';
import { ConfigError, OutageError } from '../../base/errors';
import type { EngineContext } from '../../engine/plugin/context';
import { HaltedError } from '../../engine/run/sleep';
import { type Line, Queue } from './queue';

/** How long a message may wait for a reader that is not running once the engine wants to end, in milliseconds. */
const PATIENCE = 2000;

/** The queues of one engine. */
export class Queues {
  readonly #byName = new Map<string, Queue>();

  constructor(engine: EngineContext) {
    const halted = fromEvent(engine.halted, 'abort');
    const started = engine.events$.pipe(filter(({ type }) => type === 'engine.started' && engine.once));
    merge(started, fromEvent(engine.stopping, 'abort'))
      .pipe(
        take(1),
        mergeMap(() => interval(PATIENCE).pipe(startWith(-1))),
        takeUntil(halted),
        map(() => this.#unread()),
        pairwise(),
      )
      .subscribe(([before, now]) => {
        for (const [line, { name, taken }] of now) {
          if (before.get(line)?.taken === taken) line.abandon(new OutageError(`nothing is reading seda:${name}`));
        }
      });
    halted.subscribe(() => {
      for (const { lines } of this.#byName.values()) for (const line of lines) line.abandon(new HaltedError());
    });
  }

  named(name: string, size: number | undefined): Queue {
    const queue = this.#byName.get(name) ?? new Queue();
    this.#byName.set(name, queue);
    if (size === undefined) return queue;
    if (queue.size !== undefined && queue.size !== size) {
      throw new ConfigError(`seda:${name} has the size ${queue.size} elsewhere; give it only once`);
    }
    queue.resize(size);
    return queue;
  }

  /** The names that something reads. */
  readNames(): string[] {
    return [...this.#byName].flatMap(([name, { hasReader }]) => (hasReader ? name : []));
  }

  /** The lines whose messages hold their inputs although no route is taking them. */
  #unread(): Map<Line, { name: string; taken: number }> {
    const unread = new Map<Line, { name: string; taken: number }>();
    for (const [name, { lines }] of this.#byName) {
      for (const line of lines) {
        if (line.length > 0 && line.route?.state !== 'running') unread.set(line, { name, taken: line.taken });
      }
    }
    return unread;
  }
}

export const queues = (engine: EngineContext): Queues => new Queues(engine);
