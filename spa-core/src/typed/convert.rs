//! Conversions between the values that users hold and a problem's ids.

use super::condition::{Compound, Parts};
use super::domain::Unpacked;
use super::{Domain, Fact, Literal, Object};
use crate::ProblemError;
use crate::model::Term;
use crate::model::{
    Args, Atom, Call, Condition, Constant, Identity, Instance, ObjectId, Schema, Token, limits,
};

/// From ids to values.
impl Instance {
    fn identities(&self, args: &[ObjectId]) -> impl Iterator<Item = Identity> {
        args.iter().map(|&arg| self.object(arg).clone())
    }

    pub fn to_fact<D: Domain>(&self, atom: &Atom) -> Fact<D> {
        let schema = self.schema().clone();
        if !atom.is_formula() {
            return Fact::new(schema, atom.predicate, self.identities(&atom.args));
        }
        let mut parts = Parts::new(&schema);
        let formula = atom.formula().map_terms(&mut |term| match term {
            Term::Constant(id) => parts.object(&Object::new(self.object(id).clone())),
            variable => variable,
        });
        parts.finish(&formula)
    }

    pub fn to_literal<D: Domain>(&self, condition: &Condition) -> Literal<D> {
        Literal { fact: self.to_fact(&condition.atom), positive: condition.positive }
    }

    pub fn to_action<D: Domain>(&self, call: &Call) -> D::Action {
        D::__pack(self.schema(), call.action, &mut self.identities(&call.args))
    }
}

/// From values to ids.
impl Instance {
    pub fn to_id<D: Domain>(&self, object: &Object<D>) -> Result<ObjectId, ProblemError> {
        self.id_of(&object.identity)
    }

    fn id_of(&self, identity: &Identity) -> Result<ObjectId, ProblemError> {
        let Identity { ty, key } = identity;
        self.find_object(identity).ok_or_else(|| match self.schema().types.get(ty.index()) {
            Some(ty) => ProblemError::UnknownObject {
                object: key.to_string(),
                type_name: ty.name.clone(),
                key_type: key.host_type(),
            },
            None => ProblemError::WrongDomain,
        })
    }

    fn to_args<'a>(
        &self,
        schema: &Schema,
        args: impl Iterator<Item = &'a Identity>,
    ) -> Result<Args, ProblemError> {
        if schema != self.schema() {
            return Err(ProblemError::WrongDomain);
        }
        args.map(|arg| self.id_of(arg)).collect()
    }

    pub fn to_atom<D: Domain>(&self, fact: &Fact<D>) -> Result<Atom, ProblemError> {
        let args = self.to_args(&fact.schema, fact.args.iter().map(|arg| &arg.identity))?;
        let formula = match fact.compound.as_deref() {
            None => return Ok(Atom { predicate: fact.predicate, args }),
            Some(Compound::Formula(formula)) => formula,
            Some(Compound::Mixed) => return Err(ProblemError::WrongDomain),
            Some(Compound::TooDeep) => {
                return Err(ProblemError::TooMany {
                    what: "levels of nesting in a condition",
                    limit: limits::DEPTH,
                });
            }
        };
        for comparison in formula.comparisons() {
            let tokens = || comparison.left.0.iter().chain(&comparison.right.0);
            if tokens().count() > limits::TOKENS {
                let what = "operands and operations in a comparison";
                return Err(ProblemError::TooMany { what, limit: limits::TOKENS });
            }
            for token in tokens() {
                if let &Token::Constant(Constant(value)) = token
                    && !value.is_finite()
                {
                    let (least, most) = (f64::NEG_INFINITY, f64::INFINITY);
                    return Err(ProblemError::OutOfRange {
                        number: fact.to_string(),
                        value,
                        least,
                        most,
                    });
                }
            }
        }
        Ok(formula.condition().atom.map(|at| args[at.index()]))
    }

    pub fn to_condition<D: Domain>(&self, literal: &Literal<D>) -> Result<Condition, ProblemError> {
        Ok(Condition { atom: self.to_atom(&literal.fact)?, positive: literal.positive })
    }

    pub fn to_call<D: Domain>(&self, action: &D::Action) -> Result<Call, ProblemError> {
        let Unpacked { schema, action, args } = D::__unpack(action);
        Ok(Call { action, args: self.to_args(&schema, args.iter())? })
    }
}
