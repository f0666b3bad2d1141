import { checkVersion } from '../../../tx/format';
import type { Outgoing } from '../broker/publisher';

const VERSION = 1;

export function encodeMessage(message: Outgoing): string {
  return JSON.stringify({ version: VERSION, ...message, body: message.body.toString('base64') });
}

export function decodeMessage(text: string): Outgoing {
  const { version, body, ...rest } = JSON.parse(text) as Omit<Outgoing, 'body'> & { version: number; body: string };
  checkVersion(version, VERSION, 'a message in the outbox');
  return { ...rest, body: Buffer.from(body, 'base64') };
}
