use serde::{Deserialize, Serialize};

/// One page of a listing. It holds no total, which would cost a count of every row.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Page<T> {
    pub items: Vec<T>,
    /// From 1.
    pub number: u32,
    pub has_more: bool,
}

#[cfg(feature = "library")]
impl<T> Page<T> {
    const SIZE: u32 = 25;
    /// Deeper than this, a search is quicker for the person and for the database.
    const LAST: u32 = 4000;

    /// `fetch` gets a limit and an offset. The limit is one more than a page, to learn whether more follow.
    pub(crate) async fn fetch<E>(
        number: u32,
        fetch: impl AsyncFnOnce((i64, i64)) -> Result<Vec<T>, E>,
    ) -> Result<Self, E> {
        let number = number.clamp(1, Self::LAST);
        let mut items = fetch((i64::from(Self::SIZE) + 1, i64::from((number - 1) * Self::SIZE))).await?;
        let has_more = items.len() > Self::SIZE as usize && number < Self::LAST;
        items.truncate(Self::SIZE as usize);
        Ok(Self { items, number, has_more })
    }

    pub(crate) fn map<U>(self, convert: impl FnMut(T) -> U) -> Page<U> {
        Page {
            items: self.items.into_iter().map(convert).collect(),
            number: self.number,
            has_more: self.has_more,
        }
    }
}
