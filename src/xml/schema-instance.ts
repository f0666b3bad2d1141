import type { XmlNode } from './tree';

/** The namespace of `xsi:type`, `xsi:nil` and `xsi:schemaLocation`. */
export const SCHEMA_INSTANCE = 'http://www.w3.org/2001/XMLSchema-instance';

/** Whether an element says that it stands for no value. */
export function isNil(element: XmlNode): boolean {
  const nil = element.attribute('nil', SCHEMA_INSTANCE);
  return nil === 'true' || nil === '1';
}
