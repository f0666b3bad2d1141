/** What to do when a published file's name is taken. */
export type IfExists = 'replace' | 'keep-both' | 'discard' | { readonly moveTo: string };

/**
 * A change to a local file that follows a commit. `staged` names a hidden file beside the target. An action is
 * pending for as long as that file exists, which is why none can take effect twice.
 */
export type FileAction =
  | { readonly op: 'publish'; readonly target: string; readonly staged: string; readonly ifExists?: IfExists }
  | { readonly op: 'append'; readonly target: string; readonly staged: string }
  | { readonly op: 'delete'; readonly target: string; readonly staged: string }
  | ArchiveAction;

/** Takes an input out of its inbox, if it still is the delivery that was handled. */
export interface ArchiveAction {
  readonly op: 'archive';
  readonly target: string;
  /** The `fileIdentity` of the input. */
  readonly identity: string;
  /** Where it goes; a file already there is kept too. Without it, the input is deleted. */
  readonly to?: string;
}

/** The files that these actions write or delete. */
export function targetsOf(actions: readonly FileAction[]): string[] {
  return actions.filter(({ op }) => op !== 'archive').map(({ target }) => target);
}
