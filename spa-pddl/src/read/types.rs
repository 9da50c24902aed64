//! Types, and the typed lists that declare names: `a b - t c - (either u v) d`.

use spa_core::__private::{Tables, Type, TypeId};

use crate::error::{ErrorKind, Result};
use crate::limits;
use crate::names::{self, Map};
use crate::tree::Expr;

/// The type that every other is below.
pub(crate) const OBJECT: TypeId = TypeId(0);

/// What follows the `-` of a typed list.
#[derive(Clone, Copy)]
pub(super) struct Annotation<'a> {
    pub place: Expr<'a>,
    /// 1 where the dash is written against the name, as in `?p -place`.
    skip: usize,
}

impl<'a> Annotation<'a> {
    pub fn word(self) -> &'a str {
        &self.place.word()[self.skip..]
    }

    fn spelling(self) -> &'a str {
        &self.place.spelling()[self.skip..]
    }

    /// The types that an `either` lists, or the one that is named.
    fn members(self) -> Result<Vec<Self>> {
        if self.place.head() != "either" {
            return self.place.name("a type").map(|_| vec![self]);
        }
        let listed = self.place.items().skip(1);
        let members = listed.map(|place| place.name("a type").map(|place| Self { place, skip: 0 }));
        let members: Vec<_> = members.take(limits::TYPE_LINKS + 1).collect::<Result<_>>()?;
        self.place.within(members.len(), limits::TYPE_LINKS, "types in an `either`")?;
        if members.is_empty() {
            Err(self.place.syntax("`either` lists no type"))
        } else {
            Ok(members)
        }
    }
}

/// The groups of a typed list: some names, and the annotation that they share.
pub(super) fn groups<'a>(
    mut items: impl Iterator<Item = Expr<'a>> + Clone,
) -> impl Iterator<Item = Result<(impl Iterator<Item = Expr<'a>>, Option<Annotation<'a>>)>> {
    std::iter::from_fn(move || {
        let count = items.clone().take_while(|item| !item.word().starts_with('-')).count();
        let names = items.clone().take(count);
        let annotation = match items.nth(count) {
            None if count == 0 => return None,
            None => None,
            Some(place) if place.word() != "-" => Some(Annotation { place, skip: 1 }),
            Some(dash) => match items.next() {
                Some(place) => Some(Annotation { place, skip: 0 }),
                None => return Some(Err(dash.syntax("expected a type after `-`"))),
            },
        };
        Some(Ok((names, annotation)))
    })
}

pub(super) struct Types<'a> {
    pub table: Vec<Type>,
    by_name: Map<&'a str, TypeId>,
    /// By their sorted members: the types above several others, and those below several others.
    unions: Map<Vec<TypeId>, TypeId>,
    intersections: Map<Vec<TypeId>, TypeId>,
    /// Child, parent, and where the link was made.
    links: Vec<(TypeId, TypeId, Expr<'a>)>,
}

impl<'a> Types<'a> {
    pub fn new() -> Self {
        Self {
            table: vec![Type { name: "object".into(), parents: Vec::new() }],
            by_name: [("object", OBJECT)].into_iter().collect(),
            unions: Map::default(),
            intersections: Map::default(),
            links: Vec::new(),
        }
    }

    pub fn name(&self, ty: TypeId) -> &str {
        &self.table[ty.index()].name
    }

    /// Reads a `:types` section. Naming a type as a parent declares it.
    pub fn declare(&mut self, section: Expr<'a>) -> Result<()> {
        for group in groups(section.items().skip(1)) {
            let (children, annotation) = group?;
            let parents = annotation.map_or(Ok(Vec::new()), Annotation::members)?;
            for child in children {
                let place = child.name("a type")?;
                let child = self.intern(Annotation { place, skip: 0 })?;
                for &parent in &parents {
                    let parent = self.intern(parent)?;
                    self.link(child, parent, place)?;
                }
            }
        }
        Ok(())
    }

