//! What one line of a plan file is: steps, something about a plan, or a planner's other output.
//!
//! All text here is folded to lower case. A line counts as a step by its shape, or by the names in
//! it, and never only by whether it names an action: a misspelt step is still a step.

use super::lexicon::Lexicon;
use super::step::MOST_WORDS;
use crate::tree::is_space;

/// What planners print before a plan.
const ANNOUNCEMENTS: &[&str] = &[
    "solution found",
    "plan found",
    "plan computed",
    "found legal plan",
    "found plan",
    "problem solved",
    "timetriggeredplan:",
    SEQUENTIAL_PLAN,
];
/// Unified Planning's header, which is all that it prints for a plan of no steps.
const SEQUENTIAL_PLAN: &str = "sequentialplan:";
/// How a plan of no steps prints in Rust and in Python.
const EMPTY_PLANS: &[&str] = &["(nothing to do)", "[]", "sequentialplan([])"];
/// What planners print after a plan.
const ENDINGS: &[&str] = &["plan length:", "plan-length:", "solution number:", "time spent:"];
/// How the lines start that `spa` writes to standard error beside a plan.
const OWN_MESSAGES: &[&str] = &["ring=", "note:", "warning:", "error:", "searching:"];

pub(super) enum Line<'a> {
    /// `body` starts the steps, and `is_marked` says that only a planner or a list writes them so.
    Steps {
        label: Option<Label>,
        body: &'a str,
        is_marked: bool,
    },
    /// A time or a number, whose step is on the next line.
    Label(Label),
    /// Unknown words, after any number. Where they stand decides whether they are a step.
    Words(&'a str),
    /// It names a step, in no form that can be read.
    Garbled,
    Announcement,
    Ending,
    /// Known to be no step.
    Remark,
    Other,
}

/// The number before a step.
#[derive(Clone, Copy)]
pub(super) struct Label {
    pub number: f64,
    /// `3:` is a time, which steps may share. `3.` and `3)` only count them.
    pub is_time: bool,
}

fn is_blank(letter: char) -> bool {
    u8::try_from(letter).is_ok_and(is_space)
}

pub(super) fn trimmed(text: &str) -> &str {
    text.trim_matches(is_blank)
}

/// What follows the spaces at the start of `text`, up to any line break.
pub(super) fn after_spaces(text: &str) -> &str {
    text.trim_start_matches(|letter| is_blank(letter) && !matches!(letter, '\n' | '\r'))
}

/// A line without its comment and outer spaces.
pub(super) fn code(line: &str) -> &str {
    let code = trimmed(line.split_once(';').map_or(line, |(code, _)| code));
    let is_hash = code.strip_prefix('#').is_some_and(|it| !it.starts_with(char::is_numeric));
    if is_hash || code.starts_with("//") || code.starts_with("```") { &code[..0] } else { code }
}

/// Whether a comment opens with an announcement, as POPF's do. One that only mentions a plan does not.
pub(super) fn is_announcing_comment(line: &str) -> bool {
    let text = line.trim_start_matches(|letter| letter == ';' || is_blank(letter));
    let mut adjectives = ["new ", "better ", "improved ", "another "].iter();
    let text = adjectives.find_map(|word| text.strip_prefix(word)).unwrap_or(text);
    ANNOUNCEMENTS.iter().any(|phrase| text.starts_with(phrase))
}

/// Whether the line says that the plan has no steps.
pub(super) fn says_empty(line: &str) -> bool {
    let line = trimmed(line);
    EMPTY_PLANS.contains(&line)
        || line == "plan-length:0"
        || line.starts_with("; 0 steps")
        || ["empty plan solves", "plan length: 0 ", SEQUENTIAL_PLAN]
            .iter()
            .any(|it| line.contains(it))
}

/// The number of rows that `--diff` prints after this line, if it is a repair's summary.
pub(super) fn rows_after_summary(code: &str) -> Option<usize> {
    let (kept, rest) = code.strip_prefix("kept ")?.split_once(", dropped ")?;
    let (dropped, added) = rest.split_once(", added ")?;
    [kept, dropped, added].iter().try_fold(0_usize, |sum, it| sum.checked_add(it.parse().ok()?))
}

