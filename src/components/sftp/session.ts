import path from 'node:path';
import type { OpenMode, SFTPWrapper } from 'ssh2';
import { OutageError, toError } from '../../base/errors';
import { type Access, connect, type Connection } from './connect';

const IDLE = 60_000;
const IDLE_WITH_DISCONNECT = 200;

/** SFTP's status codes as the system's. OpenSSH answers 5 for a name that it cannot use, and 4 for most else. */
const CODES: Readonly<Record<number, string>> = { 2: 'ENOENT', 3: 'EACCES', 4: 'EFAILURE', 5: 'EINVAL', 8: 'ENOTSUP' };

export type Request<T> = (sftp: SFTPWrapper, done: (error?: Error | null, value?: T) => void) => void;

/** One connection. Once it has ended, all of its requests fail as an outage; handles do not outlive it. */
export class Session {
  readonly #pending = new Set<(error: Error) => void>();
  #connection!: Connection;
  #home = '';
  #handles = 0;
  #lost: Error | undefined;
  #timer: NodeJS.Timeout | undefined;

  private constructor(private readonly access: Access) {}

  static async open(access: Access, halted: AbortSignal): Promise<Session> {
    const session = new Session(access);
    session.#connection = await connect(
      access,
      (cause) => session.close(cause?.message ?? 'the server closed it'),
      halted,
    );
    try {
      session.#home = await session.ask<string>('.', (sftp, done) => sftp.realpath('.', done));
    } catch (cause) {
      session.close('the home folder cannot be found');
      throw new OutageError(`cannot use ${access.address.server}: ${toError(cause).message}`, { cause });
    }
    return session;
  }

  get isOpen(): boolean {
    return this.#lost === undefined;
  }

  /** The server's name for a path of ours. A relative one counts from the folder above `~`, which is the home. */
  locate(file: string): string {
    if (file.startsWith('/')) return file;
    return path.posix.join(this.#home, file === '~' || file.startsWith('~/') ? `.${file.slice(1)}` : `../${file}`);
  }

  /** Sends one request about a file. A refusal has a system error's `code`. */
  ask<T = void>(file: string, request: Request<T>): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      if (this.#lost) return reject(this.#lost);
      const done = (error?: Error | null, value?: T): void => {
        this.#pending.delete(reject);
        this.#setTimer();
        if (error) reject(this.#translate(error, file));
        else resolve(value as T);
      };
      if (this.#pending.add(reject).size === 1) this.#setTimer();
      try {
        request(this.#connection.sftp, done);
      } catch (error) {
        // The library throws at once for an extension that the server lacks.
        done(Object.assign(toError(error), /not support/.test(toError(error).message) ? { code: 8 } : {}));
      }
    });
  }

  /** Opens a file for `use`, and closes it. A failure to close counts, because servers may report a full disk there. */
  async withFile<T>(file: string, flags: OpenMode, use: (handle: Buffer) => Promise<T>): Promise<T> {
    const handle = await this.ask<Buffer>(file, (sftp, done) => sftp.open(this.locate(file), flags, done));
    this.#handles++;
    this.#setTimer();
    const [used] = await Promise.allSettled([use(handle)]);
    this.#handles--;
    const [closed] = await Promise.allSettled([this.ask(file, (sftp, done) => sftp.close(handle, done))]);
    if (used.status === 'rejected') throw used.reason;
    if (closed.status === 'rejected') throw closed.reason;
    return used.value;
  }

  close(why: string): void {
    if (this.#lost) return;
    this.#lost = this.#broken(why);
    clearTimeout(this.#timer);
    (this.#connection as Connection | undefined)?.close();
    for (const reject of this.#pending) reject(this.#lost);
    this.#pending.clear();
  }

  #broken(why: string): Error {
    return new OutageError(`the connection to ${this.access.address.server} ended: ${why}`, {
      javaClass: 'java.net.SocketException',
    });
  }

  #translate(error: Error, file: string): Error {
    const code = CODES[(error as { code?: number }).code ?? 0] as string | undefined;
    if (code === undefined) return this.#broken(error.message);
    return Object.assign(new Error(`${file} on ${this.access.address.server}: ${error.message}`), { code });
  }

  /** Runs from the last answer: to the timeout while more are due, and otherwise to the end of an idle connection. */
  #setTimer(): void {
    const { timeout, disconnect } = this.access.options;
    clearTimeout(this.#timer);
    const isIdle = this.#pending.size === 0;
    if (this.#lost || (!isIdle && timeout === 0) || (isIdle && this.#handles > 0)) return;
    const wait = isIdle ? (disconnect ? IDLE_WITH_DISCONNECT : IDLE) : timeout;
    this.#timer = setTimeout(() => this.close(isIdle ? 'it was idle' : `no answer came for ${timeout} ms`), wait);
  }
}
