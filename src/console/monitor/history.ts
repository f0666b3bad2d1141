import { count, interval, takeUntil } from 'rxjs';
import type { EngineContext } from '../../engine/plugin/context';
import { counts } from '../../engine/status/counts';
import type { Throughput } from './views';

const INTERVAL_SECONDS = 2;
const CAPACITY = 150;

interface Reading {
  readonly time: number;
  readonly completed: number;
  readonly failed: number;
}

/** The counts of each route over the last minutes, so that a page that has just been opened has a past to show. */
export class History {
  readonly #readings = new Map<string, Reading[]>();

  constructor(private readonly engine: EngineContext) {
    this.#read();
    const stopped$ = engine.events$.pipe(count());
    interval(INTERVAL_SECONDS * 1000)
      .pipe(takeUntil(stopped$))
      .subscribe(() => this.#read());
  }

  of(routeId: string): Throughput {
    const readings = this.#readings.get(routeId) ?? [];
    const rates = (outcome: 'completed' | 'failed'): number[] =>
      readings.slice(1).map((reading, index) => {
        const before = readings[index];
        return Math.round(((reading[outcome] - before[outcome]) * 100_000) / (reading.time - before.time)) / 100;
      });
    return {
      intervalSeconds: INTERVAL_SECONDS,
      capacity: CAPACITY,
      completed: rates('completed'),
      failed: rates('failed'),
    };
  }

  #read(): void {
    const time = performance.now();
    for (const { id } of this.engine.routes) {
      const { completed, failed } = this.engine.service(counts).of(id);
      this.#readings.set(id, [...(this.#readings.get(id) ?? []).slice(-CAPACITY), { time, completed, failed }]);
    }
  }
}
