import fs from 'node:fs';
import { parseLines } from 'dot-properties';
import { decodeTextLeniently } from '../base/charset';
import { Placeholders } from '../engine/load/placeholders';
import { findResource, requireResource } from '../engine/resources';
import type { Problems } from '../model/problems';
import type { PropertySource } from '../model/project';
import { shownName } from './route-files';

export interface ProjectProperties {
  readonly placeholders: Placeholders;
  /** The absolute paths of the files read. */
  readonly files: readonly string[];
}

/** Reads the sources in order, then `application.properties`. A later value replaces an earlier one. */
export function readProperties(
  sources: readonly PropertySource[],
  overrides: ReadonlyMap<string, string>,
  folder: string,
  problems: Problems,
): ProjectProperties {
  const values = new Map<string, string>();
  const placeholders = new Placeholders({ overrides, environment: process.env, files: values });
  const files: string[] = [];
  const defaultsFirst = sources.toSorted((a, b) => Number('location' in a) - Number('location' in b));
  for (const source of [...defaultsFirst, { location: 'application.properties', optional: true, at: {} }]) {
    try {
      if ('defaults' in source) {
        for (const [key, value] of source.defaults) values.set(key, value);
        continue;
      }
      const location = placeholders.resolveInBean(source.location.replace(/\$\{env:(\w+)\}/g, '{{env:$1}}')) ?? '';
      const found = source.optional ? findResource(location, folder) : requireResource(location, folder);
      if (found === undefined) continue;
      files.push(found);
      const file = shownName(folder, found);
      const { text } = decodeTextLeniently(fs.readFileSync(found), {
        file,
        charset: 'encoding' in source ? source.encoding : undefined,
      });
      problems.addSource(file, text);
      for (const line of parseLines(text.replace(/\r\n?/g, '\n')))
        if (Array.isArray(line)) values.set(line[0], line[1].trimEnd() || line[1]);
    } catch (error) {
      problems.addError(error, source.at);
    }
  }
  return { placeholders, files };
}
