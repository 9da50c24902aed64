//! Checks an action against the signature, and turns its names into ids.

use std::collections::HashMap;

use quote::ToTokens;
use syn::Error;

use super::ast::{self, Assignment, Block, Body, Effects};
use super::constants::Constants;
use crate::arithmetic::{self, Comparison, Expression, Variant};
use crate::condition::{self, Condition};
use crate::limits;
use crate::name::Name;
use crate::report::Report;
use crate::resolve::{Place, Resolver};
use crate::signature::{Kind, Signature, Typed};
use crate::syntax::Call;
use crate::word::Word;

/// A predicate, and then its terms.
pub type Pattern = Vec<usize>;

/// An action as ids. After a mistake it lacks the parts that were wrong.
#[derive(Default)]
pub struct Action {
    pub parameters: Typed,
    pub preconditions: Vec<(bool, Pattern)>,
    pub equalities: Vec<(bool, [usize; 2])>,
    pub adds: Vec<Pattern>,
    pub deletes: Vec<Pattern>,
    pub fixed_cost: f64,
    pub cost_entries: Vec<Pattern>,
    /// All that is beyond STRIPS.
    pub words: Vec<Word>,
}

impl Action {
    pub fn predicates(&self) -> impl Iterator<Item = usize> {
        let preconditions = self.preconditions.iter().map(|(_, pattern)| pattern);
        let patterns =
            preconditions.chain(&self.adds).chain(&self.deletes).chain(&self.cost_entries);
        patterns
            .map(|pattern| pattern[0])
            .chain(self.words.iter().filter_map(Word::atom).map(|it| it.predicate))
    }
}

pub fn check(
    action: &ast::Action,
    signature: &Signature,
    constants: &mut Constants,
    report: &mut Report,
) -> Action {
    let (name, body, enter) =
        (&action.head.name, &action.body, &mut |value| constants.enter(value));
    check_size(action, report);
    let mut resolver = Resolver::new(signature, Place::Declaration(name, enter), report);
    for parameter in &action.parameters {
        resolver.scope.declare(
            &parameter.name,
            signature.resolve_type(&parameter.ty, resolver.report),
            resolver.report,
        );
    }
    let mut checker = Checker { name, resolver, action: Action::default(), signs: HashMap::new() };
    body.preconditions
        .iter()
        .flat_map(Condition::conjuncts)
        .for_each(|it| checker.precondition(it));
    if body.duration.is_none() {
        checker.effects(&body.effects, true);
    }
    let mut words = std::mem::take(&mut checker.action.words);
    let (fixed_cost, cost_entries) = checker.cost(body, &mut words);
    checker.timing(body);
    words.append(&mut checker.action.words);
    let Checker { resolver: Resolver { scope, report, .. }, action: checked, .. } = checker;
    match body.duration {
        Some(_) => {
            let parts = 0..words.len() + checked.preconditions.len() + cost_entries.len();
            report.limit(
                parts.map(|_| name.span()),
                limits::DURATIVE_PARTS,
                "parts of an action with a duration",
            )
        }
        None => report.limit(
            words.iter().map(|_| name.span()),
            limits::TOKENS,
            "operands and operations in an action",
        ),
    };
    // The variables of an inner block come before those of an outer block's condition, so both may add up.
    if scope.most_variables > 0
        && action.parameters.len() + 2 * scope.most_variables > limits::PARAMETERS
    {
        report.error(
            name.span(),
            format!("`{name}` has too many parameters and variables at one place"),
        );
    }
    Action { parameters: scope.locals, fixed_cost, cost_entries, words, ..checked }
}

fn check_size(ast::Action { head, parameters, body }: &ast::Action, report: &mut Report) {
    if body.effects.is_empty()
        && body.phases.iter().all(|it| it.2.effects.is_empty())
        && !body.is_partial
    {
        let message =
            format!("`{}` has no effect; give it an `add:`, a `del:` or a `set:`", head.name);
        report.error(head.name.span(), message);
    }
    let spans = parameters.iter().map(|parameter| parameter.name.span());
    report.limit(spans, limits::PARAMETERS, "parameters of an action");
    let calls = body
        .preconditions
        .iter()
        .flat_map(Condition::conjuncts)
        .filter_map(Condition::literal)
        .map(|it| it.0);
    let calls = calls.chain(&body.effects.adds).chain(&body.effects.deletes);
    let costs = body.cost.iter().flat_map(Expression::summands).filter(|it| it.value().is_none());
    let spans = calls.map(|call| call.name.span()).chain(costs.map(Expression::span));
    report.limit(spans, limits::CONDITIONS, "preconditions and effects of an action");
}

