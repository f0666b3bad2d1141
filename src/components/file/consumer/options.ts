import { ConfigError } from '../../../base/errors';
import type { IdempotentRepository } from '../../../beans/idempotent/repository';
import { option, type Options } from '../../../engine/plugin/options';
import type { CommonOptions } from '../options';

/** A file as the beans of `filter` and `sorter` see it. */
export interface FileDescription {
  /** Its path from the endpoint's folder. */
  readonly fileName: string;
  readonly fileNameOnly: string;
  readonly absoluteFilePath: string;
  readonly fileLength: number;
  /** Epoch milliseconds. */
  readonly lastModified: number;
  readonly directory: boolean;
}

const choosing = {
  recursive: option.boolean('Reads the subfolders too, except those that files are moved to.').default(false),
  minDepth: option.integer('Leaves out files above this level; those in the folder itself are at 1.', { min: 0 }),
  maxDepth: option.integer('Leaves out files below this level.', { min: 0 }),
  include: option.text('A regular expression that the whole name must match, in any letter case.'),
  exclude: option.text('A regular expression for whole names to leave out, in any letter case.'),
  includeExt: option.list('The extensions to read, such as `xml,tar.gz`.'),
  excludeExt: option.list('The extensions to leave out.'),
  antInclude: option.list('Ant patterns for the paths to read, such as `**/*.csv`.'),
  antExclude: option.list('Ant patterns for the paths to leave out.'),
  antFilterCaseSensitive: option.boolean('Whether letter case counts in Ant patterns.').default(true),
  includeHiddenFiles: option.boolean('Reads files whose names start with a dot.').default(false),
  includeHiddenDirs: option.boolean('Reads subfolders whose names start with a dot.').default(false),
  filterFile: option.condition('A condition that a file must meet, such as `${file:size} > 0`.'),
  filterDirectory: option.condition('A condition that a subfolder must meet.'),
  filter: option.ref<{ accept(file: FileDescription): unknown }>(
    'A bean whose `accept(file)` is asked about each file and subfolder.',
    ['accept'],
  ),
};

const ordering = {
  sortBy: option.text('Keys such as `reverse:file:modified;ignoreCase:file:name`. Without it, files go by name.'),
  sorter: option.ref<{ compare(a: FileDescription, b: FileDescription): number }>(
    'A bean whose `compare(a, b)` orders the files.',
    ['compare'],
  ),
  shuffle: option.boolean('Takes the files in random order.').default(false),
  maxMessagesPerPoll: option.integer('How many files one poll takes, after sorting. 0 means all.').default(0),
  eagerMaxMessagesPerPoll: option.ignored('files are always sorted before they are limited'),
  preSort: option.ignored('files are always sorted before they are limited'),
  concurrentConsumers: option
    .integer('How many files are handled at once. With more than one, their order is not kept.', { min: 1 })
    .default(1),
};

const afterwards = {
  move: option.template('The folder, or the whole new name, of a file that is done. By default `.camel`.'),
  moveFailed: option.template('The folder, or the whole new name, of a file that failed. By default `.error`.'),
  preMove: option.template('The folder, or the whole new name, that a file is moved to before it is handled.'),
  delete: option.boolean('Deletes a file that is done.').default(false),
  noop: option.boolean('Leaves a file where it is, and turns `idempotent` on.').default(false),
  idempotent: option.boolean('Skips a file whose key has been handled before, also before a restart.'),
  idempotentKey: option.template("The key, such as `${file:name}-${file:modified}`. By default the file's path."),
  idempotentRepository: option.ref<IdempotentRepository>('Where the keys are kept. By default in `.guanaco/`.', [
    'contains',
  ]),
  idempotentEager: option.ignored('a key is reserved when its file is taken, and stored when the file is done'),
  inProgressRepository: option.ignored('the engine keeps its own record of the files in progress'),
  processStrategy: option.refused('use move, moveFailed, preMove, delete and readLock'),
  onCompletionExceptionHandler: option.refused('a move that fails is tried again'),
  probeContentType: option.refused('set the header in a bean', false),
  extendedAttributes: option.refused('read them in a bean, from the header CamelFileAbsolutePath'),
};

