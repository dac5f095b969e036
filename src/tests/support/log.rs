use std::{cell::RefCell, io, marker::PhantomData, sync::Once};

use tokio::runtime::{Handle, RuntimeFlavor};
use tracing::Level;
use tracing_subscriber::{filter::Targets, fmt, prelude::*};

thread_local! {
    static CAPTURED: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// What the app logs at its debug level, from now on and on this thread.
pub(crate) struct Log(PhantomData<*const ()>);

impl Log {
    pub fn capture() -> Self {
        let flavor = Handle::current().runtime_flavor();
        assert_eq!(flavor, RuntimeFlavor::CurrentThread, "lines from other threads would be missed");
        start();
        CAPTURED.set(Some(String::new()));
        Self(PhantomData)
    }

    pub fn text(&self) -> String {
        CAPTURED.with_borrow(|text| text.clone().unwrap_or_default())
    }
}

impl Drop for Log {
    fn drop(&mut self) {
        CAPTURED.set(None);
    }
}

/// One subscriber for all tests, since `tracing` decides once per process which lines are wanted.
pub(super) fn start() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        let filter = Targets::new().with_target("shopmoor", Level::DEBUG).with_default(Level::WARN);
        let lines = fmt::layer().with_ansi(false).without_time().with_target(false).with_writer(|| Sink);
        tracing_subscriber::registry().with(filter).with(lines).init();
    });
}

struct Sink;

impl io::Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let line = String::from_utf8_lossy(bytes);
        // The test runner shows this when the test fails.
        print!("{line}");
        CAPTURED.with_borrow_mut(|text| text.as_mut().map(|text| text.push_str(&line)));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
