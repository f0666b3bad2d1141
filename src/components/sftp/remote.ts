import path from 'node:path';
import type { FileEntryWithStats, InputAttributes, OpenMode, Stats } from 'ssh2';
import { errorCode, isOutage, OutageError } from '../../base/errors';
import type { Archived, Archiving, Bytes, Entry, Facts } from '../file/storage';
import type { Access } from './connect';
import { type Request, Session } from './session';
import { download, type OpenFile, upload } from './transfer';

const { posix } = path;

export interface Attributes {
  readonly mode?: number;
  readonly modified?: number;
}

function kindOf(stats: Stats): Facts['kind'] {
  if (stats.isFile()) return 'file';
  if (stats.isDirectory()) return 'folder';
  return stats.isSymbolicLink() ? 'link' : 'other';
}

function factsOf(stats: Stats): Facts {
  return {
    kind: kindOf(stats),
    size: stats.size,
    modified: stats.mtime * 1000,
    changed: undefined,
    identity: `${stats.size}:${stats.mtime}`,
  };
}

function unless(code: string): (error: unknown) => undefined {
  return (error) => {
    if (errorCode(error) !== code) throw error;
    return undefined;
  };
}

/** The files of one server. It connects when it is first asked, and again after the connection has ended. */
export class Remote {
  #session: Promise<Session> | undefined;
  /** Hidden files that could not be removed, because the connection had ended. */
  readonly #litter = new Set<string>();
  #closed = false;

  constructor(
    private readonly access: Access,
    private readonly halted: AbortSignal,
  ) {}

