//! The engine's limits on size. They are repeated here so that the two crates build side by side.

pub const TYPES: usize = 4096;
pub const PREDICATES: usize = 1 << 20;
pub const ACTIONS: usize = 1 << 20;
pub const ARITY: usize = 32;
pub const PARAMETERS: usize = 64;
pub const CONDITIONS: usize = 4096;
pub const TOKENS: usize = 4096;
pub const DEPTH: usize = 256;
pub const OBJECTS: usize = 1 << 20;
pub const COST: f64 = 1e15;
pub const DURATION: f64 = 1e9;

/// Conditions, effects, operands and operations of an action with a duration. The engine composes its start
/// and its end, and this leaves room for that within the limits above.
pub const DURATIVE_PARTS: usize = 512;

/// Types above one type. The macros alone have this limit: each such pair needs its conversions.
pub const ANCESTORS: usize = 32;

/// Levels of parentheses and calls in an expression or condition, and of blocks, which the macros read by recursion.
pub const NESTING: usize = 64;

#[cfg(test)]
mod tests {
    use spa_core::__private::limits as engine;

    use super::*;

    #[test]
    fn limits_are_those_of_the_engine() {
        assert_eq!(
            (TYPES, PREDICATES, ACTIONS),
            (engine::TYPES, engine::PREDICATES, engine::ACTIONS)
        );
        assert_eq!((ARITY, PARAMETERS), (engine::ARITY, engine::PARAMETERS));
        assert_eq!((CONDITIONS, OBJECTS), (engine::CONDITIONS, engine::OBJECTS));
        assert_eq!((TOKENS, DEPTH, COST), (engine::TOKENS, engine::DEPTH, engine::COST));
        assert_eq!(DURATION, engine::DURATION);
    }
}
