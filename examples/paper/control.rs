//! The control knowledge of section 8.1.2, through the public hooks: build stacks from the bottom up.

use spa::control::{Condition, Control, Flaw, PartialPlan, Step};
use spa::{Dynamic, Object};

use crate::blocks::Key;

// The rank is the sum of these weights. A goal outweighs the step and conditions that it leads to.
const STEP: usize = 1;
const OPEN_CONDITION: usize = 2;
const OPEN_GOAL: usize = 8;
const RETRACTION: usize = 10;
const MISTAKE: usize = 30;

pub struct BottomUp {
    /// The place of each block in the tower that is wanted.
    heights: Vec<i64>,
}

impl BottomUp {
    pub fn new(tower: &[usize]) -> Self {
        let mut heights = vec![0; tower.len()];
        tower.iter().zip(0..).for_each(|(&block, height)| heights[block] = height);
        Self { heights }
    }

    /// The heights of the first arguments. The table has none, nor has an undecided argument.
    fn heights(&self, mut args: impl Iterator<Item = Option<Object<Dynamic>>>) -> [Option<i64>; 3] {
        std::array::from_fn(|_| Some(self.heights[args.next()??.key::<Key>()?.1]))
    }

    /// The height to which a step puts its block for good, or 0 if it only clears the way.
    fn level(&self, step: Step<'_>) -> i64 {
        match self.heights(step.arguments()) {
            [Some(block), Some(below), _] if is_stacking(step) && block == below + 1 => block,
            _ => 0,
        }
    }

    /// A block goes to the table or to its place. It cannot wait on a block that belongs lower.
    fn is_mistake(&self, step: Step<'_>) -> bool {
        is_stacking(step)
            && match self.heights(step.arguments()) {
                [Some(block), Some(below), from] => {
                    block != below + 1 || from.is_some_and(|from| from < block)
                }
                _ => true,
            }
    }

    /// Two blocks that start as they should end must still part, unless they are the lowest two.
    fn is_premature(&self, goal: Condition<'_>) -> bool {
        !goal.is_open() && goal.producer().is_none() && self.heights(goal.arguments())[1] != Some(0)
    }
}

fn is_stacking(step: Step<'_>) -> bool {
    step.name() == "put_block_on_block"
}

impl Control for BottomUp {
    fn flaw(&self, _: PartialPlan<'_>, flaw: Flaw<'_>) -> i64 {
        let condition = flaw.condition();
        match flaw.threat().or(condition.consumer()) {
            Some(step) => self.level(step),
            None => self.heights(condition.arguments())[0].unwrap_or(0),
        }
    }

    fn rank(&self, plan: PartialPlan<'_>, retractions: usize) -> Option<i64> {
        let open = plan.flaws().filter(|flaw| flaw.threat().is_none());
        let mistakes = plan.steps().filter(|&step| self.is_mistake(step)).count()
            + plan.goals().filter(|&goal| self.is_premature(goal)).count();
        let rank = STEP * plan.steps().count()
            + OPEN_CONDITION * open.count()
            + OPEN_GOAL * plan.goals().filter(|goal| goal.is_open()).count()
            + RETRACTION * retractions
            + MISTAKE * mistakes;
        Some(rank as i64)
    }
}
