//! An outcome as text, as JSON or as a picture.

use std::fmt::{self, Write};

use serde_json::{Value, json};
use spa_core::explain::Difference;
use spa_core::library::{CaseId, Mapping};
use spa_core::{Dynamic, DynamicAction, Error, Plan};

use crate::arguments::{Arguments, PictureFormat};
use crate::commands::Outcome;
use crate::console::Console;
use crate::failure::Failure;
use crate::search::Effort;

/// Writes statistics and any failure to standard error, and gives what is for standard output.
pub fn render(arguments: &Arguments, outcome: &Outcome, console: &Console) -> String {
    if let Some(effort) = &outcome.effort {
        console.note(effort);
    }
    if let Some(failure) = outcome.failure() {
        console.say(format_args!("{}: {failure}", failure.status().name()));
    }
    match (&outcome.result, arguments.picture) {
        _ if arguments.json => format!("{}\n", as_json(outcome)),
        (Ok(plan), Some(format)) => as_picture(outcome, plan, format),
        (Ok(plan), None) if outcome.effort.is_some() => as_text(plan),
        (Ok(plan), None) => format!("; valid: {}\n", summary(plan)),
        (Err(_), _) => String::new(),
    }
}

impl fmt::Display for Effort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { statistics, reading, searching } = self;
        match statistics.ring() {
            Some(ring) => write!(f, "ring={ring}")?,
            None => f.write_str("ring=none")?,
        }
        let (work, visited) = (statistics.work(), statistics.visited());
        write!(f, " work={work} visited={visited} memory={}", statistics.peak_memory())?;
        let [reading, searching] = [reading, searching].map(|time| time.as_secs_f64() * 1e3);
        write!(f, " read={reading:.3}ms search={searching:.3}ms")
    }
}

fn summary(plan: &Plan<Dynamic>) -> String {
    format!("{} step{}, cost {}", plan.len(), if plan.len() == 1 { "" } else { "s" }, plan.cost())
}

fn as_text(plan: &Plan<Dynamic>) -> String {
    let mut text = String::new();
    for action in plan.actions() {
        writeln!(text, "{action}").expect("a string takes any text");
    }
    text + "; " + &summary(plan) + "\n"
}

fn difference(outcome: &Outcome, plan: &Plan<Dynamic>) -> Option<Difference<Dynamic>> {
    outcome.old.as_ref().map(|old| Difference::from_actions(old.actions(), plan))
}

fn as_picture(outcome: &Outcome, plan: &Plan<Dynamic>, format: PictureFormat) -> String {
    let picture =
        difference(outcome, plan).map_or_else(|| plan.picture(), |repair| repair.picture());
    match format {
        PictureFormat::Dot => picture.dot(),
        PictureFormat::Mermaid => picture.mermaid(),
    }
}

fn as_json(outcome: &Outcome) -> Value {
    let mut report = outcome.result.as_ref().map_or(Value::Null, |plan| success(outcome, plan));
    if let Some(failure) = outcome.failure() {
        add_failure(&mut report, failure);
    }
    if let Some(Effort { statistics, reading, searching }) = &outcome.effort {
        report["statistics"] = json!({
            "ring": statistics.ring().map(|ring| ring.to_string()),
            "work": statistics.work(),
            "visited": statistics.visited(),
            "memory": statistics.peak_memory(),
            "read_seconds": reading.as_secs_f64(),
            "search_seconds": searching.as_secs_f64(),
        });
    }
    report
}

fn success(outcome: &Outcome, plan: &Plan<Dynamic>) -> Value {
    let step = |action: DynamicAction| {
        let arguments: Vec<_> = action.arguments().iter().map(ToString::to_string).collect();
        json!({ "action": action.name(), "arguments": arguments })
    };
    let mut report = json!({
        "status": if outcome.effort.is_some() { "solved" } else { "valid" },
        "plan": plan.actions().map(step).collect::<Value>(),
        "cost": plan.cost(),
    });
    if let (Some(repair), Some(old)) = (difference(outcome, plan), &outcome.old) {
        report["repair"] = json!({
            "kept": repair.kept().count(),
            "dropped": repair.dropped().count() + old.dropped(),
            "added": repair.added().count(),
        });
    }
    if let Some(library) = &outcome.library {
        report["case"] = library.mapping.as_ref().map(case).into();
    }
    report
}

fn case(mapping: &Mapping<Dynamic>) -> Value {
    let pairs = mapping.pairs().map(|(old, new)| json!([old.to_string(), new.to_string()]));
    json!({ "id": mapping.case().map(CaseId::get), "mapping": pairs.collect::<Value>() })
}

fn add_failure(report: &mut Value, failure: &Failure) {
    report["status"] = failure.status().name().into();
    report["message"] = failure.to_string().into();
    match failure {
        Failure::File(error) => {
            report["message"] = error.message().into();
            report["file"] = error.file().into();
            report["line"] = error.line().into();
            report["column"] = error.column().into();
        }
        Failure::Stopped(Error::LimitReached(limit)) => report["limit"] = limit.to_string().into(),
        Failure::Library(error) => {
            report["message"] = error.cause.to_string().into();
            report["file"] = error.file.display().to_string().into();
            (report["line"], report["column"]) = (Value::Null, Value::Null);
        }
        _ => {}
    }
}
