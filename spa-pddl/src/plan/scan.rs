//! Finds the steps in a plan file, or in all that a planner printed, and chooses among several plans.
//!
//! Text that is no step is passed over only in a log: a file with numbered steps, costs or an
//! announcement, as planners write them. In any other file it is an error.

use std::mem::take;

use super::json;
use super::lexicon::Lexicon;
use super::line::{self, Label, Line, after_spaces, trimmed};
use super::step::{Form, Step};
use crate::error::{Error, ErrorKind, Result};
use crate::tree::{COMMA, UNCLOSED, too_many};
use crate::{Source, limits, typography};

/// The steps of the plan that counts, in order, and a note if another plan was passed over.
pub(super) fn steps(source: &Source, lexicon: &Lexicon<'_>) -> Result<(Vec<Step>, Option<Error>)> {
    let mut scanner = Scanner::new(source, lexicon);
    for line in source.folded().split(['\n', '\r']) {
        if source.offset(line) >= scanner.read_to {
            scanner.line(line)?;
        }
    }
    scanner.finish()
}

/// One of the plans in a file.
#[derive(Default)]
struct Candidate<'a> {
    steps: Vec<Step>,
    /// The numbers of its first and its latest step that have one.
    numbers: Option<(f64, f64)>,
    /// Whether the planner has marked its end.
    is_ended: bool,
    /// Where the file stops in the middle of one of its steps, if it does.
    cut_short: Option<Error>,
    /// Its first line that names a step, but cannot be read as one.
    garbled: Option<&'a str>,
}

/// An announcement that no step has followed yet.
struct Announcement<'a> {
    is_comment: bool,
    garbled: Option<&'a str>,
}

struct Scanner<'a> {
    source: &'a Source,
    lexicon: &'a Lexicon<'a>,
    /// The end of the latest step, which may lie some lines ahead.
    read_to: usize,
    plan: Candidate<'a>,
    /// The latest earlier plan that is whole, or else the latest.
    earlier: Option<Candidate<'a>>,
    announcement: Option<Announcement<'a>>,
    /// From a line of its own, for the next step.
    label: Option<Label>,
    /// Lines of unknown words, which are steps if more of the same plan follows.
    undecided: Vec<&'a str>,
    /// If the line before was a step, whether it had a number or a cost.
    step_above: Option<bool>,
    /// The rows of `--diff` that may still follow.
    diff_rows: usize,
    /// The first line that is neither a step nor known to be none, and the first that is no step.
    stray: Option<&'a str>,
    text: Option<&'a str>,
    is_log: bool,
    may_be_empty: bool,
}

impl<'a> Scanner<'a> {
    fn new(source: &'a Source, lexicon: &'a Lexicon<'a>) -> Self {
        Self {
            source,
            lexicon,
            read_to: 0,
            plan: Candidate::default(),
            earlier: None,
            announcement: None,
            label: None,
            undecided: Vec::new(),
            step_above: None,
            diff_rows: 0,
            stray: None,
            text: None,
            is_log: false,
            may_be_empty: false,
        }
    }

    fn error(&self, part: &str, cause: &str) -> Error {
        self.source.error(ErrorKind::Syntax, self.source.offset(part), cause)
    }

