use axum::{
    extract::Path,
    http::header,
    response::{IntoResponse, Response},
};

use crate::{
    http::{Site, pages::Framing},
    staff::Reach,
    ui::caller::StaffCall,
};

/// The export that a customer's data request produced, as a file.
pub(super) async fn download(
    site: Site,
    StaffCall { app, member, .. }: StaffCall,
    Path((shop, id)): Path<(String, i64)>,
) -> Response {
    let export = async { app.staff().export(&app.staff().shop(Reach::of(&member), &shop).await?, id).await };
    let disposition = format!("attachment; filename=\"data-request-{id}.json\"");
    match export.await {
        Ok(json) => {
            ([(header::CONTENT_TYPE, "application/json"), (header::CONTENT_DISPOSITION, &disposition)], json)
                .into_response()
        }
        Err(refusal) => {
            site.problem_page(&Framing::Never, "The export could not be opened", &refusal.into(), None)
        }
    }
}
