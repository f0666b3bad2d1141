# Without DATABASE_URL, rows go into an embedded SQLite database in .guanaco/.
# For PostgreSQL: DATABASE_URL=postgres://user@localhost/shop
url: $ENV{DATABASE_URL:}
entities:
  Invoice:
    number: int
    customer: string
    total: decimal
    currency: string
