import { csv, tsv } from '../../formats/csv';
import { custom, dataFormat } from '../../formats/custom';
import { json, jsonLines } from '../../formats/json';
import { formatSettings } from '../../formats/settings';
import { marshal, unmarshal } from '../../steps/marshal';

export const formatsList = [marshal, unmarshal, dataFormat, formatSettings, custom, csv, tsv, json, jsonLines] as const;
