//! The form with which one location's items are fulfilled.

use leptos::{prelude::*, server_fn::codec::Json};
use serde::{Deserialize, Serialize};

use super::order::OrderPage;
use crate::ui::{
    bridge,
    client::BridgeClient,
    components::{
        Data, Look, Task, actions, all, block, card, checkbox, field, form, table_with_numbers, text,
    },
    error::{Kind, Problem},
    labels::{label, label_with},
};
#[cfg(feature = "ssr")]
use crate::{
    fulfilment::{Fulfilment, fulfil, remaining_of},
    shopify::operations::{fulfilment::Parcel, orders::Tracking},
    ui::caller::{self, MerchantCall},
};

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct ParcelForm {
    location: String,
    /// Sent back, so that the form works only while this much is left.
    remaining: String,
    /// Each line's id, title and remaining quantity.
    lines: Vec<(String, String, u32)>,
}

#[cfg(feature = "ssr")]
impl From<Parcel> for ParcelForm {
    fn from(parcel: Parcel) -> Self {
        Self {
            remaining: remaining_of(&parcel),
            location: parcel.location,
            lines: parcel.lines.into_iter().map(|line| (line.id, line.title, line.remaining)).collect(),
        }
    }
}

#[server(endpoint = "order/fulfil", input = Json, client = BridgeClient)]
async fn fulfil_order(
    order: String,
    remaining: String,
    quantities: Vec<(String, u32)>,
    company: String,
    number: String,
    url: String,
    notify: bool,
) -> Result<(), Problem> {
    let MerchantCall { app, merchant, .. } = caller::merchant()?;
    let tracking = Tracking { company: Some(company), number: Some(number), url: Some(url) };
    let form = Fulfilment { order, remaining, quantities, tracking, notify_customer: notify };
    Ok(fulfil(&app.base, &app.connections, &merchant, form).await?)
}

/// For what outlasts a form, which is drawn anew whenever the order has changed.
#[derive(Clone, Copy)]
pub(super) struct Outcomes {
    pub page_task: Task,
    pub page: Data<OrderPage>,
}

pub(super) fn parcel_card(
    order: &str,
    parcel: ParcelForm,
    one_of_several: bool,
    outcomes: Outcomes,
) -> AnyView {
    let (task, order) = (Task::new(), order.to_owned());
    let row = |(id, title, remaining): &(String, String, u32)| {
        let (name, most) = (label_with("ui-quantity-of", title), remaining.to_string());
        let input = view! { <input type="number" name=id.clone() aria-label=name min="0" max=most.clone() value=most.clone() /> };
        vec![text(title), text(most), block("field quantity", input.into_any())]
    };
    let blank = |id, name| field(label(id), name, "text", String::new(), false);
    let tracking = all![
        blank("ui-tracking-number", "number"),
        blank("ui-carrier", "company"),
        blank("ui-tracking-url", "url")
    ];
    let headings = ["ui-item", "ui-left", "ui-fulfil"].map(label);
    let body = all![
        table_with_numbers(&headings, &[1, 2], parcel.lines.iter().map(row).collect(), ""),
        block("inline even", tracking),
        checkbox(label("ui-notify-customer"), "notify"),
        task.outcome(),
        actions(task.submit(Look::Primary, label("ui-fulfil-items"))),
    ];
    let title = if one_of_several {
        label_with("ui-fulfil-from", &parcel.location)
    } else {
        label("ui-fulfil").to_owned()
    };
    let form = form("stack", body, move |fields| {
        let quantities =
            parcel.lines.iter().map(|(id, ..)| (id.clone(), fields.text(id).parse().unwrap_or(0)));
        let call = fulfil_order(
            order.clone(),
            parcel.remaining.clone(),
            quantities.collect(),
            fields.text("company"),
            fields.text("number"),
            fields.text("url"),
            fields.checked("notify"),
        );
        let sent = async move {
            match call.await {
                Err(stale) if stale.kind == Kind::Conflict => Ok(Some(stale.message)),
                other => other.map(|()| None),
            }
        };
        task.run(sent, move |conflict| {
            match conflict {
                Some(message) => outcomes.page_task.warn(message),
                None => {
                    outcomes.page_task.forget();
                    bridge::toast(label("ui-items-fulfilled"));
                }
            }
            fields.clear_form();
            outcomes.page.refetch();
        });
    });
    card(title, form)
}
