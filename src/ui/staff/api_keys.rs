//! `/settings/api-keys`: the keys with which a tenant's services call its shops.

use leptos::{prelude::*, server_fn::codec::Json};
use serde::{Deserialize, Serialize};

use super::tenants::tenant_choice;
#[cfg(feature = "ssr")]
use crate::ui::caller;
use crate::{
    model::Tenant,
    ui::{
        client::StaffClient,
        components::{
            Look, Task, Tone, actions, badge, card, checkbox, confirmation, field, form, load, loaded, note,
            page_header, panel, secret_to_copy, table, text, two_lines,
        },
        error::Problem,
    },
};

#[derive(Clone, Serialize, Deserialize)]
struct KeysPage {
    keys: Vec<KeyRow>,
    own_tenant: String,
    /// Empty for a member, whose keys are for their own.
    tenants: Vec<Tenant>,
    /// Whether this person can let a key charge usage, and a plan has any.
    offers_billing: bool,
}

#[derive(Clone, Serialize, Deserialize)]
struct KeyRow {
    id: i64,
    name: String,
    hint: String,
    tenant: String,
    can_write: bool,
    can_bill: bool,
    /// Empty unless it is limited to some.
    shops: String,
    made: String,
    last_used: String,
}

#[server(endpoint = "staff/api-keys", input = Json, client = StaffClient)]
async fn list_api_keys() -> Result<KeysPage, Problem> {
    use crate::{clock::relative, store::api_keys::ApiKey};

    let call = caller::staff()?;
    let (staff, now) = (call.app.staff(), call.app.now());
    let row = |key: ApiKey| KeyRow {
        id: key.id,
        name: key.name,
        hint: format!("{}…", key.hint),
        tenant: key.tenant,
        can_write: key.can_write,
        can_bill: key.can_bill,
        shops: Vec::from_iter(key.shops.iter().map(|shop| shop.name())).join(", "),
        made: format!("Made {} by {}", relative(key.created_at, now), key.created_by),
        last_used: key.last_used_at.map_or_else(|| "Never".to_owned(), |time| relative(time, now)),
    };
    Ok(KeysPage {
        keys: staff.api_keys(call.reach()).await?.into_iter().map(row).collect(),
        tenants: if call.member.is_admin { staff.tenants(call.reach()).await? } else { Vec::new() },
        offers_billing: call.member.is_admin
            && call
                .app
                .settings
                .pricing
                .iter()
                .flat_map(|pricing| pricing.plans())
                .any(|plan| plan.usage.is_some()),
        own_tenant: call.member.tenant,
    })
}

#[server(endpoint = "staff/create-api-key", input = Json, client = StaffClient)]
async fn create_api_key(
    name: String,
    tenant: String,
    can_write: bool,
    shops: Option<String>,
    can_bill: Option<bool>,
) -> Result<String, Problem> {
    let call = caller::staff()?;
    let tenant = if tenant.is_empty() { &call.member.tenant } else { &tenant };
    let shops = shops.filter(|shops| !shops.is_empty());
    let powers = crate::staff::KeyPowers { can_write, can_bill: can_bill == Some(true) };
    let key = call.app.staff().create_api_key(call.reach(), tenant, &name, powers, shops.as_slice()).await?;
    Ok(secrecy::ExposeSecret::expose_secret(&key).to_owned())
}

#[server(endpoint = "staff/revoke-api-key", input = Json, client = StaffClient)]
async fn revoke_api_key(id: i64) -> Result<(), Problem> {
    let call = caller::staff()?;
    Ok(call.app.staff().revoke_api_key(call.reach(), id).await?)
}

pub(super) fn api_keys() -> AnyView {
    let (page, revoking, creating) = (load(list_api_keys), Task::new(), Task::new());
    let fresh = RwSignal::new(None::<String>);
    let body = loaded(page, move |KeysPage { keys, own_tenant, tenants, offers_billing }| {
        let revoked = move |()| {
            revoking.say("The key was revoked.");
            fresh.set(None);
            page.refetch();
        };
        let rows = keys.into_iter().map(|key| row(key, revoking, revoked)).collect();
        let table = table(
            &["Name", "Access", "Tenant", "Last used", "Action"],
            rows,
            "No keys yet. Make one for each service.",
        );
        let fields = (
            field("Name", "name", "text", String::new(), true),
            (!tenants.is_empty()).then(|| tenant_choice("Tenant", &tenants, &own_tenant)),
            field("Only these shops", "shops", "text", String::new(), false),
            checkbox("Allow changes", "write"),
            offers_billing.then(|| checkbox("Allow usage charges", "billing")),
            creating.submit(Look::Primary, "Create key"),
        );
        let create = form("inline", fields, move |fields| {
            creating.run(
                create_api_key(
                    fields.text("name"),
                    fields.text("tenant"),
                    fields.checked("write"),
                    Some(fields.text("shops")),
                    Some(fields.checked("billing")),
                ),
                move |key| {
                    fresh.set(Some(key));
                    page.refetch();
                },
            );
        });
        let purpose = note(
            "A key lets a service read and call its tenant's shops under /v1, without ever holding a Shopify token. \
             To limit it, name shops, separated by commas. It then manages no endpoints or topics.",
        );
        (panel(table), card("New key", (purpose, create, creating.outcome()))).into_any()
    });
    let warning = "Copy this key now. It cannot be shown again.";
    let shown_once = move || fresh.get().map(|key| card("Your key", secret_to_copy(warning, "API key", key)));
    (
        page_header(
            "API keys",
            actions(view! { <a class="button" href="/docs" rel="external">"API reference"</a> }),
        ),
        revoking.outcome(),
        body,
        shown_once,
    )
        .into_any()
}

fn row(key: KeyRow, task: Task, revoked: impl Fn(()) + Copy + Send + 'static) -> Vec<AnyView> {
    let consequence = note("Every service that uses it is refused from now on.");
    let question = format!("Revoke {}?", key.name);
    vec![
        two_lines(text(key.name), key.hint),
        two_lines(
            if key.can_write {
                badge(Tone::Warning, "Read-write")
            } else {
                badge(Tone::Neutral, "Read-only")
            },
            if key.can_bill { "May charge usage" } else { "" }.to_owned(),
        ),
        two_lines(
            text(key.tenant),
            if key.shops.is_empty() { key.shops } else { format!("Only {}", key.shops) },
        ),
        two_lines(text(key.last_used), key.made),
        confirmation(task, ("Revoke", question), consequence, move |_| {
            task.run(revoke_api_key(key.id), revoked)
        }),
    ]
}
