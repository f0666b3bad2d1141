import fs from 'node:fs';
import { createSecureContext, type SecureContextOptions } from 'node:tls';
import { ConfigError, toError } from '../../base/errors';
import type { Context } from '../../engine/plugin/context';
import { isJks, readJks } from './jks';

interface Store {
  readonly resource: string;
  readonly password: string | undefined;
}

/** What cannot be used shows at load, and not at the first connection. */
function fromStore(
  { resource }: Store,
  context: Context,
  read: (bytes: Buffer) => SecureContextOptions,
): SecureContextOptions {
  const file = context.resource(resource);
  try {
    const options = read(fs.readFileSync(file));
    createSecureContext(options);
    return options;
  } catch (cause) {
    throw new ConfigError(`the key store ${resource} cannot be used: ${toError(cause).message}`, { cause });
  }
}

/** The own key and certificate, from JKS or PKCS #12. */
export function identityIn(
  store: Store,
  keyPassword: string | undefined,
  alias: string | undefined,
  context: Context,
): SecureContextOptions {
  return fromStore(store, context, (bytes) => {
    if (!isJks(bytes)) {
      if (alias !== undefined)
        throw new Error('certAlias needs a JKS store; export that one key to a store of its own');
      return { pfx: bytes, passphrase: store.password };
    }
    const keys = readJks(bytes, store.password).filter(
      (entry) => entry.key && (alias ?? entry.alias).toLowerCase() === entry.alias,
    );
    if (keys.length !== 1) throw new Error(`it has ${keys.length} keys that fit, and one is needed; see certAlias`);
    return { key: keys[0].key!(keyPassword ?? store.password ?? ''), cert: keys[0].certificates.join('') };
  });
}

/** The trusted certificates, from JKS or PEM. */
export function trustIn(store: Store, context: Context): SecureContextOptions {
  return fromStore(store, context, (bytes) => {
    if (bytes.includes('-----BEGIN CERTIFICATE-----')) return { ca: bytes };
    if (!isJks(bytes)) throw new Error('a trust store must be JKS or PEM; export it with keytool -list -rfc');
    return { ca: readJks(bytes, store.password).map(({ certificates }) => certificates[0]) };
  });
}
