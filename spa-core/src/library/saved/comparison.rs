//! Numbers and comparisons in a file. Each side of a comparison is a list in postfix order.

use serde::{Deserialize, Serialize};

use super::names::{Names, saved_name};
use crate::model::{
    Args, Atom, Comparison, Expression, ObjectId, Operation, Relation, Schema, Token, limits,
};

const OPERATIONS: [&str; 8] = ["+", "-", "*", "/", "min", "max", "neg", "abs"];

/// A finite value.
pub(crate) type Value = serde_json::Number;

pub(crate) fn to_value(value: f64) -> Value {
    Value::from_f64(value).unwrap_or_else(|| 0.into())
}

pub(crate) fn from_value(value: &Value) -> f64 {
    value.as_f64().unwrap_or(0.0)
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct NumberRecord {
    pub number: String,
    pub args: Vec<u32>,
}

impl NumberRecord {
    pub fn new(schema: &Schema, atom: &Atom, object: impl FnMut(ObjectId) -> u32) -> Self {
        Self {
            number: saved_name(schema, atom.predicate).into(),
            args: atom.objects().map(object).collect(),
        }
    }

    pub fn read(
        &self,
        names: &Names,
        args: &impl Fn(&[u32]) -> Result<Args, String>,
    ) -> Result<Atom, String> {
        Ok(Atom {
            predicate: names.number(&self.number, self.args.len())?,
            args: args(&self.args)?,
        })
    }
}

/// A number with its value.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ValueRecord {
    #[serde(flatten)]
    pub number: NumberRecord,
    pub value: Value,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(untagged)]
enum TokenRecord {
    Constant(Value),
    Operation(String),
    Number(NumberRecord),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct ComparisonRecord {
    left: Vec<TokenRecord>,
    relation: String,
    right: Vec<TokenRecord>,
}

impl ComparisonRecord {
    pub fn new(
        schema: &Schema,
        comparison: &Comparison<Atom>,
        mut object: impl FnMut(ObjectId) -> u32,
    ) -> Self {
        let [left, right] = [&comparison.left, &comparison.right].map(|side| {
            let tokens = side.0.iter().map(|token| match token {
                Token::Constant(constant) => TokenRecord::Constant(to_value(constant.0)),
                Token::Number(number) => {
                    TokenRecord::Number(NumberRecord::new(schema, number, &mut object))
                }
                Token::Operation(op) => TokenRecord::Operation(OPERATIONS[*op as usize].into()),
            });
            tokens.collect()
        });
        Self { left, relation: comparison.relation.symbol().into(), right }
    }

    /// The arguments of each of its numbers.
    pub fn arguments(&self) -> impl Iterator<Item = &Vec<u32>> {
        self.left.iter().chain(&self.right).filter_map(|token| match token {
            TokenRecord::Number(number) => Some(&number.args),
            _ => None,
        })
    }

    /// What is wrong with it under any domain.
    pub fn flaw(&self) -> Option<String> {
        self.parse(|_| Ok(())).err()
    }

    pub fn read(
        &self,
        names: &Names,
        args: &impl Fn(&[u32]) -> Result<Args, String>,
    ) -> Result<Comparison<Atom>, String> {
        self.parse(|number| number.read(names, args))
    }

    fn parse<N>(
        &self,
        number: impl Fn(&NumberRecord) -> Result<N, String>,
    ) -> Result<Comparison<N>, String> {
        let malformed = || "a comparison is malformed".to_owned();
        let side = |records: &[TokenRecord]| {
            let (mut tokens, mut depth) = (Vec::new(), 0_usize);
            for record in records {
                let (token, operands) = match record {
                    TokenRecord::Constant(value) => (Token::constant(from_value(value)), 0),
                    TokenRecord::Number(it) => (Token::Number(number(it)?), 0),
                    TokenRecord::Operation(name) => {
                        let op = Operation::ALL
                            [OPERATIONS.iter().position(|it| it == name).ok_or_else(malformed)?];
                        (Token::Operation(op), if op.is_unary() { 1 } else { 2 })
                    }
                };
                depth = 1 + depth.checked_sub(operands).ok_or_else(malformed)?;
                tokens.push(token);
            }
            if depth == 1 && tokens.len() <= limits::TOKENS {
                Ok(Expression(tokens))
            } else {
                Err(malformed())
            }
        };
        let relation = Relation::ALL
            .into_iter()
            .find(|it| it.symbol() == self.relation)
            .ok_or_else(malformed)?;
        Ok(Comparison { left: side(&self.left)?, relation, right: side(&self.right)? })
    }
}
