import { setImmediate as nextTurn } from 'node:timers/promises';
import type { EngineContext } from '../engine/plugin/context';
import { HaltedError } from '../engine/run/sleep';

/** How long a loop may keep the event loop to itself, in milliseconds. */
const LONGEST_TURN = 8;
const ROUNDS_PER_LOOK = 8;

/** Lets a loop whose rounds never have to wait still give way to timers, signals and the host's other work. */
export class GivingWay {
  #rounds = 0;
  #began: number | undefined;

  constructor(private readonly engine: EngineContext) {}

  /** Call it once a round. Answers a promise when it is time to give way, and throws once the engine has halted. */
  next(): Promise<void> | undefined {
    if (++this.#rounds % ROUNDS_PER_LOOK !== 0) return undefined;
    if (this.engine.halted.aborted) throw new HaltedError();
    const now = performance.now();
    if (now - (this.#began ??= now) < LONGEST_TURN) return undefined;
    this.#began = undefined;
    return nextTurn();
  }
}
