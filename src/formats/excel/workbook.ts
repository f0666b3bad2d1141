// All that must be known before the first cell of a sheet can be understood.
import path from 'node:path';
import type { Epoch } from '../../base/date-serial';
import type { Content } from '../../engine/message/content';
import type { Input } from '../input';
import { openArchive } from '../zip/archive';
import { type NumberStyle, numberStyle } from './numbers';
import { PartHandler, readPart, unescapeText, visitPart } from './part';

export interface Sheet {
  readonly name: string;
  readonly isHidden: boolean;
  readonly part: Content;
}

export interface Workbook {
  readonly sheets: readonly Sheet[];
  readonly strings: readonly string[];
  readonly styles: readonly NumberStyle[];
  readonly epoch: Epoch;
}

interface Link {
  readonly id: string | undefined;
  /** The last word of its type, which is the same in both editions of the standard. */
  readonly kind: string;
  readonly name: string;
  readonly part: Content | undefined;
}

type Parts = ReadonlyMap<string, Content>;

const EXPECTED = 'an Excel workbook (.xlsx)';

class SharedStrings extends PartHandler {
  readonly strings: string[] = [];
  #text = '';

  protected open(name: string): void {
    if (name === 'si') this.#text = '';
  }

  protected override content(text: string): void {
    if (this.isInText) this.#text += text;
  }

  protected override close(name: string): void {
    if (name === 'si') this.strings.push(unescapeText(this.#text));
  }
}

async function linksFrom(source: string, parts: Parts): Promise<Link[]> {
  const { dir, base } = path.posix.parse(source);
  const list = parts.get(path.posix.join(dir, '_rels', `${base}.rels`));
  const links: Link[] = [];
  if (!list) return links;
  await visitPart(list, (element, attribute) => {
    if (element !== 'Relationships/Relationship') return;
    const name = path.posix
      .resolve('/', dir, attribute('Target')?.replaceAll('\\', '/') ?? '')
      .slice(1)
      .toLowerCase();
    links.push({
      id: attribute('Id'),
      kind: path.posix.basename(attribute('Type') ?? ''),
      name,
      part: parts.get(name),
    });
  });
  return links;
}

async function stylesIn(part: Content | undefined): Promise<NumberStyle[]> {
  const codes = new Map<number, string | undefined>();
  const ids: number[] = [];
  if (!part) return [];
  await visitPart(part, (element, attribute) => {
    if (element === 'numFmts/numFmt') codes.set(Number(attribute('numFmtId')), attribute('formatCode'));
    if (element === 'cellXfs/xf') ids.push(Number(attribute('numFmtId') ?? 0));
  });
  return ids.map((id) => numberStyle(id, codes.get(id)));
}

async function stringsIn(part: Content | undefined): Promise<string[]> {
  const handler = new SharedStrings();
  if (part) await readPart(part, handler);
  return handler.strings;
}

function notWorkbook(parts: Parts): string {
  if (parts.has('xl/workbook.bin')) return 'a binary workbook (.xlsb); save it as .xlsx';
  if (parts.has('content.xml')) return 'an OpenDocument file (.ods); save it as .xlsx';
  return 'some other zip archive; if a workbook is inside, unmarshal with zipFile first';
}

export async function openWorkbook(input: Input, maxSize: number): Promise<Workbook> {
  const entries = await openArchive(input, maxSize, EXPECTED);
  const parts: Parts = new Map(Array.from(entries, ([name, part]) => [name.toLowerCase(), part]));
  const main = (await linksFrom('', parts)).find(({ kind }) => kind === 'officeDocument');
  if (!main?.part || !main.name.endsWith('.xml'))
    throw input.error(`the input is not ${EXPECTED}, but ${notWorkbook(parts)}`);
  const links = await linksFrom(main.name, parts);
  const [strings, styles] = ['sharedStrings', 'styles'].map(
    (wanted) => links.find(({ kind }) => kind === wanted)?.part,
  );
  for (const part of [main.part, strings, styles])
    input.checkWhole(`${part?.name} cannot be streamed, so send the data as CSV`, part?.size ?? 0);

  const sheets: Sheet[] = [];
  let epoch: Epoch = '1900';
  await visitPart(main.part, (element, attribute) => {
    if (element === 'workbook/workbookPr' && /^(?:1|true)$/.test(attribute('date1904') ?? '')) epoch = '1904';
    const link = element === 'sheets/sheet' ? links.find(({ id }) => id === attribute('id')) : undefined;
    if (link?.kind !== 'worksheet') return;
    const name = unescapeText(attribute('name') ?? '');
    if (!link.part) throw input.error(`the workbook is damaged: its sheet "${name}" is missing`);
    sheets.push({ name, isHidden: /hidden/i.test(attribute('state') ?? ''), part: link.part });
  });
  if (sheets.length === 0) throw input.error(`the input is not ${EXPECTED}: it has no sheets`);
  return { sheets, epoch, strings: await stringsIn(strings), styles: await stylesIn(styles) };
}
