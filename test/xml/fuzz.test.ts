import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { SaxesParser } from 'saxes';
import { DataError } from '../../src/base/errors';
import { parseXml, XmlCache } from '../../src/xml/parse';
import { XmlReader } from '../../src/xml/reader/reader';
import { rewriteDoctype } from '../../src/xml/rewrite-doctype';
import { scratch } from '../support/folders';

const settings = { seed: 20_260_301, numRuns: Number(process.env.FUZZ_RUNS ?? 1500) };

/** A sound text with a few pieces put in or cut out. */
function mutations(sound: string, pieces: string[]) {
  const change = fc.tuple(fc.noBias(fc.nat(sound.length)), fc.nat(4), fc.constantFrom('', ...pieces));
  return fc
    .array(change, { maxLength: 3 })
    .map((changes) =>
      changes.reduce((text, [at, cut, piece]) => text.slice(0, at) + piece + text.slice(at + cut), sound),
    );
}

const SUBSET = `<!ENTITY e "x<b k='&f;'>&#65;</b>"><!ENTITY f 'y'><!ENTITY % p "<!ENTITY g 'z'>">%p;<!-- c --><?pi x?>
<!ELEMENT a ((b|c)*,d?)><!ELEMENT b (#PCDATA|c)*><!NOTATION n PUBLIC "p" "s"><!ENTITY u SYSTEM "u.gif" NDATA n>
<!ATTLIST a x CDATA "&f;" y (m|n) #FIXED "m" k ID #IMPLIED z NOTATION (n) #REQUIRED>`;
const EXTERNAL = `<!ENTITY % on "INCLUDE"><![%on;[${SUBSET}]]><![IGNORE[<![x]]>]]><!ENTITY % t "w CDATA '%on;'"><!ATTLIST a %t;>`;
const DTD_PIECES = [
  ...`<>"'%&;#[]()|,* \n\0é`,
  ...'%p; %on; &e; &u; &#0; &#x110000; &#37;p; <![ ]]> -- ?> SYSTEM'.split(' '),
];

function outcomeOf(work: () => unknown) {
  try {
    work();
    return 'read';
  } catch (error) {
    if (!(error instanceof DataError) || /undefined|NaN/.test(error.message)) throw error;
    if (error.at?.line === undefined && !/at offset \d+/.test(error.message)) throw error;
    return 'refused';
  }
}

test('a damaged DTD is read or refused clearly, with a line or offset', () => {
  const folder = scratch();
  const options = { dtdRoots: [folder] };
  const outcomes = new Set<string>();
  fc.assert(
    fc.property(mutations(`<!DOCTYPE a [${SUBSET}]>`, DTD_PIECES), mutations(EXTERNAL, DTD_PIECES), (doctype, file) => {
      outcomes.add(`internal ${outcomeOf(() => parseXml(`${doctype}<a>&e;&g;</a>`, options))}`);
      outcomeOf(() => rewriteDoctype(`${doctype}<a/>`, {}, options));
      fs.writeFileSync(path.join(folder, 'a.dtd'), file);
      outcomes.add(`external ${outcomeOf(() => parseXml('<!DOCTYPE a SYSTEM "a.dtd"><a>&e;&g;</a>', options))}`);
    }),
    settings,
  );
  expect([...outcomes].sort()).toEqual(['external read', 'external refused', 'internal read', 'internal refused']);
});

/** Events as text, or nothing if the parser refuses the document. */
function eventsOf(parse: (log: (event: string) => void) => void) {
  let events = '';
  try {
    parse((event) => (events += event));
    return events;
  } catch {
    return undefined;
  }
}

test('in any chunks, the reader agrees with unmodified saxes', () => {
  const sound = `<a x="1" y='2'>t\r\n<b.c:d e="&amp;f" />]<é>😀&#66;</é><b\nx = "1"\t></b ><![CDATA[]]]><!--c--><?p q?><b><b/>v</b></a>`;
  const pieces = [...`<>/="'&; \t\r\n]x1é\u0001\uffff😀`, ']]>', ' x="1"', '</b>', '<b>', '<b/>'];
  const cache = new XmlCache();
  let accepted = 0;
  fc.assert(
    fc.property(mutations(sound, pieces), fc.constantFrom(1, 2, 3, 7, 16, 1000), (text, size) => {
      const expected = eventsOf((log) => {
        const parser = new SaxesParser();
        let depth = 0;
        parser.on('opentag', (tag) => (depth++, log(`<${tag.name} ${Object.entries(tag.attributes).flat()}>`)));
        parser.on('closetag', () => (depth--, log('</>')));
        parser.on('text', (value) => depth > 0 && log(value));
        parser.on('cdata', log);
        parser.on('comment', (value) => log(`<!${value}>`));
        parser.on('processinginstruction', ({ target, body }) => log(`<?${target} ${body}>`));
        parser.write(text).close();
      });
      const found = eventsOf((log) => {
        const reader = new XmlReader(
          {
            openTag: (name, attributes, length) => log(`<${name} ${attributes.slice(0, length)}>`),
            endElement: () => log('</>'),
            text: log,
            comment: (value) => log(`<!${value}>`),
            instruction: (target, body) => log(`<?${target} ${body}>`),
          },
          { cache },
        );
        for (let at = 0; at < text.length; at += size) reader.write(text.slice(at, at + size));
        reader.close();
      });
      if (expected !== undefined) accepted++;
      // Half a surrogate pair cannot come out of a decoder.
      return found === expected || /\p{Surrogate}/u.test(text);
    }),
    { ...settings, numRuns: settings.numRuns * 3 },
  );
  expect(accepted).toBeGreaterThan(settings.numRuns / 2);
});
