import { option, type Options } from '../../engine/plugin/options';

export const serverOptions = {
  host: option
    .text("`user@host:port/folder`. The folder counts from the user's home, or after a second slash from the root.")
    .required(),
  port: option.integer('The port, if `host` does not say. By default 22.', { min: 1, max: 65_535 }),
  directoryName: option.text('The folder, if `host` does not say.'),
  username: option.text('The user, if `host` does not say.'),
  password: option.text('The password. Write it as `RAW({{name}})`, so that no character of it is decoded.'),
  privateKeyFile: option.text('A private key in OpenSSH, PEM or PuTTY format.'),
  privateKeyUri: option.text('The same as `privateKeyFile`.'),
  privateKeyPassphrase: option.text('The passphrase of the private key.'),
  strictHostKeyChecking: option
    .choice(['yes', 'no'], 'With `no`, a server whose key is not on record is trusted. A changed key never is.')
    .default('yes'),
  knownHostsFile: option.text("The servers' keys, in OpenSSH's `known_hosts` format."),
  knownHostsUri: option.text('The same as `knownHostsFile`.'),
  useUserKnownHostsFile: option.boolean('Reads `~/.ssh/known_hosts` if no other keys are named.').default(true),
  hostKeyFingerprint: option.list(
    "Fingerprints of the server's keys as `ssh-keygen -l` prints them: `RAW(SHA256:...)`.",
  ),
  connectTimeout: option.duration('How long connecting and logging in may take.').default('10s'),
  timeout: option
    .duration('How long the server may stay silent while an answer is due. 0 means no limit.')
    .default('30s'),
  serverAliveInterval: option.duration('How often an idle connection is tested. 0 means never.').default(0),
  serverAliveCountMax: option.integer('How many such tests may go unanswered.', { min: 1 }).default(3),
  disconnect: option.boolean('Closes the connection as soon as it is idle, not after a minute.').default(false),
  ciphers: option.list('The ciphers to offer, in place of the usual ones.'),
  keyExchangeProtocols: option.list('The key exchanges to offer, in place of the usual ones.'),
  serverHostKeys: option.list('The kinds of host key to accept, in place of the usual ones.'),
  compression: option.integer('Above 0, asks for compression.', { min: 0 }).default(0),
  binary: option.ignored('SFTP always transfers bytes as they are'),
  passiveMode: option.ignored('SFTP has one connection'),
  stepwise: option.ignored('files are named by their paths'),
  separator: option.ignored('SFTP paths have forward slashes'),
  streamDownload: option.ignored('a large file is downloaded to disk, not into memory'),
  localWorkDirectory: option.ignored('a large file is downloaded into .guanaco'),
  fastExistsCheck: option.ignored('a file is looked for without listing its folder'),
  existDirCheckUsingLs: option.ignored('a folder is looked for without listing it'),
  bulkRequests: option.ignored('transfers always keep several requests under way'),
  soTimeout: option.ignored('the option timeout covers it'),
  sendNoop: option.ignored('a broken connection is replaced'),
  disconnectOnBatchComplete: option.ignored('an idle connection is closed; see disconnect'),
  maximumReconnectAttempts: option.ignored('a server that is down is backed off from and tried again'),
  reconnectDelay: option.ignored('a server that is down is backed off from and tried again'),
  throwExceptionOnConnectFailed: option.ignored('a server that is down is an outage'),
  ignoreFileNotFoundOrPermissionError: option.ignored('a file that cannot be read never holds up the others'),
  preferredAuthentications: option.ignored('the key is tried first, then the password'),
  jschLoggingLevel: option.ignored('there is no JSch'),
  useList: option.refused('the folder must be listable', true),
  download: option.refused('files are always downloaded', true),
  autoCreateKnownHostsFile: option.refused('record the key with ssh-keyscan, or set hostKeyFingerprint', false),
  proxy: option.refused('forward a local port to the server instead'),
  privateKey: option.refused('use privateKeyFile'),
  keyPair: option.refused('use privateKeyFile'),
  knownHosts: option.refused('use knownHostsFile or hostKeyFingerprint'),
};

export type ServerOptions = Options<typeof serverOptions>;
