//! Numbers, as a game uses them.

mod executing;
mod explaining;
mod language;
mod planning;
mod storing;

spa::domain! {
    pub mod camp {
        type Place;
        const CAMP: Place;

        pred at(place: Place);
        pred forest(place: Place);
        pred fire;
        num wood in 0..=10;
        num energy;
        cost distance(from: Place, to: Place);

        action walk(from: Place, to: Place) {
            pre: at(from), energy >= distance(from, to);
            add: at(to);
            del: at(from);
            set: energy -= distance(from, to);
            cost: 2 * distance(from, to);
        }
        action chop(place: Place) { pre: at(place), forest(place); set: wood += 2; }
        action rest { pre: at(CAMP); set: energy = min(energy + 5, 8); }
        action light { pre: at(CAMP); set: wood -= 3; add: fire; }
    }
}

fn evening(left: f64) -> spa::Problem<camp::Domain> {
    spa::problem! {
        domain: camp;
        objects: pines: Place;
        init: at(CAMP), forest(pines), energy = {left};
        cost: distance(CAMP, pines) = 3, distance(pines, CAMP) = 3;
        goal: fire, wood >= 1;
    }
    .unwrap()
}

/// The steps on one line.
fn steps<D: spa::Domain>(plan: &spa::Plan<D>) -> String {
    plan.actions().map(|action| action.to_string()).collect::<Vec<_>>().join(" ")
}

const OUTING: &str = "walk(CAMP, pines) chop(pines) chop(pines) walk(pines, CAMP) light()";
