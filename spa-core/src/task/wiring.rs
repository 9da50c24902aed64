//! The translation of what a world has beyond STRIPS. It finds the gates, comparisons and variables that
//! matter, numbers them after the literals, and gives the task its steps, axioms and aliases.

use std::sync::Arc;

use super::bits::{self, FactId};
use super::literals::Literals;
use super::logic::{Case, Flip, Gates, Logic};
use super::numbering::Numbering;
use super::strips::{ALWAYS, Task, TaskOp};
use crate::Error;
use crate::collections::{Lists, components, sort, sort_by};
use crate::meter::Meter;
use crate::operators::{
    Connective, Extension, Extensions, GateId, Lit, Node, OpId, Operator, Operators,
};

pub(super) struct Wiring<'a> {
    extensions: &'a Extensions,
    numbering: Numbering<'a>,
    /// By extension, whether a useful operator has it.
    is_used: Vec<bool>,
    /// By literal, whether a formula that matters reads it.
    is_read: Vec<bool>,
    /// By gate of the circuit: its position in `gates`, if it matters.
    positions: Vec<Option<u32>>,
    gates: Vec<GateId>,
    /// The nodes that have come to matter, and are yet to be looked into.
    pending: Vec<Node>,
    /// The fact of the first gate, and that of each in `gates`.
    first: usize,
    facts: Vec<FactId>,
}

/// Finding what matters.
impl<'a> Wiring<'a> {
    pub fn new(
        extensions: &'a Extensions,
        operators: &Operators,
        meter: &Meter,
    ) -> Result<Self, Error> {
        if extensions.goals.contains(&Node::Constant(false)) {
            return Err(Error::Unsolvable);
        }
        meter.charge(2 * operators.len());
        let (is_used, positions) =
            (vec![false; extensions.all.len()], vec![None; extensions.circuit.gates.len()]);
        let (numbering, pending) =
            (Numbering::new(extensions, operators), extensions.goals.clone());
        Ok(Self {
            extensions,
            numbering,
            is_used,
            is_read: vec![false; 2 * operators.facts.len()],
            positions,
            gates: Vec::new(),
            pending,
            first: 0,
            facts: Vec::new(),
        })
    }

    /// Takes in what a useful operator reads.
    pub fn admit(&mut self, op: OpId) {
        let Some((at, extension)) = self.extensions.of(op) else { return };
        if !std::mem::replace(&mut self.is_used[at], true) {
            self.pending.extend(
                extension
                    .conditions
                    .iter()
                    .chain(extension.cases.iter().flat_map(|it| &it.condition)),
            );
            self.pending
                .extend(extension.arithmetic.conditions.iter().map(|&id| Node::Comparison(id)));
        }
    }

    /// Looks into one thing that has come to matter, and gives the operators that it makes useful.
    /// `None` if nothing is left.
    pub fn advance(&mut self, literals: &mut Literals) -> Option<Vec<OpId>> {
        let Some(node) = self.pending.pop() else {
            let (writers, indicated) = self.numbering.next_variable()?;
            self.pending.extend(indicated);
            return Some(writers);
        };
        match node {
            // A condition may be wanted false, to keep an effect from firing.
            Node::Lit(lit) if !std::mem::replace(&mut self.is_read[lit.index()], true) => {
                literals.need(lit);
                return Some(literals.makers[(!lit).index()].to_vec());
            }
            Node::Comparison(id) => self.numbering.need(id),
            Node::Gate(id) if self.positions[id.index()].is_none() => {
                self.positions[id.index()] = Some(self.gates.len() as u32);
                self.gates.push(id);
                self.pending.extend(&self.extensions.circuit.gates[id.index()].inputs);
            }
            _ => {}
        }
        Some(Vec::new())
    }
}

