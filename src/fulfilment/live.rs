//! What a service can do without a key: read where an order goes, and correct a fulfilment's tracking.

use std::time::Duration;

use tokio::time::Instant;

use super::{AuditLog, Failure, Warning};
use crate::shopify::{
    admin::{Admin, AdminError, by},
    operations::{
        fulfilment::has_ended,
        fulfilment_orders::FulfilmentOrder,
        shipments::{Made, NewTracking},
    },
};

const LONGEST_READ: Duration = Duration::from_secs(50);

pub(crate) async fn fulfilment_orders(
    admin: &Admin,
    order: i64,
) -> Result<(Vec<FulfilmentOrder>, Vec<Warning>), Failure> {
    // In this order, so that what is shipped between the two is not taken for hidden.
    let read = async {
        let found = admin.fulfilment_orders(order).await?;
        Ok::<_, AdminError>(found.zip(admin.outstanding(order).await?))
    };
    let (found, ordered) = by(Instant::now() + LONGEST_READ, read).await?.ok_or(Failure::NoSuchOrder)?;

    let open = found.all.iter().filter(|each| !has_ended(&each.status));
    let shown = open.flat_map(|each| &each.line_items.nodes).map(|line| line.remaining_quantity.max(0));
    let hidden = ordered.unshipped() - shown.fold(0, i64::saturating_add);

    let mut warnings = Vec::new();
    if !found.refused.is_empty() {
        warnings.push(Warning::protected(&Vec::from_iter(found.refused)));
    }
    if found.is_cut_short || ordered.is_cut_short {
        warnings.push(Warning::cut_short());
    } else if hidden > 0 {
        warnings.push(Warning::hidden(hidden));
    }
    Ok((found.all, warnings))
}

/// Sending the same tracking twice does no harm, so an unknown outcome is left for the caller to repeat.
pub(crate) async fn correct_tracking(
    admin: &Admin,
    audit_log: &dyn AuditLog,
    (order, fulfilment): (i64, i64),
    tracking: &NewTracking,
    notify_customer: bool,
) -> Result<Made, Failure> {
    if !by(Instant::now() + LONGEST_READ, admin.order_has_fulfilment(order, fulfilment)).await? {
        return Err(Failure::NoSuchFulfilment);
    }
    audit_log.note(&format!("Correct the tracking of fulfilment {fulfilment} of order {order}")).await?;
    admin.retrack(fulfilment, tracking, notify_customer).await.map_err(Failure::of_change)
}
