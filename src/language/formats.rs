//! Numbers, money and dates. ICU groups the digits, and each language's file has the patterns around them.

use icu_decimal::{DecimalFormatter, input::Decimal};
use jiff::{Timestamp, civil::Date, tz::TimeZone};

use super::{Locale, Values};
use crate::model::{money::Money, text::roughly};

impl Locale {
    fn decimal(self, decimal: &Decimal) -> String {
        match DecimalFormatter::try_new((&self.identifier()).into(), Default::default()) {
            Ok(formatter) => formatter.format_to_string(decimal),
            Err(_) => decimal.to_string(),
        }
    }

    pub(crate) fn number(self, number: i64) -> String {
        if (0..1000).contains(&number) { number.to_string() } else { self.decimal(&number.into()) }
    }

    /// With every digit that the amount has.
    pub(crate) fn money(self, money: &Money) -> String {
        let (sign, digits) =
            money.amount().strip_prefix('-').map_or(("", money.amount()), |digits| ("-", digits));
        let amount = digits.parse().map_or_else(|_| digits.to_owned(), |decimal| self.decimal(&decimal));
        let values = [("sign", sign), ("amount", &amount), ("currency", money.currency())];
        self.pattern("format-money", &values).trim().to_owned()
    }

    /// A typed amount as plain digits and a point. None where a mark could be between the thousands.
    pub(crate) fn read_amount(self, typed: &str) -> Option<String> {
        let has_comma = self.decimal(&"0.5".parse().ok()?).contains(',');
        let typed = typed.trim();
        let is_unclear = has_comma && typed.split_once('.').is_some_and(|(_, rest)| rest.len() > 2);
        (!is_unclear).then(|| if has_comma { typed.replace(',', ".") } else { typed.to_owned() })
    }

    fn pattern(self, id: &str, values: Values<'_>) -> String {
        let region = ("region", self.region.as_ref().map_or("none", |region| region.as_str()));
        self.format(id, &values.iter().copied().chain([region]).collect())
    }

    fn calendar(self, id: &str, date: Date) -> String {
        let months = self.say("format-months");
        let month = months.split('|').nth(usize::from(date.month().unsigned_abs()) - 1).unwrap_or_default();
        self.pattern(
            id,
            &[("day", &date.day().to_string()), ("month", month), ("year", &date.year().to_string())],
        )
    }

    /// Without its year.
    pub(crate) fn day(self, date: Date) -> String {
        self.calendar("format-day", date)
    }

    pub(crate) fn date(self, time: Timestamp, zone: &TimeZone) -> String {
        self.calendar("format-date", zone.to_datetime(time).date())
    }

    /// To the minute.
    pub(crate) fn moment(self, time: Timestamp, zone: &TimeZone) -> String {
        let local = zone.to_datetime(time);
        let hour = local.hour();
        let values = [
            ("date", &*self.calendar("format-date", local.date())),
            ("hour", &hour.to_string()),
            ("hour24", &format!("{hour:02}")),
            ("hour12", &((hour + 11) % 12 + 1).to_string()),
            ("half", if hour < 12 { "AM" } else { "PM" }),
            ("minute", &format!("{:02}", local.minute())),
        ];
        self.pattern("format-moment", &values)
    }

    /// Such as "3 hours ago".
    pub(crate) fn ago(self, time: Timestamp, now: Timestamp) -> String {
        let (id, count) = match roughly((now.as_second() - time.as_second()).try_into().unwrap_or(0)) {
            None => return self.say("ago-now"),
            Some((count, "minute")) => ("ago-minutes", count),
            Some((count, "hour")) => ("ago-hours", count),
            Some((count, _)) => ("ago-days", count),
        };
        self.count(id, count.cast_signed(), &[])
    }
}
