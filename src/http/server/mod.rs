//! Accepts connections, and drains them on the way out.

mod connection;
pub(super) mod request_log;

use std::time::Duration;

use axum::Router;
use tokio::net::{TcpListener, TcpStream};
use tokio_util::{sync::CancellationToken, task::TaskTracker};

use crate::config::Settings;
use connection::Serving;

const DRAIN_TIMEOUT: Duration = Duration::from_secs(20);
/// A proxy cannot repeat a POST that it sent just as we closed the connection. So an idle one is left
/// for the proxy to close, which the documented one does after five seconds.
const IDLE_GRACE_FOR_A_PROXY: Duration = Duration::from_secs(6);
const IDLE_GRACE: Duration = Duration::from_millis(100);
/// Linux's default for the connections that can wait to be accepted.
const LONGEST_QUEUE: usize = 4096;

pub(crate) fn serve(
    listener: TcpListener,
    router: Router,
    settings: &Settings,
    stop: CancellationToken,
) -> impl Future<Output = ()> + use<> {
    let grace = if settings.trusted_proxies > 0 { IDLE_GRACE_FOR_A_PROXY } else { IDLE_GRACE };
    let serving = Serving { router, stop, close_idle: CancellationToken::new(), open: TaskTracker::new() };
    async move {
        while let Some(accepted) = serving.stop.run_until_cancelled(listener.accept()).await {
            match accepted {
                Ok((socket, peer)) => serving.start(socket, peer),
                Err(error) => {
                    tracing::warn!(%error, "a connection could not be accepted");
                    // Usually a lack of file descriptors, which trying again at once would not mend.
                    tokio::time::sleep(Duration::from_millis(100)).await;
                }
            }
        }
        close_port(listener, &serving);
        drain(&serving, grace).await;
    }
}

/// Closing would reset the connections that wait to be accepted, whose requests may be sent already.
fn close_port(listener: TcpListener, serving: &Serving) {
    let Ok(listener) = listener.into_std() else { return };
    let waiting: Vec<_> = std::iter::from_fn(|| listener.accept().ok()).take(LONGEST_QUEUE).collect();
    drop(listener);
    for (socket, peer) in waiting {
        if let Ok(socket) = socket.set_nonblocking(true).and_then(|()| TcpStream::from_std(socket)) {
            serving.start(socket, peer);
        }
    }
}

async fn drain(serving: &Serving, grace: Duration) {
    serving.open.close();
    let all_closed = async {
        tokio::time::timeout(grace, serving.open.wait()).await.ok();
        serving.close_idle.cancel();
        serving.open.wait().await;
    };
    if tokio::time::timeout(DRAIN_TIMEOUT, all_closed).await.is_err() {
        tracing::warn!(
            "some requests were still running after {} s, and were cut off",
            DRAIN_TIMEOUT.as_secs()
        );
    }
}
