//! The log: times for a terminal, priorities for journald, and one line for each message.

use std::io::Write;

use log::Level;

/// Whether standard error is the journal, and not just inherited from a service's environment.
fn is_journal() -> bool {
    let own = rustix::fs::fstat(std::io::stderr()).map(|stream| format!("{}:{}", stream.st_dev, stream.st_ino));
    std::env::var("JOURNAL_STREAM").is_ok_and(|journal| own == Ok(journal))
}

pub fn start() {
    let journal = is_journal();
    let mut builder = env_logger::Builder::from_env(env_logger::Env::default().default_filter_or("error,drayman=info"));
    builder.format(move |out, record| {
        // A name from a file must not be able to forge a line of its own.
        let message = printable(&record.args().to_string()).replace('\n', " ");
        if journal {
            writeln!(out, "<{}>{message}", priority(record.level()))
        } else {
            writeln!(out, "{} {:<5} {message}", chrono::Local::now().format("%Y-%m-%d %H:%M:%S"), record.level())
        }
    });
    builder.init();
}

/// The reason for giving up, which is shown whatever the log level.
pub fn fatal(error: &anyhow::Error) {
    let prefix = if is_journal() { format!("<{}>", priority(Level::Error)) } else { String::new() };
    let _ = writeln!(std::io::stderr(), "{prefix}drayman: {}", printable(&format!("{error:#}")));
}

/// Without the control characters that could steer a terminal.
pub fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}

/// As in syslog.
fn priority(level: Level) -> u8 {
    match level {
        Level::Error => 3,
        Level::Warn => 4,
        Level::Info => 6,
        Level::Debug | Level::Trace => 7,
    }
}
