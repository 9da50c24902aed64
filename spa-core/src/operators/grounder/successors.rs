//! A successor generator that lists operators as a search comes to them.
//!
//! Each action has a trigger: a changeable precondition that is true of few objects, such as where
//! the agent is. An operator waits on its trigger's fact, so a state needs to look only at those of
//! its own facts. It is listed when the search has first met all that it needs.

use smallvec::{SmallVec, smallvec};

use super::cache::Cache;
use super::completion::Completer;
use super::fixed_join::{Completions, FixedJoin};
use super::reached::Reached;
use crate::collections::{PagedVec, sort};
use crate::meter::Meter;
use crate::model::{ActionId, Args, Instance, ObjectId, Pattern, Term};
use crate::operators::{Bindings, Join, Lit, OpId, Operators, Relevance, filled, is_listed, unify};

/// The most initial facts of a trigger.
const MOST_ROOTS: usize = 32;
/// The most objects for one parameter, and for one join.
const BREADTH: usize = 128;
const MOST_TRIES: usize = 512;
/// The work of looking for a join's result, of adding an operator, and of meeting a new fact.
const JOIN_WORK: usize = 14;
const OP_WORK: usize = 10;
const FACT_WORK: usize = 10;

const END: u32 = u32::MAX;

/// The search cannot go on in this way: a step could take too many objects, or memory is short.
pub(crate) struct TooWide;

/// A precondition whose facts let operators be listed.
struct Site<'a> {
    action: ActionId,
    pattern: &'a Pattern,
    is_trigger: bool,
    /// If fixed facts give the rest of a step. The order is worked out when first needed.
    fixed: Option<(FixedJoin, Option<Join>)>,
}

/// The operators that wait on a fact, as the head of a chain.
#[derive(Clone, Copy)]
struct Watch {
    first: u32,
    is_met: bool,
}

pub(crate) struct Successors<'a> {
    completer: Completer<'a>,
    cache: &'a Cache,
    /// By predicate, and by action.
    sites: Vec<Vec<Site<'a>>>,
    triggers: Vec<Option<&'a Pattern>>,
    /// The initial facts that operators wait on.
    pub roots: Vec<Lit>,
    watches: PagedVec<Watch>,
    /// The chain of the operators that have no trigger.
    unwatched: u32,
    /// By operator, the next of its chain.
    next: PagedVec<u32>,
    completions: Completions,
    /// How many facts the search has met.
    pub met: usize,
}

impl<'a> Successors<'a> {
    pub async fn new(
        problem: &'a Instance,
        relevance: &Relevance,
        cache: &'a Cache,
        meter: &'a Meter,
    ) -> Result<Self, TooWide> {
        let (schema, predicates) = (problem.schema(), problem.schema().predicates.len());
        let mut completer = Completer::new(problem, Some(Reached::new(predicates)), meter);
        completer.breadth = BREADTH;
        let (roots, watches, next, completions) = Default::default();
        let sites = std::iter::repeat_with(Vec::new).take(predicates).collect();
        let (triggers, unwatched) = (vec![None; schema.actions.len()], END);
        let mut this = Self {
            completer,
            cache,
            sites,
            triggers,
            roots,
            watches,
            unwatched,
            next,
            completions,
            met: 0,
        };
        for id in schema.action_ids().filter(|&id| relevance.includes(id) && problem.is_enabled(id))
        {
            this.add_action(id).await?;
        }
        sort(&mut this.roots);
        this.roots.dedup();
        for at in 0..this.roots.len() {
            this.meet(this.roots[at]).await?;
        }
        Ok(this)
    }

    #[inline]
    pub fn operators(&self) -> &Operators {
        &self.completer.operators
    }

    pub fn operators_mut(&mut self) -> &mut Operators {
        &mut self.completer.operators
    }

    pub fn bytes(&self) -> usize {
        self.operators().bytes() + self.watches.bytes() + self.next.bytes()
    }

