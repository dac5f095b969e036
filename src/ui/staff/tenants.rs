//! `/settings/tenants`, for administrators.

use leptos::{prelude::*, server_fn::codec::Json};

#[cfg(feature = "ssr")]
use crate::ui::caller;
use crate::{
    model::Tenant,
    ui::{
        client::StaffClient,
        components::{
            Look, Task, card, field, form, link, load, loaded, note, page_header, panel, select, table, text,
            two_lines,
        },
        error::Problem,
    },
};

#[server(endpoint = "staff/tenants", input = Json, client = StaffClient)]
async fn list_tenants() -> Result<Vec<Tenant>, Problem> {
    let call = caller::staff()?;
    Ok(call.app.staff().tenants(call.reach()).await?)
}

#[server(endpoint = "staff/create-tenant", input = Json, client = StaffClient)]
async fn create_tenant(name: String) -> Result<String, Problem> {
    let call = caller::staff()?;
    Ok(call.app.staff().create_tenant(call.reach(), &name).await?)
}

pub(super) fn tenants() -> AnyView {
    let (tenants, task) = (load(list_tenants), Task::new());
    let body = loaded(tenants, move |listed| {
        let row = |Tenant { id, name, shops, staff }| {
            let encoded: String = form_urlencoded::byte_serialize(id.as_bytes()).collect();
            vec![
                two_lines(link(format!("/settings/shops?tenant={encoded}"), name), id),
                text(shops.to_string()),
                text(staff.to_string()),
            ]
        };
        let aside = note(
            "A shop that nobody invited has a tenant of its own, which is not listed. Move a shop from its page.",
        );
        let table =
            table(&["Tenant", "Shops", "Staff"], listed.into_iter().map(row).collect(), "No tenants yet.");
        let fields = (
            field("Business name", "name", "text", String::new(), true),
            task.submit(Look::Primary, "Create tenant"),
        );
        let create = form("inline", fields, move |fields| {
            task.run(create_tenant(fields.text("name")), move |id| {
                task.say(format!("Created the tenant {id}."));
                tenants.refetch();
            });
        });
        (panel((table, aside)), card("New tenant", (create, task.outcome()))).into_any()
    });
    (page_header("Tenants", ()), body).into_any()
}

pub(super) fn tenant_choice(label: &'static str, tenants: &[Tenant], chosen: &str) -> AnyView {
    select(
        label,
        "tenant",
        tenants.iter().map(|tenant| (tenant.id.clone(), tenant.name.clone())).collect(),
        chosen,
    )
}
