//! A picture is a plan as boxes and labelled arrows, before it is written in any format.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::{Change, Difference};
use crate::model::{Call, Instance};
use crate::trace::{Causal, Trace};
use crate::{Domain, Plan};

/// Characters in a line and lines in a label, past which text is cut. Graphviz refuses a string
/// of over 16 KiB.
const LINE_LENGTH: usize = 200;
const LABEL_LINES: usize = 12;
/// Arrows followed in asking whether an ordering is implied: fewer is quicker, and may leave a
/// needless arrow in.
const IMPLIED_EFFORT: usize = 2000;

/// A plan or a repair, ready to be written as Graphviz [DOT](Self::dot) or as
/// [Mermaid](Self::mermaid).
///
/// Steps are boxes, numbered from 1. An arrow bears the conditions that one step gives another; a
/// dotted one is an ordering that the links do not imply. What a step takes from the initial state
/// stands in grey above it, but for facts that no action changes. In a repair, added steps are
/// green and marked `+`, and dropped steps are red, dashed and marked `−`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    pub(super) nodes: Vec<Node>,
    /// By the positions of their ends in `nodes`.
    pub(super) arrows: BTreeMap<(usize, usize), Arrow>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Node {
    pub role: Role,
    pub label: Label,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// Initial facts. Each step has its own such node: one for all would send arrows everywhere.
    Given,
    Step(Change),
    Goal,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Arrow {
    pub stroke: Stroke,
    pub label: Label,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stroke {
    Given,
    Link,
    Ordering,
    /// A link of the old plan, to or from a dropped step.
    Dropped,
}

/// Lines of text with no control character in them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Label(pub Vec<String>);

impl Label {
    pub fn push(&mut self, text: &str) {
        let mut line = String::new();
        for (at, c) in text.chars().take(LINE_LENGTH + 1).enumerate() {
            match c {
                _ if at == LINE_LENGTH => line.push('…'),
                // XML, and so SVG, has no way to hold the last two.
                _ if c.is_control() || c == '\u{fffe}' || c == '\u{ffff}' => {
                    line.extend(c.escape_default());
                }
                _ => line.push(c),
            }
        }
        match self.0.len() {
            ..LABEL_LINES => self.0.push(line),
            LABEL_LINES => self.0.push("…".into()),
            _ => {}
        }
    }
}

impl<D: Domain> Plan<D> {
    /// The plan's steps, links and orderings as a picture.
    pub fn picture(&self) -> Picture {
        let steps = self.actions().map(|action| (Change::Kept, action.to_string()));
        Picture::new(self.instance(), self.causal(), steps.collect())
    }
}

impl<D: Domain> Difference<D> {
    /// The new plan as a picture, with its added steps marked and the dropped steps beside it.
    pub fn picture(&self) -> Picture {
        let steps = self.rows.iter().filter(|row| row.new.is_some());
        let steps = steps.map(|row| (row.change(), row.action.to_string())).collect();
        let mut picture = Picture::new(self.plan.instance(), self.plan.causal(), steps);
        let (stage, rows) = self.old_steps();
        let mut old = Vec::new();
        for (row, call) in rows {
            let dropped = Role::Step(Change::Dropped);
            let node =
                row.new.unwrap_or_else(|| picture.add(dropped, &format!("− {}", row.action)));
            old.extend(call.map(|call| (node, call)));
        }
        picture.add_dropped_links(&stage, &old);
        picture
    }
}

impl Picture {
    /// The nodes of the steps come first, so a step's position is its node's.
    fn new(problem: &Instance, causal: &Causal, steps: Vec<(Change, String)>) -> Self {
        let mut picture = Self { nodes: Vec::new(), arrows: BTreeMap::new() };
        for (step, (change, action)) in steps.into_iter().enumerate() {
            let mark = if change == Change::Added { "+ " } else { "" };
            picture.add(Role::Step(change), &format!("{}: {mark}{action}", step + 1));
        }
        picture.add_links(problem, causal);
        for (later, before) in causal.predecessors.iter().enumerate() {
            for &earlier in before {
                if !is_implied(&causal.predecessors, earlier, later) {
                    picture.arrow(earlier, later, Stroke::Ordering);
                }
            }
        }
        picture
    }

    fn add(&mut self, role: Role, text: &str) -> usize {
        let mut label = Label::default();
        label.push(text);
        self.nodes.push(Node { role, label });
        self.nodes.len() - 1
    }

    /// The arrow between two nodes. It keeps the stroke that it was first given.
    fn arrow(&mut self, from: usize, to: usize, stroke: Stroke) -> &mut Arrow {
        self.arrows.entry((from, to)).or_insert(Arrow { stroke, label: Label::default() })
    }

    fn add_links(&mut self, problem: &Instance, causal: &Causal) {
        let mut ends = HashMap::new();
        for link in &causal.links {
            let mut text = problem.show_condition(&link.condition);
            let role = match (link.producer, link.consumer) {
                (Some(from), Some(to)) => {
                    self.arrow(from, to, Stroke::Link).label.push(&text);
                    continue;
                }
                (None, None) => {
                    text.push_str(" holds throughout");
                    Role::Goal
                }
                (_, None) => Role::Goal,
                _ if let Some(comparison) = link.condition.atom.comparison() => {
                    if !comparison.numbers().any(|it| problem.schema().is_assigned(it.predicate)) {
                        continue;
                    }
                    Role::Given
                }
                _ if problem.schema().is_static(link.condition.atom.predicate) => continue,
                _ => Role::Given,
            };
            if let Some(&end) = ends.get(&(link.producer, link.consumer)) {
                let Node { label, .. } = &mut self.nodes[end];
                label.push(&text);
                continue;
            }
            let end = self.add(role, &text);
            ends.insert((link.producer, link.consumer), end);
            if let Some(from) = link.producer {
                self.arrow(from, end, Stroke::Link);
            } else if let Some(to) = link.consumer {
                self.arrow(end, to, Stroke::Given);
            }
        }
    }

    /// The old plan's initial state is not known, so a need is linked to the last step that gave it.
    fn add_dropped_links(&mut self, stage: &Instance, old: &[(usize, Call)]) {
        let (nodes, calls): (Vec<usize>, Vec<Call>) = old.iter().cloned().unzip();
        let trace = Trace::of(stage, &calls);
        for (position, &to) in nodes.iter().enumerate() {
            for read in trace.reads(position).filter(|read| read.holds) {
                let Some(write) = trace.writes_before(read).next() else { continue };
                let is_dropped = |node: usize| self.nodes[node].role == Role::Step(Change::Dropped);
                let from = nodes[trace.position(write)];
                if is_dropped(from) || is_dropped(to) {
                    let text = stage.show_condition(&trace.operators.facts.condition(read.lit));
                    self.arrow(from, to, Stroke::Dropped).label.push(&text);
                }
            }
        }
    }
}

/// Whether a short search finds that `earlier` precedes `later` by way of a third step.
fn is_implied(predecessors: &[Vec<usize>], earlier: usize, later: usize) -> bool {
    let between = |step: usize| {
        let before = &predecessors[step];
        &before[before.partition_point(|&other| other <= earlier)..]
    };
    let (mut pending, mut seen, mut effort) = (vec![later], BTreeSet::new(), 0..IMPLIED_EFFORT);
    while let Some(step) = pending.pop() {
        for (&other, _) in between(step).iter().zip(&mut effort) {
            if predecessors[other].binary_search(&earlier).is_ok() {
                return true;
            }
            if seen.insert(other) {
                pending.push(other);
            }
        }
    }
    false
}

/// Fill, line and text colours. Every box is filled, so that it reads on a dark page too.
pub(super) fn colours(role: Role) -> [&'static str; 3] {
    match role {
        Role::Given => ["#ffffff", "#ffffff", "#6b7280"],
        Role::Step(Change::Kept) => ["#f1f5f9", "#64748b", "#0f172a"],
        Role::Step(Change::Added) => ["#dcfce7", "#15803d", "#14532d"],
        Role::Step(Change::Dropped) => ["#fef2f2", "#dc2626", "#991b1b"],
        Role::Goal => ["#1e3a8a", "#1e3a8a", "#ffffff"],
    }
}
