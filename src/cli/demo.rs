use std::path::PathBuf;

use anyhow::Context;
use secrecy::ExposeSecret;
use tokio_util::sync::CancellationToken;

use super::{
    demo_folder::{self, Addresses, DemoFolder},
    output,
    sandbox::{self, loopback},
    serve,
};
use crate::{
    app::App,
    base::Actor,
    config::{Settings, Variables},
    http,
    staff::{Joining, KeyPowers, Reach},
    vault::ticket::digest,
};

const STAFF_EMAIL: &str = "admin@example.com";
/// The id that "Demo Company" is given.
const TENANT: &str = "demo-company";

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The app's port; 0 takes any free one [default: PORT, or 3000]
    #[arg(long)]
    port: Option<u16>,
    /// The local Shopify's port [default: 3100, or any free one]
    #[arg(long)]
    sandbox_port: Option<u16>,
    /// The folder for its data and secrets [default: SHOPMOOR_DEMO_DIR, or .shopmoor-demo]
    #[arg(long)]
    data: Option<PathBuf>,
    /// Give each shop that installs the app a tenant of its own, as `serve` does
    #[arg(long)]
    own_tenants: bool,
}

pub(super) async fn run(arguments: Arguments) -> anyhow::Result<()> {
    let outside = Variables::environment();
    let path = arguments
        .data
        .unwrap_or_else(|| outside.get(demo_folder::VARIABLE).unwrap_or(demo_folder::DEFAULT).into());
    let folder = DemoFolder::create(&path)?;
    let in_use = || {
        format!(
            "a demo is already running in {}: stop it, or choose another folder with --data",
            path.display()
        )
    };
    let _lock = folder.try_lock()?.with_context(in_use)?;
    folder.make_secrets()?;

    let port = match (arguments.port, outside.get("PORT")) {
        (Some(port), _) => port,
        (None, Some(port)) => port.parse().context("PORT must be a whole number from 0 to 65535")?,
        (None, None) => http::leptos_options()?.site_addr.port(),
    };
    let app_listener = serve::listen(loopback(port), "PORT or --port").await?;
    let sandbox_port = arguments.sandbox_port.unwrap_or(sandbox::DEFAULT_PORT);
    let sandbox_listener = match serve::listen(loopback(sandbox_port), "--sandbox-port").await {
        Err(_) if arguments.sandbox_port.is_none() => serve::listen(loopback(0), "--sandbox-port").await?,
        listener => listener?,
    };
    // Two names for this machine make the iframe cross-site, as it is at Shopify.
    let addresses = Addresses {
        app: format!("http://localhost:{}", app_listener.local_addr()?.port()),
        sandbox: format!("http://{}", sandbox_listener.local_addr()?),
    };

    let stop = serve::stop_on_signal()?;
    let home_tenant = (!arguments.own_tenants).then_some(TENANT);
    let app = serve::open(Settings { home_tenant, ..folder.settings(&addresses, &outside)? }).await?;
    let password = folder.staff_password()?;
    if let Some(link) = app.staff().set_up_link().await? {
        let token = link.rsplit('=').next().unwrap_or_default();
        app.staff()
            .redeem_link(
                token,
                Joining { business: "Demo Company", email: STAFF_EMAIL, password: password.as_str().into() },
            )
            .await?;
    }
    if home_tenant.is_some() {
        gather_shops(&app).await?;
    }
    let key = api_key(&app, &folder).await?;
    let settings_url = format!("{}/settings", addresses.app);
    let links = vec![("Shopmoor's staff settings".to_owned(), settings_url.clone())];
    // The sandbox outlives the app, whose last grants need it.
    let stop_sandbox = CancellationToken::new();
    let sandbox =
        tokio::spawn(folder.sandbox(&app.settings, links)?.serve(sandbox_listener, stop_sandbox.clone()));
    folder.announce(&addresses)?;
    let program = std::env::args().next().unwrap_or_else(|| "shopmoor".to_owned());
    output::line(format_args!(
        "\nShopmoor is running, with a local Shopify beside it.\n\n  Open {}/ and install the app on a shop.\n\n  \
         Staff settings: {settings_url}\n  Email: {STAFF_EMAIL}\n  Password: {password}\n\n  \
         API key: {key}\n  Its events: {program} events tail\n\n  \
         App: {}\n  Data: {}\n\nPress Ctrl-C to stop.",
        addresses.sandbox,
        addresses.app,
        path.display()
    ))?;
    let served = serve::until_stopped(app, app_listener, stop).await;
    stop_sandbox.cancel();
    served.and(sandbox.await?)
}

/// The same on every start, unless it has been revoked.
async fn api_key(app: &App, folder: &DemoFolder) -> anyhow::Result<String> {
    if let Some(key) = folder.api_key()
        && app.store.api_key(&digest(&key)).await?.is_some()
    {
        return Ok(key);
    }
    let app = app.acting_as(Actor::CommandLine);
    let key = app
        .staff()
        .create_api_key(
            Reach::Everything,
            TENANT,
            "Demo",
            KeyPowers { can_write: true, can_bill: false },
            &[],
        )
        .await?;
    folder.keep_api_key(key.expose_secret())?;
    Ok(key.expose_secret().to_owned())
}

/// An earlier run may have left shops in tenants of their own, where the key would not reach them.
async fn gather_shops(app: &App) -> anyhow::Result<()> {
    for shop in app.store.shops_after(None, "", 1000).await? {
        if shop.tenant == shop.domain.as_str() && !app.store.is_taken(&shop.domain, TENANT).await? {
            app.acting_as(Actor::CommandLine)
                .staff()
                .move_shop(Reach::Everything, &shop.domain, TENANT)
                .await?;
        }
    }
    Ok(())
}
