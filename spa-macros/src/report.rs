//! The mistakes found so far. Every stage adds to one report and goes on, so that independent
//! mistakes come out together.

use std::collections::HashSet;
use std::fmt::Display;

use proc_macro2::{Span, TokenStream};

use crate::name::Name;

#[derive(Default)]
pub struct Report {
    errors: Vec<syn::Error>,
    /// The messages given to [`once`](Self::once).
    said: HashSet<String>,
    /// Names whose declaration was wrong. Their uses are not mistakes of their own.
    excused: HashSet<String>,
}

impl Report {
    pub fn push(&mut self, error: syn::Error) {
        self.errors.push(error);
    }

    pub fn error(&mut self, span: Span, message: impl Display) {
        self.push(syn::Error::new(span, message));
    }

    /// For a mistake that may lie in a declaration, and so shows at every use.
    pub fn once(&mut self, span: Span, message: String) {
        if self.said.insert(message.clone()) {
            self.error(span, message);
        }
    }

    pub fn excuse(&mut self, name: &str) {
        self.excused.insert(name.to_owned());
    }

    /// Reports a name that could not be looked up, unless that has been explained already.
    pub fn unknown(&mut self, name: &Name, message: impl FnOnce() -> String) {
        if !self.excused.contains(&name.text) {
            self.once(name.span(), message());
        }
    }

    /// Reports the first of `spans` that is past the limit.
    pub fn limit(&mut self, mut spans: impl Iterator<Item = Span>, limit: usize, what: &str) {
        if let Some(span) = spans.nth(limit) {
            self.error(span, format!("more than {limit} {what}"));
        }
    }

    pub fn count(&self) -> usize {
        self.errors.len()
    }

    /// One `compile_error!` for each mistake, in the order of the source, or `None` if all is well.
    pub fn into_errors(mut self) -> Option<TokenStream> {
        self.errors.sort_by_cached_key(|error| {
            let span = error.span().unwrap();
            (span.line(), span.column())
        });
        let errors = self.errors.into_iter().map(syn::Error::into_compile_error);
        Some(errors.collect()).filter(|errors: &TokenStream| !errors.is_empty())
    }
}

/// The end of a message that suggests the nearest candidate, or else `otherwise`.
pub fn suggest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
    otherwise: &str,
) -> String {
    match nearest(name, candidates) {
        Some(near) => format!("; did you mean `{near}`?"),
        None if otherwise.is_empty() => String::new(),
        None => format!("; {otherwise}"),
    }
}

/// The candidate that `name` is most likely a slip for: one with at most a third of its letters
/// changed, or one that it shortens or lengthens.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let letters = |text: &str| text.to_lowercase().chars().collect::<Vec<_>>();
    let name = letters(name);
    let near = candidates.into_iter().filter_map(|candidate| {
        let other = letters(candidate);
        let (shorter, longer) = (name.len().min(other.len()), name.len().max(other.len()));
        let is_prefix = shorter >= 3 && name[..shorter] == other[..shorter];
        let edits = distance(&name, &other);
        let is_slip = edits < longer && edits <= (longer / 3).max(1);
        (is_slip || is_prefix).then_some((edits, candidate))
    });
    near.min_by_key(|&(edits, _)| edits).map(|(_, candidate)| candidate)
}

/// The fewest insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`.
fn distance(a: &[char], b: &[char]) -> usize {
    let mut rows = vec![(0..=b.len()).collect::<Vec<_>>()];
    for i in 0..a.len() {
        let mut row = vec![i + 1];
        for j in 0..b.len() {
            let replaced = rows[i][j] + usize::from(a[i] != b[j]);
            let mut least = replaced.min(rows[i][j + 1] + 1).min(row[j] + 1);
            if i > 0 && j > 0 && (a[i], a[i - 1]) == (b[j - 1], b[j]) {
                least = least.min(rows[i - 1][j - 1] + 1);
            }
            row.push(least);
        }
        rows.push(row);
    }
    rows[a.len()][b.len()]
}

#[cfg(test)]
mod tests {
    use super::nearest;

    #[test]
    fn suggests_slips_and_not_other_words() {
        let names = ["x", "on", "clear", "TABLE", "pre", "holding"];
        for (written, meant) in [
            ("claer", Some("clear")),
            ("table", Some("TABLE")),
            ("no", Some("on")),
            ("X", Some("x")),
            ("precondition", Some("pre")),
            ("hold", Some("holding")),
            ("y", None),
            ("shiny", None),
        ] {
            assert_eq!(nearest(written, names), meant, "{written}");
        }
    }
}
