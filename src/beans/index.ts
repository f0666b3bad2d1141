import { stockRepository } from './aggregation/local-repository';
import { stockStrategies } from './aggregation/stock-strategies';
import { dataSourceBeans } from './data-source';
import { dtdTransformer } from './dtd-transformer';
import { fileIdempotentRepository } from './idempotent/file';
import { memoryIdempotentRepository } from './idempotent/memory';
import { jdbcAggregationRepository, jdbcMessageIdRepository } from './jdbc-repositories';

/** The built-in classes. */
export const beans = [
  ...dataSourceBeans,
  dtdTransformer,
  fileIdempotentRepository,
  jdbcAggregationRepository,
  jdbcMessageIdRepository,
  memoryIdempotentRepository,
  stockRepository,
  ...stockStrategies,
] as const;
