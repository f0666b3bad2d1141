import { checkCharset } from '../../../base/charset';
import type { EndpointContext } from '../../../engine/plugin/context';
import { digest } from '../../../tx/files/moves';
import { destination, type Destination, intoFolder } from '../destination';
import type { Folder } from '../folder';
import { handovers } from '../handovers';
import { DoneFileName } from '../names';
import { fileSettings } from '../options';
import { ARCHIVE_FOLDER, ERROR_FOLDER, Filter } from './filter';
import { Memory } from './memory';
import { checkConsumerOptions, type ConsumerOptions } from './options';
import { compileSorting, type Sorting } from './sorting';

/** A consumer's options, compiled. */
export interface Source {
  readonly folder: Folder;
  readonly options: ConsumerOptions;
  readonly context: EndpointContext;
  /** A poller fetches files for a step of another input's route. */
  readonly role: 'route' | 'poller';
  /** Tells this consumer from the project's others, alike on all nodes and after a restart. */
  readonly scope: string;
  readonly filter: Filter;
  readonly sort: Sorting;
  readonly memory: Memory;
  readonly doneFile: DoneFileName | undefined;
  readonly quietTime: number;
  readonly minLength: number;
  readonly usesMarkers: boolean;
  /** The same files are taken at every poll. */
  readonly rereads: boolean;
  readonly move: Destination;
  readonly moveFailed: Destination;
  readonly preMove: Destination | undefined;
}

/** Routes without ids are numbered through the project, so that number would change whenever a route is added. */
function scopeOf(folder: Folder, context: EndpointContext, role: Source['role']): string {
  const place = folder.storage.nameOf(folder.root);
  const { id } = context.route;
  const sameFolder = context.routes.filter((route) => route.id !== id && route.from.path === context.uri.path);
  return digest(`${place}|${role}|${/^route\d+$/.test(id) ? sameFolder.length : id}`).slice(0, 10);
}

function quietTimeOf(options: ConsumerOptions, context: EndpointContext): number {
  const { readLock, readLockCheckInterval = 0, readLockMinAge } = options;
  const quietTime = options.quietTime ?? context.settings(fileSettings).quietTime;
  return readLock.endsWith('changed') ? Math.max(quietTime, readLockCheckInterval, readLockMinAge) : quietTime;
}

/** Camel moves nothing on a server unless it is told to, so `idempotent` alone is how its routes ask for `noop`. */
function leavesFilesOnServer({ storage }: Folder, options: ConsumerOptions): boolean {
  const isIdempotent = options.idempotent ?? options.idempotentRepository !== undefined;
  return !storage.isLocal && isIdempotent && !options.move && !options.delete;
}

export async function createSource(
  folder: Folder,
  given: ConsumerOptions,
  context: EndpointContext,
  role: Source['role'],
): Promise<Source> {
  const options = leavesFilesOnServer(folder, given) ? { ...given, noop: true } : given;
  checkConsumerOptions(options);
  checkCharset(options.charset);
  const { readLock, doneFileName, move, moveFailed, preMove, noop, jailStartingDirectory: jailed } = options;
  if (readLock === 'fileLock') {
    context.warn("readLock=fileLock: Node cannot see other programs' locks; a file is read once it is quiet");
  }
  if (noop && (move || options.delete))
    context.notice('noop=true leaves files alone, so move and delete have no effect');
  if (folder.storage.isLocal) context.service(handovers).addInbox(folder.file(''));
  const scope = scopeOf(folder, context, role);
  const memory = new Memory(folder, options, context, scope);
  const changed = readLock.endsWith('changed');
  return {
    folder,
    options,
    context,
    role,
    scope,
    memory,
    filter: new Filter(folder, options, context),
    sort: await compileSorting(folder, options, context),
    doneFile: doneFileName === undefined ? undefined : new DoneFileName(doneFileName),
    quietTime: quietTimeOf(options, context),
    minLength: changed ? options.readLockMinLength : 0,
    usesMarkers:
      folder.storage.isLocal && (readLock === 'markerFile' || (readLock === 'changed' && options.readLockMarkerFile)),
    rereads: noop && !memory.isIdempotent && !preMove,
    move: move ? destination(folder, move, jailed) : intoFolder(folder, ARCHIVE_FOLDER),
    moveFailed: moveFailed ? destination(folder, moveFailed, jailed) : intoFolder(folder, ERROR_FOLDER),
    preMove: preMove && destination(folder, preMove, jailed),
  };
}
