//! Whether reading and fitting grow linearly, and whether the memory limit holds.
//!
//!     cargo run --release --bin reading -- growth DOMAIN PROBLEM
//!     cargo run --release --bin reading -- memory DOMAIN PROBLEM [MIB]
//!
//! For `memory`, give a problem that is too hard to solve within the limit. It needs Linux.

use std::error::Error;
use std::hint::black_box;
use std::process::Command;
use std::task::Poll;
use std::time::Duration;
use std::{env, fs};

use spa::pddl::{self, Source};
use spa::{Budget, Dynamic, Planner, Problem, Ring, Strategy};
use spa_benches::seconds;
use spa_core::__private::{self as model, Atom, Condition, Identity, Key};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const PATIENCE: Duration = Duration::from_secs(2);
/// How long each strategy has to reach the memory limit.
const SEARCH_TIME: Duration = Duration::from_secs(60);

const FERRY: &str = "
    (define (domain ferry) (:predicates (at ?car ?bank) (moored ?bank) (aboard ?car) (empty))
      (:action sail :parameters (?from ?to) :precondition (moored ?from)
        :effect (and (moored ?to) (not (moored ?from))))
      (:action board :parameters (?car ?bank)
        :precondition (and (at ?car ?bank) (moored ?bank) (empty))
        :effect (and (aboard ?car) (not (at ?car ?bank)) (not (empty))))
      (:action land :parameters (?car ?bank) :precondition (and (aboard ?car) (moored ?bank))
        :effect (and (at ?car ?bank) (empty) (not (aboard ?car)))))";

fn main() -> Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["growth", domain, problem] => growth(&read(domain, problem)?),
        ["memory", domain, problem] => memory(domain, problem, "128"),
        ["memory", domain, problem, limit] => memory(domain, problem, limit),
        ["memory", domain, problem, limit, name] => {
            let strategy = Strategy::ALL.iter().find(|strategy| strategy.name() == name);
            peak(&read(domain, problem)?, limit.parse()?, *strategy.ok_or("no such strategy")?)
        }
        _ => Err("usage: reading growth|memory DOMAIN PROBLEM [MIB [STRATEGY]]".into()),
    }
}

fn read(domain: &str, problem: &str) -> Result<Problem<Dynamic>> {
    Ok(pddl::read_problem(&Source::open(domain)?, &Source::open(problem)?)?)
}

fn read_text(domain: &str, problem: &str) -> Result<Problem<Dynamic>> {
    Ok(pddl::read_problem(&Source::new("domain", domain)?, &Source::new("problem", problem)?)?)
}

fn growth(problem: &Problem<Dynamic>) -> Result<()> {
    println!("{:<28}{:>10}{:>14}{:>8}", "", "ms", "ms, 10 times", "ratio");
    let row = |what: &str, small: f64, large: f64| {
        println!("{what:<28}{:>10.3}{:>14.3}{:>8.1}", small * 1e3, large * 1e3, large / small);
    };
    row("read the problem", time_reading(problem, 1)?, time_reading(problem, 10)?);
    let (short, long) = (time_plan(1000)?, time_plan(10_000)?);
    for (at, what) in ["read a plan of 1,000 steps", "validate it", "fit it"].iter().enumerate() {
        row(what, short[at], long[at]);
    }
    Ok(())
}

/// The time of one call. Small inputs get more `calls`, so that every sample is about as long, and as
/// likely to be interrupted.
fn time<T>(calls: usize, work: impl Fn() -> T) -> f64 {
    seconds(PATIENCE, || (0..calls).for_each(|_| drop(black_box(work())))) / calls as f64
}

fn time_reading(problem: &Problem<Dynamic>, copies: usize) -> Result<f64> {
    let files = pddl::write(&side_by_side(problem, copies)?);
    let read = || read_text(files.domain(), files.problem());
    read()?;
    Ok(time(10 / copies, read))
}

