//! A signature is what a domain declares, without the bodies of its actions. Actions and problems
//! are checked against it. It travels from `domain!` to `problem!` as text.

use std::collections::HashMap;
use std::fmt::Write;

use crate::name::Name;
use crate::report::{Report, suggest};
use crate::syntax::Call;

/// A position among the types.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct TypeId(pub usize);

/// Declarations of one kind, by position and by name.
pub struct Table<T> {
    pub rows: Vec<(String, T)>,
    /// Leaves out the names whose declaration is wrong.
    index: HashMap<String, usize>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self { rows: Vec::new(), index: HashMap::new() }
    }
}

impl<T> Table<T> {
    pub fn push(&mut self, name: &str, value: T) {
        self.index.insert(name.to_owned(), self.rows.len());
        self.rows.push((name.to_owned(), value));
    }

    /// Adds a declaration. After a second one of a name, a use could mean either, so none is checked.
    pub fn declare(&mut self, name: &Name, value: T, report: &mut Report) {
        let is_taken = self.index.contains_key(&name.text);
        self.push(&name.text, value);
        if is_taken {
            report.error(name.span(), format!("`{name}` is declared twice"));
            self.withdraw(&name.text, report);
        }
    }

    /// Makes every use of a name pass unchecked.
    pub fn withdraw(&mut self, name: &str, report: &mut Report) {
        self.index.remove(name);
        report.excuse(name);
    }

    pub fn find(&self, name: &str) -> Option<(usize, &T)> {
        self.index.get(name).map(|&at| (at, &self.rows[at].1))
    }

    /// Finds a name, or reports it as an unknown `kind`.
    pub fn resolve(&self, name: &Name, kind: &str, report: &mut Report) -> Option<usize> {
        let found = self.index.get(&name.text).copied();
        if found.is_none() {
            let hint = || suggest(&name.text, self.names(), "");
            report.unknown(name, || format!("unknown {kind} `{name}`{}", hint()));
        }
        found
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.rows.iter().map(|(name, _)| name.as_str())
    }
}

/// Constants, parameters or objects. A type is `None` only after a mistake has been reported.
pub type Typed = Table<Option<TypeId>>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Predicate,
    CostTable,
    Number,
}

impl Kind {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Predicate => "predicate",
            Self::CostTable => "cost table",
            Self::Number => "number",
        }
    }

    pub fn keyword(self) -> &'static str {
        ["pred", "cost", "num"][self as usize]
    }

    pub fn of_keyword(word: &str) -> Option<Self> {
        [Self::Predicate, Self::CostTable, Self::Number].into_iter().find(|it| it.keyword() == word)
    }
}

/// A predicate, a cost table or a number.
pub struct Predicate {
    pub kind: Kind,
    pub is_derived: bool,
    pub parameters: Typed,
}

#[derive(Default)]
pub struct Signature {
    /// Each with its parent. There is no cycle.
    pub types: Table<Option<TypeId>>,
    pub constants: Typed,
    pub predicates: Table<Predicate>,
    pub actions: Table<()>,
}

impl Signature {
    pub fn type_name(&self, ty: TypeId) -> &str {
        &self.types.rows[ty.0].0
    }

