//! `spa check`: the findings on standard error, and the sizes of the task on standard output.

use std::path::Path;

use serde_json::{Value, json};
use spa_pddl::__private::{Sizes, sizes};
use spa_pddl::{Error, ErrorKind, Report};

use crate::console::Console;
use crate::failure::{Failure, Status};
use crate::input::open;
use crate::report::{add_failure, counted, finding};

/// Gives what is for standard output, and the exit code.
pub fn run(domain: &Path, problem: Option<&Path>, json: bool, console: &Console) -> (String, u8) {
    let (domain, problem) = (open(domain), problem.map(open));
    let problem = problem.as_ref().map(Result::as_ref);
    let report = domain.as_ref().ok().map(|it| spa_pddl::check(it, problem.and_then(Result::ok)));
    let unopened = domain.as_ref().err().into_iter().chain(problem.and_then(Result::err));
    let errors: Vec<_> = report.iter().flat_map(Report::errors).chain(unopened).collect();
    let warnings: Vec<_> = report.iter().flat_map(Report::warnings).collect();
    let (unsupported, mistakes): (Vec<_>, Vec<_>) =
        errors.iter().copied().partition(|error| error.kind() == ErrorKind::Unsupported);
    let lists = [
        ("error", "error", "errors", mistakes),
        ("unsupported", "unsupported construct", "unsupported", unsupported),
        ("warning", "warning", "warnings", warnings),
    ];
    for (label, _, _, findings) in &lists {
        findings.iter().for_each(|finding| console.say(format_args!("{label}: {finding}")));
    }

    let Sizes { domain, problem } = report.as_ref().map(sizes).cloned().unwrap_or_default();
    let output = if json {
        let mut object = verdict(errors.first().copied());
        for (_, _, key, findings) in &lists {
            object[key] = findings.iter().copied().map(finding).collect();
        }
        let sizes = domain.iter().chain(&problem);
        object["sizes"] = sizes.map(|&(noun, count)| (format!("{noun}s"), count)).collect();
        format!("{object}\n")
    } else {
        let found = lists.map(|(_, noun, _, findings)| (noun, findings.len()));
        line("domain", &domain) + &line("problem", &problem) + &line("found", &found)
    };
    (output, if errors.is_empty() { 0 } else { Status::Error.exit_code() })
}

fn verdict(first_error: Option<&Error>) -> Value {
    let mut object = json!({ "status": "valid" });
    if let Some(error) = first_error {
        add_failure(&mut object, &Failure::File(error.clone()));
    }
    object
}

fn line(title: &str, counts: &[(&str, usize)]) -> String {
    let counts: Vec<_> = counts.iter().map(|&(noun, count)| counted(count, noun)).collect();
    if counts.is_empty() { String::new() } else { format!("; {title}: {}\n", counts.join(", ")) }
}
