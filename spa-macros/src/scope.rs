//! A scope is the names that can be arguments: the domain's constants, then an action's parameters
//! or a problem's objects. A term is a position in this list.

use std::collections::HashSet;

use crate::name::Name;
use crate::report::Report;
use crate::signature::{Signature, TypeId, Typed};

pub struct Scope<'a> {
    signature: &'a Signature,
    pub locals: Typed,
    /// Terms that were of the wrong type once. The mistake may lie where they were declared.
    mistyped: HashSet<usize>,
}

impl<'a> Scope<'a> {
    pub fn new(signature: &'a Signature) -> Self {
        Self { signature, locals: Typed::default(), mistyped: HashSet::new() }
    }

    pub fn declare(&mut self, name: &Name, mut ty: Option<TypeId>, report: &mut Report) {
        if self.signature.constants.find(&name.text).is_some() {
            report.error(name.span(), format!("`{name}` is already a constant of the domain"));
            ty = None;
        }
        self.locals.declare(name, ty, report);
    }

    pub fn find(&self, name: &Name) -> Option<(usize, Option<TypeId>)> {
        let local = self.locals.find(&name.text);
        let local = local.map(|(at, ty)| (self.signature.constants.rows.len() + at, ty));
        local.or_else(|| self.signature.constants.find(&name.text)).map(|(term, &ty)| (term, ty))
    }

    /// A term and its type, unless the name is unknown or a mistake about it has been reported.
    pub fn typed(&self, name: &Name) -> Option<(usize, TypeId)> {
        let (term, ty) = self.find(name).filter(|(term, _)| !self.mistyped.contains(term))?;
        Some((term, ty?))
    }

    /// Reports the first of a predicate's arguments that has the wrong type, and only that one: two
    /// that changed places are one mistake. `args` gives the names, each with its position.
    pub fn check_types<'n>(
        &mut self,
        predicate: usize,
        args: impl IntoIterator<Item = (usize, &'n Name)>,
        report: &mut Report,
    ) {
        for (at, name) in args {
            if let Some((term, ty)) = self.typed(name)
                && let Some(why) = self.signature.mismatch(predicate, at, name, ty)
            {
                self.mistyped.insert(term);
                return report.error(name.span(), why);
            }
        }
    }

    pub fn is_constant(&self, term: usize) -> bool {
        term < self.signature.constants.rows.len()
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.locals.names().chain(self.signature.constants.names())
    }
}
