//! Changing the encryption key.

use std::collections::BTreeSet;

use crate::{
    base::Base,
    events,
    model::{Event, Reason, Status},
    shopify::admin::TokenError,
    store::{
        deliveries::payload_purpose,
        sealed::{SEALED_COLUMNS, SealedColumn, SealedRow},
        tokens::{ACCESS, REFRESH},
    },
    vault::VaultError,
};

const BATCH: i64 = 200;

/// The ids of the keys that something stored is under, and that the settings lack.
async fn lost(base: &Base) -> Result<BTreeSet<String>, TokenError> {
    let mut used: BTreeSet<_> =
        base.store.secrets_by_key().await?.into_iter().map(|(key_id, _)| key_id).collect();
    for column in &SEALED_COLUMNS {
        used.extend(base.store.keys_of(column).await?);
    }
    used.retain(|key_id| !base.vault.knows(key_id));
    Ok(used)
}

/// Fails if any stored secret is under a key that the settings lack.
pub(crate) async fn check(base: &Base) -> Result<(), TokenError> {
    lost(base).await?.pop_first().map_or(Ok(()), |key_id| Err(VaultError::UnknownKey(key_id).into()))
}

/// Gives up the tokens under keys that the settings lack. Their shops become `invalid`, so that
/// each merchant's next visit reconnects them. Gives how many shops that was.
pub(crate) async fn forget_lost(base: &Base) -> Result<u64, TokenError> {
    let (store, mut shops) = (&base.store, 0);
    for key_id in &lost(base).await? {
        while let Some(shop) = store.shop_with_offline_token_under(key_id).await? {
            let mut tx = store.begin().await?;
            if let Some(before) = tx.lock_shop(&shop).await? {
                tx.erase_token(&shop, ACCESS).await?;
                tx.erase_token(&shop, REFRESH).await?;
                tx.set_status(&shop, Status::Invalid, Some(Reason::Refused), base.now()).await?;
                base.log(&mut tx, &shop, Event::Invalidated, &format!("encryption key {key_id} was lost"))
                    .await?;
                events::shop_changed(base, &mut tx, &before).await?;
            }
            tx.commit().await?;
            shops += 1;
        }
        store.erase_tokens_under(key_id).await?;
        store.erase_payloads_under(key_id).await?;
        for column in &SEALED_COLUMNS {
            store.forget_under(column, key_id).await?;
        }
    }
    Ok(shops)
}

/// How many secrets are not under the current key.
pub(crate) async fn count_under_old(base: &Base) -> Result<u64, TokenError> {
    let current = base.vault.current_key_id();
    let counts = base.store.secrets_by_key().await?.into_iter();
    let mut count: i64 = counts.filter(|(key_id, _)| *key_id != current).map(|(_, count)| count).sum();
    for (column, key_id) in columns_under_old(base).await? {
        count += base.store.count_under(column, &key_id).await?;
    }
    Ok(count.unsigned_abs())
}

async fn columns_under_old(base: &Base) -> Result<Vec<(&'static SealedColumn, String)>, TokenError> {
    let (current, mut found) = (base.vault.current_key_id(), Vec::new());
    for column in &SEALED_COLUMNS {
        let keys = base.store.keys_of(column).await?.into_iter();
        found.extend(keys.filter(|key_id| *key_id != current).map(|key_id| (column, key_id)));
    }
    Ok(found)
}

/// Re-encrypts every secret under the current key. Each is swapped whole, so stopping
/// anywhere is safe. `progress` hears of each, with its fault if it could not be read.
pub(crate) async fn rotate(
    base: &Base,
    mut progress: impl FnMut(Result<(), String>),
) -> Result<(), TokenError> {
    check(base).await?;
    reseal_tokens(base, &mut progress).await?;
    reseal_payloads(base, &mut progress).await?;
    for (column, key_id) in columns_under_old(base).await? {
        reseal_column(base, column, &key_id, &mut progress).await?;
    }
    Ok(())
}

async fn reseal_column(
    base: &Base,
    column: &SealedColumn,
    key_id: &str,
    progress: &mut impl FnMut(Result<(), String>),
) -> Result<(), TokenError> {
    let mut after = SealedRow::default();
    loop {
        let (mut batch, mut resealed) = (base.store.sealed_under(column, key_id, &after).await?, Vec::new());
        for row in &batch {
            match base.vault.reseal(&row.owner, &row.purpose, &row.ciphertext) {
                Ok(sealed) => resealed.push((row, sealed)),
                Err(fault) => progress(Err(format!("{} of {}: {fault}", row.purpose, row.owner))),
            }
        }
        base.store.reseal_rows(column, &resealed).await?;
        resealed.into_iter().for_each(|_| progress(Ok(())));
        let Some(last) = batch.pop() else { return Ok(()) };
        after = last;
    }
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
            match vault.reseal(row.shop.as_str(), &row.purpose, &row.ciphertext) {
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
            match vault.reseal(held.shop.as_str(), &payload_purpose(&held.webhook_id), &held.payload) {
                Ok(sealed) => store.reseal_payload(held, &sealed).await.map(|()| progress(Ok(())))?,
                Err(fault) => progress(Err(format!("{}: {fault}", held.shop))),
            }
        }
    }
}
