import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { encodeText } from '../../src/base/charset';
import { applyEdit, doctypeEdit, rewriteDoctype } from '../../src/xml/rewrite-doctype';
import { scratch } from '../support/folders';
import { read } from './support';

const folder = path.join(
  scratch({
    'Büro 100% #1/core.dtd': '<!ENTITY e "core">',
    'Büro 100% #1/other.dtd': '<!ENTITY e "other">',
    'Büro 100% #1/catalog.xml': '<catalog><public publicId="-//Other//EN" uri="other.dtd"/></catalog>',
  }),
  'Büro 100% #1',
);
const options = { file: 'a.xml', dtdRoots: [folder] };
const [core, other] = ['core.dtd', 'other.dtd'].map((name) => pathToFileURL(path.join(folder, name)).href);
const subset = `[<!ENTITY x "a > b ]>"><!-- it's ]> --><?pi " ]>?>]`;
const decoy = '<!DOCTYPE x SYSTEM "x.dtd">';

test.each([
  [{}, '<!DOCTYPE a SYSTEM "../dtd/core.dtd"><a/>', `<!DOCTYPE a SYSTEM "${core}"><a/>`],
  [
    {},
    `<!DOCTYPE a PUBLIC 'p'\r\n 'C:\\core.dtd' ${subset}><a/>`,
    `<!DOCTYPE a PUBLIC "p" "${core}"\r\n ${subset}><a/>`,
  ],
  [{}, '<!DOCTYPE a PUBLIC "-//Other//EN" "x"><a/>', `<!DOCTYPE a PUBLIC "-//Other//EN" "${other}"><a/>`],
  [{}, `<!--${decoy}--><!DOCTYPE a SYSTEM "core.dtd"><a/>`, `<!--${decoy}--><!DOCTYPE a SYSTEM "${core}"><a/>`],
  [{}, `<a><![CDATA[${decoy}]]></a>`, `<a><![CDATA[${decoy}]]></a>`],
  [{}, `<!DOCTYPE a ${subset}><a/>`, `<!DOCTYPE a ${subset}><a/>`],
  [{ dtd: 'core.dtd' }, `<!DOCTYPE a${subset}><a/>`, `<!DOCTYPE a SYSTEM "${core}"${subset}><a/>`],
  [{ dtd: 'core.dtd', publicId: 'p' }, `${decoy}<x/>`, `<!DOCTYPE x PUBLIC "p" "${core}"><x/>`],
  [{ publicId: '-//Other//EN' }, `${decoy}<x/>`, `<!DOCTYPE x PUBLIC "-//Other//EN" "${other}"><x/>`],
  [{ dtd: 'core.dtd' }, '<a/>', '<a/>'],
  [{ dtd: 'core.dtd', addMissing: true }, '<?p?>\n<p:a/>', `<?p?>\n<!DOCTYPE p:a SYSTEM "${core}"><p:a/>`],
  [{ strip: true }, `<!DOCTYPE a SYSTEM "gone.dtd"\n${subset}><a/>`, '\n<a/>'],
])('%j on %s', (settings, text, expected) => {
  expect(rewriteDoctype(text, settings, options)).toBe(expected);
});

test('the parser reads the DTD that was forced, though a catalog knows the public id', () => {
  const text = rewriteDoctype('<!DOCTYPE a PUBLIC "-//Other//EN" "x"><a>&e;</a>', { dtd: 'core.dtd' }, options);
  expect(read(text, options)).toBe('a(core)');
});

test.each([
  ['UTF-8', ''],
  ['UTF-8', '\ufeff'],
  ['UTF-16', ''],
  ['UTF-16LE', '\ufeff'],
  ['UTF-16BE', ''],
  ['ISO-8859-5', ''],
  ['Shift_JIS', ''],
])('bytes stay in %s (mark %j)', (charset, mark) => {
  const document = (id: string) =>
    encodeText(
      `${mark}<?xml version="1.0" encoding="${charset}"?><!--${'Я'.repeat(900)}--><!DOCTYPE Я SYSTEM "${id}"><Я>Я</Я>`,
      charset,
    );
  const bytes = document('Я/core.dtd');
  expect(applyEdit(bytes, doctypeEdit(bytes, true, {}, options)!)).toEqual(document(core));
  expect(doctypeEdit(bytes.subarray(0, 801), false, {}, options)).toBeUndefined();
});

test.each([
  ['\n<!DOCTYPE a SYSTEM "http://example.org/new.dtd"><a/>', `put a copy at ${folder}/new.dtd`],
  ['\n<!DOCTYPE a SYSTEM core.dtd><a/>', 'a.xml:2:1: the DOCTYPE "a SYSTEM core.dtd" is malformed'],
  ['<!DOCTYPE a SYSTEM "co', 'cut off'],
  ['', 'the document is empty'],
])('%j is refused', (text, message) => {
  expect(() => rewriteDoctype(text, {}, options)).toThrow(message);
  expect(() => doctypeEdit(Buffer.from(text), true, {}, options)).toThrow(message);
});
