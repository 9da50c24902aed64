//! What a search gives back.

use crate::Ring;
use crate::model::Call;

/// Steps that solve a problem, each of which serves a goal.
#[derive(Debug)]
pub(crate) struct Found {
    pub calls: Vec<Call>,
    pub ring: Ring,
}
