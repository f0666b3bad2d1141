import { errorCode } from '../../../base/errors';
import { Misfit } from '../../values/reading';

const [END_BLOCK, NULL, REFERENCE, CLASS, OBJECT, STRING, BLOCK] = [0x78, 0x70, 0x71, 0x72, 0x73, 0x74, 0x77];
const SIZES: Record<string, number | undefined> = { B: 1, Z: 1, C: 2, S: 2, I: 4, F: 4, J: 8, D: 8 };

export function isJavaSerialized(bytes: Buffer): boolean {
  return bytes.length > 4 && bytes.readUInt32BE(0) === 0xaced0005;
}

/**
 * The moment in a serialized `java.util.Date` or `Calendar`, or a subclass, which is how Java wrote dates into object
 * files. Only the class descriptions and that one number are read; nothing is instantiated.
 */
export function javaDate(bytes: Buffer): Date {
  let at = 4;
  const byte = (): number => bytes.readUInt8(at++);
  const utf = (): string => {
    const end = at + 2 + bytes.readUInt16BE(at);
    return bytes.toString('utf8', at + 2, (at = end));
  };
  const refuse = (): never => {
    throw new Misfit('is a serialized Java object other than a date');
  };
  try {
    if (byte() !== OBJECT) refuse();
    // Descriptions run from the class to its topmost serializable base, whose data then comes first.
    let base = { name: '', timeAt: 0 };
    while (bytes[at] === CLASS) {
      at++;
      base = { name: utf(), timeAt: 0 };
      at += 11;
      for (let fields = bytes.readUInt16BE(at - 2), offset = 0; fields > 0; fields--) {
        const size = SIZES[String.fromCharCode(byte())];
        if (utf() === 'time') base.timeAt = offset;
        if (size !== undefined) offset += size;
        else if (bytes[at] === REFERENCE) at += 5;
        else if (byte() === STRING) utf();
      }
      if (byte() !== END_BLOCK) refuse();
    }
    if (byte() !== NULL) refuse();
    if (base.name === 'java.util.Calendar') return new Date(Number(bytes.readBigInt64BE(at + base.timeAt)));
    if (base.name !== 'java.util.Date' || byte() !== BLOCK) refuse();
    const time = Number(bytes.readBigInt64BE(at + 1));
    // A java.sql.Timestamp keeps its fraction of a second in a field of its own.
    const nanos = bytes.includes('java.sql.Timestamp') ? bytes.readInt32BE(at + 10) : 0;
    return new Date(time + Math.floor(nanos / 1e6));
  } catch (error) {
    if (errorCode(error) === 'ERR_OUT_OF_RANGE' || errorCode(error) === 'ERR_BUFFER_OUT_OF_BOUNDS') return refuse();
    throw error;
  }
}
