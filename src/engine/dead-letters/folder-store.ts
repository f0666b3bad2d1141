import fs from 'node:fs';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { errorCode } from '../../base/errors';
import { exists, namesIn, removeFile } from '../../tx/files/moves';
import type { TransactionManager } from '../../tx/manager';
import { decodeLetter, encodeLetter, type Letter, type LetterStore } from './letter';

/** `<id>.body` and `<id>.json` in one folder. The JSON is written last, and lies in `retry/` while a retry is due. */
export class FolderStore implements LetterStore {
  constructor(
    private readonly folder: string,
    private readonly manager: TransactionManager,
  ) {}

  async add(id: string, body: AsyncIterable<Uint8Array>, letter: (size: number) => Letter): Promise<void> {
    const { folder, manager } = this;
    fs.mkdirSync(folder, { recursive: true });
    const [bodyDraft, letterDraft] = [0, 1].map(() => path.join(folder, manager.temporaryName(folder)));
    try {
      await pipeline(body, fs.createWriteStream(bodyDraft));
      fs.writeFileSync(letterDraft, encodeLetter(letter(fs.statSync(bodyDraft).size)));
      await Promise.all([bodyDraft, letterDraft].map((draft) => manager.syncer.file(draft)));
      fs.renameSync(bodyDraft, this.#body(id));
      fs.renameSync(letterDraft, this.#letter(id, false));
    } catch (error) {
      for (const draft of [bodyDraft, letterDraft]) removeFile(draft);
      throw error;
    }
    removeFile(this.#letter(id, true));
    await Promise.all([folder, path.dirname(folder)].map((each) => manager.syncer.folder(each)));
  }

  list({ retryingOnly } = { retryingOnly: false }): Promise<Letter[]> {
    const letters = (retryingOnly ? [true] : [true, false]).flatMap((retrying) =>
      this.#ids(retrying).flatMap((id) => this.#read(id, retrying) ?? []),
    );
    return Promise.resolve(letters);
  }

  count(): Promise<number> {
    return Promise.resolve(this.#ids(true).length + this.#ids(false).length);
  }

  get(id: string): Promise<Letter | undefined> {
    return Promise.resolve(this.#read(id, false) ?? this.#read(id, true));
  }

  body(id: string): AsyncIterable<Uint8Array> {
    return fs.createReadStream(this.#body(id));
  }

  async setRetrying(id: string, retrying: boolean): Promise<boolean> {
    const [from, to] = [this.#letter(id, !retrying), this.#letter(id, retrying)];
    if (!exists(from)) return false;
    fs.mkdirSync(path.dirname(to), { recursive: true });
    try {
      fs.renameSync(from, to);
    } catch (error) {
      if (errorCode(error) === 'ENOENT') return false;
      throw error;
    }
    await this.manager.syncer.folder(path.dirname(to));
    return true;
  }

  async remove(id: string): Promise<void> {
    const letters = [this.#letter(id, false), this.#letter(id, true)];
    for (const file of [...letters, this.#body(id)]) removeFile(file);
    await Promise.all(letters.map((file) => this.manager.syncer.folder(path.dirname(file))));
  }

  #ids(retrying: boolean): string[] {
    const names = namesIn(path.dirname(this.#letter('any', retrying)));
    return names.filter((name) => name.endsWith('.json')).map((name) => path.basename(name, '.json'));
  }

  #body(id: string): string {
    return path.join(this.folder, `${id}.body`);
  }

  #letter(id: string, retrying: boolean): string {
    return path.join(this.folder, retrying ? 'retry' : '', `${id}.json`);
  }

  #read(id: string, retrying: boolean): Letter | undefined {
    try {
      return decodeLetter(fs.readFileSync(this.#letter(id, retrying), 'utf8'), retrying);
    } catch (error) {
      if (errorCode(error) === 'ENOENT') return undefined;
      throw error;
    }
  }
}
