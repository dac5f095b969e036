//! The browser tests compare these with the browser's own `Intl`.

use jiff::{Timestamp, tz::TimeZone};

use super::locale;
use crate::{language::Locale, model::money::Money};

#[test]
fn a_tag_or_a_header_gives_one_of_our_languages_with_its_region() {
    let tags = [
        ("de", Some("de")),
        ("FR_ca", Some("fr-CA")),
        ("es-419", Some("es-419")),
        ("ja-Jpan-JP", Some("ja-JP")),
    ];
    let odd = [("de-u-co", Some("de")), ("en-\"><b>", Some("en")), ("pt-BR", None), ("", None)];
    for (tag, read) in tags.into_iter().chain(odd) {
        assert_eq!(Locale::parse(tag).map(|locale| locale.to_string()).as_deref(), read, "{tag}");
    }
    for (header, read) in [
        ("pt-BR, es;q=0.8, en;q=0.5", Some("es")),
        ("en;q=0.1, ja", Some("ja")),
        ("fr, de", Some("fr")),
        ("de;q=0, *", None),
        ("de;q=NaN,;,", None),
    ] {
        assert_eq!(Locale::accepted(header).map(Locale::language), read, "{header}");
    }
}

#[test]
fn money_keeps_every_digit_in_the_locales_own_form() {
    for (tag, amount, currency, written) in [
        ("en", "1234.5", "GBP", "£1,234.50"),
        ("en", "-9", "USD", "-$9.00"),
        ("en-CA", "9", "USD", "US$9.00"),
        ("en-IN", "1234567", "INR", "INR\u{a0}12,34,567.00"),
        ("en", "12345678901234567890.125", "KWD", "KWD\u{a0}12,345,678,901,234,567,890.125"),
        ("de", "1234.5", "EUR", "1.234,50\u{a0}€"),
        ("fr", "1234.5", "EUR", "1\u{202f}234,50\u{a0}€"),
        ("es", "1234.5", "EUR", "1234,50\u{a0}€"),
        ("es-MX", "1234.5", "MXN", "1,234.50\u{a0}MXN"),
        ("ja", "1234", "JPY", "￥1,234"),
    ] {
        assert_eq!(locale(tag).money(&Money::new(amount, currency).unwrap()), written, "{tag}");
    }
}

#[test]
fn dates_and_plurals_follow_the_locale() {
    let (time, zone) =
        ("2026-03-01T23:05:00Z".parse::<Timestamp>().unwrap(), TimeZone::get("Europe/Berlin").unwrap());
    for (tag, written) in [
        ("en", "Mar 2, 2026, 12:05 AM"),
        ("en-GB", "2 Mar 2026, 00:05"),
        ("de", "2. März 2026, 0:05"),
        ("ja", "2026年3月2日 0:05"),
    ] {
        assert_eq!(locale(tag).moment(time, &zone), written);
    }
    let orders = |tag, count| locale(tag).count("orders-on-day", count, &[("day", "X")]);
    assert_eq!(
        [0, 1, 1200].map(|count| orders("en", count)),
        ["X: 0 orders", "X: 1 order", "X: 1,200 orders"]
    );
    assert!(orders("fr", 0).ends_with("0 commande") && orders("fr", 2).ends_with("2 commandes"));
    assert!(orders("de", 1200).ends_with("1.200 Bestellungen"));
}

#[test]
fn a_typed_amount_is_read_as_its_locale_writes_it_or_not_at_all() {
    let read = |tag, typed| {
        locale(tag).read_amount(typed).and_then(|text| Money::new(&text, "EUR")).map(|money| money.units())
    };
    for (tag, typed, cents) in [
        ("de", " 100,50 ", Some(10_050)),
        ("de", "100.50", Some(10_050)),
        ("de", "150.000", None),
        ("de", "1.000,50", None),
        ("en", "100,50", None),
        ("es-MX", "1,000", None),
    ] {
        assert_eq!(read(tag, typed).flatten(), cents, "{typed} in {tag}");
    }
}
