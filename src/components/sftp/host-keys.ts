import { createHash, createHmac } from 'node:crypto';
import fs from 'node:fs';
import { decodeTextLeniently } from '../../base/charset';
import { errorCode } from '../../base/errors';

export interface Trust {
  readonly knownHostsFile: string | undefined;
  readonly fingerprints: readonly string[];
  readonly isStrict: boolean;
}

interface KnownKey {
  readonly type: string;
  readonly key: Buffer;
  readonly isRevoked: boolean;
}

function matchesPattern(pattern: string, name: string): boolean {
  const source = pattern.replace(/[^\w]/g, (char) => (char === '*' ? '.*' : char === '?' ? '.' : `\\${char}`));
  return new RegExp(`^${source}$`, 'i').test(name);
}

/** The first field of a line: a hashed name, or patterns of which those with `!` rule a name out. */
function namesHost(field: string, name: string): boolean {
  if (field.startsWith('|1|')) {
    const [salt, hash] = field.slice(3).split('|');
    return createHmac('sha1', Buffer.from(salt, 'base64')).update(name).digest('base64') === hash;
  }
  const matching = field.split(',').filter((pattern) => matchesPattern(pattern.replace(/^!/, ''), name));
  return matching.length > 0 && !matching.some((pattern) => pattern.startsWith('!'));
}

function readKnownKeys(file: string, name: string): KnownKey[] {
  let text = '';
  try {
    text = decodeTextLeniently(fs.readFileSync(file)).text;
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw error;
  }
  return text.split(/[\r\n]+/).flatMap((line) => {
    const fields = line.trim().split(/\s+/);
    const marker = fields[0].startsWith('@') ? fields.shift() : undefined;
    if (fields.length < 3 || fields[0].startsWith('#') || marker === '@cert-authority' || !namesHost(fields[0], name))
      return [];
    return [{ type: fields[1], key: Buffer.from(fields[2], 'base64'), isRevoked: marker === '@revoked' }];
  });
}

/** What is on record about one server's keys. Make one for each connection, so that a mended file is seen. */
export class HostKeys {
  readonly #name: string;
  readonly #known: KnownKey[];

  constructor(
    host: string,
    port: number,
    private readonly trust: Trust,
  ) {
    this.#name = (port === 22 ? host : `[${host}]:${port}`).toLowerCase();
    this.#known = trust.knownHostsFile === undefined ? [] : readKnownKeys(trust.knownHostsFile, this.#name);
  }

  /** The algorithms whose keys are on record. A server with several keys must be asked for one of these. */
  get algorithms(): string[] {
    const types = this.#known.filter(({ isRevoked }) => !isRevoked).map(({ type }) => type);
    return types.flatMap((type) => (type === 'ssh-rsa' ? ['rsa-sha2-512', 'rsa-sha2-256', type] : [type]));
  }

  /** Why the key that the server showed is not to be trusted, if it is not. */
  whyNot(key: Buffer): string | undefined {
    const { fingerprints, knownHostsFile, isStrict } = this.trust;
    const fingerprint = `SHA256:${createHash('sha256').update(key).digest('base64').replace(/=+$/, '')}`;
    const same = this.#known.filter((known) => known.key.equals(key));
    if (same.some(({ isRevoked }) => isRevoked)) return `its key ${fingerprint} is revoked in ${knownHostsFile}`;
    // A `+` that was not written inside RAW(...) has been read as a space.
    if (same.length > 0 || fingerprints.some((given) => given.replaceAll(' ', '+') === fingerprint)) return undefined;
    if (fingerprints.length > 0 || this.algorithms.length > 0) {
      return (
        `its key ${fingerprint} is not the one on record, so this may be another machine; ` +
        "ask the server's owner whether the key has changed"
      );
    }
    if (!isStrict) return undefined;
    return (
      `its key ${fingerprint} is not on record; check it with the server's owner, then set ` +
      `hostKeyFingerprint=RAW(${fingerprint}) or add ${this.#name} to ${knownHostsFile ?? 'a knownHostsFile'}`
    );
  }
}