struct Checker<'a> {
    name: &'a Name,
    resolver: Resolver<'a>,
    action: Action,
    /// Of the plain preconditions so far.
    signs: HashMap<Pattern, bool>,
}

/// Preconditions.
impl Checker<'_> {
    fn precondition(&mut self, condition: &Condition) {
        match (condition, condition.literal()) {
            (_, Some((call, positive)))
                if !call.args.iter().any(|arg| self.resolver.is_wildcard(arg)) =>
            {
                self.literal(call, positive)
            }
            (Condition::Comparison(it), _)
                if condition::objects_in(it, &self.resolver).is_some() =>
            {
                self.equality(it)
            }
            _ => self.require(condition),
        }
    }

    fn require(&mut self, condition: &Condition) {
        let words = condition::words(condition, &mut self.resolver);
        self.action.words.extend(words.into_iter().chain([Word::Require]));
    }

    fn literal(&mut self, call: &Call<Expression>, positive: bool) {
        let Some(pattern) = self.resolver.atom(call, Kind::Predicate).and_then(|it| it.ids())
        else {
            return;
        };
        if self.signs.insert(pattern.clone(), positive) == Some(!positive) {
            self.never_runs(&call.name.ident, &format!("it needs both `{call}` and `!{call}`"));
        }
        self.action.preconditions.push((positive, pattern));
    }

    fn equality(&mut self, comparison @ Comparison { left, right, operator, .. }: &Comparison) {
        let Some((equal, terms)) = condition::equality(comparison, &mut self.resolver) else {
            return;
        };
        if terms[0] == terms[1] && !equal {
            self.never_runs(operator, &format!("`{left} != {right}` is always false"));
        } else if self.action.equalities.contains(&(!equal, terms)) {
            self.never_runs(
                operator,
                &format!("it needs both `{left} == {right}` and `{left} != {right}`"),
            );
        }
        self.action.equalities.push((equal, terms));
    }

    fn never_runs(&mut self, tokens: impl ToTokens, cause: &str) {
        let message = format!("`{}` can never run: {cause}", self.name);
        self.resolver.report.push(Error::new_spanned(tokens, message));
    }
}

