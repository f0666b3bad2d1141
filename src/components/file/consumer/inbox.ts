import { ConfigError, OutageError, toError } from '../../../base/errors';
import type { WaitingInput } from '../../../engine/plugin/contracts';
import { sleepUnlessAborted } from '../../../engine/run/sleep';
import type { Candidate, Poll } from './candidate';
import { Holds } from './holds';
import { isUnchanged, Readiness } from './readiness';
import { Scan, type ScanState } from './scan';
import type { Source } from './source';

/** The files of a folder that are ready, in the order in which they are to be taken. */
export class Inbox implements ScanState {
  readonly readiness: Readiness;
  readonly holds: Holds;
  readonly active = new Set<string>();
  /** The idempotent keys of the files that are being handled. */
  readonly activeKeys = new Set<string>();
  /** When a file that is worth waiting for may next be ready, on the engine's clock. */
  expectedAt = Infinity;
  /** How many names the last scan read. */
  names = 0;
  /** Last first. */
  #queue: Candidate[] = [];
  /** Those that were taken and must be taken again, before all others. Last first. */
  #returned: Candidate[] = [];
  #poll: Poll = { size: 0, taken: 0 };
  #serial = 0;
  #hasExisted = false;
  #hasScanned = false;

  /** `onReturn` is told when a file that was taken has come back. */
  constructor(
    readonly source: Source,
    private readonly onReturn?: () => void,
  ) {
    this.readiness = new Readiness(source.quietTime);
    this.holds = new Holds(source.context);
  }

  /** How many files are known to be ready, in this poll and beyond its limit. */
  get backlog(): number {
    return this.#queue.length + this.#returned.length;
  }

  /** Whether `next` has a file. */
  get hasNext(): boolean {
    return this.#returned.length > 0 || this.#poll.taken < this.#poll.size;
  }

