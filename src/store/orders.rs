use std::cmp::Reverse;

use jiff::Timestamp;
use sqlx::{Row, any::AnyRow};

use super::{Backend, Store, StoreError, Stored, Tx, get, scalar, sql};
use crate::model::{
    ShopDomain,
    money::Money,
    order::{Customer, Order, OrderState},
};

/// Every time zone's days begin on a quarter of an hour.
const QUARTER_HOUR: i64 = 15 * 60 * 1000;

/// A query for SQLite, and the same for PostgreSQL.
type Sql = (&'static str, &'static str);
/// The columns of `select_orders!`.
type Packed<'a> =
    (i64, &'a str, String, i64, i64, String, String, &'a str, &'a str, Option<i64>, Option<String>);

/// All the orders come as one JSON value. sqlx allocates several times for each row and value, which
/// would take a quarter of the time for `/orders`.
macro_rules! select_orders {
    (from $source:expr, $lines:literal, $($rest:expr),+) => {
        (
            select_orders!(@ "json_group_array(json_array", $source, $lines, $($rest),+),
            select_orders!(@ "json_agg(json_build_array", $source, $lines, $($rest),+),
        )
    };
    ($lines:literal, $($rest:expr),+) => {
        select_orders!(from "orders", $lines, $($rest),+)
    };
    (@ $pack:literal, $source:expr, $lines:literal, $($rest:expr),+) => {
        concat!(
            "SELECT COALESCE(CAST(", $pack, "(", columns!(), ", ", $lines, ")) AS TEXT), '[]') AS packed FROM (
                 SELECT ", columns!(), ", ", $lines, " FROM ", $source, " WHERE state <> 'erased' AND ", $($rest),+,
            ") AS found"
        )
    };
}

macro_rules! columns {
    () => {
        "id, state, name, created_at, updated_at, payment, fulfilment, total, currency, customer_id"
    };
}

/// SQLite would compile this again for every run if a parameter stood bare, hence the casts and the sum.
macro_rules! newest {
    ($state:literal) => {
        select_orders!(
            "NULL",
            "shop = CAST($1 AS TEXT) AND ",
            $state,
            " ORDER BY created_at DESC, id DESC LIMIT $3 + 0 OFFSET $4"
        )
    };
}

/// Part of a name has no index, so it is looked for among the newest orders only. There is no join: until
/// its statistics cover a new shop, PostgreSQL would repeat the inner search for each of the shop's orders.
/// The sum, and branches that exclude each other, keep SQLite from walking those to have them sorted.
const SEARCH: Sql = select_orders!(
    from concat!(
        "(SELECT ", columns!(), " FROM orders WHERE shop = $1 AND id = $5
          UNION ALL SELECT ", columns!(), " FROM orders WHERE shop = $1 AND name IN ($6, '#' || $6) AND id <> $5
          UNION ALL SELECT * FROM (
              SELECT ", columns!(), " FROM orders WHERE shop = $1 ORDER BY created_at DESC, id DESC LIMIT 10000
          ) AS newest WHERE LOWER(name) LIKE LOWER($7) ESCAPE '!' AND name NOT IN ($6, '#' || $6) AND id <> $5
         ) AS matches"
    ),
    "NULL",
    "$2 IN (state, '') ORDER BY created_at + 0 DESC, id DESC LIMIT $3 OFFSET $4"
);

macro_rules! before {
    ($state:literal) => {
        select_orders!(
            "NULL",
            "shop = $1 AND ",
            $state,
            " AND (created_at, id) < ($3, $4) ORDER BY created_at DESC, id DESC LIMIT $5"
        )
    };
}

macro_rules! blank {
    () => {
        "state = 'erased', name = '', created_at = 0, updated_at = 0, seen_at = 0, payment = '', fulfilment = '',
         total = '0', currency = '', customer_id = NULL, line_items = NULL"
    };
}

fn unreadable(what: &str) -> StoreError {
    StoreError::Schema(format!("an order's {what} cannot be read"))
}

fn order(packed: Packed<'_>) -> Stored<Order> {
    let (id, state, name, created_at, updated_at, payment, fulfilment, total, currency, customer, lines) =
        packed;
    let time = |millis| Timestamp::from_millisecond(millis).map_err(|_| unreadable("time"));
    Ok(Order {
        id,
        state: state.parse().map_err(|_| unreadable("state"))?,
        name,
        created_at: time(created_at)?,
        updated_at: time(updated_at)?,
        payment,
        fulfilment,
        total: Money::new(total, currency).ok_or_else(|| unreadable("total"))?,
        customer: customer.map_or(Customer::Unknown, Customer::Known),
        lines: lines.and_then(|json| serde_json::from_str(&json).ok()),
    })
}

fn orders(row: &AnyRow) -> Stored<Vec<Order>> {
    let packed: Vec<Packed<'_>> = serde_json::from_str(row.try_get(0)?).map_err(|_| unreadable("row"))?;
    let mut orders = packed.into_iter().map(order).collect::<Stored<Vec<_>>>()?;
    // An aggregate need not keep the order of its rows.
    orders.sort_by_key(|order| Reverse((order.created_at, order.id)));
    Ok(orders)
}

/// A pattern for `LIKE … ESCAPE '!'` in which none of `text` is a wildcard.
fn containing(text: &str) -> String {
    format!("%{}%", text.replace('!', "!!").replace('%', "!%").replace('_', "!_"))
}

