//! Ground formulas, as gates over literals and comparisons. Equal parts are shared, and no normal form
//! is made, so a circuit is never larger than its formulas with their quantifiers written out.

use std::collections::HashMap;

use super::facts::{Facts, Lit};
use super::numeric::{ComparisonId, Numbers};
use crate::collections::sort;
use crate::model::{
    Atom, Comparison, Formula, Instance, MOST_FORMULA_WORK, ObjectId, PART_WORK, Precondition,
    Relation, ids,
};

ids! {
    /// A gate in a [`Circuit`].
    pub(crate) GateId;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Node {
    Constant(bool),
    Lit(Lit),
    /// Never an equality: that is two of these.
    Comparison(ComparisonId),
    Gate(GateId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Connective {
    All,
    Any,
    /// Only where a negation cannot be moved inward: around a recursive fact, or a comparison that may
    /// be undefined.
    Not,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Gate {
    pub connective: Connective,
    pub inputs: Vec<Node>,
}

/// Gates form cycles only through recursive facts, and never through a negation.
#[derive(Debug, Default)]
pub(crate) struct Circuit {
    pub gates: Vec<Gate>,
    index: HashMap<Gate, GateId>,
    derived: HashMap<(Atom, bool), Node>,
    /// The recursive facts whose gates have no inputs yet.
    pending: Vec<(Atom, GateId)>,
    size: usize,
}

impl Circuit {
    pub fn bytes(&self) -> usize {
        20 * self.size + 100 * (self.gates.len() + self.derived.len())
    }

    /// What has to hold together for a node to hold.
    pub fn conjuncts(&self, node: Node) -> Vec<Node> {
        match node {
            Node::Constant(true) => Vec::new(),
            Node::Gate(id) if self.gates[id.index()].connective == Connective::All => {
                self.gates[id.index()].inputs.clone()
            }
            _ => vec![node],
        }
    }

    fn gate(&mut self, gate: Gate) -> Node {
        self.size += gate.inputs.len();
        Node::Gate(*self.index.entry(gate).or_insert_with_key(|gate| {
            self.gates.push(gate.clone());
            GateId::new(self.gates.len() - 1)
        }))
    }

    /// No part may be a constant.
    fn junction(&mut self, is_all: bool, parts: Vec<Node>) -> Node {
        let mut inputs = if is_all {
            parts.into_iter().flat_map(|part| self.conjuncts(part)).collect()
        } else {
            parts
        };
        sort(&mut inputs);
        inputs.dedup();
        match inputs[..] {
            [] => Node::Constant(is_all),
            [only] => only,
            _ => self.gate(Gate {
                connective: if is_all { Connective::All } else { Connective::Any },
                inputs,
            }),
        }
    }

    fn negation(&mut self, node: Node) -> Node {
        match node {
            Node::Constant(value) => Node::Constant(!value),
            _ => self.gate(Gate { connective: Connective::Not, inputs: vec![node] }),
        }
    }
}

/// Makes formulas ground.
pub(super) struct Wirer<'a> {
    pub problem: &'a Instance,
    /// The problem with every fact that may ever hold, of those that formulas read.
    pub possible: &'a Instance,
    pub circuit: &'a mut Circuit,
    pub facts: &'a mut Facts,
    pub numbers: &'a mut Numbers,
    pub work: usize,
}

impl Wirer<'_> {
    /// If so, its nodes mean nothing. It cannot pause, and so gives up sooner than an evaluation does.
    pub fn has_given_up(&self) -> bool {
        self.work > MOST_FORMULA_WORK / 4
    }

    /// The node that holds where a formula has the `wanted` value.
    pub fn node(&mut self, formula: &Formula, wanted: bool, args: &mut Vec<ObjectId>) -> Node {
        self.work += PART_WORK;
        match formula {
            Formula::Fact(Precondition { pattern, positive }) => {
                self.fact(pattern.bind(args), *positive == wanted)
            }
            Formula::Equality(equality) => Node::Constant(equality.holds(args) == wanted),
            Formula::Comparison(comparison) => self.comparison(comparison, wanted, args),
            Formula::Junction { is_all, parts } => {
                self.join(*is_all == wanted, parts, |this, part| this.node(part, wanted, args))
            }
            Formula::Quantifier { .. } if self.has_given_up() => Node::Constant(false),
            Formula::Quantifier { is_all, ty, body } => {
                let objects = self.possible.candidates((body, !is_all), args, *ty);
                self.work += PART_WORK + objects.len();
                self.join(*is_all == wanted, objects, |this, object| {
                    args.push(object);
                    let node = this.node(body, wanted, args);
                    args.pop();
                    node
                })
            }
        }
    }

    /// Gives one recursive fact its inputs, and says whether there was one left.
    pub fn close_one(&mut self) -> bool {
        let Some((atom, gate)) = self.circuit.pending.pop() else { return false };
        self.circuit.gates[gate.index()].inputs = vec![self.rules(&atom, true)];
        true
    }

    fn join<T>(
        &mut self,
        is_all: bool,
        items: impl IntoIterator<Item = T>,
        mut node: impl FnMut(&mut Self, T) -> Node,
    ) -> Node {
        let mut parts = Vec::new();
        for item in items {
            match node(self, item) {
                Node::Constant(value) if value == is_all => {}
                decisive @ Node::Constant(_) => return decisive,
                part => parts.push(part),
            }
        }
        self.work += if parts.len() > 1 { 40 + 4 * parts.len() } else { 0 };
        self.circuit.junction(is_all, parts)
    }

    fn fact(&mut self, atom: Atom, wanted: bool) -> Node {
        let schema = self.problem.schema();
        if schema.is_derived(atom.predicate) {
            return self.derived(atom, wanted);
        }
        let may_hold = self.possible.holds(&atom);
        if !may_hold || schema.is_static(atom.predicate) {
            return Node::Constant(may_hold == wanted);
        }
        Node::Lit(
            self.facts.enter(self.problem, &crate::model::Condition { atom, positive: wanted }),
        )
    }

    fn derived(&mut self, atom: Atom, wanted: bool) -> Node {
        let key = (atom, wanted);
        self.work += PART_WORK;
        if let Some(&known) = self.circuit.derived.get(&key) {
            return known;
        }
        let node = if self.problem.schema().cycle(key.0.predicate).is_none() {
            self.rules(&key.0, wanted)
        } else if wanted {
            let gate = GateId::new(self.circuit.gates.len());
            self.circuit.gates.push(Gate { connective: Connective::Any, inputs: Vec::new() });
            self.circuit.pending.push((key.0.clone(), gate));
            Node::Gate(gate)
        } else {
            let fact = self.derived(key.0.clone(), true);
            self.circuit.negation(fact)
        };
        self.circuit.derived.insert(key, node);
        node
    }

    fn rules(&mut self, atom: &Atom, wanted: bool) -> Node {
        let problem = self.problem;
        self.join(!wanted, problem.rules_for(atom), |this, body| {
            this.node(body, wanted, &mut atom.args.to_vec())
        })
    }

    fn comparison(&mut self, comparison: &Comparison, wanted: bool, args: &[ObjectId]) -> Node {
        let ground = self.numbers.bind_comparison(self.problem, comparison, args);
        if ground.numbers().next().is_none() {
            return Node::Constant(ground.holds(|_| f64::NAN) == wanted);
        } else if !wanted && self.numbers.may_be_undefined(&ground) {
            let node = self.comparison(comparison, true, args);
            return self.circuit.negation(node);
        }
        let relation = if wanted { ground.relation } else { ground.relation.negated() };
        let halves = if relation == Relation::Equal {
            &[Relation::AtLeast, Relation::AtMost][..]
        } else {
            &[relation]
        };
        self.join(true, halves, |this, &relation| {
            Node::Comparison(this.numbers.intern(Comparison { relation, ..ground.clone() }))
        })
    }
}
