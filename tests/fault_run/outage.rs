use std::{env, process::Command};

/// PostgreSQL is down while this lives, so a failed run leaves it up for the tests that follow.
pub struct Outage(());

impl Outage {
    /// `how` is `stop` or `crash`.
    pub async fn begin(how: &'static str) -> Self {
        assert!(tokio::task::spawn_blocking(move || control(how)).await.unwrap(), "PostgreSQL did not {how}");
        Self(())
    }

    pub async fn end(self) {
        tokio::task::spawn_blocking(|| drop(self)).await.unwrap();
    }
}

impl Drop for Outage {
    fn drop(&mut self) {
        assert!(control("start") || std::thread::panicking(), "PostgreSQL did not start");
    }
}

fn control(action: &str) -> bool {
    let script = env::var("SHOPMOOR_TEST_POSTGRES_RESTART").expect("run this under scripts/with-postgres.sh");
    Command::new(script).arg(action).status().is_ok_and(|status| status.success())
}
