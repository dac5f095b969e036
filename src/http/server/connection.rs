//! One client's connection, ended so that the client always gets its answer.

use std::{
    convert::Infallible,
    net::SocketAddr,
    pin::{Pin, pin},
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    task::{Context, Poll, ready},
    time::Duration,
};

use axum::{Router, extract::ConnectInfo, http::HeaderValue, response::Response};
use hyper::{
    Request,
    body::{Body, Bytes, Frame, Incoming, SizeHint},
    header::CONNECTION,
    server::conn::http1,
    service::service_fn,
};
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
    time::timeout,
};
use tokio_util::{sync::CancellationToken, task::TaskTracker};
use tower::ServiceExt;

/// Also how long an idle connection is kept.
const HEADER_TIMEOUT: Duration = Duration::from_secs(10);
const LARGEST_HEADERS: usize = 64 * 1024;
const LONGEST_LINGER: Duration = Duration::from_secs(15);
const LONGEST_SILENCE: Duration = Duration::from_secs(2);

/// What a server's connections share.
#[derive(Clone)]
pub(super) struct Serving {
    pub router: Router,
    /// From then on, each answer is its connection's last.
    pub stop: CancellationToken,
    pub close_idle: CancellationToken,
    pub open: TaskTracker,
}

impl Serving {
    pub(super) fn start(&self, mut socket: TcpStream, peer: SocketAddr) {
        // Without this, a page sent in two writes stalls for 40 ms.
        socket.set_nodelay(true).ok();
        let (this, open) = (self.clone(), self.open.token());
        tokio::spawn(async move {
            this.converse(&mut socket, peer).await;
            drop(open);
            timeout(LONGEST_LINGER, linger(socket)).await.ok();
        });
    }

    async fn converse(&self, socket: &mut TcpStream, peer: SocketAddr) {
        let mut http = http1::Builder::new();
        http.timer(TokioTimer::new()).header_read_timeout(HEADER_TIMEOUT);
        http.max_buf_size(LARGEST_HEADERS).max_header_size(LARGEST_HEADERS);
        let service = service_fn(|request| self.answer(request, peer));
        let mut connection = pin!(http.serve_connection(TokioIo::new(socket), service));
        if self.close_idle.run_until_cancelled(connection.as_mut()).await.is_none() {
            connection.as_mut().graceful_shutdown();
            connection.await.ok();
        }
    }

    async fn answer(&self, mut request: Request<Incoming>, peer: SocketAddr) -> Result<Response, Infallible> {
        request.extensions_mut().insert(ConnectInfo(peer));
        // For a request that waits, which should end early rather than be cut off.
        request.extensions_mut().insert(self.stop.clone());
        let was_read = Arc::new(AtomicBool::new(request.body().is_end_stream()));
        let request = request.map(|body| Watched { body, was_read: was_read.clone() });
        let mut response = self.router.clone().oneshot(request).await?;
        // hyper closes after a body that was left unread, but does not say so, and a proxy would
        // send its next request down the same connection.
        if !was_read.load(Ordering::Relaxed) || self.stop.is_cancelled() {
            response.headers_mut().insert(CONNECTION, HeaderValue::from_static("close"));
        }
        Ok(response)
    }
}

/// Closing with bytes unread resets the connection, and a client that is still sending would get
/// that instead of its 413 or 401. So they are read and dropped.
async fn linger(mut socket: TcpStream) {
    socket.shutdown().await.ok();
    let mut unwanted = vec![0; 16 * 1024];
    while let Ok(Ok(1..)) = timeout(LONGEST_SILENCE, socket.read(&mut unwanted)).await {}
}

struct Watched {
    body: Incoming,
    was_read: Arc<AtomicBool>,
}

impl Body for Watched {
    type Data = Bytes;
    type Error = hyper::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<hyper::Result<Frame<Bytes>>>> {
        let frame = ready!(Pin::new(&mut self.body).poll_frame(context));
        if frame.is_none() {
            self.was_read.store(true, Ordering::Relaxed);
        }
        Poll::Ready(frame)
    }

    fn is_end_stream(&self) -> bool {
        self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}
