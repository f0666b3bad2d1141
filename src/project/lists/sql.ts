import { dataSourceBeans } from '../../beans/data-source';
import { jdbc, sql, sqlComponentBean } from '../../components/sql';

export const sqlList = [sql, jdbc, sqlComponentBean, ...dataSourceBeans] as const;
