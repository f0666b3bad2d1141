import { freshSqlite } from '../support/databases';
import { commitGroupContract } from './groups-contract';

describe('inputs that commit together in SQLite', () => commitGroupContract(freshSqlite));
