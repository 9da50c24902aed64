//! The best-first loop of a repair, with partial expansion (Yoshizumi, Miura and Ishida 2000): a first
//! look at a plan makes its likeliest children, and the plan then waits for a second.

use super::frontier::{Flaw, Frontier, Waiting};
use super::progress::{Outlook, Progress};
use crate::collections::sort;
use crate::heuristics::{Choice, InsertionCosts};
use crate::meter::Share;
use crate::operators::Scope;
use crate::plan::ground::{Cursor, Moves, PlanId, STEP};
use crate::search::options::Origin;
use crate::{refine, retract};

// What goes into a plan's rank.
/// For each unit of distance from the old plan.
const DISTANCE_WEIGHT: u32 = 8;
/// For each unit of cost expected of the open conditions: more is greedier.
const ESTIMATE_WEIGHT: u32 = 28;
/// For each move made, so that moves which change nothing else do not go on for ever.
const DEPTH_WEIGHT: u32 = 2;
/// For each time that an open condition has been mended before: more leaves plateaus sooner.
const TABU_WEIGHT: u32 = 24;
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

/// The tables of a search, which lend their memory to the next.
#[derive(Debug, Default)]
pub(super) struct Tables {
    pub costs: InsertionCosts,
    pub frontier: Frontier,
    moves: Moves,
    choices: Vec<Choice>,
    flaws: Vec<Flaw>,
}

pub(super) struct BestFirst<'s, 'a, 'm> {
    pub plan: &'s mut Cursor<'a>,
    pub tables: &'s mut Tables,
    pub memory: &'s mut Share<'m>,
    pub origin: Origin,
    pub outlook: &'s Outlook,
    pub progress: Progress,
    /// The best solution on the frontier, with its rank.
    pub solution: Option<(u64, PlanId)>,
}

