//! Uniform-cost search (Dijkstra 1959) for a small task in a large world. It grounds nothing ahead,
//! and a state is the short list of the facts that differ from the initial state.
//!
//! On a map it meets a new fact with nearly every state, so it does no more than grounding would. It
//! gives up once it only finds new combinations of the same facts, where estimates do better.

use crate::Error;
use crate::collections::{Heap, PagedVec};
use crate::fit::prune;
use crate::meter::{Account, Meter, each, with_outgrown};
use crate::model::{Call, Instance};
use crate::operators::{Cache, Facts, Interner, Lit, OpId, Relevance, Successors};
use crate::search::objective::Objective;

/// A world with fewer objects than this is quick to ground.
const LARGE: usize = 256;
/// The operators that it may list or try: at first, and for each fact that it has met. A cell of a grid
/// takes 8, and 4 for each further errand. More solves longer tasks, and delays other searches.
const FIRST_EFFORT: usize = 400;
const EFFORT_PER_FACT: usize = 48;
/// The work of taking a state from the frontier, of testing an operator, and of making a state.
const EXPANSION_WORK: usize = 18;
const TEST_WORK: usize = 2;
const STATE_WORK: usize = 8;

/// The literals that hold and did not at first, sorted.
type State = Vec<Lit>;

#[derive(Clone, Copy)]
struct Node {
    cost: f64,
    parent: u32,
    op: OpId,
}

#[inline]
fn holds(lit: Lit, state: &[Lit], facts: &Facts) -> bool {
    state.iter().any(|flipped| flipped.fact() == lit.fact()) != facts.holds_initially(lit)
}

/// Puts a literal in a state, or takes its negation out. Says whether that is a change. Loops beat
/// `memmove` on lists this short.
#[inline]
fn apply(effect: Lit, state: &mut State, facts: &Facts) -> bool {
    let mut at = state.len();
    match state.iter().position(|other| other.fact() == effect.fact()) {
        Some(found) if state[found] != effect => {
            (found + 1..at).for_each(|next| state[next - 1] = state[next]);
            state.pop();
        }
        None if !facts.holds_initially(effect) => {
            state.push(effect);
            while at > 0 && state[at - 1] > effect {
                state.swap(at - 1, at);
                at -= 1;
            }
        }
        _ => return false,
    }
    true
}

/// The best plan under the objective, or the proof that there is none. `None` if the world is small,
/// or the search gives up. An old step counts as old however often it is used.
pub(super) async fn solve(
    problem: &Instance,
    aim: (&[Call], Objective),
    cache: &Cache,
    meter: &Meter,
) -> Option<Result<Vec<Call>, Error>> {
    if problem.object_count() < LARGE || !problem.is_strips() {
        return None;
    }
    Box::pin(search(problem, aim, cache, meter)).await
}

pub(super) async fn search(
    problem: &Instance,
    (old, objective): (&[Call], Objective),
    cache: &Cache,
    meter: &Meter,
) -> Option<Result<Vec<Call>, Error>> {
    let relevance = Relevance::new(problem, problem.goals());
    let successors = Successors::new(problem, &relevance, cache, meter).await.ok()?;
    let (old_steps, goals, states, nodes, open) = Default::default();
    let mut search = Search {
        successors,
        relevance,
        objective,
        old_steps,
        goals,
        states,
        nodes,
        open,
        tried: 0,
    };
    each(meter, if objective.is_cost() { 0 } else { old.len() }, |at| {
        search.old_steps.intern(old[at].action.0, old[at].args.iter().copied());
        10
    })
    .await;
    for goal in problem.goals() {
        let facts = &mut search.successors.operators_mut().facts;
        let lit = facts.enter(problem, &goal);
        let givers = problem.schema().effects_on(goal.atom.predicate, goal.positive);
        if givers.is_empty() && !facts.holds_initially(lit) {
            return Some(Err(Error::Unsolvable));
        }
        search.goals.push(lit);
        meter.tick(20).await;
    }
    let Some(end) = search.run(meter).await? else { return Some(Err(Error::Unsolvable)) };
    let parent = |&id: &u32| Some(search.nodes[id as usize].parent);
    let path = std::iter::successors(Some(end), parent).take_while(|&id| id != 0);
    let path: Vec<OpId> = path.map(|id| search.nodes[id as usize].op).collect();
    let operators = search.successors.operators();
    let calls: Vec<Call> = path.iter().rev().map(|&op| operators.call(op)).collect();
    // A step that costs next to nothing may be idle.
    let total = search.nodes[end as usize].cost;
    let has_free_steps = path.iter().any(|&op| total + search.cost(op) == total);
    drop(search);
    Some(Ok(if has_free_steps { prune(problem, &calls, meter).await } else { calls }))
}

