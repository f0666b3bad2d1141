import path from 'node:path';
import { buffer, debounceTime, type Observable, Subject } from 'rxjs';
import { toError } from '../base/errors';
import type { Logger } from '../base/logger';
import { isInside } from '../base/paths';

/** An editor saves in several steps; this many milliseconds without one end a change. */
const SETTLED = 150;
/** Files at the top of a project that configure it. */
const CONFIGURATION = /\.(properties|ya?ml|xml)$/;
const EDITORS_OWN = /^[.#]|~$|\.(swp|tmp)$/;

export interface ProjectWatcher {
  /** The absolute paths that changed, in batches. */
  readonly changes$: Observable<string[]>;
  /** Also watches these files and folders, and whatever comes into being under their names. */
  add(places: Iterable<string>): void;
  close(): Promise<void>;
}

/** Watches what a project is made of, and not the folders that its messages pass through. */
export async function watchProject(folder: string, first: readonly string[], logger: Logger): Promise<ProjectWatcher> {
  const { watch } = await import('chokidar');
  const places = new Set(first);
  const matters = (file: string): boolean =>
    (path.dirname(file) === folder && CONFIGURATION.test(file)) || [...places].some((place) => isInside(place, file));
  const leadsToAPlace = (file: string): boolean => [...places].some((place) => isInside(file, place));
  const watcher = watch([folder, ...places], {
    ignoreInitial: true,
    ignored: (file) => !matters(file) && !leadsToAPlace(file),
  });
  const changed = new Subject<string>();
  watcher.on('all', (event, file) => {
    if (!event.endsWith('Dir') && matters(file) && !EDITORS_OWN.test(path.basename(file))) changed.next(file);
  });
  watcher.on('error', (error) => logger.warn({ err: error }, `changes may go unnoticed: ${toError(error).message}`));
  await new Promise<void>((resolve) => watcher.once('ready', resolve));
  return {
    changes$: changed.pipe(buffer(changed.pipe(debounceTime(SETTLED)))),
    add(more) {
      const added = [...more].filter((place) => !matters(place));
      for (const place of added) places.add(place);
      watcher.add(added);
    },
    close: () => watcher.close(),
  };
}
