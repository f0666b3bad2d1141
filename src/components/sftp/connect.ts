import fs from 'node:fs';
import type { Algorithms, Client, ConnectConfig, SFTPWrapper } from 'ssh2';
import { OutageError, toError } from '../../base/errors';
import { requirePeer } from '../../base/peer';
import type { Address } from './address';
import { HostKeys, type Trust } from './host-keys';
import type { ServerOptions } from './options';

/** All that it takes to reach a server. */
export interface Access {
  readonly address: Address;
  readonly options: ServerOptions;
  readonly trust: Trust;
  readonly privateKeyFile: string | undefined;
  readonly projectFolder: string;
}

export interface Connection {
  readonly sftp: SFTPWrapper;
  /** Ends it at once. */
  close(): void;
}

interface SftpClient {
  readonly client: Client;
  connect(config: ConnectConfig): Promise<SFTPWrapper>;
}

type Listeners = Record<'error' | 'end' | 'close', (error?: Error) => void>;
type SftpClientClass = new (name: string, listeners: Listeners) => SftpClient;

/** In the order of preference of ssh2, which accepts no others by default. */
const HOST_KEY_ALGORITHMS = [
  'ssh-ed25519',
  'ecdsa-sha2-nistp256',
  'ecdsa-sha2-nistp384',
  'ecdsa-sha2-nistp521',
  'rsa-sha2-512',
  'rsa-sha2-256',
  'ssh-rsa',
];

export function loadClient(projectFolder: string): SftpClientClass {
  return requirePeer('ssh2-sftp-client', 'sftp:', projectFolder);
}

function algorithmsOf(
  { ciphers, keyExchangeProtocols, serverHostKeys, compression }: ServerOptions,
  keys: HostKeys,
): Algorithms {
  const given = (list: readonly string[]): string[] | undefined => (list.length > 0 ? [...list] : undefined);
  const isKnown = (algorithm: string): number => Number(keys.algorithms.includes(algorithm));
  return {
    cipher: given(ciphers),
    kex: given(keyExchangeProtocols),
    serverHostKey: given(serverHostKeys) ?? HOST_KEY_ALGORITHMS.toSorted((a, b) => isKnown(b) - isKnown(a)),
    compress: compression > 0 ? ['zlib@openssh.com', 'zlib', 'none'] : undefined,
  } as Algorithms;
}

/**
 * Connects and logs in. A refused key or password is an outage too: no message is at fault, and an operator can mend it.
 * `onLost` is told when the connection ends, perhaps more than once.
 */
export async function connect(
  access: Access,
  onLost: (cause?: Error) => void,
  halted: AbortSignal,
): Promise<Connection> {
  const { address, options, trust, privateKeyFile } = access;
  const { host, port, username, password } = address;
  const library = new (loadClient(access.projectFolder))('guanaco', { error: onLost, end: onLost, close: onLost });
  const close = (): void => void library.client.end().destroy();
  let distrust: string | undefined;
  halted.addEventListener('abort', close);
  const late = setTimeout(close, options.connectTimeout + 1000);
  try {
    const keys = new HostKeys(host, port, trust);
    library.client.on('keyboard-interactive', (_name, _instructions, _language, prompts, answer) =>
      answer(prompts.map(({ echo }) => (echo ? '' : (password ?? '')))),
    );
    const sftp = await library.connect({
      host,
      port,
      username,
      password,
      tryKeyboard: password !== undefined,
      privateKey: privateKeyFile === undefined ? undefined : fs.readFileSync(privateKeyFile),
      passphrase: options.privateKeyPassphrase,
      readyTimeout: options.connectTimeout,
      keepaliveInterval: options.serverAliveInterval,
      keepaliveCountMax: options.serverAliveCountMax,
      algorithms: algorithmsOf(options, keys),
      hostVerifier: (key: Buffer) => (distrust = keys.whyNot(key)) === undefined,
    });
    library.client.setNoDelay(true);
    sftp.on('close', () => onLost()).on('error', onLost);
    return { sftp, close };
  } catch (cause) {
    close();
    const reason = distrust ?? toError(cause).message.replace(/^getConnection: /, '');
    throw new OutageError(`cannot connect to ${address.server}: ${reason}`, {
      cause,
      javaClass: 'java.net.ConnectException',
    });
  } finally {
    clearTimeout(late);
    halted.removeEventListener('abort', close);
  }
}