struct Search<'a> {
    successors: Successors<'a>,
    relevance: Relevance,
    objective: Objective,
    old_steps: Interner,
    goals: Vec<Lit>,
    /// With their lengths for heads. They number `nodes`.
    states: Interner<Lit>,
    nodes: PagedVec<Node>,
    /// The bits of a cost, which sort as it does, and a node.
    open: Heap<(u64, u32)>,
    tried: usize,
}

impl Search<'_> {
    /// `None` is giving up; `Some(None)` is having tried everything.
    async fn run(&mut self, meter: &Meter) -> Option<Option<u32>> {
        let (mut account, mut ops, mut state, mut next) =
            (Account::new(meter), Vec::new(), State::new(), State::new());
        self.states.intern(0, std::iter::empty());
        self.nodes.push(Node { cost: 0.0, parent: 0, op: OpId(0) });
        self.open.push((0, 0));
        while let Some((cost, id)) = self.open.pop() {
            meter.tick(EXPANSION_WORK).await;
            if cost != self.nodes[id as usize].cost.to_bits() {
                continue;
            }
            state.clear();
            self.states.get(id).1.iter().for_each(|&lit| state.push(lit));
            let facts = &self.successors.operators().facts;
            let met = self.goals.iter().take_while(|&&goal| holds(goal, &state, facts)).count();
            if met == self.goals.len() {
                return Some(Some(id));
            }
            meter.visit();
            let before = (facts.len(), self.states.len());
            let gained = state.iter().copied().filter(|lit| lit.is_positive());
            for lit in gained.clone() {
                if !self.successors.has_met(lit) {
                    self.successors.meet(lit).await.ok()?;
                }
            }
            let roots = self
                .successors
                .roots
                .iter()
                .copied()
                .filter(|&it| state.iter().all(|&lit| lit != !it));
            ops.clear();
            let mut list =
                |trigger| self.successors.waiting_on(trigger).for_each(|op| ops.push(op));
            roots.chain(gained).for_each(|lit| list(Some(lit)));
            list(None);
            self.tried += ops.len();
            let effort = self.tried + self.successors.operators().len();
            if effort > FIRST_EFFORT + EFFORT_PER_FACT * self.successors.met {
                return None;
            }
            let made =
                ops.iter().rev().filter(|&&op| self.try_step((id, &state), op, &mut next)).count();
            let tests = TEST_WORK * ops.len() + met + self.successors.roots.len();
            meter.charge(tests + (STATE_WORK + state.len()) * made);
            meter.charge(
                self.successors.operators().facts.growth_since(before.0)
                    + self.states.growth_since(before.1),
            );
            let bytes = with_outgrown(self.states.bytes()) + self.nodes.bytes() + self.open.bytes();
            account.set(bytes + self.successors.bytes()).ok()?;
        }
        Some(None)
    }

    #[inline]
    fn cost(&self, op: OpId) -> f64 {
        let operators = self.successors.operators();
        if self.objective.is_cost() {
            return operators.cost(op);
        }
        let old = self.old_steps.find(operators.action(op).0, operators.args(op).iter().copied());
        self.objective.step_cost(operators.cost(op), old.is_some())
    }

    /// Says whether the operator can run in the state, and changes a fact as the goals may want.
    #[inline]
    fn try_step(&mut self, (parent, state): (u32, &[Lit]), op: OpId, next: &mut State) -> bool {
        let (operators, mut is_of_use) = (self.successors.operators(), false);
        let (step, facts) = (operators.get(op), &operators.facts);
        if !step.needs.iter().all(|&need| holds(need, state, facts)) {
            return false;
        }
        next.clear();
        state.iter().for_each(|&lit| next.push(lit));
        for &effect in step.effects {
            if apply(effect, next, facts) && !is_of_use {
                is_of_use = self.relevance.wants(facts.atom(effect).0, effect.is_positive());
            }
        }
        if is_of_use {
            let node = Node { cost: self.nodes[parent as usize].cost + self.cost(op), parent, op };
            let (id, _) = self.states.intern(next.len() as u32, next.iter().copied());
            match self.nodes.get_mut(id as usize) {
                Some(known) if known.cost <= node.cost => return true,
                Some(known) => *known = node,
                None => self.nodes.push(node),
            }
            self.open.push((node.cost.to_bits(), id));
        }
        is_of_use
    }
}
