//! A robot with two hands that tidies a building, along corridors of different lengths.

use fastrand::Rng;
use spa::ProblemError;

use crate::scenario::{Names, Scenario};

spa::domain! {
    pub mod building {
        type Room;
        type Item;
        type Hand;

        pred robot_in(room: Room);
        pred lies(item: Item, room: Room);
        pred holds(hand: Hand, item: Item);
        pred free(hand: Hand);
        pred dirty(room: Room);
        cost corridor(from: Room, to: Room);

        action walk(from: Room, to: Room) {
            pre: robot_in(from);
            add: robot_in(to);
            del: robot_in(from);
            cost: corridor(from, to);
        }
        action take(hand: Hand, item: Item, room: Room) {
            pre: robot_in(room), lies(item, room), free(hand);
            add: holds(hand, item);
            del: lies(item, room), free(hand);
        }
        action leave(hand: Hand, item: Item, room: Room) {
            pre: robot_in(room), holds(hand, item);
            add: lies(item, room), free(hand);
            del: holds(hand, item);
        }
        action sweep(hand: Hand, room: Room) {
            pre: robot_in(room), dirty(room), free(hand);
            del: dirty(room);
        }
    }
}

const ROOMS: usize = 20;
/// Corridors beyond those that connect the rooms.
const SHORTCUTS: usize = 8;

#[derive(Clone)]
pub struct Errands {
    corridors: Vec<(usize, usize, u8)>,
    robot: usize,
    /// The room where each item lies, and where it belongs.
    items: Vec<[usize; 2]>,
    dirty: Vec<usize>,
}

fn room(random: &mut Rng) -> usize {
    random.usize(..ROOMS)
}

impl Scenario for Errands {
    type Domain = building::Domain;

    fn name() -> String {
        "errands".into()
    }

    fn random(random: &mut Rng) -> Self {
        let mut ends: Vec<usize> = (1..ROOMS).collect();
        ends.extend((0..SHORTCUTS).map(|_| random.usize(1..ROOMS)));
        Self {
            corridors: ends
                .into_iter()
                .map(|to| (random.usize(..to), to, random.u8(1..=5)))
                .collect(),
            robot: room(random),
            items: (0..random.usize(8..=12)).map(|_| [room(random), room(random)]).collect(),
            dirty: (0..3).map(|_| room(random)).collect(),
        }
    }

    fn change(&mut self, random: &mut Rng) {
        let item = random.usize(..self.items.len());
        match random.u8(..5) {
            0 => self.items.push([room(random), room(random)]),
            1 => drop(self.items.swap_remove(item)),
            2 => self.items[item][random.usize(..2)] = room(random),
            3 => self.dirty[0] = room(random),
            _ => self.robot = room(random),
        }
    }

    fn build(&self, names: &mut Names<building::Domain>) -> Result<(), ProblemError> {
        use building::{Hand, Item, Room, corridor, dirty, free, lies, robot_in};
        let rooms = names.add(ROOMS, Room::new);
        names.problem.set(robot_in(&rooms[self.robot]))?;
        for hand in names.add(2, Hand::new) {
            names.problem.set(free(hand))?;
        }
        for &(a, b, length) in &self.corridors {
            names.problem.set_cost(corridor(&rooms[a], &rooms[b]), length)?;
            names.problem.set_cost(corridor(&rooms[b], &rooms[a]), length)?;
        }
        for (item, &[from, to]) in names.add(self.items.len(), Item::new).iter().zip(&self.items) {
            names.problem.set(lies(item, &rooms[from]))?;
            names.problem.add_goal(lies(item, &rooms[to]))?;
        }
        for &room in &self.dirty {
            names.problem.set(dirty(&rooms[room]))?;
            names.problem.add_goal(!dirty(&rooms[room]))?;
        }
        Ok(())
    }
}
