import { encodeText } from '../../src/base/charset';
import { DataError } from '../../src/base/errors';
import { parseXml } from '../../src/xml/parse';
import { read } from './support';

test('gives elements, attributes, text, comments and instructions', () => {
  expect(read(`<?go now?><a xmlns:p="u" p:x='1&lt;\n2'>x&amp;<![CDATA[<y>]]>&#x1F600;<!--c--><p:b/>\r\n\r</a>`)).toBe(
    '<?go now?>a {u}x=1< 2(x&<y>😀<!--c-->{u}b()\n\n)',
  );
});

describe('encodings', () => {
  const declaring = (name: string, text: string) => `<?xml version="1.0" encoding="${name}"?><a>${text}</a>`;

  test.each([
    ['UTF-8', 'Käse €'],
    ['UTF-16', 'Käse €'],
    ['UTF-16LE', 'Käse €'],
    ['UTF-16BE', 'Käse €'],
    ['UTF-32LE', 'Käse €'],
    ['ISO-8859-1', 'Käse'],
    ['ISO-8859-2', 'Łódź'],
    ['windows-1252', 'Käse €'],
    ['Shift_JIS', '注文表'],
  ])('%s is read by its declaration', (name, text) => {
    expect(read(encodeText(declaring(name, text), name))).toBe(`a(${text})`);
  });

  test('a byte-order mark comes first, then the charset option, then the declaration', () => {
    expect(read(encodeText(`\ufeff${declaring('ISO-8859-1', 'ä')}`), { charset: 'windows-1251' })).toBe('a(ä)');
    expect(read(encodeText(declaring('UTF-8', 'ä'), 'latin1'), { charset: 'latin1' })).toBe('a(ä)');
  });

  test('UTF-8 that claims to be UTF-16 is read', () => {
    expect(read(encodeText(declaring('utf-16', 'ä')))).toBe('a(ä)');
  });

  test('wrong bytes and unknown encodings are refused', () => {
    expect(() => read(encodeText('<a>ä</a>', 'latin1'), { file: 'a.xml' })).toThrow(
      /^a.xml: byte 0xE4 at offset 3 is not valid UTF-8; .*declaration.*charset option/,
    );
    expect(() => read(encodeText(declaring('EBCDIC-9', '')))).toThrow('unknown encoding "EBCDIC-9"');
  });
});

test.each([
  ['', '1:1: the document is empty'],
  ['<?xml version="1.0"?>\n', '2:1: the document ends before its root element'],
  ['<a>\n<b>text', '2:8: the document ends before </b>; it is cut off'],
  ['<a>\r\n <b></c></a>', '2:8: expected </b> but found </c>'],
  ['<a>\r <b></c></a>', '2:8: expected </b> but found </c>'],
  ['<a>\nSmith & Sons\n;</a>', '2:7: an & that starts no entity reference'],
  ['<a><b c="x&y"/></a>', '1:11: an & that starts no entity reference'],
  ['<a>&nbsp;</a>', '1:9: the entity &nbsp; is not declared'],
  ['<a>&constructor;</a>', '1:16: the entity &constructor; is not declared'],
  ['<a>\u0001</a>', '1:4: the character U+0001 is not allowed'],
  ['<a>&#0;</a>', '1:7: "&#0;" is not a character'],
  ['<a><b c="1" c="2"/></a>', '1:19: the attribute c is given twice'],
  ['<a><b c="<"/></a>', '1:10: an attribute value holds a <'],
  ['<a>]]></a>', '1:6: not well-formed XML: the string "]]>" is disallowed'],
  ['<a/><b/>', '1:7: a second root element'],
  ['id,name\n', '1:8: text outside the root element'],
  ['<a>\n<p:b/></a>', '2:6: the prefix of p:b is not declared'],
])('%j is refused with its place', (text, message) => {
  expect(() => parseXml(text, { file: 'a.xml' })).toThrow(`a.xml:${message}`);
  expect(() => parseXml(text)).toThrow(DataError);
});

test('keeps the positions of elements and attributes', () => {
  const document = parseXml('<a\r\n xmlns:p="u" x="y=\'>\'" p:y="2">\n  <b z = "3"/></a>', { positions: true });
  const places = document
    .descendants()
    .flatMap((element) => [element, ...element.attributes()])
    .map(({ qualifiedName, position }) => `${qualifiedName} ${position.line}:${position.column}`);
  expect(places).toEqual(['a 1:1', 'x 2:14', 'p:y 2:24', 'b 3:3', 'z 3:6']);
});

test.each([
  [{ maxSize: 10 }, 'split it with streaming, or raise maxSize'],
  [{ maxDepth: 2 }, 'nested more than 2 deep'],
  [{ maxNodes: 2 }, 'more than 2 nodes'],
])('the limit %j is kept', (limits, message) => {
  expect(read('<a><b><c/></b></a>')).toBe('a(b(c()))');
  expect(() => read('<a><b><c/></b></a>', { limits })).toThrow(message);
});

test('floods of attributes and namespace declarations are refused', () => {
  const many = (count: number, name: string) => Array.from({ length: count }, (_, n) => ` ${name}${n}="u"`).join('');
  expect(() => read(`<a${many(10_001, 'b')}/>`)).toThrow('more than 10000 attributes');
  expect(() => read(`<a${many(600, 'xmlns:p')}><b${many(600, 'xmlns:q')}/></a>`)).toThrow(
    '1000 namespace declarations',
  );
});
