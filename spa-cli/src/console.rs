//! The two output streams. Neither panics when its reader has gone.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

/// The notes of one kind that are shown: more would bury the rest.
pub const MOST_NOTES: usize = 10;

pub struct Console {
    quiet: bool,
}

impl Console {
    pub fn new(quiet: bool) -> Self {
        Self { quiet }
    }

    /// Writes the result. A closed pipe is no error: its reader has all that it wants.
    pub fn print(&self, text: &str) -> io::Result<()> {
        let mut stdout = io::stdout().lock();
        match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
            Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            result => result,
        }
    }

    /// Writes a line to standard error.
    pub fn say(&self, line: impl Display) {
        write_to_stderr(&format!("{line}\n"));
    }

    /// As `say`, unless `--quiet` was given.
    pub fn note(&self, line: impl Display) {
        if !self.quiet {
            self.say(line);
        }
    }

    /// Notes the first few of `count` things, and how many more there are.
    pub fn list(&self, label: &str, notes: impl Iterator<Item = impl Display>, count: usize) {
        let mut more = count;
        for note in notes.take(MOST_NOTES) {
            self.note(format_args!("{label}: {note}"));
            more -= 1;
        }
        if more > 0 {
            self.note(format_args!("{label}: and {more} more"));
        }
    }

    /// A line to show progress on, if someone is watching.
    pub fn progress(&self) -> Option<Progress> {
        (!self.quiet && io::stderr().is_terminal()).then_some(Progress { width: 0 })
    }
}

/// A line that is written over again and again, and wiped when dropped.
pub struct Progress {
    width: usize,
}

impl Progress {
    pub fn show(&mut self, line: &str) {
        self.width = self.width.max(line.len());
        write_to_stderr(&format!("\r{line:width$}", width = self.width));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.width > 0 {
            write_to_stderr(&format!("\r{:width$}\r", "", width = self.width));
        }
    }
}

/// One write, so that the lines of two processes do not mix. A failure has nowhere to be reported.
fn write_to_stderr(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}
