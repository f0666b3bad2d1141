import type { Awaitable } from '../../base/awaitable';
import { DataError, toError } from '../../base/errors';
import { Backlog, type Sink } from '../../dao/access/backlog';
import { type Batch, batchesOf, readingAhead } from '../../dao/access/batches';
import { BATCH_SIZE, type Draft } from '../../dao/access/draft';
import { draftOf, type Extent } from '../../dao/access/drafting';
import { insert, insertUnobserved, objectOf } from '../../dao/access/inserting';
import { deleteIdentified, merge } from '../../dao/access/merging';
import { linksOf } from '../../dao/stores/local/constraints';
import { Sourced } from '../../dao/records/sourced';
import type { BusinessObject } from '../../dao/objects/business-object';
import { markFailure } from '../../engine/errors/failure-site';
import type { Exchange } from '../../engine/message/exchange';
import type { Processor } from '../../engine/plugin/contracts';
import { isAmongLastSteps } from '../../engine/transactions/last-steps';
import { RecordStream } from '../../formats/records';
import type { Transaction } from '../../tx/transaction';
import { type Body, BodyRecords } from './body';
import { mayBeCaught, turns } from './catching';
import type { Endpoint } from './endpoint';
import { checked, type ProducerOptions } from './options';

export const COUNT_HEADER = 'CamelDaoCount';
const REJECTED_HEADER = 'CamelDaoRejected';

/** Writes one batch, and gives how many objects that was. */
type Apply = (drafts: Draft[], transaction: Transaction) => Promise<number>;

interface Tally {
  count: number;
  rejected: number;
  objects: BusinessObject[];
}

/** Runs a write so that a handler which catches its failure finds the transaction as it was before. */
export function guardOf({
  binding,
  context,
}: Endpoint): <T>(work: (transaction: Transaction) => Promise<T>) => Promise<T> {
  const transactions = binding.host.transactions();
  const inTurn = context.service(turns);
  let caught: boolean | undefined;
  return (work) => {
    const transaction = transactions.current;
    if (!transaction) return binding.writing(work);
    if (!(caught ??= mayBeCaught(context))) return inTurn(transaction, () => binding.writing(work));
    return inTurn(transaction, async () => {
      await Backlog.flush(transaction);
      return transactions.transaction('NESTED', () => binding.writing(work));
    });
  };
}

/** The operations that write what the body holds: `create`, `update`, `upsert` and `delete`. */
export class RecordWriter {
  readonly #bodies: BodyRecords;
  readonly #extent: Extent;
  readonly #apply: Apply;
  readonly #guard: ReturnType<typeof guardOf>;
  readonly #sink: Sink;
  #gathers: boolean | undefined;
  #isLast: boolean | undefined;

  constructor(
    private readonly endpoint: Endpoint,
    private readonly options: ProducerOptions,
    private readonly rejects: Processor | undefined,
  ) {
    const { binding } = endpoint;
    this.#bodies = new BodyRecords(endpoint, options);
    this.#extent = options.operation === 'create' ? 'whole' : 'some';
    this.#apply = applierFor(endpoint, options);
    this.#guard = guardOf(endpoint);
    this.#sink = endpoint.context.service(sinks)(endpoint);
    const unknown = options.columns.filter(
      (name) => !binding.codec.reader.field(name) && !options.ignore.includes(name),
    );
    if (unknown.length > 0 && !options.ignore.includes('*'))
      checked('columns', () => binding.criteria().path(unknown[0]));
  }

