use anyhow::bail;

use super::{output, session::with_app};
use crate::{
    app::App,
    model::ShopDomain,
    staff::{Reach, tenant_id},
};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// List the tenants, leaving out those that merely hold an uninvited shop
    List {
        /// Print a JSON array
        #[arg(long)]
        json: bool,
    },
    /// Create a tenant, and print its id
    Create { name: String },
    /// Move a shop into a tenant
    Move {
        shop: ShopDomain,
        /// The tenant's id
        #[arg(value_parser = tenant_id)]
        tenant: String,
    },
}

/// For a command about one tenant.
#[derive(clap::Args)]
pub(super) struct Choice {
    /// The tenant's id [default: the only tenant]
    #[arg(long, value_parser = tenant_id)]
    tenant: Option<String>,
}

impl Choice {
    pub(super) async fn id(self, app: &App) -> anyhow::Result<String> {
        if let Some(id) = self.tenant {
            app.staff().tenant_name(Reach::Everything, &id).await?;
            return Ok(id);
        }
        match app.staff().tenants(Reach::Everything).await?.as_slice() {
            [only] => Ok(only.id.clone()),
            [] => bail!(
                "there is no tenant yet: make one with `shopmoor tenants create`, and move the shops into it"
            ),
            _ => bail!("there are several tenants: name one from `shopmoor tenants list` with --tenant"),
        }
    }
}

pub(super) async fn run(command: Command) -> anyhow::Result<()> {
    with_app(async |app| match command {
        Command::List { json: true } => output::json(&app.staff().tenants(Reach::Everything).await?),
        Command::List { json: false } => {
            let tenants = app.staff().tenants(Reach::Everything).await?.into_iter();
            let rows = tenants
                .map(|tenant| [tenant.id, tenant.name, tenant.shops.to_string(), tenant.staff.to_string()]);
            output::table(["ID", "NAME", "SHOPS", "STAFF"], rows)
        }
        Command::Create { name } => output::line(app.staff().create_tenant(Reach::Everything, &name).await?),
        Command::Move { shop, tenant } => {
            app.staff().move_shop(Reach::Everything, &shop, &tenant).await?;
            output::note(format_args!("{shop} now belongs to {tenant}."));
            Ok(())
        }
    })
    .await
}
