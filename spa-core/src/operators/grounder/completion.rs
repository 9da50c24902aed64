//! Completion lists the operators of an action that agree with some known arguments. It reads the
//! problem through its index, so its work follows what it finds and not the size of the world.

use std::collections::HashMap;

use smallvec::{SmallVec, smallvec};

use super::reached::Reached;
use crate::meter::{Account, Meter};
use crate::model::{ActionId, Instance, NormalAction, NormalPrecondition, ObjectId, Term};
use crate::operators::{Binder, Bindings, Join, Lit, Operators, Stage};
use crate::{Error, Limit};

/// The work of one look into the problem's index, of reading a fact there, and of adding an operator.
const LOOK_WORK: usize = 14;
const READ_WORK: usize = 5;
const OP_WORK: usize = 30;

pub(super) struct Completer<'a> {
    pub problem: &'a Instance,
    pub meter: &'a Meter,
    pub operators: Operators,
    /// If there is one, an operator's changeable needs must hold initially or be listed in it.
    pub reached: Option<Reached>,
    account: Account<'a>,
    /// By action, and the parameters that are known.
    joins: HashMap<(ActionId, u64), Join>,
    stack: Vec<ObjectId>,
}

impl<'a> Completer<'a> {
    pub fn new(problem: &'a Instance, reached: Option<Reached>, meter: &'a Meter) -> Self {
        let (operators, joins, stack) = Default::default();
        Self { problem, meter, operators, reached, account: Account::new(meter), joins, stack }
    }

    /// Adds the operators whose parameters in `known` are as in `args`. Says whether it found all
    /// of them within `most_tries` objects.
    pub async fn complete(
        &mut self,
        id: ActionId,
        (known, args): (&[Term], Bindings),
        most_tries: usize,
    ) -> Result<bool, Error> {
        let Self { problem, meter, operators, reached, account, joins, stack } = self;
        let (action, bound) = (problem.schema().normal(id), Term::parameters(known));
        let join = joins.entry((id, bound)).or_insert_with(|| {
            meter.charge(40 * (1 + action.types.len().pow(2)));
            Join::new(action, bound)
        });
        let (reached, needs) = (reached.as_ref(), smallvec![Lit(0); action.preconditions.len()]);
        let mut search =
            Search { problem, meter, operators, reached, account, id, action, needs, fits: true };
        meter.tick(LOOK_WORK).await;
        let has_ended = join.run((action, args), &mut search, stack, most_tries, meter).await;
        if search.fits { Ok(has_ended) } else { Err(Error::LimitReached(Limit::Memory)) }
    }
}

struct Search<'s, 'a> {
    problem: &'a Instance,
    meter: &'a Meter,
    operators: &'s mut Operators,
    reached: Option<&'s Reached>,
    account: &'s mut Account<'a>,
    id: ActionId,
    action: &'a NormalAction,
    /// The changeable preconditions that are ground so far, by position.
    needs: SmallVec<[Lit; 12]>,
    /// Once memory has run out, every binding is refused.
    fits: bool,
}

impl Search<'_, '_> {
    /// The precondition that best lists a parameter's values: one that is tied to something bound,
    /// and then one that is static.
    fn source(&self, stage: &Stage) -> Option<&NormalPrecondition> {
        let wanted = Term::Parameter(stage.parameter as u8);
        let needs = self.action.preconditions.iter().filter(|need| {
            need.positive
                && (need.is_static || self.reached.is_some())
                && need.pattern.terms.contains(&wanted)
        });
        let is_tied = |terms: &[Term]| terms.iter().any(|&term| stage.is_bound(term));
        needs.min_by_key(|need| (!is_tied(&need.pattern.terms), !need.is_static))
    }
}

impl Binder for Search<'_, '_> {
    type Score = ();

    fn candidates(&mut self, stage: &Stage, args: &[ObjectId], (): (), out: &mut Vec<ObjectId>) {
        let (problem, ty) = (self.problem, self.action.types[stage.parameter]);
        let mut found = SmallVec::<[ObjectId; 16]>::new();
        if let Some(NormalPrecondition { pattern, is_static, .. }) = self.source(stage) {
            found.extend(stage.values(problem, pattern, args).flatten());
            if let Some(reached) = self.reached.filter(|_| !is_static) {
                let mut chain = reached.matching(pattern, args, |term| stage.is_bound(term));
                while let Some(fact) = reached.next(&mut chain) {
                    let (_, objects) = self.operators.facts.atom(Lit::of(fact, true));
                    found.extend(stage.value_in(objects, pattern, args));
                }
            }
        } else {
            found.extend(problem.objects_of(ty));
        }
        self.meter.charge(LOOK_WORK + READ_WORK * found.len());
        found.sort_unstable();
        found.dedup();
        out.extend(found.into_iter().filter(|&object| problem.is_a(object, ty)));
    }

    fn test(&mut self, ground: &[usize], args: &[ObjectId], (): ()) -> Option<()> {
        let mut passes = |at: usize| {
            let NormalPrecondition { pattern, positive, is_static } =
                &self.action.preconditions[at];
            if *is_static {
                self.meter.charge(LOOK_WORK);
                return self.problem.holds(&pattern.bind(args)) == *positive;
            }
            self.meter.charge(READ_WORK);
            let lit = self.operators.facts.bind(self.problem, pattern, args, *positive);
            self.needs[at] = lit;
            !positive
                || self.operators.facts.holds_initially(lit)
                || self.reached.is_none_or(|reached| reached.is_listed(lit.fact()))
        };
        (self.fits && ground.iter().all(|&at| passes(at))).then_some(())
    }

    fn accept(&mut self, args: &[ObjectId], (): ()) {
        if !self.problem.is_barred(self.id, args) {
            self.operators.intern(self.problem, self.id, args, &self.needs);
            self.meter.charge(OP_WORK + READ_WORK * self.action.effects.len());
            let bytes = self.operators.bytes() + self.reached.map_or(0, Reached::bytes);
            // A search needs as much again, so going on would only put off the failure.
            self.fits = bytes <= self.meter.room() && self.account.set(bytes).is_ok();
        }
    }
}