/// Copies of a problem's objects, facts, costs and goals, which share only the constants.
fn side_by_side(problem: &Problem<Dynamic>, copies: usize) -> Result<Problem<Dynamic>> {
    let one = model::instance(problem);
    let mut all = one.clone();
    for copy in 1..copies {
        let mut twins: Vec<_> = one.objects().collect();
        for twin in &mut twins[one.schema().constants.len()..] {
            let key = Key::name(&format!("{}-{copy}", one.key(*twin)));
            *twin = all.add_object(Identity { ty: one.object(*twin).ty, key })?;
        }
        let twin = |atom: &Atom| Atom {
            predicate: atom.predicate,
            args: atom.args.iter().map(|arg| twins[arg.index()]).collect(),
        };
        for fact in one.fluent_facts().chain(one.static_facts()) {
            all.set(&twin(&fact), true);
            one.cost_entry(&fact).map_or(Ok(()), |cost| all.set_cost(&twin(&fact), cost))?;
        }
        for goal in one.goals() {
            all.set_goal(&Condition { atom: twin(&goal.atom), ..goal }, true);
        }
    }
    Ok(model::problem(all))
}

/// The times to read, validate and fit a plan that takes cars over a river one by one.
fn time_plan(steps: usize) -> Result<[f64; 3]> {
    let each = |pattern: &str| -> String {
        (0..steps / 4).map(|car| pattern.replace('#', &format!("car{car}"))).collect()
    };
    let text = format!(
        "(define (problem p) (:objects west east {}) (:init (moored east) (empty) {}) (:goal (and {})))",
        each("# "),
        each("(at # west)"),
        each("(at # east)")
    );
    let problem = read_text(FERRY, &text)?;
    let text = each("(sail east west)\n(board # west)\n(sail west east)\n(land # east)\n");
    let read = || pddl::read_old_plan(&problem, &Source::new("plan", &*text)?);
    let old = read()?;
    let validate = || problem.validate(old.actions());
    let fit = || Planner::new().adapt_actions(old.actions(), &problem);
    let fitted = fit()?;
    assert_eq!((validate()?.len(), fitted.len()), (steps, steps));
    assert_eq!(fitted.statistics().ring(), Some(Ring::Fit));
    let calls = 10_000 / steps;
    Ok([time(calls, read), time(calls, validate), time(calls, fit)])
}

/// Runs each strategy in a process of its own, so that none reuses the pages of another.
fn memory(domain: &str, problem: &str, limit: &str) -> Result<()> {
    println!("{:<12}{:>14}{:>12}{:>8}  end", "", "counted, MiB", "real, MiB", "ratio");
    for strategy in Strategy::ALL {
        let arguments = ["memory", domain, problem, limit, strategy.name()];
        if !Command::new(env::current_exe()?).args(arguments).status()?.success() {
            return Err(format!("the run of {strategy} failed").into());
        }
    }
    Ok(())
}

fn peak(problem: &Problem<Dynamic>, limit: usize, strategy: Strategy) -> Result<()> {
    let planner = Planner::new().strategy(strategy).memory_limit(limit << 20);
    let mut search = planner.time_limit(SEARCH_TIME).start_plan(problem);
    // After a large block has been freed, as in any program that has run for a while, glibc grows
    // vectors by copying them, as other allocators always do.
    drop(black_box(Vec::<u8>::with_capacity(30 << 20)));
    let before = status_mib("RssAnon:")?;
    let Poll::Ready(result) = search.run(Budget::UNLIMITED) else {
        return Err("an unlimited slice did not end the search".into());
    };
    // The program's own code is no part of the search.
    let real = status_mib("VmHWM:")? - status_mib("RssFile:")? - before;
    let counted = search.statistics().peak_memory() as f64 / f64::from(1 << 20);
    let end = result.map_or_else(|error| error.to_string(), |_| "solved".into());
    println!("{strategy:<12}{counted:>14.1}{real:>12.1}{:>8.2}  {end}", real / counted);
    Ok(())
}

fn status_mib(key: &str) -> Result<f64> {
    let status = fs::read_to_string("/proc/self/status")?;
    let line = status.lines().find_map(|line| line.strip_prefix(key)).ok_or("no such line")?;
    Ok(line.trim().trim_end_matches(" kB").parse::<f64>()? / 1024.0)
}
