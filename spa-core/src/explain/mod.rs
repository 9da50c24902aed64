//! Explanations, as data that also prints, and pictures of plans.
//!
//! | Question | Call | Answer |
//! |---|---|---|
//! | What did the repair change? | [`Difference::between`] | [`Difference`] |
//! | Why is this step in the plan? | [`Plan::why`](crate::Plan::why) | [`Purpose`] |
//! | Why is there no plan? | [`Planner::why_no_plan`](crate::Planner::why_no_plan) | [`NoPlan`] |
//! | What does it look like? | [`Plan::picture`](crate::Plan::picture), [`Difference::picture`] | [`Picture`] |
//! | When does each step run? | [`Plan::gantt`](crate::Plan::gantt), [`Difference::gantt`] | [`Gantt`] |

mod chain;
mod diagnose;
mod difference;
mod dot;
mod finding;
mod gantt;
mod gantt_svg;
mod mermaid;
mod no_plan;
mod picture;
mod purpose;
mod reach;
mod shortfall;
#[cfg(test)]
mod tests;

pub use difference::{Change, Difference};
pub use gantt::Gantt;
pub use no_plan::{Cause, Need, NoPlan};
pub use picture::Picture;
pub use purpose::Purpose;
