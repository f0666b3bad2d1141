import os from 'node:os';
import path from 'node:path';
import { ConfigError } from '../../base/errors';
import type { EndpointContext, EngineContext } from '../../engine/plugin/context';
import { transactions } from '../../engine/transactions/service';
import { Folder, refuseExpression } from '../file/folder';
import { addressOf } from './address';
import { type Access, loadClient } from './connect';
import { serverOptions, type ServerOptions } from './options';
import { SftpStorage } from './storage';

const FINGERPRINT = /^SHA256:[A-Za-z0-9+/ ]{43}$/;

/** One storage, and so one connection, for all endpoints that reach a server in the same way. */
function storages(engine: EngineContext): (access: Access) => SftpStorage {
  const known = new Map<string, SftpStorage>();
  const manager = engine.service(transactions);
  engine.onStart(() => loadClient(engine.folder) && manager.recover());
  engine.onStop(async () => {
    // Commits that are still being carried out need their connections.
    await manager.close();
    await Promise.all([...known.values()].map((storage) => storage.close()));
  });
  return (access) => {
    const names = Object.keys(serverOptions).filter((name) => name !== 'host' && name !== 'directoryName');
    const values = names.map((name) => access.options[name as keyof ServerOptions]);
    const key = JSON.stringify([access.address.server, access.address.password, values]);
    if (!known.has(key)) known.set(key, new SftpStorage(access, engine));
    return known.get(key)!;
  };
}

function accessOf(options: ServerOptions, context: EndpointContext): Access {
  const { hostKeyFingerprint: fingerprints, strictHostKeyChecking, useUserKnownHostsFile } = options;
  const address = addressOf(options);
  const located = (file: string | undefined): string | undefined =>
    file === undefined ? undefined : context.resource(file.replace(/^~(?=[/\\])/, os.homedir()));
  const privateKeyFile = located(options.privateKeyFile ?? options.privateKeyUri);
  if (privateKeyFile === undefined && address.password === undefined) {
    context.warn(`${address.server} has neither password nor privateKeyFile, so logging in will most likely fail`);
  }
  const odd = fingerprints.find((fingerprint) => !FINGERPRINT.test(fingerprint));
  if (odd !== undefined)
    throw new ConfigError(`"${odd}" is not a fingerprint; write it as ssh-keygen -l prints it: SHA256:...`);
  if (strictHostKeyChecking === 'no') {
    context.warn(`strictHostKeyChecking=no lets any machine pose as ${address.host}; set hostKeyFingerprint instead`);
  }
  const usersFile =
    useUserKnownHostsFile && fingerprints.length === 0 ? path.join(os.homedir(), '.ssh', 'known_hosts') : undefined;
  const knownHostsFile = located(options.knownHostsFile ?? options.knownHostsUri) ?? usersFile;
  const trust = { knownHostsFile, fingerprints, isStrict: strictHostKeyChecking === 'yes' };
  return { address, options, trust, privateKeyFile, projectFolder: context.folder };
}

/** The folder that an `sftp:` endpoint names. Nothing connects yet. */
export function remoteFolder(options: ServerOptions, context: EndpointContext): Folder {
  const access = accessOf(options, context);
  const { folder } = access.address;
  refuseExpression(folder, context.uri);
  const storage = context.service(storages)(access);
  return new Folder(storage, storage.path.resolve('~', folder), folder);
}
