import { decodeText, decodeTextLeniently } from '../../base/charset';
import { Refusal } from './binding';

const MOST_PARAMETERS = 1000;

function decode(text: string, charset: string | undefined): string {
  const spaced = text.replaceAll('+', ' ');
  if (!/[%\x80-\xff]/.test(spaced)) return spaced;
  const unescaped = spaced.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  const bytes = Buffer.from(unescaped, 'latin1');
  try {
    return charset ? decodeText(bytes, { charset }) : decodeTextLeniently(bytes).text;
  } catch {
    throw new Refusal(400, `a parameter is not valid ${charset ?? 'text'}`);
  }
}

/** The pairs of a query or a form. Unlike `URLSearchParams`, it also reads those of senders that do not use UTF-8. */
export function readParameters(text: string, charset?: string): [string, string][] {
  const pairs = text.split('&', MOST_PARAMETERS + 1);
  if (pairs.length > MOST_PARAMETERS) throw new Refusal(400, `there are more than ${MOST_PARAMETERS} parameters`);
  return pairs.flatMap((pair): [string, string][] => {
    const [name, ...value] = pair.split('=');
    return name === '' ? [] : [[decode(name, charset), decode(value.join('='), charset)]];
  });
}