    /// The best trigger lets fixed facts give the rest, and then binds the most parameters.
    async fn add_action(&mut self, id: ActionId) -> Result<(), TooWide> {
        let (problem, meter) = (self.completer.problem, self.completer.meter);
        let action = problem.schema().normal(id);
        let needs = action.preconditions.iter().filter(|need| need.positive && !need.is_static);
        let needs: SmallVec<[&Pattern; 8]> = needs.map(|need| &need.pattern).collect();
        meter.tick(20 + 150 * needs.len()).await;
        if needs.is_empty() {
            return self.complete(id, &[], smallvec![ObjectId(0); action.types.len()]).await;
        }
        let options = needs.iter().filter_map(|&need| {
            let fixed = FixedJoin::new(problem, id, Term::parameters(&need.terms));
            Some((need, fixed, few_facts(problem, id, need)?))
        });
        let best = options.min_by_key(|(need, fixed, facts)| {
            (fixed.is_none(), Term::parameters(&need.terms).count_zeros(), facts.len())
        });
        let (trigger, fixed, facts) = best.ok_or(TooWide)?;
        self.triggers[id.index()] = Some(trigger);
        for args in facts {
            let fact = self.completer.operators.facts.enter_initial(trigger.predicate, &args);
            self.roots.push(Lit::of(fact, true));
        }
        for pattern in needs.into_iter().filter(|&need| need == trigger || fixed.is_none()) {
            let (is_trigger, fixed) = (pattern == trigger, fixed.map(|fixed| (fixed, None)));
            self.sites[pattern.predicate.index()].push(Site {
                action: id,
                pattern,
                is_trigger,
                fixed,
            });
        }
        Ok(())
    }

    #[inline]
    fn watch(&mut self, lit: Lit) -> &mut Watch {
        while self.watches.len() <= lit.fact() {
            self.watches.push(Watch { first: END, is_met: false });
        }
        &mut self.watches[lit.fact()]
    }

    #[inline]
    pub fn has_met(&self, lit: Lit) -> bool {
        self.watches.get(lit.fact()).is_some_and(|watch| watch.is_met)
    }

    /// Takes in a fact that holds in a state which is about to be expanded, for the first time.
    pub async fn meet(&mut self, lit: Lit) -> Result<(), TooWide> {
        (self.watch(lit).is_met, self.met) = (true, self.met + 1);
        let Completer { problem, meter, ref operators, ref mut reached, .. } = self.completer;
        let (predicate, objects) = operators.facts.atom(lit);
        let (objects, is_root) = (Args::from_slice(objects), operators.facts.holds_initially(lit));
        let sites = &self.sites[predicate.index()];
        if let Some(reached) =
            reached.as_mut().filter(|_| sites.iter().any(|it| it.fixed.is_none()))
        {
            meter.charge(reached.list(&operators.facts, lit.fact()));
        }
        for nth in 0..sites.len() {
            let site @ &Site { action, pattern, .. } = &self.sites[predicate.index()][nth];
            match unify(problem, action, pattern, &objects).filter(|_| site.is_trigger || !is_root)
            {
                Some(args) if site.fixed.is_some() => self.complete_fixed(lit, nth, args)?,
                Some(args) => self.complete(action, &pattern.terms, args).await?,
                None => {}
            }
        }
        Ok(())
    }

    async fn complete(
        &mut self,
        id: ActionId,
        known: &[Term],
        args: Bindings,
    ) -> Result<(), TooWide> {
        let has_ended = self.completer.complete(id, (known, args), MOST_TRIES).await;
        if has_ended != Ok(true) || self.completer.is_narrowed {
            return Err(TooWide);
        }
        for op in (self.next.len()..self.operators().len()).map(OpId::new) {
            let operators = self.operators();
            let trigger = self.triggers[id.index()]
                .and_then(|it| operators.facts.find(it.predicate, it.objects(operators.args(op))));
            self.chain(op, trigger.map(|fact| Lit::of(fact, true)));
        }
        Ok(())
    }