impl BestFirst<'_, '_, '_> {
    /// Searches from the plan under the cursor, which is the fitted plan. It gives up before it would
    /// crowd out the search that runs beside it.
    pub async fn run(&mut self) -> Option<PlanId> {
        self.start();
        let mut thoughts = if self.origin == Origin::Case { 0 } else { SECOND_THOUGHTS };
        while self.has_room() {
            let Some(mut waiting) = self.next().await else { break };
            let open = self.tables.frontier.flaws[waiting.flaws].len() as u32;
            if open == 0 {
                return Some(waiting.plan);
            }
            waiting.stage = waiting.stage.min(open);
            self.progress.visit(waiting);
            self.plan.meter.visit();
            self.expand(waiting).await;
            if self.solution.is_some() {
                let Some(left) = thoughts.checked_sub(1) else { break };
                thoughts = left;
            }
        }
        self.solution.map(|(_, plan)| plan)
    }

    fn start(&mut self) {
        let Tables { costs, frontier, flaws, .. } = self.tables;
        costs.clear();
        frontier.clear();
        frontier.is_new(self.plan.fingerprint());
        flaws.clear();
        flaws.extend(self.plan.trace.open().iter().map(|open| (open.lit, None)));
        sort(flaws);
        let (plan, flaws) = (PlanId::default(), frontier.flaws.push(flaws));
        let (stage, depth, rank, penalty) = (u32::MAX, 0, 0, 0);
        frontier
            .push(Waiting { plan, flaws, stage, depth, rank, penalty, is_second_look: false }, 0);
    }

    /// Reports the repair's memory, and says whether it is within its share.
    pub fn has_room(&mut self) -> bool {
        self.memory
            .try_set(self.plan.bytes() + self.tables.costs.bytes() + self.tables.frontier.bytes())
    }

    /// Takes the next plan from the frontier. One whose tabu penalty has grown may have to wait again.
    async fn next(&mut self) -> Option<Waiting> {
        let Tables { costs, frontier, .. } = self.tables;
        let any_stage = self.progress.is_turn_of_any_stage();
        loop {
            self.plan.meter.tick(20).await;
            let id = frontier.pop(any_stage)?;
            let Some(mut plan) = frontier.take(id) else { continue };
            let flaws = &frontier.flaws[plan.flaws];
            let penalty = flaws.iter().map(|&(lit, _)| costs.tabu.penalty(lit)).sum();
            self.plan.meter.charge(flaws.len());
            if penalty <= plan.penalty {
                return Some(plan);
            }
            plan.rank += u64::from(penalty - plan.penalty) * u64::from(TABU_WEIGHT);
            plan.penalty = penalty;
            if !frontier.would_wait(any_stage, plan) {
                return Some(plan);
            }
            frontier.push(plan, 0);
        }
    }

    /// Puts the children of a plan on the frontier, and the plan itself for a second look.
    async fn expand(&mut self, parent: Waiting) {
        self.plan.seek(parent.plan).await;
        self.plan.settle().await;
        self.find_moves(parent).await;
        let (mut best, flaws) = (None, self.plan.trace.open().len());
        for nth in 0..self.tables.moves.len() {
            self.plan.seek(parent.plan).await;
            self.plan.apply(&self.tables.moves.edits[nth]).await;
            self.plan.settle().await;
            if self.tables.frontier.is_new(self.plan.fingerprint()) {
                let rank = self.offer(parent, nth);
                best = Some(best.map_or(rank, |best: u64| best.min(rank)));
                if self.origin == Origin::Case && self.plan.trace.open().len() < flaws {
                    break;
                }
            }
        }
        if !parent.is_second_look {
            let rank = parent.rank.max(best.unwrap_or(0)) + u64::from(SECOND_LOOK_DELAY);
            let again =
                Waiting { rank, penalty: parent.penalty + 1, is_second_look: true, ..parent };
            self.tables.frontier.push(again, u32::MAX);
        }
    }

    /// Puts the plan under the cursor, which the `nth` move has made, on the frontier. Gives its rank.
    fn offer(&mut self, parent: Waiting, nth: usize) -> u64 {
        let Tables { costs, frontier, moves, flaws, .. } = self.tables;
        let (stated, inherited) = (&moves.expected[nth], &frontier.flaws[parent.flaws]);
        let expected = |lit| {
            let stated = stated.iter().find(|stated| stated.0 == lit).map(|stated| stated.1);
            stated.or_else(|| inherited[inherited.binary_search_by_key(&lit, |it| it.0).ok()?].1)
        };
        flaws.clear();
        flaws.extend(self.plan.trace.open().iter().map(|open| (open.lit, expected(open.lit))));
        sort(flaws);
        self.plan.meter.charge(30 + 4 * flaws.len());
        let guesses =
            flaws.iter().map(|&(lit, cost)| cost.unwrap_or_else(|| costs.tabu.guess(lit)));
        let (to_do, depth) = (guesses.map(u32::from).sum(), parent.depth + 1);
        let penalty = flaws.iter().map(|&(lit, _)| costs.tabu.penalty(lit)).sum();
        let parts = [
            (self.plan.distance().total(), DISTANCE_WEIGHT),
            (to_do, ESTIMATE_WEIGHT),
            (depth, DEPTH_WEIGHT),
            (penalty, TABU_WEIGHT),
        ];
        let rank = parts.iter().map(|&(part, weight)| u64::from(part) * u64::from(weight)).sum();
        let plan = self.plan.keep();
        if flaws.is_empty() && self.solution.is_none_or(|(least, _)| rank < least) {
            self.solution = Some((rank, plan));
        }
        let flaws = frontier.flaws.push(flaws);
        frontier.push(
            Waiting { plan, flaws, depth, rank, penalty, is_second_look: false, ..parent },
            to_do,
        );
        rank
    }

    /// Lists the ways to mend the earliest open condition of the plan under the cursor.
    async fn find_moves(&mut self, Waiting { plan: id, is_second_look, .. }: Waiting) {
        let Tables { costs, frontier, moves, choices, .. } = self.tables;
        let (plan, progress) = (&mut *self.plan, &mut self.progress);
        let open = plan.trace.open()[0];
        costs.achievers.focus_on(plan.trace.operators.facts.atom(open.lit).1);
        plan.inserted(id).for_each(|op| costs.achievers.meet(&plan.trace.operators, op));
        let (cut_price, count) = if is_second_look {
            (SECOND_CUT_PRICE, SECOND_CHOICES)
        } else {
            (FIRST_CUT_PRICE, FIRST_CHOICES)
        };
        let waiting = frontier.bytes();
        let mut has_room = |bytes| self.memory.try_set(bytes + waiting);
        progress.report(self.outlook);
        costs.solve(plan, open, (cut_price, Scope::Familiar), &mut has_room).await;
        if !costs.is_in_reach() {
            progress.meet_dead_end();
            progress.report(self.outlook);
            costs.solve(plan, open, (cut_price, Scope::All), has_room).await;
        }
        costs.tabu.note(open.lit, costs.total());
        costs.choices(plan, count, choices);
        moves.clear();
        refine::ground::add_steps(plan, costs, choices, moves).await;
        if !is_second_look {
            retract::ground::replace_step(plan, &mut costs.achievers, open, moves).await;
            retract::ground::retract_steps(plan, open, moves);
            refine::ground::reorder(plan, open, moves).await;
        }
    }
}
