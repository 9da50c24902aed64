//! From the bytes of a file to its text.

/// What Windows-1252 has at 0x80 to 0x9F. Elsewhere it agrees with Unicode.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// Reads UTF-8 or UTF-16, with or without a byte-order mark.
///
/// # Errors
/// If the bytes are neither. The error holds the best guess at the text.
pub fn decode(mut bytes: Vec<u8>) -> Result<String, String> {
    match bytes[..] {
        [0xff, 0xfe, ref rest @ ..] => return utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, ref rest @ ..] => return utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, ..] => drop(bytes.drain(..3)),
        // Without a mark, the zero half of the first character gives UTF-16 away.
        [1..=0xff, 0, ..] => return utf16(&bytes, u16::from_le_bytes),
        [0, 1..=0xff, ..] => return utf16(&bytes, u16::from_be_bytes),
        _ => {}
    }
    String::from_utf8(bytes).map_err(|bad| utf8_or_windows_1252(bad.as_bytes()))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (pairs, odd) = bytes.as_chunks();
    let mut is_exact = odd.is_empty();
    let letters = char::decode_utf16(pairs.iter().copied().map(unit)).map(|letter| {
        is_exact &= letter.is_ok();
        letter.unwrap_or(char::REPLACEMENT_CHARACTER)
    });
    let text = letters.chain(odd.iter().copied().map(char::from)).collect();
    if is_exact { Ok(text) } else { Err(text) }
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