/// Building.
impl Wiring<'_> {
    /// `task` has no operator yet, and only literals for its facts and goals. Gives its number of facts.
    pub async fn build(
        mut self,
        task: &mut Task<'_>,
        (operators, useful): (&Operators, &[OpId]),
        literals: &Literals,
        meter: &Meter,
    ) -> Result<usize, Error> {
        let extensions = self.extensions;
        let steps: Vec<_> =
            useful.iter().filter_map(|&op| Some((operators.get(op), extensions.of(op)?))).collect();
        let touches_fact = |Operator { needs, effects, .. }: Operator, it: &Extension| {
            let mut lits = needs.iter().copied().chain(effects.iter().flat_map(|&lit| [lit, !lit]));
            lits.any(|lit| literals.fact(lit).is_some())
                || !(it.conditions.is_empty() && it.cases.is_empty())
        };
        let kinds: Vec<_> =
            steps.iter().map(|&(op, (at, it))| (at, touches_fact(op, it))).collect();
        let numeric_ops = self.numbering.ops(1 + literals.needed.len(), &kinds, meter).await;
        self.first = 1 + literals.needed.len() + self.numbering.test_count();
        let mut gates = self.gates(literals, meter).await;
        let cases = extensions.all.iter().zip(&self.is_used).map(|(extension, &is_used)| {
            extension
                .as_ref()
                .filter(|_| is_used)
                .map_or_else(Arc::default, |it| self.cases(it, literals))
        });
        let (cases, mut parents): (Vec<_>, _) = (cases.collect(), Vec::new());
        let goals: Vec<_> =
            extensions.goals.iter().map(|&goal| self.fact(goal, literals)).collect();
        task.goals = distinct(task.goals.iter().copied().chain(goals));
        for (&(operator, (_, extension)), numeric) in steps.iter().zip(&numeric_ops) {
            let fact = |&lit: &Lit| literals.fact(lit);
            let needs = operator
                .needs
                .iter()
                .filter_map(fact)
                .chain(self.numbering.needs(&extension.arithmetic));
            let needs = distinct(
                needs.chain(extension.conditions.iter().map(|&it| self.fact(it, literals))),
            );
            let effects = certain_effects(operator, extension);
            let adds =
                effects.iter().filter_map(fact).chain(numeric.gains.iter().map(|gain| gain.fact));
            let cost = extension.arithmetic.cost.as_constant().map_or(0.0, |cost| cost.max(0.0));
            task.push(
                needs.iter().copied(),
                adds,
                effects.iter().filter_map(|&lit| fact(&!lit)),
                cost,
            );
            task.report()?;
            meter.tick(20 + 3 * (needs.len() + effects.len())).await;
        }
        for (step, &(_, (at, _))) in (0..).map(TaskOp).zip(&steps) {
            let giving: Vec<_> = cases[at]
                .iter()
                .filter(|case| case.flips.iter().any(|flip| flip.on.is_some()))
                .collect();
            for case in giving {
                let needs = distinct(task.needs(step).iter().chain(&case.condition).copied());
                let (adds, deletes) =
                    (case.flips.iter().filter_map(|it| it.on), task.deletes(step).to_vec());
                task.push(
                    needs.into_iter(),
                    adds,
                    deletes.into_iter().chain(case.flips.iter().filter_map(|it| it.off)),
                    0.0,
                );
                parents.push(Some(step));
                task.report()?;
                meter.tick(40).await;
            }
        }
        for (gate, connective) in gates.connectives.iter().enumerate() {
            let (fact, inputs) = (gates.fact(gate), &gates.inputs[gate]);
            let size = if *connective == Connective::All { inputs.len().max(1) } else { 1 };
            for needs in inputs.chunks(size).filter(|_| *connective != Connective::Not) {
                task.push(needs.iter().copied(), [fact].into_iter(), [].into_iter(), 0.0);
                parents.push(None);
            }
            meter.tick(8 * inputs.len()).await;
        }
        gates.indicators = self
            .numbering
            .indicators()
            .map(|(variable, node)| (variable, self.fact(node, literals)))
            .collect();
        gates.assumed.extend(gates.indicators.iter().flat_map(|it| self.numbering.readers(it.0)));
        let fact_count = self.first + gates.connectives.len();
        task.initial.resize(bits::words(fact_count), 0);
        task.numeric = self.numbering.finish(numeric_ops, task.op_count(), &mut task.initial);
        if !(gates.connectives.is_empty()
            && gates.indicators.is_empty()
            && cases.iter().all(|it| it.is_empty()))
        {
            let bytes = 16 * (steps.len() + parents.len())
                + 40 * gates.connectives.len()
                + 8 * gates.inputs.total();
            let cases = steps.iter().map(|&(_, (at, _))| cases[at].clone()).collect();
            task.start_with(Logic { gates: Arc::new(gates), cases, parents, bytes });
        }
        Ok(fact_count)
    }

    /// A constant here is true: the one that is false stands only in an empty disjunction.
    fn fact(&self, node: Node, literals: &Literals) -> FactId {
        match node {
            Node::Constant(_) => ALWAYS,
            Node::Lit(lit) => literals.fact(lit).unwrap_or(ALWAYS),
            Node::Comparison(id) => self.numbering.fact(id),
            Node::Gate(id) => {
                self.positions[id.index()].map_or(ALWAYS, |at| self.facts[at as usize])
            }
        }
    }

    /// Puts the gates in order, and gives each its fact.
    async fn gates(&mut self, literals: &Literals, meter: &Meter) -> Gates {
        let (circuit, mut edges) = (&self.extensions.circuit, Lists::default());
        for id in &self.gates {
            for input in &circuit.gates[id.index()].inputs {
                if let Node::Gate(input) = input {
                    self.positions[input.index()].into_iter().for_each(|at| edges.push(at));
                }
            }
            edges.close();
        }
        let (mut gates, mut order) = (Gates { first: self.first, ..Gates::default() }, Vec::new());
        for members in components(self.gates.len(), |at| &edges[at]) {
            let is_cycle = members.len() > 1 || edges[members[0] as usize].contains(&members[0]);
            let cycle =
                order.len() as u32..(order.len() + if is_cycle { members.len() } else { 0 }) as u32;
            gates.cycles.extend(members.iter().map(|_| cycle.clone()));
            order.extend(members);
        }
        meter.tick(40 * order.len() + 4 * edges.total()).await;
        self.facts = vec![ALWAYS; order.len()];
        order.iter().enumerate().for_each(|(gate, &at)| self.facts[at as usize] = gates.fact(gate));
        for &at in &order {
            let gate = &circuit.gates[self.gates[at as usize].index()];
            let inputs = gate.inputs.iter().filter(|&&it| it != Node::Constant(false));
            gates.inputs.push_list(&distinct(inputs.map(|&it| self.fact(it, literals))));
            gates
                .assumed
                .extend((gate.connective == Connective::Not).then_some(self.facts[at as usize]));
            gates.connectives.push(gate.connective);
        }
        let readers = Lists::gather(meter, self.first + order.len(), order.len(), |gate, sink| {
            gates.inputs[gate].iter().for_each(|fact| sink.put(fact.index(), gate as u32));
        });
        Gates { readers: readers.await, ..gates }
    }

    /// Those that have a condition, and touch a fact of the task.
    fn cases(&self, extension: &Extension, literals: &Literals) -> Arc<[Case]> {
        let cases =
            extension.cases.iter().filter(|case| !case.condition.is_empty()).filter_map(|case| {
                let flips = case.effects.iter().map(|&lit| Flip {
                    on: literals.fact(lit),
                    off: literals.fact(!lit),
                    is_add: lit.is_positive(),
                });
                let flips: Vec<_> = flips.filter(|flip| flip.on.or(flip.off).is_some()).collect();
                let condition = distinct(case.condition.iter().map(|&it| self.fact(it, literals)));
                (!flips.is_empty()).then_some(Case { condition, flips })
            });
        cases.collect()
    }
}

/// What an operator makes true in every state, unless a conditional add undoes one of its deletes.
fn certain_effects(operator: Operator, extension: &Extension) -> Vec<Lit> {
    let cases = extension.cases.iter().filter(|case| case.condition.is_empty());
    let mut effects: Vec<Lit> =
        operator.effects.iter().chain(cases.flat_map(|case| &case.effects)).copied().collect();
    if effects.len() > operator.effects.len() {
        sort_by(&mut effects, |a, b| b.cmp(a));
        effects.dedup_by_key(|lit| lit.fact());
    }
    effects
}

fn distinct(facts: impl Iterator<Item = FactId>) -> Vec<FactId> {
    let mut facts: Vec<_> = facts.collect();
    sort(&mut facts);
    facts.dedup();
    facts
}
