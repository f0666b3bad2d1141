import { setImmediate as nextTurn } from 'node:timers/promises';
import { andThen, type Awaitable, isPromise } from '../../../base/awaitable';
import { DataError, errorCode, isOutage, OutageError, toError } from '../../../base/errors';
import type { WaitingInput } from '../../../engine/plugin/contracts';
import { MOST_REPORTED } from '../../../engine/status/status';
import { handovers } from '../handovers';
import type { Entry, Facts } from '../storage';
import type { Candidate, DoneFile, PreMoved } from './candidate';
import { MARKER_SUFFIX } from './filter';
import type { Holds } from './holds';
import type { Readiness } from './readiness';
import type { Source } from './source';

/** A long scan lets the host's other work in after this many names. */
const NAMES_PER_TURN = 1000;
/** The record of a move is written before the move, so a young one may have no file yet. */
const YOUNG_RECORD = 60_000;

/** What a scan needs to know of the scans and deliveries before it. */
export interface ScanState {
  readonly readiness: Readiness;
  readonly holds: Holds;
  /** The names of the files that are being handled. */
  readonly active: ReadonlySet<string>;
}

/** One folder's listing, as far as done-files need it. */
class Listing {
  readonly doneFiles = new Map<string, DoneFile>();
  #names: Set<string> | undefined;

  constructor(
    /** Its path from the endpoint's folder, with a closing separator. */
    readonly prefix: string,
    readonly depth: number,
    readonly entries: readonly Entry[],
  ) {}

  has(bare: string): boolean {
    return (this.#names ??= new Set(this.entries.map(({ name }) => name))).has(bare);
  }
}

/** One look through an endpoint's folder. It asks for the facts of a file only if its name does not rule it out. */
export class Scan {
  readonly ready: Candidate[] = [];
  /** Those that are not quiet yet. */
  readonly fresh: Candidate[] = [];
  readonly sightings = new Map<string, Candidate>();
  readonly markers: string[] = [];
  /** The names that were passed over with a hold on them. */
  readonly held = new Set<string>();
  /** When the first brief hold ends. */
  heldUntil = Infinity;
  names = 0;
  #wanted: string | undefined;
  readonly #hasSeen: (key: string) => Awaitable<boolean>;
  readonly #entered = new Set<string>();

  /** With `reasons`, the scan is only to explain: it changes nothing, and ends when it has explained enough. */
  constructor(
    private readonly source: Source,
    private readonly state: ScanState,
    private readonly reasons?: WaitingInput[],
  ) {
    this.#hasSeen = source.memory.seenSoFar();
  }

  /** Answers whether the folder is there. */
  async run(): Promise<boolean> {
    const { options, context } = this.source;
    const exchange = options.fileName && context.createExchange();
    this.#wanted = exchange && (exchange.reader.text(await options.fileName(exchange)) || undefined);
    await this.#findPreMoved();
    return this.#walk('', 1);
  }

  async #walk(prefix: string, depth: number): Promise<boolean> {
    const { folder, options } = this.source;
    const entries = await folder.storage.list(prefix === '' ? folder.root : folder.file(prefix), options.recursive);
    if (!entries) return false;
    const listing = new Listing(prefix, depth, entries);
    for (const entry of entries) {
      if (++this.names % NAMES_PER_TURN === 0) await nextTurn();
      if (this.reasons && this.reasons.length + this.ready.length >= MOST_REPORTED) break;
      const name = prefix + entry.name;
      try {
        const looking = this.#look(entry, name, listing);
        if (isPromise(looking)) await looking;
      } catch (error) {
        this.#fault(name, error);
      }
    }
    return true;
  }

