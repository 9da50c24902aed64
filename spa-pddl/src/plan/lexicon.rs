//! The lexicon is the names of a problem's actions and objects. It turns a step's words into a call.

use std::borrow::Cow;
use std::cell::Cell;

use spa_core::__private::{ActionId, Args, Call, Instance, Notation, ObjectId, TypeId};

use super::step::{Form, Step, Word, Words};
use crate::error::{Error, ErrorKind, Result, printable};
use crate::names::{self, Map};
use crate::source::{Source, fold};
use crate::typography;
use crate::write::Naming;

/// The names of actions that one file's words are compared with, which keeps the time linear.
const MOST_COMPARED: usize = 4_000_000;

/// Why a well-formed step is no action of the problem.
pub(super) struct Misfit<'a> {
    words: Words<'a>,
    /// The position of the word at fault.
    word: usize,
    fault: Fault,
}

#[derive(Clone, Copy)]
enum Fault {
    Action,
    Arity(ActionId),
    Object,
    Type(TypeId),
    Ambiguous,
}

pub(super) struct Lexicon<'a> {
    instance: &'a Instance,
    source: &'a Source,
    /// By their names in PDDL, in lower case.
    actions: Map<Cow<'a, str>, ActionId>,
    objects: Map<Cow<'a, str>, ObjectId>,
    /// For a `domain!`, by the exact text that `Display` gives them.
    printed_actions: Map<&'a str, ActionId>,
    printed_objects: Map<String, Vec<ObjectId>>,
    /// One bit for each number of parameters that an action has.
    arities: u128,
    comparisons: Cell<usize>,
}

fn folded(name: &str) -> Cow<'_, str> {
    let is_folded = name.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase());
    if is_folded { name.into() } else { fold(name).into() }
}

impl<'a> Lexicon<'a> {
    pub fn new(instance: &'a Instance, source: &'a Source) -> Self {
        let schema = instance.schema();
        let mut new = Self {
            instance,
            source,
            actions: Map::default(),
            objects: Map::default(),
            printed_actions: Map::default(),
            printed_objects: Map::default(),
            arities: schema.actions.iter().fold(0, |set, it| set | 1 << it.parameters.len()),
            comparisons: Cell::new(0),
        };
        let actions = schema.action_ids().map(|id| (&*schema.action(id).name, id));
        new.objects.reserve(instance.object_count());
        if schema.notation == Notation::Pddl {
            new.actions.extend(actions.map(|(name, id)| (folded(name), id)));
            let named = |id| Some((folded(instance.key(id).as_name()?), id));
            new.objects.extend(instance.objects().filter_map(named));
            return new;
        }
        let names = Naming::new(instance);
        let key = |name: &String| Cow::from(name.to_ascii_lowercase());
        new.actions.extend(names.actions.iter().map(key).zip(schema.action_ids()));
        new.printed_actions.extend(actions);
        for id in instance.objects() {
            new.objects.insert(key(&names.objects[id.index()]), id);
            let printed = instance.key(id).to_string().trim().to_owned();
            new.printed_objects.entry(printed).or_default().push(id);
        }
        new
    }

    pub fn is_action(&self, word: &str) -> bool {
        self.actions.contains_key(word)
    }

    pub fn is_object(&self, word: &str) -> bool {
        self.objects.contains_key(word)
    }

    /// Whether an action has this many parameters.
    pub fn is_arity(&self, count: usize) -> bool {
        count <= crate::limits::PARAMETERS && self.arities >> count & 1 == 1
    }

    /// Whether `word` may be a misspelling of an action with this many parameters.
    pub fn is_near_action(&self, word: &str, arguments: usize) -> bool {
        let actions = &self.instance.schema().actions;
        self.comparisons.set(self.comparisons.get().saturating_add(actions.len()));
        let fitting = actions.iter().filter(|action| action.parameters.len() == arguments);
        self.comparisons.get() <= MOST_COMPARED
            && names::nearest(word, fitting.map(|action| action.name.as_str())).is_some()
    }

    /// Whether the step shows that its file was written for this domain.
    pub fn is_of_domain(&self, Misfit { words, fault, .. }: &Misfit<'_>) -> bool {
        match fault {
            Fault::Action => self.is_near_action(&words.kept[0].spelling, words.count - 1),
            Fault::Arity(_) => false,
            _ => true,
        }
    }