    /// Lists the operators that have `lit` at the `nth` site of its predicate.
    #[inline]
    fn complete_fixed(&mut self, lit: Lit, nth: usize, mut args: Bindings) -> Result<(), TooWide> {
        let Completer { problem, meter, ref mut operators, .. } = self.completer;
        let site = &mut self.sites[operators.facts.atom(lit).0.index()][nth];
        let Some((fixed, ref mut order)) = site.fixed else { return Ok(()) };
        let (action, found) = (problem.schema().normal(site.action), &mut self.completions);
        if !fixed.admits(problem, &args, meter) {
            return Ok(());
        } else if fixed.unknown.positions().len() == 0 {
            found.clear();
            found.costs.push(problem.cost(site.action, &args));
        } else {
            let work_out = |out: &mut Completions, meter: &Meter| {
                let join = order.get_or_insert_with(|| Join::new(problem, action, fixed.known));
                fixed.run(join, (problem, &args), out, meter)
            };
            if !self.cache.complete((problem, fixed, &args), found, work_out, meter) {
                return Err(TooWide);
            }
        }
        let (before, mut values) = (operators.facts.len(), found.args.iter());
        let mut needs: SmallVec<[Lit; 12]> = filled(lit, action.preconditions.len());
        let (args, needs) = (&mut args[..], &mut needs[..]);
        for &cost in &found.costs {
            fixed.unknown.positions().zip(&mut values).for_each(|(at, &value)| args[at] = value);
            if problem.is_barred(site.action, args) {
                continue;
            }
            for (need, slot) in action.preconditions.iter().zip(&mut *needs) {
                if !need.is_static && !std::ptr::eq(&need.pattern, site.pattern) {
                    *slot = operators.facts.bind(problem, &need.pattern, args, need.positive);
                }
            }
            operators.push(problem, (site.action, args), needs, cost);
        }
        meter.charge(
            JOIN_WORK + OP_WORK * found.costs.len() + FACT_WORK * (operators.facts.len() - before),
        );
        for op in (self.next.len()..operators.len()).map(OpId::new) {
            self.chain(op, Some(lit));
        }
        Ok(())
    }

    #[inline]
    fn chain(&mut self, op: OpId, trigger: Option<Lit>) {
        let first = match trigger {
            Some(lit) => &mut self.watch(lit).first,
            None => &mut self.unwatched,
        };
        let next = std::mem::replace(first, op.0);
        self.next.push(next);
    }

    /// The operators that wait on a fact, or with `None` on nothing.
    #[inline]
    pub fn waiting_on(&self, lit: Option<Lit>) -> impl Iterator<Item = OpId> {
        let mut op = lit.map_or(self.unwatched, |lit| self.watches[lit.fact()].first);
        std::iter::from_fn(move || {
            let next = *self.next.get(op as usize)?;
            Some(OpId(std::mem::replace(&mut op, next)))
        })
    }
}

/// The initial facts that may meet a precondition, if they are few. Where many agents stand
/// somewhere, a fixed fact may say which of them is this one.
fn few_facts(problem: &Instance, id: ActionId, need: &Pattern) -> Option<Vec<Args>> {
    let few = |facts: &mut dyn Iterator<Item = Args>| {
        Some(Vec::from_iter(facts.take(MOST_ROOTS + 1))).filter(|facts| facts.len() <= MOST_ROOTS)
    };
    let with = |at: usize, object: ObjectId| problem.facts_with(need.predicate, at, &[object]);
    let statics =
        problem.schema().normal(id).preconditions.iter().filter(|it| is_listed(problem, it));
    few(&mut problem.facts_of(need.predicate)).or_else(|| {
        need.terms.iter().enumerate().find_map(|(at, &term)| match term {
            Term::Constant(object) => few(&mut with(at, object)),
            Term::Parameter(_) => statics.clone().find_map(|other| {
                let place = other.pattern.terms.iter().position(|&it| it == term)?;
                let facts = few(&mut problem.facts_of(other.pattern.predicate))?;
                few(&mut facts.iter().flat_map(|args| with(at, args[place])))
            }),
        })
    })
}