/// The name in `name(..` or `name (..`, and the text from the bracket on.
pub(super) fn call(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = text.split_at(text.find(|letter| !is_in_name(letter))?);
    let rest = after_spaces(rest);
    (!name.is_empty() && rest.starts_with('(')).then_some((name, rest))
}

/// The steps of `[a(b), c(d)]`, as Python and Rust print a list.
pub(super) fn listed(body: &str) -> Option<&str> {
    let inside = body.strip_prefix("sequentialplan(").unwrap_or(body).strip_prefix('[')?;
    (inside.starts_with('(') || call(inside).is_some()).then_some(inside)
}

/// The step in `move a b (1)`, as Fast Downward prints it.
pub(super) fn costed(line: &str) -> Option<&str> {
    let (step, cost) = line.strip_suffix(')')?.split_once('(')?;
    let is_cost = !cost.is_empty() && cost.bytes().all(|byte| byte.is_ascii_digit());
    (is_cost && step.ends_with(' ') && !step.contains([':', '[', '='])).then_some(step)
}

/// A step without brackets, less any duration after it.
pub(super) fn without_duration(body: &str) -> &str {
    body.rsplit_once(" [").filter(|_| body.ends_with(']')).map_or(body, |(step, _)| step)
}

/// The number in `[5.000]`, or in LPG's `[d:5.000; c:1.000]`.
pub(super) fn duration(text: &str) -> Option<f64> {
    let inside = trimmed(trimmed(text).strip_prefix('[')?);
    let inside = inside.strip_prefix("d:").unwrap_or(inside);
    trimmed(inside.split([']', ';', ')']).next()?).parse().ok()
}

fn is_in_name(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || matches!(letter, '-' | '_') || !letter.is_ascii()
}

/// Names alone, of which the first starts with a letter.
fn is_plain(text: &str) -> bool {
    trimmed(text).starts_with(char::is_alphabetic)
        && text.chars().all(|letter| is_in_name(letter) || is_blank(letter))
}

/// Whether the text opens a bracket with a name in it. Planners' remarks in brackets have `:`, `=` or
/// `|` in their line, save the `(G)` with which POPF marks a goal state.
fn opens_like_a_step(text: &str) -> bool {
    let code = text.split('[').next().unwrap_or(text);
    code.starts_with('(')
        && !code.starts_with("(g)")
        && !code.contains([':', '=', '|'])
        && code.split(')').next().is_some_and(|inside| inside.contains(char::is_alphabetic))
}

fn words(text: &str) -> impl Iterator<Item = &str> + Clone {
    let words = text.split(|letter| is_blank(letter) || matches!(letter, '(' | ')' | ','));
    words.filter(|word| !word.is_empty()).take(MOST_WORDS)
}

/// Splits off `0.5:`, `step 3:`, `3.`, `3)`, `(3)`, `[3]`, `#3`, `3 -` or `3`. The flag says whether
/// the label leaves no doubt that a step follows.
fn labelled(line: &str) -> Option<(Label, &str, bool)> {
    let text = line.strip_prefix("step").map_or(line, trimmed);
    let inside = text.strip_prefix(['(', '[', '#']).unwrap_or(text);
    let digits = inside.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(inside.len());
    let (number, after) = inside.split_at(digits);
    let is_bare = inside.len() == text.len();
    let colon = trimmed(after).strip_prefix(':');
    let rest = match colon {
        // The time of day, in a log.
        Some(rest) if rest.starts_with(|c: char| c.is_ascii_digit()) => return None,
        Some(rest) => rest,
        None if number.ends_with('.') && is_bare => after,
        None if text.starts_with(['(', '[']) => after.strip_prefix([')', ']'])?,
        None => after
            .strip_prefix(')')
            .or_else(|| trimmed(after).strip_prefix("- "))
            .or_else(|| (after.starts_with(is_blank) || after.starts_with('(')).then_some(after))?,
    };
    let is_time =
        colon.is_some() || (is_bare && !number.ends_with('.') && rest.len() == after.len());
    let is_sure = colon.is_some() && is_bare;
    Some((Label { number: number.parse().ok()?, is_time }, trimmed(rest), is_sure))
}

