//! The largest sizes that the tables accept. They keep every id and every sum of costs in range.

/// Types in a domain.
pub const TYPES: usize = 4096;
/// Predicates and cost tables in a domain.
pub const PREDICATES: usize = 1 << 20;
/// Actions in a domain.
pub const ACTIONS: usize = 1 << 20;
/// Arguments of a predicate or cost table.
pub const ARITY: usize = 32;
/// Parameters of an action, with the variables that are bound at any one place in it.
pub const PARAMETERS: usize = 64;
/// Preconditions and effects of one action, together.
pub const CONDITIONS: usize = 4096;
/// Operands and operations in the expressions of one action, or in one goal.
pub const TOKENS: usize = 4096;
/// The nesting of a formula, and of a rule with the rules that it uses.
pub const DEPTH: usize = 256;
/// Objects in a problem.
pub const OBJECTS: usize = 1 << 20;
/// Steps in a plan that is read from outside.
pub const STEPS: usize = 1 << 20;
/// One cost.
pub const COST: f64 = 1e15;
/// One duration. It leaves room in a time for three decimals.
pub const DURATION: f64 = 1e9;
