//! Checks the declarations, and gathers them into a signature. Rows keep the order of the syntax
//! tree, so a position means the same in both.

use std::collections::HashMap;

use super::ast::{Head, Module};
use crate::limits;
use crate::name::{Name, handle_case, pascal_case, upper_case};
use crate::report::Report;
use crate::signature::{Predicate, Signature, TypeId, Typed};

pub fn signature(module: &Module, report: &mut Report) -> Signature {
    for name in &module.unread {
        report.excuse(&name.text);
    }
    let mut signature = Signature::default();
    types(module, &mut signature, report);
    for constant in &module.constants {
        let ty = signature.resolve_type(&constant.ty, report);
        signature.constants.declare(&constant.head.name, ty, report);
    }
    predicates(module, &mut signature, report);
    actions(module, &mut signature, report);

    let span = |head: &Head| head.name.span();
    report.limit(module.types.iter().map(|it| span(&it.head)), limits::TYPES, "types");
    report.limit(module.constants.iter().map(|it| span(&it.head)), limits::OBJECTS, "constants");
    let predicates = module.predicates.iter().map(|it| span(&it.head));
    report.limit(predicates, limits::PREDICATES, "predicates and cost tables");
    report.limit(module.actions.iter().map(|it| span(&it.head)), limits::ACTIONS, "actions");
    signature
}

fn types(module: &Module, signature: &mut Signature, report: &mut Report) {
    let mut handles = RustNames::default();
    for name in module.types.iter().map(|ty| &ty.head.name) {
        signature.types.declare(name, None, report);
        handles.claim(name, handle_case(&name.text), report);
    }
    // The types whose place in the hierarchy is not known.
    let mut adrift = vec![false; module.types.len()];
    for (id, ty) in module.types.iter().enumerate() {
        let Some(written) = &ty.parent else { continue };
        let parent = signature.resolve_type(written, report);
        if let Some(parent) = parent.filter(|&parent| signature.is_a(parent, TypeId(id))) {
            let cycle = signature.lineage(parent).map(|above| signature.type_name(above));
            let cycle = cycle.fold(ty.head.name.text.clone(), |text, name| text + ": " + name);
            report.error(written.span(), format!("these types form a cycle: `{cycle}`"));
        } else {
            signature.types.rows[id].1 = parent;
        }
        adrift[id] = signature.types.rows[id].1.is_none();
    }
    for (id, name) in module.types.iter().map(|ty| &ty.head.name).enumerate() {
        if signature.lineage(TypeId(id)).any(|above| adrift[above.0]) {
            signature.types.withdraw(&name.text, report);
        }
        if signature.lineage(TypeId(id)).skip(1).count() == limits::ANCESTORS + 1 {
            report.error(name.span(), format!("more than {} types above one", limits::ANCESTORS));
        }
    }
}

fn predicates(module: &Module, signature: &mut Signature, report: &mut Report) {
    for predicate in &module.predicates {
        let (name, kind) = (&predicate.head.name, predicate.kind);
        let mut parameters = Typed::default();
        for parameter in &predicate.parameters {
            let ty = signature.resolve_type(&parameter.ty, report);
            parameters.declare(&parameter.name, ty, report);
        }
        let spans = predicate.parameters.iter().map(|parameter| parameter.name.span());
        report.limit(spans, limits::ARITY, &format!("parameters of a {}", kind.noun()));
        // Both become values of the module.
        if signature.constants.find(&name.text).is_some() {
            report.error(name.span(), format!("`{name}` is already a constant of the domain"));
        }
        signature.predicates.declare(
            name,
            Predicate { kind, is_derived: predicate.rule.is_some(), parameters },
            report,
        );
    }
}

fn actions(module: &Module, signature: &mut Signature, report: &mut Report) {
    let mut paths = RustNames::default();
    for name in module.actions.iter().map(|action| &action.head.name) {
        signature.actions.declare(name, (), report);
        let variant = pascal_case(&name.text);
        if variant == "Self" || !variant.starts_with(char::is_alphabetic) {
            let message = format!("`{name}` would become `Action::{variant}`, which Rust forbids");
            report.error(name.span(), message);
        } else if paths.claim(name, format!("Action::{variant}"), report) {
            paths.claim(name, format!("actions::{}", upper_case(&name.text)), report);
        }
    }
}

/// The generated names so far, each with the name that it was made from.
#[derive(Default)]
struct RustNames<'a>(HashMap<String, &'a Name>);

impl<'a> RustNames<'a> {
    /// Says whether `generated` is free. A plain duplicate has been reported already.
    fn claim(&mut self, name: &'a Name, generated: String, report: &mut Report) -> bool {
        let first = *self.0.entry(generated.clone()).or_insert(name);
        if first.text != name.text {
            let message = format!("`{name}` and `{first}` would both become `{generated}`");
            report.error(name.span(), message);
        }
        first.text == name.text
    }
}
