//! Facts and actions as text, in the notation that their domain was written in.

use super::{Formula, Pattern, Tables, Term};
use std::fmt::{self, Display};

use super::{
    Args, Atom, Call, Comparison, Condition, Expression, Instance, Key, ObjectId, Operation, Part,
    Relation, fold,
};

/// How a domain's facts and actions are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Notation {
    /// `on(a, b)` and `!on(a, b)`.
    #[default]
    Rust,
    /// `(on a b)` and `(not (on a b))`.
    Pddl,
}

impl Notation {
    /// A name applied to arguments.
    pub fn applied<A: Display>(
        self,
        name: &str,
        args: impl Iterator<Item = A> + Clone,
    ) -> impl Display {
        fmt::from_fn(move |f| {
            let (first, rest) = match self {
                Self::Rust => write!(f, "{name}(").map(|()| ("", ", "))?,
                Self::Pddl => write!(f, "({name}").map(|()| (" ", " "))?,
            };
            for (at, arg) in args.clone().enumerate() {
                write!(f, "{}{arg}", if at == 0 { first } else { rest })?;
            }
            f.write_str(")")
        })
    }

    /// A fact, or its negation.
    pub fn signed(self, positive: bool, fact: impl Display) -> impl Display {
        fmt::from_fn(move |f| match (positive, self) {
            (true, _) => write!(f, "{fact}"),
            (false, Self::Rust) => write!(f, "!{fact}"),
            (false, Self::Pddl) => write!(f, "(not {fact})"),
        })
    }

    /// `left == right`, or its negation.
    pub fn compared(self, equal: bool, left: &Key, right: &Key) -> String {
        match self {
            Self::Rust => format!("{left} {} {right}", if equal { "==" } else { "!=" }),
            Self::Pddl => self.signed(equal, self.applied("=", [left, right].iter())).to_string(),
        }
    }

    /// A number. Rust writes one that has no arguments as a bare name.
    pub fn number<A: Display>(self, name: &str, args: impl Iterator<Item = A> + Clone) -> String {
        if self == Self::Rust && args.clone().next().is_none() {
            return name.to_owned();
        }
        self.applied(name, args).to_string()
    }

    pub fn expression<N>(self, expression: &Expression<N>, show: impl Fn(&N) -> String) -> String {
        // How tightly the text binds: a sum least, then a product, then all else.
        const TIGHT: u8 = 2;
        let enclosed = |(text, binds): (String, u8), least| {
            if binds < least { format!("({text})") } else { text }
        };
        let symbol = |op| ["+", "-", "*", "/", "min", "max", "-", "abs"][op as usize];
        let (text, _) = fold(&expression.0, |part: Part<N, (String, u8)>| match (part, self) {
            (Part::Constant(value), _) => (show_value(value), TIGHT),
            (Part::Number(number), _) => (show(number), TIGHT),
            (Part::Unary(op, a), Self::Pddl) => (format!("({} {})", symbol(op), a.0), TIGHT),
            (Part::Binary(op, a, b), Self::Pddl) => {
                (format!("({} {} {})", symbol(op), a.0, b.0), TIGHT)
            }
            (Part::Unary(Operation::Negate, a), _) => (format!("-{}", enclosed(a, TIGHT)), TIGHT),
            (Part::Unary(op, a), _) => (format!("{}({})", symbol(op), a.0), TIGHT),
            (Part::Binary(op @ (Operation::Min | Operation::Max), a, b), _) => {
                (format!("{}({}, {})", symbol(op), a.0, b.0), TIGHT)
            }
            (Part::Binary(op, a, b), _) => {
                let binds = u8::from(matches!(op, Operation::Multiply | Operation::Divide));
                (format!("{} {} {}", enclosed(a, binds), symbol(op), enclosed(b, binds + 1)), binds)
            }
        });
        text
    }

    pub fn comparison<N>(self, comparison: &Comparison<N>, show: impl Fn(&N) -> String) -> String {
        let [left, right] =
            [&comparison.left, &comparison.right].map(|it| self.expression(it, &show));
        match (self, comparison.relation) {
            _ if comparison.asks_only_for_a_value() => format!("a value for {left}"),
            (Self::Rust, relation) => format!("{left} {} {right}", relation.symbol()),
            (Self::Pddl, Relation::Equal) => format!("(= {left} {right})"),
            (Self::Pddl, Relation::Unequal) => format!("(not (= {left} {right}))"),
            (Self::Pddl, relation) => format!("({} {left} {right})", relation.symbol()),
        }
    }
}

