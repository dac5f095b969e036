use std::{
    convert::Infallible,
    net::{IpAddr, Ipv6Addr, SocketAddr},
};

use axum::{
    extract::{ConnectInfo, FromRequestParts},
    http::{Extensions, HeaderMap, request::Parts},
};

use crate::http::Site;

/// Who a rate limit counts a request against.
pub(crate) struct ClientAddress(pub IpAddr);

impl ClientAddress {
    /// Each trusted proxy appends the address that it heard from, so only that many entries
    /// from the end of `X-Forwarded-For` can be believed. With none, the header is ignored.
    pub(crate) fn of(site: &Site, headers: &HeaderMap, extensions: &Extensions) -> Self {
        let peer = extensions.get::<ConnectInfo<SocketAddr>>().map(|peer| peer.ip());
        let forwarded = site.app.settings.trusted_proxies.checked_sub(1).and_then(|from_the_end| {
            let lines = headers.get_all("x-forwarded-for").iter();
            let entry =
                lines.flat_map(|line| line.as_bytes().split(|b| *b == b',')).nth_back(from_the_end)?;
            let entry = std::str::from_utf8(entry).ok()?.trim();
            entry.parse().or_else(|_| entry.parse::<SocketAddr>().map(|address| address.ip())).ok()
        });
        Self(match forwarded.or(peer).unwrap_or(Ipv6Addr::UNSPECIFIED.into()).to_canonical() {
            // One subscriber has a whole /64.
            IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into(),
            address => address,
        })
    }
}

impl FromRequestParts<Site> for ClientAddress {
    type Rejection = Infallible;

    async fn from_request_parts(request: &mut Parts, site: &Site) -> Result<Self, Infallible> {
        Ok(Self::of(site, &request.headers, &request.extensions))
    }
}