  #look(entry: Entry, name: string, listing: Listing): Awaitable<void> {
    const { filter, folder, doneFile, memory, options } = this.source;
    const bare = entry.name;
    if (filter.isMachinery(bare)) return void (bare.endsWith(MARKER_SUFFIX) && this.markers.push(name));
    if (entry.kind === 'folder') return this.#enter(entry, name, listing);
    if (entry.kind === 'link' && options.recursive && !options.jailStartingDirectory) {
      return andThen(folder.storage.stat(folder.file(name), true), (facts) =>
        facts?.kind === 'folder' ? this.#enter(entry, name, listing) : this.#look({ name: bare }, name, listing),
      );
    }
    if (doneFile?.matches(bare) || this.#isBusy(name) || (options.preMove && memory.isPreMoved(name))) return;
    const excluded = filter.whyNotName(bare, name, listing.depth, this.#wanted);
    if (excluded) return this.#explainIfFile(entry, name, excluded);
    const key = memory.isIdempotent ? memory.keyOfName(name) : undefined;
    return andThen(key !== undefined && this.#hasSeen(key), (seen) => {
      if (seen) return this.#explain(name, 'already seen');
      return andThen(entry.facts ?? folder.storage.stat(folder.file(name)), (facts) => {
        if (facts?.kind === 'link') return this.#followLink(name, listing);
        if (facts) return this.#judge(name, facts, listing, false);
        if (bare.includes('\ufffd')) throw new DataError('its name is not valid UTF-8; rename it');
      });
    });
  }

