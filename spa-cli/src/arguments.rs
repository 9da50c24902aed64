//! The commands and their flags.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum};
use spa_core::{Planner, Stability, Strategy};

const AFTER_HELP: &str = "\
Examples:
  spa plan domain.pddl monday.pddl > monday.plan
  spa adapt domain.pddl tuesday.pddl --from monday.plan --diff
  spa adapt domain.pddl tuesday.pddl --from monday.plan --stability max
  spa plan domain.pddl monday.pddl --improve 2
  spa validate domain.pddl tuesday.pddl monday.plan
  spa check domain.pddl monday.pddl
  spa plan domain.pddl friday.pddl --library cases.json
  spa plan domain.pddl monday.pddl --strategy cheapest --time-limit 10 --json
  spa adapt domain.pddl tuesday.pddl --from monday.plan --picture dot | dot -Tsvg > repair.svg

A domain, problem or plan given as `-` is read from standard input.

Exit codes:
  0  done
  1  proved unsolvable, or the plan is invalid
  2  bad input or usage, or another error
  3  a limit was reached";

/// What other planners and the literature call a strategy.
const STRATEGY_SYNONYMS: &[(Strategy, &[&str])] = &[
    (
        Strategy::Cheapest,
        &["optimal", "optimum", "opt", "best", "shortest", "astar", "a*", "lmcut"],
    ),
    (
        Strategy::Auto,
        &["default", "satisficing", "fast", "fastest", "greedy", "gbfs", "lama", "ff"],
    ),
    (Strategy::Closest, &["nearest", "stable", "minimal", "least-distance"]),
    (Strategy::PlanSpace, &["pop", "pocl", "partial-order"]),
    (Strategy::Systematic, &["bfs", "breadth-first", "spa", "snlp"]),
    (Strategy::DepthFirst, &["dfs", "iddfs", "iterative-deepening"]),
];

/// Finds, repairs and checks plans for PDDL problems.
#[derive(Debug, Parser)]
#[command(name = "spa", version, after_help = AFTER_HELP)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Print the result, or the failure, as one JSON object
    #[arg(long, global = true, display_order = 100)]
    pub json: bool,
    /// Print the plan as a picture, with a repair's kept, dropped and added steps told apart
    #[arg(
        long,
        global = true,
        display_order = 100,
        value_name = "FORMAT",
        conflicts_with = "json"
    )]
    pub picture: Option<PictureFormat>,
    /// Print no statistics, warnings, notes or progress
    #[arg(long, short, global = true, display_order = 101)]
    pub quiet: bool,
}

impl Arguments {
    /// Ends the program if the arguments are wrong.
    pub fn from_command_line() -> Self {
        let arguments = Self::parse();
        let inputs = arguments.command.inputs().into_iter().flatten();
        let conflict = if inputs.filter(|path| is_standard_input(path)).count() > 1 {
            "only one file can be `-`, since standard input is read once"
        } else if arguments.picture.is_some() && matches!(arguments.command, Command::Check { .. })
        {
            "`--picture` draws a plan, and `check` has none"
        } else {
            return arguments;
        };
        Self::command().error(ErrorKind::ArgumentConflict, conflict).exit()
    }
}

pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum PictureFormat {
    /// Steps and links, for Graphviz
    Dot,
    /// Steps and links, as a Mermaid flowchart
    Mermaid,
    /// Steps over time, as SVG
    Gantt,
    /// Steps over time, for Mermaid
    GanttMermaid,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Find a plan
    #[command(after_help = AFTER_HELP)]
    Plan {
        #[command(flatten)]
        task: Task,
        /// Adapt the closest plan in this file, and store the new one there
        #[arg(long, value_name = "FILE")]
        library: Option<PathBuf>,
        #[command(flatten)]
        search: SearchOptions,
    },
    /// Repair an old plan so that it solves the problem, weighing cost against change
    #[command(after_help = AFTER_HELP)]
    Adapt {
        #[command(flatten)]
        task: Task,
        /// The old plan, as spa, another planner or a person wrote it
        #[arg(long, value_name = "OLD_PLAN")]
        from: PathBuf,
        /// Show the kept, dropped and added steps on standard error
        #[arg(long)]
        diff: bool,
        #[command(flatten)]
        search: SearchOptions,
    },
    /// Check that a plan solves the problem
    #[command(after_help = AFTER_HELP)]
    Validate {
        #[command(flatten)]
        task: Task,
        /// The plan, as spa, another planner or a person wrote it
        plan: PathBuf,
    },
    /// List every error, warning and unsupported feature, with the sizes of the task
    #[command(after_help = AFTER_HELP)]
    Check {
        /// The PDDL domain
        domain: PathBuf,
        /// A PDDL problem of that domain
        problem: Option<PathBuf>,
    },
}

impl Command {
    pub fn improves(&self) -> bool {
        matches!(self, Self::Plan { search, .. } | Self::Adapt { search, .. } if search.improve.is_some())
    }

    fn inputs(&self) -> [Option<&PathBuf>; 3] {
        let (task, plan) = match self {
            Self::Plan { task, .. } => (task, None),
            Self::Adapt { task, from: plan, .. } | Self::Validate { task, plan } => {
                (task, Some(plan))
            }
            Self::Check { domain, problem } => return [Some(domain), problem.as_ref(), None],
        };
        [Some(&task.domain), Some(&task.problem), plan]
    }
}

