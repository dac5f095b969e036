use std::{convert::Infallible, sync::Arc};

use axum::{
    Router,
    body::{Body, Bytes},
    http::{HeaderMap, StatusCode},
    response::{IntoResponse, Response},
};
use futures_util::{StreamExt, stream};
use parking_lot::Mutex;
use serde_json::Value;
use tokio::net::TcpListener;
use tokio_util::{sync::CancellationToken, task::AbortOnDropHandle};

use super::world::url_of;

/// What a receiver does with a request.
#[derive(Clone)]
pub(crate) enum Answer {
    Status(u16),
    Text(u16, String),
    Header(u16, &'static str, String),
    Hang,
    /// A 200, once this is cancelled.
    After(CancellationToken),
    /// A 200 whose body stops after its first word.
    Trickle,
    Endless,
}

#[derive(Clone)]
pub(crate) struct Received {
    pub headers: HeaderMap,
    pub body: String,
}

type Behaviour = Box<dyn Fn(&Value) -> Answer + Send>;

/// A tenant's server, on a loopback port. It answers 200 until it is told otherwise.
pub(crate) struct Receiver {
    pub url: String,
    behaviour: Arc<Mutex<Behaviour>>,
    received: Arc<Mutex<Vec<Received>>>,
    _server: AbortOnDropHandle<()>,
}

impl Receiver {
    pub async fn start() -> Self {
        let behaviour: Arc<Mutex<Behaviour>> = Arc::new(Mutex::new(Box::new(|_| Answer::Status(200))));
        let received = Arc::<Mutex<Vec<Received>>>::default();
        let (decide, kept) = (behaviour.clone(), received.clone());
        let receive = move |headers: HeaderMap, body: String| {
            let answer = decide.lock()(&serde_json::from_str(&body).unwrap_or_default());
            kept.lock().push(Received { headers, body });
            answer.give()
        };
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let (url, router) = (url_of(&listener) + "/events", Router::new().fallback(receive));
        let server = tokio::spawn(async { axum::serve(listener, router).await.unwrap() });
        Self { url, behaviour, received, _server: AbortOnDropHandle::new(server) }
    }

    pub fn decide(&self, behaviour: impl Fn(&Value) -> Answer + Send + 'static) {
        *self.behaviour.lock() = Box::new(behaviour);
    }

    pub fn answer(&self, answer: Answer) {
        self.decide(move |_| answer.clone());
    }

    pub fn count(&self) -> usize {
        self.received.lock().len()
    }

    /// Every request since this or [`Receiver::events`] was last called, whatever its answer.
    pub fn take(&self) -> Vec<Received> {
        std::mem::take(&mut self.received.lock())
    }

    pub fn events(&self) -> Vec<Value> {
        self.take().iter().map(|request| serde_json::from_str(&request.body).unwrap()).collect()
    }
}

impl Answer {
    async fn give(self) -> Response {
        let status = |code| StatusCode::from_u16(code).unwrap();
        let chunk = |text: &'static str| Ok::<_, Infallible>(Bytes::from(text));
        match self {
            Self::Status(code) => status(code).into_response(),
            Self::Text(code, text) => (status(code), text).into_response(),
            Self::Header(code, name, value) => (status(code), [(name, value)]).into_response(),
            Self::Hang => std::future::pending().await,
            Self::After(release) => {
                release.cancelled().await;
                status(200).into_response()
            }
            Self::Trickle => {
                Body::from_stream(stream::iter([chunk("slowly")]).chain(stream::pending())).into_response()
            }
            Self::Endless => Body::from_stream(stream::repeat(chunk("and on "))).into_response(),
        }
    }
}
