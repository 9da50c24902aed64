//! Domains and problems that the library's tests share.

use spa::library::Library;
use spa::{Domain, Plan, Problem};

spa::domain! {
    pub mod blocks {
        type Place;
        type Block: Place;
        const TABLE: Place;

        pred on(top: Block, below: Place);
        pred clear(place: Place);

        action put_on(x: Block, y: Block, from: Place) {
            pre: on(x, from), clear(x), clear(y), x != y, x != from, y != from;
            add: on(x, y), clear(from);
            del: on(x, from), clear(y);
        }
        action put_down(x: Block, from: Block) {
            pre: on(x, from), clear(x);
            add: on(x, TABLE), clear(from);
            del: on(x, from);
        }
    }
}

spa::domain! {
    pub mod travel {
        type Place;
        type Vehicle;
        type Car: Vehicle;
        type Van: Vehicle;
        type Boat: Vehicle;
        const HOME: Place;

        pred at(vehicle: Vehicle, place: Place);
        pred road(from: Place, to: Place);
        pred seen(place: Place);

        action drive(vehicle: Vehicle, from: Place, to: Place) {
            pre: at(vehicle, from), road(from, to);
            add: at(vehicle, to), seen(to);
            del: at(vehicle, from);
        }
        action sail(boat: Boat, from: Place, to: Place) {
            pre: at(boat, from);
            add: at(boat, to);
            del: at(boat, from);
        }
    }
}

/// Each word is a tower from its top down, and each letter a block.
pub fn towers(start: &str, goal: &str) -> Problem<blocks::Domain> {
    let blocks = |text: &str| -> Vec<Vec<_>> {
        let tower = |word: &str| word.chars().map(|c| blocks::Block::new(c.to_string())).collect();
        text.split(' ').map(tower).collect()
    };
    restack(&blocks(start), &blocks(goal))
}

pub fn restack(
    start: &[Vec<blocks::Block>],
    goal: &[Vec<blocks::Block>],
) -> Problem<blocks::Domain> {
    let stacked = |towers: &[Vec<blocks::Block>]| -> Vec<_> {
        let pairs = towers.iter().flat_map(|tower| tower.windows(2));
        pairs.map(|pair| blocks::on(&pair[0], &pair[1])).collect()
    };
    let problem = spa::problem! {
        domain: blocks;
        objects: ..start.iter().flatten();
        init: ..stacked(start), ..start.iter().map(|tower| blocks::clear(&tower[0])),
            ..start.iter().map(|tower| blocks::on(&tower[tower.len() - 1], blocks::TABLE));
        goal: ..stacked(goal);
    };
    problem.unwrap()
}

/// A plan that stacks blocks from the table into one tower, with the blocks numbered from `first`
/// and added in an order that depends on it.
pub fn tall_tower(first: u32, height: u32) -> Plan<blocks::Domain> {
    let tower: Vec<_> = (first..first + height).map(blocks::Block::new).collect();
    let mut start: Vec<_> = tower.iter().map(|block| vec![block.clone()]).collect();
    fastrand::Rng::with_seed(first.into()).shuffle(&mut start);
    let steps = tower.windows(2).rev().map(|pair| blocks::Action::PutOn {
        x: pair[0].clone(),
        y: pair[1].clone(),
        from: blocks::TABLE,
    });
    restack(&start, std::slice::from_ref(&tower)).validate(steps).unwrap()
}

pub fn library_of<D: Domain>(problems: &[Problem<D>]) -> Library<D> {
    let mut library = Library::new();
    for problem in problems {
        library.store(&spa::plan(problem).unwrap()).unwrap();
    }
    assert_eq!(library.len(), problems.len());
    library
}

pub fn texts(items: impl Iterator<Item = impl ToString>) -> Vec<String> {
    items.map(|item| item.to_string()).collect()
}
