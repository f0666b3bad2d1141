Invoice:
  - id: 1
    number: 1
    customer: Quay Tools
    total: "11.75"
    currency: EUR
