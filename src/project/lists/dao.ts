import { daoComponent, daoFactoryBean } from '../../components/dao';

export const daoList = [daoComponent, daoFactoryBean] as const;
