//! The services for one command, on the settings or, when there are none, on the demo.

use std::{fs::File, time::Duration};

use anyhow::bail;
use tokio_util::sync::{CancellationToken, DropGuard};

use super::{
    demo_folder::{Addresses, DemoFolder},
    logging,
    sandbox::loopback,
    serve,
};
use crate::{
    app::App,
    base::Actor,
    config::{DEFAULT_PORT, Role, Settings, Variables},
    connections::Connections,
    keys,
};

/// Any of these shows that a real app is meant, and a mistake must not fall back on the demo.
const REAL_SETTINGS: [&str; 8] = [
    "SHOPIFY_API_KEY",
    "SHOPIFY_CLIENT_ID",
    "SHOPIFY_API_SECRET",
    "SHOPIFY_CLIENT_SECRET",
    "SHOPIFY_TOKEN_ENCRYPTION_KEY",
    "SHOPIFY_SHOP_DOMAIN",
    "SHOPIFY_ACCESS_TOKEN",
    "DATABASE_URL",
];
const DEMO_TRIES: u32 = 600;
const DEMO_PAUSE: Duration = Duration::from_millis(100);

/// Where the settings came from.
pub(super) enum Source {
    Environment,
    RunningDemo,
    /// With a sandbox that runs for as long as this is kept.
    StoppedDemo {
        _sandbox: DropGuard,
        _lock: File,
    },
}

impl Source {
    pub(super) fn is_demo(&self) -> bool {
        !matches!(self, Self::Environment)
    }
}

/// Runs `command`. However it ends, even by Ctrl-C, a grant under way is finished and stored first.
pub(super) async fn with_app(command: impl AsyncFnOnce(&App) -> anyhow::Result<()>) -> anyhow::Result<()> {
    with_any_key(async |app| {
        // One token sealed under a wrong key would keep every server from starting.
        keys::check(app).await?;
        command(app).await
    })
    .await
}

/// For commands that leave no token behind, which must still work when the encryption key is lost.
pub(super) async fn with_any_key(
    command: impl AsyncFnOnce(&App) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    let (settings, _source) = settings(Role::Client).await?;
    logging::start(settings.log, tracing::Level::WARN);
    let app = Connections::builder(settings).open_app().await?.acting_as(Actor::CommandLine);
    until_interrupted(&app, command(&app)).await
}

/// Closes `app` afterwards.
pub(super) async fn until_interrupted(
    app: &App,
    work: impl Future<Output = anyhow::Result<()>>,
) -> anyhow::Result<()> {
    let outcome = serve::stop_on_signal()?.run_until_cancelled(work).await;
    app.connections.close().await;
    outcome.unwrap_or_else(|| {
        bail!("interrupted. No token was lost, but a mutation or REST change already sent may have been made")
    })
}

pub(super) async fn settings(role: Role) -> anyhow::Result<(Settings, Source)> {
    let variables = Variables::load()?;
    match DemoFolder::find(&variables)
        .filter(|_| REAL_SETTINGS.iter().all(|name| variables.get(name).is_none()))
    {
        Some(folder) => demo_settings(&folder).await,
        None => Ok((Settings::read(&variables, role)?, Source::Environment)),
    }
}

async fn demo_settings(folder: &DemoFolder) -> anyhow::Result<(Settings, Source)> {
    let outside = Variables::environment();
    for _ in 0..DEMO_TRIES {
        if let Some(lock) = folder.try_lock()? {
            let listener = serve::listen(loopback(0), "a free port").await?;
            let addresses = Addresses {
                app: format!("http://localhost:{DEFAULT_PORT}"),
                sandbox: format!("http://{}", listener.local_addr()?),
            };
            let (settings, stop) = (folder.settings(&addresses, &outside)?, CancellationToken::new());
            tokio::spawn(folder.sandbox(&settings, Vec::new())?.serve(listener, stop.clone()));
            return Ok((settings, Source::StoppedDemo { _sandbox: stop.drop_guard(), _lock: lock }));
        }
        if let Some(addresses) = folder.announced() {
            return Ok((folder.settings(&addresses, &outside)?, Source::RunningDemo));
        }
        tokio::time::sleep(DEMO_PAUSE).await;
    }
    bail!(
        "another command has been using the demo's shops for a minute: start `shopmoor demo` to run several at once"
    )
}
