//! What the fuzz targets share.

use std::sync::LazyLock;

use spa_core::{Dynamic, Problem};
use spa_pddl::{Source, read_problem};

/// The problem that plans and libraries are read against.
pub static PROBLEM: LazyLock<Problem<Dynamic>> = LazyLock::new(|| {
    let domain = source(include_str!("../../spa-pddl/tests/files/domain.pddl"));
    let problem = source(include_str!("../../spa-pddl/tests/files/problem.pddl"));
    read_problem(&domain, &problem).expect("the fixture is a valid problem")
});

pub fn source(content: impl Into<Vec<u8>>) -> Source {
    Source::new("input", content).expect("inputs are far below the limit on size")
}
