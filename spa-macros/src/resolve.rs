//! Looks up the names in a fact or a number, and checks their types. Both macros do it alike.

use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;

use crate::arithmetic::Expression;
use crate::name::{Name, generated_at};
use crate::report::{Report, suggest};
use crate::scope::Scope;
use crate::signature::{Kind, Signature, TypeId};
use crate::syntax::{Call, Rust};

#[derive(Clone)]
pub struct Atom {
    pub predicate: usize,
    pub args: Vec<Term>,
}

#[derive(Clone)]
pub enum Term {
    /// A position in the scope.
    Named(usize),
    /// A handle, which must be of this type. Only a problem has these.
    Spliced(Rust, TypeId),
}

impl Term {
    pub fn position(&self) -> Option<usize> {
        if let Self::Named(at) = self { Some(*at) } else { None }
    }
}

impl Atom {
    /// The predicate and then the terms, unless one is spliced.
    pub fn ids(&self) -> Option<Vec<usize>> {
        [Some(self.predicate)].into_iter().chain(self.args.iter().map(Term::position)).collect()
    }
}

pub enum Place<'a> {
    /// An action or a rule, and what gives the code for a Rust constant there.
    Declaration(&'a Name, &'a mut dyn FnMut(Rust) -> TokenStream),
    /// `is_partial` if a mistake in the syntax may have hidden an object.
    Problem { is_partial: bool },
}

pub struct Resolver<'a> {
    pub signature: &'a Signature,
    pub scope: Scope<'a>,
    pub report: &'a mut Report,
    place: Place<'a>,
    /// The predicates that conditions have read under a negation, and where.
    pub negated: Vec<(usize, Span)>,
}

impl<'a> Resolver<'a> {
    pub fn new(signature: &'a Signature, place: Place<'a>, report: &'a mut Report) -> Self {
        Self { signature, scope: Scope::new(signature), report, place, negated: Vec::new() }
    }

    pub fn is_object(&self, name: &Name) -> bool {
        self.scope.find(name).is_some()
    }

    /// An object of a problem may be called `_`.
    pub fn is_wildcard(&self, arg: &Expression) -> bool {
        arg.name().is_some_and(|name| name.text == "_" && !self.is_object(name))
    }

    /// Code that gives a Rust value as an `f64`.
    pub fn value(&mut self, value: Rust) -> TokenStream {
        let Rust { tokens, span } = &value;
        match &mut self.place {
            Place::Declaration(_, enter) => enter(value),
            Place::Problem { .. } => {
                quote_spanned!(generated_at(*span)=> ::core::convert::Into::<::core::primitive::f64>::into(#tokens))
            }
        }
    }

    pub fn object(&mut self, name: &Name) -> Option<(usize, TypeId)> {
        let Self { scope, place, report, .. } = self;
        if scope.find(name).is_none() && !matches!(place, Place::Problem { is_partial: true }) {
            let hint = |otherwise: &str| suggest(&name.text, scope.names(), otherwise);
            report.unknown(name, || match place {
                _ if name.text == "_" => "`_` stands for any object only in a fact under `del:` or in a condition; name one here".to_owned(),
                Place::Problem { .. } => {
                    let advice = format!("list it under `objects:`, or write `{{{name}}}` for a Rust value");
                    format!("unknown object `{name}`{}", hint(&advice))
                }
                _ if name.text.starts_with(char::is_uppercase) => format!("unknown constant `{name}`{}", hint("")),
                Place::Declaration(owner, _) => format!("unknown variable `{name}` in `{owner}`{}", hint("")),
            });
        }
        scope.typed(name)
    }

    pub fn atom(&mut self, call: &Call<Expression>, kind: Kind) -> Option<Atom> {
        self.atom_with(call, kind, None)
    }

    /// A fact in which each `_` is a new variable, with the types of those.
    pub fn open_fact(&mut self, call: &Call<Expression>) -> Option<(Atom, Vec<TypeId>)> {
        let mut types = Vec::new();
        let atom = self.atom_with(call, Kind::Predicate, Some(&mut types))?;
        self.scope.reserve(types.len());
        Some((atom, types))
    }

    /// Reports a fact that is set or changed, if it is derived.
    pub fn refuse_derived(&mut self, name: &Name) {
        if self.signature.predicates.find(&name.text).is_some_and(|(_, it)| it.is_derived) {
            self.report.error(name.span(), format!("`{name}` is derived, so it cannot be set or changed; change the facts that it follows from"));
        }
    }

    fn atom_with(
        &mut self,
        call: &Call<Expression>,
        kind: Kind,
        mut wildcards: Option<&mut Vec<TypeId>>,
    ) -> Option<Atom> {
        let predicate = self.signature.resolve_call(call, kind, self.report);
        let args = call.args.iter().enumerate().map(|(at, arg)| {
            let wanted = || self.signature.wanted(predicate?, at);
            match (arg, arg.name(), &mut wildcards, &self.place) {
                (_, _, Some(types), _) if self.is_wildcard(arg) => {
                    types.push(wanted()?);
                    Some(Term::Named(self.scope.len() + types.len() - 1))
                }
                // The arguments of an unknown function need not be objects.
                _ if predicate.is_none() && kind != Kind::Predicate => None,
                (_, Some(name), ..) => self.object(name).map(|(term, _)| Term::Named(term)),
                (Expression::Rust(value), .., Place::Problem { .. }) => {
                    Some(Term::Spliced(value.clone(), wanted()?))
                }
                (.., place) => {
                    let what = match place {
                        Place::Problem { .. } => "an object's name, or a Rust expression in braces",
                        Place::Declaration(..) => "a parameter or a constant",
                    };
                    self.report.error(arg.span(), format!("expected {what}"));
                    None
                }
            }
        });
        let args: Vec<_> = args.collect();
        let named = call.args.iter().enumerate().filter_map(|(at, arg)| Some((at, arg.name()?)));
        self.scope.check_types(predicate?, named, self.report);
        Some(Atom { predicate: predicate?, args: args.into_iter().collect::<Option<_>>()? })
    }
}
