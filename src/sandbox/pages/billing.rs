//! The screen on which a merchant approves a charge, and the page of hosted plans.

use std::sync::Arc;

use axum::{
    Form,
    extract::{Path, State},
    http::StatusCode,
    response::{IntoResponse, Redirect},
};
use maud::html;
use url::{Position, Url};

use super::{Decision, NO_SUCH_SHOP, Page, Problem, app_path, find_store, layout};
use crate::sandbox::{
    shared::Shared,
    state::{
        APP_NAME, Shop,
        billing::{Status, Subscription},
        domain_of,
    },
};

/// Store, app and charge.
type ChargeRoute = Path<(String, String, u64)>;

fn pending(shop: &Shop, id: u64, now: i64) -> Result<&Subscription, Problem> {
    let subscription =
        shop.subscription(id).ok_or(Problem(StatusCode::NOT_FOUND, "There is no such charge."))?;
    if subscription.status_at(now) != Status::Pending {
        return Err(Problem(StatusCode::GONE, "This charge no longer waits for approval."));
    }
    Ok(subscription)
}

pub(crate) async fn show(State(shared): State<Arc<Shared>>, Path((store, _, id)): ChargeRoute) -> Page {
    let world = shared.world();
    let shop = find_store(&world, &store)?;
    let charge = pending(shop, id, shared.now())?;
    let content = html! {
        p.subdued { (shop.name) " · " (APP_NAME) }
        ul.scopes {
            li { span { "Plan" } " " strong { (charge.name) } }
            li {
                span { "Price" } " "
                strong { (charge.price) " " (charge.currency.code()) " every " (charge.period_days) " days" }
            }
            @if charge.trial_days > 0 {
                li { span { "Free trial" } " " strong { (charge.trial_days) "-day" } }
            }
        }
        @if charge.test { p { "This is a test charge." } }
        form.actions method="post" {
            button name="accepted" value="false" { "Decline" }
            button.primary name="accepted" value="true" { "Approve" }
        }
    };
    Ok(layout::dialog("Approve subscription", content))
}

pub(crate) async fn decide(
    State(shared): State<Arc<Shared>>,
    Path((store, _, id)): ChargeRoute,
    Form(decision): Form<Decision>,
) -> Page {
    let now = shared.now();
    let page = shared.change_shop(&domain_of(&store), |shop, _| {
        let mut back = Url::parse(&pending(shop, id, now)?.return_url)
            .map_err(|_| Problem(StatusCode::BAD_REQUEST, "The charge's return URL is invalid."))?;
        back.query_pairs_mut().append_pair("charge_id", &id.to_string());
        if decision.accepted {
            shop.approve_subscription(id, now);
        } else {
            shop.set_subscription_status(id, Status::Declined, now);
        }
        Ok(Redirect::to(&within_sandbox(&back)).into_response())
    });
    page.ok_or(NO_SUCH_SHOP)?
}

fn within_sandbox(url: &Url) -> String {
    match url.host_str() {
        Some(host) if host == "admin.shopify.com" || host.ends_with(".myshopify.com") => {
            format!("/{host}{}", &url[Position::BeforePath..])
        }
        _ => url.to_string(),
    }
}

pub(crate) async fn plans(
    State(shared): State<Arc<Shared>>,
    Path((store, _)): Path<(String, String)>,
) -> Page {
    let world = shared.world();
    let shop = find_store(&world, &store)?;
    let content = html! {
        p { "On a real store, Shopify lists the plans set up for " (APP_NAME) " here, and bills for the one chosen." }
        div.actions { a.button.primary href=(app_path(shop, &world.app)) { "Back to " (APP_NAME) } }
    };
    Ok(layout::dialog("Select a plan", content))
}
