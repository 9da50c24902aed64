//! `adapt` against ferroplan's `Session::replan_following`, on the drift cases of a repair suite.
//!
//!     cargo run --release --features ferroplan --bin session -- SUITE drift
//!
//! ferroplan grounds the problem before its clock starts. Our time includes all of our work.

use std::error::Error;
use std::fs;
use std::time::Duration;

use ferroplan::{Options, Plan, Session, Step};
use spa::{DynamicAction, Planner};
use spa_benches::{geometric_mean, percentile, seconds, suite};

const PATIENCE: Duration = Duration::from_millis(30);
/// States that ferroplan may evaluate. Cases that need more are left out, which favours it.
const STATES: usize = 5_000;

fn prior(old: &[DynamicAction]) -> Plan {
    let step = |(index, action): (usize, &DynamicAction)| Step {
        index,
        action: action.name().to_uppercase(),
        args: action.arguments().iter().map(|arg| arg.to_string().to_uppercase()).collect(),
        time: None,
        duration: None,
    };
    let steps = old.iter().enumerate().map(step).collect();
    Plan { steps, length: old.len(), metric: None, makespan: None }
}

fn main() -> Result<(), Box<dyn Error>> {
    let (planner, mut speedups) = (Planner::new(), Vec::new());
    let options = Options { threads: 1, ..Options::default() };
    println!("{:40}{:>12}{:>14}{:>9}", "case", "adapt µs", "ferroplan µs", "speedup");
    for case in suite::from_arguments()? {
        let [domain, problem] = [&case.domain_file, &case.problem_file].map(fs::read_to_string);
        let session = Session::new(&domain?, &problem?, &options)?;
        // Steps that it did not recognise would leave it nothing to follow.
        let mut unknown = prior(&case.old).steps;
        session.fork().restrict_ops(|name| {
            unknown
                .retain(|step| !name.split(' ').eq([&step.action].into_iter().chain(&step.args)));
            true
        });
        if unknown.len() == case.old.len() {
            return Err(format!("{}: ferroplan knows none of the old steps", case.name).into());
        }
        let prior = prior(&case.old);
        let replan = || session.replan_following(&prior, 0, STATES, None);
        if !replan().solved {
            println!("{:40} ferroplan found no plan", case.name);
            continue;
        }
        let adapt = || planner.adapt_actions(case.old.iter().cloned(), &case.problem);
        adapt()?;
        let (ours, theirs) = (seconds(PATIENCE, adapt), seconds(PATIENCE, replan));
        println!("{:40}{:12.0}{:14.0}{:9.1}", case.name, ours * 1e6, theirs * 1e6, theirs / ours);
        speedups.push(theirs / ours);
    }
    let (mean, worst) = (geometric_mean(&speedups), percentile(&mut speedups, 0.0));
    println!(
        "speedup on {} cases: {mean:.1} by geometric mean, {worst:.1} at worst",
        speedups.len()
    );
    Ok(())
}
