//! Secrets at rest.

use std::collections::HashSet;

use super::support::*;
use crate::{
    config::EncryptionKey,
    model::ShopDomain,
    vault::{Vault, VaultError},
};

/// Sealed by another implementation of AES-GCM, from the format's description. Never change it.
const FORMAT_1: &str =
    "017a79e6ab6465666768696a6b6c6d6e6f2975fe071a8a33ed4d422b87b1000459ff2cc53311d4af3b75ccb9cf394a68";

/// The bytes from `first` upwards.
pub(super) fn key(first: u8) -> EncryptionKey {
    EncryptionKey::new(Box::new(std::array::from_fn(|index| first + index as u8)))
}

fn shop(name: &str) -> ShopDomain {
    name.parse().unwrap()
}

fn sealed() -> Vec<u8> {
    hex::decode(FORMAT_1).unwrap()
}

#[test]
fn a_format_1_ciphertext_opens_for_ever_under_the_current_or_an_old_key() {
    for vault in [Vault::new(&key(0), &[]), Vault::new(&key(1), &[key(2), key(0)])] {
        assert_eq!(vault.open(&shop("a"), "access", &sealed()).unwrap(), b"an access token");
    }
}

#[test]
fn a_ciphertext_opens_only_for_its_own_shop_purpose_and_key() {
    let vault = Vault::new(&key(0), &[]);
    assert_eq!(vault.open(&shop("b"), "access", &sealed()), Err(VaultError::Damaged));
    assert_eq!(vault.open(&shop("a"), "refresh", &sealed()), Err(VaultError::Damaged));
    let under_another_key = Vault::new(&key(1), &[key(2)]).open(&shop("a"), "access", &sealed());
    assert_eq!(under_another_key, Err(VaultError::UnknownKey("7a79e6ab".into())));
}

#[test]
fn every_flipped_bit_and_every_truncation_is_noticed() {
    let (vault, shop) = (Vault::new(&key(0), &[]), shop("a"));
    for bit in 0..sealed().len() * 8 {
        let mut tampered = sealed();
        tampered[bit / 8] ^= 1 << (bit % 8);
        assert!(vault.open(&shop, "access", &tampered).is_err(), "bit {bit}");
        assert_eq!(vault.open(&shop, "access", &sealed()[..bit / 8]), Err(VaultError::Damaged));
    }
}

#[test]
fn each_seal_has_a_fresh_nonce_and_the_current_key() {
    let (vault, mut nonces) = (Vault::new(&key(0), &[key(1)]), HashSet::new());
    for _ in 0..100 {
        let sealed = vault.seal(&shop("a"), "access", b"the same secret").unwrap();
        assert_eq!(sealed.key_id, "7a79e6ab");
        assert!(nonces.insert(sealed.ciphertext[5..17].to_vec()));
    }
}

#[tokio::test]
async fn a_token_copied_into_another_shops_row_is_not_sent() {
    let (world, app, _) = connected().await;
    let other = app.connect("b").await;
    let copy = "UPDATE tokens SET ciphertext =
        (SELECT ciphertext FROM tokens WHERE shop = 'a.myshopify.com' AND purpose = 'access')
        WHERE shop = 'b.myshopify.com'";
    world.db.execute(copy).await;
    let before = other.report().await;
    assert_contains(app.query(&other).await.unwrap_err(), "damaged");
    assert_eq!((other.report().await, app.status(&other).await), (before, Status::Active));
}
