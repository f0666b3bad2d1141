import { createHash, createPrivateKey, X509Certificate } from 'node:crypto';

const MAGIC = 0xfeedfeed;
const PRIVATE_KEY = 1;
const DIGEST_SIZE = 20;
/** Part of the format: it is hashed with the password and the content. */
const INTEGRITY_PHRASE = 'Mighty Aphrodite';

export interface StoreEntry {
  readonly alias: string;
  /** In PEM. With a key, its chain. */
  readonly certificates: readonly string[];
  /** Unlocks the private key, and gives it in PEM. */
  readonly key?: (password: string) => string;
}

export function isJks(bytes: Buffer): boolean {
  return bytes.length > 4 && bytes.readUInt32BE(0) === MAGIC;
}

function sha1(password: string, ...parts: (Buffer | string)[]): Buffer {
  const hash = createHash('sha1').update(Buffer.from(password, 'utf16le').swap16());
  for (const part of parts) hash.update(part);
  return hash.digest();
}

/** The content of the DER value at the start, and what follows it. */
function der(bytes: Buffer): { content: Buffer; rest: Buffer } {
  const lengthSize = bytes[1] < 0x80 ? 0 : bytes[1] - 0x80;
  const end = 2 + lengthSize + (lengthSize === 0 ? bytes[1] : bytes.readUIntBE(2, lengthSize));
  return { content: bytes.subarray(2 + lengthSize, end), rest: bytes.subarray(end) };
}

/** After the algorithm's id come a salt, the key under a stream of chained digests, and a digest of the key. */
function unlock(sealed: Buffer, password: string): string {
  const { content } = der(der(der(sealed).content).rest);
  const key = Buffer.from(content.subarray(DIGEST_SIZE, -DIGEST_SIZE));
  let stream = content.subarray(0, DIGEST_SIZE);
  for (let at = 0; at < key.length; at++) {
    if (at % DIGEST_SIZE === 0) stream = sha1(password, stream);
    key[at] ^= stream[at % DIGEST_SIZE];
  }
  if (!sha1(password, key).equals(content.subarray(-DIGEST_SIZE))) throw new Error('keyPassword is wrong');
  return createPrivateKey({ key, format: 'der', type: 'pkcs8' }).export({ format: 'pem', type: 'pkcs8' }) as string;
}

/** The entries of a Java key store. As in Java, it is checked only if there is a password. */
export function readJks(bytes: Buffer, password: string | undefined): StoreEntry[] {
  const digest = password === undefined ? undefined : sha1(password, INTEGRITY_PHRASE, bytes.subarray(0, -DIGEST_SIZE));
  if (digest?.equals(bytes.subarray(-DIGEST_SIZE)) === false)
    throw new Error('its password is wrong, or it is damaged');
  let at = 8;
  const number = (size: number): number => bytes.readUIntBE((at += size) - size, size);
  const take = (size: number): Buffer => bytes.subarray(at, (at += size));
  const certificate = (): string => {
    // The name of its type.
    take(number(2));
    return new X509Certificate(take(number(4))).toString();
  };
  const entries: StoreEntry[] = [];
  for (let left = number(4); left > 0; left--) {
    const [kind, alias] = [number(4), take(number(2)).toString()];
    // When it was made.
    take(8);
    const sealed = kind === PRIVATE_KEY ? take(number(4)) : undefined;
    const certificates = Array.from({ length: sealed ? number(4) : 1 }, certificate);
    entries.push({ alias, certificates, key: sealed && ((keyPassword) => unlock(sealed, keyPassword)) });
  }
  return entries;
}
