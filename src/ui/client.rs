//! How the browser calls a server function.

use std::time::Duration;

use futures_util::{FutureExt, Sink, Stream, sink, stream};
use leptos::{
    prelude::{document, window},
    server_fn::{Bytes, client::Client, request::browser::BrowserRequest, response::ClientRes},
};
use send_wrapper::SendWrapper;
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;

use super::{
    bridge,
    error::{Answer, Kind, Problem, REAUTHORIZE_HEADER, RETRY_HEADER},
    labels::label,
};

/// Fired on `window` while a call waits for a new ID token, and when it stops waiting.
pub(super) const RECONNECTING: &str = "shopmoor:reconnecting";
pub(super) const RECONNECTED: &str = "shopmoor:reconnected";
/// An ID token lives a minute, so App Bridge must have another by then.
const SECONDS_TO_WAIT_FOR_A_TOKEN: u32 = 75;

/// Sends the ID token with each call.
pub(super) type BridgeClient = Browser<true, true>;
/// The same without the admin's loading bar, for calls that nobody asked for.
pub(super) type QuietBridgeClient = Browser<true, false>;
/// Sends the session cookie.
pub(super) type StaffClient = Browser<false, false>;

pub struct Browser<const EMBEDDED: bool, const LOADING_BAR: bool>;

impl<const EMBEDDED: bool, const LOADING_BAR: bool> Client<Problem> for Browser<EMBEDDED, LOADING_BAR> {
    type Request = BrowserRequest;
    type Response = Reply;

    fn send(request: BrowserRequest) -> impl Future<Output = Answer<Reply>> + Send {
        let send = async move {
            let body = request.text().await.unwrap_or_default();
            if !EMBEDDED {
                return send_as_staff(&request, body).await;
            }
            if !LOADING_BAR {
                return send_as_merchant(&request, body).await;
            }
            bridge::show_loading(true);
            let reply = send_as_merchant(&request, body).await;
            bridge::show_loading(false);
            reply
        };
        SendWrapper::new(send.boxed_local())
    }

    async fn open_websocket(
        _: &str,
    ) -> Answer<(impl Stream<Item = Result<Bytes, Bytes>> + Send + 'static, impl Sink<Bytes> + Send + 'static)>
    {
        Err::<(stream::Empty<_>, sink::Drain<_>), _>(no_streams())
    }

    fn spawn(future: impl Future<Output = ()> + Send + 'static) {
        wasm_bindgen_futures::spawn_local(future);
    }
}

async fn send_as_staff(request: &BrowserRequest, body: String) -> Answer<Reply> {
    let reply = fetch(request, &body, None).await?;
    // The session has ended. A page load goes to sign in, and comes back.
    if reply.status == 401 {
        window().location().reload().ok();
    }
    Ok(reply)
}

/// Setting `Authorization` turns off App Bridge's own retry, so this retries, and follows the
/// reauthorize header, by itself.
async fn send_as_merchant(request: &BrowserRequest, body: String) -> Answer<Reply> {
    let token = bridge::id_token().await?;
    let mut reply = fetch(request, &body, Some(&token)).await?;
    if reply.wants_retry {
        reply = fetch(request, &body, Some(&token_other_than(&token).await?)).await?;
    }
    if let Some(url) = &reply.reauthorize_url {
        bridge::leave_for(url);
    }
    Ok(reply)
}

async fn token_other_than(refused: &str) -> Answer<String> {
    let announce = |name| web_sys::Event::new(name).and_then(|event| window().dispatch_event(&event)).ok();
    let mut token = bridge::id_token().await;
    for _ in 0..SECONDS_TO_WAIT_FOR_A_TOKEN {
        if token.as_deref() != Ok(refused) {
            break;
        }
        announce(RECONNECTING);
        bridge::sleep(Duration::from_secs(1)).await;
        token = bridge::id_token().await;
    }
    announce(RECONNECTED);
    token
}

async fn fetch(request: &BrowserRequest, body: &str, token: Option<&str>) -> Answer<Reply> {
    let exchange = async {
        let (init, headers) = (web_sys::RequestInit::new(), web_sys::Headers::new()?);
        init.set_method(request.method().as_str());
        headers.set("accept", "application/json")?;
        if !body.is_empty() {
            headers.set("content-type", "application/json")?;
            init.set_body(&body.into());
        }
        if let Some(token) = token {
            headers.set("authorization", &format!("Bearer {token}"))?;
            // The admin's language, which need not be the browser's.
            let locale = document().document_element().and_then(|root| root.get_attribute("lang"));
            headers.set("accept-language", &locale.unwrap_or_default())?;
        }
        init.set_headers(&headers);
        let response = JsFuture::from(window().fetch_with_str_and_init(&request.url(), &init)).await?;
        let response: web_sys::Response = response.dyn_into()?;
        Ok::<_, JsValue>(Reply {
            status: response.status(),
            wants_retry: response.headers().has(RETRY_HEADER)?,
            reauthorize_url: response.headers().get(REAUTHORIZE_HEADER)?,
            body: JsFuture::from(response.text()?).await?.as_string().unwrap_or_default(),
        })
    };
    let offline = |_| Problem::new(Kind::Unavailable, label("ui-offline"));
    exchange.await.map_err(offline)
}

fn no_streams() -> Problem {
    Problem::new(Kind::Internal, "Server functions here do not stream.")
}

/// A whole reply. Leptos's own type cannot be made from a `fetch` of ours.
pub struct Reply {
    status: u16,
    wants_retry: bool,
    reauthorize_url: Option<String>,
    body: String,
}

impl ClientRes<Problem> for Reply {
    async fn try_into_string(self) -> Answer<String> {
        Ok(self.body)
    }

    async fn try_into_bytes(self) -> Answer<Bytes> {
        Ok(self.body.into())
    }

    fn try_into_stream(self) -> Answer<impl Stream<Item = Result<Bytes, Bytes>> + Send + Sync + 'static> {
        Err::<stream::Empty<_>, _>(no_streams())
    }

    fn status(&self) -> u16 {
        self.status
    }

    fn status_text(&self) -> String {
        String::new()
    }

    fn location(&self) -> String {
        String::new()
    }

    fn has_redirect(&self) -> bool {
        false
    }
}
