//! How merchants pay, if they do.

use super::Reader;
use crate::model::{money::Money, text::one_line};

#[derive(Debug)]
pub(crate) enum Pricing {
    /// Through the Billing API.
    Plan(Plan),
    /// On Shopify's own page, for the app with this handle.
    Hosted { handle: String },
}

#[derive(Debug)]
pub(crate) struct Plan {
    pub name: String,
    /// For every 30 days.
    pub price: Money,
    /// Shopify goes through the motions and charges nothing.
    pub is_test: bool,
}

pub(super) fn read(r: &mut Reader<'_>) -> Option<Pricing> {
    let currency = r.optional(&["SHOPMOOR_PLAN_CURRENCY"], |text| {
        let is_code = text.len() == 3 && text.bytes().all(|b| b.is_ascii_alphabetic());
        is_code.then(|| text.to_ascii_uppercase()).ok_or_else(|| "must be a code such as USD".to_owned())
    });
    let price = r.optional(&["SHOPMOOR_PLAN_PRICE"], |text| {
        let price = Money::new(text, currency.as_deref().unwrap_or("USD")).filter(Money::is_positive);
        price.ok_or_else(|| "must be an amount above zero with no symbol, such as 19.99".to_owned())
    });
    let handle = r.optional(&["SHOPMOOR_HOSTED_PRICING"], |text| {
        let plain = text.bytes().all(|b| b.is_ascii_lowercase() || b.is_ascii_digit() || b == b'-');
        plain.then(|| text.to_owned()).ok_or_else(|| "must be the app's handle, such as my-app".to_owned())
    });
    let name = one_line(r.raw("SHOPMOOR_PLAN_NAME").unwrap_or("Shopmoor"), 255);
    let is_test = r.flag("SHOPMOOR_PLAN_TEST");
    if price.is_some() && handle.is_some() {
        r.complain("SHOPMOOR_PLAN_PRICE and SHOPMOOR_HOSTED_PRICING are both set: remove one".to_owned());
    }
    let plan = price.map(|price| Pricing::Plan(Plan { name, price, is_test }));
    plan.or(handle.map(|handle| Pricing::Hosted { handle }))
}