impl Tables {
    /// A formula inside so many quantifiers, with `object` for the text of each constant.
    pub fn show_formula(
        &self,
        formula: &Formula,
        object: &impl Fn(ObjectId) -> String,
        depth: usize,
    ) -> String {
        let notation = self.notation;
        let variable = |at: usize| {
            let name =
                ["x", "y", "z"].get(at).map_or_else(|| format!("x{at}"), |&name| name.into());
            if notation == Notation::Pddl { format!("?{name}") } else { name }
        };
        let term = |&term: &Term| match term {
            Term::Constant(id) => object(id),
            Term::Parameter(at) => variable(at.into()),
        };
        let pattern = |Pattern { predicate, terms }: &Pattern| match self.predicate(*predicate) {
            it if it.is_number() => notation.number(&it.name, terms.iter().map(term)),
            it => notation.applied(&it.name, terms.iter().map(term)).to_string(),
        };
        let part = |part: &Formula| match (self.show_formula(part, object, depth), part, notation) {
            (text, Formula::Junction { .. }, Notation::Rust) => format!("({text})"),
            (text, ..) => text,
        };
        match (formula, notation) {
            (Formula::Fact(it), _) => {
                notation.signed(it.positive, pattern(&it.pattern)).to_string()
            }
            (Formula::Equality(it), _) => notation.compared(
                it.equal,
                &Key::name(&term(&it.left)),
                &Key::name(&term(&it.right)),
            ),
            (Formula::Comparison(it), _) => notation.comparison(it, pattern),
            (Formula::Junction { is_all, parts }, Notation::Pddl) => notation
                .applied(if *is_all { "and" } else { "or" }, parts.iter().map(part))
                .to_string(),
            (Formula::Junction { is_all, parts }, _) if parts.is_empty() => is_all.to_string(),
            (Formula::Junction { is_all, parts }, _) => parts
                .iter()
                .map(part)
                .collect::<Vec<_>>()
                .join(if *is_all { " && " } else { " || " }),
            (Formula::Quantifier { is_all, ty, body }, _) => {
                let (name, ty) = (variable(depth), &self.types[ty.index()].name);
                let body = self.show_formula(body, object, depth + 1);
                match notation {
                    Notation::Pddl => format!(
                        "({} (?{} - {ty}) {body})",
                        if *is_all { "forall" } else { "exists" },
                        &name[1..]
                    ),
                    Notation::Rust => {
                        format!("{}(|{name}: {ty}| {body})", if *is_all { "all" } else { "any" })
                    }
                }
            }
        }
    }
}

/// The shortest digits that give the value back.
pub fn show_value(value: f64) -> String {
    if value.is_nan() { "undefined".into() } else { value.to_string() }
}

impl Instance {
    pub fn key(&self, object: ObjectId) -> &Key {
        &self.object(object).key
    }

    pub(super) fn show_applied(&self, name: &str, args: &Args) -> String {
        self.schema().notation.applied(name, args.iter().map(|&arg| self.key(arg))).to_string()
    }

    pub fn show_call(&self, call: &Call) -> String {
        self.show_applied(&self.schema().action(call.action).name, &call.args)
    }

    /// A fact, a number, an entry of a cost table, or a formula.
    pub fn show_atom(&self, atom: &Atom) -> String {
        let notation = self.schema().notation;
        if atom.is_formula() {
            return self.schema().show_formula(
                &atom.formula(),
                &|object| self.key(object).to_string(),
                0,
            );
        }
        let declared = self.schema().predicate(atom.predicate);
        if declared.is_number() {
            return notation.number(&declared.name, atom.args.iter().map(|&arg| self.key(arg)));
        }
        self.show_applied(&declared.name, &atom.args)
    }

    pub fn show_condition(&self, Condition { atom, positive }: &Condition) -> String {
        self.schema().notation.signed(*positive, self.show_atom(atom)).to_string()
    }

    /// What a comparison finds in the state that `value` reads: "has 2" if its left side is its
    /// only number, and otherwise "x is 2 and y is 3".
    pub fn show_amounts(
        &self,
        comparison: &Comparison<Atom>,
        value: impl Fn(&Atom) -> f64,
    ) -> String {
        let mut numbers: Vec<&Atom> = Vec::new();
        for number in comparison.numbers() {
            numbers.extend((!numbers.contains(&number)).then_some(number));
        }
        let amount = |it: &&Atom| format!("{} is {}", self.show_atom(it), show_value(value(it)));
        match (&numbers[..], comparison.left.0.len()) {
            ([], _) => "that is never so".into(),
            ([only], 1) if comparison.left.numbers().count() == 1 && !value(only).is_nan() => {
                format!("has {}", show_value(value(only)))
            }
            _ => numbers.iter().map(amount).collect::<Vec<_>>().join(" and "),
        }
    }
}

impl Display for super::Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.least.0, self.most.0) {
            (f64::NEG_INFINITY, f64::INFINITY) => f.write_str("finite"),
            (f64::NEG_INFINITY, most) => write!(f, "at most {most}"),
            (least, f64::INFINITY) => write!(f, "at least {least}"),
            (least, most) => write!(f, "between {least} and {most}"),
        }
    }
}
