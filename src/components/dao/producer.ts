import { ConfigError } from '../../base/errors';
import type { Key } from '../../dao/entity/definition';
import type { AnyObject } from '../../dao/entity/infer';
import { allOf } from '../../dao/query/criteria';
import type { StoreQuery } from '../../dao/query/query';
import type { Exchange } from '../../engine/message/exchange';
import type { EndpointContext } from '../../engine/plugin/context';
import type { Processor } from '../../engine/plugin/contracts';
import { Endpoint } from './endpoint';
import { checked, type ProducerOptions, READS } from './options';
import { compileValues, compileWhere, valueOf } from './selection';
import { COUNT_HEADER, guardOf, RecordWriter } from './writing';

type Operation = ProducerOptions['operation'];

const OF_RECORDS: Operation[] = ['create', 'update', 'save', 'upsert', 'delete'];
const LISTS: Operation[] = ['findOne', 'findAll', 'iterateAll'];
const FILTERED: Operation[] = [...LISTS, 'findById', 'count', 'updateAll', 'deleteAll'];

/** The operations that each option works with. With any other it is refused: `delete` must not ignore a `where`. */
const OPERATIONS_OF: Partial<Record<keyof ProducerOptions, Operation[]>> = {
  where: FILTERED,
  defaultFilter: FILTERED,
  sort: [...LISTS, 'findByIds'],
  offset: LISTS,
  limit: ['findAll', 'iterateAll'],
  lock: [...LISTS, 'findById'],
  set: ['updateAll'],
  id: ['findById', 'findByIds', 'delete'],
  by: ['update', 'save', 'upsert', 'delete'],
  returning: ['create', 'update', 'save', 'upsert'],
  ignore: OF_RECORDS,
  element: OF_RECORDS,
  columns: OF_RECORDS,
  rejects: OF_RECORDS,
};

function isGiven(value: unknown): boolean {
  if (value instanceof Map) return value.size > 0;
  return Array.isArray(value) ? value.length > 0 : value !== undefined && value !== false;
}

/** How many objects a read has found. `count` gives that number itself. */
function countOf(found: unknown): number {
  if (typeof found === 'number') return found;
  if (Array.isArray(found)) return found.length;
  return found ? 1 : 0;
}

export async function createProducer(options: ProducerOptions, context: EndpointContext): Promise<Processor> {
  const { operation } = options;
  for (const [name, operations] of Object.entries(OPERATIONS_OF)) {
    if (!isGiven(options[name as keyof ProducerOptions]) || operations.includes(operation)) continue;
    throw new ConfigError(`${name} does not apply to operation=${operation}; it is for ${operations.join(', ')}`);
  }
  const reads = READS.some((read) => read === operation);
  const endpoint = await Endpoint.of(options, context, !reads || options.lock);
  if (reads) return reader(options, endpoint);
  if (operation === 'updateAll' || operation === 'deleteAll') return bulkWriter(options, endpoint);
  const writer = new RecordWriter(endpoint, options, options.rejects && (await context.producer(options.rejects)));
  if (operation !== 'delete') return (exchange) => writer.process(exchange);
  const guard = guardOf(endpoint);
  return async (exchange) => {
    if (!options.id && (options.by.length > 0 || !holdsKeys(exchange))) return writer.process(exchange);
    const keys = await keysOf(options, exchange);
    exchange.headers.set(COUNT_HEADER, await guard(() => endpoint.dao.deleteByIds(keys)));
  };
}

function holdsKeys({ body }: Exchange): boolean {
  const isKey = (value: unknown): boolean =>
    typeof value === 'number' || typeof value === 'bigint' || (typeof value === 'string' && !/^\s*[<[{]/.test(value));
  return Array.isArray(body) ? body.length > 0 && body.every(isKey) : isKey(body);
}

async function keysOf({ id }: ProducerOptions, exchange: Exchange): Promise<Key[]> {
  const given = await valueOf(id ?? (() => exchange.body), exchange);
  return (Array.isArray(given) ? given : [given ?? null]) as Key[];
}

async function bulkWriter(options: ProducerOptions, endpoint: Endpoint): Promise<Processor> {
  const { dao } = endpoint;
  const [where, values] = [await compileWhere(options, endpoint), await compileValues('set', options.set, endpoint)];
  if (options.operation === 'updateAll' && options.set.size === 0)
    throw new ConfigError('updateAll needs values, such as set.status=done');
  const guard = guardOf(endpoint);
  return async (exchange) => {
    const [condition, row] = [await where(exchange), await values(exchange)];
    const count = await guard(() =>
      options.operation === 'updateAll'
        ? dao.updateMatching(condition, row)
        : dao.deleteMatching(condition, options.defaultFilter ? 'allDefaultDeleted' : 'allDeleted'),
    );
    exchange.headers.set(COUNT_HEADER, count);
  };
}

async function reader(options: ProducerOptions, endpoint: Endpoint): Promise<Processor> {
  const { dao, binding } = endpoint;
  const where = await compileWhere(options, endpoint);
  const criteria = binding.criteria();
  const sort = checked('sort', () => criteria.sort(options.sort));
  const queryFor = async (exchange: Exchange): Promise<StoreQuery> => ({
    where: await where(exchange),
    sort,
    offset: options.offset && criteria.amount('offset', await valueOf(options.offset, exchange)),
    limit: options.limit && criteria.amount('limit', await valueOf(options.limit, exchange)),
    lock: options.lock ? 'wait' : undefined,
  });
  const read = async (exchange: Exchange): Promise<unknown> => {
    const query = await queryFor(exchange);
    switch (options.operation) {
      case 'count':
        return binding.count(query.where);
      case 'findOne':
        return (await binding.find({ ...query, limit: 1 }))[0] ?? null;
      case 'findById': {
        const keys = await keysOf(options, exchange);
        const key = criteria.key(keys.length === 1 ? keys[0] : keys);
        return key === null
          ? null
          : ((await binding.find({ ...query, where: allOf([binding.withKeys([key]), query.where]) }))[0] ?? null);
      }
      case 'findByIds': {
        const keys = await keysOf(options, exchange);
        return dao.findByIds(
          keys.length === 1 && typeof keys[0] === 'string' ? keys[0].split(',') : keys,
          options.sort,
        );
      }
      case 'refresh':
        return dao.refresh(exchange.body as AnyObject);
      case 'iterateAll': {
        const transaction = binding.reading();
        return { [Symbol.asyncIterator]: () => binding.iterate(query, transaction) };
      }
      default:
        return binding.find(query);
    }
  };
  return async (exchange) => {
    const found = (exchange.body = await read(exchange));
    if (options.operation === 'iterateAll') return;
    exchange.headers.set(COUNT_HEADER, countOf(found));
  };
}
