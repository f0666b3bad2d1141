import { freshMariadb, freshPostgres, freshSqlite, privatePostgres } from '../support/databases';
import { killsAtEveryStep } from './crash/every-step';

describe('PostgreSQL', () => killsAtEveryStep(1, async () => [await freshPostgres()]));

describe('MariaDB', () => killsAtEveryStep(1, async () => [await freshMariadb()]));

describe('SQLite with a PostgreSQL that prepares', () =>
  killsAtEveryStep(2, async () => [await freshSqlite(), await (await privatePostgres()).freshDatabase()]));

describe('PostgreSQL with MariaDB under XA', () =>
  killsAtEveryStep(2, async () => [await freshPostgres(), await freshMariadb()]));
