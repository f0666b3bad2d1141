import { reasonOf } from './api';
import { find, setText } from './dom';

const NOTICE_SHOWN = 6000;

/** Sent on the document when what the page shows is out of date. */
export const STALE = 'guanaco-stale';

let hiding: number | undefined;

/** Bad news stays for longer. */
function tell(text: string, isBad: boolean): void {
  const notice = find('#notice');
  setText(notice, text);
  notice.classList.toggle('refused', isBad);
  clearTimeout(hiding);
  hiding = window.setTimeout(() => setText(notice, ''), NOTICE_SHOWN * (isBad ? 3 : 1));
}

/**
 * Makes a button do something, one press at a time, and tells the action's answer or its failure.
 * Meanwhile the button is only marked as disabled, because one that really is loses the focus.
 */
export function onPress(button: HTMLElement, action: () => Promise<string | undefined>): void {
  async function press(): Promise<void> {
    if (button.ariaDisabled === 'true') return;
    button.ariaDisabled = 'true';
    try {
      const news = await action();
      if (news) tell(news, false);
    } catch (error) {
      tell(`Not done: ${reasonOf(error)}`, true);
    }
    button.ariaDisabled = null;
    document.dispatchEvent(new Event(STALE));
  }
  button.addEventListener('click', () => void press());
}

export function confirmDiscard(text: string): Promise<boolean> {
  const dialog = find<HTMLDialogElement>('#confirm');
  setText(find('#confirm-text'), text);
  find('#confirm-yes').onclick = () => dialog.close('yes');
  find('#confirm-no').onclick = () => dialog.close();
  dialog.returnValue = '';
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue === 'yes')));
}
