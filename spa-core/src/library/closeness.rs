//! Closeness decides whether a mapped case is worth adapting (section 6.1).

use super::case::{Consumer, Producer};
use super::graph::Label;
use super::matching::{Matched, Pair, bind};
use super::problem_graph::ProblemGraph;

/// The share of the expected plan, in percent, that a case must supply. Section 6.1 finds that
/// adapting pays while at most 40% of the steps are inappropriate.
const SUPPLIED_PERCENT: usize = 60;
/// A case may have this many flaws, and one more for every `GOALS_PER_FLAW` goals. A flaw opens few
/// steps but can undo the point of many, so a case with flaws all over is slower to adapt than to
/// do without.
const FLAWS: usize = 2;
const GOALS_PER_FLAW: usize = 4;

/// How a mapped case stands to its problem.
pub(super) struct Closeness {
    goals: usize,
    /// False facts that needed steps rely on, and unmet goals that the case does not work for.
    flaws: usize,
    /// Steps that links lead from to a matched goal, and that can run with no open condition.
    supplied: usize,
    /// The steps that the problem is expected to need. A goal that the case lacks is expected to
    /// need as many as the case's own goals did.
    expected: usize,
}

impl Closeness {
    pub fn new(pair: Pair<'_>, Matched { image, holds, .. }: &Matched) -> Self {
        let (case, problem) = (pair.case, pair.target.problem);
        let (mut is_needed, mut is_open) =
            (vec![false; case.steps.len()], vec![false; case.steps.len()]);
        let (mut is_flaw, mut worked_goals, mut served_goals) = (vec![false; holds.len()], 0, 0);
        // A comparison may have several producers.
        let mut is_counted = vec![false; holds.len()];
        for link in case.links.iter().rev() {
            match (link.producer, link.consumer) {
                (Producer::Step(from), Consumer::Goal(goal)) => {
                    is_needed[from as usize] |= holds[goal as usize];
                    if !std::mem::replace(&mut is_counted[goal as usize], true) {
                        worked_goals += 1;
                        served_goals += usize::from(holds[goal as usize]);
                    }
                }
                (Producer::Step(from), Consumer::Step(to, _) | Consumer::Inference(to)) => {
                    is_needed[from as usize] |= is_needed[to as usize];
                }
                (Producer::Start(tuple), Consumer::Step(to, _) | Consumer::Inference(to))
                    if !holds[tuple as usize] =>
                {
                    is_open[to as usize] = true;
                    is_flaw[tuple as usize] |= is_needed[to as usize];
                }
                (Producer::Start(_), _) => {}
            }
        }
        let needed =
            || case.steps.iter().zip(&is_open).zip(&is_needed).filter(|(_, needed)| **needed);
        let supplied = needed().filter(|&((step, is_open), _)| {
            !is_open
                && bind(&step.args, image).is_some_and(|args| problem.admits(step.action, &args))
        });
        let lacking = unmet_goals(pair.target).saturating_sub(served_goals);
        Self {
            goals: pair.target.graph.goals(),
            flaws: lacking + is_flaw.iter().filter(|&&is_flaw| is_flaw).count(),
            supplied: supplied.count(),
            expected: needed()
                .count()
                .saturating_add(lacking.saturating_mul(case.steps.len()) / worked_goals.max(1)),
        }
    }

    pub fn is_close(&self) -> bool {
        self.flaws <= FLAWS + self.goals / GOALS_PER_FLAW
            && 100 * self.supplied / self.expected.max(1) >= SUPPLIED_PERCENT
    }
}

fn unmet_goals(ProblemGraph { problem, graph, .. }: &ProblemGraph<'_>) -> usize {
    let unmet = (0..graph.goals()).filter(|&goal| {
        let label = graph.label(goal);
        let facts = graph.table(Label::initial(problem.schema(), label.predicate(), true));
        facts.contains(graph.args(goal)) != label.is_positive()
    });
    unmet.count()
}