    /// `ty`, and then every type above it.
    pub fn lineage(&self, ty: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(ty), |ty| self.types.rows[ty.0].1)
    }

    pub fn is_a(&self, ty: TypeId, wanted: TypeId) -> bool {
        self.lineage(ty).any(|above| above == wanted)
    }

    pub fn resolve_type(&self, name: &Name, report: &mut Report) -> Option<TypeId> {
        let text = name.text.as_str();
        let is_numeric = ["usize", "isize", "int", "float", "number", "num"].contains(&text)
            || text.strip_prefix(['u', 'i', 'f']).is_some_and(|bits| bits.parse::<u8>().is_ok());
        if self.types.find(text).is_none() && (is_numeric || text == "bool") {
            let advice = match is_numeric {
                true => "for an amount, declare `num amount;` and change it under `set:`",
                false => "for what is true or false, declare a `pred`",
            };
            report.unknown(name, || format!("a parameter is an object, not a `{name}`; {advice}"));
            return None;
        }
        self.types.resolve(name, "type", report).map(TypeId)
    }

    /// Looks up the predicate or cost table that `call` names, and counts its arguments.
    pub fn resolve_call<A>(
        &self,
        call: &Call<A>,
        kind: Kind,
        report: &mut Report,
    ) -> Option<usize> {
        let (name, noun) = (&call.name, kind.noun());
        let Some((id, found)) = self.predicates.find(&name.text) else {
            let rows = self.predicates.rows.iter().filter(|(_, other)| {
                other.kind == kind || (other.kind, kind) == (Kind::CostTable, Kind::Number)
            });
            let hint = || suggest(&name.text, rows.map(|(name, _)| name.as_str()), "");
            report.unknown(name, || format!("unknown {noun} `{name}`{}", hint()));
            return None;
        };
        let (wanted, given) = (found.parameters.rows.len(), call.args.len());
        let message = if found.kind != kind {
            let advice = match found.kind {
                Kind::Number => format!(
                    "; write `{name} >= 1` in a condition, `set: {name} += 1` in an action, or `init: {name} = 1` in a problem"
                ),
                _ => String::new(),
            };
            format!("`{name}` is a {}, but a {noun} is needed here{advice}", found.kind.noun())
        } else if wanted != given {
            let plural = if wanted == 1 { "" } else { "s" };
            format!("`{}` takes {wanted} argument{plural}, not {given}", self.heading(id))
        } else {
            return Some(id);
        };
        report.error(name.span(), message);
        None
    }

    /// The type that a predicate wants at a position.
    pub fn wanted(&self, predicate: usize, at: usize) -> Option<TypeId> {
        self.predicates.rows[predicate].1.parameters.rows[at].1
    }

    /// Says why `arg`, of type `ty`, cannot stand at a position of a predicate, if it cannot.
    pub fn mismatch(&self, predicate: usize, at: usize, arg: &Name, ty: TypeId) -> Option<String> {
        let wanted = self.wanted(predicate, at).filter(|&wanted| !self.is_a(ty, wanted))?;
        let (found_name, wanted_name) = (self.type_name(ty), self.type_name(wanted));
        let mut message = format!(
            "`{arg}` has type `{found_name}`, but `{}` needs `{wanted_name}` here",
            self.heading(predicate)
        );
        if self.is_a(wanted, ty) {
            _ = write!(message, "; not every `{found_name}` is of the subtype `{wanted_name}`");
        }
        Some(message)
    }

    /// A predicate as it was declared: `on(top: Block, below: Place)`.
    pub fn heading(&self, predicate: usize) -> String {
        let (name, Predicate { parameters, .. }) = &self.predicates.rows[predicate];
        let parameters = parameters
            .rows
            .iter()
            .map(|(name, ty)| format!("{name}: {}", ty.map_or("_", |ty| self.type_name(ty))));
        format!("{name}({})", parameters.collect::<Vec<_>>().join(", "))
    }

    /// A line for each table and each predicate: a label, then `name:type` for each row.
    pub fn encode(&self) -> String {
        let mut text = String::new();
        let mut line = |label: &str, table: &Typed| {
            text += label;
            for (name, ty) in &table.rows {
                _ = write!(text, " {name}:{}", ty.map_or(String::new(), |ty| ty.0.to_string()));
            }
            text.push('\n');
        };
        line("types", &self.types);
        line("constants", &self.constants);
        for (name, predicate) in &self.predicates.rows {
            let label = if predicate.is_derived { "derived" } else { predicate.kind.keyword() };
            line(&format!("{label} {name}"), &predicate.parameters);
        }
        self.actions.names().fold(text + "actions", |text, name| text + " " + name)
    }

    pub fn decode(text: &str) -> Self {
        fn typed<'a>(words: impl Iterator<Item = &'a str>) -> Typed {
            let mut table = Typed::default();
            for (name, ty) in words.filter_map(|word| word.split_once(':')) {
                table.push(name, ty.parse().ok().map(TypeId));
            }
            table
        }
        let mut signature = Self::default();
        for mut words in text.lines().map(|line| line.split(' ')) {
            match words.next() {
                Some("types") => signature.types = typed(words),
                Some("constants") => signature.constants = typed(words),
                Some("actions") => words.for_each(|name| signature.actions.push(name, ())),
                label => {
                    let kind = label.and_then(Kind::of_keyword).unwrap_or(Kind::Predicate);
                    let name = words.next().unwrap_or_default();
                    signature.predicates.push(
                        name,
                        Predicate {
                            kind,
                            is_derived: label == Some("derived"),
                            parameters: typed(words),
                        },
                    );
                }
            }
        }
        signature
    }
}
