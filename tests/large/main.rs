//! Short tasks in large worlds, worlds that agents share, and functions in place of tables.

mod functions;
mod maps;
mod shared;

use spa::Problem;

spa::domain! {
    pub mod land {
        type Cell;
        type Agent;

        pred at(agent: Agent, cell: Cell);
        pred wall(cell: Cell);
        pred bush(cell: Cell);
        pred hearth(cell: Cell);
        pred laden(agent: Agent);
        pred fed(agent: Agent);
        cost road(from: Cell, to: Cell);

        action walk(agent: Agent, from: Cell, to: Cell) {
            pre: at(agent, from), !wall(to);
            add: at(agent, to);
            del: at(agent, from);
            cost: road(from, to);
        }
        action pick(agent: Agent, cell: Cell) {
            pre: at(agent, cell), bush(cell), !laden(agent);
            add: laden(agent);
            del: bush(cell);
        }
        action cook(agent: Agent, cell: Cell) {
            pre: at(agent, cell), hearth(cell), laden(agent);
            add: fed(agent);
            del: laden(agent);
        }
    }
}

use land::{Agent, Cell, at, road};

type Land = Problem<land::Domain>;
type Place = (i32, i32);

fn cell(place: Place) -> Cell {
    Cell::new(place)
}

fn me() -> Agent {
    Agent::new("me")
}

fn places(side: i32) -> impl Iterator<Item = Place> {
    (0..side).flat_map(move |x| (0..side).map(move |y| (x, y)))
}

fn neighbours(side: i32, (x, y): Place) -> impl Iterator<Item = Place> {
    let around = [(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)].into_iter();
    around.filter(move |(x, y)| (0..side).contains(x) && (0..side).contains(y))
}

fn cells(side: i32) -> Land {
    let mut problem = Problem::new();
    places(side).for_each(|place| problem.add_object(cell(place)).unwrap());
    problem
}

/// A square of cells with roads of length 1, and no agent.
fn grid(side: i32) -> Land {
    let mut problem = cells(side);
    for from in places(side) {
        neighbours(side, from)
            .for_each(|to| problem.set_cost(road(cell(from), cell(to)), 1).unwrap());
    }
    problem
}

fn put(problem: &mut Land, place: Place) {
    problem.add_object(me()).unwrap();
    problem.set(at(me(), cell(place))).unwrap();
}

fn trip(map: &Land, from: Place, to: Place) -> Land {
    let mut problem = map.clone();
    put(&mut problem, from);
    problem.add_goal(at(me(), cell(to))).unwrap();
    problem
}
