//! The characters that a word processor puts in place of `-` and of quotes.
//!
//! They look like the plain ones, so a reader that took them for letters would turn `a – room`
//! into three objects without anyone seeing why.

const DASHES: &[(char, &str)] = &[
    ('\u{2010}', "a typographic hyphen"),
    ('\u{2011}', "a non-breaking hyphen"),
    ('\u{2012}', "a figure dash"),
    ('\u{2013}', "an en dash"),
    ('\u{2014}', "an em dash"),
    ('\u{2015}', "a horizontal bar"),
    ('\u{2043}', "a hyphen bullet"),
    ('\u{2212}', "a minus sign"),
    ('\u{fe58}', "a small em dash"),
    ('\u{fe63}', "a small hyphen"),
    ('\u{ff0d}', "a full-width hyphen"),
    ('\u{ad}', "a soft hyphen"),
];
const QUOTES: &str = "‘’‚‛“”„‟‹›«»′″´＂＇";

fn dash_name(letter: char) -> Option<&'static str> {
    DASHES.iter().find(|&&(dash, _)| dash == letter).map(|&(_, name)| name)
}

pub(crate) fn is_quote(letter: char) -> bool {
    !letter.is_ascii() && QUOTES.contains(letter)
}

/// The length of the dash, plain or not, that a word starts with.
#[inline]
pub(crate) fn leading_dash(word: &str) -> Option<usize> {
    let is_dash = |&first: &char| first == '-' || (!first.is_ascii() && dash_name(first).is_some());
    word.chars().next().filter(is_dash).map(char::len_utf8)
}

/// The offset of the first such character in `text`, and what to say about it.
#[inline]
pub(crate) fn fault(text: &str) -> Option<(usize, String)> {
    if text.is_ascii() {
        return None;
    }
    text.char_indices().find_map(|(at, letter)| {
        let (name, remedy) = match dash_name(letter) {
            Some(name) => (name, "type the plain dash `-` in its place"),
            None if is_quote(letter) => ("a typographic quote", "PDDL has no quotes, so remove it"),
            None => return None,
        };
        Some((at, format!("`{letter}` is {name} (U+{:04X}); {remedy}", u32::from(letter))))
    })
}
