import { ZipFile } from 'yazl';
import { startEngine } from '../support/engine';

/** Whatever a route answers, for a test to look into. */
type Reply = ReturnType<typeof JSON.parse>;
type Options = Parameters<typeof startEngine>[1];

/** Starts a route with these steps. `run` sends it a body, and gives the body that it ends with. */
export async function stepsOn(steps: string, options?: Options, beside = '') {
  const started = await startEngine(
    `${beside}<route><from uri="direct:in"/>${steps}</route>
     <route><from uri="direct:rejects"/><to uri="bean:seen"/></route>`,
    options,
  );
  const run = (body: unknown, headers?: Record<string, unknown>) =>
    started.engine.request<Reply>('direct:in', body, headers);
  return { ...started, run };
}

/** Reads bytes as the file `in`. */
export async function read(format: string, content: string | Buffer, options?: Options) {
  const { run } = await stepsOn(`<unmarshal>${format}</unmarshal>`, options);
  return run(Buffer.from(content), { CamelFileName: 'in' });
}

export async function write(format: string, body: unknown) {
  const { run } = await stepsOn(`<marshal>${format}</marshal><convertBodyTo type="byte[]"/>`);
  return (await run(body)) as Buffer;
}

export const written = async (format: string, body: unknown) => (await write(format, body)).toString();

export async function zipOf(files: Record<string, string | Buffer>, options = {}) {
  const zip = new ZipFile();
  for (const [name, content] of Object.entries(files)) zip.addBuffer(Buffer.from(content), name, options);
  zip.end();
  const chunks: Buffer[] = [];
  for await (const chunk of zip.outputStream) chunks.push(chunk as Buffer);
  return Buffer.concat(chunks);
}

export async function* streamOf(items: unknown[]) {
  yield* items;
}

const RELATIONSHIPS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

interface Book {
  /** The rows of each sheet, as XML. A name that starts with a point is hidden. */
  sheets: Record<string, string>;
  /** The content of each shared string. */
  strings?: string[];
  /** The number format of each style after the first: a built-in id, or a code. */
  formats?: (number | string)[];
  date1904?: boolean;
}

/** A workbook with its strings and styles stored after its sheets, as Excel stores them. */
export function workbookOf({ sheets, strings = [], formats = [], date1904 = false }: Book) {
  const names = Object.keys(sheets);
  const link = (id: string, kind: string, target: string) =>
    `<Relationship Id="${id}" Type="${RELATIONSHIPS}/${kind}" Target="${target}"/>`;
  const each = <T>(items: T[], make: (item: T, index: number) => string) => items.map(make).join('');
  return zipOf({
    '_rels/.rels': `<Relationships>${link('a', 'officeDocument', 'xl/workbook.xml')}</Relationships>`,
    'xl/workbook.xml': `<workbook xmlns:r="${RELATIONSHIPS}"><workbookPr date1904="${Number(date1904)}"/><sheets>
      ${each(names, (name, n) => `<sheet name="${name}" r:id="s${n}" state="${name[0] === '.' ? 'hidden' : 'visible'}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each(names, (_, n) => link(`s${n}`, 'worksheet', `/xl/sheets/${n}.xml`))}
      ${link('t', 'sharedStrings', 'sharedStrings.xml')}${link('u', 'styles', 'styles.xml')}</Relationships>`,
    ...Object.fromEntries(
      names.map((name, n) => [`xl/sheets/${n}.xml`, `<worksheet><sheetData>${sheets[name]}</sheetData></worksheet>`]),
    ),
    'xl/sharedStrings.xml': `<x:sst xmlns:x="urn:x">${each(strings, (text) => `<x:si>${text}</x:si>`)}</x:sst>`,
    'xl/styles.xml': `<styleSheet><numFmts>
      ${each(formats, (code, n) => (typeof code === 'string' ? `<numFmt numFmtId="${164 + n}" formatCode='${code}'/>` : ''))}</numFmts>
      <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
      <cellXfs><xf numFmtId="0"/>${each(formats, (code, n) => `<xf numFmtId="${typeof code === 'string' ? 164 + n : code}"/>`)}</cellXfs></styleSheet>`,
  });
}

/** A row of text and numbers. Text that starts with `<` is a cell as it is. */
export function row(...cells: (string | number)[]) {
  const cellOf = (cell: string | number) => {
    if (typeof cell === 'number') return `<c><v>${cell}</v></c>`;
    return cell.startsWith('<') ? cell : `<c t="inlineStr"><is><t>${cell}</t></is></c>`;
  };
  return `<row>${cells.map(cellOf).join('')}</row>`;
}
