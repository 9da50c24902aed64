//! The cases of a repair suite, as `make_suites.py` writes them.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use spa::pddl::{self, Source};
use spa::{Dynamic, DynamicAction, Problem};

/// A changed problem, with the plan that the change broke.
pub struct Case {
    pub name: String,
    pub domain_file: PathBuf,
    pub problem_file: PathBuf,
    pub plan_file: PathBuf,
    pub problem: Problem<Dynamic>,
    pub old: Vec<DynamicAction>,
}

impl Case {
    /// The steps of any plan file that make sense in this problem.
    pub fn read_plan(&self, file: &Path) -> Result<Vec<DynamicAction>, pddl::Error> {
        Ok(pddl::read_old_plan(&self.problem, &Source::open(file)?)?.actions().collect())
    }
}

fn entries(folder: &Path) -> Result<Vec<PathBuf>, Box<dyn Error>> {
    let entries = fs::read_dir(folder).map_err(|error| format!("{}: {error}", folder.display()))?;
    let mut paths =
        entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>, std::io::Error>>()?;
    paths.sort();
    Ok(paths)
}

/// Reads the suite that the first argument names. A second argument narrows it to names that hold it.
pub fn from_arguments() -> Result<Vec<Case>, Box<dyn Error>> {
    let suite = env::args().nth(1).ok_or("name the folder of a repair suite")?;
    let only = env::args().nth(2).unwrap_or_default();
    let mut cases = Vec::new();
    for folder in entries(suite.as_ref())?.iter().filter(|path| path.is_dir()) {
        for plan_file in entries(folder)? {
            let name = plan_file.strip_prefix(&suite)?.with_extension("").display().to_string();
            if plan_file.extension().is_some_and(|end| end == "old-plan") && name.contains(&only) {
                let (domain_file, problem_file) =
                    (folder.join("domain.pddl"), plan_file.with_extension("pddl"));
                let problem = pddl::read_problem(
                    &Source::open(&domain_file)?,
                    &Source::open(&problem_file)?,
                )?;
                let old =
                    pddl::read_old_plan(&problem, &Source::open(&plan_file)?)?.actions().collect();
                cases.push(Case { name, domain_file, problem_file, plan_file, problem, old });
            }
        }
    }
    if cases.is_empty() { Err(format!("no repair cases in {suite}").into()) } else { Ok(cases) }
}
