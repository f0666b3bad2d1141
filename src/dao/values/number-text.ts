import { Misfit, type Reading, type TextRules } from './reading';

const PLAIN = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?$/;
/** One mark with three digits after it and one to three before: a decimal mark, or a thousands mark? */
const DOUBTFUL = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const SPACES_AND_APOSTROPHES = /[ \u00a0\u202f\u2009'’]/g;
const FULL_WIDTH = /^[－＋]?[０-９][０-９．，]*$/;
const SETTLE = 'set decimalSeparator to "," or "."';

/** Rewrites a number as people spell it (`1.234,50`, `1 234.5`, `12-`, `(12)`) with a point and no thousands marks. */
export function plainNumber(text: string, reading: Reading): string {
  const given = decimalMark(reading.rules);
  if (given !== ',' && PLAIN.test(text)) {
    if (given === undefined && text.length < 9 && text[text.length - 4] === '.' && DOUBTFUL.test(text)) {
      reading.doubtfulPoint = text;
      refuseMixture(reading);
    }
    return text;
  }
  if (FULL_WIDTH.test(text)) return plainNumber(text.normalize('NFKC'), reading);
  const bracketed = /^\(([\d.,].*)\)$/.exec(text);
  if (bracketed) return plainNumber(`-${bracketed[1]}`, reading);
  const signed = text.replace(/^\u2212/, '-').replace(/^([\d.,].*)-$/, '-$1');
  const mark = given ?? evidentMark(signed);
  const plain = withMark(signed, mark, reading.rules);
  if (given === undefined && mark === ',') {
    reading.decimalComma = text;
    refuseMixture(reading);
  }
  return plain;
}

function decimalMark({ decimalSeparator, thousandsSeparator }: TextRules): '.' | ',' | undefined {
  if (decimalSeparator !== undefined) return decimalSeparator;
  if (thousandsSeparator === '.') return ',';
  return thousandsSeparator === ',' ? '.' : undefined;
}

function refuseMixture({ decimalComma, doubtfulPoint }: Reading): void {
  if (decimalComma === undefined || doubtfulPoint === undefined) return;
  throw new Misfit(`is in doubt, because the input has both ${doubtfulPoint} and ${decimalComma}; ${SETTLE}`);
}

function evidentMark(text: string): '.' | ',' {
  if (DOUBTFUL.test(text)) throw new Misfit(`may have a decimal mark or a thousands mark; ${SETTLE}`);
  const last = text.lastIndexOf(',') > text.lastIndexOf('.') ? ',' : '.';
  const repeated = text.indexOf(last) !== text.lastIndexOf(last);
  return repeated === (last === ',') ? '.' : ',';
}

function withMark(text: string, mark: '.' | ',', { thousandsSeparator, decimalSeparator }: TextRules): string {
  const [whole, fraction, ...more] = text.split(mark);
  const grouped = whole.replace(SPACES_AND_APOSTROPHES, '_').replaceAll(mark === '.' ? ',' : '.', '_');
  const marked = thousandsSeparator ? grouped.replaceAll(thousandsSeparator, '_') : grouped;
  // Groups of two are the Indian way: 12,34,567.
  const wellGrouped =
    !marked.includes('_') || /^[+-]?[1-9]\d{0,2}(?:_\d{3})+$|^[+-]?[1-9]\d?(?:_\d\d)+_\d{3}$/.test(marked);
  const plain = marked.replaceAll('_', '') + (fraction === undefined ? '' : `.${fraction}`);
  if (more.length === 0 && wellGrouped && !whole.includes('_') && PLAIN.test(plain)) return plain;
  throw new Misfit(decimalSeparator ? `is not a number with decimalSeparator "${mark}"` : 'is not a number');
}
