//! `.env` files as people save them.

use crate::{
    config::{Role, Settings, SettingsError, Variables},
    tests::support::*,
};

fn read_into(mut variables: Variables, content: impl AsRef<[u8]>) -> Result<Variables, SettingsError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, content).unwrap();
    variables.fill_from(file.path()).map(|()| variables)
}

fn read(content: impl AsRef<[u8]>) -> Result<Variables, SettingsError> {
    read_into(Variables::default(), content)
}

#[test]
fn every_usual_encoding_and_line_end_gives_the_same_settings() {
    let text = format!(
        "SHOPIFY_API_KEY=id  \n\n# Für später\nexport SHOPIFY_API_SECRET='secret'\n\
         SHOPIFY_APP_URL = \"https://app.example.com/\" # the tunnel\n\
         SCOPES=read_orders, write_products\nPORT=\nSHOPIFY_TOKEN_ENCRYPTION_KEY={KEY}"
    );
    for (mark, line_end) in [("", "\n"), ("\u{feff}", "\r\n"), ("", "\r\n"), ("", "\r")] {
        let text = format!("{mark}{}", text.replace('\n', line_end));
        let utf16 = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
        for content in [text.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
            let variables = read(content).unwrap();
            assert_eq!(variables.get("SHOPIFY_API_SECRET"), Some("secret"));
            let settings = Settings::read(&variables, Role::Server).unwrap();
            assert_eq!(
                (&*settings.credentials.client_id, &*settings.app_url),
                ("id", "https://app.example.com")
            );
            assert_eq!(settings.scopes.to_string(), "read_orders,write_products");
        }
    }
}

#[test]
fn a_value_is_taken_as_it_was_written() {
    for (line, value) in [
        ("A=pa$word", "pa$word"),
        ("A=\"pa${PATH}word\"", "pa${PATH}word"),
        ("A='pa$word'", "pa$word"),
        ("A=a#b # a comment", "a#b"),
        ("A=pa'ss'wo\"rd", "pa'ss'wo\"rd"),
        ("A=pa'ss'word", "pa'ss'word"),
        (r"A=C:\new\\folder", r"C:\new\\folder"),
        ("A=Bob's plan\t# a comment", "Bob's plan"),
        ("A=\"a # b\" # a comment", "a # b"),
        ("A=a=b==", "a=b=="),
        ("A=\u{201c}pasted\u{201d}", "pasted"),
        ("export A=a, b # a comment", "a, b"),
    ] {
        assert_eq!(read(line).unwrap().get("A"), Some(value), "{line}");
    }
}

#[test]
fn the_environment_wins_unless_it_is_empty_and_then_the_last_line_does() {
    let mut environment = Variables::default();
    environment.fill([("A", "environment"), ("B", "")]);
    let variables = read_into(environment, "A=file\nB=first\nB=last").unwrap();
    assert_eq!((variables.get("A"), variables.get("B")), (Some("environment"), Some("last")));
}

#[test]
fn each_bad_line_is_reported_by_number_and_not_quoted() {
    let error = read("A=fine\nSHOPIFY_API_SECRET=\"hunter2\nhunter2\n").err().unwrap();
    assert_eq!(error.problems().len(), 2);
    assert_contains(&error.problems()[0], "line 2 of");
    assert_contains(&error.problems()[1], "line 3 of");
    assert_lacks(error, "hunter2");
}

#[test]
fn a_file_that_is_not_text_or_is_huge_says_so() {
    assert_contains(read(b"SHOPMOOR_PLAN_NAME=caf\xe9").err().unwrap(), "save it as UTF-8");
    assert_contains(read("#".repeat(2 * 1024 * 1024)).err().unwrap(), "1 M");
}

#[test]
fn what_belongs_to_other_programs_is_no_fault() {
    let others: [&[u8]; 9] = [
        b"TEXT=`a\nPORT=b`",
        b"# caf\xe9",
        b"TITLE=caf\xe9",
        br#"DIR="C:\Users\me""#,
        br#"DIR="C:\Users\me\""#,
        b"PEM=\"-----BEGIN KEY-----\nPORT=1\nabc\n-----END KEY-----\"",
        b"PEM='\nabc\n'",
        b"PEM=-----BEGIN KEY-----\nabc\n-----END KEY-----",
        b"OPEN=\"never closed",
    ];
    for other in others {
        let variables = read([b"PORT=2\n", other, b"\nSHOPIFY_API_KEY=\"id\"\n"].concat()).unwrap();
        assert_eq!((variables.get("PORT"), variables.get("SHOPIFY_API_KEY")), (Some("2"), Some("id")));
    }
}

#[test]
fn one_of_our_settings_that_is_wrapped_or_has_no_equals_sign_is_a_fault() {
    for (text, line) in [("SHOPIFY_API_SECRET=abc\ndef", "line 2"), ("SHOPIFY_API_KEY: id", "line 1")] {
        assert_contains(read(text).err().unwrap(), line);
    }
}
