//! An outcome as text, as JSON or as a picture.

use std::fmt::{self, Write};

use serde_json::{Value, json};
use spa_core::__private as model;
use spa_core::explain::{Change, Difference};
use spa_core::library::{CaseId, Mapping};
use spa_core::{Dynamic, DynamicAction, Error, Plan};

use crate::arguments::{Arguments, Command, PictureFormat};
use crate::commands::Outcome;
use crate::failure::Failure;
use crate::input::Input;
use crate::search::Effort;

/// Writes statistics and any failure to standard error, and gives what is for standard output.
pub fn render(arguments: &Arguments, outcome: &Outcome, input: &Input) -> String {
    let console = input.console;
    let shows_diff = matches!(arguments.command, Command::Adapt { diff: true, .. });
    if let Some(effort) = &outcome.effort {
        console.note(effort);
    }
    if let (Ok(plan), true) = (&outcome.result, arguments.command.improves()) {
        let verdict = if plan.is_proved_cheapest() { "is" } else { "is not" };
        console.note(format_args!("note: the plan {verdict} proved cheapest"));
    }
    match &outcome.repair {
        Some(repair) if shows_diff => console.say(repair.patch()),
        Some(repair) => console.note(repair.summary()),
        None => {}
    }
    if let Some(failure) = outcome.failure() {
        console.say(format_args!("{}: {failure}", failure.status().name()));
    }
    match (&outcome.result, arguments.picture) {
        _ if arguments.json => format!("{}\n", as_json(outcome, input, shows_diff)),
        (Ok(plan), Some(format)) => as_picture(outcome, plan, format),
        _ if let Some(it) = &outcome.schedule => match outcome.effort {
            Some(_) => format!("{}; {}\n", it.text(), it.summary()),
            None => format!("; valid: {}\n", it.summary()),
        },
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

/// `1 step`, `2 steps`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn summary(plan: &Plan<Dynamic>) -> String {
    let metric = metric(plan).map_or(String::new(), |value| format!(", metric {value}"));
    format!("{}, cost {}{metric}", counted(plan.len(), "step"), plan.cost())
}

/// What a numeric problem's `:metric` reads at the end of the plan.
fn metric(plan: &Plan<Dynamic>) -> Option<f64> {
    model::metric_value(model::instance(plan.problem()), model::calls(plan))
}

fn as_text(plan: &Plan<Dynamic>) -> String {
    let mut text = String::new();
    for action in plan.actions() {
        writeln!(text, "{action}").expect("a string takes any text");
    }
    text + "; " + &summary(plan) + "\n"
}

fn as_picture(outcome: &Outcome, plan: &Plan<Dynamic>, format: PictureFormat) -> String {
    let difference = outcome.repair.as_ref().map(|it| &it.difference);
    let picture = || difference.map_or_else(|| plan.picture(), Difference::picture);
    let gantt = || difference.map_or_else(|| plan.gantt(), Difference::gantt);
    match format {
        PictureFormat::Dot => picture().dot(),
        PictureFormat::Mermaid => picture().mermaid(),
        PictureFormat::Gantt => gantt().svg(),
        PictureFormat::GanttMermaid => gantt().mermaid(),
    }
}

fn as_json(outcome: &Outcome, input: &Input, shows_diff: bool) -> Value {
    let mut report = outcome.result.as_ref().map_or(Value::Null, |plan| success(outcome, plan));
    if let Some(schedule) = &outcome.schedule {
        report["status"] = status(outcome).into();
        schedule.add_to(&mut report);
    }
    if let Some(failure) = outcome.failure() {
        add_failure(&mut report, failure);
    }
    report["warnings"] = input.warnings.iter().map(finding).collect();
    report["notes"] = input.notes.iter().map(finding).collect();
    if let Some(repair) = outcome.repair.as_ref().filter(|_| shows_diff) {
        let row =
            |(change, step): (Change, _)| json!({ "change": change.to_string(), "step": step });
        report["diff"] = repair.rows().into_iter().map(row).collect();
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

fn status(outcome: &Outcome) -> &'static str {
    if outcome.effort.is_some() { "solved" } else { "valid" }
}

pub fn step(action: &DynamicAction) -> Value {
    let arguments: Vec<_> = action.arguments().iter().map(ToString::to_string).collect();
    json!({ "action": action.name(), "arguments": arguments })
}

fn success(outcome: &Outcome, plan: &Plan<Dynamic>) -> Value {
    let mut report = json!({
        "status": status(outcome),
        "plan": plan.actions().map(|it| step(&it)).collect::<Value>(),
        "cost": plan.cost(),
    });
    if let Some(value) = metric(plan) {
        report["metric"] = value.into();
    }
    if outcome.effort.is_some() {
        report["proved_cheapest"] = plan.is_proved_cheapest().into();
    }
    if let Some(repair) = &outcome.repair {
        let [kept, dropped, added] = repair.counts();
        report["repair"] = json!({ "kept": kept, "dropped": dropped, "added": added });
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

/// An error, a warning or a note, with its place.
pub fn finding(it: &spa_pddl::Error) -> Value {
    json!({ "message": it.message(), "file": it.file(), "line": it.line(), "column": it.column() })
}

pub fn add_failure(report: &mut Value, failure: &Failure) {
    report["status"] = failure.status().name().into();
    report["message"] = failure.to_string().into();
    match failure {
        Failure::File(error) => {
            for (key, value) in finding(error).as_object().into_iter().flatten() {
                report[key] = value.clone();
            }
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