  /** Throws only for a folder that must exist. Any other fault shows at the first poll, as an outage. */
  async start(): Promise<void> {
    const { folder, options } = this.source;
    if (!folder.storage.isLocal && !options.startingDirectoryMustExist) return;
    await Promise.allSettled([this.#makeFolder()]);
    if (options.startingDirectoryMustExist && !(await folder.storage.stat(folder.root, true))) {
      throw new ConfigError(`the folder ${folder.shown} does not exist, and startingDirectoryMustExist is set`);
    }
  }

  /**
   * Begins a poll. Files that will be quiet within `gather` milliseconds are waited for, so that those which came
   * together are sorted together. With `afresh`, what the last poll left over is not used.
   */
  async poll(gather: (found: number) => number, afresh: boolean, signal: AbortSignal): Promise<void> {
    if (afresh || this.#queue.length === 0) await this.#scan(gather, signal);
    const { maxMessagesPerPoll } = this.source.options;
    const most = this.source.role === 'poller' ? 1 : maxMessagesPerPoll > 0 ? maxMessagesPerPoll : Infinity;
    this.#poll = { size: Math.min(most, this.#queue.length), taken: 0 };
  }

  /** The next file of this poll. Its name counts as active until `finish`, `drop` or `putBack`. */
  next(): Candidate | undefined {
    const returned = this.#returned.pop();
    if (returned) return returned;
    const poll = this.#poll;
    while (poll.taken < poll.size) {
      const candidate = this.#queue.pop()!;
      if (this.active.has(candidate.name)) poll.size--;
      else {
        candidate.place = { poll, index: poll.taken++, serial: this.#serial++ };
        this.active.add(candidate.name);
        return candidate;
      }
    }
    return undefined;
  }

  /** The file is no longer being handled. */
  finish({ name }: Candidate): void {
    this.active.delete(name);
    const hold = this.holds.get(name);
    if (!hold?.isBrief) return;
    this.expectedAt = Math.min(this.expectedAt, hold.until);
    this.onReturn?.();
  }

  /** The file was not handed to the route after all, so it does not count in its poll. */
  drop(candidate: Candidate): void {
    const { poll, index } = candidate.place!;
    if (index === poll.taken - 1) [poll.size, poll.taken] = [poll.size - 1, poll.taken - 1];
    this.finish(candidate);
  }

  /** The file is to be taken again, in its old place in the order. */
  putBack(candidate: Candidate): void {
    this.active.add(candidate.name);
    this.#returned.push(candidate);
    this.#returned.sort((a, b) => b.place!.serial - a.place!.serial);
    this.onReturn?.();
  }

  /** The files that are there and not being handled. Those that are ready get `whyNotTaken`. */
  async explain(whyNotTaken: string): Promise<WaitingInput[]> {
    const { folder } = this.source;
    const reasons: WaitingInput[] = [];
    const scan = new Scan(this.source, this, reasons);
    await scan.run();
    const ready = [...this.#returned.toReversed(), ...scan.ready];
    const shown = (name: string): string => folder.show(folder.storage.path.resolve(folder.root, name));
    return [...ready.map(({ name }) => ({ name: shown(name), reason: whyNotTaken })), ...reasons];
  }

  async #makeFolder(): Promise<void> {
    const { folder, options } = this.source;
    if (!options.autoCreate || this.#hasExisted) return;
    await folder.storage.makeFolder(folder.root);
    this.#hasExisted = true;
  }

  async #scan(gather: (found: number) => number, signal: AbortSignal): Promise<void> {
    const { folder, options, sort } = this.source;
    const scan = new Scan(this.source, this);
    let exists: boolean;
    try {
      await this.#makeFolder();
      exists = await scan.run();
    } catch (cause) {
      throw new OutageError(`cannot read ${folder.shown}: ${toError(cause).message}`, {
        cause,
        javaClass: 'java.io.IOException',
      });
    }
    // A folder that has been there is not made again: it may be a share that is not mounted.
    if (!exists && (this.#hasExisted || options.directoryMustExist)) {
      throw new OutageError(`the folder ${folder.shown} is missing`, { javaClass: 'java.io.FileNotFoundException' });
    }
    this.#hasExisted ||= exists;
    this.names = scan.names;
    this.readiness.replace(scan.sightings);
    this.holds.keepOnly((name) => scan.held.has(name) || scan.sightings.has(name));
    if (!this.#hasScanned) await this.#removeMarkers(scan.markers);
    this.#hasScanned = true;
    const fresh = await this.#gather(scan, gather(scan.ready.length), signal);
    this.expectedAt = fresh.reduce((soonest, file) => Math.min(soonest, this.#expected(file)), scan.heldUntil);
    const sorted = await sort(scan.ready);
    const ordered = options.preMove ? sorted.toSorted((a, b) => Number(!a.preMoved) - Number(!b.preMoved)) : sorted;
    this.#queue = ordered.reverse();
  }

  /** Adds to the scan's ready files those that become quiet soon. Answers the rest. */
  async #gather({ fresh, ready }: Scan, wait: number, signal: AbortSignal): Promise<Candidate[]> {
    const { context, folder } = this.source;
    const now = context.scheduler.now();
    const until = fresh.reduce(
      (latest, { readyAt }) => (readyAt <= now + wait ? Math.max(latest, readyAt) : latest),
      -Infinity,
    );
    if (until === -Infinity || !(await sleepUnlessAborted(context.scheduler, Math.max(0, until - now), signal)))
      return fresh;
    const rest: Candidate[] = [];
    for (const candidate of fresh) {
      const file = folder.storage.path.resolve(folder.root, candidate.name);
      const facts = candidate.readyAt <= until ? await folder.storage.stat(file, candidate.linked) : undefined;
      (facts && isUnchanged(facts, candidate.facts) ? ready : rest).push(candidate);
    }
    return rest;
  }

  /** A file that never stops growing must not keep `--once` or a `pollEnrich` waiting for ever. */
  #expected({ name, readyAt, writing }: Candidate): number {
    const { context, options, folder, role } = this.source;
    const isOverdue =
      writing && options.readLockTimeout > 0 && context.scheduler.now() - writing.since > options.readLockTimeout;
    if (!isOverdue || (role === 'route' && !context.once)) return readyAt;
    if (role === 'route') {
      const shown = folder.show(folder.file(name));
      context.logger.warn({ input: shown }, `${shown} is still being written, and is left for the next run`);
      this.holds.untilNextPoll(name, 'still being written');
    }
    return Infinity;
  }

  async #removeMarkers(names: readonly string[]): Promise<void> {
    const { folder, usesMarkers, options } = this.source;
    if (!usesMarkers || !options.readLockDeleteOrphanLockFiles) return;
    for (const name of names) await folder.storage.remove(folder.file(name));
  }
}
