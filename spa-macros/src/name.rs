//! A name as the user wrote it, and the Rust names that are made from it.

use std::fmt;

use proc_macro2::{Ident, Span};
use syn::ext::IdentExt;
use syn::parse::ParseStream;

/// What every domain's module declares for itself, among types and modules.
pub const RESERVED: [&str; 3] = ["Action", "Domain", "actions"];
/// The keywords that `r#` does not make into names.
pub const NEVER_RAW: [&str; 5] = ["_", "crate", "self", "Self", "super"];

#[derive(Clone)]
pub struct Name {
    pub ident: Ident,
    /// Without any `r#`.
    pub text: String,
}

impl Name {
    pub fn new(ident: Ident) -> Self {
        let mut text = ident.to_string();
        if text.starts_with("r#") {
            text.drain(..2);
        }
        Self { ident, text }
    }

    /// Reads a name, which may be a keyword. `what` says what was expected.
    pub fn parse(input: ParseStream, what: &str) -> syn::Result<Self> {
        let ident = Ident::parse_any(input).map_err(|_| crate::syntax::expected(input, what))?;
        Ok(Self::new(ident))
    }

    /// Reads a name that generated code uses as it stands.
    pub fn parse_identifier(input: ParseStream, what: &str) -> syn::Result<Self> {
        let is_keyword = !input.peek(syn::Ident);
        let name = Self::parse(input, what)?;
        let message = match name.text.as_str() {
            _ if !is_keyword => return Ok(name),
            text if NEVER_RAW.contains(&text) => format!("`{name}` cannot be a name"),
            _ => format!("`{name}` is a Rust keyword; write `r#{name}`"),
        };
        Err(syn::Error::new(name.span(), message))
    }

    pub fn span(&self) -> Span {
        self.ident.span()
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// Leads notes and editors to the user's token, and tells lints that the user did not write the code.
pub fn generated_at(span: Span) -> Span {
    Span::call_site().located_at(span)
}

/// The name of a type's handle.
pub fn handle_case(name: &str) -> String {
    if RESERVED.contains(&name) { format!("{name}_") } else { name.to_owned() }
}

/// The name of an action's variant: `put_on` gives `PutOn`.
pub fn pascal_case(name: &str) -> String {
    let mut pascal = String::new();
    for word in words(name) {
        let mut letters = word.chars();
        pascal.extend(letters.next().into_iter().flat_map(char::to_uppercase));
        pascal.extend(letters.flat_map(char::to_lowercase));
    }
    pascal
}

/// The name of an action's constant: `put_on` gives `PUT_ON`.
pub fn upper_case(name: &str) -> String {
    words(name).join("_").to_uppercase()
}

/// Splits at underscores, and where a capital follows a small letter.
fn words(name: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for part in name.split('_').filter(|part| !part.is_empty()) {
        let mut start = 0;
        for (before, (at, letter)) in part.chars().zip(part.char_indices().skip(1)) {
            if before.is_lowercase() && letter.is_uppercase() {
                words.push(&part[start..at]);
                start = at;
            }
        }
        words.push(&part[start..]);
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_two_words_converts_alike() {
        for name in ["put_on", "putOn", "PutOn", "PUT_ON", "_put__on_"] {
            assert_eq!((pascal_case(name), upper_case(name)), ("PutOn".into(), "PUT_ON".into()));
        }
        assert_eq!(pascal_case("öffne_tür2"), "ÖffneTür2");
    }
}