const readiness = {
  quietTime: option.duration(
    'How long a file must stay unchanged before it is read. By default `guanaco.file.quietTime`.',
  ),
  readLock: option
    .choice(
      ['none', 'markerFile', 'changed', 'rename', 'fileLock', 'idempotent', 'idempotent-changed', 'idempotent-rename'],
      'Further conditions for reading a file. With any value, a file must be quiet and is taken by one node only.',
    )
    .default('none'),
  readLockCheckInterval: option.duration('With `changed`, the least quiet time.'),
  readLockMinAge: option.duration('With `changed`, the least quiet time.').default(0),
  readLockMinLength: option.size('With `changed`, a smaller file is not read.').default(1),
  readLockMarkerFile: option.boolean('With `changed`, also keeps a `.camelLock` file.').default(true),
  readLockDeleteOrphanLockFiles: option.boolean('Removes the `.camelLock` files found at the start.').default(true),
  readLockRemoveOnCommit: option.boolean('With `idempotent`, does not keep the key of a file that is done.'),
  readLockRemoveOnRollback: option.refused('a file that failed is parked, and its key is not kept', true),
  readLockTimeout: option
    .duration('How long `--once` and `pollEnrich` wait for a file that is being written. 0 means for ever.')
    .default('10s'),
  readLockLoggingLevel: option.ignored('`guanaco status` says why a file waits'),
  readLockIdempotentReleaseDelay: option.ignored('a file is looked at again after it has been claimed'),
  readLockIdempotentReleaseAsync: option.ignored('a file is looked at again after it has been claimed'),
  exclusiveReadLockStrategy: option.refused('use readLock, quietTime or doneFileName'),
};

const polling = {
  initialDelay: option.duration('The wait before the first poll.').default(0),
  delay: option.duration('The wait between polls. If it is not set, 500 ms, or less when the folder changes.'),
  timeUnit: option
    .choice(['MILLISECONDS', 'SECONDS', 'MINUTES', 'HOURS', 'DAYS'], 'Multiplies `delay` and `initialDelay`.')
    .default('MILLISECONDS'),
  useFixedDelay: option.boolean('Counts `delay` from the end of a poll, not from its start.').default(true),
  greedy: option.boolean('Polls again at once after a poll that found files.').default(false),
  repeatCount: option.integer('Ends after this many polls. 0 means never.').default(0),
  backoffMultiplier: option.integer('How many polls are skipped once `backoffIdleThreshold` is reached.', { min: 0 }),
  backoffIdleThreshold: option.integer('How many empty polls in a row start `backoffMultiplier`.', { min: 0 }),
  backoffErrorThreshold: option.ignored('a folder that cannot be read is always backed off from'),
  scheduler: option.choice(['none', 'spring', 'quartz', 'quartz2'], 'Any but `none` polls by `scheduler.cron`.'),
  'scheduler.cron': option.text('When to poll, with seconds first: `0 0/5 8-18 ? * MON-FRI`.'),
  'scheduler.timeZone': option.text("The time zone of `scheduler.cron`. By default the machine's."),
  'scheduler.triggerId': option.ignored('there is no Quartz scheduler to name it to'),
  'scheduler.triggerGroup': option.ignored('there is no Quartz scheduler to name it to'),
  sendEmptyMessageWhenIdle: option.boolean('A poll that finds nothing gives a message with no body.').default(false),
  bridgeErrorHandler: option.boolean("Hands a failed poll to the route's error handler as well.").default(false),
  startingDirectoryMustExist: option.boolean('A missing folder stops the start.').default(false),
  directoryMustExist: option.boolean('A missing folder is an outage even if it has never been there.').default(false),
  runLoggingLevel: option.ignored('polls are not logged'),
  scheduledExecutorService: option.ignored('polls need no thread'),
  startScheduler: option.refused('set autoStartup="false" on the route', true),
  pollStrategy: option.refused('a poll that fails is backed off from and tried again'),
};

export const consumerOptions = { ...choosing, ...ordering, ...afterwards, ...readiness, ...polling };

export type ConsumerOptions = Options<typeof consumerOptions> & CommonOptions;

export function checkConsumerOptions(options: ConsumerOptions): void {
  if (options.delete && options.move) throw new ConfigError('delete=true and move exclude each other; leave one out');
  if (options.shuffle && (options.sortBy !== undefined || options.sorter)) {
    throw new ConfigError('shuffle=true and sorting exclude each other; leave one out');
  }
  if (options.scheduler !== undefined && options.scheduler !== 'none' && options['scheduler.cron'] === undefined) {
    throw new ConfigError(`scheduler=${options.scheduler} needs scheduler.cron`);
  }
}
