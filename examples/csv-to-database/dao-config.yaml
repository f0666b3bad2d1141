url: $ENV{DATABASE_URL:}
entities:
  Order:
    orderNo: { type: int, required: true, unique: true }
    customer: string
    postcode: string
    amount: decimal(12,2)
    ordered: date
