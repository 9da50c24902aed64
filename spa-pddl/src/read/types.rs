//! Types, and the typed lists that declare names: `a b - t c - (either u v) d`.

use std::collections::BTreeSet;

use spa_core::__private::{Tables, Type, TypeId};

use crate::error::{ErrorKind, Result};
use crate::limits;
use crate::names::{self, Map};
use crate::tree::Expr;
use crate::typography::leading_dash;

/// The type that every other is below.
pub(crate) const OBJECT: TypeId = TypeId(0);

/// What follows the `-` of a typed list.
#[derive(Clone, Copy)]
pub(super) struct Annotation<'a> {
    pub place: Expr<'a>,
    /// The dash's length where it is written against the name, as in `?p -place`.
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
        let count = items.clone().take_while(|item| leading_dash(item.word()).is_none()).count();
        let names = items.clone().take(count);
        let annotation = match items.nth(count) {
            None if count == 0 => return None,
            None => None,
            Some(place) => match leading_dash(place.word()) {
                Some(skip) if skip < place.word().len() => Some(Annotation { place, skip }),
                _ => match items.next() {
                    Some(place) => Some(Annotation { place, skip: 0 }),
                    None => {
                        let error = place.syntax("expected a type after `-`");
                        return Some(place.recover::<()>(Err(error)).map(|_| (names, None)));
                    }
                },
            },
        };
        Some(Ok((names, annotation)))
    })
}

pub(super) struct Types<'a> {
    pub table: Vec<Type>,
    by_name: Map<&'a str, TypeId>,
    /// The type of what is declared without one, which PDDL calls `object`.
    default: TypeId,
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
            default: OBJECT,
            unions: Map::default(),
            intersections: Map::default(),
            links: Vec::new(),
        }
    }

    pub fn name(&self, ty: TypeId) -> &str {
        &self.table[ty.index()].name
    }

    /// The names of types, `object` aside.
    pub fn count(&self) -> usize {
        self.by_name.len() - 1
    }

    /// Reads the `:types` sections. Naming a type as a parent declares it.
    pub fn declare(&mut self, sections: impl Iterator<Item = Expr<'a>>) -> Result<()> {
        let mut declared = Vec::new();
        for group in sections.flat_map(|section| groups(section.items().skip(1))) {
            let (children, annotation) = group?;
            let parents =
                annotation.map(|it| it.place.recover(it.members())).transpose()?.flatten();
            for child in children {
                let Some(place) = child.recover(child.name("a type"))? else { continue };
                match &parents {
                    Some(parents) => declared.extend(parents.iter().map(|&it| (place, Some(it)))),
                    None => declared.push((place, None)),
                }
                let most = limits::TYPE_LINKS + limits::OBJECTS;
                if declared.len() > most {
                    return place.within(most, limits::TYPE_LINKS, "links between types");
                }
            }
        }
        self.lower_object(&declared)?;
        for (place, parent) in declared {
            let child = self.intern(Annotation { place, skip: 0 })?;
            match parent.map(|parent| self.intern(parent)).transpose()? {
                Some(parent) => self.link(child, parent, place)?,
                None if self.default != OBJECT => self.link(child, self.default, place)?,
                None => {}
            }
        }
        Ok(())
    }

    /// Where `object` is declared below another type, makes it an ordinary type, as Fast Downward
    /// does. A type that is then both above and below it is another name for it.
    fn lower_object(&mut self, declared: &[(Expr<'a>, Option<Annotation<'a>>)]) -> Result<()> {
        let above = |parent: Option<Annotation<'a>>| parent.map_or("object", Annotation::word);
        let mut links = declared.iter();
        let Some(&(place, Some(parent))) =
            links.find(|&&(child, parent)| child.word() == "object" && above(parent) != "object")
        else {
            return Ok(());
        };
        place.warn(|| {
            place.mismatch(format!(
                "`object` is declared below `{}`, so it is read as an ordinary type, \
                 and not as the type of everything",
                parent.spelling()
            ))
        });
        self.default = self.add(place.spelling().to_owned(), place)?;
        let links = || declared.iter().map(|&(child, parent)| (child.word(), above(parent)));
        let (ancestors, descendants) =
            (reached_from_object(links()), reached_from_object(links().map(|(a, b)| (b, a))));
        self.by_name.extend(ancestors.intersection(&descendants).map(|&it| (it, self.default)));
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
        let Some(annotation) = annotation else { return Ok(self.default) };
        let Some(members) = annotation.place.recover(self.listed(annotation))? else {
            return Ok(OBJECT);
        };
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
        let Some(annotation) = annotation else { return Ok(self.default) };
        let members = annotation.place.recover(self.listed(annotation))?.unwrap_or_default();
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
            Some(&(child, parent, place)) => {
                let (child, parent) = (self.name(child), self.name(parent));
                let cause =
                    format!("a cycle of types: `{child}` is both below and above `{parent}`");
                place.recover(Err(place.mismatch(cause))).map(Option::unwrap_or_default)
            }
            None => Ok(()),
        }
    }
}

/// `object`, and the names that a chain of `links` leads to from it.
fn reached_from_object<'a>(links: impl Iterator<Item = (&'a str, &'a str)>) -> BTreeSet<&'a str> {
    let mut next: Map<_, Vec<_>> = Map::default();
    links.for_each(|(from, to)| next.entry(from).or_default().push(to));
    let (mut reached, mut pending) = (BTreeSet::new(), vec!["object"]);
    while let Some(name) = pending.pop() {
        reached.insert(name);
        pending.extend(next.remove(name).unwrap_or_default());
    }
    reached
}
