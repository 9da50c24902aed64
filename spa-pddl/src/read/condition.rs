//! Reading conditions, and the facts and terms in them, for an action, a rule or a goal.

use spa_core::__private::{
    Equality, Formula, ObjectId, Parameter, Pattern, PredicateId, Term, TypeId,
};

use super::arithmetic::{self, Functions};
use super::formula::Signed;
use super::vocabulary::{Use, Vocabulary};
use crate::error::Result;
use crate::limits;
use crate::tree::{Expr, Items};

pub(super) struct Scope<'a, 'v> {
    pub vocabulary: &'v mut Vocabulary<'a>,
    variables: Vec<(Expr<'a>, TypeId)>,
    /// A goal is read before objects have ids, so its constants are positions in the vocabulary.
    is_goal: bool,
    /// The terms and parts that have been read.
    pub size: usize,
    pub is_durative: bool,
    pub may_read_duration: bool,
}

impl<'a, 'v> Scope<'a, 'v> {
    pub fn new(vocabulary: &'v mut Vocabulary<'a>, is_goal: bool) -> Self {
        Self {
            vocabulary,
            variables: Vec::new(),
            is_goal,
            size: 0,
            is_durative: false,
            may_read_duration: false,
        }
    }

    /// Binds a typed list of variables, which hide outer ones of their names.
    pub fn bind(&mut self, list: Items<'a>, what: &str) -> Result<Vec<Parameter>> {
        let (first, mut bound) = (self.variables.len(), Vec::new());
        for (variable, new) in self.vocabulary.parameters(list, limits::PARAMETERS, what)? {
            if self.variables[first..].iter().any(|known| known.0.word() == variable.word()) {
                let cause = format!("a second parameter named `?{}`", new.name);
                variable.recover::<()>(Err(variable.mismatch(cause)))?;
            }
            variable.within(self.variables.len() + 1, limits::PARAMETERS, VARIABLES)?;
            self.variables.push((variable, new.ty));
            bound.push(new);
        }
        Ok(bound)
    }

    /// The types of a quantifier's variables, which stay bound, and its body.
    pub fn open(&mut self, quantifier: Expr<'a>) -> Result<(Vec<TypeId>, Expr<'a>)> {
        let [list, body] =
            quantifier.operands(&format!("`({} (?x - TYPE ..) BODY)`", quantifier.head()))?;
        if !list.is_list() {
            return Err(list.expected("a list of variables in brackets"));
        }
        Ok((self.bind(list.items(), VARIABLES)?.into_iter().map(|it| it.ty).collect(), body))
    }

    pub fn len(&self) -> usize {
        self.variables.len()
    }

    pub fn truncate(&mut self, len: usize) {
        self.variables.truncate(len);
    }

    /// A part with an error, which is recorded, counts as true.
    pub fn condition(&mut self, signed: Signed<'a>) -> Result<Formula> {
        let (outer, formula) = (self.len(), self.part(signed));
        self.truncate(outer);
        Ok(signed.atom.recover(formula)?.unwrap_or_default())
    }

    fn part(&mut self, Signed { atom, positive }: Signed<'a>) -> Result<Formula> {
        self.size += 1;
        atom.within(
            self.size,
            limits::FACT_ARGUMENTS,
            "terms and parts of one action, rule or goal",
        )?;
        let signed = |atom, same: bool| Signed { atom, positive: positive == same };
        Ok(match self.vocabulary.connective(atom) {
            Some("not") => self.condition(signed(atom.operands::<1>("`(not FACT)`")?[0], false))?,
            Some(head @ ("and" | "or")) => {
                let parts: Result<Vec<_>> =
                    atom.items().skip(1).map(|it| self.condition(signed(it, true))).collect();
                Formula::junction((head == "and") == positive, parts?)
            }
            Some("imply") => {
                let [premise, conclusion] = atom.operands("`(imply A B)`")?;
                Formula::junction(
                    !positive,
                    [
                        self.condition(signed(premise, false))?,
                        self.condition(signed(conclusion, true))?,
                    ],
                )
            }
            Some(head @ ("forall" | "exists")) => {
                let ((types, body), is_all) = (self.open(atom)?, (head == "forall") == positive);
                let body = self.condition(signed(body, true))?;
                types.into_iter().rfold(body, |body, ty| Formula::Quantifier {
                    is_all,
                    ty,
                    body: body.into(),
                })
            }
            _ if atom.is_list() && atom.items().next().is_none() => Formula::junction(positive, []),
            _ if self.vocabulary.is_arithmetic(atom) => {
                Formula::Comparison(arithmetic::comparison(Signed { atom, positive }, self)?)
            }
            _ if atom.head() == "=" => {
                let [left, right] = atom.operands("`(= A B)`")?;
                Formula::Equality(Equality {
                    left: self.term(left)?.0,
                    right: self.term(right)?.0,
                    equal: positive,
                })
            }
            _ => self
                .pattern(atom, false)?
                .map_or_else(Formula::default, |it| Formula::fact(it, positive)),
        })
    }

    /// `None` after errors in the arguments, which are recorded.
    pub fn pattern(&mut self, atom: Expr<'a>, is_function: bool) -> Result<Option<Pattern>> {
        let (predicate, arguments) = self.vocabulary.applied(atom, is_function)?;
        let (mut terms, mut is_whole) = (Vec::new(), true);
        for (position, place) in arguments.enumerate() {
            let Some((term, ty)) = atom.recover(self.term(place))? else {
                is_whole = false;
                continue;
            };
            self.vocabulary.uses.push(Use { predicate, position, ty, place });
            terms.push(term);
        }
        self.size += terms.len();
        Ok(is_whole.then_some(Pattern { predicate, terms }))
    }

    fn term(&mut self, term: Expr<'a>) -> Result<(Term, TypeId)> {
        if self.is_goal && !term.word().starts_with('?') {
            let at = self.vocabulary.position(term, "object")?;
            return Ok((Term::Constant(ObjectId::new(at)), self.vocabulary.objects[at].ty));
        } else if !term.word().starts_with('?') {
            return self.vocabulary.constant(term).map(|(id, ty)| (Term::Constant(id), ty));
        }
        match self.variables.iter().rposition(|variable| variable.0.word() == term.word()) {
            Some(at) => Ok((Term::Parameter(at as u8), self.variables[at].1)),
            None => Err(term.unknown("variable", self.variables.iter().map(|it| it.0.spelling()))),
        }
    }
}

const VARIABLES: &str = "parameters and variables at one place";

impl<'a> Functions<'a> for Scope<'a, '_> {
    type Number = Pattern;

    fn vocabulary(&self) -> &Vocabulary<'a> {
        self.vocabulary
    }

    fn function(&mut self, entry: Expr<'a>) -> Result<Option<Pattern>> {
        self.pattern(entry, true)
    }

    fn duration(&self) -> Option<Pattern> {
        self.may_read_duration
            .then(|| Pattern { predicate: PredicateId::DURATION, terms: Vec::new() })
    }
}

impl<'a> Vocabulary<'a> {
    /// The word of logic that a list starts with. A predicate may have such a name too.
    pub(super) fn connective(&self, list: Expr<'a>) -> Option<&'a str> {
        let is_fact = || self.predicate(list.head()).is_some() && !list.items().any(Expr::is_list);
        let is_word =
            matches!(list.head(), "and" | "not" | "or" | "imply" | "forall" | "exists" | "when");
        (is_word && !is_fact()).then(|| list.head())
    }
}
