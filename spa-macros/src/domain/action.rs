//! Checks an action against the signature, and turns its names into ids.

use std::collections::HashMap;

use quote::ToTokens;
use syn::Error;

use super::ast::{self, Body, Comparison};
use crate::limits;
use crate::name::Name;
use crate::report::{Report, suggest};
use crate::scope::Scope;
use crate::signature::{Kind, Signature, TypeId, Typed};
use crate::syntax::Call;

/// A predicate, and then its terms.
pub type Pattern = Vec<usize>;

/// An action as ids. After a mistake it lacks the parts that were wrong.
pub struct Action {
    pub parameters: Typed,
    pub preconditions: Vec<(bool, Pattern)>,
    pub comparisons: Vec<(bool, [usize; 2])>,
    pub adds: Vec<Pattern>,
    pub deletes: Vec<Pattern>,
    pub fixed_cost: f64,
    pub cost_entries: Vec<Pattern>,
}

impl Action {
    pub fn predicates(&self) -> impl Iterator<Item = usize> {
        let preconditions = self.preconditions.iter().map(|(_, pattern)| pattern);
        let patterns = preconditions.chain(&self.adds).chain(&self.deletes);
        patterns.chain(&self.cost_entries).map(|pattern| pattern[0])
    }
}

pub fn check(action: &ast::Action, signature: &Signature, report: &mut Report) -> Action {
    let (name, body) = (&action.head.name, &action.body);
    let mut scope = Scope::new(signature);
    for parameter in &action.parameters {
        scope.declare(&parameter.name, signature.resolve_type(&parameter.ty, report), report);
    }
    check_size(action, report);
    let mut checker = Checker { name, signature, scope, report };
    Action {
        preconditions: checker.preconditions(body),
        comparisons: checker.comparisons(body),
        adds: checker.patterns(&body.adds, Kind::Predicate),
        deletes: checker.patterns(&body.deletes, Kind::Predicate),
        fixed_cost: fixed_cost(body, checker.report),
        cost_entries: checker.patterns(&body.cost_entries, Kind::CostTable),
        parameters: checker.scope.locals,
    }
}

fn check_size(ast::Action { head, parameters, body }: &ast::Action, report: &mut Report) {
    if body.adds.is_empty() && body.deletes.is_empty() && !body.is_partial {
        let message = format!("`{}` has no effect; give it an `add:` or a `del:`", head.name);
        report.error(head.name.span(), message);
    }
    let spans = parameters.iter().map(|parameter| parameter.name.span());
    report.limit(spans, limits::PARAMETERS, "parameters of an action");
    let calls = body.preconditions.iter().map(|(_, call)| call);
    let calls = calls.chain(&body.adds).chain(&body.deletes).chain(&body.cost_entries);
    let spans = calls.map(|call| call.name.span());
    report.limit(spans, limits::CONDITIONS, "preconditions and effects of an action");
}

fn fixed_cost(body: &Body, report: &mut Report) -> f64 {
    let Some(&(_, last)) = body.fixed_costs.last() else {
        return if body.cost_entries.is_empty() { 1.0 } else { 0.0 };
    };
    let sum = body.fixed_costs.iter().map(|&(cost, _)| cost).sum();
    if sum > limits::COST {
        report.error(last, "a cost cannot be above 1e15");
    }
    sum
}

struct Checker<'a> {
    name: &'a Name,
    signature: &'a Signature,
    scope: Scope<'a>,
    report: &'a mut Report,
}

impl Checker<'_> {
    fn term(&mut self, term: &Name) -> Option<(usize, TypeId)> {
        if self.scope.find(term).is_none() {
            self.report.unknown(term, || {
                let hint = suggest(&term.text, self.scope.names(), "");
                if term.text.starts_with(char::is_uppercase) {
                    format!("unknown constant `{term}`{hint}")
                } else {
                    format!("unknown variable `{term}` in `{}`{hint}", self.name)
                }
            });
        }
        self.scope.typed(term)
    }

    fn pattern(&mut self, call: &Call<Name>, kind: Kind) -> Option<Pattern> {
        let predicate = self.signature.resolve_call(call, kind, self.report);
        let terms: Vec<_> = call.args.iter().map(|arg| Some(self.term(arg)?.0)).collect();
        self.scope.check_types(predicate?, call.args.iter().enumerate(), self.report);
        [predicate].into_iter().chain(terms).collect()
    }

    fn patterns(&mut self, calls: &[Call<Name>], kind: Kind) -> Vec<Pattern> {
        calls.iter().filter_map(|call| self.pattern(call, kind)).collect()
    }

    fn preconditions(&mut self, body: &Body) -> Vec<(bool, Pattern)> {
        let (mut checked, mut signs) = (Vec::new(), HashMap::new());
        for (positive, call) in &body.preconditions {
            let Some(pattern) = self.pattern(call, Kind::Predicate) else { continue };
            if signs.insert(pattern.clone(), positive) == Some(&!positive) {
                self.never_runs(&call.name.ident, &format!("it needs both `{call}` and `!{call}`"));
            }
            checked.push((*positive, pattern));
        }
        checked
    }

    fn comparisons(&mut self, body: &Body) -> Vec<(bool, [usize; 2])> {
        let mut checked = Vec::new();
        for comparison @ &Comparison { ref left, equal, ref operator, ref right } in
            &body.comparisons
        {
            let (Some(a), Some(b)) = (self.term(left), self.term(right)) else { continue };
            let terms = [a.0.min(b.0), a.0.max(b.0)];
            if a.0 == b.0 && !equal {
                self.never_runs(operator, &format!("`{left} != {right}` is always false"));
            } else if checked.contains(&(!equal, terms)) {
                let cause = format!("it needs both `{left} == {right}` and `{left} != {right}`");
                self.never_runs(operator, &cause);
            } else if let Some(message) = self.incomparable(comparison, a, b) {
                self.report.push(Error::new_spanned(operator, message));
            }
            checked.push((equal, terms));
        }
        checked
    }

    /// Says why two terms cannot be compared, if they cannot. A needless `!=` within one family of
    /// types is harmless, and stays true if the hierarchy changes.
    fn incomparable(
        &self,
        Comparison { left, equal, right, .. }: &Comparison,
        (a, a_type): (usize, TypeId),
        (b, b_type): (usize, TypeId),
    ) -> Option<String> {
        let Self { signature, scope, .. } = self;
        let may_be = |term, ty, other| !scope.is_constant(term) && signature.is_a(other, ty);
        let may_be_equal = a == b || may_be(a, a_type, b_type) || may_be(b, b_type, a_type);
        let is_one_family = signature.lineage(a_type).last() == signature.lineage(b_type).last();
        if may_be_equal || (is_one_family && !equal) {
            return None;
        }
        let (a_name, b_name) = (signature.type_name(a_type), signature.type_name(b_type));
        let cause = match (scope.is_constant(a), scope.is_constant(b)) {
            (true, true) => "they are different constants".to_owned(),
            (true, _) => format!("`{left}` is not of type `{b_name}`"),
            (_, true) => format!("`{right}` is not of type `{a_name}`"),
            _ => format!("the types `{a_name}` and `{b_name}` share no object"),
        };
        Some(format!("`{left}` and `{right}` can never be equal: {cause}"))
    }

    fn never_runs(&mut self, tokens: impl ToTokens, cause: &str) {
        let message = format!("`{}` can never run: {cause}", self.name);
        self.report.push(Error::new_spanned(tokens, message));
    }
}
