//! A step as a file writes it: an action's name and its arguments, not yet looked up.

use std::borrow::Cow;
use std::ops::Range;

use spa_core::__private::Span;

use super::json;
use crate::error::Result;
use crate::tree::{is_space, word_end};
use crate::{Source, limits};

/// The words of a step that are kept. No action has this many parameters, and the rest leaves room
/// for keys that print with commas.
pub(super) const MOST_WORDS: usize = 2 * limits::PARAMETERS;

pub(super) struct Step {
    pub text: Range<usize>,
    pub form: Form,
    /// What the steps are sorted by. A step without a number has that of the step before it.
    pub order: f64,
    /// Whether `order` is a time that the file states for this step.
    pub is_timed: bool,
    pub duration: Option<f64>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// `move a b`, with any brackets around it left out.
    Words,
    /// `move(a, b`, with the closing bracket left out.
    Call,
    /// `{"action": "move", "arguments": ["a", "b"]}`.
    Json,
}

pub(super) struct Word<'a> {
    pub at: usize,
    pub spelling: Cow<'a, str>,
}

/// The first [`MOST_WORDS`] words of a step, of which the first is the action's name.
#[derive(Default)]
pub(super) struct Words<'a> {
    pub kept: Vec<Word<'a>>,
    pub count: usize,
}

impl<'a> Words<'a> {
    pub fn push(&mut self, at: usize, spelling: impl Into<Cow<'a, str>>) {
        self.count += 1;
        if self.count <= MOST_WORDS {
            self.kept.push(Word { at, spelling: spelling.into() });
        }
    }
}

impl Step {
    /// What the file leaves out counts as 0.
    pub fn span(&self) -> Span {
        Span {
            start: if self.is_timed { self.order } else { 0.0 },
            duration: self.duration.unwrap_or(0.0),
        }
    }

    /// With `has_keys`, the arguments of a call are keys of the host's, which may print as any text.
    pub fn words<'a>(&self, source: &'a Source, has_keys: bool) -> Result<Words<'a>> {
        let (bytes, mut words) = (source.folded().as_bytes(), Words::default());
        let Range { start: mut at, end } = self.text;
        let is_call = self.form == Form::Call;
        if self.form == Form::Json {
            return json::words(source, self.text.clone());
        }
        while at < end {
            match bytes[at] {
                b'(' if is_call && has_keys => {
                    let keys = &source.text()[at + 1..end];
                    for key in keys.split(',').filter(|_| !keys.trim().is_empty()).map(str::trim) {
                        words.push(source.text_offset(key), key);
                    }
                    break;
                }
                b'(' | b',' if is_call && (bytes[at] == b',' || words.count == 1) => at += 1,
                b';' => at += bytes[at..end].iter().take_while(|b| !b"\n\r".contains(b)).count(),
                byte if is_space(byte) => at += 1,
                _ => {
                    let start = at;
                    at = word_end(source, start)?.min(end);
                    words.push(start, &source.text()[start..at]);
                }
            }
        }
        if words.count == 0 {
            let cause = "expected the name of an action";
            return Err(source.error(crate::ErrorKind::Syntax, self.text.start, cause));
        }
        Ok(words)
    }
}
