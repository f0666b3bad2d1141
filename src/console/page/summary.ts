import type { EngineStatus, RouteStatus } from '../../engine/status/status';
import { find, Rows, setText } from './dom';
import { count, moment } from './words';

const alerts = new Rows<string>(find('#alerts'), {
  keyOf: (text) => text,
  create: () => Object.assign(document.createElement('li'), { className: 'alert' }),
  update: setText,
});

export function showState(element: HTMLElement, state: string): void {
  setText(element, state);
  element.dataset.state = state;
}

/** The head of the page, the outages and the totals. */
export function showSummary({
  name,
  state,
  host,
  pid,
  startedAt,
  routes,
  outages,
  failedMessages,
}: EngineStatus): void {
  document.title = `${name} · Guanaco`;
  setText(find('#engine-name'), name);
  showState(find('#engine-state'), state);
  setText(find('#engine-facts'), `process ${pid} on ${host}${startedAt ? `, since ${moment(startedAt)}` : ''}`);
  alerts.show(outages.map(({ resource, since, reason }) => `Outage of ${resource} since ${moment(since)}: ${reason}`));

  const total = (of: (route: RouteStatus) => number): string =>
    count(routes.reduce((sum, route) => sum + of(route), 0));
  // A message that one route hands to another is still one message.
  const completed = total(({ from, completed }) => (/^(direct|seda|vm)\b/.test(from) ? 0 : completed));
  setText(find('#total-completed'), completed);
  setText(
    find('#total-under-way'),
    total(({ underWay }) => underWay.length),
  );
  setText(
    find('#total-waiting'),
    total(({ waiting, backlog }) => Math.max(waiting.length, backlog)),
  );
  setText(find('#total-failed'), failedMessages === undefined ? 'unknown' : count(failedMessages));
  find('#total-failed').classList.toggle('bad', failedMessages !== 0);
}

export function showLostContact(reason: string): void {
  showState(find('#engine-state'), 'unreachable');
  alerts.show([`The engine does not answer (${reason}). What you see is from before; the page keeps trying.`]);
}

export function showSignedOut(): void {
  showState(find('#engine-state'), '');
  alerts.show([]);
}
