//! A scope is the names that can be arguments: the domain's constants, then an action's parameters
//! or a problem's objects, then the variables that are bound around a place. A term is a position in this list.

use std::collections::HashSet;

use crate::name::Name;
use crate::report::Report;
use crate::signature::{Signature, TypeId, Typed};

pub struct Scope<'a> {
    signature: &'a Signature,
    pub locals: Typed,
    variables: Vec<(String, Option<TypeId>)>,
    /// The most variables that were bound at one place.
    pub most_variables: usize,
    /// Terms that were of the wrong type once. The mistake may lie where they were declared.
    mistyped: HashSet<usize>,
}

impl<'a> Scope<'a> {
    pub fn new(signature: &'a Signature) -> Self {
        Self {
            signature,
            locals: Typed::default(),
            variables: Vec::new(),
            most_variables: 0,
            mistyped: HashSet::new(),
        }
    }

    pub fn declare(&mut self, name: &Name, ty: Option<TypeId>, report: &mut Report) {
        let ty = if self.is_free(name, report) { ty } else { None };
        self.locals.declare(name, ty, report);
    }

    fn is_free(&self, name: &Name, report: &mut Report) -> bool {
        let is_free = self.signature.constants.find(&name.text).is_none();
        if !is_free {
            report.error(name.span(), format!("`{name}` is already a constant of the domain"));
        }
        is_free
    }

    pub fn len(&self) -> usize {
        self.signature.constants.rows.len() + self.locals.rows.len() + self.variables.len()
    }

    /// Binds variables, which hide other names as a closure's do. Gives the types that are known.
    pub fn bind(&mut self, variables: &[(Name, Name)], report: &mut Report) -> Vec<TypeId> {
        let first = self.variables.len();
        for (name, ty) in variables {
            let mut ty =
                self.signature.resolve_type(ty, report).filter(|_| self.is_free(name, report));
            if self.variables[first..].iter().any(|other| other.0 == name.text) {
                report.error(name.span(), format!("`{name}` is declared twice"));
                ty = None;
            }
            self.variables.push((name.text.clone(), ty));
        }
        self.reserve(0);
        self.variables[first..].iter().filter_map(|variable| variable.1).collect()
    }

    pub fn unbind(&mut self, count: usize) {
        self.variables.truncate(self.variables.len() - count);
        let len = self.len();
        self.mistyped.retain(|&term| term < len);
    }

    /// Counts variables that have no name.
    pub fn reserve(&mut self, count: usize) {
        self.most_variables = self.most_variables.max(self.variables.len() + count);
    }

    pub fn find(&self, name: &Name) -> Option<(usize, Option<TypeId>)> {
        if let Some(at) = self.variables.iter().rposition(|variable| variable.0 == name.text) {
            return Some((self.len() - self.variables.len() + at, self.variables[at].1));
        }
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
        let variables = self.variables.iter().map(|variable| variable.0.as_str());
        variables.chain(self.locals.names()).chain(self.signature.constants.names())
    }
}