  /** Whether the file is being handled or left alone. Either way, how long it has been quiet stays known. */
  #isBusy(name: string): boolean {
    const { active, holds, readiness } = this.state;
    const hold = holds.get(name);
    // Between the end of a hold and the next attempt, its reason is still the best that is known.
    const isHeld =
      hold !== undefined && (hold.until > this.source.context.scheduler.now() || (!!this.reasons && !active.has(name)));
    if (hold && (isHeld || active.has(name))) this.held.add(name);
    if (!isHeld && !active.has(name)) return false;
    if (isHeld) this.#explain(name, hold.reason);
    if (isHeld && hold.isBrief) this.heldUntil = Math.min(this.heldUntil, hold.until);
    const earlier = readiness.get(name);
    if (earlier) this.sightings.set(name, earlier);
    return true;
  }

  async #enter({ name: bare, facts: listed }: Entry, name: string, { depth }: Listing): Promise<void> {
    const { filter, folder, options } = this.source;
    const { storage } = folder;
    if (!filter.entersFolder(bare, name, depth + 1)) return;
    if (options.filter ?? options.filterDirectory) {
      const facts = listed?.kind === 'folder' ? listed : await storage.stat(folder.file(name), true);
      if (!facts || (await filter.whyNot(name, facts))) return;
    }
    if (!options.jailStartingDirectory) {
      // Links may lead round in a circle.
      const real = await storage.realPath(folder.file(name));
      if (real === undefined || real === (await storage.realPath(folder.root)) || this.#entered.has(real)) return;
      this.#entered.add(real);
    }
    await this.#walk(name + storage.path.sep, depth + 1);
  }

  async #followLink(name: string, listing: Listing): Promise<void> {
    const { folder, options } = this.source;
    const facts = await folder.storage.stat(folder.file(name), true);
    if (!facts) return this.#explain(name, 'excluded, because it is a link to nothing');
    if (!options.jailStartingDirectory || (await folder.reallyHolds(folder.file(name)))) {
      return this.#judge(name, facts, listing, true);
    }
    this.#explain(name, `excluded, because it is a link that leads outside ${folder.shown}`);
  }

  #judge(name: string, facts: Facts, listing: Listing, linked: boolean): Awaitable<void> {
    const { filter, memory, minLength, doneFile } = this.source;
    if (facts.kind === 'other') return this.#explain(name, 'excluded, because it is not an ordinary file');
    if (facts.kind !== 'file') return;
    if (facts.size < minLength)
      return this.#explain(name, `still being written: shorter than readLockMinLength=${minLength}`);
    if (memory.hasFailed(name, facts)) return this.#explain(name, 'already seen: it failed, and has not changed since');
    return andThen(filter.whyNot(name, facts), (excluded) => {
      if (excluded) return this.#explain(name, excluded);
      if (!memory.isIdempotent && !doneFile && !linked) return void this.#add(name, facts, false);
      return this.#judgeFurther(name, facts, listing, linked);
    });
  }

  async #judgeFurther(name: string, facts: Facts, listing: Listing, linked: boolean): Promise<void> {
    const { memory, doneFile } = this.source;
    const key = memory.isIdempotent ? await memory.keyOf(name, facts) : undefined;
    if (key !== undefined && key !== memory.keyOfName(name) && (await this.#hasSeen(key))) {
      return this.#explain(name, 'already seen');
    }
    const doneName = doneFile?.for(name.slice(listing.prefix.length));
    const done = doneName === undefined ? undefined : await this.#doneFile(doneName, listing);
    if (doneName !== undefined && !done) return this.#explain(name, `no done-file ${doneName}`);
    if (done) done.uncommitted = ++done.unfinished;
    Object.assign(this.#add(name, facts, done !== undefined), { key, linked, doneFile: done });
  }

  async #doneFile(bare: string, listing: Listing): Promise<DoneFile | undefined> {
    if (listing.doneFiles.has(bare) || !listing.has(bare)) return listing.doneFiles.get(bare);
    const { folder } = this.source;
    const file = folder.file(listing.prefix + bare);
    const facts = await folder.storage.stat(file, true);
    if (facts) listing.doneFiles.set(bare, { file, identity: facts.identity, unfinished: 0, uncommitted: 0 });
    return listing.doneFiles.get(bare);
  }

  #add(name: string, facts: Facts, isWhole: boolean): Candidate {
    const { context, folder } = this.source;
    const now = context.scheduler.now();
    isWhole ||= !this.reasons && context.service(handovers).isWhole(folder.file(name), facts.size);
    const candidate = this.state.readiness.sight(name, facts, now, isWhole);
    this.sightings.set(name, candidate);
    if (candidate.readyAt > now) this.#explain(name, 'still being written, or not yet quiet for long enough');
    (candidate.readyAt > now ? this.fresh : this.ready).push(candidate);
    return candidate;
  }

  /** The files that an outage, a stop or a kill left where `preMove` had put them. */
  async #findPreMoved(): Promise<void> {
    const { memory, folder } = this.source;
    for (const [name, preMoved] of memory.preMoved()) {
      if (this.#isBusy(name)) continue;
      const facts = await folder.storage.stat(folder.storage.path.resolve(folder.root, name));
      if (facts?.kind === 'file') await this.#addPreMoved(name, facts, preMoved);
      else if (
        !this.reasons &&
        preMoved.time < Date.now() - YOUNG_RECORD &&
        (await folder.storage.stat(folder.root, true))
      ) {
        await memory.forgetPreMove(name);
      }
    }
  }

  async #addPreMoved(name: string, facts: Facts, preMoved: PreMoved): Promise<void> {
    const { memory } = this.source;
    const key = memory.isIdempotent ? await memory.keyOf(preMoved.name, facts) : undefined;
    Object.assign(this.#add(name, facts, false), { key, preMoved });
  }

  /** A fault of one file or subfolder, such as its permissions, holds up that one alone. */
  #fault(name: string, thrown: unknown): void {
    if (isOutage(thrown) && errorCode(thrown) !== 'EACCES') throw thrown;
    const { folder } = this.source;
    const cause = toError(thrown);
    if (this.reasons) return this.#explain(name, `backing off: ${cause.message}`);
    this.held.add(name);
    this.state.holds.because(name, folder.show(folder.file(name)), new OutageError(cause.message, { cause }));
  }

  #explain(name: string, reason: string): void {
    const { folder } = this.source;
    this.reasons?.push({ name: folder.show(folder.file(name)), reason });
  }

  #explainIfFile({ kind }: Entry, name: string, reason: string): Awaitable<void> {
    if (!this.reasons) return;
    const { folder } = this.source;
    return andThen(kind ?? andThen(folder.storage.stat(folder.file(name)), (facts) => facts?.kind), (found) => {
      if (found !== 'folder') this.#explain(name, reason);
    });
  }
}