impl Lexicon<'_> {
    /// `code` is not blank.
    pub fn classify<'t>(&self, code: &'t str) -> Line<'t> {
        let starts_with_action = words(code).next().is_some_and(|word| self.is_action(word));
        let is_excerpt =
            trimmed(code.trim_start_matches(|c: char| c.is_ascii_digit())).starts_with('|');
        let is_own = is_excerpt || OWN_MESSAGES.iter().any(|start| code.starts_with(start));
        if is_own || (!starts_with_action && (EMPTY_PLANS.contains(&code) || code == "plan:")) {
            return Line::Remark;
        }
        match labelled(code).filter(|&(.., is_sure)| is_sure || !starts_with_action) {
            Some((label, "", _)) => return Line::Label(label),
            Some((label, body, is_sure))
                if is_sure || self.is_step(body) || (!label.is_time && is_plain(body)) =>
            {
                return Line::Steps { label: Some(label), body, is_marked: true };
            }
            Some((_, body, _)) if is_plain(body) => return Line::Words(body),
            _ => {}
        }
        let body = code.strip_prefix(['-', '*', '•']).filter(|it| it.starts_with(is_blank));
        let body = body.map_or(code, trimmed);
        let says = |phrases: &[&str]| phrases.iter().any(|phrase| code.contains(phrase));
        let is_marked = costed(body).is_some();
        let is_about_a_plan = says(ANNOUNCEMENTS) && !starts_with_action && !body.starts_with('(');
        if is_marked || (!is_about_a_plan && self.is_step(body)) {
            Line::Steps { label: None, body, is_marked }
        } else if says(ENDINGS) {
            Line::Ending
        } else if self.names_a_step(code) || opens_like_a_step(code) {
            Line::Garbled
        } else if says(ANNOUNCEMENTS) && !says(&["no plan", "no solution"]) {
            Line::Announcement
        } else if is_plain(body) {
            Line::Words(body)
        } else {
            Line::Other
        }
    }

    /// Whether some action has as many parameters as these words have arguments, and that is not none.
    pub fn has_length_of_step(&self, text: &str) -> bool {
        self.is_arity(words(text).count() - 1) && words(text).count() > 1
    }

    fn is_step(&self, body: &str) -> bool {
        let Some(name) = words(body).next() else { return body.starts_with('(') };
        let ends_well = |brackets: &str| {
            let after = brackets.rsplit_once(')').map_or("", |(_, after)| trimmed(after));
            after.is_empty() || after.starts_with(['[', ','])
        };
        if listed(body).is_some() {
            return body.ends_with([']', ')', ',']);
        } else if body.starts_with('(') {
            let is_clean = opens_like_a_step(body) && ends_well(body);
            return is_clean || self.is_action(name) || self.names_a_step(body);
        } else if let Some((name, brackets)) = call(body) {
            let is_tight = body.len() == name.len() + brackets.len();
            return (ends_well(brackets) && (is_tight || self.is_action(name)))
                || self.names_a_step(body);
        }
        let body = without_duration(body);
        let arguments = words(body).skip(1);
        let (count, objects) =
            (arguments.clone().count(), arguments.filter(|word| self.is_object(word)).count());
        let is_action = self.is_action(name);
        let is_likely = || {
            (is_action && objects > 0) || 2 * objects > count || self.is_near_action(name, count)
        };
        (is_action && (count == objects || self.names_a_step(body)))
            || (is_plain(body) && is_likely())
    }

    /// Whether the text has an action with an object after it, or any word with only objects after it.
    fn names_a_step(&self, text: &str) -> bool {
        // A log is full of numbers, so an object that is named by one proves nothing.
        let is_object = |word: &str| {
            let word = word.trim_end_matches('.');
            self.is_object(word) && word.contains(char::is_alphabetic)
        };
        let is_action =
            |word: &str| self.is_action(word.trim_start_matches(|c: char| !c.is_alphanumeric()));
        let mut pairs = words(text).zip(words(text).skip(1));
        let mut groups = text.split('(').skip(1).filter_map(|group| Some(group.split_once(')')?.0));
        let has_only_objects =
            |part: &str, least| words(part).count() > least && words(part).skip(1).all(is_object);
        pairs.any(|(action, object)| is_action(action) && is_object(object))
            || groups.any(|group| has_only_objects(group, 1) || self.is_action(trimmed(group)))
            || has_only_objects(text, 2)
    }
}
