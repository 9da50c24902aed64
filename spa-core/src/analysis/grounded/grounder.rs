//! Grounding by reachability: with deletes ignored, each new fact is joined with the earlier ones.
//!
//! A step is found when the last of its preconditions is listed, through the first precondition
//! that this fact matches. So it is found once, and no table of steps is needed.

use super::reached::{Chain, Reached, Row, Status};
use super::rule::{Move, Ranges, Role, Rule};
use super::world::{Draft, Steps};
use super::{Account, Lists, Reach, World};
use crate::analysis::Lit;
use crate::meter::{Meter, with_outgrown};
use crate::model::{Instance, ObjectId, PredicateId, Term, limits};
use crate::{Error, Limit};

/// A precondition of a rule.
#[derive(Clone, Copy, Default)]
struct Site {
    rule: u32,
    precondition: u32,
}

/// A fact that has just been listed, and the precondition that it matched.
#[derive(Clone, Copy)]
struct Trigger {
    fact: usize,
    precondition: usize,
}

/// What a move has still to try: facts for a scan, or else the choice numbered `next`.
#[derive(Clone, Copy)]
struct Cursor {
    facts: Chain,
    next: usize,
}

struct Grounder<'a> {
    problem: &'a Instance,
    meter: &'a Meter,
    account: Account<'a>,
    ranges: Ranges,
    reached: Reached,
    queue: Vec<u32>,
    steps: Steps,
    draft: Draft,
    /// The size of the rules and their join orders.
    rule_bytes: usize,
    row: Row,
    args: [ObjectId; limits::PARAMETERS],
    /// The fact that each joined precondition has matched.
    matched: Vec<usize>,
    cursors: Vec<Cursor>,
}

pub(super) async fn ground(
    problem: &Instance,
    reach: Reach,
    meter: &Meter,
) -> Result<World, Error> {
    let mut grounder = Grounder {
        problem,
        meter,
        account: Account::new(meter),
        ranges: Ranges::default(),
        reached: Reached::new(problem.schema().predicates.len()),
        queue: Vec::new(),
        steps: Steps::default(),
        draft: Draft::default(),
        rule_bytes: 0,
        row: Row::new(),
        args: [ObjectId(0); _],
        matched: Vec::new(),
        cursors: Vec::new(),
    };
    let rules = grounder.rules(reach).await?;
    grounder.list_fixed_facts(&rules).await?;
    let fixed = grounder.reached.facts.len();
    grounder.saturate(&rules, reach).await?;
    Ok(World { facts: grounder.reached.facts, fixed, steps: grounder.steps })
}

