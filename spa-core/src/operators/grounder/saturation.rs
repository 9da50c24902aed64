//! Grounding by relaxed reachability (Helmert 2009), evaluated as semi-naive Datalog: with deletes
//! ignored, each new fact is joined with the earlier ones.
//!
//! An operator is found when the last of its preconditions is listed, through the first precondition
//! that this fact matches. So it is found once, and needs no index.

use super::reached::{Chain, Reached};
use super::rule::meets_static_formulas;
use super::rule::{Move, Ranges, Reach, Role, Rule};
use crate::collections::Lists;
use crate::meter::{Account, Meter};
use crate::model::{Instance, ObjectId, Term, limits};
use crate::operators::{Lit, Operators};
use crate::{Error, Limit};

/// The work of one question to a function.
const ASK_WORK: usize = 30;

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
    operators: Operators,
    /// The size of the rules and their join orders.
    rule_bytes: usize,
    args: [ObjectId; limits::PARAMETERS],
    /// The literal that each precondition has matched.
    matched: Vec<Lit>,
    cursors: Vec<Cursor>,
}

/// Gives the operators, and how many of their first facts are static.
pub(super) async fn ground(
    problem: &Instance,
    reach: Reach,
    meter: &Meter,
) -> Result<(Operators, usize), Error> {
    let mut grounder = Grounder {
        problem,
        meter,
        account: Account::new(meter),
        ranges: Ranges::default(),
        reached: Reached::new(problem.schema().predicates.len()),
        operators: Operators::default(),
        rule_bytes: 0,
        args: [ObjectId(0); _],
        matched: Vec::new(),
        cursors: Vec::new(),
    };
    let rules = grounder.rules(reach).await?;
    grounder.list_fixed_facts(&rules).await?;
    let fixed = grounder.operators.facts.len();
    grounder.saturate(&rules, reach).await?;
    Ok((grounder.operators, fixed))
}

impl<'a> Grounder<'a> {
    async fn rules(&mut self, reach: Reach) -> Result<Vec<Rule<'a>>, Error> {
        let mut rules = Vec::new();
        for id in self.problem.schema().ids_to_ground() {
            if let Some(rule) =
                Rule::new(self.problem, id, reach, &mut self.ranges, self.meter).await
            {
                self.matched.resize(self.matched.len().max(rule.roles.len()), Lit(0));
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
                        let fact = self.operators.facts.enter_initial(predicate, &args);
                        self.meter.tick(20 + self.reached.list(&self.operators.facts, fact)).await;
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
            let fact = self.operators.facts.enter_initial(atom.predicate, &atom.args);
            self.reached.enqueue(fact);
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
        while let Some(&fact) = self.reached.queue.get(done) {
            done += 1;
            let fact = fact as usize;
            let predicate = self.operators.facts.atom(Lit::of(fact, true)).0.index();
            self.meter.tick(self.reached.list(&self.operators.facts, fact)).await;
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
        let is_bound = |term| Term::parameters(&[term]) & !bound == 0;
        self.meter.charge(4);
        let facts = self.reached.matching(rule.pattern(precondition), &self.args, is_bound);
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
                let fact =
                    self.reached.listed(&self.operators.facts, rule.pattern(at), &self.args)?;
                self.matched[at] = Lit::of(fact, true);
                (!is_repeat(at, fact)).then_some(true)
            }
            Move::Absent(at) => {
                let fact = self.reached.listed(&self.operators.facts, rule.pattern(at), &self.args);
                fact.is_none().then_some(true)
            }
            Move::Ask(at) => {
                self.meter.charge(ASK_WORK);
                let holds = self.problem.holds(&rule.pattern(at).bind(&self.args));
                (holds == rule.action.preconditions[at].positive).then_some(true)
            }
            Move::Compare(at) => rule.action.equalities[at].holds(&self.args).then_some(true),
        }
    }

    /// Matches a precondition with a fact, and sets the parameters that are not yet `bound`.
    #[inline]
    fn bind(&mut self, rule: &Rule, precondition: usize, fact: usize, mut bound: u64) -> bool {
        self.matched[precondition] = Lit::of(fact, true);
        let (_, objects) = self.operators.facts.atom(Lit::of(fact, true));
        let mut pairs = rule.pattern(precondition).terms.iter().zip(objects);
        pairs.all(|(&term, &object)| match term {
            Term::Parameter(at) if bound >> at & 1 == 0 => {
                bound |= 1 << at;
                self.args[usize::from(at)] = object;
                self.ranges.all[rule.ranges[usize::from(at)]].contains(object)
            }
            _ => term.bind(&self.args) == object,
        })
    }

    /// Enters the operator that `args` now stand for.
    fn enter(&mut self, rule: &Rule) -> Result<(), Error> {
        let (action, args) = (rule.action, &self.args[..rule.ranges.len()]);
        let size = rule.roles.len() + action.effects.len();
        let cost_entries = self.problem.schema().action(rule.id).cost_entries.len();
        self.meter.charge(10 + 5 * size + size * size / 16 + 30 * cost_entries);
        if self.problem.is_barred(rule.id, args)
            || !meets_static_formulas(self.problem, action, args, self.meter)
        {
            return Ok(());
        }
        for ((need, &role), lit) in
            action.preconditions.iter().zip(&rule.roles).zip(&mut self.matched)
        {
            if !need.is_static && role != Role::Joined {
                *lit = self.operators.facts.bind(self.problem, &need.pattern, args, need.positive);
            }
        }
        let cost = self.problem.cost(rule.id, args);
        let op = self.operators.push(self.problem, (rule.id, args), &self.matched, cost);
        for add in self.operators.get(op).effects.iter().filter(|lit| lit.is_positive()) {
            self.reached.enqueue(add.fact());
        }
        self.report()
    }

    fn report(&mut self) -> Result<(), Error> {
        let operators = self.operators.bytes();
        // A search needs as much again, so going on would only put off the failure.
        if operators > self.meter.room() {
            return Err(Error::LimitReached(Limit::Memory));
        }
        self.account.set(operators + self.reached.bytes() + self.ranges.bytes + self.rule_bytes)
    }
}
