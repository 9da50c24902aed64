//! A source is the text of one file. Encoding, letter case and odd spaces are settled here, once.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::OnceLock;

use crate::encoding::decode;
use crate::error::{Error, ErrorKind, Result};
use crate::limits;

/// Bytes between two places whose line and column are kept: fewer place an error sooner.
const STRIDE: usize = 512;

/// The text of a domain, problem or plan, with a name for errors to give.
///
/// It may be UTF-8 or UTF-16, with or without a byte-order mark. Bytes that are neither are read as
/// Windows-1252.
#[derive(Clone)]
pub struct Source {
    name: String,
    text: String,
    /// The text in lower case with plain spaces, byte for byte in step with `text`.
    folded: String,
    /// The line and column of every [`STRIDE`]th byte, once there is an error to place.
    places: OnceLock<Vec<(usize, usize)>>,
}

impl Source {
    /// Takes text, or the bytes of a file.
    ///
    /// # Errors
    /// If there are more than 64 MiB.
    pub fn new(name: impl Into<String>, content: impl Into<Vec<u8>>) -> Result<Self> {
        let (name, content) = (name.into(), content.into());
        if content.len() > limits::FILE_BYTES {
            return Err(too_long(&name));
        }
        let text = decode(content).unwrap_or_else(|guess| guess);
        Ok(Self {
            name,
            folded: without_colours(fold(&text), &text),
            text,
            places: OnceLock::new(),
        })
    }

    /// Reads a file.
    ///
    /// # Errors
    /// If it cannot be read, or holds more than 64 MiB.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_read(path.as_ref().display().to_string(), read_file(path.as_ref()))
    }

    fn from_read(name: String, content: io::Result<Option<Vec<u8>>>) -> Result<Self> {
        match content {
            Ok(Some(content)) => Self::new(name, content),
            Ok(None) => Err(too_long(&name)),
            Err(cause) => Err(Error::new(ErrorKind::Io, &name, format!("cannot read: {cause}"))),
        }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// Where a slice of the folded text starts.
    pub(crate) fn offset(&self, part: &str) -> usize {
        part.as_ptr().addr() - self.folded.as_ptr().addr()
    }

    /// Where a slice of the text starts.
    pub(crate) fn text_offset(&self, part: &str) -> usize {
        part.as_ptr().addr() - self.text.as_ptr().addr()
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn folded(&self) -> &str {
        &self.folded
    }

    #[cold]
    pub(crate) fn error(&self, kind: ErrorKind, offset: usize, cause: impl fmt::Display) -> Error {
        let (before, after) = self.text.split_at(offset);
        Error::new(kind, &self.name, cause.to_string()).at(self.place(offset), before, after)
    }

    /// The line and column of a byte.
    pub(crate) fn place(&self, offset: usize) -> (usize, usize) {
        let bytes = self.text.as_bytes();
        let advance = |(line, column), at: usize| match bytes[at] {
            b'\n' if at > 0 && bytes[at - 1] == b'\r' => (line, 1),
            b'\n' | b'\r' => (line + 1, 1),
            _ => (line, column + usize::from(self.text.is_char_boundary(at))),
        };
        let places = self.places.get_or_init(|| {
            let mut places = vec![(1, 1)];
            for block in 0..bytes.len() / STRIDE {
                places.push((block * STRIDE..(block + 1) * STRIDE).fold(places[block], advance));
            }
            places
        });
        (offset - offset % STRIDE..offset).fold(places[offset / STRIDE], advance)
    }
}

/// Reads standard input to its end, as [`Source::open`] reads a file.
///
/// # Errors
/// If it cannot be read, or holds more than 64 MiB.
pub fn read_standard_input() -> Result<Source> {
    Source::from_read("<stdin>".into(), read_bounded(io::stdin().lock(), 0))
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Source").field("name", &self.name).finish_non_exhaustive()
    }
}

fn too_long(name: &str) -> Error {
    let cause = format!("the file is larger than the limit of {} MiB", limits::FILE_BYTES >> 20);
    Error::new(ErrorKind::TooLarge, name, cause)
}

fn read_file(path: &Path) -> io::Result<Option<Vec<u8>>> {
    let file = File::open(path)?;
    let length = file.metadata()?.len();
    read_bounded(file, length)
}

/// The content, or `None` if it is too long. A pipe states no `length`, so reading is bounded too.
fn read_bounded(file: impl Read, length: u64) -> io::Result<Option<Vec<u8>>> {
    let limit = limits::FILE_BYTES as u64;
    if length > limit {
        return Ok(None);
    }
    let mut content = Vec::with_capacity(length as usize + 1);
    let mut file = file.take(limit);
    file.read_to_end(&mut content)?;
    let is_whole = file.limit() > 0 || file.into_inner().read(&mut [0])? == 0;
    Ok(is_whole.then_some(content))
}

/// Puts spaces in place of a terminal's colour codes, which a saved log may have around any word.
fn without_colours(mut folded: String, text: &str) -> String {
    for (start, _) in text.match_indices("\x1b[") {
        let rest = text[start + 2..].trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
        if rest.starts_with('m') {
            let end = text.len() - rest.len() + 1;
            folded.replace_range(start..end, &" ".repeat(end - start));
        }
    }
    folded
}

/// Lower case and plain spaces, with every character at the offset that it had.
pub(crate) fn fold(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let mut folded = String::with_capacity(text.len());
    for letter in text.chars() {
        let is_invisible = matches!(letter, '\u{feff}' | '\u{200b}' | '\u{2060}');
        if is_invisible || (letter.is_whitespace() && !letter.is_ascii()) {
            folded.extend(std::iter::repeat_n(' ', letter.len_utf8()));
        } else {
            let lower = letter.to_lowercase().next();
            folded.push(lower.filter(|l| l.len_utf8() == letter.len_utf8()).unwrap_or(letter));
        }
    }
    folded
}
