import { shortened } from '../../base/shortened';
import type { FailedMessage } from '../../engine/dead-letters/letter';
import type { ContentView, FailedList } from '../monitor/views';
import { confirmDiscard, onPress } from './actions';
import { call, reasonOf } from './api';
import { find, fromTemplate, Rows, setText } from './dom';
import { count, moment } from './words';

const LONGEST_CAUSE = 2000;

/** The error, and those of its causes that say something more. */
function causeOf({ errors }: FailedMessage): string {
  const news = errors.filter(({ message }, index) => !errors.slice(0, index).some((e) => e.message.includes(message)));
  const text = news.map(({ name, message }) => message || name).join('\nCaused by: ');
  return shortened(text, LONGEST_CAUSE);
}

function placeOf({ routeId, step, file, retrying }: FailedMessage): string {
  const parts = [
    step ? `At step ${step.id} of ${step.routeId} (${step.at}).` : routeId && `In ${routeId}.`,
    file?.parkedAt && `Parked as ${file.parkedAt}.`,
    retrying && 'A retry is due.',
  ];
  return parts.filter(Boolean).join(' ');
}

async function loadContent(row: HTMLElement, { id, size }: FailedMessage): Promise<void> {
  try {
    const { text, isBinary, isWhole } = await call<ContentView>('GET', 'failed', id, 'content');
    const about = `${isWhole ? 'All' : 'The beginning'} of the ${count(size)} bytes as they arrived`;
    setText(find('.about', row), `${about}${isBinary ? ', in hexadecimal' : ''}.`);
    setText(find('.content', row), text);
  } catch (error) {
    setText(find('.about', row), `It cannot be read: ${reasonOf(error)}`);
  }
}

function create(message: FailedMessage): HTMLElement {
  const { id, input, time, file } = message;
  const row = fromTemplate('failed-row');
  const [retry, discard, details] = [
    find('.retry', row),
    find('.discard', row),
    find<HTMLDetailsElement>('details', row),
  ];
  setText(find('.name', row), input);
  setText(find('time', row), moment(time));
  setText(find('.cause', row), causeOf(message));
  retry.ariaLabel = `Retry ${input}`;
  discard.ariaLabel = `Discard ${input}`;
  find('summary', row).ariaLabel = `Content of ${input}`;
  details.addEventListener('toggle', () => void (details.open && loadContent(row, message)));
  onPress(retry, async () => {
    await call('POST', 'failed', id, 'retry');
    return file ? `The file is back at ${file.returnTo}.` : `${input} goes to its route again.`;
  });
  onPress(discard, async () => {
    const fate = file?.parkedAt ? `The file ${file.parkedAt} stays where it is.` : 'Its content is deleted for good.';
    if (!(await confirmDiscard(`${input} can then no longer be retried from here. ${fate}`))) return undefined;
    await call('DELETE', 'failed', id);
    return `${input} is discarded.`;
  });
  return row;
}

const list = find('#failed');
const rows = new Rows<FailedMessage>(list, {
  // A message that fails again may keep its id.
  keyOf: ({ id, time }) => id + time,
  create,
  update: (row, message) => setText(find('.where', row), placeOf(message)),
});

export function showFailed({ total, messages }: FailedList): void {
  const hadFocus = list.contains(document.activeElement);
  rows.show(messages);
  // The row with the focus has gone. The keyboard goes on from the top of the list, not of the page.
  if (hadFocus && !list.contains(document.activeElement)) find('#failed-title').focus({ preventScroll: true });
  const older = total - messages.length;
  setText(find('#failed-more'), older > 0 ? `and ${count(older)} older ones, which guanaco failed lists` : '');
}

export function showFailedUnknown(reason: string): void {
  setText(find('#failed-more'), `The list cannot be read just now: ${reason}`);
}
