import type { RouteView } from '../monitor/views';
import { find, setText } from './dom';
import { rounded } from './words';

/** A young engine's few readings are spread over a minute, not squeezed into a corner. */
const LEAST_SECONDS = 60;
const RECENT_READINGS = 5;

/** The next 1, 2 or 5 times a power of ten. */
function ceilingOf(value: number): number {
  const power = 10 ** Math.floor(Math.log10(Math.max(value, 1)));
  return [1, 2, 5, 10].map((step) => step * power).find((candidate) => candidate >= value)!;
}

/** One bar for each rate, the last at the right edge, each standing on its `floor`. The chart is 100 by 100. */
function bars(rates: readonly number[], floors: readonly number[], slots: number, ceiling: number): string {
  const width = 100 / slots;
  const percent = (rate: number): number => (100 * rate) / ceiling;
  return rates
    .map((rate, index) => {
      const left = 100 - (rates.length - index - 0.1) * width;
      // A single failure among thousands must still show.
      const height = Math.max(percent(rate), 2);
      return rate > 0 ? `M${left} ${100 - percent(floors[index] ?? 0)}v${-height}h${0.8 * width}v${height}z` : '';
    })
    .join('');
}

export function showThroughput({ id, throughput }: RouteView): void {
  const { completed, failed, intervalSeconds, capacity } = throughput;
  const perMinute = LEAST_SECONDS / intervalSeconds;
  const slots = Math.min(Math.max(1, Math.ceil(completed.length / perMinute)) * perMinute, capacity);
  const peak = Math.max(0, ...completed.map((rate, index) => rate + failed[index]));
  const ceiling = ceilingOf(peak);
  const recent = completed.slice(-RECENT_READINGS);
  const now = `${rounded(recent.reduce((sum, rate) => sum + rate / recent.length, 0))} a second`;

  setText(find('#throughput-title'), `Throughput of ${id}`);
  setText(find('#rate'), now);
  setText(find('#chart-top'), `${rounded(ceiling)}/s`);
  setText(find('#chart-span'), `${slots / perMinute} min ago`);
  find('#chart').ariaLabel = `Messages: lately ${now}, and at most ${rounded(peak)}`;
  find('#chart-completed').setAttribute('d', bars(completed, [], slots, ceiling));
  find('#chart-failed').setAttribute('d', bars(failed, completed, slots, ceiling));
}
