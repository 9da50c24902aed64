//! A tree is a file's words and bracketed lists, laid flat in reading order.

use std::cell::RefCell;
use std::fmt::Display;

use crate::error::{Error, ErrorKind, Result};
use crate::findings::Findings;
use crate::{Source, limits, typography};

pub(crate) const COMMA: &str = "a comma; PDDL separates the items of a list with spaces alone";
pub(crate) const UNCLOSED: &str = "this bracket is never closed";

#[derive(Clone, Copy)]
struct Node {
    /// The offset of the word, or of the opening bracket.
    start: u32,
    /// For a word, the offset after it. For a list, [`LIST`] and the position after its last node.
    end: u32,
}

/// Decoding at most triples a file, so no offset or position reaches this bit.
const LIST: u32 = 1 << 31;

pub(crate) struct Tree<'a> {
    pub source: &'a Source,
    pub findings: &'a Findings,
    nodes: Vec<Node>,
    /// The nodes that were passed over after an error.
    unread: RefCell<Vec<(usize, ErrorKind)>>,
}

/// A part of a file that was passed over after an error of this kind.
pub(crate) struct Unread<'a> {
    pub expr: Expr<'a>,
    pub kind: ErrorKind,
}

/// For each byte, whether a word goes on through it. `?` starts a word, as in `(plane?p)`.
const IN_WORD: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], b'!' as usize);
    while byte < table.len() {
        table[byte] = !matches!(byte as u8, b'(' | b')' | b';' | b',' | b'?' | 0x7f);
        byte += 1;
    }
    table
};

/// The offset after the word that starts at `start`.
#[inline]
pub(crate) fn word_end(source: &Source, start: usize) -> Result<usize> {
    let bytes = source.folded().as_bytes();
    if !IN_WORD[usize::from(bytes[start])] && bytes[start] != b'?' {
        return Err(unexpected(source, start));
    }
    let rest = &bytes[start + 1..];
    let length = 1 + rest.iter().position(|&b| !IN_WORD[usize::from(b)]).unwrap_or(rest.len());
    if length > limits::NAME_BYTES {
        let cause = too_many(limits::NAME_BYTES, "bytes in a name");
        return Err(source.error(ErrorKind::TooLarge, start, cause));
    }
    Ok(start + length)
}

#[cold]
fn unexpected(source: &Source, at: usize) -> Error {
    let cause = match source.folded().as_bytes()[at] {
        b',' => COMMA.to_owned(),
        byte @ (b'(' | b')') => format!("unexpected `{}`", char::from(byte)),
        byte => format!("a control character ({byte:#04x}); is this UTF-8 or UTF-16 text?"),
    };
    source.error(ErrorKind::Syntax, at, cause)
}

/// DOS editors end a file with 0x1A.
#[inline]
pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r' | 0x1a)
}

pub(crate) fn too_many(limit: usize, what: &str) -> String {
    format!("more than the limit of {limit} {what}")
}

