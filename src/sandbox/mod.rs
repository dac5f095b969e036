//! A local Shopify for the demo and the tests.
//!
//! It serves `https://{host}/{path}` at `/{host}/{path}`. It imports nothing from the app, so a
//! mistake in the app's signing or checking cannot be matched by the same mistake here.

mod api;
mod control;
mod delivery;
mod faults;
mod options;
mod pages;
mod router;
mod shared;
mod signing;
mod state;

use std::{net::SocketAddr, sync::Arc, time::Duration};

use axum::serve::ListenerExt;
use tokio::{net::TcpListener, sync::mpsc};
use tokio_util::sync::CancellationToken;

pub(crate) use options::Options;
use shared::Shared;

const DRAIN_TIME: Duration = Duration::from_millis(500);

pub(crate) struct Sandbox {
    shared: Arc<Shared>,
    deliveries: mpsc::Receiver<state::Delivery>,
}

impl Sandbox {
    pub(crate) fn open(options: Options) -> anyhow::Result<Self> {
        let (outbox, deliveries) = mpsc::channel(delivery::MAX_PENDING);
        let shared = Arc::new(Shared::open(options, outbox)?);
        Ok(Self { shared, deliveries })
    }

    pub(crate) async fn serve(self, listener: TcpListener, stop: CancellationToken) -> anyhow::Result<()> {
        let Self { shared, deliveries } = self;
        // Ends delayed replies, which run in tasks of their own.
        let _stopping = shared.stopping.clone().drop_guard();
        let listener = listener.tap_io(|stream| {
            if let Err(error) = stream.set_nodelay(true) {
                tracing::debug!(%error, "the sandbox could not set TCP_NODELAY");
            }
        });
        let service = router::build(shared.clone()).into_make_service_with_connect_info::<SocketAddr>();
        let server =
            axum::serve(listener, service).with_graceful_shutdown(shared.stopping.clone().cancelled_owned());
        let deadline = async {
            stop.cancelled().await;
            shared.stopping.cancel();
            tokio::time::sleep(DRAIN_TIME).await;
        };
        tokio::select! {
            served = server.into_future() => served?,
            () = delivery::deliver_all(shared.clone(), deliveries) => {}
            () = deadline => {}
        }
        Ok(())
    }
}