  async list(folder: string): Promise<Entry[] | undefined> {
    const entries = await this.#ask<FileEntryWithStats[]>(folder, (at) => (sftp, done) => sftp.readdir(at, done)).catch(
      unless('ENOENT'),
    );
    // A name comes from the server, and must not lead out of its folder.
    const proper = entries?.filter(({ filename }) => !/^\.{0,2}$|[/\0]/.test(filename));
    return proper?.map(({ filename: name, attrs }) => ({ name, kind: factsOf(attrs).kind, facts: factsOf(attrs) }));
  }

  stat(file: string, follow = false): Promise<Facts | undefined> {
    return this.#ask<Stats>(file, (at) => (sftp, done) => sftp[follow ? 'stat' : 'lstat'](at, done)).then(
      factsOf,
      unless('ENOENT'),
    );
  }

  /** OpenSSH also answers for a name that is not there, so that is asked first. */
  async realPath(file: string): Promise<string | undefined> {
    if (!(await this.stat(file, true))) return undefined;
    return this.#ask<string>(file, (at) => (sftp, done) => sftp.realpath(at, done));
  }

  async makeFolder(folder: string, mode?: number): Promise<void> {
    const facts = await this.stat(folder, true);
    if (facts?.kind === 'folder') return;
    if (facts) throw Object.assign(new Error(`${folder} is not a folder`), { code: 'ENOTDIR' });
    if (posix.dirname(folder) !== folder) await this.makeFolder(posix.dirname(folder), mode);
    try {
      await this.#ask(folder, (at) => (sftp, done) => sftp.mkdir(at, done));
    } catch (error) {
      // Another writer may have been quicker.
      if (!(await this.stat(folder, true))) throw error;
    }
    await this.setAttributes(folder, { mode });
  }

  async remove(file: string): Promise<void> {
    await this.#ask(file, (at) => (sftp, done) => sftp.unlink(at, done)).catch(unless('ENOENT'));
  }

  /** Removes a file of our own: now if that works, else after the next upload. Never rejects. */
  async discard(file: string): Promise<void> {
    await this.remove(file).then(
      () => this.#litter.delete(file),
      (error: unknown) => (isOutage(error) ? this.#litter.add(file) : this.#litter.delete(file)),
    );
  }

  async freeName(file: string): Promise<string> {
    const { dir, name, ext } = posix.parse(file);
    const numbered = (number: number): string => (number === 0 ? file : posix.join(dir, `${name}.${number}${ext}`));
    let [taken, free] = [-1, 0];
    while (await this.stat(numbered(free))) [taken, free] = [free, free * 2 || 1];
    while (free - taken > 1) {
      const middle = (taken + free) >> 1;
      if (await this.stat(numbered(middle))) taken = middle;
      else free = middle;
    }
    return numbered(free);
  }

  /** The protocol's own rename, which fails if the new name is taken. */
  async rename(from: string, to: string): Promise<void> {
    const session = await this.#open();
    const rename = (): Promise<void> =>
      session.ask(to, (sftp, done) => sftp.rename(session.locate(from), session.locate(to), done));
    await this.#withFolder(to, rename);
  }

  /** In one step where the server can. Elsewhere the name is free for a moment. */
  async replace(from: string, to: string): Promise<void> {
    const session = await this.#open();
    try {
      await this.#withFolder(to, () =>
        session.ask(to, (sftp, done) => sftp.ext_openssh_rename(session.locate(from), session.locate(to), done)),
      );
    } catch (error) {
      if (errorCode(error) !== 'ENOTSUP') throw error;
      await this.remove(to);
      await this.rename(from, to);
    }
  }

  async archive({ file, identity, to }: Archiving): Promise<Archived> {
    const facts = await this.stat(file, true);
    if (!facts && !(await this.stat(posix.dirname(file), true)))
      throw new OutageError(`the folder of ${file} is missing`);
    if (facts?.identity !== identity) return facts ? 'changed' : 'gone';
    await (to === undefined ? this.remove(file) : this.rename(file, await this.freeName(to)));
    return 'archived';
  }

  /** Hands `use` at most `size` bytes of a file. */
  read<T>(file: string, size: number, use: (chunks: AsyncIterable<Buffer>) => Promise<T>): Promise<T> {
    return this.#withFile(file, 'r', (open) => use(download(open, size)));
  }

  /** Writes a file that is not there yet. Answers its size. */
  async create(file: string, content: Bytes): Promise<number> {
    this.#litter.delete(file);
    const size = await this.#withFile(file, 'wx', (open) => upload(open, content, 0));
    for (const leftover of [...this.#litter]) await this.discard(leftover);
    return size;
  }

  /** Adds to a file of this size, or creates it. */
  async append(file: string, size: number, content: Bytes): Promise<void> {
    await this.#withFile(file, 'a', (open) => upload(open, content, size));
  }

  /** Writes into a file that is there, from a position on. Answers the position after the last byte. */
  writeAt(file: string, position: number, content: Bytes): Promise<number> {
    return this.#withFile(file, 'r+', (open) => upload(open, content, position));
  }

  truncate(file: string, size: number): Promise<void> {
    return this.#ask(file, (at) => (sftp, done) => sftp.setstat(at, { size }, done));
  }

  async setAttributes(file: string, { mode, modified }: Attributes): Promise<void> {
    if (mode === undefined && modified === undefined) return;
    const times = modified === undefined ? {} : { atime: new Date(), mtime: new Date(modified) };
    const attributes: InputAttributes = { ...(mode === undefined ? {} : { mode }), ...times };
    await this.#ask(file, (at) => (sftp, done) => sftp.setstat(at, attributes, done));
  }

  async close(): Promise<void> {
    this.#closed = true;
    const [opened] = await Promise.allSettled([this.#session]);
    if (opened.status === 'fulfilled') opened.value?.close('the engine stopped');
  }

  async #open(): Promise<Session> {
    if (this.#closed) throw new OutageError('the engine has stopped');
    const opening = (this.#session ??= Session.open(this.access, this.halted));
    const [opened] = await Promise.allSettled([opening]);
    if (opened.status === 'fulfilled' && opened.value.isOpen) return opened.value;
    if (this.#session === opening) this.#session = undefined;
    if (opened.status === 'rejected') throw opened.reason;
    return this.#open();
  }

  async #ask<T = void>(file: string, request: (located: string) => Request<T>): Promise<T> {
    const session = await this.#open();
    return session.ask(file, request(session.locate(file)));
  }

  async #withFile<T>(file: string, flags: OpenMode, use: (open: OpenFile) => Promise<T>): Promise<T> {
    const session = await this.#open();
    let isOpened = false;
    const attempt = (): Promise<T> =>
      session.withFile(file, flags, (handle) => {
        isOpened = true;
        return use({ session, file, handle });
      });
    return !flags.startsWith('r') ? this.#withFolder(file, attempt, () => !isOpened) : attempt();
  }

  /** Runs an operation that creates `file`, making the file's folder if that is missing. */
  async #withFolder<T>(file: string, create: () => Promise<T>, mayRepeat = (): boolean => true): Promise<T> {
    try {
      return await create();
    } catch (error) {
      if (errorCode(error) !== 'ENOENT' || !mayRepeat()) throw error;
      await this.makeFolder(posix.dirname(file));
      return create();
    }
  }
}
