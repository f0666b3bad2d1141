import { freshSqlite } from '../support/databases';
import { killsAtEveryStep } from './crash/every-step';

describe('SQLite', () => killsAtEveryStep(1, async () => [await freshSqlite()]));