    pub fn call(&self, step: &Step) -> Result<std::result::Result<Call, Misfit<'a>>> {
        let has_keys = step.form == Form::Call && self.instance.schema().notation != Notation::Pddl;
        let mut words = step.words(self.source, has_keys)?;
        let (word, fault) = match self.resolve(&mut words, has_keys) {
            Ok(call) => return Ok(Ok(call)),
            Err(fault) => fault,
        };
        for Word { at, spelling } in words.kept.iter().filter(|_| !has_keys) {
            if let Some((inside, cause)) = typography::fault(spelling) {
                let at = if step.form == Form::Json { *at } else { at + inside };
                return Err(self.source.error(ErrorKind::Syntax, at, cause));
            }
        }
        Ok(Err(Misfit { words, word, fault }))
    }

    fn resolve(
        &self,
        words: &mut Words<'a>,
        has_keys: bool,
    ) -> std::result::Result<Call, (usize, Fault)> {
        let name = &*words.kept[0].spelling;
        let printed = self.printed_actions.get(name).filter(|_| has_keys);
        let action = printed.or_else(|| self.actions.get(&*folded(name)));
        let action = *action.ok_or((0, Fault::Action))?;
        let parameters = &self.instance.schema().action(action).parameters;
        if has_keys {
            self.join_keys(words, parameters.len());
        }
        if parameters.len() != words.count - 1 {
            return Err((0, Fault::Arity(action)));
        }
        let args = parameters.iter().zip(1..).map(|(parameter, at)| {
            self.object(&words.kept[at].spelling, parameter.ty, has_keys).map_err(|it| (at, it))
        });
        Ok(Call { action, args: args.collect::<std::result::Result<Args, _>>()? })
    }

    /// Puts together the keys that print with commas, such as `(2, 3)`, while there are words to spare.
    fn join_keys(&self, words: &mut Words<'a>, wanted: usize) {
        let mut at = 1;
        while words.count - 1 > wanted && at < words.kept.len() {
            let (start, spare) = (words.kept[at].at, words.count - 1 - wanted);
            let joined = |last: usize| {
                let Word { at, spelling } = &words.kept[last];
                &self.source.text()[start..at + spelling.len()]
            };
            let is_key = |&last: &usize| {
                joined(last).len() <= crate::limits::NAME_BYTES
                    && self.printed_objects.contains_key(joined(last))
            };
            if let Some(last) = (at..words.kept.len()).take(spare + 1).rev().find(is_key) {
                words.kept[at].spelling = joined(last).into();
                words.kept.drain(at + 1..=last);
                words.count -= last - at;
            }
            at += 1;
        }
    }

    fn object(&self, name: &str, ty: TypeId, is_key: bool) -> std::result::Result<ObjectId, Fault> {
        let printed = self.printed_objects.get(name).filter(|_| is_key).map(Vec::as_slice);
        let named = printed.or_else(|| self.objects.get(&*folded(name)).map(std::slice::from_ref));
        let mut typed =
            named.ok_or(Fault::Object)?.iter().filter(|&&id| self.instance.is_a(id, ty));
        match (typed.next(), typed.next()) {
            (Some(&object), None) => Ok(object),
            (Some(_), Some(_)) => Err(Fault::Ambiguous),
            (None, _) => Err(Fault::Type(ty)),
        }
    }

    /// Points at the word at fault. The cause follows `lead`.
    pub fn describe(&self, misfit: &Misfit<'_>, kind: Option<ErrorKind>, lead: &str) -> Error {
        let Word { at, spelling } = &misfit.words.kept[misfit.word];
        let schema = self.instance.schema();
        let cause = match misfit.fault {
            Fault::Action => {
                names::unknown("action", spelling, schema.actions.iter().map(|it| &*it.name))
            }
            Fault::Object => {
                let known =
                    self.instance.objects().filter_map(|id| self.instance.key(id).as_name());
                names::unknown("object", spelling, known)
            }
            Fault::Arity(action) => {
                let action = schema.action(action);
                names::wrong_arity(&action.name, action.parameters.len(), misfit.words.count - 1)
            }
            Fault::Type(ty) => {
                format!("`{spelling}` is not of type `{}`", schema.types[ty.index()].name)
            }
            Fault::Ambiguous => format!("several objects of one type print as `{spelling}`"),
        };
        let own = match misfit.fault {
            Fault::Action | Fault::Object => ErrorKind::UnknownName,
            _ => ErrorKind::Mismatch,
        };
        self.source.error(kind.unwrap_or(own), *at, format!("{lead}: {cause}"))
    }
}

impl Misfit<'_> {
    /// The step as `(move a b)`.
    pub fn text(&self) -> String {
        let words: Vec<_> = self.words.kept.iter().map(|word| &*word.spelling).collect();
        format!("({})", words.join(" ")).chars().map(printable).collect()
    }
}
