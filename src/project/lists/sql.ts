import { dataSourceBeans } from '../../beans/data-source';
import { jdbcAggregationRepository, jdbcMessageIdRepository } from '../../beans/jdbc-repositories';
import { jdbc, sql, sqlComponentBean } from '../../components/sql';

export const sqlList = [
  sql,
  jdbc,
  sqlComponentBean,
  ...dataSourceBeans,
  jdbcMessageIdRepository,
  jdbcAggregationRepository,
] as const;
