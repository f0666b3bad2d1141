import {
  createDecoder,
  createEncodableTest,
  createEncoder,
  decodeText,
  decodeTextLeniently,
  encodeText,
  isKnownCharset,
} from '../../src/base/charset';

const hex = (digits: string) => Buffer.from(digits.replaceAll(' ', ''), 'hex');

function inChunks(bytes: Buffer, size: number, options = {}) {
  const decoder = createDecoder(options);
  let text = '';
  for (let at = 0; at < bytes.length; at += size) text += decoder.write(bytes.subarray(at, at + size));
  return text + decoder.end();
}

test.each([
  ['UTF8', 'aü€😀\ufffd', '61 c3bc e282ac f09f9880 efbfbd'],
  ['ISO8859_1', 'aü', '61 fc'],
  ['ISO-8859-15', 'a€', '61 a4'],
  ['Cp1252', '€ü', '80 fc'],
  ['windows-1251', 'Я', 'df'],
  ['SJIS', '表 a', '955c 20 61'],
  ['MS932', '表', '955c'],
  ['EUC_JP', '表', 'c9bd'],
  ['GB18030', '\ufffd', '8431a437'],
  ['UTF-16', 'a😀', 'feff 0061 d83dde00'],
  ['UnicodeLittleUnmarked', 'a😀', '6100 3dd800de'],
  ['UTF-32', 'a😀', '00000061 0001f600'],
])('%s goes both ways, whole and in chunks', (charset, text, bytes) => {
  expect(encodeText(text, charset)).toEqual(hex(bytes));
  expect(decodeText(hex(bytes), { charset })).toBe(text);
  for (const size of [1, 2, 3, 5]) expect(inChunks(hex(bytes), size, { charset })).toBe(text);
});

test('a byte-order mark overrules the charset and is dropped', () => {
  for (const bytes of ['efbbbf c3bc', 'fffe fc00', 'feff 00fc', 'fffe0000 fc000000']) {
    expect(decodeText(hex(bytes), { charset: 'ISO-8859-1' })).toBe('ü');
    expect(inChunks(hex(bytes), 1, { charset: 'ISO-8859-1' })).toBe('ü');
  }
});

test('UTF-16 is recognised without a mark', () => {
  for (const charset of ['UTF-16LE', 'UTF-16BE']) {
    expect(decodeText(encodeText('name;Größe\n', charset))).toBe('name;Größe\n');
    expect(decodeText(encodeText('name;Größe\n', charset), { charset: 'UTF-16' })).toBe('name;Größe\n');
  }
});

test.each([
  [undefined, 'efbbbf efbfbd c3bc fc 61', 8],
  [undefined, '61 62 63 64 e282', 4],
  ['US-ASCII', '61 fc', 1],
  ['windows-1252', '61 fc 81', 2],
  ['Shift_JIS', '955c 20 95', 3],
  ['UTF-16LE', '6100 00d8 6100', 2],
])('undecodable bytes in %s are reported by offset', (charset, bytes, offset) => {
  const message = new RegExp(`^a.csv: byte 0x.. at offset ${offset} .* charset option`);
  expect(() => decodeText(hex(bytes), { charset, file: 'a.csv' })).toThrow(message);
  expect(() => inChunks(hex(bytes), 1, { charset, file: 'a.csv' })).toThrow(message);
});

test('a character that the charset lacks is an error', () => {
  expect(() => encodeText('a\n€', 'latin1')).toThrow('ISO-8859-1 has no character "€" (U+20AC, line 2)');
  expect(() => encodeText('Я?', 'windows-1252')).toThrow('U+042F');
  expect(() => encodeText('\ufffd', 'windows-1252')).toThrow('U+FFFD');
  expect(() => encodeText('\ud800')).toThrow('surrogate');
  expect([0x20ac, 0x42f].map(createEncodableTest('windows-1252'))).toEqual([true, false]);
});

test('an encoder writes one mark', () => {
  expect(Buffer.concat(['a', 'b'].map(createEncoder('UTF-16')))).toEqual(hex('feff 0061 0062'));
});

test('lenient decoding falls back to windows-1252, but not for damaged UTF-8', () => {
  expect(decodeTextLeniently(hex('4d fc 80'))).toEqual({ text: 'Mü€', charset: 'windows-1252' });
  expect(decodeTextLeniently(hex('4d c3bc'))).toEqual({ text: 'Mü', charset: 'UTF-8' });
  expect(inChunks(hex('61616161 4d e4 6c 80'), 2, { lenient: true })).toBe('aaaaMäl€');
  expect(() => decodeTextLeniently(hex('c3bc 20 c3bc 20 fc'))).toThrow('offset 6');
});

test('names that are no charset are refused', () => {
  expect(['base64', 'hex', 'utf-7', 'constructor', '', 'klingon'].filter(isKnownCharset)).toEqual([]);
  expect(() => decodeText(hex('61'), { charset: 'klingon' })).toThrow('unknown charset "klingon"');
});
