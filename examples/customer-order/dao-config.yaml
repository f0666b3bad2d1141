# STORE is sql, files or repository. With sql and no DATABASE_URL, the data lives in embedded SQLite.
store: $ENV{STORE:sql}
url: $ENV{DATABASE_URL:}
entities:
  Customer:
    table: customers
    id: { name: customerID, type: int }
    properties:
      companyName: { type: string(40), required: true, unique: true }
      contactName: string(30)
      contactTitle: string(30)
      address: string(60)
      city: string(30)
      region: string(30)
      postalCode: string(10)
      country: string(30)
      phone: string(24)
      fax: string(24)
      orders: { children: Order, by: customerID }
  Order:
    table: orders
    id: { name: orderID, type: int }
    properties:
      customerID: { reference: Customer, required: true }
      orderDate: date
      freight: decimal(10,2)
      shipName: string(40)
      shipAddress: string(60)
      shipCity: string(30)
      shipRegion: string(30)
      shipPostalCode: string(10)
      shipCountry: string(30)