/// Effects and costs.
impl Checker<'_> {
    /// `is_plain` outside every block, in an action without a duration.
    fn effects(&mut self, effects: &Effects, is_plain: bool) {
        self.adds(&effects.adds, is_plain);
        self.deletes(&effects.deletes, is_plain);
        self.assignments(&effects.assignments);
        effects.blocks.iter().for_each(|block| self.block(block));
    }

    /// Unless it says otherwise, a durative action deletes at its start and does all else at its end.
    fn timing(&mut self, Body { duration, effects, phases, is_partial, .. }: &Body) {
        if let Some(duration) = duration {
            if duration
                .value()
                .is_some_and(|it| !(0.0..=limits::DURATION).contains(&it) && it.is_finite())
            {
                self.resolver
                    .report
                    .error(duration.span(), "a duration must lie between 0 and 1e9");
            }
            arithmetic::words(duration, &mut self.resolver, &mut self.action.words);
            self.action.words.extend([Word::Duration, Word::At(Variant("Start"))]);
            self.deletes(&effects.deletes, false);
            self.action.words.push(Word::At(Variant("End")));
            self.adds(&effects.adds, false);
            self.assignments(&effects.assignments);
            effects.blocks.iter().for_each(|block| self.block(block));
        } else if let Some(&(_, span, _)) = phases.first().filter(|_| !is_partial) {
            let message = format!("`{}` takes no time; give it a `duration:`", self.name);
            self.resolver.report.error(span, message);
        }
        for (phase, _, body) in phases {
            self.action.words.push(Word::At(*phase));
            body.preconditions.iter().for_each(|it| self.require(it));
            self.effects(&body.effects, false);
        }
    }

    fn adds(&mut self, adds: &[Call<Expression>], is_plain: bool) {
        adds.iter().for_each(|call| self.resolver.refuse_derived(&call.name));
        for add in adds.iter().filter_map(|call| self.resolver.atom(call, Kind::Predicate)) {
            if is_plain {
                self.action.adds.extend(add.ids())
            } else {
                self.action.words.push(Word::Add(add))
            }
        }
    }

    fn deletes(&mut self, deletes: &[Call<Expression>], is_plain: bool) {
        deletes.iter().for_each(|call| self.resolver.refuse_derived(&call.name));
        for (delete, wildcards) in deletes.iter().filter_map(|call| self.resolver.open_fact(call)) {
            match (wildcards.is_empty(), is_plain) {
                (true, true) => self.action.deletes.extend(delete.ids()),
                (true, false) => self.action.words.push(Word::Delete(delete)),
                _ => self.action.words.extend([
                    Word::Junction(true, 0),
                    Word::When(wildcards),
                    Word::Delete(delete),
                    Word::End,
                ]),
            }
        }
    }

    fn block(&mut self, Block { variables, condition, effects, otherwise }: &Block) {
        let types = self.resolver.scope.bind(variables, self.resolver.report);
        let mut condition = condition.as_ref().map_or_else(
            || vec![Word::Junction(true, 0)],
            |it| condition::words(it, &mut self.resolver),
        );
        for branch in [effects, otherwise] {
            if !branch.is_empty() {
                self.action
                    .words
                    .extend(condition.iter().cloned().chain([Word::When(types.clone())]));
                self.effects(branch, false);
                self.action.words.push(Word::End);
            }
            condition.push(Word::Not);
        }
        self.resolver.scope.unbind(variables.len());
    }

    fn assignments(&mut self, assignments: &[Assignment]) {
        let (resolver, mut assigned) = (&mut self.resolver, HashMap::new());
        for Assignment { number, operation, value } in assignments {
            let target = resolver.atom(number, Kind::Number);
            let is_additive = operation.is_some_and(|it| ["Add", "Subtract"].contains(&it.0));
            let earlier = target.as_ref().and_then(|it| assigned.insert(it.ids(), is_additive));
            if earlier.is_some_and(|was_additive| !(was_additive && is_additive)) {
                let message =
                    format!("`{}` is set twice; write one expression for it", number.name);
                resolver.report.error(number.name.span(), message);
            }
            if operation.is_some_and(|it| it.0 == "Divide") && value.value() == Some(0.0) {
                resolver.report.error(value.span(), "this divides by zero");
            }
            arithmetic::words(value, resolver, &mut self.action.words);
            self.action.words.extend(target.map(|it| Word::Assign(it, *operation)));
        }
    }

    /// The fixed part and the entries of cost tables. A cost that is no sum of those goes to `out`.
    fn cost(&mut self, body: &Body, out: &mut Vec<Word>) -> (f64, Vec<Pattern>) {
        let Some(cost) = &body.cost else { return (1.0, Vec::new()) };
        let (mut fixed, mut entries, mut rest) = (0.0, Vec::new(), Vec::new());
        let table = |it: &Expression| match it {
            Expression::Call(call) => self
                .resolver
                .signature
                .predicates
                .find(&call.name.text)
                .is_some_and(|(_, it)| it.kind == Kind::CostTable),
            _ => false,
        };
        let is_plain = cost.summands().iter().all(|it| it.value().is_some() || table(it));
        let is_negative = matches!(cost, Expression::Negation(_, it) if table(it));
        arithmetic::words(cost, &mut self.resolver, &mut rest);
        if !is_plain && !is_negative {
            out.extend(rest.into_iter().chain([Word::Cost]));
            return (fixed, entries);
        }
        for word in rest {
            entries.extend(if let Word::Number(entry) = word { entry.ids() } else { None });
        }
        for part in cost.summands() {
            let value = part.value().unwrap_or(0.0);
            fixed += if value.is_finite() { value } else { 0.0 };
            if value < 0.0 || is_negative {
                self.resolver.report.error(part.span(), "a cost cannot be negative");
            } else if fixed > limits::COST {
                self.resolver.report.error(part.span(), "a cost cannot be above 1e15");
                break;
            }
        }
        (fixed, entries)
    }
}