impl<'a> Tree<'a> {
    pub fn parse(source: &'a Source, findings: &'a Findings) -> Result<Self> {
        let is_ascii = source.folded().is_ascii();
        let bytes = source.folded().as_bytes();
        let (mut nodes, mut open, mut at) = (Vec::with_capacity(bytes.len() / 6), Vec::new(), 0);
        while let Some(&byte) = bytes.get(at) {
            let start = at;
            at += 1;
            match byte {
                _ if is_space(byte) => {}
                b';' => at += bytes[at..].iter().take_while(|b| !b"\n\r".contains(b)).count(),
                b'(' if open.len() == limits::NESTING => {
                    let cause = too_many(limits::NESTING, "nested brackets");
                    return Err(source.error(ErrorKind::TooLarge, start, cause));
                }
                b'(' => {
                    open.push(nodes.len());
                    nodes.push(Node { start: start as u32, end: LIST });
                }
                b')' => match open.pop() {
                    Some(list) => nodes[list].end |= nodes.len() as u32,
                    None => {
                        let cause = "this bracket closes nothing; there is one `)` too many";
                        return Err(source.error(ErrorKind::Syntax, start, cause));
                    }
                },
                b',' => findings.error(unexpected(source, start))?,
                _ => {
                    at = word_end(source, start)?;
                    let word = if is_ascii { "" } else { &source.folded()[start..at] };
                    if let Some((inside, cause)) = typography::fault(word) {
                        findings.error(source.error(ErrorKind::Syntax, start + inside, cause))?;
                        // Reading goes on with the name between the quotes.
                        let name = word.trim_matches(typography::is_quote);
                        let start = source.offset(name);
                        let node = Node { start: start as u32, end: (start + name.len()) as u32 };
                        nodes.extend((!name.is_empty()).then_some(node));
                        continue;
                    }
                    nodes.push(Node { start: start as u32, end: at as u32 });
                }
            }
        }
        for &list in &open {
            nodes[list].end |= nodes.len() as u32;
        }
        let tree = Self { source, findings, nodes, unread: RefCell::default() };
        match open.last() {
            None => Ok(tree),
            Some(&at) => {
                let culprit = tree.items().find_map(|form| form.overrun(0));
                Err(culprit.unwrap_or(Expr { tree: &tree, at }).syntax(UNCLOSED))
            }
        }
    }

    pub fn items(&self) -> Items<'_> {
        Items { tree: self, at: 0, end: self.nodes.len() }
    }

    pub fn unread(&self) -> Vec<Unread<'_>> {
        let unread = self.unread.borrow();
        unread.iter().map(|&(at, kind)| Unread { expr: Expr { tree: self, at }, kind }).collect()
    }
}

/// A word or a list.
#[derive(Clone, Copy)]
pub(crate) struct Expr<'a> {
    tree: &'a Tree<'a>,
    at: usize,
}

impl<'a> Expr<'a> {
    fn node(self) -> Node {
        self.tree.nodes[self.at]
    }

    pub fn tree(self) -> &'a Tree<'a> {
        self.tree
    }

    pub fn is_list(self) -> bool {
        self.node().end & LIST != 0
    }

    fn slice(self, text: &'a str) -> &'a str {
        let Node { start, end } = self.node();
        if self.is_list() { "" } else { &text[start as usize..end as usize] }
    }

    /// The word in lower case. A list gives the empty word, which no name equals.
    #[inline]
    pub fn word(self) -> &'a str {
        self.slice(self.tree.source.folded())
    }

