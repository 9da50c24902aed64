//! The binding constraints of section 3.1: classes of equal variables, the objects that they stand
//! for, and nogoods. A trail undoes them.
//!
//! A constraint fails only once it is broken outright, so bindings that were accepted may still
//! have no solution. `completion` settles that when a plan has no flaw left.

use smallvec::SmallVec;

use crate::model::{ActionId, Args, Atom, Instance, ObjectId, PredicateId, TypeId};

/// An object or a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Symbol(u32);

pub(crate) type Symbols = SmallVec<[Symbol; 4]>;

impl Symbol {
    const VARIABLE: u32 = 1 << 31;

    #[inline]
    pub(super) fn variable(index: usize) -> Self {
        Self(index as u32 | Self::VARIABLE)
    }

    #[inline]
    pub fn as_object(self) -> Option<ObjectId> {
        (self.0 < Self::VARIABLE).then_some(ObjectId(self.0))
    }

    #[inline]
    pub fn as_variable(self) -> Option<usize> {
        self.0.checked_sub(Self::VARIABLE).map(|index| index as usize)
    }
}

impl From<ObjectId> for Symbol {
    #[inline]
    fn from(object: ObjectId) -> Self {
        Self(object.0)
    }
}

/// What a list of symbols must not turn out to be.
#[derive(Clone, Copy, Debug)]
pub(super) enum Nogood {
    /// The same in its two halves.
    Equal,
    /// The arguments of an initial fact.
    Initial(PredicateId),
    /// The arguments of a barred step.
    Barred(ActionId),
}

#[derive(Debug)]
struct Variable {
    /// Its object, or else the variable at the root of its class.
    value: Symbol,
    /// The members of a class form a ring.
    next: u32,
    ty: TypeId,
    /// For a root: the size of the class, and the types that all members admit, folded to 64 bits.
    size: u32,
    types: u64,
    /// The nogoods that name it.
    nogoods: SmallVec<[u32; 4]>,
}

#[derive(Clone, Copy, Debug)]
enum Undo {
    Variable,
    Nogood,
    Bind { root: u32 },
    Merge { small: u32, large: u32, types: u64 },
}

/// A method that returns `false` has found a contradiction, and its caller must `undo`.
#[derive(Debug)]
pub(super) struct Bindings<'a> {
    problem: &'a Instance,
    variables: Vec<Variable>,
    nogoods: Vec<(Nogood, Symbols)>,
    trail: Vec<Undo>,
    folded_types: Vec<Option<u64>>,
    pub work: usize,
}

impl<'a> Bindings<'a> {
    pub fn new(problem: &'a Instance) -> Self {
        let folded_types = vec![None; problem.schema().types.len()];
        Self { problem, variables: vec![], nogoods: vec![], trail: vec![], folded_types, work: 0 }
    }