    fn intern(&mut self, name: Annotation<'a>) -> Result<TypeId> {
        if let Some(&ty) = self.by_name.get(name.word()) {
            return Ok(ty);
        }
        let ty = self.add(name.spelling().to_owned(), name.place)?;
        self.by_name.insert(name.word(), ty);
        Ok(ty)
    }

    fn add(&mut self, name: String, place: Expr<'a>) -> Result<TypeId> {
        place.within(self.table.len() + 1, limits::TYPES, "types")?;
        self.table.push(Type { name, parents: vec![OBJECT] });
        Ok(TypeId::new(self.table.len() - 1))
    }

    fn link(&mut self, child: TypeId, parent: TypeId, place: Expr<'a>) -> Result<()> {
        self.links.push((child, parent, place));
        place.within(self.links.len(), limits::TYPE_LINKS, "links between types")?;
        let parents = &mut self.table[child.index()].parents;
        if child != parent && !parents.contains(&parent) {
            parents.push(parent);
        }
        Ok(())
    }

    /// The declared types that an annotation lists, sorted.
    fn listed(&self, annotation: Annotation<'a>) -> Result<Vec<TypeId>> {
        let find = |name: Annotation<'a>| {
            self.by_name.get(name.word()).copied().ok_or_else(|| {
                let known = self.table.iter().map(|ty| ty.name.as_str());
                let cause = names::unknown("type", name.spelling(), known);
                name.place.error(ErrorKind::UnknownName, cause)
            })
        };
        let mut types = annotation.members()?.into_iter().map(find).collect::<Result<Vec<_>>>()?;
        types.sort_unstable();
        types.dedup();
        Ok(types)
    }

    fn joined(&self, keyword: &str, members: &[TypeId]) -> String {
        let names: Vec<_> = members.iter().map(|&member| self.name(member)).collect();
        format!("({keyword} {})", names.join(" "))
    }

    /// The type of a parameter, which takes an object of any type that is listed.
    pub fn any_of(&mut self, annotation: Option<Annotation<'a>>) -> Result<TypeId> {
        let Some(annotation) = annotation else { return Ok(OBJECT) };
        let members = self.listed(annotation)?;
        if members.len() == 1 || members[0] == OBJECT {
            return Ok(members[0]);
        } else if let Some(&union) = self.unions.get(&members) {
            return Ok(union);
        }
        let union = self.add(self.joined("either", &members), annotation.place)?;
        members.iter().try_for_each(|&member| self.link(member, union, annotation.place))?;
        self.unions.insert(members, union);
        Ok(union)
    }

    /// The type of an object, which has every type that is listed.
    pub fn all_of(&mut self, annotation: Option<Annotation<'a>>) -> Result<TypeId> {
        let Some(annotation) = annotation else { return Ok(OBJECT) };
        let members = self.listed(annotation)?;
        members.into_iter().try_fold(OBJECT, |all, next| self.both(all, next, annotation.place))
    }

    /// The type of an object that is declared with two.
    pub fn both(&mut self, a: TypeId, b: TypeId, place: Expr<'a>) -> Result<TypeId> {
        let pair = [a.min(b), a.max(b)];
        if a == b || pair[0] == OBJECT {
            return Ok(pair[1]);
        } else if let Some(&both) = self.intersections.get(&pair[..]) {
            return Ok(both);
        }
        let name = self.joined("both", &pair);
        place.within(name.len(), limits::NAME_BYTES, "bytes in the names of an object's types")?;
        let both = self.add(name, place)?;
        pair.iter().try_for_each(|&parent| self.link(both, parent, place))?;
        self.intersections.insert(pair.to_vec(), both);
        Ok(both)
    }

    pub fn check_no_cycle(&self, tables: &Tables) -> Result<()> {
        let mut links = self.links.iter();
        match links.find(|&&(child, parent, _)| child != parent && tables.is_a(parent, child)) {
            Some(&(child, parent, place)) => Err(place.mismatch(format!(
                "a cycle of types: `{}` is both below and above `{}`",
                self.name(child),
                self.name(parent)
            ))),
            None => Ok(()),
        }
    }
}
