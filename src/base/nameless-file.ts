import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';

/** Opens a scratch file for reading and writing. It has no name, so that even a kill leaves nothing behind. */
export async function openNameless(folder: string): Promise<fs.promises.FileHandle> {
  await fs.promises.mkdir(folder, { recursive: true });
  const file = path.join(folder, `guanaco-spool-${randomUUID()}`);
  const handle = await fs.promises.open(file, 'wx+', 0o600);
  await fs.promises.unlink(file);
  return handle;
}
