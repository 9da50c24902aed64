//! The village: one shared world, its villagers, and what the player can do to them.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::json;
use spa::execute::SharedWorld;
use spa::{Budget, Planner};
use wasm_bindgen::prelude::wasm_bindgen;

use crate::Result;
use crate::comparison::Comparison;
use crate::map::{self, soup};
use crate::villager::Villager;

const FRAME_BUDGET: Budget = Budget::work(400_000);
const WORK_LIMIT: u64 = 20_000_000;
const SECONDS_TO_RIPEN: f64 = 14.0;

#[wasm_bindgen]
pub struct Village {
    world: SharedWorld<soup::Domain>,
    planner: Planner,
    villagers: Vec<Villager>,
    walls: BTreeSet<u32>,
    /// The bushes without berries, each with the seconds until it has some again.
    bare: BTreeMap<u32, f64>,
    comparison: Comparison,
}

#[wasm_bindgen]
impl Village {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Result<Self> {
        let world = SharedWorld::new(map::world()?);
        let homes = map::tiles().filter(|&tile| map::ground(tile).is_ascii_digit());
        let villagers = homes.map(|home| Villager::new(&world, home)).collect::<Result<_>>()?;
        let (planner, (walls, bare, comparison)) =
            (Planner::new().work_limit(WORK_LIMIT), Default::default());
        Ok(Self { world, planner, villagers, walls, bare, comparison })
    }

    /// The rows of the map.
    pub fn ground() -> Vec<String> {
        map::ROWS.map(String::from).into()
    }

    /// Plays one frame. With no time passing, villagers still think.
    pub fn advance(&mut self, seconds: f64) -> Result<()> {
        self.bare.values_mut().for_each(|left| *left -= seconds);
        for (bush, _) in self.bare.extract_if(.., |_, left| *left <= 0.0) {
            self.world.observe(soup::ripe(map::object(bush)))?;
        }
        let mut budget = FRAME_BUDGET;
        for villager in &mut self.villagers {
            if let Some(bush) = villager.work(seconds)? {
                self.bare.insert(bush, SECONDS_TO_RIPEN);
                self.world.observe(!soup::ripe(map::object(bush)))?;
            }
            villager.think(&self.planner, &mut budget, &mut self.comparison)?;
        }
        Ok(())
    }

    /// Takes a bush's berries or puts them back, or puts a wall up or takes it down. Says what happened.
    pub fn touch(&mut self, tile: u32) -> Result<String> {
        let (name, object) = (map::name(tile), map::object(tile));
        Ok(match map::ground(tile) {
            b'b' if self.bare.remove(&tile).is_some() => {
                self.world.observe(soup::ripe(object))?;
                format!("The bush at {name} has berries again.")
            }
            b'b' => {
                self.bare.insert(tile, 2.0 * SECONDS_TO_RIPEN);
                self.world.observe(!soup::ripe(object))?;
                format!("You took the berries at {name}.")
            }
            _ if self.walls.remove(&tile) => {
                self.world.observe(soup::open(object))?;
                format!("The wall at {name} is down.")
            }
            b'.' | b',' | b'=' if self.villagers.iter().all(|it| it.tile() != tile) => {
                self.walls.insert(tile);
                self.world.observe(!soup::open(object))?;
                format!("You put up a wall at {name}.")
            }
            _ => format!("There is no room for a wall at {name}."),
        })
    }

    /// Puts a villager on a tile, and says whether there was room.
    pub fn place(&mut self, villager: usize, tile: u32) -> Result<bool> {
        let has_room = map::effort(tile).is_some() && !self.walls.contains(&tile);
        match self.villagers.get_mut(villager).filter(|_| has_room) {
            Some(villager) => villager.move_to(tile).map(|()| true),
            None => Ok(false),
        }
    }

    /// Takes a number or `max`, and starts the comparison again.
    pub fn set_stability(&mut self, stability: &str) -> Result<()> {
        self.planner = std::mem::take(&mut self.planner).stability(stability.parse()?);
        self.comparison.clear();
        Ok(())
    }

    pub fn set_from_scratch(&mut self, is_from_scratch: bool) {
        self.comparison.is_from_scratch = is_from_scratch;
    }

    /// All that the page draws, with the plan of one villager.
    pub fn view(&self, chosen: usize) -> String {
        let view = json!({
            "walls": self.walls,
            "bare": Vec::from_iter(self.bare.keys()),
            "villagers": Vec::from_iter(self.villagers.iter().map(Villager::view)),
            "plan": self.villagers.get(chosen).map(|it| it.itinerary.legs()),
            "comparison": self.comparison,
        });
        view.to_string()
    }
}