impl Store {
    fn spelling(&self, (sqlite, postgres): Sql) -> &'static str {
        if self.backend == Backend::Sqlite { sqlite } else { postgres }
    }

    pub(crate) async fn order(&self, shop: &ShopDomain, id: i64) -> Stored<Option<Order>> {
        let query = self.spelling(select_orders!("line_items", "shop = $1 AND id = $2"));
        Ok(sql!(query, [shop, id]).one(&self.reader, orders).await?.pop())
    }

    /// Newest first. `text` is part of a name, or a whole id.
    pub(crate) async fn search_orders(
        &self,
        shop: &ShopDomain,
        text: &str,
        state: Option<OrderState>,
        (limit, offset): (i64, i64),
    ) -> Stored<Vec<Order>> {
        let query = self.spelling(match (text, state) {
            ("", Some(_)) => newest!("state = CAST($2 AS TEXT)"),
            ("", None) => newest!("$2 = ''"),
            _ => SEARCH,
        });
        let mut query = sql!(query, [shop, state.as_ref().map_or("", AsRef::as_ref), limit, offset]);
        if !text.is_empty() {
            query = query.bind(&text.parse::<i64>().unwrap_or(0)).bind(text).bind(&containing(text));
        }
        query.one(&self.reader, orders).await
    }

    /// Newest first, from before the order with this time and id.
    pub(crate) async fn orders_before(
        &self,
        shop: &ShopDomain,
        state: Option<OrderState>,
        before: Option<(Timestamp, i64)>,
        limit: i64,
    ) -> Stored<Vec<Order>> {
        let query = self.spelling(if state.is_some() { before!("state = $2") } else { before!("$2 = ''") });
        let (time, id) = before.map_or((i64::MAX, 0), |(time, id)| (time.as_millisecond(), id));
        let state = state.as_ref().map_or("", AsRef::as_ref);
        sql!(query, [shop, state, time, id, limit]).one(&self.reader, orders).await
    }

    /// Newest first.
    pub(crate) async fn orders_of_customer(
        &self,
        shop: &ShopDomain,
        customer: i64,
        limit: i64,
    ) -> Stored<Vec<Order>> {
        // The sum keeps SQLite from walking all of the shop's orders in this order.
        let query = self.spelling(select_orders!(
            "NULL",
            "shop = $1 AND customer_id = $2 ORDER BY created_at + 0 DESC LIMIT $3"
        ));
        sql!(query, [shop, customer, limit]).one(&self.reader, orders).await
    }

    /// Counts no further than `most`.
    pub(crate) async fn count_waiting(&self, shop: &ShopDomain, most: i64) -> Stored<i64> {
        let count = sql!(
            "SELECT COUNT(*) FROM (SELECT 1 FROM orders WHERE shop = $1 AND state = 'waiting' LIMIT $2) AS waiting",
            [shop, most]
        );
        count.one(&self.reader, scalar).await
    }

    /// How many orders were placed in each quarter of an hour from `since` on.
    pub(crate) async fn orders_over_time(
        &self,
        shop: &ShopDomain,
        since: Timestamp,
    ) -> Stored<Vec<(Timestamp, i64)>> {
        let query = sql!(
            "SELECT created_at / $3 * $3 AS start, COUNT(*) AS placed FROM orders WHERE shop = $1
                 AND created_at >= $2
             GROUP BY 1",
            [shop, since, QUARTER_HOUR]
        );
        query.all(&self.reader, |row| Ok((get(row, "start")?, get(row, "placed")?))).await
    }
}

impl Tx {
    /// Changes nothing if a newer version is stored, or the order was erased.
    pub(crate) async fn save_order(
        &mut self,
        shop: &ShopDomain,
        order: &Order,
        seen_at: Timestamp,
    ) -> Stored<()> {
        let saved = sql!(
            "INSERT INTO orders (shop, id, state, name, created_at, updated_at, seen_at, payment, fulfilment,
                 total, currency, customer_id, line_items)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13)
             ON CONFLICT (shop, id) DO UPDATE SET state = $3, name = $4, created_at = $5, updated_at = $6,
                 seen_at = $7, payment = $8, fulfilment = $9, total = $10, currency = $11,
                 customer_id = CASE WHEN $14 = 1 THEN $12 ELSE orders.customer_id END,
                 line_items = COALESCE($13, orders.line_items)
             WHERE orders.state <> 'erased' AND (orders.updated_at, orders.seen_at) <= ($6, $7)",
            [
                shop,
                order.id,
                order.state,
                order.name,
                order.created_at,
                order.updated_at,
                seen_at,
                order.payment,
                order.fulfilment,
                order.total.amount(),
                order.total.currency(),
                order.customer.id(),
                order.lines.as_ref().and_then(|lines| serde_json::to_string(lines).ok()),
                order.customer != Customer::Unknown
            ]
        )
        .changes_a_row(self.connection())
        .await?;
        // A poll without `read_customers` can overtake the one webhook that says whose the order is.
        if let (false, Some(customer)) = (saved, order.customer.id()) {
            let fill = sql!(
                "UPDATE orders SET customer_id = $3
             WHERE shop = $1 AND id = $2 AND state <> 'erased' AND customer_id IS NULL
                 AND updated_at = $4",
                [shop, order.id, customer, order.updated_at]
            );
            fill.run(self.connection()).await?;
        }
        Ok(())
    }

    pub(crate) async fn erase_order(&mut self, shop: &ShopDomain, id: i64) -> Stored<()> {
        let erase = sql!(
            concat!(
                "INSERT INTO orders (shop, id, state) VALUES ($1, $2, 'erased') ON CONFLICT (shop, id) DO UPDATE SET ",
                blank!()
            ),
            [shop, id]
        );
        erase.run(self.connection()).await
    }

    pub(crate) async fn erase_orders_of(&mut self, shop: &ShopDomain, customer: i64) -> Stored<()> {
        let erase = sql!(
            concat!("UPDATE orders SET ", blank!(), " WHERE shop = $1 AND customer_id = $2"),
            [shop, customer]
        );
        erase.run(self.connection()).await
    }
}