    /// The file from the start of `part` to its end.
    fn onward(&self, part: &str) -> &'a str {
        &self.source.folded()[self.source.offset(part)..]
    }

    fn line(&mut self, whole: &'a str) -> Result<()> {
        // The empty text between CR and LF is no line.
        if whole.is_empty()
            && self.source.folded()[..self.source.offset(whole)].ends_with('\r')
            && self.onward(whole).starts_with('\n')
        {
            return Ok(());
        } else if self.diff_rows > 0 && ["  (", "- (", "+ ("].iter().any(|it| whole.starts_with(it))
        {
            self.diff_rows -= 1;
            return Ok(());
        }
        let (code, step_above) = (line::code(whole), self.step_above.take());
        self.may_be_empty |= line::says_empty(whole);
        self.diff_rows = 0;
        if code.is_empty() {
            if line::is_announcing_comment(whole) {
                self.announce(true);
            }
            return Ok(());
        } else if json::starts(self.onward(code)) {
            return self.json(code);
        }
        let summary = line::rows_after_summary(code);
        match summary.map_or_else(|| self.lexicon.classify(code), |_| Line::Remark) {
            Line::Steps { label, body, is_marked } => {
                self.is_log |= is_marked;
                self.step_above = Some(is_marked);
                return self.steps(label, body);
            }
            // A planner may well say "Done" under its last step.
            Line::Words(body)
                if step_above.is_some_and(|is_marked| {
                    !is_marked || self.lexicon.has_length_of_step(body)
                }) =>
            {
                self.step_above = step_above;
                return self.steps(None, body);
            }
            Line::Words(body) if self.is_inside_plan() && self.undecided.len() <= limits::STEPS => {
                self.undecided.push(body);
            }
            Line::Label(label) => self.label = Some(label),
            Line::Announcement => self.announce(false),
            Line::Ending => {
                self.plan.is_ended = !self.plan.steps.is_empty();
                self.is_log = true;
                self.undecided.clear();
            }
            Line::Remark => self.diff_rows = summary.unwrap_or(0),
            Line::Garbled => match &mut self.announcement {
                Some(announcement) => drop(announcement.garbled.get_or_insert(code)),
                None if self.plan.is_ended => {}
                None => drop(self.plan.garbled.get_or_insert(code)),
            },
            Line::Words(_) | Line::Other => {
                self.is_log |= line::says_empty(code);
                self.label = None;
                self.stray.get_or_insert(code);
            }
        }
        self.text.get_or_insert(code);
        Ok(())
    }

    fn is_inside_plan(&self) -> bool {
        self.announcement.as_ref().is_some_and(|it| !it.is_comment)
            || (!self.plan.steps.is_empty() && !self.plan.is_ended)
    }

    fn announce(&mut self, is_comment: bool) {
        if is_comment {
            self.announcement.get_or_insert(Announcement { is_comment, garbled: None });
        } else {
            self.announcement = Some(Announcement { is_comment, garbled: None });
            (self.is_log, self.label) = (true, None);
            self.undecided.clear();
        }
    }

    /// Whether the step after an announcement is the first of another plan.
    fn starts_over(&self, announcement: &Announcement<'_>, label: Option<Label>) -> bool {
        let goes_back = label
            .zip(self.plan.numbers)
            .map(|(Label { number, .. }, (first, latest))| number <= first || number < latest);
        match announcement.is_comment {
            true => goes_back.unwrap_or(self.plan.steps.is_empty() && label.is_some()),
            false => goes_back.unwrap_or(true) || self.plan.is_ended,
        }
    }

    fn start_plan(&mut self) {
        let done = take(&mut self.plan);
        let is_better = done.is_ended || self.earlier.as_ref().is_none_or(|it| !it.is_ended);
        if is_better && (done.is_ended || !done.steps.is_empty()) {
            self.earlier = Some(done);
        }
    }

    fn json(&mut self, code: &'a str) -> Result<()> {
        let (end, steps) = json::read(self.source, self.source.offset(code))?;
        self.read_to = end;
        let Some(steps) = steps else {
            self.stray.get_or_insert(code);
            self.text.get_or_insert(code);
            return Ok(());
        };
        let after = self.source.folded()[end..].split(['\n', '\r']).next().map_or("", line::code);
        if !after.is_empty() {
            return Err(self.error(after, "unexpected text after the JSON"));
        }
        self.announcement = None;
        self.undecided.clear();
        self.start_plan();
        (self.plan.is_ended, self.may_be_empty, self.is_log) = (true, true, true);
        steps.into_iter().try_for_each(|step| {
            let [start, duration] = json::times(&self.source.text()[step.clone()]);
            let label = start.map(|number| Label { number, is_time: true });
            self.push(&self.source.folded()[step], Form::Json, label)
                .map(|()| self.set_duration(duration))
        })
    }

    /// Reads the steps of a line, from `body` on.
    fn steps(&mut self, label: Option<Label>, body: &'a str) -> Result<()> {
        let label = label.or(self.label.take());
        if let Some(announcement) = self.announcement.take() {
            if self.starts_over(&announcement, label) {
                self.start_plan();
                if announcement.is_comment {
                    self.undecided.clear();
                }
            }
            self.plan.garbled = self.plan.garbled.or(announcement.garbled);
        }
        self.accept_undecided()?;
        let is_bracketed = body.starts_with('(') || line::call(body).is_some();
        match (line::costed(body), line::listed(body)) {
            (Some(step), _) => self.push(step, Form::Words, label),
            (_, Some(inside)) => self.bracketed(self.onward(inside), label, true),
            _ if is_bracketed => self.bracketed(self.onward(body), label, false),
            _ => {
                let step = line::without_duration(body);
                self.push(step, Form::Words, label)
                    .map(|()| self.set_duration(line::duration(&body[step.len()..])))
            }
        }
    }

    fn accept_undecided(&mut self) -> Result<()> {
        take(&mut self.undecided).into_iter().try_for_each(|it| self.push(it, Form::Words, None))
    }

    /// Reads `(a b)` and `a(b)` until the end of a line. `text` runs to the end of the file.
    fn bracketed(&mut self, mut text: &'a str, label: Option<Label>, is_list: bool) -> Result<()> {
        loop {
            let (start, brackets, form) = match line::call(text) {
                Some((_, brackets)) => (text, brackets, Form::Call),
                None if text.starts_with('(') => (&text[1..], text, Form::Words),
                None if text.starts_with(',') => return Err(self.error(text, COMMA)),
                None => return Err(self.unexpected(text, "unexpected text after the step")),
            };
            let Some(end) = closing(brackets, form) else { return self.unclosed(brackets) };
            self.push(&start[..start.len() + end - brackets.len()], form, label)?;
            text = after_spaces(&brackets[end + 1..]);
            if is_list || form == Form::Call {
                text = text.strip_prefix(',').map_or(text, after_spaces);
            }
            self.read_to = self.source.offset(text);
            if text.is_empty() || text.starts_with(['\n', '\r', ';']) {
                return Ok(());
            } else if text.starts_with('[') || (is_list && text.starts_with(']')) {
                // What follows `[` is a duration, which LPG does not always close as it opened it.
                let rest = text.split(['\n', '\r']).next().map_or("", line::code);
                self.set_duration(line::duration(rest));
                let is_more = rest.contains('(');
                return if is_more {
                    Err(self.error(text, "unexpected text after the step"))
                } else {
                    Ok(())
                };
            }
        }
    }

    /// A planner that is stopped may leave half a step at the end of its output.
    fn unclosed(&mut self, brackets: &'a str) -> Result<()> {
        let inside = trimmed(&brackets[1..]);
        if inside.strip_prefix("define").is_some_and(|rest| trimmed(rest).starts_with(['(', ';'])) {
            let cause = "this is a domain or a problem, where a plan is expected";
            return Err(self.error(brackets, cause));
        }
        let error = self.error(brackets, UNCLOSED);
        if self.earlier.is_none() || inside.contains(['\n', '\r', '(']) {
            return Err(error);
        }
        self.plan.cut_short = Some(error);
        Ok(())
    }

    /// Names a typographic character in the line that `text` starts, or else gives `cause`.
    fn unexpected(&self, text: &str, cause: &str) -> Error {
        let line = text.split(['\n', '\r', ';']).next().unwrap_or(text);
        match typography::fault(line) {
            Some((at, cause)) => self.error(&text[at..], &cause),
            None => self.error(text, cause),
        }
    }

    fn push(&mut self, step: &str, form: Form, label: Option<Label>) -> Result<()> {
        let (start, plan) = (self.source.offset(step), &mut self.plan);
        if plan.steps.len() == limits::STEPS {
            let cause = too_many(limits::STEPS, "steps in a plan");
            return Err(self.source.error(ErrorKind::TooLarge, start, cause));
        }
        if let Some(Label { number, .. }) = label {
            plan.numbers = Some((plan.numbers.map_or(number, |(first, _)| first), number));
        }
        let order = plan.numbers.map_or(0.0, |(_, latest)| latest);
        let is_timed = label.is_some_and(|label| label.is_time);
        plan.steps.push(Step {
            text: start..start + step.len(),
            form,
            order,
            is_timed,
            duration: None,
        });
        Ok(())
    }

    /// For the latest step.
    fn set_duration(&mut self, duration: Option<f64>) {
        self.plan.steps.last_mut().into_iter().for_each(|step| step.duration = duration);
    }

    fn finish(mut self) -> Result<(Vec<Step>, Option<Error>)> {
        if !self.is_log {
            self.accept_undecided()?;
        }
        let is_empty = self.plan.steps.is_empty() && self.earlier.is_none();
        let last = self.announcement.take().filter(|it| it.is_comment || is_empty);
        self.plan.garbled = self.plan.garbled.or(last.and_then(|it| it.garbled));
        let (mut plan, note) = self.choose();
        let stray = self.stray.filter(|_| !self.is_log);
        let no_plan = self.stray.or(self.text).filter(|_| is_empty && !self.may_be_empty);
        if let Some(line) = stray.or(plan.garbled).or(no_plan) {
            return Err(match json::starts(self.onward(line)) {
                true => self.error(line, "this JSON has no `plan`"),
                false if is_empty => {
                    self.unexpected(line, "expected a step such as `(move a b)`; the file has none")
                }
                false => self.unexpected(line, "expected a step such as `(move a b)`"),
            });
        }
        plan.steps.sort_by(|a, b| a.order.total_cmp(&b.order));
        Ok((plan.steps, note))
    }

    /// The last plan that is whole.
    fn choose(&mut self) -> (Candidate<'a>, Option<Error>) {
        let last = take(&mut self.plan);
        let Some(earlier) = self.earlier.take() else { return (last, None) };
        let is_whole = last.cut_short.is_none() && (last.is_ended || !earlier.is_ended);
        let (chosen, other) = if is_whole { (last, earlier) } else { (earlier, last) };
        let start = |plan: &Candidate<'_>| plan.steps.first().map(|step| step.text.start);
        let counted = match start(&chosen) {
            Some(start) => format!("the one at line {}", self.source.place(start).0),
            None => "one of no steps".to_owned(),
        };
        let why = if is_whole { "is not the file's last" } else { "is cut short" };
        let cause = format!("this plan {why}, so {counted} counts");
        let note = start(&other).map(|at| self.source.error(ErrorKind::Syntax, at, &cause));
        (chosen, note.or(other.cut_short.map(|it| it.restated(ErrorKind::Syntax, &cause))))
    }
}

/// The position of the bracket that closes the one at the start of `text`.
fn closing(text: &str, form: Form) -> Option<usize> {
    // A key of the host's may print with brackets and semicolons, but on one line.
    let mut depth = 0;
    let mut line = text.bytes().take_while(|byte| form == Form::Call && !b"\n\r".contains(byte));
    let balanced = line.position(|byte| {
        depth += isize::from(byte == b'(') - isize::from(byte == b')');
        depth == 0
    });
    balanced.or_else(|| {
        let mut is_comment = false;
        let (at, bracket) = text.bytes().enumerate().skip(1).find(|&(_, byte)| {
            is_comment = byte == b';' || (is_comment && !b"\n\r".contains(&byte));
            !is_comment && b"()".contains(&byte)
        })?;
        (bracket == b')').then_some(at)
    })
}
