import { dataFormatComponent } from '../../components/dataformat';
import { base64 } from '../../formats/base64';
import { csv, tsv } from '../../formats/csv';
import { custom, dataFormat } from '../../formats/custom';
import { excel } from '../../formats/excel';
import { json, jsonLines } from '../../formats/json';
import { formatSettings } from '../../formats/settings';
import { jacksonXml } from '../../formats/xml';
import { yaml } from '../../formats/yaml';
import { zipAggregation } from '../../formats/zip/aggregation';
import { gzipDeflater, zipDeflater } from '../../formats/zip/deflate';
import { zipFile, zipSplitter } from '../../formats/zip/zip-file';
import { marshal, unmarshal } from '../../steps/marshal';

export const formatsList = [
  marshal,
  unmarshal,
  dataFormat,
  formatSettings,
  custom,
  csv,
  tsv,
  excel,
  json,
  jsonLines,
  yaml,
  jacksonXml,
  base64,
  gzipDeflater,
  zipDeflater,
  zipFile,
  zipSplitter,
  zipAggregation,
  dataFormatComponent,
] as const;
