use super::{Reach, Staff};
use crate::{
    base::{Refusal, Served},
    model::{Area, SignInMethod, SignInRules},
};

impl Staff<'_> {
    /// `method` is how the administrator's own session began.
    pub(crate) async fn set_rules(
        &self,
        reach: Reach<'_>,
        method: SignInMethod,
        rules: SignInRules,
    ) -> Served<()> {
        reach.require_everything()?;
        let before = self.base.store.sign_in_rules().await?;
        if rules.sso && !before.sso && method != SignInMethod::Sso {
            let why =
                "sign in with single sign-on yourself before you require it, so that it is known to work";
            return Err(Refusal::Conflict(why.to_owned()));
        }
        let said = |is_required| if is_required { "required" } else { "optional" };
        let detail = format!(
            "made a second factor {}, and single sign-on {}",
            said(rules.second_factor),
            said(rules.sso)
        );
        let mut tx = self.base.store.begin().await?;
        tx.set_sign_in_rules(rules).await?;
        Ok(self.commit_logged(tx, Area::Staff, None, &detail).await?)
    }
}
