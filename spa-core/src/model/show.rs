//! Facts and actions as text, in the notation that their domain was written in.

use std::fmt::{self, Display};

use super::{Args, Call, Condition, Instance, Key, ObjectId};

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

    pub fn show_condition(&self, Condition { atom, positive }: &Condition) -> String {
        let fact = self.show_applied(&self.schema().predicate(atom.predicate).name, &atom.args);
        self.schema().notation.signed(*positive, fact).to_string()
    }
}
