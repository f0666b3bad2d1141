// Spreadsheets hold a date as the days since the start of 1900 or, on old Macs, of 1904.

export type Epoch = '1900' | '1904';

export const DAY = 86_400_000;
/** The serial of 1 January 1970. */
const UNIX_DAY: Readonly<Record<Epoch, number>> = { 1900: 25_569, 1904: 24_107 };
/** The epoch of 1900 counts a 29 February 1900, which never was. */
const PHANTOM_DAY = 60;
const END_OF_9999 = Date.UTC(10_000, 0, 1);

/** ISO text with no zone, since a serial has none. Undefined if the number is no date. */
export function serialDateText(serial: number, epoch: Epoch): string | undefined {
  const is1900 = epoch === '1900';
  if (is1900 && Math.floor(serial) === PHANTOM_DAY) return undefined;
  const time = Math.round((serial - UNIX_DAY[epoch] + (is1900 && serial < PHANTOM_DAY ? 1 : 0)) * DAY);
  if (!(serial >= (is1900 ? 1 : 0) && time < END_OF_9999)) return undefined;
  return new Date(time).toISOString().replace(/(?:T00:00:00)?\.000Z$|Z$/, '');
}

/** The serial of a moment in UTC, in the epoch of 1900. Undefined where spreadsheets would disagree on it. */
export function dateSerial(moment: Date): number | undefined {
  const serial = moment.getTime() / DAY + UNIX_DAY[1900];
  return serial >= PHANTOM_DAY + 1 && moment.getTime() < END_OF_9999 ? serial : undefined;
}
