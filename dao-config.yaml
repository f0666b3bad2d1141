# Without DATABASE_URL, rows go into an embedded SQLite database in .guanaco/.
# For PostgreSQL: DATABASE_URL=postgres://user@localhost/league
url: $ENV{DATABASE_URL:}
entities:
  Match:
    number: int
    played: date
    competition: string
    home: string
    away: string
    homeGoals: int
    awayGoals: int