    pub fn len(&self) -> usize {
        self.variables.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.variables) + size_of_val(&*self.nogoods) + size_of_val(&*self.trail)
    }

    /// The object that a symbol stands for, or else the root of its class.
    #[inline]
    pub fn resolve(&self, symbol: Symbol) -> Symbol {
        symbol.as_variable().map_or(symbol, |index| self.variables[index].value)
    }

    pub fn type_of(&self, variable: usize) -> TypeId {
        self.variables[variable].ty
    }

    /// Adds a variable, unless its type has no object.
    pub fn add_variable(&mut self, ty: TypeId) -> bool {
        let problem = self.problem;
        let types = *self.folded_types[ty.index()].get_or_insert_with(|| {
            let subtypes = problem.schema().subtypes(ty).iter();
            let inhabited = subtypes.filter(|&&ty| problem.objects_of(ty).next().is_some());
            inhabited.fold(0, |types, ty| types | 1 << (ty.0 % 64))
        });
        let (value, next) = (Symbol::variable(self.len()), self.len() as u32);
        self.variables.push(Variable { value, next, ty, size: 1, types, nogoods: SmallVec::new() });
        self.trail.push(Undo::Variable);
        types != 0
    }

    pub fn equate(&mut self, left: Symbol, right: Symbol) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        match (left.as_variable(), right.as_variable()) {
            _ if left == right => true,
            (None, None) => false,
            (Some(root), None) => self.bind(root, ObjectId(right.0)),
            (None, Some(root)) => self.bind(root, ObjectId(left.0)),
            (Some(left), Some(right)) => self.merge(left, right),
        }
    }

    pub fn unify(&mut self, left: &[Symbol], right: &[Symbol]) -> bool {
        left.iter().zip(right).all(|(&left, &right)| self.equate(left, right))
    }

    /// Whether `unify` would succeed. The bindings end as they were.
    #[inline]
    pub fn may_unify(&mut self, left: &[Symbol], right: &[Symbol]) -> bool {
        self.work += 2;
        if self.clash(left, right) {
            return false;
        }
        let mark = self.mark();
        let unifies = self.unify(left, right);
        self.undo(mark);
        unifies
    }

    /// Whether the lists have two different objects in one place.
    #[inline]
    fn clash(&self, left: &[Symbol], right: &[Symbol]) -> bool {
        left.iter().zip(right).any(|(&left, &right)| {
            let (left, right) = (self.resolve(left), self.resolve(right));
            left != right && (left.0 | right.0) < Symbol::VARIABLE
        })
    }

    /// Whether the lists are equal however the free variables are chosen.
    #[inline]
    pub fn same(&self, left: &[Symbol], right: &[Symbol]) -> bool {
        left.iter().zip(right).all(|(&left, &right)| self.resolve(left) == self.resolve(right))
    }

    /// Requires the lists to differ in at least one place.
    pub fn separate(&mut self, left: &[Symbol], right: &[Symbol]) -> bool {
        self.clash(left, right) || self.forbid(Nogood::Equal, left.iter().chain(right).copied())
    }

    pub fn forbid(&mut self, nogood: Nogood, symbols: impl Iterator<Item = Symbol>) -> bool {
        let symbols: Symbols = symbols.map(|symbol| self.resolve(symbol)).collect();
        for variable in symbols.iter().filter_map(|symbol| symbol.as_variable()) {
            self.variables[variable].nogoods.push(self.nogoods.len() as u32);
        }
        self.nogoods.push((nogood, symbols));
        self.trail.push(Undo::Nogood);
        self.work += 8;
        !self.is_broken(self.nogoods.len() - 1)
    }

    /// The objects that the symbols stand for, if all are bound.
    pub fn ground(&self, symbols: &[Symbol]) -> Option<Args> {
        symbols.iter().map(|&symbol| self.resolve(symbol).as_object()).collect()
    }

    fn is_broken(&self, nogood: usize) -> bool {
        let (nogood, symbols) = &self.nogoods[nogood];
        match *nogood {
            Nogood::Equal => {
                let (left, right) = symbols.split_at(symbols.len() / 2);
                self.same(left, right)
            }
            Nogood::Initial(predicate) => self
                .ground(symbols)
                .is_some_and(|args| self.problem.holds(&Atom { predicate, args })),
            Nogood::Barred(action) => {
                self.ground(symbols).is_some_and(|args| self.problem.is_barred(action, &args))
            }
        }
    }

    fn class(&self, root: usize) -> impl Iterator<Item = &Variable> {
        std::iter::successors(Some(&self.variables[root]), move |member| {
            (member.next as usize != root).then(|| &self.variables[member.next as usize])
        })
    }

    fn nogoods_on(&self, root: usize) -> impl Iterator<Item = usize> {
        self.class(root).flat_map(|member| &member.nogoods).map(|&nogood| nogood as usize)
    }

    /// The roots of the free classes that share a nogood with this one.
    pub fn neighbours(&self, root: usize) -> impl Iterator<Item = usize> {
        let symbols = self.nogoods_on(root).flat_map(|nogood| &self.nogoods[nogood].1);
        symbols.filter_map(|&symbol| self.resolve(symbol).as_variable())
    }

    fn relabel(&mut self, root: usize, value: Symbol) {
        let mut member = root;
        loop {
            self.work += 4;
            self.variables[member].value = value;
            member = self.variables[member].next as usize;
            if member == root {
                return;
            }
        }
    }

    fn bind(&mut self, root: usize, object: ObjectId) -> bool {
        let (schema, ty) = (self.problem.schema(), self.problem.object(object).ty);
        if !self.class(root).all(|member| schema.is_a(ty, member.ty)) {
            return false;
        }
        self.relabel(root, object.into());
        self.trail.push(Undo::Bind { root: root as u32 });
        !self.nogoods_on(root).any(|nogood| self.is_broken(nogood))
    }

    fn merge(&mut self, left: usize, right: usize) -> bool {
        let is_smaller = self.variables[left].size < self.variables[right].size;
        let (small, large) = if is_smaller { (left, right) } else { (right, left) };
        self.relabel(small, Symbol::variable(large));
        // A nogood that the merge breaks names both classes, so the smaller one knows of it.
        let holds = !self.nogoods_on(small).any(|nogood| self.is_broken(nogood));
        let types = self.variables[large].types;
        self.trail.push(Undo::Merge { small: small as u32, large: large as u32, types });
        self.splice(small, large);
        self.variables[large].size += self.variables[small].size;
        self.variables[large].types &= self.variables[small].types;
        holds && self.variables[large].types != 0
    }

    /// Joins two rings, or parts them again.
    fn splice(&mut self, small: usize, large: usize) {
        let next = self.variables[small].next;
        self.variables[small].next = std::mem::replace(&mut self.variables[large].next, next);
    }

    #[inline]
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    #[inline]
    pub fn undo(&mut self, mark: usize) {
        while self.trail.len() > mark
            && let Some(change) = self.trail.pop()
        {
            self.revert(change);
        }
    }

    fn revert(&mut self, change: Undo) {
        match change {
            Undo::Variable => drop(self.variables.pop()),
            Undo::Nogood => {
                let symbols = self.nogoods.pop().into_iter().flat_map(|(_, symbols)| symbols);
                for variable in symbols.filter_map(Symbol::as_variable) {
                    self.variables[variable].nogoods.pop();
                }
            }
            Undo::Bind { root } => {
                self.relabel(root as usize, Symbol::variable(root as usize));
            }
            Undo::Merge { small, large, types } => {
                let (small, large) = (small as usize, large as usize);
                self.splice(small, large);
                self.variables[large].size -= self.variables[small].size;
                self.variables[large].types = types;
                self.relabel(small, Symbol::variable(small));
            }
        }
    }
}
