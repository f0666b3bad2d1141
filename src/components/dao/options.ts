import { ConfigError, toError } from '../../base/errors';
import { timeZone as zoneNamed } from '../../base/time-zone';
import type { IntakeRules } from '../../dao/records/intake';
import { compileDatePattern } from '../../dao/values/date-pattern';
import { option, type Options } from '../../engine/plugin/options';

const WRITES = ['create', 'update', 'save', 'upsert', 'delete'] as const;
const BULK_WRITES = ['updateAll', 'deleteAll'] as const;
export const READS = ['findById', 'findByIds', 'findOne', 'findAll', 'iterateAll', 'count', 'refresh'] as const;

export const commonOptions = {
  entity: option.text('The entity, as the DAO configuration names it.').required(),
  factory: option.text('The DAO factory, where several have this entity.'),
  where: option.map(
    'Criteria that must all hold: `where.city=Leeds`, `where.total.gte=${header.least}`, `where.paidOn.null=true`. Values are Simple templates and are always bound.',
  ),
  defaultFilter: option.boolean("Whether the DAO's default filter applies as well as `where`.").default(false),
  sort: option.text('The order of the objects: `city, name desc`. Default: by key.'),
  set: option.map(
    'Values to set, as Simple templates: by `updateAll`, or by the consumer on each object that it has handled.',
  ),
  decimalSeparator: option.choice(['.', ','], 'The decimal mark of numbers that come as text. It settles `1,234`.'),
  thousandsSeparator: option.text('The thousands mark of numbers that come as text.'),
  dateOrder: option.choice(['dmy', 'mdy'], 'Whether the day or the month comes first. It settles `03/04/2026`.'),
  dateFormat: option.text('Java patterns for dates in an unusual spelling, separated by `|`: `dd.MM.yy HH:mm`.'),
  dateEpoch: option.choice(
    ['1900', '1904'],
    "Reads numbers such as `46085` as a spreadsheet's date serials, counted from this year.",
  ),
  timeZone: option.text('The zone of timestamps that name none, such as `Europe/Berlin`. Default: UTC.'),
  round: option
    .boolean('Round decimals to their scale and cut times to milliseconds, instead of refusing them.')
    .default(false),
};

export const producerOptions = {
  operation: option
    .choice([...WRITES, ...BULK_WRITES, ...READS], 'What to do. `save` is another name for `update`.')
    .default('create'),
  by: option.list('The properties that identify an object for `update`, `upsert` and `delete`. Default: the key.'),
  id: option.template(
    'The key, or list of keys, for `findById`, `findByIds` and `delete`. Default: what the body holds.',
  ),
  offset: option.template('How many objects to skip.'),
  limit: option.template('The most objects to find.'),
  lock: option.boolean('Keep other transactions from changing the objects found until this one ends.').default(false),
  returning: option
    .boolean('After `create`, `update` or `upsert` the body is what was stored, with keys.')
    .default(false),
  ignore: option.list('Columns, elements and attributes that are to be left out; `*` for all that match no property.'),
  element: option.text('The XML element that stands for one object. Default: the name of the entity.'),
  columns: option.list('The property for each cell, where rows are arrays. Default: the first row names them.'),
  rejects: option.uri(
    'Where records go that do not fit or that the store refuses. The others are kept. Default: one bad record fails the message.',
  ),
  batch: option
    .boolean(
      'Whether `create` may gather the parts of a split and write them in bulk. It does so only where no handler could catch a refused row.',
    )
    .default(true),
};

export const consumerOptions = {
  consumeDelete: option.boolean('Whether each object is deleted once it has been handled. Give this or `set`.'),
  setOnFailure: option.map(
    'Values to set on an object whose message failed. Without them it is passed over until the next start.',
  ),
  delay: option.duration('The pause after a poll that found nothing more.').default(500),
  initialDelay: option.duration('The pause before the first poll.').default(0),
  maxMessagesPerPoll: option.integer('How many objects one poll fetches.', { min: 1 }).default(500),
};

export type CommonOptions = Options<typeof commonOptions>;
export type ProducerOptions = CommonOptions & Options<typeof producerOptions>;
export type ConsumerOptions = CommonOptions & Options<typeof consumerOptions>;

/** The rules for reading values, checked. */
export function rulesOf(options: CommonOptions & { readonly ignore?: readonly string[] }): IntakeRules {
  const { decimalSeparator, thousandsSeparator, dateOrder, dateFormat, dateEpoch, timeZone, round, ignore } = options;
  if (
    thousandsSeparator !== undefined &&
    (thousandsSeparator === decimalSeparator || !/^\D$/u.test(thousandsSeparator))
  ) {
    throw new ConfigError('thousandsSeparator must be one character other than a digit and the decimalSeparator');
  }
  checked('dateFormat', () => dateFormat?.split('|').map(compileDatePattern));
  checked('timeZone', () => timeZone && zoneNamed(timeZone));
  return { decimalSeparator, thousandsSeparator, dateOrder, dateFormat, dateEpoch, timeZone, round, ignore };
}

/** Makes a fault that shows when an option is tried out a fault of the configuration. */
export function checked<T>(name: string, attempt: () => T): T {
  try {
    return attempt();
  } catch (error) {
    throw new ConfigError(`${name}: ${toError(error).message}`, { cause: error });
  }
}
