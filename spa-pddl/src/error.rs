//! An error is a cause and the place in a file that it is about.

use std::fmt;

/// Characters of a long line that are shown on each side of the column.
const CONTEXT: usize = 60;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// What is wrong with a file, and where.
///
/// It prints as `file:line:column: cause`, then the line with a mark under the column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    file: String,
    message: String,
    place: Option<Place>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Place {
    line: usize,
    column: usize,
    /// The line on either side of the column.
    before: String,
    after: String,
}

/// The broad kind of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file could not be opened or read.
    Io,
    /// The text is not well formed.
    Syntax,
    /// A name was never declared.
    UnknownName,
    /// Parts disagree: a wrong type or number of arguments, a name declared twice, a wrong domain.
    Mismatch,
    /// The text is PDDL, but outside the supported subset.
    Unsupported,
    /// A stated limit on size was passed.
    TooLarge,
    /// The plan was read, but does not solve the problem.
    InvalidPlan,
}

impl Error {
    /// An error about a file as a whole.
    pub(crate) fn new(kind: ErrorKind, file: &str, message: String) -> Self {
        let message = message.chars().map(printable).collect();
        Self(Box::new(Details { kind, file: file.to_owned(), message, place: None }))
    }

    /// Points at a line and column, given the file's text on either side of them.
    pub(crate) fn at(mut self, (line, column): (usize, usize), before: &str, after: &str) -> Self {
        let before = clipped(before.chars().rev()).chars().rev().collect();
        self.0.place = Some(Place { line, column, before, after: clipped(after.chars()) });
        self
    }

    pub(crate) fn append(&mut self, more: &str) {
        self.0.message.extend(more.chars().map(printable));
    }

    /// Another cause at the same place.
    pub(crate) fn restated(mut self, kind: ErrorKind, cause: &str) -> Self {
        (self.0.kind, self.0.message) = (kind, cause.to_owned());
        self
    }

    /// The broad kind.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The name of the [`Source`](crate::Source).
    pub fn file(&self) -> &str {
        &self.0.file
    }

    /// The line, from 1, unless the error is about the file as a whole.
    pub fn line(&self) -> Option<usize> {
        self.0.place.as_ref().map(|place| place.line)
    }

    /// The column in characters, from 1, unless the error is about the file as a whole.
    pub fn column(&self) -> Option<usize> {
        self.0.place.as_ref().map(|place| place.column)
    }

    /// The cause alone. Its wording may change from release to release.
    pub fn message(&self) -> &str {
        &self.0.message
    }
}

/// Keeps a file from sending commands to the terminal, and the mark under its column.
pub(crate) fn printable(letter: char) -> char {
    match letter {
        '\t' => ' ',
        _ if letter.is_control() => char::REPLACEMENT_CHARACTER,
        _ => letter,
    }
}

fn clipped(letters: impl Iterator<Item = char>) -> String {
    let mut letters = letters.take_while(|letter| !matches!(letter, '\n' | '\r')).fuse();
    let shown: String = letters.by_ref().take(CONTEXT).map(printable).collect();
    if letters.next().is_some() { shown + "..." } else { shown }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { file, message, place, .. } = &*self.0;
        let Some(Place { line, column, before, after }) = place else {
            return write!(f, "{file}: {message}");
        };
        let (gutter, indent) = (line.to_string().len(), before.chars().count());
        writeln!(f, "{file}:{line}:{column}: {message}")?;
        writeln!(f, " {line} | {before}{after}")?;
        write!(f, " {:gutter$} | {:indent$}^", "", "")
    }
}

impl std::error::Error for Error {}
