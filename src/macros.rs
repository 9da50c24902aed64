//! The macros that users call. They hand `$crate` to the procedural macros, so that generated code
//! finds this crate whatever the dependency is named.

/// Declares a planning domain as a module. Names, arity and types are checked at compile time.
///
/// ```
/// spa::domain! {
///     pub mod house {
///         type Room;
///         const HALL: Room;
///
///         pred at(room: Room);
///         pred locked(room: Room);
///         cost distance(from: Room, to: Room);
///
///         action walk(from: Room, to: Room) {
///             pre: at(from), !locked(to), from != to;
///             add: at(to);
///             del: at(from);
///             cost: 1 + distance(from, to);
///         }
///     }
/// }
///
/// let step = house::Action::Walk { from: house::HALL, to: house::Room::new(12) };
/// assert_eq!(step.to_string(), "walk(HALL, 12)");
/// ```
///
/// | The module holds | For |
/// |---|---|
/// | `Domain` | The marker in [`Problem<Domain>`](crate::Problem) and [`Plan<Domain>`](crate::Plan) |
/// | `Room` | Each type: a [`Handle`](crate::Handle) that carries the host's key |
/// | `HALL` | Each constant |
/// | `at(room)`, `distance(from, to)` | Each predicate and cost table: a [`Fact`](crate::Fact) or a [`CostEntry`](crate::CostEntry) |
/// | `wood()` | Each `num`: a [`Number`](crate::numeric::Number) |
/// | `Action::Walk { from, to }` | Each action: a step of a plan |
/// | `actions::WALK` | Each action: its [`ActionKind`](crate::ActionKind) |
///
/// `docs/language.md` is the full reference, with `numbers.md` and `conditions.md` beside it.
#[macro_export]
macro_rules! domain {
    ($($module:tt)*) => {
        $crate::__private::domain! { $crate [] { $($module)* } }
    };
}

/// Builds a [`Problem`](crate::Problem), checked against its [`domain!`] at compile time.
///
/// `domain:` comes first. The sections `objects:`, `init:`, `cost:`, `goal:` and `disabled:` are
/// optional, and come in any order.
///
/// In every section, `{value}` splices in one Rust value and `..values` all of an iterator's. With a
/// splice the macro gives a `Result` with a [`ProblemError`](crate::ProblemError), since a handle
/// may be missing from the objects or a cost may be out of range.
///
/// ```
/// spa::domain! {
///     mod house {
///         type Lamp;
///         pred lit(lamp: Lamp);
///         action switch_off(lamp: Lamp) { pre: lit(lamp); del: lit(lamp); }
///     }
/// }
///
/// let written = spa::problem! {
///     domain: house;
///     objects: desk, porch: Lamp;
///     init: lit(desk), lit(porch);
///     goal: !lit(desk);
/// };
/// assert_eq!(spa::plan(&written)?.to_string(), "1. switch_off(desk)");
///
/// let lamps: Vec<_> = (0..10).map(house::Lamp::new).collect();
/// let spliced = spa::problem! {
///     domain: house;
///     objects: ..&lamps;
///     init: ..lamps.iter().map(house::lit);
///     goal: !lit({lamps[4]});
/// }?;
/// assert_eq!(spa::plan(&spliced)?.to_string(), "1. switch_off(4)");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[macro_export]
macro_rules! problem {
    ($($sections:tt)*) => {
        $crate::__private::problem! { $crate { $($sections)* } }
    };
}
