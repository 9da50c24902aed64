//! A map with distances, on which a forager looks for food.

use spa::Problem;
use spa::execute::Executor;

spa::domain! {
    pub mod meadow {
        type Cell;
        type Bird;

        pred at(cell: Cell);
        pred wall(cell: Cell);
        pred food(cell: Cell);
        pred fed;
        pred perched(bird: Bird);
        pred amused;
        cost far(from: Cell, to: Cell);

        action walk(from: Cell, to: Cell) {
            pre: at(from), !wall(to);
            add: at(to);
            del: at(from);
            cost: far(from, to);
        }
        action eat(cell: Cell) { pre: at(cell), food(cell); add: fed; del: food(cell); }
        action watch(bird: Bird) { add: amused; }
    }
}

pub use meadow::{Bird, Cell, amused, at, far, fed, food, wall};

pub type Forager = Executor<meadow::Domain>;

pub fn cell(number: u32) -> Cell {
    Cell::new(number)
}

/// Two-way roads with their lengths. The forager is in cell 0.
pub fn roads(roads: impl IntoIterator<Item = (u32, u32, f64)>) -> Problem<meadow::Domain> {
    let mut problem = Problem::new();
    for (a, b, length) in roads {
        [a, b].iter().for_each(|&end| problem.add_object(cell(end)).unwrap());
        problem.set_cost(far(cell(a), cell(b)), length).unwrap();
        problem.set_cost(far(cell(b), cell(a)), length).unwrap();
    }
    problem.set(at(cell(0))).unwrap();
    problem
}

/// A square whose cells are numbered row by row.
pub fn grid(side: u32) -> Problem<meadow::Domain> {
    let across = (0..side * side).filter(|a| (a + 1) % side != 0).map(|a| (a, a + 1, 1.0));
    roads(across.chain((side..side * side).map(|b| (b - side, b, 1.0))))
}

/// A hungry forager, with food in cells 1 and 2 at these distances, and 10 between the two.
pub fn between_bushes(first: f64, second: f64) -> Forager {
    let mut problem = roads([(0, 1, first), (0, 2, second), (1, 2, 10.0)]);
    [1, 2].iter().for_each(|&bush| problem.set(food(cell(bush))).unwrap());
    problem.add_goal(fed()).unwrap();
    Executor::new(problem)
}

pub fn whereabouts(agent: &Forager) -> u32 {
    let fact = agent.problem().facts().find(|fact| fact.name() == "at").unwrap();
    *fact.arguments()[0].key().unwrap()
}
