//! A definition is the `(define ..)` form of a file: a name and sections, in any order.

use super::features::refuse_keyword;
use crate::error::{ErrorKind, Result};
use crate::tree::{Expr, Tree};

/// Declaring a requirement promises nothing: each construct is judged where it is used.
#[rustfmt::skip]
const REQUIREMENTS: &[&str] = &[
    ":strips", ":typing", ":equality", ":negative-preconditions", ":action-costs", ":adl",
    ":disjunctive-preconditions", ":existential-preconditions", ":universal-preconditions",
    ":quantified-preconditions", ":conditional-effects", ":derived-predicates", ":fluents",
    ":numeric-fluents", ":object-fluents", ":durative-actions", ":duration-inequalities",
    ":continuous-effects", ":timed-initial-literals", ":preferences", ":constraints", ":time",
    ":domain-axioms", ":safety-constraints", ":expression-evaluation", ":ucpop", ":goal-utilities",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Domain,
    Problem,
}

impl Role {
    /// Its keyword, and that of the other role.
    fn keywords(self) -> [&'static str; 2] {
        match self {
            Self::Domain => ["domain", "problem"],
            Self::Problem => ["problem", "domain"],
        }
    }

    fn check_section(self, section: Expr<'_>) -> Result<()> {
        let (keyword, _) = section.split("a section, which starts with `(:`")?;
        if self.sections().contains(&keyword.word()) {
            return Ok(());
        }
        refuse_keyword(keyword)?;
        Err(keyword.unknown("section", self.sections().iter().copied()))
    }

    /// `:length` is a hint from 1998 that does not change what a solution is.
    fn sections(self) -> &'static [&'static str] {
        match self {
            Self::Domain => &[
                ":requirements",
                ":types",
                ":constants",
                ":predicates",
                ":functions",
                ":action",
                ":durative-action",
                ":derived",
            ],
            Self::Problem => {
                &[":requirements", ":domain", ":objects", ":init", ":goal", ":metric", ":length"]
            }
        }
    }
}

pub(super) struct Definition<'a> {
    pub name: Expr<'a>,
    form: Expr<'a>,
}

impl<'a> Definition<'a> {
    pub fn new(tree: &'a Tree<'a>, role: Role) -> Result<Self> {
        let source = tree.source;
        let [wanted, other] = role.keywords();
        let shape = format!("`(define ({wanted} NAME) ..)`");
        let mut forms = tree.items().skip_while(|form| form.head() == "in-package");
        let empty =
            || source.error(ErrorKind::Syntax, 0, format!("the file is empty; expected {shape}"));
        let form = forms.next().ok_or_else(empty)?;
        let header = form.items().nth(1).filter(|_| form.head() == "define");
        let header = header.ok_or_else(|| form.syntax(format!("expected {shape}")))?;
        if header.head() == other {
            return Err(header.mismatch(format!(
                "this file defines a {other}, where the {wanted} is expected; \
                 are the domain and problem files swapped?"
            )));
        } else if header.head() != wanted {
            return Err(header.syntax(format!("expected `({wanted} NAME)`")));
        }
        if let Some(extra) = forms.next() {
            extra.recover::<()>(Err(extra.syntax("text after the end of the definition")))?;
        }
        let [name] = header.operands(&format!("`({wanted} NAME)`"))?;
        let definition = Self { name: name.name("a name")?, form };
        definition.check_sections(role)?;
        Ok(definition)
    }

    fn check_sections(&self, role: Role) -> Result<()> {
        for section in self.form.items().skip(2) {
            section.recover(role.check_section(section))?;
        }
        for entry in self.entries(":requirements") {
            if entry.is_list() {
                entry.recover::<()>(Err(entry.expected("a requirement")))?;
            } else if !REQUIREMENTS.contains(&entry.word()) {
                entry.warn(|| entry.unknown("requirement", REQUIREMENTS.iter().copied()));
            }
        }
        Ok(())
    }

    pub fn sections(&self, keyword: &'static str) -> impl Iterator<Item = Expr<'a>> + use<'a> {
        self.form.items().skip(2).filter(move |section| section.head() == keyword)
    }

    /// The sections of plain and of durative actions.
    pub fn actions(&self) -> impl Iterator<Item = Expr<'a>> + use<'a> {
        self.form.items().skip(2).filter(|it| matches!(it.head(), ":action" | ":durative-action"))
    }

    /// What the sections with this keyword hold.
    pub fn entries(&self, keyword: &'static str) -> impl Iterator<Item = Expr<'a>> + use<'a> {
        self.sections(keyword).flat_map(|section| section.items().skip(1))
    }

    /// A section that may stand only once.
    pub fn only(&self, keyword: &'static str) -> Result<Option<Expr<'a>>> {
        let mut sections = self.sections(keyword);
        let first = sections.next();
        for second in sections {
            second.recover::<()>(Err(second.syntax(format!("a second `{keyword}` section"))))?;
        }
        Ok(first)
    }

    pub fn check_is_for(&self, domain: &Self) -> Result<()> {
        let Some(section) = self.only(":domain")? else { return Ok(()) };
        let [named] = section.operands("`(:domain NAME)`")?;
        if named.name("a name")?.word() == domain.name.word() {
            return Ok(());
        }
        let (named_as, defined) = (named.spelling(), domain.name.spelling());
        Err(named.mismatch(format!(
            "the problem is for the domain `{named_as}`, but the domain file defines `{defined}`"
        )))
    }

    /// Whether it is to be maximised, and its expression.
    pub fn metric(&self) -> Result<Option<(bool, Expr<'a>)>> {
        let Some(section) = self.only(":metric")? else { return Ok(None) };
        let metric = section.operands("`(:metric minimize EXPRESSION)`").and_then(
            |[direction, quantity]| match direction.word() {
                "minimize" | "maximize" => Ok((direction.word() == "maximize", quantity)),
                _ => Err(direction.expected("`minimize` or `maximize`")),
            },
        );
        section.recover(metric)
    }
}
