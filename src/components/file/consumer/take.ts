import { randomUUID } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { isPromise } from '../../../base/awaitable';
import { errorCode, isOutage, OutageError, toError } from '../../../base/errors';
import { type Claim, inputs } from '../../../engine/transactions/inputs';
import { StaleDeliveryError } from '../../../tx/errors';
import { setFileHeaders } from '../headers';
import type { Candidate } from './candidate';
import { FileDelivery, type Taken } from './delivery';
import { describedFile, MARKER_SUFFIX } from './filter';
import type { Inbox } from './inbox';
import { takeMarker } from './markers';
import { isUnchanged } from './readiness';
import type { Setbacks } from './setbacks';

/** Other nodes may have taken a long run of files, and passing over them must not hold the event loop. */
const MISSES_PER_TURN = 200;

/** The taking of one file: it is claimed, looked at again, moved if the route says so, and opened. */
class Taking implements Taken {
  file: string;
  claim: Claim | undefined;
  marker: string | undefined;
  key: string | undefined;
  readonly #id: string;

  constructor(
    public candidate: Candidate,
    private readonly inbox: Inbox,
    private readonly setbacks: Setbacks,
  ) {
    const { folder, options, scope, rereads } = inbox.source;
    const { name, facts, key, preMoved } = candidate;
    this.file = preMoved ? folder.storage.path.resolve(folder.root, name) : folder.file(name);
    // A file that stays is a new input for each route that reads it, and each time that it may be read again.
    const reader = options.noop ? `|${scope}|${rereads ? randomUUID() : key}` : '';
    this.#id = preMoved?.id ?? `${folder.storage.nameOf(this.file)}|${facts.identity}${reader}`;
  }

  /** Nothing if the file cannot be taken now. Throws if no file can. */
  async run(): Promise<FileDelivery | undefined> {
    const { inbox } = this;
    try {
      const delivery = (await this.#secure()) ? await this.#open() : undefined;
      if (delivery) return delivery;
    } catch (error) {
      if (!this.#holdBack(error)) {
        await this.#letGo();
        inbox.putBack(this.candidate);
        throw error;
      }
    }
    await this.#letGo();
    inbox.drop(this.candidate);
    return undefined;
  }

  /** Answers whether the file is ours alone, and still as the scan saw it. */
  async #secure(): Promise<boolean> {
    const { source, holds, activeKeys, readiness } = this.inbox;
    const { folder, context, memory } = source;
    const { name, key, doneFile, linked } = this.candidate;
    const refuse = (reason: string): false => (holds.briefly(name, reason), false);
    if (key !== undefined && activeKeys.has(key)) return refuse('a file with the same key is being handled');
    const claiming = context.service(inputs).claim(this.#id, source.role === 'route');
    this.claim = isPromise(claiming) ? await claiming : claiming;
    if (!this.claim) return refuse(context.service(inputs).whyHeld(this.#id));

    const looking = folder.storage.stat(this.file, linked);
    const facts = isPromise(looking) ? await looking : looking;
    if (!facts && doneFile)
      [doneFile.unfinished, doneFile.uncommitted] = [doneFile.unfinished - 1, doneFile.uncommitted - 1];
    if (!facts) return false;
    if (facts.kind !== 'file' || !isUnchanged(facts, this.candidate.facts)) {
      readiness.note(readiness.sight(name, facts, context.scheduler.now(), false));
      return false;
    }
    if (key !== undefined) {
      if (await memory.hasSeen(key)) return false;
      activeKeys.add((this.key = key));
    }
    if (source.usesMarkers && !this.candidate.preMoved) {
      if (!(await takeMarker(folder.storage, this.file)))
        return refuse(`held by another program's ${MARKER_SUFFIX} file`);
      this.marker = this.file + MARKER_SUFFIX;
    }
    return !source.preMove || this.candidate.preMoved !== undefined || this.#preMove();
  }

  /** The move goes on record first, so that a file is found again whenever the process is killed. */
  async #preMove(): Promise<boolean> {
    const { inbox, candidate, file } = this;
    const { folder, context, memory, preMove } = inbox.source;
    const { storage } = folder;
    const to = await storage.freeName(
      await preMove!(file, () => describedFile(context, folder, candidate.name, candidate.facts)),
    );
    const name = folder.relative(to);
    const preMoved = { name: candidate.name, id: this.#id, time: Date.now() };
    await memory.rememberPreMove(name, preMoved);
    const moved = (await storage.archive({ file, identity: candidate.facts.identity, to })) === 'archived';
    const facts = moved ? await storage.stat(to, candidate.linked) : undefined;
    if (!facts) return false;
    inbox.finish(candidate);
    inbox.readiness.forget(candidate.name);
    this.candidate = { ...candidate, name, facts, preMoved };
    this.file = to;
    inbox.active.add(name);
    inbox.readiness.note(this.candidate);
    return true;
  }

  async #open(): Promise<FileDelivery> {
    const { folder, context, options } = this.inbox.source;
    const { name, facts, linked = false, preMoved, place } = this.candidate;
    const { file } = this;
    const { charset } = options;
    const exchange = context.createExchange();
    try {
      const opening = folder.storage.open({ file, facts, linked, charset, name: folder.show(file) }, exchange);
      exchange.body = isPromise(opening) ? await opening : opening;
    } catch (error) {
      await exchange.unit.release((other) => context.logger.error({ err: other }, toError(other).message));
      throw error;
    }
    const original = preMoved?.name ?? name;
    setFileHeaders(exchange, folder, file, facts, options.flatten ? folder.storage.path.basename(original) : original);
    const { properties } = exchange;
    const { poll, index } = place!;
    properties
      .set('CamelBatchIndex', index)
      .set('CamelBatchSize', poll.size)
      .set('CamelBatchComplete', index === poll.size - 1);
    if (charset !== undefined) properties.set('CamelCharsetName', charset);
    return new FileDelivery(exchange, this, this.inbox, this.setbacks);
  }

  /** Leaves this one file alone for a while, if the fault is its own. */
  #holdBack(thrown: unknown): boolean {
    const { holds, source } = this.inbox;
    const { name } = this.candidate;
    const cause = toError(thrown);
    if (cause instanceof StaleDeliveryError) holds.briefly(name, 'still being written');
    else if (!this.claim || (isOutage(cause) && errorCode(cause) !== 'EBUSY')) return false;
    else holds.because(name, source.folder.show(this.file), new OutageError(cause.message, { cause }));
    return true;
  }

  async #letGo(): Promise<void> {
    const { activeKeys, source } = this.inbox;
    if (this.key !== undefined) activeKeys.delete(this.key);
    // A marker of ours that stays is taken over at the next attempt.
    if (this.marker !== undefined)
      await Promise.allSettled([(async () => source.folder.storage.remove(this.marker!))()]);
    this.claim?.release();
  }
}

/** The next file of the poll that can be taken. Throws an outage if none can for now. */
export async function takeNext(inbox: Inbox, setbacks: Setbacks): Promise<FileDelivery | undefined> {
  for (let misses = 1, candidate = inbox.next(); candidate; misses++, candidate = inbox.next()) {
    const delivery = await new Taking(candidate, inbox, setbacks).run();
    if (delivery) return delivery;
    if (misses % MISSES_PER_TURN === 0) await nextTurn();
  }
  return undefined;
}
