//! Completion lists the operators of an action that agree with some known arguments. It reads the
//! problem through its index, so its work follows what it finds and not the size of the world.

use super::rule::meets_static_formulas;
use std::collections::HashMap;

use smallvec::{SmallVec, smallvec};

use super::reached::Reached;
use crate::collections::sort;
use crate::meter::{Account, Meter};
use crate::model::{ActionId, Instance, NormalAction, NormalPrecondition, ObjectId, Term};
use crate::operators::{Binder, Bindings, Join, Lit, Operators, Stage, is_listed};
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
    /// A parameter that could take more objects than this takes only the `notable` ones.
    pub breadth: usize,
    pub notable: Vec<ObjectId>,
    pub is_narrowed: bool,
    account: Account<'a>,
    /// By action, and the parameters that are known.
    joins: HashMap<(ActionId, u64), Join>,
    stack: Vec<ObjectId>,
}

impl<'a> Completer<'a> {
    pub fn new(problem: &'a Instance, reached: Option<Reached>, meter: &'a Meter) -> Self {
        let (operators, notable, is_narrowed, joins, stack) = Default::default();
        let (breadth, account) = (usize::MAX, Account::new(meter));
        Self {
            problem,
            meter,
            operators,
            reached,
            breadth,
            notable,
            is_narrowed,
            account,
            joins,
            stack,
        }
    }

    /// Adds the operators whose parameters in `known` are as in `args`. Says whether it ended within
    /// `most_tries` objects.
    pub async fn complete(
        &mut self,
        id: ActionId,
        (known, args): (&[Term], Bindings),
        most_tries: usize,
    ) -> Result<bool, Error> {
        let Self { problem, meter, operators, reached, account, joins, stack, .. } = self;
        let focus = (self.breadth, &self.notable[..], &mut self.is_narrowed);
        let (action, bound) = (problem.schema().normal(id), Term::parameters(known));
        let join = joins.entry((id, bound)).or_insert_with(|| {
            meter.charge(40 * (1 + action.types.len().pow(2)));
            Join::new(problem, action, bound)
        });
        let (reached, needs) = (reached.as_ref(), smallvec![Lit(0); action.preconditions.len()]);
        let mut search = Search {
            problem,
            meter,
            operators,
            reached,
            focus,
            account,
            id,
            action,
            needs,
            fits: true,
        };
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
    focus: (usize, &'s [ObjectId], &'s mut bool),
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
            (is_listed(self.problem, need)
                || need.positive && !need.is_static && self.reached.is_some())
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
        let (mut found, most) = (SmallVec::<[ObjectId; 16]>::new(), self.focus.0.saturating_add(1));
        if let Some(NormalPrecondition { pattern, is_static, .. }) = self.source(stage) {
            found.extend(stage.values(problem, pattern, args).flatten().take(most));
            if let Some(reached) = self.reached.filter(|_| !is_static) {
                let mut chain = reached.matching(pattern, args, |term| stage.is_bound(term));
                while let Some(fact) = reached.next(&mut chain) {
                    let (_, objects) = self.operators.facts.atom(Lit::of(fact, true));
                    found.extend(stage.value_in(objects, pattern, args));
                }
            }
        } else {
            found.extend(problem.objects_of(ty).take(most));
        }
        self.meter.charge(LOOK_WORK + READ_WORK * found.len());
        if found.len() >= most {
            (found, *self.focus.2) = (self.focus.1.into(), true);
        }
        sort(&mut found);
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
        if !self.problem.is_barred(self.id, args)
            && meets_static_formulas(self.problem, self.action, args, self.meter)
        {
            self.operators.intern(self.problem, self.id, args, &self.needs);
            self.meter.charge(OP_WORK + READ_WORK * self.action.effects.len());
            let bytes = self.operators.bytes() + self.reached.map_or(0, Reached::bytes);
            // A search needs as much again, so going on would only put off the failure.
            self.fits = bytes <= self.meter.room() && self.account.set(bytes).is_ok();
        }
    }
}