#[derive(Debug, Args)]
pub struct Task {
    /// The PDDL domain
    pub domain: PathBuf,
    /// The PDDL problem
    pub problem: PathBuf,
}

#[derive(Debug, Args)]
pub struct SearchOptions {
    /// How to search
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = StrategyParser)]
    strategy: Strategy,
    /// What adding or dropping a step of an old plan counts for, in mean step costs
    #[arg(long, value_name = "NUMBER|max", default_value_t, allow_negative_numbers = true)]
    stability: Stability,
    /// After the first plan, look for better ones for this long or until one is proved best
    #[arg(long, value_name = "SECONDS", value_parser = time)]
    pub improve: Option<Duration>,
    /// Give up after this long: 10, 2.5s, 500ms, 5m, 1h [default: no limit]
    #[arg(long, value_name = "SECONDS", value_parser = time)]
    pub time_limit: Option<Duration>,
    /// Give up after this much work, the same on every machine: 50000, 1e9 [default: 2e10]
    #[arg(long, value_name = "UNITS", value_parser = work)]
    pub work_limit: Option<u64>,
    /// Give up when the search holds this much memory: 512, 64K, 512M, 4G [default: 2G]
    #[arg(long, value_name = "MIB", value_parser = memory)]
    memory_limit: Option<usize>,
}

impl SearchOptions {
    pub fn planner(&self) -> Planner {
        let planner = Planner::new().strategy(self.strategy).stability(self.stability);
        let planner = self.time_limit.into_iter().fold(planner, Planner::time_limit);
        let planner = self.work_limit.into_iter().fold(planner, Planner::work_limit);
        self.memory_limit.into_iter().fold(planner, Planner::memory_limit)
    }
}

/// Takes the name of a strategy. For a synonym, it suggests the name.
#[derive(Clone)]
struct StrategyParser;

fn strategy_names() -> impl Iterator<Item = &'static str> {
    Strategy::ALL.iter().map(|strategy| strategy.name())
}

impl TypedValueParser for StrategyParser {
    type Value = Strategy;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<Strategy, clap::Error> {
        let parsed =
            PossibleValuesParser::new(strategy_names()).parse_ref(command, argument, value);
        let name = value.to_string_lossy().to_lowercase().replace('_', "-");
        let named = Strategy::ALL.iter().find(|strategy| strategy.name() == name).copied();
        let Err(mut error) = parsed else {
            return Ok(named.expect("only the names of strategies get this far"));
        };
        let synonym = STRATEGY_SYNONYMS.iter().find(|(_, synonyms)| synonyms.contains(&&*name));
        if let Some(meant) = named.or(synonym.map(|&(strategy, _)| strategy)) {
            error.insert(ContextKind::SuggestedValue, ContextValue::String(meant.name().into()));
        }
        Err(error)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(strategy_names().map(PossibleValue::new)))
    }
}

/// A number that is not negative, times what `scale` makes of the letters after it.
fn quantity(text: &str, scale: impl Fn(&str) -> Option<f64>) -> Option<f64> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let value = number.trim().parse::<f64>().ok()? * scale(&text[number.len()..].to_lowercase())?;
    (value >= 0.0).then_some(value)
}

fn time(text: &str) -> Result<Duration, &'static str> {
    let seconds = quantity(text, |unit| match unit {
        "ms" => Some(1e-3),
        "" | "s" => Some(1.0),
        "m" | "min" => Some(60.0),
        "h" => Some(3600.0),
        _ => None,
    });
    let seconds = seconds.ok_or("expected a time such as 10, 2.5s, 500ms, 5m or 1h")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

fn work(text: &str) -> Result<u64, &'static str> {
    let units = quantity(text, |unit| unit.is_empty().then_some(1.0));
    units.map(|units| units as u64).ok_or("expected a number such as 50000 or 1e9")
}

fn memory(text: &str) -> Result<usize, &'static str> {
    let bytes = quantity(text, |unit| match unit {
        "b" => Some(1.0),
        "k" | "kb" | "kib" => Some(f64::from(1 << 10)),
        "" | "m" | "mb" | "mib" => Some(f64::from(1 << 20)),
        "g" | "gb" | "gib" => Some(f64::from(1 << 30)),
        _ => None,
    });
    bytes.map(|bytes| bytes as usize).ok_or("expected a size such as 512, 64K, 512M or 4G")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn limits_take_units() {
        assert_eq!(time("2.5"), Ok(Duration::from_millis(2500)));
        assert_eq!(time("500ms"), Ok(Duration::from_millis(500)));
        assert_eq!(time("1e400h"), Ok(Duration::MAX));
        assert_eq!(work("1e9"), Ok(1_000_000_000));
        assert_eq!(memory("512"), Ok(512 << 20));
        assert_eq!(memory("1.5GiB"), Ok(3 << 29));
    }

    #[test]
    fn limits_refuse_what_is_no_quantity() {
        for text in ["", "-1", "nan", "inf", "1,5", "3 parsecs"] {
            assert!(time(text).is_err() && work(text).is_err() && memory(text).is_err(), "{text}");
        }
    }
}
