import fs from 'node:fs';
import type { ConnectionOptions } from 'node:tls';
import type { Tls } from '../settings';

export function tlsOptions({ verify, caFile, certificateFile, keyFile }: Tls): ConnectionOptions {
  const read = (file?: string): string | undefined => file && fs.readFileSync(file, 'utf8');
  return {
    rejectUnauthorized: verify !== 'none',
    ca: read(caFile),
    cert: read(certificateFile),
    key: read(keyFile),
    ...(verify === 'ca' && { checkServerIdentity: () => undefined }),
  };
}
