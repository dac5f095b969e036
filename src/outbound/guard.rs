//! Which addresses a tenant may have us call. Whoever names an endpoint must not reach this server's own network.

use std::{
    net::{IpAddr, SocketAddr},
    sync::{Arc, LazyLock},
};

use ipnet::IpNet;
use reqwest::dns::{Addrs, Name, Resolve, Resolving};
use url::{Host, Url};

const LONGEST_URL: usize = 2048;

/// IANA's ranges for special purposes. Of IPv6 only `2000::/3` is public at all, which rules out NAT64 too.
static SPECIAL: LazyLock<Vec<IpNet>> = LazyLock::new(|| {
    "0.0.0.0/8 10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 169.254.0.0/16 172.16.0.0/12 192.0.0.0/24 192.0.2.0/24
     192.88.99.0/24 192.168.0.0/16 198.18.0.0/15 198.51.100.0/24 203.0.113.0/24 224.0.0.0/3
     ::/3 4000::/2 8000::/1 2001::/23 2001:db8::/32 2002::/16 3fff::/20"
        .split_whitespace()
        .filter_map(|range| range.parse().ok())
        .collect()
});

#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum Refused {
    #[error(
        "the URL must be a whole address of at most {LONGEST_URL} characters, such as https://example.com/events"
    )]
    Malformed,
    #[error("the URL must not hold a user name or a password: check each event's signature instead")]
    Credentials,
    #[error(
        "the URL must start with https://, unless the operator lists its network in SHOPMOOR_ALLOWED_NETWORKS"
    )]
    Plain,
    #[error(
        "the URL leads to a private or reserved address: use a public one, or ask the operator to list its network \
         in SHOPMOOR_ALLOWED_NETWORKS"
    )]
    Private,
}

/// The rule for one scheme.
#[derive(Clone)]
pub(crate) struct Guard {
    pub allowed: Arc<[IpNet]>,
    pub is_plain: bool,
}

impl Guard {
    /// Judges all that the text alone can show. A name is judged when it is resolved.
    pub(crate) fn check(allowed: &Arc<[IpNet]>, text: &str) -> Result<(Url, Self), Refused> {
        let url = Url::parse(text.trim()).map_err(|_| Refused::Malformed)?;
        if url.as_str().len() > LONGEST_URL || !["https", "http"].contains(&url.scheme()) {
            return Err(Refused::Malformed);
        } else if !url.username().is_empty() || url.password().is_some() {
            return Err(Refused::Credentials);
        }
        let guard = Self { allowed: allowed.clone(), is_plain: url.scheme() == "http" };
        // The client connects to a number without asking the resolver.
        match url.host().ok_or(Refused::Malformed)? {
            Host::Ipv4(address) => guard.admit(address.into())?,
            Host::Ipv6(address) => guard.admit(address.into())?,
            Host::Domain(_) if guard.is_plain && allowed.is_empty() => return Err(Refused::Plain),
            Host::Domain(_) => {}
        }
        Ok((url, guard))
    }

    fn admit(&self, address: IpAddr) -> Result<(), Refused> {
        let address = address.to_canonical();
        let is_in = |ranges: &[IpNet]| ranges.iter().any(|range| range.contains(&address));
        match self.is_plain {
            _ if is_in(&self.allowed) => Ok(()),
            _ if is_in(&SPECIAL) => Err(Refused::Private),
            true => Err(Refused::Plain),
            false => Ok(()),
        }
    }

    /// Those of a name's addresses that may be called. It is an error if that leaves none.
    pub(crate) fn sift(&self, found: impl Iterator<Item = SocketAddr>) -> Result<Vec<SocketAddr>, Refused> {
        let mut refusal = None;
        let kept = found.filter(|each| self.admit(each.ip()).map_err(|why| refusal = Some(why)).is_ok());
        let kept: Vec<_> = kept.collect();
        refusal.filter(|_| kept.is_empty()).map_or(Ok(kept), Err)
    }
}

/// The addresses that are checked are the ones that are connected to, so a name cannot change in between.
impl Resolve for Guard {
    fn resolve(&self, name: Name) -> Resolving {
        let guard = self.clone();
        Box::pin(async move {
            let found = tokio::net::lookup_host((name.as_str(), 0)).await?;
            Ok(Box::new(guard.sift(found)?.into_iter()) as Addrs)
        })
    }
}
