//! The engine's limits on size. They are repeated here so that the two crates build side by side.

pub const TYPES: usize = 4096;
pub const PREDICATES: usize = 1 << 20;
pub const ACTIONS: usize = 1 << 20;
pub const ARITY: usize = 32;
pub const PARAMETERS: usize = 64;
pub const CONDITIONS: usize = 4096;
pub const OBJECTS: usize = 1 << 20;
pub const COST: f64 = 1e15;

/// Types above one type. The macros alone have this limit: each such pair needs its conversions.
pub const ANCESTORS: usize = 32;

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
        assert_eq!(COST, engine::COST);
    }
}
