//! The best-first loop of a repair.

use super::context::Context;
use super::estimate::{Estimate, STEP};
use super::frontier::{EntryId, Frontier, Waiting};
use super::moves::{Edit, Moves};
use super::progress::Progress;
use crate::analysis::{OpId, Scope};
use crate::search::Priority;

// What goes into a plan's rank.
/// For each unit of distance from the old plan.
const DISTANCE_WEIGHT: u32 = 8;
/// For each unit of cost expected of the open conditions: more is greedier.
const ESTIMATE_WEIGHT: u32 = 28;
/// For each move made, so that moves which change nothing else do not go on for ever.
const DEPTH_WEIGHT: u32 = 2;
/// For each time that an open condition has been mended before: more leaves plateaus sooner.
const WEAR_WEIGHT: u32 = 24;
/// How far behind its best child a plan waits for its second look.
const SECOND_LOOK_DELAY: u32 = 16;

/// A first look at a plan makes light of cutting a link, and tries few achievers.
const FIRST_CUT_PRICE: u8 = STEP / 2;
const FIRST_CHOICES: usize = 3;
/// A second look goes a long way round to cut no link, and tries more.
const SECOND_CUT_PRICE: u8 = 4 * STEP;
const SECOND_CHOICES: usize = 8;

/// Plans refined in the hope of a smaller change, once a solution is on the frontier.
const SECOND_THOUGHTS: u32 = 8;

#[derive(Debug, Default)]
pub(super) struct Search {
    estimate: Estimate,
    frontier: Frontier,
    moves: Moves,
    /// The move that made the plan in hand.
    edits: Vec<Edit>,
    progress: Progress,
    /// The best solution on the frontier, with its rank.
    solution: Option<(u64, Vec<OpId>)>,
}

impl Search {
    pub fn bytes(&self) -> usize {
        self.estimate.bytes() + self.frontier.bytes()
    }

    /// Says whether it has left a solution in `context`. It gives up before it would crowd out the
    /// search that runs beside it.
    pub async fn run(&mut self, context: &mut Context<'_>) -> bool {
        self.estimate.clear();
        self.frontier.start(&context.plan.steps);
        (self.progress, self.solution) = Default::default();
        let mut thoughts = if context.priority == Priority::Speed { 0 } else { SECOND_THOUGHTS };
        while context.has_room() {
            let Some(mut plan) = self.next(context).await else { break };
            let open = context.plan.survey.open.len() as u32;
            if open == 0 {
                return true;
            }
            plan.stage = plan.stage.min(open);
            self.progress.visit(plan);
            context.meter.visit();
            let second_look = self.refine(context, plan).await;
            self.progress.offer_fallback(second_look);
            context.memory.frontier = self.frontier.bytes();
            if self.solution.is_some() {
                let Some(left) = thoughts.checked_sub(1) else { break };
                thoughts = left;
            }
        }
        self.solution.take().map(|(_, steps)| context.plan.steps = steps).is_some()
    }

    /// Takes the next plan from the frontier, and leaves it surveyed in `context`.
    async fn next(&mut self, context: &mut Context<'_>) -> Option<Waiting> {
        loop {
            let any_stage = self.progress.is_turn_of_any_stage();
            let due = self.progress.due().and_then(|id| self.frontier.take(id, &mut self.edits));
            let mut plan = due.or_else(|| self.frontier.pop(any_stage, &mut self.edits))?;
            self.frontier.replay(plan.parent, &self.edits, &mut context.plan.steps);
            context.settle().await;
            let wear = context.history.total_wear(&context.plan.survey.open);
            if wear <= plan.wear || due.is_some() {
                return Some(plan);
            }
            plan.rank += u64::from(wear - plan.wear) * u64::from(WEAR_WEIGHT);
            plan.wear = wear;
            if !self.frontier.would_wait(any_stage, plan) {
                return Some(plan);
            }
            self.frontier.push(plan, &self.edits, 0);
        }
    }

    /// Puts the children of the plan in hand on the frontier, and the plan itself for a second look.
    async fn refine(&mut self, context: &mut Context<'_>, plan: Waiting) -> Option<EntryId> {
        let parent = self.frontier.keep(context.plan, plan.parent, &self.edits);
        self.find_moves(context, plan.is_second_look).await;
        let (mut best, flaws) = (None, context.plan.survey.open.len());
        for edits in self.moves.iter() {
            self.frontier.replay(parent, edits, &mut context.plan.steps);
            let distance = context.settle().await;
            if !self.frontier.is_new(&context.plan.steps) {
                continue;
            }
            let (open, history) = (&context.plan.survey.open, &context.history);
            let expect = |lit| {
                self.frontier.expected(parent, edits, lit).unwrap_or_else(|| history.guess(lit))
            };
            let to_do: u32 = open.iter().map(|open| u32::from(expect(open.lit))).sum();
            let (depth, wear) = (plan.depth + 1, history.total_wear(open));
            let parts = [
                (distance, DISTANCE_WEIGHT),
                (to_do, ESTIMATE_WEIGHT),
                (depth, DEPTH_WEIGHT),
                (wear, WEAR_WEIGHT),
            ];
            let rank =
                parts.iter().map(|&(part, weight)| u64::from(part) * u64::from(weight)).sum();
            best = Some(best.map_or(rank, |best: u64| best.min(rank)));
            let child = Waiting { parent, depth, rank, wear, is_second_look: false, ..plan };
            self.frontier.push(child, edits, to_do);
            if open.is_empty() && self.solution.as_ref().is_none_or(|known| rank < known.0) {
                self.solution = Some((rank, context.plan.steps.clone()));
            }
            if context.priority == Priority::Speed && open.len() < flaws {
                break;
            }
        }
        (!plan.is_second_look).then(|| {
            let rank = plan.rank.max(best.unwrap_or(0)) + u64::from(SECOND_LOOK_DELAY);
            let again = Waiting { parent, rank, wear: plan.wear + 1, is_second_look: true, ..plan };
            self.frontier.push(again, &[], u32::MAX)
        })
    }

    /// Lists the ways to mend the earliest open condition.
    async fn find_moves(&mut self, context: &mut Context<'_>, is_second_look: bool) {
        let Self { estimate, moves, edits, progress, .. } = self;
        let open = context.plan.survey.open[0];
        context.achievers.focus_on(context.plan.catalog.atom(open.lit).1);
        for edit in edits.iter() {
            if let &Edit::Insert(_, op) = edit {
                context.meet(op);
            }
        }
        let (cut_price, count) = if is_second_look {
            (SECOND_CUT_PRICE, SECOND_CHOICES)
        } else {
            (FIRST_CUT_PRICE, FIRST_CHOICES)
        };
        let scope =
            if is_second_look && progress.is_stuck() { Scope::All } else { Scope::Familiar };
        progress.report(context.outlook);
        estimate.solve(context, open, cut_price, scope).await;
        if !estimate.is_in_reach() && scope != Scope::All {
            progress.meet_dead_end();
            progress.report(context.outlook);
            estimate.solve(context, open, cut_price, Scope::All).await;
        }
        context.history.note(open.lit, estimate.total());
        moves.clear();
        moves.add_steps(context, estimate, count);
        if !is_second_look {
            moves.replace_step(context, estimate, open);
            moves.retract_steps(context, estimate, open);
        }
    }
}