impl<'a> Grounder<'a> {
    async fn rules(&mut self, reach: Reach) -> Result<Vec<Rule<'a>>, Error> {
        let mut rules = Vec::new();
        for id in self.problem.schema().action_ids() {
            if let Some(rule) =
                Rule::new(self.problem, id, reach, &mut self.ranges, self.meter).await
            {
                self.matched.resize(self.matched.len().max(rule.roles.len()), 0);
                self.rule_bytes +=
                    size_of::<Rule>() + 8 * rule.ranges.len() + 32 * rule.roles.len();
                rules.push(rule);
            }
            self.report()?;
        }
        Ok(rules)
    }

    /// Lists the fixed facts that joins read.
    async fn list_fixed_facts(&mut self, rules: &[Rule<'a>]) -> Result<(), Error> {
        let (problem, schema) = (self.problem, self.problem.schema());
        let mut is_loaded = vec![false; schema.predicates.len()];
        for rule in rules {
            for at in 0..rule.roles.len() {
                let predicate = rule.pattern(at).predicate;
                if matches!(rule.roles[at], Role::Joined | Role::Absent)
                    && schema.is_static(predicate)
                    && !std::mem::replace(&mut is_loaded[predicate.index()], true)
                {
                    for args in problem.facts_of(predicate) {
                        let fact = self.reached.name(self.row.of(predicate, &args));
                        self.meter.tick(20 + self.reached.list(fact)).await;
                        self.report()?;
                    }
                }
            }
            self.meter.tick(rule.roles.len()).await;
        }
        Ok(())
    }

    async fn queue_initial_state(&mut self) -> Result<(), Error> {
        for atom in self.problem.fluent_facts() {
            let fact = self.reached.name(self.row.of(atom.predicate, &atom.args));
            self.enqueue(fact);
            self.meter.tick(20).await;
            self.report()?;
        }
        Ok(())
    }

    /// For each predicate, the preconditions on it that have a role.
    async fn sites(&self, rules: &[Rule<'a>], role: Role) -> Lists<Site> {
        let predicates = self.problem.schema().predicates.len();
        Lists::gather(self.meter, predicates, rules.len(), |id, sink| {
            for at in (0..rules[id].roles.len()).filter(|&at| rules[id].roles[at] == role) {
                let site = Site { rule: id as u32, precondition: at as u32 };
                sink.put(rules[id].pattern(at).predicate.index(), site);
            }
        })
        .await
    }

    async fn saturate(&mut self, rules: &[Rule<'a>], reach: Reach) -> Result<(), Error> {
        if reach == Reach::InitialState {
            self.queue_initial_state().await?;
        }
        let mut gates_shut = Vec::with_capacity(rules.len());
        for rule in rules {
            gates_shut.push(rule.roles.iter().filter(|&&role| role == Role::Gate).count());
            if gates_shut.last() == Some(&0) {
                self.open(rule).await?;
            }
        }
        if reach == Reach::AnyState {
            return Ok(());
        }
        let joins = self.sites(rules, Role::Joined).await;
        let gates = self.sites(rules, Role::Gate).await;
        let mut orders: Vec<Vec<Vec<Move>>> = vec![Vec::new(); joins.len()];
        let mut done = 0;
        while let Some(&fact) = self.queue.get(done) {
            done += 1;
            let (fact, predicate) = (fact as usize, self.reached.facts[fact as usize][0] as usize);
            self.meter.tick(self.reached.list(fact)).await;
            for (nth, site) in joins[predicate].iter().enumerate() {
                let (rule, precondition) = (&rules[site.rule as usize], site.precondition as usize);
                if orders[predicate].len() == nth {
                    orders[predicate].push(self.join_order(rule, Some(precondition))?);
                }
                self.meter.tick(4).await;
                if gates_shut[site.rule as usize] == 0 && self.bind(rule, precondition, fact, 0) {
                    let trigger = Some(Trigger { fact, precondition });
                    self.join(rule, &orders[predicate][nth], trigger).await?;
                }
            }
            for site in &gates[predicate] {
                let id = site.rule as usize;
                self.meter.tick(4).await;
                if self.bind(&rules[id], site.precondition as usize, fact, 0) {
                    gates_shut[id] -= 1;
                    if gates_shut[id] == 0 {
                        self.open(&rules[id]).await?;
                    }
                }
            }
        }
        self.report()
    }

    fn join_order(&mut self, rule: &Rule, trigger: Option<usize>) -> Result<Vec<Move>, Error> {
        let moves = rule.join_order(self.problem, trigger, &self.ranges, &self.reached);
        self.meter.charge(10 + 4 * rule.roles.len() * (1 + rule.ranges.len()));
        self.rule_bytes += size_of_val(&*moves);
        self.report().map(|()| moves)
    }

    /// Finds the steps of a rule whose last gate has opened.
    async fn open(&mut self, rule: &Rule<'a>) -> Result<(), Error> {
        let moves = self.join_order(rule, None)?;
        self.join(rule, &moves, None).await
    }

    /// Backtracks through `moves`, and enters a step each time that all succeed.
    async fn join(
        &mut self,
        rule: &Rule<'a>,
        moves: &[Move],
        trigger: Option<Trigger>,
    ) -> Result<(), Error> {
        self.cursors.clear();
        let mut advanced = true;
        loop {
            if advanced {
                match moves.get(self.cursors.len()) {
                    Some(&next) => self.cursors.push(self.start(rule, next)),
                    None => self.enter(rule)?,
                }
            }
            self.meter.tick(4).await;
            let Some(depth) = self.cursors.len().checked_sub(1) else { return Ok(()) };
            advanced = self.attempt(rule, moves[depth], depth, trigger).unwrap_or_else(|| {
                self.cursors.pop();
                false
            });
        }
    }

    fn start(&self, rule: &Rule, next: Move) -> Cursor {
        let Move::Scan { precondition, bound } = next else {
            return Cursor { facts: Chain::EMPTY, next: 0 };
        };
        let pattern = rule.pattern(precondition);
        let mut facts = self.reached.of_predicate(pattern.predicate);
        for (at, &term) in pattern.terms.iter().enumerate() {
            if facts.len > 2 && !matches!(term, Term::Parameter(p) if bound >> p & 1 == 0) {
                let fewer =
                    self.reached.with_argument(pattern.predicate, at, term.bind(&self.args));
                facts = if fewer.len < facts.len { fewer } else { facts };
                self.meter.charge(4);
            }
        }
        Cursor { facts, next: 0 }
    }

    /// Tries a move's next choice and says whether it fits, or `None` if none is left.
    #[inline]
    fn attempt(
        &mut self,
        rule: &Rule,
        current: Move,
        depth: usize,
        trigger: Option<Trigger>,
    ) -> Option<bool> {
        let is_repeat = |at, fact| trigger.is_some_and(|t| t.fact == fact && at < t.precondition);
        let cursor = &mut self.cursors[depth];
        cursor.next += 1;
        match current {
            Move::Scan { precondition, bound } => {
                let fact = self.reached.next(&mut cursor.facts)?;
                Some(!is_repeat(precondition, fact) && self.bind(rule, precondition, fact, bound))
            }
            Move::Choose(at) => {
                self.args[at] = *self.ranges.all[rule.ranges[at]].objects.get(cursor.next - 1)?;
                Some(true)
            }
            _ if cursor.next > 1 => None,
            Move::Present(at) => {
                self.matched[at] =
                    self.reached.listed(self.row.bind(rule.pattern(at), &self.args))?;
                (!is_repeat(at, self.matched[at])).then_some(true)
            }
            Move::Absent(at) => {
                let row = self.row.bind(rule.pattern(at), &self.args);
                self.reached.listed(row).is_none().then_some(true)
            }
            Move::Compare(at) => rule.action.equalities[at].holds(&self.args).then_some(true),
        }
    }

    /// Matches a precondition with a fact, and sets the parameters that are not yet `bound`.
    #[inline]
    fn bind(&mut self, rule: &Rule, precondition: usize, fact: usize, mut bound: u64) -> bool {
        self.matched[precondition] = fact;
        let mut pairs = rule.pattern(precondition).terms.iter().zip(&self.reached.facts[fact][1..]);
        pairs.all(|(&term, &object)| match term {
            Term::Parameter(at) if bound >> at & 1 == 0 => {
                bound |= 1 << at;
                self.args[usize::from(at)] = ObjectId(object);
                self.ranges.all[rule.ranges[usize::from(at)]].contains(ObjectId(object))
            }
            _ => term.bind(&self.args).0 == object,
        })
    }

    fn enqueue(&mut self, fact: usize) {
        if self.reached.status[fact] == Status::Named {
            self.reached.status[fact] = Status::Queued;
            self.queue.push(fact as u32);
        }
    }

    /// Enters the step that `args` now stand for.
    fn enter(&mut self, rule: &Rule) -> Result<(), Error> {
        let (action, count) = (rule.action, rule.ranges.len());
        let size = rule.roles.len() + action.adds.len() + action.deletes.len();
        self.meter.charge(10 + 5 * size + size * size / 16 + 30 * action.cost_entries.len());
        if self.problem.is_barred(rule.id, &self.args[..count]) {
            return Ok(());
        }
        self.draft.start(rule.id, &self.args[..count]);
        for (at, needed) in action.preconditions.iter().enumerate() {
            let fact = match rule.roles[at] {
                _ if self.is_static(needed.pattern.predicate) => continue,
                Role::Joined => self.matched[at],
                _ => self.reached.name(self.row.bind(&needed.pattern, &self.args)),
            };
            if !self.draft.needs.contains(&Lit::of(fact, needed.positive)) {
                self.draft.needs.push(Lit::of(fact, needed.positive));
            }
        }
        // Adds go first: a step that deletes and adds one fact leaves it true.
        for add in &action.adds {
            let fact = self.reached.name(self.row.bind(add, &self.args));
            self.draft.add_effect(fact, true);
            self.enqueue(fact);
        }
        let needed_deletes = self.problem.schema().needed_deletes(rule.id);
        for (delete, &needed) in action.deletes.iter().zip(needed_deletes) {
            let fact = match needed {
                Some(at) if rule.roles[at] == Role::Joined => self.matched[at],
                _ => self.reached.name(self.row.bind(delete, &self.args)),
            };
            self.draft.add_effect(fact, false);
        }
        self.steps.push(&mut self.draft, self.problem.cost(rule.id, &self.args[..count]));
        self.report()
    }

    fn is_static(&self, predicate: PredicateId) -> bool {
        self.problem.schema().is_static(predicate)
    }

    fn report(&mut self) -> Result<(), Error> {
        let steps = self.steps.bytes();
        // A search needs as much again, so going on would only put off the failure.
        if steps > self.meter.room() {
            return Err(Error::LimitReached(Limit::Memory));
        }
        let facts = self.reached.facts.bytes()
            + self.reached.index_bytes()
            + with_outgrown(size_of_val(&*self.queue));
        self.account.set(steps + facts + self.ranges.bytes + self.rule_bytes)
    }
}
