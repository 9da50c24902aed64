//! Finds the steps in a plan file, or in all that a planner printed.
//!
//! | Writer | A step |
//! |---|---|
//! | Fast Downward | `(move a b)` in its plan file, `move a b (1)` on its standard output |
//! | FF | `step 0: MOVE A B`, then `1: MOVE B C` |
//! | LPG, POPF | `0.000: (move a b) [1.000]` |

use std::ops::Range;

use crate::error::{Error, ErrorKind, Result};
use crate::tree::{UNCLOSED, is_space, too_many, word_end};
use crate::{Source, limits};

/// What planners print before a plan. A later plan replaces an earlier one.
const ANNOUNCEMENTS: &[&str] =
    &["solution found", "plan found", "plan computed", "found legal plan"];
/// What they print for a plan of no steps. Any other output without a step is no plan.
const EMPTY_PLANS: &[&str] = &["empty plan solves", "plan length: 0 "];

/// An action's name and its arguments.
pub(super) struct Step {
    pub text: Range<usize>,
    time: f64,
}

/// The words of a step.
pub(super) fn words(
    source: &Source,
    text: Range<usize>,
) -> impl Iterator<Item = Result<Range<usize>>> {
    let (bytes, mut at) = (source.folded().as_bytes(), text.start);
    std::iter::from_fn(move || {
        let start = (at..text.end).find(|&at| !is_space(bytes[at]))?;
        let end = word_end(source, start).map(|end| end.min(text.end));
        at = *end.as_ref().unwrap_or(&text.end);
        Some(end.map(|end| start..end))
    })
}

/// The steps in the order of their times. `is_action` knows the domain's actions.
pub(super) fn steps(source: &Source, is_action: impl Fn(&str) -> bool) -> Result<Vec<Step>> {
    let lines = || source.folded().split(['\n', '\r']);
    let is_log = lines().any(|line| is_marked(code(line)) || says(code(line), EMPTY_PLANS));
    let mut scanner = Scanner { source, steps: Vec::new(), time: 0.0 };
    let mut is_superseded = false;
    for whole in lines() {
        let line = code(whole);
        let starts_with_action = |text: &str| is_action(first_word(text));
        let is_step = match line.strip_prefix('(') {
            Some(inside) => !is_log || starts_with_action(inside),
            None => is_marked(line) || (!is_log && starts_with_action(line)),
        };
        if is_step {
            let starts_over = || timed(line).is_none_or(|(time, _)| time <= scanner.time);
            if std::mem::take(&mut is_superseded) && starts_over() {
                scanner.steps.clear();
            }
            scanner.line(line)?;
        } else if is_log {
            is_superseded |= says(whole, ANNOUNCEMENTS);
        } else if !line.is_empty() {
            return Err(scanner.error(line, "expected a step such as `(move a b)`"));
        }
    }
    scanner.steps.sort_by(|a, b| a.time.total_cmp(&b.time));
    Ok(scanner.steps)
}

fn trimmed(text: &str) -> &str {
    text.trim_matches(|letter| u8::try_from(letter).is_ok_and(is_space))
}

/// A line without its comment and outer spaces.
fn code(line: &str) -> &str {
    trimmed(line.split_once(';').map_or(line, |(code, _)| code))
}

fn first_word(text: &str) -> &str {
    trimmed(text).split([' ', '\t', '(', ')', ',']).next().unwrap_or_default()
}

fn says(line: &str, phrases: &[&str]) -> bool {
    !line.starts_with('(') && phrases.iter().any(|phrase| line.contains(phrase))
}

/// Whether the line is a step in one of the forms that planners print among other text.
fn is_marked(line: &str) -> bool {
    timed(line).is_some() || costed(line).is_some()
}

/// Splits `step 3: rest`, `0.5: rest` or `3. rest`.
fn timed(line: &str) -> Option<(f64, &str)> {
    let line = line.strip_prefix("step").map_or(line, trimmed);
    let (time, rest) = line.split_at(line.find(|c: char| !c.is_ascii_digit() && c != '.')?);
    let rest = trimmed(rest);
    let rest =
        rest.strip_prefix(':').or((time.ends_with('.') && rest.starts_with('(')).then_some(rest))?;
    let is_clock = rest.starts_with(|c: char| c.is_ascii_digit());
    Some((time.parse().ok()?, trimmed(rest))).filter(|_| !is_clock && !rest.is_empty())
}

/// The step in `move a b (1)`.
fn costed(line: &str) -> Option<&str> {
    let (step, cost) = line.strip_suffix(')')?.split_once('(')?;
    let is_cost = !cost.is_empty() && cost.bytes().all(|byte| byte.is_ascii_digit());
    (is_cost && step.ends_with(' ') && !step.contains([':', '[', '='])).then_some(step)
}

struct Scanner<'a> {
    source: &'a Source,
    steps: Vec<Step>,
    /// A step without a time has that of the step before it.
    time: f64,
}

impl Scanner<'_> {
    /// Where a slice of the folded text starts.
    fn offset(&self, part: &str) -> usize {
        part.as_ptr().addr() - self.source.folded().as_ptr().addr()
    }

    fn error(&self, part: &str, cause: &str) -> Error {
        self.source.error(ErrorKind::Syntax, self.offset(part), cause)
    }

    fn line(&mut self, mut line: &str) -> Result<()> {
        if let Some((time, rest)) = timed(line) {
            (self.time, line) = (time, rest);
        }
        if !line.starts_with('(') {
            return self.push(costed(line).unwrap_or(line));
        } else if first_word(&line[1..]) == "define" && line[1..].contains('(') {
            return Err(self.error(line, "this is a domain or a problem, where a plan is expected"));
        }
        while let Some(inside) = line.strip_prefix('(') {
            let end = inside.find(['(', ')']).filter(|&end| inside[end..].starts_with(')'));
            let end = end.ok_or_else(|| self.error(line, UNCLOSED))?;
            self.push(&inside[..end])?;
            line = trimmed(&inside[end + 1..]);
        }
        // What follows `[` is a duration, which LPG does not always close as it opened it.
        if line.is_empty() || (line.starts_with('[') && !line.contains('(')) {
            Ok(())
        } else if line.starts_with(',') {
            Err(self.error(line, crate::tree::COMMA))
        } else {
            Err(self.error(line, "unexpected text after the step"))
        }
    }

    fn push(&mut self, step: &str) -> Result<()> {
        let start = self.offset(step);
        if trimmed(step).is_empty() {
            return Err(self.error(step, "expected the name of an action"));
        } else if self.steps.len() == limits::STEPS {
            let cause = too_many(limits::STEPS, "steps in a plan");
            return Err(self.source.error(ErrorKind::TooLarge, start, cause));
        }
        self.steps.push(Step { text: start..start + step.len(), time: self.time });
        Ok(())
    }
}
