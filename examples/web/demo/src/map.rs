//! The village as the planner sees it.

use spa::{Problem, ProblemError};

spa::domain! {
    pub mod soup {
        type Tile;

        pred at(tile: Tile);
        pred open(tile: Tile);
        pred ripe(tile: Tile);
        pred well(tile: Tile);
        pred home(tile: Tile);
        pred has_berries;
        pred has_water;
        pred fed;
        cost effort(from: Tile, to: Tile);

        action walk(from: Tile, to: Tile) {
            pre: at(from), open(to);
            add: at(to);
            del: at(from);
            cost: effort(from, to);
        }

        action pick(tile: Tile) {
            pre: at(tile), ripe(tile);
            add: has_berries;
            del: ripe(tile);
        }

        action draw(tile: Tile) {
            pre: at(tile), well(tile);
            add: has_water;
        }

        action cook(tile: Tile) {
            pre: at(tile), home(tile), has_berries, has_water;
            add: fed;
            del: has_berries, has_water;
        }
    }
}

/// Grass `.`, a path `,`, a bridge `=`, the river `~`, a tree `T`, a bush `b`, a well `W`, and the homes.
pub const ROWS: [&str; 11] = [
    "T.1..b..~T..b..T",
    "..,.....~.......",
    "..,,,,,,=,,,,,2.",
    "b.,..T..~..,....",
    "..,.....~..,.T..",
    "3,,,,W..~..,...b",
    "..,..,..~..,....",
    "T.,..,,,=,,,,,4.",
    "..,.....~....,..",
    "..5..b..~..W,,.T",
    "T......T~......b",
];
const WIDTH: u32 = ROWS[0].len() as u32;

/// Tiles are numbered row by row.
pub fn tiles() -> impl Iterator<Item = u32> {
    0..WIDTH * ROWS.len() as u32
}

/// Beyond the map there are trees.
pub fn ground(tile: u32) -> u8 {
    ROWS.get((tile / WIDTH) as usize).map_or(b'T', |row| row.as_bytes()[(tile % WIDTH) as usize])
}

/// What it takes to step on a tile, if that can be done. Nobody cuts through a house to save a step.
pub fn effort(tile: u32) -> Option<u32> {
    match ground(tile) {
        b'~' | b'T' => None,
        b',' | b'=' => Some(1),
        b'.' => Some(2),
        _ => Some(5),
    }
}

fn is_beside(a: u32, b: u32) -> bool {
    (a % WIDTH).abs_diff(b % WIDTH) + (a / WIDTH).abs_diff(b / WIDTH) == 1
}

/// Where the path ends at a home.
pub fn doorstep(home: u32) -> u32 {
    tiles().find(|&tile| is_beside(home, tile) && ground(tile) == b',').unwrap_or(home)
}

/// As on a chessboard.
pub fn name(tile: u32) -> String {
    format!("{}{}", char::from(b'A' + (tile % WIDTH) as u8), tile / WIDTH + 1)
}

pub fn object(tile: u32) -> soup::Tile {
    soup::Tile::new(tile)
}

pub fn number(tile: &soup::Tile) -> u32 {
    *tile.key().expect("tiles are made from numbers")
}

pub fn world() -> Result<Problem<soup::Domain>, ProblemError> {
    let land = || tiles().filter(|&tile| effort(tile).is_some());
    let with = |mark| tiles().filter(move |&tile| ground(tile) == mark).map(object);
    let steps = land()
        .flat_map(|from| land().filter(move |&to| is_beside(from, to)).map(move |to| (from, to)));
    spa::problem! {
        domain: soup;
        objects: ..land().map(object);
        init: ..land().map(object).map(soup::open), ..with(b'b').map(soup::ripe), ..with(b'W').map(soup::well);
        cost: ..steps.filter_map(|(from, to)| Some((soup::effort(object(from), object(to)), effort(to)?)));
    }
}
