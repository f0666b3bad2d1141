import { type ManagerOptions, TransactionManager } from '../../src/tx/manager';
import { scratch } from '../support/folders';

const open: TransactionManager[] = [];
afterEach(() => Promise.all(open.splice(0).map((manager) => manager.close())));

/** A manager on a project folder, closed when the test ends. `outages` lists what it has reported. */
export function project(folder = scratch(), options: ManagerOptions = {}) {
  const outages: string[] = [];
  const manager = new TransactionManager({
    folder,
    onOutage: (resource, error) => outages.push(`${error ? 'down' : 'up'} ${resource.replace(`${folder}/`, '')}`),
    ...options,
  });
  open.push(manager);
  const write = (name: string, text = name) => manager.current!.files.write(`${folder}/out/${name}`, text);
  return { folder, manager, outages, write };
}

export function gate() {
  let open!: () => void;
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { open, opened };
}
