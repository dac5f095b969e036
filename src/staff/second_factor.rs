//! TOTP (RFC 6238) and recovery codes. No code of either kind is accepted twice.

use totp_rs::{Builder, Secret};

use super::{Staff, sessions::WINDOW};
use crate::{
    base::{Refusal, Served},
    clock::DAY,
    model::Member,
    shopify::admin::TokenError,
    store::{Stored, Tx, sealed::SECOND_FACTOR},
    vault::ticket::digest,
};

const RECOVERY_CODES: usize = 10;
const MOST_WRONG_CODES: i64 = 5;
/// Three codes in a million are right, so whoever has the password gets in once in some 45 years.
const MOST_WRONG_IN_A_DAY: i64 = 20;
const OFFER: &str = "second-factor-offer";

/// A secret that is shown to a member, and stored only once they have given a code from it.
pub(crate) struct Enrolment {
    /// In base 32, to be typed.
    pub key: String,
    /// What the QR code says.
    pub uri: String,
    /// The secret, sealed for this session, to be sent back with the form.
    pub offer: String,
}

/// What a member's wrong codes are counted under: in the window, in the day, and recovery codes in the window.
fn counters(member: &Member) -> [String; 3] {
    ["code", "day", "recovery"].map(|kind| digest(&format!("{kind} {}", member.id)))
}

pub(super) async fn forget_guesses(tx: &mut Tx, member: &Member) -> Stored<()> {
    for counter in counters(member) {
        tx.forget_attempts(&counter).await?;
    }
    Ok(())
}

impl Staff<'_> {
    /// The same secret as in `earlier`, if that is this session's offer, so that a slip needs no new scan.
    pub(crate) fn enrolment(&self, member: &Member, session: &str, earlier: &str) -> Served<Enrolment> {
        let secret = self.offered(session, earlier).unwrap_or_else(|| rand::random::<[u8; 20]>().into());
        let sealed = self.base.vault.seal_for(&digest(session), OFFER, &secret).map_err(TokenError::from)?;
        let key = Secret::from(secret).to_base32();
        let account: String = form_urlencoded::byte_serialize(member.email.as_bytes()).collect();
        let uri = format!("otpauth://totp/Shopmoor:{account}?secret={key}&issuer=Shopmoor");
        Ok(Enrolment { key, uri, offer: hex::encode(sealed.ciphertext) })
    }

    fn offered(&self, session: &str, offer: &str) -> Option<Vec<u8>> {
        self.base.vault.open_for(&digest(session), OFFER, &hex::decode(offer).ok()?).ok()
    }

    /// Gives the recovery codes. The member's other sessions end, since they began without it.
    pub(crate) async fn enrol(
        &self,
        member: &Member,
        session: &str,
        offer: &str,
        code: &str,
    ) -> Served<Vec<String>> {
        let secret = self.offered(session, offer).ok_or_else(|| {
            Refusal::BadInput("that form was from another sign-in: scan this new code instead".to_owned())
        })?;
        let step = self.step_of(&secret, &tidy(code)).ok_or_else(|| {
            let why = "that code does not match: type the six digits that the app shows now, and check the device's clock";
            Refusal::BadInput(why.to_owned())
        })?;
        let sealed =
            self.base.vault.seal_for(&member.email, SECOND_FACTOR, &secret).map_err(TokenError::from)?;
        let mut tx = self.base.store.begin().await?;
        if tx.lock_member(member.id).await? || !tx.add_second_factor(member, &sealed, step).await? {
            return Err(Refusal::Conflict("this account has a second factor already".to_owned()));
        }
        tx.end_sessions_of(member.id, &digest(session)).await?;
        self.commit_recovery_codes(tx, "set up a second factor for", member).await
    }

    pub(crate) async fn renew_recovery_codes(
        &self,
        member: &Member,
        code: &str,
        client: &str,
    ) -> Served<Vec<String>> {
        let (tx, _) = self.spend_code(member, code, client).await?;
        self.commit_recovery_codes(tx, "renewed the recovery codes of", member).await
    }

    /// Where one is required, the member must then set up another. That is how they change devices.
    pub(crate) async fn remove_second_factor(&self, member: &Member, code: &str, client: &str) -> Served<()> {
        let (mut tx, _) = self.spend_code(member, code, client).await?;
        tx.erase_second_factor(member.id).await?;
        self.commit_about(tx, "removed the second factor of", member).await
    }

    /// Gives the transaction in which the code is spent, and which kind it was.
    pub(super) async fn spend_code(
        &self,
        member: &Member,
        typed: &str,
        client: &str,
    ) -> Served<(Tx, &'static str)> {
        let (code, [in_window, in_day, recovery], Member { id, email, .. }) =
            (tidy(typed), counters(member), member);
        // Counted apart, so that wrong guesses at the six digits do not shut the owner out.
        if code.len() == 6 {
            self.count_guess(
                &in_window,
                MOST_WRONG_CODES,
                (WINDOW, "use a recovery code, or wait 15 minutes"),
            )
            .await?;
            self.count_guess(&in_day, MOST_WRONG_IN_A_DAY, (DAY, "use a recovery code, or wait a day"))
                .await?;
        } else {
            self.count_guess(&recovery, MOST_WRONG_CODES, (WINDOW, "wait 15 minutes and try again")).await?;
        }
        let sealed = self.base.store.second_factor(*id).await?;
        let secret = sealed.map(|sealed| self.base.vault.open_for(email, SECOND_FACTOR, &sealed));
        let step =
            secret.transpose().map_err(TokenError::from)?.and_then(|secret| self.step_of(&secret, &code));
        let mut tx = self.base.store.begin().await?;
        let (is_spent, kind) = match step {
            Some(step) => (tx.spend_step(*id, step).await?, "a code"),
            None => (tx.spend_recovery_code(*id, &digest(&code)).await?, "a recovery code"),
        };
        if is_spent {
            forget_guesses(&mut tx, member).await?;
            return Ok((tx, kind));
        }
        tx.commit().await?;
        let (fault, why) = match step {
            Some(_) => ("used", "that code has been used: wait for the app to show the next one"),
            None => (
                "wrong",
                "that code does not match: type the one that the app shows now, or an unused recovery code",
            ),
        };
        self.log_refusal(Some(member), client, &format!("a {fault} code for {email}")).await?;
        Err(Refusal::Forbidden(why.to_owned()))
    }

    /// The half minute in which `code` is right: this one, or the one on either side.
    fn step_of(&self, secret: &[u8], code: &str) -> Option<i64> {
        let totp = Builder::new().with_secret(secret).with_skew(1).build().ok()?;
        totp.check(code, self.base.now().as_second().try_into().ok()?)?.try_into().ok()
    }

    async fn commit_recovery_codes(&self, mut tx: Tx, what: &str, member: &Member) -> Served<Vec<String>> {
        // Eighty bits each, so that a stolen database does not give them away.
        let code = |_| rand::random::<[[u8; 2]; 5]>().map(hex::encode).join("-");
        let codes: Vec<_> = (0..RECOVERY_CODES).map(code).collect();
        let digests: Vec<_> = codes.iter().map(|code| digest(&tidy(code))).collect();
        tx.replace_recovery_codes(member.id, &digests).await?;
        self.commit_about(tx, what, member).await?;
        Ok(codes)
    }
}

/// Apps show a code in groups, and people copy them so.
fn tidy(typed: &str) -> String {
    typed.chars().filter(|c| !c.is_whitespace() && *c != '-').take(64).collect::<String>().to_lowercase()
}
