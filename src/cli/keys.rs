use anyhow::ensure;

use super::{
    output,
    session::{with_any_key, with_app},
};
use crate::{app::App, keys};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Print a new key for SHOPIFY_TOKEN_ENCRYPTION_KEY
    Generate,
    /// Re-encrypt every stored secret under the current key; safe to interrupt and repeat
    Rotate,
    /// After a key is lost for good: erase the tokens and secrets under any key that the settings lack
    Forget {
        /// Do not ask first
        #[arg(long, short)]
        yes: bool,
    },
}

pub(super) async fn run(command: Command) -> anyhow::Result<()> {
    match command {
        Command::Generate => output::line(generate()),
        Command::Rotate => with_app(rotate).await,
        Command::Forget { yes } => {
            output::confirm(
                "Erase every token that these settings cannot decrypt? This cannot be undone.",
                yes,
            )?;
            with_any_key(forget).await
        }
    }
}

async fn rotate(app: &App) -> anyhow::Result<()> {
    let bar = output::progress(keys::count_under_old(app).await?, "secrets");
    let report = |outcome: Result<(), String>| match outcome {
        Ok(()) => bar.inc(1),
        Err(fault) => bar.suspend(|| output::note(fault)),
    };
    keys::rotate(app, report).await?;
    bar.finish_and_clear();
    let left = keys::count_under_old(app).await?;
    ensure!(
        left == 0,
        "{left} secrets are still under an old key, so keep it: mend any shop named above, \
         check that every replica has switched to the new key, and run this again"
    );
    output::note(format_args!(
        "Re-encrypted {} secrets, and none is under an old key. If every replica has switched to the new key, \
         SHOPIFY_OLD_TOKEN_ENCRYPTION_KEYS may now be removed. Backups from before now still need the old key.",
        bar.position()
    ));
    Ok(())
}

async fn forget(app: &App) -> anyhow::Result<()> {
    let shops = keys::forget_lost(app).await?;
    output::note(format_args!("Shops that now need their merchant to open the app: {shops}."));
    Ok(())
}

pub(super) fn generate() -> String {
    hex::encode(rand::random::<[u8; 32]>())
}
