import { base64 } from './base64';
import { csv, tsv } from './csv';
import { custom, dataFormat } from './custom';
import { excel } from './excel';
import { json, jsonLines } from './json';
import { formatSettings } from './settings';
import { jacksonXml } from './xml';
import { yaml } from './yaml';
import { zipAggregation } from './zip/aggregation';
import { gzipDeflater, zipDeflater } from './zip/deflate';
import { zipFile, zipSplitter } from './zip/zip-file';

/** The built-in data formats, with their settings. */
export const formats = [
  base64,
  csv,
  custom,
  dataFormat,
  excel,
  formatSettings,
  gzipDeflater,
  jacksonXml,
  json,
  jsonLines,
  tsv,
  yaml,
  zipAggregation,
  zipDeflater,
  zipFile,
  zipSplitter,
] as const;
