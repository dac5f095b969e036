//! Changing the encryption key.

use crate::{
    base::Base,
    model::{Event, Reason, Status},
    shopify::admin::TokenError,
    store::{
        deliveries::payload_purpose,
        tokens::{ACCESS, REFRESH},
    },
    vault::VaultError,
};

const BATCH: i64 = 200;

/// Fails if any stored token is under a key that the settings lack.
pub(crate) async fn check(base: &Base) -> Result<(), TokenError> {
    let mut keys = base.store.secrets_by_key().await?.into_iter();
    match keys.find(|(key_id, _)| !base.vault.knows(key_id)) {
        Some((key_id, _)) => Err(VaultError::UnknownKey(key_id).into()),
        None => Ok(()),
    }
}

/// Gives up the tokens under keys that the settings lack. Their shops become `invalid`, so that
/// each merchant's next visit reconnects them. Gives how many shops that was.
pub(crate) async fn forget_lost(base: &Base) -> Result<u64, TokenError> {
    let (store, mut shops) = (&base.store, 0);
    for (key_id, _) in store.secrets_by_key().await?.iter().filter(|(key_id, _)| !base.vault.knows(key_id)) {
        while let Some(shop) = store.shop_with_offline_token_under(key_id).await? {
            let mut tx = store.begin().await?;
            if tx.lock_shop(&shop).await?.is_some() {
                tx.erase_token(&shop, ACCESS).await?;
                tx.erase_token(&shop, REFRESH).await?;
                tx.set_status(&shop, Status::Invalid, Some(Reason::Refused), base.now()).await?;
                base.log(&mut tx, &shop, Event::Invalidated, &format!("encryption key {key_id} was lost"))
                    .await?;
            }
            tx.commit().await?;
            shops += 1;
        }
        store.erase_tokens_under(key_id).await?;
        store.erase_payloads_under(key_id).await?;
    }
    Ok(shops)
}

/// How many secrets are not under the current key.
pub(crate) async fn count_under_old(base: &Base) -> Result<u64, TokenError> {
    let current = base.vault.current_key_id();
    let counts = base.store.secrets_by_key().await?.into_iter();
    Ok(counts.filter(|(key_id, _)| *key_id != current).map(|(_, count)| count.unsigned_abs()).sum())
}

/// Re-encrypts every secret under the current key. Each is swapped by itself, so stopping
/// anywhere is safe. `progress` hears of each, with its fault if it could not be read.
pub(crate) async fn rotate(
    base: &Base,
    mut progress: impl FnMut(Result<(), String>),
) -> Result<(), TokenError> {
    check(base).await?;
    reseal_tokens(base, &mut progress).await?;
    reseal_payloads(base, &mut progress).await
}

async fn reseal_tokens(base: &Base, progress: &mut impl FnMut(Result<(), String>)) -> Result<(), TokenError> {
    let (vault, store) = (&base.vault, &base.store);
    let mut after = (String::new(), String::new());
    loop {
        let batch =
            store.tokens_under_other_keys(&vault.current_key_id(), (&after.0, &after.1), BATCH).await?;
        let Some(last) = batch.last() else {
            return Ok(());
        };
        after = (last.shop.to_string(), last.purpose.clone());
        for row in &batch {
            match vault.reseal(&row.shop, &row.purpose, &row.ciphertext) {
                Ok(sealed) => store.reseal_token(row, &sealed).await.map(|()| progress(Ok(())))?,
                Err(fault) => progress(Err(format!("{}: {fault}", row.shop))),
            }
        }
    }
}

async fn reseal_payloads(
    base: &Base,
    progress: &mut impl FnMut(Result<(), String>),
) -> Result<(), TokenError> {
    let (vault, store, mut after) = (&base.vault, &base.store, 0);
    loop {
        let batch = store.payloads_under_other_keys(&vault.current_key_id(), after, BATCH).await?;
        let Some(last) = batch.last() else {
            return Ok(());
        };
        after = last.id;
        for held in &batch {
            match vault.reseal(&held.shop, &payload_purpose(&held.webhook_id), &held.payload) {
                Ok(sealed) => store.reseal_payload(held, &sealed).await.map(|()| progress(Ok(())))?,
                Err(fault) => progress(Err(format!("{}: {fault}", held.shop))),
            }
        }
    }
}
