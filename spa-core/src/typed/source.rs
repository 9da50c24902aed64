//! What `domain!` expands to: static tables, and the calls that its thin wrappers make.
//!
//! The macro has checked every id, arity, type and limit.

use std::marker::PhantomData;

use super::condition::Parts;
use super::domain::Unpacked;
use super::numeric::Number;
use super::words::{self, Word};
use super::{ActionKind, CostEntry, Declared, Fact, Handle, Literal, Object};
use crate::model::{
    Action, ActionId, Declarations, Equality, Identity, Key, Kind, Notation, ObjectId, Parameter,
    Pattern, Precondition, Predicate, PredicateId, Range, Rule, Schema, Tables, Term, Type, TypeId,
};

/// Names, each with a type.
pub type Typed = &'static [(&'static str, u32)];

#[derive(Debug)]
pub struct DomainSource {
    pub name: &'static str,
    /// Each with its parent, or else with itself.
    pub types: Typed,
    pub constants: Typed,
    pub predicates: &'static [PredicateSource],
    pub actions: &'static [ActionSource],
    /// Each derived predicate, with its condition.
    pub rules: &'static [(u32, &'static [Word<'static>])],
}

#[derive(Debug)]
pub struct PredicateSource(pub &'static str, pub Typed, pub Kind);

/// A name, the parameters, the fixed cost, seven lists that are each led by their length in words,
/// and all else as words.
///
/// The lists are the true and the false preconditions, the equal and the unequal pairs, the adds, the
/// deletes and the cost entries. A pattern is a predicate and then its terms. A term is a position
/// among the constants and then the parameters.
#[derive(Debug)]
pub struct ActionSource(
    pub &'static str,
    pub Typed,
    pub f64,
    pub &'static [u32],
    pub &'static [Word<'static>],
);

/// A goal that `problem!` has checked. Its terms are positions among `objects`, and then the variables.
pub fn compound<D: Declared>(words: &[Word], objects: &[&Object<D>]) -> Literal<D> {
    let mut parts = Parts::new(&Schema::Static(D::__tables()));
    let terms: Vec<Term> = objects.iter().map(|object| parts.object(object)).collect();
    let term = |word: u32| {
        terms
            .get(word as usize)
            .copied()
            .unwrap_or_else(|| Term::Parameter((word as usize - terms.len()) as u8))
    };
    parts.finish(&words::formula(words, &term)).into()
}

// These three run in the compiler, where a panic is an error at the user's constant.

#[track_caller]
pub const fn finite(constant: f64) -> f64 {
    assert!(constant.is_finite(), "a constant in a domain must be finite");
    constant
}

#[track_caller]
pub const fn declared_range(least: f64, most: f64) -> Range {
    assert!(least <= most, "this number's range is empty");
    Range::new(least, most)
}

pub const fn is_in_range<D: Declared>(number: usize, value: f64) -> bool {
    matches!(&D::__SOURCE.predicates[number].2, Kind::Number(range) if range.contains(value))
}

impl DomainSource {
    pub fn tables(&self) -> Tables {
        let types = self.types.iter().zip(0..).map(|(&(name, parent), id)| Type {
            name: name.into(),
            parents: Vec::from_iter((parent != id).then_some(TypeId(parent))),
        });
        let predicates = self.predicates.iter().map(|&PredicateSource(name, typed, kind)| {
            Predicate { name: name.into(), parameters: parameters(typed), kind }
        });
        let rules = self.rules.iter().map(|&(predicate, words)| Rule {
            predicate: PredicateId(predicate),
            types: self.predicates[predicate as usize]
                .1
                .iter()
                .map(|&(_, ty)| TypeId(ty))
                .collect(),
            body: words::formula(words, &|word| self.term(word)),
        });
        let declarations = Declarations {
            name: self.name.into(),
            notation: Notation::Rust,
            types: types.collect(),
            constants: self.constants.iter().map(|&(name, ty)| named(name, ty)).collect(),
            predicates: predicates.collect(),
            actions: self.actions.iter().map(|action| self.action(action)).collect(),
            rules: rules.collect(),
        };
        Tables::new(declarations).expect("`domain!` has checked the limits")
    }

