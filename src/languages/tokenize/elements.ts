import { PlacedPart } from '../../base/placed-parts';
import type { XmlOptions } from '../../xml/options';
import { type Selection, type XmlRecord, XmlSplitter } from '../../xml/split/splitter';
import { type Cutter, grouped } from './cutter';

/** Cuts out elements. As on Camel, a blank body has none, and is no error. */
function recordCutter(selection: Selection, options: XmlOptions): Cutter<XmlRecord> {
  const splitter = new XmlSplitter(selection, options);
  let isBlank = true;
  return {
    write(text) {
      isBlank &&= text.trim() === '';
      return splitter.write(text);
    },
    end() {
      if (!isBlank) splitter.close();
      return [];
    },
  };
}

/** Parts of up to `size` elements, which `join` makes into text. Elements that are wrapped share their ancestors. */
export function elementCutter(
  selection: Selection,
  options: XmlOptions,
  size: number,
  join: (records: XmlRecord[]) => string,
): Cutter<PlacedPart> {
  const wrap = (records: XmlRecord[]): PlacedPart => {
    const { surroundings, position } = records[0];
    const text = join(records);
    return new PlacedPart(surroundings ? surroundings.before + text + surroundings.after : text, position);
  };
  const records = recordCutter(selection, options);
  return grouped(records, Math.max(size, 1), wrap, (record, first) => record.surroundings === first.surroundings);
}

export function joinRecords(records: XmlRecord[]): string {
  return records.length === 1 ? records[0].text : records.map(({ text }) => text).join('');
}
