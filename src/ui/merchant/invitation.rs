//! Accepting an invitation, after seeing who will get access to what.

use leptos::{prelude::*, server_fn::codec::Json};
use leptos_router::{NavigateOptions, hooks::use_navigate};
use serde::{Deserialize, Serialize};

use super::connection::access_list;
#[cfg(feature = "ssr")]
use crate::ui::caller::{self, MerchantCall};
use crate::ui::{
    bridge,
    client::BridgeClient,
    components::{
        Embedding, Held, Look, Task, Tone, actions, all, banner, card, facts, load, loaded, nothing,
        paragraph, text,
    },
    error::Problem,
    labels::label,
};

#[derive(Clone, Serialize, Deserialize)]
struct Offer {
    summary: String,
    tenant: String,
    invited_by: String,
    /// What each scope lets the app do.
    access: Vec<String>,
}

/// A spent invitation is an answer rather than a failure: the rest of the page still works.
#[server(endpoint = "connection/invitation", input = Json, client = BridgeClient)]
async fn read_invitation(token: String) -> Result<Result<Offer, Problem>, Problem> {
    let MerchantCall { app, merchant, locale, .. } = caller::any_merchant()?;
    let scopes = merchant
        .scopes()
        .iter()
        .chain(merchant.record.required_scopes(&app.settings.scopes).iter())
        .collect();
    let inviter = app.staff().inviter(&merchant, &token).await;
    let offer = |inviter: crate::model::Member| Offer {
        summary: locale.say_with("invitation-summary", &[("business", &inviter.tenant_name)]),
        tenant: inviter.tenant_name,
        invited_by: inviter.email,
        access: locale.scopes(&scopes),
    };
    Ok(inviter.map(offer).map_err(Problem::from))
}

#[server(endpoint = "connection/accept-invitation", input = Json, client = BridgeClient)]
async fn accept_invitation(token: String) -> Result<(), Problem> {
    let MerchantCall { app, merchant, .. } = caller::any_merchant()?;
    Ok(app.staff().accept_invitation(&merchant, &token).await?)
}

pub(super) fn invitation(token: String, accepted: impl Fn() + Copy + Send + Sync + 'static) -> AnyView {
    let (task, is_answered, navigate) = (Task::new(), Held::new(None), use_navigate());
    let page = Embedding::current().keep("/connection");
    let close = move || {
        is_answered.set(true);
        navigate(&page, NavigateOptions { replace: true, ..NavigateOptions::default() });
    };
    let asked = token.clone();
    loaded(load(move || read_invitation(asked.clone())), move |offer| match offer {
        _ if is_answered.get() == Some(true) => nothing(),
        Ok(Offer { summary, tenant, invited_by, access }) => {
            let (token, then_close) = (token.clone(), close.clone());
            let accept = move || {
                let close = then_close.clone();
                task.run(accept_invitation(token.clone()), move |()| {
                    bridge::toast(label("ui-invitation-accepted"));
                    accepted();
                    close();
                });
            };
            let rows = vec![
                (label("ui-business"), text(tenant)),
                (label("ui-invited-by"), text(invited_by)),
                (label("ui-access"), access_list(access)),
            ];
            let buttons = all![
                task.styled_button(Look::Primary, label("ui-accept-invitation"), accept),
                task.button(label("ui-not-now"), close.clone()),
            ];
            card(
                label("ui-invitation"),
                all![paragraph("", text(summary)), facts(rows), task.outcome(), actions(buttons)],
            )
        }
        Err(problem) => banner(Tone::Warning, problem.message, nothing()),
    })
}
