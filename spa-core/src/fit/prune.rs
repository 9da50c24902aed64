//! Pruning drops the steps of a solution that serve no goal.

use super::Fitted;
use crate::meter::Meter;
use crate::model::{Call, Instance};

/// Leaves of a valid plan only the steps that make true what a later step or a goal needs.
pub(crate) async fn prune(problem: &Instance, steps: &[Call], meter: &Meter) -> Vec<Call> {
    let mut fitted = Fitted::default();
    fitted.enter(problem, steps, meter).await;
    fitted.settle(|_| true, meter).await;
    fitted.calls()
}