    /// The word as it was written.
    pub fn spelling(self) -> &'a str {
        self.slice(self.tree.source.text())
    }

    /// The items of a list. A word has none.
    #[inline]
    pub fn items(self) -> Items<'a> {
        let end = if self.is_list() { (self.node().end ^ LIST) as usize } else { 0 };
        Items { tree: self.tree, at: self.at + 1, end }
    }

    /// This, if it is a list, and every list inside it.
    pub fn lists(self) -> impl Iterator<Item = Self> {
        let all = (self.at..self.items().end).map(move |at| Self { tree: self.tree, at });
        all.filter(|expr| expr.is_list())
    }

    /// The word that a list starts with, or the empty word.
    pub fn head(self) -> &'a str {
        self.items().next().map_or("", Self::word)
    }

    /// The first word of a list, and the items after it. `what` says what the list should be.
    pub fn split(self, what: &str) -> Result<(Self, Items<'a>)> {
        let mut items = self.items();
        match items.next() {
            Some(head) if !head.is_list() => Ok((head, items)),
            _ => Err(self.expected(what)),
        }
    }

    /// The items after the first, which must be exactly `N`, as `shape` shows.
    pub fn operands<const N: usize>(self, shape: &str) -> Result<[Self; N]> {
        let (mut items, mut operands) = (self.items().skip(1), [self; N]);
        for operand in &mut operands {
            *operand = items.next().ok_or_else(|| self.syntax(format!("expected {shape}")))?;
        }
        match items.next() {
            Some(extra) => Err(extra.syntax(format!("one item too many for {shape}"))),
            None => Ok(operands),
        }
    }

    /// This, if it is a word that can name something other than a variable.
    pub fn name(self, what: &str) -> Result<Self> {
        let is_name = !self.is_list() && !self.word().starts_with(['?', ':']) && self.word() != "-";
        if is_name { Ok(self) } else { Err(self.expected(what)) }
    }

    #[cold]
    pub fn error(self, kind: ErrorKind, cause: impl Display) -> Error {
        self.tree.source.error(kind, self.node().start as usize, cause)
    }

    /// Takes the result of reading this. An error is recorded, and this then counts as unread.
    #[inline]
    pub fn recover<T>(self, result: Result<T>) -> Result<Option<T>> {
        result.map(Some).or_else(|error| {
            self.tree.unread.borrow_mut().push((self.at, error.kind()));
            self.tree.findings.error(error).map(|()| None)
        })
    }

    pub fn warn(self, warning: impl FnOnce() -> Error) {
        self.tree.findings.warn(warning);
    }

    pub fn syntax(self, cause: impl Display) -> Error {
        self.error(ErrorKind::Syntax, cause)
    }

    pub fn mismatch(self, cause: impl Display) -> Error {
        self.error(ErrorKind::Mismatch, cause)
    }

    pub fn expected(self, what: &str) -> Error {
        if self.is_list() {
            self.syntax(format!("expected {what}, but found a list"))
        } else {
            self.syntax(format!("expected {what}, but found `{}`", self.spelling()))
        }
    }

    /// Says that this word is none of the `known` names of a `what`.
    pub fn unknown<'k>(self, what: &str, known: impl Iterator<Item = &'k str>) -> Error {
        let known = self.tree.findings.candidates(known);
        self.error(ErrorKind::UnknownName, crate::names::unknown(what, self.spelling(), known))
    }

    /// Refuses this item if it brings a count past its limit.
    pub fn within(self, count: usize, limit: usize, what: &str) -> Result<()> {
        if count <= limit {
            Ok(())
        } else {
            Err(self.error(ErrorKind::TooLarge, too_many(limit, what)))
        }
    }

    /// The list that holds something which belongs outside it. When a `)` is missing, every later one
    /// closes the wrong list and `(define` is what stays open, so the culprit is found by its content.
    fn overrun(self, depth: usize) -> Option<Self> {
        const CONNECTIVES: &[&str] = &["and", "or", "imply", "when", "forall", "exists", ""];
        let head = self.head();
        let most_lists = match head {
            ":types" | ":constants" | ":objects" | ":requirements" => 0,
            _ if depth == 0 || head.starts_with(':') || CONNECTIVES.contains(&head) => usize::MAX,
            "not" | "=" => 1,
            "increase" => 2,
            _ => 0,
        };
        let mut lists = 0;
        for item in self.items().skip(1) {
            lists += usize::from(item.is_list() && item.head() != "either");
            let is_section = depth > 0 && item.head().starts_with(':');
            let is_field = depth > 1 && item.word().starts_with(':');
            if is_section || is_field || lists > most_lists {
                return Some(self);
            }
            if let Some(culprit) = item.overrun(depth + 1) {
                return Some(culprit);
            }
        }
        None
    }
}

/// The items of a list, in order.
#[derive(Clone)]
pub(crate) struct Items<'a> {
    tree: &'a Tree<'a>,
    at: usize,
    end: usize,
}

impl<'a> Iterator for Items<'a> {
    type Item = Expr<'a>;

    #[inline]
    fn next(&mut self) -> Option<Expr<'a>> {
        let item = (self.at < self.end).then_some(Expr { tree: self.tree, at: self.at })?;
        self.at = if item.is_list() { item.items().end } else { self.at + 1 };
        Some(item)
    }
}
