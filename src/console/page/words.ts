const WHOLE = new Intl.NumberFormat('en');
const ROUNDED = new Intl.NumberFormat('en', { maximumSignificantDigits: 3, maximumFractionDigits: 2 });
const MOMENT = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeStyle: 'medium' });

export function count(value: number): string {
  return WHOLE.format(value);
}

export function rounded(value: number): string {
  return ROUNDED.format(value);
}

export function duration(milliseconds: number): string {
  if (milliseconds < 0.1) return '<0.1 ms';
  if (milliseconds < 1000) return `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`;
  return milliseconds < 120_000 ? `${(milliseconds / 1000).toFixed(1)} s` : `${Math.round(milliseconds / 60_000)} min`;
}

/** In the browser's time zone. */
export function moment(iso: string): string {
  return MOMENT.format(new Date(iso));
}
