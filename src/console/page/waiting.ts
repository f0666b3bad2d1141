import { MOST_REPORTED, type RouteStatus } from '../../engine/status/status';
import { find, fromTemplate, Rows, setText } from './dom';
import { count, duration } from './words';

const MOST_SHOWN = 100;
/** Inputs that pass more quickly than this would only flicker. */
const SLOW = 2000;

interface Input {
  readonly routeId: string;
  readonly name: string;
  readonly reason: string;
}

const filter = find<HTMLInputElement>('#waiting-filter');
const rows = new Rows<Input>(find('#waiting'), {
  keyOf: ({ routeId, name }) => `${routeId}\n${name}`,
  create: () => fromTemplate('waiting-row'),
  update(row, { routeId, name, reason }) {
    setText(find('.name', row), name);
    setText(find('.reason', row), reason);
    row.title = `Route ${routeId}`;
  },
});
let inputs: Input[] = [];
let isPartial = false;

function render(): void {
  const wanted = filter.value.trim().toLowerCase();
  const found = inputs.filter(({ name, reason }) => `${name} ${reason}`.toLowerCase().includes(wanted));
  rows.show(found.slice(0, MOST_SHOWN));
  setText(find('#waiting + .empty'), wanted ? 'Nothing of that name is waiting.' : 'Nothing is waiting.');
  const notes = [
    found.length > MOST_SHOWN && `And ${count(found.length - MOST_SHOWN)} more.`,
    isPartial && `Only ${count(MOST_REPORTED)} files of a folder are looked at.`,
  ];
  setText(find('#waiting-more'), notes.filter(Boolean).join(' '));
}

filter.addEventListener('input', render);

/** The rarest reasons come first: in a long backlog, those are the inputs that someone is looking for. */
export function showWaiting(routes: readonly RouteStatus[]): void {
  inputs = routes.flatMap(({ id: routeId, waiting, underWay }) => [
    ...waiting.map((input) => ({ routeId, ...input })),
    ...underWay
      .filter(({ milliseconds }) => milliseconds >= SLOW)
      .map(({ name, milliseconds }) => ({ routeId, name, reason: `being handled for ${duration(milliseconds)}` })),
  ]);
  isPartial = routes.some(({ waiting, backlog }) => Math.max(waiting.length, backlog) >= MOST_REPORTED);
  const often = new Map<string, number>();
  for (const { reason } of inputs) often.set(reason, (often.get(reason) ?? 0) + 1);
  inputs.sort((a, b) => often.get(a.reason)! - often.get(b.reason)!);
  render();
}
