//! `/settings/apps/{id}`: one further app, its secret, and its `shopify.app.toml`.

use leptos::{prelude::*, server_fn::codec::Json};
use leptos_router::{
    NavigateOptions,
    hooks::{use_navigate, use_params_map},
};
use serde::{Deserialize, Serialize};

use super::apps::{AppSummary, scopes_and_tenant};
#[cfg(feature = "ssr")]
use crate::ui::caller;
use crate::{
    model::{ShopDomain, Tenant},
    ui::{
        client::StaffClient,
        components::{
            Data, Look, Task, Tone, actions, banner, card, columns, confirmation, facts, field, form, link,
            load, loaded_page, note, page_header, table, text,
        },
        error::{Answer, Problem},
    },
};

#[derive(Clone, Serialize, Deserialize)]
struct AppPage {
    app: AppSummary,
    toml: String,
    /// The first of them.
    shops: Vec<ShopDomain>,
    tenants: Vec<Tenant>,
}

#[server(endpoint = "staff/app", input = Json, client = StaffClient)]
async fn load_app(id: String) -> Result<AppPage, Problem> {
    let call = caller::staff()?;
    let (staff, reach) = (call.app.staff(), call.reach());
    let listed = staff.app(reach, &id).await?;
    Ok(AppPage {
        toml: staff.app_toml(&listed.app),
        shops: call.app.store.shops_of_app(&listed.app.client_id, 50).await?,
        tenants: staff.tenants(reach).await?,
        app: AppSummary::of(listed),
    })
}

#[server(endpoint = "staff/change-app", input = Json, client = StaffClient)]
async fn change_app(id: String, scopes: String, tenant: String) -> Result<(), Problem> {
    let call = caller::staff()?;
    let tenant = Some(tenant.as_str()).filter(|tenant| !tenant.is_empty());
    Ok(call.app.staff().change_app(call.reach(), &id, Some(&scopes), Some(tenant)).await?)
}

#[server(endpoint = "staff/rotate-app-secret", input = Json, client = StaffClient)]
async fn rotate_app_secret(id: String, secret: String) -> Result<(), Problem> {
    let call = caller::staff()?;
    Ok(call.app.staff().rotate_app_secret(call.reach(), &id, &secret.into()).await?)
}

#[server(endpoint = "staff/retire-app-secret", input = Json, client = StaffClient)]
async fn retire_app_secret(id: String) -> Result<(), Problem> {
    let call = caller::staff()?;
    Ok(call.app.staff().retire_app_secret(call.reach(), &id).await?)
}

#[server(endpoint = "staff/remove-app", input = Json, client = StaffClient)]
async fn remove_app(id: String) -> Result<(), Problem> {
    let call = caller::staff()?;
    Ok(call.app.staff().remove_app(call.reach(), &id).await?)
}

#[derive(Clone, Copy)]
struct Controls {
    id: Memo<String>,
    page: Data<AppPage>,
}

impl Controls {
    /// Says `done` beside the control that was pressed, and loads the page again.
    fn run<Call: Future<Output = Answer<()>> + 'static>(
        self,
        task: Task,
        call: impl FnOnce(String) -> Call,
        done: &'static str,
    ) {
        task.run(call(self.id.get_untracked()), move |()| {
            task.say(done);
            self.page.refetch();
        });
    }
}

pub(super) fn app() -> AnyView {
    let (parameters, navigate) = (use_params_map(), StoredValue::new(use_navigate()));
    let id = Memo::new(move |_| parameters.with(|parameters| parameters.get("id")).unwrap_or_default());
    let controls = Controls { id, page: load(move || load_app(id.get())) };
    let (removing, saving, rotating) = (Task::new(), Task::new(), Task::new());
    let body = loaded_page(Some("App"), controls.page, move |AppPage { app, toml, shops, tenants }| {
        let consequence = note("Its secret is erased, and this server no longer answers for it.");
        let remove =
            confirmation(removing, ("Remove", format!("Remove {}?", app.name)), consequence, move |_| {
                removing.run(remove_app(id.get_untracked()), move |()| {
                    navigate.with_value(|navigate| navigate("/settings/apps", NavigateOptions::default()));
                });
            });
        let file = (
            note(
                "Save this in a folder of its own and run shopify app deploy there. Do so again after changing the scopes.",
            ),
            view! { <pre class="json" tabindex="0">{toml}</pre> },
        );
        (
            page_header(app.name.clone(), actions(remove)),
            removing.outcome(),
            columns((settings_card(&app, &tenants, controls, saving), secret_card(&app, controls, rotating))),
            card("shopify.app.toml", file),
            shops_card(shops, app.shops),
        )
            .into_any()
    });
    (view! { <a class="back" href="/settings/apps">"All apps"</a> }, body).into_any()
}

fn settings_card(app: &AppSummary, tenants: &[Tenant], controls: Controls, task: Task) -> AnyView {
    let fields = (
        scopes_and_tenant(app.scopes.to_string(), tenants, app.tenant.as_deref()),
        task.outcome(),
        actions(task.submit(Look::Plain, "Save")),
    );
    let change = form("stack", fields, move |fields| {
        controls.run(task, |id| change_app(id, fields.text("scopes"), fields.text("tenant")), "Saved.");
    });
    card("Settings", (facts(vec![("Client id", text(app.client_id.clone()))]), change))
}

fn secret_card(app: &AppSummary, controls: Controls, task: Task) -> AnyView {
    let overlap = (app.secrets > 1).then(|| {
        let consequence = note("Whatever Shopify still signs with it will be refused, so revoke it at Shopify first.");
        let retire = confirmation(task, ("Retire old secret", "Retire the old secret?".to_owned()), consequence, move |_| {
            controls.run(task, retire_app_secret, "The old secret is no longer accepted.");
        });
        let steps = "The old secret is accepted too. Refresh the shops' tokens, revoke it at Shopify, then retire it here.";
        (banner(Tone::Warning, steps, ()), actions(retire))
    });
    let fields = (
        field("New client secret", "secret", "password", String::new(), true),
        task.submit(Look::Plain, "Rotate secret"),
    );
    let rotate = form("inline", fields, move |fields| {
        controls.run(task, |id| rotate_app_secret(id, fields.text("secret")), "The new secret is in use.");
        fields.clear_form();
    });
    card("Secret", (facts(vec![("State", app.secret_badge())]), overlap, rotate, task.outcome()))
}

fn shops_card(shops: Vec<ShopDomain>, count: i64) -> AnyView {
    let more = (count > shops.len() as i64)
        .then(|| note(format!("These are the first {} of {count}.", shops.len())));
    let rows = shops.into_iter().map(|shop| vec![link(format!("/settings/shops/{shop}"), shop)]).collect();
    card(
        "Shops",
        (table(&["Shop"], rows, "None yet. A shop appears once its merchant has opened this app."), more),
    )
}
