import { Subject } from 'rxjs';
import type { Instrumentation } from '../../engine/load/site';
import type { EngineContext } from '../../engine/plugin/context';
import { timed } from '../../engine/run/timed';

/** The mean follows about this many of the latest calls. */
const MEMORY = 100;

/** The calls of one step. A redelivery is a further call. */
class Meter {
  calls = 0;
  failures = 0;
  /** A moving mean, which includes the steps inside. */
  milliseconds = 0;
  readonly durations$ = new Subject<number>();

  constructor(readonly routeId: string) {}

  record(milliseconds: number, failed: boolean): void {
    this.milliseconds += (milliseconds - this.milliseconds) / Math.min(++this.calls, MEMORY);
    if (failed) this.failures++;
    this.durations$.next(milliseconds);
  }
}

/** By the id of the step. */
export const meters: (engine: EngineContext) => Map<string, Meter> = () => new Map();

/** Only an engine that has a server is loaded with this. */
export const metering: Instrumentation = {
  wrapStep(processor, step, route, engine) {
    const meter = new Meter(route.id);
    engine.service(meters).set(step.id, meter);
    return timed(processor, (milliseconds, failed) => meter.record(milliseconds, failed));
  },
};
