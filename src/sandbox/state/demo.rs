//! The three shops that a newcomer finds.

use rand::{RngExt, SeedableRng, rngs::StdRng};

use super::{
    DAY, Shop, World,
    catalogue::Catalogue,
    domain_of,
    fulfillment::Tracking,
    handling::{Handling, HoldReason, Obstacle},
    money::Currency,
    orders::{FinancialStatus, Order},
    products::ProductStatus,
};

const SHOPS: [(&str, Currency, &str, Catalogue, usize); 3] = [
    ("harbour-goods", Currency::Gbp, "Europe/London", Catalogue::Homeware, 60),
    ("alpine-roasters", Currency::Chf, "Europe/Zurich", Catalogue::Coffee, 12),
    ("paper-moon", Currency::Jpy, "Asia/Tokyo", Catalogue::Stationery, 0),
];

pub(crate) fn add_shops(world: &mut World, now: i64) {
    let mut dice = StdRng::seed_from_u64(7);
    for (handle, currency, timezone, catalogue, orders) in SHOPS {
        let mut shop = world.new_shop(handle, now);
        shop.currency = currency;
        shop.timezone = timezone.into();
        shop.catalogue = catalogue;
        add_orders(&mut shop, orders, now, &mut dice);
        add_variety(&mut shop, now);
        world.shops.insert(shop.domain(), shop);
    }
}

/// Also for shops that were saved before they had products.
pub(crate) fn add_products(world: &mut World, now: i64) {
    for (handle, ..) in SHOPS {
        let Some(shop) = world.shops.get_mut(&domain_of(handle)).filter(|shop| shop.products_made == 0)
        else {
            continue;
        };
        shop.stock_catalogue(now - 30 * DAY);
        shop.add_product(Some("Staff T-shirt"), 4, now - 9 * DAY);
        shop.add_product(Some("Spring gift box"), 1, now - 2 * DAY).status = ProductStatus::Draft;
    }
}

/// Gives some of the latest orders what real shops' orders have.
fn add_variety(shop: &mut Shop, now: i64) {
    let changes: [fn(&mut Order, i64); 7] = [
        |order, now| {
            (order.line_count, order.variety) = (2, 2);
            order.reduce_line(0, 1, false, now);
            order.reduce_line(1, 0, false, now);
            order.tags = vec!["edited".into()];
        },
        |order, now| {
            order.variety = 0;
            order.reduce_line(0, 1, true, now);
        },
        |order, _| {
            let obstacle = Obstacle::Hold { reason: HoldReason::IncorrectAddress, notes: None };
            order.two_locations = false;
            order.handling.insert(0, Handling { obstacle: Some(obstacle), ..Handling::default() });
        },
        |order, _| {
            order.processed_at = Some(order.created_at - 400 * DAY);
            order.tags = vec!["imported".into()];
        },
        |order, _| order.is_test = true,
        |order, now| {
            let tracking = Tracking {
                company: Some("Parcel Post".into()),
                number: Some("PP1001".into()),
                url: None,
                more_numbers: vec!["PP1002".into(), "PP1003".into()],
            };
            order.fulfil(
                order.lines().map(|line| (line.index, line.quantity)).collect(),
                Some(tracking),
                now,
            );
        },
        |order, _| order.presentment_currency = Some(Currency::Eur),
    ];
    // The newest stays plain, since a newcomer opens that one first.
    for (order, change) in shop.orders.values_mut().rev().skip(1).zip(changes) {
        (order.fulfillments, order.cancelled_at, order.closed_at) = (Vec::new(), None, None);
        order.financial_status = FinancialStatus::Paid;
        change(order, now.min(order.created_at + 300));
    }
}

fn add_orders(shop: &mut Shop, count: usize, now: i64, dice: &mut StdRng) {
    let mut times: Vec<i64> = (0..count).map(|_| now - dice.random_range(600..21 * DAY)).collect();
    times.sort_unstable();
    for created_at in times {
        let order = shop.place_order(created_at);
        order.line_count = dice.random_range(1..=4);
        order.variety = dice.random();
        order.two_locations = order.number.is_multiple_of(5);
        let is_old = now - created_at > 4 * DAY;
        match dice.random_range(0..20) {
            0 if is_old => order.cancel(created_at + 3600),
            1 => order.financial_status = FinancialStatus::Pending,
            2 => order.financial_status = FinancialStatus::Authorized,
            3 if is_old => ship(order, 1),
            _ if is_old => ship(order, usize::MAX),
            _ => {}
        }
    }
}

/// Ships up to `lines` lines from each location, a day after the order.
fn ship(order: &mut Order, lines: usize) {
    for part in order.fulfillment_orders().collect::<Vec<_>>() {
        let quantities =
            order.lines_at(part.location).take(lines).map(|line| (line.index, line.quantity)).collect();
        let number = format!("PP{}{}", order.number * 7919, part.location);
        let tracking = Tracking {
            company: Some("Parcel Post".into()),
            url: Some(format!("https://tracking.example/{number}")),
            number: Some(number),
            more_numbers: Vec::new(),
        };
        order.fulfil(quantities, Some(tracking), order.created_at + DAY);
    }
}
