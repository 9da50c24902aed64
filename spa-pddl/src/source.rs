//! A source is the text of one file. Encoding, letter case and odd spaces are settled here, once.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::error::{Error, ErrorKind, Result};
use crate::limits;

/// What Windows-1252 has at 0x80 to 0x9F. Elsewhere it agrees with Unicode.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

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
        let text = decode(content);
        Ok(Self { name, folded: fold(&text), text })
    }

    /// Reads a file.
    ///
    /// # Errors
    /// If it cannot be read, or holds more than 64 MiB.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let name = path.as_ref().display().to_string();
        match read_bounded(path.as_ref()) {
            Ok(Some(content)) => Self::new(name, content),
            Ok(None) => Err(too_long(&name)),
            Err(cause) => Err(Error::new(ErrorKind::Io, &name, format!("cannot read: {cause}"))),
        }
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn folded(&self) -> &str {
        &self.folded
    }

    #[cold]
    pub(crate) fn error(&self, kind: ErrorKind, offset: usize, cause: impl fmt::Display) -> Error {
        Error::new(kind, &self.name, cause.to_string()).at(&self.text, offset)
    }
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

/// The content, or `None` if it is too long. A pipe states no length, so reading is bounded too.
fn read_bounded(path: &Path) -> io::Result<Option<Vec<u8>>> {
    let (file, limit) = (File::open(path)?, limits::FILE_BYTES as u64);
    let length = file.metadata()?.len();
    if length > limit {
        return Ok(None);
    }
    let mut content = Vec::with_capacity(length as usize + 1);
    let mut file = file.take(limit);
    file.read_to_end(&mut content)?;
    let is_whole = file.limit() > 0 || file.into_inner().read(&mut [0])? == 0;
    Ok(is_whole.then_some(content))
}

fn decode(bytes: Vec<u8>) -> String {
    match bytes[..] {
        [0xff, 0xfe, ref rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, ref rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, ref rest @ ..] => utf8_or_windows_1252(rest),
        // Without a mark, the zero half of the first character gives UTF-16 away.
        [1..=0xff, 0, ..] => utf16(&bytes, u16::from_le_bytes),
        [0, 1..=0xff, ..] => utf16(&bytes, u16::from_be_bytes),
        _ => String::from_utf8(bytes).unwrap_or_else(|bad| utf8_or_windows_1252(bad.as_bytes())),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let (pairs, odd) = bytes.as_chunks();
    let letters = char::decode_utf16(pairs.iter().copied().map(unit));
    let letters = letters.map(|letter| letter.unwrap_or(char::REPLACEMENT_CHARACTER));
    letters.chain(odd.iter().copied().map(char::from)).collect()
}

fn utf8_or_windows_1252(bytes: &[u8]) -> String {
    let special: Vec<char> = WINDOWS_1252.chars().collect();
    let legacy = |&byte: &u8| special.get(usize::from(byte ^ 0x80)).copied().unwrap_or(byte.into());
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(legacy));
    }
    text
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