    fn action(
        &self,
        &ActionSource(name, typed, fixed_cost, mut words, rest): &ActionSource,
    ) -> Action {
        let [needed, forbidden, equal, unequal, adds, deletes, costs] = std::array::from_fn(|_| {
            let list;
            (list, words) = words[1..].split_at(words[0] as usize);
            list
        });
        let preconditions = |words, positive| {
            self.patterns(words).map(move |pattern| Precondition { pattern, positive })
        };
        let equalities = |words: &'static [u32], equal| {
            let pairs = words.as_chunks().0.iter().map(|pair| pair.map(|word| self.term(word)));
            pairs.map(move |[left, right]| Equality { left, right, equal })
        };
        let mut action = Action {
            name: name.into(),
            parameters: parameters(typed),
            preconditions: preconditions(needed, true)
                .chain(preconditions(forbidden, false))
                .collect(),
            equalities: equalities(equal, true).chain(equalities(unequal, false)).collect(),
            adds: self.patterns(adds).collect(),
            deletes: self.patterns(deletes).collect(),

            fixed_cost,
            cost_entries: self.patterns(costs).collect(),
            ..Action::default()
        };
        words::complete(&mut action, rest, &|word| self.term(word));
        action
    }

    fn patterns(&self, words: &[u32]) -> impl Iterator<Item = Pattern> {
        let mut words = words.iter().copied();
        std::iter::from_fn(move || {
            let predicate = PredicateId(words.next()?);
            let terms = words.by_ref().take(self.predicates[predicate.index()].1.len());
            Some(Pattern { predicate, terms: terms.map(|word| self.term(word)).collect() })
        })
    }

    fn term(&self, word: u32) -> Term {
        match (word as usize).checked_sub(self.constants.len()) {
            Some(parameter) => Term::Parameter(parameter as u8),
            None => Term::Constant(ObjectId(word)),
        }
    }
}

fn parameters(typed: Typed) -> Vec<Parameter> {
    typed.iter().map(|&(name, ty)| Parameter { name: name.into(), ty: TypeId(ty) }).collect()
}

pub(super) const fn named(name: &'static str, ty: u32) -> Identity {
    Identity { ty: TypeId(ty), key: Key::literal(name) }
}

pub const fn constant<T: Handle>(name: &'static str) -> Object<T::Domain> {
    Object::new(named(name, T::__TYPE))
}

pub fn handle<T: Handle>(key: Key) -> T {
    T::__wrap(Object::new(Identity { ty: TypeId(T::__TYPE), key }))
}

pub fn next_handle<T: Handle>(args: &mut dyn Iterator<Item = Identity>) -> T {
    T::__wrap(Object::new(args.next().expect("a step has an argument for each parameter")))
}

fn identities<D: Declared>(args: &[&Object<D>]) -> impl Iterator<Item = Identity> {
    args.iter().map(|arg| arg.identity.clone())
}

pub fn declared_fact<D: Declared>(predicate: u32, args: &[&Object<D>]) -> Fact<D> {
    Fact::new(Schema::Static(D::__tables()), PredicateId(predicate), identities(args))
}

pub fn declared_cost_entry<D: Declared>(table: u32, args: &[&Object<D>]) -> CostEntry<D> {
    CostEntry(declared_fact(table, args))
}

pub fn declared_number<D: Declared>(number: u32, args: &[&Object<D>]) -> Number<D> {
    Number(declared_fact(number, args))
}

pub fn declared_action<D: Declared>(action: u32, args: &[&Object<D>]) -> Unpacked {
    let args = identities(args).collect();
    Unpacked { schema: Schema::Static(D::__tables()), action: ActionId(action), args }
}

pub const fn declared_kind<D: Declared>(action: u32, name: &'static str) -> ActionKind<D> {
    ActionKind { schema: None, action: ActionId(action), name, domain: PhantomData }
}

pub fn kind_of<D: Declared>(action: &D::Action) -> ActionKind<D> {
    let id = D::__unpack(action).action;
    declared_kind(id.0, &D::__tables().action(id).name)
}
