//! The plan in what `spa --json` prints: the whole object, or the list under its `plan` key.

use std::collections::BTreeMap;
use std::ops::Range;

use serde_json::value::RawValue;

use super::step::Words;
use crate::Source;
use crate::error::{Error, ErrorKind, Result};

const STEP: &str = r#"expected a step such as {"action": "move", "arguments": ["a", "b"]}"#;

type Object<'a> = BTreeMap<String, &'a RawValue>;

/// Whether the text starts with an object, or with a list of them.
pub(super) fn starts(text: &str) -> bool {
    let object = text.strip_prefix('[').map_or(text, str::trim_start);
    object.strip_prefix('{').is_some_and(|inside| inside.trim_start().starts_with('"'))
}

/// The value that starts at `start`: where it ends, and its steps if it holds a plan.
pub(super) fn read(source: &Source, start: usize) -> Result<(usize, Option<Vec<Range<usize>>>)> {
    let text = &source.text()[start..];
    let mut values = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
    let value = values.next().transpose().map_err(|cause| {
        source.error(ErrorKind::Syntax, start, format!("the JSON here is damaged: {cause}"))
    })?;
    let value = value.map_or("", RawValue::get);
    let plan = match serde_json::from_str::<Object<'_>>(value) {
        Ok(report) => report.get("plan").map(|plan| plan.get()),
        Err(_) => Some(value),
    };
    let steps = plan.map(|plan| {
        let steps = serde_json::from_str::<Vec<&RawValue>>(plan);
        let steps = steps.map_err(|_| expected(source, plan, "expected a list of steps"))?;
        Ok(steps.iter().map(|step| span(source, step.get())).collect())
    });
    Ok((span(source, value).end, steps.transpose()?))
}

pub(super) fn words(source: &Source, step: Range<usize>) -> Result<Words<'_>> {
    let step = &source.text()[step];
    let malformed = || expected(source, step, STEP);
    let fields: Object<'_> = serde_json::from_str(step).map_err(|_| malformed())?;
    let arguments = fields.get("arguments").map_or("[]", |list| list.get());
    let arguments: Vec<&RawValue> = serde_json::from_str(arguments).map_err(|_| malformed())?;
    let mut words = Words::default();
    for word in [fields.get("action").ok_or_else(malformed)?].into_iter().chain(&arguments) {
        let name: String = serde_json::from_str(word.get()).map_err(|_| malformed())?;
        words.push(source.text_offset(word.get()) + 1, name);
    }
    Ok(words)
}

/// A step's start and duration, if it states them.
pub(super) fn times(step: &str) -> [Option<f64>; 2] {
    let fields: Object<'_> = serde_json::from_str(step).unwrap_or_default();
    ["start", "duration"].map(|key| fields.get(key)?.get().parse().ok().filter(|&it| it >= 0.0))
}

fn span(source: &Source, part: &str) -> Range<usize> {
    let start = source.text_offset(part);
    start..start + part.len()
}

fn expected(source: &Source, part: &str, cause: &str) -> Error {
    source.error(ErrorKind::Syntax, source.text_offset(part), cause)
}
