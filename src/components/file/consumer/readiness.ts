import type { Facts } from '../storage';
import type { Candidate } from './candidate';

/** A file that has been seen to grow in stages must be quiet this many times as long. */
const SLOW_WRITER = 3;

export function isUnchanged(a: Facts, b: Facts): boolean {
  return a.size === b.size && a.modified === b.modified && a.changed === b.changed;
}

/**
 * Times how long files have been quiet, on the engine's own clock from when each was first seen as it is now: a
 * writer may set any modification time, and a server's clock may be off. Only the first scan goes by the files' own
 * times of change, so that an old backlog starts at once.
 */
export class Readiness {
  #sightings = new Map<string, Candidate>();
  #isFirstScan = true;

  constructor(readonly quietTime: number) {}

  /** A candidate for a file as it is now. `isWhole` says that there is no need to wait. */
  sight(name: string, facts: Facts, now: number, isWhole: boolean): Candidate {
    const earlier = this.#sightings.get(name);
    if (isWhole || this.quietTime === 0) return { name, facts, readyAt: 0 };
    if (!earlier) {
      const readyAt = now + this.quietTime - this.#age(facts);
      return { name, facts, readyAt: readyAt > now ? readyAt : 0 };
    }
    if (isUnchanged(earlier.facts, facts)) {
      const { readyAt, writing } = earlier;
      return writing ? { name, facts, readyAt, writing } : { name, facts, readyAt };
    }
    const writing = earlier.writing ?? { since: now, stamp: earlier.facts.changed ?? -Infinity };
    const isSlow = (facts.changed ?? 0) - writing.stamp > this.quietTime / 4;
    return { name, facts, readyAt: now + this.quietTime * (isSlow ? SLOW_WRITER : 1), writing };
  }

  get(name: string): Candidate | undefined {
    return this.#sightings.get(name);
  }

  note(candidate: Candidate): void {
    this.#sightings.set(candidate.name, candidate);
  }

  /** Ends a scan: the files that it did not see are forgotten. */
  replace(sightings: Map<string, Candidate>): void {
    this.#sightings = sightings;
    this.#isFirstScan = false;
  }

  forget(name: string): void {
    this.#sightings.delete(name);
  }

  #age({ changed, modified }: Facts): number {
    if (!this.#isFirstScan || changed === undefined) return 0;
    return Math.max(0, Date.now() - Math.max(changed, modified));
  }
}
