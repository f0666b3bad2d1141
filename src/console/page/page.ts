// The console's page: asks the engine again and again, and hands the answers to the parts that show them.
import type { EngineStatus } from '../../engine/status/status';
import type { FailedList, RouteView } from '../monitor/views';
import { STALE } from './actions';
import { call, hasToken, keepToken, reasonOf, Refusal } from './api';
import { showThroughput } from './chart';
import { showDiagram } from './diagram';
import { find, setText } from './dom';
import { showFailed, showFailedUnknown } from './failed';
import { showRoutes } from './routes';
import { showLostContact, showSignedOut, showSummary } from './summary';
import { showWaiting } from './waiting';

const LEAST_PAUSE = 1000;
/** An engine with a huge folder takes longer to answer. It is then left alone for this many times as long. */
const REST = 5;
const LONGEST_PAUSE = 15_000;
/** The failed messages are read when a count says that they have changed, and otherwise this often. */
const FAILED_EVERY = 30_000;

let failedSeen = '';
let isStale = false;
let wake = (): void => undefined;

async function refreshFailed({ state, startedAt, failedMessages, routes }: EngineStatus): Promise<void> {
  const signs = [startedAt, failedMessages, routes.map(({ failed }) => failed), Math.floor(Date.now() / FAILED_EVERY)];
  if (state !== 'running' || signs.join() === failedSeen) return;
  failedSeen = signs.join();
  try {
    showFailed(await call<FailedList>('GET', 'failed'));
  } catch (error) {
    failedSeen = '';
    showFailedUnknown(reasonOf(error));
  }
}

async function refresh(): Promise<void> {
  const status = await call<EngineStatus>('GET', 'status');
  find('#sign-in').hidden = true;
  find('main').hidden = false;
  showSummary(status);
  showWaiting(status.routes);
  const chosen = showRoutes(status.routes);
  find('#route').hidden = find('#throughput').hidden = chosen === undefined;
  if (chosen !== undefined) {
    const route = await call<RouteView>('GET', 'routes', chosen);
    showDiagram(route);
    showThroughput(route);
  }
  await refreshFailed(status);
}

function signIn(): Promise<void> {
  const [form, token] = [find('#sign-in'), find<HTMLInputElement>('#token')];
  showSignedOut();
  find('main').hidden = true;
  form.hidden = false;
  setText(find('#token-problem'), hasToken() ? 'The server does not accept that token.' : '');
  token.focus();
  return new Promise((resolve) => {
    form.onsubmit = (event) => {
      event.preventDefault();
      keepToken(token.value);
      token.value = '';
      resolve();
    };
  });
}

function refreshSoon(): void {
  isStale = true;
  wake();
}

function pause(milliseconds: number): Promise<void> {
  return new Promise((resolve) => {
    wake = resolve;
    // A tab that nobody looks at asks nothing.
    if (!document.hidden) setTimeout(resolve, Math.min(Math.max(milliseconds, LEAST_PAUSE), LONGEST_PAUSE));
  });
}

async function keepFresh(): Promise<never> {
  for (;;) {
    const began = performance.now();
    isStale = false;
    try {
      await refresh();
    } catch (error) {
      if (error instanceof Refusal && error.status === 401) await signIn().then(refreshSoon);
      else showLostContact(reasonOf(error));
    }
    if (!isStale) await pause(REST * (performance.now() - began));
  }
}

document.addEventListener(STALE, () => {
  failedSeen = '';
  refreshSoon();
});
document.addEventListener('visibilitychange', refreshSoon);
window.addEventListener('hashchange', refreshSoon);
void keepFresh();
