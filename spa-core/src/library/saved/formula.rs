//! A formula in a file is a list of its parts, each before those that it contains.

use serde::{Deserialize, Serialize};

use super::comparison::ComparisonRecord;
use super::names::{Names, saved_name};
use crate::collections::sort;
use crate::model::{Args, Atom, Equality, Formula, ObjectId, Pattern, Schema, Term, limits};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct FormulaRecord {
    /// An argument in `parts` is a position among these, and then among the variables from the outside in.
    pub objects: Vec<u32>,
    parts: Vec<Part>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Part {
    True(String, Vec<u32>),
    False(String, Vec<u32>),
    Same([u32; 2]),
    Different([u32; 2]),
    Compare(ComparisonRecord),
    And(u32),
    Or(u32),
    All(String),
    Any(String),
}

impl FormulaRecord {
    pub fn new(schema: &Schema, formula: &Formula, object: impl FnMut(ObjectId) -> u32) -> Self {
        let mut objects: Vec<ObjectId> = formula.condition().atom.objects().collect();
        sort(&mut objects);
        objects.dedup();
        let arg = |term: &Term| match *term {
            Term::Constant(id) => objects.partition_point(|&other| other < id) as u32,
            Term::Parameter(at) => objects.len() as u32 + u32::from(at),
        };
        let args = |it: &Pattern| it.terms.iter().map(arg).collect::<Vec<_>>();
        let parts = formula.walk().map(|part| match part {
            Formula::Fact(it) => [Part::False, Part::True][usize::from(it.positive)](
                saved_name(schema, it.pattern.predicate).into(),
                args(&it.pattern),
            ),
            Formula::Equality(it) => [Part::Different, Part::Same][usize::from(it.equal)]([
                arg(&it.left),
                arg(&it.right),
            ]),
            Formula::Comparison(it) => {
                let number = |it: &Pattern| Atom {
                    predicate: it.predicate,
                    args: args(it).into_iter().map(ObjectId).collect(),
                };
                Part::Compare(ComparisonRecord::new(schema, &it.map(number), u32::from))
            }
            Formula::Junction { is_all, parts } => {
                [Part::Or, Part::And][usize::from(*is_all)](parts.len() as u32)
            }
            Formula::Quantifier { is_all, ty, .. } => {
                [Part::Any, Part::All][usize::from(*is_all)](schema.types[ty.index()].name.clone())
            }
        });
        Self { parts: parts.collect(), objects: objects.into_iter().map(object).collect() }
    }

    /// What is wrong with it under any domain.
    pub fn flaw(&self) -> Option<String> {
        let malformed = || Some("a formula is malformed".to_owned());
        // For each part that is open: how many parts it still lacks, and the variables inside it.
        let mut open = vec![(1, 0)];
        for part in &self.parts {
            let Some((lacking, variables)) = open.last_mut() else { return malformed() };
            *lacking -= 1;
            let (variables, mut args) = (*variables, Vec::<u32>::new());
            match part {
                Part::True(_, own) | Part::False(_, own) => args.extend(own),
                Part::Same(own) | Part::Different(own) => args.extend(own),
                Part::Compare(it) if it.flaw().is_some() => return it.flaw(),
                Part::Compare(it) => args.extend(it.arguments().flatten()),
                Part::And(count) | Part::Or(count) => open.push((*count, variables)),
                Part::All(_) | Part::Any(_) => open.push((1, variables + 1)),
            }
            if args.iter().any(|&it| it as usize >= self.objects.len() + variables)
                || variables > limits::PARAMETERS
                || open.len() > limits::DEPTH + 1
            {
                return malformed();
            }
            while open.pop_if(|it| it.0 == 0).is_some() {}
        }
        if open.is_empty() { None } else { malformed() }
    }

    /// It must have no flaw. `objects` are what its own stand for.
    pub fn read(&self, names: &Names, objects: &[ObjectId]) -> Result<Formula, String> {
        let term = |&at: &u32| {
            objects.get(at as usize).map_or_else(
                || Term::Parameter((at as usize - objects.len()) as u8),
                |&it| Term::Constant(it),
            )
        };
        let mut read = Vec::<Formula>::new();
        for part in self.parts.iter().rev() {
            let is_positive =
                matches!(part, Part::True(..) | Part::Same(_) | Part::And(_) | Part::All(_));
            let formula = match part {
                Part::True(name, args) | Part::False(name, args) => Formula::fact(
                    Pattern {
                        predicate: names.predicate(name, args.len())?,
                        terms: args.iter().map(term).collect(),
                    },
                    is_positive,
                ),
                Part::Same([a, b]) | Part::Different([a, b]) => Formula::Equality(Equality {
                    left: term(a),
                    right: term(b),
                    equal: is_positive,
                }),
                Part::Compare(it) => {
                    let comparison = it.read(names, &|args| {
                        Ok(args.iter().copied().map(ObjectId).collect::<Args>())
                    })?;
                    Formula::Comparison(comparison.map(|it| Pattern {
                        predicate: it.predicate,
                        terms: it.args.iter().map(|arg| term(&arg.0)).collect(),
                    }))
                }
                Part::And(count) | Part::Or(count) => Formula::Junction {
                    is_all: is_positive,
                    parts: read.drain(read.len() - *count as usize..).rev().collect(),
                },
                Part::All(ty) | Part::Any(ty) => Formula::Quantifier {
                    is_all: is_positive,
                    ty: names.ty(ty)?,
                    body: read.pop().unwrap_or_default().into(),
                },
            };
            read.push(formula);
        }
        Ok(read.pop().unwrap_or_default())
    }
}
