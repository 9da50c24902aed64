//! A step's purpose is a chain of causal links from it to a goal.

use std::fmt;

use crate::{Domain, Link, Literal, Plan};

/// Why a step is in a plan, from [`Plan::why`]. It prints one link a line.
#[derive(Clone, Debug)]
pub struct Purpose<D: Domain> {
    plan: Plan<D>,
    /// Never empty.
    links: Vec<Link<D>>,
}

impl<D: Domain> Plan<D> {
    /// A shortest chain of links from a step to a goal.
    ///
    /// `None` if there is no such step, or if it serves no goal, which can only be so in a plan
    /// from [`Problem::validate`](crate::Problem::validate).
    pub fn why(&self, step: usize) -> Option<Purpose<D>> {
        let links = &self.causal().links;
        // For each step, the length of its chain and the first link. Links are in the order of
        // their consumers, so going backwards meets a step's outgoing links before its incoming.
        let mut onward: Vec<Option<(usize, usize)>> = vec![None; self.len()];
        for (at, link) in links.iter().enumerate().rev() {
            let rest = link.consumer.map_or(Some(0), |next| onward[next].map(|(rest, _)| rest));
            if let (Some(producer), Some(rest)) = (link.producer, rest) {
                let chain = (rest + 1, at);
                onward[producer] = Some(onward[producer].map_or(chain, |best| best.min(chain)));
            }
        }
        let first = (*onward.get(step)?)?;
        let chain = std::iter::successors(Some(first), |&(_, at)| onward[links[at].consumer?]);
        let links = chain.map(|(_, at)| Link::new(self.instance(), &links[at])).collect();
        Some(Purpose { plan: self.clone(), links })
    }
}

impl<D: Domain> Purpose<D> {
    /// The links in order: the step produces the first, and the last ends at a goal.
    pub fn links(&self) -> &[Link<D>] {
        &self.links
    }

    /// The goal that the chain ends at.
    pub fn goal(&self) -> &Literal<D> {
        self.links[self.links.len() - 1].condition()
    }
}

impl<D: Domain> fmt::Display for Purpose<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for link in &self.links {
            if let Some((step, Some(action))) = link.producer().map(|s| (s, self.plan.action(s))) {
                write!(f, "step {}, {action}, gives {}", step + 1, link.condition())?;
            }
            match link.consumer() {
                Some(step) => writeln!(f, " to step {}", step + 1)?,
                None => f.write_str(", which is a goal")?,
            }
        }
        Ok(())
    }
}
