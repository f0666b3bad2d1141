import type { Awaitable } from '../../base/awaitable';
import { DataError, isOutage, toError } from '../../base/errors';
import type { IdempotentRepository } from '../../beans/idempotent/repository';
import { storedKeys } from '../../beans/idempotent/stored';
import type { Exchange } from '../../engine/message/exchange';
import { defineStep } from '../../engine/plugin/definitions';
import { option, type Options } from '../../engine/plugin/options';
import type { Transaction } from '../../tx/transaction';
import { lastingName } from '../stored/lasting-name';
import { textOf } from '../values';
import { afterSteps } from '../work-scope';
import { PendingKeys } from './pending-keys';

const idempotentOptions = {
  expression: option.expression("Gives the message's key.").required(),
  idempotentRepository: option.ref<IdempotentRepository>('Where keys are kept. By default, in `.guanaco/`.', [
    'contains',
  ]),
  eager: option.boolean('A key counts as seen while its first message is still under way.').default(true),
  completionEager: option.boolean('The key is kept once the nested steps succeed, whatever follows.').default(false),
  skipDuplicate: option
    .boolean('With false, duplicates run the steps too, marked `CamelDuplicateMessage`.')
    .default(true),
  removeOnFailure: option.boolean('With false, the key of a message with bad data is kept too.').default(true),
  steps: option.steps('Run for the first message with each key.'),
};

/** A key that a message has taken. Both calls may be repeated. */
interface Taken {
  keep(): void;
  giveBack(): Awaitable<unknown>;
}

const pendingKeys = (): WeakMap<IdempotentRepository, PendingKeys> => new WeakMap();

async function takeIn(
  transaction: Transaction,
  key: string,
  repository: IdempotentRepository,
): Promise<Taken | undefined> {
  if (!(await repository.add(key, transaction))) return undefined;
  return {
    keep: () => undefined,
    giveBack: () => transaction.status === 'active' && repository.remove(key, transaction),
  };
}

async function takeFrom(
  keys: PendingKeys,
  key: string,
  { unit }: Exchange,
  eager: boolean,
): Promise<Taken | undefined> {
  const pending = await keys.take(key, unit, eager);
  return (
    pending && {
      keep: () => void (pending.settled = true),
      giveBack: () => keys.drop(pending),
    }
  );
}

async function runFirst(exchange: Exchange, taken: Taken, options: Options<typeof idempotentOptions>): Promise<void> {
  const { steps, completionEager, removeOnFailure } = options;
  const { transaction } = exchange;
  // After an outage the input comes again, and must not be taken for its own duplicate.
  const isUndone = (failure: Error | undefined): boolean =>
    removeOnFailure ? failure !== undefined || exchange.failureHandled : isOutage(failure);
  const judge = async (failure: Error | undefined): Promise<void> => {
    await (isUndone(failure) ? taken.giveBack() : taken.keep());
  };
  try {
    await steps(exchange);
  } catch (error) {
    await judge(toError(error));
    throw error;
  }
  if (completionEager || isUndone(undefined)) await judge(undefined);
  else if (!transaction || exchange.part) afterSteps(exchange, judge);
  else transaction.registerSynchronization({ beforeCompletion: () => judge(undefined) });
}

export const idempotentConsumer = defineStep({
  name: 'idempotentConsumer',
  doc: 'Runs its steps only for the first message with each key. A key is kept only if the work succeeds.',
  coversRest: true,
  options: idempotentOptions,
  create(options, context) {
    const { expression, eager, skipDuplicate, steps } = options;
    const repository = options.idempotentRepository ?? storedKeys(context, lastingName(context));
    const shared = context.service(pendingKeys);
    const keys = shared.get(repository) ?? new PendingKeys(repository);
    shared.set(repository, keys);

    return async (exchange) => {
      const key = textOf(await expression(exchange), exchange);
      if (key === '') {
        throw new DataError(`the message has no key: ${expression.text ?? 'the expression'} is empty`, {
          javaClass: 'org.apache.camel.processor.idempotent.NoMessageIdException',
        });
      }
      const { transaction } = exchange;
      const taken = await (transaction ? takeIn(transaction, key, repository) : takeFrom(keys, key, exchange, eager));
      if (taken) return runFirst(exchange, taken, options);
      exchange.properties.set('CamelDuplicateMessage', true);
      if (!skipDuplicate) await steps(exchange);
    };
  },
});