  process(exchange: Exchange): Awaitable<void> {
    const body = this.#bodies.of(exchange);
    const { transaction } = exchange;
    const index = exchange.header('CamelSplitIndex');
    if (!body.single || !transaction || typeof index !== 'number' || !this.#mayGather())
      return this.#write(body, exchange);
    const { binding } = this.endpoint;
    const draft = draftOf(
      binding,
      (body.records as unknown[])[0],
      this.endpoint.intakeFor(exchange),
      'whole',
      index + 1,
    );
    if (draft.object ?? draft.children) return this.#write(body, exchange);
    binding.host.joined(transaction, true);
    exchange.headers.set(COUNT_HEADER, 1);
    return Backlog.of(transaction).add(this.#sink, draft);
  }

  #mayGather(): boolean {
    const { operation, batch, returning } = this.options;
    this.#gathers ??=
      operation === 'create' && batch && !returning && !this.rejects && !mayBeCaught(this.endpoint.context);
    return this.#gathers && !this.endpoint.binding.host.isObserved();
  }

  async #write(body: Body, exchange: Exchange): Promise<void> {
    const { binding } = this.endpoint;
    const tally: Tally = { count: 0, rejected: 0, objects: [] };
    const inTurn = batchesOf(
      binding,
      body,
      this.endpoint.intakeFor(exchange),
      this.#extent,
      this.rejects !== undefined,
    );
    const batches = body.records instanceof RecordStream ? readingAhead(inTurn) : inTurn;
    if (this.rejects) {
      await binding.writing(async (transaction) => {
        for await (const batch of batches) await this.#keepGood(batch, exchange, transaction, tally);
      });
      exchange.headers.set(REJECTED_HEADER, tally.rejected);
    } else if (exchange.transaction && this.#leavesToCommit()) {
      await this.#putOff(batches, exchange.transaction, tally);
    } else {
      await this.#guard(async (transaction) => {
        for await (const { drafts } of batches) await this.#applyTo(drafts, transaction, tally);
      });
    }
    exchange.headers.set(COUNT_HEADER, tally.count);
    if (this.options.returning) exchange.body = body.single ? (tally.objects[0] ?? null) : tally.objects;
  }

  #leavesToCommit(): boolean {
    const { context, database } = this.endpoint;
    return (
      database !== undefined &&
      this.#mayGather() &&
      (this.#isLast ??= isAmongLastSteps(context.step, context.route, context))
    );
  }

  /** A row that the commit finds refused is still this step's failure. */
  async #putOff(batches: AsyncIterable<Batch>, transaction: Transaction, tally: Tally): Promise<void> {
    const { binding, context } = this.endpoint;
    const backlog = Backlog.of(transaction);
    backlog.onRefusal ??= (error) => markFailure(toError(error), { routeId: context.route.id, step: context.step });
    binding.host.joined(transaction, true);
    for await (const { drafts } of batches) {
      if (drafts.length >= BATCH_SIZE || drafts.some((draft) => draft.object ?? draft.children)) {
        await this.#guard((joined) => this.#applyTo(drafts, joined, tally));
        continue;
      }
      await backlog.addAll(this.#sink, drafts);
      tally.count += drafts.length;
    }
  }

  async #applyTo(drafts: Draft[], transaction: Transaction, tally: Tally): Promise<void> {
    tally.count += await this.#apply(drafts, transaction);
    if (this.options.returning) for (const { object } of drafts) tally.objects.push(object!);
  }

  async #keepGood(
    { drafts, records, misfits }: Batch,
    exchange: Exchange,
    transaction: Transaction,
    tally: Tally,
  ): Promise<void> {
    const refused: [unknown, Error][] = [...misfits];
    const { binding, context } = this.endpoint;
    const intake = this.endpoint.intakeFor(exchange);
    // A failed attempt has changed its drafts, so each further one starts from the records.
    const again = (index: number): Draft =>
      draftOf(binding, records[index], intake, this.#extent, drafts[index].number);
    const attempt = async (from: number, to: number, given?: Draft[]): Promise<void> => {
      const some = given ?? Array.from({ length: to - from }, (_, index) => again(from + index));
      try {
        await binding.host.transactions().transaction('NESTED', () => this.#applyTo(some, transaction, tally));
      } catch (error) {
        if (!(error instanceof DataError)) throw error;
        if (to - from === 1) return void refused.push([records[from], error]);
        const middle = (from + to) >> 1;
        await attempt(from, middle);
        await attempt(middle, to);
      }
    };
    await context.service(turns)(transaction, async () => {
      await Backlog.flush(transaction);
      if (drafts.length > 0) await attempt(0, drafts.length, drafts);
    });
    for (const [record, error] of refused) {
      const message = exchange.copy();
      message.body = record instanceof Sourced ? { ...(record.record as object) } : record;
      message.properties.set('CamelExceptionCaught', error);
      await this.rejects!(message);
      tally.rejected++;
    }
  }
}

function applierFor({ binding, dao }: Endpoint, { operation, by, returning }: ProducerOptions): Apply {
  const how = {
    ...checked('by', () => dao.mergeBy(by, operation === 'upsert' ? 'insert' : 'fail')),
    wantObjects: returning,
  };
  return async (drafts, transaction) => {
    await binding.table(transaction);
    if (operation === 'delete') return deleteIdentified(binding, drafts, how.by, transaction);
    if (operation !== 'create') await merge(binding, drafts, how, transaction);
    else {
      if (returning) for (const draft of drafts) draft.object ??= await objectOf(binding, draft);
      await insert(binding, drafts, transaction);
    }
    return drafts.length;
  };
}

/** One sink for each entity, so that the rows of several steps keep their order. */
function sinks(): (endpoint: Endpoint) => Sink {
  const known = new Map<object, Sink>();
  return ({ binding, database }) => {
    const independent = linksOf(binding.definition).length === 0;
    if (!known.has(binding))
      known.set(binding, {
        independent,
        database,
        write: (drafts, transaction) => insertUnobserved(binding, drafts, transaction),
      });
    return known.get(binding)!;
  };
}
